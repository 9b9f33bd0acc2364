"""The path of a pushover: the held loads first, then steps of the pushed loads' work until the end.

A step follows the tangent or the last step, and is sized by how far that one fell short of its forecast. It is taken
again, shorter, if a peak above the highest factor so far could hide inside it, or if it overshoots the first yield or a
fracture.
"""

from ...common.compiled.kernels import kernel, routine
from ...common.compiled.simd import get, put
from ...common.compiled.stages import refer, stage
from ...common.samples import Array
from ...elements.plastic.stations import ROWS
from .arrays import (
    AT_LIMIT,
    FELL,
    FELL_UNDER_HOLD,
    FOLDED,
    FOLDED_UP,
    HELD,
    KEPT,
    KEPT_TANGENT,
    LIMIT,
    MOVED,
    MOVING,
    PARTED,
    PUSHED,
    SLOPE,
    STALLED,
    STEP,
    STRAINING,
    TANGENT,
    TOTAL,
    TRIAL,
    TURNING,
    UNLOADED,
    YIELDED,
    Structure,
    Topology,
    Work,
)
from .assembly_kernel import advance, extremes
from .balance_kernel import BALANCED, RAN_AWAY, balance, keep

_FIRST_STRAIN, _MOVE, _TURN, _RISE = 0.5, 0.1, 0.06, 0.15
"""The longest steps: in yield strains for the first, then in displacement limits, radians and highest factors."""
_BEND = 0.012
"""The share of the factor by which a step should fall short of its tangent."""
_LONGER, _CRUDER, _WIDEST_GAP = 3.0, 0.15, 0.4
"""Below the highest factor the steps grow, and may fall further short, by these times the gap, up to its widest."""
_HIDDEN = 1.5e-3
"""The share of the factor by which the bound on a peak inside a step may pass the highest factor known."""
_ACROSS_YIELD, _PAST_PARTING = 0.12, 1.005
"""The most that the gauge of yielding may grow in the step of first yield, and that of parting may reach."""
_LEAST_HOLD, _RETRIES = 1 / 64, 24


@routine
def _peak_within(before: float, after: float, rise: float, end_rise: float) -> tuple[float, float]:
    """A bound on the factor within a step, and its likely peak, from the factors and tangents at its ends."""
    change = after - before
    if not end_rise < change < rise:
        return max(before + rise, before, after), max(before, after)
    if not end_rise < 0.0 < rise:
        return max(before, after), max(before, after)
    meet = (change - end_rise) / (rise - end_rise)
    bound = before + rise * meet
    top = rise * meet / (2.0 * rise * meet - change)  # the top of the parabola that touches both tangents
    return bound, before + top * rise * meet


@routine
def _gap(factor: float, peak: float) -> float:
    return min(max(1.0 - factor / peak, 0.0), _WIDEST_GAP) if peak > 0.0 else 0.0


@routine
def _towards_yield(gauge: float) -> float:
    """What the gauge of yielding should grow by in the next step: to just short of 1, or just past it."""
    return (1.0 - _ACROSS_YIELD / 3 if gauge < 1.0 - 2 * _ACROSS_YIELD / 3 else 1.0 + _ACROSS_YIELD / 4) - gauge


@stage
def _carry_on(structure: Structure, work: Work, length: float, holding: bool) -> None:
    """After a step that held no surprise, predict the next by this one.

    The tangent of a fully yielded section knows nothing of the way in which it flows, and the last step does.
    While the load is `holding` up, the forecast takes the less steep of the two.
    """
    secant, report = work.states[TANGENT], work.report
    advance(secant, work.states[TRIAL], work.states[KEPT], -1.0)
    for row in range(len(secant)):
        put(secant, row, get(secant, row) / length)
    report[MOVING], report[TURNING], _, _ = extremes(structure, secant, work.rows)
    if holding:
        report[SLOPE] = min(report[SLOPE], secant[-1, PUSHED])


@stage
def _hold(structure: Structure, topology: Topology, work: Work, settings: Array) -> int:
    """Apply the held loads. Return `AT_LIMIT` if the structure stands, or else how the path ends."""
    state, kept, first = work.states[TRIAL], work.states[KEPT], len(topology.ends) * ROWS
    limit, size, settling = settings[0, LIMIT], 1.0, False
    while kept[-1, HELD] < 1.0 or settling:
        more = 0.0 if settling else min(size, 1.0 - kept[-1, HELD])
        advance(state, kept, kept, 0.0)
        advance(state[first:-1], state[first:-1], structure.imposed, more)
        state[-1, HELD] += more
        fine = settling or size <= _LEAST_HOLD
        outcome = balance(structure, topology, work, False, not fine, 0.0, settings)
        if not fine and (outcome != BALANCED or work.report[PARTED] > _PAST_PARTING):
            size *= 0.5
            continue
        if outcome != BALANCED:
            return FELL_UNDER_HOLD if outcome == RAN_AWAY else STALLED
        if max(work.report[MOVED] / limit, work.report[FOLDED]) >= 1.0:
            return FELL_UNDER_HOLD
        keep(structure, topology, work)
        size, settling = min(2.0 * size, 1.0), work.report[PARTED] >= 1.0
    return AT_LIMIT


@kernel
def follow(
    sample: Structure, shared: Topology, room: Work, settings: Array, curve: Array, history: Array
) -> tuple[int, int, float, float]:
    """Push from rest. Return how the path ends, its count of points, its highest factor and that of first yield.

    `curve` gets the displacement and the factor of each point. `history` gets the state at the highest point, and
    then that of every point if it has the room.
    """
    structure, topology, work = refer(sample), refer(shared), refer(room)
    limit, total, step = settings[0, LIMIT], settings[0, TOTAL], settings[0, STEP]
    state, kept, report = work.states[TRIAL], work.states[KEPT], work.report
    ending = _hold(structure, topology, work, settings)
    if ending != AT_LIMIT:
        return ending, 0, 0.0, 0.0
    if not abs(report[SLOPE]) < 1e300:
        return UNLOADED, 0, 0.0, 0.0
    peak = highest = done = factor = 0.0
    first_yield = 0.0 if report[YIELDED] >= 1.0 else -1.0
    size, reached = step * _FIRST_STRAIN / report[STRAINING], max(report[MOVED] / limit, report[FOLDED])
    curve[0, 0], curve[0, 1] = report[MOVED], 0.0
    for slot in range(min(len(history), 2)):
        advance(history[slot], state, state, 0.0)
    settling, to_yield = False, 1e300
    for point in range(1, len(curve)):
        slope, yielded, parted = report[SLOPE], report[YIELDED], report[PARTED]
        if not settling:
            stride = step * (1.0 + _LONGER * _gap(factor, peak))
            size = min(
                size, stride * _MOVE * limit * min(total, 1.0 / report[MOVING]), stride * _TURN / report[TURNING]
            )
            if first_yield >= 0.0 and peak > 0.0:
                size = min(size, step * _RISE * peak / abs(slope))
        length, growth, failures, after, top = 0.0 if settling else min(size, to_yield), 3.0, 0, factor, factor
        for retry in range(_RETRIES + 1):
            if retry == _RETRIES:
                return STALLED, point, peak, first_yield
            advance(state, kept, work.states[KEPT_TANGENT], length)
            hidden = 1.0 + _HIDDEN * step * step
            coarse = factor + length * slope > peak * hidden and retry < _RETRIES // 2
            outcome = balance(structure, topology, work, True, coarse, peak, settings)
            after, cut = state[-1, PUSHED], 0.5
            if outcome == BALANCED:
                bound, top = _peak_within(factor, after, length * slope, length * report[SLOPE])
                if settling or retry >= _RETRIES // 2:
                    break
                if report[PARTED] > _PAST_PARTING and retry < _RETRIES // 3:
                    cut = max((0.5 + 0.5 * _PAST_PARTING - parted) / (report[PARTED] - parted), 0.1)
                elif first_yield < 0.0 and report[YIELDED] > max(yielded + _ACROSS_YIELD, 1.0) and retry < 3:
                    cut = max(_towards_yield(yielded) / (report[YIELDED] - yielded), 0.1)
                elif bound <= max(peak, after) * hidden:
                    break
                else:
                    growth = 0.5
            else:
                failures, growth = failures + (not coarse), 0.5
                if outcome == RAN_AWAY and (settling or failures > 2):
                    return FELL, point, peak, first_yield
                if settling:
                    return STALLED, point, peak, first_yield
            length *= cut

        # What happens within the step is placed by interpolation: the end, first yield, and a fracture.
        done += length
        moved = max(report[MOVED], done / total - curve[0, 0])
        now = max(moved / limit, report[FOLDED])
        within = (1.0 - reached) / (now - reached) if now >= 1.0 else 1.0
        if first_yield < 0.0 and report[YIELDED] >= 1.0:
            share = (1.0 - yielded) / (report[YIELDED] - yielded)
            if share <= within:
                first_yield = peak if settling else factor + share * (after - factor)
        rise, to_yield = report[YIELDED] - yielded, 1e300
        if first_yield < 0.0 and rise > 0.0 and not settling:
            to_yield = length * _towards_yield(report[YIELDED]) / rise
        share = within
        if report[PARTED] >= 1.0 and not settling:
            share = min(share, (1.0 - parted) / (report[PARTED] - parted))
        shown = factor + share * (after - factor)
        peak = max(peak, shown if share < 1.0 else top)
        curve[point, 0], curve[point, 1] = curve[point - 1, 0] + share * (moved - curve[point - 1, 0]), shown
        for slot in (0, point + 1):
            if slot < len(history) and (slot or shown > highest):
                advance(history[slot], state, kept, -1.0)
                advance(history[slot], kept, history[slot], within)
        if now >= 1.0:
            return AT_LIMIT if moved >= limit else FOLDED_UP, point + 1, peak, first_yield
        if not settling:
            short = abs(after - factor - length * slope) / max(peak, 1e-300)
            if short < _BEND and report[PARTED] < 1.0:
                _carry_on(structure, work, length, after > factor - _HIDDEN * peak)
            size = length * min(
                max(step * ((_BEND + _CRUDER * _gap(after, peak)) / (short + 1e-12)) ** 0.5, 0.5), growth
            )
        keep(structure, topology, work)
        highest, factor, reached, settling = max(highest, shown), shown, now, report[PARTED] >= 1.0
    return STALLED, len(curve), peak, first_yield
