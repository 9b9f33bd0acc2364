"""Real members as columns: their K, their Euler load, and how Cm is found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ...codes.members import length_factor
from ...common.samples import Value
from ...elements import Section
from ...elements.span_loads import gauss
from ..joints.real_members import RealMember
from ..model.model import Model
from ..model.records import Member

_SWAY_FACTORS = {"portal": 0.85, "cantilever": 1.0}
"""Cm of members whose ends move sideways. That of a cantilever is on the safe side of the codes' 0.85."""


@dataclass(frozen=True, eq=False)
class Column:
    """`moment_factor` is None where the forces decide it. What is `given` for one piece holds for the real member."""

    real: RealMember
    length_factor: Value
    length: Value
    per_euler_load: Value
    moment_factor: Value | None
    bow: Value
    given: bool


def _largest(pieces: Sequence[Member], key: str) -> Any:
    values = [value for piece in pieces if (value := getattr(piece, key)) is not None]
    return None if not values else values[0] if len(values) == 1 else np.max(np.broadcast_arrays(*values), axis=0)


def column_of(model: Model, real: RealMember, code: str) -> Column:
    pieces = [model.members[name] for name in real.members]
    factor, length = _largest(pieces, "length_factor"), _largest(pieces, "unbraced_length")
    given, moment_factor = factor is not None or length is not None, _largest(pieces, "moment_factor")
    if length is None:  # The longer segment of an X, or a brace's whole length, goes with the code's own K.
        length = real.length if given and real.kind.endswith("brace") else real.unbraced_length
    if factor is None:
        factor = 1.0 if given and real.kind == "pile" else length_factor(code, real.kind)
    per_euler_load = (factor * length / np.pi) ** 2 * _compliance(real, pieces)
    moment_factor = _SWAY_FACTORS.get(real.kind) if moment_factor is None else moment_factor
    return Column(real, factor, length, per_euler_load, moment_factor, _largest(pieces, "bow"), given)


def _of_section(section: Section) -> Value:
    return 1 / (section.material.young * np.minimum(section.inertia_y, section.inertia_z))


def _without_dents(piece: Member) -> Member:
    """A dent is the band that leaves the outer diameter as it is."""
    return replace(piece, bands=tuple(band for band in piece.bands if np.any(band.radius)))


def _dent_softening(pieces: Sequence[Member]) -> Value:
    """The largest ratio of a sound section's stiffness to its stiffness with a dent."""
    ratio: Value = 1.0
    for piece in pieces:
        sound = _without_dents(piece)
        for middle in (sum(band.edges()) / 2 for band in piece.bands if band not in sound.bands):
            dented = _of_section(piece.section_along(middle))
            ratio = np.maximum(ratio, dented / _of_section(sound.section_along(middle)))
    return ratio


def _points(piece: Member) -> Iterator[tuple[Value, Value]]:
    """Fractions of a piece and their weights, in a Gauss rule between each step in its wall and the next."""
    edges = np.sort(np.broadcast_arrays(0.0, 1.0, *(edge for band in piece.bands for edge in band.edges())), axis=0)
    for low, high in pairwise(edges):
        if np.any(high != low):
            yield from ((low + (high - low) * at, (high - low) * weight) for at, weight in zip(*gauss(6), strict=True))


def _compliance(real: RealMember, pieces: Sequence[Member]) -> Value:
    """1/EI of the uniform column that buckles alike, by Timoshenko's quotient on the uniform column's mode.

    Corrosion counts where it is. A dent softens the whole real member, as in the codes' rule for dented columns.
    """
    if all(piece.section is pieces[0].section and piece.end_section is None and not piece.bands for piece in pieces):
        return _of_section(pieces[0].section)
    total: Value = 0.0
    weights: Value = 0.0
    start: Value = 0.0
    for piece, length, forward in zip(map(_without_dents, pieces), real.lengths, real.forward, strict=True):
        for point, weight in _points(piece):
            turn = np.pi * (start + (point if forward else 1 - point) * length) / real.length
            share = weight * length * (np.cos(turn / 2) if real.kind == "cantilever" else np.sin(turn)) ** 2
            total, weights = total + share * _of_section(piece.section_along(point)), weights + share
        start = start + length
    return total / weights * _dent_softening(pieces)
