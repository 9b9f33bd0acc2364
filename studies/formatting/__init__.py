"""How results are set down: text for a terminal, CSV files, and the blocks of a report.

It may use `views` and all before it.
"""
