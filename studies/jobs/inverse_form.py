"""Running `[inverse_form]`."""

import functools

from ...common.samples import Value
from ...reliability.analyses.inverse import InverseForm, inverse_form
from ..plan.plan import Plan
from ..schema.base import resolve
from .checking import rehearsed
from .job import Job, Run
from .ripple import search_options


def _margin(plan: Plan, name: str, /, **values: Value) -> Value:
    return plan.outputs([name], **values)[name]


def _solve(run: Run) -> InverseForm:
    plan = run.plan
    keys = resolve(plan.tables.inverse_form, plan.scope())
    solve_for = keys.get("solve_for")
    variables = plan.variables(solve_for) if solve_for else plan.variables()
    margin = functools.partial(_margin, plan, keys["limit_state"])
    return inverse_form(margin, variables, target_beta=keys["target_beta"], solve_for=solve_for, **search_options(plan))


JOB = Job("Inverse FORM", _solve, check=rehearsed(_solve))
