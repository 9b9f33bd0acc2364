"""Warnings about a model that is valid, but whose numbers look like millimetres, MPa, kN or tonnes.

Each bound lies between the usual values in SI and the same values in the units that drawings and soil reports use.
"""

import itertools

import numpy as np

from ...common.errors import warn
from ...common.samples import Value
from .model import Model
from .validation import distance

_MATERIAL = {
    "young": (5e8, "Pa", "steel has 2.1e11"),
    "density": (25.0, "kg/m³", "steel has 7850"),
    "yield_strength": (1e6, "Pa", "355 MPa is 355e6"),
    "tensile_strength": (1e6, "Pa", "470 MPa is 470e6"),
}
_SOIL = {
    "shear_modulus": (2e4, "Pa", "80 MPa is 80e6"),
    "unit_weight": (100.0, "N/m³", "10 kN/m³ is 10e3"),
    "subgrade_modulus": (2e5, "N/m³", "20 MN/m³ is 20e6"),
    "undrained_strength": (500.0, "Pa", "50 kPa is 50e3"),
    "skin_friction_limit": (500.0, "Pa", "96 kPa is 96e3"),
    "end_bearing_limit": (5e4, "Pa", "10 MPa is 10e6"),
}
_WATER = {"density": (25.0, "kg/m³", "sea water has 1025")}
_WIDEST_SECTION = 50.0
_LONGEST_MEMBER = 2000.0
_THICKEST_GROWTH = 1.0


def check_units(model: Model) -> None:
    """Warn once about each kind of doubtful number. An array is doubtful if all its samples are."""
    sections = {id(member.section): (name, member.section) for name, member in reversed(model.members.items())}
    for material in {id(section.material): section.material for _, section in sections.values()}.values():
        _too_small("A material", material, _MATERIAL)
    if wide := [(name, item.diameter) for name, item in sections.values() if _above(item.diameter, _WIDEST_SECTION)]:
        name, diameter = wide[-1]
        warn(f"Member {name!r} is {_shown(diameter, 'over', _WIDEST_SECTION)} m wide. Lengths are in metres.")
    for name, member in itertools.islice(model.members.items(), 1):  # Millimetres would be in every node.
        if _above(length := distance(*(model.nodes[node] for node in member.nodes)), _LONGEST_MEMBER):
            warn(f"Member {name!r} is {_shown(length, 'over', _LONGEST_MEMBER)} m long. Lengths are in metres.")
    for count, layer in enumerate(model.soil.layers if model.soil else (), 1):
        _too_small(f"Soil layer {count}", layer, _SOIL)
    if sea := model.sea:
        _too_small("The sea", sea, _WATER)
        for band in sea.marine_growth:
            _too_small("Marine growth", band, _WATER)
            if _above(band.thickness, _THICKEST_GROWTH):
                thickness = _shown(band.thickness, "over", _THICKEST_GROWTH)
                warn(f"Marine growth is {thickness} m thick. Lengths are in metres: 50 mm is 0.05.")


def _above(value: Value | None, bound: float) -> bool:
    if isinstance(value, np.ndarray):
        return bool((value > bound).any() and not (value <= bound).any())
    return value is not None and value > bound


def _shown(value: Value | None, side: str, bound: float) -> str:
    """A number, or for samples the bound that they pass, so that every chunk says the same."""
    return f"{side} {bound:g}" if isinstance(value, np.ndarray) else f"{value:g}"


def _too_small(owner: str, item: object, bounds: dict[str, tuple[float, str, str]]) -> None:
    for key, (least, unit, example) in bounds.items():
        value = getattr(item, key, None)
        if value is not None and _above(-value, -least) and _above(value, 0.0):
            shown = _shown(value, "under", least)
            warn(f"{owner} has {key} = {shown}, which is very low. The unit is {unit}: {example}.")
