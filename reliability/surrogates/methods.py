"""The methods "polynomial_chaos" and "active_kriging" of `analyse`."""

import functools
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, collect_warnings, one_of, warn
from ...common.samples import number, whole
from ..distributions.standard_points import standard_points
from ..distributions.variables import Variables
from ..methods.dispatch import in_turn
from ..methods.limit_state import Settings, pick
from ..methods.results import Analysis, FailureProbability, Statistics
from ..methods.system_parts import SystemEvaluator
from ..running.evaluation import Outputs
from .active import SharedRuns, learn
from .chaos import PolynomialChaos
from .chaos_probability import CHECKS, ExpandedMargin, is_tail
from .columns import describe
from .experiments import unit_hypercube

SOLVERS = ("lars", "regression", "projection")
_GOOD_FIT = 1e-4
_POOR_FIT = 0.02
_HELD_BACK = 5
"""At most one run in so many is held back for checks."""


def active_kriging(
    evaluator: SystemEvaluator, variables: Variables, names: list[str] | None, settings: Settings, **options: Any
) -> Analysis:
    """Options: `tolerance`, the share of pf that may stay in doubt (0.02), and `batch`, the runs of each step (1)."""
    for option in options:
        one_of("option of active_kriging", option, ("tolerance", "batch"))
    tolerance = number("tolerance", options.get("tolerance", 0.02), above=0, below=1)
    batch = whole("batch", options.get("batch", 1))
    evaluator.task = "Active kriging"
    runs = SharedRuns(evaluator, variables, settings)
    outputs = evaluator.own(runs.outputs)

    def solve(name: str, solved: Mapping[str, FailureProbability]) -> FailureProbability:
        return learn(runs, name, settings, solved, tolerance, batch)

    solvers = {name: functools.partial(solve, name) for name in (outputs if names is None else names)}
    return Analysis(limit_states=in_turn(evaluator, solvers, names is not None or len(outputs) > 1))


def polynomial_chaos(
    evaluator: SystemEvaluator, variables: Variables, names: list[str] | None, settings: Settings, **options: Any
) -> Analysis:
    """Options: `solver` ("lars", "regression" or "projection"), and `degree` or `threshold`."""
    for option in options:
        one_of("option of polynomial_chaos", option, ("solver", "degree", "threshold"))
    solver = one_of("solver", options.pop("solver", "lars"), SOLVERS)
    evaluator.task = "Polynomial chaos"
    if solver == "projection":
        most = settings.budget(10_000)
        chaos = PolynomialChaos.project(evaluator, variables, max_calls=most, **options)
    else:
        most = settings.budget(sys.maxsize)
        chaos = _regressed(evaluator, variables, names, settings, solver=solver, **options)
    runs, outputs, fitted = chaos.runs, evaluator.own(chaos.runs.outputs), evaluator.calls
    lost = fitted - len(runs) if solver != "projection" else 0
    margins = {
        name: ExpandedMargin(chaos, name, evaluator, variables, settings)
        for name in (outputs if names is None else names)
    }
    statistics = {}
    for name, expansion in chaos._expansions.items():
        if name in evaluator.systems and not expansion.error <= _POOR_FIT:  # It has corners, which its parts have not.
            statistics[name] = margins[name].statistics()
            continue
        if name in outputs:
            mean, std = runs.shaped(name, expansion.coefficients[0]), runs.shaped(name, expansion.variance**0.5)
            statistics[name] = Statistics(mean, std, chaos.sobol(name))
        if expansion.error > _POOR_FIT:
            warn(
                f"The expansion of {describe(name)} misses about {min(expansion.error, 1):.0%} of its variance; "
                "take more samples, or use a sampling method."
            )
    tails = sum(solver == "projection" or is_tail(runs.outputs[name]) for name in margins)
    checks = min((most - fitted) // max(tails, 1), CHECKS)

    def solve(name: str, _: Mapping[str, FailureProbability]) -> FailureProbability:
        return margins[name].probability(min(checks, most - evaluator.calls), fitted, lost)

    solvers = {name: functools.partial(solve, name) for name in margins}
    results = in_turn(evaluator, solvers, names is not None or len(outputs) > 1)
    if solver == "projection":  # Gauss points are no sample of the distributions.
        return Analysis(limit_states=results, statistics=statistics)
    samples = dict(zip(runs.names, runs.points.T, strict=True))
    return Analysis(limit_states=results, statistics=statistics, samples=samples, responses=outputs)


def _regressed(
    evaluator: SystemEvaluator, variables: Variables, names: list[str] | None, settings: Settings, **options: Any
) -> PolynomialChaos:
    """Fit to `samples` runs, or else double the runs of a Sobol sequence until the fit is good.

    Some of a limited number of runs are held back, if a limit state turns out to need checks in its tail.
    """
    most, dimension = settings.budget(max(1024, 16 * variables.dimension)), variables.dimension
    limited = names != [] and (settings.samples or settings.max_calls) and not options.get("degree")
    spare = (
        min(most // _HELD_BACK, CHECKS * (len(names) if names else 1)) if limited and most >= 4 * (dimension + 4) else 0
    )
    if settings.samples:
        points, count = special.ndtri(unit_hypercube(most, dimension, settings.random())), most - spare
    else:
        points = standard_points(most, dimension, method="sobol", seed=settings.seed)
        count = min(most - spare, max(64, 1 << (4 * dimension).bit_length()))
    outputs = evaluator(variables.from_standard(points[:count]))

    def extended(stop: int) -> Outputs:
        more = evaluator(variables.from_standard(points[count:stop]))
        return {name: np.concatenate([outputs[name], more[name]]) for name in more}

    while True:
        if not all(np.isfinite(values).any() for values in outputs.values()):
            raise ConvergenceError(f"none of the {count} runs has an answer")
        margins = evaluator.own(outputs) if names is None else names
        if count == most - spare < most and not any(is_tail(pick(outputs, name)) for name in margins):
            outputs, count = extended(most), most
        with collect_warnings() as log:
            inputs = variables.from_standard(points[:count])
            chaos = PolynomialChaos.fit(inputs, outputs, variables=variables, **options)
        errors = [expansion.error for name, expansion in chaos._expansions.items() if name not in evaluator.systems]
        if count >= most - spare or all(error <= _GOOD_FIT for error in errors):
            log.replay()
            return chaos
        outputs, count = extended(min(2 * count, most - spare)), min(2 * count, most - spare)
