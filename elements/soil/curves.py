"""The shapes of soil reaction curves."""

from dataclasses import dataclass
from typing import Any

from ...common.samples import Value

LINEAR, TANH, CUBE_ROOT, POLYLINE, QUADRATIC, CONIC = range(6)
CLAY_SLOPE = 0.5 * 0.1 ** (-2 / 3)
_SLOPES = {LINEAR: 1.0, TANH: 1.0, CUBE_ROOT: CLAY_SLOPE, QUADRATIC: 0.0, CONIC: 1.0}


@dataclass(frozen=True, eq=False)
class Curve:
    """A resistance of `force` times a shape of (displacement / `reach`).

    The shape is the line, tanh, Matlock's cube root, or a polyline from the origin through `knots` that stays
    level after the last. The cube root stops at `peak`, and falls to `residual` between 3 and 15 reaches. PISA's
    conic has the curvature `peak`, and is level at 1 from 1 / `residual` reaches on.
    """

    kind: int
    force: Any
    reach: Any = 1.0
    peak: Any = 1.0
    residual: Any = 1.0
    knots: tuple[tuple[Value, Value], ...] = ()

    @property
    def stiffness(self) -> Any:
        """The slope at the origin."""
        slope = self.knots[0][1] / self.knots[0][0] if self.kind == POLYLINE else _SLOPES[self.kind]
        return self.force / self.reach * slope
