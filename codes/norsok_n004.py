"""Tubular members after NORSOK N-004 rev. 3 (2013), 6.3. Its slenderness λs and its method A are from memory."""

from typing import Any

import numpy as np

from ..elements import Tube
from .iso19902 import EQUATION_NAMES, LEAST_LEFT, strengths
from .tubes import Exposure, Rules, hoop_stress, too_thin


def _terms(tube: Tube, exposure: Exposure) -> list[Any]:
    f, hoop = strengths(tube, exposure, column_curve=0.28), hoop_stress(tube, exposure)
    return [
        exposure.softness,
        1 / f.tension,
        1 / f.bending,
        1 / f.local,
        1 / f.column,
        hoop / 2,
        hoop / f.hoop,
        10 - 8 * f.hoop / f.tension,
        f.elastic_hoop / 2,
        f.elastic_local,
        np.sqrt(f.tension / f.elastic_local) / f.local,
        (hoop / f.hoop) ** 2 * np.sqrt(f.tension / f.elastic_hoop),
    ]


def interaction(axial: Any, bending: Any, amplified: Any, shear: Any, torsion: Any, terms: Any) -> tuple[Any, ...]:
    """The material factor rises with the compression, so all that depends on it is worked out here."""
    _, per_yield, per_bending, per_local, per_column, capped, hoop, power, half_hoop, local, slender, by_hoop = terms
    net = axial - capped
    factor = np.minimum(np.maximum(0.85 + 0.6 * (np.maximum(bending - net, 0.0) * slender + by_hoop), 1.15), 1.45)
    used = np.minimum(factor * hoop, 1.0)
    left = np.sqrt(1.0 + 0.09 * used * used - np.exp(power * np.log(used + 1e-30))) - 0.3 * used
    rise = factor / np.maximum(left, LEAST_LEFT)
    pulled, bent = np.maximum(net, 0.0) * per_yield * rise, bending * per_bending * rise
    curved = np.where(capped > 0.0, pulled, pulled * np.sqrt(pulled * np.sqrt(pulled)))
    sheared, twisted = shear * per_yield * (3**0.5 * factor), torsion * per_yield * (3**0.5 * factor)
    spare = np.maximum(np.minimum(1.4 - sheared, 1.0), LEAST_LEFT) * np.maximum(1.0 - twisted * twisted, LEAST_LEFT)
    beyond, ratio = factor * (bending - net) - half_hoop, factor * capped / half_hoop
    buckles = (capped > 0.0) & (net < 0.0) & (beyond > 0.0) & (local > half_hoop)
    return (
        np.where(net >= 0.0, np.maximum(curved + bent, pulled), 0.0),
        np.where(net < 0.0, bent - factor * net * per_local, 0.0),
        np.where(axial < 0.0, amplified * per_bending * rise - factor * axial * per_column, 0.0),
        factor * hoop,
        np.where(buckles, beyond / (local - half_hoop) + ratio * ratio, 0.0),
        sheared,
        twisted,
        np.where((sheared > 0.4) | (twisted > 0.01), bent / np.sqrt(spare), 0.0),
    )


NORSOK = Rules(
    "NORSOK N-004 rev. 3",
    (*EQUATION_NAMES, "shear, torsion and bending"),
    _terms,
    interaction,
    lambda tube: too_thin(tube, 120, "120"),
)
