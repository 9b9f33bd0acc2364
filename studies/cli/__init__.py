"""The `seaframe` command.

It may use all of `studies`.
"""

from .commands import main

__all__ = ["main"]
