"""`[turbine_fatigue]`: a lumped table of wind and waves, and the S-N curves along the structure."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from ... import fem
from ...common.errors import InputError, located
from ...common.samples import number
from ...fem.turbine.table import COLUMNS, read_columns
from ...reliability import life
from .base import Name, Number, Scope, Table, resolve
from .data import CurveTable
from .life import SnTable

_IN_TIME = ("duration", "step", "seed")


class DetailTable(Table):
    """Another S-N curve or SCF for a member or a group."""

    member: Name
    sn: SnTable | None = None
    scf: Number | None = None


class TurbineFatigueTable(CurveTable):
    """Lives and damage-equivalent loads under wind and waves. Columns are lists, or headings of `file`."""

    wind_speed: list[float] | str | None = None
    """The mean at the hub, m/s."""
    turbulence: list[float] | float | str | None = None
    """The intensity, or the class "A", "B" or "C"."""
    significant_height: list[float] | str | None = None
    """m."""
    peak_period: list[float] | str | None = None
    """s."""
    misalignment: list[float] | float | str | None = None
    """The waves' heading less the wind's, degrees."""
    probability: list[float] | str | None = None
    """Scaled to add up to 1."""
    availability: Number | None = None
    """The share of the time in which it produces when the wind allows; 1 by default."""
    headings: Annotated[list[float], Field(max_length=36)] | None = None
    """Of the wind, degrees; [0] by default."""
    heading_shares: list[float] | None = None
    gamma: Number | None = None
    spreading: Number | None = None
    damping: Number | None = None
    """The structure's own ratio; 0.01 by default."""
    domain: Literal["frequency", "time"] | None = None
    duration: Number | None = None
    """In time: of each state, s; 3600 by default."""
    step: Number | None = None
    """In time, s; 0.1 by default."""
    seed: int | None = None
    sn: SnTable
    scf: Number | None = None
    details: list[DetailTable] | None = None
    slope: Number | None = None
    """Of the damage-equivalent loads; 4 by default."""

    @cached_property
    def rows(self) -> dict[str, Any]:
        given = {key: self.given[key] for key in COLUMNS if key in self.given}
        if self.file:
            return read_columns(self.read(self.file), given)
        if (
            not all(isinstance(given.get(key), list) for key in ("wind_speed", "probability"))
            or "turbulence" not in given
        ):
            raise InputError("give wind_speed and probability as lists, and turbulence; or give a file")
        return given

    def _some(self, scope: Scope, *keys: str) -> dict[str, Any]:
        return {key: resolve(self.given[key], scope) for key in keys if key in self.given}

    def table(self, scope: Scope) -> fem.WindWaveTable:
        if self.domain != "time" and (idle := [key for key in _IN_TIME if key in self.given]):
            raise InputError(f'{idle[0]} goes with domain = "time"')
        keys = self._some(scope, "availability", "headings", "heading_shares", "gamma", "spreading")
        return fem.WindWaveTable(**self.rows, **keys)

    def curves(self, scope: Scope) -> dict[str, Any]:
        """The arguments of `section_fatigue`."""
        curves, factors = {"default": _curve(self.sn, scope)}, {"default": resolve(self.given.get("scf", 1.0), scope)}
        for detail in self.details or ():
            curves |= {detail.member: _curve(detail.sn, scope)} if detail.sn else {}
            factors |= {} if detail.scf is None else {detail.member: resolve(detail.scf, scope)}
        return {"curve": curves, "scf": factors} | self._some(scope, "slope")

    def solve(self, model: fem.Model, scope: Scope, second_order: bool) -> life.SectionFatigue:
        analysis: Any = fem.turbine_histories if self.domain == "time" else fem.turbine_spectra
        options, curves = self._some(scope, "damping", *_IN_TIME), self.curves(scope)
        return life.section_fatigue(analysis(model, self.table(scope), second_order=second_order, **options), **curves)


def _curve(table: SnTable, scope: Scope) -> life.SnCurve:
    """With Miner's sum at failure in its shift."""
    with located("sn"):
        if table.design_factor is not None:
            raise InputError(
                "lives are reported as they are, so leave out design_factor and compare them with DFF × years"
            )
        curve = table.build(scope)
        return replace(curve, shift=curve.shift + np.log10(number("capacity", resolve(table.capacity, scope), above=0)))
