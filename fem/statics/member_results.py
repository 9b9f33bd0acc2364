"""Results at stations along one member."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array
from ...elements.algebra import apply, product
from ..frame import blocks
from ..frame.beams import Beams, within
from ..frame.blocks import block_size
from ..frame.caching import cached
from ..frame.frame import Batch, Frame, Index, Layout, columns
from ..model.geometry import norm


@dataclass(frozen=True, eq=False, repr=False)
class MemberShape:
    """A member's shape at n stations. Arrays have a leading sample axis if the model has one.

    Attributes:
        distance: From the member's start, (n,), m.
        coordinates: Before it moves, (n, 3), m.
        displacement: In global components, (n, 3).
    """

    distance: Array
    coordinates: Array
    displacement: Array

    def __repr__(self) -> str:
        return f"<{type(self).__name__} at {self.distance.shape[-1]} stations: {', '.join(vars(self))}>"


@dataclass(frozen=True, eq=False, repr=False)
class MemberResult(MemberShape):
    """A member's static state. Where a point load acts, a station stands on each side of it.

    Attributes:
        forces: N, Vy, Vz, T, My and Mz in local axes, on the face towards the second node, (n, 6). Tension is positive.
        stress: The section's largest von Mises stress, (n,), Pa. NaN for a general section without an outline.
        soil_reaction: What the soil applies, in global components, (n, 3), N/m.
        soil_curves: The curve at each station (of the first sample), or "" out of the soil.
        soil_moment: The moment that PISA soil applies along the member, in global components, (n, 3), N·m/m.
        base_shear: The force of PISA soil across the member's toe, in global components, (3,), N.
        base_moment: Its moment on the toe, (3,), N·m.
    """

    forces: Array
    stress: Array
    soil_reaction: Array
    soil_curves: tuple[str, ...]
    soil_moment: Array
    base_shear: Array
    base_moment: Array


def end_of(layout: Layout, member: str, node: str) -> int:
    """0 if the node is the member's first, and 1 if it is its second."""
    nodes, node = layout.model.member_named(member).nodes, layout.model.node_named(node)
    if node not in nodes:
        raise InputError(
            f"node {node!r} is not an end of member {member!r}, whose ends are {nodes[0]!r} and {nodes[1]!r}"
        )
    return nodes.index(node)


def to_global(beams: Beams, local: Array) -> Array:
    """Vectors (elements, points, 3, samples) from local to global components."""
    return product(local, beams.axes)


def places(beams: Beams, xi: Array) -> list[Array]:
    """The distance along the member and the coordinates, as (elements, points, 1 or 3, samples)."""
    return [(beams.along_member(xi) * norm(beams.chord)[:, None])[:, :, None], beams.points(xi)]


def by_member(pieces: Sequence[tuple[Beams, list[Array]]], count: int, repeats: bool) -> dict[int, Array]:
    """Join the columns that groups give, three stations a span, into (stations, columns, samples) for each member.

    Neighbouring spans share a station, unless `repeats` is set and the member has point loads.
    """
    found = defaultdict(list)
    for beams, values in pieces:
        rows = np.concatenate([np.broadcast_to(value, (len(beams), *value.shape[1:3], count)) for value in values], 2)
        for member, start, row in zip(beams.member.tolist(), beams.fraction[:, 0].tolist(), rows, strict=True):
            found[member].append((start, row, repeats and beams.breaks is not None))
    tables = {}
    for member, elements in found.items():
        joined = np.concatenate([row for _, row, _ in sorted(elements, key=lambda element: element[0])])
        tables[member] = joined if elements[0][2] else np.delete(joined, np.s_[3::3], axis=0)
    return tables


def station_count(frame: Frame, member: int, repeats: bool) -> int:
    spans = cuts = 0
    for beams in frame.groups:
        if elements := int(np.sum(beams.member == member)):
            cuts = 0 if beams.breaks is None or not repeats else len(beams.breaks)
            spans += elements * (beams.spans + cuts + 2 * len(beams.bands) * repeats)
    return 3 * spans if cuts else 2 * spans + 1


class Shape:
    """The curves that the elements' cubics give to a motion (dofs, samples)."""

    def __init__(self, batch: Batch, motion: Array) -> None:
        self.batch, self.motion = batch, motion

    def _tables(self, frame: Frame, samples: Index) -> dict[int, Array]:
        pieces = []
        for beams in frame.groups:
            xi = within((np.arange(beams.spans + 1) / beams.spans)[None, :, None], (0.0, 0.5, 1.0))
            ends = apply(beams.to_local, columns(self.motion, samples)[beams.dofs])
            local = (beams.shapes(xi)[:, :, :3] * ends[:, None, None]).sum(axis=3)
            pieces.append((beams, [*places(beams, xi), to_global(beams, local)]))
        return by_member(pieces, frame.count, repeats=False)

    @cached
    def _single(self) -> dict[int, Array]:
        return self._tables(self.batch.frame, slice(0, 1))

    def along(self, member: str) -> MemberShape:
        batch, index = self.batch, self.batch.frame.layout.member(member)
        if batch.samples is None:
            table = self._single[index]
        else:
            count = station_count(batch.frame, index, repeats=False)
            table = batch.collect(
                lambda f, i: self._tables(f.only(index), i)[index], block_size(blocks.STATION * count), (count, 7)
            )
        return MemberShape(batch.public(table[:, 0]), batch.public(table[:, 1:4]), batch.public(table[:, 4:]))
