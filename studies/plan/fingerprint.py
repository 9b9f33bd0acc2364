"""The hash by which a checkpoint knows its study.

Stored checkpoints hold this hash, so it must stay the same as tables gain keys. It spells out the keys that
`format_1_keys.json` lists after each table's class, given or not, and any other key only if the study gives it.
That list is frozen: a new key or table is never added to it.
"""

import functools
import hashlib
import json
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import Any

from ...common.text import read_bytes
from ..schema.base import Table
from ..schema.root import Tables


def fingerprint(tables: Tables, fixed: Mapping[str, float]) -> str:
    """A hash of the tables, of the files that they name, and of the parameters that were set."""
    files: list[Path] = []
    described = _described(tables.given(), files)
    digest = hashlib.sha256(repr(sorted(fixed.items())).encode())
    for file in files:
        digest.update(read_bytes(file))
    digest.update(described.encode())
    return digest.hexdigest()


@functools.cache
def _listed() -> list[list[str]]:
    return json.loads(resources.files(__package__).joinpath("format_1_keys.json").read_bytes())


@functools.cache
def _always_spelt(kind: type[Table]) -> list[str]:
    """Two classes may share a name, and are then told apart by their keys."""
    lists = (keys for name, *keys in _listed() if name == kind.__name__)
    return next((keys for keys in lists if kind.model_fields.keys() >= set(keys)), [])


def _described(item: Any, files: list[Path]) -> str:
    """A parsed value as text. A file counts by its content and not by its path, so it goes to `files` instead."""
    if isinstance(item, Path):
        files.append(item)
        return ""
    if isinstance(item, Table):
        always = _always_spelt(type(item))
        keys = [*always, *sorted((item.model_fields_set & item.given.keys()) - set(always))]
        return f"{type(item).__name__}({', '.join(f'{key}={_described(getattr(item, key), files)}' for key in keys)})"
    if isinstance(item, dict):
        return "{" + ", ".join(f"{key!r}: {_described(entry, files)}" for key, entry in item.items()) + "}"
    if isinstance(item, list):
        return "[" + ", ".join(_described(entry, files) for entry in item) + "]"
    return repr(item)
