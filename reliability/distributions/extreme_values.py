"""The generalised extreme value and generalised Pareto distributions. A positive shape is a heavy tail."""

import math
from abc import abstractmethod
from dataclasses import InitVar, dataclass
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import InputError
from ...common.samples import Value, assign, number, require
from .base import Law

_FLAT = 1e-4
"""Below this shape, the moments of a GEV distribution come from their series."""
_GUMBEL_VARIANCE = math.pi**2 / 6


def bent(reduced: Any, shape: Any) -> Any:
    """(exp(shape · reduced) − 1) / shape, which is `reduced` itself for a shape of 0."""
    with np.errstate(all="ignore"):
        return np.where(shape == 0, reduced, np.expm1(shape * reduced) / shape)


def straightened(z: Any, shape: Any) -> Any:
    """The inverse of `bent`: infinite beyond the end of its range."""
    with np.errstate(all="ignore"):
        return np.where(shape == 0, z, np.log1p(np.maximum(shape * z, -1)) / shape)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Shaped(Law):
    """A distribution given by its `shape`, with `location` and `scale`, or with `mean` and one of `std` and `cov`."""

    shape: Any
    location: Any = None
    scale: Any = None
    mean: InitVar[Any] = None
    std: InitVar[Any] = None
    cov: InitVar[Any] = None

    def __post_init__(self, mean: Any, std: Any, cov: Any) -> None:  # type: ignore[override]
        name, shape = type(self).__name__, number("shape", self.shape)
        location, scale = self.location, self.scale
        if mean is not None and location is None and scale is None and (std is None) != (cov is None):
            shape = require(shape < 0.5, shape, f"a {name} distribution has a std only if its shape is below 0.5")
            mean, (offset, spread) = number("mean", mean), self._unit_moments(shape)
            scale = (number("std", std, above=0) if cov is None else number("cov", cov, above=0) * abs(mean)) / spread
            location = mean - offset * scale
        elif isinstance(self, GPD) and location is None and mean is None:
            location = 0.0
        elif mean is not None:
            scale = None
        if location is None or scale is None or (mean is None and not (std is None and cov is None)):
            raise InputError(f"a {name} distribution takes shape, with location and scale, or with mean and std or cov")
        assign(self, shape=shape, location=number("location", location), scale=number("scale", scale, above=0))
        super().__post_init__()

    @staticmethod
    @abstractmethod
    def _unit_moments(shape: Value) -> tuple[Any, Any]:
        """The mean and the deviation for a location of 0 and a scale of 1. They may be infinite."""

    def _reduced(self, x: Any) -> Any:
        return straightened((x - self.location) / self.scale, self.shape)

    def moments(self) -> tuple[Any, Any]:
        if self.truncate is not None and np.all(np.isfinite(self.truncate[1]) | (self.shape < 0.25)):
            return super().moments()
        offset, spread = self._unit_moments(self.shape)
        if self.truncate is not None:
            mean, std = super().moments()
            return np.where(np.isinf(offset), np.inf, mean)[()], np.where(np.isinf(spread), np.inf, std)[()]
        return self.location + self.scale * offset, self.scale * spread


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GEV(_Shaped):
    """The generalised extreme value distribution, F = exp(-(1 + shape * (x - location) / scale)^(-1 / shape)).

    A shape of 0 is Gumbel's distribution. SciPy's `genextreme` has c = -shape.
    """

    @staticmethod
    def _unit_moments(shape: Value) -> tuple[Any, Any]:
        with np.errstate(all="ignore"):
            first, second = special.gammaln(1 - shape), special.gammaln(1 - 2 * shape)
            flat = np.abs(shape) < _FLAT
            mean = np.where(flat, np.euler_gamma + shape * (np.euler_gamma**2 + _GUMBEL_VARIANCE) / 2, 0.0)
            mean = np.where(flat, mean, np.expm1(first) / shape)
            ratio = _GUMBEL_VARIANCE + 2 * special.zeta(3) * shape
            std = np.exp(first) * np.sqrt(np.where(flat, ratio, np.expm1(second - 2 * first) / np.square(shape)))
        return np.where(shape >= 1, np.inf, mean)[()], np.where(shape >= 0.5, np.inf, std)[()]

    def _value(self, u: Any) -> Any:
        return self.location + self.scale * bent(-np.log(-special.log_ndtr(u)), self.shape)

    def _score(self, x: Any) -> Any:
        return special.ndtri_exp(-np.exp(-self._reduced(x)))

    def _log_density(self, x: Any) -> Any:
        reduced = self._reduced(x)
        return np.where(np.isinf(reduced), -np.inf, -(1 + self.shape) * reduced - np.exp(-reduced) - np.log(self.scale))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GPD(_Shaped):
    """The generalised Pareto distribution, F = 1 - (1 + shape * (x - location) / scale)^(-1 / shape).

    It starts at `location`, 0 unless given. A shape of 0 is the exponential distribution.
    """

    @staticmethod
    def _unit_moments(shape: Value) -> tuple[Any, Any]:
        with np.errstate(all="ignore"):
            mean = 1 / np.maximum(1 - shape, 0)
            return mean, mean / np.sqrt(np.maximum(1 - 2 * shape, 0))

    def _value(self, u: Any) -> Any:
        return self.location + self.scale * bent(-special.log_ndtr(-u), self.shape)

    def _score(self, x: Any) -> Any:
        return -special.ndtri_exp(-np.maximum(self._reduced(x), 0))

    def _log_density(self, x: Any) -> Any:
        reduced = self._reduced(x)
        return np.where(np.isinf(reduced), -np.inf, -(1 + self.shape) * reduced - np.log(self.scale))
