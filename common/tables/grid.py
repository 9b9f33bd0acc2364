"""The regular rows of a long record, kept as bytes and cut into cells only for the columns that are asked for."""

from dataclasses import dataclass

import numpy as np

from ..samples import Array
from .rows import MAX_CELLS, WHITESPACE

_LONGEST_CELL = 60
_NEWLINE, _SPACE = b"\n "
_FIRST_SIGNS = list(b"0123456789")


@dataclass(frozen=True, eq=False)
class Grid:
    """`starts` and `ends` place each cell in `letters`, by row and column."""

    letters: Array
    starts: Array
    ends: Array

    def __len__(self) -> int:
        return len(self.starts)

    def text(self, place: int) -> list[str]:
        starts, lengths = self.starts[:, place], self.ends[:, place] - self.starts[:, place]
        steps = np.arange(lengths.max() + 1)
        cells = self.letters.take(starts[:, None] + steps, mode="clip")
        cells[np.arange(len(cells)), lengths] = _NEWLINE
        joined = cells[steps <= lengths[:, None]].tobytes().decode("ascii")
        found = joined[:-1].split("\n")
        return list(map(str.strip, found)) if " " in joined or "\t" in joined else found


def regular_grid(text: str, separator: str, width: int) -> Grid | None:
    """The cells of lines that each begin with a digit and have `width` cells. None if any line needs a closer look."""
    if not (text.isascii() and separator.isascii()) or any(sign in text for sign in '"#'):
        return None
    letters = np.frombuffer(text.rstrip("\n").encode("ascii") + b"\n", dtype=np.uint8)
    breaks = np.flatnonzero(letters == _NEWLINE)
    if len(breaks) * width > MAX_CELLS or np.count_nonzero(letters < _SPACE) > len(breaks) + text.count("\t"):
        return None
    if separator == WHITESPACE:
        edges = np.flatnonzero(np.diff(letters > _SPACE, prepend=False)).astype(np.int32)
        starts, ends = edges[::2], edges[1::2]
    else:
        ends = np.flatnonzero((letters == ord(separator)) | (letters == _NEWLINE)).astype(np.int32)
        starts = np.insert(ends[:-1] + 1, 0, 0)
    if len(starts) != len(breaks) * width or (ends - starts).max() > _LONGEST_CELL:
        return None
    starts, ends = starts.reshape(-1, width), ends.reshape(-1, width)
    if (ends[:, -1] > breaks).any() or (starts[1:, 0] <= breaks[:-1]).any():
        return None
    first = starts[:, 0].copy()
    for _ in range(_LONGEST_CELL):
        if not (padded := letters[first] == _SPACE).any():
            break
        first += padded
    return Grid(letters, starts, ends) if np.isin(letters[first], _FIRST_SIGNS).all() else None
