"""Soil as nonlinear springs: the curves, their kernel, the layers, and the profile of a site.

It may use `common`.
"""
