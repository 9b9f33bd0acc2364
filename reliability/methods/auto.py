"""The default method: explore, choose, refine, and check one method against another.

A plain sample comes first, and is simply extended where failure is frequent. Otherwise the failure regions are
explored and sampled from a mixture fitted to them. Subset simulation checks that estimate, and replaces it when no
mixture covers the failures that it found.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...common.errors import WarningLog, collect_warnings, warn
from ...common.samples import Array
from . import subset
from .exploration import CHAIN_WORTH, Exploration, explore
from .form import beta_sensitivities, combined
from .importance import BUDGET, ImportanceSample, wide
from .limit_state import DEFAULT_COV, LimitState, OutOfCalls, Settings
from .mixture import Mixture, best_shares, blend, effective_size, fit, fit_whole, tempered
from .monte_carlo import Simulation
from .results import FailureProbability, reliability_index
from .running_sums import log_interval

_FOR_STATISTICS = 2000
_MOST_FITS = 6


def plan(simulation: Simulation, settings: Settings) -> dict[str, Callable[[], FailureProbability]]:
    """Draw the plain sample that all limit states share, and return a function that finishes each of them."""
    budget, target = settings.budget(BUDGET), settings.target
    aim = target or min(DEFAULT_COV, 3 / math.sqrt(budget))
    size = int(min(max(40 / aim, 400), 1200) + 5 * min(simulation.variables.dimension, 200))
    size = max(min(size, budget // 12), 200)
    simulation.extend(min(200, budget))
    tallies = simulation.tallies
    described = len(simulation.evaluator.shapes) > len(tallies)
    if described or any(tally.needed(aim) > simulation.samples for tally in tallies.values()):
        for_statistics = budget // 2 if target is None else min(_FOR_STATISTICS, budget // 4)
        simulation.extend(min(max(size, for_statistics * described), budget) - simulation.samples)
    pilot, affordable = simulation.samples, 2.5 * size + 4 / aim**2
    rare = [name for name, t in tallies.items() if t.needed(aim) > max(affordable, pilot) and t.unusable < pilot / 7]
    if budget < 2000:
        rare = []
    frequent = [tally for name, tally in tallies.items() if name not in rare]
    if frequent and target is None:
        simulation.extend(budget - pilot)
    elif frequent:
        simulation.refine(frequent, aim, min(budget, int(20 * affordable)))

    def plain(name: str) -> FailureProbability:
        why = "The budget of calls allows only" if budget < 2000 else "Failure is frequent enough for"
        return replace(tallies[name].result("monte_carlo", target), steps=(f"{why} plain Monte Carlo sampling.",))

    def search(name: str) -> FailureProbability:
        state = LimitState(simulation.evaluator, simulation.variables, name)
        state.calls, state.limit, simulation.evaluator.task = pilot, budget, f"{name}: auto"
        try:
            return _Search(state, settings, size).solve(simulation.pilot(name, pilot))
        except OutOfCalls:
            warn(f"The budget of {budget:,} calls ran out while exploring, so only the first plain sample counts.")
            return replace(tallies[name].result("monte_carlo", None), calls=state.calls)

    return {name: functools.partial(search if name in rare else plain, name) for name in tallies}


class _Search:
    """The work on one limit state whose failure is rare."""

    def __init__(self, state: LimitState, settings: Settings, size: int) -> None:
        self.state, self.size, self.target = state, size, settings.target
        self.budget, self.random = settings.budget(BUDGET), settings.random()
        self.steps: list[str] = []

    def solve(self, first: tuple[Array, Array]) -> FailureProbability:
        with collect_warnings():  # Exploring strays far from any likely sample, and no estimate rests on it.
            found = explore(self.state, self.random, self.size, first)
        if found.mixture is None:
            return self._unreached(found.descent)
        points, runs = found.points, [found.descent]
        self.steps.append(
            f"Explored by subset simulation, wide sampling and gradient searches in {self.state.calls:,} calls, "
            f"and found {len(points)} design point{'s' * (len(points) != 1)}."
        )
        sample, log = self._adapted(found, found.mixture)
        if self.state.dimension > 3 and len(found.mixture.parts) > 8:
            runs += self._descend_again(2)  # With so many regions, check the mixture on failures that it has not seen.
        if self._covers(sample, runs[-1]):
            log.replay()
            sample.refine(self.target, self.budget, self.size)
            result = self._checked(sample, runs)
        else:
            result = self._by_subset(runs)
        estimates = {"subset": subset.pooled(runs)[0], "importance": sample.estimate.pf}
        if points:
            estimates["form"] = combined(points, np.array([point.beta for point in points]))
            result = replace(result, sensitivities=beta_sensitivities(self.state.variables, points[0]))
        steps = (*self.steps, *result.steps)
        return replace(result, calls=self.state.calls, design_points=tuple(points), estimates=estimates, steps=steps)

    def _descend_again(self, factor: int) -> list[subset.Descent]:
        """A larger, independent run of subset simulation, if the budget leaves ample room for it."""
        if self.state.calls + 25 * factor * self.size > self.budget:
            return []
        with collect_warnings():
            return [subset.descend(self.state, self.random, factor * self.size, 0.15)]

    def _unreached(self, descent: subset.Descent) -> FailureProbability:
        bound = min(1.0, max(descent.level, subset.SMALLEST) * (1 if descent.levels > 1 else 3.7 / len(descent.u)))
        warn(
            f"Failure was not reached: the lowest margin seen is {descent.margins.min():.4g}. "
            f"pf is below about {bound:.1g}, unless it fails somewhere that no search came near."
        )
        return FailureProbability(
            method="subset", pf=0.0, beta=math.inf, calls=self.state.calls, interval=(0.0, bound), unusable=0
        )

    def _adapted(self, found: Exploration, explored: Mixture) -> tuple[ImportanceSample, WarningLog]:
        """Refit the mixture to its own weighted failures until that stops paying. Return its last sample."""
        state, size = self.state, max(self.size, 8 * self.state.dimension)
        beta = min([reliability_index(found.descent.worst), *(point.beta for point in found.points), 8])
        likely, known = found.descent.u[found.descent.failed], found.directions
        whole = fit_whole(likely, np.ones(len(likely)), known, CHAIN_WORTH) if len(likely) else explored
        candidates, shares = [explored, whole, wide(state.dimension, beta)], np.array([0.7, 0.15, 0.15])
        mixture = blend(*zip(shares, candidates, strict=True))
        earlier: list[ImportanceSample] = []
        while True:
            sample = ImportanceSample(state, mixture, self.random)
            if state.calls >= self.budget:
                raise OutOfCalls
            with collect_warnings() as log:
                sample.extend(min(size, self.budget - state.calls))
            good = effective_size(sample.weights) > size / 10 and self._covers(sample, found.descent)
            if len(earlier) >= (1 if good else _MOST_FITS) or state.calls + 2 * size > self.budget or not len(sample.u):
                return sample, log
            if state.dimension > 3:  # Clusters can be mere noise there, so each fit earns its share on new points.
                shares = best_shares(candidates, sample.u, tempered(sample.weights, 20)) + 0.07
            else:
                shares = np.array([0.85, 0.05, 0.1])
            earlier.append(sample)
            u = np.vstack([old.u for old in earlier])
            weights = blend(*((1, old.mixture) for old in earlier)).weights(u)
            beta = min(reliability_index(min(0.5, weights.sum() / size / len(earlier))), 8)
            weights = tempered(weights, 20 + state.dimension)
            clusters = blend((0.8, fit(u, weights, known=known)), (0.2, explored))
            candidates = [clusters, fit_whole(u, weights, known), wide(state.dimension, beta)]
            mixture = blend(*zip(shares, candidates, strict=True))

    def _covers(self, sample: ImportanceSample, descent: subset.Descent) -> bool:
        """Whether the mixture is efficient, judged also at the failures of subset simulation.

        Their mean weight over pf is the mixture's relative second moment. Unlike the mixture's own samples, they show a
        region that it hardly ever visits.
        """
        worst, cov = sample.estimate.worst
        if not descent.worst or not worst:
            return bool(worst)
        ratios = sample.mixture.weights(descent.u[descent.failed]) / worst
        variance, by_subset = cov**2 * sample.estimate.count, descent.cov**2 * descent.size * descent.levels
        return bool(np.mean(ratios > max(100, 4 * variance)) < 0.03 and variance < by_subset)

    def _checked(self, sample: ImportanceSample, runs: list[subset.Descent]) -> FailureProbability:
        """The importance sampling result, once compared with subset simulation, which is repeated if it differs."""
        worst, cov = sample.estimate.worst

        def differs() -> bool:
            _, other, other_cov = subset.pooled(runs)
            return bool(other) and abs(math.log(other / worst)) > 3.5 * math.hypot(cov, min(other_cov, 1)) + 0.1

        if differs():
            runs[:] = self._descend_again(4) or runs
            if differs() and not self._covers(sample, runs[-1]):
                return self._by_subset(runs)
        result = sample.result("importance", self.target)
        other, highest, other_cov = subset.pooled(runs)
        self.steps.append(
            f"Importance sampling from a mixture of {len(sample.mixture.parts)} normal distributions reached a cov of "
            f"{sample.estimate.cov:.2g} with {sample.estimate.count:,} samples."
        )
        if not highest:
            warn("Subset simulation did not reach failure, so no second method has checked this pf.")
        elif not differs():
            self.steps.append(f"Subset simulation agrees: {other:.2e}, with a cov of {other_cov:.2g}.")
        elif highest < worst:
            warn(
                f"The methods disagree: subset simulation gives {other:.2e} and importance sampling {result.pf:.2e}. "
                "The higher is reported, since a search can miss a region of failure but cannot invent one."
            )
        else:
            warn(
                f"The methods disagree: subset simulation gives {other:.2e} and importance sampling {result.pf:.2e}. "
                "The interval is widened to cover both."
            )
            result = replace(result, interval=(sample.estimate.interval()[0], log_interval(highest, other_cov)[1]))
        return result

    def _by_subset(self, runs: list[subset.Descent]) -> FailureProbability:
        self.steps.append("No mixture covered the failures found, so the estimate is by subset simulation.")
        subset.refine(self.state, self.random, runs, self.target)
        return subset.summary(self.state, runs, self.target)
