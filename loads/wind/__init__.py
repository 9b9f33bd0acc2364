"""The wind: profiles, standards and gusts, and its force on members, areas and rotors.

It may use `morison` and all before it.
"""
