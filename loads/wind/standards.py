"""The peak wind pressure of RNV 99 and of EN 1991-1-4, and their check of vortex shedding.

RNV 99's tables and formulas are those of chapter 2 of Sellam and Haddad (2017).
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...common.errors import InputError, one_of, warn
from ...common.samples import Value, assign, number
from .profiles import Wind
from .structural_factor import ANNEX_B, PRESTANDARD, UNCHECKED, GustResponse, StructuralFactor, gust_response
from .tables import SITES, ZONES

_LENGTH_EXPONENTS = {"I": 0.11, "II": 0.26, "III": 0.37, "IV": 0.46}
"""RNV 99's, for the length scale of turbulence."""


@dataclass(frozen=True, eq=False)
class VortexShedding:
    """The check of cross-wind resonance in the first mode. Speeds are in m/s.

    Attributes:
        critical_speed: At which vortices are shed at the structure's frequency.
        mean_speed: At five sixths of its height.
    """

    critical_speed: Value
    mean_speed: Value

    @property
    def margin(self) -> Value:
        """Resonance may be ignored where this is above 0."""
        return self.critical_speed - 1.25 * self.mean_speed


@dataclass(frozen=True, eq=False, kw_only=True)
class CodeWind(Wind):
    """A code's logarithmic wind. Its pressure is the peak one, (1 + 7·I)·½ρV², with I the turbulence intensity.

    Attributes:
        terrain: The code's category.
        topography: The factor on the mean speed.
        dynamic_factor: The structure's own factor on every pressure (RNV's Cd; the Eurocode's cs·cd), or a
            `StructuralFactor` that computes it.
        peak: False gives the mean pressure, ½ρV², to which `turbulence` can be added.
    """

    terrain: str
    topography: Any = 1.0
    dynamic_factor: Value | StructuralFactor = 1.0
    peak: bool = True
    terrains: ClassVar[dict[str, tuple[float, float, float]]]
    """The terrain factor, the roughness length and the least height."""
    _procedure: ClassVar[str]

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("terrain", self.terrain, self.terrains)
        assign(self, topography=number("the topography coefficient", self.topography, above=0))
        if not isinstance(self.dynamic_factor, StructuralFactor):
            assign(self, dynamic_factor=number("the dynamic factor", self.dynamic_factor, above=0))
        elif not self.peak:
            raise InputError("a computed dynamic factor goes with the peak pressure; turn `peak` on, or give a number")
        elif (self.dynamic_factor.procedure or self._procedure) == PRESTANDARD:
            one_of(f"terrain of {PRESTANDARD}", self.terrain, _LENGTH_EXPONENTS)
            warn(UNCHECKED)
        if self.turbulence and self.peak:
            raise InputError("a code's peak pressure already holds the gusts; turn `peak` off to add turbulence")

    @property
    def floor(self) -> Value:
        return self.terrains[self.terrain][2]

    @property
    def reference_pressure(self) -> Value:
        """½ρV² at the reference speed, times the dynamic factor, Pa."""
        return self.structural_factor * super().reference_pressure

    @property
    def structural_factor(self) -> Value:
        """The dynamic factor as a number, whether it is given or computed."""
        given = self.dynamic_factor
        return self.gust_response(given).factor if isinstance(given, StructuralFactor) else given

    def gust_response(self, structure: StructuralFactor) -> GustResponse:
        """The steps to the structural factor of a structure in this wind."""
        factor, roughness, least = self.terrains[self.terrain]
        z, procedure = np.maximum(0.6 * structure.height, least), structure.procedure or self._procedure
        if procedure == ANNEX_B:
            length = 300 * (z / 200) ** (0.67 + 0.05 * np.log(roughness))
        else:
            length = 300 * (z / 300) ** _LENGTH_EXPONENTS[one_of("terrain", self.terrain, _LENGTH_EXPONENTS)]
        wind = {"mean_speed": self.mean_speed(z), "intensity": factor / self.profile(z), "length_scale": length}
        return gust_response(structure, procedure, **wind)

    def roughness_coefficient(self, z: Any) -> Any:
        """Cr."""
        factor, length, least = self.terrains[self.terrain]
        return factor * np.log(np.maximum(z, least) / length)

    def profile(self, z: Any) -> Any:
        return self.topography * self.roughness_coefficient(z)

    def exposure(self, z: Any) -> Any:
        """Ce."""
        mean = self.profile(z)
        return mean * (mean + 7 * self.terrains[self.terrain][0] * self.peak)

    def vortex_shedding(
        self, *, height: Value, diameter: Value, frequency: Value, strouhal: Value = 0.2
    ) -> VortexShedding:
        """Check a structure of this `height` (m), cross-wind `frequency` (Hz) and width at 5/6 of the height (m).

        The default Strouhal number is RNV 99's for a circular section.
        """
        given = {"height": height, "diameter": diameter, "frequency": frequency, "strouhal": strouhal}
        height, diameter, frequency, strouhal = (number(name, value, above=0) for name, value in given.items())
        return VortexShedding(diameter * frequency / strouhal, self.mean_speed(5 * height / 6))


@dataclass(frozen=True, eq=False, kw_only=True)
class Rnv99Wind(CodeWind):
    """The Algerian code RNV 99, with terrains "I" to "IV". `topography` may be the name of a site.

    Attributes:
        zone: "I", "II" or "III", in the place of `speed`.
    """

    speed: Any = None
    zone: str | None = None
    density: Value = 1.2
    _procedure: ClassVar = PRESTANDARD
    terrains: ClassVar = {
        "I": (0.17, 0.01, 2.0),
        "II": (0.19, 0.05, 4.0),
        "III": (0.22, 0.3, 8.0),
        "IV": (0.24, 1.0, 16.0),
    }

    def __post_init__(self) -> None:
        if (self.speed is None) == (self.zone is None):
            raise InputError("an RNV 99 wind takes a speed or a zone: give one of them")
        if self.zone is not None:
            assign(self, speed=ZONES[one_of("wind zone", self.zone, ZONES)], zone=None)
        if isinstance(self.topography, str):
            assign(self, topography=SITES[one_of("site", self.topography, SITES)])
        super().__post_init__()

    @staticmethod
    def chimney_frequency(*, height: Value, diameter: Value, material: str, mass_ratio: Value = 1.0) -> Value:
        """The code's estimate of a first frequency, Hz.

        Args:
            height: The effective height, m.
            diameter: At the top, m.
            material: "steel", "concrete" or "masonry".
            mass_ratio: The mass that gives stiffness, over the whole mass.
        """
        factors = {"steel": 1000, "concrete": 700, "masonry": 700}
        slenderness = number("diameter", diameter, above=0) / number("height", height, above=0) ** 2
        ratio = number("mass_ratio", mass_ratio, above=0, at_most=1)
        return factors[one_of("material", material, factors)] * slenderness * ratio**0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class EurocodeWind(CodeWind):
    """EN 1991-1-4 with its recommended values, and terrains "0" to "IV". `speed` is the basic wind velocity."""

    density: Value = 1.25
    _procedure: ClassVar = ANNEX_B
    terrains: ClassVar = {
        name: (0.19 * (length / 0.05) ** 0.07, length, least)
        for name, length, least in [("0", 0.003, 1), ("I", 0.01, 1), ("II", 0.05, 2), ("III", 0.3, 5), ("IV", 1, 10)]
    }

    def vortex_shedding(
        self, *, height: Value, diameter: Value, frequency: Value, strouhal: Value = 0.18
    ) -> VortexShedding:
        """Check a structure of this `height` (m), cross-wind `frequency` (Hz) and width at 5/6 of the height (m).

        The default Strouhal number is that of Table E.1 for a circular section.
        """
        return super().vortex_shedding(height=height, diameter=diameter, frequency=frequency, strouhal=strouhal)
