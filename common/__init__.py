"""Errors, warnings, settings and the table reader, which every part of seaframe shares.

It may use nothing else of seaframe.
"""

from typing import TYPE_CHECKING

from .compiled.threads import set_threads
from .constants import GRAVITY
from .errors import ConvergenceError, InputError, MechanismError, SeaframeError, SeaframeWarning
from .lazy import on_first_use

if TYPE_CHECKING:
    from .tables.reading import read_table
    from .tables.scatter import read_scatter
    from .tables.table import Table
else:
    __getattr__ = on_first_use(
        __name__, {"tables.reading": "read_table", "tables.scatter": "read_scatter", "tables.table": "Table"}
    )

__all__ = [
    "GRAVITY",
    "ConvergenceError",
    "InputError",
    "MechanismError",
    "SeaframeError",
    "SeaframeWarning",
    "Table",
    "read_scatter",
    "read_table",
    "set_threads",
]
