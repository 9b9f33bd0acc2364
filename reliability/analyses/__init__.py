"""What users call: the probability of failure, inverse FORM, sensitivity, sweeps and inspection risk.

It may use `surrogates` and all before it.
"""
