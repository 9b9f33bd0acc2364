"""Natural modes, buckling modes, and motion in time.

It may use `statics` and all before it.
"""
