"""What surrounds a structure: a block of sea and soil, cut open towards the viewer, and the flows in it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...common.samples import Array
from ...loads import Wave
from ..style import GREY, SOILS
from .drawing import Label
from .skeleton import Skeleton
from .solids import Solid, Surface, arrows, joined, sheet

_WATER, _SURFACE, _SEABED = ("#e4f0f8", "#d8e9f5"), "#4f9fd6", "#dfcea4"
_GRID = 25


class Site:
    """The block around a skeleton. It stops short of a seabed or a surface that is far from the structure."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.model, self.size = skeleton.model, skeleton.size
        low, high = skeleton.nodes.min(axis=0), skeleton.nodes.max(axis=0)
        self.middle = (low + high) / 2
        self.half = np.maximum((high - low)[:2] / 2 + 0.1 * self.size, 0.22 * self.size)
        x, y = self.middle[:2, None] + self.half[:, None] * np.linspace(-1, 1, _GRID)
        self.x, self.y = np.meshgrid(x, y, indexing="ij")
        self.lowest, self.highest, self.top = low[2] - 0.08 * self.size, high[2] + self.size, high[2]

    def _level(self, z: Any) -> Array:
        return np.stack(np.broadcast_arrays(self.x, self.y, z), axis=-1)

    def _walls(self, name: str, bottom: Any, top: Any, colours: tuple[str, str]) -> Iterator[Solid]:
        """Four walls that face inwards, so that only the far ones are seen. Neighbours differ in shade."""
        grid = np.stack([self._level(bottom), self._level(top)])
        for colour, walls in zip(
            colours, ((grid[:, :, 0], grid[:, ::-1, -1]), (grid[:, 0, ::-1], grid[:, -1])), strict=True
        ):
            yield Solid(name, joined([sheet(wall) for wall in walls]), colour, backdrop=True)

    def _floor(self, z: float) -> Surface:
        return sheet(self._level(z - 1e-4 * self.size))

    def _corner(self, z: float, text: str) -> Label:
        return Label(np.array([self.x[-1, -1], self.y[-1, -1], z]), text)

    def ground(self) -> Iterator[Solid | Label]:
        sea, soil = self.model.sea, self.model.soil
        if soil is None or soil.surface < self.lowest:
            if sea is not None and -sea.depth > self.lowest - 0.3 * self.size:
                yield Solid("seabed", self._floor(-sea.depth), _SEABED, opacity=0.5, backdrop=True)
                yield self._corner(-sea.depth, f"seabed, z = {-sea.depth:.4g} m".replace("-", "−"))
            return
        layers = [layer for layer in soil.layers if soil.surface - layer.top > self.lowest]
        for count, layer in enumerate(layers):
            top, bottom = soil.surface - layer.top, max(soil.surface - layer.bottom, self.lowest)
            colour = SOILS[count % len(SOILS)]
            yield from self._walls(f"soil layer {count + 1}", bottom, top, (colour, _darker(colour)))
            if len(layers) <= 8:
                yield self._corner((top + bottom) / 2, f"{layer.label}\n{layer.top:.4g} to {layer.bottom:.4g} m deep")
            if layer is layers[-1]:
                yield Solid("soil floor", self._floor(bottom), _darker(colour, 0.75), opacity=0.6, backdrop=True)
        yield Solid("soil surface", self._floor(soil.surface - soil.scour), "#c4a76a", opacity=0.3)

    def water(self, *, time: float = 0.0, phase: float | None = None, share: float = 1.0) -> Iterator[Solid | Label]:
        """The sea at an instant, with this `share` of its wave."""
        sea = self.model.sea
        if sea is None or sea.level < self.lowest - 0.3 * self.size:
            return
        bottom = -sea.depth if -sea.depth > self.lowest - 0.3 * self.size else min(self.lowest, sea.level - 1e-3)
        if sea.level > self.highest:
            yield from self._walls("sea", bottom, self.top + 0.08 * self.size, _WATER)
            return
        z = np.full(self.x.shape, sea.level)
        if sea.wave and share:
            z += share * (sea.elevation(self.x, self.y, time, phase=phase) - sea.level)
        yield from self._walls("sea", np.minimum(bottom, z), z, _WATER)
        yield Solid("sea surface", sheet(self._level(z)), _SURFACE, opacity=0.27)
        yield self._corner(z[-1, -1], _wave_words(sea.wave) if sea.wave and share else "still water")

    def flows(self, factors: Mapping[str, float]) -> Iterator[Solid | Label]:
        """Arrows along the headings of the wave, the current and the wind, upstream of the structure."""
        sea, wind = self.model.sea, self.model.wind
        flows = []
        if sea and factors.get("sea"):
            level = min(sea.level, self.top + 0.08 * self.size)
            if sea.wave:
                flows.append(("wave", sea.wave.heading, level, "#14406b", ""))
            if sea.current:
                middle = (level + max(self.lowest, -sea.depth)) / 2
                flows.append(("current", sea.current.heading, middle, "#1a9ba1", f"{sea.current.speed:.3g} m/s"))
        if wind and factors.get("wind"):
            flows.append(("wind", wind.heading, 0.7 * max(self.top, 0), GREY, f"{wind.speed:.3g} m/s"))
        for name, heading, z, colour, speed in flows:
            along = np.array([np.cos(np.radians(heading)), np.sin(np.radians(heading)), 0])
            head = np.array([*self.middle[:2], z]) - along * (np.abs(along[:2] * self.half).max() - 0.11 * self.size)
            arrow = arrows(head[None] - 0.105 * self.size * along, head[None], 0.013 * self.size)
            yield Solid(f"{name} {speed}".rstrip(), arrow, colour, key=">")


def _darker(colour: str, share: float = 0.95) -> str:
    return "#" + bytes(int(share * part) for part in bytes.fromhex(colour[1:])).hex()


def _wave_words(wave: Wave) -> str:
    for key, word in (("height", "wave, H"), ("significant_height", "sea, Hs"), ("crest", "wave, crest")):
        if hasattr(wave, key):
            return f"{word} = {getattr(wave, key):.3g} m\n{'T' if key == 'height' else 'Tp'} = {wave.cycle:.3g} s"
    return "waves"
