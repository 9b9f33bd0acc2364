"""A scene drawn without OpenGL: flat faces, painted from the back to the front."""

import numpy as np

from ...common.samples import Array
from .drawing import Drawing, Frame
from .rendering import AMBIENT, DIFFUSE, LIGHT, Camera
from .solids import Solid


def _faces(part: Solid, scene: Drawing, camera: Camera) -> tuple[Array, Array, Array]:
    """The corners (n, 4, 2) in m, the depth and the colour (n, 4) of the faces that can be seen."""
    faces = part.surface.faces
    corners = camera.project(part.surface.points)[faces]
    facing = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])[:, 2]
    seen = facing > 0 if part.opacity == 1 or part.backdrop else facing != 0
    faces, corners = faces[seen], corners[seen]
    colours = np.tile(np.array(list(bytes.fromhex(part.colour[1:]))) / 255, (len(faces), 1))
    if part.values is not None and scene._scale:
        colours = scene._scale.colours(part.values[faces].mean(axis=1))
    opacity = 1.0 if part.backdrop else part.opacity
    if part.backdrop:
        colours = 1 - part.opacity * (1 - colours)
    else:
        lit = part.surface.normals[faces].mean(axis=1) @ (LIGHT @ camera.basis)
        colours = colours * (AMBIENT + DIFFUSE * np.maximum(lit, 0))[:, None]
    depth = corners[:, :, 2].mean(axis=1) - part.backdrop * 4 * np.linalg.norm(camera.half)
    return corners[:, :, :2], depth, np.column_stack([colours, np.full(len(faces), opacity)])


def paint(scene: Drawing, frame: Frame, camera: Camera, pixels: tuple[int, int]) -> Array:
    """The picture as bytes of red, green and blue, (height, width, 3)."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.collections import PolyCollection
    from matplotlib.figure import Figure

    found = [_faces(part, scene, camera) for part in frame.parts]
    corners, depth, colours = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(depth, kind="stable")
    figure = Figure(figsize=pixels, dpi=1, facecolor="white")
    canvas = FigureCanvasAgg(figure)
    shares = 0.5 + corners[order] / (2 * camera.half[:2])
    look = {"facecolors": colours[order].clip(0, 1), "linewidths": 0, "antialiaseds": False, "snap": False}
    figure.add_artist(PolyCollection(shares, transform=figure.transFigure, **look))  # type: ignore[arg-type]
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3]
