"""One door for every kind of structure file."""

from pathlib import Path

from ..common.errors import InputError, located
from ..common.samples import number
from ..common.text import FilePath, decode, read_bytes
from .formats.abaqus import read_abaqus
from .formats.lines import COINCIDENT, Units, tidy
from .formats.meshio_in import read_lines
from .formats.nastran import read_nastran
from .formats.nastran_text import is_nastran
from .formats.subdyn import read_subdyn
from .formats.subdyn_text import is_subdyn
from .mesh import Mesh

_NASTRAN = (".bdf", ".nas", ".fem")
_NEVER_NASTRAN = (".inp", ".msh", ".mesh", ".vtk", ".vtu", ".vtp")


def read_mesh(
    path: FilePath,
    *,
    merge: float | bool = False,
    scale: float = 1.0,
    mass_scale: float | None = None,
    numbers: bool = False,
) -> Mesh:
    """Read a SubDyn file or a Nastran deck, known by its content, or a line mesh, known by its suffix.

    `scale` turns the file's coordinates into metres: 0.001 for millimetres. `merge` joins the nodes that are within
    that many metres of each other, or a micrometre if it is True. Call `model` on the result.

    In a Nastran deck, `mass_scale` is the kilograms in its unit of mass: 1000 with millimetres and newtons. `numbers`
    names nodes and members by the deck's numbers, and not by their order.
    """
    path, content = Path(path), read_bytes(path)
    with located(str(path)):
        scale = float(number("scale", scale, above=0))
        distance = (
            (COINCIDENT if merge else None) if isinstance(merge, bool) else float(number("merge", merge, at_least=0))
        )
        if not content.strip():
            raise InputError("the file is empty")
        text, suffix = content[:20_000_000].replace(b"\x00", b"").decode("latin-1"), path.suffix.lower()
        subdyn = is_subdyn(text)
        if not subdyn and (suffix in _NASTRAN or (suffix not in _NEVER_NASTRAN and is_nastran(text))):
            mass = 1.0 if mass_scale is None else float(number("mass_scale", mass_scale, above=0))
            units = Units(scale, mass, known=scale == 1 or mass_scale is not None)
            return tidy(read_nastran(path, units, numbers), str(path), merge=distance, scale=scale)
        if mass_scale is not None or numbers:
            raise InputError("mass_scale and numbers apply only to a Nastran deck; leave them out")
        if subdyn:
            if distance is not None or scale != 1:
                raise InputError("merge and scale do not apply to a SubDyn file; leave them out")
            return read_subdyn(path, decode(content))
        lines = read_abaqus(path) if suffix == ".inp" else read_lines(path, content)
        return tidy(lines, str(path), merge=distance, scale=scale)
