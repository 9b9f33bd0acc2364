"""The entry point: find the best design by one of the methods, then check it by another."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, InputError, collect_warnings, one_of
from ...common.samples import Array, number, whole
from ..analyses.analysis import METHODS as CHECKS
from ..methods.dispatch import gathering
from ..methods.results import FailureProbability
from ..running.evaluation import Evaluator
from ..running.execution import OPTIONS, choose_seed, execution, inside_model
from .checking import Check, missed_limits
from .conditions import InfeasibleError, Solution
from .factors import checked_factors, deterministic, optimum_safety_factors
from .hybrid import hybrid
from .loops import nested, sora
from .problem import Condition, DesignVariable, Problem, Space
from .result import Design, Trail, checked_beta

_SOLVERS: dict[str, Callable[..., Solution]] = {
    "sora": sora,
    "nested": nested,
    "deterministic": deterministic,
    "optimum_safety_factors": optimum_safety_factors,
    **{name: functools.partial(hybrid, method=name) for name in ("hm", "rhm", "mhm")},
}
METHODS = tuple(_SOLVERS)
_CALIBRATIONS = 5


def optimise_design(
    function: Callable[..., Any],
    design: Mapping[str, DesignVariable],
    variables: Any = None,
    *,
    minimize: str | Callable[..., Any],
    target_beta: float | Mapping[str, float] | None = None,
    limit_states: Sequence[str] | None = None,
    constraints: Sequence[str] = (),
    method: str = "sora",
    safety_factors: Mapping[str, Any] | None = None,
    surrogate: str | Callable[..., Any] | None = None,
    samples: int | None = None,
    check: str = "auto",
    check_models: Mapping[str, Callable[..., Any]] | None = None,
    target_cov: float = 0.05,
    beta_tolerance: float = 0.1,
    calibrate: bool = False,
    step: float = 1e-5,
    seed: int | None = None,
    **options: Any,
) -> Design:
    """The design of least objective whose limit states reach their targets. Raises `InfeasibleError` if there is none.

    function: the model. It takes arrays of the design variables and of the variables, and returns arrays by name.
    variables: distributions by name or `Variables`; or a function of the design variables that returns them.
    minimize: an output, taken at the variables' means; or a function of arrays of the design variables.
    target_beta: one for all limit states, or one for each by name.
    limit_states: the outputs that are margins. By default, all that have no other role, or those with a target.
    constraints: outputs that must be at least zero at the means.
    method: one of `METHODS`.
    safety_factors: for "deterministic": {variable: factor}, or {limit state: {variable: factor}}.
    surrogate: optimise on this stand-in for `function`, or on a "kriging" or "quadratic" fit to `samples` runs.
    check, target_cov: the method and the precision of the reliability analysis of the optimum.
    check_models: by limit state, a cheaper form of `function` that leaves out what the check of that one does not need.
    beta_tolerance: how far below its target a checked beta may be before the design is flagged.
    calibrate: shift the targets and optimise again, until it is the checked betas that meet them.
    step: that of the finite differences, as a share of each design variable's range. Raise it for a noisy model.
    options: those of `execution`.
    """
    for option in options:
        one_of("option", option, OPTIONS)
    solve = _SOLVERS[one_of("design method", method, METHODS)]
    one_of("check", check, CHECKS)
    target_cov = number("target_cov", target_cov, above=0, below=1)
    tolerance = number("beta_tolerance", beta_tolerance, at_least=0)
    if safety_factors and method != "deterministic":
        raise InputError(f"safety_factors are for the method 'deterministic'; {method!r} works from target_beta")
    if calibrate and method == "deterministic":
        raise InputError(f"the method {method!r} cannot be calibrated; use 'sora'")
    if samples is not None and not isinstance(surrogate, str):
        raise InputError("samples is the number of runs for a surrogate; set surrogate to 'kriging' or 'quadratic'")
    evaluator = Evaluator(function)
    evaluator.task = "Design"
    with gathering() as log, execution(**options):
        seed = choose_seed(seed)
        space, step = Space(design, variables), number("step", step, above=0, at_most=0.1)
        trail = Trail(space, evaluator)
        roles = _roles(space, evaluator, minimize, limit_states, target_beta, constraints, method)
        problem = Problem(space, evaluator, minimize, *roles, step, trail.visit)
        if method == "deterministic":
            solve = functools.partial(solve, factors=checked_factors(problem, safety_factors))
        models = dict.fromkeys(problem.limit_states, function)
        models |= {one_of("limit state", name, models): model for name, model in (check_models or {}).items()}
        aimed, start, check_calls = problem, space.start, 0
        for _ in range(_CALIBRATIONS if calibrate else 1):
            solution = _solved(aimed, solve, start, surrogate, samples, seed)
            with collect_warnings() as said:
                checked = Check(problem, models, solution, check, target_cov=target_cov, seed=seed)
            start, checks, check_calls = solution.z, checked.results, check_calls + checked.calls
            gaps = {name: problem.targets.get(name, 0) - checked_beta(result) for name, result in checks.items()}
            gaps = {
                name: gap for name, gap in gaps.items() if np.isfinite(gap) and (gap > 0 or name in solution.active)
            }
            if not calibrate or all(abs(gap) <= max(tolerance / 4, target_cov / 2) for gap in gaps.values()):
                break
            shifted = {name: max(aimed.targets[name] + float(np.clip(gap, -1, 1)), 0.1) for name, gap in gaps.items()}
            aimed = replace(aimed, targets=aimed.targets | shifted)
        said.replay()
        summary = _summary(problem, solution, checks, tolerance)
        trail.visit(solution.z, summary["objective"])
    return Design(
        method=method,
        history=trail.columns(),
        calls=evaluator.calls,
        check_calls=check_calls,
        seed=seed,
        warnings=log.sentences(),
        **summary,
    )


def _roles(
    space: Space,
    evaluator: Evaluator,
    minimize: Any,
    limit_states: Sequence[str] | None,
    target_beta: Any,
    constraints: Sequence[str],
    method: str,
) -> tuple[tuple[str, ...], dict[str, float], tuple[str, ...]]:
    """The limit states, their targets and the constraints, checked."""
    if not isinstance(minimize, str) and not callable(minimize):
        raise InputError(
            f"minimize must name an output, or be a function of the design variables, not {minimize!r:.80}"
        )
    constraints = (constraints,) if isinstance(constraints, str) else tuple(constraints)
    if limit_states is None and isinstance(target_beta, Mapping):
        limit_states = list(target_beta)
    elif limit_states is None:
        with collect_warnings():
            outputs = evaluator(space.named(space.rows(space.start, [None])))
        limit_states = [name for name in outputs if name != minimize and name not in constraints]
    names = (limit_states,) if isinstance(limit_states, str) else tuple(limit_states)
    if both := set(names) & set(constraints):
        raise InputError(f"{both.pop()!r} is both a limit state and a constraint; choose one")
    given = (
        target_beta
        if isinstance(target_beta, Mapping)
        else dict.fromkeys(names * (target_beta is not None), target_beta)
    )
    targets = {
        one_of("limit state", name, names): number(f"the target_beta of {name!r}", beta, above=0, at_most=10)
        for name, beta in given.items()
    }
    if (targets or method != "deterministic") and not (space.dimension and names):
        lack = "a limit state" if space.dimension else "a random variable"
        raise InputError(f"design to a target beta needs {lack}; add one, or use the method 'deterministic' alone")
    if method != "deterministic" and (untargeted := [name for name in names if name not in targets]):
        raise InputError(f"the limit state {untargeted[0]!r} has no target_beta; give it one, or make it a constraint")
    return names, targets, constraints


def _solved(
    problem: Problem, solve: Callable[..., Solution], start: Array, surrogate: Any, samples: int | None, seed: int
) -> Solution:
    """The optimum. What the model says of the designs that were only tried is of interest only if none is found."""
    try:
        with collect_warnings() as log:
            if surrogate is None:
                return solve(problem, start)
            if isinstance(surrogate, str):
                from .stand_in import on_fitted_surrogate

                kind = one_of("surrogate", surrogate, ("kriging", "quadratic"))
                return on_fitted_surrogate(problem, solve, kind, samples and whole("samples", samples), seed)
            with inside_model():
                return solve(replace(problem, model=Evaluator(surrogate)), start)
    except ConvergenceError as error:
        if not isinstance(error, InfeasibleError):
            log.replay()
        raise


def _summary(
    problem: Problem, solution: Solution, checks: dict[str, FailureProbability], tolerance: float
) -> dict[str, Any]:
    space, z = problem.space, solution.z
    objective, *rest = problem.table(z[None], [Condition(name) for name in problem.limit_states])[0].tolist()
    at_means = dict(zip((*problem.constraints, *problem.limit_states), rest, strict=True))
    factors = {}
    for condition in reversed(solution.binding):
        means, sized = space.rows(z, [None, condition])[:, len(space.names) :].tolist()
        factors[condition.name] = {
            name: value / mean
            for name, mean, value in zip(space.inputs, means, sized, strict=True)
            if mean and value != mean
        }
    return {
        "values": space.values(z),
        "objective": objective,
        "constraints": {name: at_means[name] for name in problem.constraints},
        "margins": {name: at_means[name] for name in problem.limit_states},
        "active": solution.active,
        "target_beta": problem.targets,
        "limit_states": checks,
        "missed": tuple(missed_limits(problem, z, checks, tolerance)),
        "safety_factors": {name: factors[name] for name in problem.limit_states if name in factors},
    }
