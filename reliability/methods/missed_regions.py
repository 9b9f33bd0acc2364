"""A last look for regions of failure that an importance sample hardly ever visits.

Subset simulation and gradient searches both follow the margin downhill, so they can agree and both miss an island of
failure. This look owes nothing to that slope. It spreads points evenly over the part of space in which a region could
outweigh pf, and searches from the points where the margin dips below what their neighbours suggest.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...common.samples import Array
from ..distributions.standard_points import standard_points
from .design_point_search import ROUGH
from .importance import ImportanceSample
from .limit_state import LimitState
from .mixture import Mixture, round_gaussian
from .results import reliability_index

_HITS = 3.0
"""A region in which this many points are expected is hit with a probability of 95 %."""
_SHARE = 0.5
"""The share of pf that a region must hold for the look to be sized for it."""
_REACH = 0.65
"""The look is densest at this share of beta, since the nearer a region lies the smaller it can be."""
_RARELY = 100.0
"""A failure whose weight is this many times pf is one that the importance sample has hardly a chance to draw."""
_MINOR = 0.1
"""The share of pf below which such failures are left to the wide part of the mixture."""
_LUCKY = 0.2
"""The share of an estimate that no single sample should carry."""
_FARTHEST = 6.0
_DIPS = 5
_NEWTON_STEPS, _OVERSHOOT, _LONGEST_STEP = 8, 1.3, 2.0
_DEEP = 6.0
"""A dip is this many times deeper than is usual among the points."""
_MOST_COMPARED, _MOST_DIMENSIONS = 4096, 12


@dataclass(frozen=True, eq=False)
class Look:
    """The `failures` in regions that were missed, from this many `samples`."""

    samples: int
    failures: Array


def points_needed(pf: float) -> float:
    """The plain samples that would show a region of half of pf."""
    return _HITS / (_SHARE * pf) if pf else math.inf


def outliers(sample: ImportanceSample) -> Array:
    """The failures of a sample that weigh so much that it must have met their region by luck."""
    return sample.u[sample.weights > max(_RARELY * sample.estimate.worst[0], _LUCKY * sample.weights.sum())]


def look_again(state: LimitState, sample: ImportanceSample | None, random: np.random.Generator, count: int) -> Look:
    """Look at `count` points. `sample` is None if nothing has failed so far."""
    pf, dimension = (sample.estimate.worst[0] if sample else 0.0), state.dimension
    beta = min(reliability_index(min(pf, 0.5)), _FARTHEST)
    std = math.sqrt(1 + (_REACH * beta) ** 2 / dimension)
    u = std * standard_points(count, dimension, method="sobol", seed=int(random.integers(2**32)))
    margins = state(u)
    failures = u[~(margins > 0)]
    below = _bottoms(state, _dips(u[:_MOST_COMPARED], margins[:_MOST_COMPARED], beta + 0.5))
    if sample and pf:
        rarely = _RARELY * pf
        failures, below = (points[sample.mixture.weights(points) > rarely] for points in (failures, below))
        missed = Mixture([round_gaussian(np.zeros(dimension), std)], [1]).weights(failures).sum() / count
        failures = failures if missed > _MINOR * pf else failures[:0]
    return Look(count, np.vstack([failures, below]))


def _bottoms(state: LimitState, u: Array) -> Array:
    """The failures that Newton's steps reach from these points, straight downhill so as to stay in their dips."""
    dimension, failures = state.dimension, [u[:0]]
    offsets, before = ROUGH.step * np.eye(dimension + 1, dimension, -1), np.full(len(u), np.inf)
    for _ in range(_NEWTON_STEPS):
        values = state((u[:, None] + offsets).reshape(-1, dimension)).reshape(len(u), dimension + 1)
        failures.append(u[values[:, 0] <= 0])
        with np.errstate(all="ignore"):
            gradients = (values[:, 1:] - values[:, :1]) / ROUGH.step
            moves = -_OVERSHOOT * gradients * (values[:, 0] / (gradients**2).sum(axis=1))[:, None]
            going = (values[:, 0] > 0) & (values[:, 0] < before) & (np.linalg.norm(moves, axis=1) < _LONGEST_STEP)
        u, before = (u + moves)[going], values[going, 0]
    return np.vstack(failures)


def _dips(u: Array, margins: Array, radius: float) -> Array:
    """The safe points within `radius` that lie deepest below a plane through their neighbours, well apart."""
    from scipy.spatial import KDTree

    u, margins = u[np.isfinite(margins)], margins[np.isfinite(margins)]
    dimension = u.shape[1]
    neighbours = 3 * dimension + 6
    if len(u) <= 2 * neighbours:
        return u[:0]
    if dimension > _MOST_DIMENSIONS:  # No point has near neighbours there, so one plane serves all.
        matrix = np.column_stack([np.ones(len(u)), u])
        expected = matrix @ np.linalg.lstsq(matrix, margins)[0]
    else:
        near = KDTree(u).query(u, neighbours + 1)[1][:, 1:]
        matrix = np.concatenate([np.ones((*near.shape, 1)), u[near] - u[:, None]], axis=2)
        turned = matrix.transpose(0, 2, 1)
        normal = turned @ matrix + 1e-12 * np.eye(dimension + 1)
        expected = np.linalg.solve(normal, turned @ margins[near][..., None])[:, 0, 0]
    safe = (margins > 0) & (expected > 0) & (np.linalg.norm(u, axis=1) < radius + math.sqrt(max(dimension - 2, 0)))
    if not safe.any():
        return u[:0]
    u, depths = u[safe], 1 - margins[safe] / expected[safe]
    depths *= np.minimum(expected[safe] / np.median(expected[safe]), 1)  # Beside known failure, any dip looks deep.
    chosen: list[int] = []
    for index in np.argsort(-depths)[: 10 * _DIPS]:
        deep = depths[index] > max(0.03, _DEEP * float(np.median(np.abs(depths))))
        if deep and len(chosen) < _DIPS and (np.linalg.norm(u[chosen] - u[index], axis=1) > 1).all():
            chosen.append(int(index))
    return u[chosen]
