"""The wave's pressure on the ends, steps and tapers of members, which Morison's equation leaves out.

Each span is a closed frustum, so the pressure on faces that two spans share cancels. What is left is handed over as
an axial line load, −A·∂p/∂s, as buoyancy is. Section forces then leave out the capped-end force, as the codes expect.
"""

from typing import Any

import numpy as np
from numpy.polynomial import legendre

from ...common.constants import GRAVITY
from ...common.samples import Array
from ..spans import Spans
from ..water.sea import Sea
from ..waves.theory import Train

_POINTS = 8
_ON_SEABED = 1e-6
"""m. A face this near the seabed, or below it, is out of the water."""


def _terms(train: Train) -> zip:
    arrays = (
        train.wave_number,
        train.elevation,
        train.velocity,
        train.intrinsic,
        train.pace,
        train.heading,
        train.offset,
    )
    return zip(*np.broadcast_arrays(*arrays), strict=True)


def wave_pressure(sea: Sea, points: Array, phase: Array) -> Array:
    """The pressure beyond that of still water, in Pa, at `points` (..., 3, samples or 1) and a phase in degrees.

    It is linear for linear waves, with their stretching, and Bernoulli's for steep ones.
    """
    x, y, z = points[..., 0, :], points[..., 1, :], points[..., 2, :] - sea.level
    train, depth, stretching = sea.train(), sea.water_depth, getattr(sea.wave, "stretching", None)

    def angle(k: Array, pace: Array, heading: Array, offset: Array) -> Array:
        return k * (x * np.cos(heading) + y * np.sin(heading)) + offset - pace * np.radians(phase)

    def head(height: Array) -> Any:
        linear = along = up = 0.0
        for k, _, velocity, intrinsic, *rest in _terms(train):
            turn, rising, echo = angle(k, *rest), np.exp(k * height), np.exp(-k * (height + 2 * depth))
            speed = velocity * (rising + echo) * np.cos(turn)
            linear, along, up = (
                linear + intrinsic / k * speed,
                along + speed,
                up + velocity * (rising - echo) * np.sin(turn),
            )
        return linear if stretching else linear - (along**2 + up**2) / 2

    surface: Any = sum(elevation * np.cos(angle(k, *rest)) for k, elevation, _, _, *rest in _terms(train))
    if stretching == "none":
        found = np.where(z < 0, head(np.clip(z, -depth, 0)), 0.0)
    else:
        wet = np.clip(z, -depth, surface)
        if stretching:
            moving = head(
                (wet - surface) * depth / (depth + surface) if stretching == "wheeler" else np.minimum(wet, 0)
            )
        else:
            moving = head(wet) - head(surface) + GRAVITY * surface
        found = np.where(z < surface, moving - GRAVITY * z, 0.0) + GRAVITY * np.minimum(z, 0)
    return np.where(z > _ON_SEABED - depth, sea.density * found, 0.0)


def end_moments(sea: Sea, spans: Spans, phase: Array) -> Array:
    """The moments of that load on each span, as (spans, 4, 3, samples or 1), by integration by parts."""
    run, middle = spans.end - spans.start, (spans.start[:, 2] + spans.end[:, 2]) / 2
    growth = sum(2 * band.thickness * ((band.bottom < middle) & (middle < band.top)) for band in sea.marine_growth)
    taper, total = spans.diameter[:, 1] - spans.diameter[:, 0], np.zeros((1, 4, 1))
    nodes, weights = legendre.leggauss(_POINTS)
    for place, face, weight in ((-1.0, 1, 0), (1.0, -1, 0), *zip(nodes, np.zeros(_POINTS), weights / 2, strict=True)):
        t = (1 + place) / 2
        diameter = (spans.diameter[:, 0] + growth + t * taper)[:, None]
        shape, slope = (np.asarray(legendre.legval(place, c)) for c in (np.eye(4), 2 * legendre.legder(np.eye(4))))
        area: Any = diameter * (face * shape + weight * slope)[:, None] + 2 * weight * taper[:, None] * shape[:, None]
        total = total + np.pi / 4 * diameter * area * wave_pressure(sea, spans.start + t * run, phase)[:, None]
    axis = run / np.maximum(np.sqrt((run * run).sum(axis=1, keepdims=True)), 1e-300)
    return total[:, :, None] * axis[:, None]
