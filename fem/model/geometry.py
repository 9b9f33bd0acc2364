"""Local axes and rigid arms. Arrays have samples last."""

import numpy as np

from ...common.samples import Array, Value, Vector

_UPRIGHT = np.sin(np.radians(2.5))
"""A member within this of vertical is out of plumb. One beyond it is battered: 1 in 20 is 2.9°."""
_PLUMB, _STEEP = np.sin(np.radians([0.1, 60.0]))
"""An inclined member's samples keep +z as near to vertical as the first, and an upright one's +x as far as the last."""
_X, _Z = np.eye(3)[[0, 2], :, None]


def moved(point: Vector, arm: Vector) -> tuple[Value, Value, Value]:
    return point[0] + arm[0], point[1] + arm[1], point[2] + arm[2]


def cross(a: Array, b: Array) -> Array:
    """Cross products of vectors of shape (..., 3, samples)."""
    return a[..., [1, 2, 0], :] * b[..., [2, 0, 1], :] - a[..., [2, 0, 1], :] * b[..., [1, 2, 0], :]


def norm(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...is,...is->...s", vectors, vectors))


def _lean(chord: Array) -> Array:
    """The sine of the angle from vertical: (members, 1, samples)."""
    return np.hypot(chord[:, :1], chord[:, 1:2]) / np.maximum(norm(chord)[:, None], 1e-300)


def straddling(chord: Array, up: Array) -> Array:
    """Which members have no `up`, and are upright in some samples but not in others."""
    if chord.shape[-1] == 1:
        return np.zeros(len(chord), dtype=bool)
    lean = _lean(chord)[:, 0]
    return (lean < _UPRIGHT).any(axis=1) & (lean >= _UPRIGHT).any(axis=1) & ~up.any(axis=(1, 2))


def out_of_plumb(chord: Array, up: Array) -> Array:
    """Which members have no `up` and a slight lean that all samples share, so that +z would turn their section."""
    lean = _lean(chord)[:, 0]
    turned = -chord[:, 0] * np.sign(chord[:, 2]) < 0.999 * np.hypot(chord[:, 0], chord[:, 1])
    return ((lean >= _PLUMB) & (lean < _UPRIGHT) & turned & (lean == lean[:, :1])).all(axis=1) & ~up.any(axis=(1, 2))


def steady_up(chord: Array, up: Array) -> Array:
    """`up`, with the default of most samples written in for the `straddling` members, so that no section turns."""
    if not (doubtful := straddling(chord, up)).any():
        return up
    lean = _lean(chord)
    upright = (lean < _UPRIGHT).sum(axis=-1, keepdims=True) >= (lean >= _UPRIGHT).sum(axis=-1, keepdims=True)
    return np.where(doubtful[:, None, None], np.where(lean < np.where(upright, _STEEP, _PLUMB), _X, _Z), up)


def local_axes(chord: Array, up: Array) -> Array:
    """Rows x, y, z as (members, 3, 3, samples). An `up` of zero is +z, or +x for a member within 2.5° of vertical."""
    x = chord / norm(chord)[:, None]
    default = np.where(np.hypot(x[:, :1], x[:, 1:2]) < _UPRIGHT, _X, _Z)
    y = cross(np.where(up.any(axis=1, keepdims=True), up, default), x)
    y = y / norm(y)[:, None]
    return np.stack(np.broadcast_arrays(x, y, cross(x, y)), axis=1)


def rigid_motion(arm: Array) -> Array:
    """The motion at the end of arms (n, 3, samples) from that at their root: (n, 6, 6, samples)."""
    matrix = np.zeros((len(arm), 6, 6, arm.shape[-1]))
    matrix[:, range(6), range(6)] = 1
    for row, column, along in ((0, 4, 2), (1, 5, 0), (2, 3, 1)):
        matrix[:, row, column] = arm[:, along]
        matrix[:, column - 3, row + 3] = -arm[:, along]
    return matrix
