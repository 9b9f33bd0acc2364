"""`[checks]`: every member, joint, shell and pile, with every variable at its mean."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...common.errors import ConvergenceError, InputError, warn
from ..formatting.terminal import columns, wrapped
from ..plan.plan import Plan
from ..schema.checks import ChecksTable
from .job import Job, Run

if TYPE_CHECKING:
    from ..formatting.blocks import Blocks

KINDS = {"members": "member", "joints": "joint", "shells": "shell", "piles": "pile"}
_IN_SUMMARY, _IN_REPORT = {"members": 5, "joints": 5, "shells": 3, "piles": 3}, 15
_FROM_MEMORY = (
    "No purchased copy of a standard was used. These rules are from memory: NORSOK's material factor, its checks with "
    "pressure and its load factors; ISO's 1.1 on permanent loads; the factors on piles; EN's classes A and C."
)
_UNITS = {
    "N": "chord_axial_force axial_force shear_y shear_z tension_capacity compression_capacity",
    "N m": "torque moment_y moment_z in_plane_moment out_of_plane_moment "
    "chord_in_plane_moment chord_out_of_plane_moment",
    "m": "distance unbraced_length ring_spacing gap eccentricity can_length",
    "degrees": "heading phase angle",
}
_HEADINGS = {key: f"{key} ({unit})" for unit, keys in _UNITS.items() for key in keys.split()}


@dataclass(frozen=True, eq=False, repr=False)
class Checks:
    """Each table is a list of rows by falling utilisation, with the columns of `seaframe.fem.CodeCheck`."""

    code: str
    shell_code: str | None
    at_the_means: bool
    members: list[dict[str, Any]]
    joints: list[dict[str, Any]]
    shells: list[dict[str, Any]]
    piles: list[dict[str, Any]]

    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """Those that have rows, the one with the governing case first."""
        found = {kind: rows for kind in KINDS if (rows := getattr(self, kind))}
        return dict(sorted(found.items(), key=lambda item: -(item[1][0]["utilisation"] or 0)))

    def to_dict(self) -> dict[str, Any]:
        tables = self.tables()
        head = [{"kind": KINDS[kind]} | rows[0] for kind, rows in tables.items()][:1]
        return {"code": self.code, "shell_code": self.shell_code, "governing": head[0] if head else None} | tables

    def __repr__(self) -> str:
        return f"<Checks after {self.code}: {', '.join(f'{len(rows)} {kind}' for kind, rows in self.tables().items())}>"

    def __str__(self) -> str:
        tables = self.tables()
        if not tables:
            return "The structure has no answer with every variable at its mean."
        kind, rows = next(iter(tables.items()))
        sentence = f"The {KINDS[kind]} {name_of(rows[0])} governs, with a unity check of {unity(rows[0])}"
        sentence += f" ({', '.join(filter(None, [rows[0].get('equation'), place_of(rows[0])]))})."
        lines = wrapped([f"{sentence} After {self.code}{', with every variable at its mean' * self.at_the_means}."])
        for kind, rows in tables.items():
            head = [KINDS[kind], "equation", "combination", "heading", "phase", "unity check"]
            cells = [_cells(row) for row in rows[: _IN_SUMMARY[kind]] if row["utilisation"] is not None]
            lines += ["", *(columns([head, *cells], left=3) if cells else ()), tally(kind, rows)]
        return "\n".join(lines)


def name_of(row: Mapping[str, Any]) -> str:
    return f"{row['member']} at {row['node']}" if "node" in row else row["member"]


def unity(row: Mapping[str, Any]) -> str:
    return (
        "none"
        if row["utilisation"] is None
        else f"{row['utilisation']:.3f}"
        if math.isfinite(row["utilisation"])
        else "infinity"
    )


def place_of(row: Mapping[str, Any]) -> str:
    """The combination, storm, heading and phase of a row or a peak, in words."""
    words = [f"{key} {row[key]}" for key in ("combination", "storm") if row.get(key)]
    return ", ".join(words + [f"{key} {row[key]:z.4g}°" for key in ("heading", "phase") if row.get(key) is not None])


def tally(kind: str, rows: list[dict[str, Any]]) -> str:
    checked = [row["utilisation"] for row in rows if row["utilisation"] is not None]
    over, left = sum(value > 1 for value in checked), len(rows) - len(checked)
    noted = sum(bool(row["notes"]) for row in rows if row["utilisation"] is not None)
    words = f"{kind.capitalize()}: {len(checked):,} checked, {over or 'none'} above 1"
    return words + f", {noted:,} with a note" * bool(noted) + f", {left:,} not checked" * bool(left) + "."


def _cells(row: Mapping[str, Any]) -> list[str]:
    angles = ["" if row[key] is None else f"{row[key]:z.4g}" for key in ("heading", "phase")]
    loads = ", ".join(dict.fromkeys(filter(None, (row["combination"], row["storm"]))))
    return [name_of(row), row["equation"], loads, *angles, unity(row)]


def run(state: Run) -> Checks:
    from ...codes.members import CODES, SHELL_CODES

    table, uncertain = state.plan.tables.others["checks"], bool(state.plan.tables.variables)
    found: dict[str, list[dict[str, Any]]] = {kind: [] for kind in KINDS}
    try:
        check = state.plan.solver().in_place.check()
        for kind in (kind for kind in KINDS if kind != "shells" or table.shells):
            own = getattr(check, kind)()
            found[kind] = [dict(zip(own, row, strict=True)) for row in zip(*own.values(), strict=True)]
    except ConvergenceError as error:
        if not uncertain:
            raise
        warn(f"With every variable at its mean, the structure has no answer: {error}")
    return Checks(CODES[table.code].title, table.shells and SHELL_CODES[table.shells].title, uncertain, **found)


def _check(state: Run) -> None:
    model = state.plan.solver().in_place.check().model
    if all(member.section.material.yield_strength is None for member in model.members.values()):
        raise InputError("no member's material has a yield_strength; add one, in Pa")


def cards(part: Checks) -> "Blocks":
    """For the top of the report: the highest of each kind, the governing one first."""
    from ..formatting.blocks import Card

    for kind, rows in part.tables().items():
        if (worst := rows[0])["utilisation"] is not None:
            lines = [f"{name_of(worst)}: {worst['equation']}", place_of(worst), tally(kind, rows)]
            tone = "good" if worst["utilisation"] <= 1 else "bad"
            yield Card(f"Highest unity check of a {KINDS[kind]}", unity(worst), lines, tone)


def report(plan: Plan, part: Checks) -> "Blocks":
    from ..formatting.blocks import Paragraph, table

    after = f"After {part.code}" + (f", and for shells {part.shell_code}" if part.shell_code else "")
    yield Paragraph(f"{after}{', with every variable at its mean' * part.at_the_means}. {_FROM_MEMORY}")
    for kind, rows in part.tables().items():
        shown = rows[:_IN_REPORT] + [
            row for row in rows[_IN_REPORT:] if row["utilisation"] is None or row["utilisation"] > 1
        ]
        head = [KINDS[kind], "equation", "combination", "notes", "heading (°)", "phase (°)", "unity check"]
        blank = ["", "", "", "", ""]
        cells = [(row, [name_of(row), *blank] if row["utilisation"] is None else _cells(row)) for row in shown]
        lines = [[*own[:3], row["notes"], *own[3:]] for row, own in cells]
        yield from table(
            head, lines, 4, kind.capitalize(), f"{tally(kind, rows)} All are in {kind}.csv, with their forces."
        )


def sheets(part: Checks) -> dict[str, dict[str, list[Any]]]:
    return {
        f"{kind}.csv": {_HEADINGS.get(key, key): [row[key] for row in rows] for key in rows[0]}
        for kind, rows in part.tables().items()
    }


JOB = Job("Code checks", run, ChecksTable, report, sheets, check=_check)
