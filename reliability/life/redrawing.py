"""A joint's cracks drawn again, for given values of the shared variables and about a size that was measured.

The position along the line on which life falls is steered. A measured size confines it to a narrow stretch, which is
found for each point, and most points are put there. A crack that fails soon after is larger than it was measured,
and has little life left for its size, so the points also lean towards both of those.
"""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from ...common.samples import Array
from .chain import Joint
from .detection import Finding
from .lines import FARTHEST, MIDDLES, REPLICATES, axes_from, density, place, sobol, widened
from .sampling import MOST_SAMPLES, CrackSamples, CrackSource

_STRETCHES = ((-3.0, 3.0), (1.5, 6.0))
"""In deviations of the sizing error from a measured size: the likely sizes, and those of an early failure."""
_SPLIT = np.array([0.4, 0.4, 0.2])
"""The shares of the points in those stretches, and along the whole line."""
_LEAN, _WIDER, _PILOT = 1.5, 1.8, 512
"""The mean and deviation of the points towards a short remaining life, and how many of them find that direction."""
_TRIED = np.array([-5.9, -2.0, 0.0, 1.5, 3.0, 4.5, 7.0])
_SLACK = 0.01
"""Places on the line between which a crack's time to a size is interpolated, and an allowance for the error."""
_STEERED = 0.8
MORE_IF_MEASURED = 4
"""The years that follow a measured crack turn on the tails of its distribution, which takes more samples."""


def measured(findings: Sequence[Finding]) -> tuple[Finding, int] | None:
    """The last finding that has a size, and the crack's age then."""
    last, birth = None, 0
    for finding in findings:
        last = last if finding.size is None else (finding, finding.year - birth)
        birth = finding.year if finding.repaired else birth
    return last


def power_for(samples: int) -> int:
    """Of two, in each replicate."""
    return max(round(math.log2(min(samples, MOST_SAMPLES) / REPLICATES)), 3)


def about_measurement(joint: Joint) -> Joint:
    """The joint with cracks that resolve its measured size, if it has one."""
    source = joint.cracks._source
    if source.line is None or measured(joint.findings) is None:
        return joint
    streams = np.random.default_rng([source.seed, 1]).spawn(REPLICATES)
    uniform = sobol(source.variables.dimension, power_for(MORE_IF_MEASURED * joint.cracks.weights.size), streams)
    points, weights = conditional(joint, [], np.zeros((len(uniform), 0)), uniform)
    return dataclasses.replace(joint, cracks=source.cracks(points, weights / weights.sum()))


def own_share(cracks: CrackSamples, columns: Sequence[int]) -> float:
    """How much of the direction in which life falls lies outside the shared `columns`, from 0 to 1."""
    line = cracks._source.line
    return 0.0 if line is None else float(np.linalg.norm(np.delete(line.axes[:, 0], list(columns))))


def conditional(joint: Joint, columns: Sequence[int], given: Array, uniform: Array) -> tuple[Array, Array]:
    """Standard points whose `columns` are `given`, and weights for the others, which come from `uniform` numbers."""
    from scipy.special import ndtr, ndtri

    source, columns = joint.cracks._source, list(columns)
    points = np.zeros((len(given), source.variables.dimension))
    own = np.delete(np.arange(points.shape[1]), columns)
    points[:, columns], normal = given, ndtri(uniform[:, : own.size])
    if source.line is None or (share := own_share(joint.cracks, columns)) < 1e-6:
        points[:, own] = normal
        return points, np.ones(len(points))

    falling, shares = source.line.axes[:, 0], source.line.shares
    axes, direction = axes_from(falling[own]), np.zeros(points.shape[1])
    direction[own], points[:, own] = axes[:, 0], normal[:, 1:] @ axes[:, 1:].T
    if columns:  # The density of the first draw, given the shared variables.
        along = (given @ falling[columns])[:, None] + share * MIDDLES
        shares = widened(np.exp(np.interp(along, MIDDLES, np.log(shares) + MIDDLES**2 / 2) - MIDDLES**2 / 2), _STEERED)
    first = uniform[:, 0]
    across: Array | float = 1.0
    if (found := measured(joint.findings)) is None:
        at = place(shares, first)
        drawn = density(shares, at)
    else:
        if own.size > 1 and (slopes := _shortening(source, points, normal[:, 1:], found[0])).any():
            leaning = np.column_stack([_LEAN + _WIDER * normal[:, 1], normal[:, 2:]])
            points[:, own] = leaning @ (axes[:, 1:] @ axes_from(slopes)).T
            across = _WIDER * _normal(leaning[:, 0]) / _normal(normal[:, 1])
        low, high = _stretches(source, points, direction, *found)
        beyond, mass = ndtr(-high), ndtr(-low) - ndtr(-high)
        which = np.searchsorted(np.cumsum(_SPLIT), first)
        part = np.clip((np.cumsum(_SPLIT)[which] - first) / _SPLIT[which], 1e-12, 1)
        at = np.choose(which, [*-ndtri(beyond + mass * part), place(shares, 1 - part)])
        drawn = _SPLIT @ np.vstack([((low <= at) & (at <= high)) * _normal(at) / mass, density(shares, at)])
    return np.clip(points + at[:, None] * direction, -FARTHEST, FARTHEST), across * _normal(at) / drawn


def _normal(at: Array) -> Array:
    return np.exp(-(at**2) / 2) / math.sqrt(2 * math.pi)


def _shortening(source: CrackSource, points: Array, normal: Array, finding: Finding) -> Array:
    """The direction among the columns of `normal` in which the life falls over the time to the measured size."""
    assert finding.size is not None
    rows = np.random.default_rng(source.seed).permutation(len(points))[:_PILOT]
    crack = source.grown(np.clip(points[rows], -FARTHEST, FARTHEST))
    with np.errstate(divide="ignore", invalid="ignore"):
        spent = crack._time_to(finding.inspection.measure, finding.size) / crack.severed_time + np.zeros(rows.size)
    known = np.isfinite(spent)
    return np.linalg.lstsq(np.column_stack([normal[rows], np.ones(rows.size)])[known], spent[known])[0][:-1].round(9)


def _stretches(source: CrackSource, points: Array, direction: Array, finding: Finding, age: int) -> tuple[Array, Array]:
    """How far along `direction` from each point the crack has the sizes of `_STRETCHES`: two of (stretches, points)."""
    assert finding.size is not None and finding.inspection.sizing_error is not None
    sizes = finding.size + np.transpose(_STRETCHES).ravel() * finding.inspection.sizing_error
    times = []
    for at in _TRIED:
        crack = source.grown(np.clip(points + at * direction, -FARTHEST, FARTHEST))
        times.append([crack._time_to(finding.inspection.measure, size) for size in sizes])
    late = np.log(np.clip(np.nan_to_num(times) / max(age, 1e-3), 1e-3, 1e3)).reshape(len(_TRIED), sizes.size, -1)
    passed = np.clip(late[:-1] / np.maximum(late[:-1] - late[1:], 1e-12), 0, 1)
    low, high = np.split(_TRIED[0] + np.tensordot(np.diff(_TRIED), passed, 1), 2)
    return low - _SLACK, np.maximum(high, low) + _SLACK
