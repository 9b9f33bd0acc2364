"""What a scene holds: its solids, labels and colours, frame by frame, and where it is seen from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ...common.samples import Array, number
from .solids import Solid


@dataclass(frozen=True, eq=False)
class Label:
    """Words about a point: a "note" in the margin, or the name of a "node" or a "member" in place."""

    point: Array
    text: str
    kind: str = "note"


@dataclass(frozen=True)
class ColourScale:
    """What the colours of a scene mean. `low` and `high` are in the SI `unit`."""

    name: str
    unit: str
    low: float
    high: float
    log: bool = False

    def colour_map(self) -> Any:
        from matplotlib import colormaps, colors

        shades = colormaps["YlOrRd" if self.log else "turbo"](np.linspace(0.08, 0.94, 256))
        return colors.ListedColormap(shades).with_extremes(bad="#b0b7bd")

    def colours(self, values: Array) -> Array:
        """Red, green and blue from 0 to 1, (n, 3)."""
        ends, values = np.array([self.low, self.high]), np.clip(values, self.low, self.high)
        if self.log:
            ends, values = np.log(ends), np.log(values)
        return self.colour_map()((values - ends[0]) / (ends[1] - ends[0]))[:, :3]


@dataclass(frozen=True, eq=False)
class Frame:
    """One instant of a scene. All frames of a scene have the same parts, with the same numbers of points."""

    parts: tuple[Solid, ...]
    labels: tuple[Label, ...]
    caption: str = ""

    @classmethod
    def of(cls, items: Iterable[Solid | Label], caption: str = "") -> "Frame":
        items = list(items)
        parts = tuple(item for item in items if isinstance(item, Solid))
        return cls(parts, tuple(item for item in items if isinstance(item, Label)), caption)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Drawing:
    """The content of a `Scene`, which the renderers take."""

    title: str
    subtitle: str = ""
    _draw: Callable[[int], Frame] = field(compare=False)
    frames: int = 1
    _still: int = 0
    _scale: ColourScale | None = None
    azimuth: float = -73.0
    elevation: float = 16.0

    def __repr__(self) -> str:
        return f"<Scene {self.title!r}" + f", {self.frames} frames" * (self.frames > 1) + ">"

    def seen_from(self, *, azimuth: float | None = None, elevation: float | None = None) -> Self:
        """The same scene from another direction."""
        azimuth = number("azimuth", self.azimuth if azimuth is None else azimuth)
        elevation = number("elevation", self.elevation if elevation is None else elevation, at_least=-90, at_most=90)
        return replace(self, azimuth=float(azimuth), elevation=float(elevation))

    @property
    def _basis(self) -> Array:
        """The unit vectors to the picture's right, to its top and towards the viewer, as rows."""
        turn, tilt = np.radians([self.azimuth, self.elevation])
        right = np.array([-np.sin(turn), np.cos(turn), 0])
        towards = np.array([np.cos(turn) * np.cos(tilt), np.sin(turn) * np.cos(tilt), np.sin(tilt)])
        return np.array([right, np.cross(towards, right), towards])
