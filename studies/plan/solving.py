"""Running the analyses that a study's responses call for, each once."""

from __future__ import annotations  # `fem` then loads an analysis only when it runs.

import functools
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ... import fem
from ...common.errors import InputError, located
from ...common.samples import Array, Value
from ..schema.analysis import AnalysisTable, CollapseResponse, LoadedResponse
from ..schema.base import Scope, Table
from ..schema.root import Tables
from . import turbine
from .in_place import CHECKS, InPlace


class Solver:
    """The analyses of one model, with the options that its study sets."""

    def __init__(self, tables: Tables, model: fem.Model, scope: Scope) -> None:
        self.model = model
        self.time: Array | None = None
        self.histories: dict[str, Value] = {}
        self._tables, self._scope = tables, scope
        self._options = tables.analysis or AnalysisTable()
        self.in_place = InPlace(tables, model, scope, self._options.second_order)
        self.governing: dict[str, fem.Peak] = {}

    def static(self, combination: str | None = None) -> fem.StaticResult:
        """Of many headings and phases, the one where the combination's first response peaks, or else the stress."""
        if self.in_place.sweeps(combination):
            found = self.in_place.envelope(combination)
            responses = {name: table for name, table in self._tables.responses.items() if isinstance(table, Table)}
            tables = list(self.analyses(responses).get(("static", combination), {}).values())
            return found.at(self.in_place.peak(found, tables[0]) if tables else found.stress())
        return fem.static(self.model, second_order=self._options.second_order, factors=self._factors(combination))

    def modes(self, count: int) -> fem.ModalResult:
        return fem.modes(self.model, count, lumped=self._options.lumped, preload=self._options.preload)

    def buckling(self, count: int, combination: str | None = None) -> fem.BucklingResult:
        """Under storms, that of the heading whose factor is lowest in the first sample."""
        return min(self._bucklings(count, combination), key=lambda found: np.ravel(found.factor(count))[0])

    def _bucklings(self, count: int, combination: str | None) -> list[fem.BucklingResult]:
        """For each heading, at the phase of largest base shear."""
        loadings = fem.storm_loadings(self.model, self._factors(combination))
        return [fem.buckling(loading.model, count, factors=loading.factors) for loading in loadings]

    def transient(self, responses: Mapping[str, fem.Response], frames: int = 0) -> fem.TransientResult:
        assert self._tables.transient
        with located("transient"):
            options = self._tables.transient.arguments(self._scope)
            if "damping" in options:
                options["damping"] = fem.Rayleigh(**options["damping"])
            return fem.transient(
                self.model, responses, second_order=self._options.second_order, frames=frames, **options
            )

    def pushover(self) -> fem.PushoverResult:
        return fem.pushover(self.model, **self.pushover_options())

    def pushover_options(self) -> dict[str, Any]:
        if not self._tables.pushover:
            raise InputError("the study has no [pushover] table, which names the loads to push")
        return self._tables.pushover.arguments(self._scope, "residual")

    def analyses(self, quantities: Mapping[str, Any]) -> dict[tuple[str, str | None], dict[str, Any]]:
        """Response tables by the analysis and the combination that give them."""
        groups: dict[tuple[str, str | None], dict[str, Any]] = defaultdict(dict)
        for name, table in quantities.items():
            groups[self._analysis(table), getattr(table, "combination", None)][name] = table
        return groups

    def measure(self, quantities: Mapping[str, Any], recording: bool = False) -> dict[str, Value]:
        """The value of each response table. If `recording`, a transient also leaves its `time` and `histories`."""
        values: dict[str, Value] = {}
        for (analysis, combination), tables in self.analyses(quantities).items():
            if analysis == "transient":
                values |= self._measure_in_time(self._responses(tables), recording)
            else:
                values |= self._measure(analysis, combination, tables)
        return values

    def _analysis(self, table: Any) -> str:
        if table.quantity == "stress_intensity":
            return "static"
        if table.quantity in CHECKS:
            return "checks"
        if isinstance(table, CollapseResponse):
            return "pushover"
        if not isinstance(table, LoadedResponse):
            return turbine.ANALYSES.get(table.quantity, table.quantity)
        return "transient" if self._tables.transient and table.combination is None else "static"

    def _measure(self, analysis: str, combination: str | None, tables: dict[str, Any]) -> dict[str, Value]:
        if analysis == "air_gap":
            factors = self._factors(combination)
            return {name: fem.air_gap(self.model, node=table.node, factors=factors) for name, table in tables.items()}
        if analysis in turbine.ANALYSES.values():
            return turbine.measure(self._tables, self.model, self._scope, tables)
        if analysis in ("mass", "volume"):
            return dict.fromkeys(tables, (fem.mass if analysis == "mass" else fem.volume)(self.model))
        if analysis == "pushover":
            with located("pushover"):
                pushed = self.pushover()
            factors = {"collapse_factor": pushed.collapse_factor, "first_yield_factor": pushed.first_yield}
            return {name: factors[table.quantity] for name, table in tables.items()}
        enveloped = {name: table for name, table in tables.items() if getattr(table, "envelope", None)}
        if analysis == "checks" or (analysis == "static" and self.in_place.sweeps(combination)):
            enveloped = tables
        if enveloped:
            peaks = self.in_place.peaks(analysis, combination, enveloped)
            self.governing |= peaks
            rest = {name: table for name, table in tables.items() if name not in peaks}
            return {name: peak.value for name, peak in peaks.items()} | (
                rest and self._measure(analysis, combination, rest)
            )
        asked: dict[str, Any]
        read: Callable[[Any], Value]
        if analysis == "static":
            asked, read = tables, functools.partial(self._read_static, self.static(combination))
        else:
            asked = {name: table.mode for name, table in tables.items()}
            count = max(asked.values())
            if analysis == "frequency":
                read = self.modes(count).frequency
            else:
                read = functools.partial(_lowest_factor, self._bucklings(count, combination))
        values = {}
        for name, question in asked.items():
            with located(f"responses.{name}"):
                values[name] = read(question)
        return values

    def _read_static(self, result: fem.StaticResult, table: Any) -> Value:
        if table.quantity == "stress_intensity":
            return fem.Weld(table.member, table.node).stress_intensity(result)
        return result.response(fem.Response(**table.arguments(self._scope, "combination")))

    def _measure_in_time(self, responses: dict[str, fem.Response], recording: bool) -> dict[str, Value]:
        recorded = {name: f"{name} (history)" for name in responses} if recording else {}
        whole = {key: replace(responses[name], over_time="history") for name, key in recorded.items()}
        result = self.transient(responses | whole)
        self.time, self.histories = result.time, {name: result[key] for name, key in recorded.items()}
        return {name: result[name] for name in responses}

    def _responses(self, tables: Mapping[str, Any]) -> dict[str, fem.Response]:
        responses = {}
        for name, table in tables.items():
            with located(f"responses.{name}"):
                responses[name] = fem.Response(**table.arguments(self._scope, "combination"))
        return responses

    def _factors(self, combination: str | None) -> dict[str, Value] | None:
        return self.in_place.factors(combination)


def _lowest_factor(results: list[fem.BucklingResult], mode: int) -> Value:
    return functools.reduce(np.minimum, [result.factor(mode) for result in results])
