"""The whole structure in a trial state: its forces, its tangent, and changes of state from that tangent."""

from ...common.compiled.kernels import inline, routine
from ...common.compiled.simd import WIDTH, Simd, add_to, get, maximum, put, spread, sqrt
from ...common.compiled.stages import stage
from ...common.samples import Array
from ...elements.plastic import beam_kernel, corotation, section_kernel
from ...elements.plastic.corotation import MOTIONS
from ...elements.plastic.stations import (
    COMPRESSION,
    COUNTED,
    DEFORMATIONS,
    FACTOR,
    FORCES,
    INNER,
    LENGTH,
    RADIUS,
    RESIDUAL,
    ROWS,
    SPAN,
)
from ...elements.plastic.vectors import store, triple
from . import block_kernel, node_kernel, soil_kernel
from .arrays import CHANGE, HELD, PUSHED, TRIAL, UNIT, WIDE, Structure, Topology, Work

_GHOST = 1e-9
"""The share of its stiffness that a parted element keeps, so that what hung from it has equations."""
_END_FOLD, _INNER_FOLD = 0.8, 1.4
"""The angles, in radians, of an end's hinge and of all between the ends, at which a member has folded up."""
_NARROW = (0, 1, 2, 3, 4, 5, 0, 1, 2, 6, 7, 8, 9, 10)
"""Which of an element's nine motions each of its twelve is. The first node's displacement has the other sign."""


@routine
def lane_sum(value: Simd, work: Array) -> float:
    put(work, 0, value)
    total = 0.0
    for lane in range(WIDTH):
        total += work[0, lane]
    return total


@routine
def lane_max(value: Simd, work: Array) -> float:
    put(work, 0, value)
    most = 0.0
    for lane in range(WIDTH):
        most = max(most, work[0, lane])
    return most


@inline
def _size(rows: Array, first: int) -> Simd:
    return sqrt(get(rows, first) * get(rows, first) + get(rows, first + 1) * get(rows, first + 1))


@stage
def resist(structure: Structure, topology: Topology, work: Work) -> None:
    """The forces and tangents of sections and soil in the trial state."""
    state, packs = work.states[TRIAL], len(topology.ends)
    for pack in range(packs):
        stations, fibres, count = structure.stations[pack], structure.fibres[pack], topology.fibre_counts[pack]
        section_kernel.respond(stations, fibres, count, work.plastic[pack], state[pack * ROWS :], work.response[pack])
        first, last = topology.starts[1, pack], topology.starts[1, pack + 1]
        if first < last:
            node_kernel.gather(state[packs * ROWS :], topology.ends[pack], 6, work.ends)
            rows, curves, knots = (
                structure.soil_rows[first:],
                structure.soil_curves[first:],
                structure.soil_knots[first:],
            )
            kinds = topology.soil_kinds[first:last]
            soil_kernel.respond(kinds, rows, curves, knots, work.ends, work.soil_response[first:])


@stage
def project(structure: Structure, topology: Topology, work: Work) -> tuple[float, float, float, float]:
    """Along the change of state: the work of the forces, the stiffness and the elastic one. Then the elastic energy."""
    state, change, rows, packs = work.states[TRIAL], work.states[CHANGE], work.rows, len(topology.ends)
    done = stiffness = energy = elastic = spread(0.0)
    for pack in range(packs):
        section_kernel.project(structure.stations[pack], work.response[pack], change[pack * ROWS :], rows)
        torque, more = get(state, pack * ROWS + FORCES + 1), get(change, pack * ROWS + FORCES + 1)
        twist = get(structure.flexibility, (pack, 1, 1)) * more
        add_to(rows, 0, torque * twist)
        add_to(rows, 1, more * twist)
        add_to(rows, 2, torque * torque * get(structure.flexibility, (pack, 1, 1)))
        first, last = topology.starts[1, pack], topology.starts[1, pack + 1]
        if first < last:
            node_kernel.gather(change[packs * ROWS :], topology.ends[pack], 6, work.ends)
            soil_kernel.project(structure.soil_rows[first:last], work.soil_response[first:], work.ends, rows)
        counted = get(structure.geometry, (pack, COUNTED))
        done, stiffness = done + counted * get(rows, 0), stiffness + counted * get(rows, 1)
        energy, elastic = energy + counted * get(rows, 2), elastic + counted * get(rows, 3)
    return lane_sum(done, rows), lane_sum(stiffness, rows), lane_sum(elastic, rows), lane_sum(energy, rows)


@stage
def extremes(structure: Structure, state: Array, rows: Array) -> tuple[float, float, float, float]:
    """Of a state or a change: the largest displacement, angle, strain over the yield strain, and share of a fold."""
    stations = structure.stations
    angle = strain = fold = spread(0.0)
    for pack in range(len(stations)):
        inner = spread(0.0)
        for index in range(stations.shape[1]):
            station, row = stations[pack, index], pack * ROWS + 3 * index
            curvature = _size(state, row + 1)
            kink = curvature * get(station, SPAN)
            angle = maximum(angle, kink)
            strain = maximum(
                strain, (abs(get(state, row)) + curvature * get(station, RADIUS)) / get(station, COMPRESSION)
            )
            if index < INNER:
                inner += kink
            else:
                fold = maximum(fold, kink * (1 / _END_FOLD))
        fold = maximum(fold, inner * (1 / _INNER_FOLD))
    moved, turned = 0.0, lane_max(angle, rows) ** 2
    for row in range(len(stations) * ROWS, len(state) - 1):
        node = state[row]
        moved = max(moved, node[0] * node[0] + node[1] * node[1] + node[2] * node[2])
        turned = max(turned, node[3] * node[3] + node[4] * node[4] + node[5] * node[5])
    return moved**0.5, turned**0.5, lane_max(strain, rows), lane_max(fold, rows)


@stage
def factorise(structure: Structure, topology: Topology, work: Work, damping: float) -> float:
    """Assemble and factorise the tangent. Return its count of negative pivots, those inside the elements included."""
    state, matrix, flat, rows = work.states[TRIAL], work.matrix, work.flat_matrix, work.rows
    narrow, wide, scatter, deformation = work.narrow, work.wide, topology.scatter, work.rows[RESIDUAL - 8 :]
    factors, negative, packs = state[len(state) - 1], spread(0.0), len(topology.ends)
    terms = work.flat_wide
    for entry in range(len(flat)):
        flat[entry] = 0.0
    for pack in range(packs):
        own, entries, gradient, geometry = (
            state[pack * ROWS :],
            work.entries[pack],
            work.gradients[pack],
            structure.geometry[pack],
        )
        node_kernel.gather(work.nodes, topology.ends[pack], 12, work.ends)
        corotation.corotate(geometry, work.ends, own, deformation, gradient, narrow, rows)
        put(deformation, 6, get(geometry, LENGTH))
        put(deformation, 7, get(work.whole, pack))
        beam_kernel.form(
            structure.stations[pack],
            structure.flexibility[pack],
            structure.loads[pack],
            work.response[pack],
            own,
            deformation,
            (factors[HELD], factors[PUSHED], damping),
            topology.plan.slots,
            entries,
        )
        beam_kernel.condense(topology.plan, entries, rows)
        negative += get(rows, 0) * get(geometry, COUNTED)
        corotation.add_material(gradient, topology.plan.slots, entries, narrow, rows)
        share = maximum(get(work.whole, pack), _GHOST)
        for row in range(WIDE - 1):
            for column in range(row, WIDE):
                i, j, sign = _NARROW[row], _NARROW[column], -share if (row < 3) != (column < 3) else share
                put(wide, (row, column), sign * get(narrow, (min(i, j), max(i, j))))
        first, last = topology.starts[1, pack], topology.starts[1, pack + 1]
        soil_kernel.add_springs(structure.soil_rows[first:last], work.soil_response[first:], damping, wide)
        pairs = scatter[topology.starts[0, pack] : topology.starts[0, pack + 1]]
        for pair in range(len(pairs)):
            flat[pairs[pair, 1]] += terms[pairs[pair, 0]]
    node_kernel.add_loads(structure.points, topology.point_nodes, topology.node_blocks, work.nodes, factors, matrix)
    node_kernel.add_springs(structure.springs, topology.spring_places, state[packs * ROWS :], flat)
    for entry in range(len(topology.cleared)):
        flat[topology.cleared[entry]] = 0.0
    for entry in range(len(topology.ones)):
        flat[topology.ones[entry]] = 1.0
    return lane_sum(negative, rows) + block_kernel.factorise(topology.blocks, matrix, rows)


@stage
def solve(topology: Topology, work: Work, pushed: float, unit: float, change: Array) -> None:
    """The change of state for a change of the factor, plus `unit` times that which removes the residual."""
    rows, ends, packs = work.rows, work.ends, len(topology.ends)
    change[len(change) - 1, PUSHED], change[len(change) - 1, UNIT] = pushed, unit
    block_kernel.substitute(topology.blocks, work.matrix, change[packs * ROWS :], rows)
    for pack in range(packs):
        node_kernel.gather(change[packs * ROWS :], topology.ends[pack], 6, ends)
        for row in range(3):
            put(ends, row, get(ends, 6 + row) - get(ends, row))
        store(ends, 6, triple(ends, 9))
        for row in range(6):
            total = spread(0.0)
            for column in range(MOTIONS):
                total += get(work.gradients, (pack, row, column)) * get(ends, column)
            put(rows, DEFORMATIONS + row, total * get(work.whole, pack))
        put(rows, FACTOR, spread(pushed))
        put(rows, RESIDUAL, spread(unit))
        beam_kernel.solve_back(topology.plan, work.entries[pack], rows)
        for row in range(3 * work.response.shape[1]):
            put(change, pack * ROWS + row, get(rows, row))
        for row in range(FORCES, DEFORMATIONS):
            put(change, pack * ROWS + row, get(rows, row))


@stage
def place(structure: Structure, topology: Topology, work: Work, earlier: Array) -> float:
    """Move and turn the `earlier` nodes to the trial state. Return the farthest that one of the model's has moved."""
    motion = work.states[TRIAL][len(topology.ends) * ROWS :]
    return node_kernel.place(motion, earlier, structure.points, topology.point_nodes, work.nodes)


@stage
def advance(out: Array, state: Array, change: Array, share: float) -> None:
    """out = state + share · change."""
    for row in range(len(out)):
        put(out, row, get(state, row) + share * get(change, row))
