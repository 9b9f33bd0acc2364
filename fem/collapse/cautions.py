"""What a pushover warns of, beyond how its path ends."""

import numpy as np

from ...codes.local_buckling import THINNEST
from ...common.errors import warn
from ...common.samples import Array
from ...elements import Box, ISection, Tube
from ..frame.frame import Batch
from .joint_strengths import EndForces, JointStrengths

_OUTSTAND, _HELD_PLATE, _BENT_WEB, _REFERENCE_STEEL = 10.0, 38.0, 83.0, 235e6
"""The widths over thickness up to which plates are of class 2, after EN 1993-1-1:2005, table 5.2."""


def warn_samples(batch: Batch, which: Array | np.bool_, message: str) -> None:
    """Warn if this holds for any usable sample."""
    if count := int(np.sum(which & batch.usable)):
        warn(message, 0 if batch.samples is None else count)


def warn_of_thin_walls(batch: Batch) -> None:
    names = list(batch.frame.layout.member_index)
    for beams in batch.frame.groups:
        if isinstance(tube := beams.weakest_section, Tube):
            thin = np.asarray(tube.diameter / tube.thickness)[:, 0] > THINNEST * (1 + 1e-9)
            message = (
                f"Member {names[beams.member[thin.any(axis=1).argmax()]]!r} has a diameter over {THINNEST:g} walls, "
                "beyond the range of the pushover's local buckling strength. Check it as a shell too."
            )
            warn_samples(batch, thin.any(axis=0), message)


def warn_of_thin_plates(batch: Batch, strength: Array) -> None:
    """`strength` is each member's yield strength, (members, samples)."""
    names = list(batch.frame.layout.member_index)
    for beams in batch.frame.groups:
        if isinstance(plated := beams.weakest_section, Box | ISection):
            boxed, web = isinstance(plated, Box), (plated.height - 2 * plated.flange) / plated.web
            flange = (
                (plated.width - (1 + boxed) * plated.web) / plated.flange / (_HELD_PLATE if boxed else 2 * _OUTSTAND)
            )
            thin = np.maximum(flange, web / _BENT_WEB)[:, 0] > np.sqrt(_REFERENCE_STEEL / strength[beams.member])
            message = (
                f"Member {names[beams.member[thin.any(axis=1).argmax()]]!r} has plates too thin to reach its plastic "
                "moment. The pushover takes local buckling of tubes alone, so lower its yield strength to allow for it."
            )
            warn_samples(batch, thin.any(axis=0), message)


def warn_of_joints(batch: Batch, joints: JointStrengths, peak: EndForces) -> None:
    if passed := list(joints.passed(peak)):
        brace, _ = max(passed, key=lambda pair: np.nanmax(pair[1]))
        place = "A joint" if batch.samples is not None else f"The joint of {brace.member!r} at {brace.node!r}"
        message = f"{place} passes its mean strength before the collapse load. Set joint_strength to let it give way."
        warn_samples(batch, np.any([used > 1 for _, used in passed], axis=0), message)
