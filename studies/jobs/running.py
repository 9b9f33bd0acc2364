"""Doing all that a study asks for."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...common.errors import WarningLog, collect_warnings, located, warn
from ..plan.plan import Plan
from ..plan.programs import allowed
from ..schema.reader import validate
from .answers import Answers, with_others
from .checking import rehearsed
from .job import Run
from .means import at_the_means
from .registry import JOBS, job

_SHARED_OPTIONS = ("samples", "target_cov", "max_calls", "seed", "keep")


def check_plan(plan: Plan) -> None:
    """See `Study.check`."""
    plan.check()
    _check_steps(_start(plan, {}), _steps(plan))


def run_plan(
    plan: Plan,
    overrides: Mapping[str, Any],
    on_failure: Callable[[Exception, Plan, Answers], None] | None = None,
    **how: Any,
) -> tuple[Plan, Answers]:
    """See `Study.run`; `how` is for `execution`. The plan that comes back is at the optimum of any design.

    If a table fails after others have finished, `on_failure` gets the error and their answers before it is raised.
    """
    if plan.tables.programs:
        allowed(plan.tables, plan.runs)
    overrides = {key: np.asarray(value).item() for key, value in overrides.items() if value is not None}
    overrides = validate("reliability", overrides).given if overrides else {}
    run, steps = _start(plan, overrides), _steps(plan)
    with collect_warnings() as log:
        plan.check()
        _check_steps(run, steps[1:])  # The first finds its own faults as soon.
        if not _has_work(plan):
            warn("The study has no [responses] or [limit_states], so there is nothing to work out.")
        elif plan.tables.given("variables", "design", *JOBS):
            fingerprint = plan.fingerprint() + repr(sorted(overrides.items())) if how["checkpoint"] else ""
            try:
                _run_jobs(run, log, fingerprint=fingerprint, **how)
            except Exception as error:
                vars(error).pop("partial", None)  # That of an analysis inside a table is no result of the study.
                if on_failure and (answers := _finished(run, log, error)):
                    on_failure(error, run.plan, answers)
                raise
        else:
            run.parts |= at_the_means(plan)
    return run.plan, Answers(title=plan.title, warnings=log.sentences(), **with_others(run.parts))


def _start(plan: Plan, overrides: Mapping[str, Any]) -> Run:
    options = plan.tables.reliability.given if plan.tables.reliability else {}
    if overrides.get("method", options.get("method")) != options.get("method"):
        options = {key: value for key, value in options.items() if key in _SHARED_OPTIONS}
    return Run(plan, {**options, **overrides}, overrides.get("samples"))


def _has_work(plan: Plan) -> bool:
    return bool(plan.tables.given("responses", "limit_states", "design", "life", "pushover", *plan.tables.others))


def _steps(plan: Plan) -> list[str]:
    """The tables that will run, in order."""
    tables = plan.tables
    asked = tables.given("reliability", "inspection") or not tables.given("design", "life")
    sampled = bool(tables.variables and tables.given("responses", "limit_states") and asked)
    return [*tables.given("design"), *["reliability"] * sampled, *tables.given(*JOBS)] if _has_work(plan) else []


def _check_steps(run: Run, steps: list[str]) -> None:
    for key in steps:
        trial = Run(run.plan, {"seed": 0, **run.options}, run.samples)
        if key in _FIRST:
            rehearsed(_FIRST[key])(trial)
        elif check := job(key).check:
            with located(key), collect_warnings():
                check(trial)


def _design(run: Run) -> None:
    from .design import run_design  # It loads SciPy's optimisers.

    with located("design"):
        run.parts["design"] = design = run_design(run.plan, seed=run.seed)
    run.parts["limit_states"] = design.limit_states
    run.plan = run.plan.with_values(**design.values)


def _reliability(run: Run) -> None:
    from ...reliability.methods.unfinished import keeping
    from .reliability import run_reliability  # A plain run is spared SciPy's statistics.

    with keeping(lambda partial: run.begun.update(limit_states=partial.limit_states)):
        run.parts |= run_reliability(run.plan, run.options)


_FIRST = {"design": _design, "reliability": _reliability}


def _run_jobs(run: Run, log: WarningLog, **how: Any) -> None:
    from ...reliability.running.checkpoint import OutdatedAnswers
    from ...reliability.running.execution import current, execution

    plan, options = run.plan, run.options
    with execution(concurrent=not plan.tables.programs, **how):  # A program shares the cores among its own runs.
        earlier = dict(log.counts)
        try:
            _run_steps(run)
        except OutdatedAnswers:
            if not (how["checkpoint"] and (checkpoint := current().checkpoint)):
                raise
            checkpoint.restart()
            run.plan, run.options, run.parts, run.begun, log.counts = plan, options, {}, {}, earlier
            warn(
                "Another version of seaframe saved the checkpoint, with answers that this one does not give. None of "
                "them is used: the run began again, with the same seed."
            )
            _run_steps(run)


def _run_steps(run: Run) -> None:
    from ...reliability.running.execution import choose_seed

    tables, steps = run.plan.tables, _steps(run.plan)
    run.options = {**run.options, "seed": choose_seed(run.options.get("seed"))}
    run.parts |= {"seed": run.seed} if tables.variables or tables.life else {}
    if "design" in steps:
        _design(run)
    run.parts |= at_the_means(run.plan)
    if "reliability" in steps:
        _reliability(run)
    for key in tables.given(*JOBS):
        with located(key):
            run.parts[key] = job(key).run(run)


def _finished(run: Run, log: WarningLog, error: Exception) -> Answers | None:
    """The answers of the tables that ran before the error, if any did. With nothing random, the responses count."""
    steps = _steps(run.plan)
    left = [key for key in steps if ("analysis" if key == "reliability" else key) not in run.parts]
    if not left or (left == steps and not run.begun and (run.plan.tables.variables or not run.parts.get("responses"))):
        return None
    listed, cause = ", ".join(f"[{key}]" for key in left), str(error).rstrip(".") or type(error).__name__
    listed = "some of " * bool(run.begun) + listed
    warnings = (f"This result is not complete: it has no answer for {listed}. The cause: {cause}.", *log.sentences())
    return Answers(
        title=run.plan.title, warnings=warnings, unfinished=tuple(left), **with_others(run.parts | run.begun)
    )
