"""One door for every kind of structure file."""

from pathlib import Path

from ..common.errors import InputError, located
from ..common.samples import number
from ..common.text import FilePath, decode, read_bytes
from .formats.abaqus import read_abaqus
from .formats.lines import COINCIDENT, tidy
from .formats.meshio_in import read_lines
from .formats.subdyn import read_subdyn
from .formats.subdyn_text import is_subdyn
from .mesh import Mesh


def read_mesh(path: FilePath, *, merge: float | bool = False, scale: float = 1.0) -> Mesh:
    """Read a SubDyn file, known by its content, or a line mesh in any format of meshio's, known by its suffix.

    `scale` turns the file's coordinates into metres: 0.001 for millimetres. `merge` joins the nodes that are within
    that many metres of each other, or a micrometre if it is True. Call `model` on the result.
    """
    path, content = Path(path), read_bytes(path)
    with located(str(path)):
        scale = float(number("scale", scale, above=0))
        distance = (
            (COINCIDENT if merge else None) if isinstance(merge, bool) else float(number("merge", merge, at_least=0))
        )
        if not content.strip():
            raise InputError("the file is empty")
        if is_subdyn(content[:20_000_000].replace(b"\x00", b"").decode("latin-1")):
            if distance is not None or scale != 1:
                raise InputError("merge and scale do not apply to a SubDyn file; leave them out")
            return read_subdyn(path, decode(content))
        lines = read_abaqus(path) if path.suffix.lower() == ".inp" else read_lines(path, content)
        return tidy(lines, str(path), merge=distance, scale=scale)
