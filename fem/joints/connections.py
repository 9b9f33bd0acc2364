"""Which ends of members meet where. Samples share their topology, which is read from their median geometry."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ...common.samples import Value
from ...elements import Section
from ..model.model import Model
from ..model.records import Triple

IN_LINE = math.cos(math.radians(15.0))
"""Members that meet with a smaller kink continue one another. A leg's change of batter is within it."""
ONE_PLANE = 15.0
"""Degrees about a chord within which braces count as in one plane."""


def typical(value: Value) -> float:
    """The median of the samples that have one."""
    if not isinstance(value, np.ndarray):
        return value
    finite = value[np.isfinite(value)]
    return float(np.median(finite)) if finite.size else 1.0


def dot(a: Sequence[Any], b: Sequence[Any]) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Sequence[Any], b: Sequence[Any]) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def minus(a: Sequence[Any], b: Sequence[Any], times: Value = 1.0) -> Triple:
    return a[0] - times * b[0], a[1] - times * b[1], a[2] - times * b[2]


def size(a: Sequence[Any]) -> Any:
    return dot(a, a) ** 0.5


def unit(a: Sequence[Any]) -> Triple:
    length = size(a) + 1e-300
    return a[0] / length, a[1] / length, a[2] / length


@dataclass(frozen=True, eq=False)
class End:
    """One end of a member. `away` points along the member from it, and `pointing` and `width` are typical values."""

    member: str
    which: int
    node: str
    section: Section
    point: Triple
    away: Triple
    length: Value
    pointing: tuple[float, ...]
    width: float

    def continues(self, other: "End") -> bool:
        return dot(self.pointing, other.pointing) < -IN_LINE


class Connections:
    """The ends of a model's members, by member and by the place where they meet."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.ends: dict[str, tuple[End, End]] = {}
        self._widest: dict[str, float] = defaultdict(float)
        for name, member in model.members.items():
            first, last = model.end_points(name)
            length, away = size(minus(last, first)), unit(minus(last, first))
            pair = []
            for which, (node, point) in enumerate(zip(member.nodes, (first, last), strict=True)):
                section, towards = member.section_at(node), minus((0.0, 0.0, 0.0), away) if which else away
                width = typical(section.diameter)
                self._widest[node] = max(self._widest[node], width)
                pair.append(
                    End(name, which, node, section, point, towards, length, tuple(map(typical, towards)), width)
                )
            self.ends[name] = pair[0], pair[1]

    def far(self, end: End) -> End:
        """The other end of the same member."""
        return self.ends[end.member][1 - end.which]

    def places(self, joined: Callable[[str, str], bool]) -> tuple[dict[str, str], dict[str, list[End]]]:
        """Each node's place, and the ends at each place. Rigid links that are `joined` make two nodes one place."""
        place = {name: name for name in self.model.nodes}

        def root(node: str) -> str:
            while place[node] != node:
                node = place[node]
            return node

        for first, second in self.model.rigid_links:
            if joined(first, second):
                place[root(second)] = root(first)
        place = {name: root(name) for name in place}
        meeting = defaultdict(list)
        for pair in self.ends.values():
            for end in pair:
                meeting[place[end.node]].append(end)
        return place, dict(meeting)

    def within_a_tube(self, first: str, second: str) -> bool:
        """Whether two nodes are so close that a link between them stands for an offset."""
        apart = typical(size(minus(self.model.nodes[first], self.model.nodes[second])))
        return apart <= max(self._widest[first], self._widest[second])


def lines_through(ends: Sequence[End]) -> dict[End, End]:
    """For each end that another continues, that other one. The widest and straightest are paired first."""
    pairs = [(a, b) for a, b in combinations(ends, 2) if a.continues(b)]
    onward: dict[End, End] = {}
    for a, b in sorted(pairs, key=lambda pair: (-pair[0].width - pair[1].width, dot(*(e.pointing for e in pair)))):
        if a not in onward and b not in onward:
            onward[a], onward[b] = b, a
    return onward
