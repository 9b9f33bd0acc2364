"""`[storms]`: load cases that act from several headings. In their tables, a list has one value for each heading."""

from typing import Annotated, Any, TypeAlias

from pydantic import Discriminator, Field, Tag, ValidationInfo, model_validator

from ... import loads
from ...common.errors import InputError, located
from .analysis import table_or_other
from .base import Number, Scope, Table, checked_by, parse_number, resolve
from .sea import AiryTable, CurrentTable, NewWaveTable, StokesTable, StreamTable
from .wind import WindTable


def _each(value: Any, info: Any) -> Any:
    return [parse_number(entry) for entry in value] if isinstance(value, list) else parse_number(value)


Each: TypeAlias = Annotated[
    Any, checked_by(_each, {"type": ["number", "string", "array"], "items": {"type": ["number", "string"]}})
]
"""A number, or a list with one for each heading."""
_BY_HEADING = ("height", "period", "crest", "peak_period", "speed", "heading")


class StormAiryTable(AiryTable):
    """The linear wave."""

    height: Each
    period: Each


class StormStokesTable(StokesTable):
    """A steep wave in deep or intermediate water."""

    height: Each
    period: Each


class StormStreamTable(StreamTable):
    """The stream function wave, for any depth."""

    height: Each
    period: Each


class StormNewWaveTable(NewWaveTable):
    """The mean shape of a sea around a high crest at the origin."""

    crest: Each
    peak_period: Each


class StormCurrentTable(CurrentTable):
    """A steady current, which follows the storm's heading."""

    speed: Each
    heading: Each | None = None
    """Degrees from the storm's heading: 90 is a cross current."""


class StormWindTable(WindTable):
    """A wind, which follows the storm's heading."""

    speed: Each | None = None
    heading: Each | None = None
    """Degrees from the storm's heading."""


class ResonanceTable(Table):
    """A DAF from the first mode."""

    damping: Number
    """The share of critical damping."""
    frequency: Number | None = None
    """Hz; by default the model's first."""

    def build(self, scope: Scope) -> "loads.Resonance":
        return loads.Resonance(**self.arguments(scope))


StormWaves = StormAiryTable | StormStokesTable | StormStreamTable | StormNewWaveTable


class StormTable(Table):
    """A load case in the water of `[sea]`, which acts from each heading in turn over the whole of its wave."""

    headings: Annotated[list[Number], Field(min_length=1, max_length=360)] | None = None
    """Directions of travel, degrees from +x towards +y; [0] by default."""
    wave: Annotated[StormWaves, Field(discriminator="theory")] | None = None
    current: StormCurrentTable | None = None
    wind: StormWindTable | None = None
    tide: Each | None = None
    """Replaces the sea's, m."""
    surge: Each | None = None
    """Replaces the sea's, m."""
    dynamic_factor: (
        Annotated[
            Annotated[ResonanceTable, Tag("table")] | Annotated[Each, Tag("other")], Discriminator(table_or_other)
        ]
        | None
    ) = None
    """The DAF on the force of the wave and the current, or `{ damping }` to take it from the first mode."""
    operating: bool | None = None
    """Whether checks take it as an operating condition; by default, if its name starts with "operating"."""
    return_period: Number | None = None
    """Years. `[site]` then gives the wave's height and period, and its sectors give the headings by default."""

    @model_validator(mode="before")
    @classmethod
    def _from_the_site(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict) or "return_period" not in data:
            return data
        if (site := (info.context or {}).get("site")) is None:
            raise InputError("a return_period takes its wave from [site]; add that table")
        return site.with_design_waves(data)

    def build(self, scope: Scope) -> "loads.Storm":
        arguments = self.arguments(scope, "wave", "current", "wind", "return_period")
        for key in ("wave", "current", "wind"):
            if key in self.given:
                with located(key):
                    arguments[key] = _by_heading(self.given[key], len(self.headings or [0]), scope)
        return loads.Storm(**arguments)


def _by_heading(table: Table, count: int, scope: Scope) -> Any:
    """What a table builds: one for all headings, or one for each if it has a list."""
    lists = {key: value for key, value in table.given.items() if key in _BY_HEADING and isinstance(value, list)}
    for key, values in lists.items():
        if len(values) != count:
            raise InputError(f"{key} has {len(values)} values for {count} headings; give one number, or one for each")
    if not lists:
        return resolve(table, scope)
    picks = ({key: values[index] for key, values in lists.items()} for index in range(count))
    return [resolve(type(table).model_construct(**table.given | pick), scope) for pick in picks]


Storms = dict[str, StormTable]
