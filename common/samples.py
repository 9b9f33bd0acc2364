"""The sample axis: every physical input is a float, or a 1-D array with one entry per sample.

An impossible float is refused. An impossible entry of an array becomes NaN, with a warning: that sample has no
answer, and the others go on.
"""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, warn

Array: TypeAlias = NDArray[Any]
Value: TypeAlias = float | Array
Vector: TypeAlias = Sequence[Value]
T = TypeVar("T")

TABLE = {"table": True}
"""Metadata of a dataclass field whose array is data (a history, a curve), not samples."""


def number(
    name: str,
    value: Any,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> Any:
    """Check a physical input against its bounds. Return it as a float, or as a read-only array of its own."""
    if type(value) is not float:
        value = _convert(name, value)
    valid = math.isfinite(value) if isinstance(value, float) else np.isfinite(value)
    rules = []
    if above is not None:
        valid = valid & (value > above)
        rules.append(("above", above))
    if at_least is not None:
        valid = valid & (value >= at_least)
        rules.append(("at least", at_least))
    if below is not None:
        valid = valid & (value < below)
        rules.append(("below", below))
    if at_most is not None:
        valid = valid & (value <= at_most)
        rules.append(("at most", at_most))
    if valid is True:
        return value
    wanted = " and ".join(f"{word} {bound:g}" for word, bound in rules)
    return require(valid, value, f"{name} must be a finite number {wanted}".rstrip(), count_nan=True)


def _convert(name: str, value: Any) -> Value:
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} must be a number or a 1-D array of samples, not {value!r:.80}")
    if array.ndim == 0:
        return float(array)
    if array.ndim > 1 or array.size == 0:
        raise InputError(f"{name} must be a number or a 1-D array of samples, not an array of shape {array.shape}")
    array = array.astype(float)
    array.flags.writeable = False
    return array


def require(valid: Any, value: Any, rule: str, *, count_nan: bool = False) -> Any:
    """Return `value` where `valid` holds. Elsewhere refuse a single run, or make the sample NaN and warn.

    `rule` says what must hold, and may go on with a remedy after a semicolon. Samples that were NaN already
    are left out of the warning unless `count_nan` is set.
    """
    if np.ndim(valid) == 0:
        if valid:
            return value
        demand, _, remedy = rule.partition("; ")
        got = f", but it is {value:g}" if np.ndim(value) == 0 else ""
        raise InputError(f"{demand}{got}" + (f"; {remedy}" if remedy else ""))
    if valid.all():
        return value
    if count := np.count_nonzero(~valid & (count_nan | ~np.isnan(value))):
        warn(f"{rule}. Such samples have no answer.", int(count))
    marked = np.where(valid, value, np.nan)
    marked.flags.writeable = False
    return marked


def vector(name: str, value: Any, size: int = 3, **bounds: float) -> tuple[Any, ...]:
    """Check a vector whose components are each a float or an array of samples."""
    if not isinstance(value, list | tuple) and np.ndim(value) == 0:
        raise InputError(f"{name} must have {size} components, not {value!r:.80}")
    if len(value) != size:
        raise InputError(f"{name} must have {size} components, each a number or an array, but it has {len(value)}")
    return tuple([number(name, component, **bounds) for component in value])


def whole(name: str, value: Any, at_least: int = 1, at_most: int | None = None) -> int:
    """Check a count."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < at_least:
        raise InputError(f"{name} must be a whole number, at least {at_least}, not {value!r:.80}")
    if at_most is not None and value > at_most:
        raise InputError(f"{name} is {value:,}, above the limit of {at_most:,}")
    return int(value)


def assign(instance: object, **values: Any) -> None:
    """Store checked values on a frozen dataclass, from its `__post_init__`."""
    instance.__dict__.update(values)


def _declared_fields(kind: Any) -> tuple[str, ...]:
    if not dataclasses.is_dataclass(kind):
        return ()
    return tuple(field.name for field in dataclasses.fields(kind) if not field.metadata.get("table"))


_sampled_fields: Callable[[Any], tuple[str, ...]] = functools.cache(_declared_fields)


def sample_arrays(item: Any) -> Iterator[Array]:
    """Every array inside nested dataclasses, tuples, lists and dicts, except the fields marked `TABLE`."""
    stack, seen = [item], set()
    while stack:
        item = stack.pop()
        kind = type(item)
        if kind is float or kind is str or item is None or id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray):
            yield item
        elif isinstance(item, tuple | list):
            stack.extend(item)
        elif isinstance(item, dict):
            stack.extend(item.values())
        else:
            stack.extend([getattr(item, name) for name in _sampled_fields(kind)])


def sample_count(*items: Any) -> int | None:
    """The length of the sample axis in `items`, or None if they hold only floats."""
    sizes = {array.shape[-1] for array in sample_arrays(items)}
    if len(sizes) > 1:
        raise InputError(f"arrays of samples must all have one length, but these have {sorted(sizes)}")
    return sizes.pop() if sizes else None


def map_samples(item: T, change: Callable[[Array], Any]) -> T:
    """A copy of `item` with `change` applied to each of its sample arrays. Parts without one are shared."""
    return _visit(item, change, {})


# These two are not nested in `map_samples`: closures that call each other are a reference cycle, which would keep
# every array in `done` alive until Python's collector next ran.
def _visit(part: Any, change: Callable[[Array], Any], done: dict[int, Any]) -> Any:
    if type(part) is float or type(part) is str or part is None:
        return part
    if id(part) not in done:
        done[id(part)] = _rebuild(part, change, done)
    return done[id(part)]


def _rebuild(part: Any, change: Callable[[Array], Any], done: dict[int, Any]) -> Any:
    if isinstance(part, np.ndarray):
        return change(part)
    if isinstance(part, tuple | list):
        parts = [_visit(entry, change, done) for entry in part]
        return part if all(new is old for new, old in zip(parts, part, strict=True)) else type(part)(parts)
    if isinstance(part, dict):
        return {key: _visit(entry, change, done) for key, entry in part.items()}
    fields = {name: _visit(getattr(part, name), change, done) for name in _sampled_fields(type(part))}
    if all(new is getattr(part, name) for name, new in fields.items()):
        return part
    twin = object.__new__(type(part))  # without the checks, and without what the original has cached
    for field in dataclasses.fields(part):
        object.__setattr__(twin, field.name, fields.get(field.name, getattr(part, field.name)))
    return twin


def take(item: T, index: int | slice | Array) -> T:
    """`item` with only the chosen samples. An integer gives that sample as floats, with no sample axis."""
    if isinstance(index, int | np.integer):
        return map_samples(item, lambda array: float(array[index]))
    return map_samples(item, lambda array: array[index])


def stack(values: Sequence[Value]) -> Array:
    """Floats and arrays as rows of one array, of shape (len(values), samples), or (len(values), 1) for floats."""
    width = max((value.size for value in values if isinstance(value, np.ndarray)), default=0)
    if not width:
        return np.array(values, dtype=float).reshape(-1, 1)
    rows = np.empty((len(values), width))
    for row, value in zip(rows, values, strict=True):
        row[:] = value
    return rows
