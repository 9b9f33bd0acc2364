"""What a table that runs something is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..plan.plan import Plan

if TYPE_CHECKING:
    from ..formatting.blocks import Blocks


@dataclass
class Run:
    """One run of a study, as it stands when a job's turn comes."""

    plan: Plan
    """After `[design]`, the study at its optimum."""
    options: Mapping[str, Any]
    """Those of `[reliability]`, after the overrides, with the seed."""
    samples: int | None
    """The count that the user asked for in place of the file's."""
    parts: dict[str, Any] = field(default_factory=dict)
    """What earlier jobs found, under the names of the result."""
    begun: dict[str, Any] = field(default_factory=dict)
    """The same for a job that failed: those of its answers that it did reach."""

    @property
    def seed(self) -> int:
        return self.options["seed"]


@dataclass(frozen=True)
class Job:
    """A table that runs something. What `run` returns is the result's part under the table's name.

    That part's `to_dict()`, or its fields, are its JSON, and its `str` is its section of the summary.
    """

    title: str
    run: Callable[[Run], Any]
    table: Any = None
    """The type of the table, unless `schema/root.py` lists it because other tables refer to it."""
    report: "Callable[[Plan, Any], Blocks] | None" = None
    """Its section of the report, from the part. By default that is the summary's."""
    sheets: Callable[[Any], Mapping[str, Mapping[str, Any]]] | None = None
    """The CSV files of the part: for each file's name, its columns."""
    check: Callable[[Run], object] | None = None
    """Refuses what `run` would refuse, as far as that takes no solving. The run that it gets has no parts."""
