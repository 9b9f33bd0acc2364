"""From a file to a `Table`: CSV, text and workbooks, NDBC buoy records, AeroDyn polars and OpenFAST output."""

import gzip
import io
import numbers
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError, collect_warnings, located, one_of
from ..text import MAX_FILE_BYTES, FilePath, decode, read_bytes
from . import ndbc, openfast
from .contents import TextCells
from .grid import Grid, regular_grid
from .layout import Layout, find_layout
from .rows import MAX_ROWS, WHITESPACE, Row, is_workbook, text_rows, workbook_rows
from .table import Options, Table

_HEAD_LINES = 2000


class Saved(NamedTuple):
    """What the user says of how a file is saved. `read_table` gives the meaning."""

    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows of a file, before its heading is told from its data."""

    source: str
    rows: list[Row]
    separator: str
    decimal: str | None
    options: Options
    channels: Layout | None = None
    """The layout of a simulation's output, which its format fixes."""

    def layout(self) -> tuple[Layout, bool]:
        """The heading and the data, and whether they are a buoy's."""
        spaced = self.separator == WHITESPACE
        buoy = None if self.channels else ndbc.ndbc_layout(self.rows, self.source, spaced=spaced)
        return self.channels or buoy or find_layout(self.rows, self.source, spaced=spaced), buoy is not None

    def table(self) -> Table:
        with located(self.source):
            layout, buoy = self.layout()
        return self.laid_out(layout, buoy=buoy)

    def laid_out(self, layout: Layout, *, buoy: bool = False, rest: Grid | None = None) -> Table:
        names, units, data, aliases = layout
        cells = TextCells(data, names, self.separator, self.decimal, rest)
        codes = [ndbc.fill_codes(name) if buoy else () for name in names]
        return Table(self.source, tuple(names), tuple(units), cells, self.options, aliases, codes, bool(self.channels))


def read_table(
    path: FilePath,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    convert_units: bool | None = None,
    missing: Sequence[float] | None = None,
    day_first: bool | None = None,
) -> Table:
    """Read a CSV or text file, an xlsx, xls or ods workbook, or OpenFAST's `.out` or `.outb`.

    Titles, comments, empty rows and a row of units are recognised. `convert_units` brings each column to SI by the unit
    in its heading. `missing` lists the numbers that stand for a missing value; without it, usual codes such as -999 are
    found and warned of. The other options are needed only when an error asks for one: `separator` is one character (a
    space for any white space), `decimal` is "." or ",", and `day_first` tells the meaning of 01/02/2024.
    """
    saved = Saved(sheet=sheet, separator=separator, decimal=decimal, encoding=encoding)
    found = open_table(path, saved, Options(convert_units=convert_units, missing=missing, day_first=day_first))
    return found if isinstance(found, Table) else found.table()


def open_table(path: FilePath, saved: Saved, options: Options) -> Sheet | Table:
    """The rows of a file, or its table if it is binary or a long record."""
    content, source, missing = read_bytes(path), str(path), options.missing
    sheet, separator, decimal, encoding = saved
    with located(source):
        if decimal is not None:
            one_of("decimal mark", decimal, (".", ","))
        if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
            raise InputError(f"separator must be one character, such as ';', not {separator!r:.40}")
        if missing is not None and not (
            isinstance(missing, list | tuple) and all(isinstance(code, numbers.Real) for code in missing)
        ):
            raise InputError(f"missing must be a list of numbers, such as [-999], not {missing!r:.40}")
        content = _unzipped(content)
        if is_workbook(content):
            return Sheet(source, workbook_rows(content, sheet), "", decimal, options)
        if sheet is not None:
            raise InputError(f"it is not a workbook, so it has no sheet {sheet!r}")
        if openfast.is_binary_output(content):
            names, units, channels = openfast.binary_output(content)
            nothing = [()] * len(names)
            return Table(source, tuple(names), tuple(units), channels, options, nothing, nothing, simulated=True)
        text = decode(content, encoding)

        def opened(text: str) -> Sheet:
            if output := openfast.text_output(text, source):
                return Sheet(source, output.data, WHITESPACE, decimal, options, output)
            return Sheet(source, *text_rows(text, separator, decimal), decimal, options)

        return _long_record(text, opened) or opened(text)


def _long_record(text: str, opened: Callable[[str], Sheet]) -> Table | None:
    """The table of a long text whose first lines show its layout, and whose other lines all keep to it."""
    *head, rest = text.split("\n", _HEAD_LINES)
    if len(head) < _HEAD_LINES or not _HEAD_LINES < rest.count("\n") < MAX_ROWS - _HEAD_LINES:
        return None
    try:
        with collect_warnings() as log:
            sheet = opened("\n".join(head) + "\n")
            layout, buoy = sheet.layout()
    except InputError:
        return None
    plain = layout.data[-1] is sheet.rows[-1] and layout.data[-1].line == _HEAD_LINES
    if not plain or (sheet.channels and openfast.BARE_EXPONENT.search(rest)):
        return None
    if (grid := regular_grid(rest, sheet.separator, len(layout.names))) is None:
        return None
    log.replay()
    return sheet.laid_out(layout, buoy=buoy, rest=grid)


def _unzipped(content: bytes) -> bytes:
    """NDBC's archive, like many, hands out its files in gzip."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"it is not a whole gzip file ({error}); fetch it again") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"it unpacks to more than the limit of {MAX_FILE_BYTES:,} bytes")
    return content
