"""Scenes in PyVista."""

import itertools
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array
from ..style import INK, scaled_unit, shortened
from . import opengl
from .drawing import Drawing, Frame
from .solids import Solid

AMBIENT, DIFFUSE = 0.45, 0.6
LIGHT = np.array([-0.35, 0.45, 0.82])
"""Towards the light, in the picture's axes."""


@dataclass(frozen=True, eq=False)
class Camera:
    """A parallel projection: the picture's axes as rows, and its middle and half-extents along them, in m."""

    basis: Array
    middle: Array
    half: Array

    def project(self, points: Array) -> Array:
        """Metres to the right of the picture's middle, above it, and towards the viewer."""
        return (points - self.middle) @ self.basis.T


def _mesh(part: Solid, scene: Drawing) -> Any:
    import pyvista

    mesh = pyvista.PolyData.from_regular_faces(part.surface.points, part.surface.faces, deep=True)
    mesh.point_data.active_normals = part.surface.normals
    if part.values is not None and scene._scale:
        mesh.point_data[scene._scale.name] = part.values
    return mesh


def as_blocks(scene: Drawing) -> Any:
    import pyvista

    meshes: dict[str, list[Any]] = {}
    for part in scene._draw(scene._still).parts:
        meshes.setdefault(part.name, []).append(_mesh(part, scene))
    return pyvista.MultiBlock({name: same[0].append_polydata(*same[1:]) for name, same in meshes.items()})


class Stage:
    """A plotter that holds the parts of a scene, and can move them to another frame."""

    def __init__(self, scene: Drawing, frame: Frame, **options: Any) -> None:
        if opengl.window_class() is None:
            raise InputError(f"there is no OpenGL here. Save a picture instead, or {opengl.ADVICE}")
        import pyvista

        self.scene, self.meshes = scene, [_mesh(part, scene) for part in frame.parts]
        self.plotter = plotter = pyvista.Plotter(**{"lighting": "none"} | options)
        plotter.set_background("white")
        plotter.add_light(pyvista.Light(position=LIGHT, light_type="camera light"))
        plotter.enable_parallel_projection()
        for part, mesh in zip(frame.parts, self.meshes, strict=True):
            look: dict[str, Any] = {"color": part.colour, "opacity": part.opacity, "show_scalar_bar": False}
            look |= (
                {"lighting": False, "culling": "back"} if part.backdrop else {"ambient": AMBIENT, "diffuse": DIFFUSE}
            )
            if part.values is not None and (scale := scene._scale):
                look |= {"color": None, "scalars": scale.name, "cmap": scale.colour_map(), "nan_color": "#b0b7bd"}
                look |= {"clim": (scale.low, scale.high), "log_scale": scale.log}
            actor = plotter.add_mesh(mesh, render=False, reset_camera=False, **look)
            actor.prop.interpolation = "phong"

    def move(self, frame: Frame) -> None:
        for part, mesh in zip(frame.parts, self.meshes, strict=True):
            mesh.points[:] = part.surface.points
            mesh.point_data.active_normals[:] = part.surface.normals
            if part.values is not None and self.scene._scale:
                mesh.point_data[self.scene._scale.name][:] = part.values

    def aim(self, camera: Camera) -> None:
        far = 4 * float(np.linalg.norm(camera.half))
        self.plotter.camera_position = [camera.middle + far * camera.basis[2], camera.middle, camera.basis[1]]
        self.plotter.camera.parallel_scale = camera.half[1]
        self.plotter.reset_camera_clipping_range()

    def picture(self, frame: Frame, camera: Camera) -> Array:
        self.move(frame)
        self.aim(camera)
        self.plotter.render()
        return np.asarray(self.plotter.screenshot())


def _for_vtk(text: str) -> str:
    """VTK hands text with two dollar signs or a bar to matplotlib's formulas."""
    return "\n".join(shortened(line, 120) for line in text.split("\n")).replace("$", r"\$").replace("|", "¦")


def annotated(scene: Drawing, options: dict[str, Any]) -> tuple[Any, Callable[[int], None]]:
    """A plotter with the scene and its words, and a function that moves it to a frame."""
    frame = scene._draw(scene._still)
    stage = Stage(scene, frame, **options)
    import matplotlib
    import pyvista

    font = f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans.ttf"  # VTK's own has no Greek
    plotter, style = stage.plotter, {"color": INK, "font_size": 8, "font_file": font}
    plotter.add_text(_for_vtk(f"{scene.title}\n{textwrap.fill(scene.subtitle, 90)}"), position="upper_left", **style)
    caption = plotter.add_text(_for_vtk(frame.caption), position="upper_right", **style)
    plotter.add_axes(color=INK)
    if scale := scene._scale:
        divisor, unit = scaled_unit(scale.high, scale.unit) if scale.unit else (1.0, "")
        ends = (scale.low / divisor, scale.high / divisor)
        table = pyvista.LookupTable(scale.colour_map(), scalar_range=ends, log_scale=scale.log)
        title = scale.name + f" ({unit})" * bool(unit)
        place = {"vertical": True, "position_x": 0.86, "position_y": 0.1, "width": 0.05, "title_font_size": 14}
        bar = plotter.add_scalar_bar(title, mapper=pyvista.DataSetMapper(), color=INK, fmt="%.3g", **place)
        bar.SetLookupTable(table)

    def label(frame: Frame) -> None:
        if frame.labels:
            points, texts = (
                np.array([item.point for item in frame.labels]),
                [_for_vtk(item.text) for item in frame.labels],
            )
            look = {"font_size": 13, "font_file": font, "text_color": INK, "shape_color": "white", "shape_opacity": 0.7}
            plotter.add_point_labels(
                points, texts, name="labels", show_points=False, always_visible=True, render=False, **look
            )

    def move(number: int) -> None:
        frame = scene._draw(number)
        stage.move(frame)
        label(frame)
        caption.set_text("upper_right", _for_vtk(frame.caption))
        plotter.render()

    label(frame)
    plotter.view_vector(scene._basis[2], scene._basis[1], render=False)
    return plotter, move


def show(scene: Drawing) -> None:
    if opengl.window_class() in opengl.OFF_SCREEN:
        raise InputError("there is no display to open a window on; save a picture instead, such as view.png")
    plotter, move = annotated(scene, {"title": "seaframe"})
    if scene.frames > 1 and plotter.iren:
        numbers = itertools.cycle(range(scene.frames))
        plotter.iren.initialize()
        plotter.iren.add_observer("TimerEvent", lambda *_: move(next(numbers)))
        plotter.iren.create_timer(70)
    plotter.show()
