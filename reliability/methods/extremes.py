"""Seeing the parts of a margin that a Python function joins with `np.minimum`, `np.maximum` or the like.

NumPy hands back only the least of the parts, and if their units differ the smallest hides the others almost everywhere.
So such a function is run as a copy whose `np` notes what those calls were given. The calls themselves, and all that the
function computes, are NumPy's own, and neither the user's module nor NumPy is changed.
"""

import dis
import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from ...common.errors import collect_warnings
from ...common.samples import Array
from ..distributions.variables import Variables
from ..running.execution import inside_model
from .system_parts import system_margin

_KINDS = dict.fromkeys(("minimum", "fmin", "min", "amin"), "series")
_KINDS |= dict.fromkeys(("maximum", "fmax", "max", "amax"), "parallel")
_LOPSIDED = 10.0
"""Parts whose sizes differ by more than this factor can hide one another."""
_MOST_PARTS = 64
"""More, in one call or in a chain of them, are the steps of a history and share a unit."""

_Notes = dict[int, Array]
"""By the identity of a call's result, which each keeps alive: that result as a system's margin."""


class _Noting:
    """One of NumPy's extremes. A call over whole arrays of samples is noted; a floor or a cap is not."""

    def __init__(self, function: Any, kind: str, notes: _Notes) -> None:
        self._function, self._kind, self._notes = function, kind, notes

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._function, name)
        return _Noting(member, self._kind, self._notes) if name == "reduce" else member

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        result = self._function(*arguments, **options)
        plain = type(result) is np.ndarray and result.ndim == 1 and arguments and options.keys() <= {"axis"}
        if plain and len(self._notes) < _MOST_PARTS:
            parts = [self._notes.get(id(part), part) for part in self._parts(arguments, options)]
            if 2 <= sum(np.shape(part) == result.shape for part in parts) == len(parts) <= _MOST_PARTS:
                self._notes[id(result)] = system_margin(self._kind, parts, result)
        return result

    def _parts(self, arguments: tuple[Any, ...], options: dict[str, Any]) -> list[Any]:
        if isinstance(self._function, np.ufunc):
            return list(arguments) if len(arguments) == 2 else []
        axis = arguments[1] if len(arguments) > 1 else options.get("axis", 0)
        return list(arguments[0] if axis == 0 else np.moveaxis(arguments[0], axis, 0))


class _NotingNumpy:
    def __init__(self, notes: _Notes) -> None:
        vars(self).update({name: _Noting(getattr(np, name), kind, notes) for name, kind in _KINDS.items()})

    def __getattr__(self, name: str) -> Any:
        return getattr(np, name)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _family(function: FunctionType) -> tuple[list[FunctionType], set[str]]:
    """The function with those of its module that it calls, and all the names that they use."""
    family, names = [function], set[str]()
    for member in family:
        names.update(name for code in _codes(member.__code__) for name in code.co_names)
        used = [function.__globals__.get(name) for name in names]
        own = [item for item in used if isinstance(item, FunctionType) and item.__globals__ is function.__globals__]
        family += [item for item in dict.fromkeys(own) if item not in family]
    return family, names


@functools.lru_cache(maxsize=256)
def _sets_globals(code: CodeType) -> bool:
    return any(step.opname == "STORE_GLOBAL" for each in _codes(code) for step in dis.get_instructions(each))


def _noting(function: Any, notes: _Notes) -> Any:
    """A copy of the function that takes notes, or the function itself if there would be none to take."""
    if isinstance(function, functools.partial):
        given = [function.func, *function.args]
        inner = [_noting(item, notes) for item in given]
        same = all(copy is item for copy, item in zip(inner, given, strict=True))
        return function if same else functools.partial(inner[0], *inner[1:], **function.keywords)
    if isinstance(function, MethodType):
        method = _noting(function.__func__, notes)
        return function if method is function.__func__ else MethodType(method, function.__self__)
    if not isinstance(function, FunctionType) or str(function.__module__).startswith("seaframe."):
        return function
    family, names = _family(function)
    if names.isdisjoint(_KINDS) or any(_sets_globals(member.__code__) for member in family):
        return function
    numpy, scope = _NotingNumpy(notes), dict(function.__globals__)
    copies = {id(np): numpy} | {id(getattr(np, name)): getattr(numpy, name) for name in _KINDS}
    if not any(id(scope.get(name)) in copies for name in names):
        return function
    for member in family:
        copy = FunctionType(member.__code__, scope, member.__name__, member.__defaults__, member.__closure__)
        copy.__kwdefaults__, copies[id(member)] = member.__kwdefaults__, copy
    scope |= {name: copies[id(scope[name])] for name in names if name in scope and id(scope[name]) in copies}
    return copies[id(function)]


def _outputs(function: Callable[..., Any], values: Mapping[str, Any]) -> tuple[Any, dict[Any, Any]]:
    """The function's result, and its outputs with each extreme as a system's margin. A bare array is under None."""
    notes: _Notes = {}
    result = _noting(function, notes)(**values)
    outputs = result if isinstance(result, Mapping) else {None: result}
    return result, {name: notes.get(id(value), value) for name, value in outputs.items()}


def _leaves(margin: Any) -> list[Array]:
    parts = getattr(margin, "parts", ())
    return [leaf for part in parts for leaf in _leaves(part)] if parts else [margin]


def _outline(margin: Any) -> Any:
    parts = getattr(margin, "parts", ())
    return (margin.kind, [_outline(part) for part in parts]) if parts else None


def _in_outline(outline: Any, margin: Any) -> Any:
    """A function may take another branch for some samples. Its margin then stands in for each of its parts."""
    if _outline(margin) == outline:
        return margin
    plain = np.array(margin)
    return system_margin(outline[0], [_in_outline(part, plain.copy()) for part in outline[1]]) if outline else plain


class _WithExtremes:
    """A model of which some outputs are systems, with these `outlines`."""

    def __init__(self, function: Callable[..., Any], outlines: dict[Any, Any]) -> None:
        self.__wrapped__, self._outlines = function, outlines

    @property
    def __signature__(self) -> inspect.Signature:
        return inspect.signature(self.__wrapped__, follow_wrapped=False)

    def __call__(self, /, **values: Any) -> Any:
        result, outputs = _outputs(self.__wrapped__, values)
        systems = {name: _in_outline(outline, outputs[name]) for name, outline in self._outlines.items()}
        return {**result, **systems} if isinstance(result, Mapping) else systems[None]


def _extremes(
    function: Callable[..., Any], values: Mapping[str, Any], names: list[str] | None
) -> dict[Any, Any] | None:
    """The margins among `names` that are extremes, or None if the model does not run on these values."""
    try:
        with inside_model(), collect_warnings(), np.errstate(all="ignore"):
            result, outputs = _outputs(function, values)
    except Exception:  # The analysis itself reports a model that does not run.
        return None
    plain = result if isinstance(result, Mapping) else {None: result}
    wanted = (name for name in outputs if names is None or name is None or name in names)
    return {name: outputs[name] for name in wanted if outputs[name] is not plain[name]}


def with_extremes(
    function: Callable[..., Any], variables: Variables, names: list[str] | None
) -> tuple[Callable[..., Any], int]:
    """The model with its lopsided extremes as systems, and the calls that it took to see them."""
    if _noting(function, {}) is function:
        return function, 0
    with collect_warnings():
        medians = variables.from_standard(np.zeros((1, variables.dimension)))
    # A batch of no samples costs nothing, and shows whether any margin is an extreme.
    if _extremes(function, {name: x[:0] if np.ndim(x) else x for name, x in medians.items()}, names) == {}:
        return function, 0
    lopsided = {}
    for name, margin in (_extremes(function, medians, names) or {}).items():
        sizes = [size for leaf in _leaves(margin) for size in np.abs(leaf[:1]) if 0 < size < np.inf]
        if sizes and max(sizes) > _LOPSIDED * min(sizes):
            lopsided[name] = _outline(margin)
    return (_WithExtremes(function, lopsided) if lopsided else function), 1
