"""Checks between the tables of a study, which no table can make alone."""

import math

from ...common.errors import InputError, located, one_of, warn
from ...common.samples import whole
from ...meshes.unread import some
from ..schema import bounds
from ..schema.base import Table, names_in
from ..schema.root import Tables
from .names import Names, reach

_ONLY_IN_TIME = ("velocity", "acceleration", "kinetic_energy", "soil_energy", "damping_energy", "work")


def check_consistency(tables: Tables, names: Names) -> None:
    """Refuse tables that ask for what the rest of the study does not hold."""
    for name, response in tables.responses.items():
        if isinstance(response, Table):
            with located(f"responses.{name}"):
                _check_response(response.given, tables)
    for name, margin in tables.limit_states.items():
        if getattr(margin, "is_comparison", False):
            warn(
                f"The margin {name!r} is a comparison: it counts as safe where that is true, and gives FORM nothing to "
                "follow. Write a difference, such as 'limit - response'."
            )
    if checks := tables.others.get("checks"):
        with located("checks"):
            if not tables.has_structure:
                raise InputError("they need a structure: give [nodes] and [members], a [mesh] or a generator")
            for name in checks.combinations or ():
                one_of("combination", name, [*combination_names(tables), "code"])
    _check_used(tables, names)
    _check_cases_of_file(tables)
    _check_weights_of_file(tables)
    if tables.reliability and not tables.given("variables", "design", "life"):
        warn("The study has no [variables], so [reliability] is not used.")
    for key in tables.given("correlations", "inverse_form", "sensitivity", "inspection"):
        if not tables.variables:
            raise InputError(f"{key}: the study has no [variables], so nothing is uncertain")
    for count, correlation in enumerate(tables.correlations, 1):
        with located(f"correlations[{count}]"):
            for name in correlation.between:
                one_of("variable", name, tables.variables)
            _check_certain(names_in(correlation), names)
    for key in ("inspection", "inverse_form"):
        if table := getattr(tables, key):
            with located(key):
                one_of("limit state", table.limit_state, [*tables.limit_states, *tables.systems])
                _check_certain(names_in(table), names)
    if tables.inverse_form and tables.inverse_form.solve_for is not None:
        with located("inverse_form.solve_for"):
            one_of("parameter", tables.inverse_form.solve_for, tables.parameters)
    with located("sweep"):
        for name in tables.sweep:
            one_of("parameter", name, tables.parameters)
        sizes = [len(values) if isinstance(values, list) else values.count for values in tables.sweep.values()]
        whole("the number of points", min(math.prod(sizes), 10**18), at_most=bounds.SWEEP_POINTS)


def combination_names(tables: Tables) -> list[str]:
    """The study's own, then those of the code that it checks after."""
    checks = tables.others.get("checks")
    return list(dict.fromkeys([*tables.combinations, *(checks.own_names() if checks else ())]))


def _check_used(tables: Tables, names: Names) -> None:
    """A variable or a swept parameter that nothing uses most often has a number left in its place."""
    if not tables.given("responses", "limit_states"):
        return
    users = {key: table for key, table in tables.given().items() if key not in ("parameters", "variables")}
    correlated = {name for correlation in tables.correlations for name in correlation.between}
    used = reach(names_in(users) | correlated, names.input_uses)
    if idle := [name for name in (*tables.variables, *tables.sweep) if name not in used and name in names.kinds]:
        listed = ", ".join(map(repr, idle[:5])) + f" and {len(idle) - 5} more" * (len(idle) > 5)
        warn(f'Nothing in the study uses {listed}. To use a name, write it in place of a number: "{idle[0]}".')


def _check_weights_of_file(tables: Tables) -> None:
    """A deck most often gives its topside as loads, which have no inertia."""
    quantities = {getattr(table, "quantity", None) for table in tables.responses.values()}
    moves = tables.given("transient", "life", "frequency_domain", "turbine_fatigue")
    if not tables.mesh or tables.masses or not (moves or quantities & {"frequency", "frequency_margin"}):
        return
    forces = ((load.case, getattr(load, "force", (0, 0, 0))) for load in tables.mesh.mesh.loads)
    if cases := dict.fromkeys(case for case, force in forces if force[2] < 0):
        warn(
            f"The downward loads of {tables.mesh.file.name} ({some(cases)}) have no mass. If they are weights, the "
            "frequencies are too high: give them in [[masses]] too."
        )


def _check_cases_of_file(tables: Tables) -> None:
    """A file's load cases are most often alternatives, such as headings, which a plain response would add up."""
    if not tables.mesh or tables.mesh.loads is False or len({load.case for load in tables.mesh.mesh.loads}) < 2:
        return
    for name, table in [*tables.responses.items(), *tables.given("checks").items()]:
        if not isinstance(table, Table):
            continue
        keys = type(table).model_fields.keys() & {"combination", "combinations"}
        if keys and not keys & table.given.keys() and "utilisation" not in table.given.get("quantity", ""):
            warn(f"{name!r} names no combination, so all the load cases of {tables.mesh.file.name} act in it at once.")
    checks, mesh = tables.others.get("checks"), tables.mesh.mesh
    if checks and mesh.combinations and set(checks.combinations or ()) - tables.combinations.keys():
        named = {*mesh.storms, *(checks.variable or ()), *(checks.environmental or ())}
        if len(steady := dict.fromkeys(load.case for load in mesh.loads if load.case not in named)) > 1:
            warn(
                f"The code's combinations take these load cases of {tables.mesh.file.name} as permanent, and all at "
                f"once: {some(steady)}. If some are alternatives, list the file's own combinations in [checks]."
            )


def _check_response(keys: dict[str, object], tables: Tables) -> None:
    quantity = keys["quantity"]
    if not tables.has_structure:
        raise InputError(f"{quantity} needs a structure: give [nodes] and [members], a [mesh] or a generator")
    if quantity in ("collapse_factor", "first_yield_factor") and not tables.pushover:
        raise InputError(f"{quantity} needs a [pushover] table, which names the loads to push")
    if quantity in ("fatigue_life", "equivalent_moment") and "turbine_fatigue" not in tables.others:
        raise InputError(f"{quantity} needs a [turbine_fatigue] table, which holds the wind and the waves")
    if "combination" in keys:
        one_of("combination", keys["combination"], combination_names(tables))
    if str(quantity).endswith("utilisation"):
        if not (checks := tables.others.get("checks")):
            raise InputError(f'{quantity} needs a [checks] table, such as code = "iso19902_2020"')
        if quantity == "shell_utilisation" and not checks.shells:
            raise InputError('shell_utilisation needs `shells` in [checks]: "dnv_rp_c202" or "en1993_1_6"')
    if "envelope" in keys and tables.transient and "combination" not in keys:
        raise InputError("an envelope is static; in time use over_time, or name the combination that it is for")
    if quantity == "stress_intensity" and tables.transient and "combination" not in keys:
        raise InputError(
            "stress_intensity is static; in a study with a [transient], name the combination that it is for"
        )
    timed = quantity if quantity in _ONLY_IN_TIME else "over_time" if "over_time" in keys else None
    if timed and not tables.transient:
        raise InputError(f"{timed} needs a [transient] table")
    if timed and "combination" in keys:
        raise InputError(f"a combination is static, so it does not go with {timed}")


def _check_certain(used: set[str], names: Names) -> None:
    if random := names.variables_behind(used):
        raise InputError(f"these numbers cannot depend on the variable {random[0]!r}")
