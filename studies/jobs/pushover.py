"""Running `[pushover]` with every variable at its mean, for what its responses do not tell."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...common.errors import ConvergenceError, located, warn
from ...common.samples import Array
from ...fem import CollapseEvent
from ...fem.collapse.validation import checked_options
from ..formatting.blocks import Blocks, Card, Paragraph, numeral, plot, table
from ..formatting.terminal import columns, figure
from ..plan.plan import Plan
from .job import Job, Run

_LISTED = 10


@dataclass(frozen=True)
class PushedHeading:
    """`storm` and `heading` are None where no storm is pushed."""

    storm: str | None
    heading: float | None
    collapse_factor: float
    first_yield: float

    def __str__(self) -> str:
        return "" if self.storm is None else f"{self.storm}, {self.heading:g}°"


@dataclass(frozen=True, eq=False)
class StudyPushover:
    """The `curve`, its `events` and its `ending` are those of the heading with the least collapse factor."""

    collapse_factor: float
    first_yield: float
    headings: tuple[PushedHeading, ...]
    ending: str
    curve: dict[str, Array]
    events: tuple[CollapseEvent, ...]
    residual: dict[str, float] | None
    """The collapse factor without each member, the lowest first."""

    def sentence(self) -> str:
        worst = min(self.headings, key=lambda item: item.collapse_factor)
        return f"The path{f' under {worst}' * bool(worst.storm)} ends when {self.ending}."

    def tables(self, number: Any) -> Iterator[tuple[Sequence[str], list[list[str]], int]]:
        """Each with its head, its rows, and its count of columns that are words."""
        rows = [[str(item), number(item.collapse_factor), _yield(item.first_yield, number)] for item in self.headings]
        yield ("Heading", "Collapse factor", "First yield"), rows if len(rows) > 1 else [], 1
        rows = [[item.member, item.kind, number(item.factor), number(item.displacement)] for item in self.events]
        yield ("Member", "Event", "Factor", "Displacement (m)"), rows, 2
        intact = self.collapse_factor or float("nan")
        rows = [[name, number(left), number(left / intact)] for name, left in (self.residual or {}).items()]
        yield ("Without", "Collapse factor", "Of the intact"), rows, 1

    def __str__(self) -> str:
        def number(value: float) -> str:
            return figure(value, 4)

        lines = [f"Collapse factor {number(self.collapse_factor)}; first yield {_yield(self.first_yield, number)}."]
        lines.append(self.sentence())
        for head, rows, words in self.tables(number):
            if rows:
                lines += ["", *columns([head, *rows[:_LISTED]], words)]
                lines += [f"and {len(rows) - _LISTED:,} more"] * (len(rows) > _LISTED)
        return "\n".join(lines)


def _yield(factor: float, number: Any) -> str:
    return "none" if factor == float("inf") else number(factor)


def _removed(plan: Plan) -> Sequence[str] | None:
    assert plan.tables.pushover
    asked = plan.tables.pushover.residual
    return None if asked is True else asked or ()


def _check(run: Run) -> None:
    solver = run.plan.solver()
    checked_options(solver.model, **solver.pushover_options())
    with located("residual"):
        for name in _removed(run.plan) or ():
            solver.model.members_of(name)


def _run(run: Run) -> StudyPushover | None:
    try:
        result = run.plan.solver().pushover()
    except ConvergenceError as error:
        if not run.plan.tables.variables:
            raise
        warn(f"With every variable at its mean, the structure has no answer: {error}")
        return None
    path, residual = result.path(), result.residual(_removed(run.plan))
    each = zip(result.headings, result.collapse_factors.tolist(), result.first_yields.tolist(), strict=True)
    return StudyPushover(
        float(result.collapse_factor),
        float(result.first_yield),
        tuple(
            PushedHeading(storm, None if heading is None else float(heading), *factors)
            for (storm, heading), *factors in each
        ),
        path.ending,
        {"displacement": path.displacement, "factor": path.factor},
        path.events,
        {name: float(residual[name]) for name in sorted(residual, key=residual.__getitem__)} or None,
    )


def _report(plan: Plan, part: StudyPushover | None) -> Blocks:
    from ... import views

    if part is None:
        return
    means = ["With every variable at its mean"] * bool(plan.tables.variables)
    yield Card("Collapse factor", numeral(part.collapse_factor), means)
    yield Card("First yield", _yield(part.first_yield, numeral), means)
    yield Paragraph(part.sentence())
    yield from plot("The load-displacement curve", views.plot_pushover, plan.solver().pushover())
    for head, rows, words in part.tables(numeral):
        yield from table(head, rows, words)


def _sheets(part: StudyPushover | None) -> dict[str, dict[str, Any]]:
    if part is None:
        return {}
    sheets: dict[str, dict[str, Any]] = {"pushover_curve.csv": part.curve}
    if part.events:
        keys = [key.name for key in dataclasses.fields(CollapseEvent)]
        sheets["pushover_events.csv"] = {key: [getattr(event, key) for event in part.events] for key in keys}
    if part.residual:
        sheets["pushover_residual.csv"] = {
            "member": list(part.residual),
            "collapse_factor": list(part.residual.values()),
        }
    return sheets


JOB = Job("Pushover", _run, report=_report, sheets=_sheets, check=_check)
