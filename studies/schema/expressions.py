"""Arithmetic in study files. An expression is parsed into a list of steps over numpy, and never executed as code."""

import functools
import re
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import numpy as np

from ...common.errors import InputError, unknown
from ...common.samples import Value
from . import bounds


def _keep_nan(a: Value, b: Value, result: Any) -> Any:
    """A sample with no answer never turns into a number, as it would in `nan < 1` or `nan ** 0`."""
    return np.where(np.isnan(a) | np.isnan(b), np.nan, result)


def _compare(signs: tuple[str, ...], values: list[Value]) -> Any:
    """1 where a chain such as `a < b <= c` holds, else 0."""
    links = zip(signs, values, values[1:], strict=False)
    return functools.reduce(np.multiply, [_keep_nan(a, b, _COMPARISONS[sign](a, b)) for sign, a, b in links])


_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": lambda a, b: _keep_nan(a, b, np.power(a, b)),
    "negative": np.negative,
}
_COMPARISONS: dict[str, Callable[..., Any]] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "abs": np.abs,
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
    "where": lambda test, a, b: np.where(np.isnan(test), np.nan, np.where(test != 0, a, b)),
}
_STEPS = _OPERATORS | _FUNCTIONS

NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    r"|(?P<sign>\*\*|[<>=!]=|\S)"
)
_HINTS = {"^": "; a power is written **", ",": "; decimals take a point", "=": "; equality is written =="}
_HINTS |= dict.fromkeys("–—−", "; type a plain - for minus") | dict.fromkeys("×·", "; a product is written *")

Step = float | str | tuple[str | tuple[str, ...], int]
"""A number, a name, or an operation (or a chain of comparisons) with its count of arguments."""


class Expression:
    """Arithmetic over named numbers or arrays of samples, such as `"3.1 * sqrt(H)"`."""

    __slots__ = ("_steps", "names", "text")

    def __init__(self, text: str) -> None:
        if len(text) > bounds.EXPRESSION_LENGTH:
            raise InputError(
                f"the expression has {len(text):,} characters, above the limit of {bounds.EXPRESSION_LENGTH:,}; "
                "split it into parameters"
            )
        self.text = text
        self._steps = _Parser(text).parse()
        self.names = tuple(dict.fromkeys(step for step in self._steps if isinstance(step, str)))

    def __repr__(self) -> str:
        return f"Expression({self.text!r})"

    @property
    def is_comparison(self) -> bool:
        """Whether the whole is a comparison, which is only ever 1 or 0."""
        return isinstance(last := self._steps[-1], tuple) and isinstance(last[0], tuple)

    @classmethod
    def of(cls, operation: str, *operands: "Expression") -> "Expression":
        """An operator or a function applied to expressions."""
        steps = [step for operand in operands for step in operand._steps]
        return cls._from_steps((*steps, (operation, len(operands))))

    @classmethod
    def _from_steps(cls, steps: tuple[Step, ...]) -> "Expression":
        part = cls.__new__(cls)
        part.text, part._steps = "", steps
        part.names = tuple(dict.fromkeys(step for step in steps if isinstance(step, str)))
        return part

    def outermost(self) -> tuple[str | None, list["Expression"]]:
        """The last operator or function and its operands. A number, a name or a comparison has none."""
        if not isinstance(last := self._steps[-1], tuple) or not isinstance(last[0], str):
            return None, []
        starts: list[int] = []
        for index, step in enumerate(self._steps[:-1]):
            if isinstance(step, tuple):
                del starts[len(starts) - step[1] + 1 :]
            else:
                starts.append(index)
        ends = [*starts[1:], len(self._steps) - 1]
        return last[0], [self._from_steps(self._steps[start:end]) for start, end in zip(starts, ends, strict=True)]

    def evaluate(self, scope: Mapping[str, Value]) -> Value:
        """A float, or an array if a name that it uses is one. What is undefined is NaN."""
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self._steps:
                if isinstance(step, float):
                    stack.append(step)
                elif isinstance(step, str):
                    if step not in scope:
                        raise unknown("name", step, scope)
                    stack.append(scope[step])
                else:
                    operation, count = step
                    values = stack[-count:]
                    stack[-count:] = [
                        _STEPS[operation](*values) if isinstance(operation, str) else _compare(operation, values)
                    ]
        return stack[0] if np.ndim(stack[0]) else float(stack[0])


class _Parser:
    """Recursive descent with Python's precedence, which emits steps in postfix order."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [(match.lastgroup, match.group(), match.start()) for match in _TOKEN.finditer(text)]
        self.tokens.append(("end", "", len(text)))
        self.at = self.depth = 0
        self.steps: list[Step] = []

    def parse(self) -> tuple[Step, ...]:
        self.comparison()
        self.expect("")
        return tuple(self.steps)

    def take(self, *signs: str) -> str | None:
        token = self.tokens[self.at][1]
        if token not in signs:
            return None
        self.at += 1
        return token

    def expect(self, sign: str) -> None:
        if self.take(sign) is None:
            self.refuse(repr(sign) if sign else "an operator")

    def refuse(self, wanted: str) -> NoReturn:
        _, token, start = self.tokens[self.at]
        found = f"{token[:20]!r} at character {start + 1}" if token else "the end"
        shown = self.text if len(self.text) <= 60 else f"...{self.text[max(start - 30, 0) : start + 30]}..."
        raise InputError(f"in the expression {shown!r}, expected {wanted} but found {found}{_HINTS.get(token, '')}")

    def comparison(self) -> None:
        signs = []
        self.sum()
        while sign := self.take(*_COMPARISONS):
            self.sum()
            signs.append(sign)
        if signs:
            self.steps.append((tuple(signs), len(signs) + 1))

    def sum(self) -> None:
        self.product()
        while sign := self.take("+", "-"):
            self.product()
            self.steps.append((sign, 2))

    def product(self) -> None:
        self.factor()
        while sign := self.take("*", "/"):
            self.factor()
            self.steps.append((sign, 2))

    def factor(self) -> None:
        if self.depth > bounds.EXPRESSION_NESTING:
            raise InputError(
                f"the expression is nested deeper than the limit of {bounds.EXPRESSION_NESTING}; "
                "split it into parameters"
            )
        self.depth += 1
        if sign := self.take("+", "-"):
            self.factor()
            if sign == "-":
                self.steps.append(("negative", 1))
        else:
            self.atom()
            if self.take("**"):
                self.factor()
                self.steps.append(("**", 2))
        self.depth -= 1

    def atom(self) -> None:
        kind, token, _ = self.tokens[self.at]
        if self.take("("):
            self.comparison()
            self.expect(")")
        elif kind == "number":
            self.at += 1
            self.steps.append(float(token))
        elif kind == "name":
            self.at += 1
            if self.take("("):
                self.call(token)
            else:
                self.steps.append(np.pi if token == "pi" else token)
        else:
            self.refuse("a number, a name or '('")

    def call(self, function: str) -> None:
        if function not in _FUNCTIONS:
            raise unknown("function", function[:40], _FUNCTIONS)
        self.comparison()
        count = 1
        while self.take(","):
            self.comparison()
            count += 1
        self.expect(")")
        if function in ("min", "max"):
            if count < 2:
                raise InputError(f"{function} takes two or more arguments, not {count}")
        elif count != (3 if function == "where" else 1):
            wanted = "three arguments" if function == "where" else "one argument"
            raise InputError(f"{function} takes {wanted}, not {count}")
        self.steps.append((function, count))
