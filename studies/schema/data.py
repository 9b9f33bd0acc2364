"""Numbers that a study takes from a CSV, text or Excel file."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ...common.errors import InputError
from .base import File, Table

if TYPE_CHECKING:
    from ... import common

READING_KEYS = ("sheet", "separator", "decimal", "encoding")


class DataTable(Table):
    """How to read a data file, where the file itself leaves a doubt."""

    sheet: str | None = None
    """The sheet of a workbook."""
    separator: str | None = None
    """What stands between columns."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    encoding: str | None = None
    """Such as "cp1252"."""

    def read(self, path: Path) -> "common.Table":
        from ...common.tables.table import read_table

        return read_table(path, **{key: self.given[key] for key in READING_KEYS if key in self.given})

    def measurements(self, path: Path, column: str | None, block: str | int | None) -> Any:
        """A column's values, or the maxima of its blocks: of the calendar, or of a number of rows."""
        table = self.read(path)
        values = table.column(column)
        if block is None:
            return values
        from ...reliability.fitting.extremes import block_maxima

        return block_maxima(values, table.times() if isinstance(block, str) else None, block=block)


class CurveTable(DataTable):
    """A curve, given as lists of numbers or as columns of a file."""

    file: File | None = None
    """A CSV, text or Excel file."""

    def columns(self, *keys: str) -> dict[str, Any]:
        """The numbers of each key. With a file, a key names its column, or takes the one at its own position."""
        columns = {key: getattr(self, key) for key in keys}
        if any(isinstance(column, list) == (self.file is not None) for column in columns.values()):
            raise InputError(f"give {' and '.join(keys)} as lists of numbers, or give a file and name its columns")
        if self.file is None:
            return columns
        names = [position if name is None else name for position, name in enumerate(columns.values())]
        return dict(zip(keys, self.read(self.file).complete(*names), strict=True))
