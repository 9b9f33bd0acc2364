"""Calling a model on chunks of samples: threads, clusters, checkpoints and progress.

It may use `common`.
"""
