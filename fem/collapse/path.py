"""One sample's whole path, as users get it."""

from dataclasses import dataclass, field

from ...common.samples import Array, whole
from ..model.model import Model
from ..model.responses import components_of, resultant

KINDS = ("yields", "joint gives way", "buckles", "parts")
"""Of events, from the mildest."""


@dataclass(frozen=True)
class CollapseEvent:
    """A member "yields", "buckles" or "parts", or its "joint gives way", at a `factor` and a `displacement` in m.

    `point` is the first point of the path by which it has happened.
    """

    member: str
    kind: str
    factor: float
    displacement: float
    point: int


@dataclass(frozen=True, eq=False)
class CollapsePath:
    """The load-displacement curve of one sample under one heading. Its first point has the held loads alone.

    Attributes:
        factor: On the pushed loads, at each point. It drops at a snap-back or a fracture.
        displacement: That which the displacement limit applies to, in m: of the node that has moved farthest.
        collapse_factor: The highest factor, which may lie between two points.
        first_yield: The factor at which an outer fibre first yields; infinite if none does.
        events: In their order.
        ending: Why the path ends, in words.
    """

    model: Model = field(repr=False)
    storm: str | None
    heading: float | None
    collapse_factor: float
    first_yield: float
    ending: str
    factor: Array = field(repr=False)
    displacement: Array = field(repr=False)
    events: tuple[CollapseEvent, ...] = field(repr=False)
    _nodes: Array = field(repr=False)
    _lines: dict[str, tuple[Array, Array]] = field(repr=False)

    def node_displacement(self, node: str, component: str) -> Array:
        """A component of a node's motion at each point, in m or rad, or its "horizontal" part or its "magnitude"."""
        motion = self._nodes[list(self.model.nodes).index(self.model.node_named(node))]
        return resultant(motion[list(components_of(component))])

    def shape(self, member: str, point: int = -1) -> tuple[Array, Array]:
        """Fractions of a member's length, and how far each has moved at a point of the path: (fractions, 3) in m."""
        self.model.member_named(member)
        fractions, moved = self._lines[member]
        return fractions, moved[..., whole("point", point, -len(self.factor), len(self.factor) - 1)]
