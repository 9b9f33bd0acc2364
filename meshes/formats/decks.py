"""What the readers of SACS, Sesam and windIO files share: notes on what is not read, axes, and loads on members."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ...common.errors import InputError, warn
from ...elements import Material
from ...elements.plated import PlatedSection
from ...loads.applied import LineLoad, PointLoad
from ..unread import some

Point: TypeAlias = tuple[float, float, float]
Axes: TypeAlias = tuple[Point, Point, Point]

INCH, FOOT, POUND = 0.0254, 0.3048, 0.45359237
MAX_LINES = 2_000_000
MAX_LOADS = 1_000_000
LARGEST = 1e30
"""No number of a structure's file is as large."""
_SAME_PLACE = 1e-4
"""A share of a member's length within which a load counts as at its end."""
_FACTORS = {
    "area": "area_factor",
    "inertia_y": "inertia_y_factor",
    "inertia_z": "inertia_z_factor",
    "torsion": "torsion_factor",
    "shear_area_y": "shear_y_factor",
    "shear_area_z": "shear_z_factor",
}


class Notes:
    """Warnings about a file: each reason once, with the first few items that it concerns."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._items: dict[str, list[str]] = defaultdict(list)

    def add(self, reason: str, *items: str) -> None:
        self._items[reason] += items

    def give(self) -> None:
        for reason, items in self._items.items():
            warn(f"{self.source}: {reason}{': ' * bool(items)}{some(items)}.")


def lines_of(text: str) -> list[str]:
    if (count := text.count("\n")) > MAX_LINES:
        raise InputError(f"it has {count:,} lines, above the limit of {MAX_LINES:,}")
    return text.split("\n")


def plus(a: Sequence[float], b: Sequence[float], times: float = 1.0) -> Point:
    return a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]


def scaled(a: Sequence[float], times: float) -> Point:
    return times * a[0], times * a[1], times * a[2]


def between(a: Sequence[float], b: Sequence[float], share: float) -> Point:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


def cross(a: Point, b: Point) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def axes_of(along: Point, up: Point) -> Axes:
    """Local x, y and z, with z towards `up`."""
    y, length = cross(up, along), math.hypot(*along)
    if length < 1e-9:
        raise InputError("it has no length")
    if (size := math.hypot(*y)) <= 1e-6 * length * math.hypot(*up):
        raise InputError("what orients it lies along its axis")
    x, y = scaled(along, 1 / length), scaled(y, 1 / size)
    return x, y, cross(x, y)


def area_of(corners: Sequence[Point]) -> float:
    """Of a polygon that is about flat."""
    total = (0.0, 0.0, 0.0)
    for a, b in zip(corners, [*corners[1:], *corners[:1]], strict=True):
        total = plus(total, cross(a, b))
    return math.hypot(*total) / 2


def released(start: list[str], end: list[str]) -> dict[str, list[str]] | None:
    """A member's releases. One that is free to twist at both ends carries no torque, as if it were at one only."""
    if "rx" in end:
        start = [name for name in start if name != "rx"]
    return {"start": start, "end": end} if start or end else None


def matched(section: PlatedSection, constants: dict[str, float]) -> PlatedSection:
    """The section with the factors that give it these constants. Those that are 0 stay its own."""
    factors = {_FACTORS[name]: size / getattr(section, name) for name, size in constants.items() if size}
    return replace(section, **{name: factor for name, factor in factors.items() if abs(factor - 1) > 1e-6})


def isotropic(young: float, shear: float, density: float, strength: float | None, notes: Notes, name: str) -> Material:
    """A beam needs E and G, so Poisson's ratio follows from them."""
    if not shear > 0:
        raise InputError(f"the shear modulus must be above 0, not {shear:g}")
    if (poisson := young / (2 * shear) - 1) > 0.5:
        notes.add("G is under a third of E, and is raised to that, in", name)
    return Material(young=young, poisson=min(poisson, 0.5), density=density, yield_strength=strength or None)


def lower_triangle(values: Sequence[float], size: int) -> np.ndarray:
    """The symmetric 6×6 matrix whose leading `size` columns are listed from the diagonal down."""
    matrix = np.zeros((6, 6))
    matrix[np.triu_indices(size)] = values
    return matrix + np.triu(matrix, 1).T


@dataclass(frozen=True)
class Run:
    """A file's member, as the members that it is cut into, each with the distances (m) of its ends along the whole."""

    pieces: list[tuple[str, float, float]]

    @property
    def length(self) -> float:
        return self.pieces[-1][2]

    def spread(self, near: float, far: float, first: Point, last: Point, case: str) -> Iterator[LineLoad]:
        """A load that runs linearly from `first` to `last` (N/m) between two distances."""
        for name, start, end in self.pieces:
            low, high, slack = max(near, start), min(far, end), _SAME_PLACE * (end - start)
            if high - low > 1e-9:
                force, end_force = (between(first, last, (place - near) / (far - near)) for place in (low, high))
                part = None if low < start + slack and high > end - slack else (low - start, high - start)
                yield LineLoad(name, force, None if end_force == force else end_force, part, case=case)

    def at(self, distance: float, force: Point, moment: Point, case: str) -> PointLoad:
        name, start, end = next((piece for piece in self.pieces if distance <= piece[2]), self.pieces[-1])
        return PointLoad(name, min(max(distance, start), end) - start, force, moment, case=case)
