"""One analysis over a grid of parameters, with common random numbers."""

import functools
import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from ...common.errors import InputError, located, one_of
from ...common.samples import Array
from ..display import as_printed, brief
from ..distributions.variables import Variables
from ..methods.dispatch import gathering
from ..methods.results import Analysis
from ..methods.unfinished import keeping, try_each
from ..running.execution import OPTIONS, choose_seed, execution
from .analysis import analyse

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Sweep:
    """The `analyses` at the `points` of a grid, its last parameter varying fastest."""

    grid: dict[str, tuple[Any, ...]]
    points: tuple[dict[str, Any], ...] = field(repr=False)
    analyses: tuple[Analysis, ...] = field(repr=False)
    seed: int
    warnings: tuple[str, ...]

    __repr__ = brief
    _repr_pretty_ = as_printed

    @functools.cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The table: the parameters, NAME.pf .low .high .beta of each limit state, NAME.mean .std of other outputs."""
        rows = []
        for point, analysis in zip(self.points, self.analyses, strict=True):
            row = dict(point)
            for name, state in analysis.limit_states.items():
                row[f"{name}.pf"] = state.pf
                if state.interval:
                    row[f"{name}.low"], row[f"{name}.high"] = state.interval
                row[f"{name}.beta"] = state.beta
            for name, item in analysis.statistics.items():
                if name not in analysis.limit_states and not np.ndim(item.mean):
                    row[f"{name}.mean"], row[f"{name}.std"] = item.mean, item.std
            rows.append(row)
        return rows

    @property
    def columns(self) -> list[str]:
        """The names of the columns of `rows`."""
        return list(dict.fromkeys(name for row in self.rows for name in row))

    def column(self, name: str) -> Array:
        """One column, with an axis for each parameter of the grid."""
        one_of("column", name, self.columns)
        return np.reshape([row.get(name, math.nan) for row in self.rows], [len(axis) for axis in self.grid.values()])

    def __str__(self) -> str:
        names = self.columns
        cells = [[row.get(name, "") for name in names] for row in self.rows]
        lines = [names, *([f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row] for row in cells)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def _axis(name: str, values: Any) -> tuple[Any, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable) or not (axis := tuple(values)):
        raise InputError(f"the sweep needs a list of values for {name!r}, not {values!r:.80}")
    return tuple(value.item() if isinstance(value, np.generic) else value for value in axis)


def _at(function: Any, variables: Any, point: dict[str, Any]) -> tuple[Any, Variables]:
    """The model and the variables at one point of the grid."""
    if callable(variables):
        variables, accepted = variables(**point), inspect.signature(function).parameters
        if not any(item.kind is item.VAR_KEYWORD for item in accepted.values()):
            point = {name: value for name, value in point.items() if name in accepted}
    numbers = {name: value for name, value in point.items() if isinstance(value, Real) and not isinstance(value, bool)}
    # Bound to the function too, so that a count stays an int; as constants, for conditional distributions to use.
    exact = {name: value for name, value in point.items() if not isinstance(value, float)}
    model = functools.partial(_with, function, exact) if exact else function
    return model, variables.replace(**numbers) if isinstance(variables, Variables) else Variables(
        {**variables, **numbers}
    )


def _with(function: Callable[..., Any], fixed: dict[str, Any], /, **values: Any) -> Any:
    return function(**(values | fixed))


def sweep(
    function: Callable[..., Any],
    variables: Variables | Mapping[str, Any] | Callable[..., Any],
    grid: Mapping[str, Iterable[Any]],
    *,
    seed: int | None = None,
    keep: int = 0,
    **options: Any,
) -> Sweep:
    """Run `analyse` at every combination of the values in `grid`, all from one seed.

    The parameters reach `function` as further arguments, replacing any variable of the same name. If the distributions
    depend on them, give `variables` as a function of the parameters. `options` are those of `analyse`.
    If a point gets no answer, the error's attribute `partial` is the `Sweep` of those that did.
    """
    if not isinstance(grid, Mapping) or not grid:
        raise InputError(f"a sweep needs a dict of lists of values by parameter, not {grid!r:.80}")
    axes = {name: _axis(name, values) for name, values in grid.items()}
    points = tuple(dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))
    with gathering() as log, execution(**{key: options.pop(key) for key in OPTIONS if key in options}):
        chosen = choose_seed(seed)
        return swept(
            points,
            lambda point: analyse(*_at(function, variables, point), seed=chosen, keep=keep, **options),
            lambda analyses: Sweep(axes, points, analyses, chosen, log.sentences()),
            Analysis(limit_states={}),
        )


def place(point: Mapping[str, Any]) -> str:
    """A point of a grid, for a message."""
    shown = {name: f"{value:.12g}" if isinstance(value, float) else value for name, value in point.items()}
    return "at " + ", ".join(f"{name} = {value}" for name, value in shown.items())


def swept(
    points: Sequence[dict[str, Any]],
    work: Callable[[dict[str, Any]], Found],
    table: Callable[[tuple[Found, ...]], Sweep],
    blank: Found,
) -> Sweep:
    """The `table` of the `work` at each point. If some fail, it is the error's `partial`, with `blank` for them."""
    found: dict[int, Found] = {}

    def take(index: int) -> None:
        with located(place(points[index])), keeping(lambda partial: found.setdefault(index, partial)):
            found[index] = work(points[index])

    def finished() -> Sweep:
        return table(tuple(found.get(index, blank) for index in range(len(points))))

    try_each(range(len(points)), take, lambda: finished() if found else None)
    return finished()
