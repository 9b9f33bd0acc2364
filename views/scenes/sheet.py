"""A scene as a finished picture, with its title, ruler, notes, legend and colour bar. Places are in inches."""

import io
import itertools
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...common.errors import warn
from ...common.samples import Array
from ..style import BLUE, GREEN, GREY, INK, RED, axis_label, house_style, literal, log_ticks, shortened
from . import opengl
from .drawing import Drawing, Frame
from .painting import paint
from .rendering import Camera, Stage

NO_OPENGL = f"There is no OpenGL here, so the structure is a simple drawing; {opengl.ADVICE}."

_WIDTH, _LEFT, _RIGHT, _TALLEST, _MARGIN = 7.0, 0.85, 1.6, 5.4, 0.15
_TURN = 36
"""The frames of a still scene that turns round."""
_MOST_NAMES = 400


def _camera(scene: Drawing, frames: list[Frame], turning: bool) -> Camera:
    points = np.concatenate([part.surface.points for frame in frames for part in frame.parts])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    turns = np.arange(0, 360, 360 / _TURN) if turning else [0]
    bases = [scene.seen_from(azimuth=scene.azimuth + turn)._basis for turn in turns]
    ends = np.array([[(seen := (points - middle) @ basis.T).min(axis=0), seen.max(axis=0)] for basis in bases])
    low, high = ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)
    half = np.maximum(high, -low) if turning else (high - low) / 2
    return Camera(bases[0], middle + (not turning) * ((low + high) / 2) @ bases[0], half + 0.02 * half[:2].max())


class Sheet:
    """The figure of a scene. Use it in a `with` block, which frees OpenGL's resources."""

    def __init__(self, scene: Drawing, *, animated: bool, dpi: float | None = None) -> None:
        self.scene, self.dpi = scene, dpi or (90 if animated else 150)
        self._turning = animated and scene.frames == 1
        self._stage: Stage | None = None
        self._first = scene._draw(scene._still)
        others = range(0, scene.frames, 1 + scene.frames // 12) if animated else ()
        camera = _camera(scene, [self._first, *map(scene._draw, others)], self._turning)
        room = _WIDTH - _LEFT - (_RIGHT if any(label.kind == "note" for label in self._first.labels) else 0.4)
        self._per_metre = min(room / camera.half[0], _TALLEST / camera.half[1]) / 2
        self._size = np.array([room, max(2 * camera.half[1] * self._per_metre, 2.0)])
        self._pixels = tuple(2 * round(side * self.dpi) for side in self._size)
        self.camera = Camera(camera.basis, camera.middle, np.append(self._size / self._per_metre / 2, camera.half[2]))
        self._drawn: list[Any] = []
        with house_style():
            self._lay_out()

    def __enter__(self) -> "Sheet":
        if opengl.window_class() is None:
            warn(NO_OPENGL)
        else:
            self._stage = Stage(self.scene, self._first, off_screen=True, window_size=list(self._pixels))
            self._stage.plotter.disable_anti_aliasing()
        self._show(self._first, self.camera)
        return self

    def __exit__(self, *_: object) -> None:
        if self._stage:
            self._stage.plotter.close()

    def _lay_out(self) -> None:
        from matplotlib.figure import Figure
        from matplotlib.lines import Line2D

        scene, keyed = self.scene, [part for part in self._first.parts if part.key]
        title = [literal(line, 200) for line in textwrap.wrap(shortened(scene.title, 140), 64)]
        subtitle = [literal(line, 200) for line in textwrap.wrap(shortened(scene.subtitle, 300), 100)]
        key_rows = -(-len(keyed) // 5)
        bottom = max(0.4 + 0.2 * key_rows + 0.62 * bool(scene._scale), 0.75)
        height = bottom + self._size[1] + 0.22 * len(title) + 0.17 * len(subtitle) + 3 * _MARGIN
        self.figure = figure = Figure(figsize=(_WIDTH, round(height * 10) / 10), dpi=self.dpi, facecolor="white")
        self._middle = np.array([_LEFT, bottom]) + self._size / 2
        self._axes = axes = figure.add_axes((0, 0, 1, 1))
        box = (_LEFT, _LEFT + self._size[0], bottom, bottom + self._size[1])
        self._image = axes.imshow(np.ones((1, 1, 3)), extent=box, aspect="auto", interpolation="none")
        height = figure.get_figheight()
        axes.set(xlim=(0, _WIDTH), ylim=(0, height))
        axes.set_axis_off()
        axes.text(_MARGIN, height - _MARGIN, "\n".join(title), va="top", size=11.5, weight="bold")
        axes.text(_MARGIN, height - _MARGIN - 0.22 * len(title), "\n".join(subtitle), va="top", size=8.5, color=GREY)
        if keyed:
            marks = [Line2D([], [], ls="", marker=p.key, color=p.colour, ms=7, mew=1 + (p.key == "_")) for p in keyed]
            across = -(-len(keyed) // key_rows)
            figure.legend(marks, [part.name for part in keyed], loc="lower center", ncols=across, handletextpad=0.1)
        if scene._scale:
            self._colour_bar(figure.add_axes((0.27, (bottom - 0.42) / height, 0.46, 0.11 / height)))
        self._ruler()

    def _colour_bar(self, axes: Any) -> None:
        from matplotlib import cm, colors

        assert (scale := self.scene._scale)
        divisor, label = axis_label(scale.name, scale.high * (not scale.log), scale.unit)
        norm = (colors.LogNorm if scale.log else colors.Normalize)(scale.low / divisor, scale.high / divisor)
        bar = self.figure.colorbar(cm.ScalarMappable(norm, scale.colour_map()), cax=axes, orientation="horizontal")
        bar.set_label(label, size=9)
        axes.tick_params(labelsize=8.5, which="both")
        axes.spines["outline"].set_visible(False)
        if scale.log:
            log_ticks(axes.xaxis)

    def _ruler(self) -> None:
        """Heights on the vertical through the structure's middle, or a bar of scale for a low structure."""
        from matplotlib.ticker import MaxNLocator

        axes, parts = self._axes, self._first.parts
        body = next((part for part in parts if part.name == "members"), parts[0]).surface.points
        heights = np.concatenate([part.surface.points[:, 2] for part in parts])
        if np.ptp(body[:, 2]) * self._per_metre * self.camera.basis[1, 2] < 1.5:
            length = MaxNLocator(5, steps=[1, 2, 5]).tick_values(0, self._size[0] / self._per_metre)[1]
            x, y = self._middle[0] + np.array([-0.5, 0.5]) * length * self._per_metre, self._middle[1]
            axes.plot(x, [y - self._size[1] / 2] * 2, color=GREY, lw=0.9, marker="|")
            axes.text(x[1] + 0.08, y - self._size[1] / 2, f"{length:g} m", va="center", size=8.5)
            return
        low, high = heights.min() - 0.01 * np.ptp(heights), heights.max() + 0.01 * np.ptp(heights)
        ticks = np.array([z for z in MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= z <= high])
        x, y, _ = (body.min(axis=0) + body.max(axis=0)) / 2
        at = self._place(np.array([(x, y, z) for z in ticks]), self.camera)[:, 1]
        axes.plot(np.full(len(at), 0.7), at, color=GREY, lw=0.8, marker=0)
        for z, place in zip(ticks, at, strict=True):
            axes.text(0.58, place, f"{z + 0.0:.6g}".replace("-", "−"), ha="right", va="center", size=8.5)
        axes.text(0.7, at[-1] + 0.12, "z (m)", ha="right", size=8.5)

    def _place(self, points: Array, camera: Camera) -> Array:
        return self._middle + camera.project(points)[..., :2] * self._per_metre

    def _show(self, frame: Frame, camera: Camera) -> None:
        from PIL import Image

        pixels = self._stage.picture(frame, camera) if self._stage else paint(self.scene, frame, camera, self._pixels)
        self._image.set_data(np.asarray(Image.fromarray(pixels).reduce(2)))
        for artist in self._drawn:
            artist.remove()
        before = set(self._axes.get_children())
        with house_style():
            self._triad(camera)
            self._notes(frame, camera)
            self._names(frame, camera)
            corner = (_WIDTH - _MARGIN, self._middle[1] - self._size[1] / 2 - 0.2)
            self._axes.text(*corner, frame.caption, ha="right", va="top", size=10)
        self._drawn = list(set(self._axes.get_children()) - before)

    def _triad(self, camera: Camera) -> None:
        origin = np.array([0.55, self._middle[1] - self._size[1] / 2 - 0.5])
        for letter, colour, along in zip("xyz", (RED, GREEN, BLUE), camera.basis[:2].T, strict=True):
            if (length := np.hypot(*along)) > 0.1:
                self._axes.plot(*np.transpose([origin, origin + 0.26 * along]), color=colour, lw=1.3)
                at = origin + along * (0.26 + 0.08 / length)
                self._axes.text(at[0], at[1], letter, color=colour, ha="center", va="center", size=8.5)

    def _notes(self, frame: Frame, camera: Camera) -> None:
        """Notes stand in the right margin in the order of their points, pushed apart where they would overlap."""
        notes = [(self._place(label.point, camera), label.text) for label in frame.labels if label.kind == "note"]
        if not notes:
            return
        from scipy.optimize import isotonic_regression

        notes.sort(key=lambda note: note[0][1])
        texts = [[literal(line, 26) for line in text.split("\n")[:3]] for _, text in notes]
        tall = np.array([0.135 * len(lines) + 0.07 for lines in texts])
        packed, edge = np.cumsum(tall) - tall / 2, self._middle[1] + self._size[1] / 2
        shift = isotonic_regression([point[1] for point, _ in notes] - packed).x
        heights = packed + np.minimum(np.maximum(shift, edge - self._size[1]), edge - tall.sum())
        x = _WIDTH - _RIGHT + 0.12
        for (point, _), lines, y in zip(notes, texts, heights, strict=True):
            self._axes.plot([point[0], x - 0.15, x - 0.04], [point[1], y, y], color=GREY, lw=0.5)
            self._axes.plot(*point, marker="o", ms=2.2, color=INK)
            self._axes.text(x, y, "\n".join(lines), va="center", size=8)

    def _names(self, frame: Frame, camera: Camera) -> None:
        names = [label for label in frame.labels if label.kind != "note"]
        if len(names) > _MOST_NAMES:
            warn(f"Only {_MOST_NAMES} of the {len(names):,} names fit in the picture; a window shows them all.")
        box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
        for label in names[:_MOST_NAMES]:
            look: Any = {"weight": "bold"} if label.kind == "node" else {"color": BLUE}
            x, y = self._place(label.point, camera)
            self._axes.text(x, y, literal(label.text, 20), size=6.5, ha="center", va="center", bbox=box, **look)

    def _pictures(self) -> Iterator[Array]:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        scene, canvas = self.scene, FigureCanvasAgg(self.figure)
        for number in range(_TURN if self._turning else scene.frames):
            basis = scene.seen_from(azimuth=scene.azimuth + self._turning * number * 360 / _TURN)._basis
            frame = self._first if self._turning else scene._draw(number)
            self._show(frame, Camera(basis, self.camera.middle, self.camera.half))
            with house_style():
                canvas.draw()
            yield np.array(canvas.buffer_rgba())[..., :3]

    def gif(self) -> bytes:
        from PIL import Image

        pictures, images, buffer = self._pictures(), [], io.BytesIO()
        while run := list(itertools.islice(pictures, 50)):  # A run of frames shares a palette, or colours flicker.
            strip, height = Image.fromarray(np.concatenate(run)).quantize(255, Image.Quantize.FASTOCTREE), len(run[0])
            images += [strip.crop((0, top, strip.width, top + height)) for top in range(0, strip.height, height)]
        pace = 120 if self._turning else 70
        images[0].save(buffer, "GIF", save_all=True, append_images=images[1:], duration=pace, loop=0)
        return buffer.getvalue()
