"""The static strength checks of a model's tubular joints."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...codes.members import CODES
from ...codes.simple_joints import ACTIONS, JointStrength
from ...common.compiled.simd import WIDTH, work_array
from ...common.samples import Array, Value
from ...elements import Material, Tube
from ..frame.beams import unchecked
from ..frame.frame import Index
from ..joints.tubular import Brace, TubularJoint
from ..solvers.batched import contiguous
from ..storms.load_cases import LoadCases
from ..storms.search import Measure
from ..storms.states import States
from . import kernel
from .stations import Check, member_ends, rows_of, side_by_side, warn_of

_RATIOS = ("axial force", "in-plane bending", "out-of-plane bending")
_CHORD_FORCES = ("chord_axial_force", "chord_in_plane_moment", "chord_out_of_plane_moment")


def _tubes(tubes: Sequence[Tube], stand_ins: Sequence[Tube], index: Index) -> Tube:
    """One tube whose fields are (tubes, samples or 1). One that has no yield strength takes its stand-in's."""
    yields = [
        _known(t.material.yield_strength, s.material.yield_strength) for t, s in zip(tubes, stand_ins, strict=True)
    ]
    tensile = [_known(tube.material.tensile_strength, np.inf) for tube in tubes]
    steel = unchecked(Material, {"yield_strength": rows_of(yields, index), "tensile_strength": rows_of(tensile, index)})
    sizes = {key: rows_of([getattr(tube, key) for tube in tubes], index) for key in ("diameter", "thickness")}
    return unchecked(Tube, sizes | {"material": steel})


def _known(value: Any, otherwise: Any) -> Any:
    return otherwise if value is None else value


class JointCheck(Check):
    """The `chosen` braces. All the others in their planes are worked out too, since they decide the load path."""

    def __init__(self, cases: LoadCases, code: str, chosen: Sequence[tuple[TubularJoint, Brace]]) -> None:
        self.cases, self.code = cases, code
        self.labels = {"member": [brace.member for _, brace in chosen], "node": [brace.node for _, brace in chosen]}
        self.braces: list[tuple[TubularJoint, Brace]] = []
        self.planes: list[range] = []
        for joint, plane in dict.fromkeys((joint, brace.plane) for joint, brace in chosen):
            own = [(joint, brace) for brace in joint.braces if brace.plane == plane]
            self.planes += [range(len(self.braces), len(self.braces) + len(own))] * len(own)
            self.braces += own
        place = {brace: index for index, (_, brace) in enumerate(self.braces)}
        self.items = np.array([place[brace] for _, brace in chosen])
        self.pairs = [(i, j) for i, plane in enumerate(self.planes) for j in plane]
        self.gaps = [
            self.braces[i][1].gap(self.braces[j][1]) if self.braces[i][1].beside(self.braces[j][1]) else np.inf
            for i, j in self.pairs
        ]
        self.notes: dict[int, list[str]] = defaultdict(list)
        self._note_limits()

    def _strengths(self, which: Sequence[int], index: Index) -> JointStrength:
        """One strength whose fields are (braces, samples or 1)."""
        braces = [self.braces[i][1] for i in which]
        chords = [brace.chord for brace in braces]
        fields = {
            "chord": _tubes(chords, chords, index),
            "brace": _tubes([brace.tube for brace in braces], chords, index),
            "angle": rows_of([brace.angle for brace in braces], index),
            "can_length": rows_of([_known(brace.can_length, np.inf) for brace in braces], index),
            "nominal_thickness": rows_of([_known(b.nominal_thickness, b.chord.thickness) for b in braces], index),
        }
        return unchecked(JointStrength, fields | {"code": self.code, "mean": False})

    def _note_limits(self) -> None:
        everything, nearest = slice(None), defaultdict(list)
        for (i, _), gap in zip(self.pairs, self.gaps, strict=True):
            nearest[i].append(gap)
        gaps = rows_of([np.min(np.broadcast_arrays(*nearest[i]), axis=0) for i in self.items], everything)
        strength = self._strengths(self.items.tolist(), everything)
        limits = strength.outside(gaps)
        ending = np.array([[len(self.braces[i][0].chords) == 1] for i in self.items])
        limits["a tube as wide as the chord meets it where it ends"] = ending & (strength.beta > 0.99)
        names = [f"{member} at {node}" for member, node in zip(*self.labels.values(), strict=True)]
        for limit, beyond in limits.items():
            rows = beyond if beyond.shape[-1] > 1 else beyond[:, 0]
            warn_of(
                f"Outside the range of {CODES[self.code].title}: {limit} at the joints {{}}.",
                dict(zip(names, rows, strict=True)),
            )
            for item in np.flatnonzero(beyond.any(axis=-1)):
                self.notes[int(item)].append(limit)

    def _stations(self, states: States) -> tuple[Array, Array, Array]:
        """The kernel's table of braces, and for each its member and those of its chord: (braces, 3)."""
        ends, model, index = member_ends(states)[0], self.cases.model, states.frame.layout.member_index
        table, members, senses, pairs = [], [], [], 0
        for (joint, brace), plane in zip(self.braces, self.planes, strict=True):
            three = (brace.member, brace.node), joint.chords[0], joint.chords[-1]
            which = [model.members[member].nodes.index(node) for member, node in three]
            members.append([index[member] for member, _ in three])
            table.append([*ends[members[-1], which], plane.start, plane.stop, brace.side, pairs])
            senses.append([1 - 2 * which[1], (1 - 2 * which[2]) * (-1 if len(joint.chords) == 2 else 1)])
            pairs += len(plane)
        return np.array(table, dtype=np.intp), np.array(members), np.array(senses)

    def _tables(self, states: States, index: Index, extreme: bool) -> tuple[Array, Array, Array]:
        (table, members, senses), axes = self._stations(states), member_ends(states)[1]
        strength = self._strengths(range(len(self.braces)), index)
        resistance, on_chord = strength.factors(extreme)

        def in_axes(name: str, member: Array) -> list[Array]:
            """The local y and z of each brace's vector."""
            parts = [rows_of([getattr(brace, name)[axis] for _, brace in self.braces], index) for axis in range(3)]
            return [sum(axes[member, row, axis] * parts[axis] for axis in range(3)) for row in (1, 2)]  # type: ignore[misc]

        terms: list[Value] = [np.sin(np.radians(strength.angle)), rows_of([j.stands for j, _ in self.braces], index)]
        terms += in_axes("normal", members[:, 0])
        for side in (0, 1):
            (y, z), sense = in_axes("radial", members[:, 1 + side]), senses[:, side, None]
            terms += [on_chord / 2 * weight for weight in (1.0, -z, y, sense * y, sense * z)]
        for action in ACTIONS:
            terms += [(1.0 if action == "k" else strength.basic(action)) / resistance, *strength.chord_terms(action)]
        as_k = self._strengths([i for i, _ in self.pairs], index).basic("k", rows_of(self.gaps, index))
        return table, side_by_side(terms, len(table)), contiguous(np.asarray(as_k))

    def _run(self, states: States, loading: int, index: Index, chosen: Array, phases: Array, detail: Array) -> Array:
        extreme = self.cases.loadings[loading].extreme and self.code == "api_wsd"
        tables = states.kept(("joints", extreme), lambda: self._tables(states, index, extreme))
        out, work = np.empty((len(self.braces), len(chosen))), work_array(2, len(self.braces) + len(ACTIONS))
        for first, packs, forces in states.forces(chosen, phases):
            kernel.check_joints(forces, packs, tables, first, out, detail, work)
        return out[self.items]

    def measure(self, states: States, loading: int, index: Index) -> Measure:
        return lambda chosen, phases, wanted: self._run(states, loading, index, chosen, phases, np.zeros((0, 8, 1)))

    def _chord_forces(self, states: States, phases: Array) -> Array:
        """The mean of the chord's two sides under each brace, as (braces, 3, phases)."""
        table, terms, _ = self._tables(states, slice(0, 1), extreme=False)
        weights = terms[:, kernel.CHORD_WEIGHTS : kernel.ACTION_TERMS, 0].reshape(-1, 2, 5)
        weights = weights / (2 * weights[:, :, :1])  # Without the code's factor on the chord's loads.
        out = np.empty((len(table), 3, len(phases) + WIDTH))
        for first, packs, forces in states.forces(np.zeros(len(phases), dtype=np.intp), phases):
            for pack in range(len(packs)):
                sides = forces[pack][table[:, [kernel.CHORD_ONE, kernel.CHORD_TWO]]][:, :, [0, 4, 5, 4, 5]]
                parts, start = (sides * weights[..., None]).sum(axis=1), first + pack * WIDTH
                out[..., start : start + WIDTH] = np.add.reduceat(parts, [0, 1, 3], axis=1)
        return out[..., : len(phases)]

    def describe(self, states: States, loading: int, phases: Array, at: Mapping[int, int]) -> Iterator[dict[str, Any]]:
        detail = np.empty((len(self.braces), 8, len(phases)))
        self._run(states, loading, slice(0, 1), np.zeros(len(phases), dtype=np.intp), phases, detail)
        on_chord = self._chord_forces(states, phases)
        for item, state in at.items():
            (joint, brace), found = self.braces[self.items[item]], detail[self.items[item], :, state].tolist()
            axial, in_plane, out_of_plane, k, x, *ratios = found
            terms = [ratios[0], ratios[1] ** 2, ratios[2]]
            spent = not np.isfinite(terms).all()
            nearest = min(filter(brace.beside, joint.braces), key=lambda other: float(brace.gap(other)), default=None)
            notes = self.notes[item] + ["either tube may be the chord"] * joint.tied
            yield {
                "equation": "no strength left by the chord's load" if spent else f"mostly {_RATIOS[np.argmax(terms)]}",
                "chord": brace.chord_member,
                "axial_force": axial,
                "in_plane_moment": in_plane,
                "out_of_plane_moment": out_of_plane,
                **dict(zip(_CHORD_FORCES, on_chord[self.items[item], :, state].tolist(), strict=True)),
                **dict(zip(("axial_ratio", "in_plane_ratio", "out_of_plane_ratio"), ratios, strict=True)),
                "k_share": k,
                "x_share": x,
                "y_share": max(1 - k - x, 0.0),
                "beta": brace.tube.diameter / brace.chord.diameter,
                "gamma": brace.chord.diameter / (2 * brace.chord.thickness),
                "tau": brace.tube.thickness / brace.chord.thickness,
                "angle": float(brace.angle),
                "gap": nearest and float(brace.gap(nearest)),
                "eccentricity": nearest and float(brace.eccentricity(nearest)),
                "can_length": brace.can_length,
                "notes": "; ".join(notes),
            }
