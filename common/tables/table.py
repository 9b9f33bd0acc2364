"""Named columns of a file, as numbers in SI or as dates."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError, located, unknown, warn
from ..samples import Array
from .cells import fold, is_number, split_unit
from .contents import Contents
from .fill_codes import find_fill_codes
from .timestamps import Timestamps
from .units import factors, has_no_scale, split_suffix


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user says of a table's values. `read_table` gives their meaning."""

    convert_units: bool | None = None
    missing: Sequence[float] | None = None
    day_first: bool | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns of a file. `units` are those of the headings, and values are as written unless `convert_units`.

    A column is chosen by its name, or by its place from 0. Case, accents, spaces and a unit in brackets do not
    matter. Columns with no heading are named "1", "2" and so on.
    """

    source: str
    columns: tuple[str, ...]
    units: tuple[str, ...]
    _contents: Contents = field(repr=False)
    _options: Options = field(repr=False)
    _aliases: Sequence[tuple[str, ...]] = field(repr=False)
    _codes: Sequence[tuple[float, ...]] = field(repr=False)
    """For each column, the numbers that its format writes for a missing value."""
    simulated: bool = field(default=False, repr=False)
    """Whether these are the channels of a simulation, which have no set order and no gaps."""

    def __len__(self) -> int:
        return len(self._contents)

    @property
    def converted(self) -> bool:
        """Whether `column` brings values to SI from their `units`."""
        return bool(self._options.convert_units)

    def column(self, name: str | int | None = None) -> Array:
        """A column's numbers, with NaN for those missing. Without a name, the only column of numbers."""
        with located(self.source):
            place = self._place(name)
            values = self._numbers(place, gaps=True)
            return values * self._factor(place, None) if self.converted else values

    def complete(self, *names: str | int) -> tuple[Array, ...]:
        """Several columns as written, in which no value may be missing: the points of a curve."""
        with located(self.source):
            return tuple(self._numbers(self._place(name), gaps=False) for name in names)

    def quantity(self, name: str | int | None, unit: str | None = None, *, gaps: bool = False) -> Array:
        """A column that seaframe takes to be in `unit`, or in SI. Another unit is converted or warned of."""
        with located(self.source):
            place = self._place(name)
            return self._numbers(place, gaps=gaps) * self._factor(place, unit)

    def name(self, name: str | int | None = None) -> str:
        """The heading of the column that `column(name)` reads."""
        return self.columns[self.place(name)]

    def place(self, name: str | int | None = None) -> int:
        """The place of the column that `column(name)` reads."""
        with located(self.source):
            return self._place(name)

    def spellings(self, place: int) -> list[str]:
        """The names of a column without its unit: its heading, then what other rows of the heading make of it."""
        bare = [split_unit(name)[0] for name in (self.columns[place], *self._aliases[place])]
        return list(dict.fromkeys(spelling for name in bare for spelling in (name, split_suffix(name)[0])))

    def unit(self, place: int) -> str:
        """A column's unit, which may also end its name, as in "stress_MPa", or stand in the row above that."""
        if re.search(r"\w\([a-z]\)$", self.columns[place]) and self.units[place] not in ("m", "s", "g", "h"):
            return ""  # F(t) is a function of time, not a force in tonnes
        above = [split_unit(name)[1] for name in self._aliases[place]]
        stated = (self.units[place], split_suffix(split_unit(self.columns[place])[0])[1], *above)
        known = (unit for unit in stated if factors(unit, "", None))
        return self.units[place] if self.simulated else next(known, self.units[place])

    def numeric(self) -> list[int]:
        """The places of the columns that hold numbers."""
        return [place for place in range(len(self.columns)) if any(map(is_number, self._contents.text(place, 1000)))]

    def times(self, name: str | int | None = None) -> Array:
        """The rows' dates as datetime64[s], in the file's order. One that states its time zone is brought to UTC.

        They come from a column of dates, with any time of day beside it, or from columns of year, month, day and so on.
        """
        with located(self.source):
            found = Timestamps(self._contents, self.columns, self.units, self._options.day_first)
            return found.read(None if name is None else self._place(name))

    def _place(self, name: str | int | None) -> int:
        if name is None:
            return self._only_numbers()
        if not isinstance(name, str):
            if not 0 <= name < len(self.columns):
                raise InputError(f"column {name + 1} is needed, but the table has {len(self.columns)}")
            return name
        spellings = (
            lambda at, column, unit: column == name,
            lambda at, column, unit: fold(column) == fold(name),
            lambda at, column, unit: (
                fold(name) in (fold(split_unit(column)[0]), fold(f"{column} ({unit})"), fold(f"{column} [{unit}]"))
            ),
            lambda at, column, unit: fold(name) in map(fold, (*self.spellings(at), *self._aliases[at])),
        )
        for matches in spellings:
            found = [at for at, pair in enumerate(zip(self.columns, self.units, strict=True)) if matches(at, *pair)]
            if len(found) > 1 and not self.simulated:  # OpenFAST writes a channel as often as it is listed
                raise InputError(f"columns {found[0] + 1} and {found[1] + 1} are both named {name!r}; rename one")
            if found:
                return found[0]
        raise unknown("column", name, self.columns)

    def _only_numbers(self) -> int:
        """The one column of numbers, not counting one that numbers the rows or gives their time."""
        places = self.numeric()
        if len(places) == 2:
            counts = ([str(at) for at in range(first, first + len(self))] for first in (0, 1))
            timed = fold(self.spellings(places[0])[-1]) == "time"
            places = places[1:] if timed or (len(self) > 2 and self._contents.text(places[0]) in counts) else places
        if len(places) != 1:
            raise InputError(f"say which column to read: {', '.join(repr(name) for name in self.columns[:30])}")
        return places[0]

    def _numbers(self, place: int, *, gaps: bool) -> Array:
        values = self._contents.numbers(place)
        values[np.isin(values, [*self._codes[place], *(self._options.missing or ())])] = np.nan
        if self._options.missing is None and not self.simulated:
            self._treat_fill_codes(place, values, gaps)
        if not gaps and np.isnan(values).any():
            line = self._contents.line(int(np.isnan(values).argmax()))
            raise InputError(f"line {line} has no value for {self.columns[place]!r}; fill it or remove the line")
        return values

    def _treat_fill_codes(self, place: int, values: Array, gaps: bool) -> None:
        """Take plain fill codes out of a record, and warn of the others. A curve keeps all its points."""
        certain, doubtful = find_fill_codes(values)
        for code in (*certain, *doubtful):
            rows = np.flatnonzero(values == code)
            found = (
                f"{self.source}: {self.columns[place]!r} has {code:.10g} in {len(rows):,} of {len(values):,} rows, "
                f"first on line {self._contents.line(rows[0])}, which looks like a fill code for a missing value"
            )
            if gaps and code in certain:
                values[rows] = np.nan
                warn(f"{found} and is left out. Say so with missing = [{code:.10g}], or keep it with missing = [].")
            else:
                warn(f"{found} but is kept. If it is one, give missing = [{code:.10g}]; if not, missing = [].")

    def _factor(self, place: int, wanted: str | None) -> float:
        return unit_factor(self.source, self.columns[place], self.unit(place), wanted, self._options.convert_units)


def unit_factor(source: str, heading: str, unit: str, wanted: str | None, convert: bool | None) -> float:
    """The factor on a column that is taken to be in `wanted`, or in SI. It is 1 unless `convert`, and None warns."""
    if convert is False or has_no_scale(unit):
        return 1.0
    found, target = factors(unit, heading, wanted), {None: "SI", "1": "a pure number"}.get(wanted, wanted)
    if found and all(math.isclose(factor, 1) for factor in found):
        return 1.0
    if found and len(found) == 1 and not convert:
        warn(
            f"{source}: {heading!r} is in {unit}, but its values are taken as {target}, unconverted. "
            "Give convert_units = true to convert them, or false if they are meant as written."
        )
        return 1.0
    if found and len(found) == 1:
        return found[0]
    fault = "has two meanings" if found else "is not known" if found is None else f"cannot be brought to {target}"
    if convert:
        raise InputError(f"the unit {unit!r} of {heading!r} {fault}; correct the heading, or leave out convert_units")
    warn(f"{source}: the unit {unit!r} of {heading!r} {fault}. Its values are taken as {target}, unconverted.")
    return 1.0
