"""The deterministic step that the methods share: the best design under fixed conditions, or why there is none."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...common.errors import ConvergenceError
from ...common.samples import Array
from .minimisation import FEASIBLE, Minimiser, Outcome
from .problem import Condition, Problem

_ACTIVE = 1e-3


class InfeasibleError(ConvergenceError):
    """No design within the bounds meets every limit. `blocking` names the limits, `values` is the closest design."""

    def __init__(self, message: str, blocking: Sequence[str] = (), values: dict[str, float] | None = None) -> None:
        super().__init__(message)
        self.blocking, self.values = tuple(blocking), values or {}


@dataclass(frozen=True, eq=False)
class Solution:
    """A design in the unit box, the conditions that it was sized for, and which of the limits bind it."""

    z: Array
    conditions: Sequence[Condition]
    binding: Sequence[Condition]
    active: tuple[str, ...]


def best_design(problem: Problem, conditions: Sequence[Condition], start: Array) -> Solution:
    """The least objective at which the constraints and the conditions hold."""
    minimiser = Minimiser(lambda designs: problem.table(designs, conditions), problem.step, visit=problem.visit)
    return solution_of(problem, conditions, minimiser, minimiser.minimise(start))


def solution_at(problem: Problem, conditions: Sequence[Condition], z: Array) -> Solution | None:
    """A design with the limits that bind it, or None if it does not meet them."""
    minimiser = Minimiser(lambda designs: problem.table(designs, conditions), problem.step, visit=problem.visit)
    outcome = minimiser.outcome_at(z)
    return solution_of(problem, conditions, minimiser, outcome) if outcome.feasible else None


def solution_of(problem: Problem, conditions: Sequence[Condition], minimiser: Minimiser, outcome: Outcome) -> Solution:
    """Name the limits that bind a feasible outcome, or raise the error that names those which block it."""
    names = [*problem.constraints, *(condition.name for condition in conditions)]

    def named(rows: Array) -> list[str]:
        return list(dict.fromkeys(name for name, chosen in zip(names, rows, strict=True) if chosen))

    if outcome.feasible:
        tight = outcome.slack < _ACTIVE
        binding = [c for c, binds in zip(conditions, tight[len(problem.constraints) :], strict=True) if binds]
        return Solution(outcome.point, conditions, binding, tuple(named(tight)))

    # A limit that cannot be met even alone is the culprit. Otherwise it is those that pull against each other.
    alone, conflicting = [], outcome.slack < _ACTIVE
    for name in named(outcome.slack < -FEASIBLE):
        rows = [row for row, other in enumerate(names) if other == name]
        violated = minimiser.closest(outcome.point, rows).slack < -FEASIBLE
        if violated[rows].any():
            alone.append(name)
        elif len(named(conflicting)) == 1:
            conflicting |= violated
    targeted = {condition.name for condition in conditions if condition.u is not None}

    def described(name: str) -> str:
        if name in problem.constraints:
            return f"the constraint {name!r}"
        return f"the limit state {name!r}" + (f" at beta {problem.targets[name]:.3g}" if name in targeted else "")

    blocking = alone or named(conflicting)
    listed = (" or " if alone else " together with ").join(map(described, blocking))
    values = problem.space.values(outcome.point)
    closest = ", ".join(
        f"{name} = {value:.5g}" + {0: " (its lower bound)", 1: " (its upper bound)"}.get(round(z, 6), "")
        for (name, value), z in zip(values.items(), outcome.point, strict=True)
    )
    raise InfeasibleError(
        f"the design problem is infeasible: no design was found within the bounds that meets {listed}. "
        f"The closest is {closest}. Widen the bounds or relax that limit",
        blocking,
        values,
    )
