"""3D scenes: solids, what is drawn with them, and how a drawing reaches a window or a file.

It may use `style`, `fem` and `reliability`.
"""
