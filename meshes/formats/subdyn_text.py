"""The settings and tables of a SubDyn input file, found by their labels: its title's version is often wrong."""

import math
import re
from typing import NamedTuple

from ...common.errors import InputError
from ..mesh import MAX_MEMBERS

_TABLES = {
    "joints": "njoints",
    "reactions": "nreact",
    "interface": "ninterf",
    "members": "nmembers",
    "arbitrary": "nxpropsets|npropsetsx",
    "cables": "ncablepropsets|npropsetsc",
    "links": "nrigidpropsets|npropsetsr",
    "springs": "nspringpropsets|npropsetss",
    "circular": r"npropsets\w*",
    "cosines": "ncosms",
    "masses": "ncmass",
}
_SETTING = re.compile(r"\s*([+-]?[0-9]{1,9})[\s,]+([A-Za-z]\w{2,})(?:\s|$|-)")
_DAMPING = re.compile(r"(?i)\b(?:JDampings|GuyanDampMod)\b")
_WORD = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^\s,;!#]+))[\s,;]*""")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")


class Row(NamedTuple):
    line: int
    words: list[str]

    def numbers(self, start: int, stop: int) -> list[float]:
        """The values in columns `start` to `stop`, from 0."""
        if len(self.words) < stop:
            raise InputError(f"line {self.line} has {len(self.words)} values where {stop} are needed")
        values = []
        for word in self.words[start:stop]:
            values.append(float(word.lower().replace("d", "e")) if _NUMBER.fullmatch(word) else math.nan)
            if not abs(values[-1]) < 1e30:
                raise InputError(f"line {self.line}: {word!r:.40} is not a number of a usable size")
        return values

    def label(self, column: int) -> str:
        """A whole number, as a name."""
        (value,) = self.numbers(column, column + 1)
        if not value.is_integer():
            raise InputError(f"line {self.line}: {self.words[column]!r:.40} is not a whole number")
        return str(int(value))

    @property
    def width(self) -> int:
        """How many numbers the row begins with."""
        return next((at for at, word in enumerate(self.words) if not _NUMBER.fullmatch(word)), len(self.words))


class Sections(NamedTuple):
    settings: dict[str, int]
    tables: dict[str, list[Row]]
    headings: dict[str, str]
    position: list[float]
    """The initial position of the whole as a rigid body, where the file has one."""
    damping: list[str]
    """The labels of the settings that give some damping."""


def is_subdyn(text: str) -> bool:
    return all(re.search(rf"(?i)[0-9][ \t,]+{label}\b", text) for label in ("NJoints", "NReact"))


def words(line: str) -> list[str]:
    """The values of a line, up to a comment."""
    found: list[str] = []
    at = 0
    while (match := _WORD.match(line, at)) and len(found) < 40:
        found.append(match[1] or match[2] or match[3] or "")
        at = match.end()
    return found


def split_sections(text: str) -> Sections:
    """Cut a file into its whole-number settings and its tables. Labels and headings come in lower case."""
    lines = [(count, line.strip()[:2000]) for count, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(count, line) for count, line in lines[1:] if line[0] not in "!#%"]
    sections = Sections({}, {}, {}, [], [])
    for at, (count, line) in enumerate(lines):
        if "masses" in sections.tables and re.match(r"(?i)\W*END\b", line):
            break
        if line.lower().startswith("rbsurge"):
            sections.position.extend(value for row in _rows(lines, at) for value in row.numbers(0, row.width))
        if damping := _DAMPING.search(line):
            row = Row(count, words(line))
            if (after := row.words[row.width : row.width + 1]) == [damping[0]] and any(row.numbers(0, row.width)):
                sections.damping.extend(after)
        if not (match := _SETTING.match(line)):
            continue
        value, label = int(match[1]), match[2].lower()
        sections.settings[label] = value
        name = next((name for name, pattern in _TABLES.items() if re.fullmatch(pattern, label)), None)
        if name is None:
            continue
        heading = lines[at + 1][1].lower() if at + 1 < len(lines) else ""
        name = "rectangular" if "xsecsa" in heading else name
        if name in sections.tables:
            raise InputError(f"line {count} starts a second table of {name}")
        if value > MAX_MEMBERS:
            raise InputError(f"line {count}: {match[2]} is {value:,}, above the limit of {MAX_MEMBERS:,}")
        rows = _rows(lines, at + 1)
        if value != len(rows) and (value or name in ("joints", "reactions", "members", "masses")):
            raise InputError(f"line {count}: {match[2]} is {value}, but {len(rows)} rows follow")
        sections.tables[name], sections.headings[name] = rows[:value], heading
    if missing := [
        name
        for name in ("joints", "reactions", "interface", "members", "circular", "masses")
        if name not in sections.tables
    ]:
        raise InputError(f"it has no table of {missing[0]}; the file is cut short, or a count has lost its label")
    return sections


def _rows(lines: list[tuple[int, str]], start: int) -> list[Row]:
    """The rows after a count, up to the next section. Names and units take two lines."""
    rows: list[Row] = []
    for at in range(start, len(lines)):
        count, line = lines[at]
        row = Row(count, words(line))
        if row.width and not _SETTING.match(line):
            rows.append(row)
        elif rows or at >= start + 2 or line.startswith(("--", "==")):
            break
    return rows
