"""Running `[sweep]`."""

import functools
import itertools
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, collect_warnings, located, warn
from ...reliability.analyses.sweeps import Sweep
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


def _place(point: dict[str, float]) -> str:
    return "at " + ", ".join(f"{name} = {value:g}" for name, value in point.items())


def _check(run: Run) -> None:
    """The study must be valid at each point. Of a large grid, some are tried, from the first to the last."""
    points = _grid(run.plan)[1]
    if run.plan.tables.design:  # The sweep is about the optimum, which is not known yet.
        return
    for index in np.linspace(0, len(points) - 1, min(len(points), _CHECKED_POINTS)).round().astype(int):
        with located(_place(points[index])):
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
    work = analyse if plan.tables.variables else _outputs
    found: list[Any] = []
    with collect_warnings() as log:
        for point in points:
            try:
                with located(_place(point)):
                    found.append(work(plan.with_values(**point)))
            except ConvergenceError as error:
                if plan.tables.variables:
                    raise
                warn(f"There is no answer {error}")
                found.append({})
    for message, samples in log.counts.items():
        warn(f"{message} (In the sweep.)", samples)
    if plan.tables.variables:
        return Sweep(grid, points, tuple(found), seed, log.sentences())
    return CertainSweep(grid, points, (), seed, log.sentences(), tuple(found))


def _outputs(plan: Plan) -> dict[str, float]:
    return {name: float(value) for name, value in plan.evaluate().items() if not np.ndim(value)}


JOB = Job("Sweep", _sweep, check=_check)
