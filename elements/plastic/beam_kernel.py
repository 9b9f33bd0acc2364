"""The equations inside eight plastic beams: forming them, condensing them, and solving them back.

`loads` is (2, rows): for the loads that are held and those that are pushed, the section forces of the simply
supported beam in the rows of the strains, and its deformations in the rows of the forces.
"""

from ...common.compiled.simd import add_to, get, put, spread, where
from ...common.compiled.stages import piece
from ...common.samples import Array
from .stations import (
    BOW,
    DEFORMATIONS,
    ELASTIC,
    FACTOR,
    FORCES,
    INFLUENCE,
    INNER,
    PLACE,
    RESIDUAL,
    SPAN,
    Elimination,
)
from .vectors import plus, store, triple

_POSITIVE = 0xFFFF
"""A mask that changes no index here, and spares the compiler its test for a negative one."""


@piece
def form(
    stations: Array,
    flexibility: Array,
    loads: Array,
    response: Array,
    state: Array,
    deformation: Array,
    factors: tuple[float, float, float],
    slots: Array,
    entries: Array,
) -> None:
    """Fill `entries` with the tangent and the residual.

    `deformation` has the six deformations, then the length, then 0 for a parted element and 1 for a whole one.
    `factors` are those on the held and the pushed loads, and the share of elastic stiffness that damps the tangent.
    """
    held, pushed, damping = factors
    length, whole, axial = get(deformation, 6), get(deformation, 7), get(state, FORCES)
    for entry in range(len(entries)):
        put(entries, entry, spread(0.0))
    for i in range(6):
        row = FORCES + i
        gap = get(deformation, i) - held * get(loads, (0, row)) - pushed * get(loads, (1, row))
        for j in range(6):
            gap -= get(flexibility, (i, j)) * get(state, FORCES + j)
            put(entries, slots[row, FORCES + j], -get(flexibility, (i, j)))
        put(entries, slots[row, RESIDUAL], gap * whole)
        put(entries, slots[row, FACTOR], -get(loads, (1, row)) * whole)
        put(entries, slots[row, DEFORMATIONS + i], spread(1.0))
        put(entries, slots[DEFORMATIONS + i, RESIDUAL], get(state, row))
    for first in (2, 4):  # what an end's moments add because its slopes are arcsines, to the first order
        y, z, row = get(deformation, first), get(deformation, first + 1), DEFORMATIONS + first
        about_y, about_z = get(state, FORCES + first) * (1 / 3), get(state, FORCES + first + 1) * (1 / 3)
        put(entries, slots[row, row], 3.0 * about_y * y + about_z * z)
        put(entries, slots[row, row + 1], about_y * z + about_z * y)
        put(entries, slots[row + 1, row + 1], about_y * y + 3.0 * about_z * z)
    for index in range(len(stations)):
        xi, span, term = get(stations, (index, PLACE)), get(stations, (index, SPAN)), 0
        for i in range(3):
            row = 3 * index + i
            for j in range(i, 3):
                tangent = get(response, (index, 3 + term)) + damping * get(stations, (index, ELASTIC + term))
                add_to(entries, slots[row, 3 * index + j], span * tangent)
                term += 1
            load, strain = get(loads, (1, row)) * whole, span * get(state, row)
            demand = held * get(loads, (0, row)) * whole + pushed * load
            put(entries, slots[row, FACTOR], -span * load)
            if i == 0:
                demand += axial
                put(entries, slots[row, FORCES], -span)
                add_to(entries, slots[FORCES, RESIDUAL], -strain)
            for end in range(2 if i else 0):
                force, share = FORCES + 1 + i + 2 * end, xi if end else 1.0 - xi
                demand += share * get(state, force)
                put(entries, slots[row, force], -span * share)
                add_to(entries, slots[force, RESIDUAL], -strain * share)
            if i and index < INNER:
                bow, deflection = get(stations, (index, BOW + i - 1)), spread(0.0)
                for other in range(INNER):
                    reach = INFLUENCE[index, other] * length * length
                    deflection -= reach * get(state, 3 * other + i)
                    if other >= index:
                        add_to(entries, slots[row, 3 * other + i], axial * span * reach)
                demand += axial * (bow + deflection)
                put(entries, slots[row, FORCES], -span * (bow + deflection))
                add_to(entries, slots[FORCES, RESIDUAL], -strain * (bow + 0.5 * deflection))
            put(entries, slots[row, RESIDUAL], span * (get(response, (index, i)) - demand))


@piece
def condense(plan: Elimination, entries: Array, out: Array) -> None:
    """Eliminate the strains and the forces. `out` counts the ways in which each element buckles between held nodes."""
    starts, targets = plan.starts, plan.targets
    negative, done = spread(-6.0), 0
    for pivot in range(len(starts) - 1):
        first, last = int(starts[pivot]), int(starts[pivot + 1])
        (a, b, c), (d, e, f) = triple(entries, first), triple(entries, first + 3)
        one = 1.0 / a
        ab, ac = b * one, c * one
        two, e = 1.0 / (d - ab * b), e - ab * c
        bc = e * two
        three = 1.0 / (f - ac * c - bc * e)
        negative += where(one < 0.0, 1.0, 0.0) + where(two < 0.0, 1.0, 0.0) + where(three < 0.0, 1.0, 0.0)
        for entry in range(first + 6, last, 3):
            x, y, z = triple(entries, entry)
            y -= ab * x
            z = (z - ac * x - bc * y) * three
            y = y * two - bc * z
            x = x * one - ab * y - ac * z
            for other in range(entry, last, 3):
                target, (p, q, r) = targets[done & _POSITIVE], triple(entries, other)
                put(entries, target, get(entries, target) - x * p - y * q - z * r)
                done += 1
            store(entries, entry, (x, y, z))
    put(out, 0, negative)


@piece
def solve_back(plan: Elimination, entries: Array, unknowns: Array) -> None:
    """The changes of the strains and the forces, from the rows of `unknowns` that follow them."""
    starts, rows = plan.starts, plan.rows
    for pivot in range(len(starts) - 2, -1, -1):
        first, total = int(starts[pivot]), (spread(0.0), spread(0.0), spread(0.0))
        for entry in range(int(starts[pivot + 1]) - 3, first + 3, -3):
            total = plus(total, triple(entries, entry), -get(unknowns, rows[entry & _POSITIVE]))
        store(unknowns, int(rows[first]), total)
