"""Warnings about numbers of `[life]` that look like millimetres or MPa, with every variable at its mean."""

import math
from typing import Any

import numpy as np

from ...common.errors import warn
from ..schema import life
from ..schema.base import Scope, Table, resolve, walk

_METRES = "Lengths are in metres: 2 mm is 0.002"
_PASCALS = "Stresses are in Pa: 20 MPa is 20e6"
_LEAST_RANGE = 1e5
"""Pa. No weld is assessed for less, and the same number in kPa is 100 MPa."""
_BOUNDS: dict[type[Table], dict[str, tuple[float, float, str]]] = {
    life.WeibullTable: {
        "scale": (_LEAST_RANGE / 2, math.inf, _PASCALS),
        "largest": (5 * _LEAST_RANGE, math.inf, _PASCALS),
    },
    life.LargestWaveTable: {"height": (0, 50, _METRES)},
    life.SnTable: {"reference_thickness": (0, 1, _METRES)},
    life.GrowthTable: {"initial_depth": (0, 0.019, _METRES), "weld_length": (0, 1, _METRES)},
    life.JointTable: {"chord_length": (0, 500, _METRES)},
    life.ButtTable: dict.fromkeys(("misalignment", "built_in"), (0, 0.1, _METRES))
    | dict.fromkeys(("length", "other_thickness"), (0, 1, _METRES)),
    life.GirthWeldsTable: {"spacing": (0, 500, _METRES)},
    life.PodTable: {"median": (0, 0.3, _METRES)},
    life.MethodTable: {"sizing_error": (0, 0.09, _METRES)},
    life.FindingTable: {"size": (0, 0.9, _METRES)},
}
_HIGHEST_SEA = 25.0
_USUAL_INTENSITY = 20.0
"""MPa·√m. Steel's curves, whatever their exponent, give 2e-8 to 2e-6 m a cycle there."""
_GROWTH_RATES = (6e-9, 1e-5)
_USUAL_RANGE = 100.0
"""MPa. Welds last 1e5 to 1e8 cycles of it."""
_MOST_LOG_CYCLES = 12.0


def check_life_units(table: life.LifeTable, means: Scope) -> None:
    for place, part in walk(table, "life"):
        for key, (low, high, remedy) in _BOUNDS.get(type(part), {}).items():
            if key in part.given and (value := resolve(part.given[key], means)) > 0 and not low <= value <= high:
                warn(f"{place}.{key} is {value:g}, which is very {'low' if value < low else 'high'}. {remedy}.")
        if fault := _fault(part, means):
            warn(f"{place}: {fault}.")


def _fault(part: Any, means: Scope) -> str | None:
    """What is doubtful in a table's numbers taken together."""
    if isinstance(part, life.RecordTable) and 0 < (span := np.ptp(part.stress)) < _LEAST_RANGE:
        return f"the record's largest range is {span:g}, which is very low. {_PASCALS}"
    if (
        isinstance(part, life.ScatterTable)
        and (height := max(part.states["significant_height"], default=0)) > _HIGHEST_SEA
    ):
        return f"the significant height reaches {height:g}, which is very high. Heights are in metres"
    if isinstance(part, life.SnTable) and part.log_a is not None and part.slope is not None:
        log_a, slope = resolve([part.log_a, part.slope], means)
        if log_a - slope * math.log10(_USUAL_RANGE) > _MOST_LOG_CYCLES:
            return f"log_a is {log_a:g}, which is very high. It is for ranges in MPa: about 12 with a slope of 3"
    if isinstance(part, life.GrowthTable):
        coefficient, exponent = resolve([part.coefficient, part.exponent or 3.0], means)
        rate = coefficient * _USUAL_INTENSITY ** min(exponent, 20)
        if coefficient > 0 and not _GROWTH_RATES[0] < rate < _GROWTH_RATES[1]:
            return (
                f"the coefficient {coefficient:g} is very {'low' if rate <= _GROWTH_RATES[0] else 'high'} for steel. "
                "It is in m a cycle, for ΔK in MPa·√m: with an exponent of 3, 5.21e-13 in N and mm is 1.65e-11"
            )
    return None
