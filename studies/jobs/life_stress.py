"""The stress ranges at the hot spots of a study's joints, and how they change when a member is severed."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import fem, loads
from ...common.errors import located
from ...common.samples import Array, number
from ...fem.assessment import stress_ranges, weld_spectra
from ...fem.assessment.welds import Welded, end_forces
from ...loads.waves.theory import RegularWave
from ...reliability.life import StressRanges, counted_ranges, moment_ranges, weibull_ranges
from ..plan.plan import Plan
from ..schema.base import Scope
from ..schema.life import RecordTable, ScatterTable, WeibullTable

_RIVAL, _MOST_RIVALS = 0.85, 3
"""On each side of a weld, the hot spots that may govern: the few whose stress is at least this share of the highest."""
_USUAL_HEADINGS = (0.0, 45.0, 90.0, 135.0)
_USUAL_PERIOD = 8.0


@dataclass(frozen=True, eq=False)
class Source:
    """`ranges(scope, spot)` are those at a hot spot. `severity` ranks the hot spots; it is None if they are alike."""

    ranges: Callable[[Scope, int], StressRanges]
    severity: Array | None = None

    def rivals(self, walls: list[float]) -> list[int]:
        """The hot spots that may govern, given the wall at each."""
        if self.severity is None:
            return [0]
        order, found = np.argsort(-self.severity.round(3), kind="stable").tolist(), []
        for wall in dict.fromkeys(walls):
            side = [spot for spot in order if walls[spot] == wall][:_MOST_RIVALS]
            found += [spot for spot in side if self.severity[spot] >= _RIVAL * self.severity[side[0]]]
        return found


def is_given(table: Any) -> bool:
    """Whether the table states the hot-spot stress itself, with no analysis of the structure."""
    return isinstance(table, RecordTable) or (isinstance(table, WeibullTable) and table.wave is None)


def _only(keys: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: keys[name] for name in names if name in keys}


def stress_sources(plan: Plan, table: Any, welded: Welded) -> dict[str, Source]:
    """The source of each weld, all of which take their ranges from `table`. The structure is analysed at the means."""
    keys, names = table.arguments(plan.scope()), welded.welds
    if isinstance(table, WeibullTable):
        if table.wave is None:
            return dict.fromkeys(names, Source(lambda scope, _: weibull_ranges(**table.arguments(scope, "type"))))
        largest = stress_ranges.ranges_under_waves(welded, **keys["wave"])
        return {name: Source(functools.partial(_weibull, table, own[:, 0]), own[:, 0]) for name, own in largest.items()}
    if isinstance(table, RecordTable):
        record = counted_ranges(table.stress, **_only(keys, "duration", "probability"))
        return dict.fromkeys(names, Source(lambda scope, spot: record))
    if isinstance(table, ScatterTable):
        scatter = table.diagram(plan.scope())
        weld_spectra.warn_of_steepness(keys.get("steepness"))
        weld_spectra.warn_of_splash(welded.model, welded.welds, scatter)
        spectra = weld_spectra.spectra_of(welded, scatter, **table.options(plan.scope()))
        return {name: _spectral(spectra.moments(name), table.method) for name in names}

    assert plan.tables.transient
    run = plan.tables.transient.arguments(plan.scope())
    first = round(number("start", keys["start"], at_least=0, below=run["duration"] - run["step"]) / run["step"])

    def counted(histories: Array) -> Source:
        options = {"duration": (histories.shape[1] - 1 - first) * run["step"], **_only(keys, "probability")}
        ranges = [counted_ranges(history[first:], **options) for history in histories]
        return Source(lambda scope, spot: ranges[spot], np.array([own.moment(4.0) ** 0.25 for own in ranges]))

    found = stress_ranges.histories_from(lambda model, asked: plan.solver(None, model).transient(asked), welded)
    return {name: counted(histories) for name, histories in found.items()}


def _spectral(moments: weld_spectra.SpectralMoments, method: str) -> Source:
    @functools.cache
    def ranges(spot: int) -> StressRanges:
        return moment_ranges(moments[spot], method=method)

    return Source(lambda scope, spot: ranges(spot), moments.severity)


def _weibull(table: WeibullTable, largest: Array, scope: Scope, spot: int) -> StressRanges:
    return weibull_ranges(largest=float(largest[spot]), **table.arguments(scope, "type", "wave"))


def typical_stress(plan: Plan, table: Any, welded: Welded) -> dict[str, float]:
    """Each weld's highest stress under one loading that stands for the ranges of `table`.

    It is the most damaging sea state of a scatter diagram, or the table's wave. For other ranges it is a wave of the
    study's sea, and with no sea, the study's loads other than weight and buoyancy.
    """
    keys, model = table.arguments(plan.scope()), welded.model
    with located("the stress beside a severed member"):
        if isinstance(table, ScatterTable):
            scatter = table.diagram(plan.scope())
            worst = np.argmax(scatter.probability * scatter.significant_height**4 / scatter.peak_period)
            state = {name: getattr(scatter, name)[worst] for name in ("significant_height", "peak_period")}
            one = fem.ScatterDiagram(**vars(scatter) | state | {"probability": 1})
            spectra = weld_spectra.spectra_of(welded, one, **table.options(plan.scope()))
            return {name: float(spectra.moments(name).severity.max()) for name in welded.welds}
        if model.sea is not None:
            ranges = stress_ranges.ranges_under_waves(welded, **keys.get("wave") or _wave_of(model.sea))
            return {name: float(np.cbrt(np.mean(own**3, axis=1).max())) for name, own in ranges.items()}
        varying = model.copy()
        varying.loads = [load for load in model.loads if not isinstance(load, loads.Gravity | loads.Buoyancy)]
        result = fem.static(varying)
        return {
            name: float(np.abs(own.gauge.stress(lambda end: end_forces(result, end)[:, None], varying=False)).max())
            for name, own in welded.details.items()
        }


def _wave_of(sea: loads.Sea) -> dict[str, Any]:
    wave = sea.wave
    period = wave.period if isinstance(wave, RegularWave) else _USUAL_PERIOD
    return {"height": sea.water_depth / 20, "period": period, "heading": wave.heading if wave else _USUAL_HEADINGS}
