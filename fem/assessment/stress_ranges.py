"""Hot-spot stresses that vary: under regular waves, and in time."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.constants import COMPONENTS
from ...common.errors import ConvergenceError, InputError, collect_warnings, warn
from ...common.samples import Array, sample_count
from ...loads import Airy
from ..dynamics.sea_states import listed
from ..dynamics.transients import TransientResult, transient
from ..model.model import Model
from ..model.responses import Response
from ..statics.analysis import static
from .gauges import End
from .welds import Weld, Welded, end_forces

_PHASES = 24


def wave_stress_ranges(
    model: Model, welds: Mapping[str, Weld], *, height: ArrayLike, period: ArrayLike, heading: ArrayLike = 0.0
) -> dict[str, Array]:
    """The static stress range (Pa) at each hot spot as a linear wave passes, of shape (..., hot spots, waves).

    `height` (m), `period` (s) and `heading` are numbers, or lists with an entry for each wave. The model's sea gives
    the depth, the coefficients and the growth. Its own wave and its current are left out.
    """
    if model.sea is None:
        raise InputError("stress ranges under waves need the model to have a sea, for its depth and its coefficients")
    welded = Welded(model, welds)
    if not (samples := sample_count(model, dict(welds))):
        return ranges_under_waves(welded, height, period, heading)
    with collect_warnings():
        singles = [welded.sample(index) for index in range(samples)]
    each = [ranges_under_waves(single, height, period, heading) for single in singles]
    return {name: np.stack([ranges[name] for ranges in each]) for name in welds}


def ranges_under_waves(
    welded: Welded, height: ArrayLike, period: ArrayLike, heading: ArrayLike = 0.0
) -> dict[str, Array]:
    """As `wave_stress_ranges`, for a model of floats."""
    model = welded.model
    if (sea := model.sea) is None:
        raise InputError("stress ranges under waves need the model to have a sea, for its depth and its coefficients")
    heights = listed("height", height)
    waves = [heights, listed("period", period), listed("heading", heading, signed=True)]
    if len({part.size for part in waves} - {1}) > 1:
        raise InputError("height, period and heading must be numbers, or lists of one length")
    heights, periods, headings = (np.repeat(part, _PHASES) for part in np.broadcast_arrays(*waves))
    phases = np.arange(heights.size) % _PHASES * (360 / _PHASES)
    passing = model.copy()
    passing.storms = {}
    with collect_warnings() as log:
        wave = Airy(height=heights, period=periods, heading=headings, phase=phases)
        passing.sea = dataclasses.replace(sea, wave=wave, current=None)
        result = static(passing)
    if not np.all(result.usable):
        raise ConvergenceError(" ".join(["the structure has no answer under some fatigue waves.", *log.counts]))
    for message in log.counts:
        warn(f"Under the fatigue waves: {message}")

    @functools.cache
    def forces(end: End) -> Array:
        return end_forces(result, end).reshape(-1, _PHASES, 6).swapaxes(1, 2)

    return {name: np.ptp(own.gauge.stress(forces, varying=True), axis=-1).T for name, own in welded.details.items()}


def stress_histories(model: Model, welds: Mapping[str, Weld], **options: Any) -> dict[str, Array]:
    """The stress (Pa) at each hot spot in time, of shape (..., hot spots, steps + 1). `options` go to `transient`."""
    return histories_from(functools.partial(transient, **options), Welded(model, welds))


def histories_from(run: Callable[[Model, dict[str, Response]], TransientResult], welded: Welded) -> dict[str, Array]:
    """As `stress_histories`, where `run(model, responses)` does the transient analysis."""
    gauges = {name: detail.gauge for name, detail in welded.details.items()}
    responses = {
        f"{(member, node)}, {part}": Response(
            "member_force", member=member, node=node, component=part, over_time="history"
        )
        for gauge in gauges.values()
        for member, node in gauge.ends
        for part in COMPONENTS
    }
    result = run(welded.model, responses)

    def forces(end: End) -> Array:
        return np.stack([result[f"{end}, {part}"] for part in COMPONENTS], axis=-2)

    return {name: gauge.stress(forces, varying=True) for name, gauge in gauges.items()}
