"""Compiled code: kernels and their cache, SIMD values, and threads.

It may use errors and samples.
"""
