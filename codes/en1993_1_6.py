"""Buckling of an unstiffened can with clamped ends after EN 1993-1-6:2007, 8.5 and annex D.

The imperfection factors for hoop and shear in classes A and C are from memory.
"""

from typing import Any

import numpy as np

from ..elements import Tube
from .dnv_rp_c202 import membrane_terms
from .tubes import Exposure, Rules, yield_strength

RESISTANCE_FACTOR = 1.1
QUALITIES = {"A": (40.0, 0.75), "B": (25.0, 0.65), "C": (16.0, 0.50)}
"""For each class of fabrication, Q and the imperfection factor in hoop and shear."""


def _reduction(strength: Any, critical: Any, imperfection: Any, squash: float) -> Any:
    """χ."""
    slenderness, plastic = np.sqrt(strength / critical), np.sqrt(imperfection / 0.4)
    between = np.minimum(1 - 0.6 * (slenderness - squash) / (plastic - squash), 1.0)
    return np.where(slenderness < plastic, between, imperfection / slenderness**2)


def _terms(tube: Tube, exposure: Exposure) -> list[Any]:
    fy, young, (quality, imperfection) = yield_strength(tube), tube.material.young, QUALITIES[exposure.quality]
    thinness = (tube.diameter - tube.thickness) / (2 * tube.thickness)
    omega, unit = exposure.ring_spacing / (tube.thickness * np.sqrt(thinness)), young / thinness
    long = np.clip(1 + 0.2 / 6 * (1 - 2 * omega / thinness), 0.6, 1.0)
    along = 0.605 * unit * np.where(omega <= 1.7, 1.36 - 1.83 / omega + 2.07 / omega**2, long)
    some = np.maximum(omega, 1.0)  # The fit for short cans turns over below this.
    ring = np.where(omega <= 2.445 * thinness, 1.38 / omega, (0.275 + 2.03 * (1.5 * thinness / omega) ** 4) / thinness)
    around = unit * np.where(omega < 30, 0.92 * (1.5 + 10 / some**2 - 5 / some**3) / omega, ring)
    twisted = np.where(omega < 10, np.sqrt(1 + 42 / omega**3), np.sqrt(omega / thinness) / 3)
    shear = 0.75 * unit / np.sqrt(omega) * np.where((omega >= 10) & (omega <= 8.7 * thinness), 1.0, twisted)
    x = _reduction(fy, along, 0.62 / (1 + 1.91 * (np.sqrt(thinness) / quality) ** 1.44), 0.2)
    theta, tau = _reduction(fy, around, imperfection, 0.4), _reduction(fy / 3**0.5, shear, imperfection, 0.4)
    return [0.0, *membrane_terms(tube, exposure), RESISTANCE_FACTOR / fy, x, theta, tau]


def interaction(axial: Any, bending: Any, amplified: Any, shear: Any, torsion: Any, terms: Any) -> tuple[Any, ...]:
    _, to_middle, capped, hoop, per_yield, x, theta, tau, _, _, _, _ = terms
    along = np.maximum(capped - axial + bending * to_middle, 0.0) * per_yield / x
    around, sheared = hoop * per_yield / theta, (shear + torsion * to_middle) * per_yield * 3**0.5 / tau
    total = np.exp((1.25 + 0.75 * x) * np.log(along + 1e-30)) - x * x * theta * theta * along * around
    total = total + np.exp((1.25 + 0.75 * theta) * np.log(around + 1e-30))
    total = total + np.exp((1.75 + 0.25 * tau) * np.log(sheared + 1e-30))
    none = 0.0 * hoop
    return along, around, sheared, total, none, none, none, none


def _outside(tube: Tube) -> dict[str, Any]:
    thinness = (tube.diameter - tube.thickness) / (2 * tube.thickness)
    return {"r/t is outside 20 to 5000": (thinness < 20) | (thinness > 5000)}


EN = Rules(
    "EN 1993-1-6:2007",
    ("meridional buckling", "hoop buckling", "shear buckling", "buckling interaction"),
    _terms,
    interaction,
    _outside,
)
