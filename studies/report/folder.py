"""What `seaframe run --out` leaves in its folder. Each file appears whole or not at all."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, SeaframeError, collect_warnings, warn
from ...common.text import FilePath, write_atomic
from ..formatting.spreadsheet import write_columns
from ..jobs.answers import Answers, other_parts
from ..jobs.registry import job
from ..plan.plan import Plan

if TYPE_CHECKING:
    from ...fem import ModalResult, Model, StaticResult

RESULT, REPORT, CHECKPOINT = "result.json", "report.html", "checkpoint"
SAMPLES, HISTORIES, SWEEP = "samples.csv", "histories.csv", "sweep.csv"
_OPTIONAL = (SAMPLES, HISTORIES, SWEEP, "structure.vtu", "modes.vtu")


def prepare_folder(folder: FilePath) -> Path:
    """Make the folder and try it, so that a long run does not end with nowhere to write."""
    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot write in the folder {folder}: {error.strerror}; name another one") from None
    return folder


def write_folder(plan: Plan, result: Answers, folder: FilePath) -> None:
    """See `StudyResult.write`. What an earlier run left there, and this one does not replace, is removed."""
    folder = prepare_folder(folder)
    if (folder / RESULT).exists():
        for name in _OPTIONAL:
            (folder / name).unlink(missing_ok=True)
    write_atomic(folder / RESULT, result.to_json() + "\n")
    sheets = {SAMPLES: _samples(result), HISTORIES: _histories(result), SWEEP: _sweep(result)}
    for key, part in other_parts(result).items():
        if own := job(key).sheets:
            sheets |= own(part)
    for name, columns in sheets.items():
        if columns:
            write_columns(folder / name, columns)
    for name, item in _meshes(plan):
        from ...meshes import write_mesh

        write_mesh(folder / name, item)
    from .page import write_report

    write_report(plan, result, folder / REPORT)


def _samples(result: Answers) -> Mapping[str, Any]:
    """The variables, then the outputs. An output that shares a variable's name is headed "output.NAME"."""
    if result.analysis is None or not result.analysis.samples:
        return {}
    samples, outputs = result.analysis.samples, result.analysis.responses
    scalars = {name: values for name, values in outputs.items() if values.ndim == 1}
    return samples | {f"output.{name}" if name in samples else name: values for name, values in scalars.items()}


def _histories(result: Answers) -> dict[str, Any]:
    if result.time is None:
        return {}
    columns = {"time (s)": result.time} | result.histories
    for name, moments in result.statistics.items():
        if np.ndim(moments.mean):
            columns |= {f"{name} (mean)": moments.mean, f"{name} (std)": moments.std}
    return columns


def _sweep(result: Answers) -> dict[str, Any]:
    return {name: result.sweep.column(name).ravel() for name in result.sweep.columns} if result.sweep else {}


def _meshes(plan: Plan) -> Iterator[tuple[str, "Model | StaticResult | ModalResult"]]:
    """The structure at the means, with its static results if the study asks for any, and its modes likewise."""
    if not plan.tables.has_structure:
        return
    solver = plan.solver()
    asked = solver.analyses(plan.quantities)
    static = [combination for analysis, combination in asked if analysis == "static"]
    modes = [table.mode for table in asked.get(("frequency", None), {}).values()]
    found: dict[str, Model | StaticResult | ModalResult]
    try:
        with collect_warnings():
            found = {"structure.vtu": solver.static(static[0]) if static else solver.model}
            found |= {"modes.vtu": solver.modes(max(modes))} if modes else {}
    except SeaframeError as error:
        warn(f"structure.vtu holds no results: {error}")
        found = {"structure.vtu": solver.model}
    yield from found.items()
