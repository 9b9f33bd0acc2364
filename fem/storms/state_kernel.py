"""From the wave's load on each span to the forces along the members, for eight states at a time.

A state is one sample at one phase. Arrays that end in samples are read at each state's column, and the others end in
states. Section forces are written by packs, as (packs, stations, 6, WIDTH).
"""

import numpy as np

from ...common.compiled import simd
from ...common.compiled.kernels import inline, kernel
from ...common.compiled.numpy_names import pick, shared
from ...common.compiled.simd import WIDTH, Simd, get, put, read, spread, write
from ...common.samples import Array
from ...elements.span_loads import integrals
from ..solvers.sparse_kernel import SMALLEST_PIVOT, Pattern, factorise, substitute
from ..statics.recovery_kernel import _forces, _load_span

POINTS = (0.0, 0.25, 0.5, 0.75, 1.0)
"""The stations of each span."""
_TABLE = np.array([*integrals(POINTS, 1.0), np.outer(1 - np.array(POINTS), [1, 0, 0, 0])])


@inline
def _add_product(matrix: Array, place: tuple[int, int], vector: Array, columns: Array, out: Array) -> None:
    """`out += matrix[element][:, first : first + 12] @ vector`, for `place` = (element, first)."""
    element, first = place
    for row in range(matrix.shape[1]):
        even, odd = get(out, row), spread(0.0)
        if matrix.shape[3] == 1:
            for k in range(6):
                even += shared(matrix, (element, row, first + 2 * k)) * get(vector, 2 * k)
                odd += shared(matrix, (element, row, first + 2 * k + 1)) * get(vector, 2 * k + 1)
        else:
            for k in range(12):
                even += pick(matrix, (element, row, first + k), columns) * get(vector, k)
        put(out, row, even + odd)


@kernel
def add_end_loads(
    unit: Array, line: Array, dofs: Array, wet: Array, packs: Array, out: tuple[Array, Array], work: Array
) -> None:
    """`unit` (elements, 18, moments, samples) gives the 12 nodal loads and 6 held forces of each moment of `line`."""
    (loads, held), moments, sums = out, work[0], work[1]
    for element in wet:
        for pack in range(len(packs)):
            first, columns = pack * WIDTH, packs[pack]
            for row in range(18):
                put(sums, row, spread(0.0))
            for span in range(0, line.shape[1], 12):
                for k in range(12):
                    put(moments, k, read(line, (element, span + k), first))
                _add_product(unit, (element, span), moments, columns, sums)
            for row in range(12):
                write(loads, dofs[element, row], first, read(loads, dofs[element, row], first) + get(sums, row))
            for row in range(6):
                write(held, (element, row), first, get(sums, 12 + row))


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


@inline
def _write(
    out: Array, place: tuple[int, int], steady: Array, columns: Array, scale: Simd, wave: tuple[Simd, ...]
) -> None:
    pack, station = place
    if steady.shape[2] == 1:
        for i in range(6):
            put(out, (pack, station, i), shared(steady, (station, i)) + scale * wave[i])
    else:
        for i in range(6):
            put(out, (pack, station, i), pick(steady, (station, i), columns) + scale * wave[i])


@kernel
def station_forces(
    group: tuple[Array, Array, Array, Array],
    wave: tuple[Array, Array, Array],
    steady: tuple[Array, Array],
    elements: Array,
    packs: Array,
    offsets: tuple[int, int],
    out: Array,
    work: Array,
) -> None:
    """Some elements' steady forces plus a factor times the wave's. `offsets` are the first station and state."""
    (dofs, to_basic, axes, sizes), (motion, held, line), (forces, factor) = group, wave, steady
    own_axes, local, ends, basic = work[0, :3], work[1, :3], work[2].reshape(-1, WIDTH), work[3].reshape(-1, WIDTH)
    spans = sizes.shape[1]
    for element in elements:
        for pack in range(len(packs)):
            first, columns = offsets[1] + pack * WIDTH, packs[pack]
            scale = pick(factor, 0, columns)
            for k in range(12):
                put(ends, k, read(motion, dofs[element, k], first))
            if pack == 0 or axes.shape[3] > 1:
                for i in range(3):
                    for j in range(3):
                        put(own_axes, (i, j), pick(axes, (element, i, j), columns))
            for i in range(6):
                put(basic, i, read(held, (element, i), first))
            _add_product(to_basic, (element, 0), ends, columns, basic)
            right = (get(basic, 0), get(basic, 1), get(basic, 2), get(basic, 3), get(basic, 4), get(basic, 5))
            for span in range(spans - 1, -1, -1):
                _load_span(line, own_axes, element, span, first, local)
                size, station = pick(sizes, (element, span), columns), offsets[0] + (element * spans + span) * 5
                _write(out, (pack, station + 4), forces, columns, scale, right)
                _write(out, (pack, station + 3), forces, columns, scale, _forces(right, local, size, _TABLE, 3))
                _write(out, (pack, station + 2), forces, columns, scale, _forces(right, local, size, _TABLE, 2))
                _write(out, (pack, station + 1), forces, columns, scale, _forces(right, local, size, _TABLE, 1))
                right = _forces(right, local, size, _TABLE, 0)
                _write(out, (pack, station), forces, columns, scale, right)
