"""One door for every kind of structure file."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..common.errors import InputError, located
from ..common.samples import number
from ..common.text import FilePath, decode, read_bytes
from .formats.abaqus import read_abaqus
from .formats.lines import COINCIDENT, Lines, Units, tidy
from .formats.meshio_in import read_lines
from .formats.nastran import read_nastran
from .formats.nastran_text import is_nastran
from .formats.sacs import read_sacs
from .formats.sacs_text import is_sacs
from .formats.sesam import read_sesam
from .formats.sesam_text import is_sesam
from .formats.subdyn import read_subdyn
from .formats.subdyn_text import is_subdyn
from .formats.windio import is_windio, read_windio
from .mesh import Mesh

_NASTRAN = (".bdf", ".nas", ".fem")
_NEVER_NASTRAN = (".inp", ".msh", ".mesh", ".vtk", ".vtu", ".vtp")


def _owner(text: str) -> str | None:
    """The program whose model a text is, among those that have no suffix of their own."""
    known = {"Sesam": is_sesam, "SACS": is_sacs, "windIO": is_windio}
    return next((name for name, is_one in known.items() if is_one(text)), None)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and no garbage, and looking for some would take a quarter of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _sniffed(content: bytes) -> str:
    """Enough of a file to know it by, in any encoding."""
    return content[:20_000_000].replace(b"\x00", b"").decode("latin-1")


def is_whole_model(path: FilePath) -> bool:
    """Whether a file is a model that is known by its content, and brings its own sections."""
    text = _sniffed(read_bytes(path))
    return bool(is_subdyn(text) or _owner(text) or is_nastran(text))


def _read_owners(
    owner: str, source: str, text: str, length: float | None, mass: float | None, depth: float | None
) -> Lines:
    if owner == "Sesam":
        return read_sesam(source, text, length, mass)
    if length or mass:
        raise InputError(f"scale and mass_scale do not apply to a {owner} file, whose units are known; leave them out")
    return read_sacs(source, text) if owner == "SACS" else read_windio(source, text, depth)


def read_mesh(
    path: FilePath,
    *,
    merge: float | bool = False,
    scale: float = 1.0,
    mass_scale: float | None = None,
    numbers: bool = False,
    water_depth: float | None = None,
) -> Mesh:
    """Read a SACS, Sesam, windIO, SubDyn or Nastran file, known by its content, or a line mesh, known by its suffix.

    `scale` turns the file's coordinates into metres: 0.001 for millimetres. `merge` joins the nodes that are within
    that many metres of each other, or a micrometre if it is True. Call `model` on the result.

    In a Nastran or Sesam file, `mass_scale` is the kilograms in its unit of mass: 1000 with millimetres and newtons.
    `numbers` names a Nastran deck's nodes and members by its numbers, and not by their order. `water_depth` (m) places
    the mudline of a windIO monopile.
    """
    path, content = Path(path), read_bytes(path)
    with located(str(path)):
        scale = float(number("scale", scale, above=0))
        distance = (
            (COINCIDENT if merge else None) if isinstance(merge, bool) else float(number("merge", merge, at_least=0))
        )
        if not content.strip():
            raise InputError("the file is empty")
        text, suffix = _sniffed(content), path.suffix.lower()
        subdyn = not is_sesam(text) and is_subdyn(text)
        mass = None if mass_scale is None else float(number("mass_scale", mass_scale, above=0))
        owner = None if subdyn else _owner(text)
        if water_depth is not None and owner != "windIO":
            raise InputError("water_depth applies only to a windIO file; leave it out")
        if owner:
            depth = None if water_depth is None else float(number("water_depth", water_depth, above=0))
            with _collector_paused():
                lines = _read_owners(owner, str(path), decode(content), None if scale == 1 else scale, mass, depth)
                return tidy(lines, str(path), merge=distance, scale=1.0)
        if not subdyn and (suffix in _NASTRAN or (suffix not in _NEVER_NASTRAN and is_nastran(text))):
            units = Units(scale, mass or 1.0, known=scale == 1 or mass_scale is not None)
            return tidy(read_nastran(path, units, numbers), str(path), merge=distance, scale=scale)
        if mass_scale is not None or numbers:
            raise InputError("mass_scale and numbers apply only to a Nastran deck; leave them out")
        if subdyn:
            if distance is not None or scale != 1:
                raise InputError("merge and scale do not apply to a SubDyn file; leave them out")
            return read_subdyn(path, decode(content))
        lines = read_abaqus(path) if suffix == ".inp" else read_lines(path, content)
        return tidy(lines, str(path), merge=distance, scale=scale)
