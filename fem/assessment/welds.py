"""The welds of a model: where they are, their hot spots, and the model with one of them cracked."""

import copy
import dataclasses
import functools
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, located, warn
from ...common.samples import Array, Value, assign, number, take
from ...elements import Tube
from ...elements.hot_spots import ConcentrationFactors
from ...elements.stress_intensity import stress_intensity
from ..frame.caching import cached
from ..joints.connections import typical
from ..joints.finding import find_joints
from ..joints.tubular import Brace, TubularJoint
from ..model import validation
from ..model.model import Model
from ..model.splitting import split_member
from ..statics.result import StaticResult
from .gauges import End
from .weld_details import BraceWeld, ButtWeld, Detail, HotSpot, girth_detail, tube_at

_NAMED = 6
"""Joints in one warning."""


@dataclass(frozen=True, eq=False)
class Weld:
    """The weld at the end `node` of a tubular `member`, or at a `distance` (m) from that end.

    With a `chord`, it is a brace's weld, with 8 hot spots on each side, from the crown. The brace's `factors` and the
    `chord_factors` are then Efthymiou's unless given, and follow the joint's load path. `chord_length` (m) is by
    default that between the joints on either side. `chord_stress` is the SCF on the chord's own nominal stress at the
    crown: 1.27 by default, or 0 beside your own `chord_factors`.

    With no chord, it is a girth weld with 24 hot spots from local y. Its `factors` default to 1, and a `butt` brings
    the SCF of a thickness step and of misalignment.
    """

    member: str
    node: str
    _: KW_ONLY
    chord: str | None = None
    factors: ConcentrationFactors | None = None
    chord_factors: ConcentrationFactors | None = None
    chord_length: Value | None = None
    fixity: Value = 0.7
    chord_stress: Value | None = None
    distance: float | None = None
    butt: ButtWeld | None = None

    def __post_init__(self) -> None:
        if self.chord is None and any(
            item is not None for item in (self.chord_factors, self.chord_length, self.chord_stress)
        ):
            raise InputError("chord_factors, chord_length and chord_stress need a chord")
        if self.chord is not None and (self.distance is not None or self.butt is not None):
            raise InputError("distance and butt are for a girth weld, which has no chord")
        if not all(isinstance(item, ConcentrationFactors | None) for item in (self.factors, self.chord_factors)):
            raise InputError("a weld's factors must be ConcentrationFactors")
        if not isinstance(self.butt, ButtWeld | None):
            raise InputError(f"butt must be a ButtWeld, not {self.butt!r:.60}")
        if self.chord_stress is not None:
            assign(self, chord_stress=number("chord_stress", self.chord_stress, at_least=0))
        if self.distance is not None:
            if np.ndim(self.distance):
                raise InputError("a weld's distance must be one number")
            assign(self, distance=number("distance", self.distance, at_least=0) or None)

    def _alone(self, model: Model) -> Detail:
        return Welded(model, {f"{self.member} at {self.node}": self}).details.popitem()[1]

    def _fraction(self, model: Model) -> Value:
        """Of the member's length, from its first node."""
        tube_at(model, self.member, self.node)
        length, distance = length_of(model, self.member), self.distance or 0.0
        if np.any(distance > length * (1 - 1e-6)):
            raise InputError(f"distance is {distance:g} m, but member {self.member!r} is {np.min(length):.4g} m long")
        at_start = model.node_named(self.node) == model.members[self.member].nodes[0]
        return distance / length if at_start else 1 - distance / length

    def tube(self, model: Model) -> Tube:
        """The member's section at the weld."""
        if self.distance is None:
            return tube_at(model, self.member, self.node)
        fraction = self._fraction(model)
        section = model.members[self.member].section_along(fraction)
        assert isinstance(section, Tube)
        return section

    def hot_spots(self, model: Model) -> tuple[HotSpot, ...]:
        """The hot spots, in the order of every result that has one value for each."""
        return self._alone(model).spots

    def stress(self, result: StaticResult) -> Array:
        """The stress (Pa) at each hot spot in a result of `static`, of shape (..., hot spots)."""

        def forces(end: End) -> Array:
            return (end_forces(result, end) if self.distance is None else self.forces(result))[..., None]

        return self._alone(result.model).gauge.stress(forces, varying=False)[..., 0]

    def forces(self, result: StaticResult) -> Array:
        """The member's section forces at the weld in a result of `static`, of shape (..., 6)."""
        if self.distance is None:
            return end_forces(result, (self.member, self.node))
        model, along = result.model, result.along(self.member)
        at = np.asarray(self._fraction(model) * length_of(model, self.member))[..., None]
        passed = np.clip((at - along.distance[..., :-1]) / np.maximum(np.diff(along.distance), 1e-300), 0, 1)
        return along.forces[..., 0, :] + np.sum(passed[..., None] * np.diff(along.forces, axis=-2), axis=-2)

    def stress_intensity(self, result: StaticResult) -> Value:
        """√(E · G) in Pa·√m of the model's through crack at this weld, in a result of `static`.

        G is the energy release rate of the full compliance, averaged over the two tips. The crack never closes, so
        forces that would shut it count as much as those that open it.
        """
        model = result.model
        if self.distance is not None:
            raise InputError("a crack lies at a member's end, so a stress intensity needs a weld with no distance")
        tube, node = self.tube(model), model.node_named(self.node)
        cracks = [crack for crack in model.cracks if (crack.member, crack.node) == (self.member, node)]
        if len(cracks) != 1 or cracks[0].half_angle is None:
            raise InputError(f"member {self.member!r} needs one crack at node {node!r}, with a half_angle or a length")
        (crack,) = cracks
        assert crack.half_angle is not None
        towards = np.stack(np.broadcast_arrays(*crack.direction), axis=-1)
        _, y, z = np.moveaxis((model.axes(self.member) @ towards[..., None])[..., 0], -1, 0)
        turn = np.exp(-1j * (np.arctan2(z, y) + np.radians(crack.orientation)))
        axial, shear_y, shear_z, torque, moment_y, moment_z = np.moveaxis(self.forces(result), -1, 0)
        side = 1 if node == model.members[self.member].nodes[0] else -1  # At the far end the joint is mirrored.
        shear, moment = side * turn * (shear_y + 1j * shear_z), turn * (moment_y + 1j * moment_z)
        forces = np.stack([axial, shear.real, shear.imag, side * torque, moment.real, moment.imag], axis=-1)
        shut = np.equal(crack.half_angle, 0)
        return ~shut * stress_intensity(tube, forces, half_angle=crack.half_angle + shut, restraint=crack.restraint)

    def position(self, model: Model) -> Array:
        """A point to draw the weld at, of shape (..., 3).

        One with a `distance` or a `butt` is where it lies. The others are moved along the member, off the joint.
        """
        start, end = (np.stack(np.broadcast_arrays(*point), axis=-1) for point in model.end_points(self.member))
        fraction = self._fraction(model)
        if self.distance is None and self.butt is None:
            width = (
                self.tube(model).diameter if self.chord is None else 2 * model.member_named(self.chord).section.diameter
            )
            fraction = np.abs(fraction - np.minimum(width / length_of(model, self.member), 0.25))
        return start + np.asarray(fraction)[..., None] * (end - start)

    def cracked(self, model: Model, *, half_angle: Value, angle: Value = 0.0, restraint: str = "joint") -> Model:
        """A copy of the model with a through crack at this weld, centred at a hot spot's `angle`.

        A `half_angle` of 180° severs the member: it hangs from its other end, and still carries its own loads. At a
        `distance`, the member becomes a group of two, with a node between them.
        """
        self.tube(model)
        if self.distance is not None:
            split, welds = at_nodes(model, {"weld": self})
            return welds["weld"].cracked(split, half_angle=half_angle, angle=angle, restraint=restraint)
        twin, node = model.copy(), model.node_named(self.node)
        twin.cracks = [crack for crack in twin.cracks if (crack.member, crack.node) != (self.member, node)]
        if np.ndim(half_angle) or number("half_angle", half_angle) != 180:
            across = tuple(np.moveaxis(model.axes(self.member)[..., 1, :], -1, 0))
            twin.add_crack(
                self.member, node=node, half_angle=half_angle, direction=across, orientation=angle, restraint=restraint
            )
            return twin
        member, loose = twin.members[self.member], f"{self.member} severed at {node}"
        twin.add_node(loose, model.nodes[node])
        start, end = (loose if name == node else name for name in member.nodes)
        held = tuple(index for index in member.releases if member.nodes[index // 6] != node)
        first, last = (
            None if name == node else own for name, own in zip(member.nodes, member.flexibility, strict=True)
        )
        twin.members[self.member] = dataclasses.replace(
            member, nodes=(start, end), releases=held, flexibility=(first, last), loose_node=loose
        )
        return twin


def end_forces(result: StaticResult, end: End) -> Array:
    """The section forces at a member's end, of shape (..., 6)."""
    return np.stack([result.member_force(*end, name) for name in COMPONENTS], axis=-1)


def length_of(model: Model, member: str) -> Value:
    return validation.distance(*model.end_points(member))


def at_nodes(model: Model, welds: Mapping[str, Weld]) -> tuple[Model, dict[str, Weld]]:
    """The model with a node at each weld that has a `distance`, and the same welds at its members' ends."""
    cuts: dict[str, dict[str, Value]] = defaultdict(dict)
    nodes = {}
    for name, weld in welds.items():
        with located(f"weld {name!r}"):
            fraction, nodes[name] = weld._fraction(model), model.node_named(weld.node)
        if weld.distance is not None:
            nodes[name] = f"{weld.member} at {typical(fraction):.5f}"
            cuts[weld.member][nodes[name]] = fraction
    model = model.copy() if cuts else model
    pieces = {member: split_member(model, member, dict(sorted(own.items()))) for member, own in cuts.items()}

    def piece(member: str, node: str) -> str:
        return min(pieces.get(member, [member]), key=lambda name: node not in model.member_named(name).nodes)

    return model, {
        name: dataclasses.replace(
            weld,
            member=piece(weld.member, node),
            node=node,
            chord=weld.chord and piece(weld.chord, node),
            distance=None,
        )
        for (name, weld), node in zip(welds.items(), nodes.values(), strict=True)
    }


class Welded:
    """A `model` that has a node at each of its `welds`, and their `details`.

    It warns of SCFs that are out of range, at all the welds or at those in `warned`.
    """

    def __init__(self, model: Model, welds: Mapping[str, Weld], warned: Collection[str] | None = None) -> None:
        if not isinstance(welds, Mapping) or not welds or not all(isinstance(item, Weld) for item in welds.values()):
            raise InputError("welds must be a dict of at least one Weld, by name")
        self.model, self.welds = at_nodes(model, welds)
        self.details, self._axes = {}, functools.cache(self.model.axes)
        for name, weld in self.welds.items():
            with located(f"weld {name!r}"):
                self.details[name] = self._detail(weld)
        self._warn_of_ranges(self.details if warned is None else warned)

    @cached
    def _braces(self) -> dict[End, tuple[TubularJoint, Brace]]:
        return _by_end(find_joints(self.model))

    def is_brace(self, name: str) -> bool:
        """Whether a weld is at the end of a brace on a chord."""
        return (self.welds[name].member, self.welds[name].node) in self._braces

    def _detail(self, weld: Weld) -> Detail:
        model, end = self.model, (weld.member, weld.node)
        if weld.chord is None:
            return girth_detail(model, end, weld.factors, weld.butt)
        along = np.sum(self._axes(weld.member)[..., 0, :] * self._axes(weld.chord)[..., 0, :], axis=-1)
        if np.any(np.abs(along) > np.cos(np.radians(5.0))):
            raise InputError(f"{weld.member!r} is in line with its chord {weld.chord!r}; a girth weld has no chord")
        found = self._braces.get(end)
        if found is None or weld.chord not in {found[1].chord_member, *(name for name, _ in found[0].chords)}:
            found = _by_end(find_joints(model, chords=[weld.chord])).get(end)
            tube_at(model, weld.chord, weld.node)
        if found is None:
            raise InputError(f"{weld.member!r} is not a brace on {weld.chord!r} at node {weld.node!r}; check its chord")
        own = (weld.chord_factors, weld.factors)
        return BraceWeld(
            self._axes, *found, weld.chord, own, weld.chord_length, weld.fixity, weld.chord_stress
        ).detail()

    def _warn_of_ranges(self, names: Collection[str]) -> None:
        faults = defaultdict(list)
        for name in names:
            for parameter, value, limits in self.details[name].outside:
                faults[parameter].append((name, value, limits))
        for parameter, found in faults.items():
            middle = np.median([value for _, value, _ in found])
            worst = sorted(found, key=lambda item: -abs(item[1] - middle))[:_NAMED]
            listed = ", ".join(f"{value:.3g} at {name!r}" for name, value, _ in worst)
            more = f", and likewise at {len(found) - _NAMED} more welds" * (len(found) > _NAMED)
            warn(
                f"Efthymiou's factors are extrapolated where {parameter} is outside {worst[0][2]}: it is "
                f"{listed}{more}. The larger of the SCFs with the actual and with the limiting value is taken."
            )

    def sample(self, index: int) -> "Welded":
        return Welded(self.model.sample(index), take(self.welds, index))

    def only(self, names: list[str]) -> "Welded":
        twin = copy.copy(self)
        twin.welds = {name: self.welds[name] for name in names}
        twin.details = {name: self.details[name] for name in names}
        return twin

    def severed(self, weld: Weld) -> "Welded":
        """The same details, once a member is parted at a `weld` of this model. Its loose end carries nothing."""
        twin, end = copy.copy(self), (weld.member, weld.node)
        twin.model = weld.cracked(self.model, half_angle=180)
        (loose,) = set(twin.model.members[weld.member].nodes) - set(self.model.members[weld.member].nodes)
        twin.details = {
            name: dataclasses.replace(detail, gauge=detail.gauge.moved(end, (weld.member, loose)))
            for name, detail in self.details.items()
        }
        return twin


def _by_end(joints: Mapping[str, TubularJoint]) -> dict[End, tuple[TubularJoint, Brace]]:
    ways = [way for joint in joints.values() for way in (joint.other_way, joint) if way]
    return {(brace.member, brace.node): (way, brace) for way in ways for brace in way.braces}
