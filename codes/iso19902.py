"""Tubular members after ISO 19902, clause 13, in its editions of 2007 and 2020. NORSOK shares the strengths."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..elements import Tube
from .tubes import (
    Exposure,
    Rules,
    elastic_modulus,
    hoop_stress,
    long_tube_hoop_coefficient,
    plastic_modulus,
    ring_parameter,
    too_thin,
    yield_strength,
)

TENSION, BENDING, SHEAR, HOOP = 1.05, 1.05, 1.05, 1.25
COMPRESSION = {2007: 1.18, 2020: 1.10}
"""Resistance factors."""
LEAST_LEFT = 0.01
"""The share of a strength that is taken to be left once its formula gives none. Such a member has failed anyway."""
EQUATION_NAMES = (
    "tension and bending",
    "compression and bending",
    "column buckling",
    "hoop buckling",
    "axial and hoop buckling",
    "shear",
    "torsion",
)


@dataclass(frozen=True, eq=False)
class Strengths:
    """Representative strengths in Pa: fy, fxe, fyc, fc (with the pressure, fch), fb, fhe and fh."""

    tension: Any
    elastic_local: Any
    local: Any
    column: Any
    bending: Any
    elastic_hoop: Any
    hoop: Any


def local_shares(x: Any) -> tuple[Any, Any]:
    """What local buckling leaves of the squash load and of the plastic moment, for x = fy D / (E t)."""
    ratio = x / 0.6
    compression = np.where(ratio <= 0.170, 1.0, np.where(ratio > 1.911, 1 / ratio, 1.047 - 0.274 * ratio))
    thin = np.where(x <= 0.1034, 1.13 - 2.58 * x, np.maximum(0.94 - 0.76 * x, LEAST_LEFT))
    return compression, np.where(x <= 0.0517, 1.0, thin)


def strengths(tube: Tube, exposure: Exposure, column_curve: float = 0.278) -> Strengths:
    """Those of a tube. Beyond the range of ISO, local buckling is elastic, as NORSOK has it."""
    fy, young, slenderness = yield_strength(tube), tube.material.young, tube.diameter / tube.thickness
    fxe = 0.6 * young / slenderness
    in_compression, shape = local_shares(fy * slenderness / young)
    fyc = in_compression * fy
    squared, capped = fyc * exposure.softness, hoop_stress(tube, exposure) / (2 * fyc)
    xi = 1 - column_curve * squared
    stocky = (xi - 2 * capped + np.sqrt(xi * xi + 1.12 * squared * capped)) / 2
    column = np.where(squared * (1 - 2 * capped) <= 1.34**2, stocky, 0.9 / np.maximum(squared, 1.0))
    mu = ring_parameter(tube, exposure)
    short = np.where(mu >= 1.5, 0.737 / (np.maximum(mu, 1.5) - 0.579), 0.80)
    fhe = 2 * np.where(mu >= 0.825 * slenderness, long_tube_hoop_coefficient(slenderness, mu), short)
    fhe = fhe * young / slenderness
    fh = np.where(fhe <= 0.55 * fy, fhe, np.where(fhe > 2.44 * fy, fy, np.minimum(0.7 * (fhe / fy) ** 0.4, 1) * fy))
    fb = plastic_modulus(tube) / elastic_modulus(tube) * fy * shape
    return Strengths(fy, fxe, fyc, fyc * np.maximum(column, LEAST_LEFT**2), fb, fhe, fh)


def _terms(edition: int, tube: Tube, exposure: Exposure) -> list[Any]:
    f, hoop, on_compression = strengths(tube, exposure), hoop_stress(tube, exposure), COMPRESSION[edition]
    used = np.minimum(HOOP * hoop / f.hoop, 1.0)
    left = np.sqrt(1 + 0.09 * used**2 - used ** (10 - 8 * f.hoop / f.tension)) - 0.3 * used
    left, threshold = np.maximum(left, LEAST_LEFT), 0.5 * f.elastic_hoop / HOOP
    room = f.elastic_local / on_compression - threshold
    return [
        exposure.softness,
        TENSION / (left * f.tension),
        BENDING / (left * f.bending),
        on_compression / f.local,
        on_compression / f.column,
        hoop / 2,
        HOOP * hoop / f.hoop,
        SHEAR * 3**0.5 / f.tension,
        np.where((hoop > 0) & (room > 0), threshold, np.inf),
        1 / np.where(room > 0, room, np.inf),
        (HOOP * hoop / f.elastic_hoop) ** 2,
    ]


def interaction_2007(axial: Any, bending: Any, amplified: Any, shear: Any, torsion: Any, terms: Any) -> tuple[Any, ...]:
    _, per_tension, per_bending, per_local, per_column, capped, hoop, per_shear, threshold, per_room, elastic, _ = terms
    net = axial - capped
    beyond = bending - net - threshold
    return (
        np.where(net >= 0.0, net * per_tension + bending * per_bending, 0.0),
        np.where(net < 0.0, bending * per_bending - net * per_local, 0.0),
        np.where(axial < 0.0, amplified * per_bending - axial * per_column, 0.0),
        hoop,
        np.where((net < 0.0) & (beyond > 0.0), beyond * per_room + elastic, 0.0),
        shear * per_shear,
        torsion * per_shear,
        0.0 * hoop,
    )


def interaction_2020(axial: Any, bending: Any, amplified: Any, shear: Any, torsion: Any, terms: Any) -> tuple[Any, ...]:
    """A section's axial term is a cosine, which goes on along its tangent beyond 1. Shear and torsion take a share."""
    _, per_tension, per_bending, per_local, per_column, capped, hoop, per_shear, threshold, per_room, elastic, _ = terms
    twisted = torsion * per_shear
    left = np.maximum(1.0 - twisted, LEAST_LEFT)
    sheared = shear * per_shear / left
    high = np.minimum(sheared, 1.0)
    rise = 1.0 / (np.where(twisted > 0.2, left, 1.0) * np.where(high > 0.7, 0.7 + 1.2 * high * (1.0 - high), 1.0))
    net = axial - capped
    direct = np.where(net >= 0.0, net * per_tension, -net * per_local) * rise
    curved = 1.0 - np.cos(np.pi / 2 * np.minimum(direct, 1.0)) + np.pi / 2 * np.maximum(direct - 1.0, 0.0)
    section = np.maximum(curved + bending * per_bending * rise, direct)
    beyond = bending - net - threshold
    return (
        np.where(net >= 0.0, section, 0.0),
        np.where(net < 0.0, section, 0.0),
        np.where(axial < 0.0, (amplified * per_bending - axial * per_column) * rise, 0.0),
        hoop,
        np.where((net < 0.0) & (beyond > 0.0), beyond * per_room + elastic, 0.0),
        sheared,
        twisted,
        0.0 * hoop,
    )


def _outside_2007(tube: Tube) -> dict[str, Any]:
    fy, tensile = yield_strength(tube), tube.material.tensile_strength
    return too_thin(tube, 120, "120") | {
        "the yield strength is 500 MPa or more": fy >= 500e6,
        "the yield strength is above 0.9 of the tensile strength": tensile is not None and fy > 0.9 * tensile,
    }


def _outside_2020(tube: Tube) -> dict[str, Any]:
    fy = yield_strength(tube)
    return too_thin(tube, 0.2 * tube.material.young / fy, "0.2 E/fy") | {
        "the yield strength is above 800 MPa": fy > 800e6
    }


ISO_2007 = Rules("ISO 19902:2007", EQUATION_NAMES, functools.partial(_terms, 2007), interaction_2007, _outside_2007)
ISO_2020 = Rules("ISO 19902:2020", EQUATION_NAMES, functools.partial(_terms, 2020), interaction_2020, _outside_2020)
