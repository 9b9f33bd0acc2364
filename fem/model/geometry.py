"""Local axes and rigid arms. Arrays have samples last."""

import numpy as np

from ...common.samples import Array, Value, Vector

_VERTICAL = np.sin(np.radians(0.1))


def moved(point: Vector, arm: Vector) -> tuple[Value, Value, Value]:
    return point[0] + arm[0], point[1] + arm[1], point[2] + arm[2]


def cross(a: Array, b: Array) -> Array:
    """Cross products of vectors of shape (..., 3, samples)."""
    return a[..., [1, 2, 0], :] * b[..., [2, 0, 1], :] - a[..., [2, 0, 1], :] * b[..., [1, 2, 0], :]


def norm(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...is,...is->...s", vectors, vectors))


def local_axes(chord: Array, up: Array) -> Array:
    """Rows x, y, z as (members, 3, 3, samples). An `up` of zero is +z, or +x for a member within 0.1° of vertical."""
    x = chord / norm(chord)[:, None]
    vertical = np.hypot(x[:, :1], x[:, 1:2]) < _VERTICAL
    default = np.where(vertical, [[1.0], [0.0], [0.0]], [[0.0], [0.0], [1.0]])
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
