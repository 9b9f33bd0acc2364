"""What users hold: a study, and the result of running it. Both are thin fronts on the rooms below."""

import copy
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..common.errors import InputError
from ..common.samples import Value
from ..common.text import FilePath, read_text
from .jobs.answers import Answers
from .jobs.registry import OWN_TABLES
from .jobs.running import check_plan, run_plan
from .plan.plan import Plan
from .report.folder import write_folder
from .report.summary import summarise
from .schema import bounds

if TYPE_CHECKING:
    from ..fem import Model
    from ..reliability import Variables

_FILE_NAME = re.compile(r"[^\n=#]+\.toml")


def load_study(path: FilePath, *, allow_programs: bool = False, runs: FilePath = "runs") -> "Study":
    """Read and validate a study file, with the files that it names. The keywords are those of `Study`."""
    path = Path(path)
    study = Study(
        read_text(path, limit=bounds.FILE_BYTES), folder=path.parent, allow_programs=allow_programs, runs=runs
    )
    study.path = path
    return study


class Study:
    """A study, from the text of a study file or from the dict that this text stands for.

    Paths in it start from `folder`. Files are read at once, so a study can be sent to machines that lack them.
    Wherever a method takes `**values`, they are variables, design variables or parameters by name, each a float or an
    array of samples. A variable that is left out is at its mean, and a design variable at its start.

    The commands of `[programs]` are started only with `allow_programs=True`, each in a new folder inside `runs`.
    """

    def __init__(
        self,
        source: str | Mapping[str, Any],
        *,
        folder: FilePath = ".",
        allow_programs: bool = False,
        runs: FilePath = "runs",
    ) -> None:
        if not isinstance(source, str | Mapping) or (isinstance(source, str) and _FILE_NAME.fullmatch(source)):
            raise InputError(f"Study takes a study's text or tables, not {source!r:.80}; load_study reads a file")
        self._plan = Plan(source, folder, OWN_TABLES)
        self._plan.runs = Path(runs) if allow_programs is True else None

    def __repr__(self) -> str:
        tables = self._plan.tables.given("members", "variables", "responses", "limit_states")
        return f"<Study {self.title!r}" + "".join(f", {key}: {len(table)}" for key, table in tables.items()) + ">"

    def _with(self, plan: Plan) -> "Study":
        twin = copy.copy(self)
        twin._plan = plan
        return twin

    @property
    def path(self) -> Path | None:
        """The file that the study was read from."""
        return self._plan.path

    @path.setter
    def path(self, path: Path | None) -> None:
        self._plan.path = path

    @property
    def text(self) -> str:
        """The text of the study file, or "" for a study that was given as tables."""
        return self._plan.text

    @property
    def title(self) -> str:
        """The `title` key, else a comment on the file's first line, else the file's name."""
        return self._plan.title

    @property
    def limit_states(self) -> tuple[str, ...]:
        """The names of the limit states, then of the systems."""
        return self._plan.limit_states

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter. One that uses a variable has it at its mean."""
        return self._plan.parameters

    def with_values(self, /, **values: float) -> "Study":
        """The same study, with other numbers for some parameters or design variables."""
        return self._with(self._plan.with_values(**values))

    def variables(self, *constants: str) -> "Variables":
        """The distributions and their correlations, as `seaframe.reliability` takes them.

        The parameters named in `constants` are among them as constants, so that a method can change them.
        """
        return self._plan.variables(*constants)

    def means(self) -> dict[str, float]:
        """Every variable at its mean, after any truncation."""
        return self._plan.means()

    def model(self, /, **values: Value) -> "Model | None":
        """A new model of the structure and its loads, or None if the study has no structure."""
        return self._plan.model(**values)

    def evaluate(self, /, **values: Value) -> dict[str, Value]:
        """Every response and margin. A response that shares a limit state's name is given as "responses.NAME"."""
        return self._plan.evaluate(**values)

    def outputs(self, names: Collection[str] | None, /, **values: Value) -> dict[str, Value]:
        """As `evaluate`, but only for the responses and limit states in `names`, and so only with their analyses."""
        return self._plan.outputs(names, **values)

    def check(self) -> None:
        """Refuse what is found wrong without solving: the distributions, the model at the means, what responses name.

        The tables that run something are checked too. It also warns of numbers that look like a slip of units.
        `run` begins with it.
        """
        check_plan(self._plan)

    def run(
        self,
        *,
        samples: int | None = None,
        seed: int | None = None,
        method: str | None = None,
        target_cov: float | None = None,
        max_calls: int | None = None,
        cluster: Any = None,
        checkpoint: FilePath | None = None,
        resume: bool = False,
    ) -> "StudyResult":
        """Do all that the study asks for. The first five arguments replace those of `[reliability]`.

        `cluster`, `checkpoint` and `resume` are those of `seaframe.reliability.execution`. If a table fails after
        others have finished, the error's attribute `partial` is the `StudyResult` of those.
        """
        options = {"samples": samples, "seed": seed, "method": method, "target_cov": target_cov, "max_calls": max_calls}
        how = {"cluster": cluster, "checkpoint": checkpoint, "resume": resume}
        return self._result(*run_plan(self._plan, options, on_failure=self._attach, **how))

    def _result(self, plan: Plan, answers: Answers) -> "StudyResult":
        return StudyResult(**vars(answers), study=self if plan is self._plan else self._with(plan))

    def _attach(self, error: Exception, plan: Plan, answers: Answers) -> None:
        vars(error)["partial"] = self._result(plan, answers)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StudyResult(Answers):
    """The answers of a study, under the names of its JSON. What does not apply is None or empty."""

    study: Study | None = None
    """The study that was run; for a design, at the optimum. None in a result that was loaded."""

    def __repr__(self) -> str:
        return f"<StudyResult {self.title!r}: {', '.join(list(self.to_dict())[5:]) or 'empty'}>"

    def __str__(self) -> str:
        return summarise(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def write(self, folder: FilePath) -> None:
        """Write result.json, the CSV files, the VTU files and report.html into `folder`.

        It replaces only what seaframe wrote there. Another file keeps its name, and the new one goes beside it.
        """
        if self.study is None:
            raise InputError("a result that was loaded has no study to report on; run the study again")
        write_folder(plan_of(self.study), self, folder)


def plan_of(study: Study) -> Plan:
    """What stands behind a study, for the command line."""
    return study._plan
