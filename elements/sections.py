"""Cross-sections: their constants and their largest von Mises stress.

Shear areas use Cowper's factors (J. Appl. Mech. 33, 1966). Every formula works on arrays of any shape, so the
solver can evaluate many sections at once.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..common.errors import InputError
from ..common.samples import Array, Value, assign, number, require
from .material import Material


class Section:
    """What the solver asks of a section. y and z are the member's local axes. Areas are in m², inertias in m⁴.

    It has `area`, `inertia_y`, `inertia_z`, `torsion`, `shear_area_y`, `shear_area_z`, `diameter` and `outer_area`.
    `diameter` is the width that water, wind and soil see. `outer_area` is the area that the outline encloses.
    A shear area of None means no shear deformation. `DIMENSIONS` names the fields that a taper interpolates.
    """

    DIMENSIONS: ClassVar[tuple[str, ...]]
    material: Material

    if TYPE_CHECKING:  # each constant is a field in one section and a property in another

        def __getattr__(self, name: str) -> Any: ...

    def von_mises(self, forces: Any) -> Array:
        """The largest von Mises stress in Pa under section forces (N, Vy, Vz, T, My, Mz)."""
        raise NotImplementedError

    def _check_dimensions(self, optional: tuple[str, ...] = ()) -> None:
        if not isinstance(self.material, Material):
            raise InputError(f"material must be a Material, not {self.material!r:.80}")
        for name in self.DIMENSIONS:
            if name not in optional or getattr(self, name) is not None:
                assign(self, **{name: number(name, getattr(self, name), above=0)})


@dataclass(frozen=True, eq=False, kw_only=True)
class Tube(Section):
    """A round tube, by its outer diameter and wall thickness in m. A wall of half the diameter is a solid bar.

    `shear_factor` is its shear area over its area, in the place of Cowper's: SACS and Sesam take a half.
    """

    DIMENSIONS = ("diameter", "thickness", "shear_factor")
    diameter: Value
    thickness: Value
    material: Material
    shear_factor: Value | None = None

    def __post_init__(self) -> None:
        self._check_dimensions(optional=("shear_factor",))
        rule = "thickness must be at most half the diameter; lengths are in metres"
        assign(self, thickness=require(np.logical_not(2 * self.thickness > self.diameter), self.thickness, rule))

    @property
    def area(self) -> Any:
        return np.pi * self.thickness * (self.diameter - self.thickness)

    @property
    def outer_area(self) -> Any:
        return np.pi / 4 * self.diameter**2

    @property
    def inertia_y(self) -> Any:
        return self.area * ((self.diameter - self.thickness) ** 2 + self.thickness**2) / 8

    inertia_z = inertia_y

    @property
    def torsion(self) -> Any:
        return 2 * self.inertia_y

    @property
    def shear_area_y(self) -> Any:
        if self.shear_factor is not None:
            return self.area * self.shear_factor
        bore = (1 - 2 * self.thickness / self.diameter) ** 2
        poisson, square = self.material.poisson, (1 + bore) ** 2
        return self.area * 6 * (1 + poisson) * square / ((7 + 6 * poisson) * square + (20 + 12 * poisson) * bore)

    shear_area_z = shear_area_y

    def stress_factors(self) -> list[Any]:
        """Stress per unit of axial force and of moment, and √3 times the peak shear stress per unit of shear force."""
        outer, inertia = self.diameter / 2, self.inertia_y
        inner = outer - self.thickness
        return [1 / self.area, outer / inertia, (outer * outer + outer * inner + inner * inner) / (3**0.5 * inertia)]

    def von_mises(self, forces: Any) -> Array:
        return farthest(*tube_ellipse(forces, *self.stress_factors()))


# These two serve both NumPy's arrays and, compiled, the kernels' lanes.


def tube_ellipse(forces: Any, direct: Any, bending: Any, shearing: Any) -> tuple[Any, Any, Any, Any, Any]:
    """Around a tube's outer circle, (σ, √3 τ) runs along an ellipse: its centre, and its matrix as for `farthest`."""
    axial, shear_y, shear_z, torque, moment_y, moment_z = forces
    xx = (moment_y * moment_y + moment_z * moment_z) * (bending * bending)
    yy = (shear_y * shear_y + shear_z * shear_z) * (shearing * shearing)
    xy = (moment_y * shear_y + moment_z * shear_z) * (-bending * shearing)
    return axial * direct, torque * (0.75**0.5 * bending), xx, yy, xy


def farthest(x: Any, y: Any, xx: Any, yy: Any, xy: Any) -> Any:
    """From the origin to the farthest point of an ellipse about (x, y), with squared semi-axes [[xx, xy], [xy, yy]].

    This is a trust-region problem. Its dual is an upper bound for any multiplier t, and exact at the best one, which
    Moré and Sorensen's Newton iteration finds.
    """
    half = (xx - yy) * 0.5
    radius, offset = np.sqrt(half * half + xy * xy), x * x + y * y
    tilt = (half * (x * x - y * y) + 2 * xy * x * y) / (radius + 1e-100)
    major, gap = (xx + yy) * 0.5 + radius, 2 * radius
    p, q = abs(major * (offset + tilt) * 0.5), abs((major - gap) * (offset - tilt) * 0.5)
    t = np.maximum(np.sqrt(p), np.sqrt(p + q) - gap) + (1e-9 * major + 1e-100)
    for _ in range(3):
        near, far = 1 / t, 1 / (t + gap)
        first, second = p * near * near, q * far * far
        size = first + second
        t = t + np.maximum(size * (np.sqrt(size) - 1), 0) / (first * near + second * far + 1e-100)
    return np.sqrt(major + offset + (t - 1e-100) + p / t + q / (t + gap))


@dataclass(frozen=True, eq=False, kw_only=True)
class Rectangle(Section):
    """A solid rectangle: `width` along local y and `height` along local z, in m. Torsion is Saint-Venant's series."""

    DIMENSIONS = ("width", "height")
    width: Value
    height: Value
    material: Material

    def __post_init__(self) -> None:
        self._check_dimensions()

    @property
    def area(self) -> Any:
        return self.width * self.height

    outer_area = area

    @property
    def diameter(self) -> Any:
        return np.maximum(self.width, self.height)

    @property
    def inertia_y(self) -> Any:
        return self.width * self.height**3 / 12

    @property
    def inertia_z(self) -> Any:
        return self.height * self.width**3 / 12

    def _series(self) -> tuple[Any, Any, list[tuple[int, Any]]]:
        """The long and short sides, and exp(-n π long / (2 short)) for the odd n that matter."""
        long, short = self.diameter, np.minimum(self.width, self.height)
        return long, short, [(n, np.exp(-n * np.pi / 2 * long / short)) for n in (1, 3, 5, 7)]

    @property
    def torsion(self) -> Any:
        long, short, decays = self._series()
        series = 1.0045237627951396 - sum(2 * e**2 / (1 + e**2) / n**5 for n, e in decays)  # sum of tanh / n⁵
        return long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)

    @property
    def shear_area_y(self) -> Any:
        return self.area * 10 * (1 + self.material.poisson) / (12 + 11 * self.material.poisson)

    shear_area_z = shear_area_y

    def von_mises(self, forces: Any) -> Array:
        axial, shear_y, shear_z, torque, moment_y, moment_z = (np.abs(force) for force in forces)
        _, short, decays = self._series()
        on_long = 1 - 8 / np.pi**2 * sum(2 * e / (1 + e**2) / n**2 for n, e in decays)
        catalan = 0.915965594177219
        on_short = 8 / np.pi**2 * (catalan - sum((-1) ** (n // 2) * 2 * e**2 / (1 + e**2) / n**2 for n, e in decays))
        twist, wide = torque * short / self.torsion, self.width >= self.height
        direct = axial / self.area
        on_top, on_side = 6 * moment_y / (self.area * self.height), 6 * moment_z / (self.area * self.width)
        top = (direct + on_top) ** 2 + 3 * (twist * np.where(wide, on_long, on_short) + 1.5 * shear_y / self.area) ** 2
        side = (direct + on_side) ** 2 + 3 * (
            twist * np.where(wide, on_short, on_long) + 1.5 * shear_z / self.area
        ) ** 2
        return np.maximum(direct + on_top + on_side, np.sqrt(np.maximum(top, side)))


@dataclass(frozen=True, eq=False, kw_only=True)
class GeneralSection(Section):
    """A doubly symmetric section given by its constants: areas in m², inertias and torsion constant in m⁴.

    Without shear areas it has no shear deformation. `width` (local y) and `height` (local z) bound the section;
    stress and the action of water, wind and soil need them. The stress is that of the bounding corner, with the
    torsion and the mean shear added, which errs on the safe side where bending governs. `polar_inertia` gives the
    mass in torsion, where that is not the sum of the two inertias, as for a beam that stands for a lattice.
    A pushover needs the plastic moduli about y and z, in m³.
    """

    DIMENSIONS = (
        "area",
        "inertia_y",
        "inertia_z",
        "torsion",
        "shear_area_y",
        "shear_area_z",
        "width",
        "height",
        "polar_inertia",
        "plastic_modulus_y",
        "plastic_modulus_z",
    )
    area: Value
    inertia_y: Value
    inertia_z: Value
    torsion: Value
    material: Material
    shear_area_y: Value | None = None
    shear_area_z: Value | None = None
    width: Value | None = None
    height: Value | None = None
    polar_inertia: Value | None = None
    plastic_modulus_y: Value | None = None
    plastic_modulus_z: Value | None = None

    def __post_init__(self) -> None:
        self._check_dimensions(optional=self.DIMENSIONS[4:])
        if (self.width is None) != (self.height is None):
            raise InputError("a general section takes both width and height, or neither")
        for axis in "yz":
            if (modulus := getattr(self, name := f"plastic_modulus_{axis}")) is not None:
                possible = np.logical_not(modulus**2 > 1.001 * self.area * getattr(self, f"inertia_{axis}"))
                rule = f"{name} must be at most √(area × inertia_{axis}); it is in m³, about the same axis"
                assign(self, **{name: require(possible, modulus, rule)})

    @property
    def outer_area(self) -> Any:
        return self.area

    @property
    def diameter(self) -> Any:
        return 0 * self.area if self.width is None or self.height is None else np.maximum(self.width, self.height)

    def von_mises(self, forces: Any) -> Array:
        if self.width is None or self.height is None:
            raise InputError("the stress in a general section needs its width and height; add them to the section")
        axial, shear_y, shear_z, torque, moment_y, moment_z = (np.abs(force) for force in forces)
        bending = moment_y * self.height / (2 * self.inertia_y) + moment_z * self.width / (2 * self.inertia_z)
        shear = np.hypot(
            shear_y / (self.area if self.shear_area_y is None else self.shear_area_y),
            shear_z / (self.area if self.shear_area_z is None else self.shear_area_z),
        )
        shear = shear + torque * np.hypot(self.width, self.height) / (2 * self.torsion)
        return np.sqrt((axial / self.area + bending) ** 2 + 3 * shear**2)
