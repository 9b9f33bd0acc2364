"""OpenFAST SubDyn input files, from FAST 8 to OpenFAST 5. Conventions follow SubDyn's manual and source."""

import dataclasses
import math
from pathlib import Path
from typing import Any

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, located, warn
from ...common.samples import Array, number, whole
from ...common.text import read_text
from ...elements import GeneralSection, Material, Rectangle, Section, Tube
from ..mesh import Line, Mesh
from ..unread import some
from .lines import six_terms
from .shapes import box
from .subdyn_text import Row, Sections, split_sections, words

_BEAMS = {"1": "circular", "1c": "circular", "1r": "rectangular", "-1": "rectangular", "4": "arbitrary"}
_RIGID = "3"
_REFUSED_MEMBERS = {"2": "a cable", "5": "a spring element"}
_REFUSED_JOINTS = {"2": "a universal joint", "3": "a revolute (pin) joint", "4": "a spherical (ball) joint"}
_SOIL_AXES = ("x", "y", "z", "tx", "ty", "tz")
_SOIL_TERMS = {
    f"{kind}{a}{b}": (kind, i, j) for kind in "km" for i, a in enumerate(_SOIL_AXES) for j, b in enumerate(_SOIL_AXES)
}


def read_subdyn(path: Path, text: str) -> Mesh:
    """Joints and members keep their numbers. The groups are "reactions", "interface", and "circular_1" and so on.

    The interface joints are left free and untied, as in SubDyn's own "full FEM" frequencies.
    """
    file = split_sections(text)
    if (formulation := file.settings.get("femmod")) not in (1, 3):
        raise InputError(f"FEMMod must be 1 (Euler-Bernoulli) or 3 (Timoshenko), but it is {formulation or 'missing'}")
    mesh = Mesh(
        str(path),
        nodes={name: _joint(name, row) for name, row in _by_label(file, "joints").items()},
        members={},
        groups={},
        member_groups={},
        theory="euler" if formulation == 1 else "timoshenko",
        divisions=whole("NDiv", file.settings.get("ndiv")),
        rotary_inertia=True,
    )
    if any(file.position):
        warn(f"{path}: the initial rigid-body position (RBSurge to RBYaw) is not read, so the joints stay as given.")
    if file.damping:
        warn(f"{path}: the damping ({', '.join(file.damping)}) is not read. Give it to any analysis in time.")
    _add_members(mesh, file)
    _add_reactions(mesh, file, path.parent)
    _add_interface(mesh, file)
    for row in file.tables["masses"]:
        if row.width not in (5, 11):
            raise InputError(f"line {row.line}: a mass takes 5 or 11 numbers, not {row.width}")
        values = row.numbers(1, row.width) + [0.0] * 6
        mesh.masses.append(
            {"node": _node(mesh, row, 0), "mass": values[0], "inertia": values[1:7], "offset": values[7:10]}
        )
    return mesh


def _by_label(file: Sections, table: str) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for row in file.tables.get(table, []):
        if rows.setdefault(row.label(0), row) is not row:
            raise InputError(f"line {row.line}: number {row.label(0)} is used twice in the table of {table}")
    return rows


def _joint(name: str, row: Row) -> tuple[float, ...]:
    if row.width not in (4, 9, 10):
        raise InputError(f"line {row.line}: a joint takes 4 or 9 numbers, with decimal points, not {row.width}")
    if row.width > 4 and (kind := row.label(4)) != "1":
        what = _REFUSED_JOINTS.get(kind, "of an unknown type")
        raise InputError(f"line {row.line}: joint {name} is {what} (JointType {kind}), which seaframe does not model")
    return tuple(row.numbers(1, 4))


def _node(mesh: Mesh, row: Row, column: int) -> str:
    if (name := row.label(column)) not in mesh.nodes:
        raise InputError(f"line {row.line}: there is no joint {name}")
    return name


def _entry(rows: dict[str, Row], table: str, row: Row, column: int) -> Row:
    if (name := row.label(column)) not in rows:
        raise InputError(f"line {row.line}: the table of {table} properties has no number {name}")
    return rows[name]


def _add_members(mesh: Mesh, file: Sections) -> None:
    typed = "mtype" in file.headings["members"] or any(row.width > 4 for row in file.tables["joints"])
    spun = "mspin" in file.headings["members"] or "rectangular" in file.tables
    tables = {table: _by_label(file, table) for table in (*_BEAMS.values(), "links", "cosines")}
    sections: dict[int, Any] = {}
    for name, row in _by_label(file, "members").items():
        kind = row.words[5].lower().removesuffix(".0") if typed and len(row.words) > 5 else "1"
        if kind not in _BEAMS and kind != _RIGID:
            what = _REFUSED_MEMBERS.get(kind, "of an unknown type")
            raise InputError(
                f"line {row.line}: member {name} is {what} (MType {kind:.20}), which seaframe does not model"
            )
        start, end = _node(mesh, row, 1), _node(mesh, row, 2)
        span = np.subtract(mesh.nodes[end], mesh.nodes[start])
        if kind == _RIGID:
            _add_link(mesh, start, end, span, _entry(tables["links"], "rigid link", row, 3).numbers(1, 2)[0])
            continue
        if np.linalg.norm(span) < 1e-12:
            raise InputError(f"line {row.line}: member {name} has no length")
        table = _BEAMS[kind]
        ends = [_entry(tables[table], table, row, column) for column in (3, 4)]
        for entry in ends:
            if entry.line not in sections:
                sections[entry.line] = _section(table, entry)
        first, last = (sections[entry.line] for entry in ends)
        if ends[0].numbers(1, 4) != ends[1].numbers(1, 4):
            warn(f"{mesh.source}: member {name} has two materials. As in SubDyn, that of its first joint is used.")
        if last is not first:
            last = dataclasses.replace(last, material=first.material)
        up = None if table == "circular" else _up(row, span, spun, tables["cosines"])
        mesh.members[name] = Line(start, end, first, None if last is first else last, up)
        mesh.member_groups.setdefault(f"{table}_{row.label(3)}", []).append(name)
    if not mesh.members:
        raise InputError("it has no beam")
    _warn_of_coarse_tapers(mesh)


def _warn_of_coarse_tapers(mesh: Mesh) -> None:
    """SubDyn's steps put it about 1 % from the true taper once an element's inertia changes by a third."""
    size = np.linalg.norm(np.ptp(list(mesh.nodes.values()), axis=0))
    for name, line in mesh.members.items():
        if line.section and line.end_section:
            change = abs(math.log(line.end_section.inertia_y / line.section.inertia_y)) / mesh.divisions
            if change * math.dist(mesh.nodes[line.start], mesh.nodes[line.end]) > 0.3 * size:
                warn(
                    f"{mesh.source}: member {name} tapers truly here, and in only {mesh.divisions} uniform steps in "
                    "SubDyn, whose results will differ until NDiv is larger."
                )


def _add_link(mesh: Mesh, start: str, end: str, span: Array, mass_per_metre: float) -> None:
    mesh.rigid_links.append((start, end))
    if mass := mass_per_metre * float(np.linalg.norm(span)):
        rod = mass / 12 * (span @ span * np.eye(3) - np.outer(span, span))
        mesh.masses.append({"node": start, "mass": mass, "inertia": six_terms(rod), "offset": (span / 2).tolist()})


def _section(table: str, row: Row) -> Section:
    """SubDyn's local x and y are our local y and z. A wall of 0 or less means a solid bar."""
    size = {"circular": 6, "rectangular": 7, "arbitrary": min(max(row.width, 10), 11)}[table]
    young, shear, density, *shape = row.numbers(1, size)
    with located(f"line {row.line}"):
        if row.width > size:
            raise InputError(f"a {table} section takes {size} numbers, with decimal points, not {row.width}")
        poisson = young / (2 * number("ShearG", shear, above=0)) - 1
        # An equivalent beam may be softer in shear than any material. Its section then takes that softness.
        softness = min(1.5 / (1 + poisson), 1.0) if table == "arbitrary" and young > 0 else 1.0
        with located("from YoungE, ShearG and MatDens"):
            material = Material(young=young, poisson=0.5 if softness < 1 else poisson, density=density)
        if table == "circular":
            return Tube(diameter=shape[0], thickness=shape[1] if shape[1] > 0 else shape[0] / 2, material=material)
        if table == "rectangular":
            return _box(shape[0], shape[1], shape[2], material)
        area, shear_x, shear_y, inertia_x, inertia_y, polar, *_ = shape
        return GeneralSection(
            area=area,
            inertia_y=inertia_x,
            inertia_z=inertia_y,
            torsion=softness * shape[-1],
            polar_inertia=polar,
            shear_area_y=softness * shear_x or None,
            shear_area_z=softness * shear_y or None,
            material=material,
        )


def _box(width: float, height: float, wall: float, material: Material) -> Section:
    """Side A lies along SubDyn's local x."""
    solid = Rectangle(width=width, height=height, material=material)
    if not 0 < number("XsecT", wall, at_most=min(width, height) / 2) < min(width, height) / 2:
        return solid
    return box(width, height, wall, wall, material)


def _up(row: Row, span: Array, spun: bool, cosines: dict[str, Row]) -> list[float]:
    """SubDyn's local y: from a cosine matrix, or its default turned by MSpin. The default's local x is horizontal."""
    along = span / np.linalg.norm(span)
    if not spun and len(row.words) > 6 and row.label(6) != "-1":
        axes = np.reshape(_entry(cosines, "cosine matrix", row, 6).numbers(1, 10), (3, 3))
        if not np.allclose(axes @ axes.T, np.eye(3), atol=1e-2) or abs(axes[2] @ along) < 0.999:
            raise InputError(
                f"line {row.line}: the rows of the cosine matrix must be unit axes, the third along the member"
            )
        return axes[1].tolist()
    level = math.hypot(along[0], along[1])
    x = np.array([along[1], -along[0], 0.0]) / level if level > 1e-12 else np.array([1.0, 0.0, 0.0])
    spin = math.radians(row.numbers(6, 7)[0]) if spun and len(row.words) > 6 else 0.0
    return (math.cos(spin) * np.cross(along, x) - math.sin(spin) * x).tolist()


def _add_reactions(mesh: Mesh, file: Sections, folder: Path) -> None:
    unused: dict[str, Any] = {}
    for row in _by_label(file, "reactions").values():
        node = _node(mesh, row, 0)
        mesh.groups.setdefault("reactions", []).append(node)
        flags = [1.0] * 6 if len(row.words) == 1 else row.numbers(1, 7)
        if not set(flags) <= {0, 1}:
            raise InputError(f"line {row.line}: a reaction's flags must be 1 (locked) or 0 (free)")
        if locked := [component for component, flag in zip(COMPONENTS, flags, strict=True) if flag]:
            mesh.supports[node] = locked
        name = row.words[7] if len(row.words) > 7 else ""
        if name.lower() in ("", "none", "unused", "-"):
            continue
        if all(flags):
            unused[name] = None
            continue
        with located(f"line {row.line}, soil file {name:.200}"):
            _add_soil(mesh, node, read_text(folder / name.replace("\\", "/"), limit=1_000_000), np.equal(flags, 0))
    for name in unused:
        warn(
            f"{mesh.source}: as in SubDyn, the soil file {name:.200} has no effect where all six flags are 1 (locked)."
        )


def _add_soil(mesh: Mesh, node: str, text: str, free: Array) -> None:
    """A soil file gives terms of a symmetric stiffness and mass, one a line: a value and a name such as Kxty."""
    matrices = {"k": np.zeros((6, 6)), "m": np.zeros((6, 6))}
    for count, line in enumerate(text.split("\n"), 1):
        row = Row(count, words(line.strip()[:2000]))
        if not row.words or line.lstrip().startswith(("%", "--")):
            continue
        if row.words[0].lower() in _SOIL_TERMS:
            row = Row(count, row.words[1::-1])
        if len(row.words) < 2 or row.words[1].lower() not in _SOIL_TERMS:
            raise InputError(f"line {count} must hold a value and a name such as Kxx or Kxty, not {line.strip()!r:.60}")
        kind, i, j = _SOIL_TERMS[row.words[1].lower()]
        matrices[kind][i, j] = matrices[kind][j, i] = row.numbers(0, 1)[0] * (free[i] and free[j])
    stiffness, mass = matrices["k"], matrices["m"]
    if loose := [
        component for component, k, flag in zip(COMPONENTS, np.diag(stiffness), free, strict=True) if flag and not k
    ]:
        warn(f"{mesh.source}: the soil file of joint {node} gives no stiffness in {', '.join(loose)}, which stay free.")
    mesh.springs[node] = stiffness.tolist()
    if mass.any():
        value = float(np.diag(mass)[:3].max())
        if not np.allclose(mass[:3], value * np.eye(3, 6) * free, rtol=1e-6, atol=1e-9 * np.abs(mass).max()):
            raise InputError("seaframe does not model a soil mass that differs by direction or is coupled to rotation")
        mesh.masses.append({"node": node, "mass": value, "inertia": six_terms(mass[3:, 3:])})


def _add_interface(mesh: Mesh, file: Sections) -> None:
    pieces: dict[str, list[str]] = {}
    for row in _by_label(file, "interface").values():
        mesh.groups.setdefault("interface", []).append(_node(mesh, row, 0))
        piece = f"interface_{row.label(1)}" if row.width in (2, 8) else "interface"
        pieces.setdefault(piece, []).append(row.label(0))
    if len(pieces) > 1:
        mesh.groups.update(pieces)
    for group, joints in pieces.items():
        if len(joints) > 1:
            warn(
                f"{mesh.source}: SubDyn ties the interface joints {some(joints)} to a rigid transition piece, which "
                "the file does not hold. They are free unless a tower stands on them, or a rigid link ties the group "
                f"{group if len(pieces) > 1 else 'interface'!r}."
            )
