"""The distribution of a fouled member's drag coefficient, from test series (Schoefs and Boukinda)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array, Value, assign, number
from ..waves.theory import caution


@dataclass(frozen=True, eq=False)
class DragLaw:
    """A discrete distribution: Cd takes the rising `values` with these `probabilities`."""

    values: Array
    probabilities: Array

    def __repr__(self) -> str:
        return f"<DragLaw of {len(self.values)} values: mean {self.mean:.4g}, std {self.std:.4g}>"

    @property
    def mean(self) -> float:
        """The mean of Cd."""
        return float(self.probabilities @ self.values)

    @property
    def std(self) -> float:
        """The standard deviation of Cd."""
        return float(np.sqrt(self.probabilities @ (self.values - self.mean) ** 2))

    def cdf(self, drag: Any) -> Any:
        """The probability that Cd is at most `drag`."""
        return np.append(0, np.cumsum(self.probabilities))[np.searchsorted(self.values, drag, side="right")]

    @cached_property
    def gumbel(self) -> Any:
        """The Gumbel distribution of maxima that is nearest to this one, by least squares over Cd.

        It is a frozen scipy distribution, which serves as a random variable; its `args` are its location and scale.
        """
        from scipy import optimize, stats

        if len(self.values) < 2:
            raise InputError(
                "the drag coefficient takes one value, so no Gumbel distribution fits it; add a series or a bin"
            )
        grid = np.linspace(self.values[0] - 4 * self.std, self.values[-1] + 8 * self.std, 20001)
        steps, scale = self.cdf(grid), self.std * np.sqrt(6) / np.pi
        fit = optimize.least_squares(
            lambda p: np.exp(-np.exp(np.minimum((p[0] - grid) / np.exp(p[1]), 50))) - steps,
            [self.mean - np.euler_gamma * scale, np.log(scale)],
        )
        return stats.gumbel_r(float(fit.x[0]), float(np.exp(fit.x[1])))


@dataclass(frozen=True, eq=False, kw_only=True)
class DragTests:
    """Series of tests that give Cd for bins of the Keulegan-Carpenter number.

    Given KC, Cd is the value of one series in that bin, and a series is chosen in proportion to its weight.

    Attributes:
        bins: The edges of the bins, rising. Beyond them the nearest bin serves, with a warning.
        series: For each series, Cd in each bin.
        weights: The confidence in each series; equal by default.
    """

    bins: Sequence[float]
    series: Sequence[Sequence[float]]
    weights: Sequence[float] | None = None

    def __post_init__(self) -> None:
        try:
            bins, series = np.array(self.bins, float), np.array(self.series, float)
            weights = np.ones(len(series)) if self.weights is None else np.array(self.weights, float)
        except (TypeError, ValueError):
            raise InputError("drag tests take lists of numbers, and every series needs a Cd for each bin") from None
        if bins.ndim != 1 or len(bins) < 2 or not (np.diff(bins) > 0).all():
            raise InputError(f"the bins must be two or more rising edges, not {self.bins!r:.80}")
        if series.shape[1:] != (len(bins) - 1,) or not (np.isfinite(series) & (series >= 0)).all():
            raise InputError(f"every series must hold {len(bins) - 1} drag coefficients of 0 or more, one for each bin")
        if weights.shape != (len(series),) or not ((weights >= 0).all() and 0 < weights.sum() < np.inf):
            raise InputError(f"the weights must be {len(series)} numbers of 0 or more, one for each series, not all 0")
        assign(self, bins=tuple(bins.tolist()), series=tuple(map(tuple, series.tolist())))
        assign(self, weights=tuple((weights / weights.sum()).tolist()))

    def _bin(self, kc: Any) -> tuple[Any, Any]:
        """The bin of each KC, and whether it lies outside them all."""
        return np.searchsorted(self.bins[1:-1], kc, side="right"), (kc < self.bins[0]) | (kc > self.bins[-1])

    def law(self, kc: Any) -> DragLaw:
        """The distribution of Cd given one KC, or mixed over several equally likely ones. NaN entries are left out."""
        kc = np.ravel(kc)[~np.isnan(np.ravel(kc))]
        if not kc.size:
            raise InputError("the distribution of Cd needs at least one Keulegan-Carpenter number that is not NaN")
        index, outside = self._bin(kc)
        if outside.any():
            warn(
                f"{outside.mean():.2g} of the Keulegan-Carpenter numbers lie outside the bins. The nearest bin is used."
            )
        joint = np.outer(np.array(self.weights), np.bincount(index, minlength=len(self.bins) - 1) / kc.size)
        values, which = np.unique(np.array(self.series)[joint > 0], return_inverse=True)
        return DragLaw(values, np.bincount(which, joint[joint > 0]))

    def drag(self, *, kc: Value, quantile: Value) -> Value:
        """Cd for each sample's own KC. With `quantile` uniform from 0 to 1, it follows the distribution given KC."""
        kc, quantile = number("kc", kc, at_least=0), number("quantile", quantile, at_least=0, at_most=1)
        index, outside = self._bin(kc)
        caution(outside, "The Keulegan-Carpenter number lies outside the bins of the tests. The nearest bin is used.")
        weights = np.array(self.weights)
        series, weights = np.array(self.series)[weights > 0], weights[weights > 0]
        order = np.argsort(series, axis=0)
        passed = np.cumsum(weights[order], axis=0)[:-1].T[index] <= np.expand_dims(quantile, -1)
        return np.sort(series, axis=0)[passed.sum(axis=-1), index] + 0 * (kc + quantile)


def mussel_drag(cover: Value) -> Value:
    """Cd in steady flow against the share of the surface that mussels cover, straight between the paper's points."""
    return np.interp(number("cover", cover, at_least=0, at_most=1), [0, 0.25, 1], [0.78, 1.05, 1.2])[()]
