"""Running sums behind the sampling estimates."""

import math
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, warn
from ...common.samples import Array
from ..distributions.variables import Variables
from .results import FailureProbability, Statistics, reliability_index


def log_interval(pf: float, cov: float, freedom: float = 30) -> tuple[float, float]:
    """The 95 % interval of a positive estimate with a lognormal error, whose cov has these degrees of `freedom`."""
    factor = math.exp(special.stdtrit(freedom, 0.975) * math.sqrt(math.log1p(cov**2)))
    return min(1.0, pf / factor), min(1.0, pf * factor)


class Moments:
    """A running mean and sum of squared deviations over the finite values."""

    def __init__(self) -> None:
        self.count: Any = 0
        self.mean: Any = 0.0
        self.squares: Any = 0.0

    def add(self, values: Array) -> None:
        finite = np.isfinite(values)
        count = finite.sum(axis=0)
        mean = np.where(finite, values, 0).sum(axis=0) / np.maximum(count, 1)
        share, shift = count / np.maximum(self.count + count, 1), mean - self.mean
        self.squares += (np.where(finite, values - mean, 0) ** 2).sum(axis=0) + shift**2 * self.count * share
        self.count, self.mean = self.count + count, self.mean + shift * share

    def statistics(self) -> Statistics:
        mean = np.where(self.count > 0, self.mean, np.nan)
        std = np.where(self.count > 1, np.sqrt(self.squares / np.maximum(self.count - 1, 1)), np.nan)
        return Statistics(mean, std) if mean.ndim else Statistics(float(mean), float(std))


class FailureMoments:
    """How failure shifts each variable's normal score.

    A variable's importance is its squared mean plus the change in its variance, given failure. For a plane limit state
    in independent variables these shares are FORM's; unlike those, they also hold for several regions at once.
    """

    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self._weight = self._squared_weight = 0.0
        self._sums = np.zeros((2, variables.dimension))

    def add(self, u: Array, weights: Array | None = None) -> None:
        scores = self._variables._correlated(u)
        weights = np.ones(len(u)) if weights is None else weights
        self._weight += float(weights.sum())
        self._squared_weight += float((weights**2).sum())
        self._sums += [np.einsum("i,ij->j", weights, scores), np.einsum("i,ij->j", weights, scores**2)]

    def importance(self) -> dict[str, float] | None:
        """The shares, less what sampling noise explains; None from too few failures."""
        count = self._weight**2 / self._squared_weight if self._squared_weight else 0
        if count < 30:
            return None
        mean, square = self._sums / self._weight
        change = np.abs(square - mean**2 - 1)
        shares = np.where(mean**2 > 6 / count, mean**2, 0) + np.where(change > 3 * math.sqrt(2 / count), change, 0)
        return dict(zip(self._variables.names, (shares / shares.sum()).tolist(), strict=True)) if shares.any() else None


class MeanEstimate:
    """pf as the mean of independent terms, each with a second part for what had no answer."""

    def __init__(self) -> None:
        self.count = self.unusable = 0
        self.largest = 0.0
        self._sums = np.zeros((2, 2))
        self._squared_deviations = np.zeros(2)
        self._trace: list[tuple[float, ...]] = []

    def add(self, failed: Array, lost: Array, unusable: int, calls: int) -> None:
        terms = np.array([failed, failed + lost])
        self._sums += np.column_stack([terms.sum(axis=1), (terms**2).sum(axis=1)])
        squares = (terms[1] - terms[1].mean()) ** 2
        self._squared_deviations += [squares.sum(), (squares**2).sum()]
        self.count += len(failed)
        self.unusable += unusable
        self.largest = max(self.largest, float(terms[1].max()))
        self._trace.append((calls, self.pf, *self.interval()))

    def _mean_and_cov(self, row: int) -> tuple[float, float]:
        total, squares = self._sums[row].tolist()
        if total <= 0 or self.count < 2:
            return total / max(self.count, 1), math.inf
        return total / self.count, math.sqrt(max(squares / total / total * self.count - 1, 0) / (self.count - 1))

    @property
    def pf(self) -> float:
        return min(1.0, self._mean_and_cov(0)[0])

    @property
    def worst(self) -> tuple[float, float]:
        """The estimate and its cov if what has no answer fails."""
        return self._mean_and_cov(1)

    @property
    def cov(self) -> float:
        """The cov to steer by: that of pf, unless samples with no answer outweigh the failures."""
        return self._mean_and_cov(int(self.worst[0] > 2 * self.pf))[1]

    def interval(self) -> tuple[float, float]:
        """Where a few large terms decide the variance it is itself uncertain, and Student's t widens the ends."""
        total, squares = self._squared_deviations.tolist()
        freedom = max(3, total**2 / squares) if squares else 3
        ends = [log_interval(*self._mean_and_cov(row), freedom) if self._sums[row, 0] else (0.0, 1.0) for row in (0, 1)]
        return ends[0][0], ends[1][1]

    def next_stage(self, target: float | None, room: int, least: int) -> int:
        """How many more terms to draw, within `room`: none once the target is met."""
        if target is None:
            return room
        if not self.count:
            return min(room, least)
        if self.cov <= target:
            return 0
        needed = min(1.05 * self.count * (self.cov / target) ** 2, 4 * self.count)
        return min(room, max(math.ceil(needed) - self.count, least // 4))

    def result(self, method: str, calls: int, target: float | None) -> FailureProbability:
        if not self.worst[0]:
            raise ConvergenceError(f"failure was not reached in {calls:,} calls; try method auto")
        warn_unusable(self.unusable, self.pf, self.worst[0])
        if target and self.cov > target:
            warn_missed_target(self.cov, target, f"{calls:,} calls")
        return FailureProbability(
            method=method,
            pf=self.pf,
            beta=reliability_index(self.pf),
            calls=calls,
            interval=self.interval(),
            cov=self._mean_and_cov(0)[1],
            unusable=self.unusable,
            no_answer=max(min(1.0, self.worst[0]) - self.pf, 0.0) if self.unusable else None,
            convergence=np.array(self._trace),
        )


def warn_missed_target(cov: float, target: float, spent: str) -> None:
    """Say that the cov is above its target, with as many digits as it takes to tell the two apart."""
    digits = next((count for count in range(2, 17) if float(f"{cov:.{count}g}") > target), 17)
    warn(f"The cov is {cov:.{digits}g} after {spent}, above the target of {target:g}.")


def warn_unusable(unusable: int, pf: float, worst: float) -> None:
    """Warn if the samples with no answer are likely enough to matter."""
    if worst > 1.001 * pf:
        warn(
            f"The margin has no answer in {unusable:,} samples, which stand for a probability of {worst - pf:.2g}. "
            "The interval's upper end counts them as failures."
        )
