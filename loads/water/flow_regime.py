"""Fields of the Reynolds and Keulegan-Carpenter numbers around a fouled member (Schoefs and Boukinda)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array, Value, number, sample_count
from ..waves.theory import RegularWave
from .sea import Sea

_PHASES = np.arange(0.0, 360, 10)


@dataclass(frozen=True)
class Spread:
    """The mean, standard deviation and skewness of some values."""

    mean: float
    std: float
    skewness: float


@dataclass(frozen=True)
class DepthSlice:
    """Both numbers over all samples and all wet points between z = `top` and z = `bottom`."""

    top: float
    bottom: float
    reynolds: Spread
    kc: Spread


@dataclass(frozen=True, eq=False)
class FlowNumbers:
    """U·D/ν and U·T/D at points of height `z`, after the sample axis if there is one; NaN out of the water."""

    z: Array
    reynolds: Array
    kc: Array

    def __repr__(self) -> str:
        return f"<FlowNumbers of shape {np.shape(self.kc)}: z, reynolds, kc>"

    def by_slice(self, thickness: float = 10.0) -> tuple[DepthSlice, ...]:
        """Statistics for each slice of water that has points, from the top. A point on an edge goes with the lower."""
        thickness = number("a slice's thickness", thickness, above=0)
        index = np.floor(-self.z / thickness)
        slices = []
        for n in np.unique(index).tolist():
            chosen = (index == n) & ~np.isnan(self.kc)
            if chosen.any():
                spreads = _spread(self.reynolds[chosen]), _spread(self.kc[chosen])
                slices.append(DepthSlice(0.0 - n * thickness, -(n + 1) * thickness, *spreads))
        return tuple(slices)


def _spread(values: Array) -> Spread:
    mean, std = float(values.mean()), float(values.std())
    return Spread(mean, std, float(np.mean(((values - mean) / std) ** 3)) if std > 1e-12 * mean else 0.0)


def flow_numbers(
    sea: Sea,
    points: Any,
    *,
    diameter: Value,
    axis: Any = (0, 0, 1),
    phase: Value | None = None,
    viscosity: Value = 1.19e-6,
) -> FlowNumbers:
    """The two numbers for a cylinder along `axis` at `points` (..., 3), in a regular wave with its current.

    Args:
        diameter: Of the clean member, m. The sea's marine growth is added to it.
        phase: The instant at which to take the speed U normal to the axis, degrees. By default U is the largest
            over a period, sought at every 10°.
        viscosity: m²/s. The default is that of sea water at 15 °C.
    """
    if not isinstance(sea.wave, RegularWave):
        raise InputError("the Keulegan-Carpenter number needs a sea with a regular wave")
    axis = np.asarray(axis, float)
    if axis.shape != (3,) or not np.linalg.norm(axis) > 0:
        raise InputError(f"axis must be a vector of three numbers, not all zero, but it is {axis.tolist()}")
    diameter, viscosity = number("diameter", diameter, above=0), number("viscosity", viscosity, above=0)
    points, speed = np.asarray(points, float), np.array(np.nan)
    for angle in _PHASES if phase is None else [phase]:
        motion = sea.kinematics(points, phase=angle)
        wet = motion.velocity.any(axis=-1) | motion.acceleration.any(axis=-1)
        normal = np.linalg.norm(np.cross(motion.velocity, axis / np.linalg.norm(axis)), axis=-1)
        speed = np.fmax(speed, np.where(wet, normal, np.nan))
    z = points[..., 2]

    def column(value: Value) -> Any:
        return np.reshape(value, (-1,) + (1,) * z.ndim) if np.ndim(value) else value

    sample_count(sea, diameter, viscosity, phase)
    fouled = column(diameter)
    for band in sea.marine_growth:
        fouled = fouled + 2 * column(band.thickness) * ((column(band.bottom) < z) & (z <= column(band.top)))
    reynolds, kc = np.broadcast_arrays(speed * fouled / column(viscosity), speed * column(sea.wave.period) / fouled)
    return FlowNumbers(z, reynolds, kc)
