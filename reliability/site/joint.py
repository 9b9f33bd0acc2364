"""The joint distribution of Hs and period, and its environmental contours."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import optimize, special

from ...common.errors import InputError, one_of, warn
from ...common.samples import Array, Value, number
from ..display import brief
from ..distributions.base import Law
from ..distributions.families import LogNormal, Weibull
from ..distributions.variables import Conditional
from ..fitting.shape_estimators import rank_groups
from .forristall import log_rest
from .record import HOURS_A_YEAR, SeaRecord
from .storm_peaks import USUAL_GAP, default_threshold, fitted_tail, interval_of, plausible_tails, storm_rows

MODELS = ("exponentiated_weibull", "weibull")
_CLASS, _FEWEST_STATES, _FEWEST_CLASSES = 0.5, 50, 4
_GRAVITY = 9.81
"""As in the published form of the median period."""
_UPPER_SIDE = 2.0
"""A record with no great storm gives both a low Hs and a small error, so the interval's upper side is widened. The
factor was set on simulated records of ten years, of which 13 % fell short without it."""
_GROUPS, _FEWEST_BLOCKS, _MOST_BLOCKS, _POINTS = 3000, 8, 30, 180


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExponentiatedWeibull(Law):
    """F = (1 - exp(-(x / scale)^shape))^exponent."""

    scale: float
    shape: float
    exponent: float

    def _value(self, u: Any) -> Any:
        return self.scale * (-log_rest(special.log_ndtr(u) / self.exponent)) ** (1 / self.shape)

    def _score(self, x: Any) -> Any:
        return special.ndtri_exp(self.exponent * log_rest(-((np.maximum(x, 0) / self.scale) ** self.shape)))

    def _log_density(self, x: Any) -> Any:
        reduced = (x / self.scale) ** self.shape
        inside = np.log(self.exponent * self.shape * reduced / x) - reduced + (self.exponent - 1) * log_rest(-reduced)
        return np.where(x > 0, inside, -np.inf)


def _exponentiated(x: Array, shares: Array) -> Law:
    """Least squares on the quantiles, weighted by Hs² so that it follows the tail (Haselsteiner and Thoben, 2020)."""
    x, shares = x[shares > 0], shares[shares > 0]
    log_p, log_x, weights = np.log(np.cumsum(shares) - shares / 2), np.log(x), shares * x * x / (shares @ (x * x))

    def line(log_exponent: float) -> tuple[float, float, float]:
        reduced = np.log(-log_rest(log_p / np.exp(log_exponent)))
        centred = reduced - weights @ reduced
        slope = (weights * centred) @ log_x / (weights @ centred**2)
        intercept = weights @ (log_x - slope * reduced)
        return weights @ (x - np.exp(intercept + slope * reduced)) ** 2, intercept, slope

    grid = np.linspace(-3, 9, 13)
    with np.errstate(divide="ignore"):
        start = grid[np.argmin([line(point)[0] for point in grid])]
        found = optimize.minimize_scalar(
            lambda point: line(point)[0], bounds=(start - 1, start + 1), method="bounded"
        ).x
        _, intercept, slope = line(found)
    return ExponentiatedWeibull(scale=float(np.exp(intercept)), shape=float(1 / slope), exponent=float(np.exp(found)))


def _weibull(x: Array, shares: Array) -> Law:
    """With the record's mean, variance and skewness."""
    mean = shares @ x
    variance, third = shares @ (x - mean) ** 2, shares @ (x - mean) ** 3

    def unit(shape: float) -> tuple[float, float, float]:
        one, two, three = special.gamma(1 + np.arange(1, 4) / shape)
        return one, two - one**2, (three - 3 * one * two + 2 * one**3) / (two - one**2) ** 1.5

    if not unit(50.0)[2] < (skewness := third / variance**1.5) < unit(0.2)[2]:
        raise InputError(
            f"no Weibull distribution has the skewness of Hs, {skewness:.3g}; look for faults in the record"
        )
    shape = optimize.brentq(lambda shape: unit(shape)[2] - skewness, 0.2, 50.0)
    scale = np.sqrt(variance / unit(shape)[1])
    return Weibull(mean=mean, std=np.sqrt(variance), lower=mean - scale * unit(shape)[0])


def _period_classes(record: SeaRecord) -> tuple[Array, Array, Array]:
    """The middles of the classes of Hs, and the mean and deviation of the period's logarithm in each."""
    known = ~np.isnan(record.period)
    height, logs, hours = record.height[known], np.log(record.period[known]), record.hours[known]
    for width in _CLASS / 2.0 ** np.arange(4):  # narrower in a sheltered sea
        index = (height / width).astype(int)
        if (full := np.flatnonzero(np.bincount(index) >= _FEWEST_STATES)).size >= _FEWEST_CLASSES:
            total = np.maximum(np.bincount(index, hours), 1e-300)
            mean = np.bincount(index, hours * logs) / total
            spread = np.sqrt(np.bincount(index, hours * (logs - mean[index]) ** 2) / total)
            return (full + 0.5) * width, mean[full], spread[full]
    raise InputError(
        f"the record is too short for a joint model: its {len(height):,} states with a period fill fewer than "
        f"{_FEWEST_CLASSES} classes of Hs with {_FEWEST_STATES} each"
    )


def _two_terms(term: Array, target: Array) -> tuple[Array, float]:
    """a + b·term by least squares, with a and b at least 0."""
    return optimize.nnls(np.column_stack([np.ones(len(term)), term]), target)


def _three_terms(form: Any, h: Array, target: Array, low: float, high: float) -> tuple[float, ...]:
    """a + b·form(h, c), with c between `low` and `high`."""
    grid = np.linspace(low, high, 61)
    at = int(np.argmin([_two_terms(form(h, c), target)[1] for c in grid]))
    bounds = grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
    c = optimize.minimize_scalar(lambda c: _two_terms(form(h, c), target)[1], bounds=bounds, method="bounded").x
    return (*_two_terms(form(h, c), target)[0].tolist(), float(c))


def _decay(h: Any, rate: float) -> Any:
    return np.exp(rate * h)


def _hyperbola(h: Any, rate: float) -> Any:
    return 1 / (1 + rate * h)


@dataclass(frozen=True, eq=False)
class Contour:
    """The sea states of one return period.

    Attributes:
        height: Its largest Hs, m.
        interval: The 95 % interval of that Hs, if the model is the right one.
        period: At that Hs, s, of the kind that the record has.
        outside: The observed states outside it, on any side.
        expected_outside: Their number if the model were right. They come in storms, so the count varies widely.
        above: The observed states above its largest Hs.
        heights: Of its points, which start and end at the largest Hs.
    """

    return_period: float
    method: str
    height: float
    interval: tuple[float, float]
    period: float
    outside: int
    expected_outside: float
    above: int
    heights: Array = field(repr=False)
    periods: Array = field(repr=False)

    __repr__ = brief


class JointModel:
    """The distribution of Hs, with a lognormal period whose median and spread depend on it.

    `model` is "exponentiated_weibull", fitted to follow the tail, or "weibull" with three parameters by moments, after
    DNV-RP-C205. `height` is the distribution of Hs in a state taken at random.
    """

    def __init__(self, record: SeaRecord, model: str = "exponentiated_weibull") -> None:
        self.record, self.model = record, one_of("model", model, MODELS)
        h, mean, spread = _period_classes(record)
        if model == "weibull":
            self._median = _three_terms(np.power, h, mean, 0.0, 3.0)
            self._spread = _three_terms(_decay, h, spread, -3.0, 0.5)
        else:
            root = np.sqrt(h / _GRAVITY)
            start = np.maximum(_two_terms(root, np.exp(mean))[0], 1e-3)
            found = optimize.least_squares(lambda c: np.log(c[0] + c[1] * root) - mean, start, bounds=(0, np.inf))
            self._median, self._spread = tuple(found.x.tolist()), _three_terms(_hyperbola, h, spread, 0.0, 6.0)
        order = np.argsort(record.height)
        firsts = rank_groups(len(order), _GROUPS)
        group = np.empty(len(order), dtype=int)
        group[order] = np.repeat(np.arange(len(firsts)), np.diff(firsts, append=len(order)))
        blocks = int(np.clip(round(record.years), _FEWEST_BLOCKS, _MOST_BLOCKS))
        block = np.minimum(np.cumsum(record.hours) / record.hours.sum() * blocks, blocks - 1).astype(int)
        self._hours = np.bincount(block * len(firsts) + group, record.hours, blocks * len(firsts)).reshape(blocks, -1)
        self._heights = np.bincount(group, record.hours * record.height) / self._hours.sum(axis=0)
        self.height = self._fitted(self._hours.sum(axis=0))

    def __repr__(self) -> str:
        return f"<JointModel {self.model!r}: {self.parameters}>"

    def _fitted(self, hours: Array) -> Law:
        return (_weibull if self.model == "weibull" else _exponentiated)(self._heights, hours / hours.sum())

    @cached_property
    def _refits(self) -> list[Law]:
        """Without each year in turn. States are far from independent, but years are nearly so."""
        total = self._hours.sum(axis=0)
        return [self._fitted(np.maximum(total - own, 0)) for own in self._hours]

    @property
    def parameters(self) -> dict[str, Any]:
        """Those of Hs, then the coefficients of the mean and of the deviation of the period's logarithm."""
        names = ("scale", "shape", "lower" if self.model == "weibull" else "exponent")
        own = {name: float(getattr(self.height, name)) for name in names}
        return own | {"log_period_mean": self._median, "log_period_std": self._spread}

    def _log_period(self, height: Any) -> tuple[Any, Any]:
        (a, b, c), height = self._spread, np.maximum(height, 0)
        if self.model == "weibull":
            mean, spread = self._median[0] + self._median[1] * height ** self._median[2], a + b * _decay(height, c)
        else:
            mean = np.log(self._median[0] + self._median[1] * np.sqrt(height / _GRAVITY))
            spread = a + b * _hyperbola(height, c)
        return mean, np.maximum(spread, 1e-6)

    def period(self, height: Value) -> Law:
        """The distribution of the record's period, Tz or Tp, in states of this Hs."""
        mean, spread = self._log_period(height)
        return LogNormal(log_mean=mean, log_std=spread)  # type: ignore[call-arg]

    def variables(self, height: str = "Hs", period: str = "T") -> dict[str, Any]:
        """Hs and the period of one state taken at random, as variables under these names."""
        return {height: self.height, period: Conditional(lambda **given: self.period(given[height]), height)}

    @cached_property
    def _radii(self) -> Array:
        """Of the observed states in standard normal space."""
        mean, spread = self._log_period(self.record.height)
        across = np.nan_to_num((np.log(self.record.period) - mean) / spread)
        return np.hypot(self.height.to_standard(self.record.height), across)

    @cached_property
    def _storms(self) -> tuple[Array, float, float, str]:
        height, years = self.record.height, self.record.years
        hours = (self.record.times - self.record.times[0]).astype(float) / 3600
        threshold = default_threshold(hours, height, years, USUAL_GAP)
        return height[storm_rows(hours, height, threshold, USUAL_GAP)[1]], threshold, years, "exponential"

    def _storms_doubt(self, return_period: float) -> float:
        """The top of the interval of the storms' return value, over that value. No contour is better known."""
        drawn, weights = plausible_tails(*self._storms)
        best = fitted_tail(*self._storms)
        years = max(return_period, 1 / float(best.rate))
        return interval_of(drawn.value(years), weights)[1] / float(best.value(years))

    def contour(self, return_period: float, method: str = "iform", *, state_hours: float | None = None) -> Contour:
        """By "iform", or by "isorm", outside which a state falls once in `return_period` years.

        A state lasts the record's sampling interval, unless `state_hours` is given.
        """
        hours = self.record.state_hours if state_hours is None else number("state_hours", state_hours, above=0)
        chance = hours / (HOURS_A_YEAR * number("the return period", return_period, above=0))
        if chance >= 0.5:
            raise InputError(f"a return period of {return_period:g} years is shorter than two states; it is in years")
        iform = one_of("method", method, ("iform", "isorm")) == "iform"
        radius = -special.ndtri(chance) if iform else np.sqrt(-2 * np.log(chance))
        angles = np.linspace(0, 2 * np.pi, _POINTS + 1)
        heights = np.maximum(self.height.from_standard(radius * np.cos(angles)), 0)
        mean, spread = self._log_period(heights)
        periods = np.exp(mean + spread * radius * np.sin(angles))
        logs = np.log([law.from_standard(radius) for law in self._refits])
        error = special.stdtrit(len(logs) - 1, 0.975) * logs.std() * np.sqrt(len(logs) - 1)
        top = float(heights[0])
        if periods[0] > 25:
            warn(
                "The period at the top of a contour is above 25 s: its fit does not extend so far. Try the other model."
            )
        return Contour(
            return_period=float(return_period),
            method=method,
            height=top,
            interval=(
                top * float(np.exp(-error)),
                top * max(float(np.exp(_UPPER_SIDE * error)), self._storms_doubt(return_period)),
            ),
            period=float(periods[0]),
            outside=int(np.count_nonzero(self._radii > radius)),
            expected_outside=len(self.record) * float(np.exp(-radius * radius / 2)),
            above=int(np.count_nonzero(self.record.height > top)),
            heights=heights,
            periods=periods,
        )
