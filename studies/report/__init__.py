"""Answers for a reader: the summary, the report, its scenes, and the folder of results.

It may use `jobs` and all before it.
"""
