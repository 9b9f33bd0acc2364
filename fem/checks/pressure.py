"""The water's pressure on sealed members, with the head of the wave."""

from typing import Any

import numpy as np

from ...common.constants import GRAVITY
from ...common.samples import Array, Value
from ...loads import Buoyancy, NewWave
from ...loads.waves.dispersion import linear_wave_number
from ..frame.frame import Frame
from ..storms.headings import StormLoading


def pressure_key(loading: StormLoading) -> tuple[Any, ...] | None:
    """What loadings with the same pressure have in common, or None if there is no pressure."""
    sea, lifts = loading.model.sea, [load for load in loading.model.loads if isinstance(load, Buoyancy)]
    factors = [f for x in lifts if x.case in loading.factors for f in (loading.factors[x.case], x.factor)]
    if sea is None or not factors:
        return None
    wave = sea.wave if "sea" in loading.factors else None
    parts = [getattr(wave, name, None) for name in ("height", "period", "crest", "peak_period")]
    parts += [type(wave), sea.drift and sea.current, sea.tide, sea.surge, *factors]
    return tuple(part if isinstance(part, float) else id(part) for part in parts)


def design_pressure(frame: Frame, factors: dict[str, Value], z: Array) -> Array:
    """γ ρ g [−z + (H/2) cosh k(d + z) / cosh kd] in Pa, with the factor of the buoyancy and z from still water.

    A NewWave has its crest for H/2, and any other sum of waves the largest height that it could reach.
    """
    sea = frame.sea
    assert sea is not None
    factor = sum(factors.get(load.case, 0.0) * load.factor for load in frame.loads if isinstance(load, Buoyancy))
    head, wave, depth = sea.level - z, sea.wave, sea.water_depth
    if wave is not None and "sea" in factors:
        if hasattr(wave, "height"):
            half, k = wave.height / 2, sea.wave_number
        else:
            half = wave.crest if isinstance(wave, NewWave) else sea.train().reach
            k = linear_wave_number(2 * np.pi / wave.cycle, depth)
        down = np.clip(head, 0, depth)
        head = head + half * (np.exp(-k * down) + np.exp(k * (down - 2 * depth))) / (1 + np.exp(-2 * k * depth))
    return np.maximum(factor, 0) * sea.density * GRAVITY * np.maximum(head, 0)
