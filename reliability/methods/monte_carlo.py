"""Plain sampling: one pass serves every limit state and the statistics of every output."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, warn
from ...common.samples import Array
from ..distributions.standard_points import Sampler
from ..distributions.variables import Variables
from ..running.evaluation import Outputs
from .limit_state import Settings, pick
from .results import FailureProbability, Statistics, reliability_index
from .running_sums import FailureMoments, Moments, warn_missed_target
from .system_parts import SystemEvaluator

KEEP = 100_000
_KEPT_VALUES = 2**23
_BUDGET = 10_000_000
_PILOT = 2200
_STATISTICS_ONLY = 10_000
_MARKS = np.unique(np.round(10 ** np.arange(1, 13, 0.05)).astype(np.int64))


def binomial_interval(failures: Any, unusable: Any, samples: Any) -> tuple[Any, Any]:
    """Clopper and Pearson's 95 % interval. Unusable samples count as failures in its upper end."""
    worst = failures + unusable
    low = np.where(failures > 0, special.betaincinv(failures, samples - failures + 1, 0.025), 0.0)
    high = np.where(worst < samples, special.betaincinv(worst + 1, samples - worst, 0.975), 1.0)
    return low, high


class Tally:
    """The failures of one limit state."""

    def __init__(self, variables: Variables) -> None:
        self.samples = self.failures = self.unusable = 0
        self._moments = FailureMoments(variables)
        self._trace: list[Array] = []

    def add(self, u: Array, margins: Array) -> None:
        failed, lost = margins <= 0, np.isnan(margins)
        marks = _MARKS[(self.samples < _MARKS) & (self.samples + len(u) >= _MARKS)]
        if len(marks):
            rows = marks - self.samples - 1
            self._trace.append(
                np.array([marks, self.failures + failed.cumsum()[rows], self.unusable + lost.cumsum()[rows]])
            )
        self.samples += len(u)
        self.failures += int(failed.sum())
        self.unusable += int(lost.sum())
        self._moments.add(u[failed])

    @property
    def cov(self) -> float:
        usable = self.samples - self.unusable
        return math.sqrt((1 - self.failures / usable) / self.failures) if self.failures else math.inf

    def needed(self, target: float) -> float:
        """The samples in all that the target cov will take, as far as is known."""
        return self.samples * (self.cov / target) ** 2

    def result(self, method: str, target: float | None) -> FailureProbability:
        if self.unusable == self.samples:
            raise ConvergenceError(f"none of the {self.samples:,} samples has an answer: the margin is always NaN")
        trace = np.column_stack([*self._trace, [self.samples, self.failures, self.unusable]])
        samples, failures, unusable = np.unique(trace, axis=1)
        low, high = binomial_interval(failures, unusable, samples)
        pf = failures / np.maximum(samples - unusable, 1)
        if self.unusable:
            warn("The margin has no answer. The interval's upper end counts such samples as failures.", self.unusable)
        if not self.failures:
            warn(f"No failure in {self.samples:,} samples: pf is below {high[-1]:.2g}, not zero. Try method auto.")
        elif target and self.cov > target:
            warn_missed_target(self.cov, target, f"{self.samples:,} samples")
        return FailureProbability(
            method=method,
            pf=float(pf[-1]),
            beta=reliability_index(pf[-1]),
            calls=self.samples,
            interval=(float(low[-1]), float(high[-1])),
            cov=self.cov,
            unusable=self.unusable,
            no_answer=self.unusable / self.samples if self.unusable else None,
            importance=self._moments.importance(),
            convergence=np.column_stack([samples, pf, low, high]),
        )


class Simulation:
    """A plain sample of the variables that can be extended. `names` None means every output is a margin."""

    def __init__(
        self, evaluator: SystemEvaluator, variables: Variables, names: Sequence[str] | None, sampler: Sampler, keep: int
    ) -> None:
        self.evaluator, self.variables, self.sampler = evaluator, variables, sampler
        self.samples = 0
        self.tallies = {name: Tally(variables) for name in names or ()}
        self._names, self._keep = names, keep
        self._moments: dict[str, Moments] = {}
        self._kept: list[tuple[Array, Outputs]] = []
        self._first: list[tuple[Array, Outputs]] = []

    def extend(self, samples: int) -> None:
        drawn: deque[Array] = deque()

        def batches() -> Iterator[dict[str, Any]]:
            for u in self.sampler.draw(samples):
                drawn.append(u)
                yield self.variables.from_standard(u)

        for outputs in self.evaluator.stream(batches(), samples):
            self._add(drawn.popleft(), outputs)

    def _add(self, u: Array, with_parts: Outputs) -> None:
        outputs = self.evaluator.own(with_parts)
        if not self.samples:
            self._moments = {name: Moments() for name in outputs}
            if self._names is None:
                self.tallies = {name: Tally(self.variables) for name in outputs}
            if self._keep == KEEP:
                self._keep = min(KEEP, _KEPT_VALUES // (u.shape[1] + sum(a[0].size for a in outputs.values())))
        for name, tally in self.tallies.items():
            tally.add(u, pick(outputs, name))
        for name, moments in self._moments.items():
            moments.add(outputs[name])
        if (room := self._keep - self.samples) > 0:
            self._kept.append((u[:room].copy(), {name: array[:room].copy() for name, array in outputs.items()}))
        if (room := _PILOT - self.samples) > 0:
            margins = {*self.tallies, *(leaf for system in self.evaluator.systems.values() for leaf in system.leaves)}
            self._first.append((u[:room].copy(), {name: with_parts[name][:room].copy() for name in margins}))
        self.samples += len(u)

    @property
    def outputs(self) -> list[str]:
        """The names of the model's outputs."""
        return list(self._moments)

    def pilot(self, samples: int) -> tuple[Array, Outputs]:
        """The first points, in standard space, and the margins there, those of the systems' parts included."""
        points, outputs = zip(*self._first, strict=True)
        margins = {name: np.concatenate([part[name] for part in outputs])[:samples] for name in outputs[0]}
        return np.concatenate(points)[:samples], margins

    def refine(self, tallies: Sequence[Tally], target: float, budget: int) -> None:
        """Extend the sample until these tallies reach the target cov. The stages depend on the counts alone."""
        while self.samples < budget:
            needed = max((tally.needed(target) for tally in tallies if tally.unusable < tally.samples), default=0)
            if needed <= self.samples:
                return
            more = min(max(1.02 * needed - self.samples, self.samples / 20, 32), 7 * self.samples)
            self.extend(min(math.ceil(more), budget - self.samples))

    def run(self, settings: Settings) -> None:
        budget = settings.budget(_BUDGET)
        if settings.target is None:
            self.extend(budget)
        elif self._names is not None and not self._names:
            self.extend(settings.samples or min(budget, _STATISTICS_ONLY))
        else:
            self.extend(min(budget, 1024))
            self.refine(list(self.tallies.values()), settings.target, budget)

    def statistics(self) -> dict[str, Statistics]:
        for name, moments in self._moments.items():
            if name not in self.tallies and (missing := self.samples - int(np.min(moments.count))):
                warn(f"{name} has no finite value. Its statistics leave such samples out.", missing)
        return {name: moments.statistics() for name, moments in self._moments.items()}

    def kept(self) -> tuple[Array, Outputs]:
        """The first points, in standard space, and their outputs."""
        if not self._kept:
            return np.empty((0, self.variables.dimension)), {}
        points, outputs = zip(*self._kept, strict=True)
        return np.concatenate(points), {name: np.concatenate([part[name] for part in outputs]) for name in outputs[0]}
