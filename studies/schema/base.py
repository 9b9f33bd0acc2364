'''What every table of a study file is built on.

A table is validated once. Its `build(scope)` then makes the Python object for each chunk of samples:

    class CurrentTable(Table):
        """A steady current."""

        speed: Number
        """m/s."""
        heading: Number | None = None

        def build(self, scope: Scope) -> Current:
            return Current(**self.arguments(scope))

A key that is left out is None and is not passed on, so defaults and bounds live in the Python API alone.
Docstrings of tables and keys become the descriptions of the JSON Schema. Tables that differ by one key are joined
by `Annotated[A | B, Field(discriminator="key")]`. A table reads a `File` in a `functools.cached_property`: the reader
evaluates every one of those, so that a study travels to other machines with its data.
'''

import math
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, GetPydanticSchema, ValidationInfo, model_validator
from pydantic_core import core_schema

from ...common.errors import InputError, located, unknown
from ...common.samples import Value
from . import bounds
from .expressions import Expression

Scope: TypeAlias = Mapping[str, Value]
"""The parameters and variables of one chunk. Only what depends on a variable is an array."""


def checked_by(check: Any, json_schema: dict[str, Any]) -> GetPydanticSchema:
    """The annotation of a key that `check(value, info)` alone validates."""
    return GetPydanticSchema(
        lambda source, handler: core_schema.with_info_plain_validator_function(check),
        lambda schema, handler: dict(json_schema),
    )


def parse_number(value: Any, *, finite: bool = True) -> float | Expression:
    """A number of a study file. An expression that uses no name is worked out at once."""
    number = value
    if isinstance(value, str):
        expression = Expression(value)
        if expression.names:
            return expression
        number = expression.evaluate({})
    elif isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"expected a number or an expression in quotes, not {value!r:.60}")
    if bounds.MAGNITUDE < abs(number) < math.inf:
        raise InputError(f"the number is too large: the limit is {bounds.MAGNITUDE:g}")
    if 0 < abs(number) < bounds.LEAST_MAGNITUDE:
        raise InputError(f"the number is too small: write 0, or {bounds.LEAST_MAGNITUDE:g} at least")
    if math.isnan(number) or (finite and math.isinf(number)):
        raise InputError(f"expected a finite number, but {value!r:.60} is not one")
    return float(number)


def number_or(*words: str) -> GetPydanticSchema:
    """For `Annotated[float | Expression | str, number_or("worst")]`: a number, an expression, or one of some words."""
    return checked_by(
        lambda value, info: value if isinstance(value, str) and value in words else parse_number(value),
        {"type": ["number", "string"]} | ({"examples": list(words)} if words else {}),
    )


def _name(value: Any, info: ValidationInfo) -> str:
    if type(value) is int and value.bit_length() > 64:
        raise InputError("the number is too large for a name")
    if type(value) not in (str, int):
        raise InputError(f"expected a name in quotes, not {value!r:.60}")
    return str(value)


def _file(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str):
        raise InputError(f"expected a file's path in quotes, not {value!r:.60}")
    folder = Path((info.context or {}).get("folder", "."))
    for spelling in (value, value.replace("\\", "/"), unicodedata.normalize("NFD", value)):
        try:
            if (folder / spelling).is_file():
                return folder / spelling
        except (OSError, ValueError):
            break
    raise InputError(f"there is no file {value!r:.200}; a path starts from the study file's folder")


Number: TypeAlias = Annotated[float | Expression, number_or()]
Bound: TypeAlias = Annotated[
    float | Expression,
    checked_by(lambda value, info: parse_number(value, finite=False), {"type": ["number", "string"]}),
]
"""A number that may be `inf` or `-inf`."""
Pair: TypeAlias = Annotated[list[Number], Field(min_length=2, max_length=2)]
Vector: TypeAlias = Annotated[list[Number], Field(min_length=3, max_length=3)]
Name: TypeAlias = Annotated[str, checked_by(_name, {"type": ["string", "integer"]})]
"""The name of a node, a member or a group. Those of mesh files are numbers, which need no quotes."""
File: TypeAlias = Annotated[Path, checked_by(_file, {"type": "string"})]
Component: TypeAlias = Literal["x", "y", "z", "rx", "ry", "rz"]


class Table(BaseModel):
    """A table of a study file. Unknown keys are refused, and nothing is converted from another type."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            keys = cls.model_fields
            for key in data:
                if key not in keys:
                    raise unknown("key", key, keys)
        return data

    @cached_property
    def given(self) -> dict[str, Any]:
        """The keys that have a value, as parsed."""
        return {key: value for key in type(self).model_fields if (value := self.__dict__[key]) is not None}

    def arguments(self, scope: Scope, *skip: str) -> dict[str, Any]:
        """The given keys but `skip`, as keyword arguments: expressions evaluated, lists as tuples, tables built."""
        arguments = {}
        for key, value in self.given.items():
            if key in skip:
                continue
            if isinstance(value, Table):
                with located(key):
                    arguments[key] = resolve(value, scope)
            else:
                arguments[key] = resolve(value, scope, key)
        return arguments


class ComponentsTable(Table):
    """A node, and a value for any of its components."""

    node: Name
    x: Number | None = None
    y: Number | None = None
    z: Number | None = None
    rx: Number | None = None
    ry: Number | None = None
    rz: Number | None = None


def resolve(item: Any, scope: Scope, key: str = "") -> Any:
    """A parsed value for one chunk. A table with no `build` method gives a dict."""
    kind = type(item)
    if kind is float or kind is str:
        return item
    if kind is Expression:
        return item.evaluate(scope)
    if kind is list:
        if item and isinstance(item[0], Table):
            return tuple(_entry(entry, scope, f"{key}[{count}]") for count, entry in enumerate(item, 1))
        return tuple([resolve(entry, scope) for entry in item])
    if kind is dict:
        return {name: resolve(entry, scope) for name, entry in item.items()}
    if isinstance(item, Table):
        return item.build(scope) if hasattr(item, "build") else item.arguments(scope)
    return item


def _entry(table: Table, scope: Scope, place: str) -> Any:
    with located(place):
        return resolve(table, scope)


def walk(item: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    """Every table, expression and file inside a parsed value, with its place. Entries of lists count from 1."""
    if isinstance(item, Table | Expression | Path):
        yield place, item
    if isinstance(item, Table | dict):
        for key, entry in (item.given if isinstance(item, Table) else item).items():
            if type(entry) not in (float, str):
                yield from walk(entry, f"{place}.{key}" if place else key)
    elif isinstance(item, list):
        for count, entry in enumerate(item, 1):
            if type(entry) not in (float, str):
                yield from walk(entry, f"{place}[{count}]")


def names_in(item: Any) -> set[str]:
    """The names that the expressions inside a parsed value use."""
    return {name for _, part in walk(item) if isinstance(part, Expression) for name in part.names}
