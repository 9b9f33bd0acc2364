"""Each member's initial bow: its size, and its direction if none is given."""

from dataclasses import replace

import numpy as np

from ...common.compiled.stages import link
from ...common.samples import Array, stack
from ...elements.algebra import apply, product, transpose
from ...elements.plastic.stations import SECTIONS
from ..model.geometry import norm
from .arrays import CHANGE
from .balance_kernel import probe
from .basic_system import joined
from .lines import Bows, Line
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


def _bent(packing: Packing, straight: Bows) -> Array:
    """How the loads bend each member before it yields, weighted by its line's half sine: (members, 2, samples)."""
    members, groups = len(straight.whole), packing.groups
    topology, structures = packing.structures(Bows.none(members), np.zeros((members, 1)), None)
    work, states = packing.work(topology, False), []
    for structure in structures:
        link(structure, topology, work)
        probe(structure, topology, reset(work))
        states.append(work.states[CHANGE].copy())
    curvature = packing.unpacked(np.array(states))[:, : 3 * SECTIONS].reshape(packing.count, SECTIONS, 3, -1)[:, :, 1:]
    shares = []
    for group in groups:
        beams = group.beams
        places = straight.along_line(beams.member, beams.along_member(group.basic.places))
        part = np.diff(straight.stretch[beams.member], axis=1)
        shares.append(group.spans * np.sin(np.pi * places) * part / norm(beams.chord)[:, None])
    bent = np.zeros((members, 2, len(states)))
    np.add.at(bent, packing.member, -(joined(shares, 0)[:, :, None] * curvature).sum(axis=1))
    return bent


def _unfavourable(packing: Packing, bent: Array, strength: Array) -> Array:
    """The way in which each member is `bent`, or its weak plane."""
    groups = packing.groups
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


def _stretches(lines: list[Line], length: Array) -> Array:
    """Where each member starts and ends along its line, counted the way that the member runs."""
    stretch = np.stack([np.zeros_like(length), np.ones_like(length)], axis=1)
    for line in lines:
        shares = length[line.members] / length[line.members].sum(axis=0)
        ends = np.cumsum(shares, axis=0)
        ends = np.stack([ends - shares, ends], axis=1)
        stretch[line.members] = np.where(line.forward[:, None, None], ends, 1 - ends[:, ::-1])
    return stretch


def _imperfections(lines: list[Line], options: Options, names: list[str]) -> Array:
    """A line has the largest of those that its members are given by name."""
    shares = np.array(stack([options.imperfections.get(name, options.imperfection) for name in names]))
    for line in lines:
        if named := [member for member in line.members if names[member] in options.imperfections]:
            shares[line.members] = np.take_along_axis(shares[named], np.abs(shares[named]).argmax(axis=0)[None], 0)
    return shares


def _unit(way: Array) -> Array:
    return way / norm(way)[:, None]


def _across(way: Array) -> Array:
    return np.stack([-way[:, 1], way[:, 0]], axis=1)


def member_bows(
    packing: Packing, options: Options, lines: list[Line], measured: Array, strength: Array
) -> tuple[Bows, Array]:
    """The bows, and their angles from each member's y. `measured` bows in m and the `strength` are (members, samples).

    A line's direction is chosen in the axes of its first member, and turned into those of the others.
    """
    groups, names = packing.groups, list(packing.frame.layout.member_index)
    length = by_member(packing.frame, [norm(g.beams.chord) for g in groups])
    axes = by_member(packing.frame, [g.beams.axes[:, 1:] for g in groups])
    straight = replace(Bows.none(len(names)), stretch=_stretches(lines, length))
    first, measured = np.arange(len(names)), measured.copy()
    held, turns = np.zeros((len(names), 3, 1)), np.zeros((len(names), 1))
    for line in lines:
        first[line.members], measured[line.members] = line.members[0], measured[line.members].max(axis=0)
        if line.held is not None:
            held[line.members, :, 0], turns[line.members, 0] = line.held, (-1) ** np.arange(len(line.members))
    from_first = product(axes, transpose(axes[first]))

    way, given = np.zeros((len(names), 2, 1)), np.zeros((len(names), 1, 1), dtype=bool)
    if options.bow is not None:
        bow = stack(options.bow)[None]
        way = apply(axes, np.repeat(bow, len(names), axis=0))
        given = (norm(way) > _ALONG * norm(bow))[:, None]
    if not given.all():
        each = apply(transpose(from_first), _bent(packing, straight))
        bent = np.zeros_like(each)
        np.add.at(bent, first, each)
        way = np.where(given, way, _unfavourable(packing, bent, strength))
    way = _unit(way)

    # A line that is held one way bows as a whole the other way, and from side to side between its nodes.
    partly = (turns != 0)[:, None]
    held = _unit(np.where(partly, apply(axes, held), 1.0))
    free = _across(held) * np.where((way * _across(held)).sum(axis=1, keepdims=True) < 0, -1, 1)
    way = np.where(partly, free, way)[first]
    way, across = (_unit(apply(from_first, part)) for part in (way, _across(way)))

    shares, whole = _imperfections(lines, options, names), length / np.diff(straight.stretch, axis=1)[:, 0]
    size = np.copysign(np.maximum(np.maximum(np.abs(shares), _CROOKED) * whole, measured), shares)
    bows = way * size[:, None] + across * (_CROOKED * whole)[:, None]
    own = held * (turns * shares * length)[:, None] if partly.any() else straight.own
    return Bows(bows, straight.stretch, own), np.arctan2(way[:, 1], way[:, 0])
