"""What every distribution has: its map to a standard normal variable, and truncation."""

import math
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import InputError
from ...common.samples import Value, assign, number, require, sample_count

SHARED_KEYS = ("truncate", "reference_period")
"""What every distribution takes beside its parameters."""
_NODES = np.linspace(-12, 12, 385)
_WEIGHTS = np.exp(-(_NODES**2) / 2) / np.exp(-(_NODES**2) / 2).sum()


def standard_value(below: Any, above: Any) -> Any:
    """The standard normal value with these probabilities below and above it, read from the smaller one."""
    return np.copysign(special.ndtri(np.minimum(below, above)), below - above)


def _between(low: Any, high: Any) -> Any:
    """The standard normal probability of an interval, accurate in either tail."""
    sign = np.where(low > 0, -1.0, 1.0)
    return sign * (special.ndtr(sign * high) - special.ndtr(sign * low))


@dataclass(frozen=True, eq=False, repr=False)
class Law(ABC):
    """Base of the distributions. `truncate=(low, high)` cuts what the other parameters define. An end may be inf.

    `reference_period` says that the variable is the extreme of so many years, and so that a pf is for that time.
    """

    _: KW_ONLY
    truncate: tuple[Any, Any] | None = None
    reference_period: float | None = None

    @abstractmethod
    def _value(self, u: Any) -> Any:
        """The uncut distribution's value for a standard normal one."""

    @abstractmethod
    def _score(self, x: Any) -> Any:
        """The inverse of `_value`: infinite outside the support."""

    @abstractmethod
    def _log_density(self, x: Any) -> Any:
        """The logarithm of the uncut distribution's density, inside its support."""

    def __post_init__(self) -> None:
        if self.reference_period is not None:
            if np.ndim(years := number("reference_period", self.reference_period, above=0)):
                raise InputError("reference_period must be one number of years, the same in all samples")
            assign(self, reference_period=years)
        if self.truncate is None:
            return
        if not isinstance(self.truncate, tuple | list | np.ndarray) or len(self.truncate) != 2:
            raise InputError(f"truncate must be a pair (low, high), not {self.truncate!r:.80}")
        low, high = (
            bound if isinstance(bound, float) and math.isinf(bound) else number("truncate", bound)
            for bound in self.truncate
        )
        low = require(np.less(low, high), low, "the low end of truncate must be below its high end")
        assign(self, truncate=(low, high))
        with np.errstate(all="ignore"):
            kept = _between(self._score(low), self._score(high))
        rule = (
            "the probability between the ends of truncate must be above zero; move them towards the distribution's mean"
        )
        if np.ndim(require(kept > 1e-290, kept, rule)):
            assign(self, truncate=(np.where(kept > 1e-290, low, np.nan), high))

    def __repr__(self) -> str:
        shown = [field.name for field in sorted(fields(self), key=lambda field: field.name in SHARED_KEYS)]
        parts = [f"{name}={getattr(self, name)!r}" for name in shown if getattr(self, name) is not None]
        return f"{type(self).__name__}({', '.join(parts)})"

    @cached_property
    def _cut(self) -> tuple[Any, Any]:
        low, high = self.truncate or (-math.inf, math.inf)
        with np.errstate(all="ignore"):
            return self._score(low), self._score(high)

    def from_standard(self, u: Value) -> Any:
        """The value that is as likely not to be exceeded as the standard normal value `u`."""
        with np.errstate(all="ignore"):
            if self.truncate is None:
                return np.asarray(self._value(np.asarray(u, dtype=float)))[()]
            low, high = self._cut
            tail = special.ndtr(-np.abs(u))
            below, above = np.where(u < 0, tail, 1 - tail), np.where(u < 0, 1 - tail, tail)
            uncut = standard_value(
                special.ndtr(low) * above + special.ndtr(high) * below,
                special.ndtr(-low) * above + special.ndtr(-high) * below,
            )
            return np.clip(self._value(uncut), *self.truncate)

    def to_standard(self, x: Value) -> Any:
        """The inverse of `from_standard`. It is infinite outside the distribution's range."""
        with np.errstate(all="ignore"):
            u = np.asarray(self._score(np.asarray(x, dtype=float)))[()]
            if self.truncate is None:
                return u
            low, high = self._cut
            u, kept = np.clip(u, low, high), _between(low, high)
            return standard_value(_between(low, u) / kept, _between(u, high) / kept)

    def cdf(self, x: Value) -> Any:
        """The probability of a value at or below `x`."""
        return special.ndtr(self.to_standard(x))

    def sf(self, x: Value) -> Any:
        """The probability of a value above `x`."""
        return special.ndtr(-self.to_standard(x))

    def ppf(self, probability: Value) -> Any:
        """The quantile: the inverse of `cdf`."""
        return self.from_standard(special.ndtri(probability))

    def logpdf(self, x: Value) -> Any:
        """The logarithm of the density."""
        x = np.asarray(x, dtype=float)
        low, high = self.from_standard(-math.inf), self.from_standard(math.inf)
        with np.errstate(all="ignore"):
            inside = self._log_density(x) - np.log(_between(*self._cut))
        return np.where((x < low) | (x > high), -np.inf, inside)[()]

    def pdf(self, x: Value) -> Any:
        """The density."""
        return np.exp(self.logpdf(x))

    def moments(self) -> tuple[Any, Any]:
        """The mean and standard deviation of what is drawn, so after any truncation."""
        values = self.from_standard(_NODES[:, None])
        mean = _WEIGHTS @ values
        std = np.sqrt(_WEIGHTS @ (values - mean) ** 2)
        return (mean, std) if sample_count(self) else (float(mean[0]), float(std[0]))
