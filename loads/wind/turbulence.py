"""Gusts along the wind, in time."""

from dataclasses import dataclass

import numpy as np

from ...common.samples import Array, Value, assign, number
from ..synthesis import MOST_TERMS, checked_seed, series_in_time, uniform_draws

HIGHEST = 5.0
"""Hz."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Turbulence:
    """One record of Kaimal's spectrum, (1 + 6fL/V) ** (−5/3), that scales the speed everywhere alike.

    It is made of the multiples of 1/`duration` up to 5 Hz, and has exactly its variance over that duration.

    Attributes:
        intensity: The speed's standard deviation over its mean.
        seed: Fixes the record, whatever the time step. An array gives each sample its own record.
        height: Where the mean speed V is taken, m.
        length_scale: L, m. The default is that of IEC 61400-1 above 60 m.
        duration: The time after which the record repeats, s.
    """

    intensity: Value
    seed: Value
    height: Value = 10.0
    length_scale: Value = 340.2
    duration: Value = 3600.0

    def __post_init__(self) -> None:
        assign(
            self,
            intensity=number("the turbulence's intensity", self.intensity, at_least=0, at_most=1),
            seed=checked_seed("the turbulence's seed", self.seed),
            height=number("the turbulence's height", self.height, above=0),
            length_scale=number("the turbulence's length_scale", self.length_scale, above=0),
            duration=number("the turbulence's duration", self.duration, at_least=10, at_most=MOST_TERMS / HIGHEST),
        )

    def lost(self, speed: Value, step: float) -> Value:
        """Whether over a tenth of the variance is too fast for a time step, at this mean `speed`."""
        ends = (1 / self.duration, np.clip(0.5 / step, 1 / self.duration, HIGHEST), HIGHEST)
        whole, fast, beyond = ((speed + 6 * frequency * self.length_scale) ** (-2 / 3) for frequency in ends)
        return (fast - beyond > 0.1 * (whole - beyond)) & (self.intensity > 0)

    def record(self, speed: float, step: float, steps: int) -> Array:
        """For one sample, the gust over the mean `speed`, (steps + 1,), less what is too fast for the time step."""
        if np.isnan(self.duration):
            return np.full(steps + 1, np.nan)
        frequency = np.arange(int(HIGHEST * self.duration) + 1) / self.duration
        share = np.zeros(len(frequency))
        share[1:] = (speed + 6 * frequency[1:] * self.length_scale) ** (-5 / 3)
        amplitude = self.intensity * np.sqrt(2 * share / share.sum()) * (frequency < 0.5 / step)
        coefficients = amplitude * np.exp(2j * np.pi * uniform_draws(self.seed, 2, len(frequency))[:, 0])
        return series_in_time(len(frequency), float(self.duration), step, steps + 1)(coefficients, 0.0).real
