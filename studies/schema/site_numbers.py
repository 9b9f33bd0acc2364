"""The numbers that are needed while a study is read: those of `[site]`, and those that choose its design waves."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ...common.errors import InputError, located, unknown
from .base import parse_number
from .expressions import Expression

NUMBER_KEYS = ("x_bearing", "gamma", "return_periods", "state_hours", "threshold", "storm_gap_hours", "depth")
_STORM_KEYS = ("return_period", "headings")


class SiteNumbers:
    """`data` is the study with those numbers worked out from its parameters, or from the `fixed` values of them.

    `needed` are the parameters behind them, and `used` also has those behind a depth that comes from the sea.
    """

    def __init__(self, data: Mapping[str, Any], fixed: Mapping[str, float]) -> None:
        self.data, self._fixed = dict(data), fixed
        self._parameters = own if isinstance(own := data.get("parameters"), dict) else {}
        self._known: dict[str, float] = {}
        self.needed: set[str] = set()
        if isinstance(site := data.get("site"), dict):
            self.data["site"] = site = self._table("site", site, NUMBER_KEYS)
            if isinstance(storms := data.get("storms"), dict):
                self.data["storms"] = storms | {
                    name: self._table(f"storms.{name}", storm, _STORM_KEYS)
                    for name, storm in storms.items()
                    if isinstance(storm, dict) and "return_period" in storm
                }
            self.needed = set(self._known)
            if "depth" not in site and isinstance(sea := data.get("sea"), dict):
                with suppress(InputError):  # A depth that is random, or wrong, is not the site's.
                    site |= {"depth": depth} if (depth := self._number(sea.get("depth"))) > 0 else {}
        self.used = set(self._known)

    def _table(self, place: str, table: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
        def worked_out(value: Any) -> Any:
            return self._number(value) if isinstance(value, str) else value

        table = dict(table)
        for key in keys:
            with located(f"{place}.{key}"):
                if key in table:
                    value = table[key]
                    table[key] = [worked_out(x) for x in value] if isinstance(value, list) else worked_out(value)
        return table

    def _number(self, value: Any, within: tuple[str, ...] = ()) -> float:
        if not isinstance(number := parse_number(value), Expression):
            return number
        for name in number.names:
            if name in within:
                raise InputError(f"the parameter {name!r} needs itself")
            if name not in self._parameters:
                fault = unknown("parameter", name, self._parameters)
                raise InputError(f"the site is fitted once, so its numbers may use only parameters: {fault}")
            if name not in self._known:
                self._known[name] = self._number(self._fixed.get(name, self._parameters[name]), (*within, name))
        return float(number.evaluate(self._known))
