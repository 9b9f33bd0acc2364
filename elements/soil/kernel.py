"""The soil's curves, compiled."""

from typing import Any

import numpy as np

from ...common.compiled import simd
from ...common.compiled.kernels import kernel, routine
from ...common.compiled.simd import WIDTH, Simd, get, maximum, minimum, put, read, where
from ...common.samples import Array
from .curves import CLAY_SLOPE, CONIC, CUBE_ROOT, LINEAR, POLYLINE, TANH, Curve


@routine
def _conic(x: Simd, n: Simd, share: Simd) -> tuple[Simd, Simd]:
    """The root of a·y² + b·y + c = 0, in whichever of its two forms does not cancel."""
    rest, r = 1.0 - n, minimum(share * x, 1.0)
    a, b, c_over_x = rest - n, 2.0 * n * r - rest * (1.0 + x), rest - n * r * share
    root = simd.sqrt(maximum(b * b - 4.0 * a * c_over_x * x, 1e-30))
    over, under = where(b > 0.0, -b - root, 2.0 * c_over_x), where(b > 0.0, 2.0 * a * x, root - b)
    secant = where(r < 1.0, over, 1.0) / where(r < 1.0, under, x)
    slope = ((2.0 * n * share - rest) * secant * x + rest - 2.0 * n * r * share) / root
    return secant, where(r < 1.0, minimum(maximum(slope, 0.0), secant), 0.0)


@routine
def shape(kind: int, x: Simd, peak: Simd, residual: Simd, knots: Array, first: int, last: int) -> tuple[Simd, Simd]:
    """The secant and the tangent of a `Curve`'s shape at x ≥ 0. Its knots are `knots[first:last]`, (n, 2, WIDTH)."""
    x = maximum(x, 1e-100)
    if kind == LINEAR:
        return simd.spread(1.0), simd.spread(1.0)
    if kind == TANH:
        decay = simd.exp(-2.0 * minimum(x, 40.0))
        square = x * x
        series = 1.0 - square * (1 / 3 - square * (2 / 15 - square * (17 / 315)))
        secant = where(x < 0.01, series, (1.0 - decay) / ((1.0 + decay) * x))
        return secant, maximum(1.0 - secant * secant * square, 0.0)
    if kind == CUBE_ROOT:
        rising = where(x < 0.1, CLAY_SLOPE * x, 0.5 * simd.exp(simd.log(maximum(x, 0.1)) * (1 / 3)))
        fall = (residual - peak) * (1 / 12)
        level = peak + fall * minimum(maximum(x - 3.0, 0.0), 12.0)
        slope = where((x > 3.0) & (x < 15.0), fall, 0.0)
        secant = minimum(rising, level) / x
        return secant, where(rising < level, where(x < 0.1, secant, secant * (1 / 3)), slope)
    if kind == CONIC:
        return _conic(x, peak, residual)
    if kind == POLYLINE:
        value = tangent = left = low = simd.spread(0.0)
        for knot in range(first, last):
            right, high = get(knots, (knot, 0)), get(knots, (knot, 1))
            slope = (high - low) / (right - left)
            value += slope * maximum(minimum(x, right) - left, 0.0)
            tangent = where((x > left) & (x <= right), slope, tangent)
            left, low = right, high
        return value / x, tangent
    return x, 2.0 * x


@kernel
def _secants(kind: int, data: Array, knots: Array, work: Array) -> None:
    for first in range(0, data.shape[1], WIDTH):
        for knot in range(len(work)):
            put(work, (knot, 0), read(knots, (knot, 0), first))
            put(work, (knot, 1), read(knots, (knot, 1), first))
        x, peak, residual = read(data, 0, first), read(data, 1, first), read(data, 2, first)
        simd.write(data, 0, first, shape(kind, x, peak, residual, work, 0, len(work))[0])


def resistance(curve: Curve, displacement: Any) -> Array:
    """A curve's resistance, with the sign of the displacement."""
    knots = [value for knot in curve.knots for value in knot]
    x = displacement / np.asarray(curve.reach)
    x, *rest = np.broadcast_arrays(x, curve.force, curve.peak, curve.residual, *knots)
    data = np.array([np.abs(x), *rest[1:]], dtype=float).reshape(-1, x.size)
    _secants(curve.kind, data, data[3:].reshape(-1, 2, x.size), simd.work_array(len(curve.knots), 2))
    return rest[0] * data[0].reshape(x.shape) * x
