"""The default method: explore, choose, refine, and check one method against another.

A plain sample comes first, and is simply extended where failure is frequent. Otherwise the failure regions are
explored and sampled from a mixture fitted to them. Subset simulation checks that estimate, and replaces it when no
mixture covers the failures that it found. Both follow the margin downhill, so a last look for missed regions does not.
"""

import functools
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...common.errors import WarningLog, collect_warnings, warn
from ...common.samples import Array
from . import subset
from .exploration import CHAIN_WORTH, Exploration, explore, widened
from .failure_modes import Modes
from .form import beta_sensitivities, combined
from .importance import BUDGET, ImportanceSample, wide
from .limit_state import DEFAULT_COV, LimitState, OutOfCalls, Settings
from .missed_regions import look_again, outliers, points_needed
from .mixture import best_shares, blend, effective_size, fit, fit_whole, tempered
from .monte_carlo import Simulation
from .results import FailureProbability, reliability_index
from .running_sums import log_interval

_FOR_STATISTICS = 2000
_MOST_FITS = 6
_MOST_ATTEMPTS = 4
_FAR_MORE = 10
"""An estimate this many times another has found a region that the other has not."""
_LOOK = 3
"""The most points of a look for missed regions, in samples of one level."""

Solver = Callable[[Mapping[str, FailureProbability]], FailureProbability]
"""It finishes one limit state, given the results for those before it."""


def plan(simulation: Simulation, settings: Settings) -> dict[str, Solver]:
    """Draw the plain sample that all limit states share, and return a function that finishes each of them."""
    budget, target = settings.budget(BUDGET), settings.target
    aim = target or min(DEFAULT_COV, 3 / math.sqrt(budget))
    size = int(min(max(40 / aim, 400), 1200) + 5 * min(simulation.variables.dimension, 200))
    size = max(min(size, budget // 12), 200)
    simulation.extend(min(200, budget))
    tallies = simulation.tallies
    described = len(simulation.outputs) > len(tallies)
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

    def plain(name: str, _: Mapping[str, FailureProbability]) -> FailureProbability:
        why = "The budget of calls allows only" if budget < 2000 else "Failure is frequent enough for"
        return replace(tallies[name].result("monte_carlo", target), steps=(f"{why} plain Monte Carlo sampling.",))

    def search(name: str, solved: Mapping[str, FailureProbability]) -> FailureProbability:
        state = LimitState(simulation.evaluator, simulation.variables, name)
        state.calls, state.limit, simulation.evaluator.task = pilot, budget, f"{name}: auto"
        u, margins = simulation.pilot(pilot)
        try:
            if system := simulation.evaluator.systems.get(name):
                modes = Modes(state, system, (u, margins), settings.random(3), solved, gradients=True)
                return _Search(modes.state, settings, size).solve((u, modes.margin(margins)), modes)
            return _Search(state, settings, size).solve((u, margins[name]))
        except OutOfCalls:
            warn(f"The budget of {budget:,} calls ran out while exploring, so only the first plain sample counts.")
            return replace(tallies[name].result("monte_carlo", None), calls=state.calls)

    return {name: functools.partial(search if name in rare else plain, name) for name in tallies}


def _outweighs(sample: ImportanceSample, pf: float) -> bool:
    return sample.estimate.worst[0] > _FAR_MORE * pf and sample.estimate.worst[1] < 0.5


class _Search:
    """The work on one limit state whose failure is rare."""

    def __init__(self, state: LimitState, settings: Settings, size: int) -> None:
        self.state, self.size, self.target = state, size, settings.target
        self.budget, self.random = settings.budget(BUDGET), settings.random()
        self.steps: list[str] = []

    def solve(self, first: tuple[Array, Array], modes: Modes | None = None) -> FailureProbability:
        with collect_warnings():  # Exploring strays far from any likely sample, and no estimate rests on it.
            found = explore(self.state, self.random, self.size, first, modes)
            if found.mixture is None and len(missed := self._look(None)):
                found = widened(self.state, self.random, found, missed)
        if found.mixture is None:
            return self._unreached(found.descent)
        runs, count = [found.descent], len(found.points)
        self.steps.append(
            f"Explored {'each failure mode, then the system, ' * bool(modes)}by subset simulation, wide sampling and "
            f"gradient searches in {self.state.calls:,} calls, and found {count} design point{'s' * (count != 1)}."
        )
        sample, log = self._adapted(found)
        if self.state.dimension > 3 and len(found.mixture.parts) > 8:
            runs += self._descend_again(2)  # With so many regions, check the mixture on failures that it has not seen.
        found, sample = self._completed(found, sample, log, runs[-1])
        result = self._checked(sample, runs) if self._trusted(sample, runs[-1]) else self._by_subset(runs, sample)
        points = found.points
        estimates = {"subset": subset.pooled(runs)[0], "importance": sample.estimate.pf}
        if points:
            estimates["form"] = combined(points, np.array([point.beta for point in points]))
            result = replace(result, sensitivities=beta_sensitivities(self.state.variables, points[0]))
        steps = (*self.steps, *result.steps)
        return replace(result, calls=self.state.calls, design_points=tuple(points), estimates=estimates, steps=steps)

    def _completed(
        self, found: Exploration, sample: ImportanceSample, log: WarningLog, descent: subset.Descent
    ) -> tuple[Exploration, ImportanceSample]:
        """Sample to the target. Start again with a wider mixture for as long as missed regions come to light."""
        for attempt in range(1, _MOST_ATTEMPTS + 1):
            missed = outliers(sample)
            missed = missed if len(missed) else self._look(sample)
            with collect_warnings() as later:
                while not len(missed) and self._trusted(sample, descent) and (more := self._next_stage(sample)) > 0:
                    sample.extend(more)
                    missed = outliers(sample)
            if not len(missed) or attempt == _MOST_ATTEMPTS:
                break
            try:
                with collect_warnings():
                    wider = widened(self.state, self.random, found, missed)
                found, (sample, log) = wider, self._adapted(wider)
            except OutOfCalls:
                break
        if self._trusted(sample, descent):
            log.replay()
            later.replay()
            sample.refine(self.target, self.budget, self.size)
            if len(missed):
                warn("A region of failure was found that the samples hardly cover, so pf may be too low.")
        return found, sample

    def _next_stage(self, sample: ImportanceSample) -> int:
        return sample.estimate.next_stage(self.target, self.budget - self.state.calls, self.size)

    def _trusted(self, sample: ImportanceSample, descent: subset.Descent) -> bool:
        """Whether importance sampling gives the answer: it covers what subset simulation found, or finds far more."""
        return self._covers(sample, descent) or _outweighs(sample, descent.worst)

    def _look(self, sample: ImportanceSample | None) -> Array:
        """Failures in regions that were missed. Where the first plain sample would have shown them, there are none."""
        wanted = math.ceil(min(points_needed(sample.estimate.worst[0] if sample else 0) - self.size, _LOOK * self.size))
        count, look = min(wanted, (self.budget - self.state.calls) // 2), None
        with suppress(OutOfCalls), collect_warnings():
            look = look_again(self.state, sample, self.random, count) if count > 0 else None
        if (look.samples if look else 0) < wanted / _LOOK:
            warn("Too few calls were left to look for a missed region of failure; raise max_calls.")
        if look is None:
            return np.empty((0, self.state.dimension))
        outcome = "a region that was missed" if len(look.failures) else "no other region of failure"
        self.steps.append(f"A further {look.samples:,} points, spread evenly, showed {outcome}.")
        return look.failures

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

    def _adapted(self, found: Exploration) -> tuple[ImportanceSample, WarningLog]:
        """Refit the mixture to its own weighted failures until that stops paying. Return its last sample."""
        explored = found.mixture
        assert explored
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
            runs[:] = self._descend_again(1 if _outweighs(sample, subset.pooled(runs)[1]) else 4) or runs
            if differs() and not self._trusted(sample, runs[-1]):
                return self._by_subset(runs, sample)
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

    def _by_subset(self, runs: list[subset.Descent], sample: ImportanceSample) -> FailureProbability:
        self.steps.append("No mixture covered the failures found, so the estimate is by subset simulation.")
        subset.refine(self.state, self.random, runs, self.target)
        result = subset.summary(self.state, runs, self.target)
        low, high = result.interval or (0.0, 1.0)
        if sample.estimate.pf > high and (
            sample.estimate.interval()[0] > high or sample.estimate.pf > _FAR_MORE * high
        ):
            warn(
                f"The methods disagree: subset simulation gives {result.pf:.2e} and importance sampling "
                f"{sample.estimate.pf:.2e}. A region of failure may be missed, so the interval covers both."
            )
            return replace(result, interval=(low, sample.estimate.interval()[1]))
        return result
