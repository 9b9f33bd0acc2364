"""Member and shell checks of a model's tubes, at every station along them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...codes.members import CODES, SHELL_CODES, terms_of
from ...codes.tubes import Exposure, elastic_modulus
from ...common.compiled.simd import WIDTH, work_array
from ...common.samples import Array, Value
from ...elements import Material, Tube
from ...loads.applied import LineLoad, PointLoad
from ..frame.beams import unchecked, within
from ..frame.frame import Index
from ..joints.real_members import RealMember
from ..model.validation import distance
from ..solvers.batched import contiguous
from ..storms.load_cases import LoadCases
from ..storms.search import Measure
from ..storms.state_kernel import POINTS
from ..storms.states import States
from . import kernel
from .columns import Column, column_of
from .pressure import design_pressure, pressure_key
from .stations import Check, joined, member_ends, rows_of, side_by_side, warn_of

_FORCES = ("axial_force", "shear_y", "shear_z", "torque", "moment_y", "moment_z")
_SLENDER = 0.4
"""Below this column slenderness λ, the choice of K hardly matters."""


@dataclass(frozen=True, eq=False)
class _Rows:
    """The kernel's spans, and the sections that they use: one for each element, or for each station.

    The rest are (rows, samples or 1). `along` is every station's fraction of its member.
    """

    spans: Array
    item: Array
    diameter: Array
    thickness: Array
    z: Array
    along: Array


class TubeCheck(Check):
    """The members `names` after a standard for members or for shells."""

    def __init__(
        self, cases: LoadCases, standard: str, names: Sequence[str], reals: Mapping[str, RealMember], quality: str = "B"
    ) -> None:
        self.cases, self.standard, self.quality, self.labels = cases, standard, quality, {"member": list(names)}
        self.rules, self.shell, model = (CODES | SHELL_CODES)[standard], standard in SHELL_CODES, cases.model
        self.members = [model.members[name] for name in names]
        self.columns: list[Column] = []
        self.rings: list[Value] = []
        known: dict[RealMember, Column] = {}
        for name, member in zip(names, self.members, strict=True):
            if not self.shell:
                if reals[name] not in known:
                    known[reals[name]] = column_of(model, reals[name], standard)
                self.columns.append(known[reals[name]])
            length = distance(*model.end_points(name)) if self.shell else reals[name].length
            self.rings.append(length if member.ring_spacing is None else member.ring_spacing)
        self.notes: dict[str, list[str]] = defaultdict(list)
        self._note_limits()

    def _note(self, note: str, sentence: str, concerned: Mapping[str, Any]) -> None:
        for name, where in concerned.items():
            self.notes[name] += [note] * bool(np.any(where))
        warn_of(sentence, concerned)

    def _note_limits(self) -> None:
        limits: dict[str, dict[str, Any]] = defaultdict(dict)
        seen: dict[Any, Mapping[str, Any]] = {}
        for name, member in zip(self.labels["member"], self.members, strict=True):
            for tube in {member.section, member.end_section or member.section, member.weakest_section()}:
                if tube not in seen:
                    assert isinstance(tube, Tube)
                    seen[tube] = {limit: at for limit, at in self.rules.outside(tube).items() if np.any(at)}
                for limit, beyond in seen[tube].items():
                    limits[limit][name] = limits[limit].get(name, False) | beyond
        for limit, concerned in limits.items():
            remedy = " Check such thin cans as shells." * limit.startswith("D/t")
            self._note(limit, f"Outside the range of {self.rules.title}: {limit} in members {{}}.{remedy}", concerned)
        swaying: dict[str, Any] = {}
        for name, member, column in zip(self.labels["member"], self.members, self.columns, strict=False):
            if column.real.kind == "portal" and not column.given:
                areas = [self.cases.model.members[piece].section.area for piece in column.real.members]
                squash = np.min(np.broadcast_arrays(*areas), axis=0) * member.section.material.yield_strength
                swaying[name] = squash * column.per_euler_load > _SLENDER**2
        sentence = "No diagonal braces the legs {}, so K = 2 is taken. Soft beams need more: give their length_factor."
        self._note("it can sway, and K is a guess", sentence, swaying)

    def _rows(self, states: States, pressed: bool) -> _Rows:
        structure, index = states.structure, states.frame.layout.member_index
        item = np.full(len(index), -1)
        item[[index[name] for name in self.labels["member"]]] = np.arange(len(self))
        spans, rows, along, count = [], [], [], 0
        for beams, edges, first in zip(states.frame.groups, structure.edges, structure.first_stations, strict=False):
            xi, pieces = within(edges, POINTS), edges.shape[1] - 1
            along.append(beams.along_member(xi).reshape(-1, xi.shape[-1]))
            if not (own := np.flatnonzero(item[beams.member] >= 0)).size:
                continue
            step = int(pressed or not beams.uniform)
            places = xi if step else xi[:, :1]
            section, shape = beams.section_at(places), (len(beams), places.shape[1])
            arrays = (
                item[beams.member][:, None, None],
                section.diameter,
                section.thickness,
                beams.points(places)[:, :, 2],
            )
            rows.append([np.broadcast_to(a, (*shape, a.shape[-1]))[own].reshape(-1, a.shape[-1]) for a in arrays])
            table = np.zeros((len(own), pieces, 6), dtype=np.intp)
            table[..., kernel.FIRST] = first + len(POINTS) * (own[:, None] * pieces + np.arange(pieces))
            table[..., kernel.ITEM], table[..., kernel.ROW_STEP] = item[beams.member[own], None], step
            table[..., kernel.ROW_AT] = count + shape[1] * np.arange(len(own))[:, None]
            table[..., kernel.ROW_AT] += step * len(POINTS) * np.arange(pieces)
            spans.append(table.reshape(-1, 6))
            count += len(own) * shape[1]
        table = np.concatenate(spans)
        table[:, kernel.REAL] = table[:, kernel.ITEM]
        items, diameter, thickness, z = map(joined, zip(*rows, strict=True))
        return _Rows(
            table[np.argsort(table[:, kernel.ITEM], kind="stable")], items[:, 0], diameter, thickness, z, joined(along)
        )

    def _terms(self, states: States, rows: _Rows, index: Index, pressed: bool, extreme: bool) -> Array:
        def by_row(values: Sequence[Value]) -> Array:
            return rows_of(values, index)[rows.item]

        materials = [member.section.material for member in self.members]
        steel = {key: by_row([getattr(m, key) for m in materials]) for key in ("young", "poisson", "yield_strength")}
        sizes = {"diameter": rows.diameter, "thickness": rows.thickness}
        tube = unchecked(Tube, sizes | {"material": unchecked(Material, steel)})
        area, modulus = tube.area, elastic_modulus(tube)
        softness: Value = 0.0
        column: list[Value] = [0.0, 1.0]
        if self.columns:
            softness = area * by_row([c.per_euler_load for c in self.columns])
            factors = [1.0 if c.moment_factor is None else c.moment_factor for c in self.columns]
            column = [by_row([c.bow for c in self.columns]) * area / modulus, by_row(factors)]
        pressure: Value = 0.0
        if pressed:
            sealed = by_row([not member.flooded for member in self.members])
            pressure = sealed * design_pressure(states.frame, states.factors, rows.z)
        exposure = Exposure(softness, pressure, by_row(self.rings), extreme, self.quality)
        return side_by_side([*terms_of(self.rules, tube, exposure), 1 / area, 1 / modulus, *column], len(rows.item))

    def _moment_cases(self, states: States) -> Array:
        """How each item finds Cm. Waves and wind count as a load across every member."""
        everywhere = states.flowing or (states.frame.wind is not None and "wind" in states.factors)
        across = [load for load in states.frame.loads if isinstance(load, LineLoad | PointLoad)]
        loaded = {load.member for load in across if load.case in states.factors}

        def case(column: Column) -> int:
            if column.moment_factor is not None:
                return kernel.GIVEN
            plain = column.real.kind.endswith("brace") and not everywhere and loaded.isdisjoint(column.real.members)
            return kernel.BY_END_MOMENTS if plain else kernel.BY_AXIAL_STRESS

        return np.array([case(column) for column in self.columns] or [kernel.GIVEN] * len(self))

    def _ends(self, states: States) -> tuple[Array, Array]:
        """The stations at the ends of each item's real member, and what turns the last's moment into the first's."""
        if not self.columns:
            return np.zeros((1, 2), dtype=np.intp), np.zeros((1, 4, 1))
        (ends, axes), index = member_ends(states), states.frame.layout.member_index
        first, last = (np.array([index[column.real.members[end]] for column in self.columns]) for end in (0, -1))
        starts, finishes = (np.array([column.real.forward[end] for column in self.columns], int) for end in (0, -1))
        turns = np.einsum("rijs,rkjs,r->riks", axes[first, 1:], axes[last, 1:], np.where(starts == finishes, 1.0, -1.0))
        stations = np.column_stack([ends[first, 1 - starts], ends[last, finishes]])
        return stations, contiguous(turns.reshape(len(first), 4, -1))

    def _tables(self, states: States, loading: int, index: Index) -> tuple[_Rows, tuple[Array, Array, Array, Array]]:
        key = pressure_key(self.cases.loadings[loading])
        pressed, extreme = key is not None, self.cases.loadings[loading].extreme and self.standard == "api_wsd"
        rows = states.kept(("rows", pressed), lambda: self._rows(states, pressed))
        terms = states.kept(("terms", key, extreme), lambda: self._terms(states, rows, index, pressed, extreme))
        spans = rows.spans.copy()
        spans[:, kernel.CASE] = self._moment_cases(states)[spans[:, kernel.ITEM]]
        return rows, (spans, terms, *states.kept("ends", lambda: self._ends(states)))

    def measure(self, states: States, loading: int, index: Index) -> Measure:
        tables, standard = self._tables(states, loading, index)[1], kernel.STANDARDS.index(self.standard)
        work, no_detail = work_array(3, kernel.ROW), np.zeros((0, 3, 1))

        spans, known = tables[0], states.frame.layout.member_index
        places = np.array([known[name] for name in self.labels["member"]])
        apart = not (spans[:, kernel.CASE] == kernel.BY_END_MOMENTS).any()  # Else a check reads other members' ends.

        def values(chosen: Array, phases: Array, wanted: Array) -> Array:
            out, members = np.empty((len(self), len(chosen))), np.zeros(len(known), dtype=bool)
            members[places[wanted]] = True
            some = spans[wanted[spans[:, kernel.ITEM]]], *tables[1:]
            for first, packs, forces in states.forces(chosen, phases, members if apart else None):
                kernel.check_tubes(standard, forces, packs, some, first, out, no_detail, work)
            return out

        return values

    def describe(self, states: States, loading: int, phases: Array, at: Mapping[int, int]) -> Iterator[dict[str, Any]]:
        (rows, tables), standard = self._tables(states, loading, slice(0, 1)), kernel.STANDARDS.index(self.standard)
        out, detail = np.empty((len(self), len(phases))), np.empty((len(self), 3, len(phases)))
        found = {}
        for first, packs, forces in states.forces(np.zeros(len(phases), dtype=np.intp), phases):
            kernel.check_tubes(standard, forces, packs, tables, first, out, detail, work_array(3, kernel.ROW))
            for item, state in at.items():
                if 0 <= (pack := (state - first) // WIDTH) < len(packs):
                    own = forces[pack, :, :, (state - first) % WIDTH]
                    found[item] = self._row(states, item, rows, own, *detail[item, :, state])
        return (found[item] for item in at)

    def _row(
        self, states: States, item: int, rows: _Rows, forces: Array, station: float, equation: float, factor: float
    ) -> dict[str, Any]:
        name, model, at = self.labels["member"][item], self.cases.model, int(station)
        row: dict[str, Any] = {"equation": self.rules.equations[int(equation)]}
        row["distance"] = float(rows.along[at, 0] * distance(*model.end_points(name)))
        row |= dict(zip(_FORCES, forces[at].tolist(), strict=True))
        notes = list(self.notes[name])
        if self.columns:
            column, ends = self.columns[item], member_ends(states)[0]
            row |= {"kind": column.real.kind, "length_factor": column.length_factor, "unbraced_length": column.length}
            row["moment_factor"] = float(factor)
            across = [forces[ends[states.frame.layout.member_index[other], 0], 0] for other in column.real.crossing]
            if across and not column.given and max(across) < 0 and row["equation"] == "column buckling":
                notes.append("the brace that crosses it is in compression too")
        return row | {"ring_spacing": self.rings[item], "notes": "; ".join(notes)}
