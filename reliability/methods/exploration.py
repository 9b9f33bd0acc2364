"""Looking for every region of failure, in three ways that go wrong on different problems.

Subset simulation follows the margin downhill, and can be led astray by it. Wide sampling ignores the margin's shape,
but misses narrow regions. Searches for design points are exact where the margin is smooth, in any dimension.
"""

from dataclasses import dataclass

import numpy as np

from ...common.samples import Array
from .design_point_search import ROUGH, Search, nearest_points
from .failure_modes import Modes, distinct
from .form import as_design_points, spread_out
from .importance import at_design_points
from .limit_state import LimitState
from .mixture import Mixture, blend, fit
from .results import DesignPoint, reliability_index
from .subset import Chains, Descent, descend

_MOST_SEARCHES = 24
_STRAYS = 24
_SETTLING_STEPS = 30
CHAIN_WORTH = 0.25
"""What a point of a Markov chain is worth, in independent ones."""


@dataclass(frozen=True, eq=False)
class Exploration:
    descent: Descent
    points: list[DesignPoint]
    strays: Array
    """Failed points that no design point explains."""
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


def _design_points(
    state: LimitState, likely: Array, far: Array, known: list[DesignPoint], calls: int
) -> list[DesignPoint]:
    """Search from failed points that nothing found so far explains, for as long as that finds something."""
    if not state(np.zeros((1, state.dimension)))[0] > 0:
        return []
    last, barren = state.calls + calls, 0
    candidates = np.vstack([likely[np.argsort((likely**2).sum(axis=1))], far])
    ends: list[Search] = []
    points = known
    candidates = candidates[_unexplained(candidates, points)]
    while len(candidates) and barren < 2 and state.calls < last and len(ends) < _MOST_SEARCHES:
        starts = spread_out(candidates, min(1 + len(points), 4))
        ends += nearest_points(lambda u, _: state(u), starts, ROUGH)
        before, points = len(points), distinct([*known, *as_design_points(state, ends, 1.0)])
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


def _settled(state: LimitState, random: np.random.Generator, failures: Array) -> Array:
    """A sample of the regions of these failures, by chains whose steps shrink to fit a region however small it is."""
    u = np.resize(failures, (_STRAYS, state.dimension))
    steps, visited = np.full(u.shape, 0.3), []
    for turn in range(_SETTLING_STEPS):
        # Each coordinate in turn finds its own step, since a region may be narrow in only some of them.
        moving = random.random(u.shape) < max(2 / state.dimension, 0.5 if turn % 2 else 0)
        step = steps * moving
        trial = u * np.sqrt(1 - step**2) + step * random.standard_normal(u.shape)
        moved = ~(state(trial) > 0)[:, None]
        u, steps = np.where(moved, trial, u), np.minimum(steps * np.where(moved, 1.5, 0.75) ** moving, 0.9)
        visited.append(u)
    return np.vstack(visited[_SETTLING_STEPS // 2 :: 2])


def explore(
    state: LimitState, random: np.random.Generator, size: int, first: tuple[Array, Array], modes: Modes | None = None
) -> Exploration:
    """Explore with about `size` samples for each level, from the plain sample `first` and a system's `modes`."""
    descent = descend(state, random, size, 0.15, first)
    likely, far = descent.u[descent.failed], np.empty((0, state.dimension))
    if descent.worst < 0.01:  # Above that, the plain sample and the wide part of the mixture see all that matters.
        beta = reliability_index(descent.worst)
        far = _wide_failures(state, random, size, [min(beta / 1.5, 4)] if len(likely) else [2, 3, 4])
    known = distinct(modes.points) if modes else []
    points = _design_points(state, descent.u[descent.margins <= 0], far, known, 60 * (state.dimension + 1) + size // 2)
    strays = far[_unexplained(far, points)]
    if len(strays):
        apart = spread_out(strays, _STRAYS // 2)
        strays = _relaxed(state, random, np.vstack([apart, strays[: _STRAYS - len(apart)]]))
    return _covered(descent, points, np.vstack([strays, modes.failures]) if modes else strays)


def widened(state: LimitState, random: np.random.Generator, found: Exploration, failures: Array) -> Exploration:
    """The exploration, with the regions of some failures that it had missed."""
    failures = failures[np.argsort((failures**2).sum(axis=1))]
    ends = nearest_points(lambda u, _: state(u), spread_out(failures, 4), ROUGH)
    points = distinct([*found.points, *as_design_points(state, ends, 1.0)])
    strays = np.vstack([found.strays, _settled(state, random, failures)])
    return _covered(found.descent, [point for point in points if point.beta < points[0].beta + 2], strays)


def _covered(descent: Descent, points: list[DesignPoint], strays: Array) -> Exploration:
    likely = descent.u[descent.failed]
    if not len(likely) and not len(strays) and not points:
        return Exploration(descent, points, strays, None)
    known = _directions(points, descent.u.shape[1])
    fits = [
        fit(u, np.ones(len(u)), worth=worth, known=known, evenness=0.7) if len(u) else None
        for u, worth in ((likely, CHAIN_WORTH), (strays, 1 / 3))
    ]
    anchors = at_design_points(points) if points else None
    return Exploration(descent, points, strays, blend((0.4, fits[0]), (0.25, fits[1]), (0.35, anchors)))
