"""The sea around a structure."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Array, Value, assign, number, require, sample_count
from ..waves.dispersion import Drift
from ..waves.theory import Harmonics, Train, Wave
from .coefficients import CODES
from .current import Current
from .deck import Deck
from .marine_growth import MarineGrowth, separate_bands


@dataclass(frozen=True, eq=False)
class Kinematics:
    """The water's motion at points. Both arrays are (..., 3), and zero out of the water.

    Attributes:
        velocity: Of the wave and the current, m/s.
        acceleration: The local acceleration, m/s².
    """

    velocity: Array
    acceleration: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Sea:
    """Water, its motion, and the coefficients of Morison's equation.

    Per metre, the force normal to a member is ½ρ·Cd·D·|v|·v + ρ·Cm·(πD²/4)·a, with the normal parts of the water's
    velocity and local acceleration. The axial force has the same form, with the axial parts and coefficients.

    Attributes:
        depth: The seabed is at z = −depth, m.
        drag: Cd.
        inertia: Cm. The added mass coefficient is Cm − 1.
        density: kg/m³.
        axial_drag: Cd along a member, on its diameter.
        axial_inertia: Cm along a member.
        tide: Raises still water above z = 0, m.
        surge: Raises it further, m.
        kinematics_factor: Multiplies the wave's horizontal velocity and acceleration.
        diffraction: Whether the inertia force takes MacCamy and Fuchs's correction for wide piles.
        coefficients: "api" or "dnv": where `drag` or `inertia` is not given, it follows that code's curves from each
            member's roughness and Keulegan-Carpenter number.
        roughness: Of members without growth, m, for `coefficients`.
        ramp: The time over which the wave rises in a transient analysis, s. One period by default.
        deck: What a crest strikes if it comes that high.
        end_forces: Whether static loads include the wave's pressure on the ends, steps and tapers of members.
    """

    depth: Value
    drag: Value | None = None
    inertia: Value | None = None
    density: Value = 1025.0
    wave: Wave | None = None
    current: Current | None = None
    marine_growth: Sequence[MarineGrowth] = ()
    axial_drag: Value = 0.0
    axial_inertia: Value = 0.0
    tide: Value = 0.0
    surge: Value = 0.0
    kinematics_factor: Value = 1.0
    diffraction: bool = False
    coefficients: str | None = None
    roughness: Value = 0.0
    ramp: Value | None = None
    deck: Deck | None = None
    end_forces: bool = False
    _solved: Harmonics | None = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("depth", "density"):
            assign(self, **{name: number(f"the sea's {name}", getattr(self, name), above=0)})
        optional = [name for name in ("drag", "inertia", "ramp") if getattr(self, name) is not None]
        for name in (*optional, "axial_drag", "axial_inertia", "kinematics_factor", "roughness"):
            assign(self, **{name: number(f"the sea's {name}", getattr(self, name), at_least=0)})
        assign(self, tide=number("the tide", self.tide), surge=number("the surge", self.surge))
        assign(self, marine_growth=separate_bands(self.marine_growth))
        for name, kind in (("wave", Wave), ("current", Current), ("deck", Deck)):
            if not isinstance(getattr(self, name), kind | None):
                raise InputError(f"the sea's {name} must be a {kind.__name__}, not {getattr(self, name)!r:.80}")
        self._check_coefficients()
        if self.diffraction and getattr(self.wave, "mean_wave_number", None) is not None:
            raise InputError("diffraction needs the exact kinematics; leave out the wave's mean_wave_number")
        sample_count(self)
        rule = "the sea's depth, with tide and surge, must leave some water"
        assign(self, depth=require(self.water_depth > 0, self.depth, rule))
        if self.wave:
            assign(self, _solved=self.wave.solve(self.water_depth, self.drift))

    def _check_coefficients(self) -> None:
        if self.coefficients is not None:
            one_of("source of coefficients", self.coefficients, CODES)
        elif self.drag is None or self.inertia is None:
            raise InputError("a sea needs `drag` (Cd) and `inertia` (Cm), or `coefficients` = 'api' or 'dnv'")
        elif np.any(self.roughness > 0) or any(band.roughness is not None for band in self.marine_growth):
            raise InputError("a roughness acts only through a code's curves; set `coefficients` to 'api' or 'dnv'")

    @property
    def level(self) -> Value:
        """z of still water, m."""
        return self.tide + self.surge

    @property
    def water_depth(self) -> Value:
        """From the seabed to still water, m."""
        return self.depth + self.level

    @property
    def added_mass(self) -> Value:
        """Cm − 1 and at least 0. With a code's curves it is 1, their value for small motions."""
        return 1.0 if self.inertia is None else np.maximum(self.inertia - 1, 0.0)

    @property
    def drift(self) -> Drift:
        """How the current carries a wave, if it does."""
        current = self.current
        if current is None or not current.doppler:
            return None
        return lambda wave_number, heading: current.drift(wave_number, heading, self.water_depth)

    @property
    def wave_number(self) -> Value:
        """Of a regular wave, rad/m."""
        if self._solved is None:
            raise InputError("only a sea with a regular wave has one wave number")
        return self._solved.wave_number

    @property
    def wavelength(self) -> Value:
        """Of a regular wave, m."""
        return 2 * np.pi / self.wave_number

    def train(self) -> Train:
        """The wave as a sum of terms; one term of no height if there is no wave."""
        if self.wave:
            return self.wave.train(self.water_depth, self.drift, self._solved)
        zero = np.zeros((1, 1))
        return Train(zero + 1e-9, zero, zero, zero, zero, zero, zero, reach=0.0, harmonic=True)

    def elevation(self, x: Any = 0.0, y: Any = 0.0, time: Any = 0.0, *, phase: Value | None = None) -> Any:
        """z of the surface, m.

        `x`, `y` and `time` broadcast together, and the result has their shape, after the sample axis if the sea has
        one. `phase` (degrees) replaces the wave's own, for which "worst" counts as 0.
        """
        from .probes import probe

        return probe(self, x, y, None, time, phase)[..., 0][()]

    def kinematics(self, points: Any, time: Any = 0.0, *, phase: Value | None = None) -> Kinematics:
        """The water's motion at `points`, (..., 3). Other arguments and shapes are those of `elevation`."""
        from .probes import probe

        points = np.asarray(points, float)
        if points.shape[-1:] != (3,):
            raise InputError(f"points must have the shape (..., 3), not {points.shape}")
        values = probe(self, points[..., 0], points[..., 1], points[..., 2], time, phase)
        return Kinematics(values[..., 1:4], values[..., 4:7])
