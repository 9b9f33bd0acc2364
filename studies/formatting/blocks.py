"""What a report is made of. Everything here is plain text: the template escapes it."""

import base64
import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...common.errors import SeaframeError
from ...views.style import encoded, power_of_ten
from .terminal import figure

MOST_ROWS = 60
_PIXELS_PER_INCH = 108


@dataclass(frozen=True)
class Card:
    """An answer in large type. `tone` is "good" or "bad" where there is a target to judge it by."""

    heading: str
    value: str
    lines: Sequence[str] = ()
    tone: str = ""


@dataclass(frozen=True)
class Bar:
    """A share, as a table's cell."""

    share: float

    @property
    def text(self) -> str:
        return f"{100 * self.share:z.1f} %" if math.isfinite(self.share) else "undefined"

    @property
    def width(self) -> float:
        return round(100 * min(self.share, 1), 1) if self.share > 0 else 0


@dataclass(frozen=True)
class Table:
    """The first `words` columns are text, and the others numbers."""

    head: Sequence[str]
    rows: Sequence[Sequence[str | Bar]]
    words: int
    caption: str
    note: str


@dataclass(frozen=True)
class Picture:
    description: str
    source: str
    width: int
    height: int
    caption: str = ""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Alert:
    heading: str
    sentences: Sequence[str]
    more: int = 0


@dataclass(frozen=True)
class Listing:
    heading: str
    text: str


Block: TypeAlias = Card | Table | Picture | Heading | Paragraph | Alert | Listing
Blocks: TypeAlias = Iterator[Block]


@dataclass(frozen=True)
class Section:
    anchor: str
    heading: str
    blocks: Sequence[Block]

    def runs(self) -> list[tuple[str, list[Block]]]:
        """Neighbours of one kind together, since cards and pictures stand side by side."""
        return [(kind.__name__, list(same)) for kind, same in itertools.groupby(self.blocks, type)]


def table(
    head: Sequence[str], rows: Iterable[Sequence[Any]], words: int = 1, caption: str = "", note: str = ""
) -> Blocks:
    """A table without its empty columns and cut to a readable length, or nothing if it has no rows."""
    if not (rows := list(rows)):
        return
    if len(rows) > MOST_ROWS:
        note = f"The first {MOST_ROWS} of {len(rows):,} rows. {note}".rstrip()
    rows = rows[:MOST_ROWS]
    filled = [column for column in range(len(rows[0])) if any(row[column] for row in rows)]
    cells = [[row[column] for column in filled] for row in rows]
    yield Table([head[column] for column in filled if head], cells, sum(c < words for c in filled), caption, note)


def picture(description: str, drawn: Any, kind: str = "svg", caption: str = "") -> Picture:
    """A figure as an image of its own, in which nothing can run. The browser sets an SVG's text, in any script."""
    content = encoded(drawn, kind, drawn.dpi, **{"svg.fonttype": "none"})
    source = f"data:image/{'svg+xml' if kind == 'svg' else kind};base64,{base64.b64encode(content).decode()}"
    width, height = (round(side * _PIXELS_PER_INCH) for side in drawn.get_size_inches())
    return Picture(description, source, width, height, caption)


def plot(description: str, draw: Callable[..., Any], *arguments: Any, **options: Any) -> Blocks:
    """A plot, or the reason why there is none."""
    try:
        yield picture(description, draw(*arguments, **options))
    except SeaframeError as error:
        yield Paragraph(f"{description} is not drawn: {error}.", small=True)


def numeral(value: Any, digits: int = 4) -> str:
    """A number as it is printed in books, such as "−2.1 × 10¹¹". None is left blank."""
    if value is None:
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = re.sub(r"e([+-]\d+)", lambda match: f" × {power_of_ten(int(match[1]))}", figure(value, digits))
    return text.replace("-", "−")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
