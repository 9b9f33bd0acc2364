"""The sea around a structure: its depth, current and marine growth, and the water's motion in it.

It may use `waves` and all before it.
"""
