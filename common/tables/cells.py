"""What a cell of a table holds: a number in some national spelling, a date, a unit, or nothing."""

import re
import unicodedata
from collections.abc import Iterable

from .units import has_no_scale, readings

_MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nil", "missing", "nd", "n.d.", "?", ".", "-", "--", "---"]
    + ["\u2013", "\u2014", "#n/a", "#na", "#nv", "<na>", "\\n"]
)
NDBC_GAP = "MM"
"""A missing value among numbers, and a month or a unit in a heading."""
_SPELLING = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_SPELLING |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}


def _grammar(point: str, group: str) -> re.Pattern[str]:
    digits = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)"
    return re.compile(rf"[+-]?(?:{digits}(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eEdD][+-]?[0-9]{{1,3}})?")


_NUMBER = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_FLOAT = {".": str.maketrans("dD", "ee", ", '"), ",": str.maketrans("dD,", "ee.", ". '")}
_BASE_UNIT = (
    r"(?:[kMGmcµμh]?(?:m|s|g|N|Pa|W|Hz|J|Nm|bar)|t|sec|min|h|hr|yr|mo|dy|mn|d|rad|deg[TCF]?|°[CF]?|%|-|1"
    r"|ft|in|kts?|kn|knots|mph|nmi|psi|ksi|kips?|lbf?|rpm)(?:\^?-?[1-4]|[²³])?"
)
_UNIT = re.compile(rf"\(.*\)|\[.*\]|{_BASE_UNIT}(?:[ /·.*-]{_BASE_UNIT})*")
_TIME_UNIT = re.compile(r"UTC|GMT|TS|RN|ISO ?8601|\w+ since \d.*|(?i:[ymdhs]{2,4}(?:[-/.: T]+[ymdhs]{2,4})+)")
_CALENDAR_WORD = re.compile(r"(?i:year|day|hour|minute|second|strain|count)")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?")
_NAME_AND_UNIT = re.compile(r"(.*?\S)\s*[(\[]([^()\[\]]*)[)\]]")


def plain(cell: str) -> str:
    """A cell without typographic or full-width signs, or the apostrophe with which a spreadsheet marks text."""
    return (cell if cell.isascii() else cell.translate(_SPELLING)).removeprefix("'")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def decimal_marks(cell: str) -> str:
    """The decimal marks under which a cell is a number: none, ".", "," or both."""
    cell = plain(cell)
    return "".join([mark for mark, grammar in _NUMBER.items() if grammar.fullmatch(cell)])


def is_number(cell: str) -> bool:
    cell = plain(cell)
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def proven_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell can only be read with: 1,5 proves the comma, and 1,500 proves nothing."""
    return {decimal_marks(cell) for cell in cells if "," in cell or "." in cell} & {".", ","}


def to_float(cell: str, mark: str) -> float | None:
    """The number in a cell, NaN if it is missing, or None if it is something else."""
    if mark == "." and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    spelt = plain(cell)
    if _NUMBER[mark].fullmatch(spelt):
        return float(spelt.translate(_TO_FLOAT[mark]))
    return float("nan") if is_missing(cell) or cell == NDBC_GAP else None


def is_label(cell: str) -> bool:
    """Whether a cell can name a column. A mistyped value, such as "<0.5" or "12x", cannot."""
    return not is_missing(cell) and not re.fullmatch(r"[<>~=+\-\u2212 ]*[0-9.,][^ ]*|#[A-Z/0]+[!?]|[+-]?inf", cell)


def is_unit(cell: str) -> bool:
    if len(cell) >= 40 or not cell or _CALENDAR_WORD.fullmatch(cell):
        return False
    return bool(_UNIT.fullmatch(cell) or _TIME_UNIT.fullmatch(cell) or has_no_scale(cell) or readings(cell))


def fold(name: str) -> str:
    """A name without case, accents, spaces and underscores."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter) and letter not in "_ \t\n")


def split_unit(heading: str) -> tuple[str, str]:
    """ "Speed (m/s)" as ("Speed", "m/s")."""
    match = _NAME_AND_UNIT.fullmatch(plain(heading)) if len(heading) < 200 else None
    return (match[1], match[2].strip()) if match else (heading, "")
