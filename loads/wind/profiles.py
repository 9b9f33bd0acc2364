"""Wind profiles."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array, Value, assign, number, require, sample_count, stack, take
from .cylinder_drag import CylinderDrag
from .turbulence import Turbulence


@dataclass(frozen=True, eq=False, kw_only=True)
class Wind(ABC):
    """A horizontal wind. Its heights count from z = 0, or in a sea from still water, with tide and surge.

    Methods take heights that broadcast with the samples, which come last.

    Attributes:
        speed: The profile's reference speed, m/s.
        heading: The direction of travel, degrees from +x towards +y.
        drag: The force coefficient of members, on their diameter and the wind normal to them.
        density: kg/m³.
        turbulence: Gusts in a transient analysis.
    """

    speed: Value
    heading: Value = 0.0
    drag: Value | CylinderDrag = 0.0
    density: Value = 1.225
    turbulence: Turbulence | None = None

    def __post_init__(self) -> None:
        assign(
            self,
            speed=number("the wind's speed", self.speed, at_least=0),
            heading=number("the wind's heading", self.heading),
            density=number("the air's density", self.density, above=0),
        )
        if not isinstance(self.drag, CylinderDrag):
            assign(self, drag=number("the wind's drag", self.drag, at_least=0))
        if not isinstance(self.turbulence, Turbulence | None):
            raise InputError(f"the wind's turbulence must be a Turbulence, not {self.turbulence!r:.80}")

    @abstractmethod
    def profile(self, z: Any) -> Any:
        """The mean speed at a height of 0 or more, over the reference speed."""

    @property
    def floor(self) -> Value:
        """The height below which the profile is constant."""
        return 0.0

    @property
    def direction(self) -> Array:
        """The unit vector of travel, (3, samples or 1)."""
        return stack([np.cos(np.radians(self.heading)), np.sin(np.radians(self.heading)), 0.0])

    @property
    def reference_pressure(self) -> Value:
        """½ρV² at the reference speed, Pa."""
        return 0.5 * self.density * self.speed * self.speed

    def exposure(self, z: Any) -> Any:
        """The pressure at a height of 0 or more, over the reference pressure."""
        return np.square(self.profile(z))

    def mean_speed(self, z: Any) -> Any:
        """m/s; 0 below z = 0."""
        return self.speed * self.profile(np.maximum(z, 0.0)) * np.greater_equal(z, 0)

    def pressure(self, z: Any) -> Any:
        """Pa; 0 below z = 0."""
        return self.reference_pressure * self.exposure(np.maximum(z, 0.0)) * np.greater_equal(z, 0)

    def speed_factor(self, step: float, steps: int) -> Array | None:
        """The turbulent speed over the mean one at the times 0 to steps·step, (steps + 1, samples or 1)."""
        if self.turbulence is None:
            return None
        if np.any(step * steps > self.turbulence.duration * (1 + 1e-9)):
            warn("The analysis outlasts the turbulence's `duration`, after which it repeats. Lengthen that duration.")
        both = (self.turbulence, self.mean_speed(self.turbulence.height))
        samples = [take(both, sample) for sample in range(sample_count(both) or 1)]
        return 1 + np.column_stack([turbulence.record(speed, step, steps) for turbulence, speed in samples])

    def pressure_factor(self, step: float, steps: int) -> Array | None:
        """What turbulence multiplies every wind load by, as for `speed_factor`; None for a steady wind."""
        factor = self.speed_factor(step, steps)
        return None if factor is None else factor * np.abs(factor)


@dataclass(frozen=True, eq=False, kw_only=True)
class LogWind(Wind):
    """A speed that goes as ln(z / roughness), and is 0 below the roughness length.

    Attributes:
        height: Where the speed is `speed`, m.
        roughness: The roughness length, m: about 0.0002 at sea and 0.03 over open land.
    """

    roughness: Value
    height: Value = 10.0

    def __post_init__(self) -> None:
        super().__post_init__()
        roughness = number("the wind's roughness", self.roughness, above=0)
        height = number("the wind's height", self.height)
        height = require(height > roughness, height, "the wind's height must be above its roughness length")
        assign(self, roughness=roughness, height=height)

    @property
    def floor(self) -> Value:
        return self.roughness

    def profile(self, z: Any) -> Any:
        return np.log(np.maximum(z / self.roughness, 1.0)) / np.log(self.height / self.roughness)


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerWind(Wind):
    """A speed that goes as z ** exponent. An exponent of 0 gives a uniform wind.

    Attributes:
        height: Where the speed is `speed`, m.
    """

    exponent: Value
    height: Value = 10.0

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(
            self,
            exponent=number("the wind's exponent", self.exponent, at_least=0, at_most=1),
            height=number("the wind's height", self.height, above=0),
        )

    def profile(self, z: Any) -> Any:
        return (z / self.height) ** self.exponent
