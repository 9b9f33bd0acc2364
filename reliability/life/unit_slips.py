"""Warnings about numbers of fatigue and inspection that look like millimetres or MPa."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from ...common.errors import warn
from ...common.samples import Value

METRES = "Lengths are in metres: 2 mm is 0.002"
PASCALS = "Stresses are in Pa: 20 MPa is 20e6"
LEAST_RANGE = 1e5
"""Pa. No weld is assessed for less, and the same number in kPa is 100 MPa."""
BOUNDS = {
    "scale": (LEAST_RANGE / 2, math.inf, PASCALS),
    "largest": (5 * LEAST_RANGE, math.inf, PASCALS),
    "stress_range": (LEAST_RANGE / 50, math.inf, PASCALS),
    "the history's largest range": (LEAST_RANGE, math.inf, PASCALS),
    "the spectrum's standard deviation": (LEAST_RANGE / 5, math.inf, PASCALS),
    "thickness": (0, 1, METRES),
    "reference_thickness": (0, 1, METRES),
    "initial_depth": (0, 0.019, METRES),
    "median": (0, 0.3, METRES),
    "sizing_error": (0, 0.09, METRES),
    "size": (0, 0.9, METRES),
}
_USUAL_INTENSITY = 20.0
"""MPa·√m. Steel's curves, whatever their exponent, give 2e-8 to 2e-6 m a cycle there."""
_GROWTH_RATES = (6e-9, 1e-5)
_USUAL_RANGE = 100.0
"""MPa. Welds last 1e5 to 1e8 cycles of it."""
_MOST_LOG_CYCLES = 12.0

_checked = ContextVar("seaframe_life_units_checked", default=False)


@contextmanager
def units_checked() -> Iterator[None]:
    """For a caller that has checked its inputs under their own names, and whose stresses may rightly be small."""
    token = _checked.set(True)
    try:
        yield
    finally:
        _checked.reset(token)


def check_size(name: str, value: Value | None) -> None:
    """Warn if a number, or the median of samples, is outside the `BOUNDS` of its name."""
    low, high, remedy = BOUNDS[name]
    if not _checked.get() and (usual := _usual(value)) > 0 and not low <= usual <= high:
        shown = "" if isinstance(value, np.ndarray) and value.ndim else f" {usual:g}, which is"
        warn(f"{name[0].upper() + name[1:] if ' ' in name else name} is{shown} very {_side(usual <= low)}. {remedy}.")


def check_curve(log_a: Value, slope: Value) -> None:
    if not _checked.get() and (fault := curve_fault(log_a, slope)):
        warn(f"In an S-N curve, {fault}.")


def check_growth(coefficient: Value, exponent: Value) -> None:
    if not _checked.get() and (fault := growth_fault(coefficient, exponent)):
        warn(f"In Paris's law, {fault}.")


def curve_fault(log_a: Value, slope: Value) -> str | None:
    if not _usual(log_a - slope * math.log10(_USUAL_RANGE)) > _MOST_LOG_CYCLES:
        return None
    shown = "" if np.ndim(log_a) else f" {log_a:g}, which is"
    return f"log_a is{shown} very high. It is for ranges in MPa: about 12 with a slope of 3"


def growth_fault(coefficient: Value, exponent: Value) -> str | None:
    rate = _usual(coefficient * _USUAL_INTENSITY ** np.minimum(exponent, 20))
    if not rate > 0 or _GROWTH_RATES[0] < rate < _GROWTH_RATES[1]:
        return None
    shown = "" if np.ndim(coefficient) else f" {coefficient:g}"
    return (
        f"the coefficient{shown} is very {_side(rate <= _GROWTH_RATES[0])} for steel. "
        "It is in m a cycle, for ΔK in MPa·√m: with an exponent of 3, 5.21e-13 in N and mm is 1.65e-11"
    )


def _side(low: bool) -> str:
    return "low" if low else "high"


def _usual(value: Value | None) -> float:
    values = np.ravel(np.asarray(value, dtype=float))
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if finite.size else math.nan
