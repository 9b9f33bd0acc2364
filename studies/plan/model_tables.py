"""From the model that a structure's file gives, back to a study's tables."""

import dataclasses
import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.constants import COMPONENTS
from ...elements import Material, Section
from ...fem import Model
from ...fem.model.records import Member
from ..schema.structure import BUCKLING_KEYS, SHAPES

_TAGS = {
    "NodalLoad": {"type": "nodal"},
    "PointLoad": {"type": "point"},
    "LineLoad": {"type": "line"},
    "Gravity": {"type": "gravity"},
    "Buoyancy": {"type": "buoyancy"},
    "ImposedDisplacement": {"type": "imposed_displacement"},
    "GroundAcceleration": {"type": "ground_acceleration"},
    "Airy": {"theory": "airy"},
    "Stokes": {"theory": "stokes"},
    "StreamFunction": {"theory": "stream"},
}
"""The key by which a study tells each class from its siblings."""
_SHAPE_NAMES = {kind: name for name, kind in SHAPES.items()}
_NAMING_SIZES = {"tube": ("diameter", "thickness"), "general": ()}


def _plain(item: Any) -> Any:
    """A value as TOML holds it. An object is its fields that are not at their default, and numbers lose their noise."""
    if isinstance(item, float):
        return float(f"{item:.14g}") + 0.0
    if isinstance(item, tuple | list):
        return [_plain(entry) for entry in item]
    if isinstance(item, dict):
        return {key: _plain(entry) for key, entry in item.items() if entry is not None}
    if dataclasses.is_dataclass(item):
        fields = ((field, getattr(item, field.name)) for field in dataclasses.fields(item) if field.init)
        given = {field.name: value for field, value in fields if value != field.default}
        return _TAGS.get(type(item).__name__, {}) | _plain(given)
    return item


class _Catalogue:
    """Names each distinct section and material once. Those of the study keep the study's names."""

    def __init__(self, sections: Mapping[str, Section], materials: Mapping[str, Material]) -> None:
        self.tables: dict[str, dict[str, Any]] = {"materials": {}, "sections": {}}
        self._taken = {*sections, *materials}
        self._by_identity = {id(item): name for own in (sections, materials) for name, item in own.items()}
        self._by_content: dict[str, str] = {}

    def name(self, item: Any) -> str:
        if id(item) not in self._by_identity:
            table, kind, stem = _plain(item), "materials", "material"
            if isinstance(item, Section):
                shape, kind = _SHAPE_NAMES[type(item)], "sections"
                table = {"shape": shape} | table | {"material": self.name(item.material)}
                sizes = [f"{1e3 * table[key]:.0f}" for key in _NAMING_SIZES.get(shape, ("height", "width"))]
                stem = f"{shape}_{'x'.join(sizes)}".rstrip("_")
            if (content := repr(table)) not in self._by_content:
                name = next(
                    n
                    for n in itertools.chain([stem], (f"{stem}_{k}" for k in itertools.count(2)))
                    if n not in self._taken
                )
                self._taken.add(name)
                self._by_content[content], self.tables[kind][name] = name, table
            self._by_identity[id(item)] = self._by_content[content]
        return self._by_identity[id(item)]


def _member(member: Member, catalogue: _Catalogue) -> dict[str, Any]:
    sides = ("start", "end")
    releases = {side: [COMPONENTS[k % 6] for k in member.releases if k // 6 == end] for end, side in enumerate(sides)}
    return {
        "nodes": member.nodes,
        "section": catalogue.name(member.section),
        "end_section": member.end_section and catalogue.name(member.end_section),
        "divisions": member.divisions if member.divisions > 1 else None,
        "theory": None if member.theory == "timoshenko" else member.theory,
        "rotary_inertia": None if member.rotary_inertia == (member.theory == "timoshenko") else member.rotary_inertia,
        "up": member.up,
        "releases": {side: names for side, names in releases.items() if names} or None,
        "offsets": member.offsets and dict(zip(sides, member.offsets, strict=True)),
        "flooded": member.flooded or None,
        **{key: getattr(member, key) for key in BUCKLING_KEYS},
    }


def _spring(node: str, rows: Any) -> dict[str, Any]:
    if np.count_nonzero(rows) > np.count_nonzero(rates := np.diagonal(rows)):
        return {"node": node, "matrix": rows}
    return {"node": node} | dict(zip(COMPONENTS, rates.tolist(), strict=True))


def model_tables(model: Model, sections: Mapping[str, Section], materials: Mapping[str, Material]) -> dict[str, Any]:
    """The tables of a model that `Mesh.model` made. `sections` and `materials` are those that its study has already."""
    catalogue = _Catalogue(sections, materials)
    members = {name: _member(member, catalogue) for name, member in model.members.items()}
    tables = {
        **catalogue.tables,
        "nodes": model.nodes,
        "members": members,
        "groups": model.groups,
        "member_groups": model.member_groups,
        "supports": {node: "fixed" if held == COMPONENTS else held for node, held in model.supports.items()},
        "rigid_links": [{"nodes": link} for link in model.rigid_links],
        "springs": [_spring(spring.node, spring.matrix) for spring in model.springs],
        "masses": model.masses,
        "sea": model.sea,
        "storms": model.storms,
        "loads": model.loads,
    }
    return {key: _plain(table) for key, table in tables.items() if table}
