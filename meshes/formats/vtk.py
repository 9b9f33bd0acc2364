"""VTK files through PyVista. meshio keeps only a file's last piece, and loses polylines and raw appended data."""

import codecs
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array
from ...common.text import decode

VTK_SUFFIXES = (".vtk", ".vtu", ".vtp", ".pvtu", ".pvtp", ".vtm")
VTK_SECONDS = 120
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_VERTICES, _CHAINS, _CURVES = (1, 2), (3, 4), (21, 35, 68)
"""VTK's types of cell. A chain lists its points in order; a curve lists its ends, then the points between them."""
_EMPTY, _DUPLICATE = 0, 1
_TO_ARRAYS = """
import sys, numpy, pyvista
data = pyvista.read(sys.argv[1])
grid = data.combine(merge_points=False) if isinstance(data, pyvista.MultiBlock) else data.cast_to_unstructured_grid()
fields = {"cell:" + key: grid.cell_data[key] for key in grid.cell_data}
fields |= {"point:" + key: grid.point_data[key] for key in grid.point_data}
kinds = {int(kind): pyvista.CellType(kind).name.lower() for kind in set(grid.celltypes)}
arrays = {key: numpy.asarray(values) for key, values in fields.items()}
arrays = {key: values.astype(str) if values.dtype == object else values for key, values in arrays.items()}
numpy.savez(sys.argv[2], points=grid.points, cells=grid.cells, types=grid.celltypes, numbers=list(kinds),
            names=list(kinds.values()), **arrays)
"""


def read_vtk(path: Path, content: bytes) -> tuple[Any, Counter[str]]:
    """A `meshio.Mesh` of straight lines with the file's fields, and the count of its other cells by kind."""
    import meshio

    arrays = _arrays(path, content)
    fields = {
        side: {k.partition(":")[2]: v for k, v in arrays.items() if k.startswith(side)} for side in ("cell:", "point:")
    }
    ghosts = fields["cell:"].get("vtkGhostType", np.zeros(len(arrays["types"]), dtype=int))
    kinds = dict(zip(arrays["numbers"].tolist(), arrays["names"].tolist(), strict=True))
    blocks: dict[str, list[tuple[int, ...]]] = {"line": [], "vertex": []}
    others, cells, at = Counter[str](), arrays["cells"].tolist(), 0
    for cell, kind in enumerate(arrays["types"].tolist()):
        points, at = cells[at + 1 : at + 1 + cells[at]], at + 1 + cells[at]
        if kind == _EMPTY or int(ghosts[cell]) & _DUPLICATE:
            continue
        if kind in _VERTICES:
            blocks["vertex"] += [(cell, point) for point in points]
        elif kind not in _CHAINS + _CURVES:
            others[kinds[kind]] += 1
        elif len(points) < 2:
            raise InputError("a line has fewer than two nodes")
        else:
            chain = points if kind in _CHAINS else [points[0], *points[2:], points[1]]
            blocks["line"] += [(cell, *ends) for ends in pairwise(chain)]
    rows = {kind: np.array(block) for kind, block in blocks.items() if block}
    cell_data = {key: [values[block[:, 0]] for block in rows.values()] for key, values in fields["cell:"].items()}
    found = [(kind, block[:, 1:]) for kind, block in rows.items()]
    return meshio.Mesh(arrays["points"], found, point_data=fields["point:"], cell_data=cell_data), others


def _arrays(path: Path, content: bytes) -> dict[str, Array]:
    """VTK crashes on some damaged files, and only logs its errors on others, so it gets a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = path.resolve(), Path(folder, "arrays.npz")
        if content.startswith(_MARKS) and path.suffix.lower() in VTK_SUFFIXES[:3]:
            source = Path(folder, f"copy{path.suffix.lower()}")
            source.write_bytes(decode(content).encode())
        try:
            command = [sys.executable, "-P", "-c", _TO_ARRAYS, str(source), str(target)]
            run = subprocess.run(command, capture_output=True, timeout=VTK_SECONDS, check=False)
        except subprocess.TimeoutExpired:
            raise InputError(f"VTK has not read it in {VTK_SECONDS} s; save only the lines, as .vtu") from None
        if run.returncode or any(sign in run.stderr for sign in (b"ERR|", b"Error", b"ERROR")):
            raise InputError("VTK cannot read it: it is damaged, cut short or of another format; save it again as .vtu")
        with np.load(target, allow_pickle=False) as saved:
            arrays = dict(saved)
    for key, values in arrays.items():
        if key.startswith(("cell:", "point:")) and len(values) != len(arrays["types" if key[0] == "c" else "points"]):
            raise InputError(f"its field {key.partition(':')[2]!r:.60} has too many values or too few")
    return arrays
