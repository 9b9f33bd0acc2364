"""Stress intensity of a crack at a weld toe, in the wall and then around the tube.

The surface crack is Newman and Raju's, with Maddox's magnification for the weld. The membrane terms and the
magnification were checked against annex A of the fatigue chapter of the JCSS Probabilistic Model Code, and the
bending term against several public transcriptions; the papers themselves were not opened. The through crack's
intensity is the energy release rate of the cracked joint's own compliance.
"""

import copy
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from ..common.errors import one_of
from ..common.samples import Array, Value, assign, number, require, sample_count
from .crack import LARGEST_HALF_ANGLE, RESTRAINTS, THICKEST, THINNEST, checked_half_angle, fitted_compliance
from .sections import Tube

_DEEPEST = 0.8
"""The share of the wall up to which Newman and Raju fitted. The factor keeps that value beyond."""
_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class WeldToe:
    """Where a fatigue crack grows: through a wall of `thickness` (m; the tube's by default), then around `tube`.

    `aspect_ratio` is the surface crack's depth over its half-length. `bending` is the share of the hot-spot stress
    that is bending of the wall. `weld_length` (m; the thickness by default) is the weld's footprint from toe to toe,
    and 0 for no weld. A `geometry_factor` replaces the surface crack's formulas by a constant. `restraint` is that of
    `crack_compliance`. The factors take arrays of any shape whose last axis, if any input has samples, is theirs.
    """

    largest_half_angle: ClassVar[float] = LARGEST_HALF_ANGLE
    tube: Tube
    _: KW_ONLY
    thickness: Any = None
    aspect_ratio: Value = 0.2
    bending: Value = 0.0
    weld_length: Any = None
    geometry_factor: Value | None = None
    restraint: str = "joint"

    def __post_init__(self) -> None:
        one_of("restraint", self.restraint, RESTRAINTS)
        checked_half_angle(self.tube, 0.0, fitted=False)
        wall = number("thickness", self.tube.thickness if self.thickness is None else self.thickness, above=0)
        sample_count(self)
        assign(
            self,
            thickness=wall,
            aspect_ratio=number("aspect_ratio", self.aspect_ratio, above=0, at_most=1),
            bending=number("bending", self.bending, at_least=0, at_most=0.9),
            weld_length=wall if self.weld_length is None else number("weld_length", self.weld_length, at_least=0),
        )
        if self.geometry_factor is not None:
            assign(self, geometry_factor=number("geometry_factor", self.geometry_factor, above=0))

    @property
    def radius(self) -> Any:
        """The tube's mean radius, m."""
        return (self.tube.diameter - self.tube.thickness) / 2

    def surface_factor(self, depth: Any) -> Array:
        """K / (hot-spot stress · √(π · depth)) at the deepest point of a surface crack."""
        share, aspect = np.minimum(depth / self.thickness, _DEEPEST), self.aspect_ratio
        if self.geometry_factor is not None:
            return self.geometry_factor + 0 * share * aspect
        second, fourth = 0.89 / (0.2 + aspect) - 0.54, 0.5 - 1 / (0.65 + aspect) + 14 * (1 - aspect) ** 24
        plate = (1.13 - 0.09 * aspect + (second + fourth * share**2) * share**2) / np.sqrt(1 + 1.464 * aspect**1.65)
        bent = 1 - (1.22 + 0.12 * aspect) * share + (0.55 - 1.05 * aspect**0.75 + 0.47 * aspect**1.5) * share**2

        footprint = self.weld_length / self.thickness
        long, short, shallow = np.minimum(footprint, 2.0), np.minimum(footprint, 1.0), share**-0.31
        pulled_weld = np.where(
            share <= 0.05 * long**0.55, 0.51 * long**0.27 * shallow, 0.83 * share ** (-0.15 * long**0.46)
        )
        bent_weld = np.where(
            share <= 0.03 * short**0.55, 0.45 * short**0.21 * shallow, 0.68 * share ** (-0.19 * short**0.21)
        )
        membrane, bending = np.maximum(pulled_weld, 1.0), np.maximum(bent_weld, 1.0) * np.maximum(bent, 0.0)
        return plate * ((1 - self.bending) * membrane + self.bending * bending)

    def through_factor(self, half_angle: Any) -> Array:
        """K / (stress · √(π · half-length)) of a through crack under axial force, which exceeds that under bending.

        A wall thicker than the compliance's fit takes the factor of the thickest, which is higher. A thinner one takes
        the lesser of two bounds from shell theory: a short crack's factor depends only on its angle times √(R/t), and
        a long one's grows as the fourth root of R/t.
        """
        slenderness = self.radius / self.tube.thickness
        fitted = np.clip(slenderness, THICKEST, THINNEST)
        tube = copy.copy(self.tube)
        assign(tube, thickness=self.radius / fitted, diameter=self.radius * (2 + 1 / fitted))

        def factor(angle: Any) -> Array:
            slope = compliance_slope(tube, angle, self.restraint)[0, 0]
            return 2 * np.pi * self.radius * tube.thickness * np.sqrt(slope / (np.pi * self.radius * np.radians(angle)))

        if not np.any((thinner := np.maximum(slenderness / THINNEST, 1.0)) > 1):
            return factor(half_angle)
        alike = half_angle * np.sqrt(thinner)
        short = np.where(alike <= LARGEST_HALF_ANGLE, factor(np.minimum(alike, LARGEST_HALF_ANGLE)), np.inf)
        return np.minimum(short, factor(half_angle) * thinner**0.25)


def compliance_slope(tube: Tube, half_angle: Any, restraint: str) -> Array:
    """E/2 times the growth of the compliance with the cracked area, (6, 6, ...): K² is its quadratic form."""
    longer, shorter = (fitted_compliance(tube, half_angle * (1 + step), restraint) for step in (_STEP, -_STEP))
    area = 2 * _STEP * np.radians(half_angle) * (tube.diameter - tube.thickness) * tube.thickness
    return tube.material.young / 2 * (longer - shorter) / area


def stress_intensity(tube: Tube, forces: Any, *, half_angle: Value, restraint: str = "joint") -> Any:
    """√(E · G) of a through crack, Pa·√m, under section `forces` (..., 6) in crack axes.

    G is the energy release rate, averaged over the two tips and summed over the three modes of opening.
    """
    one_of("restraint", restraint, RESTRAINTS)
    half_angle = checked_half_angle(tube, half_angle)
    half_angle = require(np.not_equal(half_angle, 0), half_angle, "half_angle must be above 0")
    loads = np.asarray(forces, dtype=float)
    require(loads.shape[-1:] == (6,), loads, "forces must end with an axis of 6 (N, Vy, Vz, T, My, Mz)")
    square = np.einsum("...i,ij...,...j->...", loads, compliance_slope(tube, half_angle, restraint), loads)
    return np.sqrt(np.maximum(square, 0.0))
