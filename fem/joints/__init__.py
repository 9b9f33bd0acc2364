"""What the geometry of a model implies: its tubular joints, and the real members between them.

It may use `model` and `codes`.
"""
