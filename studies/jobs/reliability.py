"""Running `[reliability]`: the probability of each limit state, and the statistics of the responses."""

import functools
from collections.abc import Mapping
from typing import Any

from ...reliability.analyses.analysis import analyse
from ...reliability.methods.results import Analysis
from ..plan.plan import Plan

_FOR_MARGINS_ALONE = ("form", "sorm", "importance", "cross_entropy", "subset", "directional", "active_kriging")
_OVER_THE_RIPPLE = {"step": 0.02, "tolerance": 0.01}
"""A search for the design point must not follow the ripple that a pushover's steps leave in its factor."""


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
    if plan.tables.pushover and options.get("method") in ("form", "sorm", "importance"):
        options = {**_OVER_THE_RIPPLE, **options}
    return analyse(_model(plan, options), plan.variables(), limit_states=plan.limit_states, **options)
