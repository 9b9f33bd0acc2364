"""A wind turbine's support: its frequency window, and its section forces over a lumped table of wind and waves.

It may use `dynamics` and all before it.
"""
