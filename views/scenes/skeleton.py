"""A model's members as lines of stations, which move and become solids of their real size."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array
from ...elements import Tube
from ...fem import MemberShape, Model
from ...fem.model.geometry import local_axes
from .solids import CYLINDER, Surface, revolve, sweep, unit

_THINNEST = 1 / 1100
"""The least radius that is drawn, over the size of the model, so that no member vanishes."""
_MOST_STATIONS = 30_000


def _half_widths(section: Any) -> tuple[float, float]:
    """Along local y and z. A section with no outline is drawn as the rectangle with its radii of gyration."""
    if isinstance(section, Tube):
        return float(section.diameter) / 2, float(section.diameter) / 2
    if section.width is not None:
        return section.width / 2, section.height / 2
    return (3 * section.inertia_z / section.area) ** 0.5, (3 * section.inertia_y / section.area) ** 0.5


@dataclass(frozen=True, eq=False)
class Pose:
    """How far the `nodes` (nodes, 3) and the `stations` (stations, 3) have moved."""

    nodes: Array
    stations: Array

    def times(self, factor: float) -> "Pose":
        return Pose(self.nodes * factor, self.stations * factor)

    @property
    def largest(self) -> float:
        return float(np.linalg.norm(np.concatenate([self.nodes, self.stations]), axis=1).max())


class Skeleton:
    """The geometry of a model of floats. Each member has stations at `fractions` of its length, in rising order."""

    def __init__(self, model: Model, fractions: Sequence[Array] | None = None) -> None:
        self.model: Any = model  # its values are floats, which the type of a Model does not tell
        self.index = {name: place for place, name in enumerate(model.nodes)}
        self.member_index = {name: place for place, name in enumerate(model.members)}
        self.nodes = np.array(list(model.nodes.values()), dtype=float).reshape(-1, 3)
        members = list(model.members.values())
        self.ends = np.array([[self.index[node] for node in item.nodes] for item in members], dtype=int).reshape(-1, 2)
        half = np.array([[_half_widths(item.section_at(node)) for node in item.nodes] for item in members])
        if not self.nodes.size or not (np.isfinite(self.nodes).all() and np.isfinite(half).all()):
            raise InputError("there is nothing to draw: the model has no nodes, or this sample has no valid shape")
        self.size = max(float(np.linalg.norm(np.ptp(self.nodes, axis=0))), 4 * half.max(initial=0)) or 1.0
        self.half = np.maximum(half.reshape(-1, 2, 2), _THINNEST * self.size)
        self.square = np.array([not isinstance(item.section, Tube) for item in members], dtype=bool)
        self.radius = np.zeros(len(self.nodes))
        np.maximum.at(self.radius, self.ends, self.half.max(axis=2))
        self.points = np.array([model.end_points(name) for name in model.members], dtype=float).reshape(-1, 2, 3)
        self.offset = (self.points != self.nodes[self.ends]).any(axis=2)
        self.chord = self.points[:, 1] - self.points[:, 0]
        for index in np.flatnonzero(~self.chord.any(axis=1))[:1]:
            raise InputError(f"member {list(model.members)[index]!r} has no length; move one of its nodes")
        up = np.array([item.up or (0.0, 0.0, 0.0) for item in members]).reshape(-1, 3, 1)
        self.axes = local_axes(self.chord[:, :, None], up)[..., 0]
        self.sides = 24 if len(members) < 200 else 12 if len(members) < 1000 else 8
        if fractions is None:
            fractions = [np.linspace(0, 1, 13 if len(members) < 500 else 3)] * len(members)
        self.starts = np.cumsum([0, *map(len, fractions)])
        self.owner = np.repeat(np.arange(len(members)), np.diff(self.starts))
        self.fraction = np.concatenate([np.zeros(0), *fractions])
        self.stations = self.points[self.owner, 0] + self.fraction[:, None] * self.chord[self.owner]
        self.at_rest = Pose(0 * self.nodes, 0 * self.stations)

    def pose(self, stations: Array, nodes: Array | None = None) -> Pose:
        """The pose with these motions. Without `nodes`, they follow their members and rigid links."""
        if nodes is None:
            nodes = np.zeros_like(self.nodes)
            at_ends = stations[np.column_stack([self.starts[:-1], self.starts[1:] - 1])]
            nodes[self.ends] = at_ends
            nodes[self.ends[~self.offset]] = at_ends[~self.offset]
            for link in self.model.rigid_links:
                loose, held = sorted((self.index[name] for name in link), key=lambda node: self.radius[node])
                nodes[loose] = nodes[loose] if self.radius[loose] else nodes[held]
        return Pose(nodes, stations)

    def node(self, name: str, pose: Pose) -> Array:
        return self.nodes[self.index[name]] + pose.nodes[self.index[name]]

    def on_member(self, name: str, fractions: Any, pose: Pose) -> Array:
        """Points of a member's axis, (..., 3)."""
        own = slice(*self.starts[self.member_index[name] :][:2])
        line = self.stations[own] + pose.stations[own]
        return np.stack([np.interp(fractions, self.fraction[own], column) for column in line.T], axis=-1)

    def near_end(self, name: str, end: int, pose: Pose) -> Array:
        """A point of a member's axis near its first (0) or second (1) node, where the joint does not hide it."""
        member = self.member_index[name]
        clear = min(2 * self.radius[self.ends[member, end]] / np.linalg.norm(self.chord[member]), 0.2)
        return self.on_member(name, abs(end - clear), pose)

    def rings(self) -> tuple[Array, Array]:
        """The station of each ring of `solids`, and its share of full width. Two more rings close each end."""
        repeats = np.ones(len(self.owner), dtype=int)
        repeats[self.starts[:-1]] = repeats[self.starts[1:] - 1] = 3
        station = np.repeat(np.arange(len(repeats)), repeats)
        edge = np.diff(self.owner[station], prepend=-1, append=-1) != 0
        return station, ~(edge[:-1] | edge[1:])

    def solids(self, pose: Pose) -> Surface:
        line, place = self.stations + pose.stations, np.arange(len(self.owner))
        before = np.maximum(place - 1, self.starts[self.owner])
        after = np.minimum(place + 1, self.starts[self.owner + 1] - 1)
        tangent = unit(line[after] - line[before] + 1e-6 * self.chord[self.owner])
        y = unit(np.cross(self.axes[self.owner, 2], tangent))
        start, end = self.half[self.owner].swapaxes(0, 1)
        half = start + self.fraction[:, None] * (end - start)
        station, share = self.rings()
        owner = self.owner[station]
        rings = (line[station], y[station], np.cross(tangent, y)[station], half[station] * share[:, None])
        return sweep(*rings, np.diff(owner) == 0, self.square[owner], self.sides)

    def on_solids(self, values: Array) -> Array:
        """Values at the stations, for each point of `solids`."""
        return np.repeat(values[self.rings()[0]], self.sides)

    def lines(self) -> Surface:
        """The members' axes at rest, as thin bars."""
        pieces = 8 if len(self.ends) < 500 else 1
        profile = [(share, 1.0) for share in np.linspace(0, 1, pieces + 1)] if pieces > 1 else CYLINDER[2:4]
        start, end = self.points.swapaxes(0, 1)
        return revolve(start, end, _THINNEST * self.size, profile, sides=8)


def of_sample(along: Any, sample: int | None) -> Any:
    """One sample of a result along a member."""
    if sample is None:
        return along
    return replace(along, **{key: value[sample] for key, value in vars(along).items() if isinstance(value, np.ndarray)})


def kept_stations(alongs: Sequence[MemberShape], peaks: Sequence[Array] = ()) -> list[Array]:
    """Which stations of each member to draw: all, or in a large model a few and the one where its value peaks."""
    most = max(_MOST_STATIONS // max(len(alongs), 1), 4)
    counts = [len(along.distance) for along in alongs]
    spread = {count: np.linspace(0, count - 1, min(count, most - 1)).round().astype(int) for count in set(counts)}
    if not peaks:
        return [spread[count] for count in counts]
    return [np.union1d(spread[len(values)], np.nan_to_num(values).argmax()) for values in peaks]
