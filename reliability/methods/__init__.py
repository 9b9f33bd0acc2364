"""Methods for a probability of failure: sampling, FORM, SORM, rare events and systems.

It may use `fitting` and all before it.
"""
