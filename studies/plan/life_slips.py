"""Warnings about numbers of `[life]` that look like millimetres or MPa, with every variable at its mean."""

from typing import Any

import numpy as np

from ...common.errors import warn
from ...reliability.life.unit_slips import BOUNDS, LEAST_RANGE, METRES, PASCALS, curve_fault, growth_fault
from ..schema import life
from ..schema.base import Scope, Table, resolve, walk

_BOUNDS: dict[type[Table], dict[str, tuple[float, float, str]]] = {
    life.WeibullTable: {
        "scale": BOUNDS["scale"],
        "largest": BOUNDS["largest"],
    },
    life.LargestWaveTable: {"height": (0, 50, METRES)},
    life.SnTable: {"reference_thickness": BOUNDS["reference_thickness"]},
    life.GrowthTable: {"initial_depth": BOUNDS["initial_depth"], "weld_length": (0, 1, METRES)},
    life.JointTable: {"chord_length": (0, 500, METRES)},
    life.ButtTable: dict.fromkeys(("misalignment", "built_in"), (0, 0.1, METRES))
    | dict.fromkeys(("length", "other_thickness"), (0, 1, METRES)),
    life.GirthWeldsTable: {"spacing": (0, 500, METRES)},
    life.PodTable: {"median": BOUNDS["median"]},
    life.MethodTable: {"sizing_error": BOUNDS["sizing_error"]},
    life.FindingTable: {"size": BOUNDS["size"]},
}
_HIGHEST_SEA = 25.0


def check_life_units(table: life.LifeTable, means: Scope) -> None:
    for place, part in walk(table, "life"):
        for key, (low, high, remedy) in _BOUNDS.get(type(part), {}).items():
            if key in part.given and (value := resolve(part.given[key], means)) > 0 and not low <= value <= high:
                warn(f"{place}.{key} is {value:g}, which is very {'low' if value < low else 'high'}. {remedy}.")
        if fault := _fault(part, means):
            warn(f"{place}: {fault}.")


def _fault(part: Any, means: Scope) -> str | None:
    """What is doubtful in a table's numbers taken together."""
    if isinstance(part, life.RecordTable) and 0 < (span := np.ptp(part.stress)) < LEAST_RANGE:
        return f"the record's largest range is {span:g}, which is very low. {PASCALS}"
    if (
        isinstance(part, life.ScatterTable)
        and (height := max(part.states["significant_height"], default=0)) > _HIGHEST_SEA
    ):
        return f"the significant height reaches {height:g}, which is very high. Heights are in metres"
    if isinstance(part, life.SnTable) and part.log_a is not None and part.slope is not None:
        return curve_fault(*resolve([part.log_a, part.slope], means))
    if isinstance(part, life.GrowthTable):
        return growth_fault(*resolve([part.coefficient, part.exponent or 3.0], means))
    return None
