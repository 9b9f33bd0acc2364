"""Buckling of an unstiffened can after DNV-RP-C202, section 3. Buckling as a column is a separate check."""

from typing import Any

import numpy as np

from ..elements import Tube
from .tubes import Exposure, Rules, elastic_modulus, yield_strength


def membrane_terms(tube: Tube, exposure: Exposure) -> list[Any]:
    """The mid-wall bending stress over M/W, and the stresses of the pressure: along the can, and around it."""
    radius = (tube.diameter - tube.thickness) / 2
    hoop = exposure.pressure * radius / tube.thickness
    return [elastic_modulus(tube) / (np.pi * radius**2 * tube.thickness), hoop / 2, hoop]


def _terms(tube: Tube, exposure: Exposure) -> list[Any]:
    wall, length, young, poisson = tube.thickness, exposure.ring_spacing, tube.material.young, tube.material.poisson
    thinness = (tube.diameter - wall) / (2 * wall)
    curvature = length**2 * np.sqrt(1 - poisson**2) / (thinness * wall**2)
    plate = np.pi**2 * young * (wall / length) ** 2 / (12 * (1 - poisson**2))
    axial, bending = (np.hypot(1, 0.351 * curvature / np.sqrt(1 + thinness / n)) * plate for n in (150, 300))
    reach = length / (wall * thinness**1.5)
    shear = np.where(reach > 3.85, 0.25 * young / thinness**1.5, np.hypot(5.34, 0.6 * 0.856 * curvature**0.75) * plate)
    hoop = np.where(reach > 2.25, 0.25 * young / thinness**2, np.hypot(4, 0.6 * 1.04 * np.sqrt(curvature)) * plate)
    return [0.0, *membrane_terms(tube, exposure), yield_strength(tube), 1 / axial, 1 / bending, 1 / shear, 1 / hoop]


def interaction(axial: Any, bending: Any, amplified: Any, shear: Any, torsion: Any, terms: Any) -> tuple[Any, ...]:
    """At the most compressed fibre, with the largest shear stress of the section."""
    _, to_middle, capped, hoop, strength, per_axial, per_bending, per_shear, per_hoop, _, _, _ = terms
    pushed, bent, sheared = capped - axial, bending * to_middle, shear + torsion * to_middle
    along = pushed + bent
    equivalent = np.sqrt(along * along - along * hoop + hoop * hoop + 3.0 * sheared * sheared)
    elastic = np.maximum(pushed, 0.0) * per_axial + bent * per_bending + sheared * per_shear + hoop * per_hoop
    squared = strength * elastic / (equivalent + 1e-30)
    factor = np.minimum(np.maximum(0.85 + 0.6 * np.sqrt(squared), 1.15), 1.45)
    none = 0.0 * hoop
    return factor * equivalent * np.sqrt(1.0 + squared * squared) / strength, none, none, none, none, none, none, none


DNV = Rules("DNV-RP-C202", ("shell buckling",), _terms, interaction, lambda tube: {})
