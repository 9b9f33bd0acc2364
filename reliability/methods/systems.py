"""Systems of limit states. A series system fails when any part does, a parallel one when all do."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ...common.errors import InputError, one_of
from . import planes
from .results import FailureProbability, reliability_index
from .system_parts import system_margin


class _System:
    def __init__(self, kind: str, margins: tuple[Callable[..., Any], ...]) -> None:
        if not margins or not all(map(callable, margins)):
            raise InputError(f"a {kind} system needs one or more functions, each returning a margin or a dict of them")
        self.kind, self.margins = kind, margins

    def __call__(self, /, **values: Any) -> Any:
        parts = []
        for margin in self.margins:
            names = inspect.signature(margin).parameters
            takes_all = any(item.kind is item.VAR_KEYWORD for item in names.values())
            result = margin(**{name: value for name, value in values.items() if takes_all or name in names})
            parts += list(result.values()) if isinstance(result, Mapping) else [result]
        return system_margin(self.kind, parts)


def series(*margins: Callable[..., Any]) -> Callable[..., Any]:
    """The margin of a series system: the least of its parts'. Each part takes the variables that it names."""
    return _System("series", margins)


def parallel(*margins: Callable[..., Any]) -> Callable[..., Any]:
    """The margin of a parallel system: the greatest of its parts'. Systems can be nested."""
    return _System("parallel", margins)


def system_probability(
    parts: Mapping[str, FailureProbability] | Iterable[FailureProbability], kind: str
) -> FailureProbability:
    """A "series" or "parallel" system's pf to first order, from its parts' FORM or SORM results. It calls no model.

    Each part is a plane through its design point. `estimates` holds the bounds that need no knowledge of correlation.
    """
    one_of("kind of system", kind, ("series", "parallel"))
    results = list(parts.values() if isinstance(parts, Mapping) else parts)
    if not results or any(result.method not in ("form", "sorm") for result in results):
        raise InputError("system_probability needs results of FORM or SORM; to sample a system, use series or parallel")
    if len({tuple(result.design_point or ()) for result in results}) > 1:
        raise InputError("the parts of a system must be analysed with the same variables, in the same order")
    alphas, betas = [], []
    for result in results:
        points = result.design_points
        if len(points) > 1 and (kind == "series") == (result.beta < 0):
            raise InputError(f"a part has several design points; sample {kind}(...) with method auto instead")
        alphas += [point.alpha for point in points]
        betas += [point.beta for point in points] if len(points) > 1 else [result.beta]
    each = [result.pf for result in results]
    if kind == "series":
        pf, bounds = planes.union(np.array(alphas), np.array(betas)), (max(each), min(1.0, sum(each)))
    else:
        pf = planes.intersection(np.array(alphas), np.array(betas))
        bounds = (max(0.0, sum(each) - len(each) + 1), min(each))
    return FailureProbability(
        method="form",
        pf=pf,
        beta=reliability_index(pf),
        calls=sum(result.calls for result in results),
        estimates={"lower_bound": bounds[0], "upper_bound": bounds[1]},
    )
