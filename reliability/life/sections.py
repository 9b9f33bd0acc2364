"""Fatigue lives and damage-equivalent loads (DELs) at sections all along a structure of tubes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np

from ...common.compiled.threads import in_parallel
from ...common.errors import InputError, located, merging_warnings, warn
from ...common.samples import Array, Value, number, sample_count
from .ranges import YEAR, Moments, StressRanges, moment_ranges
from .sn import SnCurve

T = TypeVar("T")

_SEARCHED, _COUNTED = 16, 36
"""Points round the tube: from which the worst is interpolated, and at which histories are counted."""
_SLOPES = (3.0, 5.0)
"""The worst point is sought on each of these slopes, between which S-N curves lie."""
_DOUBTFUL = 0.6
"""The share of the worst damage from which a section deep in the soil may be the worst in truth."""
_SMALLEST, _BIN, _BINS = 1e2, 0.02, 950
"""Counted ranges go in bins of equal width in their logarithm, from this stress in Pa."""


class Stations(Protocol):
    """Arrays are (samples or 1, stations)."""

    member: tuple[str, ...]
    distance: Array
    coordinates: Array
    area: Array
    modulus: Array
    thickness: Array
    deep: Array

    def of(self, name: str) -> Array: ...


class Loads(Protocol):
    """What `seaframe.fem.turbine_spectra` or `turbine_histories` gives."""

    @property
    def stations(self) -> Stations: ...

    @property
    def samples(self) -> int | None: ...


@dataclass(frozen=True, eq=False, repr=False)
class SectionFatigue:
    """A value for each section, after a leading sample axis if there is one. A sample with no answer is NaN.

    Attributes:
        member: The name of each section's member.
        distance: From that member's start, m.
        z: m.
        angle: Of the worst point round the tube, degrees from local y towards local z.
        life: At that point, years.
        equivalent_moment: The DEL: the range of the bending moment that stresses that point, N·m, which does the same
            damage at one cycle a second on a curve of one `slope`.
    """

    member: tuple[str, ...]
    distance: Array
    z: Array
    angle: Array
    life: Array
    equivalent_moment: Array
    slope: float

    @property
    def shortest_life(self) -> Value:
        """Of all the sections, years."""
        return self.life.min(axis=-1)

    def __repr__(self) -> str:
        shortest = np.fmin.reduce(self.life, None)
        return f"<SectionFatigue of {len(self.member)} sections, with lives from {shortest:.3g} years>"


def _weights(stations: Stations, sample: int, angle: Array, axial: Any = 1.0) -> Array:
    """The stress for a unit of N, My and Mz at `angle` (stations or 1, points), in radians: (stations, points, 3)."""
    area, modulus = (array[min(sample, len(array) - 1), :, None] for array in (stations.area, stations.modulus))
    return np.stack(np.broadcast_arrays(axial / area, np.sin(angle) / modulus, -np.cos(angle) / modulus), axis=-1)


def _severities(moments: Moments) -> Iterator[Array]:
    """The logarithm of the damage on each of `_SLOPES`."""
    from scipy.special import gamma

    ranges = moment_ranges(_Gaussian(moments.moments, moments.probability))
    term, shape = ranges.cycles * ranges.scale, ranges.shape.reshape(-1, ranges.shape.shape[-1])[0]
    for slope in _SLOPES:
        term = term * ranges.scale * ranges.scale
        yield np.log(term @ gamma(1 + slope / shape) + 1e-300)


@dataclass(frozen=True)
class _Gaussian:
    moments: Array
    probability: Array

    @property
    def cubes(self) -> Array:
        return np.ones(self.probability.size)

    stretch = cubes


def _spectral(loads: Any, sample: int) -> list[Array] | None:
    """The worst angles (stations, slopes); then the ranges' three arrays there, with the axial force and without."""
    step = 2 * np.pi / _SEARCHED
    if (around := loads.moments(sample, _weights(loads.stations, sample, step * np.arange(_SEARCHED)), False)) is None:
        return None
    angles = []
    for severity in _severities(around):
        best = severity.argmax(axis=1)
        before, peak, after = np.take_along_axis(severity, (best[:, None] + [-1, 0, 1]) % _SEARCHED, axis=1).T
        angles.append(step * (best + (after - before) / np.maximum(4 * peak - 2 * before - 2 * after, 1e-9)))
    angle = np.column_stack(angles)
    weights = _weights(loads.stations, sample, np.tile(angle, 2), np.repeat([1.0, 0.0], len(_SLOPES)))
    ranges = moment_ranges(loads.moments(sample, weights))
    return [angle, *np.broadcast_arrays(ranges.cycles, ranges.scale, ranges.shape)]


def _counted(loads: Any, sample: int) -> list[Array] | None:
    """The same by rainflow counting. A bending moment has the same ranges on opposite sides."""
    from .counting_kernel import count_in_bins

    half, around = _COUNTED // 2, 2 * np.pi / _COUNTED * np.arange(_COUNTED)
    weights = _weights(loads.stations, sample, np.append(around, around[:half]), np.arange(_COUNTED + half) < _COUNTED)
    cycles = np.zeros((*weights.shape[:2], _BINS))
    for probability, forces in loads.records(sample):
        if not np.isfinite(forces).all():
            return None
        share, stack = probability * YEAR / loads.duration, np.empty(forces.shape[-1])
        count_in_bins(forces, weights / _SMALLEST, _BIN, share, stack, cycles)
    ranges = _SMALLEST * np.exp(_BIN * (np.arange(_BINS) + 0.5))
    best = np.column_stack([(cycles[:, :_COUNTED] @ ranges**slope).argmax(axis=1) for slope in _SLOPES])
    chosen = np.take_along_axis(cycles, np.hstack([best, _COUNTED + best % half])[:, :, None], axis=1)
    return [around[best], *np.broadcast_arrays(chosen, ranges, np.inf)]


def _by_station(name: str, given: T | Mapping[str, T], stations: Stations, default: T | None) -> list[T]:
    named = dict(given) if isinstance(given, Mapping) else {"default": given}
    values: list[Any] = [named.pop("default", default)] * len(stations.member)
    for members, value in named.items():
        with located(name):
            values = [value if own else old for own, old in zip(stations.of(members), values, strict=True)]
    if bare := [member for member, value in zip(stations.member, values, strict=True) if value is None]:
        raise InputError(f'member {bare[0]!r} has no {name}; name it, or give one as "default"')
    return values


@merging_warnings()
def section_fatigue(
    loads: Loads,
    curve: SnCurve | Mapping[str, SnCurve],
    *,
    scf: Value | Mapping[str, Value] = 1.0,
    slope: float = 4.0,
) -> SectionFatigue:
    """The life and the DEL at every section of `seaframe.fem.turbine_spectra` or `turbine_histories`.

    Spectra are counted by Dirlik's formula, and histories by rainflow, with the residue as half cycles. Stress is the
    nominal one at the outer wall, from the axial force and the bending moments.

    Args:
        curve: An S-N curve, or one for each of some members and groups, and a "default" for the rest.
        scf: The factor on stress, given in the same way.
        slope: That of the DELs.
    """
    if not hasattr(loads, "stations"):
        raise InputError(f"give the result of turbine_spectra or turbine_histories, not {loads!r:.60}")
    stations = loads.stations
    curves = _by_station("S-N curve", curve, stations, None)
    factors = [number("scf", factor, above=0) for factor in _by_station("scf", scf, stations, 1.0)]
    if np.ndim(slope) or not all(isinstance(item, SnCurve) for item in curves):
        raise InputError("curve must be an SnCurve or a mapping to them, and slope must be one number")
    slope = number("slope", slope, at_least=1, at_most=25)
    samples = sample_count(curves, factors, np.zeros(loads.samples) if loads.samples else None)
    count = _counted if hasattr(loads, "records") else _spectral
    found = in_parallel(lambda sample: count(loads, sample), range(loads.samples or 1))
    blank = [np.nan * part for part in next((item for item in found if item), None) or _no_answer(stations)]
    angle, cycles, scale, shape = (np.array(parts) for parts in zip(*(item or blank for item in found), strict=True))

    damage = np.empty((samples or 1, *angle.shape[1:]))
    for station, point in np.ndindex(angle.shape[1:]):
        here = (slice(None) if loads.samples else 0, station, point)
        ranges = StressRanges(cycles[here], scale[here], shape[here], factors[station])
        walls = stations.thickness[:, station]
        damage[:, station, point] = curves[station].damage(ranges, thickness=walls if loads.samples else walls[0])
    if count is _spectral:
        _warn_if_deep(damage.max(axis=2), stations.deep, samples is not None)
    worst = np.nan_to_num(damage).argmax(axis=2)[..., None]
    bending = StressRanges(*(array[:, :, len(_SLOPES) :] for array in (cycles, scale, shape)))
    moment = stations.modulus[..., None] * (bending.moment(slope) / YEAR) ** (1 / slope)

    def public(values: Array) -> Array:
        values = np.take_along_axis(np.broadcast_to(values, damage.shape), worst, axis=2)[..., 0]
        return values if samples else values[0]

    with np.errstate(divide="ignore"):
        columns = (stations.distance[..., None], stations.coordinates[..., 2:], np.degrees(angle) % 360, 1 / damage)
    distance, z, degrees, life = map(public, columns)
    return SectionFatigue(stations.member, distance, z, degrees, life, public(moment), slope)


def _warn_if_deep(damage: Array, deep: Array, sampled: bool) -> None:
    if count := np.count_nonzero((damage * deep).max(axis=1) > _DOUBTFUL * damage.max(axis=1)):
        warn(
            "A section over a diameter down in the soil may govern. There the moment grows faster than the load, so "
            "its life by the frequency domain can be too long. Check it in time.",
            int(count * sampled),
        )


def _no_answer(stations: Stations) -> list[Array]:
    size = len(stations.member)
    return [np.ones((size, len(_SLOPES))), *np.ones((3, size, 2 * len(_SLOPES), 1))]
