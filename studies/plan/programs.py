"""A study's outside programs: their outputs as responses, and the one place from which they are started."""

import json
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...common.errors import InputError, located
from ...common.samples import Value
from ..schema.base import Scope, resolve
from ..schema.expressions import NAME
from ..schema.root import Tables


@dataclass(frozen=True)
class ProgramResponse:
    """Stands among the responses for an output of a program. `text` says which."""

    text: str


def with_program_responses(tables: Tables) -> Tables:
    responses: dict[str, Any] = {}
    for key, table in tables.programs.items():
        for name, place in table.places.items():
            with located(f"programs.{key}.outputs"):
                if not NAME.fullmatch(name) or name == "pi":
                    raise InputError(f"{name!r:.80} cannot be used in expressions; use letters, digits and _")
                if name in responses or name in tables.responses:
                    raise InputError(f"another response is named {name!r} already; rename one of the two")
            responses[name] = ProgramResponse(f"from the program {key}: {place}")
    return replace(tables, responses=responses | tables.responses) if responses else tables


def commands(tables: Tables) -> list[str]:
    """Each program's whole command, as the user is asked to allow it."""
    return [f"{name}: {json.dumps(table.command)}" for name, table in tables.programs.items()]


def allowed(tables: Tables, runs: Path | None) -> Path:
    """The folder for the runs, which a study has only if its user has allowed its programs."""
    if runs is None:
        raise InputError(
            f"the study would start a program ({'; '.join(commands(tables))}), which can do all that you can. If you "
            "trust the study and its files, pass --allow-programs, or in Python allow_programs=True"
        )
    return runs


def run_programs(tables: Tables, runs: Path | None, scope: Scope, wanted: Collection[str]) -> dict[str, Value]:
    """The outputs of the programs that give any of the `wanted` responses."""
    found: dict[str, Value] = {}
    for key, table in tables.programs.items():
        if not table.outputs.keys().isdisjoint(wanted):
            program = table.program
            program.folder = allowed(tables, runs)
            with located(f"programs.{key}"):
                found |= program(**resolve(table.inputs, scope))
    return found
