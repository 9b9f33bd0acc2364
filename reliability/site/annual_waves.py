"""The highest wave of a year: its height or crest, its period and its heading, and design waves by sector."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import warn
from ...common.samples import Array, Value, stack
from ..display import brief
from ..distributions.base import Law, standard_value
from ..distributions.families import LogNormal
from ..distributions.tabulated import SCORES, Tabulated, predictive
from .convolution import Convolution, Crests, level_at, storm_numbers
from .storm_peaks import (
    FEWEST_STORMS,
    ReturnValue,
    StormPeaks,
    default_threshold,
    fitted_tail,
    interval_of,
    plausible_tails,
    storm_rows,
)

_OF_PEAK_PERIOD = 0.9
"""The period of the highest wave over Tp, after DNV-RP-C205."""
_STEEPEST = 2.2
"""T / √H, in s and m, just short of breaking in deep water."""
_HEIGHT_RATIOS = (1.6, 2.6)
"""The bounds of a highest wave over the peak Hs of its storm."""
_LEAST_SHARE = 1e-7
_PRIOR_STORMS = 2
"""The weight of the whole site in the scale of a sector's tail."""
Peaks = tuple[Array, float, float]
"""Those of storms, their threshold, and the years that they are from."""
_YEARLY = -special.log_ndtr(SCORES)
"""The rates of passing that give the probabilities of `SCORES` in one year."""


@dataclass(frozen=True)
class DesignWave:
    """A regular wave of one return period.

    Attributes:
        heading: The middle of its sector, degrees from +x towards +y, or None for all directions.
        height: m. The sectors' heights are scaled together so that the worst has that of all directions.
        interval: The 95 % interval of `height`.
        period: Its median, s.
        sector_height: What this sector alone passes once in the return period, m.
    """

    return_period: float
    heading: float | None
    height: float
    interval: tuple[float, float]
    period: float
    sector_height: float | None = None

    __repr__ = brief


def annual_law(levels: Array, rates: Array, years: float, drawn: tuple[Array, Array] | None = None) -> Law:
    """The highest level in `years`, from the `rates` at which levels are passed, or with draws of them and weights."""
    rates = np.maximum(rates * years, 1e-300)
    scores = np.where(rates < 1e-8, -special.ndtri(rates), special.ndtri_exp(-rates))
    kept = (np.abs(scores) < 10) & (rates < 0.8 * rates[0])  # every event passes the lowest levels
    best = Tabulated(scores[kept], levels[kept], reference_period=years)
    if drawn is None:
        return best
    return predictive(best, np.array([level_at(levels, own, _YEARLY / years) for own in drawn[0].T]), drawn[1])


@dataclass(frozen=True, eq=False, repr=False)
class Sectors(Law):
    """A heading that is even within each of equal sectors from `start` on. `shares` is (sectors, samples)."""

    start: float
    shares: Array = field(repr=False)

    def _table(self, like: Any) -> tuple[Array, Array, Array]:
        """`like` in the shape of the answer, with the shares and their running sum along a last axis."""
        shares = self.shares.T if self.shares.shape[1] > 1 else self.shares[:, 0]
        like, shares = np.broadcast_arrays(np.asarray(like)[..., None], shares)
        return like, shares, np.cumsum(shares, axis=-1) - shares

    def _value(self, u: Any) -> Any:
        chance, shares, below = self._table(special.ndtr(u))
        return self.start + 360 * np.clip((chance - below) / shares, 0, 1).mean(axis=-1)

    def _score(self, x: Any) -> Any:
        x, shares, _ = self._table(x)
        passed = np.clip((x - self.start) * len(self.shares) / 360 - np.arange(len(self.shares)), 0, 1)
        return standard_value((shares * passed).sum(axis=-1), (shares * (1 - passed)).sum(axis=-1))

    def _log_density(self, x: Any) -> Any:
        x, shares, _ = self._table(x)
        count = len(self.shares)
        inside = np.clip((x - self.start) * count // 360, 0, count - 1) == np.arange(count)
        return np.log((shares * inside).sum(axis=-1) * count / 360)

    def moments(self) -> tuple[Any, Any]:
        if self.truncate is not None:
            return super().moments()
        width = 360 / len(self.shares)
        middles = self.start + width * (np.arange(len(self.shares))[:, None] + 0.5)
        mean = (self.shares * middles).sum(axis=0)
        std = np.sqrt((self.shares * (middles - mean) ** 2).sum(axis=0) + width**2 / 12)
        return (mean, std) if len(mean) > 1 else (float(mean[0]), float(std[0]))


class HighestWaves:
    """How often a site's waves, or with `crests` its crests, pass each of `levels`."""

    def __init__(self, storms: StormPeaks, crests: Crests | None = None) -> None:
        self.storms, self.sum = storms, Convolution(storms, crests)
        self.levels, self.tail = self.sum.levels, storms._tails[storms.tail]
        self._calm = self.sum.calm_rates(np.flatnonzero(storm_numbers(storms) < 0), storms.record.years)
        self.rates = self.sum.rates(self.tail)[:, 0] + self._calm

    @cached_property
    def drawn(self) -> tuple[Array, Array]:
        tails, weights = self.storms._plausible(self.storms.tail)
        return self.sum.rates(tails) + self._calm[:, None], weights

    def return_value(self, years: float) -> ReturnValue:
        interval = self._interval(*self.drawn, years)
        return ReturnValue(years, float(level_at(self.levels, self.rates, 1 / years)), interval)

    def _interval(self, rates: Array, weights: Array, years: float) -> tuple[float, float]:
        return interval_of(np.array([level_at(self.levels, own, 1 / years) for own in rates.T]), weights)

    @cached_property
    def _periods(self) -> tuple[Array, Array]:
        """For each level, the mean and the deviation of ln(T / √H), where T is the period of a wave that high."""
        record, rows = self.storms.record, self.storms._rows
        rows = rows[np.argsort(record.height[rows])[-max(2 * FEWEST_STORMS, len(rows) // 2) :]]
        steepness = np.log(_OF_PEAK_PERIOD * record.peak_period[rows] / np.sqrt(record.height[rows]))
        weights = np.maximum(-np.gradient(self.sum.chance, axis=0), 0) * self.sum.masses(self.tail)[:, 0] + 1e-300
        weights /= weights.sum(axis=1, keepdims=True)
        logs = np.log(np.clip(self.levels[:, None] / self.sum.peaks, *_HEIGHT_RATIOS))
        mean = (weights * logs).sum(axis=1)
        variance = (weights * (logs - mean[:, None]) ** 2).sum(axis=1)
        return steepness.mean() - mean / 2, np.sqrt(steepness.var(ddof=1) + variance / 4 + 1e-12)

    def period(self, height: Value) -> Law:
        height = np.maximum(height, self.levels[0])
        mean, spread = (np.interp(height, self.levels, own) for own in self._periods)
        least = np.sqrt(height) * np.minimum(_STEEPEST, np.exp(mean - spread))
        return LogNormal(log_mean=mean + np.log(height) / 2, log_std=spread, truncate=(least, np.inf))  # type: ignore[call-arg]

    def design_wave(self, years: float) -> DesignWave:
        found = self.return_value(years)
        return DesignWave(years, None, found.value, found.interval, float(self.period(found.value).ppf(0.5)))


def _sector_fits(storms: StormPeaks, rows: Array, years: float) -> list[Peaks]:
    """A sector's peaks over the site's threshold, and over a lower one of its own if they are few. The higher governs.

    Their excesses are scaled so that few peaks cannot give a wild tail: its scale is drawn towards the site's.
    """
    hours, height, gap = storms._hours[rows], storms.record.height[rows], storms.storm_gap_hours
    lower = min(default_threshold(hours, height, years / 2, gap), storms.threshold)
    high, low = (height[storm_rows(hours, height, level, gap)[1]] - level for level in (storms.threshold, lower))
    scale = (high.sum() + _PRIOR_STORMS * (storms.peaks.mean() - storms.threshold)) / (len(high) + _PRIOR_STORMS)
    fits = [(storms.threshold + high * scale / high.mean(), storms.threshold, years)] if high.size else []
    return fits + [(lower + low * min(scale / low.mean(), 1), lower, years)] * (lower < storms.threshold)


class Directions:
    """The highest waves by sector of heading.

    Each sector has its own storms, and an exponential tail since they are few. That only shares out the
    waves of all directions, so the sectors always add up to the whole.
    """

    def __init__(self, waves: HighestWaves, count: int) -> None:
        self.waves, storms = waves, waves.storms
        record, sector = storms.record, storms.record.sector_of(count)
        self.headings = 360.0 * np.arange(count) / count
        if (unknown := np.mean(sector[storms._rows] < 0)) > 0.2:
            warn(f"{unknown:.0%} of the storm peaks have no direction. They are taken to be spread like the others.")
        years = record.years * record.hours[sector >= 0].sum() / record.hours.sum()
        self._fits = {int(at): _sector_fits(storms, sector == at, years) for at in np.unique(sector[sector >= 0])}
        own = np.zeros((count, len(waves.levels)))
        # A sector's days outside storms are its floor, which governs where storms are too rare for the return period.
        calm = np.where(storm_numbers(storms) < 0, sector, -1)
        self._seen = {at: waves.sum.calm_rates(np.flatnonzero(calm == at), years) for at in self._fits}
        for index, fits in self._fits.items():
            own[index] = np.max([self._seen[index], *map(self._rates, fits)], axis=0)
        density = np.maximum(-np.diff(own, axis=1, append=0), 0)
        total = density.sum(axis=0)
        told = np.flatnonzero(total > 1e-12 * own.sum(axis=0) + 1e-250)
        shares = np.array([np.interp(np.arange(len(total)), told, row[told] / total[told]) for row in density])
        self.shares = (shares + _LEAST_SHARE) / (1 + count * _LEAST_SHARE)
        self.rates = np.cumsum((shares * -np.diff(waves.rates, append=0))[:, ::-1], axis=1)[:, ::-1]

    def _rates(self, fit: Peaks) -> Array:
        return self.waves.sum.rates(fitted_tail(*fit, "exponential"))[:, 0]

    def heading(self, height: Value) -> Law:
        """It runs over the turn whose middle is the sector of most 100-year waves."""
        levels, count = self.waves.levels, len(self.headings)
        worst = int(self.rates[:, np.searchsorted(levels, level_at(levels, self.waves.rates, 0.01)) - 1].argmax())
        first = worst - count // 2
        shares = stack([np.interp(height, levels, row) for row in np.roll(self.shares, -first, axis=0)])
        return Sectors(360 * (first - 0.5) / count, shares)

    def _relative_interval(self, index: int, years: float) -> Array:
        """That of the fit which governs a sector, over its value."""
        waves, seen = self.waves, self._seen[index]
        values = [level_at(waves.levels, np.maximum(self._rates(fit), seen), 1 / years) for fit in self._fits[index]]
        peaks, threshold, covered = self._fits[index][int(np.argmax(values))]
        more = np.append(peaks, [peaks.mean()] * _PRIOR_STORMS)
        tails, weights = plausible_tails(more, threshold, covered * len(more) / len(peaks), "exponential")
        return np.array(waves._interval(np.maximum(waves.sum.rates(tails), seen[:, None]), weights, years)) / max(
            values
        )

    def design_waves(self, years: float) -> list[DesignWave]:
        """For the sectors that have waves often enough for this return period."""
        waves, levels = self.waves, self.waves.levels
        whole = waves.return_value(years)
        rates = {index: np.maximum(self.rates[index], seen) for index, seen in self._seen.items()}
        heights = {index: float(level_at(levels, own, 1 / years)) for index, own in rates.items() if own[0] * years > 1}
        found = []
        for index, own in heights.items():
            ends = self._relative_interval(index, years)
            height = own * whole.value / max(heights.values())
            low, high = min(ends[0], whole.interval[0] / whole.value), max(ends[1], whole.interval[1] / whole.value)
            period, interval = float(waves.period(height).ppf(0.5)), (float(height * low), float(height * high))
            found.append(DesignWave(years, float(self.headings[index]), height, interval, period, own))
        return found or [replace(waves.design_wave(years), heading=float(at)) for at in self.headings]
