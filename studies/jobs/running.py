"""Doing all that a study asks for."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.errors import collect_warnings, located, warn
from ..plan.plan import Plan
from ..schema.reader import validate
from .answers import Answers, with_others
from .job import Run
from .means import at_the_means
from .registry import JOBS, job

_SHARED_OPTIONS = ("samples", "target_cov", "max_calls", "seed", "keep")


def run_plan(plan: Plan, overrides: Mapping[str, Any], **how: Any) -> tuple[Plan, Answers]:
    """See `Study.run`; `how` is for `execution`. The plan that comes back is at the optimum of any design."""
    overrides = {key: np.asarray(value).item() for key, value in overrides.items() if value is not None}
    overrides = validate("reliability", overrides).given if overrides else {}
    options = plan.tables.reliability.given if plan.tables.reliability else {}
    if overrides.get("method", options.get("method")) != options.get("method"):
        options = {key: value for key, value in options.items() if key in _SHARED_OPTIONS}
    run = Run(plan, options | overrides, overrides.get("samples"))
    with collect_warnings() as log:
        plan.check()
        if not plan.tables.given("responses", "limit_states", "design", "life", *plan.tables.others):
            warn("The study has no [responses] or [limit_states], so there is nothing to work out.")
        elif plan.tables.given("variables", "design", *JOBS):
            fingerprint = plan.fingerprint() + repr(sorted(overrides.items())) if how["checkpoint"] else ""
            _run_jobs(run, fingerprint=fingerprint, **how)
        else:
            run.parts |= at_the_means(plan)
    return run.plan, Answers(title=plan.title, warnings=log.sentences(), **with_others(run.parts))


def _run_jobs(run: Run, **how: Any) -> None:
    from ...reliability.running.execution import choose_seed, execution  # A plain run is spared SciPy's statistics.
    from .reliability import run_reliability

    tables, parts = run.plan.tables, run.parts
    with execution(concurrent=True, **how):
        run.options = {**run.options, "seed": choose_seed(run.options.get("seed"))}
        parts |= {"seed": run.seed} if tables.variables or tables.life else {}
        if tables.design:
            from .design import run_design  # It loads SciPy's optimisers.

            with located("design"):
                parts["design"] = design = run_design(run.plan, seed=run.seed)
            parts["limit_states"] = design.limit_states
            run.plan = run.plan.with_values(**design.values)
        parts |= at_the_means(run.plan)
        asked = tables.given("reliability", "inspection") or not tables.given("design", "life")
        if tables.variables and tables.given("responses", "limit_states") and asked:
            parts |= run_reliability(run.plan, run.options)
        for key in tables.given(*JOBS):
            with located(key):
                parts[key] = job(key).run(run)
