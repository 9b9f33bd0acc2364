"""Keeping a system's pf within the bounds that the results for its parts set."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...common.errors import warn
from ...common.samples import Array
from .results import FailureProbability, reliability_index
from .system_parts import Part, System


def _bounds(part: Part, solved: Mapping[str, FailureProbability], whole: bool = False) -> tuple[Array, Array]:
    """The least and the greatest pf, whatever the correlation, each as (low end, estimate, high end)."""
    name = part if isinstance(part, str) else part.name
    if name is not None and name in solved and not whole:
        pf = solved[name].pf
        low, high = solved[name].interval or (pf, pf)
        return np.array([low, pf, high]), np.array([low, pf, high])
    if isinstance(part, str):
        return np.zeros(3), np.ones(3)
    least, greatest = np.array([_bounds(each, solved) for each in dict.fromkeys(part.parts)]).transpose(1, 0, 2)
    if part.kind == "series":
        return least.max(axis=0), np.minimum(greatest.sum(axis=0), 1)
    return np.maximum(least.sum(axis=0) - len(least) + 1, 0), greatest.min(axis=0)


def consistent(
    result: FailureProbability, system: System | None, solved: Mapping[str, FailureProbability]
) -> FailureProbability:
    """A series system is never safer than a part, nor a parallel one less safe, whatever the errors of the method."""
    if system is None:
        return result
    least, greatest = _bounds(system, solved, whole=True)
    if not result.interval and (least[1] > 0 or greatest[1] < 1):
        bounds = {"lower_bound": float(least[1]), "upper_bound": float(greatest[1])}
        result = replace(result, estimates=result.estimates | bounds)
    if least[1] <= result.pf <= greatest[1]:
        return result
    bound = least if result.pf < least[1] else greatest
    pf, interval = float(bound[1]), result.interval
    if interval:
        if interval[0] > 1.5 * greatest[2]:  # A search can miss a region of failure but cannot invent one.
            warn(
                f"The system and its parts disagree: it has {result.pf:.2e}, and they allow at most {pf:.2e}. "
                "A region of failure was probably missed for one of the parts."
            )
            return result
        if 1.5 * interval[1] < least[0]:
            warn(
                f"The system and its parts disagree: it has {result.pf:.2e}, and they need at least {pf:.2e}. "
                "That bound is reported."
            )
            interval = float(least[0]), float(greatest[2])
        interval = min(interval[0], float(bound[0])), max(interval[1], float(bound[2]))
    step = f"Its own estimate, {result.pf:.2e}, was moved to the bound that its parts set."
    steps = (*result.steps, step) if abs(pf - result.pf) > 0.005 * pf else result.steps
    return replace(result, pf=pf, beta=reliability_index(pf), interval=interval, steps=steps)
