"""Tables as people save them: rows, cells and units, then the layout, then a `Table`, then the curves in one.

It may use errors, samples and text.
"""
