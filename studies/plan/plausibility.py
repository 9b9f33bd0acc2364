"""Warnings about a model that is valid, but looks like a slip of units or of levels.

Each bound lies between the usual values in SI and the same values in the units that drawings and soil reports use.
"""

import numpy as np

from ...common.errors import warn
from ...fem import Model

_MATERIAL = {"young": (5e8, "Pa", "steel has 2.1e11"), "density": (25.0, "kg/m³", "steel has 7850")}
_SOIL = {
    "unit_weight": (100.0, "N/m³", "10 kN/m³ is 10e3"),
    "subgrade_modulus": (2e5, "N/m³", "20 MN/m³ is 20e6"),
    "undrained_strength": (500.0, "Pa", "50 kPa is 50e3"),
}
_WATER = {"density": (25.0, "kg/m³", "sea water has 1025")}
_WIDEST_SECTION = 50.0
_THICKEST_GROWTH = 1.0
_LEVEL_TOLERANCE = 1.0


def check_plausibility(model: Model) -> None:
    """Warn once about each kind of doubtful number in a model with no samples."""
    sections = {name: member.section for name, member in model.members.items()}
    for material in {id(section.material): section.material for section in sections.values()}.values():
        _too_small("A material", material, _MATERIAL)
    if wide := [name for name, section in sections.items() if (section.diameter or 0) > _WIDEST_SECTION]:
        warn(f"Member {wide[0]!r} is {sections[wide[0]].diameter:g} m wide. Lengths are in metres.")
    for count, layer in enumerate(model.soil.layers if model.soil else (), 1):
        _too_small(f"Soil layer {count}", layer, _SOIL)
    if sea := model.sea:
        _too_small("The sea", sea, _WATER)
        for band in sea.marine_growth:
            _too_small("Marine growth", band, _WATER)
            if band.thickness > _THICKEST_GROWTH:
                warn(f"Marine growth is {band.thickness:g} m thick. Lengths are in metres: 50 mm is 0.05.")
        _check_seabed(model, -float(sea.depth))


def _too_small(owner: str, item: object, bounds: dict[str, tuple[float, str, str]]) -> None:
    for key, (least, unit, example) in bounds.items():
        value = getattr(item, key, 0.0)
        if 0 < value < least:
            warn(f"{owner} has {key} = {value:g}, which is very low. The unit is {unit}: {example}.")


def _check_seabed(model: Model, seabed: float) -> None:
    lowest = float(np.min([position[2] for position in model.nodes.values()]))
    if model.soil and abs(float(model.soil.surface) - seabed) > _LEVEL_TOLERANCE:
        warn(
            f"The soil's surface is at z = {model.soil.surface:g}, but the sea's depth puts the seabed at "
            f"z = {seabed:g}. z is 0 at still water."
        )
    elif lowest - seabed > _LEVEL_TOLERANCE:
        warn(
            f"The structure ends at z = {lowest:g}, above the seabed at z = {seabed:g}. If it stands on the seabed, "
            "check the sea's depth; z is 0 at still water."
        )
