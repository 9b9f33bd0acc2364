"""Errors, warnings, settings and the table reader, which every part of seaframe shares.

It may use nothing else of seaframe.
"""

from .compiled.threads import set_threads
from .constants import GRAVITY
from .errors import ConvergenceError, InputError, MechanismError, SeaframeError, SeaframeWarning
from .tables.reading import read_table
from .tables.scatter import read_scatter
from .tables.table import Table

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
