"""The grid points of a Nastran deck, in the basic coordinate system."""

from dataclasses import dataclass

import numpy as np

from ...common.errors import InputError, located
from ...common.samples import Array
from .nastran_text import Card, Deck

_DEEPEST = 100
"""Systems that are defined one in another."""


@dataclass(frozen=True, eq=False)
class System:
    """A rectangular ("R"), cylindrical ("C") or spherical ("S") system. `axes` are rows."""

    kind: str
    origin: Array
    axes: Array

    def point(self, given: list[float]) -> Array:
        radius, (first, second) = given[0], np.radians(given[1:])
        if self.kind == "C":
            given = [radius * np.cos(first), radius * np.sin(first), given[2]]
        elif self.kind == "S":
            level = radius * np.sin(first)
            given = [level * np.cos(second), level * np.sin(second), radius * np.cos(first)]
        return self.origin + np.array(given) @ self.axes

    def directions(self, point: Array) -> Array:
        """The directions of its three components at a point, as rows."""
        if self.kind == "R":
            return self.axes
        x, y, z = self.axes @ (point - self.origin)
        around, down = np.arctan2(y, x), np.arctan2(np.hypot(x, y), z)
        out, tangent = np.array([[np.cos(around), np.sin(around), 0], [-np.sin(around), np.cos(around), 0]])
        if self.kind == "C":
            return np.array([out, tangent, [0, 0, 1]]) @ self.axes
        radial = np.sin(down) * out + [0, 0, np.cos(down)]
        return np.array([radial, np.cross(tangent, radial), tangent]) @ self.axes


BASIC = System("R", np.zeros(3), np.eye(3))


class Grids:
    """GRID cards by their numbers, in the file's order, with GRDSET's defaults and the CORD cards."""

    def __init__(self, deck: Deck) -> None:
        self.cards = deck.by_number("GRID")
        for defaults in deck.take("GRDSET"):
            for card in self.cards.values():
                card.fields = [card.word(at) or defaults.word(at) * (at in (1, 5, 6)) for at in range(8)]
        self._defined = {number: (card, 0) for number, card in deck.by_number("CORD2R", "CORD2C", "CORD2S").items()}
        for card in deck.take("CORD1R", "CORD1C", "CORD1S"):
            with located(str(card)):
                self._defined |= {card.whole(at): (card, at) for at in (0, 4) if card.word(at)}
        self._systems = {0: BASIC}
        self._points: dict[int, Array] = {}
        self._depth = 0
        self.undefined: dict[int, None] = {}
        """Systems that grid points name and no card defines. meshio writes a point's tag in that field."""

    def known(self, card: Card, at: int) -> int:
        """The grid point that a field names."""
        if (number := card.whole(at)) not in self.cards:
            raise InputError(f"there is no GRID {number}")
        return number

    def point(self, number: int) -> Array:
        if number not in self._points:
            with located(str(card := self.cards[number])):
                if (system := card.whole(1, 0)) and system not in self._defined:
                    self.undefined[system], system = None, 0
                self._points[number] = self.system(system).point(card.reals(2))
        return self._points[number]

    def directions(self, number: int) -> Array:
        """Those of a grid point's displacements, as rows."""
        return self.system(self.cards[number].whole(5, 0)).directions(self.point(number))

    def system(self, number: int) -> System:
        if number in self._systems:
            return self._systems[number]
        if number not in self._defined:
            raise InputError(f"there is no coordinate system {number}")
        card, at = self._defined[number]
        self._depth += 1
        if self._depth > _DEEPEST:
            raise InputError(f"coordinate system {number} is defined in terms of itself")
        if card.name.startswith("CORD1"):
            origin, on_z, in_xz = (self.point(self.known(card, at + step)) for step in (1, 2, 3))
        else:
            origin, on_z, in_xz = (self.system(card.whole(1, 0)).point(card.reals(first)) for first in (2, 5, 8))
        self._depth -= 1
        z, y = on_z - origin, np.cross(on_z - origin, in_xz - origin)
        if not y.any():
            raise InputError(f"{card}: its three points are in line")
        axes = np.array([np.cross(y, z), y, z])
        self._systems[number] = System(card.name[-1], origin, axes / np.linalg.norm(axes, axis=1, keepdims=True))
        return self._systems[number]
