"""A joint's cracks drawn again, for given values of the shared variables and about a size that was measured.

Only the position along the line on which life falls is steered. A measured size confines it to a narrow stretch, which
is found for each point by bisection, and half the points are put there.
"""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from ...common.samples import Array
from .chain import Joint
from .detection import Finding
from .lines import FARTHEST, LINE, MIDDLES, REPLICATES, axes_from, density, place, sobol, widened
from .sampling import MOST_SAMPLES, CrackSamples, CrackSource

_DEVIATIONS = 3.0
"""Of the sizing error, on each side of a measured size."""
_BISECTIONS = 11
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
    if (found := measured(joint.findings)) is None:
        at = place(shares, first)
        drawn = density(shares, at)
    else:
        low, high = _stretch(source, points, direction, *found)
        beyond, mass = ndtr(-high), ndtr(-low) - ndtr(-high)
        at = np.where(first < 0.5, place(shares, 2 * first % 1), -ndtri(beyond + mass * (-2 * first % 1)))
        drawn = (density(shares, at) + ((low <= at) & (at <= high)) * _normal(at) / mass) / 2
    return np.clip(points + at[:, None] * direction, -FARTHEST, FARTHEST), _normal(at) / drawn


def _normal(at: Array) -> Array:
    return np.exp(-(at**2) / 2) / math.sqrt(2 * math.pi)


def _stretch(source: CrackSource, points: Array, direction: Array, finding: Finding, age: int) -> tuple[Array, Array]:
    """How far along `direction` from each point the crack is near the size that was measured."""
    assert finding.size is not None and finding.inspection.sizing_error is not None
    ends = []
    for side in (-1, 1):
        size, at = finding.size + side * _DEVIATIONS * finding.inspection.sizing_error, np.full(len(points), LINE[0])
        for halving in range(1, _BISECTIONS + 1):
            step = np.ptp(LINE) / 2**halving
            tried = np.clip(points + (at + step)[:, None] * direction, -FARTHEST, FARTHEST)
            at += step * (getattr(source.grown(tried), finding.inspection.measure)(age) < size)
        ends.append(at + step * (side > 0))
    return ends[0], np.maximum(ends[1], ends[0] + step)
