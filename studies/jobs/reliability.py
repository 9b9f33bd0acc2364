"""Running `[reliability]`: the probability of each limit state, and the statistics of the responses."""

import functools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...common.errors import located
from ...reliability.analyses.analysis import analyse
from ...reliability.methods.results import Analysis
from ...reliability.methods.systems import system_probability
from ..plan.plan import Plan

_FOR_MARGINS_ALONE = ("form", "sorm", "importance", "cross_entropy", "subset", "directional", "active_kriging")


def _model(plan: Plan, options: Mapping[str, Any]) -> Any:
    """The study as a function. A method that looks at margins alone is spared the analyses that they do not need."""
    if plan.limit_states and options.get("method") in _FOR_MARGINS_ALONE:
        return functools.partial(plan.outputs, plan.limit_states)
    return plan.evaluate


def run_reliability(plan: Plan, options: Mapping[str, Any]) -> dict[str, Any]:
    analysis = analyse_plan(plan, options)
    keys = {name: plan.output_name(name) for name in plan.tables.responses}
    statistics = {name: analysis.statistics[key] for name, key in keys.items() if key in analysis.statistics}
    return {"analysis": analysis, "limit_states": analysis.limit_states, "statistics": statistics}


def analyse_plan(plan: Plan, options: Mapping[str, Any]) -> Analysis:
    """FORM and SORM join the planes of a system's parts, since the system's own margin has corners."""
    systems = plan.tables.systems.items() if options.get("method") in ("form", "sorm") else ()
    joined = {name: system for name, system in systems if set(system.parts) <= plan.tables.limit_states.keys()}
    names = [name for name in plan.limit_states if name not in joined]
    analysis = analyse(_model(plan, options), plan.variables(), limit_states=names, **options)
    states = dict(analysis.limit_states)
    for name, system in joined.items():
        with located(f"systems.{name}"):
            kind = "series" if system.series else "parallel"
            states[name] = system_probability([states[part] for part in dict.fromkeys(system.parts)], kind)
    return replace(analysis, limit_states={name: states[name] for name in plan.limit_states})
