"""The hot spots of a weld and what their stress is made of: at a brace on a chord, and around a tube."""

import dataclasses
import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...codes.efthymiou import Row, x_table
from ...codes.girth_welds import girth_weld_factors
from ...common.errors import InputError, located
from ...common.samples import Array, Value, assign, number
from ...elements import Tube
from ...elements.hot_spots import CROWN, IN_PLANE, OUT_OF_PLANE, SADDLE, ConcentrationFactors, Ratios, table_of
from ..joints.connections import dot, typical
from ..joints.tubular import Brace, TubularJoint
from ..model.model import Model
from ..model.records import Triple
from ..model.wall_loss import resized
from .gauges import Channel, End, Gauge

AT_JOINT, AROUND_TUBE = 8, 24
ATTACHMENT = 1.27
"""The SCF on a chord's own stress at the crown, where the brace is an attachment to it."""
_ON_BRACE = 0.4
"""The part of that stress which reaches the brace's side of the weld."""
_AXIAL = np.eye(6)[0]


@dataclass(frozen=True, eq=False)
class HotSpot:
    """A point of a weld's toe, `angle` degrees about the member from its local y.

    `thickness` (m) is that of the wall on its side of the weld. `stress_per_force` (..., 6) turns the member's
    section forces into its stress, when no other member of the joint is loaded.
    """

    name: str
    angle: Value
    thickness: Value
    stress_per_force: Array = dataclasses.field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class ButtWeld:
    """What raises the stress at a girth weld, with the arguments of `seaframe.codes.girth_weld_factors`, in m.

    `other_thickness` is by default that of the tube in line at the weld's node.
    """

    misalignment: Value = 0.0
    built_in: Value = 0.0
    length: Value | None = None
    other_thickness: Value | None = None

    def __post_init__(self) -> None:
        assign(
            self, **{name: number(name, value, at_least=0) for name, value in vars(self).items() if value is not None}
        )


@dataclass(frozen=True, eq=False)
class Detail:
    """A weld in one model. `outside` holds the name, the value and the range of each parameter that is out of range."""

    tube: Tube
    spots: tuple[HotSpot, ...]
    gauge: Gauge
    outside: tuple[tuple[str, float, str], ...] = ()


def tube_at(model: Model, member: str, node: str) -> Tube:
    beam = model.member_named(member)
    with located(f"member {member!r}"):
        if (node := model.node_named(node)) not in beam.nodes:
            raise InputError(f"node {node!r} is not one of its ends, {beam.nodes[0]!r} and {beam.nodes[1]!r}")
        if not isinstance(section := beam.section_at(node), Tube):
            raise InputError(f"hot spots lie around a tube, and its section is a {type(section).__name__}")
    return section


def _each(value: Value) -> Array:
    return np.asarray(value)[..., None]


def _bending(tube: Tube, angle: Value) -> Array:
    """The nominal bending stress at an `angle` (radians) from local y, under unit section forces: (..., 6)."""
    modulus = tube.inertia_y / (tube.diameter / 2)
    return np.stack(np.broadcast_arrays(0.0, 0.0, 0.0, 0.0, np.sin(angle) / modulus, -np.cos(angle) / modulus), axis=-1)


def _angle_of(axes: Array, direction: Triple | Array) -> Array:
    """Where a global direction lies about a member that has these `axes`, in radians from its local y."""
    towards = np.stack(np.broadcast_arrays(*direction), axis=-1) if isinstance(direction, tuple) else direction
    _, y, z = np.moveaxis((axes @ towards[..., None])[..., 0], -1, 0)
    return np.arctan2(z, y)


def _around(table: Array, tube: Tube, points: int, on_chord: Array | None = None) -> Array:
    """From factors (..., sides, 4), those on the axial force and the two bending stresses: (..., hot spots, 3 or 4)."""
    around = np.linspace(0, 2 * np.pi, points, endpoint=False)
    cosine, sine, table = np.cos(around), np.sin(around), table[..., None]
    axial = (table[..., CROWN, :] * cosine**2 + table[..., SADDLE, :] * sine**2) / _each(_each(tube.area))
    columns = [axial, table[..., IN_PLANE, :] * cosine, table[..., OUT_OF_PLANE, :] * sine]
    factors = np.stack(np.broadcast_arrays(*columns, *([] if on_chord is None else [_each(on_chord) * cosine**2])), -1)
    return factors.reshape(*factors.shape[:-3], -1, factors.shape[-1])


def _spots(sides: dict[str, Value], crown: Value, factors: Array, rows: list[Array]) -> tuple[HotSpot, ...]:
    units, points = factors @ np.stack(np.broadcast_arrays(*rows), axis=-2), factors.shape[-2] // len(sides)
    return tuple(
        HotSpot(
            f"{side} {360 * n // points}°", np.degrees(crown) + 360 * n / points, wall, units[..., at * points + n, :]
        )
        for at, (side, wall) in enumerate(sides.items())
        for n in range(points)
    )


def _row_of(factors: ConcentrationFactors) -> tuple[Value, ...]:
    return factors.crown, factors.saddle, factors.in_plane, factors.out_of_plane


def tube_in_line(model: Model, member: str, node: str) -> str | None:
    """The tubular member that goes on from this end most nearly straight, if one does."""
    axis, best, straightest = model.axes(member)[..., 0, :], None, np.cos(np.radians(10.0))
    for name, other in model.members.items():
        if name != member and node in other.nodes and isinstance(other.section, Tube):
            sense = 1 - 2 * ((other.nodes[0] == node) == (model.members[member].nodes[0] == node))
            if (cosine := sense * typical(np.sum(axis * model.axes(name)[..., 0, :], axis=-1))) > straightest:
                best, straightest = name, cosine
    return best


def girth_detail(model: Model, end: End, factors: ConcentrationFactors | None, butt: ButtWeld | None) -> Detail:
    """With a `butt`, the stress is that of the thinner wall, times the larger of its two SCFs."""
    tube, table = tube_at(model, *end), table_of(_row_of(factors or ConcentrationFactors()))
    if butt is not None:
        other = butt.other_thickness
        if other is None:
            beyond = tube_in_line(model, *end)
            other = (tube if beyond is None else tube_at(model, beyond, end[1])).thickness
        keys = vars(butt) | {"other_thickness": other}
        raised = np.maximum(girth_weld_factors(diameter=tube.diameter, thickness=tube.thickness, **keys)[0], 1.0)
        thinner = resized(tube, {"thickness": np.minimum(tube.thickness, other)})
        assert isinstance(thinner, Tube)
        tube, table = thinner, table * _each(_each(raised))
    rows, around = [_AXIAL, _bending(tube, 0.0), _bending(tube, np.pi / 2)], _around(table, tube, AROUND_TUBE)
    channels = tuple(Channel(object() if kind else end, {end: row}) for kind, row in enumerate(rows))
    return Detail(tube, _spots({"weld": tube.thickness}, 0.0, around, rows), Gauge(channels, lambda _: around))


@dataclass(frozen=True, eq=False)
class BraceWeld:
    """A brace on its chord, with the options of its `Weld`. `own` holds the user's factors for each side, if any."""

    axes: Callable[[str], Array]
    joint: TubularJoint
    brace: Brace
    chord: str
    own: tuple[ConcentrationFactors | None, ConcentrationFactors | None]
    chord_length: Value | None
    fixity: Value
    chord_stress: Value | None

    def detail(self) -> Detail:
        brace, end = self.brace, (self.brace.member, self.brace.node)
        crown = _angle_of(self.axes(brace.member), self.axes(self.chord)[..., 0, :])
        rows = [_AXIAL, _bending(brace.tube, crown), _bending(brace.tube, crown + np.pi / 2)]
        weights: list[dict[End, Array]] = [{end: row} for row in rows]
        passing, on_chord = self._chord_stress()
        if all(self.own):
            alone = table_of(*(_row_of(side) for side in self.own if side))
            paths, outside = None, []
        else:
            paths = _LoadPaths(self, crowns_alone=bool(passing) and self.chord_length is None)
            alone, outside = self._with_own(paths.alone), paths.outside
            if not any(self.own):
                weights[2] |= paths.carried_over(crown + np.pi / 2)

        def factors(ratios: Array) -> Array:
            table = alone if paths is None else self._with_own(paths.table(ratios))
            return _around(table, brace.tube, AT_JOINT, on_chord if passing else None)

        channels = [Channel(object() if kind else end, item) for kind, item in enumerate([*weights, passing]) if item]
        others = [(other.member, other.node) for other in (paths.others if paths else ())]
        gauge = Gauge(tuple(channels), factors, tuple(Channel(other, {other: _AXIAL}) for other in others))
        sides = {"chord": brace.chord.thickness, "brace": brace.tube.thickness}
        return Detail(
            brace.tube, _spots(sides, crown, _around(alone, brace.tube, AT_JOINT), rows), gauge, tuple(outside)
        )

    def _with_own(self, table: Array) -> Array:
        if not any(self.own):
            return table
        fitted = np.moveaxis(table, (-2, -1), (0, 1))
        return table_of(*(_row_of(own) if own else tuple(side) for own, side in zip(self.own, fitted, strict=True)))

    def _chord_stress(self) -> tuple[dict[End, Array], Array]:
        """The stress that passes under the brace, which is the mean of the two sides', and its factors (..., sides).

        The part that changes across the joint comes from the braces, and their SCFs hold it. So do they hold the
        chord's bending, if a `chord_length` is given.
        """
        factor = (0.0 if self.own[0] else ATTACHMENT) if self.chord_stress is None else self.chord_stress
        on_chord, tube = _each(factor) * [1.0, _ON_BRACE * (self.own[1] is None)], self.brace.chord
        if len(self.joint.chords) < 2 or not np.any(factor):
            return {}, on_chord
        bent = float(self.chord_length is None)
        return {
            end: (_AXIAL / _each(tube.area) + bent * _bending(tube, _angle_of(self.axes(end[0]), self.brace.radial)))
            / 2
            for end in self.joint.chords
        }, on_chord


class _Tables(NamedTuple):
    """One brace's factors as an X, as a Y, as a K and as the only loaded brace of a K, and `Row.out_of_plane`."""

    x: Array
    y: Array
    k: Array
    alone: Array
    out_of_plane: Array | None
    outside: list[tuple[str, float, str]]


def _tables(row: Row, index: int, crossed: bool) -> _Tables:
    """A jacket repeats a few joints many times, so those of floats are remembered."""
    values = [[*vars(own).values()] for own in row.braces]
    if any(np.ndim(value) for part in (*values, row.gaps) for value in part):
        return _worked_out(row, index, crossed)
    return _remembered(tuple(map(tuple, np.round(values, 10))), tuple(np.round(np.array(row.gaps), 10)), index, crossed)


@functools.lru_cache(maxsize=1024)
def _remembered(braces: tuple[tuple[float, ...], ...], gaps: tuple[float, ...], index: int, crossed: bool) -> _Tables:
    return _worked_out(Row([Ratios(*own) for own in braces], gaps), index, crossed)


def _worked_out(row: Row, index: int, crossed: bool) -> _Tables:
    own = row.braces[index]
    outside = [fault[:3] for fault in own.outside()] + [item[1:] for item in row.outside() if index - item[0] in (0, 1)]
    y = x_table(own, balanced=False) if crossed else own.worst_y_table()
    if len(row.braces) == 1:
        return _Tables(x_table(own), y, y, y, None, outside)
    k, alone, out = (
        row.worst(functools.partial(kind, index=index)) for kind in (Row.balanced, Row.alone, Row.out_of_plane)
    )
    return _Tables(x_table(own), y, k, alone, out, outside)


class _LoadPaths:
    """Efthymiou's factors of one brace, for each way in which the braces of its plane can carry its force.

    With `crowns_alone` they leave out the bending of the chord as a beam, which the frame's own analysis gives.
    """

    def __init__(self, weld: BraceWeld, crowns_alone: bool) -> None:
        joint, brace, self._weld = weld.joint, weld.brace, weld
        length = sum(joint.chord_lengths) if weld.chord_length is None else weld.chord_length
        self.others = [other for other in joint.braces if other.plane == brace.plane and other is not brace]
        self._beside = sorted([brace, *filter(brace.beside, self.others)], key=lambda one: typical(sum(one.footprint)))
        self._opposite = [other for other in self.others if not brace.beside(other)]
        ratios = [Ratios.of(brace.chord, one.tube, one.angle, length, weld.fixity) for one in self._beside]
        gaps = [
            one.gap(other) / brace.chord.diameter for one, other in zip(self._beside, self._beside[1:], strict=False)
        ]
        self._index = self._beside.index(brace)
        self._x, self._plain, self._k, bent, self._terms, self.outside = _tables(
            Row(ratios, gaps), self._index, bool(self._opposite)
        )
        self.alone = np.concatenate(np.broadcast_arrays(self._plain[..., :IN_PLANE], bent[..., IN_PLANE:]), axis=-1)
        if any(weld.own):  # Nothing is carried over from the other braces then, so the worst case stands.
            self.alone[..., OUT_OF_PLANE] = np.maximum(self.alone, self._k)[..., OUT_OF_PLANE]
        self._y = self.alone.copy()
        if crowns_alone:
            self._y[..., CROWN] = self._x[..., CROWN]

    def table(self, ratios: Array) -> Array:
        """The factors (..., sides, 4) when the `others`' axial forces are these `ratios` to the brace's."""
        if not self.others:
            return self._y
        joint, brace = self._weld.joint, self._weld.brace
        forces = dict(zip(self.others, np.moveaxis(ratios, -1, 0), strict=True)) | {brace: 1.0}
        shares, index = joint.shares([forces.get(other, 0.0) for other in joint.braces]), joint.braces.index(brace)
        k, x = (_each(_each(share)) * (np.arange(4) < IN_PLANE) for share in (shares.k[index].sum(0), shares.x[index]))
        return self._y + k * (self._k - self._y) + x * (self._x - self._y)

    def carried_over(self, saddle: Value) -> dict[End, Array]:
        """What the other braces' out-of-plane bending adds to this one's nominal stress at the `saddle` (radians).

        These are Efthymiou's influence functions. They give his SCFs when one brace bends, and when all do.
        """
        axes, brace, added = self._weld.axes, self._weld.brace, {}
        turned = np.sign(np.cos(_angle_of(axes(brace.member), brace.normal) - saddle))

        def stress(other: Brace) -> Array:
            facing = turned * np.sign(dot(brace.normal, other.normal))
            return _each(facing) * _bending(other.tube, _angle_of(axes(other.member), other.normal))

        def twist(one: Brace) -> Value:
            return one.tube.inertia_y / one.tube.diameter * np.sin(np.radians(one.angle))

        alone = self.alone[..., 0, OUT_OF_PLANE]
        if self._terms is not None:
            added = {other: self._terms[..., n] / alone for n, other in enumerate(self._beside) if other is not brace}
        for other in self._opposite:
            added[other] = (self._x - self._plain)[..., 0, OUT_OF_PLANE] / alone * twist(other) / twist(brace)
        return {(other.member, other.node): _each(factor) * stress(other) for other, factor in added.items()}
