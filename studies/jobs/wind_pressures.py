"""Running `[wind_pressures]`: the pressures around a cylinder."""

from dataclasses import dataclass
from typing import Any

from ... import views
from ...common.errors import InputError, located
from ...loads.wind.cylinder_pressures import CylinderPressures, cylinder_pressures
from ..formatting.blocks import Blocks, Paragraph, plot
from ..formatting.terminal import columns, figure, wrapped
from ..plan.plan import Plan
from ..schema.base import Number, Table
from .job import Job, Run

_PRINTED_EVERY = 15
"""Degrees."""


class WindPressuresTable(Table):
    """The pressures of `[wind]` around an upright cylinder, with every variable at its mean."""

    height: Number
    """Above the ground or still water, m."""
    diameter: Number
    """m."""
    slenderness: Number | None = None
    """The effective length over the diameter; endless by default."""


@dataclass(frozen=True, eq=False)
class WindPressures(CylinderPressures):
    dynamic_factor: float
    """The wind's, given or computed. It is not in the pressures."""

    def __str__(self) -> str:
        shown = (self.angle <= 180) & (self.angle % _PRINTED_EVERY == 0)
        values = zip(self.angle[shown], self.coefficient[shown], self.pressure[shown], strict=True)
        rows = [[f"{angle:g}", f"{coefficient:z.2f}", figure(pressure, 4)] for angle, coefficient, pressure in values]
        return "\n".join([*wrapped([_about(self)]), *columns([["angle", "cpe", "pressure (Pa)"], *rows], left=0)])


def _about(found: WindPressures) -> str:
    return (
        f"The wind's pressure is {found.velocity_pressure:,.0f} Pa, without the dynamic factor of "
        f"{found.dynamic_factor:.3f}, and the Reynolds number is {found.reynolds / 1e6:.3g} million. The coefficients "
        "are after EN 1991-1-4:2005, and from memory below a Reynolds number of 10 million. They are for the shell: "
        "take the total force from the force coefficient."
    )


def _pressures(run: Run) -> WindPressures:
    tables, scope = run.plan.tables, run.plan.scope()
    if not tables.wind:
        raise InputError("it needs a [wind]")
    with located("wind"):
        wind = tables.wind.build(scope)
    found = cylinder_pressures(wind, **tables.others["wind_pressures"].arguments(scope))
    return WindPressures(**vars(found), dynamic_factor=float(getattr(wind, "structural_factor", 1.0)))


def _report(plan: Plan, found: WindPressures) -> Blocks:
    yield Paragraph(_about(found) + " Every variable is at its mean." * bool(plan.tables.variables))
    yield from plot("The pressures around the cylinder", views.plot_cylinder_pressures, found)


def _sheets(found: WindPressures) -> dict[str, dict[str, Any]]:
    sheet = {"angle (deg)": found.angle, "cpe": found.coefficient, "pressure (Pa)": found.pressure}
    return {"wind_pressures.csv": sheet}


JOB = Job("Wind pressures around a cylinder", _pressures, WindPressuresTable, _report, _sheets, check=_pressures)
