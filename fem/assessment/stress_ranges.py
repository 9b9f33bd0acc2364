"""Hot-spot stresses that vary: under regular waves, and in time."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.constants import COMPONENTS
from ...common.errors import ConvergenceError, InputError, collect_warnings, warn
from ...common.samples import Array, take
from ...loads import Airy
from ..dynamics.sea_states import listed
from ..dynamics.transients import TransientResult, transient
from ..model.model import Model
from ..model.responses import Response
from ..statics.analysis import static
from .gauges import End
from .welds import Weld, end_forces, gauges_of

_PHASES = 24


def wave_stress_ranges(
    model: Model, welds: Mapping[str, Weld], *, height: ArrayLike, period: ArrayLike, heading: ArrayLike = 0.0
) -> dict[str, Array]:
    """The static stress range (Pa) at each hot spot as a linear wave passes, of shape (..., hot spots, waves).

    `height` (m), `period` (s) and `heading` are numbers, or lists with an entry for each wave. The model's sea gives
    the depth, the coefficients and the growth. Its own wave and its current are left out.
    """
    if (sea := model.sea) is None:
        raise InputError("stress ranges under waves need the model to have a sea, for its depth and its coefficients")
    if model.samples:
        each = [
            wave_stress_ranges(
                model.sample(index), take(dict(welds), index), height=height, period=period, heading=heading
            )
            for index in range(model.samples)
        ]
        return {name: np.stack([ranges[name] for ranges in each]) for name in welds}
    model, _, gauges = gauges_of(model, welds)
    heights = listed("height", height)
    waves = [heights, listed("period", period), listed("heading", heading, signed=True)]
    if len({part.size for part in waves} - {1}) > 1:
        raise InputError("height, period and heading must be numbers, or lists of one length")
    heights, periods, headings = (np.repeat(part, _PHASES) for part in np.broadcast_arrays(*waves))
    phases = np.arange(heights.size) % _PHASES * (360 / _PHASES)
    passing = model.copy()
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

    return {name: np.ptp(gauge.stress(forces, varying=True), axis=-1).T for name, gauge in gauges.items()}


def stress_histories(model: Model, welds: Mapping[str, Weld], **options: Any) -> dict[str, Array]:
    """The stress (Pa) at each hot spot in time, of shape (..., hot spots, steps + 1). `options` go to `transient`."""
    return histories_from(functools.partial(transient, **options), model, welds)


def histories_from(
    run: Callable[[Model, dict[str, Response]], TransientResult], model: Model, welds: Mapping[str, Weld]
) -> dict[str, Array]:
    """As `stress_histories`, where `run(model, responses)` does the transient analysis."""
    model, _, gauges = gauges_of(model, welds)
    responses = {
        f"{(member, node)}, {part}": Response(
            "member_force", member=member, node=node, component=part, over_time="history"
        )
        for gauge in gauges.values()
        for member, node in gauge.ends
        for part in COMPONENTS
    }
    result = run(model, responses)

    def forces(end: End) -> Array:
        return np.stack([result[f"{end}, {part}"] for part in COMPONENTS], axis=-2)

    return {name: gauge.stress(forces, varying=True) for name, gauge in gauges.items()}
