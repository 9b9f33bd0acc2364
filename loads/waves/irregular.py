"""Sums of linear waves: random seas, NewWave, and a user's own components."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...common.constants import GRAVITY
from ...common.errors import InputError, one_of, warn
from ...common.samples import Array, Value, assign, number, stack, vector, whole
from ..synthesis import MOST_TERMS, checked_seed, uniform_draws
from .dispersion import Drift, linear_wave_number
from .theory import SHORTEST_PERIOD, Train, UnchosenPhase, Wave, caution, check_range


@dataclass(frozen=True, eq=False, kw_only=True)
class Superposition(Wave):
    """Linear waves added together. A phase of 360° is a time of one `cycle`.

    Attributes:
        stretching: As for `Airy`, about the surface of the whole sum.
    """

    phase: Value | str = 0.0
    stretching: str = "wheeler"
    samples_at_once: ClassVar[int] = 64

    @abstractmethod
    def components(self) -> tuple[Array, Array, Array, Array]:
        """Amplitudes, angular frequencies, headings and offsets (both in radians), that broadcast to (n, samples)."""

    def reach(self, amplitude: Array) -> Value:
        return amplitude.sum(axis=0)

    def train(self, depth: Value, drift: Drift, solved: None) -> Train:
        amplitude, frequency, heading, offset = self.components()
        train = linear_train(amplitude, frequency, heading, offset, self.cycle, depth, drift, self.reach(amplitude))
        if drift and np.any(np.square(train.elevation).sum(axis=0) < 0.95 * np.square(amplitude).sum(axis=0)):
            warn("The current blocks waves that hold over 5 % of the sea's energy. They are left out.")
        return train


def linear_train(
    amplitude: Any, frequency: Array, heading: Any, offset: Any, cycle: Value, depth: Value, drift: Drift, reach: Value
) -> Train:
    """Airy waves as terms. Those that a current blocks have no height."""
    k, intrinsic = linear_wave_number(frequency, depth, drift, np.degrees(heading)), frequency
    if drift:
        amplitude = amplitude * ~np.isnan(k)
        k = np.where(np.isnan(k), 1 / depth, k)
        intrinsic = frequency - k * drift(k, np.degrees(heading))
    velocity = amplitude * intrinsic / -np.expm1(-2 * k * depth)
    return Train(k, amplitude, velocity, intrinsic, frequency * cycle / (2 * np.pi), heading, offset, reach)


@dataclass(frozen=True, eq=False, kw_only=True)
class WaveComponents(Superposition):
    """A user's own linear waves: each has the surface amplitude·cos(k·x − 2πt/period − its phase).

    Attributes:
        amplitudes: m.
        periods: s. That of the largest amplitude is the wave's `cycle`.
        phases: Degrees; 0 by default.
        headings: Degrees from the wave's `heading`; 0 by default.
    """

    amplitudes: Sequence[Value]
    periods: Sequence[Value]
    phases: Sequence[Value] | None = None
    headings: Sequence[Value] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not hasattr(self.amplitudes, "__len__") or not len(self.amplitudes):
            raise InputError("a wave's amplitudes must be a list, with an entry for each component")
        count = len(self.amplitudes)
        assign(
            self,
            amplitudes=vector("amplitudes", self.amplitudes, count, at_least=0),
            periods=vector("periods", self.periods, count, at_least=SHORTEST_PERIOD),
            phases=vector("phases", [0.0] * count if self.phases is None else self.phases, count),
            headings=vector("headings", [0.0] * count if self.headings is None else self.headings, count),
        )

    @property
    def cycle(self) -> Value:
        amplitudes, periods = np.broadcast_arrays(stack(self.amplitudes), stack(self.periods))
        return np.take_along_axis(periods, amplitudes.argmax(axis=0)[None], 0).squeeze()[()]

    def components(self) -> tuple[Array, Array, Array, Array]:
        assert self.phases and self.headings
        headings, offsets = np.radians(stack(self.headings) + self.heading), -np.radians(stack(self.phases))
        return stack(self.amplitudes), 2 * np.pi / stack(self.periods), headings, offsets

    def solve(self, depth: Value, drift: Drift) -> None:
        height = 2 * np.sqrt(sum(np.square(amplitude) for amplitude in self.amplitudes))
        check_range(height, linear_wave_number(2 * np.pi / self.cycle, depth), depth, 40.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectralWave(Superposition):
    """Components at the multiples of 1/`duration` Hz, from half the peak frequency up to `cutoff` times it.

    Attributes:
        peak_period: s.
        spectrum: "jonswap" or "pierson_moskowitz".
        gamma: JONSWAP's peak enhancement; 3.3 by default.
        spreading: The power n of a cosⁿ spread of headings; long-crested by default.
        directions: The number of headings, of equal energy, that the spread is made of.
        duration: The time after which the record repeats, s.
    """

    peak_period: Value
    spectrum: str = "jonswap"
    gamma: Value | None = None
    spreading: Value | None = None
    directions: int = 12
    cutoff: Value = 5.0
    duration: Value

    def __post_init__(self) -> None:
        super().__post_init__()
        if one_of("spectrum", self.spectrum, ("jonswap", "pierson_moskowitz")) != "jonswap" and self.gamma is not None:
            raise InputError("gamma belongs to the 'jonswap' spectrum; leave it out for 'pierson_moskowitz'")
        if self.gamma is not None:
            assign(self, gamma=number("the wave's gamma", self.gamma, at_least=1))
        if self.spreading is not None:
            assign(self, spreading=number("the wave's spreading", self.spreading, at_least=0))
        period = number("the wave's peak_period", self.peak_period, at_least=10 * SHORTEST_PERIOD)
        duration = number("the wave's duration", self.duration)
        periods = number("the wave's duration in peak periods", duration / period, at_least=10, at_most=MOST_TERMS / 10)
        assign(
            self,
            peak_period=period,
            duration=duration + 0 * periods if np.isnan(periods).any() else duration,
            cutoff=number("the wave's cutoff", self.cutoff, at_least=1.5, at_most=10),
            directions=whole("the number of directions", self.directions, at_most=360),
        )

    @property
    def cycle(self) -> Value:
        return self.peak_period

    def _shape(self, frequency: Any) -> Any:
        """The spectrum up to a factor (Hasselmann et al. 1973), at `frequency` in Hz."""
        ratio = frequency * self.peak_period
        gamma = 1.0 if self.spectrum != "jonswap" else 3.3 if self.gamma is None else self.gamma
        peak = np.exp(-0.5 * np.square((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)))
        inside = (ratio >= 0.5) & (ratio <= self.cutoff)
        ratio = np.maximum(ratio, 0.5)
        return ratio**-5 * np.exp(-1.25 * ratio**-4) * gamma**peak * inside

    def _grid(self) -> tuple[Array, Array]:
        """The multiples n, (n, 1), that any sample uses, and each one's share of the variance."""
        periods = np.nan_to_num(self.duration / self.peak_period, nan=10.0)
        highest = np.max(periods * np.nan_to_num(self.cutoff, nan=2.0))
        multiples = np.arange(int(np.min(periods) / 2), int(highest) + 2)[:, None]
        shape = self._shape(multiples / self.duration)
        return multiples, shape / shape.sum(axis=0)

    def _headings(self, multiples: Array, seed: Value) -> Array:
        """Each run of `directions` frequencies takes every heading once, in a random order."""
        if self.spreading is None:
            return stack([np.radians(self.heading)])
        from scipy.special import betaincinv

        count, shape = self.directions, (self.spreading + 1) / 2
        angles = np.arcsin(2 * betaincinv(shape, shape, (np.arange(count)[:, None] + 0.5) / count) - 1)
        runs = multiples[-1, 0] // count + 1
        order = uniform_draws(seed, 1, runs * count).reshape(runs, count, -1).argsort(axis=1).reshape(runs * count, -1)
        return np.radians(self.heading) + angles[order[multiples[:, 0]], np.arange(angles.shape[1])]


@dataclass(frozen=True, eq=False, kw_only=True)
class Irregular(SpectralWave):
    """A random sea, with the spectrum's amplitudes and random phases.

    Attributes:
        significant_height: Four times the surface's standard deviation, m.
        seed: Fixes the record, whatever the time step. An array gives each sample its own record.
    """

    significant_height: Value
    seed: Value
    duration: Value = 10800.0
    samples_at_once: ClassVar[int] = 8

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.phase, str):
            raise InputError("an irregular sea has no worst phase; run it in time, or use NewWave")
        assign(
            self,
            significant_height=number("the significant height", self.significant_height, at_least=0),
            seed=checked_seed("the wave's seed", self.seed),
        )

    def density(self, frequency: Any) -> Array:
        """The spectrum in m²/Hz at `frequency` (n,) in Hz: (n,), after the sample axis if there is one."""
        multiples, _ = self._grid()
        area = self._shape(multiples / self.duration).sum(axis=0) / self.duration
        values = np.square(self.significant_height / 4) * self._shape(np.reshape(frequency, (-1, 1))) / area
        return values.T if values.shape[1] > 1 else values[:, 0]

    def components(self) -> tuple[Array, Array, Array, Array]:
        multiples, share = self._grid()
        offsets = 2 * np.pi * uniform_draws(self.seed, 0, multiples[-1, 0] + 1)[multiples[:, 0]]
        amplitudes = self.significant_height * np.sqrt(share / 8)
        return amplitudes, 2 * np.pi * multiples / self.duration, self._headings(multiples, self.seed), offsets

    def reach(self, amplitude: Array) -> Value:
        return 1.5 * self.significant_height  # six standard deviations: one crest in 65 million is higher

    def solve(self, depth: Value, drift: Drift) -> None:
        caution(
            self.significant_height > 0.5 * depth,
            "The sea's larger waves break: its significant height is above the depth limit, 0.5 d.",
        )
        caution(
            2 * np.pi * self.significant_height > GRAVITY * np.square(self.peak_period) / 15,
            "The sea's larger waves break: its steepness 2π·Hs/(g·Tp²) is above the limit of 1/15.",
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class NewWave(SpectralWave):
    """The mean shape of a sea around a high crest at the origin (Tromans, Anaturk and Hagemeijer 1991).

    Attributes:
        crest: Its height above still water, m.
        focus_time: When it arrives, s. The worst phase is sought within half a peak period of that time.
    """

    crest: Value
    focus_time: Value = 0.0
    duration: Value = 600.0
    phase: Value | str = UnchosenPhase("worst")
    scanned_phases: ClassVar[int] = 24

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, crest=number("the crest", self.crest, at_least=0))
        assign(self, focus_time=number("the focus time", self.focus_time))

    def components(self) -> tuple[Array, Array, Array, Array]:
        multiples, share = self._grid()
        frequency = 2 * np.pi * multiples / self.duration
        return self.crest * share, frequency, self._headings(multiples, 0.0), frequency * self.focus_time

    def solve(self, depth: Value, drift: Drift) -> None:
        # The troughs beside the crest are about 0.7 of it, and the group's mean period is 0.9 of the peak one.
        check_range(1.7 * self.crest, linear_wave_number(2 * np.pi / (0.9 * self.peak_period), depth), depth, 40.0)
