"""I and box sections: doubly symmetric, of flat plates, with their webs along local z."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..common.samples import Array, Value, assign, require
from .material import Material
from .sections import Section

FACTORS = ("area_factor", "inertia_y_factor", "inertia_z_factor", "torsion_factor", "shear_y_factor", "shear_z_factor")
_ACROSS = (0.0, 0.25, 0.5, 0.75, 1.0)
"""Where stress is looked at, from the middle of a plate to its edge."""


@dataclass(frozen=True, eq=False, kw_only=True)
class PlatedSection(Section):
    """What I and box sections share. `flange` and `web` are thicknesses, and all sizes are in m.

    The factors multiply the constants that the plates give, to match a table or another program. They act on
    stiffness, mass and stress, and not on the plastic moduli.
    """

    DIMENSIONS = ("height", "width", "web", "flange", *FACTORS)
    _WEBS: ClassVar[int]
    height: Value
    width: Value
    web: Value
    flange: Value
    material: Material
    area_factor: Value = 1.0
    inertia_y_factor: Value = 1.0
    inertia_z_factor: Value = 1.0
    torsion_factor: Value = 1.0
    shear_y_factor: Value = 1.0
    shear_z_factor: Value = 1.0

    def __post_init__(self) -> None:
        self._check_dimensions()
        rule = "flange is a thickness, and must be under half the height; lengths are in metres"
        assign(self, flange=require(np.logical_not(2 * self.flange >= self.height), self.flange, rule))
        rule = f"web is a thickness, and must be under {'half ' * (self._WEBS - 1)}the width; lengths are in metres"
        assign(self, web=require(np.logical_not(self._WEBS * self.web >= self.width), self.web, rule))

    @property
    def _clear(self) -> Any:
        """The height between the flanges."""
        return self.height - 2 * self.flange

    @property
    def area(self) -> Any:
        return self.area_factor * (2 * self.width * self.flange + self._WEBS * self.web * self._clear)

    @property
    def diameter(self) -> Any:
        return np.maximum(self.width, self.height)

    @property
    def inertia_y(self) -> Any:
        void = (self.width - self._WEBS * self.web) * self._clear**3
        return self.inertia_y_factor * (self.width * self.height**3 - void) / 12

    @property
    def plastic_modulus_y(self) -> Any:
        """The plastic moment about local y over the yield strength, m³."""
        return (self.width * self.height**2 - (self.width - self._WEBS * self.web) * self._clear**2) / 4

    def _web_shear(self, z: Any) -> Any:
        """The shear stress in a web at a height z, per unit of force along z."""
        webs = self._WEBS * self.web
        return (self.plastic_modulus_y - webs * z * z) / (2 * self.inertia_y * webs)

    def _points(self) -> Iterator[tuple[Any, ...]]:
        """Points of one quadrant: y, z, and the shear stress there per unit of Vy, Vz and torque."""
        raise NotImplementedError

    def von_mises(self, forces: Any) -> Array:
        axial, shear_y, shear_z, torque, moment_y, moment_z = (np.abs(force) for force in forces)
        direct, about_y, about_z = axial / self.area, moment_y / self.inertia_y, moment_z / self.inertia_z
        worst: Any = 0.0
        for y, z, by_y, by_z, by_torque in self._points():
            normal, shear = direct + about_y * z + about_z * y, shear_y * by_y + shear_z * by_z + torque * by_torque
            worst = np.maximum(worst, normal * normal + 3 * shear * shear)
        return np.sqrt(worst)


@dataclass(frozen=True, eq=False, kw_only=True)
class ISection(PlatedSection):
    """An I with equal flanges: `height` along local z, flanges `width` wide, and the thicknesses `web` and `flange`.

    Its strong axis is local y. Torsion is Saint-Venant's, of three thin plates: warping is not restrained.
    """

    _WEBS = 1

    @property
    def outer_area(self) -> Any:
        return self.area

    @property
    def inertia_z(self) -> Any:
        return self.inertia_z_factor * (2 * self.flange * self.width**3 + self._clear * self.web**3) / 12

    @property
    def torsion(self) -> Any:
        return self.torsion_factor * (2 * self.width * self.flange**3 + (self.height - self.flange) * self.web**3) / 3

    @property
    def shear_area_y(self) -> Any:
        return self.shear_y_factor * 5 / 3 * self.width * self.flange

    @property
    def shear_area_z(self) -> Any:
        return self.shear_z_factor * (self.height - self.flange) * self.web

    @property
    def plastic_modulus_z(self) -> Any:
        """The plastic moment about local z over the yield strength, m³."""
        return (2 * self.flange * self.width**2 + self._clear * self.web**2) / 4

    @property
    def plastic_torsion_modulus(self) -> Any:
        """The plastic torque over the yield strength in shear, m³."""
        return self.width * self.flange**2 + self._clear * self.web**2 / 2

    def _points(self) -> Iterator[tuple[Any, ...]]:
        edge, torsion = self.width / 2, self.torsion
        by_y, by_z = edge * edge / (2 * self.inertia_z), edge * (self.height - self.flange) / (2 * self.inertia_y)
        for share in _ACROSS:
            yield share * edge, self.height / 2, by_y * (1 - share * share), by_z * (1 - share), self.flange / torsion
            z = share * self._clear / 2
            yield self.web / 2, z, 0.0, self._web_shear(z), self.web / torsion


@dataclass(frozen=True, eq=False, kw_only=True)
class Box(PlatedSection):
    """A hollow rectangle: `height` along local z, `width` along y, sides `web` thick, top and bottom `flange` thick.

    Its corners are square, and its torsion is Bredt's. It is sealed unless its member is flooded.
    """

    _WEBS = 2

    @property
    def outer_area(self) -> Any:
        return self.width * self.height

    @property
    def _enclosed(self) -> Any:
        """The area inside the middle of the walls."""
        return (self.width - self.web) * (self.height - self.flange)

    @property
    def inertia_z(self) -> Any:
        void = self._clear * (self.width - 2 * self.web) ** 3
        return self.inertia_z_factor * (self.height * self.width**3 - void) / 12

    @property
    def torsion(self) -> Any:
        half_way_round = (self.width - self.web) / self.flange + (self.height - self.flange) / self.web
        return self.torsion_factor * 2 * self._enclosed**2 / half_way_round

    @property
    def shear_area_y(self) -> Any:
        return self.shear_y_factor * 2 * self.flange * (self.width - self.web)

    @property
    def shear_area_z(self) -> Any:
        return self.shear_z_factor * 2 * self.web * (self.height - self.flange)

    @property
    def plastic_modulus_z(self) -> Any:
        """The plastic moment about local z over the yield strength, m³."""
        return (self.height * self.width**2 - self._clear * (self.width - 2 * self.web) ** 2) / 4

    @property
    def plastic_torsion_modulus(self) -> Any:
        """The plastic torque over the yield strength in shear, m³."""
        return 2 * self._enclosed * np.minimum(self.web, self.flange)

    def _points(self) -> Iterator[tuple[Any, ...]]:
        """The last point of each wall takes the normal stress of the corner."""
        flow, flanges, about_z = 1 / (2 * self._enclosed), 2 * self.flange, 2 * self.inertia_z
        in_web, in_flange = (self.width - self.web) / about_z, (self.height - self.flange) / (2 * self.inertia_y)
        for share in _ACROSS:
            y, z = share * (self.width / 2 - self.web), share * self._clear / 2
            by_y = (self.plastic_modulus_z - flanges * y * y) / (about_z * flanges)
            yield share * self.width / 2, self.height / 2, by_y, in_flange * y, flow / self.flange
            yield self.width / 2, share * self.height / 2, in_web * z, self._web_shear(z), flow / self.web
