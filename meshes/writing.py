"""Models and results as meshes, for ParaView and other programs."""

import contextlib
import io
from pathlib import Path
from typing import Any

import numpy as np

from ..common.errors import InputError
from ..common.samples import Array
from ..common.text import FilePath, replacing
from ..fem import BucklingResult, ModalResult, Model, StaticResult

_FORCES = ("axial_force", "shear_y", "shear_z", "torque", "moment_y", "moment_z")
# Left to itself, meshio takes .msh for an Ansys file.
_FORMATS = {".vtu": "vtu", ".vtk": "vtk", ".msh": "gmsh22", ".inp": "abaqus"}


def to_meshio(source: Model | StaticResult | ModalResult | BucklingResult) -> Any:
    """A model, a static result or modes as a `meshio.Mesh` of lines, in SI.

    Cells carry "member" (its place in `model.members`, from 0). A model's points are its nodes, then the members' ends
    that are offset. A result's are stations along each member, with "diameter" and either "displacement", "stress" and
    the member forces, or "mode_1" and so on.
    """
    import meshio

    model = source if isinstance(source, Model) else getattr(source, "model", None)
    is_modes = hasattr(source, "frequencies")
    if not isinstance(model, Model) or not (source is model or is_modes or hasattr(source, "reactions")):
        raise InputError(f"a mesh is made from a model, a static result or modes, not {source!r:.80}")
    if model.samples is not None or not model.members:
        raise InputError("a mesh is made from one structure with members; of a batch, analyse model.sample(index)")
    if source is model:
        places = {name: place for place, name in enumerate(model.nodes)}
        lines = np.array([[places[node] for node in member.nodes] for member in model.members.values()])
        coordinates = list(model.nodes.values())
        for line, name in zip(lines, model.members, strict=True):
            for end, point in enumerate(model.end_points(name)):
                if point != coordinates[line[end]]:
                    line[end] = len(coordinates)
                    coordinates.append(point)
        return meshio.Mesh(np.array(coordinates), [("line", lines)], cell_data={"member": [np.arange(len(lines))]})
    parts = [_stations(source, model, name, is_modes) for name in model.members]
    owner = np.repeat(np.arange(len(parts)), [len(part["points"]) for part in parts])
    first = np.flatnonzero(owner[:-1] == owner[1:])
    fields = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    points = fields.pop("points")
    lines = np.column_stack([first, first + 1])
    return meshio.Mesh(points, [("line", lines)], point_data=fields, cell_data={"member": [owner[first]]})


def _stations(result: Any, model: Model, name: str, is_modes: bool) -> dict[str, Array]:
    if is_modes:
        shapes = [result.along(name, mode) for mode in range(1, len(result.frequencies) + 1)]
        along, fields = shapes[0], {f"mode_{mode}": shape.displacement for mode, shape in enumerate(shapes, 1)}
    else:
        along = result.along(name)
        fields = {"displacement": along.displacement, "stress": along.stress}
        fields |= dict(zip(_FORCES, along.forces.T, strict=True))
    diameter = model.members[name].section_along(along.distance / along.distance[-1]).diameter
    return {"points": along.coordinates, "diameter": diameter + 0 * along.distance, **fields}


def write_mesh(path: FilePath, source: Model | StaticResult | ModalResult | BucklingResult) -> None:
    """Write `to_meshio(source)` as .vtu, .vtk or Gmsh 2.2's .msh, or a model's lines as Abaqus .inp."""
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMATS or (suffix == ".inp" and not isinstance(source, Model)):
        raise InputError(f"cannot write {path}: use .vtu, .vtk or .msh (or .inp for a model), or call to_meshio")
    mesh, options = to_meshio(source), {}
    if suffix == ".msh":
        member = mesh.cell_data.pop("member")[0] + 1
        mesh.cell_data |= {"gmsh:physical": [member], "gmsh:geometrical": [member]}
        options = {"binary": bool(mesh.point_data)}  # meshio's text spells NumPy 2's floats as np.float64(...)
    with replacing(path) as scratch, contextlib.redirect_stderr(io.StringIO()):
        mesh.write(scratch, file_format=_FORMATS[suffix], **options)
