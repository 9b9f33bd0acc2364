"""The wind's pressure around a circular cylinder, after EN 1991-1-4:2005, 7.9.1. RNV 99 has the same product."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array, Value, number, sample_count
from .cylinder_drag import AIR_VISCOSITY, CylinderDrag
from .profiles import Wind
from .standards import CodeWind

_REYNOLDS = np.array([5e5, 2e6, 1e7])
_SHAPE = np.array([[85, 80, 75], [-2.2, -1.9, -1.5], [135, 120, 105], [-0.4, -0.7, -0.8]])
"""At each of those: the angle of the greatest suction and its cp0, then the angle of separation and the cp0 behind."""


@dataclass(frozen=True, eq=False)
class CylinderPressures:
    """The pressures at one height. Arrays start with the sample axis, if there is one, and end with the angles.

    Attributes:
        angle: From the windward point, degrees.
        coefficient: cpe, which is negative for suction.
        pressure: cpe times `velocity_pressure`, Pa.
        velocity_pressure: The wind's pressure at that height, without its dynamic factor, Pa.
        reynolds: From the speed that gives that pressure.
    """

    angle: Array
    coefficient: Array
    pressure: Array
    velocity_pressure: Value
    reynolds: Value

    def __repr__(self) -> str:
        return f"<CylinderPressures of shape {np.shape(self.pressure)}: angle, coefficient, pressure>"


def cylinder_pressures(
    wind: Wind, *, height: Value, diameter: Value, slenderness: Value | None = None, angles: Any = None
) -> CylinderPressures:
    """The outside pressures on an upright cylinder, for the design of its shell. Its force comes from `CylinderDrag`.

    The code's table gives the greatest suction and the rear pressure. The cos² arcs that join them are seaframe's own.

    Args:
        height: Above the ground or still water, m.
        diameter: m.
        slenderness: The effective length over the diameter; endless by default.
        angles: From the windward point, degrees; every 5° round the cylinder by default.
    """
    height, diameter = number("height", height, above=0), number("diameter", diameter, above=0)
    angle = np.arange(0.0, 361, 5) if angles is None else np.atleast_1d(np.asarray(angles, dtype=float))
    if angle.ndim != 1 or not np.isfinite(angle).all():
        raise InputError(f"angles must be a list of degrees, not {angles!r:.80}")
    samples = sample_count(wind, height, diameter, slenderness)
    pressure = wind.pressure(height) / (wind.structural_factor if isinstance(wind, CodeWind) else 1.0)
    reynolds = diameter * np.sqrt(2 * pressure / wind.density) / AIR_VISCOSITY
    if np.any(low := reynolds < _REYNOLDS[0]):
        message = "The Reynolds number is below 5e5, where the code's table of pressures ends. Its first row is used."
        warn(message, int(np.count_nonzero(low)) if np.ndim(low) else 0)
    logarithm = np.log(np.maximum(reynolds, _REYNOLDS[0]))[..., None]
    peak, suction, separation, rear = (np.interp(logarithm, np.log(_REYNOLDS), row) for row in _SHAPE)
    end = np.asarray(CylinderDrag(roughness=0.0, slenderness=slenderness).end_effect)[..., None]
    turned = np.abs((angle + 180) % 360 - 180)
    front = np.cos(np.pi / 2 * np.minimum(turned / peak, 1))
    behind = np.cos(np.pi / 2 * np.clip((turned - peak) / (separation - peak), 0, 1))
    endless = rear + (suction - rear) * behind**2 + (1 - suction) * front**2
    shape = (len(angle),) if samples is None else (samples, len(angle))
    coefficient = np.broadcast_to(endless * (end + (1 - end) * behind), shape)
    return CylinderPressures(angle, coefficient, coefficient * np.asarray(pressure)[..., None], pressure, reynolds)
