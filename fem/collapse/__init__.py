"""Collapse: a pushover with large displacements and plasticity, for every sample.

It may use `storms` and all before it.
"""
