"""Weighted samples of a crack's life, dense where it is short.

A pilot run finds the direction of standard space in which life falls. Along it, most points are placed so that each
year gets as many, and the rest follow a wide normal distribution, which bounds the weights whatever the pilot found.
Independent scramblings of Sobol's sequence give the sampling error.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError, collect_warnings, warn
from ...common.samples import Array, whole
from ..display import brief
from ..distributions.variables import Variables
from .growth import CrackGrowth

REPLICATES = 16
STUDENT = 2.131
"""Student's 97.5 % point for REPLICATES - 1 degrees of freedom."""

_PILOT = 48
_STEP = 0.125
_LINE = np.arange(-6, 7.5, _STEP)
_EVEN_SHARE, _BEYOND = 0.65, 1.2
"""This share of the samples is spread evenly over lives of up to `_BEYOND` times the years studied."""


@dataclass(frozen=True, eq=False, repr=False)
class CrackSamples:
    """Cracks left to grow, from `sample_cracks`.

    `depth`, `length` (m) and `half_angle` (degrees) have shape (samples, years + 1), from the new joint on. They are
    NaN for a sample with no answer. The samples are not equally likely: `weights` add up to 1.
    """

    weights: Array
    depth: Array
    length: Array
    half_angle: Array

    @property
    def years(self) -> int:
        """The number of years followed."""
        return self.depth.shape[1] - 1

    @property
    def through_pf(self) -> Array:
        """The probability of a through crack by the end of each year. Samples with no answer count as through."""
        return self.weights @ (self.half_angle[:, 1:] != 0)

    def __repr__(self) -> str:
        return f"CrackSamples({self.weights.size} samples, through in {self.years} years: {self.through_pf[-1]:.3g})"


def sample_cracks(
    growth: Callable[..., CrackGrowth],
    variables: Variables | Mapping[str, Any],
    *,
    years: int,
    samples: int = 4096,
    seed: int = 0,
) -> CrackSamples:
    """Sample `growth(**variables)`, which returns the result of `grow_crack`, over a number of `years`.

    `samples` is rounded up to a power of two.
    """
    ages = np.arange(whole("years", years, at_most=200) + 1)

    def grown(**values: Any) -> CrackGrowth:
        crack = growth(**values)
        if not isinstance(crack, CrackGrowth):
            raise InputError(f"the growth function must return the result of grow_crack, not {crack!r:.80}")
        return crack

    def life(**values: Any) -> Any:
        crack = grown(**values)
        return (crack.through_time + crack.severed_time) / 2

    values, weights = _draw(life, variables, years, samples, seed)
    crack = grown(**values)
    sizes = [size(ages) for size in (crack.depth, crack.length, crack.half_angle)]
    return CrackSamples(weights, *(np.broadcast_to(size, (weights.size, ages.size)) for size in sizes))


@dataclass(frozen=True, eq=False)
class LifeProbability:
    """The probability that a life has ended by each of `years`, with its 95 % `interval` of shape (years, 2)."""

    years: Array
    pf: Array
    interval: Array

    __repr__ = brief


def life_probability(
    life: Callable[..., Any],
    variables: Variables | Mapping[str, Any],
    *,
    years: int,
    samples: int = 4096,
    seed: int = 0,
) -> LifeProbability:
    """The distribution of `life(**variables)`, in years, such as `SnCurve.life`. No answer counts as ended."""
    times = np.arange(1, whole("years", years, at_most=200) + 1)
    values, weights = _draw(life, variables, years, samples, seed)
    lives = np.broadcast_to(life(**values), weights.shape)
    if unusable := np.count_nonzero(np.isnan(lives)):
        warn("the fatigue life has no answer. Such samples count as failures.", int(unusable))
    ended = (weights[:, None] * ~(lives[:, None] > times)).reshape(REPLICATES, -1, times.size).sum(axis=1)
    pf = np.minimum(ended.sum(axis=0), 1.0)
    shares = weights.reshape(REPLICATES, -1).sum(axis=1)
    error = STUDENT * np.std(ended - pf * shares[:, None], axis=0, ddof=1) * math.sqrt(REPLICATES)
    if np.ptp(weights) > 0:  # Evenly spread replicates can agree by chance, yet cannot resolve less than a point.
        error += weights[np.argmin(np.nan_to_num(np.abs(lives[:, None] - times), nan=np.inf), axis=0)]
    return LifeProbability(times, pf, np.clip(np.column_stack([pf - error, pf + error]), 0.0, 1.0))


def _draw(
    life: Callable[..., Any], variables: Variables | Mapping[str, Any], years: int, samples: int, seed: int
) -> tuple[dict[str, Any], Array]:
    """Values of the variables, one replicate after another, and their weights."""
    from scipy.special import ndtr, ndtri
    from scipy.stats import qmc

    power = max(math.ceil(math.log2(whole("samples", samples, at_most=2**18) / REPLICATES)), 3)
    laws = variables if isinstance(variables, Variables) else Variables(variables)
    streams = np.random.default_rng(whole("seed", seed, at_least=0)).spawn(REPLICATES + 1)
    if laws.dimension == 0:
        return laws.means(), np.full(REPLICATES, 1 / REPLICATES)

    def lives(points: Array) -> Array:
        with collect_warnings():
            return np.broadcast_to(life(**laws.from_standard(points)), len(points))

    cloud = streams.pop().standard_normal((_PILOT + 2 * laws.dimension, laws.dimension))
    cloud, centre = np.vstack([cloud, -cloud]), np.zeros(laws.dimension)
    for _ in range(2):
        axes = _falling_axes(cloud, lives(centre + cloud))
        along = np.minimum.accumulate(np.nan_to_num(lives(_LINE[:, None] * axes[:, 0]), nan=np.inf))
        centre = np.clip(_LINE[-1] - _STEP * np.count_nonzero(along < years), 0.0, 4.0) * axes[:, 0]

    wide = ndtr(_LINE / 2)
    even = -np.interp(np.clip(_LINE, -3.0, 6.5), _LINE, np.minimum(along, _BEYOND * years))
    law = (wide - wide[0]) / np.ptp(wide)
    if np.ptp(even) > 0:
        law = (1 - _EVEN_SHARE) * law + _EVEN_SHARE * (even - even[0]) / np.ptp(even)

    points = np.vstack([qmc.Sobol(laws.dimension, rng=stream).random_base2(power) for stream in streams])
    points = np.clip(points, 1e-12, 1 - 1e-12)
    normal = ndtri(points)
    normal[:, 0] = np.interp(points[:, 0], law, _LINE)
    weights = np.exp(-(normal[:, 0] ** 2) / 2) / np.diff(law)[np.searchsorted(law, points[:, 0]) - 1]
    return laws.from_standard(np.clip(normal @ axes.T, -8.0, 8.0)), weights / weights.sum()


def _falling_axes(points: Array, lives: Array) -> Array:
    """Orthonormal columns, of which the first is the direction in which the logarithm of life falls."""
    known = np.isfinite(lives) & (lives > 0)
    falling = -np.linalg.lstsq(np.column_stack([points, np.ones(len(points))])[known], np.log(lives[known]))[0][:-1]
    axes = np.linalg.qr(np.column_stack([falling, np.eye(falling.size)]))[0]
    return axes if axes[:, 0] @ falling >= 0 else -axes
