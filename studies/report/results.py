"""The middle of a report: what drives the answer, the responses, and the analyses behind decisions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ... import views
from ...reliability import Costs, FailureProbability, Inspection, InverseForm
from ...views.plots.decisions import swept_outputs
from ...views.style import probability
from ..formatting.blocks import Bar, Blocks, Heading, Paragraph, numeral, plot, table
from ..jobs.answers import Answers
from ..jobs.checks import name_of, place_of
from ..jobs.life_results import StudyLife, by_life
from ..plan.plan import Plan
from ..schema.base import resolve
from .answer import by_risk, method_name, quantity

MOST_PLOTS = 6
_MOST_VARIABLES, _MOST_STATES = 10, 4


def _importance(found: FailureProbability | InverseForm, means: Mapping[str, float]) -> Blocks:
    shares, point = found.importance or {}, found.design_point or {}
    names = sorted(shares or point, key=lambda name: -shares.get(name, 0))
    rows = [
        [name, numeral(means.get(name)), numeral(point.get(name)), Bar(shares[name]) if shares else ""]
        for name in names[:_MOST_VARIABLES]
    ]
    note = (
        "The design point is the most likely way to fail." if point else "The shares come from the samples that failed."
    )
    note += f" The {_MOST_VARIABLES} largest of {len(names):,} variables." * (len(names) > _MOST_VARIABLES)
    yield from table(["variable", "mean", "at the design point", "importance"], rows, note=note)


def _shares(result: Answers) -> Blocks:
    indices = {name: item.sobol for name, item in result.statistics.items() if item.sobol} | result.sensitivity
    indices = {
        name: found for name, found in indices.items() if not any(np.ndim(item.first) for item in found.values())
    }
    for name, shares in list(indices.items())[: 2 * MOST_PLOTS]:
        ranked = sorted(shares.items(), key=lambda item: -(item[1].total or item[1].first))[:_MOST_VARIABLES]
        rows = [[key, Bar(item.first), "" if item.total is None else Bar(item.total)] for key, item in ranked]
        yield from table(
            ["variable", "alone", "with its interactions"], rows, caption=f"Shares of the variance of {name}"
        )


def drivers(plan: Plan, result: Answers) -> Blocks:
    means, kept = plan.means(), result.analysis.responses if result.analysis else {}
    for count, (name, state) in enumerate(list(by_risk(result).items())[: 3 * _MOST_STATES]):
        blocks = list(_importance(state, means))
        if len(state.design_points) > 1:
            betas = ", ".join(f"{point.beta:.2f}" for point in state.design_points[:8])
            blocks.append(Paragraph(f"There are {len(state.design_points)} design points, at β = {betas}.", small=True))
        if count < _MOST_STATES and len(kept.get(name, ())) > 1:
            options = {"label": f"margin of {name}", "margin": True}
            blocks += plot(f"The histogram of the margin of {name}", views.plot_histogram, kept[name], **options)
        if count < _MOST_STATES and state.convergence is not None and len(state.convergence) > 3 and state.pf:
            blocks += plot(f"The convergence of {name}", views.plot_convergence, state)
        yield from [Heading(name), *blocks] if blocks else ()
    if result.inverse_form:
        yield Heading(f"Inverse FORM, at β = {result.inverse_form.beta:g}")
        yield from _importance(result.inverse_form, means)
    yield from _shares(result)


def responses(plan: Plan, result: Answers) -> Blocks:
    kept, rows = result.analysis.responses if result.analysis else {}, []
    for name, value in result.responses.items():
        unit, moments = result.units.get(name, ""), result.statistics.get(name)
        spread = [quantity(moments.mean, unit), quantity(moments.std, unit)] if moments else ["", ""]
        place = result.governing.get(name, {})
        where = ", ".join(filter(None, [name_of(place) if "member" in place else "", place_of(place)]))
        rows.append([name, _meaning(plan.tables.responses[name]), where, quantity(value, unit), *spread])
    head = [
        "response",
        "what it is",
        "where it peaks",
        "at the means" if plan.tables.variables else "value",
        "mean",
        "std",
    ]
    yield from table(head, rows, 3)
    samples = {name: kept[key] for name in result.responses if (key := plan.output_name(name)) in kept}
    if result.histories and plan.tables.variables:
        yield Paragraph("A history with no band has every variable at its mean.", small=True)
    for name in list(result.histories)[:MOST_PLOTS]:
        options: dict[str, Any] = {"label": name, "unit": result.units.get(name, "")}
        history: Any = result.histories[name]
        if np.ndim(result.responses[name]) and (many := result.statistics.get(name)):
            options["nominal"] = history
            history = samples[name] if len(samples.get(name, ())) >= 200 else many
        yield from plot(f"The history of {name}", views.plot_history, result.time, history, **options)
    varying = [name for name, values in samples.items() if values.ndim == 1 and (values != values[:1]).any()]
    for name in varying[:MOST_PLOTS]:
        unit = result.units.get(name, "")
        yield from plot(f"The histogram of {name}", views.plot_histogram, samples[name], label=name, unit=unit)
    if max(len(varying), len(result.histories)) > MOST_PLOTS:
        yield Paragraph(f"The first {MOST_PLOTS} responses are drawn. The CSV files hold them all.", small=True)


def written(value: Any) -> str:
    """A number or an expression of the study file."""
    if isinstance(value, list):
        return f"[{', '.join(map(written, value))}]"
    return numeral(value, 6) if isinstance(value, float) else str(getattr(value, "text", value))


def _meaning(response: Any) -> str:
    if not hasattr(response, "given"):
        return written(response)
    keys = {key: value for key, value in response.given.items() if key != "quantity"}
    details = ", ".join(f"{key.replace('_', ' ')} {written(value)}" for key, value in keys.items())
    return response.quantity.replace("_", " ") + f": {details}" * bool(details)


def design(plan: Plan, result: Answers) -> Blocks:
    if not (found := result.design):
        return
    bounds = resolve(plan.tables.given("design")["design"].variables, plan.scope())
    rows = [
        [name, *(numeral(bounds[name][key], 5) for key in ("lower", "upper", "start")), numeral(value, 5)]
        for name, value in found.values.items()
    ]
    yield from table(["design variable", "lower", "upper", "start", "optimum"], rows)
    rows = []
    for name, margin in (found.margins | found.constraints).items():
        state = "missed" if name in found.missed else "binding" if name in found.active else "met"
        beta = numeral(found.limit_states[name].beta, 3) if name in found.limit_states else ""
        rows.append([name, state, numeral(margin), numeral(found.target_beta.get(name)), beta])
    yield from table(["limit", "state", "margin at the means", "target β", "β by the check"], rows, 2)
    rows = [
        [name, ", ".join(f"{key} {factor:.3g}" for key, factor in factors.items())]
        for name, factors in found.safety_factors.items()
    ]
    yield from table(["limit state", "the values that it was sized for, over their means"], rows, 2)
    yield from plot("The history of the design", views.plot_design, found)


def life(result: Answers) -> Blocks:
    if not (found := result.life):
        return
    lives, keys = by_life(found.details), ("fatigue_life", "damage", "design_factor", "utilisation")
    rows = [[name, item["hot_spot"], *(numeral(item[key], 3) for key in keys)] for name, item in lives.items()]
    head = ["joint", "hot spot", "life (years)", f"damage in {found.years[-1]} years", "DFF", "unity check"]
    yield from table(head, rows[:15], 2, "S-N fatigue", "fatigue.csv has them all." * (len(rows) > 15))
    if not isinstance(found, StudyLife):
        return
    yield from plot("The reliability index over the years", views.plot_life, found)
    yield from table(["end of year", "joints to inspect"], ([str(year), ", ".join(j)] for year, j in found.plan), 2)
    if cost := found.cost:
        row = [numeral(value) for value in (cost.inspection, cost.repair, cost.failure, cost.total)]
        yield from table(["inspection", "repair", "failure", "total"], [row], 0, "Expected cost, discounted")
    rows = [
        [name, found.details[name]["hot_spot"], numeral(found.details[name].get("fatigue_life"), 3)]
        + [probability(value) for value in (joint.cracking, joint.consequence, joint.risk)]
        for name, joint in found.joints.items()
    ]
    note = (
        f"With no further inspection: cracking is the probability of a through crack by year {found.years[-1]}, "
        "consequence that of failure given it, and risk their product."
    )
    head = ["joint", "hot spot", "S-N life (years)", "cracking", "consequence", "risk"]
    yield from table(head, rows[:15], 2, "Joints by risk", note + " result.json has them all." * (len(rows) > 15))


def inspection(plan: Plan, result: Answers) -> Blocks:
    if not result.inspection:
        return
    yield from table([], ([name.replace("_", " "), numeral(value)] for name, value in vars(result.inspection).items()))
    keys = resolve(plan.tables.inspection, plan.scope())
    pf, costs = result.limit_states[keys.pop("limit_state")].pf, Costs(**keys.pop("costs"))
    if costs.repair and costs.failure and np.isfinite(pf):
        across = np.linspace(0, max(1, 1.25 * costs.inspection / costs.repair), 41)
        up = costs.repair / costs.failure * np.geomspace(1 / 30, 30, 61)
        contours = Inspection(**keys).risk_contours(pf, inspection_ratio=across, repair_ratio=up)
        yield from plot("The map of risk over the cost ratios", views.plot_risk_contours, contours, costs=costs)


def sweep(result: Answers) -> Blocks:
    if not (found := result.sweep):
        return
    for name in swept_outputs(found)[:MOST_PLOTS]:
        yield from plot(f"The sweep of {name}", views.plot_sweep, found, name, unit=result.units.get(name, ""))
    shown = [name for name in found.columns if name in found.grid or not name.endswith(".std")][:10]
    rows = [[numeral(row.get(name), 3 + (name in found.grid)) for name in shown] for row in found.rows]
    yield from table([" ".join(name.rsplit(".", 1)) for name in shown], rows, 0, note="sweep.csv has the whole table.")


def method(result: Answers) -> Blocks:
    if found := result.design:
        checked = f"; {found.check_calls:,} more checked it on the model itself" * bool(found.check_calls)
        yield Paragraph(f"The method {found.method!r} found the design in {found.calls:,} evaluations{checked}.")
    rows = [
        [name, " ".join([f"By {method_name(state.method)}, in {state.calls:,} evaluations.", *state.steps])]
        for name, state in by_risk(result).items()
    ]
    yield from table([], rows, 2)
    if isinstance(result.life, StudyLife):
        yield Paragraph(
            "Through life, cracks grow from sampled flaws by Paris's law, and the structure meets each year's worst "
            "storm with them. An annual probability supposes that it stands at the start of that year."
        )
    sentences = ["Failure is a margin at or below zero."] * bool(result.margins)
    if any(state.interval for state in result.limit_states.values()) or isinstance(result.life, StudyLife):
        sentences.append("An interval covers the error of sampling, not that of the model or of the distributions.")
    if any(not state.interval for state in result.limit_states.values()):
        sentences.append("FORM and SORM approximate the limit state near its design points. Check them by sampling.")
    if result.analysis and result.analysis.calls:
        by = ", by polynomial chaos," * any(bool(item.sobol) for item in result.statistics.values())
        sentences.append(f"The analysis of uncertainty{by} took {result.analysis.calls:,} evaluations in all.")
    sentences.append("Nothing is random." if result.seed is None else f"Seed {result.seed} repeats the run.")
    yield Paragraph(" ".join([*sentences, "A number with no unit beside it is in the units of the study file."]))
