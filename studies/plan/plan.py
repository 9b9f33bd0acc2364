"""A study's tables, read once and evaluated on chunks of samples. Jobs and the report work from this."""

import copy
import functools
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, collect_warnings, located, one_of, warn
from ...common.samples import Value, number, sample_count
from ...common.text import FilePath
from ..schema import bounds
from ..schema.base import Scope, Table, resolve, walk
from ..schema.reader import parse_toml, read_tables
from ..schema.root import STRUCTURE, OtherTables
from ..schema.site_numbers import SiteNumbers
from .consistency import check_consistency
from .fingerprint import fingerprint
from .margin_parts import Splitter
from .names import Names, reach
from .programs import run_programs, with_program_responses

if TYPE_CHECKING:  # These load SciPy, which a study may not need.
    from ...fem import Model
    from ...reliability import Law, Variables
    from .building import Builder
    from .solving import Solver


class Plan:
    """A study, checked and ready. Values lead to a `scope`, that to a `model`, that to responses and `margins`.

    `Study` gives the meaning of the arguments. `others` are the tables that jobs bring with them.
    """

    def __init__(self, source: str | Mapping[str, Any], folder: FilePath, others: OtherTables) -> None:
        self.path: Path | None = None
        self.runs: Path | None = None
        """Where the study's programs run. They cannot, until the user allows it."""
        self.text = unicodedata.normalize("NFC", source) if isinstance(source, str) else ""
        self.fixed: dict[str, float] = {}
        self._read(parse_toml(self.text) if isinstance(source, str) else source, Path(folder), others)
        self._check_parameters()

    def _read(self, data: Mapping[str, Any], folder: Path, others: OtherTables) -> None:
        site = SiteNumbers(data, self.fixed)
        self._site_needs, self._site_uses = site.needed, site.used
        self._source = (copy.deepcopy(data), folder.absolute(), others) if site.used else None
        with collect_warnings() as log:
            self.tables = with_program_responses(read_tables(site.data, folder, others))
            self.names = Names(self.tables)
            check_consistency(self.tables, self.names)
        self._warnings = log.counts

    @property
    def title(self) -> str:
        """The `title` key, else a comment on the file's first line, else the file's name."""
        first = self.text.lstrip().partition("\n")[0]
        comment = first.strip("# \t") if first.startswith("#") and not first.startswith("#:schema") else ""
        return self.tables.title or comment or (self.path.stem if self.path else "Study")

    @property
    def limit_states(self) -> tuple[str, ...]:
        """The names of the limit states, then of the systems."""
        return (*self.tables.limit_states, *self.tables.systems)

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter. One that uses a variable has it at its mean."""
        scope = self.scope()
        return {name: float(scope[name]) for name in self.tables.parameters}

    def with_values(self, /, **values: float) -> "Plan":
        """The same study, with other numbers for some parameters or design variables."""
        settable = [name for name, kind in self.names.kinds.items() if kind != "variables"]
        twin = copy.copy(self)
        twin.fixed = dict(self.fixed)
        for name, value in values.items():
            if name in self.tables.variables:
                raise InputError(f"{name!r} is a variable, and only parameters can be set; make its mean a parameter")
            twin.fixed[one_of("parameter", name, settable)] = number(name, value)
            if np.ndim(value):
                raise InputError(f"{name} must be one number here; give arrays of samples to evaluate")
        twin._check_parameters()
        if self._source and not self._site_uses.isdisjoint(values):
            vars(twin).pop("_builder", None)
            twin._read(*self._source)
        return twin

    def variables(self, *constants: str) -> "Variables":
        """The distributions and their correlations, as `seaframe.reliability` takes them.

        The parameters named in `constants` are among them as constants, so that a method can change them.
        """
        from ...reliability.distributions.variables import Conditional, Variables

        laws: dict[str, Any] = {name: self.scope()[one_of("name", name, self.names.certain)] for name in constants}
        for name in self.tables.variables:
            inputs = self.names.inputs_behind(self.names.input_uses[name], [*self.fixed, *constants])
            law = functools.partial(self._law, name, inputs)
            given = [parent for parent in inputs if parent in self.tables.variables or parent in constants]
            with located(f"variables.{name}"):
                laws[name] = Conditional(law, given) if given else law()
        correlations: dict[tuple[str, str], float] = {}
        scope = self._fill({}, self.names.inputs_behind(self.names.correlation_uses))
        for correlation in self.tables.correlations:
            first, second = correlation.between
            if (first, second) in correlations or (second, first) in correlations:
                raise InputError(f"correlations: {first!r} and {second!r} are correlated twice")
            correlations[first, second] = resolve(correlation.pearson, scope)
        return Variables(laws, correlations)

    def means(self) -> dict[str, float]:
        """Every variable at its mean, after any truncation."""
        scope = self.scope()
        return {name: float(scope[name]) for name in self.tables.variables}

    def scope(self, /, **values: Value) -> dict[str, Value]:
        """The value of every parameter, variable and design variable."""
        given = {one_of("name", name, self.names.kinds): _value(name, value) for name, value in values.items()}
        sample_count(given)
        return self._fill(given, self.names.inputs)

    def model(self, /, **values: Value) -> "Model | None":
        """A new model of the structure and its loads, or None if the study has no structure."""
        return self._build(self.scope(**values))

    def evaluate(self, /, **values: Value) -> dict[str, Value]:
        """Every response and margin. A response that shares a limit state's name is given as "responses.NAME"."""
        return self.outputs(None, **values)

    def outputs(self, names: Collection[str] | None, /, **values: Value) -> dict[str, Value]:
        """As `evaluate`, but only for the responses and limit states in `names`, and so only with their analyses."""
        scope = self.scope(**values)
        samples = sample_count(scope)
        scope = self.respond(scope, names=names)
        outputs = self.margins(scope, names)
        for name in self.tables.responses:
            if names is None or name in names:
                outputs[self.output_name(name)] = scope[name]
        if samples is not None:
            histories = [self.output_name(name) for name in self.names.histories]
            for name, value in outputs.items():
                shape = (samples, np.shape(value)[-1]) if name in histories else (samples,)
                outputs[name] = value if np.shape(value) == shape else np.broadcast_to(value, shape)
        return outputs

    def output_name(self, response: str) -> str:
        """The key of a response among the outputs."""
        taken = response in self.tables.limit_states or response in self.tables.systems
        return f"responses.{response}" if taken else response

    def solver(self, scope: Scope | None = None, model: "Model | None" = None) -> "Solver":
        """The analyses of the study's model, or of `model`, with the study's options."""
        from .solving import Solver

        scope = self.scope() if scope is None else scope
        if (model := model or self._build(scope)) is None:
            raise InputError("the study has no structure: give [nodes] and [members], a [mesh] or a generator")
        return Solver(self.tables, model, scope)

    def respond(
        self, scope: Scope, model: "Model | None" = None, names: Collection[str] | None = None
    ) -> dict[str, Value]:
        """`scope` with the responses added: those that `names` need, or all. `model` replaces the study's own."""
        wanted = self.tables.responses.keys() if names is None else self.names.responses_behind(names)
        quantities = {name: item for name, item in self.quantities.items() if name in wanted}
        measured = self.solver(scope, model).measure(quantities) if quantities else {}
        return self.derive(scope, measured | run_programs(self.tables, self.runs, scope, wanted), wanted)

    @property
    def quantities(self) -> dict[str, Any]:
        """The responses that come from the structure, as their tables."""
        return {name: item for name, item in self.tables.responses.items() if isinstance(item, Table)}

    def derive(self, scope: Scope, measured: Scope, wanted: Collection[str]) -> dict[str, Value]:
        """`scope` with the responses that were measured, and with the wanted ones that are expressions."""
        known = {**scope, **measured}
        for name in self.names.responses:
            if name in wanted and name not in measured:
                known[name] = resolve(self.tables.responses[name], known)
        return known

    def margins(self, scope: Scope, names: Collection[str] | None = None) -> dict[str, Value]:
        """The margins of the limit states and systems in `names`, or of all, for a scope that has the responses."""
        asked = [name for name in self.limit_states if names is None or name in names]
        needed = reach(asked, self.names.system_uses)
        margins = {name: self._splitter.margin(name, scope) for name in self.tables.limit_states if name in needed}
        for name in self.names.systems:
            if name in needed:
                margins[name] = self.tables.systems[name].margin(margins)
        return {name: margins[name] for name in asked}

    def check(self) -> None:
        """Refuse what is found wrong without solving: the distributions, the model at the means, what responses name.

        It also warns of numbers that look like a slip of units. `run` begins with it.
        """
        for message, samples in self._warnings.items():
            warn(message, samples)
        if self.tables.variables:
            self.variables()
        if (model := self.model()) is None:
            return
        from .plausibility import check_plausibility

        if (extent := np.ptp(np.array(list(model.nodes.values())), axis=0).max()) > bounds.EXTENT:
            raise InputError(
                f"the nodes span {extent:g} m, above the limit of {bounds.EXTENT:,}; lengths are in metres"
            )
        check_plausibility(model)
        if self.tables.life:
            from .life_slips import check_life_units

            check_life_units(self.tables.life, self.scope())
        for name, table in self.quantities.items():
            with located(f"responses.{name}"):
                if "node" in table.given:
                    model.nodes_of(table.node)
                if "member" in table.given:
                    model.members_of(table.member)

    def fingerprint(self) -> str:
        """A hash of the study's meaning and of the files that it names. Comments and layout do not change it."""
        return fingerprint(self.tables, self.fixed)

    def files(self) -> list[Path]:
        """The study's own file, and those that it names."""
        named = [part for _, part in walk(self.tables.given()) if isinstance(part, Path)]
        return [self.path, *named] if self.path else named

    @functools.cached_property
    def _splitter(self) -> Splitter:
        return Splitter(self.tables, self.names)

    @functools.cached_property
    def _builder(self) -> "Builder":
        from .building import Builder

        return Builder(self.tables)

    def _build(self, scope: Scope) -> "Model | None":
        if not self.tables.given(*STRUCTURE):
            return None
        model = self._builder.build(scope)
        return model if model.nodes else None

    def _law(self, name: str, inputs: list[str], /, **given: Value) -> "Law":
        return self.tables.variables[name].law(self._fill(given, inputs))

    def _fill(self, given: Scope, inputs: Iterable[str]) -> dict[str, Value]:
        if self._site_needs and (taken := self._site_needs & given.keys()):
            own = self._fill({}, self.names.certain)
            if changed := [name for name in sorted(taken) if np.any(given[name] != own[name])]:
                raise InputError(f"the site is fitted with {changed[0]!r}; change it by with_values, --set or [sweep]")
        scope: dict[str, Value] = {**self.fixed, **given}
        tables = self.tables
        for name in inputs:
            if name in scope:
                continue
            if name in tables.parameters:
                scope[name] = resolve(tables.parameters[name], scope)
            elif name in tables.variables:
                with located(f"variables.{name}"):
                    scope[name] = _value(name, tables.variables[name].law(scope).moments()[0])
            elif tables.design:
                scope[name] = resolve(tables.design.variables[name].start, scope)
        return scope

    def _check_parameters(self) -> None:
        scope = self._fill({}, self.names.certain)
        for name in self.names.certain:
            if not abs(float(scope[name])) <= bounds.MAGNITUDE:
                fault = f"its value is {scope[name]:g}, but it must be a number within ±{bounds.MAGNITUDE:g}"
                raise InputError(f"{self.names.kinds[name]}.{name}: {fault}")


def _value(name: str, value: Any) -> Value:
    """A float, or a 1-D array of floats. What is not finite is left for the model to mark."""
    if type(value) is float or (isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype == float):
        return value
    return float(value) if isinstance(value, np.floating) else number(name, value)
