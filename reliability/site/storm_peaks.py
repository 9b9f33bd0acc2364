"""The peaks of storms over a threshold, their tail, and return values with their intervals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...common.errors import InputError, collect_warnings, one_of, warn
from ...common.samples import Array, number
from ..display import brief
from ..distributions.extreme_values import GPD, bent
from ..distributions.tabulated import weighted_quantiles
from ..fitting.shape_estimators import plausible_parameters, shaped_by_likelihood
from .record import SeaRecord

TAILS = ("exponential", "pareto")
FEWEST_STORMS, _FEW_STORMS, _STORMS_A_YEAR = 10, 20, 4
USUAL_GAP = 48.0
_DRAWS = 1024
_ENDS = (0.025, 0.975)
_SIGNIFICANT = 3.84
"""Twice the gain in log likelihood that one more parameter exceeds by chance one time in twenty."""


@dataclass(frozen=True)
class ReturnValue:
    """What is exceeded once in `return_period` years on average, with its 95 % interval."""

    return_period: float
    value: float
    interval: tuple[float, float]

    __repr__ = brief


@dataclass(frozen=True, eq=False)
class Tail:
    """Storms a year, and the distribution of their peaks. Either may be draws of what the data leave open."""

    rate: Array | float
    peaks: GPD

    def value(self, return_period: float) -> Array:
        peaks = self.peaks
        return peaks.location + peaks.scale * bent(np.log(self.rate * return_period), peaks.shape)


def storm_rows(hours: Array, height: Array, threshold: float, gap: float) -> tuple[Array, Array, Array]:
    """The first row over the threshold of each storm, the row of its peak, and its last row over the threshold."""
    rows = np.flatnonzero(height > threshold)
    starts = np.diff(hours[rows], prepend=-np.inf) > gap
    firsts = np.flatnonzero(starts)
    highest = np.lexsort((-height[rows], np.cumsum(starts)))[firsts]
    return rows[firsts], rows[highest], rows[np.append(firsts[1:], len(rows))[: len(firsts)] - 1]


def default_threshold(hours: Array, height: Array, years: float, gap: float) -> float:
    """The highest round threshold that leaves four storms a year and twenty in all, or else the most storms."""
    top, low = height.max(), np.median(height)
    step = 10.0 ** np.floor(np.log10(top / 20)) / 2
    wanted, best = max(_FEW_STORMS, _STORMS_A_YEAR * years), (0, float(low) * 0.999)
    rows = np.flatnonzero(height > low)
    rows = rows[np.argsort(height[rows])]
    hours, height = hours[rows], height[rows]
    for threshold in step * np.arange(top // step, low // step, -1):
        threshold = round(float(threshold), 10)
        over = np.sort(hours[height.searchsorted(threshold, side="right") :])
        count = int(np.count_nonzero(over[1:] - over[:-1] > gap)) + bool(over.size)
        if count >= wanted:
            return threshold
        best = max(best, (count, threshold))
    return best[1]


def fitted_tail(peaks: Array, threshold: float, years: float, tail: str) -> Tail:
    if tail == "exponential":
        return Tail(len(peaks) / years, GPD(shape=0.0, location=threshold, scale=peaks.mean() - threshold))
    law = shaped_by_likelihood(threshold, np.sort(peaks), np.full(len(peaks), 1 / len(peaks)))
    assert isinstance(law, GPD)
    return Tail(len(peaks) / years, law)


def plausible_tails(peaks: Array, threshold: float, years: float, tail: str) -> tuple[Tail, Array]:
    """Draws of the rate and of the tail, with their weights. Storms arrive as a Poisson process."""
    count = len(peaks)
    if tail == "exponential":
        scale = (peaks - threshold).sum() / special.gammaincinv(count, (np.arange(_DRAWS) + 0.5) / _DRAWS)
        law, weights = GPD(shape=0.0, location=threshold, scale=scale), np.full(_DRAWS, 1 / _DRAWS)
    else:
        drawn, weights = plausible_parameters(threshold, np.sort(peaks))
        law = GPD(shape=drawn.shape, location=threshold, scale=drawn.scale)
    even = (0.5 + np.arange(len(weights)) * (np.sqrt(5) - 1) / 2) % 1
    return Tail(special.gammaincinv(count + 0.5, even) / years, law), weights


def interval_of(draws: Array, weights: Array) -> tuple[float, float]:
    low, high = weighted_quantiles(draws, weights, _ENDS)
    return float(low), float(high)


class StormPeaks:
    """The highest Hs of each storm, fitted by likelihood. The rate of storms is over the time that the record covers.

    Args:
        threshold: Hs, m. By default it leaves about four storms a year, and twenty at least.
        storm_gap_hours: A storm ends when Hs stays at or under the threshold for longer than this.
        tail: "exponential", or "pareto" to fit the shape too.
    """

    def __init__(
        self,
        record: SeaRecord,
        *,
        threshold: float | None = None,
        storm_gap_hours: float = USUAL_GAP,
        tail: str = "exponential",
    ) -> None:
        self.record, self.tail = record, one_of("tail", tail, TAILS)
        self.storm_gap_hours = gap = float(number("storm_gap_hours", storm_gap_hours, above=0))
        if gap < record.state_hours:
            raise InputError(f"storm_gap_hours is {gap:g}, which is under the {record.state_hours:g} h between states")
        self._hours = (record.times - record.times[0]).astype(float) / 3600
        if threshold is None:
            threshold = default_threshold(self._hours, record.height, record.years, gap)
        self.threshold = float(number("the threshold", threshold, above=0))
        self._firsts, self._rows, self._lasts = storm_rows(self._hours, record.height, self.threshold, gap)
        self.peaks, self.times, self.count = record.height[self._rows], record.times[self._rows], len(self._rows)
        if self.count < FEWEST_STORMS:
            cause = "lower the threshold" if np.median(record.height) < threshold else "raise the threshold"
            raise InputError(
                f"only {self.count} storms pass the threshold of {threshold:g} m in {record.years:.3g} years, and a "
                f"fit needs {FEWEST_STORMS}. The highest Hs is {record.height.max():g} m: {cause}, or use a longer "
                f"record"
            )
        self._tails = {name: fitted_tail(self.peaks, self.threshold, record.years, name) for name in TAILS}
        self.rate, self.law = self.count / record.years, self._tails[tail].peaks
        self._drawn: dict[str, tuple[Tail, Array]] = {}
        self._caution()

    def __repr__(self) -> str:
        return f"<StormPeaks: {self.count} over {self.threshold:g} m, {self.rate:.3g} a year, {self.law}>"

    def _caution(self) -> None:
        if self.count < _FEW_STORMS:
            warn(
                f"Only {self.count} storms pass the threshold, which is few for a fit. Lower it, or use a longer "
                f"record."
            )
        if (share := np.mean(self.record.height > self.threshold)) > 0.25:
            warn(f"Hs is over the threshold {share:.0%} of the time, so storms run together. Raise the threshold.")
        plain, free = (self._tails[name].peaks for name in TAILS)
        gain = 2 * (free.logpdf(self.peaks).sum() - plain.logpdf(self.peaks).sum())
        if self.tail == "exponential" and free.shape > 0 and gain > _SIGNIFICANT:
            warn(
                f"The storm peaks have a heavier tail than the exponential one (shape {free.shape:.2f}), so its return "
                'values may be too low. Try tail = "pareto", or a higher threshold.'
            )
        if self.tail == "pareto" and free.shape < 0:
            bound = free.location - free.scale / free.shape
            if bound < 1.5 * self.peaks.max():
                warn(
                    f"The Pareto tail says that Hs can never pass {bound:.3g} m, and the record has "
                    f"{self.peaks.max():.3g}. Later storms often pass such a bound: compare the exponential tail, "
                    "or carry the fit's uncertainty."
                )

    def _plausible(self, tail: str) -> tuple[Tail, Array]:
        if tail not in self._drawn:
            self._drawn[tail] = plausible_tails(self.peaks, self.threshold, self.record.years, tail)
        return self._drawn[tail]

    def return_value(self, return_period: float, *, tail: str | None = None) -> ReturnValue:
        """The Hs that one storm passes in so many years on average. `tail` replaces the chosen one."""
        years, tail = (
            float(number("the return period", return_period, above=0)),
            one_of("tail", tail or self.tail, TAILS),
        )
        if self.rate * years < 1:
            raise InputError(
                f"a storm passes the threshold only every {1 / self.rate:.3g} years, so the {years:g}-year Hs lies "
                "below it; lower the threshold, or ask for a longer return period"
            )
        drawn, weights = self._plausible(tail)
        return ReturnValue(years, float(self._tails[tail].value(years)), interval_of(drawn.value(years), weights))

    def threshold_scan(self, return_period: float = 100.0, count: int = 16) -> dict[str, Array]:
        """How the fit depends on the threshold. Over a good one the mean excess is straight, and the rest level.

        The keys are "threshold", "storms", and "mean_excess", "shape" and "return_value", whose three columns are the
        value and its 95 % interval.
        """
        record, rows = self.record, []
        low = min(np.quantile(record.height, 0.9), 0.8 * self.threshold)
        for threshold in np.linspace(low, np.sort(self.peaks)[-FEWEST_STORMS] * 0.999, count):
            peaks = record.height[storm_rows(self._hours, record.height, threshold, self.storm_gap_hours)[1]]
            if len(peaks) < max(FEWEST_STORMS, record.years / return_period):
                continue
            arguments = peaks, threshold, record.years
            with collect_warnings():
                best = {name: fitted_tail(*arguments, name) for name in TAILS}
                drawn = {name: plausible_tails(*arguments, name) for name in TAILS}
            excess, error = peaks.mean() - threshold, 1.96 * peaks.std(ddof=1) / np.sqrt(len(peaks))
            (free, weights), (own, own_weights) = drawn["pareto"], drawn[self.tail]
            rows.append(
                {
                    "threshold": threshold,
                    "storms": len(peaks),
                    "mean_excess": (excess, excess - error, excess + error),
                    "shape": (best["pareto"].peaks.shape, *interval_of(free.peaks.shape, weights)),
                    "return_value": (
                        float(best[self.tail].value(return_period)),
                        *interval_of(own.value(return_period), own_weights),
                    ),
                }
            )
        return {key: np.array([row[key] for row in rows]) for key in rows[0]}
