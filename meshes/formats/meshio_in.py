"""Lines and groups through meshio, with guards for what meshio 5.3 drops or misreads."""

import contextlib
import io
import re
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array
from ...common.text import decode
from ..mesh import Line
from .gmsh_tags import GmshTags, split_gmsh
from .lines import Lines, name_lone_members
from .vtk import VTK_SUFFIXES, read_vtk

MAX_TAG_VALUES = 1000
_SOLVER_DECKS = {"permas": "PERMAS", "mdpa": "Kratos"}
"""Formats that may hold supports, sections and masses, which meshio passes over."""
_REMEDIES = {
    "gmsh": "; from Gmsh, save it as text in format 4.1",
    "tecplot": "; nor is it a SubDyn file, which has the lines NJoints and NReact, or a Nastran deck",
}


def read_lines(path: Path, content: bytes) -> Lines:
    """Nodes take Gmsh's numbers, or count from 1. A member is named by its nodes, or by a group of it alone."""
    tags, others = None, Counter[str]()
    if _is_text_gmsh(path, content):
        text, tags = split_gmsh(decode(content))
        mesh = _read_copy(text, "gmsh")
    elif path.suffix.lower() in VTK_SUFFIXES or re.search(rb"DATASET\s+POLYDATA", content[:1000]):
        mesh, others = read_vtk(path, content)
    else:
        mesh = _read(path, _formats(path))
    names = tags.nodes if tags else [str(count) for count in range(1, len(mesh.points) + 1)]
    if len(set(names)) != len(mesh.points) or np.ndim(mesh.points) != 2:
        raise InputError("its nodes are missing, or two have the same number")
    lines = Lines(nodes=dict(zip(names, map(tuple, mesh.points.astype(float).tolist()), strict=True)), others=others)
    repeats = _add_cells(lines, mesh, names, tags)
    if repeats and "gmsh:physical" not in mesh.cell_data:
        warn(f"{path}: {repeats} lines repeat another, and are counted once.")
    for name, places in _point_groups(mesh):
        lines.groups.setdefault(name, []).extend(names[place] for place in places)
    name_lone_members(lines)
    if fields := _unread_fields(mesh):
        warn(f"{path}: only fields of whole numbers are read, as groups. These are not: {', '.join(fields):.500}.")
    return lines


def _unread_fields(mesh: Any) -> list[str]:
    fields = dict(mesh.point_data) | {key: blocks[0] for key, blocks in mesh.cell_data.items() if blocks}
    unread = (key for key, values in fields.items() if values.dtype.kind not in "iu" or values.size != len(values))
    return [key for key in unread if not key.startswith(("gmsh:", "vtk", "Texture Coordinates", "Normals"))]


def _is_text_gmsh(path: Path, content: bytes) -> bool:
    head = content[:2000].replace(b"\x00", b"")
    return path.suffix.lower() == ".msh" and bool(re.search(rb"\$MeshFormat\s+(2[.\d]*|4\.1)\s+0\s", head))


def _formats(path: Path) -> list[str]:
    import meshio

    known = meshio.extension_to_filetypes
    formats = known.get("".join(path.suffixes[-2:]).lower()) or known.get(path.suffix.lower())
    if not formats:
        raise InputError(
            f"it is no SubDyn or Nastran file, and meshio reads no {path.suffix!r} files; try .msh, .inp or .vtu"
        )
    return list(formats)[::-1]


def _read_copy(text: str, name: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "mesh")
        copy.write_bytes(text.encode())
        return _read(copy, [name])


def _read(path: Path, formats: list[str]) -> Any:
    """Call the readers themselves: `meshio.read` prints on standard output, and ends the process on a bad file."""
    import meshio

    reasons = []
    for name in formats:
        printed = io.StringIO()
        try:
            with contextlib.redirect_stderr(printed), contextlib.redirect_stdout(printed), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                mesh = getattr(meshio, name.partition("-")[0]).read(str(path))
        except ImportError as error:
            raise InputError(f"the {name} format needs another package; run: pip install {error.name}") from None
        except Exception as error:  # meshio's readers raise whatever their parsing runs into
            reasons.append(f"as {name} ({str(error)[:200] or 'it is damaged or of another format'})")
            continue
        said = " ".join(printed.getvalue().split())
        if said and "tag data" not in said:
            raise InputError(f"meshio would read only part of it: {said[:300]}")
        if name in _SOLVER_DECKS:
            warn(
                f"{path}: of a {_SOLVER_DECKS[name]} file, only nodes, lines and sets are read. Give the rest yourself."
            )
        return mesh
    raise InputError(f"it cannot be read {', nor '.join(reasons)}{_REMEDIES.get(formats[0], '')}")


def _add_cells(lines: Lines, mesh: Any, names: list[str], tags: GmshTags | None) -> int:
    """Add each line once, however many groups list it. Return the number of repeats."""
    seen: dict[frozenset[str], str] = {}
    repeats = 0
    data_groups = {
        key: _data_groups(key, np.concatenate([np.ravel(v) for v in values]))
        for key, values in mesh.cell_data.items()
        if values
    }
    for index, block in enumerate(mesh.cells):
        is_line = bool(re.fullmatch(r"line\d*|VTK_LAGRANGE_CURVE", block.type))
        if not is_line and block.type != "vertex":
            lines.others[block.type] += len(block.data)
            continue
        cells = np.asarray(block.data).astype(np.int64)
        if is_line and len(cells) and cells.shape[-1] < 2:
            raise InputError("a line has fewer than two nodes")
        if cells.size and (cells.min() < 0 or cells.max() >= len(names)):
            raise InputError("a cell uses a node that is not defined")
        parts = []
        for cell in cells.tolist():
            # A curved line lists its two ends, then the nodes between them.
            chain = (
                [names[place] for place in (cell[0], *cell[2:], cell[1])]
                if is_line
                else [names[place] for place in cell]
            )
            if is_line:
                repeats += frozenset(chain[:2]) in seen
                for a, b in pairwise(chain):
                    lines.members.setdefault(seen.setdefault(frozenset((a, b)), f"{a}-{b}"), Line(a, b))
                chain = [seen[frozenset(ends)] for ends in pairwise(chain)]
            parts.append(chain)
        for name, places in _cell_groups(mesh, index, int(is_line), tags, data_groups):
            target = lines.member_groups if is_line else lines.groups
            target.setdefault(name, []).extend(part for place in places for part in parts[place])
    return repeats


def _cell_groups(
    mesh: Any, block: int, dimension: int, tags: GmshTags | None, data_groups: dict[str, dict[int, list[str]]]
) -> Iterator[tuple[str, Array]]:
    """The groups that hold cells of one block, and the places of those cells."""
    for name, blocks in mesh.cell_sets.items():
        if not name.startswith("gmsh:") and blocks[block] is not None and len(blocks[block]):
            yield name, np.asarray(blocks[block], dtype=int)
    if tags is None:
        named = {
            (int(value[1]), int(value[0])): name for name, value in mesh.field_data.items() if np.shape(value) == (2,)
        }
        tags = GmshTags([], named, None)
    for key, blocks in mesh.cell_data.items():
        values = np.asarray(blocks[block])
        if values.dtype.kind not in "iu" or values.size != len(values):
            continue
        for value in np.unique(values).tolist():
            if key == ("gmsh:physical" if tags.entities is None else "gmsh:geometrical"):
                names = tags.groups(dimension, value)
            else:
                names = (
                    getattr(mesh, key, {}).get(value, [])
                    if key == "cell_tags" and hasattr(mesh, key)
                    else data_groups[key].get(value, [])
                )
            for name in names:
                yield name, np.flatnonzero(values == value)


def _point_groups(mesh: Any) -> Iterator[tuple[str, Array]]:
    yield from mesh.point_sets.items()
    for key, values in mesh.point_data.items():
        if values.size == len(values):
            families = getattr(mesh, key, None) if key == "point_tags" else None
            for value, names in (families or _data_groups(key, values)).items():
                for name in names:
                    yield name, np.flatnonzero(values == value)


def _data_groups(key: str, values: Array) -> dict[int, list[str]]:
    """A group for each value of an integer field: "section_2". meshio stores sets as a field named "a-b-c"."""
    if values.dtype.kind not in "iu" or key.startswith(("gmsh:", "vtk")):
        return {}
    found = np.unique(values).tolist()
    if len(found) > MAX_TAG_VALUES:
        return {}
    groups = defaultdict(list, {value: [f"{key.rpartition(':')[2]}_{value}"] for value in found if value >= 0})
    sets = key.split("-")
    if found and found[0] >= -1 and found[-1] == len(sets) - 1:
        for value, name in enumerate(sets):
            groups[value].append(name)
    return dict(groups)
