"""report.html: one file that works offline, with the answer first."""

import functools
from importlib import resources
from typing import Any

from ... import views
from ...common.errors import SeaframeError, collect_warnings, warn
from ...common.text import FilePath, write_atomic
from ...fem import Model
from ...views.plots.members import buried_members
from ...views.scenes import opengl
from ...views.scenes.sheet import NO_OPENGL
from ...views.scenes.utilisation import utilisation_scene
from ..formatting.blocks import Alert, Blocks, Listing, Paragraph, Section, numeral, picture, plot, table
from ..jobs.answers import Answers, other_parts
from ..jobs.life_results import StudyLife
from ..jobs.registry import job
from ..plan.plan import Plan
from ..plan.turbine import window
from ..schema.base import Scope
from ..schema.uncertainty import LawTable
from . import results as results
from .answer import answer, by_risk
from .description import model_rows
from .scenes import default_scene, design_point_scene, scene_of

_MOST_SHAPES = 20_000
"""Members times instants, in the search for a transient's largest displacement."""
_MOST_TEXT = 200_000


def write_report(plan: Plan, result: Answers, path: FilePath) -> None:
    """Write the report of a result. With no OpenGL the structure is a simpler drawing, and a warning says so."""
    import jinja2

    model = plan.model()
    if model is not None:
        opengl.start_trial()
    # The analyses that are run again for pictures would repeat the result's warnings.
    with collect_warnings() as log:
        later = [
            Section("life", "Through life", list(results.life(result))),
            *(_section(plan, key, part) for key, part in other_parts(result).items()),
            Section("drivers", "What drives it", list(results.drivers(plan, result))),
            Section("design", "Design", list(results.design(plan, result))),
            Section("inspection", "Inspection", list(results.inspection(plan, result))),
            Section("sweep", "Sweep", list(results.sweep(result))),
            Section(
                "responses",
                "Responses",
                [*results.responses(plan, result), *_diagrams(plan, model), *_window(plan, model)],
            ),
            Section("inputs", "Inputs", list(_inputs(plan, result))),
            Section("method", "Method", list(results.method(result))),
            Section("warnings", "Warnings", [Alert("", result.warnings) if result.warnings else Paragraph("None.")]),
        ]
        structure = Section("structure", "The structure", list(_structure(plan, result, model)))
    if NO_OPENGL in log.counts:
        warn(NO_OPENGL)
    sections = [Section("answer", "The answer", list(answer(plan, result))), structure, *later]
    changed = ", ".join(f"{name} = {value:g}" for name, value in plan.fixed.items() if name in plan.tables.parameters)
    byline = [plan.path.name if plan.path else "", changed and f"with {changed}", f"seaframe {result.version}"]
    byline.append("" if result.seed is None else f"seed {result.seed}")
    source = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    template = jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    page = template.render(
        title=result.title,
        byline=" · ".join(filter(None, byline)),
        sections=[section for section in sections if section.blocks],
    )
    write_atomic(path, page.encode("utf-8", "replace"))


def _section(plan: Plan, key: str, part: Any) -> Section:
    own = job(key)
    return Section(key, own.title, list(own.report(plan, part)) if own.report else [Listing(own.title, str(part))])


def _telling_scene(plan: Plan, result: Answers, model: Model) -> tuple[views.Scene, str]:
    """The joints by risk, else the likeliest failure, else the responses at the means. With it, its caption."""
    if isinstance(result.life, StudyLife):
        return views.view_risk(model, result.life), ""
    frames: dict[str, Any] = {"frames": min(max(_MOST_SHAPES // max(len(model.members), 1), 2), 400)}
    for name, state in list(by_risk(result).items())[:1]:
        if state.design_point and (what := default_scene(plan, name)[0]) != "model":
            return design_point_scene(plan, name, state, **frames if what == "transient" else {}), ""
    what, options = default_scene(plan)
    if checks := other_parts(result).get("checks"):
        scene = utilisation_scene(model, checks.tables())
    else:
        scene = scene_of(plan, what, **options | (frames if what == "transient" else {}))
    optimum = "The optimum design. " * bool(result.design)
    return scene, optimum + "Every variable is at its mean." * bool(plan.tables.variables)


def _structure(plan: Plan, result: Answers, model: Model | None) -> Blocks:
    if model is None:
        return
    try:
        scene, caption = _telling_scene(plan, result, model)
    except SeaframeError as error:
        scene, caption = views.view_model(model), f"Only the model is drawn: {str(error).rstrip('.')}."
    figure = scene.figure()
    caption = f"{caption} {NO_OPENGL}" if opengl.window_class() is None else caption
    yield picture(f"{scene.title}. {scene.subtitle}", figure, "png", caption.strip())


def _window(plan: Plan, model: Model | None) -> Blocks:
    tables = [table for table in plan.quantities.values() if table.quantity == "frequency_margin"]
    if model and tables:
        found = functools.partial(window, plan.tables, model, plan.scope(), tables[0])
        yield from plot("The frequency window", lambda: views.plot_frequency_window(found()))


def _diagrams(plan: Plan, model: Model | None) -> Blocks:
    """Along the pile that moves most, or in a study with nothing random along the most stressed member."""
    if model is None or not model.members:
        return
    (what, options), buried = default_scene(plan), buried_members(model)
    if what == "static" and (buried or not plan.tables.variables and len(model.members) <= 300):
        try:
            solved = plan.solver(model=model).static(options["combination"])
            member = None if buried else max(model.members, key=solved.stress)
        except SeaframeError:
            return
        if buried:
            yield from plot("The profiles of the pile", views.plot_pile, solved)
        else:
            yield Paragraph(f"The section forces in {member}, the member with the largest stress:")
            yield from plot(f"The force diagram of {member}", views.plot_forces, solved, member)
    if buried and (diameter := float(model.members[buried[0]].section.diameter)):
        yield Paragraph(f"The soil's p-y curves, for a diameter of {diameter:.4g} m:")
        assert model.soil
        toe = min(point[2] for name in buried for point in model.end_points(name))
        length = max(float(model.soil.surface - model.soil.scour - toe), 0.0)
        yield from plot("The p-y curves", views.plot_py_curves, model.soil, diameter=diameter, length=length)


def _law(name: str, law: LawTable, scope: Scope) -> list[str]:
    """A variable's row: its distribution, the keys that the mean and the deviation do not tell, and those two."""
    given = {key: getattr(value, "name", value) for key, value in law.given.items() if key != "distribution"}
    if not law.truncate:
        given = {key: value for key, value in given.items() if key not in ("mean", "std") or type(value) is not float}
    keys = "; ".join(f"{key} {results.written(value)}" for key, value in given.items())
    return [name, law.distribution, keys, *(numeral(float(moment)) for moment in law.law(scope).moments())]


def _inputs(plan: Plan, result: Answers) -> Blocks:
    tables, scope = plan.tables, plan.scope()
    laws = (_law(name, law, scope) for name, law in tables.variables.items())
    note = "A distribution that depends on other variables has them at their means here."
    note *= any(plan.names.variables_behind(plan.names.input_uses[name]) for name in tables.variables)
    yield from table(["variable", "distribution", "as given", "mean", "std"], laws, 3, "Variables", note)
    for name in [name for name, law in tables.variables.items() if law.fitted][: results.MOST_PLOTS]:
        yield from plot(
            f"The distribution fitted to the data of {name}", views.plot_fit, tables.variables[name].fitted, label=name
        )
    pairs = ([" and ".join(item.between), results.written(item.pearson)] for item in tables.correlations)
    yield from table(["between", "Pearson's coefficient"], pairs, 1, "Correlations")
    rows = [
        [name, getattr(value, "text", "") * (name not in plan.fixed), numeral(scope[name], 6)]
        for name, value in tables.parameters.items()
    ]
    yield from table(["parameter", "expression", "value"], rows, 2, "Parameters")
    margins = {name: results.written(margin) for name, margin in tables.limit_states.items()}
    for name, system in tables.systems.items():
        margins[name] = f"fails when {'any' if system.series else 'all'} of {', '.join(system.parts)} do"
    rows = [[name, text, numeral(result.margins.get(name))] for name, text in margins.items()]
    yield from table(
        ["limit state", "margin", "at the means" if tables.variables else "value"], rows, 2, "Limit states"
    )
    yield from table([], model_rows(plan), 2, "Structure")
    if plan.text:
        yield Listing("The study file", plan.text[:_MOST_TEXT] + "\n…" * (len(plan.text) > _MOST_TEXT))
