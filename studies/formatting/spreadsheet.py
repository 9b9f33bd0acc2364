"""CSV files of results, in which a name never becomes a spreadsheet's formula."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array
from ...common.text import read_text, replacing

_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")
_BLOCK = 10_000


def write_columns(path: Path, columns: Mapping[str, Any]) -> None:
    """Write columns of numbers to full precision. A value with no answer is an empty cell."""
    if any(isinstance(column, list) and any(isinstance(cell, str) for cell in column) for column in columns.values()):
        return _write_with_text(path, columns)
    arrays = [np.asarray(column, dtype=float) for column in columns.values()]
    with replacing(path) as scratch, open(scratch, "w", encoding="utf-8", newline="") as file:
        names = [f"'{name}" if name.startswith(_GUARDED) else name for name in columns]
        header = io.StringIO()
        csv.writer(header, quoting=csv.QUOTE_ALL if any(";" in name for name in names) else csv.QUOTE_MINIMAL).writerow(
            names
        )
        file.write(("" if header.getvalue().isascii() else "\ufeff") + header.getvalue())  # Excel needs the mark.
        for start in range(0, len(arrays[0]), _BLOCK):
            rows = np.column_stack([array[start : start + _BLOCK] for array in arrays]).tolist()
            file.write("".join([",".join(map(repr, row)) + "\r\n" for row in rows]).replace("nan", ""))


def _write_with_text(path: Path, columns: Mapping[str, Any]) -> None:
    """Lists of numbers, text and None. Text is quoted, and guarded as the headings are."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            text = f"'{value}" if value.startswith(_GUARDED) else value
            return text and '"' + text.replace('"', '""') + '"'
        return "" if value is None or np.isnan(value) else repr(float(value))

    content = "".join(",".join(map(cell, row)) + "\r\n" for row in (columns, *zip(*columns.values(), strict=True)))
    with replacing(path) as scratch, open(scratch, "w", encoding="utf-8", newline="") as file:
        file.write(("" if content.isascii() else "\ufeff") + content)


def read_columns(path: Path) -> dict[str, Array]:
    """The inverse of `write_columns`."""
    try:
        names, *rows = csv.reader(io.StringIO(read_text(path, limit=2**32)))
        values = np.array([[float(cell or "nan") for cell in row or [""]] for row in rows]).reshape(-1, len(names))
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path} is not as seaframe wrote it: {error}") from None
    return {name.removeprefix("'"): column for name, column in zip(names, values.T, strict=True)}
