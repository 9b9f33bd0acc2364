"""The top of a report: the answer, and how far it can be trusted."""

import math
from typing import Any

import numpy as np

from ...reliability import FailureProbability, InverseForm, Risk
from ...reliability.design import Design
from ...reliability.display import years_in_words
from ...reliability.life import LifeResult
from ...reliability.methods.results import leading_bound, reliability_index
from ...views.style import amount, probability
from ..formatting.blocks import Alert, Block, Blocks, Card, Paragraph, counted, numeral, table
from ..jobs.answers import Answers, other_parts
from ..jobs.checks import cards as check_cards
from ..jobs.life_results import by_life
from ..plan.plan import Plan

METHODS = {
    "monte_carlo": "Monte Carlo",
    "latin_hypercube": "Latin hypercube sampling",
    "sobol": "Sobol sampling",
    "form": "FORM",
    "sorm": "SORM",
    "importance": "importance sampling",
    "cross_entropy": "cross-entropy sampling",
    "subset": "subset simulation",
    "directional": "directional sampling",
}
_MOST_CARDS, _MOST_ALERTS = 4, 3


def method_name(method: str) -> str:
    return METHODS.get(method, method.replace("_", " "))


def by_risk(result: Answers) -> dict[str, FailureProbability]:
    """The limit states, the likeliest to fail first."""
    states = result.limit_states.items()
    return dict(sorted(states, key=lambda item: -np.nan_to_num(leading_bound(item[1]) or item[1].pf, nan=2)))


def _chance(pf: float) -> str:
    return "undefined" if math.isnan(pf) else probability(pf, 3)


def _interval(ends: Any) -> str:
    return f"{_chance(ends[0])} to {_chance(ends[1])}"


def _beta(beta: float) -> str:
    return f"{beta:z.2f}".replace("-", "−") if math.isfinite(beta) else ""


def _only_a_bound(state: FailureProbability) -> bool:
    return bool(state.interval and state.pf == 0 < state.interval[1] and leading_bound(state) is None)


def _headline(state: FailureProbability) -> tuple[str, float]:
    """pf and beta. Where samples with no answer outweigh the failures, they are those of the upper bound."""
    bound = leading_bound(state)
    return (_chance(state.pf), state.beta) if bound is None else (f"below {_chance(bound)}", reliability_index(bound))


def _probability_card(name: str, state: FailureProbability, target: float | None, missed: bool) -> Card:
    (value, beta), bounded = _headline(state), leading_bound(state) is not None
    remarks = [f"β {'≥' if bounded else '='} {_beta(beta)}"] * math.isfinite(beta)
    if bounded:
        main = f"Samples with no answer outweigh the failures, which alone give {_chance(state.pf)}"
    elif state.interval and _only_a_bound(state):
        value, main = f"below {_chance(state.interval[1])}", "No failure was seen; this is the top of the 95 % interval"
    elif state.interval:
        main = f"95 % interval: {_interval(state.interval)}"
    else:
        main = "An approximation, which has no interval"
    if target is not None:
        verdict = "missed" if missed else "met" if round(beta, 2) >= target else "met within the tolerance"
        remarks.append(f"target β = {target:g}, {verdict}")
    remarks += [f"about 1 in {float(f'{1 / state.pf:.2g}'):,.0f}"] if 1e-9 < state.pf < 0.2 and not bounded else []
    unusable = (
        f"{counted(state.unusable, 'sample')} had no answer, and count as failures in the upper end."
        if state.unusable
        else ""
    )
    lines = [
        main,
        " · ".join(remarks),
        f"By {method_name(state.method)}, in {counted(state.calls, 'evaluation')}",
        unusable,
    ]
    within = f" in {years_in_words(years)}" if (years := getattr(state, "reference_period", None)) else ""
    return Card(
        f"Probability of failure{within}: {name}", value, lines, "bad" if missed else "good" * (target is not None)
    )


def _probabilities(result: Answers) -> Blocks:
    states, design = by_risk(result), result.design
    for name, state in list(states.items())[: _MOST_CARDS if len(states) <= _MOST_CARDS else 2]:
        yield _probability_card(
            name, state, design.target_beta.get(name) if design else None, bool(design and name in design.missed)
        )
    if len(states) > _MOST_CARDS:
        rows = [
            [name, method_name(state.method), "none seen" if _only_a_bound(state) else _headline(state)[0]]
            + [_interval(state.interval) if state.interval else "", _beta(_headline(state)[1]), f"{state.calls:,}"]
            + [f"{state.unusable:,}" if state.unusable else ""]
            for name, state in states.items()
        ]
        yield from table(["limit state", "method", "pf", "95 % interval", "β", "evaluations", "no answer"], rows, 2)


def _design(design: Design) -> Card:
    values = ", ".join(f"{name} = {numeral(value, 5)}" for name, value in list(design.values.items())[:12])
    verdict = f"It misses {', '.join(design.missed)}." if design.missed else "It meets all its limits."
    lines = [values + ", …" * (len(design.values) > 12), verdict]
    return Card(
        "Optimum design: the objective", numeral(design.objective, 5), lines, "bad" if design.missed else "good"
    )


def _life(life: LifeResult) -> Blocks:
    worst = life.age + int(np.argmax(life.annual_pf[life.age :]))
    beta = life.annual_beta[worst]
    remarks = [f"In year {life.years[worst]}"] + [f"β = {_beta(beta)}"] * math.isfinite(beta)
    if life.target_pf is not None:
        remarks.append(f"target {_chance(life.target_pf)}, {'met' if life.meets_target else 'not met'}")
    lines = [f"95 % interval: {_interval(life.annual_interval[worst])}", " · ".join(remarks)]
    lines.append(f"Over years {life.age + 1} to {life.years[-1]} in all: {_chance(life.cumulative_pf[-1])}")
    tone = {None: "", True: "good", False: "bad"}[life.meets_target]
    yield Card("Highest annual probability of failure", _chance(life.annual_pf[worst]), lines, tone)
    years = ", ".join(str(year) for year, _ in life.plan)
    lines = [f"At the end of year{'s' * (len(life.plan) > 1)} {years}" if life.plan else ""]
    lines += [f"Expected cost {numeral(life.cost.total)}, discounted"] if life.cost else []
    lines += [f"With none, the highest annual pf is {_chance(life.uninspected_pf[life.age :].max())}"] * bool(life.plan)
    yield Card("Inspection plan", counted(len(life.plan), "campaign") if life.plan else "No inspection", lines)


def _fatigue(lives: dict[str, dict[str, Any]], years: int) -> Blocks:
    for name, worst in list(lives.items())[:1]:
        over = sum(item["utilisation"] > 1 for item in lives.values())
        lines = [
            f"At {name}: a life of {numeral(worst['fatigue_life'], 3)} years, with a DFF of {worst['design_factor']:g}"
        ]
        lines.append(f"{over} of {counted(len(lives), 'weld')} above 1")
        tone = "bad" if over else "good"
        yield Card(f"Highest S-N unity check over {years} years", numeral(worst["utilisation"], 3), lines, tone)


def _inverse_form(found: InverseForm, solve_for: str | None) -> Card:
    if found.value is not None:
        return Card(f"For β = {found.beta:g}, by inverse FORM", f"{solve_for} = {numeral(found.value, 5)}")
    verdict = ("The target is met.", "good") if found.margin >= 0 else ("The target is missed.", "bad")
    return Card(f"The margin at β = {found.beta:g}, by inverse FORM", numeral(found.margin), verdict[:1], verdict[1])


def _inspection(risk: Risk) -> Card:
    pays = risk.expected_cost < risk.cost_without_inspection
    costs = f"Expected cost {numeral(risk.expected_cost)} with it, {numeral(risk.cost_without_inspection)} without"
    return Card("The inspection", "pays" if pays else "does not pay", [costs])


def quantity(value: Any, unit: str) -> str:
    """A response in a unit that suits it. Of a history, its peak."""
    if np.ndim(value):
        return f"peak {quantity(value[np.abs(value).argmax()], unit)}"
    return amount(value, unit, 4) if unit and math.isfinite(value) else numeral(value)


def _plain_values(result: Answers) -> Blocks:
    """The answer of a study with no probability: its margins and its first responses."""
    for name, margin in sorted(result.margins.items(), key=lambda item: bool(item[1] > 0))[:_MOST_CARDS]:
        verdict = "safe" if margin > 0 else "fails" if margin <= 0 else "no answer"
        yield Card(f"Limit state: {name}", verdict, [f"Margin {numeral(margin)}"], "good" if margin > 0 else "bad")
    for name, value in list(result.responses.items())[:_MOST_CARDS]:
        unit, moments = result.units.get(name, ""), result.statistics.get(name)
        if moments and not np.ndim(moments.mean):
            yield Card(
                f"Mean of {name}", quantity(moments.mean, unit), [f"Standard deviation {quantity(moments.std, unit)}"]
            )
        else:
            yield Card(name, quantity(value, unit), ["With every variable at its mean"] * (result.seed is not None))


def answer(plan: Plan, result: Answers) -> Blocks:
    cards: list[Block] = [_design(result.design)] if result.design else []
    cards += _life(result.life) if isinstance(result.life, LifeResult) else []
    cards += _fatigue(by_life(result.life.details), result.life.years[-1]) if result.life else []
    if result.inverse_form:
        cards.append(_inverse_form(result.inverse_form, getattr(plan.tables.inverse_form, "solve_for", None)))
    states = list(_probabilities(result))
    cards += [block for block in states if isinstance(block, Card)]
    cards += [_inspection(result.inspection)] if result.inspection else []
    if checks := other_parts(result).get("checks"):
        cards += [*check_cards(checks), *(() if cards else _plain_values(result) if result.margins else ())]
    yield from cards or _plain_values(result)
    yield from (block for block in states if not isinstance(block, Card))
    if result.sweep:
        scope = plan.scope()
        point = ", ".join(f"{name} = {scope[name]:g}" for name in result.sweep.grid)
        yield Paragraph(f"This is for {point}. The sweep below gives the other values.")
    if result.life and states:
        yield Paragraph("The probability of each limit state is that of the structure before any fatigue crack.", True)
    if warnings := result.warnings:
        yield Alert(counted(len(warnings), "warning"), warnings[:_MOST_ALERTS], max(len(warnings) - _MOST_ALERTS, 0))
