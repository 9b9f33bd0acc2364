"""What `seaframe check` says about a study, without solving it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ..formatting.terminal import columns, figure, page, section, wrapped
from ..jobs.registry import JOBS
from ..jobs.running import check_plan
from ..plan.plan import Plan
from ..plan.programs import commands

if TYPE_CHECKING:
    from ...fem import Model
    from ...fem.model.records import Crack

_MOST_ROWS = 30
_ANALYSES = {"frequency": "modes", "buckling_factor": "buckling", "static": "statics", "checks": "unity checks"}


def describe(plan: Plan) -> str:
    check_plan(plan)
    model, variables = model_rows(plan), _variable_rows(plan)
    more = len(variables) - 1 - _MOST_ROWS
    return page(
        plan.title,
        section("Structure, with every variable at its mean" if variables else "Structure", columns(model, left=2)),
        _resultants(plan),
        section("Variables", columns(variables[: _MOST_ROWS + 1], left=3) + [f"and {more} more"] * (more > 0)),
        section("Programs, which start only with --allow-programs", commands(plan.tables)),
        section("To be worked out", wrapped(_tasks(plan))),
    )


def _resultants(plan: Plan) -> str:
    if (model := plan.model()) is None:
        return ""
    from .weights import resultants_text

    return resultants_text(model, in_time=plan.tables.transient is not None)


def _some(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:12]) + (f" and {len(names) - 12} more" if len(names) > 12 else "")


def _crack(model: "Model", crack: "Crack") -> str:
    return f"{crack.member} at {crack.node} ({', '.join(figure(x, 3) for x in model.nodes[crack.node])})"


def _structural_factor(wind: object) -> str:
    from ...loads.wind.standards import CodeWind
    from ...loads.wind.structural_factor import PRESTANDARD, StructuralFactor

    if not (isinstance(wind, CodeWind) and isinstance(wind.dynamic_factor, StructuralFactor)):
        return ""
    found = wind.gust_response(wind.dynamic_factor)
    source = "ENV 1991-2-4, unchecked" if found.procedure == PRESTANDARD else "EN 1991-1-4:2005, annex B"
    steps = f"B² {found.background:.3f}, R² {found.resonance:.3f}, kp {found.peak_factor:.2f}"
    return f"{found.factor:.3f} after {source} ({steps})"


def model_rows(plan: Plan) -> list[list[str]]:
    """Pairs of a label and a text, on the structure at the means."""
    if (model := plan.model()) is None:
        return []
    from ... import fem
    from .weights import centre_text

    corners = np.array(list(model.nodes.values()), dtype=float)
    ends = zip("xyz", corners.min(axis=0), corners.max(axis=0), strict=True)
    elements = sum(member.divisions for member in model.members.values())
    rows = [
        ["nodes", f"{len(model.nodes):,}"],
        ["members", f"{len(model.members):,}, in {elements:,} element{'s' * (elements != 1)}"],
        ["extent (m)", ", ".join(f"{axis} {figure(low, 4)} to {figure(high, 4)}" for axis, low, high in ends)],
        ["mass (kg)", figure(fem.mass(model))],
        ["centre of gravity (m)", centre_text(model)],
        ["groups", _some(model.groups)],
        ["member groups", _some(model.member_groups)],
        ["supports", _some(model.supports)],
        ["cracks", _some(_crack(model, crack) for crack in model.cracks)],
    ]
    for key in ("rigid_links", "springs", "dashpots", "masses"):
        rows.append([key.replace("_", " "), str(len(getattr(model, key)) or "")])
    rows.append(["loads", _some([*plan.tables.given("sea", "wind"), *(load.type for load in plan.tables.loads)])])
    rows.append(["combinations", _some(plan.tables.combinations)])
    storms = (f"{name} ({len(s.headings)} heading{'s' * (len(s.headings) > 1)})" for name, s in model.storms.items())
    rows.append(["storms", _some(storms)])
    rows.append(["structural factor", _structural_factor(model.wind) if model.wind else ""])
    rows.append(["seabed (m)", f"z {figure(-model.sea.depth, 4)}" if model.sea else ""])
    rows.append(["soil", _some(layer.model for layer in plan.tables.soil.layers) if plan.tables.soil else ""])
    return [row for row in rows if row[1]]


def _variable_rows(plan: Plan) -> list[list[str]]:
    """A header, then a row for each variable."""
    if not plan.tables.variables:
        return []
    scope = plan.scope()
    rows = [["variable", "distribution", "given", "mean", "std"]]
    for name, table in plan.tables.variables.items():
        law = table.distribution + ", fitted" * bool(table.data) + ", truncated" * bool(table.truncate)
        given = _some(plan.names.variables_behind(plan.names.input_uses[name]))
        rows.append([name, law, given, *(figure(float(moment)) for moment in table.law(scope).moments())])
    return rows


def _tasks(plan: Plan) -> list[str]:
    tables, tasks = plan.tables, []
    for (analysis, combination), responses in (
        plan.solver().analyses(plan.quantities) if plan.quantities else {}
    ).items():
        under = f" under {combination}" if combination else ""
        tasks.append(f"{_ANALYSES.get(analysis, analysis)}{under}: {_some(responses)}")
    tasks += [f"program {name}: {_some(table.outputs)}" for name, table in tables.programs.items()]
    measured = set(plan.quantities).union(*(table.outputs for table in tables.programs.values()))
    if derived := [name for name in tables.responses if name not in measured]:
        tasks.append(f"expressions: {_some(derived)}")
    if plan.limit_states:
        method = (tables.reliability and tables.reliability.method) or "auto"
        tasks.append(f"limit states{f', by {method}' if tables.variables else ''}: {_some(plan.limit_states)}")
    if others := tables.given("checks", "design", *JOBS):
        tasks.append(f"also: {_some(others)}")
    return tasks
