"""From the text of a study file to validated tables, with every fault reported at its place."""

import difflib
import functools
import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ...common.errors import InputError, located, unknown
from . import bounds
from .base import Table, walk
from .root import KEYS, OtherTables, Tables, import_kind

_KEY_PART = r"""\.[ \t]*+(?:[A-Za-z0-9_-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_LONG_KEY = re.compile(f"(?:{_KEY_PART}){{{bounds.TABLE_NESTING}}}")  # tomllib's cost is quadratic in a key's parts
_TOO_DEEP = f"tables and lists are nested deeper than the limit of {bounds.TABLE_NESTING}"
_READ_FIRST = ("site", "fit_uncertainty")
"""The tables that others draw on."""
_EXPECTED = {
    "model_type": "a table",
    "model_attributes_type": "a table",
    "dict_type": "a table",
    "list_type": "a list",
    "string_type": "text in quotes",
    "int_type": "a whole number",
    "float_type": "a plain number",
    "finite_number": "a finite number",
    "bool_type": "true or false",
}


def parse_toml(text: str) -> dict[str, Any]:
    if _LONG_KEY.search(text):
        raise InputError(_TOO_DEEP)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError as error:
        place = re.search(r"\(at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        raise InputError(f"not valid TOML: {error!s:.200}" + (f", in {line!r:.120}" if line else "")) from None
    return data


def read_tables(data: Mapping[str, Any], folder: Path, others: OtherTables) -> Tables:
    """Validate a study's tables, and read the files that they name, relative to `folder`."""
    _check_nesting(data)
    for key in data:
        if key not in KEYS and key not in others:
            raise unknown("table or key", key, [*KEYS, *others])
    if isinstance(data.get("format"), int) and data["format"] > 1:
        raise InputError("format: the file is of a later format than 1, which this seaframe reads; upgrade seaframe")
    first = {key: validate(key, data[key], folder, others.get(key)) for key in _READ_FIRST if key in data}
    _read_files(first)
    tables = {
        key: first.get(key) or validate(key, value, folder, others.get(key), first) for key, value in data.items()
    }
    if uncertain := first.get("fit_uncertainty"):
        uncertain.mark(tables.get("variables", {}))
    _read_files(tables)
    own = {key: tables.pop(key) for key in others if key in tables}
    return Tables(**tables, others=own)


def _read_files(tables: dict[str, Any]) -> None:
    for place, part in walk(tables):
        if isinstance(part, Table):
            with located(place):
                for name in _cached_names(type(part)):
                    getattr(part, name)
    if "mesh" in tables and (brought := tables["mesh"].combinations):
        tables["combinations"] = brought | tables.get("combinations", {})


def validate(
    key: str,
    value: Any,
    folder: Path = Path(),
    kind: Callable[[], Any] | None = None,
    first: Mapping[str, Any] | None = None,
) -> Any:
    """Validate what stands under one top-level key. `kind` gives the type of one that is not in `KEYS`.

    Its validators find the tables that were read `first` in their context.
    """
    context = {"folder": folder, **(first or {})}
    if key == "loads":  # Most studies have no load of the wind, and start sooner without its tables.
        with suppress(ValidationError):
            return _adapter("loads.AppliedLoads").validate_python(value, strict=True, context=context)
    try:
        return _adapter(kind or KEYS[key]).validate_python(value, strict=True, context=context)
    except ValidationError as error:
        raise InputError(_explain(key, value, error)) from None


def _check_nesting(data: Mapping[str, Any]) -> None:
    level: list[Any] = list(data.values())
    for _ in range(bounds.TABLE_NESTING):
        level = [
            entry
            for item in level
            if isinstance(item, dict | list)
            for entry in (item.values() if isinstance(item, dict) else item)
        ]
    if level:
        raise InputError(_TOO_DEEP)


@functools.cache
def _adapter(kind: str | Callable[[], Any]) -> TypeAdapter[Any]:
    return TypeAdapter(import_kind(kind) if isinstance(kind, str) else kind())


@functools.cache
def _cached_names(kind: type) -> list[str]:
    members = [item for parent in kind.__mro__ for item in vars(parent).items()]
    return [name for name, member in members if isinstance(member, functools.cached_property)]


def _explain(key: str, data: Any, error: ValidationError) -> str:
    """One sentence on the first fault. Where a key may be of several types, the type that got furthest speaks."""
    faults = [(_place(key, data, fault["loc"]), fault) for fault in error.errors(include_url=False)[:50]]
    first = faults[0][0]
    rivals = [(place, fault) for place, fault in faults if place[: len(first)] == first]
    place, fault = max(rivals, key=lambda rival: (len(rival[0]), rival[1]["type"] not in _EXPECTED))
    if fault["type"] == "list_type" and place == [key] and isinstance(data, dict):
        return f"{key}: write each entry under [[{key}]], with double brackets"
    return f"{''.join(place)}: {_sentence(fault)}"


def _place(key: str, data: Any, location: tuple[int | str, ...]) -> list[str]:
    """The steps that lead to a fault in the file, without the tags that pydantic adds for unions."""
    place, tagged = [key], False
    for step in location:
        if isinstance(data, list) and isinstance(step, int):
            place.append(f"[{step + 1}]")
        elif isinstance(data, dict) and step in data:
            if len(place) > 1 and not tagged and step != location[-1] and step in data.values():
                tagged = True
                continue
            place.append(f".{step!s:.80}")
        else:
            continue
        data, tagged = data[step], False  # type: ignore[call-overload,index]
    return place


def _sentence(fault: Mapping[str, Any]) -> str:
    kind, context, value = fault["type"], fault.get("ctx", {}), fault["input"]
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return f"the key {fault['loc'][-1]!r} is missing"
    if kind == "union_tag_not_found" and isinstance(value, dict):
        key = context["discriminator"].strip("'")
        near = difflib.get_close_matches(key, [str(name) for name in value], n=1, cutoff=0.7)
        return f"unknown key {near[0]!r}. Did you mean {key!r}?" if near else f"the key {key!r} is missing"
    if kind == "union_tag_invalid":
        key = context["discriminator"].strip("'")
        return str(unknown(key, context["tag"][:80], re.findall("'(.*?)'", context["expected_tags"])))
    if kind == "literal_error" and isinstance(value, str) and "'" in context["expected"]:
        return str(unknown("choice", value[:80], re.findall("'(.*?)'", context["expected"])))
    if kind in ("too_short", "too_long"):
        wanted = f"at least {context['min_length']}" if kind == "too_short" else f"at most {context['max_length']}"
        return f"expected {wanted} entries, but there are {len(value)}"
    wanted = _EXPECTED.get(kind) or fault["msg"].removeprefix("Input should be ")
    return f"expected {wanted}, not {_shown(value)}"


def _shown(value: Any) -> str:
    return "a number that large" if isinstance(value, int) and value.bit_length() > 200 else f"{value!r:.60}"
