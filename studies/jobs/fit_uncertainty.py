"""Running `[fit_uncertainty]`. The variables already carry it; this shows what it does to pf."""

import functools
from typing import TYPE_CHECKING

from ...common.errors import InputError, warn
from ...reliability.analyses.fit_uncertainty import FitUncertainty, around
from ...reliability.distributions.tabulated import Predictive
from ..plan.plan import Plan
from ..schema.uncertainty import FitUncertaintyTable
from .job import Job, Run

if TYPE_CHECKING:
    from ..formatting.blocks import Blocks


def _check(run: Run) -> None:
    tables = run.plan.tables
    fitted = [name for name, table in tables.variables.items() if table.has_fit]
    asked = tables.others["fit_uncertainty"].variables or fitted
    if wrong := [name for name in asked if name not in fitted]:
        raise InputError(f"{wrong[0]!r} is not a variable that is fitted to data, or to the site's storms")
    if not asked:
        raise InputError("no variable is fitted to data, or to the site's storms")
    laws = run.plan.variables().laws
    if bound := [name for name in asked if not isinstance(laws[name], Predictive)]:
        raise InputError(f"the truncation of {bound[0]!r} depends on another variable; make it a number")


def _run(run: Run) -> FitUncertainty:
    plan, states = run.plan, run.parts.get("limit_states")
    site = plan.tables.others.get("site")
    if site and site.site.storms.tail == "exponential" and any(t.from_site for t in plan.tables.variables.values()):
        warn(
            'The uncertainty of the site\'s fit takes its tail to be exponential. tail = "pareto" frees its shape too.'
        )
    if not states:
        return FitUncertainty({}, {}, {})
    model = functools.partial(plan.outputs, tuple(states))
    options = {**run.options, "limit_states": tuple(states)}
    return around({name: state.pf for name, state in states.items()}, model, plan.variables(), options)


def _report(plan: Plan, found: FitUncertainty) -> "Blocks":
    from ..formatting.blocks import Paragraph

    yield from (Paragraph(line.strip()) for line in str(found).splitlines())


JOB = Job("The uncertainty of the fits", _run, FitUncertaintyTable, report=_report, check=_check)
