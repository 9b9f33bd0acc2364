"""The sea's surface and motion at points that a user asks for."""

from typing import Any

import numpy as np

from ...common.compiled.kernels import kernel
from ...common.compiled.simd import WIDTH, get, minimum, read, spread, where, work_array, write
from ...common.samples import Array, Value, number, sample_count, take
from .field import DEPTH, LEVEL, UNUSABLE, Field, Water, pack_field
from .flow import HEIGHT, POINT_ROWS, UX, flow, put_point, surface


@kernel
def _probe(field: Field, points: Array, phases: Array, ceiling: float, point: Array, tag: Array, out: Array) -> None:
    """Fill `out` (n, 1 or 7, lanes) at `points` (n, 3, lanes or 1) and `phases` (n, lanes or 1)."""
    for first in range(0, out.shape[-1], WIDTH):
        b = tag[0, 0] = min(first // WIDTH, len(field.state) - 1)
        level, unusable, zero = get(field.state, (b, LEVEL)), get(field.state, (b, UNUSABLE)), spread(0.0)
        for n in range(len(points)):
            x, y, phase = read(points, (n, 0), first), read(points, (n, 1), first), read(phases, n, first)
            if out.shape[1] == 1:
                height, _ = surface(field, b, x, y, zero, zero, phase)
            else:
                z = read(points, (n, 2), first) - level
                put_point(point, 0, x, y, z, phase, zero)
                flow(field, point, tag, len(point))
                height = get(point, (0, HEIGHT))
                dry = (z > minimum(height, ceiling) + 1e-9) | (z < -get(field.state, (b, DEPTH)) - 1e-9)
                for row in range(6):
                    write(out, (n, 1 + row), first, where(dry, 0.0, get(point, (0, UX + row))) + unusable)
            write(out, (n, 0), first, height + level + unusable)


def probe(sea: Water, x: Any, y: Any, z: Any, time: Any, phase: Value | None) -> Array:
    """z of the surface and, unless `z` is None, the velocity and acceleration: ([samples,] ..., 1 or 7)."""
    if phase is None:
        phase = sea.wave.start_phase if sea.wave else 0.0
    phase = number("the wave's phase", phase)
    *coordinates, time = np.broadcast_arrays(x, y, 0.0 if z is None else z, time)
    points, rows = np.array(coordinates, float).reshape(3, -1), 1 if z is None else 7
    samples = sample_count(sea, phase)
    ceiling = 0.0 if getattr(sea.wave, "stretching", None) == "none" else np.inf
    scratch = (work_array(1, POINT_ROWS), np.zeros((1, 3), np.intp))

    def evaluate(sea: Water, phase: Value) -> Array:
        angles = np.radians(phase) + 2 * np.pi * time.reshape(-1, 1) / (sea.wave.cycle if sea.wave else np.inf)
        field = pack_field(sea, sea.train(), sample_count(sea) or 1)
        lanes = sample_count(sea, phase)
        if lanes is None:  # the points take the lanes
            out = np.empty((1, rows, time.size))
            _probe(field, points[None], angles.reshape(1, -1), ceiling, *scratch, out)
            return out[0].T.reshape(*time.shape, rows)
        out = np.empty((time.size, rows, lanes))
        _probe(field, np.ascontiguousarray(points.T[..., None]), angles, ceiling, *scratch, out)
        return np.moveaxis(out, -1, 0).reshape(lanes, *time.shape, rows)

    size = getattr(sea.wave, "samples_at_once", None)
    if samples is None or size is None:
        return evaluate(sea, phase)
    return np.concatenate([evaluate(*take((sea, phase), slice(n, n + size))) for n in range(0, samples, size)])
