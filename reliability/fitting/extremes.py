"""Block maxima of a record, and the return values of a distribution."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import InputError, one_of, warn
from ...common.samples import Array, Value, number, whole
from ..distributions.families import Law, ScipyLaw

BLOCKS = {"year": "Y", "month": "M", "week": "W", "day": "D"}
BLOCKS_PER_YEAR = {"year": 1.0, "month": 12.0, "week": 365.25 / 7, "day": 365.25}
# Time is counted in the days that have a value, and within a day in spells of three hours.
_SLOTS = {"day": "datetime64[3h]"}
_SLOTS_IN_BLOCK = {"year": 365, "month": 30, "week": 7, "day": 8}


def observations(data: Any) -> Array:
    """Data as a 1-D array of floats, in which NaN is a missing value."""
    if isinstance(data, str | Path) or hasattr(data, "columns"):
        raise InputError(f"the data must be numbers, such as read_table(path).column(name), not {data!r:.80}")
    try:
        values: Array = np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"the data must be numbers, not {data!r:.80}") from None
    if values.ndim != 1 or np.isinf(values).any():
        raise InputError("the data must be one column of finite numbers, with NaN for those missing")
    return values


def block_maxima(values: Any, times: Any = None, *, block: str | int = "year", coverage: float = 0.5) -> Array:
    """The largest value of each block of a record, in order of time. NaN is a missing value.

    `block` is a calendar "year", "month", "week" or "day" of `times` (dates), or a number of consecutive values.
    A block that the record covers for less than `coverage` of the time that it covers others would bias the maxima low:
    it is left out, with a warning. Give 0 for a list of storms, whose number varies by nature.
    """
    values, coverage = observations(values), number("coverage", coverage, at_least=0, at_most=1)
    present = ~np.isnan(values)
    if isinstance(block, str):
        dates = checked_dates(times, len(values), "calendar blocks need")
        _check_resolution(dates, one_of("block", block, BLOCKS))
        labels = dates.astype(f"datetime64[{BLOCKS[block]}]")
    else:
        labels = np.arange(len(values)) // whole("block", block)
    if not present.any():
        raise InputError("the record has no values")
    blocks, index, counts = np.unique(labels[present], return_inverse=True, return_counts=True)
    maxima = np.full(len(blocks), -np.inf)
    np.maximum.at(maxima, index, values[present])
    covered = _covered(dates[present], block, coverage) if isinstance(block, str) else counts / _usual(counts)
    if (short := covered < coverage).any():
        named = (
            f" ({', '.join(map(str, blocks[short][:12]))}{'…' * int(short.sum() > 12)})"
            if isinstance(block, str)
            else ""
        )
        warn(f"{short.sum()} of {len(blocks)} blocks are under {coverage:.0%} covered, and are left out{named}.")
    return maxima[~short]


def _usual(counts: Array) -> float:
    return float(np.quantile(counts, 0.5, method="higher"))


def _covered(dates: Array, block: str, coverage: float) -> Array:
    """The time that each block has values for, over that of a whole block. How often it is sampled does not matter."""
    slots = np.unique(dates.astype(_SLOTS.get(block, "datetime64[D]")))
    counts = np.unique(slots.astype(f"datetime64[{BLOCKS[block]}]"), return_counts=True)[1]
    if len(slots) < 2 or np.median(np.diff(slots).astype(int)) > 1:
        return counts / _usual(counts)  # values far apart, such as monthly maxima, cover no time of their own
    if (share := counts.max() / _SLOTS_IN_BLOCK[block]) < coverage:
        warn(f"The record covers {share:.0%} of a {block} at most, so its maxima may be below those of whole {block}s.")
    return counts / counts.max()


def _check_resolution(dates: Array, block: str) -> None:
    """Dates that give only the year cannot be cut into months, nor those that give only the month into days."""
    for coarser in {"year": (), "month": ("year",)}.get(block, ("year", "month")):
        if len(dates) > 1 and (dates == dates.astype(f"datetime64[{BLOCKS[coarser]}]")).all():
            raise InputError(
                f"the dates tell only the {coarser}, so they cannot give the maximum of each {block}; write them as "
                "2024-01-31, or head their columns year, month and day"
            )


def checked_dates(times: Any, count: int, need: str) -> Array:
    wanted = f"{need} times: one date for each value, such as '2024-01-31T12:00'"
    try:
        if np.asarray(times).dtype.kind in "fiu":
            raise ValueError
        dates = np.asarray(times, dtype="datetime64[s]")
    except (TypeError, ValueError):
        raise InputError(wanted) from None
    if dates.shape != (count,) or np.isnat(dates).any():
        raise InputError(wanted)
    return dates


def _as_law(law: Any) -> Law:
    return law if isinstance(law, Law) else ScipyLaw(law)


def return_value(law: Any, period: Value, *, per_year: float = 1.0) -> Any:
    """The value exceeded once in `period` years on average, with `per_year` draws of the distribution a year."""
    draws = number("period", period, above=0) * number("per_year", per_year, above=0)
    return _as_law(law).from_standard(-special.ndtri(1 / number("period times per_year", draws, above=1)))


def return_period(law: Any, value: Value, *, per_year: float = 1.0) -> Any:
    """The mean number of years between exceedances of `value`: the inverse of `return_value`."""
    with np.errstate(divide="ignore"):
        return 1 / (number("per_year", per_year, above=0) * _as_law(law).sf(number("value", value)))
