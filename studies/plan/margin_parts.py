"""Margins written with `min` or `max` are systems. This finds their parts, so that no failure mode hides another."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...common.samples import Value
from ..schema.base import Scope, resolve
from ..schema.expressions import Expression
from ..schema.root import Tables
from .names import Names, reach

_MOST_PARTS = 200
_DEEPEST = 100
_OPPOSITE = {"series": "parallel", "parallel": "series"}

_Part: TypeAlias = "_Choice | Expression"


@dataclass(frozen=True)
class _Choice:
    """The least of its parts for "series", the greatest for "parallel"."""

    kind: str
    parts: tuple[_Part, ...]


class Splitter:
    """Works out each limit state's margin, as a system's if it is one.

    `min` and `max` are followed through sums, differences, certain factors, and the parameters and responses that are
    expressions. So `R - max(a, b)` is the series system of `R - a` and `R - b`.
    """

    def __init__(self, tables: Tables, names: Names) -> None:
        self._margins, self._certain = tables.limit_states, set(names.certain)
        self._definitions = {
            name: item
            for name, item in (tables.responses | tables.parameters).items()
            if isinstance(item, Expression)
            and name not in self._certain
            and (name in tables.parameters or name not in names.kinds)
        }
        uses = {name: item.names for name, item in self._definitions.items()}
        choosing = {name for name, item in self._definitions.items() if _may_choose(item)}
        self._leading = {name for name in uses if choosing and not choosing.isdisjoint(reach([name], uses))}
        self._choices: dict[tuple[str, tuple[float, ...]], _Part] = {}

    def margin(self, name: str, scope: Scope) -> Value:
        expression = self._margins[name]
        margin = resolve(expression, scope)
        if not np.ndim(margin) or not isinstance(expression, Expression):
            return margin
        if not (_may_choose(expression) or self._leading.intersection(expression.names)):
            return margin
        # The parts depend on the signs of certain factors, so they are found again if a parameter changes.
        key = name, tuple(value for each in sorted(self._certain) if isinstance(value := scope[each], float))
        if key not in self._choices:
            self._choices[key] = self._split(expression, scope, _DEEPEST)
        choice = self._choices[key]
        return _evaluated(choice, scope, margin) if isinstance(choice, _Choice) else margin

    def _split(self, expression: Expression, scope: Scope, depth: int) -> _Part:
        operation, operands = expression.outermost()
        if not depth or self._is_certain(expression):
            return expression
        if operation is None:
            if expression.is_comparison or expression.names[0] not in self._leading:
                return expression
            defined = self._split(self._definitions[expression.names[0]], scope, depth - 1)
            return defined if isinstance(defined, _Choice) else expression
        if operation not in ("min", "max", "+", "-", "negative", "*", "/"):
            return expression
        parts = [self._split(operand, scope, depth - 1) for operand in operands]
        if operation in ("min", "max"):
            if sum(not self._is_certain(operand) for operand in operands) < 2:  # A mere floor or cap.
                return expression
            return _Choice("series" if operation == "min" else "parallel", tuple(parts))
        if not any(isinstance(part, _Choice) for part in parts) or np.prod([*map(_count, parts)]) > _MOST_PARTS:
            return expression
        signs = self._signs(operation, operands, scope)
        parts = [part if sign else operand for part, sign, operand in zip(parts, signs, operands, strict=True)]
        return _distributed(operation, parts, signs)

    def _is_certain(self, expression: Expression) -> bool:
        return self._certain.issuperset(expression.names)

    def _signs(self, operation: str, operands: list[Expression], scope: Scope) -> list[int]:
        """For each operand, 1 if the result always rises with it, -1 if it always falls, and 0 if that is not known."""
        if operation in ("+", "-", "negative"):
            return {"+": [1, 1], "-": [1, -1], "negative": [-1]}[operation]
        values = [operand.evaluate(scope) if self._is_certain(operand) else 0.0 for operand in operands]
        left, right = (0 if np.ndim(value) else int(value > 0) - int(value < 0) for value in values)
        return [right, left if operation == "*" else 0]


def _may_choose(item: object) -> bool:
    return isinstance(item, Expression) and ("min" in item.text or "max" in item.text)


def _count(part: _Part) -> int:
    return sum(map(_count, part.parts)) if isinstance(part, _Choice) else 1


def _distributed(operation: str, operands: list[_Part], signs: list[int]) -> _Part:
    """The operation, taken inside the choices among its operands."""
    for index, operand in enumerate(operands):
        if isinstance(operand, _Choice):
            parts = [[*operands[:index], part, *operands[index + 1 :]] for part in operand.parts]
            kind = operand.kind if signs[index] > 0 else _OPPOSITE[operand.kind]
            return _Choice(kind, tuple(_distributed(operation, each, signs) for each in parts))
    return Expression.of(operation, *(operand for operand in operands if isinstance(operand, Expression)))


def _evaluated(part: _Part, scope: Scope, margin: Value | None = None) -> Value:
    from ...reliability.methods.system_parts import system_margin  # It loads SciPy.

    if isinstance(part, Expression):
        return part.evaluate(scope)
    return system_margin(part.kind, [_evaluated(each, scope) for each in part.parts], margin)
