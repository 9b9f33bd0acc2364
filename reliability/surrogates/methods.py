"""The methods "polynomial_chaos" and "active_kriging" of `analyse`."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, collect_warnings, one_of, warn
from ...common.samples import number, whole
from ..distributions.standard_points import standard_points
from ..distributions.variables import Variables
from ..methods.dispatch import by_sampling, for_limit_state, gathering
from ..methods.limit_state import Settings, pick
from ..methods.monte_carlo import KEEP
from ..methods.results import Analysis, FailureProbability, Statistics
from ..running.evaluation import Evaluator
from ..running.execution import execution, inside_model
from .active import SharedRuns, learn
from .chaos import PolynomialChaos
from .columns import describe, input_matrix
from .experiments import unit_hypercube

SOLVERS = ("lars", "regression", "projection")
_GOOD_FIT = 1e-4
_POOR_FIT = 0.02


def active_kriging(
    evaluator: Evaluator, variables: Variables, names: list[str] | None, settings: Settings, **options: Any
) -> Analysis:
    """Options: `tolerance`, the share of pf that may stay in doubt (0.02), and `batch`, the runs of each step (1)."""
    for option in options:
        one_of("option of active_kriging", option, ("tolerance", "batch"))
    tolerance = number("tolerance", options.get("tolerance", 0.02), above=0, below=1)
    batch = whole("batch", options.get("batch", 1))
    evaluator.task = "Active kriging"
    runs = SharedRuns(evaluator, variables, settings)
    named = names is not None or len(runs.outputs) > 1
    results: dict[str, FailureProbability] = {}
    for name in runs.outputs if names is None else names:
        # Each limit state has a budget of its own, beyond the runs made for those before it.
        earlier = len(runs.points) if results else 0
        results[name] = for_limit_state(name, named, learn, runs, name, settings, earlier, tolerance, batch)
    return Analysis(limit_states=results)


def polynomial_chaos(
    evaluator: Evaluator, variables: Variables, names: list[str] | None, settings: Settings, **options: Any
) -> Analysis:
    """Options: `solver` ("lars", "regression" or "projection"), and `degree` or `threshold`."""
    for option in options:
        one_of("option of polynomial_chaos", option, ("solver", "degree", "threshold"))
    solver = one_of("solver", options.pop("solver", "lars"), SOLVERS)
    evaluator.task = "Polynomial chaos"
    if solver == "projection":
        chaos = PolynomialChaos.project(evaluator, variables, max_calls=settings.budget(10_000), **options)
    else:
        chaos = _regressed(evaluator, variables, settings, solver=solver, **options)
    runs, statistics = chaos.runs, {}
    for name, expansion in chaos._expansions.items():
        mean, std = runs.shaped(name, expansion.coefficients[0]), runs.shaped(name, expansion.variance**0.5)
        statistics[name] = Statistics(mean, std, chaos.sobol(name))
        if expansion.error > _POOR_FIT:
            warn(
                f"The expansion of {describe(name)} misses about {min(expansion.error, 1):.0%} of its variance; "
                "take more samples, or use a sampling method."
            )
    named = names is not None or len(runs.outputs) > 1
    results = {
        name: for_limit_state(name, named, _probability, chaos, name, variables, settings, evaluator.calls)
        for name in (runs.outputs if names is None else names)
    }
    if solver == "projection":  # Gauss points are no sample of the distributions.
        return Analysis(limit_states=results, statistics=statistics)
    samples = dict(zip(runs.names, runs.points.T, strict=True))
    return Analysis(limit_states=results, statistics=statistics, samples=samples, responses=runs.outputs)


def _regressed(evaluator: Evaluator, variables: Variables, settings: Settings, **options: Any) -> PolynomialChaos:
    """Fit to `samples` runs, or else double the runs of a Sobol sequence until the fit is good."""
    most, dimension = settings.budget(max(1024, 16 * variables.dimension)), variables.dimension
    if settings.samples:
        points, count = special.ndtri(unit_hypercube(most, dimension, settings.random())), most
    else:
        points = standard_points(most, dimension, method="sobol", seed=settings.seed)
        count = min(most, max(64, 1 << (4 * dimension).bit_length()))
    outputs = evaluator(variables.from_standard(points[:count]))
    while True:
        if not all(np.isfinite(values).any() for values in outputs.values()):
            raise ConvergenceError(f"none of the {count} runs has an answer")
        with collect_warnings() as log:
            inputs = variables.from_standard(points[:count])
            chaos = PolynomialChaos.fit(inputs, outputs, variables=variables, **options)
        if count == most or all(expansion.error <= _GOOD_FIT for expansion in chaos._expansions.values()):
            log.replay()
            return chaos
        more = evaluator(variables.from_standard(points[count : 2 * count]))
        outputs, count = {name: np.concatenate([outputs[name], more[name]]) for name in more}, min(2 * count, most)


def _probability(
    chaos: PolynomialChaos, name: str, variables: Variables, settings: Settings, calls: int
) -> FailureProbability:
    """Sample the expansion, and again with the margin moved either way by twice the fit's error."""
    runs = chaos.runs
    margins, expansion = pick(runs.outputs, name), chaos._expansions[name]
    shift = 2 * float(np.sqrt(expansion.error * expansion.variance[0]))
    if np.isnan(shift):
        shift = 2 * float(np.std(margins - chaos._predict(name, runs.points)[:, 0]))

    def sampled(offset: float, target_cov: float) -> FailureProbability:
        def margin(**values: Any) -> Any:
            return chaos._predict(name, input_matrix(values, runs.names))[:, 0] + offset

        own = Settings(seed=settings.seed, target_cov=target_cov)
        with inside_model(), gathering(), execution():
            (result,) = by_sampling("auto", Evaluator(margin), variables, None, own, KEEP, {}).limit_states.values()
        return result

    result = sampled(0.0, settings.target_cov or 0.01)
    found = [result]
    if shift > 1e-6 * np.std(margins):
        with collect_warnings():
            for offset in (shift, -shift):
                try:
                    found.append(sampled(offset, 0.02))
                except ConvergenceError:
                    found.append(replace(result, interval=(0.0, result.pf) if offset > 0 else (result.pf, 1.0)))
        if not (np.any(margins <= 0) and np.any(margins > 0)):
            warn("No run crossed the limit state, so pf rests on the expansion's tail; check it with active_kriging.")
    ends = [end for item in found for end in item.interval or (item.pf,)]
    unusable = calls - len(runs) if chaos._options["solver"] != "projection" else 0
    interval = (min(ends), min(1.0, max(ends) + unusable / calls))
    return FailureProbability(
        method="polynomial_chaos",
        pf=result.pf,
        beta=result.beta,
        calls=calls,
        interval=interval,
        unusable=unusable,
        importance=result.importance,
    )
