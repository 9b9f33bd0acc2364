"""The scenes of a study, for `seaframe view` and the report."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ... import views
from ...common.errors import InputError, one_of
from ...common.samples import whole
from ...reliability import FailureProbability
from ...views import Scene
from ...views.scenes.structure import at_design_point
from ..plan.consistency import combination_names
from ..plan.plan import Plan

OPTIONS = {
    "model": (),
    "static": ("colour", "combination", "scale"),
    "mode": ("mode", "frames", "scale"),
    "buckling": ("mode", "combination", "frames", "scale"),
    "transient": ("frames", "scale"),
    "collapse": ("frames", "scale"),
    "design_point": ("limit_state", "colour", "combination", "mode", "frames", "scale"),
    "risk": (),
    "utilisation": ("combination",),
}
"""What can be shown, and the options that each takes."""
_SCENES = {
    "pushover": "collapse",
    "transient": "transient",
    "static": "static",
    "buckling_factor": "buckling",
    "frequency": "mode",
}
"""The scene for each analysis, the most telling first."""


def default_scene(plan: Plan, limit_state: str | None = None) -> tuple[str, dict[str, Any]]:
    """What shows the responses of a study, or those behind one limit state, and with which options."""
    wanted = plan.quantities if limit_state is None else plan.names.responses_behind([limit_state])
    analyses = plan.solver().analyses({name: table for name, table in plan.quantities.items() if name in wanted})
    checked = [combination for analysis, combination in analyses if analysis == "checks"]
    if "checks" in plan.tables.others and (limit_state is None or checked):
        return "utilisation", {"combination": checked[0]} if limit_state else {}
    for analysis, what in _SCENES.items():
        for (planned, combination), tables in analyses.items():
            if planned == analysis:
                kinds = {table.quantity for table in tables.values()}
                colour = "displacement" if kinds == {"displacement"} else "stress"
                colour = "energy" if all(kind.endswith("_energy") for kind in kinds) else colour
                mode = min(getattr(table, "mode", 1) for table in tables.values())
                keys = {"combination": combination, "colour": colour, "mode": mode}
                return what, {key: value for key, value in keys.items() if key in OPTIONS[what]}
    return "collapse" if plan.tables.pushover and limit_state is None else "model", {}


def scene_of(plan: Plan, what: str, values: Mapping[str, float] | None = None, **options: Any) -> Scene:
    """The model or one analysis of it, with the variables at `values` and the others at their means."""
    solver, combination = plan.solver(plan.scope(**values or {})), options.pop("combination", None)
    if combination is not None:
        one_of("combination", combination, combination_names(plan.tables))
    if what == "model":
        scene = views.view_model(solver.model, **options)
    elif what == "static":
        scene = views.view_static(solved := solver.static(combination), **options)
        if solver.in_place.sweeps(combination) and (sea := solved.model.sea) and sea.wave:
            place = f"The envelope peaks here: heading {sea.wave.heading:g}°, phase {solved.phase:g}°."
            scene = replace(scene, subtitle=f"{place} {scene.subtitle}")
    elif what == "utilisation":
        if "checks" not in plan.tables.others:
            raise InputError("the study has no [checks] table, so there is no utilisation to show")
        scene = views.view_utilisation(solver.in_place.check(combination), **options)
    elif what == "collapse":
        scene = views.view_collapse(solver.pushover(), **options)
    elif what == "transient":
        if not plan.tables.transient:
            raise InputError("the study has no [transient] table, so there is no motion to show")
        frames = whole("frames", options.pop("frames", 100), at_least=2, at_most=1000)
        scene = views.view_transient(solver.transient({}, frames=frames), **options)
    else:
        count = whole("mode", options.get("mode", 1))
        scene = views.view_mode(
            solver.modes(count) if what == "mode" else solver.buckling(count, combination), **options
        )
    return replace(scene, title=f"{scene.title}, combination {combination}") if combination else scene


def design_point_scene(plan: Plan, name: str, found: FailureProbability, **options: Any) -> Scene:
    """The analysis behind a limit state, at its design point."""
    what, usual = default_scene(plan, name)
    if stray := [key for key in options if key not in (*OPTIONS[what], "names", "axes")]:
        raise InputError(f"--{stray[0]} does not go with {name!r}, which is shown as {what!r}; leave it out")
    scene = scene_of(plan, what, found.design_point, **usual | options)
    words = f"{scene.title}. {scene.subtitle}" if what in ("mode", "buckling", "collapse") else scene.subtitle
    return at_design_point(replace(scene, subtitle=words), found, name)
