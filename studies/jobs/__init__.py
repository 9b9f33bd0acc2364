"""What a study runs, a file for each table that runs something, and the answers that they give.

It may use `plan` and all before it.
"""
