"""Each failure mode of a system on its own, and the system's margin with all modes on one scale.

That scale is the reliability index: a mode's margin is mapped so that it is roughly normal, with its beta as the mean
and a deviation of one. The least of such margins fails where the system does, and shows each mode as often as it
deserves, whatever the units.
"""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import optimize, special

from ...common.errors import collect_warnings
from ...common.samples import Array
from ..running.evaluation import Outputs
from .design_point_search import ROUGH, Precision, Search, nearest_points
from .form import as_design_points, design_point_at, spread_out
from .limit_state import LimitState
from .results import DesignPoint, FailureProbability, reliability_index
from .subset import SMALLEST, descend
from .system_parts import Mode, System, joined, margin_of

PILOT = 400
"""The plain samples from which the scales are taken, for a method that has none of its own."""
_QUANTILES = np.array([0.02, 0.15, 0.5, 0.9])
_FREQUENT = 8
"""Failures in the plain sample that tell a mode's probability well enough."""
_DESCENT = 200
_MINOR = 1e-3
"""A mode this much less likely than another is not followed further."""
_REMOTE = 9.0
"""The beta given to a mode whose failure was not reached."""
_FULL_STEPS, _LONGEST_STEP = 6, 3.0


def corner(
    state: LimitState, mode: Mode, start: Array, precision: Precision
) -> tuple[DesignPoint, Array, Array] | None:
    """The locally nearest point at which all parts of a mode fail, with the normals and distances of their planes.

    Each step goes to the nearest point beyond all the parts' tangent planes. It is None if that does not converge.
    """
    u, offsets = np.array(start, dtype=float), precision.step * np.eye(state.dimension + 1, state.dimension, -1)
    for iteration in range(precision.max_iterations + 1):
        outputs = state.outputs(u + offsets)
        values = np.array([margin_of(part, outputs) for part in mode])
        if not np.isfinite(values).all():
            return None
        margins, gradients = values[:, 0], (values[:, 1:] - values[:, :1]) / precision.step
        slopes = np.linalg.norm(gradients, axis=1)
        sloping = slopes > 0
        if not sloping.any() or (margins[~sloping] > 0).any():
            return None
        alphas = -gradients[sloping] / slopes[sloping, None]
        betas = alphas @ u + margins[sloping] / slopes[sloping]
        if (target := _nearest_beyond(alphas, betas)) is None:
            return None
        move, radius = float(np.linalg.norm(target - u)), float(np.linalg.norm(target))
        if move <= precision.tolerance * max(1.0, radius):
            normal = target / radius if radius else alphas[betas.argmax()]
            return design_point_at(state, Search(target, 0.0, -normal, True), 1.0), alphas, betas
        u = u + (target - u) * min(1.0 if iteration < _FULL_STEPS else 0.5, _LONGEST_STEP / move)
    return None


def _nearest_beyond(alphas: Array, betas: Array) -> Array | None:
    """The shortest u with alphas @ u >= betas, by Lawson and Hanson's least-distance programming."""
    matrix, wanted = np.vstack([alphas.T, betas]), np.append(np.zeros(alphas.shape[1]), 1.0)
    residual = matrix @ optimize.nnls(matrix, wanted)[0] - wanted
    return -residual[:-1] / residual[-1] if residual[-1] < -1e-9 else None


def spread(margins: Array) -> float:
    """A size for a margin that heavy tails do not upset, and that is never zero."""
    finite = margins[np.isfinite(margins)]
    if not len(finite):
        return 1.0
    return float(np.ptp(np.quantile(finite, [0.1, 0.9]))) or float(np.abs(finite).max()) or 1.0


@dataclass(eq=False)
class _Mode:
    """What is known of one mode. `levels` holds margins, and the probability of being below each."""

    parts: Mode
    scales: Mapping[str, float]
    beta: float | None = None
    levels: list[tuple[float, float]] = field(default_factory=list)

    def margin(self, outputs: Outputs) -> Array:
        if len(self.parts) == 1 and isinstance(self.parts[0], str):
            return outputs[self.parts[0]]
        system = System("parallel", self.parts)
        return system.margin({leaf: outputs[leaf] / self.scales[leaf] for leaf in system.leaves})

    @functools.cached_property
    def _knots(self) -> Array:
        knots = [(0.0, 0.0)]
        for margin, probability in sorted(self.levels):
            index = (_REMOTE if self.beta is None else self.beta) + special.ndtri(probability)
            if knots[-1][0] < margin < np.inf and index > knots[-1][1] + 0.2:
                knots.append((margin, index))
        if len(knots) == 1:
            knots.append((spread(np.array([margin for margin, _ in self.levels])), 1.0))
        return np.array(knots).T

    def as_index(self, outputs: Outputs) -> Array:
        """The margin, mapped by straight lines between the knots and beyond them."""
        (margins, indices), values = self._knots, self.margin(outputs)
        left = np.clip(np.searchsorted(margins, values) - 1, 0, len(margins) - 2)
        return indices[left] + (values - margins[left]) * (np.diff(indices) / np.diff(margins))[left]


class Modes:
    """A survey of each mode of a system, from the plain sample `first` of points and their outputs.

    With `gradients` a mode is sought by a search for its design point, and otherwise, or if that fails, by a small
    subset simulation. `solved` holds the results for the parts that are limit states too.
    """

    def __init__(
        self,
        state: LimitState,
        system: System,
        first: tuple[Array, Outputs],
        random: np.random.Generator,
        solved: Mapping[str, FailureProbability],
        *,
        gradients: bool,
    ) -> None:
        self._state, (self._u, self._outputs) = state, first
        scales = {leaf: spread(self._outputs[leaf]) for leaf in system.leaves}
        self._modes = [_Mode(parts, scales) for parts in system.modes]
        self.points: list[DesignPoint] = []
        self.failures = np.empty((0, state.dimension))
        """Failed points of the modes that have no design point."""
        self.flat = 0
        """The modes whose margin gave no sign of where it fails."""
        with collect_warnings():  # No estimate rests on these samples.
            for mode in self._modes:
                self._survey(mode, solved, gradients)
            for mode in self._modes:
                if mode.beta is None and state.calls < (state.limit or np.inf) / 3:
                    self._descend(mode, random)
        self.state = state.view(self.margin)
        """The system as one limit state."""

    def margin(self, outputs: Outputs) -> Array:
        return joined("series", [mode.as_index(outputs) for mode in self._modes])

    def _survey(self, mode: _Mode, solved: Mapping[str, FailureProbability], gradients: bool) -> None:
        margins = mode.margin(self._outputs)
        finite = margins[np.isfinite(margins)]
        if len(finite):
            mode.levels = list(zip(np.quantile(finite, _QUANTILES), _QUANTILES, strict=True))
        if (failures := int((margins <= 0).sum())) >= _FREQUENT:
            mode.beta = reliability_index(failures / (len(margins) + 1))
        if not gradients or failures > len(margins) / 2:
            return
        known = solved.get(mode.parts[0]) if len(mode.parts) == 1 and isinstance(mode.parts[0], str) else None
        points = list(known.design_points if known else ()) or self._design_points(mode, margins)
        self.points += points
        if known and known.pf and points:
            mode.beta = min(max(known.beta, -_REMOTE), _REMOTE)
        elif mode.beta is None and points:
            mode.beta = max(points[0].beta, reliability_index(_FREQUENT / len(margins)))

    def _design_points(self, mode: _Mode, margins: Array) -> list[DesignPoint]:
        state, lowest = self._state.view(mode.margin), self._u[np.argsort(margins)[:_FREQUENT]]
        if state.calls > (state.limit or np.inf) / 3:
            return []
        starts = [lowest[0], *spread_out(lowest[lowest @ lowest[0] < 0], 1)]
        if len(mode.parts) == 1:
            return as_design_points(state, nearest_points(lambda u, _: state(u), np.array(starts), ROUGH), 1.0)
        corners = [corner(state, mode.parts, start, ROUGH) for start in starts]
        return sorted((found[0] for found in corners if found and found[0].beta), key=lambda point: point.beta)

    def _descend(self, mode: _Mode, random: np.random.Generator) -> None:
        nearest = min((other.beta for other in self._modes if other.beta is not None), default=np.inf)
        floor = max(SMALLEST, _MINOR * float(special.ndtr(-nearest)))
        first = self._u, mode.margin(self._outputs)
        descent = descend(self._state.view(mode.margin), random, _DESCENT, 0.15, first, floor)
        mode.levels += descent.thresholds[1:]
        if descent.worst:
            mode.beta = reliability_index(min(descent.worst, 0.5))
            self.failures = np.vstack([self.failures, descent.u[descent.failed]])
        self.flat += not descent.worst and descent.levels == 1


def distinct(points: Sequence[DesignPoint]) -> list[DesignPoint]:
    """The points that lie apart from one another, the nearest first."""
    kept: list[DesignPoint] = []
    for point in sorted(points, key=lambda point: point.beta):
        if all(np.linalg.norm(point.standard - other.standard) > 0.1 * max(1, point.beta) for other in kept):
            kept.append(point)
    return kept
