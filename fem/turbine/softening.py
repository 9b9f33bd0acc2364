"""The soil's lateral springs made linear in each state, about the mean thrust and over the spread of the motion.

A spring's stiffness along the wind is the chord of its curve over ±√3 deviations, which is the three-point Gauss rule
for its mean slope in a Gaussian motion. Across the wind it is the secant.
"""

import numpy as np

from ...common.samples import Array
from ...elements.soil.curves import LINEAR
from ..frame.assembly import forces
from ..frame.soil_springs import AXIAL, PointSprings
from .reduced import ReducedTurbine

_POINTS = np.array([-1.0, 0.0, 1.0, 0.0])[:, None, None] * 3**0.5
_LEAST = 1e-9
"""A spread of motion that is no more than rounding, in m or rad."""


def _nonlinear(system: ReducedTurbine) -> list[PointSprings]:
    return [springs for springs in system.soil if springs.directions != AXIAL and springs.curve.kind != LINEAR]


def softening_loads(system: ReducedTurbine, pushed: Array) -> list[Array]:
    """Loads whose static shapes let the soil give way: its forces at rest, and its tangent's, in `pushed` motions."""
    if not (sets := _nonlinear(system)):
        return []
    return [
        forces([item.initial() for item in sets], pushed),
        forces([item.tangent(pushed[:, :1]) for item in sets], pushed),
    ]


class Softening:
    """`along` (states, shapes) is the motion under a push at the hub along each state's wind."""

    def __init__(self, system: ReducedTurbine, along: Array) -> None:
        self.sets, shapes = _nonlinear(system), system.whole_shapes()
        if not self.sets:
            return
        rows = np.concatenate([springs.strain()[..., 0] @ shapes[springs.dofs] for springs in self.sets])
        ends = np.cumsum([0, *(len(springs.elements) for springs in self.sets)])
        self._own = {springs: slice(*ends[place : place + 2]) for place, springs in enumerate(self.sets)}
        self._rest = np.concatenate([springs.curve.stiffness * (springs.leader is None) for springs in self.sets])
        self._rows = rows.swapaxes(0, 1)
        first, second = self._rows
        crossed = first[:, :, None] * second[:, None]
        products = (
            first[:, :, None] * first[:, None],
            crossed + crossed.swapaxes(1, 2),
            second[:, :, None] * second[:, None],
        )
        self._products = np.array(products).reshape(3 * len(rows), -1)
        moved = self._rows @ along.T
        angle = np.arctan2(moved[1], moved[0])
        self._cos, self._sin = cos, sin = np.cos(angle), np.sin(angle)
        self._along, self._across = np.array([cos**2, cos * sin, sin**2]), np.array([sin**2, -cos * sin, cos**2])

    def __bool__(self) -> bool:
        return bool(self.sets)

    def about(self, mean: Array, covariance: Array) -> tuple[Array, Array]:
        """What the soil lacks of its stiffness at rest (states, shapes, shapes), and of its mean force."""
        from ...elements.soil.kernel import resistance

        (first, second), states = self._rows @ mean.T, len(mean)
        spreads = (self._products @ covariance.reshape(states, -1).T).reshape(3, -1, states)
        middle, beside = self._cos * first + self._sin * second, self._cos * second - self._sin * first
        spread = np.sqrt(np.maximum((self._along * spreads).sum(axis=0), _LEAST**2))
        sideways = np.maximum((self._across * spreads).sum(axis=0), 0.0)
        along = middle + _POINTS * spread
        squares = along**2 + beside**2 + sideways
        squares[3] += spread**2 + 2 * sideways
        size = np.sqrt(np.maximum(squares, 1e-6 * _LEAST**2))
        force = np.empty(size.shape)
        for springs, own in self._own.items():
            force[:, own] = resistance(springs.curve, size[:, own])
            if springs.leader is not None:
                force[:, own] *= force[:, self._own[springs.leader]]
        secant = force / size
        back, centre, ahead = secant[:3] * along[:3]
        slope = np.maximum((ahead - back) / (along[2] - along[0]), 0.0)
        lost = (self._rest - slope) * self._along + (self._rest - secant[3]) * self._across
        short, aside = self._rest * middle - (back + 4 * centre + ahead) / 6, (self._rest - secant[3]) * beside
        pushes = (self._cos * short - self._sin * aside, self._sin * short + self._cos * aside)
        matrices = (lost.reshape(-1, states).T @ self._products).reshape(covariance.shape)
        return matrices, pushes[0].T @ self._rows[0] + pushes[1].T @ self._rows[1]
