"""Running `[sweep]`."""

import functools
import itertools
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, WarningLog, collect_warnings, located, warn
from ...reliability.analyses.sweeps import Sweep, place, swept
from ...reliability.methods.results import Analysis
from ...reliability.methods.unfinished import keeping
from ..plan.plan import Plan
from ..schema.base import resolve
from .job import Job, Run
from .reliability import analyse_plan

_CHECKED_POINTS = 32


@dataclass(frozen=True, eq=False)
class CertainSweep(Sweep):
    """The sweep of a study with nothing random. Its columns are the parameters, the responses and the margins."""

    outputs: tuple[dict[str, float], ...] = field(repr=False)

    @functools.cached_property
    def rows(self) -> list[dict[str, Any]]:
        return [
            point | {f"output.{name}" if name in point else name: value for name, value in outputs.items()}
            for point, outputs in zip(self.points, self.outputs, strict=True)
        ]


def _grid(plan: Plan) -> tuple[dict[str, tuple[float, ...]], tuple[dict[str, float], ...]]:
    """The values of each parameter, and all their combinations."""
    grid = {name: tuple(values) for name, values in resolve(plan.tables.sweep, {}).items()}
    return grid, tuple(dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values()))


def _check(run: Run) -> None:
    """The study must be valid at each point. Of a large grid, some are tried, from the first to the last."""
    points = _grid(run.plan)[1]
    if run.plan.tables.design:  # The sweep is about the optimum, which is not known yet.
        return
    for index in np.linspace(0, len(points) - 1, min(len(points), _CHECKED_POINTS)).round().astype(int):
        with located(place(points[index])):
            plan = run.plan.with_values(**points[index])
            if plan.tables.variables:
                plan.variables()
            with suppress(ConvergenceError):  # As in sampling, a variable's bad value only marks its sample.
                plan.model(**{name: np.full(2, mean) for name, mean in plan.means().items()})


def _sweep(run: Run) -> Sweep:
    """The reliability analysis draws the same random numbers at each point."""
    plan, seed = run.plan, run.seed
    analyse = functools.partial(analyse_plan, options={**run.options, "keep": 0})
    grid, points = _grid(plan)

    def table(found: tuple[Any, ...]) -> Sweep:
        if plan.tables.variables:
            return Sweep(grid, points, found, seed, log.sentences())
        return CertainSweep(grid, points, (), seed, log.sentences(), found)

    log = WarningLog()
    try:
        with collect_warnings() as log, keeping(lambda partial: run.begun.setdefault("sweep", partial)):
            if plan.tables.variables:
                return swept(points, lambda point: analyse(plan.with_values(**point)), table, Analysis(limit_states={}))
            blank: dict[str, float] = {}
            return swept(points, functools.partial(_outputs, plan), table, blank)
    finally:
        for message, samples in log.counts.items():
            warn(f"{message} (In the sweep.)", samples)


def _outputs(plan: Plan, point: dict[str, float]) -> dict[str, float]:
    try:
        outputs = plan.with_values(**point).evaluate()
    except ConvergenceError as error:
        warn(f"There is no answer {place(point)}: {error}")
        return {}
    return {name: float(value) for name, value in outputs.items() if not np.ndim(value)}


JOB = Job("Sweep", _sweep, check=_check)
