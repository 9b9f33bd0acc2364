"""What goes into a run: its files' names, and text with the values of one sample written in."""

import re
from collections.abc import Collection, Mapping, Sequence
from os import PathLike, fspath
from pathlib import PurePosixPath

from ...common.errors import InputError, warn

PYTHON = "{{python}}"
"""As an entry of a command, the Python that runs seaframe."""

_FIELD = re.compile(r"\{\{\s*([^\W\d]\w*)\s*(?::([^{}]*?))?\s*\}\}")
_FORMAT = re.compile(r"[<>]?[+ ]?#?\d{0,2}(d|(\.\d{1,2})?[eEfgG])")
_NAMED_VALUE = re.compile(r"-{0,2}[^\W\d][\w.-]*=\{\{[^{}]*\}\}")
_PART = re.compile(r"[^\x00-\x1f/\\:]*[^\x00-\x1f/\\:. ]")
_ROUNDING = 0.01
"""The share of a value that its format may round away."""


def inner_path(name: object) -> str:
    """The name of a file inside a run's folder, which cannot lead out of it on any system."""
    parts = name.removeprefix("./").split("/") if isinstance(name, str) else [""]
    if not all(map(_PART.fullmatch, parts)):
        raise InputError(
            f"{name!r:.120} must name a file inside the run's folder, such as 'out.json' or 'results/out.json'"
        )
    return str(PurePosixPath(*parts))


def fields(text: str) -> set[str]:
    """The names that a template's fields use, once their formats are found sound."""
    for field in _FIELD.finditer(text):
        if field[2] is not None and not _FORMAT.fullmatch(field[2]):
            raise InputError(f"{field[0]!r:.80} has no number's format; write one such as 12.5e, .3f or d")
    return {field[1] for field in _FIELD.finditer(text)}


def filled(text: str, values: Mapping[str, float]) -> str:
    """`text` with each {{name}} or {{name:format}} replaced. No value may overrun its format's width."""

    def written(field: re.Match[str]) -> str:
        value, style = values[field[1]], field[2]
        if style is None:
            return repr(value)
        whole, width = style.endswith("d"), re.sub(r"\D", "", style.partition(".")[0])
        shown = format(round(value) if whole else value, style)
        if whole and value != round(value):
            raise InputError(f"{field[0]} is for a whole number, but its value is {value!r}; round it, or use f")
        if width and len(shown) > int(width):
            raise InputError(f"{field[0]} is too narrow for {shown}; widen it, or give it fewer digits")
        if abs(float(shown) - value) > _ROUNDING * abs(value):
            warn(f"The format of {field[0]} changes its value by over {_ROUNDING:.0%}. Give it more digits.", 1)
        return shown

    return _FIELD.sub(written, text)


def checked_command(command: Sequence[str | PathLike[str]], copied: Collection[str]) -> tuple[str, ...]:
    """A list of arguments in which a sampled value can be neither the program, nor an option, nor a path."""
    if not isinstance(command, list | tuple) or not command:
        raise InputError(
            f"command must be a list of arguments, such as ['solver', 'input.txt'], not {command!r:.80}; "
            "it never goes through a shell"
        )
    first, *rest = arguments = tuple(fspath(item) if isinstance(item, PathLike) else item for item in command)
    for argument in arguments:
        if not isinstance(argument, str) or "\0" in argument:
            raise InputError(f"each argument of the command must be text, not {argument!r:.80}")
    if first != PYTHON and fields(first):
        raise InputError(f"the program's name {first!r:.80} cannot hold a value")
    if is_local(first) and first.removeprefix("./") not in copied:
        raise InputError(
            f"{first!r:.200} would be looked for in the run's folder; list it under files and write './NAME', or give "
            "its full path"
        )
    for argument in rest:
        if argument != PYTHON and fields(argument) and not _NAMED_VALUE.fullmatch(argument):
            raise InputError(
                f"in {argument!r:.80} a value could be taken for an option or a path; write '--name={{{{value}}}}' or "
                "'name={{value}}', or put the value in a template"
            )
    return arguments


def is_local(program: str) -> bool:
    """Whether a program is named by a relative path, and so is one of the run's own files."""
    return "/" in program.replace("\\", "/") and not re.match(r"[/\\]|[A-Za-z]:[/\\]", program)
