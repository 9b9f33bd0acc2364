"""Numbers such as 99.0 and -999 that loggers and models write where they have no value."""

from typing import NamedTuple

import numpy as np

from ..samples import Array

_NINES = [round(10.0**digits - 10.0**-decimals, decimals) for digits in range(2, 10) for decimals in range(5)]
_CODES = np.array(
    [*_NINES, 9.99, 9.999, *(-code for code in _NINES), -9, -9.9, -9.99, -9.999, -32767, -32768, 32767, 65535]
)
_HUGE = 1e20
"""From here up, as in netCDF's 9.97e36, a number is a code unless its column is of that size."""
_FEWEST_VALUES = 3
_VARIED = 20
"""A column with so many different values is a record, in which one that is repeated and apart is odd."""


class FillCodes(NamedTuple):
    certain: list[float]
    """They lie further from the other values than those span, or are negative in a column that otherwise is not."""
    doubtful: list[float]
    """They lie beyond the other values, and are repeated or stand apart."""


def find_fill_codes(values: Array) -> FillCodes:
    """The usual codes that are out of place among a column's values. A direction of 99° is not."""
    found = FillCodes([], [])
    coded = np.isin(values, _CODES) | (np.abs(values) >= _HUGE)
    found.doubtful.extend(_unusual_codes(values[~coded & ~np.isnan(values)]))
    coded |= np.isin(values, found.doubtful)
    if not coded.any():
        return found
    others = values[~coded & ~np.isnan(values)]
    codes, counts = np.unique(values[coded & ~np.isin(values, found.doubtful)], return_counts=True)
    if len(np.unique(others)) < _FEWEST_VALUES:
        found.doubtful.extend(codes[counts >= _FEWEST_VALUES].tolist())
        return found
    low, high = others.min(), others.max()
    for code, count in zip(codes.tolist(), counts.tolist(), strict=True):
        gap = max(low - code, code - high)
        far = gap > high - low and abs(code) > 2 * max(abs(low), abs(high))
        if (far and not 0 < code < 10) or (code <= -99 and low >= 0):
            found.certain.append(code)
        elif code < 0 <= low or gap > (high - low) / (20 if count > 1 else 2):
            found.doubtful.append(code)
    return found


def _unusual_codes(values: Array) -> list[float]:
    """A repeated extreme, such as -1 or 888, that is the only negative value or lies far from all others."""
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) < _VARIED:
        return []
    span = distinct[-2] - distinct[1]
    low = (distinct[0] <= -1 and distinct[1] >= 0) or distinct[0] < min(distinct[1] - span, 0)
    high = distinct[-1] > max(distinct[-2] + span, 2 * abs(distinct[-2]))
    return [float(distinct[end]) for end, odd in ((0, low), (-1, high)) if odd and counts[end] >= _FEWEST_VALUES]
