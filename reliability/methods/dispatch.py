"""Running a method by its name, for each limit state, with that limit state's own warnings."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, WarningLog, collect_warnings, located, unknown, warn
from ...common.samples import Array
from ..distributions.standard_points import SAMPLERS, Sampler
from ..distributions.variables import Variables
from ..running.evaluation import Outputs
from ..running.execution import OPTIONS
from .auto import Solver, plan
from .directional import directional
from .form import form
from .importance import around_design_points, cross_entropy
from .limit_state import LimitState, Settings, pick
from .monte_carlo import Simulation
from .results import Analysis, FailureProbability
from .sorm import sorm
from .subset import subset
from .system_bounds import consistent
from .system_parts import SystemEvaluator
from .system_search import search_system
from .unfinished import try_each

SEARCHES: dict[str, Callable[..., FailureProbability]] = {
    "form": form,
    "sorm": sorm,
    "importance": around_design_points,
    "cross_entropy": cross_entropy,
    "subset": subset,
    "directional": directional,
}
"""Methods for one limit state at a time: `method(limit_state, settings, **options) -> FailureProbability`."""


@contextmanager
def gathering() -> Iterator[WarningLog]:
    """Merge the warnings raised inside, then pass them on. If no answer is reached they may say why, so add them."""
    try:
        with collect_warnings() as log:
            yield log
    except ConvergenceError as error:
        if log.counts:
            error.args = (" ".join([f"{error}.", *log.sentences()[:3]]),)
        raise
    log.replay()


def _check_options(method: str, options: Mapping[str, Any], known: Sequence[str]) -> None:
    for name in options:
        if name not in known:
            with located(f"method {method!r}"):
                raise unknown("option", name, [*known, "samples", "target_cov", "max_calls", "seed", *OPTIONS])


def for_limit_state(name: str, named: bool, solve: Callable[..., FailureProbability], *arguments: Any) -> Any:
    """`solve(*arguments)` with its own warnings attached. If `named`, errors and warnings say which limit state."""
    log = WarningLog()
    try:
        with located(f"limit state {name!r}") if named else nullcontext(), collect_warnings() as log:
            result = solve(*arguments)
    finally:
        for message, count in log.counts.items():
            warn(f"Limit state {name!r}: {message}" if named else message, count)
    return replace(result, warnings=log.sentences())


def in_turn(
    evaluator: SystemEvaluator, solvers: Mapping[str, Solver], named: bool, *, reconcile: bool = True
) -> dict[str, FailureProbability]:
    """Finish each limit state, a system after its parts. With `reconcile`, a system is held within their bounds."""
    results: dict[str, FailureProbability] = {}
    tried: set[str] = set()

    def solve(name: str) -> FailureProbability:
        result = solvers[name](results)
        return consistent(result, evaluator.systems.get(name), results) if reconcile else result

    def turns() -> Iterator[str]:
        while waiting := [name for name in solvers if name not in tried]:
            yield evaluator.parts_first(waiting)[0]

    def take(name: str) -> None:
        tried.add(name)
        try:
            results[name] = for_limit_state(name, named, solve, name)
        except _SystemsFound:
            tried.remove(name)

    def finished() -> dict[str, FailureProbability]:
        return {name: results[name] for name in solvers if name in results}

    try_each(turns(), take, lambda: Analysis(limit_states=finished()) if results else None)
    return finished()


class _SystemsFound(Exception):
    """The model's first answer shows that the limit state at hand is a system, so its search starts again."""


def by_search(
    method: str,
    evaluator: SystemEvaluator,
    variables: Variables,
    names: list[str] | None,
    settings: Settings,
    options: dict[str, Any],
) -> Analysis:
    search, named = SEARCHES[method], names is not None
    _check_options(method, options, list(inspect.signature(search).parameters)[2:])
    if names is None:
        with collect_warnings():
            names = list(evaluator.own(evaluator(variables.from_standard(np.zeros((1, variables.dimension))))))
    states = {name: LimitState(evaluator, variables, name) for name in names}

    def plain(name: str, outputs: Outputs) -> Array:
        if name in evaluator.systems:
            raise _SystemsFound
        return pick(outputs, name)

    def solve(name: str, solved: Mapping[str, FailureProbability]) -> FailureProbability:
        evaluator.task = f"{name}: {method}"
        if system := evaluator.systems.get(name):
            return search_system(method, search, states[name], system, settings, solved, options)
        return search(states[name].view(functools.partial(plain, name)), settings, **options)

    solvers = {name: functools.partial(solve, name) for name in names}
    return Analysis(limit_states=in_turn(evaluator, solvers, named or len(names) > 1))


def by_sampling(
    method: str,
    evaluator: SystemEvaluator,
    variables: Variables,
    names: list[str] | None,
    settings: Settings,
    keep: int,
    options: dict[str, Any],
) -> Analysis:
    _check_options(method, options, ["centred"] if method == "latin_hypercube" else [])
    sampler = Sampler(method if method in SAMPLERS else "monte_carlo", variables.dimension, settings.seed, **options)
    simulation = Simulation(evaluator, variables, names, sampler, keep)
    evaluator.task = "Sampling"
    solvers: Mapping[str, Solver]
    if method == "auto" and names != []:
        solvers = plan(simulation, settings)
    else:
        simulation.run(settings)
        solvers = {
            name: lambda _, tally=tally: tally.result(method, settings.target)  # type: ignore[misc]
            for name, tally in simulation.tallies.items()
        }
    named = names is not None or len(solvers) > 1
    results = in_turn(evaluator, solvers, named, reconcile=method == "auto")
    points, responses = simulation.kept()
    with collect_warnings():
        values = variables.from_standard(points) if len(points) else {}
    samples = {name: values[name] for name in variables.names if name in values}
    return Analysis(limit_states=results, statistics=simulation.statistics(), samples=samples, responses=responses)
