"""The fixed points at which the sea loads a structure in time."""

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array
from ..spans import Spans
from ..water.sea import Sea
from ..waves.theory import Train
from .layers import cut_layers, gauss_rules

# Columns of the table of points. A point stands for a cell of its span: CELL is the vector across that cell, and PLACE
# the point's place in it, from 0 to 1. The coefficients include the cell's length.
POSITION, CELL, AXIS = 0, 3, 6
PLACE, RADIUS, DRAG, AXIAL_DRAG, INERTIA, AXIAL_INERTIA, SPLASHED = range(9, 16)
_LIMITS = np.array([0.3, 0.9, 1.6, 2.3, 3.0])
"""Rules of 2 to 6 points serve up to these sizes, in units of a layer's rate times half the length."""


def load_points(sea: Sea, train: Train, spans: Spans) -> tuple[Array, Array, Array]:
    """For one sample: each point's span, its t along that span, and the table of points, with z from still water."""
    level, reach = sea.level, float(np.squeeze(train.reach))
    layers = cut_layers(sea, train, spans, also_at=(level, level - reach))
    start, run = spans.start[..., 0], (spans.end - spans.start)[..., 0]
    length = np.linalg.norm(run, axis=1)
    low, high = spans.between(layers.bottom, layers.top)
    span, layer = np.nonzero((high > low)[..., 0] & (length[:, None] > 0))
    low, width = low[span, layer, 0], (high - low)[span, layer, 0]
    splashed = (layers.bottom + layers.top)[layer, 0] / 2 > level - reach
    size = layers.rate[layer, 0] * length[span] * width / 2
    if reach:  # cells that the surface crosses are kept short against the wave's height
        size = np.where(splashed, np.maximum(2 * size, 2.2 * np.abs(run[span, 2]) * width / reach), size)
    if size.sum() > 1e5:
        raise InputError(
            "the wave is so short that the structure would need over 200,000 load points; check its period"
        )
    panels = np.maximum(np.ceil(size / _LIMITS[-1]), 1).astype(int)
    order = 2 + np.searchsorted(_LIMITS[:-1], size / panels)

    piece = np.repeat(np.arange(len(span)), panels * order)
    panel, point = np.divmod(np.arange(len(piece)) - (np.cumsum(panels * order) - panels * order)[piece], order[piece])
    rules = gauss_rules()
    node, weight = rules[order[piece], point].T
    before = np.cumsum(rules[..., 1], axis=1)[order[piece], point] - weight
    span, layer, width = span[piece], layer[piece], (width / panels)[piece]
    t = low[piece] + width * (panel + node)

    def along(ends: Array) -> Array:
        values = np.broadcast_to(ends[..., 0], (len(spans), 2, len(layers.top)))[span, :, layer]
        return values[:, 0] + t * (values[:, 1] - values[:, 0])

    diameter = along(spans.diameter[:, :, None] + layers.growth)
    area = diameter * weight * width * length[span]
    table = np.column_stack(
        [
            start[span] + t[:, None] * run[span] - [0, 0, level],
            run[span] * (weight * width)[:, None],
            run[span] / length[span, None],
            (node - before) / weight,
            diameter / 2,
            along(layers.drag) * area,
            sea.axial_drag * sea.density / 2 * area,
            along(layers.inertia) * area * diameter,
            sea.axial_inertia * sea.density * np.pi / 4 * area * diameter,
            splashed[piece],
        ]
    )
    return span, t, table
