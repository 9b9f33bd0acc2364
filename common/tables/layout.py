"""Telling a table's heading, units and data from the titles, notes and totals around them."""

import re
from collections import Counter
from typing import NamedTuple

from ..errors import InputError, warn
from .cells import NDBC_GAP, is_label, is_missing, is_number, is_unit, split_unit
from .dates import is_clock, is_date
from .rows import Row

_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|totale|totaux|sum|summe|somme|gesamt|mean|average|avg|moyenne|mittelwert|median|media"
    r"|std|st\.? ?dev|[eé]cart[ -]type|min(imum)?|max(imum)?|count)\.?\s*:?",
    re.IGNORECASE,
)
_LOGGER_STATISTIC = re.compile(r"|Avg|Smp|Max|Min|Std|Tot|WVc|TMx|TMn")
"""The last heading row of a Campbell logger's file, under the units."""
_TYPE = re.compile(r"string|double|float\d*|int(eger|\d*)|datetime\d*|numeric", re.IGNORECASE)


class Layout(NamedTuple):
    names: list[str]
    units: list[str]
    data: list[Row]
    aliases: list[tuple[str, ...]]
    """The other names by which each column may be asked for."""


class _Heading(NamedTuple):
    names: list[str]
    units: list[str]
    upper: list[str]
    """The row above the names, if it may belong to them."""


def is_summary(cell: str) -> bool:
    """Whether a cell heads a row or a column of totals."""
    return bool(_SUMMARY.fullmatch(split_unit(cell)[0])) or cell.lower() in ("all", "σ", "∑", "cum", "cumulative", "%")


def find_layout(rows: list[Row], source: str, *, spaced: bool) -> Layout:
    """Sort out the rows. In a `spaced` table white space parts the cells, so none can be empty."""
    plain = [row for row in rows if not row.commented]
    numeric = _numeric_columns(plain)
    if not numeric:
        raise InputError("it holds no column of numbers")
    start = _with_leading_gaps(plain, _first_data(plain, numeric, spaced), numeric)
    data = plain[start:]
    width = Counter(len(row.cells) for row in data[:1000]).most_common(1)[0][0]
    above = [row for row in rows[: rows.index(data[0])][-50:] if not _is_rule(row)]
    heading = _heading(above, numeric, data[0].cells, width, spaced)
    data = without_extras(data, numeric, [row.cells for row in above], source)
    if not data:
        raise InputError("it holds no row of data")
    hidden = [
        row.line
        for row in rows
        if row.commented and len(row.cells) == width and all(map(is_number, _values(row, numeric)))
    ]
    if hidden:
        warn(f"{source}: {len(hidden)} rows of numbers are left out as comments, the first on line {hidden[0]}.")
    width = width if spaced else max(len(heading.names), len(heading.upper)) or max(len(row.cells) for row in data)
    for row in data:
        if len(row.cells) > width or (spaced and len(row.cells) < width):
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells where the table has {width} columns; look for "
                + ("a missing value, and write it as NA" if spaced else "a decimal comma or a separator in a cell")
            )
    names, aliases = _join_rows(heading, width)
    units = [
        unit.strip("()[] ") or split_unit(name)[1]
        for name, unit in zip(names, heading.units + [""] * width, strict=False)
    ]
    return Layout(names, units, data, aliases)


def _numeric_columns(rows: list[Row]) -> list[int]:
    """The places of the columns in which most values are numbers."""
    sample = rows[:300] + rows[300 :: max(len(rows) // 300, 1)]
    numbers: Counter[int] = Counter()
    others: Counter[int] = Counter()
    for row in sample:
        found = [is_number(cell) for cell in row.cells]
        if any(found):
            numbers.update(place for place, number in enumerate(found) if number)
            others.update(place for place, cell in enumerate(row.cells) if not found[place] and not is_missing(cell))
    most = max(numbers.values(), default=0)
    return sorted(place for place, count in numbers.items() if count >= others[place] and count * 10 > most)


def _values(row: Row, numeric: list[int]) -> list[str]:
    return [row.cells[place] if place < len(row.cells) else "" for place in numeric]


def _is_rule(row: Row) -> bool:
    return not "".join(row.cells).strip("-=_+:. ") and len("".join(row.cells)) > 2 * len(row.cells)


def _names_columns(row: Row, numeric: list[int]) -> bool:
    """Whether a row has a name over each column of numbers. That of a first column, an index, may be left out."""
    values = _values(row, numeric)
    labels = sum(is_label(cell) or is_unit(cell) and not is_number(cell) for cell in values)
    return any(map(is_label, values)) and labels >= len(values) - (not values[0])


def _first_data(rows: list[Row], numeric: list[int], spaced: bool) -> int:
    def is_data(row: Row) -> bool:
        values = _values(row, numeric)
        if any(map(is_number, values)):
            if all(map(is_unit, filter(None, values))) and any(map(is_label, values)):
                return False  # a row of units, in which 1 is that of a pure number
            return not (spaced and is_label(row.cells[0]) and numeric[0] == 0) and not _is_numbered_heading(values)
        return (
            len(numeric) == 1
            and not is_label(values[0])
            and not is_unit(values[0])
            and bool(values[0])
            and not _is_rule(row)
        )

    start = next((at for at, row in enumerate(rows) if is_data(row)), None)
    if start is None:
        raise InputError("it holds no row of data")
    if start > 1 and len(rows[start].cells) == 1 and re.search(r" -?[0-9]+[.,][0-9]+$", rows[start - 1].cells[0]):
        return start - 1  # a mistyped first value, such as "about 1.5", is not the heading
    if any(len(row.cells) > 1 and _names_columns(row, numeric) for row in rows[:start]):
        return start
    # Lines such as "Station;12" may come before the heading.
    for at in range(start, min(len(rows) - 1, start + 100)):
        if len(rows[at].cells) > 1 and _names_columns(rows[at], numeric):
            return next((later for later in range(at, len(rows)) if is_data(rows[later])), start)
        if is_data(rows[at]) and not is_label(rows[at].cells[0]):
            break
    return start


def _with_leading_gaps(rows: list[Row], start: int, numeric: list[int]) -> int:
    """Where the data start, counting the rows before the first number that have a date and no value."""
    dated = [place for place, cell in enumerate(rows[start].cells) if not is_number(cell) and is_date(cell)][:1]
    while dated and start and is_date(_values(rows[start - 1], dated)[0]):
        if not all(is_missing(cell) or cell == NDBC_GAP for cell in _values(rows[start - 1], numeric)):
            break
        start -= 1
    return start


def _is_numbered_heading(values: list[str]) -> bool:
    """Whether names outnumber the numbers, as in "depth, 2019, speed"."""
    return sum(map(is_label, values)) > sum(map(is_number, values))


def _heading(above: list[Row], numeric: list[int], first: list[str], width: int, spaced: bool) -> _Heading:
    """The names and the units in the rows above the data. A comment serves when it has a cell for each column."""
    candidates: list[Row] = []
    for row in above:
        cells = _spaced_heading(row.cells, first, width) if spaced else row.cells
        if spaced or row.commented:
            fits = len(cells) == width
        else:
            fits = sum(bool(cell) for cell in _values(row, numeric)) * 2 > len(numeric) or all(
                map(is_unit, filter(None, cells))
            )
        if fits and not (len(candidates) > 1 and all(map(_LOGGER_STATISTIC.fullmatch, cells)) and not cells[0]):
            candidates.append(Row(row.line, cells, row.commented))
    if not candidates:
        return _Heading([], [], [])
    units: list[str] = []
    if len(candidates) > 1 and _is_units(candidates[-1].cells, candidates[-2].cells, numeric):
        units = candidates.pop().cells
    else:
        candidates = [row for row in candidates if not row.commented] or candidates
    names = candidates[-1]
    upper = next((row.cells for row in above if row.line == names.line - 1 and row.commented == names.commented), [])
    fitting = len(upper) == width if spaced else 1 < len(upper) <= width
    return _Heading(names.cells, units, upper if fitting and not any(map(is_number, upper)) else [])


def _is_units(cells: list[str], names: list[str], numeric: list[int]) -> bool:
    """Whether most cells are units; or one surely is, under a full row of names."""
    filled = [cell for place, cell in enumerate(cells) if cell and place in numeric]
    if sum(map(is_unit, filled)) * 2 > len(filled) or not filled:
        return True
    sure = any(is_unit(cell) and (len(cell) > 2 or cell in ("m", "mm", "cm", "ft", "kN")) for cell in filled)
    return sure and len(names) >= len(cells) and all(names) and not any(_SUMMARY.fullmatch(cell) for cell in filled)


def _join_rows(heading: _Heading, width: int) -> tuple[list[str], list[tuple[str, ...]]]:
    """The name of each column, and its other names. The upper row of a heading may span columns, or begin each name."""
    lower, upper = (
        [" ".join(cell.split()) for cell in (row + [""] * width)[:width]] for row in (heading.names, heading.upper)
    )
    spanning = [next(filter(None, upper[place::-1]), "") for place in range(width)]
    # Two rows of single words may be a heading over a row of data that was mistyped.
    described = bool(heading.units) or any(" " in cell or _TYPE.fullmatch(cell) for cell in lower + upper)
    names, aliases = [], []
    for place, (name, group) in enumerate(zip(lower, spanning, strict=True)):
        bare, unit = split_unit(group)
        whole = f"{bare} {name}".strip() + f" ({unit})" * bool(unit and not split_unit(name)[1])
        names.append((name if lower.count(name) == 1 or not group else whole) if name else upper[place])
        aliases.append((whole, *[group] * (described and spanning.count(group) == 1)) if group and name else ())
    return [name or str(place) for place, name in enumerate(names, 1)], aliases


def _spaced_heading(words: list[str], first: list[str], width: int) -> list[str]:
    """A heading's words as cells. A date and its time of day are two cells, which may have one name."""
    clock = next((at for at in range(1, len(first)) if is_clock(first[at]) and is_date(first[at - 1])), None)
    if clock is not None:
        after = [clock + 1] * (first[clock + 1 : clock + 2] in (["AM"], ["PM"]))
        for unnamed in ([clock, *after], after):
            if len(joined := _join_units(words, width - len(unnamed))) == width - len(unnamed):
                return [*joined[: min(unnamed, default=0)], *[""] * len(unnamed), *joined[min(unnamed, default=0) :]]
    return _join_units(words, width)


def _join_units(words: list[str], width: int) -> list[str]:
    """Put "Time" and "(s)" back together, when the words outnumber the columns."""
    joined: list[str] = []
    for word in words:
        if joined and len(words) > width and word.startswith(("(", "[")):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def without_extras(data: list[Row], numeric: list[int], headings: list[list[str]], source: str) -> list[Row]:
    """The data without repeated headings, rules, closing notes and totals."""
    first = numeric[0]
    data = [
        row
        for row in data
        if (first < len(row.cells) and row.cells[first][:1].isdigit()) or not (row.cells in headings or _is_rule(row))
    ]
    while data:
        row = data[-1]
        note = not any(map(is_number, row.cells)) and is_label(next(filter(None, row.cells)))
        sentence = len(row.cells) != len(data[0].cells) and is_label(row.cells[0]) and first == 0
        if not (note or sentence or _SUMMARY.fullmatch(row.cells[0])):
            break
        warn(f"{source}: line {row.line} ({' '.join(row.cells).strip()!r:.60}) is left out, as a note or a total.")
        data.pop()
    return data
