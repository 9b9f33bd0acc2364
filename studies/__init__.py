"""Study files: load one, build its model, run it, and load its results back.

It may use all of seaframe.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .converting import convert
    from .stored import load_result
    from .study import Study, StudyResult, load_study

__all__ = ["Study", "StudyResult", "convert", "load_result", "load_study"]

_MODULES = {
    "convert": "converting",
    "Study": "study",
    "StudyResult": "study",
    "load_result": "stored",
    "load_study": "study",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `seaframe --help` loads neither numpy nor pydantic."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)
