"""The tables that run something. Each is the file of its name here, which is imported if a study has the table."""

import functools
import importlib
from typing import Any

from ..schema.root import KEYS
from .job import Job

JOBS = (
    "fit_uncertainty",
    "site",
    "checks",
    "pushover",
    "wind_pressures",
    "flow_numbers",
    "wave_surface",
    "inspection",
    "inverse_form",
    "sensitivity",
    "sweep",
    "frequency_domain",
    "turbine_fatigue",
    "life",
)
"""In the order in which they run. `[design]` and `[reliability]` come first, since the others build on them."""


def job(key: str) -> Job:
    return importlib.import_module(f".{key}", __package__).JOB


def _table(key: str) -> Any:
    return job(key).table


OWN_TABLES = {key: functools.partial(_table, key) for key in JOBS if key not in KEYS}
