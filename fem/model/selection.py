"""Members chosen by name pattern and elevation."""

from collections.abc import Mapping
from fnmatch import fnmatchcase

import numpy as np

from ...common.errors import InputError
from ...common.samples import Value
from .damage import heights, reaches

_NEAR = 1e-3
"""An end this near a bound, in m, is on it: files round their coordinates."""


def select(
    ends: Mapping[str, tuple[Value, Value]],
    pattern: str | None = None,
    bottom: Value | None = None,
    top: Value | None = None,
    crossing: bool = False,
) -> tuple[str, ...]:
    """Those that meet every condition, among members given with the heights of their ends."""
    if not isinstance(pattern, str | None):
        raise InputError(f'pattern must be text such as "brace*", not {pattern!r:.80}')
    low, high = heights(bottom, top)
    chosen = []
    for name, (start, end) in ends.items():
        if pattern is not None and not fnmatchcase(name, pattern):
            continue
        inside = (np.minimum(start, end) >= low - _NEAR) & (np.maximum(start, end) <= high + _NEAR)
        if crossing:
            inside = inside | reaches(start, end, low + _NEAR, high - _NEAR)
        if np.any(inside) and not np.all(inside | np.isnan(start + end + low + high)):
            raise InputError(f"member {name!r} lies between these heights in some samples only; choose it by name")
        if np.any(inside):
            chosen.append(name)
    return tuple(chosen)


def select_some(
    ends: Mapping[str, tuple[Value, Value]],
    pattern: str | None,
    bottom: Value | None,
    top: Value | None,
    crossing: bool,
) -> tuple[str, ...]:
    """As `select`, but to choose none is an error."""
    if chosen := select(ends, pattern, bottom, top, crossing):
        return chosen
    if pattern is not None and not select(ends, pattern):
        raise InputError(f"no member matches {pattern!r:.80}; a pattern matches whole names, as in 'leg*'")
    raise InputError(
        "no member meets these conditions; it must lie wholly between bottom and top, unless crossing is true"
    )
