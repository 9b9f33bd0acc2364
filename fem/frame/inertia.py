"""The mass that members have and carry: steel, marine growth, and added and enclosed water."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.samples import Array
from ...elements import Section
from ...elements.algebra import gram
from ...elements.span_loads import gauss, moments_of
from .assembly import Part
from .beams import Beams
from .frame import Frame

if TYPE_CHECKING:
    from ...loads import Sea


@dataclass(frozen=True, eq=False)
class Strip:
    """Gauss points on the part of each span between two heights. Arrays are (elements, spans × points, samples)."""

    spans: int
    tau: Array
    xi: Array
    weight: Array
    section: Section

    def moments(self, per_metre: Any) -> Array:
        """The moments (elements, spans, 4, samples) of an amount per metre given at the points."""
        amounts = self.weight * per_metre
        shape = (self.spans, amounts.shape[1] // self.spans)
        return moments_of(*(array.reshape(len(array), *shape, -1) for array in (amounts, self.tau)))


def strip(beams: Beams, edges: Array, count: int, heights: tuple[Any, Any] | None = None) -> Strip:
    points, weights = gauss(count)
    size = np.diff(edges, axis=1)
    first, last = (0 * size, 0 * size + 1) if heights is None else beams.between(edges, *heights)
    tau = first[:, :, None] + (last - first)[:, :, None] * points[:, None]
    xi = edges[:, :-1, None] + size[:, :, None] * tau
    weight = ((last - first) * size * beams.length[:, None])[:, :, None] * weights[:, None]
    tau, xi, weight = (array.reshape(len(array), -1, array.shape[-1]) for array in (tau, xi, weight))
    return Strip(size.shape[1], tau, xi, weight, beams.section_at(xi))


def _growth(beams: Beams, sea: "Sea", edges: Array, count: int, top: Any) -> Iterator[tuple[Any, Strip, Array]]:
    """Each band of growth below `top`, where it lies, and its area there."""
    for band in sea.marine_growth:
        covered = strip(beams, edges, count, (np.maximum(band.bottom, -sea.depth), np.minimum(band.top, top)))
        yield band, covered, np.pi * band.thickness * (covered.section.diameter + band.thickness)


def _bore(beams: Beams, section: Section) -> Array:
    return beams.flooded[:, None, None] * (section.outer_area - section.area)


def solids(beams: Beams, sea: "Sea | None", edges: Array, count: int = 3) -> Iterator[tuple[Strip, Array]]:
    """What has weight, in kg/m: the member, then its growth."""
    whole = strip(beams, edges, count)
    yield whole, whole.section.material.density * whole.section.area
    for band, covered, area in _growth(beams, sea, edges, count, np.inf) if sea else ():
        yield covered, band.density * area


def displaced(beams: Beams, sea: "Sea", edges: Array) -> Iterator[tuple[Strip, Array]]:
    """The water displaced below still water, in kg/m."""
    under = strip(beams, edges, 3, (-1e100, sea.level))
    yield under, sea.density * (under.section.outer_area - _bore(beams, under.section))
    for _, covered, area in _growth(beams, sea, edges, 3, sea.level):
        yield covered, sea.density * area


def moving(beams: Beams, sea: "Sea | None", edges: Array, count: int = 3) -> Iterator[tuple[Strip, Any, Any]]:
    """All that has inertia, in kg/m along the member and across it. Added mass acts only across."""
    for place, mass in solids(beams, sea, edges, count):
        yield place, mass, mass
    if sea is None:
        return
    wet = strip(beams, edges, count, (-sea.depth, sea.level))
    inside = sea.density * _bore(beams, wet.section)
    yield wet, inside, inside + sea.density * sea.added_mass * np.pi / 4 * wet.section.diameter**2
    for band, covered, area in _growth(beams, sea, edges, count, sea.level):
        bare = np.pi / 4 * covered.section.diameter**2
        coefficient = sea.added_mass if band.added_mass is None else band.added_mass
        yield covered, 0.0, sea.density * (coefficient * (bare + area) - sea.added_mass * bare)


def member_mass(beams: Beams, sea: "Sea | None", lumped: bool = False) -> Part:
    """The mass matrix in local axes. Lumped, it has no rotary inertia in bending."""
    matrix: Any = 0.0
    for index, (place, along, across) in enumerate(moving(beams, sea, beams.steps, 5)):
        masses = [along, across, across]
        if index == 0:
            section, rotary = place.section, beams.rotary[:, None, None] * (not lumped)
            if (polar := getattr(section, "polar_inertia", None)) is None:
                polar = section.inertia_y + section.inertia_z
            spin = (polar, rotary * section.inertia_y, rotary * section.inertia_z)
            masses += [section.material.density * inertia for inertia in spin]
        weights = np.stack(np.broadcast_arrays(*(place.weight * mass for mass in masses)), axis=2)
        if lumped:
            diagonal = np.zeros((len(beams), 12, 12, max(weights.shape[-1], place.xi.shape[-1])))
            for first, share in ((0, 1 - place.xi), (6, place.xi)):
                rows = first + np.arange(len(masses))
                diagonal[:, rows, rows] = (weights * share[:, :, None]).sum(axis=1)
            matrix = matrix + diagonal
        elif weights.any() or index == 0:
            matrix = matrix + gram(beams.shapes(place.xi)[:, :, : len(masses)], weights)
    return Part(beams.dofs, beams.to_local, matrix)


def mass_parts(frame: Frame, lumped: bool = False) -> list[Part]:
    """Members' mass, in the order of their groups, then point masses."""
    return [member_mass(group, frame.sea, lumped) for group in frame.groups] + [item.part for item in frame.masses]
