"""Nonlinear springs at points along elements: the soil, and in time the water's drag."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.errors import warn
from ...common.samples import Array
from ...elements.algebra import apply, product
from ...elements.soil.curves import Curve
from ...elements.span_loads import moments_of
from .assembly import Part
from .beams import WHOLE, Beams
from .frame import Frame
from .inertia import strip
from .member_loads import MemberLoads

LATERAL, AXIAL = (1, 2), (0,)
_NUDGE, _LEAST_TANGENT = 1e-6, 1e-5


@dataclass(frozen=True, eq=False)
class PointSprings:
    """Springs that resist the resultant motion in some local `directions`, at fractions `xi` of `elements`.

    `rows` (points, 2, 12, samples) give that motion per unit of local end motion. The curve's arrays are
    (points, samples), and its force is that of the whole spring. With `facing`, only motion of that sign is resisted.
    """

    group: int
    beams: Beams
    elements: Array
    xi: Array
    directions: tuple[int, ...]
    rows: Array
    curve: Curve
    facing: float = 0.0

    @property
    def dofs(self) -> Array:
        return self.beams.dofs[self.elements]

    def strain(self) -> Array:
        return product(self.rows, self.beams.to_local[self.elements])

    def initial(self) -> Part:
        """The stiffness at rest."""
        stiffness = np.broadcast_to(self.curve.stiffness, (len(self.elements), np.shape(self.curve.stiffness)[-1]))
        return Part(self.dofs, self.strain(), stiffness[:, None, None] * np.eye(2)[:, :, None])

    def tangent(self, motion: Array) -> Part:
        """The stiffness against a small further motion, from a `motion` (dofs, samples)."""
        moved = apply(self.strain(), motion[self.dofs])
        size = np.sqrt((moved**2).sum(axis=1))
        secant, slope = self._slopes(size)
        unit = moved / np.maximum(size, 1e-300)[:, None]
        radial = (slope - secant)[:, None, None] * unit[:, :, None] * unit[:, None]
        touching = np.where(self.facing * moved[:, :1, None] < 0, 0.0, 1.0)
        return Part(self.dofs, self.strain(), (secant[:, None, None] * np.eye(2)[:, :, None] + radial) * touching)

    def _slopes(self, size: Array) -> tuple[Array, Array]:
        """The curve's secant and tangent. As in Newton's method, a flat or falling curve keeps a little stiffness."""
        from ...elements.soil.kernel import resistance

        size = np.maximum(size, 1e-12)
        secant = resistance(self.curve, size) / size
        slope = (resistance(self.curve, size * (1 + _NUDGE)) / size - secant) / _NUDGE
        return secant, np.maximum(slope, _LEAST_TANGENT * secant)

    def forces(self, motion: Array) -> Array:
        """What the springs apply to the elements, in local axes: (points, 3, samples)."""
        moved = apply(self.strain(), motion[self.dofs])
        against = _against(self.curve, moved) * (self.facing * moved[:, :1] >= 0)
        force = np.zeros((len(moved), 3, against.shape[-1]))
        force[:, self.directions] = against[:, : len(self.directions)]
        return force

    def add_to(self, loads: MemberLoads, motion: Array) -> None:
        """Put the springs' forces among the loads of their group."""
        forces = apply(self.beams.axes[self.elements].swapaxes(1, 2), self.forces(motion))
        edges = np.broadcast_to(loads.edges, (len(self.beams), *loads.edges.shape[1:]))[self.elements]
        left, size, xi = edges[:, :-1], np.diff(edges, axis=1), self.xi[:, None]
        holder = np.maximum((left < xi).sum(axis=1, keepdims=True) - 1, 0) == np.arange(size.shape[1])[:, None]
        tau = np.clip((xi - left) / np.maximum(size, 1e-300), 0, 1)
        moments = moments_of((holder[:, :, None] * forces[:, None])[:, :, :, None], tau[:, :, None, None])
        loads.add(moments.swapaxes(2, 3), self.elements)


def _against(curve: Curve, motion: Array) -> Array:
    """The force against the resultant of a motion (..., directions, samples)."""
    from ...elements.soil.kernel import resistance

    size = np.sqrt((motion**2).sum(axis=-2))
    return -(resistance(curve, size) / np.maximum(size, 1e-300))[..., None, :] * motion


def point_springs(
    group: int, beams: Beams, xi: Array, chosen: Any, directions: tuple[int, ...], curve: Curve, facing: float = 0.0
) -> PointSprings:
    """Springs at the `chosen` ones among points (elements, points) that every element has."""

    def pick(values: Any) -> Array:
        values = np.asarray(values, dtype=float)
        return np.broadcast_to(values, (*chosen.shape, values.shape[-1] if values.ndim else 1))[chosen]

    shapes = beams.shapes(xi)[:, :, directions][chosen]
    rows = np.zeros((len(shapes), 2, *shapes.shape[2:]))
    rows[:, : len(directions)] = shapes
    picked = replace(
        curve, force=pick(curve.force), reach=pick(curve.reach), peak=pick(curve.peak), residual=pick(curve.residual)
    )
    return PointSprings(group, beams, np.nonzero(chosen)[0], pick(xi), directions, rows, picked, facing)


def _weighted(curve: Curve, weight: Array) -> Curve:
    return replace(curve, force=curve.force * weight)


def soil_springs(frame: Frame) -> list[PointSprings]:
    """The soil's springs, at Gauss points on the part of each element within each layer."""
    soil, spring_sets = frame.soil, []
    for group, beams in enumerate(frame.groups):
        if soil is None or not beams.embedded:
            continue
        for layer in soil.layers:
            top = np.maximum(layer.top, soil.scour)
            place = strip(beams, WHOLE, 4, (soil.surface - layer.bottom, soil.surface - top))
            if (chosen := (place.weight > 0).any(axis=-1)).any():
                site = soil.site(soil.surface - beams.points(place.xi)[:, :, 2], place.section.diameter + 1e-12)
                for directions, curve in ((LATERAL, layer.lateral(site)), (AXIAL, layer.shaft(site))):
                    if curve is not None:
                        spring_sets.append(
                            point_springs(group, beams, place.xi, chosen, directions, _weighted(curve, place.weight))
                        )
            for end, facing in ((0, -1.0), (1, 1.0)):
                xi = WHOLE[:, end, None]
                depth = soil.surface - beams.points(xi)[:, :, 2]
                tips = frame.layout.free_ends[beams.nodes[:, end], None, None] & (facing * beams.chord[:, None, 2] < 0)
                tips = tips & (depth > top + 1e-9) & (depth <= layer.bottom + 1e-9)
                if tips.any() and (curve := layer.tip(soil.site(depth, beams.section_at(xi).diameter))) is not None:
                    spring_sets.append(
                        point_springs(group, beams, xi, tips.any(axis=-1), AXIAL, _weighted(curve, tips), facing)
                    )
    return spring_sets


def soil_reaction(frame: Frame, beams: Beams, xi: Array, motion: Array) -> Array:
    """The soil's force per metre at fractions `xi`, for local motions there: each (elements, points, 3, samples)."""
    soil, total = frame.soil, np.zeros((*motion.shape[:-1], frame.count))
    if soil is None or not beams.embedded:
        return total
    depth = soil.surface - beams.points(xi)[:, :, 2]
    site = soil.site(depth, beams.section_at(xi).diameter + 1e-12)
    for layer in soil.layers:
        inside = (depth >= np.maximum(layer.top, soil.scour) - 1e-9) & (depth <= layer.bottom + 1e-9)
        for directions, curve in ((LATERAL, layer.lateral(site)), (AXIAL, layer.shaft(site))):
            if curve is not None:
                force = _against(curve, motion[:, :, directions])
                total[:, :, directions] = np.where(inside[:, :, None], force, total[:, :, directions])
    return total


def warn_about_soil(frame: Frame) -> None:
    """Elements too long to follow the pile's bending, and piles that leave the layers."""
    soil, names = frame.soil, list(frame.layout.member_index)
    if soil is None:
        return
    if not (spring_sets := soil_springs(frame)):
        warn("No member reaches the soil. Its surface is a z; the layers' top and bottom are depths below it.")
    for group, beams in enumerate(frame.groups):
        deepest = soil.surface - beams.points(WHOLE)[:, :, 2].min(axis=1)
        for member in np.unique(beams.member[(deepest > soil.layers[-1].bottom + 1e-6).any(axis=1)]):
            warn(f"Member {names[member]!r} goes below the last soil layer, where nothing holds it.")
        axial = [springs.elements for springs in spring_sets if springs.group == group and springs.directions == AXIAL]
        ends = beams.nodes[np.concatenate([np.zeros(0, dtype=int), *axial])]
        for node in np.unique(ends[frame.layout.free_ends[ends] & np.isin(6 * ends + 2, frame.layout.fixed)]):
            if np.any(frame.coordinates[node, 2] < soil.surface - soil.scour - 1e-6):
                warn(
                    f"The pile's tip {list(frame.layout.node_index)[node]!r} is held in z, so it cannot settle on the "
                    "soil's axial curves. Take z from its support."
                )
        stiffness = np.zeros((len(beams), frame.count))
        for springs in spring_sets:
            if springs.group == group and springs.directions == LATERAL:
                np.add.at(stiffness, springs.elements, springs.curve.stiffness)
        bending = beams.bending_compliance
        warn_if_coarse(frame, beams, (stiffness * beams.length**3 * bending) ** 0.25 / 1.9, "the soil's reaction")


def warn_if_coarse(frame: Frame, beams: Beams, excess: Array, what: str) -> None:
    """`excess` (elements, samples) is each element's length over the longest that keeps the error near 1 %."""
    excess = np.nan_to_num(excess).max(axis=1)
    if excess.max() > 1:
        element = excess.argmax()
        name = list(frame.layout.member_index)[beams.member[element]]
        warn(f"Member {name!r} is cut too coarsely to follow {what} to about 1 %. Give it more divisions.")
