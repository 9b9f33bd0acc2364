"""Plots through matplotlib: of members, of uncertainty and of decisions.

It may use `scenes` and all before it.
"""
