"""Plain text for a terminal or a log."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

WIDTH = 100
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """`text` with the characters that would steer a terminal spelt out."""
    return _CONTROL.sub(lambda match: match.group().encode("unicode_escape").decode(), text)


def figure(value: Any, digits: int = 5) -> str:
    """A number to some significant digits, with its thousands marked."""
    if value is None or math.isnan(value):
        return "no answer"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e7 else f"{value + 0.0:.{digits}g}"


def columns(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Rows as aligned lines: the first `left` columns to the left, the others to the right. Empty ones are dropped."""
    if not rows:
        return []
    filled = [index for index in range(len(rows[0])) if any(row[index] for row in rows[1:] or rows)]
    widths = {index: max(len(row[index]) for row in rows) for index in filled}
    return [
        "   ".join(f"{row[index]:{'<' if index < left else '>'}{widths[index]}}" for index in filled).rstrip()
        for row in rows
    ]


def wrapped(sentences: Iterable[str], bullet: str = "") -> list[str]:
    options: Any = {"initial_indent": bullet, "subsequent_indent": "  ", "break_on_hyphens": False}
    return [line for sentence in sentences for line in textwrap.wrap(sentence, WIDTH - 2, **options)]


def section(heading: str, lines: Iterable[str]) -> str:
    """A heading over indented lines, or nothing if there are none."""
    body = [f"  {line}".rstrip() for line in lines]
    return "\n".join([heading, *body]) if body else ""


def page(*sections: str) -> str:
    return printable("\n\n".join(part for part in sections if part))
