"""The keywords of an Abaqus input file, each with its options and its rows of data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...common.errors import InputError
from ...common.text import read_text
from .lines import MAX_INCLUDES


@dataclass
class Block:
    place: str
    keyword: str
    options: dict[str, str]
    rows: list[list[str]] = field(default_factory=list)


def _text_lines(path: Path, included: list[Path]) -> Iterator[tuple[str, str]]:
    """The place and text of each line that is not a comment, through included files."""
    included.append(path)
    if len(included) > MAX_INCLUDES:
        raise InputError(f"it includes itself, or more than {MAX_INCLUDES} files")
    for count, line in enumerate(map(str.strip, read_text(path).split("\n")), 1):
        if not line or line.startswith("**"):
            continue
        place = f"line {count}" + (f" of {path.name}" if path != included[0] else "")
        source = re.search(r',\s*INPUT\s*=\s*"?([^,"]+)', line, re.IGNORECASE) if line[0] == "*" else None
        if not line.upper().startswith("*INCLUDE"):
            yield place, line
        if source:
            yield from _text_lines(path.parent / source[1].strip().replace("\\", "/"), included)


def read_blocks(path: Path) -> list[Block]:
    blocks: list[Block] = []
    continued = False
    for place, line in _text_lines(path, []):
        words = [word.strip() for word in line.split(",")]
        if line[0] == "*":
            blocks.append(Block(place, "".join(words.pop(0)[1:].upper().split()), {}))
        elif not blocks:
            continue
        if line[0] == "*" or (continued and not blocks[-1].rows and "=" in line):
            pairs = (word.partition("=") for word in words)
            blocks[-1].options |= {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
        elif continued and blocks[-1].rows and blocks[-1].keyword == "ELEMENT" and len(blocks[-1].rows[-1]) > 8:
            blocks[-1].rows[-1] += words
        else:
            blocks[-1].rows.append(words[:-1] if line[-1] == "," else words)
        continued = line[-1] == ","
    return blocks


def floats(words: list[str]) -> list[float]:
    try:
        return [float(word.upper().replace("D", "E") or 0) for word in words]
    except ValueError:
        raise InputError(f"expected numbers, not {', '.join(words)!r:.80}") from None


def label(word: str) -> str:
    if not re.fullmatch("[0-9]{1,10}", word):
        raise InputError(f"expected the number of a node or an element, not {word!r:.40}")
    return str(int(word))
