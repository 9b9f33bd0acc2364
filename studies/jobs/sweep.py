"""Running `[sweep]`."""

import functools
import itertools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, collect_warnings, located, warn
from ...reliability.analyses.sweeps import Sweep
from ..plan.plan import Plan
from ..schema.base import resolve
from .job import Job, Run
from .reliability import analyse_plan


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


def _sweep(run: Run) -> Sweep:
    """The reliability analysis draws the same random numbers at each point."""
    plan, seed = run.plan, run.seed
    analyse = functools.partial(analyse_plan, options={**run.options, "keep": 0})
    grid = {name: tuple(values) for name, values in resolve(plan.tables.sweep, {}).items()}
    points = tuple(dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values()))
    work = analyse if plan.tables.variables else _outputs
    found: list[Any] = []
    with collect_warnings() as log:
        for point in points:
            place = "at " + ", ".join(f"{name} = {value:g}" for name, value in point.items())
            try:
                with located(place):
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


JOB = Job("Sweep", _sweep)
