"""OpenFAST's output files: `.out` as text, and `.outb` as its NWTC library packs it."""

import re

import numpy as np

from ..errors import InputError, warn
from ..samples import Array
from .contents import PackedChannels
from .layout import Layout
from .rows import spaced_rows

_PACKED_TIMES, _UNPACKED, _STATED_WIDTH = 1, 3, 4
_NAME_WIDTH = 10
_HEADING = re.compile(r"^[ \t]*(Time[ \t][^\n,;]*)\n[ \t]*(\((?:s|sec)\)[^\n]*)\n", re.MULTILINE | re.IGNORECASE)
_LONGEST_HEAD = 200_000
BARE_EXPONENT = re.compile(r"[+-](?<=\d[+-])\d{3}\b")
"""Fortran drops the E of an exponent of three digits."""


def is_binary_output(content: bytes) -> bool:
    return content[:2] in (b"\x01\x00", b"\x02\x00", b"\x03\x00", b"\x04\x00")


def binary_output(content: bytes) -> tuple[list[str], list[str], PackedChannels]:
    """The names, units and channels of an `.outb` file. Bytes after the last step are ignored."""
    at = 0

    def take(kind: str, count: int) -> Array:
        nonlocal at
        start, at = at, at + np.dtype(kind).itemsize * count
        if count < 0 or at > len(content):
            raise InputError("it is not a whole OpenFAST binary file; the run may have stopped while writing it")
        return np.frombuffer(content, kind, count, start)

    (kind,) = take("<i2", 1).tolist()
    width = int(take("<i2", 1)[0]) if kind == _STATED_WIDTH else _NAME_WIDTH
    channels, steps = take("<i4", 2).tolist()
    first, second = take("<f8", 2).tolist()
    if min(width, channels, steps) < 1 or channels * steps > len(content):
        raise InputError("it is not a whole OpenFAST binary file, or it holds no step of any channel")
    packing = np.repeat([1.0, 0.0], channels) if kind == _UNPACKED else take("<f4", 2 * channels)
    take("u1", int(take("<i4", 1)[0]))  # the description
    words = [word.decode("latin-1").strip() for word in take(f"S{width}", 2 * (channels + 1)).tolist()]
    with np.errstate(all="ignore"):
        time = (take("<i4", steps) - second) / first if kind == _PACKED_TIMES else first + second * np.arange(steps)
        scales, offsets = packing.astype(float).reshape(2, -1)
    if not np.isfinite(time).all():
        raise InputError("its times are not finite, so it is not a sound OpenFAST binary file")
    stored = take("<f8" if kind == _UNPACKED else "<i2", steps * channels).reshape(steps, channels)
    units = [word.strip("() ") for word in words[channels + 1 :]]
    return words[: channels + 1], units, PackedChannels(time, stored, scales, offsets)


def text_output(text: str, source: str) -> Layout | None:
    """The layout of an `.out` file, or None for another text. Its free lines may hold anything."""
    heading = _HEADING.search(text[:_LONGEST_HEAD])
    if not heading or not (source.lower().endswith(".out") or re.search("FAST|generated", text[: heading.start()])):
        return None
    names, units = heading[1].split(), [unit.strip("() ") for unit in re.findall(r"\([^\t]*?\)(?!\S)|\S+", heading[2])]
    if len(names) != len(units):
        return None
    body = BARE_EXPONENT.sub(r"E\g<0>", text[heading.end() :])
    data = spaced_rows("\n" * text.count("\n", 0, heading.end()) + body)
    if len(data) > 1 and len(data[-1].cells) < len(names):
        warn(f"{source}: line {data.pop().line} is cut short, as when a run stops, and is left out.")
    for row in data:
        if len(row.cells) != len(names):
            raise InputError(f"line {row.line} has {len(row.cells)} values for {len(names)} channels")
    if not data:
        raise InputError("it holds no row of data")
    return Layout(names, units, data, [()] * len(names))
