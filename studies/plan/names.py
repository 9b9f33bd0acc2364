"""What each name of a study stands for, what it depends on, and the order in which to work names out."""

import graphlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ...common.errors import InputError, located, one_of, unknown
from ...common.samples import whole
from ..schema import bounds
from ..schema.base import names_in, walk
from ..schema.expressions import NAME, Expression
from ..schema.root import Tables

_AFTER_ANALYSIS = ("responses", "limit_states", "design", "life")


class Names:
    """The names of a study, checked: each is defined once, each use is of a known one, and none needs itself.

    Inputs are parameters, variables and design variables. Responses and limit states have names of their own, so
    `sway = "0.1 - sway"` is a valid margin.
    """

    def __init__(self, tables: Tables) -> None:
        self.kinds = _input_kinds(tables)
        self.histories = tuple(
            name for name, item in tables.responses.items() if getattr(item, "over_time", None) == "history"
        )
        self._check_uses(tables)
        starts = {name: item.start for name, item in tables.design.variables.items()} if tables.design else {}
        definitions = tables.parameters | starts | tables.variables
        self.input_uses = {name: names_in(definition) for name, definition in definitions.items()}
        self._certain_uses = {name: uses for name, uses in self.input_uses.items() if name not in tables.variables}
        self.correlation_uses = names_in(tables.correlations)
        self.response_uses = {
            name: names_in(item) & tables.responses.keys() - self.kinds.keys()
            for name, item in tables.responses.items()
        }
        self.margin_uses = {name: names_in(margin) for name, margin in tables.limit_states.items()}
        self.system_uses = _system_parts(tables)
        self.inputs = _ordered(self.input_uses, "parameters and variables")
        random = set(tables.variables)
        for name in self.inputs:
            if not random.isdisjoint(self.input_uses[name]):
                random.add(name)
        self.certain = tuple(name for name in self.inputs if name not in random)
        self.responses = _ordered(self.response_uses, "responses")
        self.systems = tuple(name for name in _ordered(self.system_uses, "systems") if name in tables.systems)

    def inputs_behind(self, names: Iterable[str], fixed: Collection[str] = ()) -> list[str]:
        """Some inputs and those that they use through parameters, in the order in which to work them out."""
        reached = reach(names, self._certain_uses | dict.fromkeys(fixed, ()) if fixed else self._certain_uses)
        return [name for name in self.inputs if name in reached] if reached else []

    def variables_behind(self, names: Iterable[str]) -> list[str]:
        """The variables that some inputs are or use, directly or through parameters."""
        return [name for name in self.inputs_behind(names) if self.kinds[name] == "variables"]

    def responses_behind(self, names: Collection[str]) -> set[str]:
        """The responses that some responses and limit states need."""
        used = [self.margin_uses.get(margin, ()) for margin in reach(names, self.system_uses)]
        return reach(set(names).union(*used) & self.response_uses.keys(), self.response_uses)

    def _check_uses(self, tables: Tables) -> None:
        for key, table in tables.given().items():
            known = dict(self.kinds)
            if key in _AFTER_ANALYSIS:
                known |= dict.fromkeys(tables.responses, "responses")
            for place, part in walk(table, key):
                if isinstance(part, Expression):
                    with located(place):
                        for name in part.names:
                            self._check_use(name, place, known, tables)

    def _check_use(self, name: str, place: str, known: dict[str, str], tables: Tables) -> None:
        in_quantity = place.startswith("responses.") and place.removeprefix("responses.") not in tables.responses
        too_early = in_quantity or place.startswith("design.variables.")
        if name in tables.responses and name not in self.kinds and (name not in known or too_early):
            raise InputError(f"{name!r} is a response, which is known only after the analysis; it cannot be used here")
        if name not in known and name in tables.limit_states and place != f"limit_states.{name}":
            raise InputError(f"{name!r} is a limit state; to join limit states, list them in [systems]")
        if name not in known:
            raise unknown("name", name, known)
        if known[name] != "responses" or too_early:
            return
        if name in self.histories:
            raise InputError(f"{name!r} is a whole history; use a response with another over_time in expressions")
        echo = getattr(tables.responses[name], "text", "").strip() == name
        if name in self.kinds and not echo and place != f"responses.{name}":
            raise InputError(f"{name!r} is in both [{self.kinds[name]}] and [responses]; rename one of the two")


def reach(start: Iterable[str], uses: Mapping[str, Iterable[str]]) -> set[str]:
    """`start`, and all that it uses, directly or not."""
    reached, waiting = set(), list(start)
    while waiting:
        name = waiting.pop()
        if name not in reached:
            reached.add(name)
            waiting.extend(uses.get(name, ()))
    return reached


def _input_kinds(tables: Tables) -> dict[str, str]:
    whole("the number of variables", len(tables.variables), 0, bounds.VARIABLES)
    sources: dict[str, Any] = {"parameters": tables.parameters, "variables": tables.variables}
    if tables.design:
        sources["design.variables"] = tables.design.variables
    kinds: dict[str, str] = {}
    for kind, names in sources.items():
        for name in names:
            if name in kinds:
                raise InputError(f"{name!r} is in both [{kinds[name]}] and [{kind}]; keep one of the two")
            if name == "pi" or not NAME.fullmatch(name):
                raise InputError(
                    f"{kind}: {name!r:.80} cannot be used in expressions; a name is made of letters, digits and _, "
                    "does not start with a digit, and is not pi"
                )
            kinds[name] = kind
    return kinds


def _system_parts(tables: Tables) -> dict[str, set[str]]:
    known = [*tables.limit_states, *tables.systems]
    for name, system in tables.systems.items():
        with located(f"systems.{name}"):
            if name in tables.limit_states:
                raise InputError("a limit state has this name already")
            for part in system.parts:
                one_of("limit state", part, known)
    return {name: set(system.parts) for name, system in tables.systems.items()}


def _ordered(uses: dict[str, set[str]], place: str) -> tuple[str, ...]:
    """The names, each after those that it uses. The order does not depend on how strings hash."""
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter(dict.fromkeys(uses, ()))
    for name, used in uses.items():
        sorter.add(name, *sorted(used))
    try:
        return tuple(sorter.static_order())
    except graphlib.CycleError as error:
        cycle = " needs ".join(reversed(error.args[1][-12:]))
        raise InputError(f"{place}: a cycle of definitions, in which {cycle}") from None
