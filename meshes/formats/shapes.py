"""The constants of thin-walled shapes that files give by their dimensions. `width` is along local y."""

import numpy as np

from ...common.errors import InputError
from ...elements import GeneralSection, Material, Rectangle


def _outline_less(width: float, height: float, hole: tuple[float, float], material: Material) -> dict[str, float]:
    """The area and inertias of a rectangle with a hole in its middle."""
    if not (0 < hole[0] < width and 0 < hole[1] < height):
        raise InputError("its walls do not fit inside its outline")
    solid, void = (Rectangle(width=y, height=z, material=material) for y, z in ((width, height), hole))
    return {name: getattr(solid, name) - getattr(void, name) for name in ("area", "inertia_y", "inertia_z")}


def box(width: float, height: float, wall_y: float, wall_z: float, material: Material) -> GeneralSection:
    """A hollow rectangle whose walls are `wall_y` thick along y, and `wall_z` along z.

    It has Bredt's torsion constant, and carries shear in the two walls along the force.
    """
    constants = _outline_less(width, height, (width - 2 * wall_y, height - 2 * wall_z), material)
    a, b = width - wall_y, height - wall_z
    return GeneralSection(
        **constants,
        torsion=2 * (a * b) ** 2 / (a / wall_z + b / wall_y),
        shear_area_y=2 * wall_z * a,
        shear_area_z=2 * wall_y * b,
        width=width,
        height=height,
        material=material,
    )


def girder(width: float, height: float, web: float, flange: float, material: Material) -> GeneralSection:
    """An I with equal flanges and its web along y. Its torsion constant is that of three thin plates."""
    clear = width - 2 * flange
    constants = _outline_less(width, height, (clear, height - web), material)
    constants["inertia_y"] = (2 * flange * height**3 + clear * web**3) / 12
    return GeneralSection(
        **constants,
        torsion=(2 * height * flange**3 + (width - flange) * web**3) / 3,
        shear_area_y=clear * web,
        shear_area_z=5 / 3 * height * flange,
        width=width,
        height=height,
        material=material,
    )


def open_shape(kind: str, height: float, width: float, web: float, flange: float, material: Material) -> GeneralSection:
    """A "TEE", a channel "CHL" or an angle "ANG", with its web along z. Its outline reaches its farthest fibres."""
    flanges = [flange / 2, height - flange / 2] if kind == "CHL" else [height - flange / 2]
    stem = height - len(flanges) * flange
    if not (0 < web < width and flange > 0 and stem > 0):
        raise InputError("its walls do not fit inside its outline")
    # Each plate is its size and its centre, along y and z.
    sizes = np.array([(web, stem), *[(width, flange)] * len(flanges)])
    centres = np.array(
        [((width if kind == "TEE" else web) / 2, height - flange - stem / 2), *((width / 2, z) for z in flanges)]
    )
    areas = sizes.prod(axis=1)
    centres -= areas @ centres / areas.sum()
    inertia_z, inertia_y = areas @ (centres**2 + sizes**2 / 12)
    reach_y, reach_z = (abs(centres) + sizes / 2).max(axis=0)
    return GeneralSection(
        area=areas.sum(),
        inertia_y=inertia_y,
        inertia_z=inertia_z,
        torsion=areas @ sizes.min(axis=1) ** 2 / 3,
        shear_area_y=5 / 6 * areas[1:].sum(),
        shear_area_z=height * web,
        width=2 * reach_y,
        height=2 * reach_z,
        material=material,
    )
