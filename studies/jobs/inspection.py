"""Running `[inspection]`."""

from ...reliability.analyses.inspection import Costs, Inspection, Risk
from ..schema.base import resolve
from .job import Job, Run


def _risk(run: Run, pf: float | None = None) -> Risk:
    keys = resolve(run.plan.tables.inspection, run.plan.scope())
    name, costs = keys.pop("limit_state"), Costs(**keys.pop("costs"))
    return Inspection(**keys).risk(run.parts["limit_states"][name].pf if pf is None else pf, costs)


def _check(run: Run) -> None:
    _risk(run, pf=0.0)


JOB = Job("Inspection", _risk, check=_check)
