"""The records of a Sesam interface file, and the units that they are in."""

import functools
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ...common.constants import GRAVITY
from ...common.errors import InputError, SeaframeError
from .decks import FOOT, INCH, LARGEST, POUND, Notes, lines_of
from .lines import Units

_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": FOOT, "in": INCH}
_FORCES = {"N": 1.0, "kN": 1e3, "MN": 1e6, "kgf": GRAVITY, "tf": 1e3 * GRAVITY}
_FORCES |= {"lbf": POUND * GRAVITY, "kip": 1e3 * POUND * GRAVITY}
_STEEL_YOUNG, _STEEL_DENSITY = (190e9, 220e9), (7000.0, 10_000.0)
"""What passes for steel, whose density often holds a contingency."""
_STARTS = (8, 24, 40, 56)


def is_sesam(text: str) -> bool:
    return any(end + name in text for end in "\n\r" for name in ("GCOORD  ", "GELMNT1 ", "GNODE   "))


@dataclass(slots=True)
class Record:
    """A record's numbers, of which those left off its end are 0, and its lines of text."""

    name: str
    line: int
    values: list[float]
    text: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"line {self.line} ({self.name})"

    def reals(self, first: int, count: int) -> list[float]:
        found = self.values[first : first + count]
        return found if len(found) == count else found + [0.0] * (count - len(found))

    def whole(self, at: int) -> int:
        try:
            return round(self.values[at])
        except IndexError:
            return 0

    def wholes(self, first: int, last: int | None = None) -> list[int]:
        return list(map(round, self.values[first:last]))

    def six(self, at: int) -> list[float]:
        """The values that follow their count at `at`, made up to six."""
        if not 0 < (count := self.whole(at)) <= 6 or len(self.values) <= at + count:
            raise InputError(f"it must hold 1 to 6 values after their count, which is {count}")
        return self.reals(at + 1, count) + [0.0] * (6 - count)


def each(records: Iterable[Record], read: Callable[[Record], object]) -> None:
    """Read records in turn, and say on which line a fault is."""
    for record in records:
        try:
            read(record)
        except SeaframeError as error:
            error.args = (f"{record}: {error}",)
            raise


@functools.lru_cache(maxsize=4096)
def _number(word: str) -> float:
    if not abs(value := float(word.replace("D", "E") or 0)) < LARGEST:
        raise ValueError(word)
    return value if abs(value) > 1 / LARGEST else 0.0


def _numbers(line: str, number: int) -> list[float]:
    """Four fields of 16 columns, which may touch. Programs that do not keep to the columns leave spaces instead."""
    words = line[8:].split()
    if len(words) <= len(_STARTS) and " " * 16 not in line[8:].rstrip():
        try:
            return list(map(_number, words))
        except ValueError:
            pass
    try:
        return [_number(line[at : at + 16].strip()) for at in _STARTS if at < len(line.rstrip())]
    except ValueError:
        raise InputError(
            f"line {number}: expected up to four numbers of 16 columns, not {line.strip()!r:.90}"
        ) from None


class Records:
    """A file's records by name, up to IEND."""

    def __init__(self, text: str) -> None:
        self.left: dict[str, list[Record]] = defaultdict(list)
        record, texts = None, 0
        for number, line in enumerate(lines_of(text), 1):
            name = line[:8].strip()
            if record and texts > 0:
                record.text.append(line.strip())
                texts -= 1
            elif name == "IEND":
                return
            elif name:
                if name not in self.left and not re.fullmatch(r"[A-Z][A-Z0-9]*", name):
                    raise InputError(f"line {number}: {name!r} is not the name of a record")
                self.left[name].append(record := Record(name, number, _numbers(line, number)))
                if name in ("DATE", "TEXT"):
                    texts = record.whole(2)
                elif name.startswith("TD") or name == "TSLAYER":
                    texts = record.whole(2) // 100 + record.whole(3) // 100
            elif record:
                record.values += _numbers(line, number)
        raise InputError("it has no IEND record, so it has been cut short; export it again")

    def take(self, name: str) -> list[Record]:
        """The records of a name, which then count as read."""
        return self.left.pop(name, [])

    def by_number(self, name: str, at: int = 0) -> dict[int, Record]:
        found: dict[int, Record] = {}
        for record in self.take(name):
            if found.setdefault(record.whole(at), record).values != record.values:
                raise InputError(f"{record}: number {record.whole(at)} is defined twice")
        return found

    def names(self, name: str) -> dict[int, str]:
        """The names that a kind of TD record gives to numbers."""
        return {r.whole(1): r.text[0] for r in self.take(name) if r.whole(2) >= 100 and r.text and r.text[0]}


def settle_units(records: Records, length: float | None, mass: float | None, notes: Notes) -> Units:
    """From the user, else from UNITS, else the only usual units in which the commonest material is steel."""
    stated = records.take("UNITS")
    if mass is not None:
        return Units(length or 1.0, mass)
    for record in stated[:1] if length is None else ():
        metres, newtons = record.reals(2, 2)
        if metres > 0 and newtons > 0:
            return Units(metres, newtons / metres)
    materials = {record.whole(0): record for record in records.left.get("MISOSEL", ())}
    for number, _ in Counter(record.whole(1) for record in records.left.get("GELREF1", ())).most_common():
        young, _, density = materials[number].reals(1, 3) if number in materials else (0.0, 0.0, 0.0)
        fitting = {
            f"{unit} and {force}": Units(metres, newtons / metres)
            for unit, metres in _LENGTHS.items()
            for force, newtons in _FORCES.items()
            if length in (None, metres)
            and _STEEL_YOUNG[0] <= young * newtons / metres**2 <= _STEEL_YOUNG[1]
            and _STEEL_DENSITY[0] <= density * newtons / metres**4 <= _STEEL_DENSITY[1]
        }
        if len(fitting) == 1:
            name, units = fitting.popitem()
            if name != "m and N":
                notes.add(
                    f"it is read in {name}, since its material is steel in those. If not, give `scale` and `mass_scale`"
                )
            return units
    raise InputError(
        "it has no UNITS record, and its materials do not settle its units. Give `scale`, the metres in its unit of "
        "length, and `mass_scale`, the kilograms in its unit of mass: 1 and 1 with m and N, 1 and 1000 with m and kN, "
        "0.001 and 1000 with mm and N"
    )
