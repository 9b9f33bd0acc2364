"""Large displacements of eight elements: their deformations about the moving chord, and their tangent.

An element sees nine motions: the change of its chord, and the spin of each node. An end's slope is measured in the
axes of its own node, which is exact in any one plane.
"""

from ...common.compiled.kernels import inline, routine
from ...common.compiled.simd import Simd, add_to, any_lane, get, put, spread, sqrt
from ...common.compiled.stages import for_any_constant, piece
from ...common.samples import Array
from .stations import ARMS, AXES, CHORD, DEFORMATIONS, FORCES, LENGTH
from .vectors import Triple, cross, dot, plus, scaled, store, triple

MOTIONS = 9
"""The matrix of an element has two more columns: the pushed load's, and the residual."""


@inline
def _turned(node: Array, vector: Triple) -> Triple:
    return dot(triple(node, 3), vector), dot(triple(node, 6), vector), dot(triple(node, 9), vector)


@inline
def _arcsine(x: Simd) -> tuple[Simd, Simd]:
    """An angle over its sine, for x the sine squared, and twice its slope in x. It is within 0.1 % up to 45°."""
    ratio = 1.0 + x * (1 / 6 + x * (3 / 40 + x * (15 / 336 + x * (105 / 3456 + x * (945 / 42240)))))
    return ratio, 1 / 3 + x * (3 / 10 + x * (15 / 56 + x * (35 / 144 + x * (315 / 1408))))


@for_any_constant
@routine
def _add_pair(matrix: Array, row: int, column: int, a: Triple, b: Triple, diagonal: Simd) -> None:
    """Add a bᵀ + diagonal · I at a block, and its transpose at the mirrored one."""
    for i in range(3):
        for j in range(3):
            value = a[i] * b[j] + diagonal if i == j else a[i] * b[j]
            add_to(matrix, (row + i, column + j), value)
            add_to(matrix, (column + j, row + i), value)


@routine
def _carry(rows: Array, arms: Array) -> None:
    """In each row, let the nodes' spins move the chord through the rigid arms."""
    for index in range(min(len(rows), MOTIONS)):
        row = rows[index]
        for end in range(2):
            moment, first = cross(triple(arms, 3 * end), triple(row, 0)), 3 + 3 * end
            store(row, first, plus(triple(row, first), moment, spread(2.0 * end - 1.0)))


@piece
def corotate(
    geometry: Array, nodes: Array, state: Array, deformation: Array, gradient: Array, matrix: Array, work: Array
) -> None:
    """The six deformations, their `gradient` (6, 9), and in `matrix` the stiffness that the basic forces give.

    `nodes` has twelve rows for each end: its displacement and the rows of its rotation. `work` has 18 rows.
    """
    zero, one = spread(0.0), spread(1.0)
    for column in range(MOTIONS):
        for row in range(MOTIONS):
            put(matrix, (row, column), zero)
        for row in range(6):
            put(gradient, (row, column), zero)
    moved, armed = (zero, zero, zero), False
    for end in range(2):
        arm = triple(geometry, ARMS + 3 * end)
        turned, armed = _turned(nodes[12 * end :], arm), armed or any_lane(dot(arm, arm) > 0.0)
        store(work, 3 * end, turned)
        moved = plus(moved, plus(plus(triple(nodes, 12 * end), turned, one), arm, -one), spread(2.0 * end - 1.0))
    rest = triple(geometry, CHORD)
    chord = plus(rest, moved, one)
    length = sqrt(dot(chord, chord))
    inverse = 1.0 / length
    along, tension = scaled(chord, inverse), get(state, FORCES) * inverse
    put(deformation, 0, dot(moved, plus(rest, chord, one)) / (length + get(geometry, LENGTH)))
    store(gradient[0], 0, along)
    pull = scaled(along, get(state, FORCES))
    for end in range(2):
        lever, spin, sign = (zero, zero, zero), 3 + 3 * end, 1.0 - 2.0 * end
        axes = (
            _turned(nodes[12 * end :], triple(geometry, AXES)),
            _turned(nodes[12 * end :], triple(geometry, AXES + 3)),
        )
        sines = dot(along, axes[0]), dot(along, axes[1])
        ratio, growth = _arcsine(sines[0] * sines[0] + sines[1] * sines[1])
        leaning = plus(scaled(axes[0], sines[0]), axes[1], sines[1])
        for plane in range(2):
            row = 2 + 2 * end + plane
            store(work, 3 * row, axes[plane])
            put(deformation, row, sign * ratio * sines[plane])
            axis = plus(scaled(axes[plane], sign * ratio), leaning, sign * growth * sines[plane])
            store(gradient[row], 0, scaled(plus(axis, along, -dot(axis, along)), inverse))
            store(gradient[row], spin, cross(axis, along))
            lever = plus(lever, axis, get(state, FORCES + row))
        part = dot(lever, along)
        shear = scaled(plus(lever, along, -part), inverse)
        pull, tension = plus(pull, shear, one), tension - part * inverse * inverse
        _add_pair(matrix, 0, 0, scaled(shear, -inverse), along, zero)
        _add_pair(matrix, spin, spin, scaled(lever, spread(0.5)), along, -0.5 * part)
        _add_pair(matrix, 0, spin, scaled(along, -inverse), cross(lever, along), zero)
        for i in range(3):
            j, k, value = (i + 1) % 3, (i + 2) % 3, lever[i] * inverse
            add_to(matrix, (j, spin + k), value)
            add_to(matrix, (spin + k, j), value)
            add_to(matrix, (k, spin + j), -value)
            add_to(matrix, (spin + j, k), -value)
    _add_pair(matrix, 0, 0, scaled(along, -0.5 * tension), along, 0.5 * tension)

    first_y, first_z, second_y, second_z = triple(work, 6), triple(work, 9), triple(work, 12), triple(work, 15)
    sine = 0.5 * (dot(first_z, second_y) - dot(first_y, second_z))
    ratio, growth = _arcsine(sine * sine)
    slope = ratio + growth * sine * sine
    put(deformation, 1, ratio * sine)
    twist = scaled(plus(cross(second_y, first_z), cross(second_z, first_y), -one), 0.5 * slope)
    store(gradient[1], 3, scaled(twist, -one))
    store(gradient[1], 6, twist)
    torque = 0.5 * slope * get(state, FORCES + 1)
    _add_pair(matrix, 3, 6, scaled(second_y, -torque), first_z, zero)
    _add_pair(matrix, 3, 6, scaled(second_z, torque), first_y, zero)
    if not armed:
        return
    _carry(gradient, work)
    _carry(matrix, work)
    for i in range(MOTIONS):
        for j in range(i):
            kept = get(matrix, (i, j))
            put(matrix, (i, j), get(matrix, (j, i)))
            put(matrix, (j, i), kept)
    _carry(matrix, work)
    for end in range(2):
        arm = scaled(triple(work, 3 * end), spread(end - 0.5))
        _add_pair(matrix, 3 + 3 * end, 3 + 3 * end, pull, arm, -dot(pull, arm))


@piece
def add_material(gradient: Array, slots: Array, entries: Array, matrix: Array, work: Array) -> None:
    """Add the condensed equations to the upper half of `matrix` (11, 11)."""
    for column in range(MOTIONS + 2):
        for i in range(8):
            if column < MOTIONS:
                total = spread(0.0)
                for j in range(6):
                    total += get(entries, slots[DEFORMATIONS + i, DEFORMATIONS + j]) * get(gradient, (j, column))
            else:
                total = get(entries, slots[DEFORMATIONS + i, DEFORMATIONS + 6 + column - MOTIONS])
            put(work, i, total)
        for row in range(min(column + 1, MOTIONS)):
            total = get(matrix, (row, column)) if column < MOTIONS else spread(0.0)
            for j in range(6):
                total += get(gradient, (j, row)) * get(work, j)
            put(matrix, (row, column), total)
        if column >= MOTIONS:
            put(matrix, (MOTIONS, column), get(work, 6))
