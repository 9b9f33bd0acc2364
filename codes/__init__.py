"""Member, joint and shell checks, and stress concentration: arrays in, utilisations out, a file for each standard.

It may use `common` and `elements`.
"""

__all__: list[str] = []
