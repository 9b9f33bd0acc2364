"""Hot-spot stresses around the weld at the end of a tube.

Efthymiou's equations for T and Y joints (1988) were checked against the transcription in the oswdesigntools project;
the paper itself was not opened. Their ranges, the choice of short-chord factor, and the way of adding stresses
between crown and saddle are those of DNV-RP-C203 from memory, and could not be checked.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..common.errors import InputError, warn
from ..common.samples import Array, Value, assign, number, require, sample_count, whole
from .sections import Tube


@dataclass(frozen=True, eq=False, kw_only=True)
class ConcentrationFactors:
    """Hot-spot over nominal stress: under axial force at the `crown` and the `saddle`, and under each bending."""

    crown: Value = 1.0
    saddle: Value = 1.0
    in_plane: Value = 1.0
    out_of_plane: Value = 1.0

    def __post_init__(self) -> None:
        assign(self, **{name: number(name, value, above=0) for name, value in vars(self).items()})


class JointFactors(NamedTuple):
    """The factors on each side of the weld. Both apply to the brace's nominal stress."""

    chord: ConcentrationFactors
    brace: ConcentrationFactors


CROWN, SADDLE, IN_PLANE, OUT_OF_PLANE = range(4)
"""The columns of a table of factors. Its rows are the chord's side and the brace's."""
_RANGES = {
    "beta": ("β, the ratio of diameters,", 0.2, 1),
    "tau": ("τ, the ratio of walls,", 0.2, 1),
    "gamma": ("γ, the chord's radius over its wall,", 8, 32),
    "alpha": ("α, the chord's length over its radius,", 4, 40),
    "angle": ("the angle", 20, 90),
}
_EQUAL = 1.02
"""A brace that is wider than its chord by no more than this, as corrosion may leave it, is as wide."""
Fault = tuple[str, float, str, int]
"""A parameter's name, its value farthest from its range, that range, and the number of samples outside it."""


@dataclass(frozen=True, eq=False)
class Ratios:
    """Efthymiou's parameters of one brace on its chord, with the `angle` in degrees."""

    beta: Value
    gamma: Value
    tau: Value
    alpha: Value
    angle: Value
    fixity: Value

    @classmethod
    def of(cls, chord: Tube, brace: Tube, angle: Value, chord_length: Value, fixity: Value) -> "Ratios":
        if not isinstance(chord, Tube) or not isinstance(brace, Tube):
            raise InputError("Efthymiou's factors are for a tube welded to a tube; give your own factors")
        beta = brace.diameter / chord.diameter
        beta = require(np.logical_not(beta > _EQUAL), beta, "the brace's diameter over the chord's must be at most 1")
        return cls(
            np.minimum(beta, 1.0),
            chord.diameter / 2 / chord.thickness,
            brace.thickness / chord.thickness,
            2 * number("chord_length", chord_length, above=0) / chord.diameter,
            number("angle", angle, above=0, at_most=90),
            number("fixity", fixity, at_least=0.5, at_most=1),
        )

    def limited(self) -> "Ratios":
        """The nearest that the equations were fitted on."""
        return replace(self, **{key: np.clip(getattr(self, key), low, high) for key, (_, low, high) in _RANGES.items()})

    def outside(self) -> list[Fault]:
        return [
            fault for key, (name, *limits) in _RANGES.items() for fault in outside(name, getattr(self, key), *limits)
        ]

    @property
    def sine(self) -> Value:
        return np.sin(np.radians(self.angle))

    @property
    def short_axial(self) -> Value:
        """What a short chord leaves of the saddle's stress under axial force: F1 or F2."""
        beta, gamma, alpha = self.beta, self.gamma, self.alpha
        clamped = (0.83 * beta - 0.56 * beta**2 - 0.02) * gamma**0.23 * np.exp(-0.21 * gamma**-1.16 * alpha**2.5)
        general = (1.43 * beta - 0.97 * beta**2 - 0.03) * gamma**0.04 * np.exp(-0.71 * gamma**-1.38 * alpha**2.5)
        return 1 - (alpha < 12) * np.where(self.fixity == 0.5, clamped, general)

    @property
    def short_bending(self) -> Value:
        """The same under out-of-plane bending: F3."""
        decay = np.exp(-0.49 * self.gamma**-0.89 * self.alpha**1.8)
        return 1 - (self.alpha < 12) * 0.55 * self.beta**1.8 * self.gamma**0.16 * decay

    @property
    def out_of_plane(self) -> Value:
        """The factor on a long chord."""
        return self.gamma * self.tau * self.beta * (1.7 - 1.05 * self.beta**3) * self.sine**1.6

    @property
    def brace_share(self) -> Value:
        """The brace's factor over the chord's, in out-of-plane bending."""
        return self.tau**-0.54 * self.gamma**-0.05 * (0.99 - 0.47 * self.beta + 0.08 * self.beta**4)

    @property
    def crowns(self) -> tuple[Value, Value]:
        """The axial factors at the chord's crown and the brace's, without the bending of the chord as a beam."""
        beta, gamma, tau = self.beta, self.gamma, self.tau
        chord = gamma**0.2 * tau * (2.65 + 5 * (beta - 0.65) ** 2) - 3 * tau * beta * self.sine
        return chord, 3 + gamma**1.2 * (0.12 * np.exp(-4 * beta) + 0.011 * beta**2 - 0.045)

    def y_table(self) -> Array:
        """The factors of a T or Y joint: (..., sides, 4)."""
        beta, gamma, tau, alpha, sine, fixity = self.beta, self.gamma, self.tau, self.alpha, self.sine, self.fixity
        beam = (0.8 * alpha - 6) * tau * beta**2 * np.sqrt(1 - beta**2) * np.sin(np.radians(2 * self.angle)) ** 2
        chord_saddle = gamma * tau**1.1 * (1.11 - 3 * (beta - 0.52) ** 2) * sine**1.6 + (2 * fixity - 1) * beam
        shape = (0.187 - 1.25 * beta**1.1 * (beta - 0.96)) * sine ** (2.7 - 0.01 * alpha)
        (chord_crown, brace_crown), short, out = self.crowns, self.short_axial, self.out_of_plane * self.short_bending
        return table_of(
            (
                chord_crown + tau * beta * sine * fixity / 2 * alpha,
                chord_saddle * short,
                1.45 * beta * tau**0.85 * gamma ** (1 - 0.68 * beta) * sine**0.7,
                out,
            ),
            (
                brace_crown + beta * tau * (fixity / 5 * alpha - 1.2),
                (1.3 + gamma * tau**0.52 * alpha**0.1 * shape) * short,
                1 + 0.65 * beta * tau**0.4 * gamma ** (1.09 - 0.77 * beta) * sine ** (0.06 * gamma - 1.16),
                out * self.brace_share,
            ),
        )

    def worst_y_table(self) -> Array:
        """The larger of the factors with the actual and with the limiting parameters."""
        return np.maximum(self.y_table(), self.limited().y_table())


def table_of(*sides: Sequence[Value]) -> Array:
    """Each side's four factors, as (..., sides, 4)."""
    values = np.stack(np.broadcast_arrays(*(value for side in sides for value in side)), axis=-1)
    return values.reshape(*values.shape[:-1], len(sides), 4)


def as_factors(table: Array) -> JointFactors:
    sides = np.moveaxis(table, (-2, -1), (0, 1))
    return JointFactors(*(ConcentrationFactors(crown=c, saddle=s, in_plane=i, out_of_plane=o) for c, s, i, o in sides))


def outside(name: str, value: Value, low: Value, high: Value) -> list[Fault]:
    """One fault if the value leaves its range, and else none."""
    values, lows, excess = np.broadcast_arrays(value, low, np.nan_to_num(np.maximum(low - value, value - high)))
    if not (count := int(np.count_nonzero(excess > 1e-9 * high))):
        return []
    at = excess.argmax()
    return [(name, float(values.flat[at]), f"{lows.flat[at]:.3g} to {high:g}", count * (excess.ndim > 0))]


def warn_outside(faults: Sequence[Fault]) -> None:
    for name, value, limits, samples in dict.fromkeys(faults):
        actual = "" if samples else f": it is {value:.3g}"
        warn(f"Efthymiou's factors are extrapolated where {name} is outside {limits}{actual}.", samples)


def efthymiou_factors(
    chord: Tube, brace: Tube, *, angle: Value, chord_length: Value, fixity: Value = 0.7
) -> JointFactors:
    """Efthymiou's factors for a T or Y joint.

    `angle` is between the two tubes, in degrees. `fixity` is that of the chord's ends: 0.5 clamped, 1 pinned. Outside
    the ranges that they were fitted on, it warns and takes the larger factors of the actual and the limiting joint.
    """
    ratios = Ratios.of(chord, brace, angle, chord_length, fixity)
    warn_outside(ratios.outside())
    return as_factors(ratios.worst_y_table())


def stress_per_force(tube: Tube, factors: ConcentrationFactors, crown: Value, points: int) -> Array:
    """The stress at each hot spot under unit section forces, of shape (..., points, 6)."""
    if not isinstance(tube, Tube):
        raise InputError(f"hot spots lie around a tube, and this section is a {type(tube).__name__}")
    sample_count(tube, factors, crown)

    def each(value: Any) -> Array:
        return np.asarray(value)[..., None]

    around = np.linspace(0, 2 * np.pi, whole("points", points, at_most=360), endpoint=False)
    cosine, sine, plane = np.cos(around), np.sin(around), each(np.radians(crown))
    bending = each(tube.diameter / 2 / tube.inertia_y)
    within, across = each(factors.in_plane) * cosine * bending, each(factors.out_of_plane) * sine * bending
    axial = (each(factors.crown) * cosine**2 + each(factors.saddle) * sine**2) / each(tube.area)
    about_y, about_z = within * np.sin(plane) + across * np.cos(plane), across * np.sin(plane) - within * np.cos(plane)
    return np.stack(np.broadcast_arrays(axial, 0.0, 0.0, 0.0, about_y, about_z), axis=-1)


def hot_spot_stress(
    tube: Tube, forces: ArrayLike, *, factors: ConcentrationFactors | None = None, crown: Value = 0.0, points: int = 8
) -> Array:
    """The stress (Pa) at `points` equally spaced hot spots under section `forces` (..., 6): N, Vy, Vz, T, My, Mz.

    The first is at the `crown`, an angle in degrees from local y towards local z, and the others follow in that
    sense. The result has shape (..., points). Shear and torsion cause no hot-spot stress.
    """
    loads = np.asarray(forces, dtype=float)
    if loads.shape[-1:] != (6,):
        raise InputError(f"forces must end with an axis of 6 (N, Vy, Vz, T, My, Mz), not have shape {loads.shape}")
    unit = stress_per_force(tube, factors or ConcentrationFactors(), number("crown", crown), points)
    return (unit @ loads[..., None])[..., 0]
