"""The cards of a Nastran deck, in small, large and free fields, and what its case control asks for."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...common.errors import InputError
from ...common.text import read_text
from .lines import MAX_INCLUDES

ROW = 8
"""The data fields on a line of small fields, or on two of large ones."""
_LARGEST = 1e30
_NAME = re.compile(r"[A-Z][A-Z0-9]*\*?")
_REAL = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[ED]([+-]?[0-9]+)|([+-][0-9]+))?")
_WHOLE = re.compile(r"[+-]?[0-9]{1,16}")
_BEGIN = re.compile(r"\s*BEGIN\b\s*(.*)")


@dataclass
class Card:
    """An entry with its continuations. `fields` count from 0 after its name, eight to a row."""

    name: str
    place: str
    fields: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.place}, {self.name} {self.word(0):.16}".rstrip()

    def word(self, at: int) -> str:
        return self.fields[at] if at < len(self.fields) else ""

    def is_whole(self, at: int) -> bool:
        return bool(_WHOLE.fullmatch(self.word(at)))

    def whole(self, at: int, default: int | None = None) -> int:
        if not self.word(at) and default is not None:
            return default
        if not self.is_whole(at):
            raise InputError(f"{self._field(at)} must be a whole number, not {self.word(at)!r:.40}")
        return int(self.word(at))

    def real(self, at: int, default: float = 0.0) -> float:
        """Nastran may leave the E out of an exponent, as in 2.1+11."""
        if not self.word(at):
            return default
        match = _REAL.fullmatch(self.word(at))
        if not match or not abs(value := float(f"{match[1]}e{match[2] or match[3] or 0}")) < _LARGEST:
            raise InputError(f"{self._field(at)} must be a number, not {self.word(at)!r:.40}; check its columns")
        return value

    def reals(self, first: int, count: int = 3) -> list[float]:
        return [self.real(at) for at in range(first, first + count)]

    def components(self, at: int) -> list[int]:
        """Digits from 1 to 6, counted from 0."""
        if not re.fullmatch("0?|[1-6]+", self.word(at)):
            raise InputError(f"{self._field(at)} must hold digits from 1 to 6, not {self.word(at)!r:.40}")
        return sorted({int(digit) - 1 for digit in self.word(at).lstrip("0")})

    def listed(self, first: int, known: list[int]) -> list[int]:
        """The whole numbers from a field on, up to a real one. THRU takes those between that are `known`."""
        places = [at for at in range(first, len(self.fields)) if self.fields[at]]
        found: list[int] = []
        for before, at in zip([None, *places], places, strict=False):
            if "." in self.fields[at] and found:
                break
            if before is not None and self.fields[before] == "THRU" and found:
                low, high = sorted((found.pop(), self.whole(at)))
                found += [number for number in known if low <= number <= high]
            elif self.fields[at] != "THRU" or not found or at == places[-1]:
                found.append(self.whole(at))
        return found

    def _field(self, at: int) -> str:
        return f"field {at % ROW + 2}" + (f" of continuation {at // ROW}" if at >= ROW else "")


@dataclass
class Deck:
    """The bulk data by the cards' names, and the lines before it."""

    cards: dict[str, list[Card]]
    control: list[str]

    def take(self, *names: str) -> list[Card]:
        """The cards of these names, which leave the deck: what stays in it has not been read."""
        return [card for name in names for card in self.cards.pop(name, [])]

    def by_number(self, *names: str) -> dict[int, Card]:
        """Take cards whose first field is their number. An exact repeat counts once."""
        found: dict[int, Card] = {}
        for card in self.take(*names):
            if not card.is_whole(0):
                raise InputError(f"{card}: its number must be whole; check its columns")
            if found.setdefault(card.whole(0), card).fields != card.fields:
                raise InputError(f"{card}: its number is used already, on {found[card.whole(0)].place}")
        return found

    def requested(self, command: str) -> list[int]:
        """The sets that the case control selects, as in SPC = 2, each once."""
        matches = (re.match(rf"\s*{command}\s*=\s*([0-9]{{1,16}})", line) for line in self.control)
        return list(dict.fromkeys(int(match[1]) for match in matches if match))


def is_nastran(text: str) -> bool:
    return bool(re.search(r"(?im)(?:^|\r)\W{0,8}(BEGIN[ \t]+BULK|GRID\*?[ \t,]+[0-9])", text))


def read_deck(path: Path) -> Deck:
    """A file without BEGIN BULK is bulk data from its start, or from the end of its case control."""
    lines: list[tuple[str, str]] = []
    begun = []
    for place, line in _text_lines(path, []):
        if line.lstrip().startswith("ENDDATA"):
            break
        if match := _BEGIN.match(line):
            if not re.fullmatch(r"BULK\s*", match[1]):
                raise InputError(f"{place}: superelements and modules are not read; export one flat deck")
            begun.append(len(lines))
        else:
            lines.append((place, line))
    if not begun and any(line.strip() == "CEND" for _, line in lines):
        raise InputError("it has a case control but no line BEGIN BULK; add one before the cards")
    first = begun[0] if begun else 0
    return Deck(_cards(lines[first:]), [line for _, line in lines[:first]])


def _text_lines(path: Path, included: list[Path]) -> Iterator[tuple[str, str]]:
    """The place and text of each line, in capitals and without its comment, through included files."""
    included.append(path)
    if len(included) > MAX_INCLUDES:
        raise InputError(f"it includes itself, or more than {MAX_INCLUDES} files")
    lines = enumerate(read_text(path).replace("\xa0", " ").split("\n"), 1)
    for count, line in lines:
        place = f"line {count}" + (f" of {path.name}" if path != included[0] else "")
        if match := re.match(r"(?i)\s*INCLUDE\b[\s,]*(['\"]?)(.*)", line):
            quote, name = match[1], match[2].rstrip()
            while quote and quote not in name:
                if (more := next(lines, None)) is None:
                    raise InputError(f"{place}: the name after INCLUDE has no closing quote")
                name += more[1].strip()
            name = name.partition(quote or "$")[0].strip().replace("\\", "/")
            beside_deck = included[0].parent / name
            yield from _text_lines(beside_deck if beside_deck.is_file() else path.parent / name, included)
        elif (text := line.partition("$")[0].rstrip()) and not text.lstrip().startswith(("#", "//")):
            yield place, text.upper()


def _split(line: str) -> tuple[str, list[str], str]:
    """A line's first field, its data and its continuation's label."""
    if "," not in line[:80]:
        line = line.expandtabs(ROW).ljust(80)
        width = 16 if "*" in line[:ROW] else ROW
        return line[:ROW].strip(), [line[at : at + width].strip() for at in range(ROW, 72, width)], line[72:80].strip()
    head, *data = (word.strip() for word in line.split(","))
    size = ROW // 2 if "*" in head else ROW
    while data and not data[-1]:
        data.pop()
    label = data.pop() if len(data) == size + 1 and not re.fullmatch(r"-?[0-9.].*", data[-1]) else ""
    if not label and data and re.fullmatch(r"[+*]|[+*][A-Z].*", data[-1]):
        label = data.pop()
    if any(re.fullmatch(r"[+*]|[+*][A-Z].*", word) for word in data):
        raise InputError("a continuation's label stands among the data; start a new line after it")
    return head, data + [""] * (-len(data) % size if data else size), label


def _cards(lines: list[tuple[str, str]]) -> dict[str, list[Card]]:
    cards: dict[str, list[Card]] = defaultdict(list)
    waiting: dict[str, Card] = {}
    card, expected = None, ""
    for place, line in lines:
        try:
            head, data, label = _split(line)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if head.startswith("=") or any(word.startswith(("=", "*")) for word in data):
            raise InputError(f"{place}: cards that replicate others, with = or *, are not read; write them out")
        if not head or head[0] in "+*":
            if (own := head[1:].strip()) and own != expected:
                card = waiting.get(own, None if expected else card)
            if card is None:
                raise InputError(f"{place} continues no card; put it under the card that it belongs to")
        elif _NAME.fullmatch(name := re.sub(r"\s+\*", "*", head)):
            cards[name.rstrip("*")].append(card := Card(name.rstrip("*"), place))
        else:
            raise InputError(f"{place}: {head!r:.40} is no card's name; keep to fields of 8 columns, or use commas")
        card.fields += [""] * (0 if "*" in head else -len(card.fields) % ROW) + data
        if expected := (label[1:] if label[:1] in "+*" else label).strip():
            waiting[expected] = waiting[label[1:].strip()] = card
    return dict(cards)
