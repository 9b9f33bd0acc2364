"""Bands of marine growth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Value, assign, number, require


@dataclass(frozen=True, eq=False, kw_only=True)
class MarineGrowth:
    """A layer on every member between two levels. It adds twice its thickness to their diameter.

    Attributes:
        top: z, m.
        bottom: z, m.
        thickness: m.
        density: kg/m³, as weighed in air.
        drag: Cd in the band, if it is not the sea's.
        inertia: Cm in the band, if it is not the sea's.
        roughness: The height of the surface's roughness, m. With the sea's `coefficients`, it sets Cd and Cm.
    """

    top: Value
    bottom: Value
    thickness: Value
    density: Value
    drag: Value | None = None
    inertia: Value | None = None
    roughness: Value | None = None

    def __post_init__(self) -> None:
        top, bottom = number("marine growth's top", self.top), number("marine growth's bottom", self.bottom)
        top = require(top > bottom, top, "marine growth's top must lie above its bottom; both are z, upwards")
        assign(self, top=top, bottom=bottom)
        for name in ("thickness", "density", "drag", "inertia", "roughness"):
            if name in ("thickness", "density") or getattr(self, name) is not None:
                assign(self, **{name: number(f"marine growth's {name}", getattr(self, name), at_least=0)})

    @property
    def added_mass(self) -> Value | None:
        """Cm − 1 and at least 0, or None where the sea's holds."""
        return None if self.inertia is None else np.maximum(self.inertia - 1, 0.0)


def separate_bands(bands: MarineGrowth | Sequence[MarineGrowth]) -> tuple[MarineGrowth, ...]:
    """The bands as a tuple, checked not to overlap."""
    checked: list[Any] = list(bands) if isinstance(bands, list | tuple) else [bands]
    for band in checked:
        if not isinstance(band, MarineGrowth):
            raise InputError(f"marine_growth must be a list of MarineGrowth, but it holds {band!r:.80}")
    for first, second in combinations(range(len(checked)), 2):
        one, other = checked[first], checked[second]
        overlap = np.minimum(one.top, other.top) - np.maximum(one.bottom, other.bottom)
        rule = f"the overlap of marine growth bands {first + 1} and {second + 1} must be 0 m; end one at the other"
        apart = ~(overlap > 1e-9)
        if not apart.all():
            checked[second] = replace(other, thickness=other.thickness + 0 * require(apart, overlap, rule))
    return tuple(checked)
