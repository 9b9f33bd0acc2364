"""Responses of one sample as sparse rows on its motion and on the forces at its load points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...common.errors import InputError
from ...common.samples import Array, stack
from ...loads.morison.linear import LinearWater
from ..frame.assembly import Part, forces
from ..frame.beams import WHOLE
from ..frame.frame import Frame, Layout
from ..frame.loading import spans_of
from ..frame.soil_springs import PointSprings
from ..model.geometry import rigid_motion
from ..model.responses import Response, components_of
from ..statics.member_results import end_of
from ..statics.result import reacting_nodes

_MOTIONS = ("displacement", "velocity", "acceleration")
_ON_POINTS = 3
"""Rows 0 to 2 act on the displacement, the velocity and the acceleration; this one, on the forces at the points."""


def check_linear(layout: Layout, response: Response) -> None:
    """Refuse a response that is not linear in the motion, or that names no place in the model."""
    if response.quantity not in (*_MOTIONS, "reaction", "member_force") or len(components_of(response.component)) > 1:
        raise InputError(
            "the frequency domain gives one component of a displacement, velocity, acceleration, reaction or "
            "member_force; for a stress, use a weld, and for anything else, a transient"
        )
    if response.member is not None and response.node is not None:
        end_of(layout, response.member, response.node)
    elif response.node is not None and response.quantity == "reaction":
        reacting_nodes(layout.model, response.node)
    elif response.node is not None:
        layout.node(response.node)


class WetPoints:
    """The sea's load points on a frame. `motion` gives their local motion from that of the degrees of freedom."""

    def __init__(self, frame: Frame, frequencies: Array) -> None:
        assert frame.sea is not None
        spans = spans_of(frame.groups, [WHOLE] * len(frame.groups))
        axes = np.concatenate([beams.axes[..., 0] for beams in frame.groups])
        self.water = water = LinearWater(frame.sea, spans, axes, frequencies)
        self._first = np.cumsum([0] + [len(beams) for beams in frame.groups])
        count, width = len(water.span), len(water.directions)
        self._shapes, values = np.zeros((2, count, width, 12))
        dofs = np.zeros((count, 12), dtype=int)
        for beams, first in zip(frame.groups, self._first, strict=False):
            points = np.flatnonzero((water.span >= first) & (water.span < first + len(beams)))
            if points.size:
                elements = water.span[points] - first
                counts = np.bincount(elements, minlength=len(beams))
                chosen = np.arange(counts.max()) < counts[:, None]
                xi = np.zeros((*chosen.shape, 1))
                xi[chosen] = water.position[points, None]
                self._shapes[points] = beams.shapes(xi)[..., 0][chosen][:, water.directions]
                values[points] = self._shapes[points] @ beams.to_local[elements, :, :, 0]
                dofs[points] = beams.dofs[elements]
        columns, starts = np.repeat(dofs, width, axis=0).ravel(), 12 * np.arange(count * width + 1)
        self.motion = sparse.csr_array((values.ravel(), columns, starts), shape=(count * width, frame.layout.size))

    def on_ends(self, group: int, element: int) -> tuple[Array, Array]:
        """The rows of `motion` that lie on an element, and the loads (12, rows) that they put on its ends."""
        points, width = np.flatnonzero(self.water.span == self._first[group] + element), self._shapes.shape[1]
        return (width * points[:, None] + np.arange(width)).ravel(), self._shapes[points].reshape(-1, 12).T


@dataclass(frozen=True, eq=False)
class Outputs:
    """Each output is the `order`-th derivative in time of a sum of four terms.

    `on_motion` acts on the displacement, the velocity and the acceleration, and `on_points` on the water's forces.
    """

    on_motion: tuple[sparse.csr_array, ...]
    on_points: sparse.csr_array
    order: Array

    def combined(self, weights: sparse.csr_array) -> "Outputs":
        """Sums of outputs that are not derivatives."""
        motion = tuple(weights @ rows for rows in self.on_motion)
        return Outputs(motion, weights @ self.on_points, np.zeros(weights.shape[0], dtype=int))


class OutputBuilder:
    """`masses` start with the members', in the order of their groups."""

    def __init__(self, frame: Frame, soil: list[PointSprings], masses: list[Part], points: WetPoints) -> None:
        self._frame, self._soil, self._masses, self._points = frame, soil, masses, points
        self._ends: dict[tuple[str, str], list[tuple[int, Array, Array]]] = {}

    def outputs(self, responses: Sequence[Response]) -> Outputs:
        none = np.zeros(0, dtype=int)
        entries: list[list[tuple[Array, Array, Array]]] = [[(none, none, none)] for _ in range(_ON_POINTS + 1)]
        for row, response in enumerate(responses):
            (component,) = components_of(response.component)
            kind = "_motion" if response.quantity in _MOTIONS else f"_{response.quantity}"
            for term, columns, weights in getattr(self, kind)(response, component):
                entries[term].append((weights, np.full(len(columns), row), columns))
        widths = [self._frame.layout.size] * _ON_POINTS + [self._points.motion.shape[0]]
        matrices = []
        for own, width in zip(entries, widths, strict=True):
            weights, rows, columns = (np.concatenate(part) for part in zip(*own, strict=True))
            matrices.append(sparse.csr_array((weights, (rows, columns)), shape=(len(responses), width), dtype=float))
        order = [_MOTIONS.index(item.quantity) if item.quantity in _MOTIONS else 0 for item in responses]
        return Outputs(tuple(matrices[:_ON_POINTS]), matrices[_ON_POINTS], np.array(order, dtype=int))

    def _motion(self, response: Response, component: int) -> list[tuple[int, Array, Array]]:
        assert response.node is not None
        dofs, rows = self._frame.node_motion(self._frame.layout.node(response.node))
        return [(0, dofs, rows[component, :, 0])]

    def _member_force(self, response: Response, component: int) -> list[tuple[int, Array, Array]]:
        assert response.member is not None and response.node is not None
        if (key := (response.member, response.node)) not in self._ends:
            self._ends[key] = self._section(*key)
        return [(term, columns, weights[component]) for term, columns, weights in self._ends[key]]

    def _section(self, member: str, node: str) -> list[tuple[int, Array, Array]]:
        """The six forces at a member's end: elastic, inertial and the soil's, less the end element's loads."""
        frame, end = self._frame, end_of(self._frame.layout, member, node)
        group, beams, element = next(
            (g, b, e)
            for g, b, own in frame.holding(frame.layout.members(member))
            for e in own
            if b.fraction[e, end] == end
        )
        stiffness, to_local = beams.stiffness, beams.to_local[element, ..., 0]
        basic = stiffness.rigidity[element, ..., 0] @ stiffness.strain[element, ..., 0]
        elastic = beams.deformation[element, ..., 0].T @ basic
        for springs in self._soil:
            if springs.group == group and not springs.under_toe and (own := springs.elements == element).any():
                rows, slope = springs.rows[own, ..., 0], springs.initial().rigidity[own, ..., 0]
                elastic = elastic + np.einsum("pia,pij,pjb->ab", rows, slope, rows) @ to_local
        columns, loads = self._points.on_ends(group, element)
        inertial, dofs = self._masses[group].rigidity[element, ..., 0] @ to_local, beams.dofs[element]
        terms = ((0, dofs, elastic), (2, dofs, inertial), (_ON_POINTS, columns, -loads))
        return [(term, on, (2 * end - 1) * weights[6 * end : 6 * end + 6]) for term, on, weights in terms]

    def _reaction(self, response: Response, component: int) -> list[tuple[int, Array, Array]]:
        """By virtual work: on a rigid motion of the whole for the total, or of the held components for some nodes."""
        frame, layout, terms = self._frame, self._frame.layout, []
        about = stack(response.about or (0.0, 0.0, 0.0))
        matrices = {2: self._masses}
        if response.node is None:
            virtual = frame.rigid_mode(component, about)
        else:
            nodes = [layout.node_index[name] for name in layout.model.nodes_of(response.node)]
            about = frame.coordinates[nodes[0]] if response.about is None and len(nodes) == 1 else about
            moved = np.zeros((len(frame.coordinates), 6))
            moved[nodes] = rigid_motion(frame.coordinates[nodes] - about)[:, :, component, 0]
            for term, attached in enumerate((frame.springs, frame.dashpots)):
                for item in attached:
                    weights = -moved[item.nodes, None] @ item.part.rigidity[..., 0] @ item.part.strain[..., 0]
                    terms.append((term, item.part.dofs.ravel(), weights.ravel()))
            virtual = moved.reshape(-1, 1) * np.isin(np.arange(layout.size), layout.fixed)[:, None]
            matrices[0] = frame.stiffness() + [springs.initial() for springs in self._soil]
            matrices[1] = [item.part for item in frame.dashpots]
        terms += [(term, np.arange(layout.size), forces(parts, virtual)[:, 0]) for term, parts in matrices.items()]
        on_points = -self._points.motion @ virtual[:, 0]
        return [*terms, (_ON_POINTS, np.arange(on_points.size), on_points)]
