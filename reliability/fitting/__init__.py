"""Distributions from measurements: parameter estimators, goodness of fit and extremes.

It may use `distributions` and all before it.
"""
