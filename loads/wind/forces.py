"""The wind's drag on members and areas."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import one_of, warn
from ...common.samples import Array, Value, assign, number, stack
from ..applied import Load
from ..spans import Spans
from .cylinder_drag import CylinderDrag
from .profiles import Wind
from .standards import CodeWind, EurocodeWind
from .tables import FRICTIONS

_CUTS = [0.0, *(4.0**power for power in range(-3, 6)), 1e9]
"""Heights between which five Gauss points integrate a logarithm or a power to 1e-5."""


def integrate_in_wind(wind: Wind, spans: Spans, load: Callable[[Array, Array, Array], Any]) -> Array:
    """The moments of `load(rows, t, z)` above z = 0, as (spans, 4, samples or 1), or with a component axis third.

    `load` is given some rows of the spans and one point on each, and returns (rows, [components,] samples or 1).
    """
    levels = np.sort(stack([*_CUTS, wind.floor]), axis=0)
    low, high = spans.between(levels[:-1], levels[1:])
    rows, layer = np.nonzero((high > low).any(axis=-1))
    low, width = low[rows, layer], (high - low)[rows, layer]
    run = spans.end - spans.start
    length = np.sqrt((run * run).sum(axis=1))[rows] * width
    pieces: Any = 0.0
    for node, weight in zip(*np.polynomial.legendre.leggauss(5), strict=True):
        t = low + width * (1 + node) / 2
        values = load(rows, t, np.maximum(spans.start[rows, 2] + t * run[rows, 2], 0.0))
        weights = np.moveaxis(np.polynomial.legendre.legvander(2 * t - 1, 3), -1, 1) * (weight / 2 * length)[:, None]
        pieces = pieces + (weights if values.ndim == 2 else weights[:, :, None]) * values[:, None]
    moments = np.zeros((len(spans), *pieces.shape[1:]))
    np.add.at(moments, rows, pieces)
    _check_height(wind, np.maximum(spans.start[:, 2], spans.end[:, 2]))
    return moments


def _check_height(wind: Wind, z: Array) -> None:
    if isinstance(wind, CodeWind) and np.any(z > 200):
        warn("The wind code holds up to a height of 200 m. Its profile is carried on above that.")


def wind_moments(wind: Wind, spans: Spans) -> Array:
    """The moments of the wind's drag on each span, as (spans, 4, 3, samples or 1)."""

    def width_in_wind(rows: Array, t: Array, z: Array) -> Array:
        diameter = spans.diameter[rows, 0] * (1 - t) + spans.diameter[rows, 1] * t
        if isinstance(wind.drag, CylinderDrag):
            speed = wind.speed * np.sqrt(wind.exposure(z)) if isinstance(wind, EurocodeWind) else wind.mean_speed(z)
            diameter = diameter * wind.drag.coefficient(speed=speed, diameter=diameter)
        return diameter * wind.exposure(z)

    run = spans.end - spans.start
    axis = run / np.maximum(np.sqrt((run * run).sum(axis=1, keepdims=True)), 1e-300)
    normal = wind.direction - axis * (axis * wind.direction).sum(axis=1, keepdims=True)
    pressure = wind.reference_pressure * (1.0 if isinstance(wind.drag, CylinderDrag) else wind.drag)
    force = normal * np.sqrt((normal * normal).sum(axis=1, keepdims=True)) * pressure
    return integrate_in_wind(wind, spans, width_in_wind)[:, :, None] * force[:, None]


def pressure_at_node(wind: Wind, z: Array, node: str) -> Array:
    """The pressure on something at a node, with a warning where that node has no wind."""
    _check_height(wind, z)
    if np.any(z < 0):
        warn(f"Node {node!r} is below z = 0, or in a sea below still water, so its wind load is zero.")
    return wind.pressure(z)


@dataclass(frozen=True, eq=False)
class WindArea(Load):
    """The wind's pressure at the height of a node, on an area that faces it.

    Attributes:
        area: m².
        coefficient: The force coefficient.
        friction_area: The surface that the wind runs along, m².
        friction: Its coefficient, or "smooth", "rough" or "very_rough".
    """

    node: str
    area: Value
    coefficient: Value
    friction_area: Value = 0.0
    friction: Any = "smooth"

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.friction, str):
            assign(self, friction=FRICTIONS[one_of("friction", self.friction, FRICTIONS)])
        assign(self, coefficient=number("coefficient", self.coefficient))
        for name in ("area", "friction_area", "friction"):
            assign(self, **{name: number(name, getattr(self, name), at_least=0)})

    def force(self, wind: Wind, z: Array) -> Array:
        """N, (3, samples or 1)."""
        area = self.area * self.coefficient + self.friction_area * self.friction
        return wind.direction * pressure_at_node(wind, z, self.node) * area
