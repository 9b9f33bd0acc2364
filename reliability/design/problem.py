"""A design problem, seen from the unit box of its design variables."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...common.errors import InputError, located, one_of
from ...common.samples import Array, assign, number
from ..distributions.variables import Conditional, Variables
from ..methods.design_point_search import Precision, Search, lowest_points
from ..methods.limit_state import pick
from ..running.evaluation import Outputs


@dataclass(frozen=True, kw_only=True)
class DesignVariable:
    """A size to be chosen between `lower` and `upper`. The search begins at `start`, by default midway."""

    lower: float
    upper: float
    start: float | None = None

    def __post_init__(self) -> None:
        if any(isinstance(value, np.ndarray | list | tuple) for value in (self.lower, self.upper, self.start)):
            raise InputError("lower, upper and start must be single numbers")
        lower = number("lower", self.lower)
        upper = number("upper", self.upper, above=lower)
        start = (lower + upper) / 2 if self.start is None else self.start
        assign(self, lower=lower, upper=upper, start=number("start", start, at_least=lower, at_most=upper))


@dataclass(frozen=True, eq=False)
class Condition:
    """A limit state that must hold at one point: `u` of standard space, or else the means times `factors`."""

    name: str
    u: Array | None = None
    factors: Mapping[str, float] = field(default_factory=dict)


class Space:
    """The design variables and the distributions that go with each design.

    A variable with positive bounds is spread logarithmically over [0, 1]: stiffness and stress go as powers of sizes.
    """

    def __init__(self, design: Mapping[str, DesignVariable], variables: Any) -> None:
        if not isinstance(design, Mapping) or not design:
            raise InputError(f"design must be a dict of DesignVariable by name, not {design!r:.80}")
        for name, item in design.items():
            if not isinstance(item, DesignVariable):
                raise InputError(f"{name!r} must be a DesignVariable(lower=, upper=, start=), not {item!r:.80}")
        self.names = tuple(design)
        self._lower, self._upper, start = np.array([[v.lower, v.upper, v.start] for v in design.values()]).T
        self._logarithmic = self._lower > 0
        self._origin = self._warped(self._lower)
        self._width = self._warped(self._upper) - self._origin
        self.start = self.unit(start)
        self._variables = {} if variables is None else variables
        self._fixed = isinstance(self._variables, Variables) or (
            isinstance(self._variables, Mapping)
            and not any(isinstance(v, Conditional) for v in self._variables.values())
        )
        self._laws = functools.lru_cache(maxsize=256)(self._build)
        first = self.laws(self.start)[0]
        self.random, self.dimension = first.names, first.dimension
        self.inputs = tuple(name for name in (*first.names, *first.constants) if name not in design)

    def _warped(self, sizes: Array) -> Array:
        return np.log(sizes, out=np.array(sizes, dtype=float), where=self._logarithmic)

    def unit(self, sizes: Array) -> Array:
        """Designs (..., variables) as points of the unit box."""
        return ((self._warped(sizes) - self._origin) / self._width).clip(0, 1)

    def values(self, z: Array) -> dict[str, float]:
        """The design at a point of the unit box."""
        warped = self._origin + z * self._width
        sizes = np.exp(warped, out=warped, where=self._logarithmic)
        sizes = np.where(z < 1e-10, self._lower, np.where(z > 1 - 1e-10, self._upper, sizes))
        return dict(zip(self.names, sizes.tolist(), strict=True))

    def laws(self, z: Array) -> tuple[Variables, dict[str, float]]:
        """The variables of a design, and their means."""
        return self._laws((self.start if self._fixed else z).tobytes())

    def _build(self, key: bytes) -> tuple[Variables, dict[str, float]]:
        values = self.values(np.frombuffer(key))
        given = self._variables(**values) if callable(self._variables) else self._variables
        if not isinstance(given, Variables | Mapping):
            raise InputError(
                f"variables must be distributions by name, or a function that returns them, not {given!r:.80}"
            )
        for name in (*given.laws, *given.constants) if isinstance(given, Variables) else given:
            if name in values:
                raise InputError(f"{name!r} is both a design variable and a variable; give one of them another name")
        variables = given if isinstance(given, Variables) else Variables({**given, **values})
        return variables, variables.means()

    def rows(self, z: Array, points: Sequence[Condition | None]) -> Array:
        """The model's inputs, (points, design variables + other inputs), for one design. None stands for the means."""
        rows = np.full((len(points), len(self.names) + len(self.inputs)), np.nan)
        rows[:, : len(self.names)] = list(self.values(z).values())
        try:
            variables, means = self.laws(z)
        except InputError:  # Such as a lognormal distribution whose mean has been taken to zero.
            return rows
        if variables.names != self.random:
            raise InputError(f"the random variables changed with the design: {self.random}, then {variables.names}")
        rest = rows[:, len(self.names) :]
        rest[:] = [means[name] for name in self.inputs]
        standard = {row: point.u for row, point in enumerate(points) if point and point.u is not None}
        if standard:
            drawn = variables.from_standard(np.array(list(standard.values())))
            rest[list(standard), : self.dimension] = np.column_stack([drawn[name] for name in self.random])
        for row, point in zip(rest, points, strict=True):
            for name, factor in point.factors.items() if point else ():
                row[self.inputs.index(name)] *= factor
        return rows

    def named(self, rows: Array) -> dict[str, Any]:
        """Rows as the model's arguments. A constant stays a float, which a model may solve faster."""
        arguments: dict[str, Any] = dict(zip((*self.names, *self.inputs), rows.T, strict=True))
        for name in self.inputs[self.dimension :]:
            if np.all(arguments[name] == arguments[name][0]):
                arguments[name] = float(arguments[name][0])
        return arguments


@dataclass(frozen=True, eq=False)
class Problem:
    """What is minimised, under which limits, with which model."""

    space: Space
    model: Callable[[dict[str, Any]], Outputs]
    minimize: str | Callable[..., Any]
    limit_states: tuple[str, ...]
    targets: dict[str, float]
    constraints: tuple[str, ...]
    step: float
    visit: Callable[[Array, float], None]
    """Told of each design that the optimiser moves to, and of its objective."""

    def run(self, rows: Array) -> dict[str, Array]:
        """The outputs that matter, from one call of the model. Equal rows are evaluated once."""
        known = np.isfinite(rows).all(axis=1)
        names = [*([self.minimize] if isinstance(self.minimize, str) else []), *self.constraints, *self.limit_states]
        found = {name: np.full(len(rows), np.nan) for name in names}
        if known.any():
            distinct, place = np.unique(rows[known], axis=0, return_inverse=True)
            outputs = self.model(self.space.named(distinct))
            for name, values in found.items():
                values[known] = pick(outputs, one_of("output", name, outputs))[place]
        return found

    def objective(self, rows: Array, outputs: Outputs) -> Array:
        if isinstance(self.minimize, str):
            return outputs[self.minimize]
        with located("minimize"):
            sizes = {name: rows[:, column].copy() for column, name in enumerate(self.space.names)}
            return np.broadcast_to(np.asarray(self.minimize(**sizes), dtype=float), len(rows))

    def table(self, designs: Array, conditions: Sequence[Condition]) -> Array:
        """For each design: the objective and the constraints at the means, then the margin of each condition."""
        rows = np.vstack([self.space.rows(z, [None, *conditions]) for z in designs])
        outputs, width = self.run(rows), 1 + len(conditions)
        columns = [self.objective(rows, outputs)[::width], *(outputs[name][::width] for name in self.constraints)]
        columns += [outputs[condition.name][row::width] for row, condition in enumerate(conditions, 1)]
        return np.column_stack(columns)

    def margins(self, z: Array, conditions: Sequence[Condition]) -> Array:
        """The margin of each condition, for one design."""
        outputs = self.run(self.space.rows(z, conditions))
        return np.array([outputs[condition.name][row] for row, condition in enumerate(conditions)])

    def worst_points(self, z: Array, starts: Sequence[Condition], iterations: int = 60) -> list[Search]:
        """Inverse FORM from each start: the lowest margin at the target's distance from the origin."""

        def margins(points: Array, owners: Array) -> Array:
            return self.margins(z, [Condition(starts[owner].name, u) for u, owner in zip(points, owners, strict=True)])

        first = np.array([np.zeros(self.space.dimension) if start.u is None else start.u for start in starts])
        precision = Precision(step=min(10 * self.step, 0.5), tolerance=max(3e-4, self.step), max_iterations=iterations)
        return lowest_points(margins, np.array([self.targets[start.name] for start in starts]), first, precision)
