"""The study file: a class for each table, expressions, the reader and the JSON Schema.

It may use `formatting` and all before it.
"""
