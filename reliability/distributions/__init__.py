"""Distributions, named variables with their dependence, and points of standard normal space.

It may use `running` and all before it.
"""
