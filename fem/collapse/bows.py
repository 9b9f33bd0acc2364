"""Each member's initial bow: its size, and its direction if none is given."""

import numpy as np

from ...common.compiled.stages import link
from ...common.samples import Array, stack
from ...elements.algebra import apply
from ...elements.plastic.stations import SECTIONS
from ..model.geometry import norm
from .arrays import CHANGE
from .balance_kernel import probe
from .basic_system import joined
from .options import Options
from .packing import Packing, by_member, reset

_ALONG = 1e-6
"""A direction with less than this share normal to a member has no such part."""
_NO_BENDING = 1e-6
"""A member that bends by less than this share of its yield curvature is taken as straight."""
_UNEQUAL = 1.2
"""A section whose inertias differ by more than this factor has a weak plane."""
_CROOKED = 2e-6
"""Every member also has this bow across its own, over its length, so that none stays balanced on a bifurcation."""


def _unfavourable(packing: Packing, strength: Array) -> Array:
    """The way in which the loads bend each member before it yields, or its weak plane: (members, 2, samples)."""
    members, groups = len(strength), packing.groups
    topology, structures = packing.structures(np.zeros((members, 2, 1)), np.zeros((members, 1)), None)
    work, states = packing.work(topology, False), []
    for structure in structures:
        link(structure, topology, work)
        probe(structure, topology, reset(work))
        states.append(work.states[CHANGE].copy())
    curvature = packing.unpacked(np.array(states))[:, : 3 * SECTIONS].reshape(packing.count, SECTIONS, 3, -1)[:, :, 1:]
    shares = [
        g.spans * np.sin(np.pi * g.beams.along_member(g.basic.places)) / norm(g.beams.chord)[:, None] for g in groups
    ]
    bent = np.zeros((members, 2, len(states)))
    np.add.at(bent, packing.member, -(joined(shares, 0)[:, :, None] * curvature).sum(axis=1))
    ratio = by_member(packing.frame, [(g.bending.inertia[0] / g.bending.inertia[1])[:, 0] for g in groups])
    least = (
        _NO_BENDING
        * strength
        * by_member(packing.frame, [1 / (g.section.material.young * g.bending.outer[0])[:, 0] for g in groups])
    )
    y, z = np.where(np.abs(bent) > least[:, None], bent, 0.0).swapaxes(0, 1)
    y, z = np.where(ratio > _UNEQUAL, 0.0, y), np.where(ratio < 1 / _UNEQUAL, 0.0, z)
    straight = (y == 0) & (z == 0)
    return np.stack([np.where(straight, ratio < 1 / _UNEQUAL, y), np.where(straight, ratio >= 1 / _UNEQUAL, z)], axis=1)


def member_bows(packing: Packing, options: Options, measured: Array, strength: Array) -> tuple[Array, Array]:
    """The bows in m along each member's y and z, (members, 2, samples), and their angles from y.

    `measured` bows in m and the yield `strength` are (members, samples).
    """
    groups, names = packing.groups, packing.frame.layout.member_index
    way, given = np.zeros((len(names), 2, 1)), np.zeros((len(names), 1, 1), dtype=bool)
    if options.bow is not None:
        bow = stack(options.bow)[None]
        way = by_member(
            packing.frame, [apply(g.beams.axes[:, 1:], np.repeat(bow, len(g.beams), axis=0)) for g in groups]
        )
        given = (norm(way) > _ALONG * norm(bow))[:, None]
    if not given.all():
        way = np.where(given, way, _unfavourable(packing, strength))
    way, length = way / norm(way)[:, None], by_member(packing.frame, [norm(g.beams.chord) for g in groups])
    size = stack([options.imperfections.get(name, options.imperfection) for name in names]) * length
    size = np.copysign(np.maximum(np.maximum(np.abs(size), measured), _CROOKED * length), size)
    across = np.stack([-way[:, 1], way[:, 0]], axis=1)
    return way * size[:, None] + across * (_CROOKED * length)[:, None], np.arctan2(way[:, 1], way[:, 0])
