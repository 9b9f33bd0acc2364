"""The tower and the monopile of a windIO turbine file, of version 1 or 2."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...common.errors import InputError, located, unknown
from ...common.samples import Array
from ...elements import Material, Tube
from ..mesh import Line
from .decks import LARGEST, Notes, isotropic
from .lines import Lines

MAX_BYTES = 20_000_000
MAX_POINTS = 2_000
MAX_NESTING = 50
_MAX_MERGES = 100
_STEP = 0.011
"""Stations closer than this (m) are the two sides of a step in the wall."""
_ELEMENT = {"monopile": 2.0, "tower": 5.0}
"""The longest element (m), for the soil and the modes."""
_MOST_DIVISIONS = 100
_NOT_READ = ("jacket", "floating_platform", "mooring")


def is_windio(text: str) -> bool:
    """By one of its top keys, which starts a line, or is in quotes as in JSON."""
    keys = (key for key in ("windIO_version", "components") if key in text)
    return any(re.search(rf'(?:^.{{0,3}}|[\r\n]){key}:|"{key}":', text) for key in keys)


def _load(text: str) -> Any:
    """Every value stays text and no tag is acted on, so 2e11 is a number whatever the YAML version."""
    import yaml

    if len(text) > MAX_BYTES:
        raise InputError(f"it has {len(text):,} characters, above the limit of {MAX_BYTES:,}")
    loader, depth = getattr(yaml, "CBaseLoader", yaml.BaseLoader), 0
    try:
        for event in yaml.parse(text, loader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_NESTING:
                raise InputError(f"it is nested deeper than the limit of {MAX_NESTING}")
        return yaml.load(text, loader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"not valid YAML: {' '.join(str(error).split()):.300}") from None


@dataclass(frozen=True)
class _Entry:
    """A value of the file, or None, with the keys that lead to it."""

    value: Any
    place: str = ""

    def get(self, key: str) -> "_Entry":
        if isinstance(self.value, str):
            raise InputError(
                f"{self.place} is {self.value!r:.60}, and not a table. Put an included file's content there"
            )
        tables = [self.value]
        for table in tables:  # It grows by the tables that YAML's << merges in.
            if isinstance(table, dict) and len(tables) < _MAX_MERGES:
                if key in table:
                    return _Entry(table[key], f"{self.place}.{key}".lstrip("."))
                tables += merged if isinstance(merged := table.get("<<", []), list) else [merged]
        return _Entry(None, f"{self.place}.{key}".lstrip("."))

    def __bool__(self) -> bool:
        return self.value not in (None, "", "null", "~")

    def items(self) -> list["_Entry"]:
        if not isinstance(self.value, list) or not 0 < len(self.value) <= MAX_POINTS:
            raise InputError(f"{self.place} must be a list of 1 to {MAX_POINTS:,} entries")
        return [_Entry(item, f"{self.place}[{count}]") for count, item in enumerate(self.value, 1)]

    def number(self, default: float | None = None) -> float:
        if not self and default is not None:
            return default
        try:
            if abs(value := float(self.value)) < LARGEST:
                return value
        except (TypeError, ValueError):
            pass
        raise InputError(f"{self.place} {'must be one number' if self else 'is missing'}")

    def curve(self) -> tuple[Array, Array]:
        grid, values = (np.array([item.number() for item in self.get(key).items()]) for key in ("grid", "values"))
        if len(grid) != len(values) or (np.diff(grid) < 0).any() or abs(grid[0]) > 1e-3 or abs(grid[-1] - 1) > 1e-3:
            raise InputError(f"{self.place} needs a grid that rises from 0 to 1, and a value for each of its points")
        return grid, values


def read_windio(source: str, text: str, water_depth: float | None) -> Lines:
    """Nodes are `toe`, `mudline`, `flange` and `top`, and those between are numbered. It has no supports."""
    root, notes, lines = _Entry(_load(text), ""), Notes(source), Lines()
    components = root.get("components")
    pile, tower = components.get("monopile"), components.get("tower")
    if not (pile or tower):
        raise InputError("it has neither components.tower nor components.monopile; name the file of a turbine")
    if pile:
        depth = water_depth or root.get("environment").get("water_depth").number(0.0)
        _Column("monopile", pile, root, notes).add(lines, "toe", "flange", abs(depth))
        for key, node in (("transition_piece_mass", "flange"), ("gravity_foundation_mass", "toe")):
            if mass := pile.get(key).number(0.0):
                lines.masses.append({"node": node, "mass": mass})
    if tower:
        column, foot = _Column("tower", tower, root, notes), "flange"
        if pile and (gap := math.dist(column.point(0.0), lines.nodes["flange"])) > _STEP:
            notes.add(f"the tower starts {gap:.4g} m from the top of the monopile, and a rigid link joins the two")
            lines.rigid_links.append(("flange", foot := "base"))
        column.add(lines, foot, "top", None)
        notes.add("the rotor and the nacelle are not read; add their mass on the node 'top'")
    if others := [name for name in _NOT_READ if components.get(name)]:
        notes.add("these components are not read, so give the tower a support of your own", *others)
    notes.give()
    return lines


class _Column:
    """A tower or a monopile, whose properties are straight between the points of their grids."""

    def __init__(self, name: str, entry: _Entry, root: _Entry, notes: Notes) -> None:
        self.name, self.notes = name, notes
        first = bool(entry.get("outer_shape_bem"))
        shape = entry.get("outer_shape_bem" if first else "outer_shape")
        structure = entry.get("internal_structure_2d_fem" if first else "structure")
        axis, layers = (shape if first else entry).get("reference_axis"), structure.get("layers").items()
        straight = np.array([0.0, 1.0]), np.zeros(2)
        self.axis = [axis.get(key).curve() if key == "z" or axis.get(key) else straight for key in "xyz"]
        if (np.diff(self.axis[2][1]) < 0).any() or not _STEP < np.ptp(self.axis[2][1]) < 1e4:
            raise InputError(f"{axis.place}.z must rise, and be in metres")
        if len(layers) > _MAX_MERGES or any(not isinstance(layer.get("material").value, str) for layer in layers):
            raise InputError(f"each of at most {_MAX_MERGES} {structure.place}.layers needs the name of a material")
        if len(materials := {layer.get("material").value for layer in layers}) > 1:
            raise InputError(f"{structure.place}.layers are of several materials, and a tube has one; keep one of them")
        self.diameter, self.walls = shape.get("outer_diameter").curve(), [x.get("thickness").curve() for x in layers]
        self.material = self._material(root, materials.pop())
        self.outfitting = structure.get("outfitting_factor").number(1.0)
        if self.outfitting <= 0:
            raise InputError(f"{structure.place}.outfitting_factor must be above 0")

    def _material(self, root: _Entry, name: str) -> Material:
        named = {
            entry.get("name").value: entry
            for entry in root.get("materials").items()
            if isinstance(entry.get("name").value, str)
        }
        if name not in named:
            raise unknown("material", name, named)
        entry = named[name]
        young, density, strength = entry.get("E").number(), entry.get("rho").number(), entry.get("Xy").number(0.0)
        shear = entry.get("G").number(0.0) or young / (2 * max(1 + entry.get("nu").number(), 1e-9))
        with located(entry.place):
            return isotropic(young, shear, density, strength, self.notes, name)

    def point(self, at: float) -> tuple[float, ...]:
        return tuple(float(np.interp(at, *curve)) for curve in self.axis)

    def _stretches(self, depth: float | None) -> tuple[list[tuple[float, float]], float | None]:
        """Where each member starts and ends on the grid, and where the mudline is."""
        grids = np.unique(np.concatenate([grid for grid, _ in (*self.axis, self.diameter, *self.walls)]).clip(0, 1))
        if len(grids) > MAX_POINTS:
            raise InputError(f"the {self.name}'s grids have {len(grids):,} points, above the limit of {MAX_POINTS:,}")
        grid, heights = self.axis[2]
        mudline = None
        if depth and heights[0] - _STEP <= -depth < heights[-1] - _STEP:
            mudline = float(np.interp(-depth, heights, grid))
        elif depth:
            raise InputError(f"the monopile does not reach through a seabed at z = {-depth:g}; check `water_depth`")
        elif depth is not None and heights[1] < 0 and np.diff(heights).argmax() == 0:
            mudline = float(grid[1])
            self.notes.add(
                f"it gives no water depth, so the node 'mudline' is at the top of the monopile's lowest and longest "
                f"can, z = {heights[1]:g}. If that is not the seabed, give `water_depth`"
            )
        elif depth is not None:
            self.notes.add("it gives no water depth, so there is no node 'mudline'; give `water_depth`")
        places = sorted({*grids.tolist(), *([] if mudline is None else [mudline])})
        found = [(a, b) for a, b in pairwise(places) if self.point(b)[2] - self.point(a)[2] > _STEP]
        if not found:
            raise InputError(f"the {self.name}'s stations are all within {_STEP} m of the next")
        return found, mudline

    def add(self, lines: Lines, foot: str, head: str, depth: float | None) -> None:
        """The members from `foot` to `head`. A `depth` of 0 is unknown, and None is for a tower."""
        stretches, mudline = self._stretches(depth)
        places = [0.0, *(end for _, end in stretches[:-1]), 1.0]
        nodes = [foot, *(f"{self.name}{count}" for count in range(1, len(stretches))), head]
        buried = 0 if mudline is None else int(np.abs(np.subtract(places[:-1], mudline)).argmin())
        if buried:
            nodes[buried] = "mudline"
        elif mudline is not None:
            lines.groups["mudline"] = [foot]
        for node, place in zip(nodes, places, strict=True):
            lines.nodes.setdefault(node, tuple(round(size, 9) for size in self.point(place)))
        for index, (start, end) in enumerate(stretches):
            name = f"{self.name}{index + 1}"
            with located(f"member {name}"):
                first, last = self._tubes(start, end)
            length = math.dist(lines.nodes[nodes[index]], lines.nodes[nodes[index + 1]])
            lines.members[name] = Line(
                nodes[index],
                nodes[index + 1],
                first,
                None if (first.diameter, first.thickness) == (last.diameter, last.thickness) else last,
                flooded=self.name == "monopile",
                extra_mass=(self.outfitting - 1) * self.material.density * (first.area + last.area) / 2,
                divisions=min(math.ceil(length / _ELEMENT[self.name]), _MOST_DIVISIONS),
            )
            for group in (self.name, "embedded")[: 1 + (index < buried)]:
                lines.member_groups.setdefault(group, []).append(name)

    def _tubes(self, start: float, end: float) -> list[Tube]:
        ends = zip(*(_inside(curve, start, end) for curve in (self.diameter, *self.walls)), strict=True)
        return [Tube(diameter=diameter, thickness=sum(walls), material=self.material) for diameter, *walls in ends]


def _inside(curve: tuple[Array, Array], start: float, end: float) -> tuple[float, float]:
    """A curve's values at the ends of a stretch over which it is straight, on the stretch's side of any step."""
    a, b = np.interp([(3 * start + end) / 4, (start + 3 * end) / 4], *curve).tolist()
    return round(a - (b - a) / 2, 10), round(b + (b - a) / 2, 10)
