"""A steady current and its profile over the depth."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Value, assign, number, require, vector


@dataclass(frozen=True, eq=False, kw_only=True)
class Current:
    """A steady current, added to the wave's velocity. It is uniform unless `exponent` or `profile` is given.

    Attributes:
        speed: At still water, m/s.
        heading: The direction of travel, degrees from +x towards +y.
        exponent: Makes the speed go as (height above the seabed / depth) ** exponent; 1/7 is usual for a tide.
        profile: Pairs (z, factor on `speed`), with z from still water, so at most 0. The factor is linear between
            them and constant beyond.
        stretching: How a profile follows the wave. "wheeler" stretches it from the seabed to the surface;
            "vertical" leaves it in place and keeps its top value above still water.
        blockage: A factor on the speed for the structure's own shelter.
        doppler: Whether the current carries the wave. The wave's period is then the one seen from a fixed point.
    """

    speed: Value
    heading: Value = 0.0
    exponent: Value | None = None
    profile: Sequence[Sequence[Value]] = ()
    stretching: str = "wheeler"
    blockage: Value = 1.0
    doppler: bool = False

    def __post_init__(self) -> None:
        one_of("current stretching", self.stretching, ("wheeler", "vertical"))
        if self.exponent is not None:
            assign(self, exponent=number("the current's exponent", self.exponent, at_least=0, at_most=10))
            if len(self.profile):
                raise InputError("a current has both an exponent and a profile; give one of them")
        assign(
            self,
            speed=number("the current's speed", self.speed),
            heading=number("the current's heading", self.heading),
            blockage=number("the current's blockage", self.blockage, at_least=0, at_most=1),
            profile=_checked_profile(self.profile),
        )

    def drift(self, wave_number: Value, heading: Value, depth: Value) -> Any:
        """The speed at which a wave is carried along its `heading`, m/s.

        The profile is weighted by 2k·cosh(2k(z + d)) / sinh(2kd), which is right to first order in the current.
        """
        along = self.speed * np.cos(np.radians(self.heading - heading))
        if self.exponent is None and not self.profile:
            return along
        mean = 0.0
        floor = np.exp(-2 * wave_number * depth)
        for node, weight in zip(*np.polynomial.legendre.leggauss(32), strict=True):
            share = (1 + node) / 2 * (1 - floor * floor) / 2  # equal steps of the weight's integral
            z = np.log(share + np.hypot(share, floor)) / (2 * wave_number)
            mean = mean + weight / 2 * self._factor(z, depth)
        return along * mean

    def _factor(self, z: Any, depth: Value) -> Any:
        if self.exponent is not None:
            return np.maximum(1 + z / depth, 0) ** self.exponent
        ramps = [(v - u) * np.clip((z - low) / (high - low), 0, 1) for (low, u), (high, v) in pairwise(self.profile)]
        return sum(ramps, self.profile[0][1])


def _checked_profile(profile: Sequence[Sequence[Value]]) -> tuple[tuple[Value, Value], ...]:
    """The pairs from the lowest up."""
    pairs = [vector("a (z, factor) pair of the current's profile", pair, 2) for pair in profile]
    pairs = [(number("z in the current's profile (from still water)", z, at_most=0), factor) for z, factor in pairs]
    if pairs and np.nanmean(pairs[0][0] - pairs[-1][0]) > 0:
        pairs.reverse()
    for index, ((low, _), (high, factor)) in enumerate(pairwise(list(pairs)), 1):
        pairs[index] = (require(high > low, high, "z in the current's profile must run in one direction"), factor)
    return tuple(pairs)
