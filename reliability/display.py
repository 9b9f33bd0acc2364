"""How results show themselves at a prompt and in a notebook."""

import dataclasses
from typing import Any

import numpy as np

_MOST_ENTRIES = 8


def brief(self: Any) -> str:
    """A dataclass's `__repr__`: six digits of each number, the shape of a long array, and no field that is unset."""
    values = {item.name: getattr(self, item.name) for item in dataclasses.fields(self) if item.repr}
    unset = [name for name, value in values.items() if value is None or (isinstance(value, tuple | dict) and not value)]
    shown = (f"{name}={_short(value)}" for name, value in values.items() if name not in unset)
    return f"{type(self).__name__}({', '.join(shown)})"


def as_printed(self: Any, printer: Any, cycle: bool) -> None:
    """A class's `_repr_pretty_`, so that IPython and Jupyter show what `print` does."""
    printer.text(str(self))


def _short(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"<array {value.shape}>" if value.size > _MOST_ENTRIES else _short(value.tolist())
    if isinstance(value, dict):
        return "{" + _some([f"{key!r}: {_short(entry)}" for key, entry in value.items()]) + "}"
    if type(value) in (tuple, list):
        return "[" + _some([_short(entry) for entry in value]) + "]"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


def _some(entries: list[str]) -> str:
    more = len(entries) - _MOST_ENTRIES
    return ", ".join(entries[:_MOST_ENTRIES]) + f", and {more:,} more" * (more > 0)


def years_in_words(years: float) -> str:
    """Such as "1 year", "50 years" or "1 month"."""
    units = {"year": 1.0, "month": 12.0, "day": 365.25}
    unit = next((name for name, count in units.items() if years * count > 0.999), "day")
    count = f"{years * units[unit]:,.5g}"
    return f"{count} {unit}{'s' * (count != '1')}"
