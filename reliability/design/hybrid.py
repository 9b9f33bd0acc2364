"""The hybrid methods HM, RHM and MHM, as equations 3.6, 3.7, 3.10 and 3.11 of Kamel's thesis state them.

One optimisation moves the design x and a failure point y together. It minimises f(x) times the distance from x to y
in standard space, with y failing and at least the target away. Nothing there makes y the *nearest* failing point, so
that distance is not a reliability index, and the independent check must be the judge of the result.
"""

from dataclasses import replace

import numpy as np

from ...common.errors import ConvergenceError, InputError
from ...common.samples import Array
from .conditions import Solution, best_design
from .minimisation import Minimiser
from .problem import Condition, Problem

_ON_THE_LIMIT = 1e-4
_BEYOND = 5.0
"""How much farther than its target a failure point may lie."""


def hybrid(problem: Problem, start: Array, method: str) -> Solution:
    """Each limit state that misses its target when sized for the means gets a failure point. The others hold there.

    "rhm" adds f(x) >= f(y). "mhm" puts y on the limit state, and asks that x has at least y's margin.
    """
    space = problem.space
    plain = best_design(
        replace(problem, visit=lambda *_: None), [Condition(name) for name in problem.limit_states], start
    )
    worst = zip(problem.limit_states, problem.worst_points(plain.z, plain.conditions), strict=True)
    short = {name: search for name, search in worst if search.margin < 0}
    if not short:
        return plain
    names, searches = list(short), list(short.values())
    targets = np.array([problem.targets[name] for name in names])
    slack = _ON_THE_LIMIT * np.array([np.linalg.norm(search.gradient) for search in searches])
    size = len(start)

    def split(point: Array) -> tuple[Array, list[Condition]]:
        """A failure point is held as a distance and a direction, so that the least distance is a mere bound."""
        beyond, directions = np.split(point[size:], [len(names)])
        directions = 2 * directions.reshape(len(names), -1) - 1
        lengths = np.maximum(np.linalg.norm(directions, axis=1), 1e-300)
        standard = directions * ((targets + _BEYOND * beyond) / lengths)[:, None]
        return point[:size], [Condition(name, u) for name, u in zip(names, standard, strict=True)]

    def evaluate(points: Array) -> Array:
        parts, width = [split(point) for point in points], 1 + len(names)
        rows = np.vstack([space.rows(z, [None, *failing]) for z, failing in parts])
        outputs = problem.run(rows)
        objective = problem.objective(rows, outputs).reshape(-1, width)
        if np.any(objective[:, 0] < 0):
            raise InputError(f"method {method} multiplies the objective by a distance, so it must be positive")
        distances = np.array([[np.linalg.norm(np.asarray(y.u)) for y in failing] for _, failing in parts])
        at_x = np.column_stack([outputs[name][::width] for name in names])
        at_y = np.column_stack([outputs[name][row::width] for row, name in enumerate(names, 1)])
        others = [outputs[name][::width] for name in (*problem.constraints, *problem.limit_states) if name not in names]
        columns = [objective[:, 0] * distances.sum(axis=1), *others, -at_y]
        if method == "rhm":
            columns.append(objective[:, :1] - objective[:, 1:])
        if method == "mhm":
            columns += [at_y + slack, at_x - at_y]
        return np.column_stack(columns)

    def visit(point: Array, product: float) -> None:
        z, failing = split(point)
        problem.visit(z, product / (sum(float(np.linalg.norm(np.asarray(y.u))) for y in failing) or np.nan))

    first = np.concatenate(
        [start, 0 * targets, *(0.5 + 0.4 * search.u / np.abs(search.u).max() for search in searches)]
    )
    outcome = Minimiser(evaluate, problem.step, visit=visit).minimise(first)
    if not outcome.feasible:
        raise ConvergenceError(f"method {method} found no design and failure point that fit together; use method sora")
    z, failing = split(outcome.point)
    return replace(plain, z=z, conditions=failing, binding=failing, active=tuple(names))
