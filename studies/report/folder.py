"""What `seaframe run --out` leaves in its folder. Each file appears whole or not at all."""

import functools
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, SeaframeError, collect_warnings, warn
from ...common.locks import locked
from ...common.text import FilePath, write_atomic
from ..formatting.spreadsheet import write_columns
from ..jobs.answers import Answers, other_parts
from ..jobs.registry import JOBS, job
from ..plan.plan import Plan
from .ownership import OutputFolder
from .recognition import HISTORIES, MODES, REPORT, RESULT, SAMPLES, STRUCTURE, SWEEP

if TYPE_CHECKING:
    from ...fem import ModalResult, Model, StaticResult

CHECKPOINT = "checkpoint"


@contextmanager
def claimed(plan: Plan, folder: FilePath) -> Iterator[OutputFolder]:
    """Make the folder, lock it and try it, so that a long run does not end with nowhere to write."""
    with locked(path := Path(folder)):
        output = OutputFolder(path, plan.files())
        if not output.is_free(RESULT):
            raise InputError(
                f"{path / RESULT} is not a result that seaframe may replace; move it, or name another folder"
            )
        yield output


def write_folder(plan: Plan, result: Answers, folder: FilePath) -> Path:
    """See `StudyResult.write`. It returns the report's path.

    What an earlier run left there is removed. A file that cannot be made does not stop the others, and is raised last.
    """
    with claimed(plan, folder) as output:
        output.begin()
        placed = output.write(RESULT, functools.partial(write_atomic, content=result.to_json() + "\n"))
        output.remove_earlier()
        faults: list[Exception] = []
        paths = {}
        for name, writer in _files(plan, result):
            try:
                paths[name] = output.write(name, writer)
            except Exception as error:
                faults.append(error)
        for path in output.left_over():
            warn(f"{path} is from an earlier run. It is protected, or open in another program, so it is still there.")
    if faults:
        raise faults[0]
    if placed.name != RESULT:  # A program that read result.json now would take the last run's answer for this one's.
        raise InputError(f"{output.path / RESULT} could not be replaced, and is out of date; the result is in {placed}")
    return paths[REPORT]


def _files(plan: Plan, result: Answers) -> Iterator[tuple[str, Callable[[Path], None]]]:
    """The name and the writer of each file but result.json, the quickest first."""
    sheets = {SAMPLES: _samples(result), HISTORIES: _histories(result), SWEEP: _sweep(result)}
    for key, part in ({key: getattr(result, key) for key in JOBS} | other_parts(result)).items():
        if part is not None and (own := job(key).sheets):
            sheets |= own(part)
    for name, columns in sheets.items():
        if columns:
            yield name, functools.partial(write_columns, columns=columns)
    for name, item in _meshes(plan):
        from ...meshes import write_mesh

        yield name, functools.partial(write_mesh, source=item)
    from .page import write_report

    yield REPORT, functools.partial(write_report, plan, result)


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
            found = {STRUCTURE: solver.static(static[0]) if static else solver.model}
            found |= {MODES: solver.modes(max(modes))} if modes else {}
    except SeaframeError as error:
        warn(f"{STRUCTURE} holds no results: {error}")
        found = {STRUCTURE: solver.model}
    yield from found.items()
