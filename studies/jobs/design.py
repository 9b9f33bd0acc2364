"""Running the table `[design]`."""

import functools
from typing import Any

import numpy as np

from ...common.errors import InputError, located
from ...common.samples import Value, sample_count
from ...reliability import Variables
from ...reliability.design import Design, DesignVariable, optimise_design
from ..plan.names import reach
from ..plan.plan import Plan
from ..schema.base import names_in, resolve
from ..schema.design import DesignTable
from ..schema.expressions import Expression
from .ripple import design_options

_OBJECTIVE = "design.minimize"


def run_design(plan: Plan, *, seed: int) -> Design:
    """Optimise the study's design variables, and check the optimum."""
    table, scope = plan.tables.design, plan.scope()
    assert table
    _check_fixed(plan, table)
    options = design_options(plan) | table.arguments(scope, "minimize", "variables", "constraints")
    design = {}
    for name, item in table.variables.items():
        with located(f"variables.{name}"):
            design[name] = DesignVariable(**item.arguments(scope))
    constraints = list(table.constraints or {})
    if shared := [name for name in constraints if name in plan.limit_states]:
        raise InputError(f"{shared[0]!r} names both a constraint and a limit state; rename one of the two")
    if not plan.tables.variables and "target_beta" not in options:
        options.setdefault("method", "deterministic")

    # A limit state that is there only as part of a system with a target needs no target of its own.
    targets = options.get("target_beta")
    covered = reach(targets, plan.names.system_uses) - targets.keys() if isinstance(targets, dict) else ()
    limit_states = [name for name in plan.limit_states if name not in covered]

    factored = [
        name
        for key, item in (table.safety_factors or {}).items()
        for name in (item if isinstance(item, dict) else [key])
    ]
    constants = [name for name in dict.fromkeys(factored) if plan.names.kinds.get(name) == "parameters"]
    uses = names_in([plan.tables.variables, plan.tables.correlations]) | set(constants)
    follows = not design.keys().isdisjoint(plan.names.inputs_behind(uses))
    variables = functools.partial(_variables, plan, constants)
    return optimise_design(
        functools.partial(_outputs, plan),
        design,
        variables if follows else variables(),
        minimize=_OBJECTIVE,
        limit_states=limit_states,
        constraints=constraints,
        check_models=_check_models(plan, limit_states),
        seed=seed,
        **options,
    )


def _check_fixed(plan: Plan, table: DesignTable) -> None:
    """Bounds, targets and factors are read once, so nothing that they use may vary."""
    for key in ("variables", "target_beta", "safety_factors", "beta_tolerance"):
        used = names_in(getattr(table, key))
        behind = [*(used - plan.names.kinds.keys()), *plan.names.inputs_behind(used)]
        if varying := [name for name in behind if plan.names.kinds.get(name) != "parameters"]:
            raise InputError(f"{key} may use only parameters, not {varying[0]!r}; write that limit under constraints")
    for name, item in (table.constraints or {}).items():
        if isinstance(item, Expression) and item.is_comparison:
            raise InputError(f"constraints.{name}: write what must be at least zero, such as 'a - b' for a >= b")


def _check_models(plan: Plan, limit_states: list[str]) -> dict[str, Any]:
    """Each limit state is checked with only the responses that it needs, together with those that need the same."""
    groups: dict[frozenset[str], list[str]] = {}
    for name in limit_states:
        groups.setdefault(frozenset(plan.names.responses_behind([name]) & plan.quantities.keys()), []).append(name)
    models: dict[str, Any] = {}
    for names in groups.values():
        models |= dict.fromkeys(names, functools.partial(plan.outputs, names))
    return models


def _variables(plan: Plan, constants: list[str], /, **design: float) -> Variables:
    return plan.with_values(**design).variables(*constants)


def _outputs(plan: Plan, /, **values: Value) -> dict[str, Value]:
    table, scope = plan.tables.design, plan.scope(**values)
    assert table
    samples = sample_count(scope) or 1
    own = {_OBJECTIVE: table.minimize, **(table.constraints or {})}
    scope = plan.respond(scope, names={*plan.limit_states, *(names_in(own) & plan.tables.responses.keys())})
    outputs = plan.margins(scope) | resolve(own, scope)
    return {name: np.broadcast_to(value, samples) for name, value in outputs.items()}
