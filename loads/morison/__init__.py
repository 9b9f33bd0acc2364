"""Morison's force on members: at one phase, at the worst phase, and in time.

It may use `water` and all before it.
"""
