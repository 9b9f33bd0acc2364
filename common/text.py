"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import errno
import itertools
import os
import stat
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from .errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]

MAX_FILE_BYTES = 100_000_000
_HELD_OPEN = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.ETXTBSY)
_WAITS = (0.05, 0.2)
"""Seconds between tries at a file that is held open. A virus scanner lets go that soon, and a spreadsheet does not."""

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1256", "cp932", "gb18030", "cp949", "big5"]


def read_bytes(path: FilePath, *, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of an ordinary file of at most `limit` bytes."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is not an ordinary file")
        if status.st_size > limit:
            raise InputError(f"{path} has {status.st_size:,} bytes, above the limit of {limit:,}")
        return Path(path).read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None


def decode(content: bytes, encoding: str | None = None) -> str:
    """Text with "\\n" line ends and no byte-order mark.

    The encoding is the one that a mark gives, else `encoding`, else UTF-16 or UTF-8 if the bytes are such, else the
    likeliest code page. Code pages agree on ASCII, so a wrong guess can change a name but not a number.
    """
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _detect(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except ValueError:
        raise InputError(f"it is not valid {encoding} text; save it as UTF-8") from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError("it is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _detect(content: bytes) -> str:
    even, odd = content[0:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) > min(len(content), 4000) // 8 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(content)
    return "utf-8"


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    telling = b"\n".join(line for line in content[:1_000_000].splitlines() if not line.isascii())[:20_000]
    matches = from_bytes(telling, cp_isolation=_CODE_PAGES)
    # A few accents among ASCII letters fit every code page, and Western Europe's is by far the commonest.
    runs = sum(a > 127 and b > 127 and c > 127 for a, b, c in zip(telling, telling[1:], telling[2:], strict=False))
    best = matches.best() if runs else None
    for name in ([best.encoding] if best else []) + ["cp1252"]:
        try:
            content.decode(name)
        except UnicodeDecodeError:
            continue
        return name
    return "latin-1"


def read_text(path: FilePath, *, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> str:
    """A text file in any common encoding, with "\\n" line ends. See `decode`."""
    content = read_bytes(path, limit=limit)
    try:
        return decode(content, encoding)
    except InputError as error:
        raise InputError(f"cannot read {path}: {error}") from None


class WrittenAside(InputError):
    """A file could not be replaced, so what was meant for it is at `path`."""

    path: Path


def names_beside(path: Path) -> Iterator[Path]:
    """samples-2.csv, samples-3.csv and so on, for samples.csv."""
    return (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))


def _move(scratch: Path, target: Path) -> None:
    for wait in (*_WAITS, 0):
        try:
            os.replace(scratch, target)
            return
        except OSError as error:
            if not (isinstance(error, PermissionError) or error.errno in _HELD_OPEN) or not target.is_file():
                raise
        time.sleep(wait)
    aside = next(path for path in names_beside(target) if not os.path.lexists(path))
    os.replace(scratch, aside)
    written = WrittenAside(f"{target} is protected, or open in another program, so the new one is {aside}")
    written.path = aside
    raise written


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give a scratch path with the same suffix, which takes the place of `path` if the block ends without an error.

    If another program holds the file open, the new one is kept beside it, and `WrittenAside` says where.
    """
    target = Path(path)
    scratch = target.parent / f".{uuid.uuid4().hex[:12]}{''.join(target.suffixes[-2:])}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with open(scratch, "rb+") as written:
                os.fsync(written.fileno())
            _move(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def write_atomic(path: FilePath, content: str | bytes) -> None:
    """Write a file, and its folder if need be, so that a reader sees all of it or the old one. Text goes as UTF-8."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
