"""What stands under a table's headings: cells of text, or the numbers of a binary file."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..samples import Array
from .cells import decimal_marks, is_missing, is_number, proven_marks, to_float
from .grid import Grid
from .rows import Row

_PLAIN_SIGNS = str.maketrans("", "", "0123456789.eE+-")


@dataclass(frozen=True, eq=False)
class TextCells:
    """Rows of text. A workbook has no `separator`."""

    rows: list[Row]
    names: Sequence[str]
    separator: str
    decimal: str | None
    rest: Grid | None = None
    """The lines that follow `rows` in a long record."""

    def __len__(self) -> int:
        return len(self.rows) + len(self.rest or ())

    def line(self, row: int) -> int:
        last = min(row, len(self.rows) - 1)
        return self.rows[last].line + row - last

    def text(self, place: int, count: int | None = None) -> list[str]:
        """The cells of a column, or the first `count` of them."""
        cells = [row.cells[place] if place < len(row.cells) else "" for row in self.rows[:count]]
        return cells if self.rest is None or len(cells) == count else (cells + self.rest.text(place))[:count]

    def numbers(self, place: int) -> Array:
        cells = self.text(place)
        joined = "".join(cells)
        mark = self.decimal or (
            self._decimal_mark(place, cells) if "." in joined or "," in joined or not joined.isascii() else "."
        )
        if mark == "." and not joined.translate(_PLAIN_SIGNS):
            with suppress(ValueError):  # a gap or a fault, which is found below
                if np.isfinite(values := np.array(cells, dtype=float)).all():
                    return values
        known = {cell: to_float(cell, mark) for cell in set(cells)}
        if faulty := {cell for cell, value in known.items() if value is None or abs(value) == np.inf}:
            row, cell = next((row, cell) for row, cell in enumerate(cells) if cell in faulty)
            misspelt = is_number(cell) and known[cell] is None
            kind = f"a number with {mark!r} as its decimal mark" if misspelt else "a finite number"
            raise InputError(
                f"line {self.line(row)}, column {self.names[place]!r}: {cell!r:.60} is not {kind}; "
                "correct it or leave it empty"
            )
        return np.array([known[cell] for cell in cells], dtype=float)

    def _decimal_mark(self, place: int, cells: list[str]) -> str:
        """The mark that the column proves, else the one that the table does. 1,250 alone is not guessed."""
        marked = (cell for cell in cells if "," in cell or "." in cell)
        if proven := next((mark for mark in map(decimal_marks, marked) if mark in (".", ",")), None):
            return proven
        doubtful = next((at for at, cell in enumerate(cells) if ("," in cell or "." in cell) and is_number(cell)), None)
        if doubtful is None:
            return "."
        # A workbook's stored numbers say nothing of how its text was typed.
        marks = proven_marks(cell for row in self.rows[:2000] for cell in row.cells) if self.separator else set()
        if len(marks) == 1:
            return marks.pop()
        mark = "," if "," in cells[doubtful] else "."
        in_every_cell = all(mark in cell or is_missing(cell) for cell in cells)
        if (mark == "." and (in_every_cell or self.separator != ";" or len(self.names) == 1)) or (
            in_every_cell and self.separator == ";" and len(self.names) > 1
        ):
            return mark
        raise InputError(
            f"line {self.line(doubtful)}, column {self.names[place]!r}: in {cells[doubtful]!r} the {mark!r} "
            'may mark decimals or thousands; give `decimal` as "," or "."'
        )


@dataclass(frozen=True, eq=False)
class PackedChannels:
    """Times, then a column of `stored` for each channel, whose values are (stored - offset) / scale."""

    time: Array
    stored: Array
    scales: Array
    offsets: Array

    def __len__(self) -> int:
        return len(self.time)

    def line(self, row: int) -> int:
        return row + 1

    def text(self, place: int, count: int | None = None) -> list[str]:
        return [repr(value) for value in self.numbers(place)[:count].tolist()]

    def numbers(self, place: int) -> Array:
        if place == 0:
            return self.time.copy()
        with np.errstate(all="ignore"):
            values = (self.stored[:, place - 1].astype(float) - self.offsets[place - 1]) / self.scales[place - 1]
        return np.where(np.isfinite(values), values, np.nan)


Contents = TextCells | PackedChannels
