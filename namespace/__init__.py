"""seaframe: how likely is a jacket, monopile, wind turbine or water tower to fail, and what should be done about it?

Each part is imported when it is first used, as in `seaframe.fem.static(model)`.
"""

import importlib
from typing import Any

__all__ = ["codes", "common", "elements", "fem", "loads", "meshes", "reliability", "studies", "views"]

__version__: str


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("seaframe")
    if name in __all__:
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
