"""Newmark's loop for eight samples at once, with nonlinear soil and the water's drag on the relative velocity."""

from typing import NamedTuple

import numpy as np

from ...common.compiled.kernels import inline, kernel, routine
from ...common.compiled.simd import add_to, get, put, spread, where
from ...common.samples import Array
from ..solvers.newton_kernel import Springs, Work, balance, gather, refactor, resist
from ..solvers.sparse_kernel import Pattern, dot, multiply, substitute

# A step ends with a correction whose energy is below this share of the largest first correction so far.
_TOLERANCE, _PATIENCE = 1e-8, 1e-3


class Scheme(NamedTuple):
    """A step predicts u + drift·v, v + kick·a and carry·a. A further motion x adds to_velocity·x and to_acceleration·x.

    `alpha` is Hilber, Hughes and Taylor's.
    """

    drift: float
    kick: float
    carry: float
    to_velocity: float
    to_acceleration: float
    alpha: float


class Motion(NamedTuple):
    """`state` holds u, v, a, the loads' factors and the springs' forces, in that order.

    `loads` (patterns, equations) are what the factors multiply, and `offsets` the soil's motion at u = 0. `totals`
    are the step that failed (or -1), the scale of convergence, the energy damped and the loads' work.
    """

    stiffness: Array
    damping: Array
    mass: Array
    loads: Array
    offsets: Array
    state: Array
    scratch: Array
    pushes: Array
    totals: Array


class Probes(NamedTuple):
    """Sparse rows over the state."""

    starts: Array
    columns: Array
    weights: Array


@routine
def _imbalance(pattern: Pattern, motion: Motion, u: Array, v: Array, a: Array, out: Array) -> None:
    """Take K·u + C·v + M·a from `out`, in one pass over the pattern."""
    starts, rows, stiffness, damping, mass = pattern.starts, pattern.rows, motion.stiffness, motion.damping, motion.mass
    for column in range(len(u)):
        own_u, own_v, own_a, last = get(u, column), get(v, column), get(a, column), starts[column + 1] - 1
        total = get(stiffness, last) * own_u + get(damping, last) * own_v + get(mass, last) * own_a
        for entry in range(starts[column], last):
            k, c, m, row = get(stiffness, entry), get(damping, entry), get(mass, entry), rows[entry]
            total += k * get(u, row) + c * get(v, row) + m * get(a, row)
            put(out, row, get(out, row) - (k * own_u + c * own_v + m * own_a))
        put(out, column, get(out, column) - total)


@routine
def _place_springs(springs: Springs, work: Work, motion: Motion, u: Array, v: Array, water: Array, rate: float) -> None:
    """The soil follows the displacement. Drag follows the relative velocity, over `rate` to make it a motion too."""
    soil = len(springs.kinds) - len(water)
    for i in range(len(springs.kinds)):
        a, b = gather(springs, i, u if i < soil else v)
        if i < soil:
            a, b = a + get(motion.offsets, (i, 0)), b + get(motion.offsets, (i, 1))
        else:
            a, b = (a - get(water, (i - soil, 1))) * (1 / rate), (b - get(water, (i - soil, 2))) * (1 / rate)
            put(springs.curves, (i, 0), get(water, (i - soil, 0)) * (rate * rate))
            put(springs.curves, (i, 4), -get(water, (i - soil, 3)))
            put(springs.curves, (i, 5), -get(water, (i - soil, 4)))
        put(work.motion, (i, 0), a)
        put(work.motion, (i, 1), b)


@inline
def _applied(motion: Motion, factors: Array, out: Array) -> None:
    for row in range(len(out)):
        total = spread(0.0)
        for pattern in range(len(factors)):
            total += get(factors, pattern) * get(motion.loads, (pattern, row))
        put(out, row, total)


@routine
def _energies(
    pattern: Pattern, springs: Springs, work: Work, motion: Motion, factors: Array, wet: int, out: Array
) -> None:
    """Kinetic energy, and by the trapezoidal rule the energy damped and the work of the loads and the water."""
    size, scratch = len(work.residual), motion.scratch
    v, moved, now = motion.state[size : 2 * size], scratch[0], scratch[1]
    multiply(pattern, motion.mass, v, now)
    put(out, 0, 0.5 * dot(v, now))
    for total in range(2, 4):
        if total == 2:
            multiply(pattern, motion.damping, v, now)
        else:
            _applied(motion, factors, now)
        add_to(motion.totals, total, 0.5 * (dot(moved, now) + dot(moved, scratch[total + 1])))
        for row in range(size):
            put(scratch, (total + 1, row), get(now, row))
    for i in range(len(springs.kinds) - wet, len(springs.kinds)):
        both = gather(springs, i, moved)
        for side in range(2):
            add_to(motion.totals, 3, -0.5 * both[side] * (get(work.force, (i, side)) + get(motion.pushes, (i, side))))
            put(motion.pushes, (i, side), get(work.force, (i, side)))
    put(out, 1, get(motion.totals, 2))
    put(out, 2, get(motion.totals, 3))


@kernel
def march(
    pattern: Pattern,
    springs: Springs,
    work: Work,
    motion: Motion,
    scheme: Scheme,
    probes: Probes,
    first: int,
    factors: Array,
    water: Array,
    out: Array,
) -> None:
    """Take the steps from number `first`, under `factors` (steps, patterns) and `water` (steps, points, 5).

    `out` (steps, rows) gets the probes, then three energies if it has room. Step 0 is a step of almost no time: it
    finds the acceleration that balance demands, and lets massless degrees of freedom jump to their balance.
    """
    size, state, totals, alpha = len(work.residual), motion.state, motion.totals, scheme.alpha
    u, v, a = state[:size], state[size : 2 * size], state[2 * size : 3 * size]
    x, inertial, earlier = motion.scratch[0], motion.scratch[1], motion.scratch[2]
    for step in range(len(out)):
        _applied(motion, factors[step], work.residual)
        for row in range(size):
            put(x, row, scheme.drift * get(v, row))
            add_to(u, row, get(x, row))
            add_to(v, row, scheme.kick * get(a, row))
            put(a, row, scheme.carry * get(a, row))
            put(inertial, row, get(a, row) * (1 / (1 + alpha)))
            add_to(work.residual, row, get(earlier, row) * (-alpha / (1 + alpha)))
            put(motion.scratch, (5, row), spread(0.0))
        _imbalance(pattern, motion, u, v, inertial, work.residual)
        _place_springs(springs, work, motion, u, v, water[step], scheme.to_velocity)
        resist(springs, work)
        alive, further = get(totals, 0) < 0.0, motion.scratch[5]
        sound = refactor(pattern, springs, work, alive) & alive if first + step < 2 else alive
        done, scale = balance(pattern, springs, work, further, sound, get(totals, 1), _TOLERANCE, _PATIENCE)
        put(totals, 0, where(alive & ~done, first + step, get(totals, 0)))
        put(totals, 1, scale)
        for row in range(size):
            add_to(u, row, get(further, row))
            add_to(x, row, get(further, row))
            add_to(v, row, scheme.to_velocity * get(further, row))
            add_to(a, row, scheme.to_acceleration * get(further, row))
        if first + step == 0:
            multiply(pattern, motion.mass, a, earlier)
            for row in range(size):
                put(a, row, get(earlier, row) * scheme.to_acceleration)
            substitute(pattern, work.factor, a)
            for row in range(size):
                add_to(u, row, get(a, row) * (-1 / scheme.to_acceleration))
                put(x, row, spread(0.0))
        elif alpha != 0:
            multiply(pattern, motion.mass, a, inertial)
            for row in range(size):
                put(earlier, row, (get(inertial, row) + alpha * get(earlier, row)) * (1 / (1 + alpha)))
        for index in range(factors.shape[1]):
            put(state, 3 * size + index, get(factors, (step, index)))
        rows = len(probes.starts) - 1
        for row in range(rows):
            total = spread(0.0)
            for entry in range(probes.starts[row], probes.starts[row + 1]):
                total += get(probes.weights, entry) * get(state, probes.columns[entry])
            put(out, (step, row), where(done, total, np.nan))
        if out.shape[1] > rows:
            _energies(pattern, springs, work, motion, factors[step], water.shape[1], out[step, rows:])
