"""One run of a study with every variable at its mean."""

from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, warn
from ..plan.plan import Plan
from ..plan.programs import run_programs

_UNITS = {
    "stress": "Pa",
    "stress_intensity": "Pa m^0.5",
    "work": "J",
    "frequency": "Hz",
    "frequency_margin": "Hz",
    "fatigue_life": "years",
    "equivalent_moment": "N m",
    "mass": "kg",
    "volume": "m3",
    "air_gap": "m",
    "buckling_factor": "",
    "collapse_factor": "",
    "first_yield_factor": "",
}
_COMPONENT_UNITS = {
    "displacement": ("m", "rad"),
    "velocity": ("m/s", "rad/s"),
    "acceleration": ("m/s2", "rad/s2"),
    "reaction": ("N", "N m"),
    "member_force": ("N", "N m"),
}


def at_the_means(plan: Plan) -> dict[str, Any]:
    """The parts of a result that come from one run with every variable at its mean."""
    scope, quantities, responses = plan.scope(), plan.quantities, plan.tables.responses
    parts: dict[str, Any] = {"units": {name: _unit(table) for name, table in quantities.items()}}
    measured: dict[str, Any] = {}
    if quantities:
        solver = plan.solver(scope)
        try:
            measured = solver.measure(quantities, recording=True)
        except ConvergenceError as error:
            if not plan.tables.variables:
                raise
            warn(f"With every variable at its mean, the structure has no answer: {error}")
            measured = dict.fromkeys(quantities, np.nan)
        parts |= {"time": solver.time, "histories": solver.histories}
        parts["governing"] = {name: _place(peak) for name, peak in solver.governing.items()}
    for table in plan.tables.programs.values():
        try:
            measured |= run_programs(plan.tables, plan.runs, scope, table.outputs)
        except ConvergenceError as error:
            if not plan.tables.variables:
                raise
            warn(f"With every variable at its mean, there is no answer: {error}")
            measured |= dict.fromkeys(table.outputs, np.nan)
    scope = plan.derive(scope, measured, responses)
    parts["responses"] = {name: scope[name] if np.ndim(scope[name]) else float(scope[name]) for name in responses}
    parts["margins"] = plan.margins(scope)
    where = " with every variable at its mean" if plan.tables.variables else ""
    for kind, values in (("response", parts["responses"]), ("margin", parts["margins"])):
        for name, value in values.items():
            if name not in measured and not np.isfinite(value).all():
                warn(f"The {kind} {name!r} is {'undefined' if np.isnan(value) else 'infinite'}{where}.")
    if plan.tables.variables and not plan.tables.design:
        for name in plan.tables.limit_states:
            if (margin := parts["margins"][name]) < 0:
                warn(
                    f"The margin {name!r} already fails with every variable at its mean, where it is {margin:.4g}. "
                    "If that is a surprise, check its units, and that it is written as 'limit - response'."
                )
    return parts


def _place(peak: Any) -> dict[str, Any]:
    """Where a peak occurs. The heading and the phase are always there, if only as None."""
    return {
        key: x for key, x in vars(peak).items() if key != "value" and (x is not None or key in ("heading", "phase"))
    }


def _unit(table: Any) -> str:
    if table.quantity.endswith("utilisation"):
        return ""
    if table.quantity in _COMPONENT_UNITS:
        return _COMPONENT_UNITS[table.quantity][table.component in ("rx", "ry", "rz", "tilt", "T", "My", "Mz")]
    return "J" if table.quantity.endswith("_energy") else _UNITS[table.quantity]
