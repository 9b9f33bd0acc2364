"""Numbers that a study takes from a CSV, text, Excel or OpenFAST file."""

from collections.abc import Collection
from pathlib import Path
from typing import Any, Literal

from ... import common
from ...common.errors import InputError
from ...common.samples import Array
from .base import File, Table

READING_KEYS = ("sheet", "separator", "decimal", "encoding", "convert_units", "missing", "day_first")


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
    convert_units: bool | None = None
    """true brings each column to SI by the unit in its heading; false takes it as written, with no warning."""
    missing: list[float] | None = None
    """The numbers that stand for a missing value, such as [-999]."""
    day_first: bool | None = None
    """Whether 01/02/2024 is the first of February."""

    @property
    def reading(self) -> dict[str, Any]:
        """The options of `read_table`."""
        return {key: self.given[key] for key in READING_KEYS if key in self.given}

    def read(self, path: Path) -> "common.Table":
        return common.read_table(path, **self.reading)

    def measurements(self, path: Path, column: str | None, block: str | int | None, coverage: float | None) -> Array:
        """A column's values, or the maxima of its blocks: of the calendar, or of a number of rows."""
        table = self.read(path)
        values = table.quantity(column, gaps=True)
        if block is None:
            return values
        from ...reliability.fitting.extremes import block_maxima

        options = {} if coverage is None else {"coverage": coverage}
        return block_maxima(values, table.times() if isinstance(block, str) else None, block=block, **options)


class CurveTable(DataTable):
    """A curve, given as lists of numbers or as columns of a file."""

    file: File | None = None
    """A CSV, text, Excel or OpenFAST file."""

    def lists_or_names(self, keys: Collection[str], optional: Collection[str] = ()) -> dict[str, Any]:
        """What is given for these keys: their numbers, or with a file the names of their columns."""
        given = {key: self.given[key] for key in keys if key in self.given}
        needed = [key for key in keys if key not in optional]
        listed = [isinstance(value, list) for value in given.values()]
        if any(listed) if self.file else not (all(listed) and given.keys() >= set(needed)):
            raise InputError(f"give {' and '.join(needed)} as lists of numbers, or give a file and name its columns")
        if self.convert_units and not self.file:
            raise InputError("convert_units converts the columns of a file; give lists in SI")
        return given

    def columns(self, *keys: str, optional: Collection[str] = (), spare: bool = False) -> dict[str, Any]:
        """The numbers of each key. With a file, a key names its column, or `read_curve` finds it."""
        given = self.lists_or_names(keys, optional)
        if self.file is None:
            return given
        from ...common.tables.curves import QUANTITIES, read_curve

        quantities = {key: QUANTITIES[key] for key in keys}
        return read_curve(self.read(self.file), quantities, given, optional=optional, spare=spare)
