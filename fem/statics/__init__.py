"""Static analysis, stress recovery, and results along members.

It may use `solvers` and all before it.
"""
