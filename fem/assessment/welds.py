"""The welds of a model: where they are, their hot spots, and the model with one of them cracked."""

import dataclasses
import functools
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, located
from ...common.samples import Array, Value, number
from ...elements import Tube
from ...elements.hot_spots import ConcentrationFactors, efthymiou_factors, stress_per_force
from ...elements.stress_intensity import stress_intensity
from ..model.model import Model
from ..statics.result import StaticResult
from .gauges import Channel, End, Gauge

_IN_LINE = np.sin(np.radians(10.0))
"""Tubes that meet at a smaller angle continue one another."""


@dataclass(frozen=True, eq=False)
class HotSpot:
    """A point of a weld's toe, `angle` degrees about the member from its local y.

    `thickness` (m) is that of the wall on its side of the weld. `stress_per_force` (..., 6) turns the member's
    section forces into its stress.
    """

    name: str
    angle: Value
    thickness: Value
    stress_per_force: Array = dataclasses.field(repr=False)


@dataclass(frozen=True, eq=False)
class Weld:
    """The weld at the end `node` of a tubular `member`.

    With a `chord`, it is a T or Y joint with 8 hot spots on each side, from the crown. The brace's `factors` and the
    `chord_factors` are then Efthymiou's unless given, for a `chord_length` (m) that defaults to that member's.
    With none, it is a girth weld with 24 hot spots from local y, and its `factors` default to 1.
    """

    member: str
    node: str
    _: KW_ONLY
    chord: str | None = None
    factors: ConcentrationFactors | None = None
    chord_factors: ConcentrationFactors | None = None
    chord_length: Value | None = None
    fixity: Value = 0.7

    def __post_init__(self) -> None:
        if self.chord is None and (self.chord_factors is not None or self.chord_length is not None):
            raise InputError("chord_factors and chord_length need a chord")
        if not all(isinstance(item, ConcentrationFactors | None) for item in (self.factors, self.chord_factors)):
            raise InputError("a weld's factors must be ConcentrationFactors")

    def tube(self, model: Model) -> Tube:
        """The member's section at the weld."""
        return _tube_at(model, self.member, self.node)

    def hot_spots(self, model: Model) -> tuple[HotSpot, ...]:
        """The hot spots, in the order of every result that has one value for each."""
        tube = self.tube(model)
        crown: Value = 0.0
        if self.chord is None:
            points, sides = 24, {"weld": (self.factors or ConcentrationFactors(), tube.thickness)}
        else:
            chord = _tube_at(model, self.chord, self.node)
            x, y, z = np.moveaxis((model.axes(self.member) @ model.axes(self.chord)[..., 0, :, None])[..., 0], -1, 0)
            if np.any(np.hypot(y, z) < 1e-6):
                raise InputError(f"{self.member!r} is in line with its chord {self.chord!r}; a girth weld has no chord")
            crown, on_chord, on_brace = np.degrees(np.arctan2(z, y)), self.chord_factors, self.factors
            if on_chord is None or on_brace is None:
                fitted = efthymiou_factors(
                    chord,
                    tube,
                    angle=np.degrees(np.arctan2(np.hypot(y, z), np.abs(x))),
                    chord_length=_length(model, self.chord) if self.chord_length is None else self.chord_length,
                    fixity=self.fixity,
                )
                on_chord, on_brace = on_chord or fitted.chord, on_brace or fitted.brace
            points, sides = 8, {"chord": (on_chord, chord.thickness), "brace": (on_brace, tube.thickness)}
        return tuple(
            HotSpot(f"{side} {360 * index // points}°", crown + 360 * index / points, thickness, unit)
            for side, (factors, thickness) in sides.items()
            for index, unit in enumerate(np.moveaxis(stress_per_force(tube, factors, crown, points), -2, 0))
        )

    def _stress_per_force(self, model: Model) -> Array:
        """The stress at each hot spot under unit section forces, of shape (..., hot spots, 6)."""
        return np.stack(np.broadcast_arrays(*(spot.stress_per_force for spot in self.hot_spots(model))), axis=-2)

    def stress(self, result: StaticResult) -> Array:
        """The stress (Pa) at each hot spot in a result of `static`, of shape (..., hot spots)."""
        return (self._stress_per_force(result.model) @ self.forces(result)[..., None])[..., 0]

    def forces(self, result: StaticResult) -> Array:
        """The member's section forces at the weld in a result of `static`, of shape (..., 6)."""
        return end_forces(result, (self.member, self.node))

    def stress_intensity(self, result: StaticResult) -> Value:
        """√(E · G) in Pa·√m of the model's through crack at this weld, in a result of `static`.

        G is the energy release rate of the full compliance, averaged over the two tips. The crack never closes, so
        forces that would shut it count as much as those that open it.
        """
        model = result.model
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
        """A point to draw the weld at, on the member and clear of its chord, of shape (..., 3)."""
        tube = self.tube(model) if self.chord is None else _tube_at(model, self.chord, self.node)
        share = np.minimum(tube.diameter / _length(model, self.member) * (1 + (self.chord is not None)), 0.25)
        here = _point(model, model.node_named(self.node))
        both = sum(_point(model, node) for node in model.members[self.member].nodes)
        return here + np.asarray(share)[..., None] * (both - 2 * here)

    def cracked(self, model: Model, *, half_angle: Value, angle: Value = 0.0, restraint: str = "joint") -> Model:
        """A copy of the model with a through crack at this weld, centred at a hot spot's `angle`.

        A `half_angle` of 180° severs the member: it hangs from its other end, and still carries its own loads.
        """
        self.tube(model)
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
        twin.members[self.member] = dataclasses.replace(member, nodes=(start, end), releases=held)
        return twin


def end_forces(result: StaticResult, end: End) -> Array:
    """The section forces at a member's end, of shape (..., 6)."""
    return np.stack([result.member_force(*end, name) for name in COMPONENTS], axis=-1)


def gauges_of(model: Model, welds: Mapping[str, Weld]) -> tuple[Model, Mapping[str, Weld], dict[str, Gauge]]:
    """The model to analyse, the welds in it, and their gauges."""
    gauges = {}
    for name, weld in welds.items():
        with located(f"weld {name!r}"):
            units, end = weld._stress_per_force(model)[..., [0, 4, 5]], (weld.member, weld.node)
        channels = tuple(Channel((end, part), {end: np.eye(6)[part]}) for part in (0, 4, 5))
        gauges[name] = Gauge(channels, functools.partial(lambda units, _: units, units))
    return model, welds, gauges


def find_welds(model: Model) -> dict[str, Weld]:
    """Every weld of a tube to a wider tube that it meets at an angle, named "member at node".

    Each is taken as a T or Y joint on the widest tube there. Crossings of equal tubes and girth welds are left out.
    """
    model = model.sample(0) if model.samples else model
    meeting = defaultdict(list)
    for name, member in model.members.items():
        for node in member.nodes:
            if isinstance(tube := member.section_at(node), Tube):
                meeting[node].append((tube.diameter, -tube.thickness, name))
    welds = {}
    for node, tubes in meeting.items():
        widest, _, chord = max(tubes, key=lambda tube: tube[:2])
        for diameter, _, name in tubes:
            if diameter < widest and np.linalg.norm(np.cross(model.axes(name)[0], model.axes(chord)[0])) > _IN_LINE:
                welds[f"{name} at {node}"] = Weld(name, node, chord=chord)
    return welds


def _tube_at(model: Model, member: str, node: str) -> Tube:
    beam = model.member_named(member)
    with located(f"member {member!r}"):
        if (node := model.node_named(node)) not in beam.nodes:
            raise InputError(f"node {node!r} is not one of its ends, {beam.nodes[0]!r} and {beam.nodes[1]!r}")
        if not isinstance(section := beam.section_at(node), Tube):
            raise InputError(f"hot spots lie around a tube, and its section is a {type(section).__name__}")
    return section


def _point(model: Model, node: str) -> Array:
    return np.stack(np.broadcast_arrays(*model.nodes[node]), axis=-1)


def _length(model: Model, member: str) -> Any:
    start, end = (_point(model, node) for node in model.members[member].nodes)
    return np.linalg.norm(end - start, axis=-1)
