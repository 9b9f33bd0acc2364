"""Running `[turbine_fatigue]`, with every variable at its mean."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, located
from ...fem.turbine.table import Turbine
from ...reliability.life import SectionFatigue
from ..formatting.terminal import columns, figure
from ..plan import turbine
from ..plan.plan import Plan
from ..schema.turbine_fatigue import TurbineFatigueTable
from .job import Job, Run

if TYPE_CHECKING:
    from ..formatting.blocks import Blocks

_SHOWN = 6
_HEADINGS = {
    "member": "member",
    "distance": "distance (m)",
    "z": "z (m)",
    "angle": "angle (degrees)",
    "life": "life (years)",
    "equivalent_moment": "DEL (N m)",
}


@dataclass(frozen=True, eq=False, repr=False)
class TurbineFatigue(SectionFatigue):
    """The sections' lives as a part of a study's result."""

    def to_dict(self) -> dict[str, Any]:
        sections = {key: np.asarray(getattr(self, key)).tolist() for key in _HEADINGS}
        return {"shortest_life": float(self.shortest_life), "slope": self.slope, "sections": sections}

    def worst(self) -> list[list[str]]:
        """A heading, then the worst section of each member, from the shortest life."""
        places = {self.member[place]: place for place in np.argsort(-self.life)}
        numbers = np.column_stack([self.z, self.angle.round() % 360, self.life, self.equivalent_moment / 1e6])
        order = sorted(places.values(), key=self.life.__getitem__)
        rows = [[self.member[place], *(figure(value, 4) for value in numbers[place])] for place in order]
        return [["member", "z (m)", "angle (°)", "life (years)", "DEL (MN·m)"], *rows]

    def sentence(self) -> str:
        years = figure(self.shortest_life, 3)
        return f"The shortest life is {years} years. DELs are ranges at 1 Hz, on a slope of {self.slope:g}."

    def __str__(self) -> str:
        return "\n".join([self.sentence(), *columns(self.worst()[: _SHOWN + 1])])


def _check(run: Run) -> None:
    table, scope, model = run.plan.tables.others["turbine_fatigue"], run.plan.scope(), run.plan.model()
    if model is None:
        raise InputError("it needs a structure: give [nodes] and [members], a [mesh] or a generator")
    Turbine(model, table.table(scope))
    table.curves(scope)
    with located("details"):
        for detail in table.details or ():
            model.members_of(detail.member)


def _run(run: Run) -> TurbineFatigue:
    return TurbineFatigue(**asdict(turbine.fatigue(run.plan.tables, run.plan.solver().model, run.plan.scope())))


def _report(plan: Plan, part: TurbineFatigue) -> "Blocks":
    from ...views import plot_section_fatigue
    from ..formatting.blocks import Paragraph, plot, table

    yield Paragraph(part.sentence() + " Every variable is at its mean." * bool(plan.tables.variables))
    yield from plot("Lives and damage-equivalent loads along the structure", plot_section_fatigue, part)
    head, *rows = part.worst()
    yield from table(head, rows, caption="The worst section of each member", note="All are in sections.csv.")


def _sheets(part: TurbineFatigue) -> dict[str, dict[str, Any]]:
    return {"sections.csv": {heading: np.asarray(getattr(part, key)).tolist() for key, heading in _HEADINGS.items()}}


JOB = Job("Fatigue under wind and waves", _run, TurbineFatigueTable, _report, _sheets, _check)
