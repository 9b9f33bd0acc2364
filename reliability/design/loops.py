"""Methods that meet each target by FORM: the sequential one (SORA) and the nested loop."""

from collections.abc import Sequence

import numpy as np

from ...common.errors import ConvergenceError
from ...common.samples import Array
from ..methods.design_point_search import Search
from .conditions import Solution, best_design, solution_of
from .minimisation import Minimiser
from .problem import Condition, Problem

_CYCLES = 40
_FORGETFUL_CYCLES = 10
_MOST_MODES = 6
REMOTE = 8.0
SHORTFALL = 1e-4
"""How far below its target a beta may end."""
_POLISHING_CYCLES = 4
_STILL = 3e-3
"""The move of a worst point, in standard space, below which it has settled."""


def sora(problem: Problem, start: Array) -> Solution:
    """Alternate inverse FORM with a deterministic optimisation at the points that it found (Du and Chen).

    A safe design holds at every point within the target's distance, so an earlier point stays a valid condition. It is
    kept while it binds and is far from the new one, or progress is slow. That ends the see-saw between two failure
    modes of one limit state, on which the plain method never converges.

    The shortfall of beta goes as the square of a point's error, so it is met while the sizes at a flat optimum are
    still some 0.3 % off. A few more cycles let the points settle.
    """
    latest, shortfalls = moved([Condition(name) for name in problem.limit_states], problem, start)
    kept: list[Condition] = []
    before = dict.fromkeys(problem.limit_states, np.inf)
    polishing = _POLISHING_CYCLES
    for cycle in range(_CYCLES):
        # Limit states that are far from binding share one point, the origin, and so one run of the model.
        remote = (shortfalls < -REMOTE) & (cycle < _FORGETFUL_CYCLES)
        held = [Condition(c.name, np.zeros_like(c.u)) if far else c for c, far in zip(latest, remote, strict=True)]
        solution = best_design(problem, [*held, *kept], start)
        start = solution.z
        found, shortfalls = moved(latest, problem, start)
        met = shortfalls.max() <= max(SHORTFALL, problem.step)
        moves = [
            np.linalg.norm(np.asarray(a.u) - b.u)
            for a, b in zip(found, latest, strict=True)
            if a.name in solution.active
        ]
        if met and polishing and cycle < _FORGETFUL_CYCLES and max(moves, default=0) > max(_STILL, 30 * problem.step):
            polishing -= 1
        elif met:
            found, elsewhere = other_modes(solution.conditions, found, problem, start)
            shortfalls = np.maximum(shortfalls, elsewhere)
            if shortfalls.max() <= max(SHORTFALL, problem.step):
                return solution
        gaps = dict(zip(problem.limit_states, shortfalls, strict=True))
        points = {new.name: np.asarray(new.u) for new in found}
        kept = [
            old
            for old in (solution.binding if cycle < _FORGETFUL_CYCLES else [*solution.binding, *kept])
            if (distance := np.linalg.norm(points[old.name] - old.u)) > 1e-3
            and (distance > 0.5 * problem.targets[old.name] or gaps[old.name] > 0.3 * before[old.name] > 0)
        ]
        kept, latest, before = list(dict.fromkeys(kept)), found, gaps
    worst = max(before, key=lambda name: before[name])
    raise ConvergenceError(
        f"SORA did not converge in {_CYCLES} cycles: {worst!r} still lacks {before[worst]:.2g} of its beta; "
        "if the model is noisy or has steps, use a larger `step` or a surrogate"
    )


def nested(problem: Problem, start: Array) -> Solution:
    """Run inverse FORM for every design that the optimiser tries.

    The lowest margin's slope by a design variable is the margin's slope at that point, so slopes need no search.
    """
    searches = [Condition(name) for name in problem.limit_states]
    for _ in range(_MOST_MODES):
        solution = _nested(problem, searches, start)
        start, searches = solution.z, list(solution.conditions)
        found, shortfalls = other_modes(searches, searches[: len(problem.limit_states)], problem, start)
        if not (
            missing := [new for new, gap in zip(found, shortfalls, strict=True) if gap > max(SHORTFALL, problem.step)]
        ):
            return solution
        searches += missing
    raise ConvergenceError(f"the nested loop keeps finding new ways for {missing[0].name!r} to fail; use method sora")


def _nested(problem: Problem, latest: list[Condition], start: Array) -> Solution:
    found: dict[bytes, list[Condition]] = {}

    def points(z: Array) -> list[Condition]:
        nonlocal latest
        if (key := z.tobytes()) not in found:
            latest = found[key] = moved(latest, problem, z)[0]
        return found[key]

    minimiser = Minimiser(
        lambda designs: np.vstack([problem.table(z[None], points(z)) for z in designs]),
        problem.step,
        visit=problem.visit,
        near=lambda z, designs: problem.table(designs, points(z)),
    )
    outcome = minimiser.minimise(start)
    return solution_of(problem, points(outcome.point), minimiser, outcome)


def moved(starts: Sequence[Condition], problem: Problem, z: Array) -> tuple[list[Condition], Array]:
    """The worst point from each start, and by how much beta falls short of the target there."""
    searches = problem.worst_points(z, starts)
    found = [Condition(start.name, search.u) for start, search in zip(starts, searches, strict=True)]
    return found, np.array([_shortfall(search) for search in searches])


def _shortfall(search: Search) -> float:
    steepness = float(np.linalg.norm(search.gradient))
    if np.isfinite(search.margin) and 0 < steepness < np.inf:
        return -search.margin / steepness
    return 0.0 if search.margin >= 0 else np.inf


def other_modes(
    conditions: Sequence[Condition], found: list[Condition], problem: Problem, z: Array
) -> tuple[list[Condition], Array]:
    """Look for a worse point elsewhere, starting from the lowest of the axes, the known points and their opposites."""
    axes = np.vstack([np.eye(problem.space.dimension), -np.eye(problem.space.dimension)])
    others = np.array([np.asarray(c.u) / problem.targets[c.name] for c in (*found, *conditions) if np.any(c.u)])
    directions, starts = np.vstack([axes, others, -others]), []
    trials = [[Condition(c.name, problem.targets[c.name] * direction) for direction in directions] for c in found]
    margins = problem.margins(z, [trial for row in trials for trial in row]).reshape(len(found), -1)
    for known, row, values in zip(found, trials, margins, strict=True):
        elsewhere = directions @ np.asarray(known.u) < 0.5 * problem.targets[known.name]
        starts.append(row[int(np.argmin(np.where(elsewhere, np.nan_to_num(values, nan=-np.inf), np.inf)))])
    ends, shortfalls = moved(starts, problem, z)
    return [new if gap > SHORTFALL else old for new, old, gap in zip(ends, found, shortfalls, strict=True)], shortfalls
