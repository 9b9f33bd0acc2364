"""A study's combinations, envelopes and code checks, for one model."""

from __future__ import annotations  # `fem` then loads an analysis only when it runs.

from collections.abc import Mapping
from typing import Any

from ... import fem
from ...common.errors import InputError, located
from ...common.samples import Value
from ...fem.frame.caching import cached
from ..schema.base import Scope, resolve
from ..schema.root import Tables

CHECKS = {
    "utilisation": "member",
    "joint_utilisation": "joint",
    "shell_utilisation": "shell",
    "pile_utilisation": "pile",
}
"""For each quantity, the method of a code check that gives it."""


class InPlace:
    def __init__(self, tables: Tables, model: fem.Model, scope: Scope, second_order: bool) -> None:
        self._tables, self._model, self._scope, self._second_order = tables, model, scope, second_order
        self._checks = tables.others.get("checks")

    @cached
    def _own(self) -> dict[str, dict[str, Value]]:
        assert self._checks
        with located("checks"):
            return self._checks.own_combinations(self._model, self._scope)

    def factors(self, combination: str | None) -> dict[str, Value] | None:
        """Those of an entry of `[combinations]`, or else of one of the code's own."""
        if combination is None:
            return None
        if combination in self._tables.combinations:
            return resolve(self._tables.combinations[combination], self._scope)
        if combination not in self._own:
            kind = (
                "whose name starts with 'operating'" if combination == "operating" else "that is not an operating one"
            )
            raise InputError(f"the code's combination {combination!r} has no loads here; it takes a storm {kind}")
        return self._own[combination]

    def sweeps(self, combination: str | None) -> bool:
        """Whether a combination has many headings or phases."""
        factors, sea = self.factors(combination), self._model.sea
        if any(factors is None or storm in factors for storm in self._model.storms):
            return True
        return bool(sea and sea.wave and sea.wave.swept and (factors is None or "sea" in factors))

    def envelope(self, combination: str | None) -> fem.Envelope:
        return fem.envelope(self._model, factors=self.factors(combination), second_order=self._second_order)

    def peak(self, found: fem.Envelope, table: Any) -> fem.Peak:
        """The envelope of a static response's table."""
        if table.quantity == "stress_intensity":
            return found.of(fem.Weld(table.member, table.node).stress_intensity)
        response = fem.Response(**table.arguments(self._scope, "combination", "envelope"))
        return found.response(response, table.envelope or "max_abs")

    def check(self, combination: str | None = None) -> fem.CodeCheck:
        """Over the combinations of `[checks]`, or under one."""
        table, chosen = self._checks, None
        assert table
        if names := [combination] if combination else table.combinations:
            whole = "code" in names and "code" not in self._tables.combinations
            names = [name for name in names if not whole or name != "code"] + (list(self._own) if whole else [])
            chosen = {name: self.factors(name) or {} for name in names}
        options = {key: value for key, value in table.given.items() if key in ("shells", "quality", "chords")}
        return fem.code_check(self._model, table.code, combinations=chosen, second_order=self._second_order, **options)

    def peaks(self, analysis: str, combination: str | None, tables: Mapping[str, Any]) -> dict[str, fem.Peak]:
        """Of the responses of one envelope or one code check."""
        found = self.check(combination) if analysis == "checks" else self.envelope(combination)
        peaks = {}
        for name, table in tables.items():
            with located(f"responses.{name}"):
                if isinstance(found, fem.Envelope):
                    peaks[name] = self.peak(found, table)
                else:
                    place = table.arguments(self._scope, "quantity", "combination")
                    peaks[name] = getattr(found, CHECKS[table.quantity])(**place)
        return peaks
