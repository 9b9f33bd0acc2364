"""What every standard asks of a tube."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.errors import InputError
from ..common.samples import Value
from ..elements import Tube

TERMS, EQUATIONS = 12, 8
"""The most terms that a standard's interaction reads, and the most utilisations that it gives."""
USUAL_MOMENT_FACTOR = 0.85
ROUNDING = 1e-6
"""A limit of validity counts as met within this share."""
THINNEST_WALL = 0.006


def yield_strength(tube: Tube) -> Any:
    """In Pa."""
    if tube.material.yield_strength is None:
        raise InputError("its material has no yield_strength; add one, in Pa")
    return tube.material.yield_strength


def elastic_modulus(tube: Tube) -> Any:
    """W, in m³."""
    return 2 * tube.inertia_y / tube.diameter


def plastic_modulus(tube: Tube) -> Any:
    """Z, in m³."""
    return (tube.diameter**3 - (tube.diameter - 2 * tube.thickness) ** 3) / 6


@dataclass(frozen=True, eq=False)
class Exposure:
    """What a tube's strength depends on beside its section.

    Attributes:
        softness: 1 / its Euler stress, 1/Pa; 0 where it cannot buckle as a column.
        pressure: The factored outside pressure, Pa.
        ring_spacing: Between rings, flanges or ends, m.
        storm: Whether API's allowable stresses rise by a third.
        quality: The fabrication class of EN 1993-1-6.
    """

    softness: Value
    pressure: Value
    ring_spacing: Value
    storm: bool = False
    quality: str = "B"


@dataclass(frozen=True, eq=False)
class Rules:
    """One standard's checks of a tube, in two steps: `terms` that no force changes, then their `interaction`.

    The first term is the softness with which the standard amplifies moments. The interaction takes the axial stress
    (tension is positive), the bending stress, that stress as amplified, the shear stresses 2V/A and T/2W, and the
    terms. It gives `EQUATIONS` utilisations, of which `equations` names those in use. It serves arrays and, compiled,
    the kernels' lanes, so it calls no function of ours. `outside` gives the limits of validity that a tube is beyond.
    """

    title: str
    equations: tuple[str, ...]
    terms: Callable[[Tube, Exposure], list[Any]]
    interaction: Callable[..., tuple[Any, ...]]
    outside: Callable[[Tube], Mapping[str, Any]]


def amplified_bending(axial: Any, bending: Any, moment_factor: Any, bow: Any, softness: Any) -> Any:
    """The bending stress of a column, which is infinite from its Euler stress on. `bow` is the bow times A/W.

    This serves arrays and lanes.
    """
    pushed = np.maximum(-axial, 0.0)
    left = 1.0 - pushed * softness
    return np.where(left > 0.0, (moment_factor * bending + bow * pushed) / left, np.inf)


def hoop_stress(tube: Tube, exposure: Exposure) -> Any:
    """From the outside pressure, in Pa; compression is positive."""
    return exposure.pressure * tube.diameter / (2 * tube.thickness)


def ring_parameter(tube: Tube, exposure: Exposure) -> Any:
    """μ, or API's M."""
    return exposure.ring_spacing / tube.diameter * np.sqrt(2 * tube.diameter / tube.thickness)


def long_tube_hoop_coefficient(slenderness: Any, mu: Any) -> Any:
    """Ch for μ ≥ 0.825 D/t, where the slenderness is D/t."""
    return 0.44 / slenderness + np.where(mu < 1.6 * slenderness, 0.21 * slenderness**3 / mu**4, 0.0)


def too_thin(tube: Tube, most: Value, limit: str) -> dict[str, Any]:
    """The two limits on the wall that all member checks have."""
    return {
        f"the wall is below {1e3 * THINNEST_WALL:g} mm": tube.thickness < THINNEST_WALL * (1 - ROUNDING),
        f"D/t is above {limit}": tube.diameter / tube.thickness > most * (1 + ROUNDING),
    }
