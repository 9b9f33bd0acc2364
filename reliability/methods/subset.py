"""Subset simulation: a small probability as a product of large ones, each from Markov chains in the last level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.errors import ConvergenceError, InputError
from ...common.samples import Array, number
from .limit_state import LimitState, OutOfCalls, Settings
from .results import FailureProbability, reliability_index
from .running_sums import FailureMoments, log_interval, warn_missed_target, warn_unusable

SMALLEST = 1e-16
"""The probability at which the descent gives up."""
_ACCEPTANCE = 0.4
_BUDGET = 2_000_000
_LEVEL_VALUES = 2**22


def lowest_if_lost(margins: Array) -> Array:
    """Margins with NaN as -inf, so that a search takes no answer for failure."""
    return np.where(np.isnan(margins), -np.inf, margins)


class Chains:
    """Markov chains that leave the standard normal distribution invariant below a threshold of the margin.

    The proposal is u * sqrt(1 - s^2) + s * noise in each coordinate, so only the threshold can reject it, in any
    dimension. The step s is tuned towards an acceptance of 40 %.
    """

    def __init__(self, state: LimitState, random: np.random.Generator) -> None:
        self.state, self.random, self._scale = state, random, 0.7

    def step(self, u: Array, margins: Array, threshold: float, widths: Array | float = 1.0) -> tuple[Array, Array]:
        step = np.minimum(self._scale * widths, 1)
        trial = u * np.sqrt(1 - step**2) + step * self.random.standard_normal(u.shape)
        values = self.state(trial)
        moved = lowest_if_lost(values) <= threshold
        self._scale = min(3.0, self._scale * math.exp(min(1, len(u) / 30) * (moved.mean() - _ACCEPTANCE)))
        return np.where(moved[:, None], trial, u), np.where(moved, values, margins)


@dataclass(frozen=True, eq=False)
class Descent:
    """One run: the points of its last level, which has probability `level`."""

    level: float
    levels: int
    u: Array
    margins: Array
    cov: float
    size: int
    """The samples of each level."""
    thresholds: list[tuple[float, float]]
    """The margin that bounds each level, and the probability below it."""

    @property
    def failed(self) -> Array:
        """Which points fail or have no answer."""
        return ~(self.margins > 0)

    @property
    def pf(self) -> float:
        return self.level * float(np.mean(self.margins <= 0))

    @property
    def worst(self) -> float:
        return self.level * float(self.failed.mean())


def descend(
    state: LimitState,
    random: np.random.Generator,
    size: int,
    probability: float = 0.1,
    first: tuple[Array, Array] | None = None,
    floor: float = SMALLEST,
) -> Descent:
    """Lower the threshold level by level until it reaches zero, or cannot, or its probability is below `floor`.

    `first` is a plain sample to start from.
    """
    u = random.standard_normal((size, state.dimension)) if first is None else first[0]
    margins = state(u) if first is None else first[1]
    chains, roots = Chains(state, random), len(u)
    ancestors, level, levels, least_variance = np.arange(roots), 1.0, 1, 0.0
    thresholds = []
    while True:
        values = lowest_if_lost(margins)
        threshold = np.sort(values)[max(1, round(probability * len(u))) - 1]
        if threshold == values.max() and threshold > values.min():  # on a plateau, go on with what lies below it
            threshold = values[values < threshold].max()
        if threshold <= 0 or threshold == values.max() or level < floor:
            break
        seeds = random.permutation(np.flatnonzero(values <= threshold))
        share = len(seeds) / len(u)
        level, levels, least_variance = level * share, levels + 1, least_variance + (1 - share) / len(seeds)
        thresholds.append((float(threshold), level))
        seeds = seeds[:size]
        spread = u[seeds].std(axis=0)  # followed only where clearly narrow: fitting its noise would bias pf upwards
        widths = np.where(spread < 0.6, np.maximum(spread, 0.1), 1) if len(seeds) >= 20 else 1.0
        steps = [(u[seeds], margins[seeds])]
        for done in range(len(seeds), size, len(seeds)):
            steps.append(chains.step(steps[-1][0][: size - done], steps[-1][1][: size - done], threshold, widths))
        u, margins = (np.concatenate(parts) for parts in zip(*steps, strict=True))
        ancestors = np.resize(ancestors[seeds], size)
    cov = math.inf
    if failures := int((values <= 0).sum()):
        # Failures that descend from different first samples are independent. Summing over those families takes in
        # the correlation along chains and between levels.
        families = np.bincount(ancestors[values <= 0], minlength=roots) / failures
        cov = math.sqrt(max(((families - 1 / roots) ** 2).sum(), least_variance + (1 - failures / len(u)) / failures))
    return Descent(level, levels, u, margins, cov, size, thresholds)


def pooled(runs: Sequence[Descent]) -> tuple[float, float, float]:
    """pf, pf if what has no answer fails, and the cov, from independent runs weighted by their size."""
    weights = np.array([run.size for run in runs]) / sum(run.size for run in runs)
    worst = weights * [run.worst for run in runs]
    errors = [share * run.cov for share, run in zip(worst, runs, strict=True) if share]
    cov = math.hypot(*errors) / worst.sum() if errors else math.inf
    return float(weights @ [run.pf for run in runs]), float(worst.sum()), float(cov)


def refine(
    state: LimitState, random: np.random.Generator, runs: list[Descent], target: float | None, probability: float = 0.1
) -> None:
    """Add runs until together they reach the target cov, or the limit on calls."""
    while (cov := pooled(runs)[2]) > (target or 0):
        done = sum(run.size for run in runs)
        affordable = ((state.limit or _BUDGET) - state.calls) // (max(run.levels for run in runs) + 1)
        lacking = 1.15 * done * (cov / target) ** 2 - done if target else math.inf
        wanted = max(min(lacking, 12 * done), done / 5, 500)
        size = int(min(wanted, affordable, max(2000, _LEVEL_VALUES // state.dimension)))
        if size < 200:
            return
        try:
            runs.append(descend(state, random, size, probability))
        except OutOfCalls:
            return


def summary(state: LimitState, runs: Sequence[Descent], target: float | None) -> FailureProbability:
    pf, worst, cov = pooled(runs)
    unusable = sum(int(np.isnan(run.margins).sum()) for run in runs)
    warn_unusable(unusable, pf, worst)
    if target and cov > target:
        warn_missed_target(cov, target, f"{state.calls:,} calls")
    largest = max(runs, key=lambda run: run.size)
    moments = FailureMoments(state.variables)
    moments.add(largest.u[largest.margins <= 0][::7])  # thinned, since neighbours in a chain are alike
    # The cov is itself estimated, from about 1 / cov^2 independent families of failures, of very unequal size.
    freedom = min(30.0, max(2.0, 0.5 / cov**2)) if cov else 30.0
    interval = (log_interval(pf, cov, freedom)[0], log_interval(worst, cov, freedom)[1])
    return FailureProbability(
        method="subset",
        pf=pf,
        beta=reliability_index(pf),
        calls=state.calls,
        interval=(0.025 ** (1 / largest.size), 1.0) if pf == 1 else interval,
        cov=cov,
        unusable=unusable,
        no_answer=worst - pf if unusable else None,
        importance=moments.importance(),
        steps=(f"Subset simulation went through {largest.levels} level(s), in {len(runs)} independent run(s).",),
    )


def subset(state: LimitState, settings: Settings, *, level_probability: float = 0.1) -> FailureProbability:
    """`samples` are those of each level. With a target cov, independent runs are added until it is met."""
    probability = number("level_probability", level_probability, at_least=0.01, at_most=0.5)
    size = settings.samples or min(2000, max(200, (settings.max_calls or _BUDGET) // 10))
    if size * probability < 2:
        raise InputError(f"subset simulation needs at least {math.ceil(2 / probability)} samples a level, not {size}")
    random, state.limit = settings.random(), settings.max_calls
    runs = [descend(state, random, size, probability)]
    if not runs[0].worst:
        raise ConvergenceError(
            f"failure was not reached: after {runs[0].levels} level(s), at a probability of {runs[0].level:.1g}, "
            f"the lowest margin is still {runs[0].margins.min():.4g}"
        )
    if settings.target:
        refine(state, random, runs, settings.target, probability)
    return summary(state, runs, settings.target)
