"""Reading a number from what a run left in its folder."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, collect_warnings, one_of, unknown, warn
from ...common.samples import Array, assign, whole
from ...common.text import read_text
from .templates import inner_path

if TYPE_CHECKING:
    from ...common.tables.reading import Sheet

_NOT_FINITE = re.compile(r"[+-]?(nan[qs]?(\(\w*\))?|inf(inity)?|1\.#\w+)", re.IGNORECASE)
"""How C, Fortran, Java, R and MATLAB print a value that is no finite number."""
_STARS = re.compile(r"\*[-+.*\deE]*")
"""Fortran's overflowed field, which may run into the next."""
_ROWS: dict[str, Callable[[Array], float]] = {
    "last": lambda values: values[-1],
    "first": lambda values: values[0],
    "max": np.max,
    "min": np.min,
    "max_abs": lambda values: np.abs(values).max(),
}


@dataclass(frozen=True, kw_only=True)
class ProgramOutput:
    """Where a program leaves one number: under a `key` of a JSON file, or in a `column` of a table.

    Attributes:
        file: Inside the run's folder. What the program prints is in "stdout.txt".
        key: Such as "top.sway". A number among its parts picks from a list: from 0, or from the end if negative.
        column: Its heading, or its number from 1.
        row: For a table: "last" (the default), "first", "max", "min" or "max_abs".
    """

    file: str
    key: str | None = None
    column: str | int | None = None
    row: str | None = None

    def __post_init__(self) -> None:
        assign(self, file=inner_path(self.file))
        if (self.key is None) == (self.column is None):
            raise InputError("an output takes a key, for a JSON file, or a column, for a table: give one of them")
        if self.key is not None and (self.row is not None or not isinstance(self.key, str)):
            raise InputError("a key is text such as 'top.sway' or 'sway.-1', and takes no row")
        if not isinstance(self.column, str | None):
            assign(self, column=whole("column", self.column))
        if self.row is not None:
            one_of("row", self.row, _ROWS)

    def __str__(self) -> str:
        place = f"key {self.key}" if self.column is None else f"column {self.column}, row {self.row or 'last'}"
        return f"{self.file}, {place}"


def read_output(output: ProgramOutput, folder: Path) -> float:
    """The number, or an `InputError` that says why there is none."""
    path = folder / output.file
    if not path.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"{output.file} is a link that leads out of the run's folder")
    value = _from_table(output, path) if output.key is None else _from_json(output.key, path)
    if not math.isfinite(value):
        raise InputError(f"{output} is {value}")
    return value


def _from_json(key: str, path: Path) -> float:
    text = read_text(path)
    try:
        item: Any = json.loads(text, parse_int=float)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid JSON: {error}") from None
    for part in [key] if isinstance(item, dict) and key in item else key.split("."):
        if isinstance(item, dict) and part not in item:
            raise unknown("key", part, item)
        try:
            item = item[int(part)] if isinstance(item, list) else item[part]
        except (ValueError, IndexError, TypeError):
            raise InputError(f"{path.name} has nothing at {part!r} of {key!r}") from None
    if not isinstance(item, float):
        raise InputError(f"{key!r} of {path.name} is {item!r:.80}, which is not a number")
    return item


def _from_table(output: ProgramOutput, path: Path) -> float:
    from ...common.tables.reading import Saved, Sheet, open_table
    from ...common.tables.table import Options

    with collect_warnings() as log:
        column = output.column - 1 if isinstance(output.column, int) else output.column
        found = open_table(path, Saved(), Options(convert_units=None, missing=[], day_first=None))
        values = (found.table() if isinstance(found, Sheet) else found).column(column)
    if isinstance(found, Sheet):
        _refuse_lost_rows(found, output)
    for message in log.counts:
        warn(message.replace(str(path), output.file), 1)
    if not len(values):
        raise InputError(f"{output.file} has no rows")
    return float(_ROWS[output.row or "last"](values))


def _refuse_lost_rows(sheet: "Sheet", output: ProgramOutput) -> None:
    """A row such as "Inf Inf", or Fortran's stars, passes for a title or a closing note. It is a step that diverged."""
    from ...common.tables.cells import is_number

    with collect_warnings():
        data = sheet.layout()[0].data
    first, last, which = data[0], data[-1], output.row or "last"
    for row in sheet.rows:
        before, after = row.line < first.line and which != "last", row.line > last.line and which != "first"
        if row.commented or not (before or after):
            continue
        cells, fits = row.cells, len(row.cells) == len(last.cells)
        if fits:  # Only the columns of numbers count: another may hold a label.
            cells = [cell for cell, other in zip(cells, last.cells, strict=True) if is_number(other)]
        words = [cell for cell in cells if cell and not is_number(cell)]
        overflow = after and (fits or any(map(str.isdigit, "".join(cells))))  # Other stars are a banner.
        if words and all(_NOT_FINITE.fullmatch(word) or (overflow and _STARS.fullmatch(word)) for word in words):
            raise InputError(f"{output.file}: line {row.line} has {words[0]!r:.60}, which is not a finite number")
