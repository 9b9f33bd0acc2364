"""The text records of the National Data Buoy Center, in their layouts since the 1970s."""

import re

from ..errors import InputError
from .cells import NDBC_GAP, is_number
from .layout import Layout, without_extras
from .rows import Row

_RENAMED = {"YYYY": "YY", "WD": "WDIR", "DIR": "WDIR", "SPD": "WSPD", "GSP": "GST", "BAR": "PRES", "BARO": "PRES"}
_RENAMED |= {"H0": "WVHT", "AVP": "APD", "DOMPD": "DPD"}
# A missing value's field is filled with nines. A direction of 99 and a pressure of 999 are measurements.
_CODES = (
    (r"WSPD\d*|GST|WVHT|DPD|APD|VIS|TIDE|PTDY|SwH|SwP|WWH|WWP|OTMP|SAL|PH|O2PPM", (99.0, 999.0, 9999.0)),
    (r"PRES|GTIME|PTIME|HEIGHT|DEPTH|DEP\d+|[SL]\w*RAD\d*", (9999.0,)),
    (r"WDIR|GDR|MWD|ATMP|WTMP|DEWP|DIR\d+|SPD\d+|COND|O2%|\d*\.\d+", (999.0, 9999.0)),
)
# Files before 2007 have no row of units.
_UNITS = ((r"WSPD|GST", "m/s"), ("WVHT", "m"), ("DPD|APD", "s"), ("PRES", "hPa"), ("TIDE", "ft"), (r"SPD\d+", "cm/s"))
_MAY_BE_ABSENT = re.compile(r"TIDE|(DEP|DIR|SPD)\d+")
_HEADING_ROWS = 50


def _usual(name: str) -> str:
    name = name.lstrip("#")
    return _RENAMED.get(name, name)


def _is_heading(cells: list[str]) -> bool:
    names = [_usual(cell) for cell in cells[:5]]
    return ["YY", "MM", "DD", "hh"] in (names[:4], names[1:])


def fill_codes(name: str) -> tuple[float, ...]:
    return next((codes for names, codes in _CODES if re.fullmatch(names, _usual(name))), ())


def ndbc_layout(rows: list[Row], source: str, *, spaced: bool) -> Layout | None:
    """The layout of a buoy's record, or None for another table. Years joined end to end may differ in their columns."""
    start = next((at for at, row in enumerate(rows[:_HEADING_ROWS]) if _is_heading(row.cells)), None)
    if start is None:
        return None
    names: dict[str, str] = {}
    units: dict[str, str] = {}
    data: list[Row] = []
    for row in rows[start:]:
        cells = row.cells
        if not cells[0].isdigit():
            if _is_heading(cells):
                heading = [_usual(cell) for cell in cells]
                if len(set(heading)) < len(heading):
                    return None
                if "mm" not in names and "mm" in heading and names:
                    _insert_minutes(names, data)
                names |= {usual: cell for usual, cell in zip(heading, cells, strict=True) if usual not in names}
                same = heading == list(names)[: len(heading)]
                continue
            if "yr" in (cell.lstrip("#") for cell in cells[:2]) or not (data or any(map(is_number, cells))):
                units = dict(zip(heading, cells, strict=False)) | units if len(cells) == len(heading) else units
                continue
            if row.commented:
                continue
        if len(cells) != len(heading) and any(map(is_number, cells[:2])):
            if len(cells) == len(heading) + 1 and heading[-1] == "VIS":
                heading.append(names.setdefault("TIDE", "TIDE"))
                same = heading == list(names)[: len(heading)]
            elif len(cells) > len(heading) or (
                spaced and not all(map(_MAY_BE_ABSENT.fullmatch, heading[len(cells) :]))
            ):
                raise InputError(
                    f"line {row.line} has {len(cells)} cells where the record has {len(heading)} columns; "
                    f"write a missing value as {NDBC_GAP}, or remove the line"
                )
        if not same:
            found = {"mm": "0"} | dict(zip(heading, cells, strict=False))
            row = Row(row.line, [found.get(name, "") for name in names])
        data.append(row)
    if not (data := without_extras(data, [list(names).index("YY")], [], source)):
        raise InputError("it holds no row of data")
    if "WVHT" in names or "WDIR" in names or "DEP01" in names:
        units = {name: unit for name in names for known, unit in _UNITS if re.fullmatch(known, name)} | units
    aliases = [(usual, *(old for old, new in _RENAMED.items() if new == usual)) for usual in names]
    return Layout(list(names.values()), [units.get(name, "").strip("#()[]") for name in names], data, aliases)


def _insert_minutes(names: dict[str, str], data: list[Row]) -> None:
    """Give the years before 2005, which are on the hour, the column that the later ones have."""
    place, pairs = list(names).index("hh") + 1, list(names.items())
    names.clear()
    names.update([*pairs[:place], ("mm", "mm"), *pairs[place:]])
    for row in data:
        row.cells.insert(place, "0")
