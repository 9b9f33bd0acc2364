"""Variables as plain values, for the file of a chaos expansion."""

import dataclasses
import math
from typing import Any

from ...common.errors import InputError, one_of
from ..distributions.families import FAMILIES, ScipyLaw
from ..distributions.variables import Variables


def describe_variables(variables: Variables) -> dict[str, Any] | None:
    """The distributions, constants and correlations, or None if a distribution is code, as a conditional one is."""
    laws = {name: _describe(law) for name, law in variables.laws.items()}
    if None in laws.values():
        return None
    correlations = [[*pair, float(pearson)] for pair, pearson in variables.correlations.items()]
    return {"laws": laws, "constants": variables.constants, "correlations": correlations}


def restore_variables(description: dict[str, Any]) -> Variables:
    """The inverse of `describe_variables`."""
    laws = {name: _restore(**law) for name, law in description["laws"].items()}
    return Variables(laws | description["constants"], {(a, b): rho for a, b, rho in description["correlations"]})


def _describe(law: Any) -> dict[str, Any] | None:
    from scipy import stats

    if type(law) in FAMILIES.values():
        given = {field.name: getattr(law, field.name) for field in dataclasses.fields(law)}
        found = {"distribution": type(law).__name__.lower()} | {k: v for k, v in given.items() if v is not None}
    elif isinstance(law, ScipyLaw) and isinstance(getattr(law.frozen, "dist", None), stats.rv_continuous):
        family: Any = law.frozen.dist
        if not isinstance(getattr(stats, family.name, None), type(family)):
            return None
        found = {"distribution": "scipy", "name": family.name, "arguments": law.frozen.args, **law.frozen.kwds}
    else:
        return None
    if law.truncate:
        found["truncate"] = [None if math.isinf(end) else end for end in law.truncate]
    return found


def _restore(distribution: str, truncate: Any = None, **parameters: Any) -> Any:
    from scipy import stats

    if truncate is not None:
        low, high = truncate
        truncate = (-math.inf if low is None else low, math.inf if high is None else high)
    if distribution != "scipy":
        return FAMILIES[one_of("distribution", distribution, FAMILIES)](truncate=truncate, **parameters)
    name = parameters.pop("name")
    if not isinstance(family := getattr(stats, name, None), stats.rv_continuous):
        raise InputError(f"scipy.stats has no continuous distribution {name!r:.60}")
    return ScipyLaw(family(*parameters.pop("arguments"), **parameters), truncate=truncate)
