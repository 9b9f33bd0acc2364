"""Cutting a workbook or a text into rows of cells."""

import csv
import datetime
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..errors import InputError, unknown
from .cells import is_missing, is_number

MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
MAX_COLUMNS = 2_000
MAX_UNPACKED_BYTES = 500_000_000
WHITESPACE = " "

_COMMENT = re.compile(r"[ \t]*(?:#(?!N/?[AV]|[A-Z/0]+[!?]|[,;|])|!|%(?![,;|])|//)[#!% ]*")
_FILLED_CELL = re.compile(rb'[<:]c [^<>]{0,99}?\br="([A-Z]{1,9})([0-9]{1,12})"[^<>]*(?<!/)>')
# Dates with spaces or a comma in them, which would count for those separators.
_WORDY_DATE = re.compile(
    r"(?<![\w.])(?:[A-Z][a-z]{2,8},? )?(?:\d\d?\.? [^\W\d_]{3,9}\.?|[^\W\d_]{3,9}\.? \d\d?,?) \d{4}(?![\d.])"
    r"|(?<=\d) \d\d?:\d\d(?::\d\d)?(?: [AP]M)?"
    r"|(?<=\d{8}) \d{4}(?=,)|(?<=\d) [-\u2013] (?=[\d.]+,)"  # a compact time, and a class such as 4 - 6
)
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


class Row(NamedTuple):
    line: int
    cells: list[str]
    commented: bool = False


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_rows(content: bytes, sheet: str | None) -> list[Row]:
    """The rows of an xlsx, xls or ods sheet. Without a name, one visible sheet alone may hold numbers."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        if content.startswith(b"PK"):
            _check_archive(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet is not None and sheet not in book.sheet_names:
            raise unknown("sheet", sheet, book.sheet_names)
        visible = [item.name for item in book.sheets_metadata if item.visible == SheetVisibleEnum.Visible]
        found = {}
        for name in visible if sheet is None else [sheet]:
            values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            rows = _kept(Row(line, [_spell(value) for value in row]) for line, row in enumerate(values, 1))
            if any(is_number(cell) for row in rows for cell in row.cells):
                found[name] = rows
    except InputError:
        raise
    except BaseException as error:  # zip, zlib and calamine each have their own, and a Rust panic is no Exception
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"it is not a workbook that can be read ({error}); save it as xlsx or CSV") from None
    if len(found) > 1:
        raise InputError(f"sheets {', '.join(map(repr, found))} all hold numbers; choose one with `sheet`")
    return next(iter(found.values()), [])


def _check_archive(content: bytes) -> None:
    """calamine holds the whole rectangle of a sheet's cells, and ends the process if that does not fit in memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise InputError(f"it unpacks to {size:,} bytes, above the limit of {MAX_UNPACKED_BYTES:,}")
        for name in archive.namelist():
            rows = columns = 0
            for cell in _FILLED_CELL.finditer(archive.read(name) if "worksheets/" in name else b""):
                rows = max(rows, int(cell[2]))
                columns = max(columns, sum((letter - 64) * 26**place for place, letter in enumerate(cell[1][::-1])))
            if rows * columns > MAX_CELLS:
                raise InputError(
                    f"a sheet spans {rows:,} rows and {columns:,} columns, above the limit of {MAX_CELLS:,} cells"
                )


def _spell(value: object) -> str:
    if isinstance(value, float):
        # A stored 1.234 is spelt with no decimal mark, so that it says nothing of how the text beside it was typed.
        digits, _, exponent = f"{value:.17e}".replace(".", "").partition("e")
        return f"{value:.0f}" if value.is_integer() or not exponent else f"{digits}e{int(exponent) - 17}"
    return value.isoformat() if isinstance(value, datetime.date) else str(value).strip()


def text_rows(text: str, separator: str | None, decimal: str | None) -> tuple[list[Row], str]:
    """The rows of a text, and the separator that cut them."""
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"it has more than {MAX_ROWS:,} lines, which is the limit")
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        separator, lines[0] = separator or declared[1], ""
    if "NumAlf" in text:
        _keep_airfoil_table(lines)
    separator = separator or _find_separator(lines, decimal)
    return _kept(_split(lines, separator)), separator


def spaced_rows(text: str) -> list[Row]:
    """The rows of a text whose cells are parted by white space, without its comments."""
    return [row for row in text_rows(text, WHITESPACE, None)[0] if not row.commented]


def _keep_airfoil_table(lines: list[str]) -> None:
    """Blank all but the coefficients of an AeroDyn 15 airfoil file, where they follow their count, NumAlf."""
    counts = [
        (at, line.split()[0]) for at, line in enumerate(lines[:20_000]) if re.match(r"\s*\d{1,7}\s+NumAlf\b", line)
    ]
    if not counts:
        return
    if len(counts) > 1:
        raise InputError(f"it holds {len(counts)} airfoil tables; keep the one for your Reynolds number")
    at, count = counts[0]
    lines[: at + 1] = [""] * (at + 1)
    data = [index for index, line in enumerate(lines) if line.strip() and not _COMMENT.match(line)]
    if len(data) < int(count):
        raise InputError(f"line {at + 1} announces {count} rows, but {len(data)} follow")
    for index in data:
        lines[index] = lines[index].partition("!")[0]
    del lines[data[int(count)] if len(data) > int(count) else len(lines) :]
    lines[:] = [line.replace("\t", " ") for line in lines]


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    comments = {at: match.end() for at, match in enumerate(map(_COMMENT.match, lines)) if match}
    if separator == WHITESPACE:
        for at, line in enumerate(lines):
            line = line[comments[at] :] if at in comments else line.partition(" #")[0]
            words = [a or b for a, b in _WORD.findall(line)] if '"' in line or not line.isascii() else line.split()
            yield Row(at + 1, words, at in comments)
        return
    bare = (line[comments[at] :].replace('"', "") if at in comments else line for at, line in enumerate(lines))
    reader = csv.reader((line + "\n" for line in bare), delimiter=separator, skipinitialspace=True)
    at = 0
    try:
        for cells in reader:
            if reader.line_num - at > 1 and any(is_number(part) for part in _swallowed(cells, separator)):
                raise InputError(f"line {at + 1} opens a quotation mark that takes in the rows after it; close it")
            yield Row(at + 1, list(map(str.strip, cells)), at in comments)
            at = reader.line_num
    except csv.Error as error:
        raise InputError(f"line {at + 1} cannot be cut into cells ({error}); check its quotation marks") from None


def _swallowed(cells: list[str], separator: str) -> list[str]:
    return [part.strip() for cell in cells for line in cell.split("\n")[1:] for part in line.split(separator)]


def _kept(rows: Iterable[Row]) -> list[Row]:
    """The rows that hold something, without their empty last cells."""
    kept, total = [], 0
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        total += len(row.cells)
        if len(row.cells) > MAX_COLUMNS or total > MAX_CELLS:
            raise InputError(f"line {row.line} passes the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")
        if row.cells:
            kept.append(row)
    return kept


def _find_separator(lines: list[str], decimal: str | None) -> str:
    """The separator under which most lines are rows of numbers. One column is given the semicolon."""
    filled = [_WORDY_DATE.sub("-0-", line[:20_000]) for line in lines[:2000] if line.strip()]
    sample = [line for line in filled if not _COMMENT.match(line) and re.search("[0-9]", line)][:300]
    figures = [line for line in sample if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))]
    sample = figures if len(figures) * 4 >= len(sample) else sample  # without the titles and headings that hold a digit
    alone = [line for line in sample if is_number(line.strip().strip('"'))]
    score = {mark: _score(sample, mark) for mark in ("\t", ";", "|", ",", WHITESPACE) if mark != decimal}
    for mark in "\t;|":
        # Tabs that only align the cells of another separator leave that one's cells whole.
        if score[mark][0] * 2 > len(sample) and (mark != "\t" or score[mark][1] >= score.get(",", (0, 0))[1]):
            return WHITESPACE if mark == "\t" and _tabs_align(sample, filled) else mark
    best = max((mark for mark in (",", WHITESPACE) if mark in score), key=lambda mark: score[mark][::-1])
    if len(alone) * 2 < len(sample) or not alone:
        return best if score[best][0] else ";"
    # Most lines are one number. They may also be two, as 1,5 or 1 250 are: the heading decides.
    split = [line for line in alone if best in line.strip() and '"' not in line]
    if not split:
        return "," if best == "," and score[best][0] else ";"
    headings = [_COMMENT.sub("", line, count=1) for line in filled[: filled.index(alone[0])]]
    if not headings:
        if best == WHITESPACE or decimal == "." or len(alone) < len(sample):
            return best
        raise InputError(
            f"{split[0].strip()!r} may be one number with a decimal comma, or two; add a heading, "
            'or give `decimal` as "," or "."'
        )
    heading = re.sub(r'"[^"]*"' if best == "," else r"\s[(\[][^()\[\]]*[)\]]", "x", headings[-1].strip())
    if best not in heading or (best == WHITESPACE and len(split) < len(alone)):
        return ";"
    if best == "," and decimal is None and (len(split) < len(alone) or (", " in heading and len(alone) == len(sample))):
        raise InputError(
            f"under the heading {headings[-1].strip()!r:.80}, {split[0].strip()!r} may be one number with a decimal "
            'comma, or two; give `decimal` as "," or "."'
        )
    return best


def _score(lines: list[str], separator: str) -> tuple[int, float]:
    """How many lines the separator cuts into cells with a number among them, and the share of numbers in all cells."""
    rows = [_cells(line, separator) for line in lines]
    count = sum(len(cells) > 1 and any(map(is_number, cells)) for cells in rows)
    cells = [cell for cells in rows if len(cells) > 1 for cell in cells[:50] if not is_missing(cell)]
    return count, sum(map(is_number, cells)) / max(len(cells), 1) * count / max(len(lines), 1)


def _cells(line: str, separator: str) -> list[str]:
    if separator == WHITESPACE:
        return [a or b for a, b in _WORD.findall(line)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _tabs_align(sample: list[str], filled: list[str]) -> bool:
    """Whether tabs are mere white space: they vary in number from row to row, or the heading has spaces instead."""
    rows = [line for line in sample if all(map(is_number, line.split()))]
    if len(rows) * 2 < len(sample):
        return False
    tabs, words = Counter(line.count("\t") for line in rows), {len(line.split()) for line in rows}
    headings = filled[: filled.index(rows[0])]
    spaced = bool(headings) and not any("\t" in line for line in headings)
    return len(words) == 1 and (len(tabs) > 1 or spaced)
