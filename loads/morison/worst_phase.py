"""The phase at which a load is largest, for all samples at once."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebval

from ...common.samples import Array, Value
from ..spans import Spans
from ..waves.theory import Train

_GOLDEN = (3 - 5**0.5) / 2
_TOLERANCE = 2e-3
"""Degrees. The last parabola's vertex, which is what is returned, is far closer."""
_RIVAL = 0.3
"""A second peak of the scan is climbed too if it is within this share of the scan's range of the first."""
_LEVEL = 0.1
"""The slope below which a span goes under so quickly that its load is close to a jump."""
_MOST_JUMPS = 24
"""Of more jumps than this each is small, and only some are tried."""


def wetting_phases(train: Train, spans: Spans, level: Value) -> Array:
    """The phases at which a regular wave's surface passes the ends of level spans: (n, samples or 1) degrees, or NaN.

    `level` is the z of still water. The load jumps or bends at these phases, so a scan can step over its peak.
    """
    run = spans.end - spans.start
    flat = np.abs(run[:, 2]) < _LEVEL * np.hypot(run[:, 0], run[:, 1])
    splashed = (flat & (np.abs(spans.start[:, 2] - level) < train.reach + np.abs(run[:, 2]))).any(axis=1)
    if not (train.harmonic and splashed.any()):
        return np.zeros((0, 1))
    both = [np.where(flat[splashed, None], ends[splashed], np.nan) for ends in (spans.start, spans.end)]
    x, y, z = np.concatenate(both).swapaxes(0, 1)
    heights, row = np.unique(z, axis=0, return_inverse=True)
    series, heights = np.vstack([0 * train.elevation[:1], train.elevation]), heights - level
    cosine = 0 * heights * series[0]
    for halving in range(1, 48):  # the surface is a Chebyshev series in the cosine of the angle from the crest
        cosine = cosine + np.sign(heights - chebval(cosine, series, tensor=False)) / 2**halving
    angle = np.arccos(np.where(np.abs(cosine) < 1 - 1e-12, cosine, np.nan))[row.ravel()]
    crest = train.wave_number[0] * (x * np.cos(train.heading[0]) + y * np.sin(train.heading[0]))
    return np.degrees(np.concatenate([crest - angle, crest + angle]))


def worst_phase(
    *, rough: Callable[[Value], Array], exact: Callable[[Value], Array], count: int, jumps: Array, periodic: bool = True
) -> Array:
    """Scan `count` phases with `rough`, then climb `exact` from each peak that may be the highest.

    Both functions map degrees to a load for each sample, and may skip the samples whose phase is NaN. `jumps`, from
    `wetting_phases`, are tried on both sides. The load of a sum of waves is not `periodic`: its scan has two ends.
    """
    step = 360 / count
    phases = step * np.arange(count + (not periodic)) - 180
    loads = np.array([rough(phase) for phase in phases])
    before, after = np.roll(loads, 1, axis=0), np.roll(loads, -1, axis=0)
    if not periodic:
        before[0] = after[-1] = -np.inf
    highest, spread = loads.max(axis=0), np.ptp(loads, axis=0)
    peaks = np.where((loads > before) & (loads >= after) & (loads >= highest - _RIVAL * spread), loads, -np.inf)
    samples = np.arange(loads.shape[1])
    best_phase, best = 0 * highest, np.full(len(samples), -np.inf)
    while (wanted := np.isfinite(peaks).any(axis=0)).any():
        at = (peaks.argmax(axis=0), samples)
        peaks[at] = -np.inf
        with np.errstate(all="ignore"):
            shift = step / 2 * (before[at] - after[at]) / (before[at] - 2 * loads[at] + after[at])
        phase, load = _climb(exact, np.where(wanted, phases[at[0]], np.nan), shift, step)
        better = wanted & (load > best + 1e-9 * spread)
        best_phase, best = np.where(better, phase, best_phase), np.where(better, load, best)
    for jump in _promising(jumps, loads):
        for side in (-1.0, 1.0):
            phase = jump + 1e-6 * side
            load = exact(phase)
            near = load > best - _RIVAL / 3 * spread
            rising = near & (exact(np.where(near, phase + 1e-3 * side, np.nan)) > load) if near.any() else near
            # A climb towards the best phase so far would only find it again.
            rising &= (side * (best_phase - phase)) % 360 > _gap(jumps, phase, side)
            if rising.any():
                top = _climb(exact, np.where(rising, phase, np.nan), np.full(len(samples), side * step / 20), step)
                phase, load = np.where(rising, top, [phase, load])
            better = load > best + 1e-9 * spread
            best_phase, best = np.where(better, phase, best_phase), np.where(better, load, best)
    return (best_phase + 180) % 360 - 180 if periodic else best_phase


def _gap(jumps: Array, phase: Array, side: float) -> Array:
    """From `phase` to the next jump on one side, degrees."""
    return np.fmin.reduce((side * (jumps - phase)) % 360, axis=0)


def _promising(jumps: Array, loads: Array) -> Array:
    """Each sample's distinct jumps beside which the scan's `loads` are high, then NaN."""
    count, samples = loads.shape
    jumps = np.broadcast_to((jumps + 180) % 360, (len(jumps), samples))
    beside = np.maximum(loads, np.roll(loads, -1, axis=0))
    beside = np.take_along_axis(beside, np.nan_to_num(jumps * count / 360).astype(int) % count, 0)
    jumps = np.sort(np.where(beside >= loads.max(axis=0) - 2 * _RIVAL * np.ptp(loads, axis=0), jumps, np.nan), axis=0)
    jumps = np.sort(np.where(np.diff(jumps, axis=0, prepend=-1) > 1e-7, jumps, np.nan), axis=0)
    found = np.isfinite(jumps).sum(axis=0)
    rows = np.arange(min(found.max(), _MOST_JUMPS))[:, None] * np.maximum(found / _MOST_JUMPS, 1)
    return np.take_along_axis(jumps, rows.astype(int), 0) - 180


def _climb(load: Callable[[Value], Array], start: Array, shift: Array, step: float) -> tuple[Array, Array]:
    """Brent's parabolas and golden sections within a step and a quarter of `start`, first trying `start + shift`."""
    low, high = start - 1.25 * step, start + 1.25 * step
    shift = np.where(np.abs(shift) > step / 20, shift, np.copysign(step / 20, shift))
    points, values = np.array([start] * 3), np.array([load(start), start - np.inf, start - np.inf])
    trial, active = start + shift, ~np.isnan(start)
    answer, moves = start, [2.5 * step, 2.5 * step]
    for iteration in range(80):
        value = load(np.where(active, trial, np.nan))
        # Keep the three best points, the best first; the worse of the trial and the old best bounds the search.
        loser, winner = np.where(value > values[0], [points[0], trial], [trial, points[0]])
        low, high = np.where(loser < winner, loser, low), np.where(loser > winner, loser, high)
        points, values = np.vstack([points, trial]), np.vstack([values, np.where(active, value, -np.inf)])
        order = np.argsort(-values, axis=0, kind="stable")[:3]
        points, values = np.take_along_axis(points, order, 0), np.take_along_axis(values, order, 0)
        x = points[0]
        if iteration == 0:
            trial = x + np.copysign(step / 10, x - points[1])
            continue
        with np.errstate(all="ignore"):
            slopes = (values[1:] - values[0]) / (points[1:] - x)
            curvature = (slopes[0] - slopes[1]) / (points[1] - points[2])
            move = (points[1] - x) / 2 - slopes[0] / (2 * curvature)
        trusted = (curvature < 0) & (low < x + move) & (x + move < high) & (np.abs(move) < moves[0] / 2)
        move = np.where(trusted, move, _GOLDEN * np.where(high - x > x - low, high - x, low - x))
        settled = trusted & (np.abs(move) < _TOLERANCE) & (np.abs(points[1] - x) < 100 * _TOLERANCE)
        answer = np.where(active, np.where(settled, x + move, x), answer)
        active = active & ~settled & (high - low > 1e-6)
        if not active.any():
            break
        trial, moves = (
            x + np.where(trusted & (np.abs(move) < 1e-4), np.copysign(1e-4, move), move),
            [moves[1], np.abs(move)],
        )
    return answer, values[0]
