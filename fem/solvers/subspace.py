"""Subspace iteration for eight samples at once, from one sample's modes, checked by a Sturm count."""

from collections.abc import Sequence

import numpy as np

from ...common.compiled import simd
from ...common.compiled.kernels import kernel, routine
from ...common.compiled.simd import Mask, Simd, get, put, spread, where, work_array
from ...common.samples import Array
from ..frame.assembly import Part
from ..frame.frame import Frame
from .batched import System, unpacked
from .sparse_kernel import SMALLEST_PIVOT, Pattern, dot, factorise, multiply, substitute


@routine
def _combine(target: Array, own: Simd, other: Array, share: Simd) -> None:
    for row in range(len(target)):
        put(target, row, own * get(target, row) + share * get(other, row))


@routine
def _rotate(table: Array, p: int, q: int, cosine: Simd, sine: Simd) -> None:
    for k in range(table.shape[1]):
        first, second = get(table, (p, k)), get(table, (q, k))
        put(table, (p, k), cosine * first - sine * second)
        put(table, (q, k), sine * first + cosine * second)


@routine
def _diagonalise(small: Array, turns: Array) -> None:
    """Jacobi's method. `turns` gets the eigenvectors as rows, with the largest eigenvalue first."""
    size = len(small)
    for p in range(size):
        for q in range(size):
            put(turns, (p, q), spread(p == q))
    for _ in range(30):
        turned = False
        for p in range(size):
            for q in range(p + 1, size):
                upper, lower, off = get(small, (p, p)), get(small, (q, q)), get(small, (p, q))
                needed = (off * off > 1e-26 * abs(upper * lower)) | (lower > upper + 1e-14 * abs(upper))
                if simd.any_lane(needed):
                    turned, half = True, 0.5 * (upper - lower)
                    reach = abs(half) + simd.sqrt(half * half + off * off)
                    norm = 1.0 / simd.sqrt(reach * reach + off * off)
                    cosine = where(needed, norm * where(half < 0.0, off, reach), 1.0)
                    sine = where(needed, -norm * where(half < 0.0, reach, off), 0.0)
                    _rotate(turns, p, q, cosine, sine)
                    _rotate(small, p, q, cosine, sine)
                    for k in range(size):
                        first, second = get(small, (k, p)), get(small, (k, q))
                        put(small, (k, p), cosine * first - sine * second)
                        put(small, (k, q), sine * first + cosine * second)
        if not turned:
            break


@routine
def _mix(turns: Array, basis: Array, out: Array, active: Mask) -> None:
    for vector in range(len(out)):
        for row in range(basis.shape[1]):
            total = spread(0.0)
            for k in range(len(basis)):
                total += get(turns, (vector, k)) * get(basis, (k, row))
            put(out, (vector, row), where(active, total, get(out, (vector, row))))


@kernel
def _iterate(
    pattern: Pattern,
    stiffness: Array,
    other: Array,
    start: Array,
    values: Array,
    shapes: Array,
    work: tuple[Array, ...],
) -> None:
    """Fill `shapes` and `values`, whose last row tells whether they converged and are indeed the largest."""
    factor, zeros, basis, loads, pushed, small, turns = work
    size, count = len(basis), len(shapes)
    active = factorise(pattern, stiffness, factor, zeros)[0] > SMALLEST_PIVOT
    converged = active & ~active
    for vector in range(size):
        for row in range(len(zeros)):
            put(basis, (vector, row), spread(start[vector, row]))
        multiply(pattern, other, basis[vector], loads[vector])
    for _ in range(60):
        for vector in range(size):  # `loads` is K times `basis`, which makes K-orthogonality cheap
            for row in range(len(zeros)):
                put(basis, (vector, row), get(loads, (vector, row)))
            substitute(pattern, factor, basis[vector])
            before = dot(basis[vector], loads[vector])
            for earlier in range(vector):
                share = -dot(basis[vector], loads[earlier])
                _combine(basis[vector], spread(1.0), basis[earlier], share)
                _combine(loads[vector], spread(1.0), loads[earlier], share)
            after = dot(basis[vector], loads[vector])
            norm = where(after > 1e-18 * before, 1.0 / simd.sqrt(after), 0.0)
            _combine(basis[vector], norm, zeros, spread(0.0))
            _combine(loads[vector], norm, zeros, spread(0.0))
            multiply(pattern, other, basis[vector], pushed[vector])
            for earlier in range(vector + 1):
                entry = dot(basis[earlier], pushed[vector])
                put(small, (vector, earlier), entry)
                put(small, (earlier, vector), entry)
        _diagonalise(small, turns)
        settled = active
        for mode in range(count):
            value = get(small, (mode, mode))
            settled &= abs(value - get(values, mode)) <= 1e-11 * value
            put(values, mode, where(active, value, get(values, mode)))
        if simd.any_lane(settled):
            _mix(turns, basis, shapes, settled)
        converged |= settled
        active &= ~settled
        if not simd.any_lane(active):
            break
        _mix(turns, pushed, loads, active | ~active)
    # K - B / μ has one negative pivot for each eigenvalue above μ.
    bound, known = get(values, count - 1) * (1 + 1e-5), spread(0.0)
    for mode in range(count):
        known += where(get(values, mode) > bound, 1.0, 0.0)
    _combine(stiffness, spread(1.0), other, -1.0 / bound)
    above = factorise(pattern, stiffness, factor, zeros)[1]
    put(values, count, where(converged & (bound > 0.0) & (abs(above - known) < 0.5), 1.0, 0.0))


def iterate(
    frame: Frame, stiffness: Sequence[Part], other: Sequence[Part], start: Array, count: int
) -> tuple[Array, Array, Array]:
    """A block's largest μ (count, samples), their vectors (dofs, count, samples), and the samples that are certain."""
    system = System.of([*stiffness, *other], frame.layout.free, frame.layout.size)
    left, right = system.matrices(stiffness, frame.count), system.matrices(other, frame.count)
    size, equations = start.shape[1], len(system.dofs)
    values, shapes = work_array(len(left), count + 1), work_array(len(left), count, equations)
    tall, square = [work_array(size, equations) for _ in range(3)], [work_array(size, size) for _ in range(2)]
    work, first = (system.factor_space(), work_array(equations), *tall, *square), start[system.dofs].T.copy()
    for pack in range(len(left)):
        _iterate(system.pattern, left[pack], right[pack], first, values[pack], shapes[pack], work)
    vectors = np.zeros((frame.layout.size, count, frame.count))
    vectors[system.dofs] = unpacked(shapes, frame.count).swapaxes(0, 1)
    found = unpacked(values, frame.count)
    return found[:count], vectors, found[count] > 0
