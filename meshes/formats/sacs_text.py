"""The cards of a SACS deck, whose fields are cut by column, and its three systems of units."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...common.constants import GRAVITY
from ...common.errors import InputError, SeaframeError
from .decks import FOOT, INCH, LARGEST, POUND, Notes, lines_of

_NAME = re.compile(
    r"(?:MEMBER|PLATE|SHELL|SOLID) +(?:OFFSETS?|THICK)\b|LOADCN|LOADLB|MEMBER|MEMB2|OPTIONS|LDOPT|GRPOV|MEMOV"
    r"|LCOMB|LCFAC|JOINT|PGRUP|PLATE|SHELL|SOLID|MGROV|WAVE|CURR|WIND|DEAD|AREA|CDM|[A-Z]{1,6}"
)
_ASTRAY = re.compile(r"(?i)\s*(LOADCN|(?:LOAD|MEMBER[12]?|JOINT|GRUP|SECT|LCOMB)\b)")
"""A card that is indented or in small letters. Without it, the lines after it could be misread."""
_BARE_EXPONENT = re.compile(r"(?<=[0-9.])(?=[+-])")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(E[+-]?[0-9]+)?")
_POUND_FORCE = POUND * GRAVITY


@dataclass(frozen=True)
class System:
    """What a deck's units are in SI. `size` is that of sections and offsets, and `spring` is for translation."""

    length: float
    size: float
    force: float
    moment: float
    density: float
    spring: float
    turning_spring: float

    @property
    def stress(self) -> float:
        return self.force / self.size**2


SYSTEMS = {
    "MN": System(1.0, 0.01, 1e3, 1e3, 1e3, 1e3, 1e3),
    "ME": System(1.0, 0.01, GRAVITY, GRAVITY / 100, 1e3, GRAVITY * 100, GRAVITY / 100),
    "EN": System(
        FOOT,
        INCH,
        1e3 * _POUND_FORCE,
        1e3 * _POUND_FORCE * INCH,
        POUND / FOOT**3,
        _POUND_FORCE / INCH,
        _POUND_FORCE * INCH,
    ),
}


@dataclass(slots=True)
class Card:
    """One line. `case` is the load case that it stands in, if any. Columns count from 1, and include both ends."""

    name: str
    number: int
    text: str
    case: str | None = None

    def __str__(self) -> str:
        return f"line {self.number} ({self.name})"

    def word(self, first: int, last: int | None = None) -> str:
        return self.text[first - 1 : last or first].strip()

    def real(self, first: int, last: int, default: float = 0.0) -> float:
        if not (word := self.text[first - 1 : last].strip()):
            return default
        if (value := _number(word)) is None:
            raise InputError(f"columns {first} to {last} hold {word!r}, which is not a number; SACS reads by column")
        return value

    def reals(self, first: int, width: int, count: int) -> list[float]:
        if len(self.text) < first:
            return [0.0] * count
        return [self.real(at, at + width - 1) for at in range(first, first + width * count, width)]


@functools.lru_cache(maxsize=4096)
def _number(word: str) -> float | None:
    """An exponent may lack its E, as in 1.64+4."""
    spelt = word if _NUMBER.fullmatch(word) else _BARE_EXPONENT.sub("E", word.upper().replace("D", "E"))
    if not _NUMBER.fullmatch(spelt) or abs(value := float(spelt)) > LARGEST:
        return None
    return value if abs(value) > 1 / LARGEST else 0.0


def each(cards: Iterable[Card], read: Callable[[Card], object]) -> None:
    """Read cards in turn, and say on which line a fault is."""
    for card in cards:
        try:
            read(card)
        except SeaframeError as error:
            error.args = (f"{card}: {error}",)
            raise


def is_sacs(text: str) -> bool:
    starts = "\n" + text[:1000].lstrip("ï»¿ÿþ") + text[1000:]
    grup, joint, member, options = (
        f"\n{name}" in starts or f"\r{name}" in starts for name in ("GRUP", "JOINT", "MEMBER", "OPTIONS ")
    )
    return (grup or options) and (joint or member) or "\nLDOPT " in starts


class Deck:
    """The cards up to the first END, by name, without headers, comments and the title."""

    def __init__(self, text: str, notes: Notes) -> None:
        self.notes = notes
        self.cards: dict[str, list[Card]] = defaultdict(list)
        self.dead_headers: list[str] = []
        """The load cases that have a DEAD line with nothing on it."""
        lines = [(number, line.rstrip().lstrip("\f")) for number, line in enumerate(lines_of(text), 1)]
        lines = [(number, line) for number, line in lines if line and not line.lstrip().startswith("*")]
        titles, case = _titles(lines), None
        for number, line in lines:
            if number in titles:
                continue
            if line.split()[0] == "END":
                break
            match = _NAME.match(line)
            if not (match and len(match[0]) > 1) and (astray := _ASTRAY.match(line)):
                raise InputError(f"line {number}: {astray[1].upper()} must start in column 1, and be in capitals")
            name = " ".join(match[0].split()) if match else "unnamed"
            if name == "LOADCN":
                case = line[6:10].strip()
            if line != name or name == "MEMBER OFFSETS":
                self.cards[name].append(Card(name, number, line, case))
            elif name == "DEAD" and case:
                self.dead_headers.append(case)
        else:
            notes.add("it has no END line, so it may have been cut short")
        self.options, self.water = (self._only(name) for name in ("OPTIONS", "LDOPT"))
        self.units = self._units()

    def take(self, *names: str) -> list[Card]:
        """The cards of these names in the file's order, which then count as read."""
        cards = sorted((card for name in names for card in self.cards.pop(name, ())), key=lambda card: card.number)
        for card in cards:
            if "\t" in card.text[:72]:
                raise InputError(f"{card}: it holds a tab, and SACS reads by column; use spaces")
        return cards

    def _only(self, name: str) -> Card:
        return next(iter(self.take(name)), Card(name, 0, ""))

    def _units(self) -> System:
        named = {word for word in (self.options.word(14, 15), self.water.word(53, 54)) if word}
        if len(named) > 1 or not named <= SYSTEMS.keys():
            raise InputError(
                f"its units are given as {' and '.join(map(repr, sorted(named)))}. Columns 14 and 15 of OPTIONS, and "
                "53 and 54 of LDOPT, must hold the same one of EN, MN and ME"
            )
        if not named:
            self.notes.add("columns 14 and 15 of OPTIONS name no units, so they are feet, inches and kips, as in SACS")
        return SYSTEMS[named.pop() if named else "EN"]


def _titles(lines: list[tuple[int, str]]) -> set[int]:
    """A title is free text, just before OPTIONS."""
    head = [(number, line) for number, line in lines[:4] if not line.startswith("LDOPT")]
    for index, (_, line) in enumerate(head):
        if line.startswith("OPTIONS"):
            return {number for number, text in head[:index] if not text.startswith(("LCFAC", "LCSEL"))}
    return {number for number, line in head[:1] if not line.startswith(("SECT", "GRUP", "MEMBER", "JOINT", "LC"))}
