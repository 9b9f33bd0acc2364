"""What `seaframe view` shows."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ... import views
from ...common.errors import InputError, located, one_of
from ...reliability import analyse
from ...views import Scene
from ...views.scenes import opengl
from ...views.scenes.structure import COLOURS
from ...views.style import FORMATS, format_of
from ..jobs.life_results import StudyLife
from ..jobs.ripple import search_options
from ..jobs.running import run_plan
from ..plan.plan import Plan
from ..report.scenes import OPTIONS, default_scene, design_point_scene, scene_of
from .pictures import check_picture_name, save_picture


def _by_form(plan: Plan, limit_state: str | None = None, **options: Any) -> Scene:
    """The design point of one limit state, or of the likeliest to fail."""
    if not (plan.limit_states and plan.tables.variables):
        raise InputError("a design point needs [variables] and [limit_states]")
    names = [one_of("limit state", limit_state, plan.limit_states)] if limit_state else list(plan.tables.limit_states)
    given = plan.tables.reliability.given if plan.tables.reliability else {}
    search = search_options(plan) | {key: given[key] for key in ("starts", "max_iterations", "step") if key in given}
    with located("FORM"):
        found = analyse(
            lambda **values: plan.outputs(names, **values),
            plan.variables(),
            limit_states=names,
            method="form",
            **search,
        ).limit_states
    name = min(found, key=lambda name: found[name].beta)
    return design_point_scene(plan, name, found[name], **options)


def _chosen(plan: Plan, options: Mapping[str, Any]) -> str:
    if "limit_state" in options:
        return "design_point"
    what, _ = default_scene(plan)
    suited = [kind for kind in (what, "static", "mode") if options.keys() <= set(OPTIONS[kind])]
    return suited[0] if suited else "buckling" if {"mode", "combination"} <= options.keys() else what


def view(
    plan: Plan,
    *,
    out: Path | None = None,
    what: str | None = None,
    azimuth: float | None = None,
    elevation: float | None = None,
    names: bool = False,
    axes: bool = False,
    **options: Any,
) -> Path | None:
    """Show a scene in a window, or save it and say where. The arguments are the options of `seaframe view`."""
    options = {key: value for key, value in options.items() if value is not None}
    if out is not None:
        format_of(out, (*FORMATS, "gif"))
        check_picture_name(out, plan.files())
    if "colour" in options:
        one_of("colour", options["colour"], COLOURS)
    plan.check()
    what = _chosen(plan, options) if what is None else one_of("view", what, OPTIONS)
    if stray := [key for key in options if key not in OPTIONS[what]]:
        raise InputError(f"--{stray[0].replace('_', '-')} does not go with --what {what}; leave one of them out")
    if out is None and opengl.window_class() in (None, *opengl.OFF_SCREEN):
        raise InputError("there is no display with OpenGL to open a window on; save a picture with --out view.png")
    opengl.start_trial()
    if what == "risk":
        if not (plan.tables.life and plan.tables.life.grows):
            raise InputError("the risk of joints needs a [life] table with a growth")
        plan, result = run_plan(plan, {}, checkpoint=None)
        assert isinstance(result.life, StudyLife)
        scene = views.view_risk(plan.solver().model, result.life, names=names, axes=axes)
    elif what == "design_point":
        scene = _by_form(plan, names=names, axes=axes, **options)
    else:
        usual = default_scene(plan)
        scene = scene_of(plan, what, names=names, axes=axes, **(usual[1] if usual[0] == what else {}) | options)
    scene = scene.seen_from(azimuth=azimuth, elevation=elevation)
    if out is None:
        scene.show()
        return None
    return save_picture(scene.save, out)
