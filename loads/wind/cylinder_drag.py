"""The wind's force coefficient on a circular cylinder, as RNV 99 and EN 1991-1-4 give it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import one_of
from ...common.samples import Value, assign, number
from .tables import SURFACES

AIR_VISCOSITY = 15e-6
"""m²/s."""


@dataclass(frozen=True, eq=False, kw_only=True)
class CylinderDrag:
    """Cf = Cf0·ψ, from the Reynolds number, the roughness and the slenderness. It serves as a wind's `drag`.

    RNV 99 gives both factors as figures. Cf0 is the formula of EN 1991-1-4 for the same figure, and ψ is a broken line
    through its curve for solid bodies. Together they meet two worked examples of that code (eurocodeapplied.com) to
    0.2 %. The Reynolds number takes the peak speed in a Eurocode wind, and the mean speed in any other.

    Attributes:
        roughness: The equivalent roughness in m, or the name of a surface.
        slenderness: The effective length over the diameter; endless by default.
    """

    roughness: Value | str
    slenderness: Value | None = None

    def __post_init__(self) -> None:
        if isinstance(self.roughness, str):
            assign(self, roughness=SURFACES[one_of("surface", self.roughness, SURFACES)])
        assign(self, roughness=number("the cylinder's roughness", self.roughness, at_least=0))
        if self.slenderness is not None:
            assign(self, slenderness=number("the cylinder's slenderness", self.slenderness, above=0))

    @property
    def end_effect(self) -> Any:
        """ψ."""
        if self.slenderness is None:
            return 1.0
        return np.interp(np.log(self.slenderness), np.log([1, 10, 100, 200]), [0.6, 0.7, 0.95, 1.0])

    def coefficient(self, *, speed: Any, diameter: Any) -> Any:
        """Cf at a speed in m/s and a diameter in m."""
        millions = np.maximum(speed * diameter / AIR_VISCOSITY / 1e6, 0.1)
        relative = np.maximum(self.roughness / np.maximum(diameter, 1e-9), 1e-6)
        beyond_crisis = 1.2 + 0.18 * np.log10(10 * relative) / (1 + 0.4 * np.log10(millions))
        return np.clip(np.maximum(0.11 / millions**1.4, beyond_crisis), 0.4, 1.2) * self.end_effect
