"""A platform's deck, and the force of a crest that reaches it, by the silhouette method."""

from dataclasses import dataclass

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Value, Vector, assign, number, require, vector

EQUIPMENT = {"heavy": (2.5, 1.9), "moderate": (2.0, 1.5), "bare": (1.6, 1.2)}
"""Cd end-on or broadside, and on the diagonal, after API RP 2A-WSD (21st edition), C17.6.2."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Deck:
    """The box that a deck shows to the waves. Its force is part of the sea's load case.

    The force is ½ρ·Cd·v²·A along the wave, halfway up the wetted height. A is that height times the width across the
    wave, and v is the speed of the wave and the current at the highest point of the surface under the deck.

    Attributes:
        node: The node or the group of nodes that carries it.
        bottom: z of its underside, m.
        top: z of its top, m.
        length: Along x, m.
        width: Along y, m.
        equipment: "heavy" (the default), "moderate" or "bare", which gives Cd for each heading.
        drag: Cd for all headings, in the place of `equipment`.
        centre: x and y of its middle, m. By default it is that of its nodes.
        orientation: Turns its length from +x towards +y, degrees.
    """

    node: str
    bottom: Value
    top: Value
    length: Value
    width: Value
    equipment: str | None = None
    drag: Value | None = None
    centre: Vector | None = None
    orientation: Value = 0.0

    def __post_init__(self) -> None:
        for name in ("length", "width"):
            assign(self, **{name: number(f"the deck's {name}", getattr(self, name), above=0)})
        for name in ("bottom", "top", "orientation"):
            assign(self, **{name: number(f"the deck's {name}", getattr(self, name))})
        assign(self, top=require(self.top > self.bottom, self.top, "the deck's top must be above its bottom"))
        if self.equipment is not None:
            one_of("equipment", self.equipment, EQUIPMENT)
            if self.drag is not None:
                raise InputError("a deck takes `equipment` or `drag`; give one of them")
        if self.drag is not None:
            assign(self, drag=number("the deck's drag", self.drag, at_least=0))
        if self.centre is not None:
            assign(self, centre=vector("the deck's centre", self.centre, 2))

    def _extent(self, heading: Value) -> Value:
        """The length of its shadow on a line in plan, m."""
        angle = np.radians(heading - self.orientation)
        return self.length * np.abs(np.cos(angle)) + self.width * np.abs(np.sin(angle))

    def _drag_width(self, heading: Value) -> Value:
        """Cd times the width across a wave, m."""
        square, diagonal = EQUIPMENT[self.equipment or "heavy"]
        tabled = square + (diagonal - square) * np.abs(np.sin(2 * np.radians(heading - self.orientation)))
        return (tabled if self.drag is None else self.drag) * self._extent(heading + 90)
