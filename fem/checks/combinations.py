"""A code's own load combinations, for the load cases of a model."""

from collections.abc import Collection

import numpy as np

from ...codes.actions import ISO_ENVIRONMENT, ISO_PERMANENT, situations
from ...codes.members import CODES
from ...common.errors import one_of
from ...common.samples import Value, number
from ..model.model import Model
from ..storms.headings import is_operating, load_cases
from ..storms.weight import warn_of_weight_in_storms


def code_combinations(
    model: Model,
    code: str,
    *,
    variable: Collection[str] = (),
    environmental: Collection[str] = (),
    environment_factor: Value = ISO_ENVIRONMENT,
    permanent_factor: Value = ISO_PERMANENT,
) -> dict[str, dict[str, Value]]:
    """The factors of each of a code's combinations that the model has loads for, by name.

    Storms, "sea", "wind" and the `environmental` cases are the environment. Other cases are permanent unless they are
    named as `variable`. ISO takes γE as `environment_factor`, and `permanent_factor` on both kinds in an extreme storm.
    """
    cases, sea = load_cases(model), model.sea
    varying, outer = (
        {one_of("load case", case, cases) for case in _listed(named)} for named in (variable, environmental)
    )
    factors = (
        number("environment_factor", environment_factor, above=0),
        number("permanent_factor", permanent_factor, above=0),
    )
    effect = "which the code's combinations give the storm's factor, and leave out in calm weather"
    warn_of_weight_in_storms(model, model.storms, effect)
    outer |= {"sea", "wind"}
    weather = bool(sea and (sea.wave or sea.current)) or model.wind is not None or len(outer) > 2
    found = {}
    for name, situation in situations(one_of("code", code, CODES), *factors).items():
        storms = [storm for storm in model.storms if situation.operating in (None, is_operating(model, storm))]
        calm = not np.any(situation.environment)
        if (
            not calm
            and situation.operating is not None
            and not storms
            and (model.storms or situation.operating or not weather)
        ):
            continue
        own = {case: situation.variable if case in varying else situation.permanent for case in cases}
        own = {case: factor for case, factor in own.items() if case not in outer and case not in model.storms}
        if not calm:
            replaced = {"sea"} | ({"wind"} if any(model.storms[storm].wind for storm in storms) else set())
            acting = [case for case in cases if case in outer and not (storms and case in replaced)]
            own |= dict.fromkeys([*acting, *storms], situation.environment)
        if own:
            found[name] = own
    return found


def _listed(names: Collection[str]) -> Collection[str]:
    return [names] if isinstance(names, str) else names
