"""Inverse FORM: the margin, or the value of a constant, that goes with a target reliability index."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, collect_warnings, one_of
from ...common.samples import Array, number
from ..display import brief
from ..distributions.variables import Variables, as_variables
from ..methods.design_point_search import DEFAULT, Precision, Search, lowest_points
from ..methods.dispatch import gathering
from ..methods.form import probe_directions, spread_out
from ..methods.limit_state import LimitState, pick
from ..methods.system_parts import SystemEvaluator, margin_of


@dataclass(frozen=True, eq=False)
class InverseForm:
    """The worst point at a distance `beta` from the origin of standard space."""

    beta: float
    margin: float
    """The margin there: to first order, its quantile at probability Phi(-beta). The target is met if it is >= 0."""
    value: float | None
    """The value found for the constant `solve_for`."""
    design_point: dict[str, float]
    importance: dict[str, float] | None
    calls: int
    warnings: tuple[str, ...]

    __repr__ = brief


def _worst(state: LimitState, beta: float, start: Array, precision: Precision) -> Search:
    """The lowest margin on the sphere: search from `start`, then from the probes that are lower or far from it."""
    sign = -1 if beta < 0 else 1
    ends = lowest_points(lambda u, _: state(u), beta, start[None], precision)
    if beta:
        probes = abs(beta) * probe_directions(state.dimension)
        values = sign * state(probes)
        lowest = np.argsort(values)[: max(2, len(probes) // 4)]
        promising = (probes[lowest] @ ends[0].u < 0.3 * beta**2) | ~(values[lowest] >= sign * ends[0].margin)
        ends += lowest_points(lambda u, _: state(u), beta, spread_out(probes[lowest[promising]], 3), precision)
    for system in state.evaluator.systems.values() if beta > 0 and isinstance(state.evaluator, SystemEvaluator) else ():
        # A part in a small unit hides the others, so each part of a series system has its own search.
        for part in (mode[0] for mode in system.modes if len(mode) == 1):
            alone = state.view(functools.partial(margin_of, part))
            ends += lowest_points(lambda u, _, alone=alone: alone(u), beta, 0 * start[None], precision)  # type: ignore[misc]
    ends.sort(key=lambda end: np.nan_to_num(sign * end.margin, nan=np.inf))
    for end in ends:
        if end.converged and abs(end.margin - ends[0].margin) <= precision.tolerance * np.linalg.norm(end.gradient):
            return end
    raise ConvergenceError(f"inverse FORM found no design point at beta = {beta:g}: the margin may not be smooth there")


def inverse_form(
    margin: Callable[..., Any],
    variables: Variables | Mapping[str, Any],
    *,
    target_beta: float,
    solve_for: str | None = None,
    step: float = DEFAULT.step,
    tolerance: float = DEFAULT.tolerance,
    max_iterations: int = DEFAULT.max_iterations,
) -> InverseForm:
    """The margin at the reliability index `target_beta`.

    With `solve_for`, the name of a constant among `variables`, Newton's method moves that constant from its given value
    until this margin is zero, so that FORM would return that index.
    """
    variables, evaluator = as_variables(variables), SystemEvaluator(margin)
    beta, precision = number("target_beta", target_beta), Precision(step, tolerance, max_iterations)
    value = None if solve_for is None else variables.constants[one_of("constant", solve_for, variables.constants)]

    def at(constant: float | None) -> LimitState:
        state = LimitState(evaluator, variables.replace(**{solve_for: constant}) if solve_for else variables)
        return state.view(lambda outputs: pick(evaluator.own(outputs), None))

    with gathering() as log:
        with collect_warnings():
            end = _worst(at(value), beta, np.zeros(variables.dimension), precision)
            for _ in range(max_iterations):
                if value is None or abs(end.margin) <= 1e-2 * tolerance * np.linalg.norm(end.gradient):
                    break
                nudge = 1e-5 * (abs(value) or 1)
                slope = (at(value + nudge)(end.u[None])[0] - end.margin) / nudge
                if not 0 < abs(slope) < np.inf:
                    raise ConvergenceError(f"the margin does not change with {solve_for} at {value:g}")
                move = -end.margin / slope
                if (
                    value
                    and (value + move) / value <= 0
                    and not at(value + move)(end.u[None])[0] ** 2 < end.margin**2 / 4
                ):
                    move = -value / 2  # A dimension must not change sign on the strength of a tangent.
                value = float(value + move)
                end = _worst(at(value), beta, end.u, precision)
            else:
                raise ConvergenceError(f"no value of {solve_for} was found that gives beta = {beta:g}")
        state = at(value)
        state(end.u[None])  # for the model's warnings at the answer
    values = state.variables.from_standard(end.u)
    importance = variables._importance(end.gradient) if end.gradient.any() else None
    point = {name: values[name] for name in variables.names}
    return InverseForm(beta, end.margin, value, point, importance, evaluator.calls, log.sentences())
