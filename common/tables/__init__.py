"""Tables as people save them: rows, then cells, then the layout, then a `Table`.

It may use errors, samples and text.
"""
