"""Following a narrow dip of the margin to its bottom.

A run on the rim of an island of failure is only slightly lower than the others lead one to expect. A process takes that
for a ripple, and stays sure that nothing fails there. So the shortfall itself is climbed, for as long as it grows.
"""

from collections.abc import Callable

import numpy as np

from ...common.samples import Array

_PROBE, _STRIDE = 0.1, 0.4
"""In standard space: the step of the differences, and the first step of the climb."""
_NARROW = 2.0
"""A shortfall that grows more slowly, per unit and relative to itself, is broad enough for the process to follow."""
_GROWTH = 1.05
_MOST_STEPS = 8


def most_runs(dimension: int) -> int:
    """That one climb may take."""
    return _MOST_STEPS * (dimension + 1)


def climb(start: Array, first: float, shortfall: Callable[[Array], Array]) -> None:
    """Run the model uphill on `shortfall` from `start`, where it is `first`. At 1 the margin changes sign.

    `shortfall` runs the points, and gives the share of the expected margin that each lacks. It is NaN for no answer.
    """
    point, depth, stride = start, first, _STRIDE
    for step in range(_MOST_STEPS):
        probe = _PROBE * stride / _STRIDE
        beside = shortfall(point + probe * np.eye(len(point)))
        slope = (beside - depth) / probe
        size = float(np.linalg.norm(slope))
        if not size > _NARROW * depth * (step == 0) or beside.max() >= 1:
            return
        ahead = point + stride * slope / size
        (there,) = shortfall(ahead[None])
        if there > _GROWTH * depth:
            point, depth = ahead, there
        elif (step == 0 and depth < 1 / 2) or stride < _STRIDE / 2:
            return
        else:
            stride /= 2
        if depth >= 1:
            return
