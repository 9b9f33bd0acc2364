"""Weighted samples of a crack's life, dense where it is short."""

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
from .lines import REPLICATES, STUDENT, Line, find_line, sobol

MOST_SAMPLES = 2**18


@dataclass(frozen=True, eq=False)
class CrackSource:
    """What cracks were drawn from, so that more can be drawn once findings and shared variables are known."""

    growth: Callable[..., CrackGrowth]
    variables: Variables
    years: int
    seed: int
    line: Line | None

    def grown(self, points: Array) -> CrackGrowth:
        """The cracks at standard points, without the warnings that the first draw has given already."""
        with collect_warnings():
            return self.growth(**_values(self.variables, points))

    def cracks(self, points: Array, weights: Array, crack: CrackGrowth | None = None) -> "CrackSamples":
        crack, ages = crack or self.grown(points), np.arange(self.years + 1)
        shape = (weights.size, ages.size)
        depth, half_angle = np.broadcast_to(crack.depth(ages), shape), np.broadcast_to(crack.half_angle(ages), shape)
        length = crack._length_of(depth.T, half_angle.T).T
        return CrackSamples(weights, depth, length, half_angle, self, points)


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
    _source: CrackSource
    _points: Array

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

    `samples` is rounded up to a power of two. An assessment calls `growth` again if a crack was measured, if variables
    are shared or if load is shed, so it must still give the same answers then.
    """
    years = whole("years", years, at_most=200)
    laws = variables if isinstance(variables, Variables) else Variables(variables)

    def grown(**values: Any) -> CrackGrowth:
        crack = growth(**values)
        if not isinstance(crack, CrackGrowth):
            raise InputError(f"the growth function must return the result of grow_crack, not {crack!r:.80}")
        return crack

    def life(**values: Any) -> Any:
        crack = grown(**values)
        return (crack.through_time + crack.severed_time) / 2

    line, points, weights = _draw(life, laws, years, samples, seed)
    return CrackSource(growth, laws, years, seed, line).cracks(points, weights, grown(**_values(laws, points)))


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
    laws = variables if isinstance(variables, Variables) else Variables(variables)
    _, points, weights = _draw(life, laws, years, samples, seed)
    lives = np.broadcast_to(life(**_values(laws, points)), weights.shape)
    if unusable := np.count_nonzero(np.isnan(lives)):
        warn("the fatigue life has no answer. Such samples count as failures.", int(unusable))
    ended = (weights[:, None] * ~(lives[:, None] > times)).reshape(REPLICATES, -1, times.size).sum(axis=1)
    pf = np.minimum(ended.sum(axis=0), 1.0)
    shares = weights.reshape(REPLICATES, -1).sum(axis=1)
    error = STUDENT * np.std(ended - pf * shares[:, None], axis=0, ddof=1) * math.sqrt(REPLICATES)
    if np.ptp(weights) > 0:  # Evenly spread replicates can agree by chance, yet cannot resolve less than a point.
        error += weights[np.argmin(np.nan_to_num(np.abs(lives[:, None] - times), nan=np.inf), axis=0)]
    return LifeProbability(times, pf, np.clip(np.column_stack([pf - error, pf + error]), 0.0, 1.0))


def _values(laws: Variables, points: Array) -> dict[str, Any]:
    return laws.from_standard(points) if laws.dimension else laws.means()


def _draw(
    life: Callable[..., Any], laws: Variables, years: int, samples: int, seed: int
) -> tuple[Line | None, Array, Array]:
    """The line along which life falls, standard points, one replicate after another, and their weights."""
    power = max(math.ceil(math.log2(whole("samples", samples, at_most=MOST_SAMPLES) / REPLICATES)), 3)
    streams = np.random.default_rng(whole("seed", seed, at_least=0)).spawn(REPLICATES + 1)
    if laws.dimension == 0:
        return None, np.zeros((REPLICATES, 0)), np.full(REPLICATES, 1 / REPLICATES)

    def lives(points: Array) -> Array:
        with collect_warnings():
            return np.broadcast_to(life(**laws.from_standard(points)), len(points))

    line = find_line(lives, laws.dimension, years, streams.pop())
    return line, *line.points(sobol(laws.dimension, power, streams))
