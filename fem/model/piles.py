"""How deep each pile goes, and whether PISA's curves were calibrated for it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.errors import warn
from ...common.samples import Value
from ...elements.soil.pisa import REACTIONS, PisaClay, PisaLayer, PisaSand
from .model import Model

_RANGES = {"diameter": (5.0, 10.0), "L/D": (2.0, 6.0), "relative density": (0.45, 0.90), "load height": (5.0, 15.0)}
_SLACK = 1e-3
"""So that a pile on the edge of a range is inside it."""
_MOST_RAKE = 0.1
_VERY_DENSE = 0.85


def has_pisa(model: Model) -> bool:
    return model.soil is not None and any(isinstance(layer, PisaLayer) for layer in model.soil.layers)


def _typical(value: Value) -> float:
    return float(np.mean(np.nan_to_num(value)))


def lowest_levels(model: Model, heights: Mapping[str, Value]) -> list[Value]:
    """For each member, the lowest of the nodes' `heights` that members and rigid links lead down to from it."""
    typical, lowest = {name: _typical(z) for name, z in heights.items()}, dict(heights)
    pairs = [sorted(nodes, key=typical.__getitem__) for nodes in (item.nodes for item in model.members.values())]
    links = [sorted(nodes, key=typical.__getitem__) for nodes in model.rigid_links]
    for low, high in sorted(pairs + links, key=lambda pair: (typical[pair[1]], -typical[pair[0]])):
        lowest[high] = np.minimum(lowest[high], lowest[low])
    return [lowest[low] for low, _ in pairs]


def toes(model: Model) -> list[tuple[str, str]]:
    """The lowest member of each pile in the soil, and its lowest node."""
    assert model.soil is not None
    heights, found = {name: place[2] for name, place in model.nodes.items()}, {}
    for (name, member), level in zip(model.members.items(), lowest_levels(model, heights), strict=True):
        low = min(member.nodes, key=lambda node: _typical(heights[node]))
        if _typical(heights[low]) <= _typical(level) and np.any(level < model.soil.surface - model.soil.scour):
            found[low] = name
    return [(member, node) for node, member in found.items()]


def outside(name: str, value: Any) -> Any:
    low, high = _RANGES[name]
    return (value < low * (1 - _SLACK)) | (value > high * (1 + _SLACK))


def caution(beyond: Any, message: str) -> None:
    """Warn of a single run, or of the samples that are `beyond` a range."""
    if np.any(beyond):
        warn(*(message, int(np.sum(beyond))) if np.ndim(beyond) else (message[0].upper() + message[1:], 0))


def warn_outside_calibration(model: Model) -> None:
    """Of every sample of a model on PISA soil."""
    soil, remedy = model.soil, "Check the answer with curves fitted to a 3D model."
    assert soil is not None
    for name, node in toes(model):
        depth, diameter = soil.surface - model.nodes[node][2], model.members[name].section_at(node).diameter
        start, end = model.end_points(name)
        raked = np.hypot(end[0] - start[0], end[1] - start[1]) > _MOST_RAKE * np.abs(end[2] - start[2])
        length = depth - soil.scour
        reached = soft = dense = np.zeros((), dtype=bool)
        for count, layer in enumerate(soil.layers, 1):
            if not isinstance(layer, PisaLayer):
                continue
            inside = np.minimum(depth, layer.bottom) > np.maximum(layer.top, soil.scour)
            reached = reached | inside
            if isinstance(layer, PisaSand):
                dense = dense | inside & (layer.relative_density >= _VERY_DENSE)
                message = f"soil layer {count} is outside PISA's calibration: a relative density from 0.45 to 0.90."
                caution(inside & outside("relative density", layer.relative_density), f"{message} {remedy}")
            soft = soft | inside & (isinstance(layer, PisaClay) and layer.curves == "bothkennar")
            for reaction in (item for item in REACTIONS if getattr(layer, item) is not None):
                broken: Any = False
                for at in (np.maximum(layer.top, soil.scour), np.minimum(depth, layer.bottom)):
                    k, n, xu, yu = layer.conic(reaction, soil.site(at, diameter + 1e-12, length))
                    short = (k * xu < yu * (1 - _SLACK)) & (n > 0)
                    broken = broken | (k <= 0) | (n < 0) | (n >= 1) | (yu < 0) | short
                rule = "k > 0, 0 ≤ n < 1, yu ≥ 0 and xu ≥ yu/k"
                caution(inside & broken, f"`{reaction}` of soil layer {count} leaves {rule}, and is held at the bound.")
        for beyond, what in (
            (outside("diameter", diameter), "a diameter from 5 to 10 m"),
            (outside("L/D", length / (diameter + 1e-12)), "an embedded length from 2 to 6 diameters, after scour"),
            (raked, "an upright pile"),
            (soft & dense, "layers that differ less than soft clay and very dense sand"),
        ):
            caution(reached & beyond, f"pile {name!r} is outside PISA's calibration: {what}. {remedy}")
