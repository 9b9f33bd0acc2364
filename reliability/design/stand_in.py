"""Design on a surrogate that is fitted for the purpose."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.errors import warn
from ...common.samples import Array
from ..running.evaluation import Outputs
from ..surrogates import Kriging, QuadraticSurface
from ..surrogates.experiments import unit_hypercube
from .conditions import InfeasibleError, Solution
from .problem import Condition, Problem

_ROUNDS = 25
_AGREED = 2e-3
"""The move of the optimum in the unit box below which refining stops."""


def on_fitted_surrogate(
    problem: Problem, solve: Callable[[Problem, Array], Solution], kind: str, samples: int | None, seed: int
) -> Solution:
    """Fit over the bounds and the reach of the targets, and optimise on the fit.

    Kriging then takes in the model's answers at the optimum's own conditions, until the optimum stops moving.
    """
    space, size = problem.space, len(problem.space.names)
    count = size + space.dimension
    cube = unit_hypercube(
        samples or max(10 * count, (count + 1) * (count + 2) * (kind == "quadratic")),
        count,
        np.random.default_rng(seed),
    )
    standard = 2 * cube[:, size:] - 1
    if space.dimension:  # From the cube to a ball a little wider than the targets.
        reach = max(problem.targets.values(), default=3.0) + 1
        standard *= (reach * np.abs(standard).max(axis=1) / np.linalg.norm(standard, axis=1))[:, None]
    points = [Condition("", u) if space.dimension else None for u in standard]
    rows = np.vstack([space.rows(z, [point]) for z, point in zip(cube[:, :size], points, strict=True)])
    outputs, z = problem.run(rows), space.start
    for attempt in range(_ROUNDS):
        fitted = replace(problem, model=_fitted(problem, rows, outputs, kind))
        before = z
        try:
            solution = solve(fitted, z)
            z, conditions, refusal = solution.z, solution.conditions, None
        except InfeasibleError as error:
            z, refusal = space.unit(np.array(list(error.values.values()))), error
            conditions = [Condition(name) for name in problem.limit_states if name in problem.targets]
            conditions = (
                [Condition("", search.u) for search in fitted.worst_points(z, conditions)] if conditions else []
            )
        if kind == "quadratic" or (attempt and np.abs(z - before).max() < _AGREED):
            break
        new = np.unique(space.rows(z, [None, *conditions]), axis=0)
        answers = problem.run(new)
        rows, outputs = np.vstack([rows, new]), {name: np.append(outputs[name], answers[name]) for name in outputs}
    else:
        warn(f"The optimum on the surrogate was still moving after {_ROUNDS} refinements.")
    if refusal:
        refusal.args = (f"on the {kind} surrogate, {refusal}",)
        raise refusal
    return solution


def _fitted(problem: Problem, rows: Array, outputs: Outputs, kind: str) -> Callable[[dict[str, Any]], Outputs]:
    space = problem.space

    def coordinates(inputs: dict[str, Any]) -> dict[str, Any]:
        unit = space.unit(np.column_stack([inputs[name] for name in space.names]))
        return inputs | dict(zip(space.names, unit.T, strict=True))

    if kind == "quadratic":
        return QuadraticSurface.fit(space.named(rows), outputs).predict
    # Hopeless designs have margins far larger than those near the optimum, and must not rule the fit.
    sizes = {name: float(np.nanmedian(np.abs(values))) or 1.0 for name, values in outputs.items()}
    tamed = {name: np.arcsinh(values / sizes[name]) for name, values in outputs.items()}
    kriging = Kriging.fit(coordinates(space.named(rows)), tamed)
    return lambda inputs: {name: sizes[name] * np.sinh(y) for name, y in kriging.predict(coordinates(inputs)).items()}
