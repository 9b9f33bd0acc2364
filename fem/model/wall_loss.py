"""Steps in a member's wall, from corrosion and dents. Fields are floats or arrays of any shapes that broadcast."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...common.samples import Value, assign
from ...elements import ISection, Section

INSIDE = 1e-6
"""A fraction of a length that is taken as just inside its end."""
_BESIDE = 1e-9
"""A distance in m that is taken as just beside a band's edge."""


@dataclass(frozen=True, eq=False)
class Band:
    """A loss of `wall`, and of outer `radius`, where a coordinate lies between `low` and `high`. All are in m.

    The coordinate is a height or a distance. It runs linearly from `start` to `end` along the member.
    """

    start: Value
    end: Value
    low: Value
    high: Value
    wall: Value
    radius: Value

    def edges(self) -> list[Value]:
        """Where `low` and `high` lie as fractions of the member, clipped to it."""
        rise = self.end - self.start
        slope = np.where(np.abs(rise) < _BESIDE, np.inf, rise)
        return [np.clip((bound - self.start) / slope, 0, 1) for bound in (self.low, self.high)]

    def covers(self, fraction: Value, shift: float) -> Value:
        place = self.start + (self.end - self.start) * np.clip(fraction, INSIDE, 1 - INSIDE) + shift
        return 1.0 * ((place > self.low) & (place < self.high))


def resized(section: Section, dimensions: Mapping[str, Value]) -> Section:
    """The section with other dimensions, which are not checked."""
    twin = copy.copy(section)
    assign(twin, **dimensions)
    return twin


def thinned(section: Section, wall: Value, radius: Value) -> Section:
    """A tube that has lost `wall` and outer `radius`, or another shape that has lost `radius` on every outer face."""
    losses = {"thickness": wall, "diameter": 2 * radius, "width": 2 * radius, "height": 2 * radius}
    losses |= dict.fromkeys(("web", "flange"), 2 * radius if isinstance(section, ISection) else radius)
    return resized(section, {n: getattr(section, n) - losses[n] for n in section.DIMENSIONS if n in losses})


def section_along(start: Section, end: Section | None, bands: Sequence[Band], fraction: Value) -> Section:
    """A member's section at a fraction of its length. Bands add up, and a step has the wall of its thinner side."""
    section = start
    if end is not None:
        sizes = {name: size for name in start.DIMENSIONS if (size := getattr(start, name)) is not None}
        section = resized(start, {name: size + (getattr(end, name) - size) * fraction for name, size in sizes.items()})
    if not bands:
        return section
    below, above = ([(band.covers(fraction, shift), band) for band in bands] for shift in (-_BESIDE, _BESIDE))
    wall = np.maximum(sum(on * band.wall for on, band in below), sum(on * band.wall for on, band in above))
    radius = np.maximum(sum(on * band.radius for on, band in below), sum(on * band.radius for on, band in above))
    return thinned(section, wall, radius)


def critical_fractions(bands: Sequence[Band], first: Value, last: Value) -> list[Value]:
    """The places between two fractions among which any dimension is least: the ends, and the steps."""
    margin = INSIDE * (last - first) if bands else 0.0
    first, last = first + margin, last - margin
    return [first, last, *(np.clip(edge, first, last) for band in bands for edge in band.edges())]


def weakest_section(start: Section, end: Section | None, bands: Sequence[Band], first: Value, last: Value) -> Section:
    """The section of least area between two fractions of a member."""
    if end is None and not bands:
        return start
    weakest, *others = (section_along(start, end, bands, place) for place in critical_fractions(bands, first, last))
    names = [name for name in start.DIMENSIONS if getattr(start, name) is not None]
    for other in others:
        less = other.area < weakest.area
        weakest = resized(start, {n: np.where(less, getattr(other, n), getattr(weakest, n))[()] for n in names})
    return weakest
