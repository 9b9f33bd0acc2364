"""The real members of a model: the lengths between joints that buckle as one, however a file cuts them up."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ...common.constants import COMPONENTS
from ...common.samples import Value
from ..model.model import Model
from .connections import IN_LINE, ONE_PLANE, Connections, End, cross, dot, lines_through, size, typical, unit
from .finding import JointFinder

FIXITY_DEPTH = 5.0
"""Diameters below the soil's surface at which a pile counts as clamped; 3.5 in stiff clay to 8.5 in soft silt."""
_MUCH_WIDER = 1.3
"""A chord this much wider than a brace holds it as a leg does, and not as a crossing brace does."""
_ASLANT = math.sin(math.radians(15.0)), math.cos(math.radians(15.0))
"""The range of a diagonal's rise over its length."""
_BENDING_RELEASES = {4, 5, 10, 11}


@dataclass(frozen=True, eq=False)
class RealMember:
    """Members in line from `nodes[0]` to `nodes[1]`, with nothing that holds them sideways in between.

    Attributes:
        forward: Whether each of `members` runs that way itself.
        lengths: Of each, m.
        kind: "leg" (any chord too), "brace", "x_brace", "pinned_brace", "portal" (a leg in a storey with no diagonal),
            "cantilever" (which starts at its root), or "pile" (wholly in the soil).
        unbraced_length: What the code's K multiplies, m. For an X-brace it is the longer segment, and for a brace
            that others hold in one plane only, the whole of it.
        full_length: Of the whole diagonal, for an X-brace, m.
        crossing: For an X-brace, the members that cross it.
    """

    members: tuple[str, ...]
    nodes: tuple[str, str]
    forward: tuple[bool, ...] = field(repr=False)
    lengths: tuple[Value, ...] = field(repr=False)
    kind: str
    unbraced_length: Value
    full_length: Value | None = field(default=None, repr=False)
    crossing: tuple[str, ...] = field(default=(), repr=False)

    @property
    def length(self) -> Value:
        """Between its two ends, m."""
        return sum(self.lengths)


def real_members(model: Model, *, chords: Collection[str] = ()) -> dict[str, RealMember]:
    """For each member of the model, the real member that it is a piece of. `chords` is that of `find_joints`.

    A stub that ends in the air holds nothing, and a support or a spring holds if it acts in both lateral directions.
    """
    return MemberFinder(JointFinder(Connections(model), chords)).members()


class MemberFinder:
    def __init__(self, joints: JointFinder) -> None:
        self.connections, self.model = joints.connections, joints.connections.model
        self.place, self.meeting = self.connections.places(lambda first, second: True)
        self.chord_width = {end: m.chord[0].width for m in joints.meetings.values() for end in m.braces}
        self.onward = {a: b for ends in self.meeting.values() for a, b in lines_through(ends).items()}
        self.held: dict[str, set[int]] = defaultdict(set)
        for node, components in self.model.supports.items():
            self.held[self.place[node]] |= {axis for axis in range(3) if COMPONENTS[axis] in components}
        for spring in self.model.springs:
            self.held[self.place[spring.node]] |= {i for i in range(3) if typical(spring.matrix[i][i]) > 0}
        for node, position in self.model.nodes.items() if self.model.soil else ():
            if typical(self._cover(position[2])) > 1e-9:
                self.held[self.place[node]] |= {0, 1, 2}
        self.overhanging = self._bridges()
        pairs = [pair for name, pair in self.connections.ends.items() if name not in self.overhanging]
        aslant = [pair for pair in pairs if _ASLANT[0] < abs(pair[0].pointing[2]) < _ASLANT[1]]
        self.storeys = np.sort(np.reshape([[typical(end.point[2]) for end in pair] for pair in aslant], (-1, 2)))

    def _cover(self, z: Value) -> Value:
        return 0.0 if self.model.soil is None else np.maximum(self.model.soil.surface - z, 0.0)

    def _supported(self, end: End) -> bool:
        """Whether the ground holds this end in both directions across its member."""
        loose = [axis for axis in range(3) if axis not in self.held.get(self.place[end.node], ())]
        return not loose or (len(loose) == 1 and abs(end.pointing[loose[0]]) > 1 - IN_LINE)

    def _bridges(self) -> dict[str, str | None]:
        """The members that are the only path from the ground to a place, with that place, by Tarjan's search."""
        grounded = {place for place, ends in self.meeting.items() if any(map(self._supported, ends))}
        edges: dict[str | None, list[tuple[str, str | None]]] = defaultdict(list)
        for name, pair in self.connections.ends.items():
            a, b = (None if self.place[end.node] in grounded else self.place[end.node] for end in pair)
            edges[a].append((name, b))
            edges[b].append((name, a))
        order: dict[str | None, int] = {None: 0}
        low, bridges = dict(order), {}
        stack: list[tuple[str | None, str, Iterator[tuple[str, str | None]]]] = [(None, "", iter(edges[None]))]
        while stack:
            here, arrival, pending = stack[-1]
            for name, there in pending:
                if there not in order:
                    order[there] = low[there] = len(order)
                    stack.append((there, name, iter(edges[there])))
                    break
                if name != arrival:
                    low[here] = min(low[here], order[there])
            else:
                stack.pop()
                if stack:
                    low[stack[-1][0]] = min(low[stack[-1][0]], low[here])
                    if low[here] == order[here]:
                        bridges[arrival] = here
        return bridges

    def _holders(self, end: End) -> list[End]:
        """The other members at an end that can hold it sideways."""
        line = (end, self.onward.get(end))
        return [e for e in self.meeting[self.place[end.node]] if e not in line and e.member not in self.overhanging]

    def _unheld(self, end: End) -> bool:
        return end in self.onward and not self._supported(end) and not self._holders(end)

    def _held_in_one_plane(self, end: End) -> bool:
        """Whether the line goes on through a joint whose other members are slender and all in one plane with it."""
        if end not in self.onward or self._supported(end) or self.chord_width.get(end, 0) > _MUCH_WIDER * end.width:
            return False
        normals = [cross(end.pointing, holder.pointing) for holder in self._holders(end)]
        normals = [unit(normal) for normal in normals if size(normal) > 1e-6]
        return all(abs(dot(normal, normals[0])) > math.cos(math.radians(ONE_PLANE)) for normal in normals)

    def _run(self, name: str, through_planes: bool) -> list[End]:
        """The starting ends of the members in line with this one, in order, as far as nothing holds them."""
        passes = self._held_in_one_plane if through_planes else self._unheld
        halves, seen = [], {name}
        for end in self.connections.ends[name]:
            half = []
            while passes(end) and self.onward[end].member not in seen:
                half.append(self.onward[end])
                seen.add(half[-1].member)
                end = self.connections.far(half[-1])
            halves.append(half)
        return [*map(self.connections.far, reversed(halves[0])), self.connections.ends[name][0], *halves[1]]

    def members(self) -> dict[str, RealMember]:
        found: dict[str, RealMember] = {}
        for name in self.model.members:
            if name in found:
                continue
            line = self._run(name, through_planes=True)
            runs: list[list[End]] = []
            for end in line:
                if runs and self._unheld(end):
                    runs[-1].append(end)
                else:
                    runs.append([end])
            for real in self._classified(runs):
                found |= dict.fromkeys(real.members, real)
        return {name: found[name] for name in self.model.members}

    def _classified(self, runs: list[list[End]]) -> list[RealMember]:
        """The real members of one line, which other members may hold in one plane."""
        reals = [self._real(run) for run in runs]
        tips = runs[0][0], self.connections.far(runs[-1][-1])
        if not all(tip in self.chord_width for tip in tips) or any(
            real.kind in ("cantilever", "pile") for real in reals
        ):
            return reals
        whole, inner = sum(real.length for real in reals), [self._holders(run[0]) for run in runs[1:]]
        crossed = bool(inner) and all(any(end in self.onward for end in holders) for holders in inner)
        released = any(_BENDING_RELEASES & set(self.model.members[name].releases) for r in reals for name in r.members)
        kind = "pinned_brace" if released else "x_brace" if crossed else "brace"
        if not crossed:
            return [replace(real, kind=kind, unbraced_length=whole) for real in reals]
        longest = np.max(np.broadcast_arrays(*(real.length for real in reals)), axis=0)
        crossing = tuple(end.member for holders in inner for end in holders if end in self.onward)
        return [
            replace(real, kind=kind, unbraced_length=longest, full_length=whole, crossing=crossing) for real in reals
        ]

    def _real(self, run: list[End]) -> RealMember:
        if self.overhanging.get(run[0].member) == self.place[run[0].node]:
            run = [self.connections.far(end) for end in reversed(run)]
        first, last = run[0], self.connections.far(run[-1])
        unbraced: Value = sum(end.length for end in run)
        heights, kind = [typical(end.point[2]) for end in (first, last)], "leg"
        if self.model.soil is not None and (rise := abs(first.pointing[2])) > _ASLANT[0]:
            buried = (self._cover(first.point[2]) + self._cover(last.point[2])) / rise
            unbraced = unbraced - np.maximum(np.minimum(buried, unbraced) - FIXITY_DEPTH * first.section.diameter, 0)
            heights = [max(z, typical(self.model.soil.surface)) for z in heights]
        middle = sum(heights) / 2
        if self.model.soil and all(typical(end.point[2] - self.model.soil.surface) < 1e-9 for end in (first, last)):
            kind = "pile"
        elif first.member in self.overhanging:
            kind = "cantilever"
        elif abs(first.pointing[2]) >= _ASLANT[1] and not (self._supported(first) and self._supported(last)):
            kind = "leg" if ((self.storeys[:, 0] <= middle) & (middle <= self.storeys[:, 1])).any() else "portal"
        names, forward = tuple(end.member for end in run), tuple(end.which == 0 for end in run)
        return RealMember(names, (first.node, last.node), forward, tuple(end.length for end in run), kind, unbraced)
