"""Which phases a search tries next: those gaps between its phases in which a value could still beat the best.

Values are those of items, such as members. Either each item has a best of its own, or all compete for one.
"""

import numpy as np

from ...common.compiled.kernels import inline, kernel
from ...common.samples import Array
from .scan import DEGREES, SECOND_STEP

_WIDE_RISE, _NARROW_RISE = 0.4, 0.03
"""How far a peak may stand above both ends of a first and of a second step, as a share of the item's range.

The square of a cosine stands 0.15 and 0.017 above them. The margin is for the sharper crest of a steep wave.
"""
_NARROW, _PATIENCE = 5, 5
"""Degrees within which only a rising slope can hide a peak, and the rounds after which a gap is tried all over."""
_TIE = 1e-9
"""A value must be larger by this share to take the lead, so that rounding does not choose among equal headings."""


@kernel
def record(
    values: Array, states: tuple[Array, Array], loading: int, alive: Array, best: Array, where: Array, kept: Array
) -> None:
    """Keep the `values` (items, states) that are alive, and note the loading, phase and item of each new best.

    A sample with a NaN stays NaN.
    """
    samples, phases = states
    for state in range(len(samples)):
        sample = samples[state]
        for item in range(len(values)):
            if not alive[sample, item]:
                continue
            value = kept[state, item] = values[item, state]
            target = min(item, len(best) - 1)
            old = best[target, sample]
            if old == old and not value <= (old + _TIE * abs(old) if old > -np.inf else old):
                best[target, sample] = value
                where[0, target, sample], where[1, target, sample] = loading, phases[state]
                where[2, target, sample] = item


@inline
def _beside(near: tuple[float, float, float], back: int, gap: int) -> tuple[float, float]:
    """For the values before, at and after the higher end of a gap: the most that it can hold, and where it peaks.

    The bound is that of a concave function, and the place is the vertex of the parabola.
    """
    before, here, after = near
    rising, falling = (here - before) / back, (after - here) / gap
    if not rising > 0.0:
        return here, 0.5 * gap
    return here + rising * (gap - 1), (rising * gap + falling * back) / (2.0 * (rising - falling))


@kernel
def plan(
    values: Array, rows: Array, second: Array, best: Array, alive: Array, turn: int, wanted: Array, work: Array
) -> None:
    """Mark in `wanted` (`DEGREES`, samples) what to try, and clear in `alive` (samples, items) what is settled.

    `rows` (samples, `DEGREES`) is the row of `values` (states, items) for each phase that was tried, or -1.
    """
    phases, states, untried = work[0], work[1], work[2]
    for sample in range(len(rows)):
        count = 0
        for item in range(alive.shape[1]):
            if not alive[sample, item]:
                continue
            if count == 0:
                early = 0
                for phase in range(DEGREES):
                    if rows[sample, phase] >= 0:
                        phases[count], states[count], untried[count] = phase, rows[sample, phase], 0
                        count += 1
                    elif second[sample, phase] and count:
                        untried[count - 1] = 1
                    elif second[sample, phase]:
                        early = 1
                untried[count - 1] |= early
            high, low = -np.inf, np.inf
            for point in range(count):
                high, low = max(high, values[states[point], item]), min(low, values[states[point], item])
            goal, spread = best[min(item, len(best) - 1), sample], high - low
            goal += 1e-7 * abs(goal)
            alive[sample, item] = False
            for point in range(count if high + _WIDE_RISE * spread > goal else 0):
                before, after, last = (point - 1) % count, (point + 1) % count, (point + 2) % count
                start, gap = phases[point], (phases[after] - phases[point]) % DEGREES
                left, right = values[states[point], item], values[states[after], item]
                if untried[point]:
                    if max(left, right) + _WIDE_RISE * spread > goal:
                        alive[sample, item] = True
                        for phase in range(start + 1, start + gap):
                            wanted[phase % DEGREES, sample] |= second[sample, phase % DEGREES]
                    continue
                if gap < 2:
                    continue
                if left >= right:
                    near, back = (values[states[before], item], left, right), (start - phases[before]) % DEGREES
                else:
                    near, back = (values[states[last], item], right, left), (phases[last] - phases[after]) % DEGREES
                most, peak = _beside(near, back, gap)
                hidden = gap > _NARROW and near[1] + _NARROW_RISE * spread * (gap / SECOND_STEP) ** 2 > goal
                if not (hidden or most > goal):
                    continue
                alive[sample, item] = True
                if turn >= _PATIENCE:
                    for phase in range(start + 1, start + gap):
                        wanted[phase % DEGREES, sample] = True
                elif peak > -1.0 or turn > 1:  # Else the peak seems to be in the next gap, which goes first.
                    step = min(max(int(peak + 0.5), 1), gap - 1) if peak > -1.0 else gap // 3 if hidden else 1
                    wanted[(start + (step if left >= right else gap - step)) % DEGREES, sample] = True
