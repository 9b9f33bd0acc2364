"""Distributions from observations. Observations run along the first axis; a second axis holds separate data sets."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError
from ...common.samples import Array
from ..distributions.families import FAMILIES, Exponential, Law, Uniform
from .shape_estimators import (
    NEWTON_STEPS,
    gumbel_parameters,
    shaped_by_least_squares,
    shaped_by_likelihood,
    shaped_by_moments,
)


@dataclass(frozen=True)
class Family:
    """A distribution with the bounds that are not fitted."""

    distribution: str
    lower: float = 0.0
    upper: float = 1.0

    @property
    def parameters(self) -> int:
        return {"exponential": 1, "gev": 3}.get(self.distribution, 2)

    @property
    def shaped(self) -> bool:
        """Whether the shape of its tail is fitted."""
        return self.distribution in ("gev", "gpd")

    @property
    def threshold(self) -> float | None:
        return self.lower if self.distribution == "gpd" else None

    def law(self, mean: Any, std: Any) -> Law:
        if self.distribution == "uniform":
            return Uniform(mean - math.sqrt(3) * std, mean + math.sqrt(3) * std)
        if self.distribution == "exponential":
            return Exponential(mean=mean, std=mean - self.lower)
        bounds = {"weibull": ("lower",), "gamma": ("lower",), "beta": ("lower", "upper")}.get(self.distribution, ())
        kind: Any = FAMILIES[self.distribution]
        return kind(mean=mean, std=std, **{name: getattr(self, name) for name in bounds})


def _moments(x: Array, weights: Array) -> tuple[Any, Any]:
    mean = weights @ x
    return mean, np.sqrt(weights @ (x - mean) ** 2)


def by_moments(family: Family, x: Array, weights: Array, *, sample: bool = True) -> Law:
    """The distribution with the data's mean and deviation. That of a `sample` is taken over n - 1."""
    if family.shaped:
        return shaped_by_moments(family.threshold, x, weights, sample)
    mean, std = _moments(x, weights)
    return family.law(mean, std * math.sqrt(len(x) / (len(x) - sample)))


def by_likelihood(family: Family, x: Array, weights: Array) -> Law:
    """The distribution of greatest likelihood."""
    if family.shaped:
        return shaped_by_likelihood(family.threshold, x, weights)
    mean, std = _moments(x, weights)
    match family.distribution:
        case "uniform":
            return Uniform(x.min(axis=0), x.max(axis=0))
        case "lognormal":
            log_mean, log_std = _moments(np.log(x), weights)
            mean = np.exp(log_mean + log_std**2 / 2)
            std = mean * np.sqrt(np.expm1(log_std**2))
        case "gumbel":
            location, scale = gumbel_parameters(x, weights)
            mean, std = location + np.euler_gamma * scale, scale * math.pi / math.sqrt(6)
        case "weibull":  # minus the logarithm of a Weibull variable follows Gumbel's distribution
            location, scale = gumbel_parameters(-np.log(x - family.lower), weights)
            first, second = special.gammaln(1 + scale), special.gammaln(1 + 2 * scale)
            excess = np.exp(first - location)
            mean, std = family.lower + excess, excess * np.sqrt(np.expm1(second - 2 * first))
        case "gamma":
            std = (mean - family.lower) / np.sqrt(_gamma_shape(x - family.lower, weights))
        case "beta":
            width = family.upper - family.lower
            a, b = _beta_shapes((x - family.lower) / width, weights)
            mean, std = family.lower + width * a / (a + b), width * np.sqrt(a * b / (a + b + 1)) / (a + b)
    return family.law(mean, std)


def _gamma_shape(x: Array, weights: Array) -> Any:
    ratio = x / (weights @ x)
    target = weights @ (ratio - 1 - np.log(ratio))
    shape = (3 - target + np.sqrt((target - 3) ** 2 + 24 * target)) / (12 * target)
    for _ in range(8):  # the start is within 2 %, and exact to rounding for a narrow distribution
        step = (np.log(shape) - special.digamma(shape) - target) / (1 / shape - special.polygamma(1, shape))
        shape = shape - np.where(target > 1e-5, step, 0)
    return shape


def _beta_shapes(x: Array, weights: Array) -> tuple[Any, Any]:
    mean, std = _moments(x, weights)
    a, b = np.array([mean, 1 - mean]) * (mean * (1 - mean) / std**2 - 1)
    for _ in range(NEWTON_STEPS):
        both, coupling = special.digamma(a + b), special.polygamma(1, a + b)
        f, g = special.digamma(a) - both - weights @ np.log(x), special.digamma(b) - both - weights @ np.log1p(-x)
        if np.all(np.hypot(f, g) < 1e-11):
            return a, b
        fa, gb = special.polygamma(1, a) - coupling, special.polygamma(1, b) - coupling
        determinant = fa * gb - coupling**2
        a = np.maximum(a - (gb * f + coupling * g) / determinant, a / 4)
        b = np.maximum(b - (fa * g + coupling * f) / determinant, b / 4)
    raise ConvergenceError("the likelihood has no maximum that could be found; fit by moments")


def by_least_squares(family: Family, x: Array, weights: Array) -> Law:
    """The distribution whose CDF passes closest to the middle of each step of the data's. `x` is sorted."""
    if family.shaped:
        return shaped_by_least_squares(family.threshold, x, weights)
    if x.ndim == 2:
        fits = np.array([by_least_squares(family, column, weights).moments() for column in x.T])
        return family.law(fits[:, 0], fits[:, 1])
    from scipy.optimize import least_squares

    values, inverse = np.unique(x, return_inverse=True)
    steps = np.bincount(inverse, weights)
    target = np.cumsum(steps) - steps / 2
    mean, std = _moments(x, weights)
    positive = family.distribution not in ("normal", "gumbel", "uniform")
    spread = std / (mean - family.lower) if positive else std

    def law(p: Array) -> Law:
        """Any two numbers give a valid distribution, and zeros give the fit by moments."""
        wider = np.exp(p[-1])
        if family.distribution == "beta":
            width = family.upper - family.lower
            start = (mean - family.lower) / width
            share, total = (
                special.expit(special.logit(start) + spread * p[0]),
                start * (1 - start) * (width / std) ** 2 - 1,
            )
            return family.law(
                family.lower + width * share, width * np.sqrt(share * (1 - share) / (1 + total / wider**2))
            )
        moved = family.lower + (mean - family.lower) * np.exp(min(spread, 1) * p[0]) if positive else mean + std * p[0]
        return family.law(moved, std * wider)

    found = least_squares(
        lambda p: np.sqrt(steps) * (law(p).cdf(values) - target),
        np.zeros(family.parameters),
        bounds=(-10, 10),
        gtol=1e-12,
    )
    if not found.success or found.active_mask.any():
        raise ConvergenceError(
            f"no {family.distribution} distribution fits by least squares; try another, or fit by likelihood"
        )
    return law(found.x)


ESTIMATORS: dict[str, Any] = {"likelihood": by_likelihood, "moments": by_moments, "least_squares": by_least_squares}
