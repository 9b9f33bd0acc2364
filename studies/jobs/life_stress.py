"""The stress ranges at the hot spots of a study's joints."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from ...common.samples import Array, number
from ...fem import ScatterDiagram
from ...fem.assessment import stress_ranges
from ...fem.assessment.weld_spectra import SpectralMoments, stress_spectra
from ...fem.assessment.welds import Weld
from ...reliability.life import StressRanges, counted_ranges, moment_ranges, weibull_ranges
from ..plan.plan import Plan
from ..schema.base import Scope
from ..schema.life import RecordTable, ScatterTable, WeibullTable

Source: TypeAlias = Callable[[Scope, int], StressRanges]
"""The ranges at a hot spot, for some values of the variables."""


def is_given(table: Any) -> bool:
    """Whether the table states the hot-spot stress itself, with no analysis of the structure."""
    return isinstance(table, RecordTable) or (isinstance(table, WeibullTable) and table.wave is None)


def stress_sources(plan: Plan, table: Any, welds: Mapping[str, Weld]) -> dict[str, Source]:
    """The source of each weld that takes its ranges from `table`. The structure is analysed once, at the means."""
    solver, keys = plan.solver(), table.arguments(plan.scope())

    def only(*names: str) -> dict[str, Any]:
        return {name: keys[name] for name in names if name in keys}

    if isinstance(table, WeibullTable):
        if table.wave is None:
            return dict.fromkeys(welds, lambda scope, spot: weibull_ranges(**table.arguments(scope, "type")))
        largest = stress_ranges.wave_stress_ranges(solver.model, welds, **keys["wave"])
        return {name: functools.partial(_weibull, table, largest[name][:, 0]) for name in welds}
    if isinstance(table, RecordTable):
        return dict.fromkeys(welds, _fixed([counted_ranges(table.stress, **only("duration", "probability"))]))
    if isinstance(table, ScatterTable):
        scatter = ScatterDiagram(**table.states, **only("headings", "heading_shares", "gamma", "spreading"))
        spectra = stress_spectra(solver.model, welds, scatter, **only("steepness", "damping", "dynamic"))
        return {name: functools.partial(_counted, spectra.moments(name), table.method) for name in welds}

    assert plan.tables.transient
    run = plan.tables.transient.arguments(plan.scope())
    first = round(number("start", keys["start"], at_least=0, below=run["duration"] - run["step"]) / run["step"])

    def counted(history: Array) -> StressRanges:
        return counted_ranges(history[first:], duration=(history.size - 1 - first) * run["step"], **only("probability"))

    histories = stress_ranges.histories_from(lambda _, responses: solver.transient(responses), solver.model, welds)
    return {name: _fixed([counted(history) for history in histories[name]]) for name in welds}


def _counted(moments: SpectralMoments, method: str, scope: Scope, spot: int) -> StressRanges:
    return moment_ranges(moments[spot], method=method)


def _fixed(ranges: list[StressRanges]) -> Source:
    return lambda scope, spot: ranges[spot]


def _weibull(table: WeibullTable, largest: Array, scope: Scope, spot: int) -> StressRanges:
    return weibull_ranges(largest=float(largest[spot]), **table.arguments(scope, "type", "wave"))
