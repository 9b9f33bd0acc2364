"""The JSON Schema of the study file, with which editors complete and check keys."""

import ast
import functools
import inspect
import itertools
import sys
from typing import Any

from pydantic import ConfigDict, create_model
from pydantic.json_schema import GenerateJsonSchema

from .base import Table
from .root import KEYS, OtherTables, import_kind


class _Generator(GenerateJsonSchema):
    """TOML has no null: a key is given or left out. Docstrings of keys are read here, so that runs never pay for it."""

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        if schema.get("default") is None:
            return self.generate_inner(schema["schema"])
        return super().default_schema(schema)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> dict[str, Any]:
        described = super().model_schema(schema)
        described.pop("title", None)
        for key, text in _key_docstrings(schema["cls"]).items():
            if key in described["properties"]:
                described["properties"][key]["description"] = text
        return described


@functools.cache
def _classes(module: str) -> dict[str, ast.ClassDef]:
    source = ast.parse(inspect.getsource(sys.modules[module]))
    return {item.name: item for item in source.body if isinstance(item, ast.ClassDef)}


def _key_docstrings(kind: type) -> dict[str, str]:
    texts = {}
    for parent in reversed(kind.__mro__):
        if issubclass(parent, Table):
            for key, below in itertools.pairwise(_classes(parent.__module__)[parent.__name__].body):
                if isinstance(key, ast.AnnAssign) and isinstance(below, ast.Expr):
                    texts[ast.unparse(key.target)] = " ".join(ast.literal_eval(below.value).split())
    return texts


def study_schema(others: OtherTables) -> dict[str, Any]:
    """The schema, as `seaframe schema` prints it."""
    keys: dict[str, Any] = {key: (import_kind(kind), None) for key, kind in KEYS.items()}
    keys |= {key: (kind(), None) for key, kind in others.items()}
    root = create_model("Study", __config__=ConfigDict(extra="forbid"), **keys)
    schema = root.model_json_schema(schema_generator=_Generator)
    return {"$schema": _Generator.schema_dialect, "title": "seaframe study"} | schema
