"""The soil of a site: its layers, scour and effective stress."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array, Value, assign, number, require
from .layers import Layer, Site


@dataclass(frozen=True, eq=False, kw_only=True)
class Soil:
    """Layers below z = `surface`, each starting where the one above ends. They act on every member below it.

    `scour` (m) takes away the top of the soil: depth and effective stress then count from the bottom of the scour.
    """

    surface: Value
    layers: Sequence[Layer]
    scour: Value = 0.0

    def __post_init__(self) -> None:
        layers = list(self.layers) if isinstance(self.layers, list | tuple) else []
        if not layers or not all(isinstance(layer, Layer) for layer in layers):
            raise InputError("layers must be a list of at least one LinearSoil, ApiSand, ApiClay or TableSoil")
        layers.sort(key=lambda layer: float(np.mean(np.nan_to_num(layer.top))))
        surface = number("surface", self.surface)
        for upper, lower in zip(layers, layers[1:], strict=False):
            rule = "a soil layer's top must not be above the bottom of the layer over it"
            surface = surface + 0 * require(np.logical_not(lower.top < upper.bottom - 1e-9), lower.top, rule)
            rule = "a soil layer's top must meet the bottom of the layer over it; fill a gap with a modulus of 0"
            surface = surface + 0 * require(np.logical_not(lower.top > upper.bottom + 1e-9), lower.top, rule)
        assign(self, surface=surface, layers=tuple(layers), scour=number("scour", self.scour, at_least=0))

    def site(self, depth: Any, diameter: Any) -> Site:
        """The state of the soil at depths below the original surface."""
        stress = sum(
            layer.unit_weight * np.maximum(np.minimum(depth, layer.bottom) - np.maximum(layer.top, self.scour), 0)
            for layer in self.layers
        )
        return Site(depth, np.maximum(depth - self.scour, 0), stress, diameter)

    def curve_at(self, depth: float) -> str:
        """The name of the p-y curve at a depth, for a soil without samples, or "" where there is none."""
        inside = (
            layer for layer in self.layers[::-1] if max(layer.top, self.scour) - 1e-9 <= depth <= layer.bottom + 1e-9
        )
        return next((layer.label for layer in inside), "")

    def resistance(self, displacement: Value, *, depth: Value, diameter: Value) -> Array:
        """The lateral resistance p in N/m. The arguments, in m, broadcast with each other and with any samples."""
        from .kernel import resistance

        site, total = self.site(depth, number("diameter", diameter, above=0)), np.zeros(())
        for layer in self.layers:
            inside = (depth >= np.maximum(layer.top, self.scour)) & (depth <= layer.bottom)
            total = np.where(inside, resistance(layer.lateral(site), displacement), total)
        return total[()]
