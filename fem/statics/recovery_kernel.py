"""Peak stress and strain energy of a batch in one pass along each element, without storing its section forces.

This serves the common case, a first-order state under line loads; `SectionForces` has the general one.
Tubes' stress in time is compiled here too.
"""

from typing import Any

import numpy as np

from ...common.compiled import simd
from ...common.compiled.kernels import inline, kernel
from ...common.compiled.simd import WIDTH, Simd, get, maximum, put, read, spread, work_array
from ...common.samples import Array
from ...elements.sections import Section, Tube, farthest, tube_ellipse
from ...elements.span_loads import integrals
from ..solvers.batched import contiguous

_ellipse, _farthest = inline(tube_ellipse), inline(farthest)


@inline
def _load_span(line: Array, axes: Array, element: int, span: int, first: int, local: Array) -> None:
    for k in range(4):
        x, y = read(line, (element, span, k, 0), first), read(line, (element, span, k, 1), first)
        z = read(line, (element, span, k, 2), first)
        for axis in range(3):
            put(local, (axis, k), get(axes, (axis, 0)) * x + get(axes, (axis, 1)) * y + get(axes, (axis, 2)) * z)


@inline
def _weighed(local: Array, axis: int, table: Array, row: int, point: int) -> Simd:
    total = get(local, (axis, 0)) * table[row, point, 0]
    for k in range(1, 4):
        total += get(local, (axis, k)) * table[row, point, k]
    return total


@inline
def _forces(right: tuple[Simd, ...], local: Array, size: Simd, table: Array, point: int) -> tuple[Simd, ...]:
    """Section forces at a point of a span, from those at its right end and its load."""
    n, vy, vz, t, my, mz = right
    lever = table[2, point, 0]
    my -= size * (lever * vz + _weighed(local, 2, table, 1, point))
    mz += size * (lever * vy + _weighed(local, 1, table, 1, point))
    n, vy = n - _weighed(local, 0, table, 0, point), vy - _weighed(local, 1, table, 0, point)
    return n, vy, vz - _weighed(local, 2, table, 0, point), t, my, mz


@kernel
def _recover(arrays: tuple[Array, ...], section: Array, table: Array, stress: bool, out: Array, work: Array) -> None:
    """`section` (elements, points or 1, terms, samples) holds the tube's three factors, or six compliances."""
    line, axes, size, basic = arrays
    own_axes, local, values, terms = work[:3], work[3:6], work[6], work[7]
    spans, points = line.shape[1], table.shape[1] - 1
    for element in range(len(basic)):
        for first in range(0, out.shape[1], WIDTH):
            for i in range(3):
                for j in range(3):
                    put(own_axes, (i, j), read(axes, (element, i, j), first))
            for i in range(6):
                put(values, i, read(basic, (element, i), first))
            right = (get(values, 0), get(values, 1), get(values, 2), get(values, 3), get(values, 4), get(values, 5))
            step, total = read(size, element, first), spread(0.0)
            for span in range(spans - 1, -1, -1):
                _load_span(line, own_axes, element, span, first, local)
                for point in range(points - 1, -1, -1):
                    if stress and point == 2 and span < spans - 1:
                        put(values, 2, get(values, 0))
                        continue
                    if section.shape[1] > 1 or (span == spans - 1 and point == points - 1):
                        place = min(span * points + point, section.shape[1] - 1)
                        for i in range(section.shape[2]):
                            put(terms, i, read(section, (element, place, i), first))
                    forces = _forces(right, local, step, table, point)
                    if stress:
                        x, y, xx, yy, xy = _ellipse(forces, get(terms, 0), get(terms, 1), get(terms, 2))
                        put(values, point, _farthest(x, y, xx, yy, xy))
                    else:
                        for i in range(6):
                            total += forces[i] * forces[i] * get(terms, i) * (0.5 * table[2, point, 1] * step)
                if stress:
                    start, middle, end = get(values, 0), get(values, 1), get(values, 2)
                    slope, bow = 0.5 * (end - start), 2.0 * middle - start - end
                    between = middle + simd.where(abs(slope) < bow, slope * slope / (2.0 * bow), 0.0)
                    total = maximum(maximum(between, total), maximum(start, end))
                right = _forces(right, local, step, table, points)
            simd.write(out, element, first, total + 0.0 * right[0])


def recover(arrays: tuple[Array, ...], section: list[Any], tau: tuple[float, ...], weights: Any, count: int) -> Array:
    """For each element, the peak stress over the stations `tau`, or with their `weights` the strain energy.

    `arrays` are the line load's moments, the axes, the spans' length and the basic forces.
    """
    places = (*tau, 0.0)
    table = np.array([*integrals(places, 1.0), np.zeros((len(places), 4))])
    table[2, :, 0], table[2, :-1, 1] = 1 - np.array(places), 0 if weights is None else weights
    out, terms = np.empty((len(arrays[-1]), count)), np.stack(np.broadcast_arrays(*section), axis=2)
    _recover(tuple(map(contiguous, arrays)), contiguous(terms), table, weights is None, out, work_array(8, 6))
    return out


@kernel
def _tube_stress(values: Array, rows: Array, factors: Array, out: Array) -> None:
    for station in range(len(rows)):
        at = rows[station]
        for first in range(0, out.shape[2], WIDTH):
            direct, bending = read(factors, (station, 0), first), read(factors, (station, 1), first)
            shearing = read(factors, (station, 2), first)
            for time in range(out.shape[1]):
                n, vy, vz = (
                    read(values, (at[0], time), first),
                    read(values, (at[1], time), first),
                    read(values, (at[2], time), first),
                )
                t, my, mz = (
                    read(values, (at[3], time), first),
                    read(values, (at[4], time), first),
                    read(values, (at[5], time), first),
                )
                x, y, xx, yy, xy = _ellipse((n, vy, vz, t, my, mz), direct, bending, shearing)
                simd.write(out, (station, time), first, _farthest(x, y, xx, yy, xy))


def stress_in_time(section: Section, values: Array, rows: Array) -> Array:
    """`section.von_mises(values[rows])` for `values` (rows, times, samples) and `rows` (6, elements, stations)."""
    if not isinstance(section, Tube) or values.shape[2] < 4:
        return section.von_mises(values[rows])
    shape = (*rows.shape[1:], 1, values.shape[2])
    factors = np.concatenate([np.broadcast_to(factor, shape) for factor in section.stress_factors()], axis=2)
    out = np.empty((rows[0].size, *values.shape[1:]))
    _tube_stress(values, rows.reshape(6, -1).T.copy(), contiguous(factors.reshape(len(out), 3, -1)), out)
    return out.reshape(*rows.shape[1:], *out.shape[1:])
