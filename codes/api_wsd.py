"""Tubular members after API RP 2A-WSD, 22nd edition, 6.2 and 6.3. Loads are not factored."""

from typing import Any

import numpy as np

from ..elements import Tube
from .iso19902 import EQUATION_NAMES, LEAST_LEFT
from .tubes import Exposure, Rules, hoop_stress, long_tube_hoop_coefficient, ring_parameter, too_thin, yield_strength

STORM_INCREASE = 4 / 3
_ON_EULER, _ON_HOOP = 23 / 12, 2.0
"""Safety factors."""


def _hoop_strengths(tube: Tube, exposure: Exposure) -> tuple[Any, Any]:
    """Fhe and Fhc."""
    fy, slenderness, mu = yield_strength(tube), tube.diameter / tube.thickness, ring_parameter(tube, exposure)
    some = np.maximum(mu, 1.5)
    short = np.where(mu >= 3.5, 0.736 / (some - 0.636), np.where(mu >= 1.5, 0.755 / (some - 0.559), 0.80))
    coefficient = np.where(mu >= 0.825 * slenderness, long_tube_hoop_coefficient(slenderness, mu), short)
    elastic = 2 * coefficient * tube.material.young / slenderness
    stocky = np.where(elastic <= 6.2 * fy, 1.31 * fy / (1.15 + fy / elastic), fy)
    middle = np.where(elastic <= 1.6 * fy, 0.45 * fy + 0.18 * elastic, stocky)
    return elastic, np.where(elastic <= 0.55 * fy, elastic, middle)


def _terms(tube: Tube, exposure: Exposure) -> list[Any]:
    fy, young, slenderness = yield_strength(tube), tube.material.young, tube.diameter / tube.thickness
    scale, hoop = 1 / STORM_INCREASE if exposure.storm else 1.0, hoop_stress(tube, exposure)
    elastic = 0.6 * young / slenderness
    local = np.where(
        slenderness <= 60, fy, np.minimum(elastic, fy * np.maximum(1.64 - 0.23 * slenderness**0.25, LEAST_LEFT))
    )
    k = np.minimum(np.sqrt(local * exposure.softness / 2), 1.0)
    safety = 5 / 3 + 3 * k / 8 - k**3 / 8
    per_column = np.where(k < 1, safety / ((1 - k * k / 2) * local), _ON_EULER * exposure.softness)
    x, limit = fy * slenderness / young, slenderness * fy / 1e6
    bending = np.where(limit <= 10340, 0.75, np.where(limit <= 20680, 0.84 - 1.74 * x, 0.72 - 0.58 * x))
    elastic_hoop, critical_hoop = _hoop_strengths(tube, exposure)
    threshold = elastic_hoop / (2 * _ON_HOOP * scale)
    room = elastic / (safety * scale) - threshold
    return [
        scale * _ON_EULER * exposure.softness,
        scale / fy,
        scale / (fy * np.maximum(bending, LEAST_LEFT)),
        scale * safety / local,
        scale * per_column,
        hoop / 2,
        scale * _ON_HOOP * hoop / critical_hoop,
        np.where((hoop > 0) & (room > 0), threshold, np.inf),
        1 / np.where(room > 0, room, np.inf),
        (hoop / (2 * threshold)) ** 2,
    ]


def interaction(axial: Any, bending: Any, amplified: Any, shear: Any, torsion: Any, terms: Any) -> tuple[Any, ...]:
    _, per_yield, per_bending, per_local, per_column, capped, hoop, threshold, per_room, elastic, _, _ = terms
    bent, pushed = bending * per_bending, -axial * per_column
    plain = abs(axial) * per_yield * (1 / 0.6) + bent
    pulled = 1.67 * (axial + bending - capped) * per_yield
    under = (capped > 0.0) & ((axial >= 0.0) | (pulled > 0.0))
    squeezed = np.where(capped > 0.0, (capped - axial) * per_local + bent, 0.0)
    beyond = bending - axial + capped - threshold
    return (
        np.where(axial >= 0.0, plain, 0.0),
        np.where(axial < 0.0, np.maximum(np.where(pushed > 0.15, plain, 0.0), squeezed), 0.0),
        np.where(axial < 0.0, pushed + np.where(pushed > 0.15, amplified * per_bending, bent), 0.0),
        hoop,
        np.where((axial < 0.0) & (beyond > 0.0), beyond * per_room + elastic, 0.0),
        shear * per_yield * (1 / 0.4),
        torsion * per_yield * (1 / 0.4),
        np.where(under, pulled * pulled + hoop * hoop + 0.6 * abs(pulled) * hoop, 0.0),
    )


API_WSD = Rules(
    "API RP 2A-WSD, 22nd edition",
    (*EQUATION_NAMES, "tension and hoop buckling"),
    _terms,
    interaction,
    lambda tube: too_thin(tube, 300, "300"),
)
