"""A buoy or hindcast record of sea states, put in order, with the time that each state stands for."""

import re
from typing import Any

import numpy as np

from ... import common
from ...common.errors import InputError, located, one_of, warn
from ...common.samples import Array, number, whole
from ...common.text import FilePath
from ..fitting.extremes import checked_dates, observations
from .forristall import checked_gamma, zero_crossing_ratio

HOURS_A_YEAR = 8766.0
_HIGHEST, _LONGEST = 25.0, 40.0
"""No measured Hs (m) or period (s) comes near these."""
_NEIGHBOURS = 49
"""The number of states whose usual step is the sampling interval of the middle one."""
_SPIKE = 2.0
_NAMES = {
    "zero_crossing_period": r"tz|t0?2|tm0?2|vtm02|apd|mp2|zero(up|down|-|_)*cross(ing)?(wave)?periods?",
    "direction": r"mwd|vmdr|vped|mdir|dirm|dirp|pdir|thq|dp|(mean|peak)?wavedir(ection)?|(mean|peak)?dir(ection)?",
}
_UNITS = {"height": "m", "zero_crossing_period": "s", "peak_period": "s", "direction": "deg"}


class SeaRecord:
    """Sea states by their dates, in any order. NaN is a missing value.

    It keeps the states that have a height, sorted by time and without repeats. `hours` is the time that each stands
    for, which is the sampling interval around it, so a gap counts for nothing.

    Args:
        height: Hs, m.
        zero_crossing_period: Tz, s. One of the two periods is needed.
        peak_period: Tp, s.
        direction: Degrees clockwise from north.
        direction_is: Whether the waves come "from" their direction, as on buoys, or go "towards" it.
        x_bearing: The bearing of the model's x axis. It points east by default, and y north.
        gamma: JONSWAP's peak enhancement, which gives one period from the other.
    """

    def __init__(
        self,
        times: Any,
        height: Any,
        *,
        zero_crossing_period: Any = None,
        peak_period: Any = None,
        direction: Any = None,
        direction_is: str = "from",
        x_bearing: float = 90.0,
        gamma: float = 3.3,
    ) -> None:
        if zero_crossing_period is None and peak_period is None:
            raise InputError("a record needs its zero_crossing_period or its peak_period")
        heights = _possible("Hs", observations(height), _HIGHEST, "m")
        dates = checked_dates(times, len(heights), "a record needs")
        kept = _in_order(dates, heights)

        def column(name: str, values: Any) -> Array:
            if values is not None and len(values := observations(values)) != len(heights):
                raise InputError(f"{name} has {len(values):,} values, but there are {len(heights):,} heights")
            return np.full(len(kept), np.nan) if values is None else values[kept]

        self.times, self.height, self.gamma = dates[kept], heights[kept], float(checked_gamma(gamma))
        crossing = _possible("Tz", column("zero_crossing_period", zero_crossing_period), _LONGEST, "s")
        peak = _possible("Tp", column("peak_period", peak_period), _LONGEST, "s")
        self.period_name = "Tz" if 2 * np.isfinite(crossing).sum() >= np.isfinite(peak).sum() else "Tp"
        self.period = crossing if self.period_name == "Tz" else peak
        if np.isnan(self.period).all():
            raise InputError("no state of the record has both a height and a period")
        ratio = zero_crossing_ratio(self.gamma)
        crossing = np.where(np.isnan(crossing), peak * ratio, crossing)
        self.zero_crossing_period = _filled(self.height, crossing)
        self.peak_period = np.where(np.isnan(peak), self.zero_crossing_period / ratio, peak)
        self.heading = _headings(column("direction", direction), direction_is, x_bearing, direction is not None)
        self.hours = _sampling_intervals(self.times)
        self._check_sea()

    def __len__(self) -> int:
        return len(self.height)

    def __repr__(self) -> str:
        first, last = self.times[[0, -1]].astype("datetime64[D]")
        return f"<SeaRecord: {len(self):,} states, {first} to {last}, covering {self.years:.3g} years>"

    @property
    def years(self) -> float:
        """The time that the states cover, without the gaps."""
        return float(self.hours.sum() / HOURS_A_YEAR)

    @property
    def state_hours(self) -> float:
        """The sampling interval that covers most of the time."""
        steps, index = np.unique(self.hours, return_inverse=True)
        return float(steps[np.bincount(index, self.hours).argmax()])

    def _check_sea(self) -> None:
        height, usual = self.height, self.state_hours
        other = np.abs(np.log(self.hours / usual)) > np.log(1.6)
        if (share := self.hours[other].sum() / self.hours.sum()) > 0.02:
            warn(
                f"The sampling interval changes: it is {usual:.3g} h, but {np.median(self.hours[other]):.3g} h for "
                f"{share:.0%} of the time, first on {self.times[other][0]}. Each state is weighted by its own interval."
            )
        if usual > 6:
            warn(
                f"The states are {usual:.3g} h apart, so the record misses the peaks of storms, and extremes are "
                f"too low."
            )
        steepness = np.median(height / self.zero_crossing_period**2)
        if steepness > 0.12:
            warn(
                "The seas of the record are steeper than water can be. Check that Hs is in m, and which column is "
                "which."
            )
        beside = np.maximum(height[:-2], height[2:])
        close = (self.times[2:] - self.times[:-2]).astype(float) <= 6 * 3600
        spikes = 1 + np.flatnonzero(
            close & (height[1:-1] > _SPIKE * beside) & (height[1:-1] > np.quantile(height, 0.99))
        )
        if spikes.size:
            worst = spikes[height[spikes].argmax()]
            warn(
                f"Hs is over twice that of the states on both sides in {spikes.size:,} of the highest states, such as "
                f"{height[worst]:g} m on {self.times[worst]}. They are kept, but look like faults of the instrument."
            )

    def monthly_hours(self) -> tuple[Array, Array]:
        """The month of each state, from 0, and the hours that the record covers in each of the twelve."""
        months = self.times.astype("datetime64[M]").astype(int) % 12
        return months, np.bincount(months, self.hours, 12)

    def scatter(
        self, height_step: float = 0.5, period_step: float = 1.0, *, sectors: int | None = None
    ) -> dict[str, Array]:
        """The arguments of a `ScatterDiagram`: the share of the time in each class of Hs and Tp.

        A class stands at the Hs that keeps the mean of Hs⁴, and so the fatigue damage, and at its mean Tp. With
        `sectors` it has their headings too, each with its share of Hs⁴, since damage comes with the high seas.
        """
        steps = [
            number(name, step, above=0) for name, step in (("height_step", height_step), ("period_step", period_step))
        ]
        period = np.clip(self.peak_period, 2, 25)  # the range of a scatter diagram
        row, column = (
            np.unique(x // step, return_inverse=True)[1] for x, step in zip((self.height, period), steps, strict=True)
        )
        index = np.unique(row * (column.max() + 1) + column, return_inverse=True)[1]
        hours = np.bincount(index, self.hours)
        found = {
            "significant_height": (np.bincount(index, self.hours * self.height**4) / hours) ** 0.25,
            "peak_period": np.clip(np.bincount(index, self.hours * period) / hours, 2, 25),
            "probability": hours / hours.sum(),
        }
        if sectors is not None:
            sector = self.sector_of(whole("sectors", sectors, 2, 36))
            shares = np.bincount(sector[sector >= 0], (self.hours * self.height**4)[sector >= 0], sectors)
            found |= {
                "headings": 360 * np.flatnonzero(shares) / sectors,
                "heading_shares": shares[shares > 0] / shares.sum(),
            }
        return found

    def sector_of(self, sectors: int) -> Array:
        """Each state's sector of headings, the first being centred on +x, or -1 if it has no direction."""
        if self.heading is None:
            raise InputError("the record has no direction; name its column with `direction`")
        return np.nan_to_num(np.floor(self.heading * sectors / 360 + 0.5) % sectors, nan=-1).astype(int)


def _possible(name: str, values: Array, most: float, unit: str) -> Array:
    """Without zeros and negative values, which instruments write for no reading."""
    if (high := values > most).any():
        raise InputError(
            f"{name} is above {most:g} {unit} in {high.sum():,} states, up to {values[high].max():g}. If that is a "
            f"fill code, give missing = [{values[high].max():g}]; if the unit is not {unit}, give convert_units = true"
        )
    if count := np.count_nonzero(values <= 0):
        warn(f"{name} is zero or negative in {count:,} states, which are taken as missing it.")
    return np.where(values > 0, values, np.nan)


def _in_order(dates: Array, heights: Array) -> Array:
    """The rows that have a height, by time. Of those with the same time, the highest."""
    rows = np.flatnonzero(~np.isnan(heights))
    if not (np.diff(dates[rows]).astype(int) > 0).all():
        rows = rows[np.lexsort((-heights[rows], dates[rows]))]
        repeats = 1 + np.flatnonzero(np.diff(dates[rows]).astype(int) == 0)
        differing = repeats[heights[rows[repeats]] != heights[rows[repeats - 1]]]
        if differing.size > len(rows) / 3 and (dates == dates.astype("datetime64[D]")).all():
            raise InputError("many states have the same date and no time of day; add their hours to the record")
        if differing.size:
            warn(
                f"{repeats.size:,} rows are duplicates of the time of another, and {differing.size:,} have another Hs, "
                f"first on {dates[rows[differing[0]]]}. The highest state of each time is kept."
            )
        elif repeats.size:
            warn(f"{repeats.size:,} rows are duplicates, first on {dates[rows[repeats[0]]]}. Each counts once.")
        rows = np.delete(rows, repeats)
    if len(rows) < 3:
        raise InputError(f"the record is too short: only {len(rows)} of its {len(dates):,} rows have a height")
    return rows


def _filled(height: Array, period: Array) -> Array:
    """A missing period is the usual one of states of that height."""
    if (missing := np.isnan(period)).any():
        order = np.argsort(height[~missing])
        groups = np.array_split(order, min(len(order), 200))
        heights, periods = ([np.median(x[own]) for own in groups] for x in (height[~missing], period[~missing]))
        beyond = np.sqrt(np.maximum(height / heights[-1], 1))
        period = np.where(missing, np.interp(height, heights, periods) * beyond, period)
        if missing.mean() > 0.05:
            warn(f"{missing.mean():.0%} of the states have no period. They take the usual one for their height.")
    return period


def _headings(direction: Array, sense: str, x_bearing: float, given: bool) -> Array | None:
    """Directions of travel, degrees from +x towards +y."""
    turn = {"from": 180.0, "towards": 0.0}[one_of("direction_is", sense, ("from", "towards"))]
    if (wrong := np.abs(direction) > 360).any():
        code = direction[wrong][0]
        raise InputError(f"a direction is {code:g}°. If that is a fill code, give missing = [{code:g}]")
    if np.isnan(direction).all():
        if given:
            warn("No state of the record has a direction.")
        return None
    if 0 < np.nanmax(np.abs(direction)) <= 2 * np.pi + 0.01:
        warn("All directions are within 6.3°. If they are in radians, give that unit and convert_units = true.")
    return (number("x_bearing", x_bearing) - direction - turn) % 360


def _sampling_intervals(times: Array) -> Array:
    """Hours. Steps are taken in pairs, since some buoys report at uneven times within the hour."""
    from scipy.ndimage import median_filter

    pairs = (times[2:] - times[:-2]).astype(float) / 7200
    return np.pad(median_filter(pairs, _NEIGHBOURS, mode="reflect"), 1, mode="edge")


def _found(table: "common.Table", key: str) -> str | None:
    """The one column that is known by its heading."""
    from ...common.tables.cells import fold
    from ...common.tables.curves import HEIGHT, PEAK_PERIOD, is_named

    names = {"height": HEIGHT.names, "peak_period": PEAK_PERIOD.names, **_NAMES}[key]
    others = {"height": HEIGHT.others, "peak_period": PEAK_PERIOD.others}.get(key, "")
    vague = {"height": "h", "peak_period": r"t|(wave)?periods?|periode"}.get(key, "$^")
    windy = any(re.match("wind|wspd|ws$|u10|current", fold(name)) for name in table.columns)
    vague = "dir(ection)?" if key == "direction" and windy else vague
    for within in (False, True):
        found = [
            table.columns[place]
            for place in table.numeric()
            if any(is_named(names, name, within=within) for name in table.spellings(place))
            and not any(is_named(others, name) or re.fullmatch(vague, fold(name)) for name in table.spellings(place))
            and not re.search("swell|wind|current", fold(table.columns[place]))
            and not (within and key == "peak_period" and not re.search("peak|tp|dominant", fold(table.columns[place])))
        ]
        if len(found) > 1:
            raise InputError(f"{' and '.join(map(repr, found[:4]))} could each be the {key}; name the one to read")
        if found:
            return found[0]
    return None


def read_record(
    path: FilePath,
    *,
    height: str | None = None,
    zero_crossing_period: str | None = None,
    peak_period: str | None = None,
    direction: str | None = None,
    time: str | None = None,
    direction_is: str = "from",
    x_bearing: float = 90.0,
    gamma: float = 3.3,
    **reading: Any,
) -> SeaRecord:
    """Read a record. A column that is not named is found by its heading, and `reading` is for `read_table`."""
    table = common.read_table(path, **reading)
    names = {"height": height, "zero_crossing_period": zero_crossing_period, "peak_period": peak_period}
    with located(table.source):
        sought = ["height"] * (height is None) + list(names)[1:] * (not (zero_crossing_period or peak_period))
        names |= {key: _found(table, key) for key in sought} | {"direction": direction or _found(table, "direction")}
        listed = ", ".join(map(repr, table.columns[:30]))
        if names["height"] is None:
            raise InputError(f"no heading is known as Hs; name the `height` among {listed}")
        if not (names["zero_crossing_period"] or names["peak_period"]):
            raise InputError(
                f"no heading is known as Tz or Tp; name the `zero_crossing_period` or `peak_period` among {listed}"
            )
    columns = {key: table.quantity(name, _UNITS[key], gaps=True) for key, name in names.items() if name}
    if direction is None and np.isnan(columns.get("direction", 0.0)).all():
        del columns["direction"]
    if (
        direction is None
        and "direction" in columns
        and direction_is == "from"
        and re.search(r"\bto(wards?)?\b|heading", str(names["direction"]).lower().replace("_", " "))
    ):
        warn(f"{names['direction']!r} is taken as where the waves come from. If not, give direction_is = 'towards'.")
    times = table.times(time)
    with located(table.source):
        return SeaRecord(times, **columns, direction_is=direction_is, x_bearing=x_bearing, gamma=gamma)
