"""Fits of the GEV and generalised Pareto distributions, and the parameters that the data leave open.

Observations are sorted along the first axis, and a second axis holds separate data sets. `lower` is the threshold of
a generalised Pareto distribution, and None stands for a GEV one.
"""

import math
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError
from ...common.samples import Array
from ..distributions.extreme_values import GEV, GPD, straightened

NEWTON_STEPS = 100
WIDEST_SHAPE = 0.95
"""Below a shape of -1 the likelihood has no maximum, and above 1 the distribution has no mean."""
_GRID, _SECTIONS = 15, 26
_GOLDEN = (3 - math.sqrt(5)) / 2
_DRAWS, _ROUNDS, _FREEDOM = 2048, 4, 5
_MOST_VALUES = 1500


def gumbel_parameters(x: Array, weights: Array) -> tuple[Any, Any]:
    """Newton's method on the scale's likelihood equation, which increases with the scale, kept within a bracket."""
    least = x.min(axis=0)
    gap = weights @ (x - least)
    z = (x - least) / gap
    scale, low, high = np.full_like(gap, 0.5), np.zeros_like(gap), np.ones_like(gap)
    for _ in range(NEWTON_STEPS):
        tilt = np.exp(-z / scale)
        total = weights @ tilt
        first, second = weights @ (tilt * z) / total, weights @ (tilt * z * z) / total
        residual = scale - 1 + first
        if np.all(np.abs(residual) < 1e-12):
            return least - gap * scale * np.log(total), gap * scale
        low, high = np.where(residual < 0, scale, low), np.where(residual < 0, high, scale)
        scale = scale - residual / (1 + (second - first**2) / scale**2)
        scale = np.where((low <= scale) & (scale <= high), scale, (low + high) / 2)
    raise ConvergenceError("the likelihood has no maximum that could be found; fit by moments")


def _law(lower: float | None, shape: Any, location: Any, scale: Any) -> GEV | GPD:
    return (GEV if lower is None else GPD)(shape=shape, location=location, scale=scale)


def shaped_by_likelihood(lower: float | None, x: Array, weights: Array) -> GEV | GPD:
    """For a given end of the range, the straightened data are Gumbel or exponential. So one number is sought."""
    start, reach = x[0] if lower is None else lower, x[-1] - (x[0] if lower is None else lower)
    z = (x - start) / reach

    def profile(place: Any) -> tuple[Any, Any, Any, Any]:
        """`place` is the log of the ratio of the distances from the range's end to the two extreme values."""
        bend = np.expm1(place)
        y = straightened(z, bend)
        mode, spread = gumbel_parameters(y, weights) if lower is None else (0.0, weights @ y)
        score = -np.log(spread) - (weights @ y - mode) / spread - bend * (weights @ y)
        stretch = np.exp(bend * mode)
        location = start + reach * mode * special.exprel(bend * mode)
        excess = np.maximum(np.abs(bend * spread) - WIDEST_SHAPE, 0)
        return score - 1e3 * excess, bend * spread, location, reach * spread * stretch

    grid = np.linspace(-1, 1, _GRID) * (np.log(len(x)) + 5)
    scores = np.array([profile(place + 0 * reach)[0] for place in grid])
    best, step = grid[scores.argmax(axis=0)], grid[1] - grid[0]
    low, high, top = best - step, best + step, scores.max(axis=0)
    for _ in range(_SECTIONS):
        trial = best + _GOLDEN * np.where(high - best > best - low, high - best, low - best)
        score = profile(trial)[0]
        loser, best, top = np.where(score > top, [best, trial, score], [trial, best, top])
        low, high = np.where(loser < best, loser, low), np.where(loser > best, loser, high)
    return _law(lower, *profile(best)[1:])


def shaped_by_moments(lower: float | None, x: Array, weights: Array, sample: bool = True) -> GEV | GPD:
    """By L-moments (Hosking, 1990), since the third ordinary moment of these distributions is often infinite."""
    count = len(x)
    rank = np.arange(count) / (count - 1) if sample else np.cumsum(weights) - weights / 2
    pairs = rank * (np.arange(count) - 1) / (count - 2) if sample else rank**2 + weights**2 / 12
    mean, first, second = weights @ x, (weights * rank) @ x, (weights * pairs) @ x
    spread = 2 * first - mean
    if lower is not None:
        shape = np.clip(2 - (mean - lower) / spread, -WIDEST_SHAPE, WIDEST_SHAPE)
        return _law(lower, shape, lower, (mean - lower) * (1 - shape))
    shapes = np.linspace(-WIDEST_SHAPE, WIDEST_SHAPE, 2000)
    ratios = np.expm1(shapes * math.log(3)) / np.expm1(shapes * math.log(2))
    shape = np.interp((3 * second - mean) / spread, ratios, shapes)
    scale = spread / (math.log(2) * special.exprel(shape * math.log(2)) * special.gamma(1 - shape))
    return _law(None, shape, mean - scale * GEV._unit_moments(shape)[0], scale)


def _moved(law: GEV | GPD, steps: Array) -> GEV | GPD:
    """With steps in the shape, in the logarithm of the scale and, for a GEV distribution, in the location."""
    location = law.location + law.scale * steps[2] if isinstance(law, GEV) else law.location
    return type(law)(shape=law.shape + steps[0], location=location, scale=law.scale * np.exp(steps[1]))


def shaped_by_least_squares(lower: float | None, x: Array, weights: Array) -> GEV | GPD:
    if x.ndim == 2:
        fits = [shaped_by_least_squares(lower, column, weights) for column in x.T]
        return _law(lower, *np.array([(fit.shape, fit.location, fit.scale) for fit in fits]).T)
    from scipy.optimize import least_squares

    values, inverse = np.unique(x, return_inverse=True)
    steps, start = np.bincount(inverse, weights), shaped_by_moments(lower, x, weights, sample=False)
    target, count = np.cumsum(steps) - steps / 2, 2 + (lower is None)
    ends = [[sign * WIDEST_SHAPE - start.shape + sign * 1e-9, 10 * sign, 10 * sign][:count] for sign in (-1, 1)]
    found = least_squares(lambda p: np.sqrt(steps) * (_moved(start, p).cdf(values) - target), [0] * count, bounds=ends)
    if not found.success:
        raise ConvergenceError("no distribution of this kind fits by least squares; fit by likelihood")
    return _moved(start, found.x)


def rank_groups(count: int, most: int) -> Array:
    """The first ranks of about `most` groups of sorted values. They narrow to single values towards both ends."""
    if count <= most:
        return np.arange(count)
    half = np.geomspace(1, count / 2, most // 2).astype(int)
    return np.unique(np.concatenate([[0], half, count - half]))


def plausible_parameters(lower: float | None, x: Array) -> tuple[GEV | GPD, Array]:
    """Draws of the parameters, as one distribution with samples, and their weights.

    They follow the likelihood, with a flat prior on the shape, the location and the logarithm of the scale. They are
    drawn from a Student distribution that is moved onto it in a few rounds.
    """
    from scipy.stats import qmc

    best, size = shaped_by_likelihood(lower, x, np.full(len(x), 1 / len(x))), 2 + (lower is None)
    firsts = rank_groups(len(x), _MOST_VALUES)
    counts = np.diff(firsts, append=len(x))
    values = np.add.reduceat(x, firsts) / counts
    even = qmc.Sobol(size + 1, seed=0).random(_DRAWS).T
    student = special.ndtri(even[1:]) / np.sqrt(special.chdtri(_FREEDOM, even[0]) / _FREEDOM)
    proposed = -(_FREEDOM + size) / 2 * np.log1p((student**2).sum(axis=0) / _FREEDOM)
    centre, covariance = np.zeros((size, 1)), np.eye(size) * 2 / len(x)
    for _ in range(_ROUNDS):
        steps = np.clip(centre + np.linalg.cholesky(covariance) @ student, -20, 20)
        drawn = _moved(best, steps)
        with np.errstate(all="ignore"):
            score = counts @ drawn._log_density(values[:, None]) - proposed
        score[~(np.abs(drawn.shape) <= WIDEST_SHAPE)] = -np.inf
        weights = special.softmax(score)
        centre = (steps @ weights)[:, None]
        covariance = (weights * (steps - centre)) @ (steps - centre).T + covariance / 100
    return drawn, weights
