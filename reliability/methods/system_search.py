"""Running one of the search methods on a system, through its parts."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ...common.errors import ConvergenceError, collect_warnings, warn
from .design_point_search import Precision
from .failure_modes import PILOT, Modes
from .form import STARTS, find_design_points, first_order
from .importance import sample_around
from .limit_state import LimitState, Settings
from .results import FailureProbability
from .system_form import SystemPlanes
from .system_parts import System


def search_system(
    method: str,
    search: Callable[..., FailureProbability],
    state: LimitState,
    system: System,
    settings: Settings,
    solved: Mapping[str, FailureProbability],
    options: Mapping[str, Any],
) -> FailureProbability:
    """`search` is the method for one margin. `solved` holds the results for the parts that are limit states too."""
    state.limit = settings.max_calls
    precision = Precision(**{key: value for key, value in options.items() if key in Precision.__dataclass_fields__})
    if method in ("form", "sorm"):
        unlimited = replace(settings, max_calls=None)  # The limit is on the parts' calls together.
        planes = SystemPlanes(state, system, lambda part: search(part, unlimited, **options), solved, precision)
        return planes.result(method)
    if method == "importance":

        def located(part: LimitState) -> FailureProbability:
            with collect_warnings() as log:
                points = find_design_points(part, options.get("starts", STARTS), precision)
            with collect_warnings():
                result = first_order(part, points)
            log.replay()
            return result

        if not (points := SystemPlanes(state, system, located, solved, precision).points):
            raise ConvergenceError("no point was found at which all the parts fail; try method auto")
        return sample_around(state, settings, points)
    random = settings.random(3)
    u = random.standard_normal((min(PILOT, max((settings.max_calls or 10 * PILOT) // 10, 20)), state.dimension))
    with collect_warnings():
        first = u, state.outputs(u)
    modes = Modes(state, system, first, random, solved, gradients=False)
    if modes.flat and method != "directional":
        warn("A part's margin is flat, so a region where that part fails would be missed. Check pf with method auto.")
    return search(modes.state, settings, **options)
