"""Importance sampling from Gaussian mixtures: around the design points, or adapted by cross-entropy."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, collect_warnings, warn
from ...common.samples import Array
from ..distributions.standard_points import block_sizes
from .design_point_search import DEFAULT, Precision
from .form import STARTS, beta_sensitivities, combined, find_design_points
from .limit_state import LimitState, Settings
from .mixture import Mixture, blend, fit, round_gaussian, tempered
from .results import DesignPoint, FailureProbability
from .running_sums import FailureMoments, MeanEstimate
from .subset import lowest_if_lost

BUDGET = 1_000_000
_KEPT_VALUES = 2**19


class ImportanceSample:
    """Independent draws from one fixed mixture. The first failures and their weights are kept, to refit it."""

    def __init__(self, state: LimitState, mixture: Mixture, random: np.random.Generator) -> None:
        self.state, self.mixture, self.random = state, mixture, random
        self.estimate, self.moments = MeanEstimate(), FailureMoments(state.variables)
        self.u, self.weights = np.empty((0, state.dimension)), np.empty(0)

    def extend(self, samples: int) -> None:
        drawn: deque[Array] = deque()

        def blocks() -> Iterator[Array]:
            for size in block_sizes(samples, self.state.dimension):
                drawn.append(self.mixture.draw(self.random, size))
                yield drawn[-1]

        for margins in self.state.stream(blocks()):
            u, failed, lost = drawn.popleft(), margins <= 0, np.isnan(margins)
            weights = np.zeros(len(u))
            weights[failed | lost] = self.mixture.weights(u[failed | lost])
            self.estimate.add(weights * failed, weights * lost, int(lost.sum()), self.state.calls)
            self.moments.add(u[failed], weights[failed])
            kept = weights > (0 if self.u.size < _KEPT_VALUES else self.weights.max())
            self.u, self.weights = np.vstack([self.u, u[kept]]), np.append(self.weights, weights[kept])

    def refine(self, target: float | None, calls: int, least: int = 500) -> None:
        """Draw until the target cov is met or the limit state has had this many `calls`."""
        while (more := self.estimate.next_stage(target, calls - self.state.calls, least)) > 0:
            self.extend(more)

    def result(self, method: str, target: float | None) -> FailureProbability:
        result = self.estimate.result(method, self.state.calls, target)
        if self.estimate.largest > 0.2 * self.estimate.count * self.estimate.worst[0]:
            warn("One sample carries over a fifth of the estimate, so the interval is not to be trusted.")
        return replace(result, importance=self.moments.importance())


def at_design_points(points: Sequence[DesignPoint]) -> Mixture:
    """Unit normals centred on the points, each with a share that grows with its probability."""
    logs = special.log_ndtr([-point.beta for point in points])
    return Mixture([round_gaussian(point.standard) for point in points], np.exp((logs - logs.max()) / 2) + 0.02)


def wide(dimension: int, beta: float) -> Mixture:
    """A centred normal that reaches any region at about the distance `beta`, as far as the dimension allows."""
    return Mixture([round_gaussian(np.zeros(dimension), math.sqrt(1 + max(beta, 0) ** 2 / dimension))], [1])


def _last_call(state: LimitState, settings: Settings) -> int:
    """`samples` counts the final draws only; `max_calls` counts everything."""
    return min(settings.max_calls or math.inf, state.calls + (settings.samples or BUDGET))  # type: ignore[return-value]


def around_design_points(
    state: LimitState,
    settings: Settings,
    *,
    starts: int = STARTS,
    step: float = DEFAULT.step,
    tolerance: float = DEFAULT.tolerance,
    max_iterations: int = DEFAULT.max_iterations,
) -> FailureProbability:
    """Find the design points, then sample around all of them. A tenth of the samples look everywhere else."""
    state.limit = settings.max_calls
    points = find_design_points(state, starts, Precision(step, tolerance, max_iterations))
    return sample_around(state, settings, points)


def sample_around(state: LimitState, settings: Settings, points: Sequence[DesignPoint]) -> FailureProbability:
    """Importance sampling around design points, of which the first is the nearest."""
    everywhere = wide(state.dimension, points[0].beta)
    mixture = blend((0.9, at_design_points(points)), (0.1, everywhere)) if points[0].beta > 0 else everywhere
    sample = ImportanceSample(state, mixture, settings.random())
    sample.refine(settings.target, _last_call(state, settings))
    return replace(
        sample.result("importance", settings.target),
        design_points=tuple(points),
        sensitivities=beta_sensitivities(state.variables, points[0]),
        estimates={"form": combined(points, np.array([point.beta for point in points]))},
    )


def cross_entropy(state: LimitState, settings: Settings) -> FailureProbability:
    """Move a mixture to failure by refitting it to the lowest margins, then sample it. It needs no gradient."""
    random, state.limit = settings.random(), settings.max_calls
    size = 1000 + 30 * state.dimension
    mixture, reached = wide(state.dimension, 0), 0
    with collect_warnings():  # The estimate owes nothing to these samples.
        for levels in range(1, 31):
            u = mixture.draw(random, size)
            margins = lowest_if_lost(state(u))
            if (
                levels == 1 and np.mean(margins <= 0) > 0.5
            ):  # No other distribution samples so frequent a failure better.
                reached = 1
                break
            threshold = max(0.0, np.sort(margins)[size // 7])
            if threshold == margins.max() and threshold > max(0, margins.min()):
                threshold = margins[margins < threshold].max()
            lowest = u[margins <= threshold]
            weights = mixture.weights(lowest)
            if not weights.any():
                break
            everywhere = wide(state.dimension, -special.ndtri(min(0.5, weights.sum() / size)))
            mixture = blend((0.9, fit(lowest, tempered(weights, size), evenness=0.5)), (0.1, everywhere))
            if (reached := reached + (threshold <= 0)) == 2:
                break
    if not reached:
        raise ConvergenceError(
            f"failure was not reached: after {levels} levels the lowest margin is {margins.min():.4g}"
        )
    sample = ImportanceSample(state, mixture, random)
    sample.refine(settings.target, _last_call(state, settings))
    step = f"Cross-entropy fitted a mixture of {len(mixture.parts)} normal distributions in {levels} levels."
    return replace(sample.result("cross_entropy", settings.target), steps=(step,))
