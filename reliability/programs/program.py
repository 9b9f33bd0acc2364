"""Any outside program as a model: one folder and one process for each sample."""

import hashlib
import json
import math
import os
import shutil
import sys
import time
from collections import deque
from collections.abc import Collection, Generator, Mapping, Sequence
from contextlib import closing, suppress
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...common.compiled.threads import thread_count
from ...common.errors import ConvergenceError, InputError, located, one_of, warn
from ...common.release import release
from ...common.samples import Array, Value, number, sample_count, whole
from ...common.text import FilePath, names_beside, read_bytes
from ..running.checkpoint import RunNotes
from ..running.execution import current
from .keeper import STDERR, STDOUT
from .outputs import ProgramOutput, read_output
from .process import Process, find_executable
from .templates import PYTHON, checked_command, fields, filled, inner_path, is_local

INPUTS, FAILURE = "inputs.json", "failure.txt"
_HOPELESS = 50
"""So many runs that fail, with none that ends well, show a fault of the set-up and not of the samples."""
_LONGEST_NAP = 0.1
_TAIL_BYTES = 400
_SCRIPTS = (".py", ".tcl", ".sh", ".m", ".jl", ".r", ".jar")


class _Outcome(NamedTuple):
    """The outputs of one run; or else its fault, which is the same for like failures, and the particulars."""

    values: dict[str, float]
    fault: str = ""
    detail: str = ""


class Program:
    """A model that runs a command for each sample, in a folder of its own, and never through a shell.

    Call it with floats or arrays by name, or give it to any analysis. A run that fails is a sample with no answer, and
    its folder is kept. The files are read at once, so the model can be sent to workers that lack them.

    Args:
        command: The program and its arguments. "{{python}}" is the Python that runs seaframe, "./NAME" is one of
            `files`, and "--load={{load}}" takes a value.
        outputs: Where each number is left, by its name.
        time_limit: Of one run, s. Then it is killed, with all that it started.
        templates: For each input file to write, the file of its text, in which {{name}} or {{name:12.5e}} stands for a
            value. Every run also gets all its values in "inputs.json".
        files: Copied into each run's folder as they are.
        folder: Where the runs' folders are made.
        parallel: The most runs at once; by default, and at most, one for each core.
        keep: Keep the folders of the runs that end well too.
    """

    def __init__(
        self,
        command: Sequence[str | PathLike[str]],
        *,
        outputs: Mapping[str, ProgramOutput],
        time_limit: float,
        templates: Mapping[str, FilePath] | None = None,
        files: Sequence[FilePath] = (),
        folder: FilePath = "runs",
        parallel: int | None = None,
        keep: bool = False,
    ) -> None:
        if not isinstance(outputs, Mapping) or {type(item) for item in outputs.values()} != {ProgramOutput}:
            raise InputError(f"outputs must be a dict of one or more ProgramOutput by name, not {outputs!r:.80}")
        if not isinstance(files, list | tuple) or not isinstance(templates, Mapping | None):
            raise InputError("files must be a list of paths, and templates a dict of paths by the name to write")
        self._outputs, self.folder, self._keep = dict(outputs), Path(folder), keep
        self._time_limit = float(number("time_limit", time_limit, above=0))
        self._parallel = sys.maxsize if parallel is None else whole("parallel", parallel)
        with located("files"):
            copied = [inner_path(Path(path).name) for path in files]
            self._files = {name: read_bytes(path) for name, path in zip(copied, files, strict=True)}
        with located("templates"):
            written = [inner_path(name) for name in templates or {}]
            self._templates = dict(zip(written, map(_template, (templates or {}).values()), strict=True))
            self._fields = set[str]().union(*map(fields, self._templates.values()))
        self._command = checked_command(command, copied)
        self._fields = self._fields.union(*(fields(item) for item in self._command if item != PYTHON))
        _check_names([*copied, *written], self._outputs)
        described = repr([self._command, self._templates, self._files, self._outputs, self._time_limit])
        self._digest = hashlib.sha256(described.encode()).hexdigest()
        self._failures, self._answered = 0, False

    def __repr__(self) -> str:
        return f"<Program {list(self._command)!r:.200}: {', '.join(self._outputs)}>"

    def check(self, names: Collection[str]) -> None:
        """Refuse inputs that lack a name which the templates or the command use. It starts nothing."""
        for name in sorted(self._fields):
            with located(f"{{{{{name}}}}}"):
                one_of("input", name, names)

    def __call__(self, /, **inputs: Value) -> dict[str, Value]:
        """The outputs by name. For inputs with no array they are floats, and a failure is a `ConvergenceError`."""
        self.check(inputs)
        columns = {name: _numbers(name, value) for name, value in inputs.items()}
        samples = sample_count({name: column for name, column in columns.items() if column.ndim})
        rows = [
            {name: float(column[row] if column.ndim else column) for name, column in columns.items()}
            for row in range(1 if samples is None else samples)
        ]
        outcomes = self._outcomes(rows)
        if samples is None:
            if outcomes[0].fault:
                raise ConvergenceError(f"the program {self._name!r} {outcomes[0].fault}{outcomes[0].detail}")
            return dict(outcomes[0].values)
        for outcome in filter(lambda outcome: outcome.fault, outcomes):
            kept = f", and their folders are kept in {self.folder}" * bool(outcome.detail)
            warn(f"The program {self._name!r} {outcome.fault}. Such samples have no answer{kept}.", 1)
        return {name: np.array([outcome.values.get(name, np.nan) for outcome in outcomes]) for name in self._outputs}

    @property
    def _name(self) -> str:
        """That of the script, where Python runs one."""
        first, *rest = self._command
        return Path(rest[0] if first == PYTHON and rest and not rest[0].startswith("-") else first).name

    def _outcomes(self, rows: list[dict[str, float]]) -> list[_Outcome]:
        """Each distinct row is run once, unless the checkpoint has it already."""
        first, notes = self._command[0], RunNotes(current().notes)
        program = sys.executable if first == PYTHON else first if is_local(first) else find_executable(first)
        # A program or a script that was replaced since is another model.
        stamps = [_stamp(argument) for argument in (program, *self._command[1:]) if os.path.isabs(argument)]
        model = [self._digest, stamps, release()]
        keys = [hashlib.sha256(repr([model, sorted(row.items())]).encode()).hexdigest() for row in rows]
        found, waiting = {}, {}
        for key, row in zip(keys, rows, strict=True):
            if not all(map(math.isfinite, row.values())):
                found[key] = _Outcome({}, "was not run, since an input is not a finite number")
            elif noted := notes.read(key):
                found[key] = _Outcome(*noted)
                self._answered |= not found[key].fault
            else:
                waiting[key] = row
        with closing(self._run_all(program, waiting)) as ending:
            for key, outcome in ending:
                notes.write(key, list(outcome))
                found[key] = outcome
                self._count(outcome)
        return [found[key] for key in keys]

    def _count(self, outcome: _Outcome) -> None:
        self._answered |= not outcome.fault
        self._failures += bool(outcome.fault)
        if self._failures >= _HOPELESS and not self._answered:
            raise ConvergenceError(
                f"the program {self._name!r} failed in all of its first {_HOPELESS} runs. The last {outcome.fault}"
                f"{outcome.detail}"
            )

    def _run_all(
        self, program: str, rows: Mapping[str, dict[str, float]]
    ) -> Generator[tuple[str, _Outcome], None, None]:
        """The runs as they end. On any error or interruption, those under way are killed and their folders removed."""
        waiting, at_once = deque(rows), min(self._parallel, thread_count())
        running: dict[str, tuple[Process, Path]] = {}
        try:
            while waiting or running:
                while waiting and len(running) < at_once:
                    key = waiting.popleft()
                    running[key] = self._start(program, key, rows[key])
                since = time.monotonic()
                while not (ended := [key for key, (process, _) in running.items() if process.ended]):
                    time.sleep(min(0.002 + (time.monotonic() - since) / 50, _LONGEST_NAP))
                for key in ended:
                    yield key, self._finish(*running.pop(key))
        finally:
            for process, folder in running.values():
                process.close()
                shutil.rmtree(folder, ignore_errors=True)

    def _start(self, program: str, key: str, values: dict[str, float]) -> tuple[Process, Path]:
        contents = {
            name: filled(text, values).encode(errors="surrogateescape") for name, text in self._templates.items()
        }
        contents |= self._files | {INPUTS: json.dumps(values, indent=1).encode()}
        arguments = [sys.executable if item == PYTHON else filled(item, values) for item in self._command[1:]]
        try:
            folder = _new_folder(self.folder, f"run-{key[:10]}")
            for name, content in contents.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
            if is_local(program):
                (folder / program).chmod(0o755)
                program = str((folder / program).absolute())
            return Process([program, *arguments], folder, self._time_limit), folder
        except OSError as error:
            raise InputError(f"cannot set up a run in {self.folder}: {error.strerror or error}") from None

    def _finish(self, process: Process, folder: Path) -> _Outcome:
        values, cause = {}, ""
        if not (fault := process.fault()):
            for name, output in self._outputs.items():
                try:
                    values[name] = read_output(output, folder)
                except InputError as error:
                    fault, cause = f"left no number for {name!r}", str(error)
                    break
        if not fault:
            if not self._keep:
                shutil.rmtree(folder, ignore_errors=True)
            return _Outcome(values)
        cause = (cause or _last_words(folder / STDERR)).rstrip(".")
        with suppress(OSError), open(folder / FAILURE, "x", encoding="utf-8", errors="replace") as file:
            file.write(f"The program {fault}.\n{cause}\n")
        return _Outcome({}, fault, f": {cause}" * bool(cause) + f". Its folder is {folder}")


def _template(path: FilePath) -> str:
    """The text, in a form that gives back the very bytes: a program may need its own encoding and line ends."""
    content = read_bytes(path)
    if b"\0" in content:
        raise InputError(f"{path} is not plain text; save it as UTF-8, or list it under files")
    return content.decode(errors="surrogateescape")


def _check_names(given: list[str], outputs: Mapping[str, ProgramOutput]) -> None:
    """No file may be written twice, nor read as an answer though the program never wrote it."""
    taken = [INPUTS, FAILURE, STDOUT, STDERR]
    for name in given:
        if name.casefold() in taken:
            raise InputError(f"two files of a run would be named {name!r}; rename one")
        taken.append(name.casefold())
    for name, output in outputs.items():
        if output.file.casefold() in set(taken) - {STDOUT, STDERR}:
            raise InputError(f"the output {name!r} is read from {output.file!r}, which is an input; name another file")


def _numbers(name: str, value: Value) -> Array:
    array = np.asarray(value)
    if array.dtype.kind not in "fiu" or array.ndim > 1:
        raise InputError(f"a program's input {name!r} must be a number or an array of samples, not {value!r:.60}")
    return array.astype(float)


def _stamp(path: str) -> tuple[int, int] | None:
    """The size and the date of a program or a script. Another file, such as a log, may change as runs go by."""
    runnable = os.path.isfile(path) and (os.access(path, os.X_OK) or Path(path).suffix.lower() in _SCRIPTS)
    status = os.stat(path) if runnable else None
    return status and (status.st_size, status.st_mtime_ns)


def _new_folder(parent: Path, name: str) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    folder, others = parent / name, names_beside(parent / name)
    while True:
        try:
            folder.mkdir()
            return folder
        except FileExistsError:
            folder = next(others)


def _last_words(path: Path) -> str:
    """The last line of a log."""
    with suppress(OSError), open(path, "rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        return file.read(_TAIL_BYTES).decode(errors="replace").strip().rpartition("\n")[2]
    return ""
