"""Running `[frequency_domain]`: transfer functions, and the deviations of responses in sea states."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ... import fem
from ...common.errors import InputError, located
from ...reliability.life.results import plain
from ..schema.analysis import MemberForceResponse, MotionResponse, ReactionResponse
from ..schema.base import names_in
from ..schema.life import SeaStatesTable
from .job import Job, Run

_SHOWN = 12
_Linear = Annotated[MotionResponse | ReactionResponse | MemberForceResponse, Field(discriminator="quantity")]


class FrequencyDomainTable(SeaStatesTable):
    """The steady response to random seas, by transfer functions, with every variable at its mean."""

    responses: Annotated[dict[str, _Linear], Field(min_length=1)]
    """Single components of motions, reactions and member forces."""


@dataclass(frozen=True, eq=False, repr=False)
class SeaStateResponses:
    """The `result` of `frequency_response`, for the responses in `names`."""

    result: fem.FrequencyResult
    names: tuple[str, ...]

    @property
    def states(self) -> dict[str, Any]:
        keys = ("significant_height", "peak_period", "heading", "probability")
        return {key: getattr(self.result, key) for key in keys}

    def statistics(self, name: str) -> dict[str, Any]:
        return {"std": self.result.std(name), "zero_crossing_period": self.result.zero_crossing_period(name)}

    def to_dict(self) -> dict[str, Any]:
        return plain({"states": self.states, "responses": {name: self.statistics(name) for name in self.names}})

    def __str__(self) -> str:
        head, count = ["Hs (m)", "Tp (s)", "heading", "share", *self.names], self.result.heading.size
        rows = np.column_stack([*self.states.values(), *map(self.result.std, self.names)])[:_SHOWN]
        widths = [max(len(word), 9) + 2 for word in head]
        lines = ["Standard deviations" + f" in {_SHOWN} of {count} states; the JSON has all" * (count > _SHOWN)]
        lines.append("".join(f"{word:>{width}}" for word, width in zip(head, widths, strict=True)))
        lines += ["".join(f"{value:{width}.4g}" for value, width in zip(row, widths, strict=True)) for row in rows]
        return "\n".join(lines)

    __repr__ = __str__


def _sheets(found: SeaStateResponses) -> dict[str, dict[str, Any]]:
    """The transfer functions are those of each heading's most probable state."""
    result, transfers = found.result, {"frequency": found.result.frequencies}
    for heading in dict.fromkeys(result.heading.tolist()):
        state = np.where(result.heading == heading, result.probability, -1).argmax()
        for name in found.names:
            transfer, title = result.transfer(name)[state], f"{name} at {heading:g} deg"
            transfers |= {f"{title}.amplitude": np.abs(transfer), f"{title}.phase": np.angle(transfer, deg=True)}
    statistics = {f"{name}.{key}": values for name in found.names for key, values in found.statistics(name).items()}
    return {"sea_states.csv": found.states | statistics, "transfer_functions.csv": transfers}


def _arguments(run: Run) -> dict[str, Any]:
    table, scope, responses = run.plan.tables.others["frequency_domain"], run.plan.scope(), {}
    if used := sorted(names_in(table) - run.plan.names.kinds.keys()):
        raise InputError(f"{used[0]!r} is a response, which cannot be used here")
    for name, item in table.responses.items():
        with located(f"responses.{name}"):
            if keys := item.given.keys() & {"over_time", "combination", "envelope"}:
                raise InputError(f"the frequency domain takes no {keys.pop()!r}; remove it")
            responses[name] = fem.Response(**item.arguments(scope))
    return {"model": run.plan.solver().model, "responses": responses, "scatter": table.diagram(scope)} | table.options(
        scope
    )


def _respond(run: Run) -> SeaStateResponses:
    arguments = _arguments(run)
    return SeaStateResponses(fem.frequency_response(**arguments), tuple(arguments["responses"]))


JOB = Job("Frequency domain", _respond, table=FrequencyDomainTable, sheets=_sheets, check=_arguments)
