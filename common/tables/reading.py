"""From a file to a `Table`: CSV, text and workbooks, NDBC buoy records, AeroDyn polars and OpenFAST output."""

import gzip
import io
import numbers
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError, located, one_of
from ..text import MAX_FILE_BYTES, FilePath, decode, read_bytes
from . import ndbc, openfast
from .contents import TextCells
from .layout import Layout, find_layout
from .rows import WHITESPACE, Row, is_workbook, text_rows, workbook_rows
from .table import Options, Table


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows of a file, before its heading is told from its data."""

    source: str
    rows: list[Row]
    separator: str
    decimal: str | None
    options: Options

    def table(self) -> Table:
        spaced = self.separator == WHITESPACE
        with located(self.source):
            if buoy := ndbc.ndbc_layout(self.rows, self.source, spaced=spaced):
                return self.laid_out(buoy, buoy=True)
            return self.laid_out(find_layout(self.rows, self.source, spaced=spaced))

    def laid_out(self, layout: Layout, *, buoy: bool = False, simulated: bool = False) -> Table:
        names, units, data, aliases = layout
        cells = TextCells(data, names, self.separator, self.decimal, (ndbc.MISSING_WORD,) * buoy)
        codes = [ndbc.fill_codes(name) if buoy else () for name in names]
        return Table(self.source, tuple(names), tuple(units), cells, self.options, aliases, codes, simulated)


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
    found = open_table(
        path,
        sheet=sheet,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        convert_units=convert_units,
        missing=missing,
        day_first=day_first,
    )
    return found if isinstance(found, Table) else found.table()


def open_table(
    path: FilePath,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    convert_units: bool | None = None,
    missing: Sequence[float] | None = None,
    day_first: bool | None = None,
) -> Sheet | Table:
    """The rows of a file, or its table if the format leaves no doubt of the layout."""
    content, source = read_bytes(path), str(path)
    with located(source):
        if decimal is not None:
            one_of("decimal mark", decimal, (".", ","))
        if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
            raise InputError(f"separator must be one character, such as ';', not {separator!r:.40}")
        if missing is not None and not (
            isinstance(missing, list | tuple) and all(isinstance(code, numbers.Real) for code in missing)
        ):
            raise InputError(f"missing must be a list of numbers, such as [-999], not {missing!r:.40}")
        options, content = (
            Options(convert_units=convert_units, missing=missing, day_first=day_first),
            _unzipped(content),
        )
        if is_workbook(content):
            return Sheet(source, workbook_rows(content, sheet), "", decimal, options)
        if sheet is not None:
            raise InputError(f"it is not a workbook, so it has no sheet {sheet!r}")
        if openfast.is_binary_output(content):
            names, units, channels = openfast.binary_output(content)
            nothing = [()] * len(names)
            return Table(source, tuple(names), tuple(units), channels, options, nothing, nothing, simulated=True)
        text = decode(content, encoding)
        if output := openfast.text_output(text, source):
            return Sheet(source, [], WHITESPACE, decimal, options).laid_out(output, simulated=True)
        return Sheet(source, *text_rows(text, separator, decimal), decimal, options)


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
