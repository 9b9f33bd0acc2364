"""Dates and times of day as people spell them.

Cells that differ only in their digits are parsed once, so a long record costs little more than a short one.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from ..errors import InputError
from ..samples import Array
from .cells import fold, plain

Line: TypeAlias = Callable[[int], int]
"""The line of the file on which a row stands."""

YEAR, MONTH, DAY, HOUR, MINUTE, SECOND = range(6)
_UNORDERED = 6
"""A last field, which is 1 where the month and the day may have to change places."""
_CENTURY_TURN = 50
_MONTHS = """
    january janvier januar janv enero ene januari gennaio | february fevrier februar fevr fev febrero februari febbraio
    | march mars marz mrz marzo maart mrt | april avril avr abril abr aprile | may mai mayo mei maggio
    | june juin juni junio giugno | july juillet juil juli julio luglio | august aout agosto ago augustus
    | september septembre sept septiembre settembre | october octobre oktober okt octubre ottobre
    | november novembre noviembre | december decembre dezember dez desember des diciembre dic dicembre
"""
_MONTH_NUMBERS = {
    name: number
    for number, names in enumerate(map(str.split, _MONTHS.split("|")), 1)
    for name in (*names, names[0][:3])
}
_ZONES = {"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9}
_ZONES |= {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11}

_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_ZONE = rf" ?\(?(?P<zone>{'|'.join(_ZONES)})?\)? ?(?:(?P<sign>[+-])(?P<zh>\d\d?)(?::?(?P<zm>\d\d))?)?"
_CLOCK = (
    r"(?P<H>\d\d?)(?:(?P<mark>[:.h-]?)(?P<M>\d\d)(?:(?P=mark)(?P<S>\d\d)(?:[.,]\d*)?)?|h)?"
    r"(?: ?(?P<half>[AaPp])\.?[Mm]\.?)?"
)
_WEEKDAY = r"(?:(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAYS = (
    r"(?P<y>\d{4})[-/. 年](?P<m>\d\d?)[-/. 月](?P<d>\d\d?)日?",
    r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4})",
    r"(?P<a>\d\d?)[-/.](?P<b>\d\d?)[-/.](?P<y>\d{4}|\d\d)",
    rf"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?{_NAME}[-/, ]*(?P<y>\d{{4}}|\d\d)",
    rf"{_NAME}[-/ ]+(?P<d>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<y>\d{{4}})",
    rf"(?P<y>\d{{4}})[-/ ]?{_NAME}[-/ ]?(?P<d>\d\d?)",
)
_FORMS = [
    *(rf"{_WEEKDAY}{day}(?:[-T_:, ]+{_CLOCK})?{_ZONE}" for day in _DAYS),
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?:[-T_ ]?(?=\d\d)" + _CLOCK + ")?" + _ZONE,
    *(rf"(?=\d\d?:){_CLOCK}{_ZONE},? {day}" for day in _DAYS),
    rf"{_WEEKDAY}{_NAME} +(?P<d>\d\d?) {_CLOCK}{_ZONE} (?P<y>\d{{4}})",
    r"(?P<y>\d{4})(?:[-/](?P<m>\d\d?))?",
    r"(?P<y>\d{4})(?P<m>\d\d)",
    r"(?P<m>\d\d?)[-/](?P<y>\d{4})",
    rf"{_NAME}[-/ ](?P<y>\d{{4}})",
]
_ZEROS = str.maketrans("123456789", "000000000")


def month_number(name: str) -> int | None:
    return _MONTH_NUMBERS.get(fold(name).rstrip("."))


def _match(cell: str, forms: Sequence[str]) -> re.Match[str] | None:
    if len(cell) >= 60 or not re.search("[0-9]", cell):
        return None
    matches = (re.fullmatch(form, cell) for form in forms)
    return next((m for m in matches if m and month_number(m.groupdict().get("name", "may"))), None)


def is_date(cell: str) -> bool:
    """Whether a cell is spelt as a date. Digits alone, as in 2024 or 20240131, are."""
    return _match(plain(cell), _FORMS) is not None


def is_clock(cell: str) -> bool:
    return bool(re.search(r"\d[:h]\d|\d ?[AaPp][Mm]", cell)) and _match(plain(cell), [_CLOCK + _ZONE]) is not None


def full_years(years: Array) -> Array:
    """Years of two digits as 1950 to 2049."""
    return np.where(years < 100, years + np.where(years < _CENTURY_TURN, 2000, 1900), years)


def date_fields(cells: list[str], line: Line, day_first: bool | None) -> tuple[Array, Array]:
    """The year, month, day, hour, minute and second of each cell, and the seconds by which its zone leads UTC."""
    fields, lead = _fields(cells, _FORMS, line, "a date; write it as 2024-01-31 12:00")
    turned = fields[:, _UNORDERED] == 1
    first, second = fields[turned, MONTH], fields[turned, DAY]
    if day_first is None and (first != second).any():
        day_first = first.max() > 12
        if day_first == (second.max() > 12):
            raise InputError(
                f"dates such as {cells[int(turned.argmax())]!r} do not show whether the day or the month is first; "
                "give `day_first`, or write them as 2024-01-31"
            )
    if day_first:
        fields[turned, MONTH], fields[turned, DAY] = second, first
    return fields[:, :_UNORDERED], lead


def clock_fields(cells: list[str], line: Line) -> tuple[Array, Array]:
    """As `date_fields`, for times of day alone."""
    fields, lead = _fields(cells, [_CLOCK + _ZONE], line, "a time of day; write it as 15:30")
    return fields[:, HOUR:_UNORDERED], lead


def _fields(cells: list[str], forms: Sequence[str], line: Line, wanted: str) -> tuple[Array, Array]:
    joined = "\0".join(cells)
    if not joined.isascii() or "'" in joined:
        joined = "\0".join(cells := [plain(cell) for cell in cells])
    rows_of = defaultdict(list)
    for row, shape in enumerate(joined.translate(_ZEROS).split("\0")):
        rows_of[shape].append(row)
    fields, lead = np.zeros((len(cells), _UNORDERED + 1)), np.zeros(len(cells))
    for shape, rows in rows_of.items():
        if not (match := _match(shape, forms)):
            raise InputError(f"line {line(rows[0])}: {cells[rows[0]]!r:.60} is not {wanted}")
        digits = np.array([cells[row] for row in rows]).view(np.uint32).reshape(len(rows), -1)
        fields[rows], lead[rows] = _read_digits(match, digits)
    return fields, lead


def _read_digits(match: re.Match[str], letters: Array) -> tuple[Array, Array]:
    """The fields of cells that are all spelt as `match` is. `letters` has a row of code points for each cell."""
    parts = {key: text for key, text in match.groupdict().items() if text}

    def number(*keys: str, default: int = 0) -> Array:
        key = next((key for key in keys if key in parts), None)
        if key is None:
            return np.full(len(letters), default)
        start, end = match.span(key)
        return (letters[:, start:end].astype(np.int64) - ord("0")) @ 10 ** np.arange(end - start)[::-1]

    year = full_years(number("y")) if len(parts.get("y", "")) == 2 else number("y")
    month = number("m", "a", default=month_number(parts.get("name", "")) or 1)
    hour = number("H")
    if "half" in parts:
        hour = np.where(hour > 12, hour, hour % 12 + 12 * (parts["half"] in "Pp"))
    offset = (number("zh") * 3600 + number("zm") * 60) * (-1 if parts.get("sign") == "-" else 1)
    fields = [year, month, number("d", "b", default=1), hour, number("M"), number("S"), number(default="a" in parts)]
    return np.column_stack(fields), offset + 3600 * _ZONES[parts.get("zone", "Z")]


def datetimes(fields: Array, line: Line) -> Array:
    """Rows of year, month, day, hour, minute and second as datetime64[s]."""
    lowest, highest = np.array([[1, 1, 1, 0, 0, 0], [9999, 12, 31, 24, 59.999, 60]])
    valid = ((fields >= lowest) & (fields <= highest)).all(axis=1) & (fields[:, :HOUR] % 1 == 0).all(axis=1)
    fields = np.where(valid[:, None], fields, 1)
    year, month, day = fields[:, :HOUR].astype(np.int64).T
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    valid &= days.astype("datetime64[M]") == months
    if not valid.all():
        raise InputError(f"line {line(int(valid.argmin()))} has an impossible date")
    return days.astype("datetime64[s]") + np.rint(fields[:, HOUR:] @ [3600, 60, 1]).astype(np.int64)
