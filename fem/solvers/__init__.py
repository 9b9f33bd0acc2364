"""Factorisations, Newton's method, eigenvalues, and the choice of a solution strategy.

It may use `frame` and all before it.
"""
