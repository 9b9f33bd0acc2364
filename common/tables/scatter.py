"""A scatter diagram of sea states, as a list of them or as a matrix of wave height against period."""

import re
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, located, warn
from ..samples import Array
from ..text import FilePath
from .cells import is_missing, is_number, plain
from .curves import HEIGHT, PEAK_PERIOD, SEA_STATES, Quantity, is_named, read_curve
from .layout import Layout, is_summary
from .reading import Saved, Sheet, open_table
from .rows import WHITESPACE, Row
from .table import Options, unit_factor
from .units import factors

_NUMBER = r"(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d\d?)?"
_SYMBOL = r"(?:Hm0|Tm?0[12](?=[\s=_:<>])|[HT][a-z]{0,3}|(?:peak |wave )?(?:period|height))"
_UNIT = r"\s*[(\[]?(?:m|cm|ft|s|sec)?[)\]]?\s*"
_CLASS = re.compile(
    rf"(?:{_SYMBOL}{_UNIT}[=_:]?\s*)?(?P<open>[<>≤≥]=?)?\s*(?P<bracket>[(\[\]])?(?P<low>{_NUMBER}){_UNIT}"
    rf"(?:(?:-+|—|to|à|\.\.|_|;|(?<=\d )|(?(bracket),|, )|[<≤]=?\s*{_SYMBOL}\s*[<≤]=?)"
    rf"\s*(?P<high>{_NUMBER})[)\]\[]?{_UNIT}"
    r"|(?P<more>\+|-))?",
    re.IGNORECASE,
)
_NO_CLASS = "is not a class such as 1.5 or 1-2, nor a total"
_HEADING_ROWS = 60
_SUM_TOLERANCE = 0.05


class _Matrix(NamedTuple):
    title: str
    """All the words above the matrix and in its corner."""
    side: str
    """The words that stand over or beside the rows' classes."""
    top: list[str]
    body: list[Row]


def read_scatter(
    path: FilePath,
    *,
    significant_height: str | None = None,
    peak_period: str | None = None,
    probability: str | None = None,
    **options: Any,
) -> dict[str, Array]:
    """The `significant_height`, `peak_period` and `probability` of a file's sea states, for a `ScatterDiagram`.

    The file lists the states in three columns, which these arguments name if their headings do not. Or it is a matrix
    of Hs against Tp, either way round, in which a class such as 4-6 counts at its middle. `options` are `read_table`'s.
    """
    named = {"significant_height": significant_height, "peak_period": peak_period, "probability": probability}
    saved = Saved(**{key: options.pop(key) for key in Saved._fields if key in options})
    found = open_table(path, saved, Options(**options))
    if isinstance(found, Sheet):
        with located(found.source):
            matrix = None if peak_period and probability else _find_matrix(found)
        if matrix:
            return _states(found, matrix)
        found = replace(found, rows=[_as_numbers(row) for row in found.rows]).table()
    return read_curve(found, SEA_STATES, named)


def _as_numbers(row: Row) -> Row:
    """A row of a list, with a class such as 4-6 as its middle, and 30 % as 30."""
    cells = [re.sub(r"(?<=\d) ?%$", "", cell) for cell in row.cells]
    for place, cell in enumerate(cells):
        if _is_class(cell) and re.fullmatch(rf"({_NUMBER}) ?[-\u2013] ?({_NUMBER})", cell) and not is_number(cell):
            cells[place] = f"{_middles([cell])[0] * 1e6:.0f}e-6"  # with no decimal mark, as the file has its own
    return row._replace(cells=cells)


def _is_class(cell: str) -> bool:
    return len(cell) < 50 and bool(_CLASS.fullmatch(plain(cell)))


def _names(quantity: Quantity, text: str) -> bool:
    return any(is_named(quantity.names, part) for part in re.split(r"[/|\\]|(?<=[A-Za-z]{2})(?=[1-9<>])", text))


def _find_matrix(sheet: Sheet) -> _Matrix | None:
    """The matrix under the first row of classes, or None if the table is a list."""
    rows, side = sheet.rows, []
    # A margin of empty columns, or of words alone, may stand before the rows' classes.
    for _ in range(max((len(row.cells) for row in rows[:_HEADING_ROWS]), default=0)):
        if any(_is_class(row.cells[0]) for row in rows if row.cells):
            break
        side += [row.cells[0] for row in rows if row.cells]
        rows = [row._replace(cells=row.cells[1:]) for row in rows]
    title, rows = list(side), [row for row in rows if row.cells]
    units = [
        row
        for row in rows[:_HEADING_ROWS]
        if all(re.fullmatch(r"|[(\[](c?m|ft|s|sec)[)\]]", cell) for cell in row.cells)
    ]
    title, rows = title + [cell for row in units for cell in row.cells], [row for row in rows if row not in units]
    for at, (row, below) in enumerate(zip(rows[:_HEADING_ROWS], rows[1:], strict=False)):
        corner = list(takewhile(lambda cell: not _is_class(cell), row.cells))
        top = list(takewhile(_is_class, row.cells[len(corner) :]))
        words = " ".join(corner)
        if len(row.cells) >= len(below.cells) and not _axes(below.cells[0]) and _heads_a_list(row, sheet):
            return None
        if len(top) > 1 and not corner:
            if sheet.separator != WHITESPACE or len(below.cells) != len(row.cells) + 1:
                _refuse_bare_matrix(rows[at:])
                return None
        elif len(top) < 2 or (words.strip() and is_number(top[-1]) and not _axes(words)):
            title += row.cells
            continue
        if stray := [cell for cell in row.cells[len(corner) + len(top) :] if not is_summary(cell)]:
            raise InputError(f"line {row.line}: {stray[0]!r:.40} {_NO_CLASS}")
        body = _body(rows[at + 1 :], len(corner) if sheet.separator != WHITESPACE else 1)
        return _Matrix(" | ".join([*title, words, *top]), " ".join([*side, words]), top, body)
    return None


def _axes(text: str) -> set[str]:
    """Which of the height and the period some words name."""
    return {axis for axis, quantity in (("Hs", HEIGHT), ("Tp", PEAK_PERIOD)) if _names(quantity, text)}


def _heads_a_list(row: Row, sheet: Sheet) -> bool:
    """Whether a row names a height, a period and something else, each in a cell of its own."""
    if sheet.separator == WHITESPACE:
        return False  # a title has its words in cells too, and no cell of such a list can be empty
    named = [_axes(cell) for cell in row.cells if cell and not is_summary(cell)]
    return not any(map(_is_class, row.cells)) and all(axes in named for axes in ({"Hs"}, {"Tp"}, set()))


def _refuse_bare_matrix(rows: list[Row]) -> None:
    """Numbers alone are a list, unless they are too many for one and rise along the first row and column."""
    edges = (rows[0].cells[1:], [row.cells[0] for row in rows[1:]])
    numbers = all(re.fullmatch(_NUMBER, cell) for edge in edges for cell in edge)
    values = [[float(cell.replace(",", ".")) for cell in edge] for edge in edges if numbers]
    if numbers and len(edges[0]) > 2 and all((np.diff(edge) > 0).all() for edge in values):
        raise InputError(
            f"line {rows[0].line} may be the periods of a matrix, or a sea state; write Hs/Tp in its first cell, "
            "or head the columns Hs, Tp and probability"
        )


def _body(rows: list[Row], width: int) -> list[Row]:
    """The rows of the matrix, each with its class first. That may take two cells, from and to."""
    body = list(takewhile(lambda row: _is_class(row.cells[0]), rows))
    if not body:
        raise InputError(f"line {rows[0].line}: {rows[0].cells[0]!r:.40} {_NO_CLASS}")
    if later := [row for row in rows[len(body) :] if _is_class(row.cells[0]) and len(row.cells) > 1]:
        raise InputError(
            f"the matrix ends before line {rows[len(body)].line}, but line {later[0].line} has more sea states; "
            "keep one matrix in a file or a sheet"
        )
    for row in rows[len(body) :]:
        if row.cells[0] and not is_summary(row.cells[0]) and any(map(is_number, row.cells[1:])):
            raise InputError(f"line {row.line}: {row.cells[0]!r:.40} {_NO_CLASS}")
    return [
        Row(line, ["-".join(filter(None, cells[:width])), *(cell.rstrip("% ") for cell in cells[width:])])
        for line, cells, _ in body
    ]


def _middles(labels: list[str]) -> Array:
    """The middle of each class. One that is open at an end is as wide as its neighbour."""
    low, high = np.full((2, len(labels)), np.nan)
    for at, label in enumerate(labels):
        if not (found := _CLASS.fullmatch(plain(label))):
            raise InputError(f"{label!r:.40} {_NO_CLASS}")
        first, second = (float(found[key].replace(",", ".")) if found[key] else None for key in ("low", "high"))
        if (found["open"] or " ")[0] not in "<≤":
            low[at] = first
        if not (found["more"] or (found["open"] or " ")[0] in ">≥"):
            high[at] = first if second is None else second
    order = np.argsort(np.fmin(low, high) + 1e-9 * np.isnan(high) - 1e-9 * np.isnan(low))
    low, high = low[order], high[order]
    low[1:] = np.where(np.isnan(low[1:]), high[:-1], low[1:])
    high[:-1] = np.where(np.isnan(high[:-1]), low[1:], high[:-1])
    middles = (low + high) / 2
    if len(labels) > 1 and np.isnan(low[0]):
        middles[0] = max(high[0] - (middles[1] - high[0]), high[0] / 2)
    if len(labels) > 1 and np.isnan(high[-1]):
        middles[-1] = low[-1] + (low[-1] - middles[-2])
    if not (np.diff(middles) > 0).all() or (high[:-1] > low[1:]).any() or np.isnan(middles).any():
        raise InputError(f"the classes {', '.join(labels)!s:.100} repeat or overlap; write each once, as 1-2, 2-3")
    return middles[np.argsort(order)]


def _weights(sheet: Sheet, matrix: _Matrix) -> Array:
    count, width = len(matrix.top), max(len(row.cells) for row in matrix.body) - 1
    for row in matrix.body:
        if sheet.separator == WHITESPACE and len(row.cells) <= count:
            raise InputError(f"{sheet.source}: line {row.line} has an empty cell that cannot be placed; write it as 0")
    names = ["class", *matrix.top, *["total"] * (width - count)]
    options = replace(sheet.options, convert_units=False, missing=sheet.options.missing or ())
    body = [row._replace(cells=["" if is_missing(cell) else cell for cell in row.cells]) for row in matrix.body]
    table = replace(sheet, options=options).laid_out(Layout(names, [""] * len(names), body, [()] * len(names)))
    weights = np.nan_to_num([table.column(place) for place in range(1, min(len(names), count + 2))]).T
    weights, totals = weights[:, :count], weights[:, count:]
    if totals.size and np.abs(totals[:, 0] - weights.sum(axis=1)).sum() > _SUM_TOLERANCE * weights.sum():
        raise InputError(
            f"{sheet.source}: the column after {matrix.top[-1]!r} has no class, and is not the rows' total"
        )
    if (weights < 0).any() or not weights.any():
        raise InputError(f"{sheet.source}: the matrix must hold counts or probabilities, of which none is negative")
    return weights


def _states(sheet: Sheet, matrix: _Matrix) -> dict[str, Array]:
    weights = _weights(sheet, matrix)
    with located(sheet.source):
        words = re.split(r"[/|\\]", matrix.title)
        if not re.search(r"tp|peak", matrix.title, re.I) and any(is_named(PEAK_PERIOD.others, word) for word in words):
            raise InputError(
                "the matrix is not in peak periods, but in Tz or another mean period. Convert its classes and head "
                "them Tp; for JONSWAP with gamma = 3.3, Tp = 1.286 Tz"
            )
        labels = [row.cells[0] for row in matrix.body]
        if not _names(PEAK_PERIOD, matrix.title) and re.search(r"dir|head|sector|deg|°|month|wind", matrix.title, re.I):
            raise InputError("the matrix does not seem to be of Hs against Tp; if it is, write Hs/Tp in its corner")
        down, across = np.meshgrid(_middles(labels), _middles(matrix.top), indexing="ij")
        text = " ".join([matrix.title, *labels])
        unit = next((word for word in re.findall(r"(?<![A-Za-z])(?:m|cm|ft|feet)\b", text) if word != "m"), "m")
        metres = (factors(unit, "", "m") or [1.0])[0]
        heights, periods = (
            (down, across) if _heights_run_down(matrix, down, across, weights, metres) else (across, down)
        )
        heights = heights * unit_factor(sheet.source, "Hs", unit, "m", sheet.options.convert_units)
    if not _names(PEAK_PERIOD, matrix.title):
        warn(
            f"{sheet.source}: the matrix does not name its periods, so they are taken as Tp. Write Hs/Tp in its corner."
        )
    kept = (weights > 0) & (heights > 0)
    return dict(zip(SEA_STATES, (heights[kept], periods[kept], weights[kept]), strict=True))


def _heights_run_down(matrix: _Matrix, down: Array, across: Array, weights: Array, metres: float) -> bool:
    """Whether each row is a wave height. Where no label says so, waves do: on average, Hs in m is below Tp in s."""
    top = matrix.top[0]
    if len(_axes(top)) == 1:
        return _names(PEAK_PERIOD, top)
    if len(_axes(matrix.side)) == len(_axes(matrix.title)) == 1:
        return _names(HEIGHT, matrix.side)
    by_row, by_column = np.average(down, weights=weights), np.average(across, weights=weights)
    possible = by_row * metres < by_column, by_column * metres < by_row
    if possible[0] != possible[1]:
        return bool(possible[0])
    first = re.split(r"[/|\\]", matrix.side)[0]
    if len(_axes(first)) != 1:
        raise InputError(
            "the matrix does not show which way Hs runs; write Hs/Tp in its corner if each row is a height"
        )
    return _names(HEIGHT, first)
