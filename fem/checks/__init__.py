"""Code checks of a model's members, shells, joints and piles, over combinations, headings and phases.

It may use `storms` and all before it.
"""
