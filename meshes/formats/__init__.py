"""Structure files, a file here for each format.

It may use `fem`, and the `Mesh` that each format fills.
"""
