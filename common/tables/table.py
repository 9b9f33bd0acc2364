"""Tables as people save them: CSV, text and workbooks, NDBC buoy records and AeroDyn polars."""

import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError, located, one_of, unknown
from ..samples import Array
from ..text import FilePath, decode, read_bytes
from .cells import decimal_marks, is_missing, is_number, proven_marks, split_unit, to_float
from .layout import find_layout
from .rows import WHITESPACE, Row, is_workbook, text_rows, workbook_rows

# NDBC fills a missing value's field with nines. A direction of 99 and a pressure of 999 are measurements.
_NDBC_MISSING = {
    **dict.fromkeys(["WSPD", "SPD", "GST", "GSP", "WVHT", "DPD", "APD", "VIS", "TIDE", "PTDY"], 99.0),
    **dict.fromkeys(["WDIR", "WD", "DIR", "GDR", "MWD", "ATMP", "WTMP", "DEWP"], 999.0),
    **dict.fromkeys(["PRES", "BAR", "GTIME"], 9999.0),
}
_YEAR_FIRST = re.compile(
    r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[-T ]+(\d\d?)(?:[:-](\d\d)(?::(\d\d)(?:\.\d*)?)?)?)? ?(?:Z|UTC|\+00:?00)?"
)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})(?: +(\d\d?):(\d\d)(?::(\d\d))?)?")


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns of a file. Values are as written: `units` are reported, never converted.

    A column is chosen by its name, or by its place from 0. Case, accents, spaces and a unit in brackets do not
    matter. Columns with no heading are named "1", "2" and so on.
    """

    source: str
    columns: tuple[str, ...]
    units: tuple[str, ...]
    _rows: list[Row] = field(repr=False)
    _separator: str = field(repr=False)
    _decimal: str | None = field(repr=False)

    def __len__(self) -> int:
        return len(self._rows)

    def column(self, name: str | int | None = None) -> Array:
        """A column's numbers, with NaN for those missing. Without a name, the only column of numbers."""
        with located(self.source):
            return self._numbers(self._place(name))

    def complete(self, *names: str | int) -> tuple[Array, ...]:
        """Several columns, in which no value may be missing: the points of a curve."""
        columns = tuple(self.column(name) for name in names)
        for name, values in zip(names, columns, strict=True):
            if np.isnan(values).any():
                line = self._rows[int(np.isnan(values).argmax())].line
                raise InputError(
                    f"{self.source}: line {line} has no value for {self.name(name)!r}; fill it or remove the line"
                )
        return columns

    def name(self, name: str | int | None = None) -> str:
        """The heading of the column that `column(name)` reads."""
        with located(self.source):
            return self.columns[self._place(name)]

    def times(self, name: str | int | None = None) -> Array:
        """The rows' dates as datetime64[s]: from a column of dates or years, or from NDBC's first columns."""
        with located(self.source):
            if name is None and self._is_ndbc:
                count = 5 if self.columns[4:5] == ("mm",) else 4
                parts = [self._numbers(place) for place in range(count)]
                parts[0] = np.where(parts[0] < 100, parts[0] + 1900, parts[0])
                return self._dates(np.column_stack(parts))
            return self._dates(self._date_fields(self._date_place() if name is None else self._place(name)))

    @property
    def _is_ndbc(self) -> bool:
        return self.columns[0].lstrip("#") in ("YY", "YYYY") and self.columns[1:4] == ("MM", "DD", "hh")

    def _cells(self, place: int) -> list[str]:
        return [row.cells[place] if place < len(row.cells) else "" for row in self._rows]

    def _place(self, name: str | int | None) -> int:
        if name is None:
            return self._only_numbers()
        if not isinstance(name, str):
            if not 0 <= name < len(self.columns):
                raise InputError(f"column {name + 1} is needed, but the table has {len(self.columns)}")
            return name
        spellings = (
            lambda column, unit: column == name,
            lambda column, unit: _fold(column) == _fold(name),
            lambda column, unit: (
                _fold(name) in (_fold(split_unit(column)[0]), _fold(f"{column} ({unit})"), _fold(f"{column} [{unit}]"))
            ),
        )
        for matches in spellings:
            found = [place for place, pair in enumerate(zip(self.columns, self.units, strict=True)) if matches(*pair)]
            if len(found) > 1:
                raise InputError(f"columns {found[0] + 1} and {found[1] + 1} are both named {name!r}; rename one")
            if found:
                return found[0]
        raise unknown("column", name, self.columns)

    def _only_numbers(self) -> int:
        """The one column of numbers, not counting one that numbers the rows."""
        places = [place for place in range(len(self.columns)) if any(map(is_number, self._cells(place)[:1000]))]
        if len(places) == 2 and len(self) > 2:
            counts = ([str(at) for at in range(first, first + len(self))] for first in (0, 1))
            places = places[1:] if self._cells(places[0]) in counts else places
        if len(places) != 1:
            raise InputError(f"say which column to read: {', '.join(repr(name) for name in self.columns[:30])}")
        return places[0]

    def _numbers(self, place: int) -> Array:
        name, cells = self.columns[place], self._cells(place)
        mark = self._decimal or self._decimal_mark(place, cells)
        known = {cell: to_float(cell, mark) for cell in set(cells)}
        if self._is_ndbc:
            known["MM"] = np.nan
        for row, cell in zip(self._rows, cells, strict=True):
            if (value := known[cell]) is None or abs(value) == np.inf:
                kind = (
                    f"a number with {mark!r} as its decimal mark"
                    if is_number(cell) and value is None
                    else "a finite number"
                )
                raise InputError(
                    f"line {row.line}, column {name!r}: {cell!r:.60} is not {kind}; correct it or leave it empty"
                )
        values = np.array([known[cell] for cell in cells], dtype=float)
        if self._is_ndbc and name in _NDBC_MISSING:
            values[values == _NDBC_MISSING[name]] = np.nan
        return values

    def _decimal_mark(self, place: int, cells: list[str]) -> str:
        """The mark that the column proves, else the one that the table does. 1,250 alone is not guessed."""
        marks = proven_marks(set(cells))
        if len(marks) == 2:
            return next(mark for mark in map(decimal_marks, cells) if mark in (".", ","))
        doubtful = next((at for at, cell in enumerate(cells) if ("," in cell or "." in cell) and is_number(cell)), None)
        if marks or doubtful is None:
            return marks.pop() if marks else "."
        # A workbook's stored numbers say nothing of how its text was typed.
        marks = proven_marks(cell for row in self._rows[:2000] for cell in row.cells) if self._separator else set()
        if len(marks) == 1:
            return marks.pop()
        mark = "," if "," in cells[doubtful] else "."
        in_every_cell = all(mark in cell or is_missing(cell) for cell in cells)
        if (mark == "." and (in_every_cell or self._separator != ";" or len(self.columns) == 1)) or (
            in_every_cell and self._separator == ";" and len(self.columns) > 1
        ):
            return mark
        raise InputError(
            f"line {self._rows[doubtful].line}, column {self.columns[place]!r}: in {cells[doubtful]!r} the {mark!r} "
            'may mark decimals or thousands; give `decimal` as "," or "."'
        )

    def _date_place(self) -> int:
        for place, cell in enumerate(self._rows[0].cells):
            if _YEAR_FIRST.fullmatch(cell) or _YEAR_LAST.fullmatch(cell):
                return place
        for place, name in enumerate(self.columns):
            if _fold(name) in ("year", "annee"):
                return place
        raise InputError("no column holds dates, such as 2024-01-31 12:00")

    def _date_fields(self, place: int) -> Array:
        """Year, month, day, hour, minute and second of each row."""
        fields, year_last = [], []
        for row, cell in zip(self._rows, self._cells(place), strict=True):
            match = _YEAR_FIRST.fullmatch(f"{cell}-01-01" if len(cell) == 4 else cell) or _YEAR_LAST.fullmatch(cell)
            if not match:
                raise InputError(f"line {row.line}: {cell!r:.60} is not a date; write it as 2024-01-31 12:00")
            fields.append([int(part or 0) for part in match.groups()])
            year_last.append(match.re is _YEAR_LAST)
        table, turned = np.array(fields), np.array(year_last)
        if turned.any():
            day_first, month_first = table[turned, 0].max() > 12, table[turned, 1].max() > 12
            if day_first == month_first:
                raise InputError(
                    f"the dates in {self.columns[place]!r} do not show whether the day or the month is first; "
                    "write them as 2024-01-31"
                )
            table[turned, :3] = table[turned][:, [2, 1, 0] if day_first else [2, 0, 1]]
        return table

    def _dates(self, fields: Array) -> Array:
        lowest, highest = np.array([[1, 1, 1, 0, 0, 0], [9999, 12, 31, 24, 59, 60]])[:, : fields.shape[1]]
        valid = ((fields >= lowest) & (fields <= highest)).all(axis=1)
        year, month, day, *clock = np.where(valid[:, None], fields, 1).astype(np.int64).T
        months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        days = months.astype("datetime64[D]") + (day - 1)
        valid &= days.astype("datetime64[M]") == months
        if not valid.all():
            raise InputError(f"line {self._rows[int(valid.argmin())].line} has an impossible date")
        return days.astype("datetime64[s]") + sum(part * size for part, size in zip(clock, (3600, 60, 1), strict=False))


def _fold(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter) and letter not in "_ \t\n")


def read_table(
    path: FilePath,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a CSV or text file, or an xlsx, xls or ods workbook.

    Titles, comments, empty rows and a row of units are recognised. The options are needed only when an error asks for
    one: `separator` is one character (a space for any white space), and `decimal` is "." or ",".
    """
    content = read_bytes(path)
    with located(str(path)):
        if decimal is not None:
            one_of("decimal mark", decimal, (".", ","))
        if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
            raise InputError(f"separator must be one character, such as ';', not {separator!r:.40}")
        if is_workbook(content):
            rows, separator = workbook_rows(content, sheet), ""
        elif sheet is not None:
            raise InputError(f"it is not a workbook, so it has no sheet {sheet!r}")
        else:
            rows, separator = text_rows(decode(content, encoding), separator, decimal)
        names, units, data = find_layout(rows, str(path), spaced=separator == WHITESPACE)
    return Table(str(path), tuple(names), tuple(units), data, separator, decimal)
