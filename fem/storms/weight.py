"""Dead weight that lies in a storm's own load case, as a SACS deck's often does."""

from collections.abc import Iterable

from ...common.errors import warn
from ...loads.applied import Buoyancy, Gravity
from ..model.model import Model


def warn_of_weight_in_storms(model: Model, cases: Iterable[str], effect: str) -> None:
    """Of those `cases` that are storms and hold weight or buoyancy. `effect` says what then happens to it."""
    weighed = {load.case for load in model.loads if isinstance(load, Gravity | Buoyancy)}
    if storms := [case for case in cases if case in model.storms and case in weighed]:
        more = f", as do {len(storms) - 1} more" * (len(storms) > 1)
        warn(
            f"The load case of the storm {storms[0]!r} holds dead weight or buoyancy{more}, {effect}. Give those a "
            "load case of their own; in a SACS deck, move DEAD to its own LOADCN."
        )
