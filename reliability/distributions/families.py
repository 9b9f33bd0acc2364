"""Probability distributions, given by mean and spread, or by their own parameters.

Each distribution is a map between its variable and a standard normal one, written with `scipy.special` so that it is
fast and keeps its relative accuracy in both tails. Any parameter may be an array with one entry per sample.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import InputError, warn
from ...common.samples import Array, assign, number, require
from .base import Law, standard_value
from .extreme_values import GEV, GPD
from .native_parameters import takes_native_parameters

_PERCENT_COV = 2.0
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


def _by_tail(u: Any, lower: Any, upper: Any, *parameters: Any) -> Array:
    """`lower(*parameters, p)` where u is negative and `upper(*parameters, p)` elsewhere, p being the tail beyond u."""
    u, *arrays = np.broadcast_arrays(u, *parameters)
    values, tail = np.empty(u.shape), special.ndtr(-np.abs(u))
    for side, inverse in ((u < 0, lower), (~(u < 0), upper)):
        values[side] = inverse(*(array[side] for array in arrays), np.asarray(tail)[side])
    return values


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _MomentLaw(Law):
    """A distribution given by `mean` and one of `std` and `cov` (std over |mean|). These hold before truncation."""

    mean: Any
    std: Any = None
    cov: Any = None

    def __post_init__(self) -> None:
        if (self.std is None) == (self.cov is None):
            raise InputError(f"a {type(self).__name__} distribution needs exactly one of std and cov")
        assign(self, mean=number("mean", self.mean))
        if self.cov is None:
            assign(self, std=number("std", self.std, above=0))
        else:
            mean = require(self.mean != 0, self.mean, "with cov, the mean must differ from zero; give std instead")
            assign(self, mean=mean, cov=number("cov", self.cov, above=0))
            if np.ndim(self.cov) == 0 and self.cov >= _PERCENT_COV:
                warn(
                    f"A {type(self).__name__} distribution has a cov of {self.cov:g}. A cov is a fraction: "
                    f"{self.cov:g} % is {self.cov / 100:g}. If so wide a distribution is meant, give its std."
                )
        self._check()
        super().__post_init__()

    def _check(self) -> None:
        """Check what is particular to the distribution."""

    @cached_property
    def _deviation(self) -> Any:
        """The standard deviation before truncation, whether `std` or `cov` gave it."""
        return self.cov * abs(self.mean) if self.std is None else self.std

    def moments(self) -> tuple[Any, Any]:
        return (self.mean, self._deviation) if self.truncate is None else super().moments()


@takes_native_parameters
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Normal(_MomentLaw):
    """The normal distribution: `Normal(mean=, std= or cov=, truncate=)`."""

    def _value(self, u: Any) -> Any:
        return self.mean + self._deviation * u

    def _score(self, x: Any) -> Any:
        return (x - self.mean) / self._deviation

    def _log_density(self, x: Any) -> Any:
        return -(self._score(x) ** 2) / 2 - np.log(self._deviation) - _LOG_ROOT_TWO_PI


@takes_native_parameters
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LogNormal(_MomentLaw):
    """The lognormal distribution. `mean`, `std` and `cov` are the variable's, `log_mean` and `log_std` its log's."""

    def _check(self) -> None:
        assign(self, mean=number("the mean of a lognormal distribution", self.mean, above=0))

    @cached_property
    def log_std(self) -> Any:
        """The standard deviation of the logarithm."""
        return np.sqrt(np.log1p((self._deviation / self.mean) ** 2))

    @cached_property
    def log_mean(self) -> Any:
        """The mean of the logarithm."""
        return np.log(self.mean) - self.log_std**2 / 2

    def _value(self, u: Any) -> Any:
        return np.exp(self.log_mean + self.log_std * u)

    def _score(self, x: Any) -> Any:
        return (np.log(np.maximum(x, 0)) - self.log_mean) / self.log_std

    def _log_density(self, x: Any) -> Any:
        return np.where(x == 0, -np.inf, -(self._score(x) ** 2) / 2 - np.log(self.log_std * x) - _LOG_ROOT_TWO_PI)


@takes_native_parameters
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Gumbel(_MomentLaw):
    """Gumbel's distribution of maxima, F = exp(-exp(-(x - location) / scale))."""

    @property
    def scale(self) -> Any:
        """The scale in F(x) = exp(-exp(-(x - location) / scale))."""
        return self._deviation * math.sqrt(6) / math.pi

    @property
    def location(self) -> Any:
        """The mode."""
        return self.mean - np.euler_gamma * self.scale

    def _value(self, u: Any) -> Any:
        return self.location - self.scale * np.log(-special.log_ndtr(u))

    def _score(self, x: Any) -> Any:
        return special.ndtri_exp(-np.exp((self.location - x) / self.scale))

    def _log_density(self, x: Any) -> Any:
        reduced = (x - self.location) / self.scale
        return -reduced - np.exp(-reduced) - np.log(self.scale)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _BoundedBelow(_MomentLaw):
    lower: Any = 0.0

    def _check(self) -> None:
        lower = number("lower", self.lower)
        rule = (
            f"the mean of a {type(self).__name__} distribution must be above its lower bound (0 unless lower is given)"
        )
        assign(self, lower=lower, mean=require(np.greater(self.mean, lower), self.mean, rule))


@takes_native_parameters
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Weibull(_BoundedBelow):
    """Weibull's distribution, F = 1 - exp(-((x - lower) / scale)^shape). `lower` is 0 unless given."""

    @cached_property
    def shape(self) -> Any:
        """The exponent in F(x) = 1 - exp(-((x - lower) / scale) ** shape)."""
        target = np.log1p((self._deviation / (self.mean - self.lower)) ** 2)
        inverse = np.sqrt(6 * target) / math.pi
        for _ in range(12):  # Newton's method on a convex, increasing function of 1 / shape
            excess = special.gammaln(1 + 2 * inverse) - 2 * special.gammaln(1 + inverse) - target
            step = excess / (2 * special.digamma(1 + 2 * inverse) - 2 * special.digamma(1 + inverse))
            inverse = inverse - np.where(target > 1e-10, step, 0)  # else the first guess beats rounding
        return 1 / inverse

    @cached_property
    def scale(self) -> Any:
        """In the variable's unit."""
        return (self.mean - self.lower) / special.gamma(1 + 1 / self.shape)

    def _value(self, u: Any) -> Any:
        return self.lower + self.scale * (-special.log_ndtr(-u)) ** (1 / self.shape)

    def _score(self, x: Any) -> Any:
        return -special.ndtri_exp(-((np.maximum(x - self.lower, 0) / self.scale) ** self.shape))

    def _log_density(self, x: Any) -> Any:
        reduced = (x - self.lower) / self.scale
        return np.log(self.shape / self.scale) + special.xlogy(self.shape - 1, reduced) - reduced**self.shape


@takes_native_parameters
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Gamma(_BoundedBelow):
    """The gamma distribution, starting at `lower` (0 unless given). It may be given by `shape` and `scale`."""

    @property
    def shape(self) -> Any:
        """The square of (mean - lower) / std."""
        return ((self.mean - self.lower) / self._deviation) ** 2

    @property
    def scale(self) -> Any:
        """The variance over (mean - lower)."""
        return self._deviation**2 / (self.mean - self.lower)

    def _value(self, u: Any) -> Any:
        return self.lower + self.scale * _by_tail(u, special.gammaincinv, special.gammainccinv, self.shape)

    def _score(self, x: Any) -> Any:
        reduced = np.maximum(x - self.lower, 0) / self.scale
        return standard_value(special.gammainc(self.shape, reduced), special.gammaincc(self.shape, reduced))

    def _log_density(self, x: Any) -> Any:
        reduced = (x - self.lower) / self.scale
        return special.xlogy(self.shape - 1, reduced) - reduced - special.gammaln(self.shape) - np.log(self.scale)


@takes_native_parameters
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Beta(_BoundedBelow):
    """The beta distribution between `lower` and `upper` (0 and 1 unless given). It may be given by `shapes`."""

    upper: Any = 1.0

    def _check(self) -> None:
        super()._check()
        upper = number("upper", self.upper)
        rule = "the mean of a Beta distribution must be below its upper bound (1 unless upper is given)"
        mean = require(np.less(self.mean, upper), self.mean, rule)
        widest = np.sqrt((mean - self.lower) * (upper - mean))
        rule = "the std of a Beta distribution must be below sqrt((mean - lower) * (upper - mean)); widen its bounds"
        assign(self, upper=upper, mean=mean + 0 * require(np.less(self._deviation, widest), self._deviation, rule))

    @cached_property
    def shapes(self) -> tuple[Any, Any]:
        """The two exponents a and b of the density on [lower, upper]."""
        left, right = self.mean - self.lower, self.upper - self.mean
        total = (left * right / self._deviation**2 - 1) / (left + right)
        return left * total, right * total

    def _value(self, u: Any) -> Any:
        return self.lower + (self.upper - self.lower) * _by_tail(
            u, special.betaincinv, special.betainccinv, *self.shapes
        )

    def _score(self, x: Any) -> Any:
        reduced = np.clip((x - self.lower) / (self.upper - self.lower), 0, 1)
        return standard_value(special.betainc(*self.shapes, reduced), special.betaincc(*self.shapes, reduced))

    def _log_density(self, x: Any) -> Any:
        (a, b), width = self.shapes, self.upper - self.lower
        reduced = (x - self.lower) / width
        return special.xlogy(a - 1, reduced) + special.xlog1py(b - 1, -reduced) - special.betaln(a, b) - np.log(width)


@takes_native_parameters
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exponential(_MomentLaw):
    """The exponential distribution. With `mean` alone it starts at 0; with a spread too it starts at mean - std."""

    def __post_init__(self) -> None:
        if self.std is None and self.cov is None:
            assign(self, mean=number("the mean of an exponential distribution", self.mean, above=0), cov=1.0)
        super().__post_init__()

    @property
    def lower(self) -> Any:
        """Where the distribution starts."""
        return self.mean - self._deviation

    def _value(self, u: Any) -> Any:
        return self.lower - self._deviation * special.log_ndtr(-u)

    def _score(self, x: Any) -> Any:
        return -special.ndtri_exp(-np.maximum(x - self.lower, 0) / self._deviation)

    def _log_density(self, x: Any) -> Any:
        return (self.lower - x) / self._deviation - np.log(self._deviation)


@dataclass(frozen=True, eq=False, repr=False)
class Uniform(Law):
    """The uniform distribution between `lower` and `upper`."""

    lower: Any
    upper: Any

    def __post_init__(self) -> None:
        lower, upper = number("lower", self.lower), number("upper", self.upper)
        assign(self, upper=upper, lower=require(np.less(lower, upper), lower, "lower must be below upper"))
        super().__post_init__()

    def _value(self, u: Any) -> Any:
        inset = (self.upper - self.lower) * special.ndtr(-np.abs(u))
        return np.where(u < 0, self.lower + inset, self.upper - inset)

    def _score(self, x: Any) -> Any:
        x, width = np.clip(x, self.lower, self.upper), self.upper - self.lower
        return standard_value((x - self.lower) / width, (self.upper - x) / width)

    def _log_density(self, x: Any) -> Any:
        return 0 * x - np.log(self.upper - self.lower)

    def moments(self) -> tuple[Any, Any]:
        if self.truncate is not None:
            return super().moments()
        return (self.lower + self.upper) / 2, (self.upper - self.lower) / math.sqrt(12)


@dataclass(frozen=True, eq=False, repr=False)
class ScipyLaw(Law):
    """A frozen `scipy.stats` distribution. `Variables` wraps one by itself; wrap it by hand to truncate it."""

    frozen: Any

    def __post_init__(self) -> None:
        if not all(hasattr(self.frozen, name) for name in ("ppf", "isf", "cdf", "sf")):
            raise InputError(
                f"expected a distribution, a frozen scipy.stats distribution or a number, not {self.frozen!r:.80}"
            )
        if isinstance(self.frozen, type) or callable(self.frozen):
            raise InputError(
                "this distribution has no parameters yet; call it with them, as in scipy.stats.norm(10, 2)"
            )
        if np.isnan(self.frozen.ppf(0.5)).all():
            raise InputError("the parameters of this scipy.stats distribution are outside their range")
        super().__post_init__()

    def _value(self, u: Any) -> Any:
        tail = special.ndtr(-np.abs(u))
        return np.where(u < 0, self.frozen.ppf(tail), self.frozen.isf(tail))

    def _score(self, x: Any) -> Any:
        return standard_value(self.frozen.cdf(x), self.frozen.sf(x))

    def _log_density(self, x: Any) -> Any:
        return self.frozen.logpdf(x) if hasattr(self.frozen, "logpdf") else self.frozen.logpmf(x)

    def moments(self) -> tuple[Any, Any]:
        return (self.frozen.mean(), self.frozen.std()) if self.truncate is None else super().moments()


FAMILIES: dict[str, type[Law]] = {
    law.__name__.lower(): law
    for law in (Normal, LogNormal, Gumbel, Weibull, Gamma, Beta, Exponential, Uniform, GEV, GPD)
}
"""The distributions by their name in a study file."""
