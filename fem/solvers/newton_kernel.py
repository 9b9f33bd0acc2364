"""Newton's method on a linear structure with nonlinear springs, for eight samples at once.

Every decision (to refactor, to shorten a step, to stop) is made lane by lane. The linear part enters only through
its factor, so an iteration is one substitution and work on the springs.
"""

from typing import NamedTuple

from ...common.compiled import simd
from ...common.compiled.kernels import inline, kernel, routine
from ...common.compiled.simd import Mask, Simd, add_to, any_lane, get, maximum, minimum, put, spread, where
from ...common.samples import Array
from ...elements.soil.kernel import shape
from .sparse_kernel import SMALLEST_PIVOT, Pattern, dot, factorise, multiply, substitute


class Springs(NamedTuple):
    """Each spring resists the resultant of two motions, `rows` (entries, 2) times the `equations` of its entries.

    `kinds` holds (curve, first knot, last knot, facing, leader). A spring with a leader, an earlier one, is scaled by
    the size of that one's force; its tangent leaves this out, to stay symmetric. `curves` holds (force / reach, 1 /
    reach, peak, residual), and then a constant force in the two directions. `slots` are the places in the matrix of all
    pairs of entries.
    """

    starts: Array
    equations: Array
    slots: Array
    kinds: Array
    rows: Array
    curves: Array
    knots: Array


class Work(NamedTuple):
    """The linear `matrix`, its sum with the springs' `frozen` tangents, that sum's factor, and the state."""

    matrix: Array
    total: Array
    factor: Array
    zeros: Array
    residual: Array
    direction: Array
    motion: Array
    change: Array
    force: Array
    trial: Array
    tangent: Array
    frozen: Array


@inline
def gather(springs: Springs, index: int, vector: Array) -> tuple[Simd, Simd]:
    a = b = spread(0.0)
    for entry in range(springs.starts[index], springs.starts[index + 1]):
        value = get(vector, springs.equations[entry])
        a += get(springs.rows, (entry, 0)) * value
        b += get(springs.rows, (entry, 1)) * value
    return a, b


@inline
def _spread_out(springs: Springs, index: int, a: Simd, b: Simd, vector: Array) -> None:
    for entry in range(springs.starts[index], springs.starts[index + 1]):
        add_to(vector, springs.equations[entry], get(springs.rows, (entry, 0)) * a + get(springs.rows, (entry, 1)) * b)


@routine
def _evaluate(springs: Springs, work: Work, step: Simd) -> Simd:
    """Forces (into `trial`) and tangents a `step` along `change`. Return the work of what the frozen tangent missed."""
    kinds, curves, missed = springs.kinds, springs.curves, spread(0.0)
    for i in range(len(kinds)):
        da, db = get(work.change, (i, 0)), get(work.change, (i, 1))
        a, b = get(work.motion, (i, 0)) + step * da, get(work.motion, (i, 1)) + step * db
        square = a * a + b * b
        x, stiffness = simd.sqrt(square) * get(curves, (i, 1)), get(curves, (i, 0))
        secant, slope = shape(
            kinds[i, 0], x, get(curves, (i, 2)), get(curves, (i, 3)), springs.knots, kinds[i, 1], kinds[i, 2]
        )
        stiffness = where(a * kinds[i, 3] < 0.0, 0.0, stiffness)
        if kinds[i, 4] >= 0:
            led_a, led_b = get(work.trial, (kinds[i, 4], 0)), get(work.trial, (kinds[i, 4], 1))
            stiffness *= simd.sqrt(led_a * led_a + led_b * led_b)
        secant *= stiffness
        # A flat or falling curve keeps a little stiffness, so that the matrix stays positive definite.
        radial = (maximum(slope * stiffness, 1e-5 * secant) - secant) / maximum(square, 1e-200)
        put(work.tangent, (i, 0), secant + radial * a * a)
        put(work.tangent, (i, 1), radial * a * b)
        put(work.tangent, (i, 2), secant + radial * b * b)
        force_a, force_b = secant * a + get(curves, (i, 4)), secant * b + get(curves, (i, 5))
        put(work.trial, (i, 0), force_a)
        put(work.trial, (i, 1), force_b)
        miss_a, miss_b = _missed(work, i, step)
        missed += da * miss_a + db * miss_b
    return missed


@inline
def _missed(work: Work, i: int, step: Simd) -> tuple[Simd, Simd]:
    da, db, cross = step * get(work.change, (i, 0)), step * get(work.change, (i, 1)), get(work.frozen, (i, 1))
    a = get(work.frozen, (i, 0)) * da + cross * db + get(work.force, (i, 0)) - get(work.trial, (i, 0))
    return a, cross * da + get(work.frozen, (i, 2)) * db + get(work.force, (i, 1)) - get(work.trial, (i, 1))


@routine
def resist(springs: Springs, work: Work) -> None:
    """Find the springs' forces at `motion`, and take them from `residual`."""
    for i in range(len(springs.kinds)):
        put(work.change, (i, 0), spread(0.0))
        put(work.change, (i, 1), spread(0.0))
    _evaluate(springs, work, spread(0.0))
    for i in range(len(springs.kinds)):
        a, b = get(work.trial, (i, 0)), get(work.trial, (i, 1))
        put(work.force, (i, 0), a)
        put(work.force, (i, 1), b)
        _spread_out(springs, i, -a, -b, work.residual)


@routine
def refactor(pattern: Pattern, springs: Springs, work: Work, chosen: Mask) -> Mask:
    """Freeze the present tangents in the `chosen` lanes, and factor. Return the lanes that are positive definite."""
    for entry in range(len(work.matrix)):
        put(work.total, entry, get(work.matrix, entry))
    slot = 0
    for i in range(len(springs.kinds)):
        for term in range(3):
            put(work.frozen, (i, term), where(chosen, get(work.tangent, (i, term)), get(work.frozen, (i, term))))
        aa, ab, bb = get(work.frozen, (i, 0)), get(work.frozen, (i, 1)), get(work.frozen, (i, 2))
        for left in range(springs.starts[i], springs.starts[i + 1]):
            a, b = get(springs.rows, (left, 0)), get(springs.rows, (left, 1))
            a, b = aa * a + ab * b, ab * a + bb * b
            for right in range(springs.starts[i], springs.starts[i + 1]):
                if springs.slots[slot] >= 0:
                    add_to(
                        work.total,
                        springs.slots[slot],
                        a * get(springs.rows, (right, 0)) + b * get(springs.rows, (right, 1)),
                    )
                slot += 1
    return factorise(pattern, work.total, work.factor, work.zeros)[0] > SMALLEST_PIVOT


@routine
def _direction(pattern: Pattern, work: Work) -> Simd:
    for row in range(len(work.residual)):
        put(work.direction, row, get(work.residual, row))
    substitute(pattern, work.factor, work.direction)
    return dot(work.direction, work.residual)


@routine
def balance(
    pattern: Pattern,
    springs: Springs,
    work: Work,
    x: Array,
    active: Mask,
    scale: Simd,
    tolerance: float,
    patience: float,
) -> tuple[Mask, Simd]:
    """Add to `x` what removes `residual`. Return the lanes that converged, and the energy that they were judged by.

    A lane is refactored when its error's energy falls by less than the factor `patience` in an iteration.
    """
    converged, before = active & ~active, spread(1e300)
    for iteration in range(80):
        energy = _direction(pattern, work)
        if iteration == 0:
            scale = where(active, maximum(scale, energy), scale)
        slow = active & (energy > patience * before) & (energy > tolerance * scale)
        if any_lane(slow):
            active &= refactor(pattern, springs, work, slow) | ~slow
            energy = _direction(pattern, work)
        active &= energy <= 1e15 * scale
        for i in range(len(springs.kinds)):
            a, b = gather(springs, i, work.direction)
            put(work.change, (i, 0), where(active, a, 0.0))
            put(work.change, (i, 1), where(active, b, 0.0))
        step, close = where(active, 1.0, 0.0), energy <= tolerance * scale
        for attempt in range(16):
            slope = (1.0 - step) * energy + _evaluate(springs, work, step)
            overshot = active & ~close & (slope < -0.5 * energy)
            if attempt == 15 or not any_lane(overshot):
                break
            step = where(overshot, step * maximum(energy / (energy - slope), 0.1), step)
        for row in range(len(x)):
            add_to(x, row, where(active, step * get(work.direction, row), 0.0))
            put(work.residual, row, (1.0 - step) * get(work.residual, row))
        for i in range(len(springs.kinds)):
            a, b = _missed(work, i, step)
            _spread_out(springs, i, a, b, work.residual)
            for side in range(2):
                add_to(work.motion, (i, side), step * get(work.change, (i, side)))
                put(work.force, (i, side), get(work.trial, (i, side)))
        converged |= active & (close | (spread(len(springs.kinds)) < 1.0))
        active &= ~converged
        if not any_lane(active):
            break
        before = energy
    return converged, scale


@kernel
def push(pattern: Pattern, springs: Springs, work: Work, loads: Array, offsets: Array, x: Array, out: Array) -> None:
    """Static balance under `loads`, with the springs' motion at x = 0 being `offsets`, halving the step on failure.

    `x` is (2, equations): the answer, and room for a trial. `out[0]` gets the share of the load that was carried.
    """
    reached, stride, kept, trial = spread(0.0), spread(1.0), x[0], x[1]
    active = stride > 0.0
    while any_lane(active):
        target = minimum(reached + stride, 1.0)
        multiply(pattern, work.matrix, kept, work.residual)
        for row in range(len(kept)):
            put(trial, row, get(kept, row))
            put(work.residual, row, target * get(loads, row) - get(work.residual, row))
        for i in range(len(springs.kinds)):
            a, b = gather(springs, i, kept)
            put(work.motion, (i, 0), a + target * get(offsets, (i, 0)))
            put(work.motion, (i, 1), b + target * get(offsets, (i, 1)))
        resist(springs, work)
        sound = refactor(pattern, springs, work, active)
        done, _ = balance(pattern, springs, work, trial, active & sound, abs(dot(kept, loads)), 1e-20, 0.0)
        for row in range(len(kept)):
            put(kept, row, where(done, get(trial, row), get(kept, row)))
        reached, stride = where(done, target, reached), where(done, stride, 0.5 * stride)
        active &= (reached < 1.0) & (stride > 1e-3)
    put(out, 0, reached)
