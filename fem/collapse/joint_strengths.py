"""The mean strength of a model's tubular joints, under the forces at its members' ends.

A joint's strength depends on its chord's forces and on how its braces share the load, so it is found for a state.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.samples import Array, Value, stack
from ...elements import Material, Section
from ...elements.algebra import apply
from ..frame.frame import Frame
from ..joints.connections import cross, dot
from ..joints.finding import find_joints
from ..joints.tubular import Brace, TubularJoint
from ..model.model import Model
from .packing import by_member
from .plastic_group import JointHinges

_LEAST_LEFT = 0.1
"""The share of its strength that a joint keeps when its chord is spent. The chord's own yielding then governs."""


@dataclass(frozen=True, eq=False)
class EndForces:
    """At the peak of each sample's path.

    `forces` (members, 2, 6, samples) are the section forces at both ends, and `extremes` (members, 2, samples) the
    largest tension and compression on the way there.
    """

    forces: Array
    extremes: Array


def _made_of(section: Any, material: Material) -> Section:
    return replace(section, material=material)


def _of_steels(model: Model, strengths: Mapping[str, Value]) -> Model:
    """The model with these members' own yield strengths in their materials, where a joint looks for its chord's."""
    twin = model.copy() if strengths else model
    for name in strengths.keys() & model.members.keys():
        member = model.members[name]
        steel = member.section.material
        tensile = None if steel.tensile_strength is None else np.maximum(steel.tensile_strength, strengths[name])
        steel = replace(steel, yield_strength=strengths[name], tensile_strength=tensile)
        end = member.end_section and _made_of(member.end_section, steel)
        twin.members[name] = replace(member, section=_made_of(member.section, steel), end_section=end)
    return twin


class JointStrengths:
    def __init__(self, frame: Frame, yield_strengths: Mapping[str, Value]) -> None:
        self._layout, self._count = frame.layout, frame.count
        found = find_joints(_of_steels(frame.layout.model, yield_strengths)).values()
        self._joints = [*found, *(joint.other_way for joint in found if joint.other_way is not None)]
        self._axes = by_member(frame, [beams.axes for beams in frame.groups])

    def __bool__(self) -> bool:
        return bool(self._joints)

    def _end(self, member: str, node: str) -> tuple[int, int]:
        return self._layout.member_index[member], self._layout.model.members[member].nodes.index(node)

    def _bending(self, forces: Array, member: str, node: str, about: Any) -> tuple[Value, Value, Value]:
        """The axial force at an end, its moment about a direction normal to the member, and the rest of its moment."""
        index, end = self._end(member, node)
        own, (_, y, z) = forces[index, end], self._axes[index]
        along_y, along_z = dot(about, y), dot(about, z)
        return own[0], own[4] * along_y + own[5] * along_z, own[5] * along_y - own[4] * along_z

    def _chord_forces(self, forces: Array, joint: TubularJoint, brace: Brace) -> list[Value]:
        sides = []
        for member, node in joint.chords:
            about = cross(list(self._axes[self._layout.member_index[member], 0]), brace.radial)
            axial, in_plane, out_of_plane = self._bending(forces, member, node, about)
            sides.append((axial, in_plane, np.abs(out_of_plane)))
        return [sum(values) / len(sides) for values in zip(*sides, strict=True)]

    def _each(self, forces: Array, loaded: bool) -> Iterator[tuple[Brace, Array]]:
        """Each brace, with its strengths in tension, compression and the two planes. NaN stands for no joint."""
        sense = np.array([[1.0], [-1.0]])
        for joint in self._joints:
            shares = joint.shares([forces[self._end(brace.member, brace.node)][0] for brace in joint.braces])
            for index, brace in enumerate(joint.braces):
                chord = [np.stack([0 * own, loaded * own])[:, None] for own in self._chord_forces(forces, joint, brace)]
                found = brace.strength(mean=True).capacities(
                    sense, **joint.load_path(index, shares), chord_forces=chord
                )
                bare, under_load = np.concatenate(found, axis=1)
                yield brace, np.where(joint.stands, np.maximum(under_load, _LEAST_LEFT * bare), np.nan)

    def hinges(self, forces: Array, loaded: bool = True) -> JointHinges:
        """For the forces of `EndForces`. Unless the chords are `loaded`, these only say how the braces share."""
        out = np.full((5, len(self._axes), 2, self._count), np.nan)
        for brace, strengths in self._each(forces, loaded):
            index, end = self._end(brace.member, brace.node)
            _, y, z = apply(self._axes[index][None], stack(brace.normal)[None])[0]
            out[0, index, end], out[1:, index, end] = np.arctan2(z, y) + np.pi / 2, strengths
        return JointHinges(*out)

    def passed(self, peak: EndForces) -> Iterator[tuple[Brace, Array]]:
        """The braces whose joints pass their strength in some sample, and how many times over in each."""
        for brace, (pull, push, in_plane, out_of_plane) in self._each(peak.forces, True):
            axial, first, second = self._bending(peak.forces, brace.member, brace.node, brace.normal)
            used = np.maximum(axial / pull, -axial / push) + (first / in_plane) ** 2 + np.abs(second) / out_of_plane
            most, least = peak.extremes[self._layout.member_index[brace.member]]
            if np.any((used := np.maximum(used, np.maximum(most / pull, least / push))) > 1):
                yield brace, used
