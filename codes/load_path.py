"""How much of each brace's axial force a joint carries as K, as X and as Y."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common.errors import InputError
from ..common.samples import Array, Value

NO_FORCE = 1e-30
"""Added to a sum of forces before dividing by it, so that unloaded braces come out as Y."""


@dataclass(frozen=True, eq=False)
class Shares:
    """Fractions of each brace's axial force, which add up to 1. Samples are the last axes.

    Attributes:
        k: (braces, braces, ...): `k[i, j]` is the part of brace i that brace j balances on the same side of the chord.
        x: (braces, ...): the part that passes through the chord to braces on the far side.
        y: (braces, ...): the part that the chord carries away as shear.
    """

    k: Array
    x: Array
    y: Array


def load_path_shares(forces: Sequence[Value], angles: Sequence[Value], sides: Sequence[int]) -> Shares:
    """Classify the braces of one plane of a joint, after ISO 19902:2020, 14.2.4.

    `forces` are axial, positive in tension, `angles` are to the chord in degrees, and `sides` are 1 or -1. Braces
    that pull together share what balances them in proportion to their forces, which keeps the joint in equilibrium.
    """
    if not len(forces) == len(angles) == len(sides) or not set(sides) <= {1, -1}:
        raise InputError("each brace needs a force, an angle, and a side that is 1 or -1")
    normal = np.array(np.broadcast_arrays(*(p * np.sin(np.radians(a)) for p, a in zip(forces, angles, strict=True))))
    together = np.equal.outer(sides, sides).reshape(len(sides), len(sides), *[1] * (normal.ndim - 1))
    pull, push = np.maximum(normal, 0), np.maximum(-normal, 0)
    pulls, pushes = (together * pull).sum(axis=1), (together * push).sum(axis=1)
    opposing = together * np.where(normal[:, None] > 0, push, np.where(normal[:, None] < 0, pull, 0.0))
    k = opposing / (np.maximum(pulls, pushes)[:, None] + NO_FORCE)
    rest, near, far = 1 - k.sum(axis=1), pulls - pushes, (~together * normal).sum(axis=1)
    x = rest * np.where((near * far > 0) & (normal != 0), np.minimum(np.abs(far) / (np.abs(near) + NO_FORCE), 1), 0.0)
    return Shares(k, x, rest - x)
