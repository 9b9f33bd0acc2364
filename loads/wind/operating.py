"""A turbine's rotor and nacelle: their mass, the thrust, and how that follows gusts and the hub's own motion."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeAlias

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array, Value, Vector, assign, number, require, sample_count, take, vector, whole
from ..applied import NodalLoad
from ..synthesis import series_in_time, uniform_draws
from .forces import pressure_at_node
from .profiles import Wind
from .rotor import RotorThrust, ThrustCurve
from .rotor_gusts import felt_spectrum, kaimal
from .turbulence import HIGHEST, Turbulence

BySpeed: TypeAlias = Value | Sequence[tuple[float, Value]]
"""One value, or rows of (wind speed, value)."""
DEFAULT_DAMPING = 0.04
"""Of critical. It is below the 6 to 11 % that the manual quotes for two reference turbines."""
_THRUST, _TILT, _YAW = 2, 3, 4
"""Streams of random phases. The thrust has those of the turbulence's own record."""


def _by_speed(name: str, given: Any, **bounds: float) -> Any:
    if not isinstance(given, list | tuple):
        return number(name, given, **bounds)
    if not given or not all(isinstance(row, list | tuple) and len(row) == 2 and not np.ndim(row[0]) for row in given):
        raise InputError(f"{name} must be a number, or rows of [wind speed, value], not {given!r:.80}")
    rows = tuple((number("a wind speed", speed, at_least=0), number(name, value, **bounds)) for speed, value in given)
    if (np.diff([speed for speed, _ in rows]) <= 0).any():
        raise InputError(f"the wind speeds of {name} must rise from row to row")
    return rows


def _at(given: Any, speed: Any) -> Any:
    """Straight between rows, and level beyond them."""
    if not isinstance(given, tuple):
        return given
    speeds, units = [row[0] for row in given], np.eye(len(given))
    return sum(np.interp(speed, speeds, unit) * value for unit, (_, value) in zip(units, given, strict=True))


@dataclass(frozen=True, eq=False)
class Rotor(RotorThrust):
    """A rotor and nacelle at the hub `node`, facing the wind. It produces within its thrust curve, and idles outside.

    `damping`, `dashpot` and `gust_slope` are each a number, or rows of (wind speed, value). They act along the wind,
    and only while it produces.

    Attributes:
        diameter: m.
        coefficient: A `ThrustCurve` from cut-in to cut-out, whose `parked` coefficient serves when idling.
        rpm: The lowest and the rated rotor speed.
        mass: Of rotor and nacelle, kg.
        inertia: About their own centre, kg·m², as for `Model.add_mass`.
        offset: From the node to that centre, m.
        damping: The aerodynamic damping, as a ratio of the first fore-aft mode; 0.04 by default.
        dashpot: The same in N·s/m, in the place of `damping`.
        gust_slope: The thrust's change for each m/s of gust, N·s/m. By default it is 2T/V, and above the wind of the
            highest thrust no less than that thrust over that wind.
        idling: Whether it is out of service, whatever the wind.
    """

    coefficient: ThrustCurve
    frequency: None = field(default=None, init=False, repr=False)
    one_p: float = field(default=0.0, init=False, repr=False)
    three_p: float = field(default=0.0, init=False, repr=False)
    _: KW_ONLY
    rpm: Vector = field(kw_only=True)
    mass: Value = field(kw_only=True)
    inertia: Vector = (0.0, 0.0, 0.0)
    offset: Vector = (0.0, 0.0, 0.0)
    blades: int = 3
    damping: BySpeed | None = None
    dashpot: BySpeed | None = None
    gust_slope: BySpeed | None = None
    idling: bool | Array = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.coefficient, ThrustCurve) or self.coefficient.parked is None:
            raise InputError("a rotor needs a thrust curve with `parked`, its coefficient when idling, such as 0.03")
        if self.damping is not None and self.dashpot is not None:
            raise InputError("give a rotor's aerodynamic damping as `damping` or as `dashpot`, not as both")
        assign(self, rpm=checked_rpm(self.rpm), blades=whole("blades", self.blades, at_most=12))
        assign(self, mass=number("the rotor's mass", self.mass, at_least=0))
        assign(self, idling=np.asarray(self.idling, dtype=float) if np.ndim(self.idling) else bool(self.idling))
        if self.damping is not None:
            assign(self, damping=_by_speed("damping (0.04 for 4 %)", self.damping, at_least=0, below=1))
        for name in ("dashpot", "gust_slope"):
            if getattr(self, name) is not None:
                assign(self, **{name: _by_speed(name, getattr(self, name), at_least=0)})

    @property
    def area(self) -> Value:
        """Swept, m²."""
        return np.pi / 4 * self.diameter**2

    @property
    def rated_speed(self) -> float:
        """The wind of the highest thrust, m/s."""
        curve = self.coefficient
        return float(curve.speed[np.argmax(curve.coefficient * curve.speed**2)])

    def produces(self, speed: Any) -> Any:
        """Whether it does in a mean wind at the hub."""
        listed = self.coefficient.speed
        return (speed >= listed[0] * (1 - 1e-9)) & (speed <= listed[-1] * (1 + 1e-9)) & np.equal(self.idling, 0)

    def thrust_coefficient(self, speed: Any) -> Any:
        curve = self.coefficient
        assert curve.parked is not None
        return np.where(self.produces(speed), np.interp(speed, curve.speed, curve.coefficient), curve.parked)

    def force(self, wind: Wind, z: Array) -> Array:
        area = self.area * self.thrust_coefficient(wind.mean_speed(z))
        return wind.direction * pressure_at_node(wind, z, self.node) * area

    def turns(self, speed: Any) -> Any:
        """Its speed in Hz, which follows the wind between the two of `rpm`."""
        return (
            np.clip(np.asarray(self.rpm[1] * speed / self.rated_speed), self.rpm[0], self.rpm[1])
            / 60
            * self.produces(speed)
        )

    def slope(self, speed: Any, density: Value) -> Any:
        """The thrust's change with the wind that the rotor feels, N·s/m."""
        steady, producing = density * self.area * self.thrust_coefficient(speed) * speed, self.produces(speed)
        if self.gust_slope is not None:
            return np.where(producing, _at(self.gust_slope, speed), steady)
        curve, rated = self.coefficient, self.rated_speed
        least = density / 2 * self.area * np.interp(rated, curve.speed, curve.coefficient) * rated
        return np.maximum(steady, least * (producing & (speed > rated)))

    def dashpot_at(self, speed: Any, critical: Any) -> Any:
        """N·s/m, where a dashpot of `critical` at the hub would damp the first fore-aft mode critically."""
        ratio = DEFAULT_DAMPING if self.damping is None else _at(self.damping, speed)
        return self.produces(speed) * (ratio * critical if self.dashpot is None else _at(self.dashpot, speed))

    def turning_dashpot(self, speed: Any, density: Value) -> Any:
        """Against tilt and yaw, N·m·s/rad: the blades feel their own motion as they feel a gust."""
        return self.produces(speed) * self.slope(speed, density) * self.diameter**2 / 16

    def felt(self, frequency: Array, speed: Any, length_scale: Value) -> Array:
        """The spectra of the wind that its blades feel together and of its moment, in the scale of `kaimal`."""
        return felt_spectrum(frequency, speed, length_scale, self.diameter / 2, self.blades, self.turns(speed))

    def gust_factor(self, wind: Wind, z: Array, step: float, steps: int) -> Array:
        """What the wind's turbulence multiplies the thrust by, (steps + 1, samples or 1)."""
        speed = wind.mean_speed(z)
        thrust = np.linalg.norm(self.force(wind, z), axis=0)
        gain = self.slope(speed, wind.density) * speed / np.where(thrust > 0, thrust, np.inf)
        return 1 + gain * self._records(wind, speed, _THRUST, step, steps)

    def gust_moments(self, wind: Wind, z: Array, step: float, steps: int) -> list[tuple[NodalLoad, Array]]:
        """Unit moments that tilt and yaw the hub, each with the factor that the turbulence gives it in time."""
        speed, heading = wind.mean_speed(z), np.radians(wind.heading)
        gain = self.slope(speed, wind.density) * speed
        return [
            (NodalLoad(self.node, moment=axis), gain * self._records(wind, speed, stream, step, steps))
            for axis, stream in (((-np.sin(heading), np.cos(heading), 0.0), _TILT), ((0.0, 0.0, 1.0), _YAW))
        ]

    def _records(self, wind: Wind, speed: Array, stream: int, step: float, steps: int) -> Array:
        inputs: tuple[Any, Any, Any] = (self, wind.turbulence, speed[0] if len(speed) == 1 else speed)
        samples = [take(inputs, sample) for sample in range(sample_count(inputs) or 1)]
        return np.column_stack([_record(*sample, stream, step, steps) for sample in samples])


def _record(rotor: Rotor, turbulence: Turbulence, speed: float, stream: int, step: float, steps: int) -> Array:
    """The felt gust, or its moment, over the mean speed."""
    if not speed > 0 or np.isnan(turbulence.duration + rotor.diameter + sum(rotor.rpm)):
        return np.zeros(steps + 1)
    length = float(turbulence.length_scale)
    frequency = np.arange(int(HIGHEST * turbulence.duration) + 1) / turbulence.duration
    share = rotor.felt(frequency, speed, length)[int(stream != _THRUST)] / kaimal(frequency[1:], speed, length).sum()
    amplitude = turbulence.intensity * np.sqrt(2 * share) * ((frequency > 0) & (frequency < 0.5 / step))
    coefficients = amplitude * np.exp(2j * np.pi * uniform_draws(turbulence.seed, stream, len(frequency))[:, 0])
    return series_in_time(len(frequency), float(turbulence.duration), step, steps + 1)(coefficients, 0.0).real


def checked_rpm(rpm: Vector) -> tuple[Value, Value]:
    """A rotor's lowest and highest speed."""
    low, high = vector("rpm, the lowest and the rated rotor speed,", rpm, 2, above=0)
    return low, require(np.logical_not(high < low), high, "rpm must give the lowest rotor speed first, then the rated")
