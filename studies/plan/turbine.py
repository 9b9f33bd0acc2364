"""A turbine's responses: its margin in the frequency window, its fatigue life and its damage-equivalent loads."""

from __future__ import annotations  # `fem` then loads an analysis only when it runs.

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import fem
from ...common.errors import InputError, located
from ...common.samples import Value
from ..schema.analysis import AnalysisTable, WindowResponse
from ..schema.base import Scope
from ..schema.root import Tables

if TYPE_CHECKING:
    from ...reliability.life import SectionFatigue

ANALYSES = {"frequency_margin": "window", "fatigue_life": "turbine_fatigue", "equivalent_moment": "turbine_fatigue"}
"""The analysis that gives each quantity."""


def window(tables: Tables, model: fem.Model, scope: Scope, response: WindowResponse) -> fem.FrequencyWindow:
    options, keys = tables.analysis or AnalysisTable(), response.arguments(scope, "quantity", "side")
    return fem.frequency_window(model, lumped=options.lumped, preload=options.preload, **keys)


def fatigue(tables: Tables, model: fem.Model, scope: Scope) -> SectionFatigue:
    return tables.others["turbine_fatigue"].solve(model, scope, (tables.analysis or AnalysisTable()).second_order)


def measure(tables: Tables, model: fem.Model, scope: Scope, responses: Mapping[str, Any]) -> dict[str, Value]:
    """Responses that one of `ANALYSES` gives."""
    values, windows = {}, {}
    with located("turbine_fatigue"):
        found = None if isinstance(next(iter(responses.values())), WindowResponse) else fatigue(tables, model, scope)
    for name, response in responses.items():
        with located(f"responses.{name}"):
            if found is not None:
                values[name] = _of_sections(found, model, response)
                continue
            if (key := repr({**response.given, "side": None})) not in windows:
                windows[key] = window(tables, model, scope, response)
            values[name] = getattr(windows[key], f"{response.side}_margin" if response.side else "margin")
    return values


def _of_sections(found: SectionFatigue, model: fem.Model, response: Any) -> Value:
    """The worst over all sections, those of a member or a group, or the one at a member's end."""
    chosen = np.flatnonzero(
        np.isin(found.member, model.members_of(response.member) if response.member else found.member)
    )
    if not chosen.size:
        raise InputError(f"{response.member!r} has no tube, so it has no fatigue life")
    if response.node is not None:
        ends = model.member_named(response.member).nodes if response.member else ()
        if (node := model.node_named(response.node)) not in ends:
            raise InputError(f"with a node, give a member that ends at {node!r}")
        chosen = chosen[[-ends.index(node)]]
    if response.quantity == "fatigue_life":
        return found.life[..., chosen].min(axis=-1)
    return found.equivalent_moment[..., chosen].max(axis=-1)
