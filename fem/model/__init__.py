"""What users describe: the `Model`, its records and their validation, and the responses to ask for.

It may use `elements` and `loads`.
"""
