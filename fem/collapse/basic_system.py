"""A frame's elastic beams and their loads, as the simply supported beams that the plastic element is built on.

Whatever the elastic beam holds (shear, steps in the wall, cracks, flexible joints, releases) reaches the pushover
through its flexibility, so that the two agree until something yields or deflects.
"""

from dataclasses import dataclass

import numpy as np

from ...common.samples import Array
from ...elements.algebra import apply, congruent, product, transpose
from ...elements.beam import transport
from ...elements.plastic.stations import INNER, PLACES, SECTIONS, WEIGHTS
from ..frame.beams import Beams
from ..frame.member_loads import MemberLoads

_RELEASED = 1e8
"""A release is this many times as flexible as the beam."""
_TAU = (1 - np.cos(np.linspace(0, np.pi, 6))) / 2
"""Where a span's section forces are taken. They are quintics, which six values give anywhere."""
_TO_POWERS = np.linalg.inv(np.vander(_TAU, increasing=True))
_OFF_END = 1e-6


def joined(parts: list[Array], axis: int) -> Array:
    """Arrays end to end along an axis, each first spread to the others' size along the rest."""
    rest = np.broadcast_shapes(*((*part.shape[:axis], 1, *part.shape[axis + 1 :]) for part in parts))
    return np.concatenate([np.broadcast_to(p, (*rest[:axis], p.shape[axis], *rest[axis + 1 :])) for p in parts], axis)


def station_places(beams: Beams) -> tuple[Array, Array, Array]:
    """Where the stations stand, as fractions (elements or 1, SECTIONS, samples), and the stretch that each answers for.

    A step in the wall or a point load draws the nearest inner station onto itself, so that a hinge can form there.
    """
    places = PLACES[None, :, None]
    first, last = np.full_like(places, np.inf), np.full_like(places, -np.inf)
    edges = [edge for band in beams.bands for edge in band.edges()]
    marks = [(edge - beams.fraction[:, :1, None]) / np.diff(beams.fraction)[:, :, None] for edge in edges]
    if beams.breaks is not None:
        marks += list(beams.fraction_at(beams.breaks).swapaxes(0, 1)[:, :, None])
    for mark in marks:
        nearest = np.abs(PLACES[:INNER, None] - mark).argmin(axis=1, keepdims=True)
        drawn = (nearest == np.arange(SECTIONS)[:, None]) & (mark > _OFF_END) & (mark < 1 - _OFF_END)
        places = np.where(drawn, mark, places)
        first, last = np.where(drawn, np.minimum(first, mark), first), np.where(drawn, np.maximum(last, mark), last)
    return places, np.minimum(first, places), np.maximum(last, places)


def end_forces(length: Array) -> Array:
    """The section forces at both ends per unit of the plastic beam's basic forces: (elements, 2, 6, 6, samples)."""
    tip = np.zeros((len(length), 6, 6, length.shape[-1]))
    tip[:, 0, 0], tip[:, 3, 1], tip[:, 5, 4], tip[:, 4, 5] = 1, 1, 1, -1
    for plane in (1, 2):
        tip[:, plane, 1 + plane], tip[:, plane, 3 + plane] = 1 / length, -1 / length
    return np.stack([product(transport(length), tip), tip], axis=1)


@dataclass(frozen=True, eq=False)
class SpanLoads:
    """What loads along elements do when the basic forces are zero.

    `sections` (elements, SECTIONS, 3, samples) are the axial force and two moments at the stations, `deformation`
    is (elements, 6, samples), and `ends` (elements, 2, 6, samples) are the section forces at the two ends.
    `on_nodes` has that shape too, and is what the ends put on their nodes in global axes.
    """

    sections: Array
    deformation: Array
    ends: Array
    on_nodes: Array


class BasicSystem:
    """One group of beams."""

    def __init__(self, beams: Beams) -> None:
        self.beams, self.ends = beams, end_forces(beams.length)
        self.places, self.first, self.last = station_places(beams)
        self._cantilever = beams.flexibility if beams.joints is None else beams.joints.flexibility()
        self.flexibility = congruent(self.ends[:, 1], self._cantilever)
        self._releases = []
        for released in beams.releases:
            end, component = divmod(released, 6)
            row, slack = self.ends[:, end, component], _RELEASED * beams.flexibility[:, None, component, component]
            self._releases.append((end, component, slack * row))
            self.flexibility = self.flexibility + slack[:, None] * row[:, :, None] * row[:, None]

    def carry(self, loads: MemberLoads) -> SpanLoads:
        beams, count = self.beams, len(self.beams)
        if not loads:
            ends = np.zeros((count, 2, 6, 1))
            return SpanLoads(np.zeros((count, SECTIONS, 3, 1)), ends[:, 0], ends, ends)
        sag, root = loads.cantilever_ends()
        axial, moment_y, moment_z = self._at_stations(loads)
        tip = np.zeros((count, 6, max(root.shape[-1], axial.shape[-1], beams.length.shape[-1])))
        tip[:, 0] = -(axial * WEIGHTS[:, None]).sum(axis=1)
        tip[:, 1], tip[:, 2] = -root[:, 5] / beams.length, root[:, 4] / beams.length
        lever = (1 - self.places) * beams.length[:, None]
        sections = [axial + tip[:, :1], moment_z + lever * tip[:, 1:2], lever * tip[:, 2:3] - moment_y]
        if beams.joints is not None:
            sag = beams.joints.sag(sag, root)
        deformation = apply(transpose(self.ends[:, 1]), sag + apply(self._cantilever, tip))
        ends = np.stack([root + apply(transport(beams.length), tip), tip], axis=1)
        for end, component, row in self._releases:
            deformation = deformation + row * ends[:, end, None, component]
        local = (ends * np.array([1.0, -1.0])[:, None, None]).reshape(count, 4, 3, -1)
        on_nodes = product(local, beams.axes).reshape(count, 2, 6, -1)
        return SpanLoads(np.stack(np.broadcast_arrays(*sections), axis=2), deformation, ends, on_nodes)

    def _at_stations(self, loads: MemberLoads) -> list[Array]:
        """N, My and Mz of the cantilever."""
        forces, edges = loads.cantilever_forces(tuple(_TAU)), loads.edges
        left, size, places = edges[:, None, :-1], np.diff(edges, axis=1)[:, None], self.places[:, :, None]
        holder = np.maximum((left < places).sum(axis=2, keepdims=True) - 1, 0) == np.arange(size.shape[2])[:, None]
        tau = np.clip((places - left) / np.maximum(size, 1e-300), 0, 1)
        weights = np.moveaxis(tau[..., None] ** np.arange(6) @ _TO_POWERS, -1, 3) * holder[:, :, :, None]
        weights = weights.reshape(len(weights), SECTIONS, -1, weights.shape[-1])
        shape = (len(self.beams), size.shape[2], 6)
        values = [np.broadcast_to(forces[row], (*shape, forces[row].shape[-1])) for row in (0, 4, 5)]
        weights = np.broadcast_to(weights, (shape[0], *weights.shape[1:]))
        return [apply(weights, value.reshape(shape[0], -1, value.shape[-1])) for value in values]
