"""What every wave theory provides, and the linear wave."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...common.errors import InputError, one_of, warn
from ...common.samples import Array, Value, assign, number, require, stack
from .dispersion import Drift, linear_wave_number, report_unsolved

STRETCHINGS = ("wheeler", "vertical", "none")
SHORTEST_PERIOD = 0.05
"""s. Shorter waves are ripples, ruled by surface tension."""
BLOCKED = "the current blocks the wave: nothing of this period can travel against it; turn `doppler` off"


class UnchosenPhase(str):
    """The word "worst" where the user has not written it."""


@dataclass(frozen=True, eq=False)
class Train:
    """A wave as a sum of terms, which is all that the kernels know. Arrays broadcast to (terms, samples).

    With θ = k·(x·cos(heading) + y·sin(heading)) + offset − pace·phase and z from still water, a term has the surface
    elevation·cos θ and the velocities velocity·(p + q)·cos θ and velocity·(p − q)·sin θ, where p = exp(kz) and
    q = exp(−k(z + 2d)).

    Attributes:
        intrinsic: The angular frequency seen from the moving water, which gives the acceleration.
        pace: The term's frequency over that of the wave's period.
        heading: Radians.
        reach: A bound on the distance of the surface from still water.
        harmonic: Whether term j is harmonic j + 1 of the first.
    """

    wave_number: Array
    elevation: Array
    velocity: Array
    intrinsic: Array
    pace: Array
    heading: Array
    offset: Array
    reach: Value
    harmonic: bool = False


@dataclass(frozen=True, eq=False)
class Harmonics:
    """A regular wave solved for its depth: the first harmonic's numbers, and the amplitudes of a `Train`."""

    wave_number: Value
    intrinsic: Value
    elevation: tuple[Value, ...]
    velocity: tuple[Value, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Wave(ABC):
    """The interface of every wave theory.

    Attributes:
        heading: The direction of travel, degrees from +x towards +y.
        phase: Degrees. The surface goes as cos(k·x − phase), so 0 puts the crest at the origin. "worst" finds the
            phase of largest base shear along the heading, and starts from 0 in time. With "envelope", each response of
            an `envelope` or a code check finds its own worst phase.
    """

    heading: Value = 0.0
    phase: Value | str = UnchosenPhase("worst")
    scanned_phases: ClassVar[int] = 12

    def __post_init__(self) -> None:
        assign(self, heading=number("the wave's heading", self.heading))
        if not isinstance(self.phase, str):
            assign(self, phase=number("the wave's phase", self.phase))
        elif self.phase not in ("worst", "envelope"):
            wanted = "a number of degrees or 'worst', or 'envelope'"
            raise InputError(f"the wave's phase must be {wanted}, not {self.phase!r:.80}")
        if hasattr(self, "stretching"):
            one_of("stretching", self.stretching, STRETCHINGS)

    @property
    def swept(self) -> bool:
        """Whether its phase is "envelope"."""
        return isinstance(self.phase, str) and self.phase == "envelope"

    @property
    def start_phase(self) -> Value:
        """The phase at t = 0, degrees."""
        return 0.0 if isinstance(self.phase, str) else self.phase

    @property
    @abstractmethod
    def cycle(self) -> Value:
        """The time in which the phase advances by 360°, s."""

    @abstractmethod
    def solve(self, depth: Value, drift: Drift) -> Harmonics | None:
        """Check the wave against its depth, once, and return what is worth keeping for `train`."""

    @abstractmethod
    def train(self, depth: Value, drift: Drift, solved: Any) -> Train:
        """The wave's terms."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RegularWave(Wave):
    """A wave of permanent form. The mean current under it is zero.

    Attributes:
        height: From trough to crest, m.
        period: s.
        mean_wave_number: Replaces the exact kinematics by their response surface about this wave number, rad/m.
    """

    height: Value
    period: Value
    mean_wave_number: Value | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(
            self,
            height=number("the wave's height", self.height, at_least=0),
            period=number("the wave's period", self.period, at_least=SHORTEST_PERIOD),
        )
        if self.mean_wave_number is not None:
            assign(self, mean_wave_number=number("the mean wave number", self.mean_wave_number, above=0))

    @property
    def cycle(self) -> Value:
        return self.period

    @abstractmethod
    def harmonics(self, height: Value, depth: Value, drift: Drift) -> Harmonics:
        """The theory itself, for a height that is known to fit in the depth."""

    def ursell_limit(self) -> float:
        """The Ursell number H·L²/d³ up to which the theory holds."""
        return 40.0

    def solve(self, depth: Value, drift: Drift) -> Harmonics:
        rule = "the wave's height must be less than twice the water's depth"
        height = require(self.height < 2 * depth, self.height, rule)
        solved = self.harmonics(height, depth, drift)
        check_range(height, solved.wave_number, depth, self.ursell_limit())
        return solved

    def train(self, depth: Value, drift: Drift, solved: Harmonics) -> Train:
        order = np.arange(1.0, len(solved.elevation) + 1)[:, None]
        elevation = stack(solved.elevation)
        return Train(
            wave_number=order * solved.wave_number,
            elevation=elevation,
            velocity=stack(solved.velocity),
            intrinsic=order * solved.intrinsic,
            pace=order,
            heading=stack([np.radians(self.heading)]),
            offset=np.zeros((1, 1)),
            reach=sum(np.abs(elevation)),
            harmonic=True,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Airy(RegularWave):
    """The linear wave.

    Attributes:
        stretching: How the kinematics reach the surface. "wheeler" maps the wet column onto the still one,
            "vertical" keeps the values of still water above it, and "none" stops at still water.
    """

    stretching: str = "wheeler"

    def harmonics(self, height: Value, depth: Value, drift: Drift) -> Harmonics:
        frequency = 2 * np.pi / self.period
        k = linear_wave_number(frequency, depth, drift, self.heading)
        if drift:
            report_unsolved(k, frequency + depth + drift(1.0, self.heading), BLOCKED)
            frequency = frequency - k * drift(k, self.heading)
        return Harmonics(k, frequency, (height / 2,), (height / 2 * frequency / -np.expm1(-2 * k * depth),))


def caution(concerned: Any, message: str) -> None:
    """Warn about a single run if `concerned` is true, or about the samples for which it is."""
    if np.any(concerned):
        warn(message, int(np.count_nonzero(concerned)) if np.ndim(concerned) else 0)


def check_range(height: Value, wave_number: Value, depth: Value, ursell_limit: float) -> None:
    """Warn of a wave that breaks, or that is too long and high for its theory."""
    length = 2 * np.pi / wave_number
    shallow = height > 0.78 * depth
    caution(shallow, "The wave breaks: its height is above the depth limit, 0.78 d. The loads leave out slamming.")
    caution(
        (height > 0.142 * length * np.tanh(wave_number * depth)) & ~np.asarray(shallow),
        "The wave breaks: it is steeper than Miche's limit, H/L = 0.142 tanh(kd). The loads leave out slamming.",
    )
    caution(
        height * length * length > ursell_limit * depth * depth * depth,
        "The water is too shallow for this wave theory: the Ursell number H·L²/d³ is above its limit of "
        f"{ursell_limit:g}. Use a stream function wave, of an order above the square root of that number.",
    )
