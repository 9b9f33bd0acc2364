"""The water column cut into layers, within each of which Morison's force is smooth."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.samples import Array, Value, stack
from ..spans import Spans
from ..water.coefficients import drag_coefficient, inertia_coefficient
from ..water.sea import Sea
from ..waves.irregular import Irregular
from ..waves.theory import Train

MOST_POINTS = 6


@functools.cache
def gauss_rules() -> Array:
    """Nodes and weights on [0, 1], as (points of the rule, point, 2), padded with zero weights."""
    rules = np.zeros((MOST_POINTS + 1, MOST_POINTS, 2))
    for count in range(1, MOST_POINTS + 1):
        nodes, weights = np.polynomial.legendre.leggauss(count)
        rules[count, :count] = np.column_stack([1 + nodes, weights]) / 2
    return rules


@dataclass(frozen=True, eq=False)
class Layers:
    """From the seabed to the highest crest. Arrays broadcast to (layers, samples); a layer may have no thickness.

    Attributes:
        rate: The force varies no faster than exp(rate·distance), which sets the number of Gauss points.
        growth: What marine growth adds to the diameter.
        drag: ½ρ·Cd at the two ends of the spans, (spans or 1, 2, layers, samples).
        inertia: ρ·Cm·π/4, likewise.
    """

    bottom: Array
    top: Array
    rate: Array
    growth: Array
    drag: Array
    inertia: Array


def cut_layers(sea: Sea, train: Train, spans: Spans, also_at: tuple[Value, ...] = ()) -> Layers:
    """Cut at band edges, at kinks of the profiles, more and more widely as the wave dies out, and `also_at` any z."""
    stretching = getattr(sea.wave, "stretching", None)
    seabed, trough = -sea.depth, sea.level - train.reach
    highest = sea.level + (0.0 if stretching == "none" else train.reach)
    cuts = [seabed, highest, *also_at, *(z for band in sea.marine_growth for z in (band.top, band.bottom))]
    if stretching == "vertical":
        cuts.append(sea.level)
    profile_cuts, profile_rate = _current_cuts(sea)
    reach = 6 / np.maximum(_rate(train, np.zeros((1, 1)))[0], 1e-9)
    while np.any(trough - reach > seabed):
        cuts.append(trough - reach)
        reach = 2 * reach
    levels = np.sort(np.clip(stack(cuts + profile_cuts), seabed, highest), axis=0)
    bottom, top = levels[:-1], levels[1:]
    read_at = np.minimum(top - trough, 0.0) if stretching else top - sea.level
    rate = _rate(train, read_at) + profile_rate
    if getattr(sea.wave, "mean_wave_number", None) is not None:
        rate = 4 * rate  # the response surface turns quickly where the horizontal velocity changes sign
    if sea.current and sea.current.exponent is not None:
        rate = rate + 1 / (bottom - seabed + 1e-3 * sea.water_depth)

    middle = (bottom + top) / 2
    inside = [(band.bottom < middle) & (middle < band.top) for band in sea.marine_growth]

    def by_layer(name: str, outside: Any) -> Any:
        """A property of the bands. NaN stands for a coefficient that is left to the code's curves."""
        values = np.nan if outside is None else outside
        for band, within in zip(sea.marine_growth, inside, strict=True):
            if getattr(band, name) is not None:
                values = np.where(within, getattr(band, name), values)
        return values + np.zeros_like(middle)

    growth = 2 * by_layer("thickness", 0.0)
    drag, inertia = by_layer("drag", sea.drag)[None, None], by_layer("inertia", sea.inertia)[None, None]
    if sea.coefficients:
        diameter = np.maximum(spans.diameter[:, :, None] + growth, 1e-9)
        roughness, kc = by_layer("roughness", sea.roughness) / diameter, _excursion(sea, train) / diameter
        drag = np.where(np.isnan(drag), drag_coefficient(roughness, kc), drag)
        inertia = np.where(np.isnan(inertia), inertia_coefficient(roughness, kc, code=sea.coefficients), inertia)
    return Layers(bottom, top, rate, growth, drag * (sea.density / 2), inertia * (sea.density * np.pi / 4))


def _current_cuts(sea: Sea) -> tuple[list[Value], Value]:
    """Where a current's profile bends, and the rate that covers the bends moving with the wave."""
    current = sea.current
    if current is None or (current.exponent is None and not current.profile):
        return [], 0.0
    cuts = [sea.level] if current.stretching == "vertical" else []
    if current.profile:
        return cuts + [sea.level + z for z, _ in current.profile], 16 / sea.water_depth
    return cuts + [share * sea.water_depth - sea.depth for share in (0.004, 0.03, 0.2)], 0.0


def _rate(train: Train, heights: Array) -> Array:
    """How fast the drag varies at `heights` (n, samples) above still water: a short wave's number plus a typical one.

    The error of quadrature goes as a term's velocity times the sixth power of its wave number.
    """
    k = train.wave_number
    if len(k) == 1:
        return 2 * k * np.exp(k / 6 * np.minimum(heights, 0.0))
    energy = np.square(train.velocity)
    energy = energy / np.maximum(energy.sum(axis=0), 1e-300)
    sixth = np.square(k * k * k)
    rates = []
    for height in heights:
        weights = energy * np.exp(np.minimum(2 * k * height, 60.0))
        shortest = (weights * sixth * sixth).sum(axis=0) ** (1 / 12)
        typical = (weights * k).sum(axis=0) / np.maximum(weights.sum(axis=0), 1e-300)
        rates.append(shortest + np.minimum(shortest, typical))
    return np.array(rates)


def _excursion(sea: Sea, train: Train) -> Value:
    """The Keulegan-Carpenter number times the diameter: the largest speed at still water times the period.

    A random sea takes its significant speed, and a current alone counts as steady flow.
    """
    if sea.wave is None:
        return np.inf
    speeds = train.velocity * (1 + np.exp(-2 * train.wave_number * sea.water_depth))
    speed = (
        np.sqrt(2 * np.square(speeds).sum(axis=0)) if isinstance(sea.wave, Irregular) else np.abs(speeds).sum(axis=0)
    )
    if sea.current:
        along = sea.current.speed * np.cos(np.radians(sea.current.heading - sea.wave.heading))
        return (sea.kinematics_factor * speed + sea.current.blockage * np.abs(along)) * sea.wave.cycle
    return sea.kinematics_factor * speed * sea.wave.cycle
