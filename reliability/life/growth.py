"""Paris growth of a crack through the wall of a tube, then around it.

With one slope and no threshold the distribution separates: the time to a size is an integral over sizes. The integrand
is taken as a power law between sizes in geometric progression, which is exact for a constant geometry factor. Arrays
over sizes have the samples last.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ...common.samples import Array, Value, number, sample_count
from .ranges import StressRanges
from .sn import MPA
from .unit_slips import check_growth, check_size

_DEPTHS = 40
_ANGLES = 24


class CrackGeometry(Protocol):
    """The path of a crack and its geometry factors, as `seaframe.elements.WeldToe` gives them."""

    @property
    def thickness(self) -> Any:
        """Of the wall, m."""

    @property
    def radius(self) -> Any:
        """The tube's mean radius, m."""

    @property
    def aspect_ratio(self) -> Any:
        """The surface crack's depth over its half-length."""

    @property
    def largest_half_angle(self) -> float:
        """Degrees. A longer crack is taken to have severed the tube."""

    def surface_factor(self, depth: Array) -> Any:
        """K / (stress · √(π · depth))."""

    def through_factor(self, half_angle: Array) -> Any:
        """K / (stress · √(π · half-length)), the half-angle being in degrees."""


@dataclass(frozen=True, eq=False)
class _Stage:
    """One stage of growth: `sizes`, the years to reach each, and the years per unit of log size at each."""

    sizes: Array
    years: Array
    pace: Array

    def size_at(self, years: Array) -> Array:
        """The sizes at `years` (times, 1 or samples) after the stage's start, held at its ends."""
        years = np.clip(years, 0.0, self.years[-1])
        step = np.zeros(years.shape, dtype=np.int8)
        for reached in self.years[1:-1]:
            step += (years > reached).view(np.int8)
        column = np.arange(years.shape[1])
        start, end, pace = self.sizes[step, column], self.sizes[step + 1, column], self.pace[step, column]
        with np.errstate(divide="ignore", invalid="ignore"):
            span = np.log(end / start)
            power = np.log(self.pace[step + 1, column] / pace) / span
            spent = (years - self.years[step, column]) / pace
            grown = np.where(np.abs(power) < 1e-9, spent, np.log1p(power * spent) / power)
        size = np.where((span > 0) & np.isfinite(pace), start * np.exp(grown), start)
        return np.where(years >= self.years[-1], self.sizes[-1], size)

    def time_to(self, size: Value) -> Array:
        """Roughly the years to a size: 0 for one before the stage, and infinite for one beyond it."""
        first, last, column = self.sizes[0], self.sizes[-1], np.arange(self.sizes.shape[1])
        with np.errstate(divide="ignore", invalid="ignore"):
            place = np.nan_to_num(np.log(np.clip(size, first, last) / first) / np.log(last / first)) * (
                len(self.sizes) - 1
            )
            step = np.minimum(place.astype(int), len(self.sizes) - 2)
            start, end = self.years[step, column], self.years[step + 1, column]
            return np.where(size > last, np.inf, start + (place - step) * (end - start))


def _integrate(sizes: Array, factor: Array, exponent: Value, drive: Array) -> _Stage:
    """The stage in which d(size)/d(year) = drive · (factor · √(π · size)) ** exponent."""
    from scipy.special import exprel

    effort = sizes / (factor * np.sqrt(np.pi * sizes)) ** exponent
    steps = np.diff(np.log(sizes), axis=0) * effort[:-1] * exprel(np.diff(np.log(effort), axis=0))
    efforts = np.concatenate([np.zeros((1, steps.shape[1])), np.cumsum(steps, axis=0)])
    with np.errstate(divide="ignore", invalid="ignore"):
        years, pace = np.where(efforts == 0, 0.0 * drive, efforts / drive), effort / drive
    return _Stage(np.broadcast_to(sizes, years.shape), years, pace)


@dataclass(frozen=True, eq=False, repr=False)
class CrackGrowth:
    """The life of a crack, from `grow_crack`. Results have a leading sample axis only when an input has one."""

    _surface: _Stage
    _through: _Stage
    _geometry: CrackGeometry
    _sampled: bool
    _exponent: Value

    @property
    def through_time(self) -> Any:
        """The years until the crack is through the wall."""
        return self._shaped(self._surface.years[-1])

    @property
    def severed_time(self) -> Any:
        """The years until it reaches the largest half-angle that the joint's model covers."""
        return self._shaped(self._surface.years[-1] + self._through.years[-1])

    def depth(self, years: Any) -> Any:
        """m, of shape (samples, *years.shape). It stays at the wall's thickness once the crack is through."""
        return self._over(years, self._depth)

    def half_angle(self, years: Any) -> Any:
        """Degrees: 0 until the crack is through, and 180 from `severed_time` on."""
        return self._over(years, self._half_angle)

    def length(self, years: Any) -> Any:
        """The whole length along the surface, m."""
        return self._over(years, self._length)

    def _size_at(self, measure: str, years: Array) -> Array:
        """The "depth", "length" or "half_angle" at `years` (times, samples), which differ from sample to sample."""
        if self._surface.years.shape[1] == 1:
            return np.broadcast_to(getattr(self, f"_{measure}")(years[:, :1]), years.shape)
        return getattr(self, f"_{measure}")(years)

    def _time_to(self, measure: str, size: float) -> Array:
        """Roughly the years to a "depth" or a "length"."""
        if measure == "depth":
            return self._surface.time_to(size)
        in_wall = self._surface.time_to(size * self._geometry.aspect_ratio / 2)
        return np.where(np.isinf(in_wall), self._surface.years[-1] + self._through.time_to(size / 2), in_wall)

    def _length(self, years: Array) -> Array:
        return self._length_of(self._depth(years), self._half_angle(years))

    def _length_of(self, depth: Array, half_angle: Array) -> Array:
        around = 2 * np.radians(half_angle) * self._geometry.radius
        return np.where(around == 0, 2 * depth / self._geometry.aspect_ratio, around)

    def _depth(self, years: Array) -> Array:
        return self._surface.size_at(years)

    def _half_angle(self, years: Array) -> Array:
        since = years - self._surface.years[-1]
        angle = np.degrees(self._through.size_at(since) / self._geometry.radius)
        return np.where(since < 0, 0.0, np.where(since >= self._through.years[-1], 180.0, angle))

    def _over(self, years: Any, size: Any) -> Any:
        times = np.asarray(years, dtype=float)
        number("years", times.min(initial=0.0), at_least=0)
        unusable = np.isnan(self._surface.years[-1] + self._through.years[-1])
        sizes = np.where(unusable, np.nan, size(times.reshape(-1, 1)))
        return self._shaped(sizes.T.reshape(-1, *times.shape))

    def _shaped(self, values: Array) -> Any:
        return values if self._sampled else values[0]

    def __repr__(self) -> str:
        through, severed = np.nanmedian(self.through_time), np.nanmedian(self.severed_time)
        return f"CrackGrowth(through the wall after {through:.3g} years, severed after {severed:.3g})"


def grow_crack(
    ranges: StressRanges, geometry: CrackGeometry, *, initial_depth: Value, coefficient: Value, exponent: Value = 3.0
) -> CrackGrowth:
    """Grow a flaw of `initial_depth` (m) under hot-spot stress `ranges`, by da/dN = coefficient · ΔK ** exponent.

    ΔK is counted in MPa·√m and `coefficient` in m a cycle. A coefficient printed for N and mm is to be multiplied by
    1000 ** (exponent / 2 - 1). The surface crack keeps its shape until it is through, and then runs around the tube
    from the length that it has. Every range counts in full: there is no threshold and no closure.
    """
    initial_depth = number("initial_depth", initial_depth, above=0)
    coefficient = number("coefficient", coefficient, above=0)
    exponent = number("exponent", exponent, at_least=1, at_most=10)
    thickness, radius = geometry.thickness, geometry.radius
    sample_count(initial_depth, coefficient, exponent, geometry, ranges)
    check_size("initial_depth", initial_depth)
    check_growth(coefficient, exponent)
    drive = coefficient * ranges.moment(exponent) / MPA**exponent

    def progression(start: Value, end: Value, count: int) -> Array:
        return end * np.minimum(start / end, 1.0) ** np.linspace(1, 0, count)[:, None]

    depths = progression(initial_depth, thickness, _DEPTHS)
    first_angle = np.degrees(thickness / geometry.aspect_ratio / radius)
    angles = progression(first_angle, geometry.largest_half_angle, _ANGLES)
    in_wall, around = np.asarray(geometry.surface_factor(depths)), np.asarray(geometry.through_factor(angles))
    batch = np.broadcast_shapes(np.shape(drive), *(part.shape[1:] for part in (depths, angles, in_wall, around)))
    sampled = np.ndim(drive) > 0 or sample_count(initial_depth, geometry) is not None or batch != (1,)
    drive = np.broadcast_to(drive, batch)
    surface = _integrate(depths, in_wall, exponent, drive)
    return CrackGrowth(
        surface, _integrate(np.radians(angles) * radius, around, exponent, drive), geometry, sampled, exponent
    )
