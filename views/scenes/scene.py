"""A 3D scene, ready to be shown, saved or handed to PyVista."""

from typing import TYPE_CHECKING, Any

from ...common.errors import InputError
from ...common.text import FilePath, write_atomic
from ..style import FORMATS, encoded, format_of
from .drawing import Drawing
from .rendering import annotated, as_blocks, show
from .sheet import Sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Scene(Drawing):
    """A structure in 3D, in parallel projection. The `view_` functions make one.

    The viewer stands at `azimuth` degrees from +x towards +y, and `elevation` degrees above the horizon. A scene that
    moves has several `frames`, and its picture shows the one that moves most.
    """

    def meshes(self) -> Any:
        """The parts as a `pyvista.MultiBlock`, by name. A coloured part holds its values, in SI. It needs no OpenGL."""
        return as_blocks(self)

    def plotter(self, **options: Any) -> Any:
        """A `pyvista.Plotter` with the scene in it, to add to or to show. `options` are those of its constructor."""
        return annotated(self, options)[0]

    def show(self) -> None:
        """Open a window, in which a scene that moves is played in a loop."""
        show(self)

    def figure(self) -> "Figure":
        """The picture as a matplotlib figure. With no OpenGL it is a simpler drawing, with a warning."""
        with Sheet(self, animated=False) as sheet:
            return sheet.figure

    def save(self, path: FilePath, *, dpi: float | None = None) -> None:
        """Write the picture as PNG, JPG, SVG or PDF, or the motion as GIF. In a GIF, a still scene turns round."""
        kind = format_of(path, (*FORMATS, "gif"))
        if dpi is not None and not 20 <= dpi <= 600:
            raise InputError(f"dpi must be from 20 to 600, not {dpi!r}")
        with Sheet(self, animated=kind == "gif", dpi=dpi) as sheet:
            write_atomic(path, sheet.gif() if kind == "gif" else encoded(sheet.figure, kind, sheet.dpi))

    def _repr_png_(self) -> bytes:
        return encoded(self.figure(), "png", 100)
