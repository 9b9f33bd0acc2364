"""`[programs]`: outside programs, whose outputs are responses."""

from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from ...common.errors import InputError, located
from ...reliability.programs.outputs import ProgramOutput
from ...reliability.programs.program import Program
from . import bounds
from .base import File, Number, Table
from .expressions import NAME


class ProgramOutputTable(Table):
    """Where the program leaves one number."""

    file: str
    """Inside the run's folder. What the program prints is in "stdout.txt"."""
    key: str | None = None
    """In a JSON file, such as "top.sway"."""
    column: str | int | None = None
    """In a table: its heading, or its number from 1."""
    row: Literal["last", "first", "max", "min", "max_abs"] | None = None
    """In a table; "last" by default."""


class ProgramTable(Table):
    """A command that is run for each sample, in a folder of its own. It needs `--allow-programs`."""

    command: Annotated[list[str], Field(min_length=1)]
    """The program and its arguments, one to an entry. It never goes through a shell."""
    inputs: Annotated[dict[str, Number] | list[str], Field(max_length=bounds.VARIABLES)]
    """The values that a run is given: `name = expression`, or a list of the study's own names."""
    outputs: Annotated[dict[str, ProgramOutputTable], Field(min_length=1)]
    """Each becomes a response."""
    time_limit: Annotated[float, Field(gt=0)]
    """Of one run, s."""
    templates: dict[str, File] | None = None
    """For each input file to write, the file of its text, in which {{name}} stands for a value."""
    files: list[File] | None = None
    """Copied into each run's folder."""
    parallel: Annotated[int, Field(ge=1)] | None = None
    """The most runs at once; one for each core by default."""
    keep: bool | None = None
    """Keep the folders of the runs that end well too."""

    @field_validator("command", mode="before")
    @classmethod
    def _no_shell(cls, value: Any) -> Any:
        if isinstance(value, str):
            raise InputError('give a list of arguments, such as ["solver", "input.txt"]; it never goes through a shell')
        return value

    @field_validator("inputs", mode="before")
    @classmethod
    def _by_name(cls, value: Any) -> Any:
        for name in value if isinstance(value, list | dict) else ():
            if not (isinstance(name, str) and NAME.fullmatch(name)):
                raise InputError(f'{name!r:.80} is not a name; for an expression, write inputs = {{ name = "..." }}')
        return {name: name for name in value} if isinstance(value, list) else value

    @cached_property
    def places(self) -> dict[str, ProgramOutput]:
        found = {}
        for name, table in self.outputs.items():
            with located(f"outputs.{name}"):
                found[name] = ProgramOutput(**table.given)
        return found

    @cached_property
    def program(self) -> Program:
        options = {key: value for key, value in self.given.items() if key not in ("inputs", "outputs")}
        program = Program(outputs=self.places, **options)
        program.check(self.inputs)
        return program


Programs = dict[str, ProgramTable]
