"""Tests of how well a distribution fits observations."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...common.errors import InputError
from ...common.samples import Array
from ..distributions.families import Law

LEAST_EXPECTED = 5


@dataclass(frozen=True)
class GoodnessOfFit:
    """A test's statistic, and the chance of one as large if the fit were right. A small `p_value` rejects the fit."""

    statistic: float
    p_value: float
    degrees_of_freedom: int | None = None


def _rounding(data: Array) -> tuple[float, float]:
    """The commonest value, and the usual gap between distinct values: the grid to which the data were rounded."""
    values, counts = np.unique(data, return_counts=True)
    return values[counts.argmax()], float(np.quantile(np.diff(values), 0.5, method="lower"))


def spread_ties(data: Array) -> Array:
    """Sorted data whose equal values are spread over their rounding step. Rounding alone would else fail the tests."""
    _, first, counts = np.unique(data, return_index=True, return_counts=True)
    place = np.arange(len(data)) - np.repeat(first, counts)
    return np.sort(data + _rounding(data)[1] * ((place + 0.5) / np.repeat(counts, counts) - 0.5))


def distances(law: Law, data: Array) -> dict[str, Array]:
    """Kolmogorov-Smirnov's D and Anderson-Darling's A² for data sorted along the first axis."""
    count = len(data)
    rank = np.arange(1, count + 1).reshape(-1, *[1] * (data.ndim - 1))
    u = np.clip(law.to_standard(data), -8, 8)
    below = special.ndtr(u)
    return {
        "kolmogorov_smirnov": np.maximum(rank / count - below, below - (rank - 1) / count).max(axis=0),
        "anderson_darling": -count - np.mean((2 * rank - 1) * np.log(below * special.ndtr(-u[::-1])), axis=0),
    }


def equal_classes(law: Law, data: Array) -> Array:
    """The inner edges of about 2 n^0.4 equally likely classes, moved to where the data's rounding changes."""
    classes = min(math.ceil(2 * len(data) ** 0.4), len(data) // LEAST_EXPECTED)
    origin, step = _rounding(data)
    edges = origin + step * (np.unique(np.floor((law.ppf(np.arange(1, classes) / classes) - origin) / step)) + 0.5)
    return edges[np.isfinite(law.to_standard(edges))]


def chi_squared(law: Law, data: Array, edges: Array, fitted: int) -> GoodnessOfFit:
    """Pearson's test against the expected counts, less one degree of freedom for each fitted parameter."""
    freedom = len(edges) - fitted
    if freedom < 1:
        raise InputError(
            f"a chi-squared test of this distribution needs {fitted + 2} classes, so {fitted + 1} inner edges or more"
        )
    expected = len(data) * np.diff(law.cdf(edges), prepend=0, append=1)
    if not (expected > 0).all():
        raise InputError("the edges of the classes must rise, and lie inside the distribution's range")
    observed = np.diff(np.searchsorted(data, edges, side="right"), prepend=0, append=len(data))
    statistic = float(((observed - expected) ** 2 / expected).sum())
    return GoodnessOfFit(statistic, float(special.chdtrc(freedom, statistic)), freedom)
