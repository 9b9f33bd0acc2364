"""Finding the tubular joints of a model from its geometry."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.samples import Value
from ...elements import Tube
from ..model.model import Model
from ..model.records import Triple
from .connections import ONE_PLANE, Connections, End, cross, dot, lines_through, minus, size, typical, unit
from .tubular import Brace, TubularJoint

_ALONG_CHORD = math.cos(math.radians(5.0))
"""A tube at a smaller angle lies along the chord, as a pile does in a leg, and is no brace."""
_SAME = 0.01
"""Diameters and walls that differ by less than this share are equal."""


def find_joints(model: Model, *, chords: Collection[str] = ()) -> dict[str, TubularJoint]:
    """Every place where tubes are welded on another at an angle, by its node.

    The chord is the widest tube. Among equals it is one that passes through, then the thickest, then the most upright.
    `chords` names members or groups that are chords wherever they meet others, such as a crossing's through member.
    """
    return JointFinder(Connections(model), chords).joints()


@dataclass(frozen=True, eq=False)
class _Meeting:
    """The one or two ends of a chord at a place, the other tubes there, and a chord that is as good."""

    chord: tuple[End, ...]
    braces: list[End]
    rival: tuple[End, ...] | None = None


class JointFinder:
    def __init__(self, connections: Connections, chords: Collection[str] = ()) -> None:
        model, self.connections = connections.model, connections
        self.named = {
            name for item in ([chords] if isinstance(chords, str) else chords) for name in model.members_of(item)
        }
        self.place, ends = connections.places(connections.within_a_tube)
        self.onward: dict[End, End] = {}
        self.meetings: dict[str, _Meeting] = {}
        for place, here in ends.items():
            tubes = [end for end in here if isinstance(end.section, Tube)]
            self.onward |= lines_through(tubes)
            if len(tubes) > 1 and (meeting := self._meeting(tubes)).braces:
                self.meetings[place] = meeting

    def _meeting(self, tubes: list[End]) -> _Meeting:
        lines: list[tuple[End, ...]] = []
        for end in tubes:
            if not any(end in line for line in lines):
                lines.append((end, self.onward[end]) if end in self.onward else (end,))
        named = [line for line in lines if any(end.member in self.named for end in line)]
        widest = max(end.width for line in named or lines for end in line)
        wide = [line for line in named or lines if max(end.width for end in line) >= widest * (1 - _SAME)]
        wide = [line for line in wide if len(line) == 2] or wide
        wide.sort(key=lambda line: (-typical(_wall(line)), -round(abs(line[0].pointing[2]), 6)))
        chord = wide[0]
        braces = [end for end in tubes if end not in chord and abs(dot(end.pointing, chord[0].pointing)) < _ALONG_CHORD]
        tied = len(wide) > 1 and len(chord) == 2 and np.any(_stands(wide[1], chord))
        return _Meeting(chord, braces, wide[1] if tied else None)

    def _along(self, end: End) -> Iterator[End]:
        """The ends by which a line of tubes goes on from `end`, itself first."""
        seen: set[str] = set()
        step: End | None = end
        while step is not None and step.member not in seen:
            seen.add(step.member)
            yield step
            step = self.onward.get(self.connections.far(step))

    def _next_joint(self, end: End) -> tuple[Value, End]:
        """The distance along a chord to its next joint or its end, and the end by which it arrives there."""
        length: Value = 0.0
        for step in self._along(end):
            length, arrival = length + step.length, self.connections.far(step)
            if self.place[arrival.node] in self.meetings:
                break
        return length, arrival

    def joints(self) -> dict[str, TubularJoint]:
        found, done = {}, set()
        for place, meeting in self.meetings.items():
            if place in done:
                continue
            done.add(place)
            outer, braces = [], list(meeting.braces)
            for end in meeting.chord:
                leaving: End | None = end
                reach = 0.0
                while leaving is not None:
                    length, arrival = self._next_joint(leaving)
                    reach, there = reach + typical(length), self.place[arrival.node]
                    near = self.meetings.get(there)
                    if near is None or there in done or arrival not in near.chord or reach > end.width:
                        outer.append(leaving)
                        break
                    done.add(there)
                    braces += near.braces
                    leaving = self.onward.get(arrival)
            joint = self._joint(meeting.chord[0], outer or list(meeting.chord), braces)
            if meeting.rival is not None and len(braces) == len(meeting.braces):
                others = [end for end in (*meeting.chord, *braces) if end not in meeting.rival]
                other = self._joint(meeting.rival[0], list(meeting.rival), others)
                other = replace(other, tied=True, stands=_stands(meeting.rival, meeting.chord))
                joint = replace(joint, other_way=other, tied=True, stands=_stands(meeting.chord, meeting.rival))
            found[joint.node] = joint
        return found

    def _joint(self, origin: End, outer: list[End], ends: list[End]) -> TubularJoint:
        axis = unit(minus(outer[0].away, outer[1].away)) if len(outer) == 2 else outer[0].away
        pieces = self._chord_pieces(origin, axis)
        planes: list[tuple[float, ...]] = []
        braces = tuple(self._brace(end, origin.point, axis, pieces, planes) for end in ends)
        lengths = tuple(self._next_joint(end)[0] for end in outer)
        return TubularJoint(origin.node, tuple((end.member, end.node) for end in outer), braces, axis, lengths)

    def _chord_pieces(self, origin: End, axis: Triple) -> list[tuple[Value, Value, End]]:
        """The chord's members within reach of any can, each from where to where along the axis, in order."""
        pieces = []
        for first in (origin, *([self.onward[origin]] if origin in self.onward else [])):
            start: Value = 0.0
            sense = math.copysign(1.0, typical(dot(first.away, axis)))
            for step in self._along(first):
                stop = start + sense * step.length
                pieces.append((start, stop, step) if sense > 0 else (stop, start, step))
                if abs(typical(start := stop)) > 6 * origin.width:
                    break
        return sorted(pieces, key=lambda piece: typical(piece[0]))

    def _brace(
        self, end: End, origin: Triple, axis: Triple, pieces: list[tuple[Value, Value, End]], planes: list[Any]
    ) -> Brace:
        assert isinstance(end.section, Tube)
        along = dot(end.away, axis)
        across = minus(end.away, axis, along)
        sine, radial, arm = size(across), unit(across), minus(end.point, origin)
        facing = tuple(map(typical, radial))
        close = [abs(dot(facing, plane)) > math.cos(math.radians(ONE_PLANE)) for plane in planes]
        if not any(close):
            planes.append(facing)
        plane = [*close, True].index(True)
        nearest = min(pieces, key=lambda piece: abs(typical(piece[0] + piece[1])))[2]
        assert isinstance(nearest.section, Tube)
        brace = Brace(
            member=end.member,
            node=end.node,
            tube=end.section,
            chord=nearest.section,
            chord_member=nearest.member,
            angle=np.degrees(np.arctan2(sine, abs(along))),
            plane=plane,
            side=1 if dot(facing, planes[plane]) > 0 else -1,
            radial=radial,
            normal=cross(axis, radial),
            position=dot(arm, axis) - dot(arm, radial) * along / sine,
            lean=along / sine,
            to_wall=0.0,
        )
        brace = _on_its_can(brace, pieces)
        return replace(brace, to_wall=np.maximum(brace.chord.diameter / 2 - dot(arm, radial), 0.0) / sine)


def _wall(line: tuple[End, ...]) -> Value:
    return np.minimum(line[0].section.thickness, line[-1].section.thickness)


def _stands(line: tuple[End, ...], rival: tuple[End, ...]) -> Any:
    return _wall(line) >= _wall(rival) * (1 - _SAME)


def _on_its_can(brace: Brace, pieces: list[tuple[Value, Value, End]]) -> Brace:
    """The brace with the section of chord that it stands on, and how far that wall goes on to either side."""
    low, high = map(typical, brace.footprint)
    missed = [max(typical(start) - high, low - typical(stop)) for start, stop, _ in pieces]
    under = [index for index, miss in enumerate(missed) if miss < -_SAME * (high - low)] or [int(np.argmin(missed))]
    walls = [typical(end.section.thickness) for _, _, end in pieces]
    seat = pieces[thinnest := min(under, key=walls.__getitem__)][2]
    assert isinstance(seat.section, Tube)
    brace = replace(brace, chord=seat.section, chord_member=seat.member)
    thinner = [index for index, wall in enumerate(walls) if wall < walls[thinnest] * (1 - _SAME)]
    toe, heel = brace.footprint
    before = [(toe - pieces[index][1], index) for index in thinner if index < under[0]][-1:]
    after = [(pieces[index][0] - heel, index) for index in thinner if index > under[-1]][:1]
    if not before + after:
        return brace
    clear, index = min(before + after, key=lambda edge: typical(edge[0]))
    length = 2 * np.maximum(clear, 0.0) + heel - toe
    return replace(brace, can_length=length, nominal_thickness=pieces[index][2].section.thickness)
