"""Running `[flow_numbers]`: Re and KC around a fouled member, and the distribution of Cd that goes with them."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ... import views
from ...common.errors import InputError, located
from ...loads.water.drag_distribution import DragLaw, DragTests
from ...loads.water.flow_regime import DepthSlice, flow_numbers
from ..formatting.blocks import Blocks, Paragraph, numeral, plot, table
from ..formatting.terminal import columns, figure, wrapped
from ..plan.plan import Plan
from ..schema.base import Number, Table, names_in
from .job import Job, Run
from .seas import SampledSeaTable, sampled_sea

_HEAD = ["top (m)", "bottom (m)", "Re: mean", "std", "skewness", "KC: mean", "std", "skewness"]


class DragTestsTable(Table):
    """Series of tests that give Cd for bins of KC."""

    bins: list[Number]
    """The edges of the bins, rising."""
    series: list[list[Number]]
    """For each series, Cd in each bin."""
    weights: list[Number] | None = None
    """The confidence in each series; equal by default."""
    top: Number | None = None
    """With `bottom`, the levels between which the points' KC count, m. By default all do."""
    bottom: Number | None = None


class FlowNumbersTable(SampledSeaTable):
    """The Reynolds and Keulegan-Carpenter numbers of a member in the sea, over the study's variables."""

    diameter: Number
    """Of the clean member, m. The sea's marine growth is added."""
    axis: Annotated[list[float], Field(min_length=3, max_length=3)] | None = None
    """The member's direction; upright by default."""
    phase: Number | None = None
    """The instant, degrees. By default the speed is the largest over a period."""
    viscosity: Number | None = None
    """m²/s; 1.19e-6 by default."""
    slice: Annotated[float, Field(gt=0)] | None = None
    """The thickness of the slices of water, m; 10 by default."""
    drag_tests: DragTestsTable | None = None


@dataclass(frozen=True, eq=False)
class FlowRegime:
    """The statistics by slice of water, and the distribution of Cd if the study has test series."""

    slices: tuple[DepthSlice, ...]
    drag: DragLaw | None

    def to_dict(self) -> dict[str, Any]:
        if (drag := self.drag) is None:
            return {"slices": self.slices}
        found = {"values": drag.values, "probabilities": drag.probabilities, "mean": drag.mean, "std": drag.std}
        if len(drag.values) > 1:
            fit = drag.gumbel
            found["gumbel"] = {"location": fit.args[0], "scale": fit.args[1], "mean": fit.mean(), "std": fit.std()}
        return {"slices": self.slices, "drag": found}

    def __str__(self) -> str:
        rows = [[figure(value, 3) for value in row] for row in _rows(self)]
        return "\n".join([*columns([_HEAD, *rows], left=0), *wrapped(_about_drag(self.drag))])


def _rows(regime: FlowRegime) -> list[list[float]]:
    return [[part.top, part.bottom, *vars(part.reynolds).values(), *vars(part.kc).values()] for part in regime.slices]


def _about_drag(drag: DragLaw | None) -> list[str]:
    if drag is None:
        return []
    said = [f"From the test series, Cd has mean {drag.mean:.3f} and standard deviation {drag.std:.3f}."]
    if len(drag.values) > 1:
        fit = drag.gumbel
        said.append(
            f"The Gumbel fit has location {fit.args[0]:.3f} and scale {fit.args[1]:.3f}. As a variable, it is "
            f'{{ distribution = "gumbel", mean = {fit.mean():.4g}, std = {fit.std():.4g} }}.'
        )
    return said


def _regime(run: Run, trial: bool = False) -> FlowRegime:
    given: FlowNumbersTable = run.plan.tables.others["flow_numbers"]
    sea, points, scope = sampled_sea(run, given, trial=trial)
    numbers = flow_numbers(sea, points, **given.arguments(scope, "z", "distances", "samples", "slice", "drag_tests"))
    if not (slices := numbers.by_slice(given.slice or 10.0)) and not trial:
        raise InputError("none of the points is in moving water; z is negative below still water")
    if given.drag_tests is None:
        return FlowRegime(slices, None)
    with located("drag_tests"):
        if random := run.plan.names.variables_behind(names_in(given.drag_tests)):
            raise InputError(f"these numbers cannot depend on the variable {random[0]!r}")
        keys = given.drag_tests.arguments(scope)
        top, bottom = keys.pop("top", np.inf), keys.pop("bottom", -np.inf)
        tests, chosen = DragTests(**keys), (numbers.z <= top) & (numbers.z >= bottom)
        if not chosen.any():
            raise InputError("no point lies between top and bottom; top is the higher level")
        return FlowRegime(slices, None if trial else tests.law(numbers.kc[..., chosen]))


def _report(plan: Plan, regime: FlowRegime) -> Blocks:
    note = "Over all samples, and all the wet points of each slice."
    yield from table(_HEAD, ([numeral(value, 3) for value in row] for row in _rows(regime)), 0, note=note)
    yield from plot("Re and KC against depth", views.plot_flow_numbers, regime.slices)
    if regime.drag:
        yield Paragraph(" ".join(_about_drag(regime.drag)))
        yield from plot("The distribution of Cd", views.plot_drag_distribution, regime.drag)


def _sheets(regime: FlowRegime) -> dict[str, dict[str, Any]]:
    names = [*_HEAD[:2], *(f"{number} {moment}" for number in ("Re", "KC") for moment in ("mean", "std", "skewness"))]
    return {"flow_numbers.csv": dict(zip(names, np.array(_rows(regime)).T, strict=True))}


JOB = Job("Re and KC", _regime, FlowNumbersTable, _report, _sheets, check=lambda run: _regime(run, trial=True))
