"""The structural factor cs·cd: gusts do not strike all of a structure at once, but they make it resonate."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import one_of
from ...common.samples import Value, assign, number

ANNEX_B, PRESTANDARD = "en1991_annex_b", "env1991"
UNCHECKED = (
    "The dynamic factor follows ENV 1991-2-4, from which RNV 99 derives. Its formulas are from memory and unchecked; "
    "compare it with the code's chart."
)
_AVERAGING_TIME = 600.0
_LEAST_CROSSING_RATE = 0.08
"""Hz."""


@dataclass(frozen=True, eq=False)
class GustResponse:
    """The steps to a structural factor, under the symbols of EN 1991-1-4.

    Attributes:
        mean_speed: vm at 0.6 of the height, m/s.
        intensity: Iv there.
        length_scale: L there, m.
        background: B².
        resonance: R².
        crossing_rate: ν, Hz.
        peak_factor: kp.
    """

    procedure: str
    mean_speed: Value
    intensity: Value
    length_scale: Value
    background: Value
    resonance: Value
    crossing_rate: Value
    peak_factor: Value

    @property
    def factor(self) -> Value:
        """cs·cd, or RNV 99's Cd."""
        gusts = 2 * self.peak_factor * self.intensity * np.sqrt(self.background + self.resonance)
        return (1 + gusts) / (1 + 7 * self.intensity)


@dataclass(frozen=True, eq=False, kw_only=True)
class StructuralFactor:
    """A code wind's `dynamic_factor`, computed for an upright structure that sways in its first mode.

    Attributes:
        height: m.
        width: Across the wind, m.
        frequency: Of the first mode along the wind, Hz.
        damping: Its share of critical damping, with any from the air: the logarithmic decrement over 2π.
        procedure: "en1991_annex_b", or the unchecked "env1991" from which RNV 99 derives. By default, the wind's own.
    """

    height: Value
    width: Value
    frequency: Value
    damping: Value
    procedure: str | None = None

    def __post_init__(self) -> None:
        for name in ("height", "width", "frequency"):
            assign(self, **{name: number(f"the structure's {name}", getattr(self, name), above=0)})
        assign(self, damping=number("the damping ratio", self.damping, above=0, below=1))
        if self.procedure is not None:
            one_of("procedure", self.procedure, (ANNEX_B, PRESTANDARD))


def gust_response(
    structure: StructuralFactor, procedure: str, *, mean_speed: Value, intensity: Value, length_scale: Value
) -> GustResponse:
    """Annex B of EN 1991-1-4:2005, or its forerunner, in the wind at the reference height."""
    height, width, frequency = structure.height, structure.width, structure.frequency
    speed = np.maximum(mean_speed, 1e-6)  # In still air nothing resonates, and the factor multiplies no pressure.
    reduced = frequency * length_scale / speed
    spectrum = 6.8 * reduced / (1 + 10.2 * reduced) ** (5 / 3)
    background = 1 / (1 + 0.9 * ((width + height) / length_scale) ** 0.63)
    admittance = _admittance(4.6 * height * frequency / speed) * _admittance(4.6 * width * frequency / speed)
    resonance = np.pi / (4 * structure.damping) * spectrum * admittance
    rate = frequency * np.sqrt(resonance / (background + resonance))
    if procedure == ANNEX_B:
        rate = np.maximum(rate, _LEAST_CROSSING_RATE)
    else:
        size = (0.46 * (width + height) + 10.58 * np.sqrt(width * height)) / length_scale
        gust_rate = speed / (1.11 * length_scale * size**0.615)
        rate = np.hypot(rate, gust_rate * np.sqrt(background / (background + resonance)))
    root = np.sqrt(2 * np.log(np.maximum(_AVERAGING_TIME * rate, np.e)))
    peak = np.maximum(root + 0.6 / root, 3.0 if procedure == ANNEX_B else 0.0)
    return GustResponse(procedure, mean_speed, intensity, length_scale, background, resonance, rate, peak)


def _admittance(size: Any) -> Any:
    size = np.maximum(size, 1e-6)  # It tends to 1, but its two terms cancel.
    return 1 / size + np.expm1(-2 * size) / (2 * size * size)
