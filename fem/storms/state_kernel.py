"""From the wave's load on each span to the forces along the members, for eight states at a time.

A state is one sample at one phase. Arrays that end in samples are read at each state's column, and the others end in
states. Section forces are written by packs, as (packs, stations, 6, WIDTH).
"""

import numpy as np

from ...common.compiled import simd
from ...common.compiled.kernels import inline, kernel
from ...common.compiled.numpy_names import pick
from ...common.compiled.simd import WIDTH, Simd, get, put, read, spread, write
from ...common.samples import Array
from ..solvers.sparse_kernel import SMALLEST_PIVOT, Pattern, factorise, substitute
from ..statics.recovery_kernel import _forces, _load_span


@inline
def _row_times(matrix: Array, element: int, row: int, vector: Array, columns: Array) -> Simd:
    total = spread(0.0)
    if matrix.shape[3] == 1:
        for k in range(matrix.shape[2]):
            total += matrix[element, row, k, 0] * get(vector, k)
    else:
        for k in range(matrix.shape[2]):
            total += pick(matrix, (element, row, k), columns) * get(vector, k)
    return total


@kernel
def add_end_loads(
    unit: Array, line: Array, dofs: Array, wet: Array, packs: Array, out: tuple[Array, Array], work: Array
) -> None:
    """`unit` (elements, 18, moments, samples) gives the 12 nodal loads and 6 held forces of each moment of `line`."""
    loads, held = out
    for element in wet:
        for pack in range(len(packs)):
            first, columns = pack * WIDTH, packs[pack]
            for k in range(line.shape[1]):
                put(work, k, read(line, (element, k), first))
            for row in range(12):
                dof = dofs[element, row]
                write(loads, dof, first, read(loads, dof, first) + _row_times(unit, element, row, work, columns))
            for row in range(6):
                write(held, (element, row), first, _row_times(unit, element, 12 + row, work, columns))


@kernel
def factor_each(pattern: Pattern, matrices: Array, factors: Array, work: Array) -> None:
    """Factor every pack of matrices. A singular one gets NaN pivots."""
    for pack in range(len(matrices)):
        least, _ = factorise(pattern, matrices[pack], factors[pack], work)
        for entry in range(len(pattern.l_rows), factors.shape[1]):
            put(factors, (pack, entry), simd.where(least > SMALLEST_PIVOT, get(factors, (pack, entry)), np.nan))


@kernel
def solve_states(pattern: Pattern, factors: Array, packs: Array, loads: Array, mixed: Array, vector: Array) -> None:
    """Turn `loads` (equations, states) into motions, each state with the factor of its own sample."""
    for pack in range(len(packs)):
        start = packs[pack, WIDTH]
        aligned = start >= 0 and start % WIDTH == 0
        for lane in range(0 if aligned else WIDTH):
            source, place = divmod(packs[pack, lane], WIDTH)
            for entry in range(len(mixed)):
                mixed[entry, lane] = factors[source, entry, place]
        for row in range(len(vector)):
            put(vector, row, read(loads, row, pack * WIDTH))
        substitute(pattern, factors[start // WIDTH] if aligned else mixed, vector)
        for row in range(len(vector)):
            write(loads, row, pack * WIDTH, get(vector, row))


@kernel
def station_forces(
    group: tuple[Array, Array, Array, Array],
    wave: tuple[Array, Array, Array],
    steady: tuple[Array, Array],
    table: Array,
    packs: Array,
    offsets: tuple[int, int],
    out: Array,
    work: Array,
) -> None:
    """One group's steady forces plus a factor times the wave's. `offsets` are its first station and the first state."""
    (dofs, to_basic, axes, sizes), (motion, held, line), (forces, factor) = group, wave, steady
    own_axes, local, ends = work[0, :3], work[1, :3], work[2].reshape(-1, WIDTH)
    spans, points = sizes.shape[1], table.shape[1]
    for element in range(len(dofs)):
        for pack in range(len(packs)):
            first, columns = offsets[1] + pack * WIDTH, packs[pack]
            scale = pick(factor, 0, columns)
            for k in range(12):
                put(ends, k, read(motion, dofs[element, k], first))
            for i in range(3):
                for j in range(3):
                    put(own_axes, (i, j), pick(axes, (element, i, j), columns))
            for i in range(6):
                put(ends, 12 + i, _row_times(to_basic, element, i, ends, columns) + read(held, (element, i), first))
            right = (get(ends, 12), get(ends, 13), get(ends, 14), get(ends, 15), get(ends, 16), get(ends, 17))
            for span in range(spans - 1, -1, -1):
                _load_span(line, own_axes, element, span, first, local)
                size, here = pick(sizes, (element, span), columns), right
                for point in range(points - 1, -1, -1):
                    here = _forces(right, local, size, table, point)
                    station = offsets[0] + (element * spans + span) * points + point
                    if forces.shape[2] == 1:
                        for i in range(6):
                            put(out, (pack, station, i), forces[station, i, 0] + scale * here[i])
                    else:
                        for i in range(6):
                            put(out, (pack, station, i), pick(forces, (station, i), columns) + scale * here[i])
                right = here
