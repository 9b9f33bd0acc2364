"""Tables as the text of a TOML file, with one line for each node, member or section."""

import json
import re
from collections.abc import Mapping
from typing import Any

from .terminal import printable, wrapped

_BARE = re.compile(r"[A-Za-z0-9_-]+")


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: str) -> str:
    return name if _BARE.fullmatch(name) else _string(name)


def _value(item: Any) -> str:
    if isinstance(item, str):
        return _string(item)
    if isinstance(item, bool):
        return str(item).lower()
    if isinstance(item, Mapping):
        return "{ " + ", ".join(_pairs(item)) + " }" if item else "{}"
    if isinstance(item, list | tuple):
        return "[" + ", ".join(map(_value, item)) + "]"
    return repr(item)


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [f"{_key(name)} = {_value(item)}" for name, item in table.items()]


def toml_text(tables: Mapping[str, Any], comments: list[str]) -> str:
    """The comments come first. The first of them stays on one line, since it is the title."""
    title, *others = (printable(" ".join(comment.split())) for comment in comments)
    plain, blocks = {}, []
    for name, item in tables.items():
        if isinstance(item, Mapping):
            blocks.append([f"[{_key(name)}]", *_pairs(item)])
        elif isinstance(item, list) and item and all(isinstance(entry, Mapping) for entry in item):
            blocks += [[f"[[{_key(name)}]]", *_pairs(entry)] for entry in item]
        else:
            plain[name] = item
    head = [f"# {line}" for line in (title, *wrapped(others, "- "))]
    return "\n\n".join("\n".join(block) for block in (head, _pairs(plain), *blocks) if block) + "\n"
