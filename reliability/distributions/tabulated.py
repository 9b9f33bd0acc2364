"""Distributions that are known by a table of quantiles, and those whose table is itself uncertain."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import InputError
from ...common.samples import TABLE, Array, number
from .base import SHARED_KEYS, Law, standard_value

SCORES = np.linspace(-8.5, 8.5, 171)
"""The standard normal values at which quantiles are tabulated."""
_POLISHES, _REFINEMENTS = 3, 3
_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2


def _rising(*columns: Array) -> list[Array]:
    """The rows in which every column is finite, and above all that came before."""
    for place in range(len(columns)):
        column = np.where(np.isfinite(columns[place]), columns[place], -np.inf)
        before = np.maximum.accumulate(np.concatenate([[-np.inf], column[:-1]]))
        kept = column - 1e-11 * np.abs(columns[place]) > before
        columns = tuple(own[kept] for own in columns)
    return list(columns)


@dataclass(frozen=True, eq=False, repr=False)
class Tabulated(Law):
    """A smooth distribution through `values`, at standard normal `scores`. It goes on straight beyond their ends."""

    scores: Array = field(metadata=TABLE)
    values: Array = field(metadata=TABLE)

    def __repr__(self) -> str:
        shown = [f"{p:g}: {self.ppf(p):.6g}" for p in (0.5, 0.99, 0.9999) if not np.ndim(self.ppf(p))]
        shared = "".join(f", {key}={getattr(self, key)!r}" for key in SHARED_KEYS if getattr(self, key) is not None)
        return f"{type(self).__name__}(quantiles={{{', '.join(shown)}}}{shared})"

    @cached_property
    def _curve(self) -> tuple[Array, Array, Any, Array]:
        from scipy.interpolate import PchipInterpolator

        with np.errstate(invalid="ignore"):
            u, x = _rising(self.scores, self.values)
        return u, x, PchipInterpolator(u, x), (np.diff(x) / np.diff(u))[[0, -1]]

    def _value(self, u: Any) -> Any:
        scores, _, curve, slopes = self._curve
        inside = np.clip(u, scores[0], scores[-1])
        return curve(inside) + (u - inside) * np.where(u < inside, *slopes)

    def _score(self, x: Any) -> Any:
        scores, values, curve, slopes = self._curve
        inside = np.clip(x, values[0], values[-1])
        u, step = np.interp(inside, values, scores), np.clip(np.searchsorted(values, inside), 1, len(values) - 1)
        for _ in range(_POLISHES):
            u = np.clip(u - (curve(u) - inside) / np.maximum(curve(u, 1), 1e-300), scores[step - 1], scores[step])
        return u + (x - inside) / np.where(x < inside, *slopes)

    def _log_density(self, x: Any) -> Any:
        (scores, _, curve, slopes), u = self._curve, self._score(x)
        slope = np.where(u <= scores[0], slopes[0], np.where(u >= scores[-1], slopes[1], curve(u, 1)))
        return -u * u / 2 - _LOG_ROOT_TWO_PI - np.log(slope)


def weighted_quantiles(draws: Array, weights: Array, levels: Any) -> Array:
    """Of draws along the first axis, as (levels, ...). The weights add up to 1."""
    order = np.argsort(draws, axis=0)
    below = np.cumsum(weights[order], axis=0)
    places = [np.minimum((below < level).sum(axis=0), len(draws) - 1) for level in np.atleast_1d(levels)]
    return np.take_along_axis(np.take_along_axis(draws, order, 0), np.array(places), 0)


@dataclass(frozen=True, eq=False, repr=False)
class Predictive(Tabulated):
    """A fitted distribution, averaged over all the values that the data leave open for its parameters.

    A pf found with it includes the uncertainty of the fit. `best_fit` leaves that out.
    """

    _best: Law = field(metadata=TABLE)
    _curves: Array = field(metadata=TABLE)
    _weights: Array = field(metadata=TABLE)

    @property
    def _shared(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in SHARED_KEYS}

    @property
    def best_fit(self) -> Law:
        """The distribution at the parameters that fit best."""
        return replace(self._best, **self._shared)

    def bound(self, confidence: float) -> Law:
        """The distribution whose every quantile is above the true one with this confidence, such as 0.975."""
        if np.ndim(number("the confidence", confidence, above=0, below=1)):
            raise InputError("the confidence must be one number")
        return Tabulated(SCORES, weighted_quantiles(self._curves, self._weights, confidence)[0], **self._shared)


def predictive(best: Law, curves: Array, weights: Array) -> Predictive:
    """The mixture of the distributions whose quantiles at `SCORES` are the rows of `curves`."""
    kept = np.isfinite(curves).all(axis=1) & (weights > 0)
    curves, weights = np.maximum.accumulate(curves[kept], axis=1), weights[kept] / weights[kept].sum()
    middle = float(best.from_standard(0.0))
    unit = float(best.from_standard(0.5)) - float(best.from_standard(-0.5))
    levelled = np.arcsinh((curves - middle) / unit)
    points = np.unique(np.concatenate([levelled.min(axis=0), np.median(levelled, axis=0), levelled.max(axis=0)]))
    for _ in range(_REFINEMENTS):
        own = np.array([np.interp(points, curve, SCORES, -np.inf, np.inf) for curve in levelled])
        with np.errstate(invalid="ignore"):
            scores, found = _rising(standard_value(weights @ special.ndtr(own), weights @ special.ndtr(-own)), points)
        points = np.unique(np.interp(SCORES, scores, found))
    shared = {key: getattr(best, key) for key in SHARED_KEYS}
    return Predictive(scores, middle + unit * np.sinh(found), best, curves, weights, **shared)
