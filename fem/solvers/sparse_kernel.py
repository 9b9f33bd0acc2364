"""Sparse LDLᵀ of eight samples at once, on one pattern.

The factorisation is the up-looking one of Davis (Algorithm 849, ACM TOMS 31, 2005), with each row's pattern found
beforehand. Matrices are the values of the upper triangle by columns, with the diagonal last in each.
"""

from typing import NamedTuple

import numpy as np

from ...common.compiled import simd
from ...common.compiled.kernels import kernel, routine
from ...common.compiled.simd import WIDTH, Mask, Simd, add_to, get, put, read
from ...common.samples import Array

SMALLEST_PIVOT = 1e-14


class Pattern(NamedTuple):
    """The matrix by columns (`starts`, `rows`), L by columns (`l_starts`, `l_rows`), and L by rows."""

    starts: Array
    rows: Array
    l_starts: Array
    l_rows: Array
    row_starts: Array
    row_columns: Array
    row_places: Array


@kernel
def row_patterns(starts: Array, rows: Array, row_starts: Array, columns: Array, parent: Array, seen: Array) -> None:
    """Walk the elimination tree to count each row of L, and list its columns if there is room for them."""
    found = 0
    for k in range(len(parent)):
        parent[k], seen[k] = -1, k
        for entry in range(starts[k], starts[k + 1]):
            i = rows[entry]
            while seen[i] != k:
                if parent[i] < 0:
                    parent[i] = k
                if len(columns):
                    columns[found] = i
                found += 1
                seen[i] = k
                i = parent[i]
        row_starts[k + 1] = found


@routine
def factorise(pattern: Pattern, matrix: Array, factor: Array, work: Array) -> tuple[Mask, Simd]:
    """Store L, then the inverse pivots, in `factor`. Return the least pivot over its diagonal, and the negative ones.

    `work` holds zeros, before and after.
    """
    starts, rows, l_starts, l_rows, row_starts, row_columns, row_places = pattern
    zero, least, negative, pivots = simd.spread(0.0), simd.spread(1.0), simd.spread(0.0), len(l_rows)
    for k in range(len(work)):
        for entry in range(starts[k], starts[k + 1] - 1):
            put(work, rows[entry], get(matrix, entry))
        pivot = diagonal = get(matrix, starts[k + 1] - 1)
        for entry in range(row_starts[k], row_starts[k + 1]):
            column, place = row_columns[entry], row_places[entry]
            value = get(work, column)
            put(work, column, zero)
            for below in range(l_starts[column], place):
                row = l_rows[below]
                put(work, row, get(work, row) - get(factor, below) * value)
            multiplier = value * get(factor, pivots + column)
            put(factor, place, multiplier)
            pivot -= multiplier * value
        put(factor, pivots + k, 1.0 / pivot)
        least = simd.minimum(least, simd.where(pivot > 0.0, pivot / diagonal, -1.0))
        negative += simd.where(pivot < 0.0, 1.0, 0.0)
    return least, negative


@routine
def substitute(pattern: Pattern, factor: Array, vector: Array) -> None:
    """Solve in place."""
    l_starts, l_rows, pivots = pattern.l_starts, pattern.l_rows, len(pattern.l_rows)
    for column in range(len(vector)):
        value = get(vector, column)
        for entry in range(l_starts[column], l_starts[column + 1]):
            row = l_rows[entry]
            put(vector, row, get(vector, row) - get(factor, entry) * value)
    for column in range(len(vector) - 1, -1, -1):
        value = get(vector, column) * get(factor, pivots + column)
        for entry in range(l_starts[column + 1] - 1, l_starts[column] - 1, -1):
            value -= get(factor, entry) * get(vector, l_rows[entry])
        put(vector, column, value)


@routine
def multiply(pattern: Pattern, matrix: Array, vector: Array, out: Array) -> None:
    """out = matrix · vector."""
    starts, rows = pattern.starts, pattern.rows
    for column in range(len(vector)):
        own, last = get(vector, column), starts[column + 1] - 1
        total = get(matrix, last) * own
        for entry in range(starts[column], last):
            value, row = get(matrix, entry), rows[entry]
            total += value * get(vector, row)
            add_to(out, row, value * own)
        put(out, column, total)


@routine
def dot(first: Array, second: Array) -> Simd:
    total = simd.spread(0.0)
    for row in range(len(first)):
        total += get(first, row) * get(second, row)
    return total


@kernel
def add_part(strain: Array, rigidity: Array, slots: Array, start: int, matrices: Array, work: Array) -> None:
    """Add strainᵀ · rigidity · strain of every item to `matrices` (packs, entries, WIDTH), at its `slots`.

    The first pack takes the samples from `start`.
    """
    size, width = strain.shape[1], strain.shape[2]
    for pack in range(len(matrices)):
        first = start + pack * WIDTH
        for item in range(len(strain)):
            for i in range(size):
                for j in range(width):
                    put(work, (0, i, j), read(strain, (item, i, j), first))
                    put(work, (1, i, j), simd.spread(0.0))
            for i in range(size):
                for k in range(size):
                    value = read(rigidity, (item, i, k), first)
                    if not simd.all_lanes(abs(value) <= 0.0):
                        for j in range(width):
                            add_to(work, (1, i, j), value * get(work, (0, k, j)))
            for i in range(width):
                for j in range(width):
                    slot = slots[item, i, j]
                    if slot >= 0:
                        total = get(matrices, (pack, slot))
                        for k in range(size):
                            total += get(work, (0, k, i)) * get(work, (1, k, j))
                        put(matrices, (pack, slot), total)


@kernel
def solve_each(
    pattern: Pattern, matrices: Array, start: int, loads: Array, out: Array, factor: Array, work: Array
) -> None:
    """Solve every sample's matrix for its loads (equations, samples). A singular or indefinite one gives NaN."""
    vector = work[1]
    for pack in range(len(matrices)):
        least, _ = factorise(pattern, matrices[pack], factor, work[0])
        for row in range(len(vector)):
            put(vector, row, read(loads, row, start + pack * WIDTH))
        substitute(pattern, factor, vector)
        for row in range(len(vector)):
            simd.write(out, row, start + pack * WIDTH, simd.where(least > SMALLEST_PIVOT, get(vector, row), np.nan))
