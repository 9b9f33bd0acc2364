"""Running `[inspection]`."""

from ...reliability.analyses.inspection import Costs, Inspection, Risk
from ..schema.base import resolve
from .job import Job, Run


def _risk(run: Run) -> Risk:
    keys = resolve(run.plan.tables.inspection, run.plan.scope())
    pf, costs = run.parts["limit_states"][keys.pop("limit_state")].pf, Costs(**keys.pop("costs"))
    return Inspection(**keys).risk(pf, costs)


JOB = Job("Inspection", _risk)
