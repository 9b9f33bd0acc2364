"""A model frozen into arrays: elements, mass, loads and soil springs, and their assembly.

It may use `model` and all before it.
"""
