"""Points of standard space that are dense where a life is short.

A pilot run finds the direction in which life falls. Along it, most points are placed so that each year gets as many,
and the rest follow a wide normal distribution, which bounds the weights whatever the pilot found.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...common.samples import Array

REPLICATES = 16
"""Independent scramblings of Sobol's sequence, which give the sampling error."""
STUDENT = 2.131
"""Student's 97.5 % point for REPLICATES - 1 degrees of freedom."""

_PILOT = 48
_STEP = 0.125
LINE = np.arange(-6, 7.5, _STEP)
MIDDLES = LINE[1:] - _STEP / 2
_EVEN_SHARE, _BEYOND = 0.65, 1.2
"""This share of the samples is spread evenly over lives of up to `_BEYOND` times the years studied."""
FARTHEST = 8.0


@dataclass(frozen=True, eq=False)
class Line:
    """Orthonormal `axes`, as columns, and the `shares` of the points in each step of `LINE` along the first."""

    axes: Array
    shares: Array

    def points(self, uniform: Array) -> tuple[Array, Array]:
        """Standard points for `uniform` ones (n, dimension), and their weights, which add up to 1."""
        from scipy.special import ndtri

        normal = ndtri(uniform)
        normal[:, 0] = place(self.shares, uniform[:, 0])
        weights = np.exp(-(normal[:, 0] ** 2) / 2) / density(self.shares, normal[:, 0])
        return np.clip(normal @ self.axes.T, -FARTHEST, FARTHEST), weights / weights.sum()


def find_line(lives: Callable[[Array], Array], dimension: int, years: int, stream: np.random.Generator) -> Line:
    """For a function from standard points to lives."""
    cloud = stream.standard_normal((_PILOT + 2 * dimension, dimension))
    cloud, centre = np.vstack([cloud, -cloud]), np.zeros(dimension)
    for _ in range(2):
        found = lives(centre + cloud)
        known = np.isfinite(found) & (found > 0)
        slopes = np.linalg.lstsq(np.column_stack([cloud, np.ones(len(cloud))])[known], np.log(found[known]))[0]
        axes = axes_from(-slopes[:-1])
        along = np.minimum.accumulate(np.nan_to_num(lives(LINE[:, None] * axes[:, 0]), nan=np.inf))
        centre = np.clip(LINE[-1] - _STEP * np.count_nonzero(along < years), 0.0, 4.0) * axes[:, 0]
    even = -np.diff(np.interp(np.clip(LINE, -3.0, 6.5), LINE, np.minimum(along, _BEYOND * years)))
    return Line(axes, widened(even, _EVEN_SHARE))


def widened(shares: Array, kept: float) -> Array:
    """`shares` (..., steps), scaled to add up to `kept`, with the rest from the wide normal distribution."""
    from scipy.special import ndtr

    wide, total = np.diff(ndtr(LINE / 2)), shares.sum(axis=-1, keepdims=True)
    return kept * shares / np.where(total > 0, total, 1.0) + (1 - kept * (total > 0)) * wide / wide.sum()


def axes_from(direction: Array) -> Array:
    """Orthonormal columns, of which the first lies along `direction`."""
    axes = np.linalg.qr(np.column_stack([direction, np.eye(direction.size)]))[0]
    return axes if axes[:, 0] @ direction >= 0 else -axes


def place(shares: Array, uniform: Array) -> Array:
    """Where on the line `uniform` numbers fall. `shares` is one row, or a row for each."""
    below = np.cumsum(shares, axis=-1)
    if shares.ndim == 1:
        return np.interp(uniform, np.append(0.0, below), LINE)
    rows, step = np.arange(len(uniform)), (below[:, :-1] < uniform[:, None]).sum(axis=1)
    return LINE[step + 1] - _STEP * (below[rows, step] - uniform) / shares[rows, step]


def density(shares: Array, at: Array) -> Array:
    """That of `place`."""
    step = np.clip((at - LINE[0]) // _STEP, 0, MIDDLES.size - 1).astype(int)
    return (shares[step] if shares.ndim == 1 else shares[np.arange(len(at)), step]) / _STEP


def sobol(dimension: int, power: int, streams: list[np.random.Generator]) -> Array:
    """2 ** `power` uniform points for each stream, one replicate after another."""
    from scipy.stats import qmc

    points = np.vstack([qmc.Sobol(dimension, rng=stream).random_base2(power) for stream in streams])
    return np.clip(points, 1e-12, 1 - 1e-12)
