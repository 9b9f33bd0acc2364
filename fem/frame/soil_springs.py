"""Nonlinear springs at points along elements: the soil, and in time the water's drag."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.errors import warn
from ...common.samples import Array
from ...elements.algebra import apply, product
from ...elements.soil.curves import Curve
from ...elements.soil.layers import Layer, Site
from ...elements.span_loads import moments_of
from ..model.piles import caution, has_pisa, lowest_levels, outside, toes, warn_outside_calibration
from .assembly import Part
from .beams import WHOLE, Beams
from .frame import Frame
from .inertia import strip
from .member_loads import MemberLoads

LATERAL, AXIAL, ROCKING = (1, 2), (0,), (4, 5)
_NUDGE, _LEAST_TANGENT = 1e-6, 1e-5


@dataclass(frozen=True, eq=False)
class PointSprings:
    """Springs that resist the resultant motion in some local `directions`, at fractions `xi` of `elements`.

    `rows` (points, 2, 12, samples) give that motion per unit of local end motion. The curve's arrays are
    (points, samples), and its force is that of the whole spring. With `facing`, only motion of that sign is resisted.
    With a `leader`, an earlier set at the same points, the curve is per unit of the size of that set's force. Springs
    `under_toe` act on the pile's end from outside, so its section forces there equal theirs.
    """

    group: int
    beams: Beams
    elements: Array
    xi: Array
    directions: tuple[int, ...]
    rows: Array
    curve: Curve
    facing: float = 0.0
    leader: "PointSprings | None" = None
    under_toe: bool = False

    @property
    def dofs(self) -> Array:
        return self.beams.dofs[self.elements]

    def strain(self) -> Array:
        return product(self.rows, self.beams.to_local[self.elements])

    def initial(self) -> Part:
        """The stiffness at rest."""
        stiffness = np.broadcast_to(self.curve.stiffness, (len(self.elements), np.shape(self.curve.stiffness)[-1]))
        stiffness = stiffness * (self.leader is None)
        return Part(self.dofs, self.strain(), stiffness[:, None, None] * np.eye(2)[:, :, None])

    def _scale(self, motion: Array) -> Array | float:
        """What the leader's force multiplies the curve by: (points, 1, samples)."""
        return 1.0 if self.leader is None else np.linalg.norm(self.leader.forces(motion), axis=1, keepdims=True)

    def tangent(self, motion: Array) -> Part:
        """The stiffness against a small further motion, from a `motion` (dofs, samples)."""
        moved = apply(self.strain(), motion[self.dofs])
        size = np.sqrt((moved**2).sum(axis=1))
        secant, slope = self._slopes(size)
        unit = moved / np.maximum(size, 1e-300)[:, None]
        radial = (slope - secant)[:, None, None] * unit[:, :, None] * unit[:, None]
        touching = np.where(self.facing * moved[:, :1] < 0, 0.0, self._scale(motion))[:, None]
        rigidity = (secant[:, None, None] * np.eye(2)[:, :, None] + radial) * touching
        if self.leader is None:
            return Part(self.dofs, self.strain(), rigidity)
        return self._with_leader(self.leader, motion, rigidity, secant[:, None] * moved)

    def _with_leader(self, leader: "PointSprings", motion: Array, rigidity: Array, per_unit: Array) -> Part:
        """Add the symmetric half of what the leader's growing force does to this one. It stores the same energy."""
        moved = apply(leader.strain(), motion[self.dofs])
        size = np.sqrt((moved**2).sum(axis=1))
        growth = moved * (leader._slopes(size)[1] / np.maximum(size, 1e-300))[:, None]
        both = np.zeros((len(moved), 4, 4, max(rigidity.shape[-1], growth.shape[-1])))
        both[:, :2, :2], both[:, :2, 2:] = rigidity, per_unit[:, :, None] * growth[:, None] / 2
        both[:, 2:, :2] = both[:, :2, 2:].swapaxes(1, 2)
        return Part(self.dofs, np.concatenate(np.broadcast_arrays(self.strain(), leader.strain()), axis=1), both)

    def _slopes(self, size: Array) -> tuple[Array, Array]:
        """The curve's secant and tangent. As in Newton's method, a flat or falling curve keeps a little stiffness."""
        from ...elements.soil.kernel import resistance

        size = np.maximum(size, 1e-12)
        secant = resistance(self.curve, size) / size
        slope = (resistance(self.curve, size * (1 + _NUDGE)) / size - secant) / _NUDGE
        return secant, np.maximum(slope, _LEAST_TANGENT * secant)

    def forces(self, motion: Array) -> Array:
        """What the springs apply to the elements, in local axes: (points, 6, samples)."""
        moved = apply(self.strain(), motion[self.dofs])
        against = _against(self.curve, moved) * (self.facing * moved[:, :1] >= 0) * self._scale(motion)
        force = np.zeros((len(moved), 6, against.shape[-1]))
        force[:, self.directions] = against[:, : len(self.directions)]
        return force

    def add_to(self, loads: MemberLoads, motion: Array) -> None:
        """Put the springs' forces among the loads of their group."""
        if self.under_toe:
            return
        forces = self.forces(motion)
        if self.directions != ROCKING:
            forces = apply(self.beams.axes[self.elements].swapaxes(1, 2), forces[:, :3])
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


def _sites(frame: Frame, beams: Beams, xi: Array, diameter: Array) -> Site:
    """The soil at fractions `xi` of the elements. The pile's length is found only where the curves need it."""
    soil, model, length = frame.soil, frame.layout.model, None
    assert soil is not None
    if has_pisa(model):
        levels = lowest_levels(model, dict(zip(model.nodes, frame.coordinates[:, 2], strict=False)))
        toe = np.array(levels)[beams.member, None]
        length = np.maximum(soil.surface - soil.scour - toe, 0.0)
    return soil.site(soil.surface - beams.points(xi)[:, :, 2], diameter + 1e-12, length)


def soil_springs(frame: Frame) -> list[PointSprings]:
    """The soil's springs, at Gauss points on the part of each element within each layer, and under each toe."""
    soil, spring_sets = frame.soil, []
    for group, beams in enumerate(frame.groups):
        if soil is None or not beams.embedded:
            continue
        for layer in soil.layers:
            top = np.maximum(layer.top, soil.scour)
            place = strip(beams, WHOLE, 4, (soil.surface - layer.bottom, soil.surface - top))
            if (chosen := (place.weight > 0).any(axis=-1)).any():
                site, at = _sites(frame, beams, place.xi, place.section.diameter), (group, beams, place.xi, chosen)
                spring_sets.append(lateral := point_springs(*at, LATERAL, _weighted(layer.lateral(site), place.weight)))
                if (curve := layer.rocking(site)) is not None:
                    rocking = point_springs(*at, ROCKING, curve if layer.frictional else _weighted(curve, place.weight))
                    spring_sets.append(replace(rocking, leader=lateral if layer.frictional else None))
                if (curve := layer.shaft(site)) is not None:
                    spring_sets.append(point_springs(*at, AXIAL, _weighted(curve, place.weight)))
            spring_sets += _under_toes(frame, group, layer)
    return spring_sets


def _under_toes(frame: Frame, group: int, layer: Layer) -> Iterator[PointSprings]:
    soil, beams = frame.soil, frame.groups[group]
    assert soil is not None
    for end, facing in ((0, -1.0), (1, 1.0)):
        xi = WHOLE[:, end, None]
        depth = soil.surface - beams.points(xi)[:, :, 2]
        tips = frame.layout.free_ends[beams.nodes[:, end], None, None] & (facing * beams.chord[:, None, 2] < 0)
        tips = tips & (depth > np.maximum(layer.top, soil.scour) + 1e-9) & (depth <= layer.bottom + 1e-9)
        if not tips.any():
            continue
        site = soil.site(depth, beams.section_at(xi).diameter + 1e-12, np.maximum(depth - soil.scour, 0.0))
        at = (group, beams, xi, tips.any(axis=-1))
        if (curve := layer.tip(site)) is not None:
            yield point_springs(*at, AXIAL, _weighted(curve, tips), facing)
        for directions, curve in zip((LATERAL, ROCKING), layer.base(site) or (), strict=False):
            yield replace(point_springs(*at, directions, _weighted(curve, tips)), under_toe=True)


def soil_reaction(frame: Frame, beams: Beams, xi: Array, motion: Array) -> Array:
    """The soil's force and moment per metre at fractions `xi`, for local motions: (elements, points, 6, samples)."""
    soil, total = frame.soil, np.zeros((*motion.shape[:-1], frame.count))
    if soil is None or not beams.embedded:
        return total
    site = _sites(frame, beams, xi, beams.section_at(xi).diameter)
    for layer in soil.layers:
        inside = (site.depth >= np.maximum(layer.top, soil.scour) - 1e-9) & (site.depth <= layer.bottom + 1e-9)
        total = np.where(inside[:, :, None] & (np.arange(6) > 2)[:, None], 0.0, total)
        curves = {LATERAL: layer.lateral(site), AXIAL: layer.shaft(site), ROCKING: layer.rocking(site)}
        for directions, curve in curves.items():
            if curve is not None:
                force = _against(curve, motion[:, :, directions])
                if directions == ROCKING and layer.frictional:
                    force = force * np.linalg.norm(total[:, :, LATERAL], axis=2, keepdims=True)
                total[:, :, directions] = np.where(inside[:, :, None], force, total[:, :, directions])
    return total


def warn_about_soil(frame: Frame) -> None:
    """Elements too long to follow the pile's bending, and piles that leave the layers."""
    soil, names = frame.soil, list(frame.layout.member_index)
    if soil is None:
        return
    if has_pisa(frame.layout.model):
        warn_outside_calibration(frame.layout.model)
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
            if springs.group == group and springs.directions == LATERAL and not springs.under_toe:
                np.add.at(stiffness, springs.elements, springs.curve.stiffness)
        bending = beams.bending_compliance
        warn_if_coarse(frame, beams, (stiffness * beams.length**3 * bending) ** 0.25 / 1.9, "the soil's reaction")


def warn_of_load_height(frame: Frame, loads: Array, single: bool) -> None:
    """PISA's curves were fitted to one pile, pushed at 5 to 15 diameters above the ground."""
    model, soil = frame.layout.model, frame.soil
    if soil is None or not has_pisa(model) or len(found := toes(model)) != 1:
        return
    member, node = found[0]
    x, y, _ = frame.coordinates[frame.layout.node_index[node]]
    about = np.array(np.broadcast_arrays(x, y, soil.surface - soil.scour))
    fx, fy, fz, mx, my = ((frame.rigid_mode(which, about) * loads).sum(axis=0) for which in range(5))
    shear, diameter = np.hypot(fx, fy), model.members[member].section_at(node).diameter
    beyond = (shear > 1e-6 * np.abs(fz)) & outside("load height", np.hypot(mx, my) / (shear * diameter + 1e-30))
    message = "the load is outside PISA's calibration: a moment at the mudline of 5 to 15 diameters times the shear."
    caution(beyond[0] if single else beyond, message)


def warn_if_coarse(frame: Frame, beams: Beams, excess: Array, what: str) -> None:
    """`excess` (elements, samples) is each element's length over the longest that keeps the error near 1 %."""
    excess = np.nan_to_num(excess).max(axis=1)
    if excess.max() > 1:
        element = excess.argmax()
        name = list(frame.layout.member_index)[beams.member[element]]
        warn(f"Member {name!r} is cut too coarsely to follow {what} to about 1 %. Give it more divisions.")
