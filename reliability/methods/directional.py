"""Directional sampling: along each random line through the origin, the probability of failure is exact."""

import numpy as np
from scipy import special

from ...common.errors import collect_warnings
from ...common.samples import Array
from ..distributions.standard_points import block_sizes
from .limit_state import LimitState, OutOfCalls, Settings
from .results import FailureProbability
from .running_sums import MeanEstimate

_RADII = 16
_BISECTIONS = 8
_FARTHEST = 1e-15
"""The probability beyond the last radius, where a ray is taken to stay as it is."""
_DEEP = 2.5
"""A dip is followed if the margins on either side add up to this many times its own."""
_GOLDEN = 0.382
_BUDGET = 2_000_000


def _kinds(margins: Array) -> Array:
    """0 for safe, 1 for failed, 2 for no answer."""
    return (margins <= 0) + 2 * np.isnan(margins)


def _into_dips(state: LimitState, rays: Array, radii: Array, margins: Array) -> None:
    """Where a ray's margin dips between safe points, move the lowest of them towards the bottom, which may fail."""
    before, middle, after = margins[:, :-2], margins[:, 1:-1], margins[:, 2:]
    with np.errstate(invalid="ignore"):
        ray, step = np.nonzero((middle > 0) & (middle < np.minimum(before, after)) & (before + after > _DEEP * middle))
    step += 1
    ends = np.array([radii[ray, step - 1], radii[ray, step + 1]])
    for _ in range(_BISECTIONS):
        best, index = radii[ray, step], np.arange(len(ray))
        wider = (ends[1] - best > best - ends[0]).astype(int)
        trial = best + _GOLDEN * (ends[wider, index] - best)
        found = state(rays[ray] * trial[:, None])
        lower = found < margins[ray, step]
        ends[np.where(lower, 1 - wider, wider), index] = np.where(lower, best, trial)
        radii[ray[lower], step[lower]], margins[ray[lower], step[lower]] = trial[lower], found[lower]
        safe = margins[ray, step] > 0
        ray, step, ends = ray[safe], step[safe], ends[:, safe]


def _along_rays(state: LimitState, rays: Array, central: float) -> tuple[Array, int]:
    """Each ray's probability of being safe, failed or without an answer, shape (rays, 3); and the count of the last."""
    dimension = state.dimension
    first, last = np.sqrt(special.chdtri(dimension, [1 - 1e-9, _FARTHEST]))
    radii = np.append(0, np.linspace(first, last, _RADII + 1)[1:])
    margins = state((rays[:, None] * radii[1:, None]).reshape(-1, dimension)).reshape(len(rays), -1)
    margins = np.column_stack([np.full(len(rays), central), margins])
    radii = np.tile(radii, (len(rays), 1))
    _into_dips(state, rays, radii, margins)
    kinds = _kinds(margins)
    ray, step = np.nonzero(np.diff(kinds))
    ends, values = (np.array([each[ray, step], each[ray, step + 1]]) for each in (radii, margins))
    for _ in range(_BISECTIONS):
        middle = ends.mean(axis=0)
        found = state(rays[ray] * middle[:, None])
        side = (_kinds(found) != kinds[ray, step]).astype(int), np.arange(len(ray))
        ends[side], values[side] = middle, found
    with np.errstate(all="ignore"):
        fraction = np.nan_to_num(values[0] / (values[0] - values[1]), nan=0.5).clip(0, 1)
    beyond = special.chdtrc(dimension, (ends[0] + fraction * (ends[1] - ends[0])) ** 2)
    probabilities = np.zeros((len(rays), 3))
    probabilities[:, kinds[0, 0]] = 1
    np.add.at(probabilities, (ray, kinds[ray, step]), -beyond)
    np.add.at(probabilities, (ray, kinds[ray, step + 1]), beyond)
    return probabilities.clip(0, 1), int((kinds == 2).sum())


def directional(state: LimitState, settings: Settings) -> FailureProbability:
    """`samples` counts lines, each two opposite rays. Crossings that a scan of 16 radii hints at are located."""
    random, estimate, state.limit = settings.random(), MeanEstimate(), settings.max_calls
    central = state(np.zeros((1, state.dimension)))[0]
    calls_a_line = 2 * (_RADII + 2 * _BISECTIONS)
    while True:
        affordable = ((settings.max_calls or _BUDGET) - state.calls) // calls_a_line
        room = settings.samples - estimate.count if settings.samples else affordable
        lines = estimate.next_stage(settings.target, min(room, affordable) if settings.max_calls else room, 100)
        if lines <= 0:
            return estimate.result("directional", state.calls, settings.target)
        for size in block_sizes(lines, 2 * _RADII * state.dimension):
            rays = random.standard_normal((size, state.dimension))
            rays /= np.linalg.norm(rays, axis=1, keepdims=True)
            try:
                with collect_warnings():  # The scan goes far beyond any likely sample.
                    probabilities, unusable = _along_rays(state, np.vstack([rays, -rays]), central)
            except OutOfCalls:
                return estimate.result("directional", state.calls, settings.target)
            _, failed, lost = (probabilities[:size] + probabilities[size:]).T / 2
            estimate.add(failed, lost, unusable, state.calls)
