"""The welds of a model, and the stress ranges at their hot spots.

It may use `dynamics` and all before it.
"""
