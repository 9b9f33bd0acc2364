"""A study's result in words and small tables: the answer first, then what lies behind it."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..formatting.terminal import WIDTH, columns, figure, page, section, wrapped
from ..jobs.answers import Answers, other_parts
from ..jobs.registry import job

if TYPE_CHECKING:
    from ...reliability import FailureProbability, InverseForm, Sweep

_MOST_VARIABLES = 6
_ROUNDING = 1e-14


def summarise(result: Answers) -> str:
    return page(
        result.title,
        section("Design", _own(result.design)),
        section("Probability of failure", _probabilities(result)),
        section("Through life", _own(result.life)),
        *(section(job(key).title, _own(part)) for key, part in other_parts(result).items()),
        section("Inverse FORM", _inverse_form(result.inverse_form)),
        section("Inspection", _own(result.inspection)),
        section("Sweep", _sweep(result.sweep)),
        section("Responses", _responses(result)),
        section("Where they peak", _governing(result)),
        section("Margins (failure at or below zero)", [] if result.limit_states else _margins(result)),
        section("Shares of the variance", _shares(result)),
        section("Method", _method(result)),
        section("Warnings", wrapped(result.warnings, "- ")),
    )


def _own(part: object) -> list[str]:
    return [] if part is None else str(part).splitlines()


def _sweep(sweep: "Sweep | None") -> list[str]:
    """The table, cut into as many parts as the page's width asks for. Each repeats the parameters."""
    if sweep is None:
        return []
    outputs: dict[str, list[str]] = {}
    for name in dict.fromkeys(name for row in sweep.rows for name in row if name not in sweep.grid):
        outputs.setdefault(name.partition(".")[0], []).append(name)

    def table(names: list[str]) -> list[str]:
        names = [*sweep.grid, *names]
        return columns([names, *([figure(row.get(name), 4) for name in names] for row in sweep.rows)], left=0)

    parts: list[list[str]] = [[]]
    for names in outputs.values():
        if parts[-1] and len(table(parts[-1] + names)[0]) > WIDTH:
            parts.append([])
        parts[-1] += names
    return [line for part in parts for line in ("", *table(part))][1:]


def _inverse_form(found: "InverseForm | None") -> list[str]:
    if found is None:
        return []
    value = getattr(found, "value", None)
    answer = f"the margin is {figure(found.margin)}" if value is None else f"the parameter must be {figure(value)}"
    point = ", ".join(f"{name} = {figure(x, 4)}" for name, x in list(found.design_point.items())[: 2 * _MOST_VARIABLES])
    return wrapped([f"For beta = {found.beta:g}, {answer}. The design point has {point}."])


def _probabilities(result: Answers) -> list[str]:
    if not result.limit_states:
        return []
    from ...reliability.display import years_in_words
    from ...reliability.methods.results import leading_bound, reliability_index  # It loads SciPy.

    rows = [["limit state", "method", "pf", "95 % interval", "beta", "calls", "no answer"]]
    periods = {getattr(state, "reference_period", None) or 0.0 for state in result.limit_states.values()}
    notes = [f"The reference period of pf is {years_in_words(years)}." for years in periods if years]
    for name, state in result.limit_states.items():
        interval = f"{state.interval[0]:.2e} to {state.interval[1]:.2e}" if state.interval else ""
        beta = f"{state.beta:.2f}" if math.isfinite(state.beta) else "-"
        unusable = f"{state.unusable:,}" if state.unusable else ""
        pf = f"{state.pf:.2e}"
        if (bound := leading_bound(state)) is not None:
            pf, beta = f"below {bound:.2e}", f"{reliability_index(bound):.2f}" if bound < 1 else "-"
            notes.append(
                f"{name}: samples with no answer outweigh the failures, so pf and beta count them as failures, at the "
                f"top of the interval. The failures alone give {state.pf:.2e}."
            )
        rows.append([name, state.method, pf, interval, beta, f"{state.calls:,}", unusable])
        notes += _drivers(name, state)
    return columns(rows, left=2) + ([""] if notes else []) + wrapped(notes)


def _drivers(name: str, state: "FailureProbability") -> list[str]:
    ranked = sorted((state.importance or {}).items(), key=lambda item: -item[1])[:_MOST_VARIABLES]
    leading = {variable: share for variable, share in ranked if share >= 0.005}
    if not leading:
        return []
    sentence = f"{name} is driven by " + ", ".join(f"{variable} ({share:.0%})" for variable, share in leading.items())
    if point := state.design_point:
        sentence += "; its design point has " + ", ".join(f"{key} = {figure(point[key], 4)}" for key in leading)
    return [sentence + "."]


def _responses(result: Answers) -> list[str]:
    if not result.responses:
        return []
    point = "at the optimum" if result.design else "value" if result.seed is None else "at the means"
    rows = [["response", "unit", point, "mean", "std"]]
    for name, value in result.responses.items():
        moments = result.statistics.get(name)
        values = [value, moments.mean, moments.std] if moments else [value]
        if moments and np.all(moments.std <= _ROUNDING * np.abs(moments.mean)):
            values[2] = 0 * moments.std
        if any(np.ndim(entry) for entry in values):
            cells = [f"peak {figure(np.max(np.abs(entry)))}" for entry in values]
        else:
            cells = [figure(entry) for entry in values]
        rows.append([name, result.units.get(name, ""), *cells, "", ""][:5])
    return columns(rows, left=2)


def _cell(value: str | float | None) -> str:
    return value if isinstance(value, str) else "" if value is None else f"{value:z.4g}"


def _governing(result: Answers) -> list[str]:
    keys = ["member", "node", "equation", "combination", "storm", "heading", "phase"]
    rows = [[name, *(_cell(place.get(key)) for key in keys)] for name, place in result.governing.items()]
    return columns([["response", *keys], *rows], left=6) if any(any(row[1:]) for row in rows) else []


def _margins(result: Answers) -> list[str]:
    rows = [
        [name, figure(margin), "safe" if margin > 0 else "fails" if margin <= 0 else ""]
        for name, margin in result.margins.items()
    ]
    return columns(rows)


def _shares(result: Answers) -> list[str]:
    indices: dict[str, Any] = {name: item.sobol for name, item in result.statistics.items() if item.sobol}
    rows = [["of", "due to", "alone", "in all"]]
    for name, shares in (indices | result.sensitivity).items():
        if any(np.ndim(index.first) or np.isnan(index.first) for index in shares.values()):
            continue
        ranked = sorted(shares.items(), key=lambda item: -(item[1].total or item[1].first))[: 2 * _MOST_VARIABLES]
        for count, (variable, index) in enumerate(ranked):
            cells = ["" if share is None else f"{share:z.1%}" for share in (index.first, index.total)]
            rows.append(["" if count else name, variable, *cells])
    return columns(rows, left=2) if rows[1:] else []


def _method(result: Answers) -> list[str]:
    sentences = [f"{name}: {' '.join(state.steps)}" for name, state in result.limit_states.items() if state.steps]
    if result.seed is not None:
        calls = f"{result.analysis.calls:,} model evaluations. " if result.analysis and result.analysis.calls else ""
        sentences.append(f"{calls}Seed {result.seed}.")
    return wrapped(sentences)
