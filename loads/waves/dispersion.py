"""Wave numbers from frequencies."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ...common.constants import GRAVITY
from ...common.errors import ConvergenceError, warn
from ...common.samples import Value

Drift: TypeAlias = Callable[[Any, Any], Any] | None
"""The speed at which a current carries a wave of a given wave number and heading; None for no Doppler shift."""


def linear_frequency(wave_number: Value, depth: Value) -> Any:
    """The angular frequency (rad/s) of a small wave in still water."""
    return np.sqrt(GRAVITY * wave_number * np.tanh(wave_number * depth))


def linear_wave_number(frequency: Value, depth: Value, drift: Drift = None, heading: Value = 0.0) -> Any:
    """The wave number (rad/m) of a small wave of angular `frequency`. It is NaN where a current blocks the wave."""
    deep = np.square(frequency) * depth / GRAVITY
    kd = deep / np.sqrt(np.tanh(deep))  # within 5 %, so that four of Newton's steps reach rounding
    for _ in range(4):
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - deep) / (tanh + kd * (1 - tanh * tanh))
    if drift is None:
        return kd / depth
    return solve_wave_number(lambda k: linear_frequency(k, depth), frequency, kd / depth, drift, heading)


def solve_wave_number(
    intrinsic: Callable[[Any], Any],
    frequency: Value,
    guess: Value,
    drift: Drift,
    heading: Value,
    tolerance: float = 1e-12,
) -> Any:
    """The wave number k at which intrinsic(k), plus the Doppler shift, is `frequency`; NaN where there is none.

    These are secant steps in log k, and each sample stops on its own.
    """

    def residual(log_k: Any) -> Any:
        k = np.exp(log_k)
        return intrinsic(k) + (k * drift(k, heading) if drift else 0.0) - frequency

    with np.errstate(all="ignore"):
        before = np.log(guess)
        missed_before = residual(before)
        now = before - 0.02 + 0 * missed_before
        active = np.isfinite(now)
        for _ in range(60):
            missed = residual(now)
            slope = (missed - missed_before) / (now - before)
            step = np.where(slope > 0, np.clip(-missed / slope, -0.3, 0.3), np.nan)
            before, missed_before = now, missed
            now = np.where(active, now + step, now)
            active = active & (np.abs(step) > tolerance)
            if not active.any():
                break
        return np.where(active, np.nan, np.exp(now))[()]


def report_unsolved(wave_number: Value, inputs: Value, message: str) -> None:
    """Refuse a single wave that has no wave number; in a batch, count those whose inputs were not NaN already."""
    unsolved = np.isnan(wave_number) & ~np.isnan(inputs)
    if np.ndim(unsolved) == 0:
        if unsolved:
            raise ConvergenceError(message)
    elif unsolved.any():
        warn(f"{message}. Such samples have no answer.", int(np.count_nonzero(unsolved)))
