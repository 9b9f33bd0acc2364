"""Any study gives a result or seaframe's own error. For a longer search, set SEAFRAME_FUZZ to a number of trials."""

import copy
import datetime
import os
import random
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest

from seaframe.common import SeaframeError
from seaframe.common.errors import collect_warnings
from seaframe.studies import Study
from seaframe.studies.jobs.registry import OWN_TABLES
from seaframe.studies.report.description import describe
from seaframe.studies.schema.json_schema import study_schema
from seaframe.studies.study import plan_of

ROOT = Path(__file__).parents[3]
TRIALS = int(os.environ.get("SEAFRAME_FUZZ", 400))
PATHS = [*ROOT.glob("tests/cases/*/*.toml"), *ROOT.glob("examples/**/*.toml"), *ROOT.glob("tests/studies/*.toml")]
SEEDS = [(path.read_text(encoding="utf-8"), path.parent) for path in sorted(PATHS) if path.stat().st_size < 6000]
VALUES = [
    *(0, 1, -1, 2, 0.5, 1e-300, 1e300, -1e300, 10**9, 10**400, float("nan"), float("inf"), True),
    *("", "x", "top", "worst", "1/0", "H", "\0", "a" * 300, ".", datetime.date(2020, 1, 1)),
    *([], [0], [0, 0], [0, 0, 0], [[]], ["a", "a"], {}, [{}], {"a": {}}),
]


def places(item):
    """Every (container, key) inside parsed TOML."""
    for key in item if isinstance(item, dict) else range(len(item)):
        yield item, key
        if isinstance(item[key], dict | list):
            yield from places(item[key])


def mutated(text, rng, keys):
    data, other = tomllib.loads(text), tomllib.loads(rng.choice(SEEDS)[0])
    for _ in range(rng.randint(1, 2)):
        holder, key = rng.choice(list(places(data)))
        donor, name = rng.choice(list(places(rng.choice([data, other]))))
        value = copy.deepcopy(rng.choice([donor[name], rng.choice(VALUES), rng.choice(VALUES)]))
        match rng.randrange(8):
            case 0:
                del holder[key]
            case 1:
                table = rng.choice(list(other))
                data[table] = copy.deepcopy(other[table])
            case 2 if isinstance(holder, dict):
                siblings = rng.choice([known for known in keys if holder.keys() <= set(known)] or keys)
                holder[rng.choice(siblings)] = value
            case 3 | 4 | 5 if isinstance(holder[key], float | int) and abs(holder[key]) < 1e300:
                holder[key] *= rng.choice([0, -1, 1000, 1e-3, 1e-9, 1e9, 1e-50, 1e45])
            case _:
                holder[key] = value
    return data


def garbled(text, rng):
    start = rng.randrange(len(text))
    return text[:start] + rng.choice(["", *"\"'[]{}=,.#\n\\-e0\0é"]) + text[start + rng.randrange(4) :]


@pytest.mark.parametrize("change", ["tables", "text"])
def test_a_changed_study_is_checked_or_refused(change):
    keys = [list(table["properties"]) for table in study_schema(OWN_TABLES)["$defs"].values() if "properties" in table]
    accepted = 0
    for trial in range(TRIALS):
        rng = random.Random(trial)
        text, folder = rng.choice(SEEDS)
        source = mutated(text, rng, keys) if change == "tables" else garbled(text, rng)
        try:
            with collect_warnings(), suppress(SeaframeError):
                accepted += bool(describe(plan_of(Study(source, folder=folder))))
        except Exception as error:
            error.add_note(f"trial {trial}: {source!r}")
            raise
    assert 0 < accepted < TRIALS
