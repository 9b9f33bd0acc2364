"""Local searches in standard space. Many advance in lockstep, so that each step is one call of the model.

Each search is a generator that yields the points it needs and is sent their margins. Both kinds start as the
Hasofer-Lind-Rackwitz-Fiessler iteration and learn the curvature by damped BFGS updates, under a line search.
"""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...common.samples import Array, assign, number, whole

Margins: TypeAlias = Callable[[Array, Array], Array]
"""Margins at points (n, dimension), given also the index of the search that each point belongs to."""

_FRACTIONS = np.array([1, 0.5, 0.25, 0.1, 0.03, 0.01])


@dataclass(frozen=True)
class Precision:
    """`step` of the finite differences in standard space; `tolerance` on the angle between point and normal."""

    step: float = 1e-4
    tolerance: float = 1e-3
    max_iterations: int = 60

    def __post_init__(self) -> None:
        assign(
            self,
            step=number("step", self.step, above=0, at_most=1),
            tolerance=number("tolerance", self.tolerance, above=0, below=1),
            max_iterations=whole("max_iterations", self.max_iterations),
        )


DEFAULT = Precision()
ROUGH = Precision(tolerance=3e-3, max_iterations=15)
"""Enough for a point to sample around."""


@dataclass(frozen=True, eq=False)
class Search:
    """Where a search ended, with the margin and its gradient there."""

    u: Array
    margin: float
    gradient: Array
    converged: bool


_Steps: TypeAlias = Generator[Array, Array, Search]


def nearest_points(margins: Margins, starts: Array, precision: Precision = DEFAULT) -> list[Search]:
    """From each start, the locally nearest point to the origin at which the margin is zero."""
    return _in_lockstep(margins, [_nearest(np.array(start, dtype=float), precision) for start in starts])


def lowest_points(margins: Margins, beta: float | Array, starts: Array, precision: Precision = DEFAULT) -> list[Search]:
    """From each start, the locally lowest margin at a distance `beta` from the origin (highest, if beta < 0)."""
    radii = np.broadcast_to(beta, len(starts))
    searches = [_lowest(np.array(u, dtype=float), float(r), precision) for u, r in zip(starts, radii, strict=True)]
    return _in_lockstep(margins, searches)


def _in_lockstep(margins: Margins, searches: Sequence[_Steps]) -> list[Search]:
    wanted = {row: next(search) for row, search in enumerate(searches)}
    ends: dict[int, Search] = {}
    while wanted:
        rows = np.repeat(list(wanted), [len(points) for points in wanted.values()])
        values = margins(np.concatenate(list(wanted.values())), rows)
        for row in list(wanted):
            try:
                with np.errstate(all="ignore"):
                    wanted[row] = searches[row].send(values[rows == row])
            except StopIteration as end:
                ends[row] = end.value
                del wanted[row]
    return [ends[row] for row in range(len(searches))]


def _slope(u: Array, margin: float | None, step: float) -> Generator[Array, Array, tuple[float, Array]]:
    """The margin, unless it is known, and its gradient: by forward differences, backward where those have no answer."""
    offsets = step * np.eye(len(u))
    values = yield (u + offsets if margin is not None else np.vstack([u + offsets, u]))
    margin = float(values[-1]) if margin is None else margin
    gradient = (values[: len(u)] - margin) / step
    if np.isfinite(margin) and (lost := ~np.isfinite(gradient)).any():
        gradient[lost] = (margin - (yield u - offsets[lost])) / step
    return margin, gradient


def _updated(hessian: Array, move: Array, change: Array) -> Array:
    """Powell's damped BFGS update, which stays positive definite."""
    image = hessian @ move
    expected, seen = move @ image, move @ change
    if not (expected > 1e-14 and np.isfinite(change).all()):
        return hessian
    if seen < 0.2 * expected:
        share = 0.8 * expected / (expected - seen)
        change = share * change + (1 - share) * image
    updated = hessian - np.outer(image, image) / expected + np.outer(change, change) / (move @ change)
    return updated if np.linalg.cond(updated, 1) < 1e8 else np.eye(len(move))


def _constrained_move(hessian: Array, slope: Array, normal: Array, advance: float) -> Array:
    """The minimum of a quadratic among the moves whose component along `normal` is `advance`."""
    free, across = np.linalg.solve(hessian, np.column_stack([-slope, normal])).T
    return free + across * (advance - normal @ free) / (normal @ across)


def _nearest(u: Array, precision: Precision) -> _Steps:
    margin, gradient = yield from _slope(u, None, precision.step)
    hessian, fresh = np.eye(len(u)), True
    for iteration in range(precision.max_iterations + 1):
        steepness, radius = float(np.linalg.norm(gradient)), float(np.linalg.norm(u))
        if not (0 < steepness < np.inf and radius < 1e6):
            break
        alpha, gap = -gradient / steepness, margin / steepness
        error = max(np.linalg.norm(u - (alpha @ u) * alpha) / max(1, radius), abs(gap)) / precision.tolerance
        if error <= 1:
            return Search(u + gap * alpha, 0.0, gradient, True)
        if iteration == precision.max_iterations:
            break
        move = _constrained_move(hessian, u, alpha, gap)
        share = min(1.0, max(3.0, radius) / float(np.linalg.norm(move)))
        penalty = 2 * max(radius, abs(float(alpha @ (u + hessian @ move)))) / steepness
        merit = radius**2 / 2 + penalty * abs(margin)
        trials = (u + share * move)[None]
        values = yield trials
        if not trials[0] @ trials[0] / 2 + penalty * abs(values[0]) < merit:
            bend = values[0] / steepness * alpha  # back onto a curved surface
            bend = bend if share == 1 and np.linalg.norm(bend) < np.linalg.norm(move) else np.zeros(len(u))
            trials = u + np.outer(_FRACTIONS, share * move) + np.outer(_FRACTIONS**2, bend)
            values = yield trials
        merits = np.nan_to_num((trials**2).sum(axis=1) / 2 + penalty * np.abs(values), nan=np.inf)
        best = int(merits.argmin())
        if not merits[best] < merit:
            if error <= 10:  # as near as the finite differences can tell
                return Search(u + gap * alpha, 0.0, gradient, True)
            if fresh:
                break
            hessian, fresh = np.eye(len(u)), True
            continue
        move, u, before = trials[best] - u, trials[best], gradient
        margin, gradient = yield from _slope(u, float(values[best]), precision.step)
        if abs(gap) < 0.5:
            multiplier = -(u @ gradient) / (gradient @ gradient)
            hessian, fresh = _updated(hessian, move, move + multiplier * (gradient - before)), False
    return Search(u, margin, gradient, False)


def _lowest(u: Array, beta: float, precision: Precision) -> _Steps:
    sign, radius = np.sign(beta), abs(beta)
    if not (u.any() and radius):
        u = np.zeros(len(u))
        margin, gradient = yield from _slope(u, None, precision.step)
        if not radius:
            return Search(u, margin, gradient, bool(np.isfinite(margin)))
        u = -sign * gradient if 0 < np.linalg.norm(gradient) < np.inf else np.cos(np.arange(len(u)))
    u = u * radius / np.linalg.norm(u)
    margin, gradient = yield from _slope(u, None, precision.step)
    hessian, fresh = np.eye(len(u)), True
    for iteration in range(precision.max_iterations + 1):
        steepness = float(np.linalg.norm(gradient))
        if not 0 < steepness < np.inf:
            return Search(u, margin, gradient, steepness == 0)
        downhill, outward = -sign * gradient / steepness, u / radius
        cosine = downhill @ outward
        sideways = downhill - cosine * outward
        error = np.linalg.norm(sideways) / precision.tolerance
        if error <= 1:
            return Search(u, margin, gradient, True)
        if iteration == precision.max_iterations:
            break
        move = radius * _constrained_move(hessian, -sideways / max(cosine, 0.3), outward, 0.0)
        for fractions in (_FRACTIONS[:1], _FRACTIONS[1:]):
            trials = u + np.outer(fractions, move)
            trials *= radius / np.linalg.norm(trials, axis=1, keepdims=True)
            values = yield trials
            best = int(np.nan_to_num(sign * values, nan=np.inf).argmin())
            if sign * values[best] < sign * margin:
                break
        else:
            if error <= 10 or fresh:
                return Search(u, margin, gradient, bool(error <= 10))
            hessian, fresh = np.eye(len(u)), True
            continue
        move, u, before = trials[best] - u, trials[best], gradient
        margin, gradient = yield from _slope(u, float(values[best]), precision.step)
        pull = -sign * (u @ gradient) / radius**2
        if pull * radius > 0.3 * np.linalg.norm(gradient):
            hessian, fresh = _updated(hessian, move, move + sign * (gradient - before) / pull), False
    return Search(u, margin, gradient, False)
