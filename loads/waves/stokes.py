"""Stokes waves, with the coefficients of Fenton (1985), "A fifth-order Stokes theory for steady waves"."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...common.constants import GRAVITY
from ...common.samples import Value, assign, whole
from .dispersion import Drift, linear_wave_number, report_unsolved, solve_wave_number
from .theory import Harmonics, RegularWave

_DEEP = 20.0
"""The kd beyond which no coefficient changes in double precision."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Stokes(RegularWave):
    """A steep wave in deep or intermediate water. Its kinematics hold up to the surface, with no stretching.

    Attributes:
        order: 1 to 5.
    """

    order: int = 5
    scanned_phases: ClassVar[int] = 16

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, order=whole("the order of a Stokes wave", self.order, at_most=5))

    def ursell_limit(self) -> float:
        return 26.0 if self.order == 2 else 40.0  # at 8π²/3 the second order grows a crest in its trough

    def harmonics(self, height: Value, depth: Value, drift: Drift) -> Harmonics:
        def intrinsic(k: Any) -> Any:
            return np.sqrt(GRAVITY * k) * _celerity(np.minimum(k * depth, _DEEP), k * height / 2, self.order)

        frequency = 2 * np.pi / self.period
        guess = linear_wave_number(frequency, depth, drift, self.heading)
        k = solve_wave_number(intrinsic, frequency, guess, drift, self.heading)
        report_unsolved(
            k,
            height + depth + frequency,
            "Stokes's theory has no wave of this height and period: the Ursell number is far above its limit of 40, "
            "or a current blocks the wave; use the stream function wave",
        )
        kd = np.minimum(k * depth, _DEEP)
        powers = [(k * height / 2) ** n if n <= self.order else 0.0 for n in range(1, 6)]
        scale, grow = np.sqrt(GRAVITY / k * np.tanh(kd)) / 2, np.exp(kd)
        velocity = [scale * j * grow**j * a for j, a in enumerate(_potential(kd, powers)[: self.order], 1)]
        elevation = [b / k for b in _surface(kd, powers)[: self.order]]
        return Harmonics(k, intrinsic(k), tuple(elevation), tuple(velocity))


def _series(s: Any, *coefficients: float) -> Any:
    """The polynomial in `s` with these coefficients, the constant first."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * s + coefficient
    return total


def _celerity(kd: Any, steepness: Any, order: int) -> Any:
    """c·sqrt(k/g)."""
    s = 1 / np.cosh(2 * kd)
    small = np.square(steepness / (1 - s))
    total = 1.0
    if order >= 2:
        total = total + small * (2 + 7 * s * s) / 4
    if order >= 4:
        total = total + small * small * _series(s, 4, 32, -116, -400, -71, 146) / (32 * (1 - s))
    return np.sqrt(np.tanh(kd)) * total


def _potential(kd: Any, powers: list[Any]) -> list[Any]:
    """For each harmonic j, the sum over i of εⁱ·Aij."""
    e1, e2, e3, e4, e5 = powers
    s, sinh = 1 / np.cosh(2 * kd), np.sinh(kd)
    third = e3 / (8 * sinh * (1 - s) ** 3)
    fourth = e4 / (24 * (1 - s) ** 5)
    fifth = e5 / (64 * sinh * (3 + 2 * s) * (4 + s) * (1 - s) ** 6)
    return [
        e1 / sinh
        + third * _series(s, -4, -20, 10, -13)
        + fifth * _series(s, -1184, 32, 13232, 21712, 20940, 12554, -500, -3341, -670),
        e2 * 1.5 * np.square(s / (1 - s)) + fourth * _series(s, 0, 12, -14, -264, -45, -13),
        third * _series(s, 0, 0, -2, 11) + fifth * 2 * (4 + s) * _series(s, 0, 4, 105, 198, -1376, -1302, -117, 58),
        fourth * _series(s, 0, 0, 0, 10, -174, 291, 278) / (2 * (3 + 2 * s)),
        fifth * _series(s, 0, 0, 0, -6, 272, -1552, 852, 2029, 430),
    ]


def _surface(kd: Any, powers: list[Any]) -> list[Any]:
    """For each harmonic, k times its amplitude."""
    e1, e2, e3, e4, e5 = powers
    s, coth = 1 / np.cosh(2 * kd), 1 / np.tanh(kd)
    b31 = e3 * -3 * _series(s, 1, 3, 3, 2) / (8 * (1 - s) ** 3)
    fourth = e4 * coth / (24 * (3 + 2 * s) * (1 - s) ** 4)
    fifth = e5 / (384 * (3 + 2 * s) * (4 + s) * (1 - s) ** 6)
    b53 = 27 * fifth * _series(s, 132, 17, -2216, -5897, -6292, -2687, 194, 467, 82)
    b55 = 5 * fifth * _series(s, 300, 1579, 3176, 2949, 1188, 675, 1326, 827, 130)
    return [
        e1 + b31 - b53 - b55,
        e2 * coth * (1 + 2 * s) / (2 * (1 - s)) + 4 * fourth * _series(s, 6, -26, -182, -204, -25, 26),
        b53 - b31,
        fourth * _series(s, 24, 92, 122, 66, 67, 34),
        b55,
    ]
