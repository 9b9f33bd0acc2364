"""The wind on a rotor: as one thrust, or blade by blade when it is parked."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import TABLE, Array, Value, assign, number, require
from ...common.text import FilePath
from ..applied import Load
from ..spans import Spans
from ..waves.theory import caution
from .forces import integrate_in_wind, pressure_at_node
from .profiles import Wind


def _check_columns(table: Any, kind: str, *names: str) -> None:
    """Store these fields as arrays of one length, the first of them rising."""
    try:
        columns = [np.array(getattr(table, name), float) for name in names]
    except (TypeError, ValueError):
        raise InputError(f"a {kind}'s {', '.join(names)} must be lists of numbers") from None
    if any(column.shape != (columns[0].size,) for column in columns) or columns[0].size < 2:
        raise InputError(f"a {kind}'s {', '.join(names)} must be lists of one length, with at least two rows")
    if not (sound := np.isfinite(columns).all(axis=0) & (np.diff(columns[0], prepend=-np.inf) > 0)).all():
        raise InputError(f"row {sound.argmin() + 1} of the {kind} must hold finite numbers, with a rising {names[0]}")
    assign(table, **dict(zip(names, columns, strict=True)))


@dataclass(frozen=True, eq=False, kw_only=True)
class ThrustCurve:
    """A rotor's thrust `coefficient` against the mean wind `speed` at its hub (m/s), straight between rows.

    Attributes:
        parked: The coefficient outside the table. Without it the nearest row serves, with a warning.
    """

    speed: Array = field(metadata=TABLE)
    coefficient: Array = field(metadata=TABLE)
    parked: Value | None = None

    def __post_init__(self) -> None:
        _check_columns(self, "thrust curve", "speed", "coefficient")
        if self.parked is not None:
            assign(self, parked=number("the parked thrust coefficient", self.parked, at_least=0))

    def at(self, speed: Any) -> Any:
        outside = (speed < self.speed[0]) | (speed > self.speed[-1])
        inside = np.interp(speed, self.speed, self.coefficient)
        if self.parked is not None:
            return np.where(outside, self.parked, inside)
        caution(np.squeeze(outside), "The wind is outside the thrust curve, whose nearest row is used. Give `parked`.")
        return inside


@dataclass(frozen=True, eq=False)
class RotorThrust(Load):
    """The wind's pressure at the hub times the swept area and the thrust coefficient, along the wind.

    Attributes:
        diameter: m.
        coefficient: Ct, or a `ThrustCurve`.
        frequency: The rotor's turns a second, Hz, for the two harmonics of a transient analysis.
        one_p: The amplitude of a sine at that frequency, as a share of the thrust.
        three_p: The same at three times that frequency.
    """

    node: str
    diameter: Value
    coefficient: Value | ThrustCurve
    frequency: Value | None = None
    one_p: Value = 0.0
    three_p: Value = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, diameter=number("the rotor's diameter", self.diameter, above=0))
        assign(self, one_p=number("one_p", self.one_p), three_p=number("three_p", self.three_p))
        if not isinstance(self.coefficient, ThrustCurve):
            assign(self, coefficient=number("the thrust coefficient", self.coefficient, at_least=0))
        if self.frequency is not None:
            assign(self, frequency=number("the rotor's frequency", self.frequency, at_least=0))
        elif np.any(self.one_p) or np.any(self.three_p):
            raise InputError("a thrust with one_p or three_p needs the rotor's frequency, in Hz")

    def force(self, wind: Wind, z: Array) -> Array:
        """N, (3, samples or 1)."""
        ct = self.coefficient.at(wind.mean_speed(z)) if isinstance(self.coefficient, ThrustCurve) else self.coefficient
        return wind.direction * pressure_at_node(wind, z, self.node) * (np.pi / 4 * self.diameter**2 * ct)

    def harmonics(self, times: Array) -> Array | None:
        """The factor on the thrust, (times, samples or 1); None if it is steady."""
        if self.frequency is None:
            return None
        turn = 2 * np.pi * self.frequency * times[:, None]
        return 1 + self.one_p * np.sin(turn) + self.three_p * np.sin(3 * turn)


@dataclass(frozen=True, eq=False, kw_only=True)
class Polar:
    """An aerofoil's coefficients against its `angle` of attack in degrees, straight between rows.

    `moment` is about the quarter chord and positive nose up; it is zero if left out.
    """

    angle: Array = field(metadata=TABLE)
    lift: Array = field(metadata=TABLE)
    drag: Array = field(metadata=TABLE)
    moment: Any = field(default=None, metadata=TABLE)

    def __post_init__(self) -> None:
        if self.moment is None:
            assign(self, moment=np.zeros(np.shape(self.angle)))
        _check_columns(self, "polar", "angle", "lift", "drag", "moment")

    @classmethod
    def read(cls, path: FilePath, **options: Any) -> "Polar":
        """Read a table or an AeroDyn file, with the options of `read_table`. Columns are known by their headings."""
        from ...common.tables.curves import POLAR, read_curve
        from ...common.tables.reading import read_table

        return cls(**read_curve(read_table(path, **options), POLAR, {}, optional=["moment"], spare=True))

    def at(self, angle: Any) -> tuple[Any, ...]:
        """Lift, drag and moment. An angle outside the table is refused, or is NaN in a batch (samples last)."""
        angle = (angle - self.angle[0] + 1e-9) % 360 + self.angle[0] - 1e-9
        rule = f"a blade's angle of attack must lie within its polar, {self.angle[0]:g}° to {self.angle[-1]:g}°"
        highest = np.max(np.atleast_2d(angle), axis=0, initial=-np.inf).squeeze()[()]
        highest = require(~(highest > self.angle[-1] + 1e-9), highest, f"{rule}; extend the polar to ±180°")
        angle = np.where(np.isnan(highest), np.nan, angle)
        return tuple(np.interp(angle, self.angle, column) for column in (self.lift, self.drag, self.moment))


@dataclass(frozen=True, eq=False)
class BladeLoad(Load):
    """Lift, drag and moment on a member that is a parked blade, from the wind normal to it.

    The member's axis is at the quarter chord. With no twist the chord runs from the leading edge along local +y, and
    the suction side faces local +z.

    Attributes:
        chord: m.
        twist: A right-handed turn of the chord about local x, degrees. It lowers the angle of attack.
        end_chord: At the second node, for a linear change.
        end_twist: Likewise.
    """

    member: str
    polar: Polar
    chord: Value
    twist: Value = 0.0
    end_chord: Value | None = None
    end_twist: Value | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.polar, Polar):
            raise InputError(f"a blade's polar must be a Polar, not {self.polar!r:.80}")
        assign(self, chord=number("chord", self.chord, above=0), twist=number("twist", self.twist))
        if self.end_chord is not None:
            assign(self, end_chord=number("end_chord", self.end_chord, at_least=0))
        if self.end_twist is not None:
            assign(self, end_twist=number("end_twist", self.end_twist))

    def moments(self, wind: Wind, spans: Spans, axes: Array, fraction: Array) -> Array:
        """The moments of the global force and of the torque about local x, as (spans, 4, 4, samples or 1).

        Args:
            axes: The member's local x, y and z as rows, (3, 3, samples or 1).
            fraction: Of the member, at the two ends of each span, (spans, 2, samples or 1).
        """
        along_y, along_z = ((axes[row] * wind.direction).sum(axis=0) for row in (1, 2))
        share = np.hypot(along_y, along_z)
        inflow = np.degrees(np.arctan2(along_z, along_y))
        downwind, across = along_y * axes[1] + along_z * axes[2], along_y * axes[2] - along_z * axes[1]

        def load(rows: Array, t: Array, z: Array) -> Array:
            place = fraction[rows, 0] * (1 - t) + fraction[rows, 1] * t
            chord, twist = (
                start + place * (0.0 if end is None else end - start)
                for start, end in ((self.chord, self.end_chord), (self.twist, self.end_twist))
            )
            lift, drag, moment = self.polar.at(np.where(share > 1e-9, inflow - twist, self.polar.angle[0]))
            force = lift[:, None] * across + drag[:, None] * downwind
            parts = np.broadcast_arrays(*np.moveaxis(force, 1, 0), -moment * chord * share)
            return np.stack(parts, axis=1) * (wind.exposure(z) * chord * share)[:, None]

        return integrate_in_wind(wind, spans, load) * wind.reference_pressure
