"""Storms as load cases, and envelopes over their headings and the phases of their waves.

It may use `dynamics` and all before it.
"""
