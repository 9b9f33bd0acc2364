"""The soil of a site: its layers, scour and effective stress."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array, Value, assign, number, require
from .layers import Layer, Site


@dataclass(frozen=True, eq=False, kw_only=True)
class Soil:
    """Layers below z = `surface`, each starting where the one above ends. They act on every member below it.

    `scour` (m) takes away the top of the soil: depth and effective stress then count from the bottom of the scour.
    `damping` is the ratio that the soil adds to the first sway mode. Higher modes get less, as their periods.
    """

    surface: Value
    layers: Sequence[Layer]
    scour: Value = 0.0
    damping: Value = 0.0

    def __post_init__(self) -> None:
        layers = list(self.layers) if isinstance(self.layers, list | tuple) else []
        if not layers or not all(isinstance(layer, Layer) for layer in layers):
            raise InputError("layers must be a list of at least one LinearSoil, ApiSand, PisaSand or other layer")
        layers.sort(key=lambda layer: float(np.mean(np.nan_to_num(layer.top))))
        surface = number("surface", self.surface)
        for upper, lower in zip(layers, layers[1:], strict=False):
            rule = "a soil layer's top must not be above the bottom of the layer over it"
            surface = surface + 0 * require(np.logical_not(lower.top < upper.bottom - 1e-9), lower.top, rule)
            rule = "a soil layer's top must meet the bottom of the layer over it; fill a gap with a modulus of 0"
            surface = surface + 0 * require(np.logical_not(lower.top > upper.bottom + 1e-9), lower.top, rule)
        assign(self, surface=surface, layers=tuple(layers), scour=number("scour", self.scour, at_least=0))
        assign(self, damping=number("the soil's damping (0.01 for 1 %)", self.damping, at_least=0, below=0.5))
        self._check_overburden()

    def _check_overburden(self) -> None:
        """Warn of soil with no weight over a layer whose strength comes from that weight."""
        deepest = max((count for count, layer in enumerate(self.layers) if layer.needs_overburden), default=-1)
        if deepest >= 0 and np.any(self.layers[0].top > self.scour + 1e-9):
            warn(
                "The first soil layer starts below the surface, and the soil above it adds no overburden. Give that "
                "soil a layer with a `unit_weight`, or if it is gone, give `scour`."
            )
        for count, layer in enumerate(self.layers[: max(deepest, 0)], 1):
            if np.any((layer.unit_weight == 0) & (layer.bottom > self.scour)):
                warn(
                    f"Soil layer {count} has no `unit_weight`, so it adds no overburden, and the layers under it are "
                    "too weak. Give its effective unit weight."
                )

    def bears(self, head: Value, tip: Value) -> bool:
        """Whether any axial curve acts on a pile between these depths."""
        for layer in self.layers:
            top = np.maximum(layer.top, self.scour)
            site = self.site(layer.bottom, 1.0)
            if layer.shaft(site) is not None and np.any(np.minimum(tip, layer.bottom) > np.maximum(head, top)):
                return True
            if layer.tip(site) is not None and np.any((tip > top + 1e-9) & (tip <= layer.bottom + 1e-9)):
                return True
        return False

    def site(self, depth: Any, diameter: Any, length: Any = None) -> Site:
        """The state of the soil at depths below the original surface."""
        stress = sum(
            layer.unit_weight * np.maximum(np.minimum(depth, layer.bottom) - np.maximum(layer.top, self.scour), 0)
            for layer in self.layers
        )
        return Site(depth, np.maximum(depth - self.scour, 0), stress, diameter, length)

    def curve_at(self, depth: float) -> str:
        """The name of the p-y curve at a depth, for a soil without samples, or "" where there is none."""
        inside = (
            layer for layer in self.layers[::-1] if max(layer.top, self.scour) - 1e-9 <= depth <= layer.bottom + 1e-9
        )
        return next((layer.label for layer in inside), "")

    def resistance(self, displacement: Value, *, depth: Value, diameter: Value, length: Value | None = None) -> Array:
        """The lateral resistance p in N/m. The arguments, in m, broadcast with each other and with any samples.

        PISA's sand needs the `length` of the pile below the scoured surface.
        """
        from .kernel import resistance

        site, total = self.site(depth, number("diameter", diameter, above=0), length), np.zeros(())
        for layer in self.layers:
            inside = (depth >= np.maximum(layer.top, self.scour)) & (depth <= layer.bottom)
            total = np.where(inside, resistance(layer.lateral(site), displacement), total)
        return total[()]
