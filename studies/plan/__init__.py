"""A study ready to be evaluated: its names and scope, its model, its responses and margins.

It may use `schema` and all before it.
"""
