"""Looking for every region of failure, in three ways that go wrong on different problems.

Subset simulation follows the margin downhill, and can be led astray by it. Wide sampling ignores the margin's shape,
but misses narrow regions. Searches for design points are exact where the margin is smooth, in any dimension.
"""

from dataclasses import dataclass

import numpy as np

from ...common.samples import Array
from .design_point_search import Precision, Search, nearest_points
from .form import as_design_points, spread_out
from .importance import at_design_points
from .limit_state import LimitState
from .mixture import Mixture, blend, fit
from .results import DesignPoint, reliability_index
from .subset import Chains, Descent, descend

_ROUGH = Precision(tolerance=3e-3, max_iterations=15)
_MOST_SEARCHES = 24
_STRAYS = 24
CHAIN_WORTH = 0.25
"""What a point of a Markov chain is worth, in independent ones."""


@dataclass(frozen=True, eq=False)
class Exploration:
    descent: Descent
    points: list[DesignPoint]
    mixture: Mixture | None
    """It covers all that was found; None if nothing failed."""

    @property
    def directions(self) -> Array:
        return _directions(self.points, self.descent.u.shape[1])


def _directions(points: list[DesignPoint], dimension: int) -> Array:
    return np.array([point.alpha for point in points]).reshape(-1, dimension)


def _unexplained(u: Array, points: list[DesignPoint]) -> Array:
    """Which failed points lie well short of every design point's plane."""
    return (u @ _directions(points, u.shape[1]).T >= [0.8 * point.beta for point in points]).sum(axis=1) == 0


def _wide_failures(state: LimitState, random: np.random.Generator, size: int, stds: list[float]) -> Array:
    """The points that fail in a sample of inflated spread, nearest first. Each spread is tried until some do."""
    for std in stds:
        u = std * random.standard_normal((size, state.dimension))
        margins = state(u)
        if (margins <= 0).sum() >= 3:
            break
    u = u[margins <= 0]
    return u[np.argsort((u**2).sum(axis=1))]


def _design_points(state: LimitState, likely: Array, far: Array, calls: int) -> list[DesignPoint]:
    """Search from failed points that nothing found so far explains, for as long as that finds something."""
    if not state(np.zeros((1, state.dimension)))[0] > 0:
        return []
    last, barren = state.calls + calls, 0
    candidates = np.vstack([likely[np.argsort((likely**2).sum(axis=1))], far])
    ends: list[Search] = []
    points: list[DesignPoint] = []
    while len(candidates) and barren < 2 and state.calls < last and len(ends) < _MOST_SEARCHES:
        starts = spread_out(candidates, min(1 + len(points), 4))
        ends += nearest_points(lambda u, _: state(u), starts, _ROUGH)
        before, points = len(points), as_design_points(state, ends, 1.0)
        barren += len(points) <= before
        alike = candidates @ starts.T > 0.9 * np.outer(*(np.linalg.norm(u, axis=1) for u in (candidates, starts)))
        candidates = candidates[_unexplained(candidates, points) & ~alike.any(axis=1)]
    return [point for point in points if point.beta < points[0].beta + 2]


def _relaxed(state: LimitState, random: np.random.Generator, u: Array) -> Array:
    """Let far points that fail drift to the likely part of their region, by chains that stay in failure."""
    chains, margins, visited = Chains(state, random), np.zeros(len(u)), []
    for _ in range(10 if state.dimension <= 3 else 20):
        u, margins = chains.step(u, margins, 0.0, 0.6)
        visited.append(u)
    return np.vstack(visited[-3:])


def explore(state: LimitState, random: np.random.Generator, size: int, first: tuple[Array, Array]) -> Exploration:
    """Explore with about `size` samples for each level, starting from the plain sample `first`."""
    descent = descend(state, random, size, 0.15, first)
    likely, far = descent.u[descent.failed], np.empty((0, state.dimension))
    if descent.worst < 0.01:  # Above that, the plain sample and the wide part of the mixture see all that matters.
        beta = reliability_index(descent.worst)
        far = _wide_failures(state, random, size, [min(beta / 1.5, 4)] if len(likely) else [2, 3, 4])
    points = _design_points(state, descent.u[descent.margins <= 0], far, 60 * (state.dimension + 1) + size // 2)
    strays = far[_unexplained(far, points)]
    if len(strays):
        apart = spread_out(strays, _STRAYS // 2)
        strays = _relaxed(state, random, np.vstack([apart, strays[: _STRAYS - len(apart)]]))
    if not len(likely) and not len(strays) and not points:
        return Exploration(descent, points, None)
    known = _directions(points, state.dimension)
    fits = [
        fit(u, np.ones(len(u)), worth=worth, known=known, evenness=0.7) if len(u) else None
        for u, worth in ((likely, CHAIN_WORTH), (strays, 1 / 3))
    ]
    anchors = at_design_points(points) if points else None
    return Exploration(descent, points, blend((0.4, fits[0]), (0.25, fits[1]), (0.35, anchors)))
