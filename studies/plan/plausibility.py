"""Warnings about a study's model that is valid, but looks like a slip of units or of levels."""

import numpy as np

from ...common.errors import warn
from ...fem import Model
from ...fem.model.unit_slips import check_units

_LEVEL_TOLERANCE = 1.0


def check_plausibility(model: Model) -> None:
    """Warn once about each kind of doubtful number in a model with no samples."""
    check_units(model)
    if model.sea:
        _check_seabed(model, -float(model.sea.depth))


def _check_seabed(model: Model, seabed: float) -> None:
    lowest = float(np.min([position[2] for position in model.nodes.values()]))
    if model.soil and abs(float(model.soil.surface) - seabed) > _LEVEL_TOLERANCE:
        warn(
            f"The soil's surface is at z = {model.soil.surface:g}, but the sea's depth puts the seabed at "
            f"z = {seabed:g}. z is 0 at still water."
        )
    elif lowest - seabed > _LEVEL_TOLERANCE:
        warn(
            f"The structure ends at z = {lowest:g}, above the seabed at z = {seabed:g}. If it stands on the seabed, "
            "check the sea's depth; z is 0 at still water."
        )
