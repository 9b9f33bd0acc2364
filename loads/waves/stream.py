"""The stream function wave of Rienecker and Fenton (1981), with coefficients from raschii."""

import functools
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...common.constants import GRAVITY
from ...common.samples import Array, Value, assign, whole
from .dispersion import Drift, linear_frequency, linear_wave_number, report_unsolved, solve_wave_number
from .theory import Harmonics, RegularWave

_DEEP = 9.0
"""The kd beyond which the seabed changes the wave by less than 1e-7. Deeper water is solved at this depth."""


@dataclass(frozen=True, eq=False, kw_only=True)
class StreamFunction(RegularWave):
    """A steep wave in any depth, up to near breaking. Each distinct sample takes a nonlinear solve.

    Attributes:
        order: The number of harmonics. Long waves in shallow water need more.
    """

    order: int = 16
    scanned_phases: ClassVar[int] = 24

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, order=whole("the order of a stream function wave", self.order, 2, 64))

    def ursell_limit(self) -> float:
        return self.order**2

    def harmonics(self, height: Value, depth: Value, drift: Drift) -> Harmonics:
        def solved(k: Any) -> Array:
            """The intrinsic frequency, elevations and velocities, as rows."""
            solve = np.vectorize(_solve, signature="(),(),(),()->(n)")
            return np.moveaxis(solve(height, np.minimum(depth, _DEEP / k), k, self.order), -1, 0)

        frequency = 2 * np.pi / self.period
        linear = linear_wave_number(frequency, depth, drift, self.heading)
        # A steep wave is longer than the linear one, and raschii finds no wave at a length that is too short for it.
        guess = linear / (1 + 0.3 * height / depth + np.square(linear * height) / 4)
        k = solve_wave_number(lambda k: solved(k)[0], frequency, guess, drift, self.heading, tolerance=1e-7)
        report_unsolved(
            k,
            height + depth + frequency,
            "no stream function wave of this height and period was found: it is near or above the breaking limit "
            "(0.78 d, or H/L = 0.142 tanh(kd)), or a current blocks it; lower the height, or try another order",
        )
        with np.errstate(invalid="ignore"):
            rows = solved(k)
        return Harmonics(k, rows[0], tuple(rows[1 : self.order + 1]), tuple(rows[self.order + 1 :]))


@functools.lru_cache(maxsize=8192)
def _solve(height: float, depth: float, k: float, order: int) -> Array:
    """One wave's intrinsic frequency, elevations and velocities; NaN if there is no such wave."""
    import raschii

    row = np.zeros(2 * order + 1)
    if not np.isfinite(height + depth + k):
        return row + np.nan
    if height * k < 1e-6 * np.tanh(k * depth) ** 3:  # linear to the solver's tolerance
        row[0], row[1] = linear_frequency(k, depth), height / 2
        row[order + 1] = row[0] * row[1] / -np.expm1(-2 * k * depth)
        return row
    j = np.arange(1, order + 1)
    for relax in (1.0, 0.5):
        try:
            wave = raschii.FentonWave(height, depth, 2 * np.pi / k, N=int(order), g=GRAVITY, relax=relax, maxiter=60)
        except (raschii.RaschiiError, ArithmeticError, np.linalg.LinAlgError):
            continue
        if np.diff(wave.eta).max() > 0.01 * height:  # a false solution, with a second crest
            continue
        row[0] = wave.omega
        row[1 : order + 1] = wave.E[1:] * np.where(j < order, 2, 1) / order
        row[order + 1 :] = k * j * wave.data["B"][1:] / (1 + np.exp(-2 * j * k * depth))
        return row
    return row + np.nan
