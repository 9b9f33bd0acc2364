"""Which saved answers to compute again, to find out whether the model still gives them."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...common.samples import Array


def telling_rows(inputs: Mapping[str, Any], outputs: Mapping[str, Array], samples: int, count: int) -> Array:
    """`count` rows of a chunk. Up to half are where a fault would show or matter most, and the rest are spread out."""
    if not count:
        return np.arange(0)
    ranked = dict.fromkeys(itertools.chain.from_iterable(zip(*_rankings(inputs, outputs), strict=True)))
    first = np.array(list(ranked)[: (count + 1) // 2], dtype=int)
    others = np.setdiff1d(np.arange(samples), first)
    return np.union1d(first, others[np.linspace(0, len(others) - 1, count - len(first)).astype(int)])


def _rankings(inputs: Mapping[str, Any], outputs: Mapping[str, Array]) -> Iterator[list[int]]:
    """The rows by each output's nearness to zero, then from each end of every output and input. NaN is the highest."""
    columns = [values.reshape(len(values), -1).sum(axis=1) for values in outputs.values()]
    for column in columns:
        yield np.argsort(np.abs(column)).tolist()
    for column in (*columns, *filter(np.ndim, inputs.values())):
        order = np.argsort(column).tolist()
        yield order
        yield order[::-1]


def changed_output(fresh: Mapping[str, Array], saved: Mapping[str, Array], rows: Array) -> str | None:
    """The name of an output whose fresh values are not the saved ones at these rows, beyond rounding."""
    if not fresh:
        return next((name for name, old in saved.items() if not np.isnan(old[rows]).all()), None)
    for name in sorted(fresh.keys() | saved.keys()):
        new, old = fresh.get(name), saved.get(name)
        if new is None or old is None or new.shape[1:] != old.shape[1:]:
            return name
        scale = np.abs(old[np.isfinite(old)]).max(initial=0)
        if not np.allclose(new, old[rows], rtol=1e-7, atol=1e-9 * scale, equal_nan=True):
            return name
    return None
