"""The heights and crests of single waves in a sea state, after Forristall (1978, 2000)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ...common.constants import GRAVITY
from ...common.errors import InputError, warn
from ...common.samples import Value, assign, number
from ..distributions.base import Law

HEIGHT_POWER = 2.126
HEIGHT_SCALE = 8.42 ** (1 / HEIGHT_POWER) / 4
"""P(H > h) = exp(-(h / (HEIGHT_SCALE · Hs))^HEIGHT_POWER)."""
MOST_URSELL = 1.0
"""Beyond it the crest's fit is outside the seas that it was made for, and turns unsafe."""


def zero_crossing_ratio(gamma: Value) -> Value:
    """Tz over Tp of a JONSWAP spectrum."""
    return 0.6673 + 0.05037 * gamma - 0.006230 * gamma**2 + 0.0003341 * gamma**3


def mean_period_ratio(gamma: Value) -> Value:
    """T1 over Tp of a JONSWAP spectrum."""
    return 0.7303 + 0.04936 * gamma - 0.006556 * gamma**2 + 0.0003610 * gamma**3


def checked_gamma(gamma: Value) -> Value:
    return number("gamma", gamma, at_least=1, at_most=7)


def ursell_number(height: Any, mean_period: Any, depth: Any) -> Any:
    """Hs / (k²d³), with the linear wave number of T1."""
    deep = (2 * np.pi / mean_period) ** 2 * depth / GRAVITY
    kd = deep / np.sqrt(np.tanh(deep))
    for _ in range(4):  # Newton's method, from a start within 5 %
        slope = np.tanh(kd)
        kd = kd - (kd * slope - deep) / (slope + kd * (1 - slope * slope))
    return height / (kd * kd * depth)


def crest_parameters(height: Any, mean_period: Any, depth: Any, long_crested: bool) -> tuple[Any, Any]:
    """α and β of P(crest > c) = exp(-(c / (α·Hs))^β)."""
    steepness = np.minimum(2 * np.pi * height / (GRAVITY * mean_period**2), 1 / 7)
    ursell = np.minimum(ursell_number(height, mean_period, depth), MOST_URSELL)
    if long_crested:
        return 0.3536 + 0.2892 * steepness + 0.1060 * ursell, 2 - 2.1597 * steepness + 0.0968 * ursell**2
    return 0.3536 + 0.2568 * steepness + 0.0800 * ursell, 2 - 1.7912 * steepness - 0.5302 * ursell + 0.284 * ursell**2


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Forristall(Law):
    """The height of the highest wave of a sea state, or with `crest` its highest crest above still water, m.

    Attributes:
        significant_height: m.
        peak_period: s.
        duration: s; three hours by default. A duration of one Tz or less gives the distribution of a single wave.
        gamma: JONSWAP's peak enhancement, which gives Tz and T1.
        depth: m. A crest needs it.
        long_crested: Whether the sea has no spread of directions, which raises crests in deep water.
    """

    significant_height: Any
    peak_period: Any
    duration: Any = 10800.0
    gamma: Any = 3.3
    crest: bool = False
    depth: Any = None
    long_crested: bool = False

    def __post_init__(self) -> None:
        if self.crest and self.depth is None:
            raise InputError("the distribution of a crest needs the water's depth")
        for name in ("significant_height", "peak_period", "duration", *["depth"] * (self.depth is not None)):
            assign(self, **{name: number(name, getattr(self, name), above=0)})
        assign(self, gamma=checked_gamma(self.gamma))
        if self.crest:
            period = self.peak_period * mean_period_ratio(self.gamma)
            if np.any(far := ursell_number(self.significant_height, period, self.depth) > MOST_URSELL):
                message = "The water is too shallow for Forristall's crests: the Ursell number is above 1."
                warn(message, int(np.sum(far)) if np.ndim(far) else 0)
        super().__post_init__()

    def _parameters(self) -> tuple[Any, Any, Any]:
        """The scale and the power for one wave, and the number of waves."""
        height, period = self.significant_height, self.peak_period
        scale, power = HEIGHT_SCALE, HEIGHT_POWER
        if self.crest:
            scale, power = crest_parameters(
                height, period * mean_period_ratio(self.gamma), self.depth, self.long_crested
            )
        return scale * height, power, np.maximum(self.duration / (period * zero_crossing_ratio(self.gamma)), 1)

    def _value(self, u: Any) -> Any:
        scale, power, waves = self._parameters()
        return scale * (-log_rest(special.log_ndtr(u) / waves)) ** (1 / power)

    def _score(self, x: Any) -> Any:
        scale, power, waves = self._parameters()
        return special.ndtri_exp(waves * log_rest(-((np.maximum(x, 0) / scale) ** power)))

    def _log_density(self, x: Any) -> Any:
        scale, power, waves = self._parameters()
        reduced = (x / scale) ** power
        return np.where(
            x > 0, np.log(waves * power * reduced / x) - reduced + (waves - 1) * log_rest(-reduced), -np.inf
        )


def log_rest(log_p: Any) -> Any:
    """log(1 - p) from log p, accurate at both ends."""
    return np.where(log_p < -1, np.log1p(-np.exp(log_p)), np.log(-np.expm1(log_p)))
