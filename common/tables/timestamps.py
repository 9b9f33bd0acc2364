"""The time of each row of a record, from whichever columns hold it."""

import re
from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..samples import Array
from . import dates
from .cells import fold, is_number, split_unit
from .contents import Contents
from .dates import DAY, HOUR, MINUTE, MONTH, SECOND, YEAR
from .units import factors

_PARTS = {
    YEAR: "year years yyyy yy yr y annee an jahr ano anno jaar ar",
    MONTH: "month months mm mo mon mth mnth m mois monat mes mese maand maned",
    DAY: "day days dd dy da d dayofmonth jour jj tag dia giorno dag",
    HOUR: "hour hours hh hr hrs h hhmm hrmn heure stunde hora ora uur time",
    MINUTE: "minute minutes min mins mn mi mm minuto",
    SECOND: "second seconds sec ss seconde sekunde",
}
_DAY_OF_YEAR = ("doy", "dayofyear", "yearday", "yday", "jday", "julianday", "julian")
_DATE_WORD = re.compile(r"date|time|datum|fecha|zeit|yymm|epoch|unix|utc|gmt")
_DIGITS_OF_A_DATE = re.compile(r"(1[89]|2[01])\d\d(0\d|1[0-2])[0-3]\d(\d\d){0,3}")
_SINCE = re.compile(r"(\w+) since (.*)", re.IGNORECASE)
_DAY_SECONDS = 86_400
_SPREADSHEET_DAYS = (10_000, 80_000)
"""1927 to 2119, counted from the spreadsheets' origin."""
_FARTHEST_SECONDS = 3e11


class Timestamps:
    """Finds a table's dates: in one column, in a date and a time of day, or in year, month, day and so on."""

    def __init__(self, contents: Contents, names: Sequence[str], units: Sequence[str], day_first: bool | None) -> None:
        self._contents, self._names, self._units, self._day_first = contents, names, units, day_first
        self._words = [
            fold(re.sub(r"[ _](utc|gmt)$", "", split_unit(name)[0], flags=re.I)).strip("#.") for name in names
        ]
        for year in [word for word in self._words if word.endswith("year") and word != "year"]:
            if (prefix := year.removesuffix("year")) + "month" in self._words:  # as in obs_year and obs_month
                self._words = [word.removeprefix(prefix) for word in self._words]
        self._first = [contents.text(place, 1)[0] for place in range(len(names))]

    def read(self, place: int | None) -> Array:
        """datetime64[s] in UTC. `place` is the column of dates, or of years."""
        place = self._date_place() if place is None else place
        if origin := self._origin(place):
            return self._counted(place, *origin)
        if self._words[place] in _PARTS[YEAR].split() and is_number(self._first[place]):
            return self._from_parts(place)
        fields, lead = dates.date_fields(self._contents.text(place), self._contents.line, self._order(place))
        return self._with_clock(fields, place) - lead.astype(np.int64)

    def _date_place(self) -> int:
        places = range(len(self._names))
        spelt = (place for place in places if dates.is_date(self._first[place]) and not is_number(self._first[place]))
        named = [place for place in places if _DATE_WORD.search(self._words[place])]
        compact = (place for place in (*named, 0) if _DIGITS_OF_A_DATE.fullmatch(self._first[place]))
        months = (
            at
            for at in places
            if re.search("date|month|mm", self._words[at]) and re.fullmatch(r"\d{6}", self._first[at])
        )
        counted = (place for place in places if self._origin(place))
        years = (place for place in places if self._is_year(place))
        for found in (spelt, counted, compact, years, months):
            if (place := next(found, None)) is not None:
                return place
        hint = f"; {self._first[named[0]]!r:.40} in {self._names[named[0]]!r} is not one" if named else ""
        raise InputError(f"no column holds dates, such as 2024-01-31 12:00, and none is headed 'year'{hint}")

    def _is_year(self, place: int) -> bool:
        word = self._words[place]
        return word in _PARTS[YEAR].split() and (len(word) > 2 or self._part(MONTH, {place}) is not None)

    def _order(self, place: int) -> bool | None:
        """Whether the day comes first, as the user or a heading such as "Date (dd/mm/yyyy)" says."""
        heading = f"{self._names[place]} {self._units[place]}".lower()
        if re.search(r"(?<!y)yy[-/.]mm", heading) and re.match(r"\d\d\D", self._first[place]):
            raise InputError(f"the dates in {self._names[place]!r} begin with a year of two digits; write all four")
        stated = re.search(r"(dd|jj|tt)[-/.]mm|mm[-/.]dd", heading)
        return bool(stated[1]) if stated and self._day_first is None else self._day_first

    def _origin(self, place: int) -> tuple[str, float] | None:
        """The date from which a column of numbers counts, and the seconds in its unit."""
        first, word = self._first[place], self._words[place]
        if not is_number(first):
            return None
        if (since := _SINCE.fullmatch(self._units[place])) and (seconds := factors(since[1], "", "s")):
            return since[2], seconds[0]
        stamp = (
            word == "timestamp" and re.fullmatch(r"\d{9,10}(\d{3})?", first) and not _DIGITS_OF_A_DATE.fullmatch(first)
        )
        if stamp or re.search("epoch|unix|posix", fold(self._names[place])):
            return "1970-01-01", 1e-3 if re.match(r"\d{12}", first) else 1.0
        if (
            re.search("date|datum", word)
            and _SPREADSHEET_DAYS[0] < self._contents.numbers(place)[0] < _SPREADSHEET_DAYS[1]
        ):
            return "1899-12-30", _DAY_SECONDS
        return None

    def _counted(self, place: int, origin: str, unit: float) -> Array:
        fields, lead = dates.date_fields([origin], self._contents.line, self._day_first)
        return self._later(dates.datetimes(fields, self._contents.line), self._contents.numbers(place) * unit - lead)

    def _later(self, start: Array, seconds: Array) -> Array:
        if not (valid := np.abs(seconds) < _FARTHEST_SECONDS).all():
            raise InputError(f"line {self._contents.line(int(valid.argmin()))} has an impossible date")
        return start + np.rint(seconds).astype(np.int64)

    def _part(self, part: int, taken: set[int]) -> int | None:
        """The column of a part of the date. A short name such as H or min counts only beside the other parts."""
        for place, word in enumerate(self._words):
            beside = place - 1 in taken or (part < HOUR and bool({place + 1, place + 2} & taken))
            plain = beside or len(word) > 3 or word in ("day", "hh")
            if word not in _PARTS[part].split() or place in taken or not plain:
                continue
            if word != "h" or all(re.fullmatch(r"[01]?\d|2[0-4]", cell) for cell in self._contents.text(place, 200)):
                return place
        return None

    def _from_parts(self, year: int) -> Array:
        contents, taken = self._contents, {year}
        fields = np.tile([0.0, 1, 1, 0, 0, 0], (len(contents), 1))
        fields[:, YEAR] = dates.full_years(contents.numbers(year))
        month = self._part(MONTH, taken)
        if month is None:
            days = (place for place, word in enumerate(self._words) if word in (*_DAY_OF_YEAR, "day"))
            if (ordinal := next(days, None)) is not None and contents.numbers(ordinal).max() > 31:
                start = self._with_clock(fields, year, ordinal)
                return self._later(start, (contents.numbers(ordinal) - 1) * _DAY_SECONDS)
            share, fields[:, YEAR] = np.modf(fields[:, YEAR])
            return self._later(dates.datetimes(fields, contents.line), share * 365 * _DAY_SECONDS)
        if is_number(self._first[month]):
            fields[:, MONTH] = contents.numbers(month)
        else:
            cells = contents.text(month)
            numbers = {cell: dates.month_number(cell) or 0 for cell in set(cells)}
            fields[:, MONTH] = [numbers[cell] for cell in cells]
        if (day := self._part(DAY, taken | {month})) is None or not is_number(self._first[day]):
            return dates.datetimes(fields, contents.line)
        fields[:, DAY] = contents.numbers(day)
        return self._with_clock(fields, year, month, day)

    def _with_clock(self, fields: Array, *used: int) -> Array:
        """The dates, with the time of day from other columns if they have none of their own."""
        contents, taken = self._contents, set(used)
        if fields[:, HOUR:].any():
            return dates.datetimes(fields, contents.line)
        hour = self._part(HOUR, taken)
        clocks = (place for place in (max(used) + 1, hour) if place is not None and place < len(self._first))
        if (clock := next((place for place in clocks if dates.is_clock(self._first[place])), None)) is not None:
            cells = contents.text(clock)
            if self._first[clock + 1 : clock + 2] in (["AM"], ["PM"]):
                cells = [f"{cell} {half}" for cell, half in zip(cells, contents.text(clock + 1), strict=True)]
            fields[:, HOUR:], lead = dates.clock_fields(cells, contents.line)
            return dates.datetimes(fields, contents.line) - lead.astype(np.int64)
        for part in (HOUR, MINUTE, SECOND):
            if (place := self._part(part, taken)) is None or not is_number(self._first[place]):
                break
            taken.add(place)
            fields[:, part] = values = contents.numbers(place)
            if part == HOUR and (digits := _clock_digits(contents.text(place, 1)[0], values)):
                hours, rest = np.divmod(values * 10 ** (6 - digits), 10_000)
                fields[:, HOUR:] = np.column_stack([hours, *np.divmod(rest, 100)])
                break
        return dates.datetimes(fields, contents.line)


def _clock_digits(first: str, values: Array) -> int:
    """4 for a column of times of day such as 1530, 6 for 153000, and 0 for plain hours."""
    padded = len(first) if first.isdigit() else 0
    if padded == 6 or values.max() > 2400:
        return 6
    return 4 if padded == 4 or values.max() >= 100 else 0
