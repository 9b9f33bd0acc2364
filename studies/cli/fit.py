"""What `seaframe fit` works out for a column of data."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from ...common.errors import InputError, one_of
from ...common.samples import number
from ...common.tables.table import Table
from ...reliability.fitting.extremes import BLOCKS_PER_YEAR, block_maxima
from ...reliability.fitting.fits import Ranking, rank_laws
from ..formatting.terminal import columns, figure, page, section
from ..jobs.answers import FORMAT, plain

_PERIODS = (10.0, 50.0, 100.0)


@dataclass(frozen=True, eq=False)
class ColumnFit:
    column: str
    block: str | int | None
    ranking: Ranking
    per_year: float
    periods: Sequence[float]
    converted: bool

    @property
    def label(self) -> str:
        """The heading, which has the file's unit."""
        return f"{self.column}, converted to SI" if self.converted else self.column

    def to_json(self, warnings: Sequence[str]) -> str:
        head = {"format": FORMAT, "version": metadata.version("seaframe"), "warnings": warnings}
        ranked = self.ranking.to_dict()
        for keys, fit in zip(ranked["fits"], self.ranking, strict=True):
            keys["return_values"] = [
                {
                    "period": period,
                    "value": fit.return_value(period, per_year=self.per_year),
                    "interval": fit.return_interval(period, per_year=self.per_year),
                }
                for period in self.periods
            ]
        found = head | {"column": self.column, "per_year": self.per_year} | ranked
        return json.dumps(plain(found), indent=2, allow_nan=False)

    def describe(self, file: Path, reading: Mapping[str, object]) -> str:
        """The ranking, the return values, and the line of a study that reads `file` with the same options."""
        best = self.ranking[0]
        rows = [["years", *(fit.distribution for fit in self.ranking), f"95 % interval, {best.distribution}"]]
        for period in self.periods:
            values = [figure(fit.return_value(period, per_year=self.per_year), 4) for fit in self.ranking]
            low, high = best.return_interval(period, per_year=self.per_year)
            rows.append([f"{period:g}", *values, f"{figure(low, 4)} to {figure(high, 4)}"])
        keys = {"distribution": best.distribution, "data": file.as_posix(), "column": self.column, "block": self.block}
        keys["fit"] = None if best.method == "likelihood" else best.method
        given = {key: value for key, value in {**keys, **reading}.items() if value is not None}
        law = ", ".join(f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in given.items())
        return page(
            section(f"Distributions for {self.label}, the best first", str(self.ranking).splitlines()),
            section(f"Return values, if {self.per_year:g} of these make a year (see --per-year)", columns(rows)),
            section("In a study's [variables]", [f"X = {{ {law} }}"]),
        )

    def plot(self, path: Path) -> None:
        from ...views import plot_fit, save

        save(plot_fit(self.ranking, label=self.label, per_year=self.per_year), path)


def fit_column(
    table: Table,
    column: str | None,
    *,
    distributions: Sequence[str] | None,
    method: str,
    block: str | None,
    per_year: float | None,
    periods: Sequence[float] | None,
) -> ColumnFit:
    """Rank distributions for a column, or for the maxima of its blocks."""
    values = table.quantity(column, gaps=True)
    size = int(block) if block and block.isdecimal() and len(block) < 12 else block
    if isinstance(size, str):
        blocks = BLOCKS_PER_YEAR[one_of("block", size, BLOCKS_PER_YEAR)]
        if per_year not in (None, blocks):
            raise InputError(f"--block {size} makes {blocks:g} values a year; leave out --per-year")
        per_year = blocks
    if size is not None:
        values = block_maxima(values, table.times() if isinstance(size, str) else None, block=size)
    per_year = number("--per-year", 1.0 if per_year is None else per_year, above=0)
    periods = periods or [period for period in _PERIODS if period * per_year > 1]
    ranking = rank_laws(values, distributions, method=method)
    return ColumnFit(table.name(column), size, ranking, per_year, periods, table.converted)
