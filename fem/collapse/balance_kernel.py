"""Newton's method for one step of a pushover, which ends only in a stable state.

Under displacement control the pushed loads' work is held and their factor is found, so a state past a peak is stable.
Where the tangent is not, a share of the elastic stiffness is added until it is, as Levenberg and Marquardt do. Every
iteration then lowers the energy. At a snap-back or a bifurcation, that leads to the next stable state at the same
displacement, as a testing machine would. The damping is in the tangent only, so it never changes an answer.
"""

from ...common.compiled.kernels import kernel
from ...common.compiled.simd import get, maximum, put, spread, sqrt, where
from ...common.compiled.stages import piece, refer, stage
from ...common.samples import Array
from ...elements.plastic import section_kernel
from ...elements.plastic.stations import FORCES, PARTING, ROWS, YIELDING
from .arrays import (
    CHANGE,
    FOLDED,
    HELD,
    ITERATIONS,
    KEPT,
    KEPT_TANGENT,
    LIMIT,
    MOVED,
    MOVING,
    NODE_FIELDS,
    PARTED,
    PUSHED,
    SLOPE,
    STEP,
    STRAINING,
    TANGENT,
    TRIAL,
    TURNING,
    YIELDED,
    Structure,
    Topology,
    Work,
)
from .assembly_kernel import advance, extremes, factorise, lane_max, place, project, resist, solve

BALANCED, RAN_AWAY, FAILED = range(3)

_FAINTEST_DAMPING, _MOST_DAMPING = 1e-8, 30.0
_USUAL_DAMPING, _SETTLED_DAMPING, _FIRST_DAMPING = 1e-4, 2e-3, 8e-3
"""That with which a step starts, the most that a stable state may need, and that which first meets any trouble."""
_RISING, _OVERSHOT, _FALLING, _FALLING_FAST = 4.0, 3.0, 0.6, 0.3
"""Factors on the damping: for an unstable tangent, a cut step, and a full step after or before an unstable one."""
_WANDERING, _TIRING, _MOST_SETTLED = 60, 1.04, 0.5
"""After so many iterations a mode is taken as neutral, and the settled damping grows until it is held still."""
_SLACK = 0.1
"""Below the highest factor so far, the tolerances grow by this share of the gap, since the answer is not there."""
_HASTY, _PATIENT = 16, 400
"""Iterations for a step that is better halved than fought for, and for one that must get through."""
_ENERGY_TOLERANCE, _FACTOR_TOLERANCE, _LAST_MOVE = 1e-6, 2e-4, 0.01
"""On the last correction, which is still applied: its share of the energy, of the factor and of the limit."""
_LARGEST_TURN, _LARGEST_MOVE = 0.08, 0.5
"""Of one iteration: in radians, and as a share of the displacement limit."""
_RUNAWAY = 2.0
"""An iteration that goes this many times past the end of the analysis has found nothing to hold the structure."""
_SEARCHES, _SEARCH_TOLERANCE = 8, 0.5
_OPENING = (True, True, False, False, False, True)
"""The section forces that open a crack. The others tear it."""


@piece
def fracture(cracks: Array, state: Array, factors: Array, work: Array) -> None:
    """Raise the parting gauge to K over the toughness. A crack that is pressed shut does not open."""
    for end in range(2):
        crack = cracks[end]
        for row in range(6):
            total = get(crack, (row, 6)) * factors[HELD] + get(crack, (row, 7)) * factors[PUSHED]
            for column in range(6):
                total += get(crack, (row, column)) * get(state, FORCES + column)
            put(work, row, total)
        gap = opening = tearing = spread(0.0)
        for row in range(6):
            total = spread(0.0)
            for column in range(6):
                total += get(crack, (6 + row, column)) * get(work, column)
            gap = total if row == 0 else gap
            if _OPENING[row]:
                opening += total * get(work, row)
            else:
                tearing += total * get(work, row)
        intensity = sqrt(maximum(where(gap > 0.0, opening, 0.0) + tearing, 0.0))
        put(state, PARTING, maximum(get(state, PARTING), intensity))


@stage
def _report(structure: Structure, topology: Topology, work: Work, pivot: float, damping: float) -> None:
    """The gauges and the tangent of a state in balance."""
    state, report, rows = work.states[TRIAL], work.report, work.rows
    yielded = parted = spread(0.0)
    for pack in range(len(topology.ends)):
        own, kept, count = state[pack * ROWS :], work.states[KEPT][pack * ROWS :], topology.fibre_counts[pack]
        section_kernel.gauge(structure.stations[pack], structure.fibres[pack], count, work.response[pack], kept, own)
        if len(structure.cracks):
            fracture(structure.cracks[pack], own, state[len(state) - 1], rows)
        yielded = maximum(yielded, get(own, YIELDING))
        parted = maximum(parted, get(own, PARTING) * get(work.whole, pack))
    report[YIELDED], report[PARTED] = lane_max(yielded, rows), lane_max(parted, rows)
    report[MOVED], report[FOLDED] = place(structure, topology, work, work.nodes), extremes(structure, state, rows)[3]
    change = work.states[CHANGE]
    solve(topology, work, -1.0 / pivot if pivot else 0.0, 0.0, change)
    damped = damping * project(structure, topology, work)[2]
    report[SLOPE] = change[-1, PUSHED] = -1.0 / pivot - damped  # the slope is the energy of a unit tangent
    advance(work.states[TANGENT], change, change, 0.0)
    report[MOVING], report[TURNING], report[STRAINING], _ = extremes(structure, work.states[TANGENT], rows)


@stage
def balance(
    structure: Structure, topology: Topology, work: Work, controlled: bool, hasty: bool, peak: float, settings: Array
) -> int:
    """Bring the trial state into balance, at its displacement if `controlled` and otherwise at its loads.

    A `hasty` attempt gives up soon. `peak` is the highest factor so far.
    """
    state, change, loads = work.states[TRIAL], work.states[CHANGE], work.matrix[len(work.matrix) - 2]
    limit, slack = settings[0, LIMIT], _SLACK * settings[0, STEP] ** 2
    least, settled = _FAINTEST_DAMPING, _SETTLED_DAMPING * settings[0, STEP]
    damping, troubles = settled if state[-1, PUSHED] < peak else _USUAL_DAMPING * settings[0, STEP], 0
    resist(structure, topology, work)
    for iteration in range(_HASTY if hasty else _PATIENT):
        work.report[ITERATIONS] += 1
        if iteration > _WANDERING:
            least, settled = settled / 20, min(settled * _TIRING, _MOST_SETTLED)
        moved = place(structure, topology, work, work.nodes if iteration else work.kept_nodes)
        if max(moved / limit, extremes(structure, state, work.rows)[3]) > _RUNAWAY:
            return RAN_AWAY
        negative = factorise(structure, topology, work, damping)
        if negative + (controlled and loads[0, 0] < 0.0) != controlled:
            damping, troubles = max(_RISING * damping, _FIRST_DAMPING), troubles + 1
            if damping > _MOST_DAMPING or (hasty and troubles > 1):
                return FAILED
            continue
        more = -loads[0, 1] / loads[0, 0] if controlled else 0.0
        solve(topology, work, more, 1.0, change)
        start, stiffness, elastic, energy = project(structure, topology, work)
        descent = stiffness + damping * elastic
        moved, turned, _, _ = extremes(structure, change, work.rows)
        if not descent + moved + turned < 1e300:
            return FAILED
        scale = max(peak, abs(state[-1, PUSHED]), 1e-300)
        eased = slack * min(max(peak - state[-1, PUSHED] - abs(more), 0.0) / scale, 1.0)
        near = abs(more) <= (_FACTOR_TOLERANCE + eased) * scale and moved < _LAST_MOVE * limit
        unbalanced = descent * min(max(damping / settled, _USUAL_DAMPING / _SETTLED_DAMPING), 1.0)
        if near and unbalanced <= (_ENERGY_TOLERANCE + eased * eased) * energy and damping <= settled + 2.0 * eased:
            advance(state, state, change, 1.0)
            _report(structure, topology, work, loads[0, 0], damping)
            return BALANCED

        # Fibres that unload are far stiffer than the tangent, so the step may overshoot the least energy on its line.
        share = high = 1.0 / max(1.0, turned / _LARGEST_TURN, moved / (_LARGEST_MOVE * limit))
        taken = low = 0.0
        for _ in range(_SEARCHES):
            advance(state, state, change, share - taken)
            resist(structure, topology, work)
            done, stiffness, _, _ = project(structure, topology, work)
            taken, slope = share, done - start - descent
            if slope <= _SEARCH_TOLERANCE * descent and (share == high or slope >= -_SEARCH_TOLERANCE * descent):
                break
            low, high = (low, share) if slope > 0.0 else (share, high)
            share -= slope / (stiffness + damping * elastic)
            if not low < share < high:
                share = 0.5 * (low + high)
        if taken < 0.5:
            damping = min(max(damping * min(_OVERSHOT, 1.0 / taken), _FIRST_DAMPING), 1.0)
        else:
            damping = max(damping * (_FALLING if troubles else _FALLING_FAST), least)
    return FAILED


@stage
def keep(structure: Structure, topology: Topology, work: Work) -> None:
    """Make the trial state the one that the next step starts from. Elements that have reached their limit part."""
    state = work.states[TRIAL]
    for pack in range(len(topology.ends)):
        own, plastic, count = state[pack * ROWS :], work.plastic[pack], topology.fibre_counts[pack]
        section_kernel.commit(structure.stations[pack], structure.fibres[pack], count, plastic, own)
        if work.report[PARTED] >= 1.0:
            whole = where(get(own, PARTING) >= 1.0, 0.0, get(work.whole, pack))
            put(work.whole, pack, whole)
            for row in range(YIELDING):
                put(own, row, get(own, row) * whole)
            for station in range(len(plastic)):
                for row in range(1, count + 1):
                    put(plastic, (station, row), get(plastic, (station, row)) * whole)
    for node in range(len(work.nodes)):
        for entry in range(NODE_FIELDS):
            work.kept_nodes[node, entry] = work.nodes[node, entry]
    advance(work.states[KEPT], state, state, 0.0)
    advance(work.states[KEPT_TANGENT], work.states[TANGENT], state, 0.0)


@kernel
def probe(sample: Structure, shared: Topology, room: Work) -> None:
    """From rest, the linear state under the held loads plus the pushed ones that strain it to yield, as a change."""
    structure, topology, work = refer(sample), refer(shared), refer(room)
    state, tangent, first = work.states[TRIAL], work.states[TANGENT], len(topology.ends) * ROWS
    state[len(state) - 1, HELD] = 1.0
    advance(state[first:-1], state[first:-1], structure.imposed, 1.0)
    place(structure, topology, work, work.kept_nodes)
    resist(structure, topology, work)
    factorise(structure, topology, work, 0.0)
    solve(topology, work, 1.0, 0.0, tangent)
    factor = 1.0 / max(extremes(structure, tangent, work.rows)[2], 1e-100)
    solve(topology, work, factor, 1.0, work.states[CHANGE])
