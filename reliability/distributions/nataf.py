"""Nataf's model: the correlation between normal scores that gives a wanted Pearson coefficient."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.errors import InputError, located, unknown
from ...common.samples import Array, number, sample_count
from .families import Law, Normal


def correlation_factor(laws: Mapping[str, Any], correlations: Mapping[tuple[str, str], float]) -> Array:
    """The lower Cholesky factor of the correlation matrix of the normal scores, in the order of `laws`."""
    names, seen = list(laws), set()
    matrix = np.eye(len(names))
    for pair, pearson in correlations.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise InputError(f"a correlation is between two different variables, not {pair!r:.80}")
        with located(f"correlation between {pair[0]!r} and {pair[1]!r}"):
            if frozenset(pair) in seen:
                raise InputError("it is given twice")
            seen.add(frozenset(pair))
            for name in pair:
                if name not in laws:
                    raise unknown("random variable", name, names)
                if not isinstance(laws[name], Law) or sample_count(laws[name]):
                    raise InputError(
                        f"the distribution of {name!r} is conditional; put the whole dependence in its parameters"
                    )
            i, j = map(names.index, pair)
            pearson = number("pearson", pearson, above=-1, below=1)
            matrix[i, j] = matrix[j, i] = _normal_correlation(laws[pair[0]], laws[pair[1]], pearson)
    try:
        return np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise InputError(
            "the correlations contradict each other: their matrix is not positive definite; weaken some of them"
        ) from None


def _normal_correlation(first: Law, second: Law, pearson: float) -> float:
    if pearson == 0 or all(isinstance(law, Normal) and law.truncate is None for law in (first, second)):
        return pearson
    from scipy.optimize import brentq

    nodes, weights = np.polynomial.hermite_e.hermegauss(64)
    weights = weights / weights.sum()

    def reduced(law: Law, u: Array) -> Array:
        if not np.isfinite(law.moments()[1]):
            raise InputError("a distribution without a finite variance has no Pearson coefficient")
        values = law.from_standard(nodes)
        mean = weights @ values
        return (law.from_standard(u) - mean) / np.sqrt(weights @ (values - mean) ** 2)

    def physical(normal: float) -> float:
        partner = normal * nodes[:, None] + np.sqrt(1 - normal**2) * nodes
        return float((weights * reduced(first, nodes)) @ reduced(second, partner) @ weights)

    least, most = physical(-1), physical(1)
    if not least < pearson < most:
        raise InputError(
            f"pearson is {pearson:g}, but these distributions can only correlate between {least:.3f} and {most:.3f}"
        )
    return brentq(lambda normal: physical(normal) - pearson, -1, 1, xtol=1e-13)
