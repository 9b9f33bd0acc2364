"""Running `[reliability]`: the probability of each limit state, and the statistics of the responses."""

import functools
from collections.abc import Mapping
from typing import Any

from ...reliability.analyses.analysis import analyse
from ...reliability.methods.results import Analysis
from ..plan.plan import Plan
from .ripple import search_options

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
    if options.get("method") in ("form", "sorm", "importance"):
        options = {**search_options(plan), **options}
    return analyse(_model(plan, options), plan.variables(), limit_states=plan.limit_states, **options)
