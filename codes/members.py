"""The checks of one section of a tube, by the name of the standard."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..common.errors import InputError, one_of
from ..common.samples import Value, number, vector
from ..elements import Tube
from .api_wsd import API_WSD
from .dnv_rp_c202 import DNV
from .en1993_1_6 import EN, QUALITIES
from .iso19902 import ISO_2007, ISO_2020
from .norsok_n004 import NORSOK
from .tubes import TERMS, USUAL_MOMENT_FACTOR, Exposure, Rules, amplified_bending, elastic_modulus

CODES = {"iso19902_2007": ISO_2007, "iso19902_2020": ISO_2020, "norsok_n004": NORSOK, "api_wsd": API_WSD}
SHELL_CODES = {"dnv_rp_c202": DNV, "en1993_1_6": EN}


def length_factor(code: str, kind: str) -> float:
    """K for a kind of real member. ISO's of 2007 serve its later edition and NORSOK, whose tables were not seen.

    The codes give no number for a leg that sways: 2 is that of one clamped end.
    """
    braces = {"brace": 0.8, "x_brace": 0.9} if code == "api_wsd" else {"brace": 0.7, "x_brace": 0.8}
    return (braces | {"leg": 1.0, "pinned_brace": 1.0, "portal": 2.0, "cantilever": 2.0, "pile": 0.0})[kind]


def terms_of(rules: Rules, tube: Tube, exposure: Exposure) -> list[Any]:
    """All `TERMS` of a standard."""
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = rules.terms(tube, exposure)
    return terms + [0.0] * (TERMS - len(terms))


def _utilisations(
    rules: Rules, tube: Tube, forces: Sequence[Value], exposure: Exposure, moment_factor: Value, bow: Value
) -> dict[str, Value]:
    axial, shear_y, shear_z, torque, moment_y, moment_z = vector("forces", forces, 6)
    terms, area, modulus = terms_of(rules, tube, exposure), tube.area, elastic_modulus(tube)
    direct, bending = np.divide(axial, area), np.hypot(moment_y, moment_z) / modulus
    with np.errstate(divide="ignore", invalid="ignore"):
        amplified = amplified_bending(direct, bending, moment_factor, bow * area / modulus, terms[0])
        shears = 2 * np.hypot(shear_y, shear_z) / area, np.abs(torque) / (2 * modulus)
        found = rules.interaction(direct, bending, amplified, *shears, terms)
        unknown = np.isnan(direct + bending + sum(shears) + sum(terms) + moment_factor + bow)
    return {name: np.where(unknown, np.nan, value)[()] for name, value in zip(rules.equations, found, strict=False)}


def _tube(tube: Tube) -> Tube:
    if not isinstance(tube, Tube):
        raise InputError(f"the codes check a Tube, not {tube!r:.80}")
    return tube


def member_utilisations(
    code: str,
    tube: Tube,
    forces: Sequence[Value],
    *,
    buckling_length: Value,
    moment_factor: Value = USUAL_MOMENT_FACTOR,
    pressure: Value = 0.0,
    ring_spacing: Value | None = None,
    bow: Value = 0.0,
    storm: bool = False,
) -> dict[str, Value]:
    """The unity check of each of a code's equations, under factored section forces (N, Vy, Vz, T, My, Mz).

    `buckling_length` is K·L in m. The forces leave out the capped-end force of the factored `pressure` (Pa).
    `ring_spacing` (m) is by default so long that rings do not help. `storm` is API's one-third increase.
    An equation that does not apply gives 0.
    """
    gyration = _tube(tube).inertia_y / tube.area
    softness = number("buckling_length", buckling_length, at_least=0) ** 2 / (np.pi**2 * tube.material.young * gyration)
    rings = 1e3 * tube.diameter if ring_spacing is None else number("ring_spacing", ring_spacing, above=0)
    exposure = Exposure(softness, number("pressure", pressure, at_least=0), rings, storm)
    factor, bow = number("moment_factor", moment_factor, above=0), number("bow", bow, at_least=0)
    return _utilisations(CODES[one_of("code", code, CODES)], tube, forces, exposure, factor, bow)


def shell_utilisations(
    code: str, tube: Tube, forces: Sequence[Value], *, length: Value, pressure: Value = 0.0, quality: str = "B"
) -> dict[str, Value]:
    """The same for the buckling of a can whose flanges are `length` (m) apart. `quality` is EN's class A, B or C."""
    loads = number("pressure", pressure, at_least=0), number("length", length, above=0)
    exposure = Exposure(0.0, *loads, quality=one_of("quality", quality, QUALITIES))
    return _utilisations(SHELL_CODES[one_of("shell code", code, SHELL_CODES)], _tube(tube), forces, exposure, 1.0, 0.0)
