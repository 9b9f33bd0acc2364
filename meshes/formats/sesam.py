"""The frame in a Sesam interface file (T1.FEM): beams, supports, springs, masses, sets and load cases."""

import math
import re
from collections import Counter, defaultdict
from typing import Any, TypeVar

import numpy as np

from ...common.constants import COMPONENTS, GRAVITY
from ...common.errors import InputError
from ...fem.model.geometry import rigid_motion
from ...loads.applied import Gravity, GroundAcceleration, ImposedDisplacement, NodalLoad
from ..mesh import Line
from ..unread import counted, some
from .decks import Notes, Point, Run, area_of, axes_of, lower_triangle, plus, released, scaled
from .lines import Lines, six_terms
from .sesam_sections import Sections
from .sesam_text import Record, Records, each, settle_units

T = TypeVar("T")

_TRUSS, _MASS, _SPRING = 10, 11, 18
_BEAMS = {15: 2, 23: 3, 22: 3, _TRUSS: 2}
"""The nodes of each type of element that becomes members."""
_SHELLS = (3, 6, 8, 9, 24, 25, 26, 28)
_HARMLESS = re.compile(r"IDENT|DATE|TEXT|TD.*|SCON.*|SPROP.*|HIERARCH|HSUP.*|BNTRCOS|MORS.*")
_HELD, _RETAINED = (1, 2), 4
_HINGE = ["ry", "rz"]
_ZERO: Point = (0.0, 0.0, 0.0)


def read_sesam(source: str, text: str, length: float | None, mass: float | None) -> Lines:
    """Nodes and members have their external numbers, and all is in SI. `length` and `mass` are the user's units."""
    notes = Notes(source)
    lines = _Reader(Records(text), length, mass, notes).read()
    notes.give()
    return lines


def _known(found: dict[int, T], number: int, kind: str) -> T:
    if number not in found:
        raise InputError(f"there is no {kind} {number}")
    return found[number]


def _distinct(names: dict[int, str]) -> dict[int, str]:
    """A load case's name gains its number if another has it too, or if it could be another's number."""
    uses = Counter(names.values())
    return {
        number: f"{name}_{number}" if uses[name] > 1 or (name.isdecimal() and name != str(number)) else name
        for number, name in names.items()
    }


class _Reader:
    def __init__(self, records: Records, length: float | None, mass: float | None, notes: Notes) -> None:
        for record in records.take("GELMNT2")[:1]:
            raise InputError(f"{record}: it assembles superelements; name the file of one of them, or export one model")
        self.records, self.notes, self.lines = records, notes, Lines()
        self.units = units = settle_units(records, length, mass, notes)
        self.force = units.mass * units.length
        self.sections = Sections(records, units, notes)
        self.points = {n: scaled(r.reals(1, 3), units.length) for n, r in records.by_number("GCOORD").items()}
        external = records.by_number("GNODE", 1)
        self.names = {
            number: str(external[number].whole(0) if number in external else number) for number in self.points
        }
        self.references, self.hinges = records.by_number("GELREF1"), records.by_number("BELFIX")
        self.arms, self.ups = records.by_number("GECCEN"), records.by_number("GUNIVEC")
        self.matrices = {_MASS: records.by_number("MGMASS"), _SPRING: records.by_number("MGSPRNG")}
        self.thicknesses, self.cases = records.by_number("GELTH"), _distinct(records.names("TDLOAD"))
        self.trusses: set[str] = set()
        self.runs: dict[int, Run] = {}
        self.others: dict[str, list[float]] = defaultdict(list)

    def read(self) -> Lines:
        records, lines = self.records, self.lines
        lines.nodes = {self.names[number]: point for number, point in self.points.items()}
        if len(lines.nodes) < len(self.points):
            raise InputError("two GNODE records have the same external number")
        each(records.by_number("GELMNT1", 1).values(), self._add_element)
        for name, read in (
            ("BNDOF", self._refuse_turned),
            ("BNBCD", self._add_support),
            ("BLDEP", self._add_link),
            ("BNMASS", lambda record: self._add_mass(record.whole(0), np.diag(record.six(1)))),
            ("BNLOAD", self._add_nodal_load),
            ("BNDISPL", self._impose),
            ("BELOAD1", self._add_line_load),
            ("BGRAV", self._add_weight),
        ):
            each(records.take(name), read)
        self._hold_pins()
        self._name_groups()
        parts = [counted(len(masses), kind, sum(masses)) for kind, masses in self.others.items()]
        if not lines.members:
            raise InputError(f"it holds no beams{', only ' * bool(parts)}{some(parts)}; seaframe reads frames")
        lines.leave_out(parts, self.notes.add)
        for name, left in records.left.items():
            if not _HARMLESS.fullmatch(name):
                loaded = name.startswith(("BE", "BN")) and "LO" in name
                cases = f" in load cases {some(map(self._case, left))}" if loaded else ""
                self.notes.add(
                    "these are not read, so give what they hold in the study",
                    counted(len(left), f"{name} record") + cases,
                )
        return lines

    def _node(self, number: int) -> str:
        return _known(self.names, number, "node")

    def _case(self, record: Record) -> str:
        return self.cases.get(record.whole(0), str(record.whole(0)))

    def _add_element(self, record: Record) -> None:
        kind, nodes = record.whole(2), [number for number in record.wholes(4) if number]
        reference = _known(self.references, record.whole(1), "GELREF1 for element")
        points = [_known(self.points, number, "node") for number in nodes]
        if len(nodes) != _BEAMS.get(kind, 1 if kind in self.matrices else len(nodes) or 1):
            raise InputError(f"an element of type {kind} cannot have {len(nodes)} nodes")
        if kind in _BEAMS:
            self._add_beam(record, nodes, reference)
        elif kind in self.matrices:
            given = _known(self.matrices[kind], reference.whole(1), "MGMASS" if kind == _MASS else "MGSPRNG")
            if (
                not 0 < (size := given.whole(1)) <= 6
                or reference.whole(11) > 0
                and not self._is_global(reference.whole(11))
            ):
                raise InputError("a mass or a spring is read only in global axes, with up to six components")
            matrix = lower_triangle(given.reals(2, size * (size + 1) // 2), size)
            if kind == _MASS:
                self._add_mass(nodes[0], matrix)
            else:
                self.lines.springs.append((self._node(nodes[0]), self._in_si(matrix)))
        elif kind in _SHELLS:
            plate = self.thicknesses.get(self._per_node(reference, len(nodes))[0][0])
            material = self.sections.material_records.get(reference.whole(1))
            weight = (
                plate.reals(1, 1)[0] * material.reals(3, 1)[0] * self.units.inert(-2) if plate and material else 0.0
            )
            self.others["shell"].append(weight * area_of(points[:3] if kind == 26 else points))
        else:
            self.others[f"type {kind} element"].append(0.0)

    def _in_si(self, matrix: np.ndarray) -> np.ndarray:
        """Of a 6×6 mass or stiffness."""
        levers = np.repeat([1.0, self.units.length], 3)
        return matrix * self.units.mass * np.outer(levers, levers)

    def _is_global(self, number: int) -> bool:
        turns = [record for record in self.records.left.get("BNTRCOS", ()) if record.whole(0) == number]
        return bool(turns) and np.allclose(turns[0].reals(1, 9), np.eye(3).ravel(), atol=1e-6)

    def _refuse_turned(self, record: Record) -> None:
        if record.whole(1) and not self._is_global(record.whole(1)):
            raise InputError(f"node {self._node(record.whole(0))} has axes of its own; export it in global axes")

    @staticmethod
    def _per_node(reference: Record, count: int) -> list[list[int]]:
        """The section, hinge, eccentricity and orientation at each node. For each −1, a list follows."""
        at, found = 12, []
        for place in range(8, 12):
            if (number := reference.whole(place)) >= 0:
                found.append([number] * count)
                continue
            found.append(reference.wholes(at, at := at + count))
            if len(found[-1]) < count:
                raise InputError(f"{reference} lacks a number for each of the element's {count} nodes")
        return found

    def _add_beam(self, record: Record, nodes: list[int], reference: Record) -> None:
        """A beam of three nodes becomes two members through its middle one."""
        shapes, hinges, offsets, turns = self._per_node(reference, len(nodes))
        name, lines, truss = str(record.whole(0)), self.lines, record.whole(2) == _TRUSS
        arms = [scaled(_known(self.arms, n, "GECCEN").reals(1, 3), self.units.length) if n else _ZERO for n in offsets]
        ends = [plus(self.points[node], arm) for node, arm in zip(nodes, arms, strict=True)]
        pieces: list[tuple[str, float, float]] = []
        for a, piece in enumerate([name] if len(nodes) == 2 else [f"{name}a", f"{name}b"]):
            if piece in lines.members:
                raise InputError(f"its external number {name} is used twice")
            b, up = a + 1, None
            if turns[a] and not truss:
                up = scaled(_known(self.ups, turns[a], "GUNIVEC").reals(1, 3), 1.0)
                axes_of(plus(ends[b], ends[a], -1), up)
            first, last = (self.sections.section(shapes[end], reference.whole(1)) for end in (a, b))
            start, end = self._hinge(hinges[a], name) * (a == 0), self._hinge(hinges[b], name) * (b == len(nodes) - 1)
            lacks = None if first and last else self.sections.name(shapes[b if first else a])
            lines.members[piece] = Line(
                self.names[nodes[a]],
                self.names[nodes[b]],
                None if lacks else first,
                None if lacks or last is first else last,
                up=up,
                releases=released(_HINGE, [*_HINGE, "rx"]) if truss else released(start, end),
                offsets={"start": arms[a], "end": arms[b]} if any(arms[a] + arms[b]) else None,
                theory=None if self.sections.shears(shapes[a]) else "euler",
                lacks=lacks,
            )
            lines.member_groups.setdefault(lacks or self.sections.name(shapes[a]), []).append(piece)
            reached = pieces[-1][2] if pieces else 0.0
            pieces.append((piece, reached, reached + math.dist(ends[a], ends[b])))
        if truss:
            self.trusses.add(name)
        if len(pieces) > 1:
            lines.member_groups[name] = [piece for piece, _, _ in pieces]
        self.runs[record.whole(1)] = Run(pieces)

    def _hinge(self, number: int, member: str) -> list[str]:
        """Options 1 and 3 give a degree of fixity from 0 to 1. Options 2 and 4 give a spring, with −1 for rigid."""
        if not number:
            return []
        record = _known(self.hinges, number, "BELFIX")
        values, rigid = record.reals(4, 6), -1.0 if record.whole(1) in (2, 4) else 1.0
        if record.whole(2) and any(len(set(part)) > 1 for part in (values[:3], values[3:])):
            raise InputError(f"{record} is in other axes than the beam's; give the hinge in the beam's own")
        if any(value not in (0.0, rigid) for value in values):
            self.notes.add("hinges that are partly fixed are taken as rigid, in members", member)
        return [name for name, value in zip(COMPONENTS, values, strict=True) if not value]

    def _add_support(self, record: Record) -> None:
        node, codes = self._node(record.whole(0)), record.six(1)
        if held := [name for name, code in zip(COMPONENTS, codes, strict=True) if abs(code) in _HELD]:
            self.lines.supports[node] = held
            self.lines.groups.setdefault("supports", []).append(node)
        if _RETAINED in codes:
            self.lines.groups.setdefault("supernodes", []).append(node)
            self.notes.add("supernodes are left free, in the group 'supernodes'", node)

    def _add_link(self, record: Record) -> None:
        """A linear dependency is read if it is that of a rigid body."""
        follower, leader = self._node(record.whole(0)), self._node(record.whole(1))
        matrix = np.zeros((7, 7))
        for at in range(4, min(4 + 4 * record.whole(3), len(record.values)), 4):
            row, column = (min(max(record.whole(at + step), 0), 6) for step in (0, 1))
            matrix[row, column] = record.reals(at + 2, 1)[0]
        arm = np.subtract(self.lines.nodes[follower], self.lines.nodes[leader]) / self.units.length
        if np.allclose(matrix[1:, 1:], rigid_motion(arm[None, :, None])[0, :, :, 0], atol=1e-4 * (1 + abs(arm).max())):
            self.lines.rigid_links.append((leader, follower))
        else:
            self.others["non-rigid BLDEP link"].append(0.0)

    def _add_mass(self, number: int, matrix: np.ndarray) -> None:
        node, matrix = self._node(number), self._in_si(matrix)
        mass = float(matrix.diagonal()[:3].max())
        offset = np.array([matrix[1, 5], matrix[2, 3], matrix[0, 4]]) / (mass or 1.0)
        if not np.allclose(matrix[:3, :3], mass * np.eye(3), atol=1e-4 * abs(mass)):
            self.notes.add("a mass that differs by direction is taken at its largest, on nodes", node)
        inertia = matrix[3:, 3:] - mass * (offset @ offset * np.eye(3) - np.outer(offset, offset))
        inertia[abs(inertia) < 1e-6 * mass * (offset @ offset)] = 0.0
        self.lines.masses.append({"node": node, "mass": mass, "inertia": six_terms(inertia), "offset": offset.tolist()})

    def _is_real(self, record: Record) -> bool:
        if record.whole(2):
            self.notes.add("complex loads are not read, and are missing from load cases", self._case(record))
        return not record.whole(2)

    def _add_nodal_load(self, record: Record) -> None:
        if self._is_real(record):
            values = record.six(5)
            force, moment = scaled(values, self.force), scaled(values[3:], self.force * self.units.length)
            self.lines.loads.append(NodalLoad(self._node(record.whole(4)), force, moment, case=self._case(record)))

    def _impose(self, record: Record) -> None:
        node, values = self._node(record.whole(4)), record.six(5)
        if record.whole(1) > 1:
            self.notes.add("imposed velocities and accelerations are not read in load cases", self._case(record))
        elif self._is_real(record):
            motion = zip(COMPONENTS, (*scaled(values, self.units.length), *values[3:]), strict=True)
            fixed = self.lines.supports.get(node, ())
            held: dict[str, Any] = {name: size for name, size in motion if size and name in fixed}
            if held:
                self.lines.loads.append(ImposedDisplacement(node, **held, case=self._case(record)))

    def _add_line_load(self, record: Record) -> None:
        """It has an intensity for each node of its beam, spread evenly over the loaded length."""
        case, count = self._case(record), record.whole(7)
        if abs(record.whole(1)) > 2 or record.whole(4) not in self.runs or count not in (6, 9):
            self.notes.add("line moments, and line loads that are not on a beam, are not read in load cases", case)
        elif self._is_real(record):
            if len(record.values) < 9 + count:
                raise InputError(f"it lacks some of its {count} intensities")
            run, (near, short) = self.runs[record.whole(4)], (s * self.units.length for s in record.reals(5, 2))
            if near + short >= run.length:
                raise InputError(f"its unloaded lengths leave nothing of the beam's {run.length:g} m")
            near, far = max(near, 0.0), run.length - max(short, 0.0)
            sizes = [scaled(record.reals(at, 3), self.force / self.units.length) for at in range(9, 9 + count, 3)]
            step = (far - near) / (len(sizes) - 1)
            for index, (first, last) in enumerate(zip(sizes, sizes[1:], strict=False)):
                self.lines.loads += run.spread(near + index * step, near + (index + 1) * step, first, last, case)

    def _add_weight(self, record: Record) -> None:
        (x, y, z), case = scaled(record.reals(4, 3), self.units.length), self._case(record)
        if z:
            self.lines.loads.append(Gravity(case=case, factor=-z / GRAVITY))
        if x or y:
            self.lines.loads.append(GroundAcceleration((-x, -y, 0.0), case=case))

    def _hold_pins(self) -> None:
        """A node where only trusses meet has no rotations."""
        lines = self.lines
        turning = {node for name, m in lines.members.items() if name not in self.trusses for node in (m.start, m.end)}
        pins = {node for name in self.trusses for node in (lines.members[name].start, lines.members[name].end)}
        for node in sorted(pins - turning.union(*lines.rigid_links)):
            lines.supports[node] = [*lines.supports.get(node, ()), *COMPONENTS[3:]]

    def _name_groups(self) -> None:
        """Sets, and GeniE's beams, which are concepts whose parts hold the elements."""
        records, lines, sets = self.records, self.lines, self.records.names("TDSETNAM")

        def add(name: str, elements: list[int]) -> None:
            pieces = [piece for number in elements if number in self.runs for piece, _, _ in self.runs[number].pieces]
            lines.member_groups.setdefault(name, []).extend(pieces)

        joined = {node for line in lines.members.values() for node in (line.start, line.end)}.union(*lines.rigid_links)
        for record in records.take("GSETMEMB"):
            name, numbers = sets.get(record.whole(1), f"set_{record.whole(1)}"), record.wholes(5, record.whole(0))
            if record.whole(3) == 2:
                add(name, numbers)
            elif nodes := [self.names[number] for number in numbers if self.names.get(number) in joined]:
                lines.groups.setdefault(name, []).extend(nodes)
        meshes = {r.whole(1): r.wholes(5, r.whole(0)) for r in records.take("SCONMESH") if r.whole(3) == 2}
        concepts = {record.whole(1): record for record in records.take("SCONCEPT")}
        for number, name in records.names("TDSCONC").items():
            parts = concepts[number].wholes(7, 7 + max(concepts[number].whole(5), 0)) if number in concepts else []
            add(name, [element for part in dict.fromkeys((number, *parts)) for element in meshes.get(part, ())])
