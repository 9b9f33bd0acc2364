"""Loads on the elements of a group, and the forces that they put on its nodes."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from ...common.samples import Array
from ...elements.algebra import apply, product, transpose
from ...elements.beam import PLANES
from ...elements.span_loads import cantilever_forces, gauss, powers, uniform_cantilever
from ..model.geometry import norm
from .beams import Beams, within

GAUSS = tuple(gauss(4)[0])
_unit_responses: WeakKeyDictionary[Beams, Array] = WeakKeyDictionary()


@dataclass(eq=False)
class MemberLoads:
    """Line loads as moments on the spans between `edges`, and loads at points.

    `line` is (elements, spans, 4, 3, samples) in global components and `torque` (elements, spans, 4, samples) about
    local x; `couples` (elements, spans, 4, 2, samples) about local y and z come with a torque. A point is a distance
    along the member (samples,) and a global force and moment (6, samples).
    """

    beams: Beams
    edges: Array
    line: Array | None = None
    torque: Array | None = None
    points: list[tuple[Array, Array]] = field(default_factory=list)
    couples: Array | None = None

    def __bool__(self) -> bool:
        return self.line is not None or bool(self.points)

    def add(self, moments: Array, elements: Array | None = None) -> None:
        """Add moments on all elements or on some. A fourth component is torque, and two more are couples."""
        if elements is not None:
            some, moments = moments, np.zeros((len(self.beams), *moments.shape[1:]))
            np.add.at(moments, elements, some)
        self.line = moments[:, :, :, :3] if self.line is None else self.line + moments[:, :, :, :3]
        if moments.shape[3] > 3:
            self.torque = moments[:, :, :, 3] if self.torque is None else self.torque + moments[:, :, :, 3]
        if moments.shape[3] > 4:
            self.couples = moments[:, :, :, 4:] if self.couples is None else self.couples + moments[:, :, :, 4:]

    def add_linear(self, at: Array, loaded: Array | bool = True) -> None:
        """Add a load that is linear along each `loaded` span, by its values `at` (elements, edges, 3, samples)."""
        size = (loaded * np.diff(self.edges, axis=1) * self.beams.length[:, None])[:, :, None]
        mean, slope = size * (at[:, 1:] + at[:, :-1]) / 2, size * np.diff(at, axis=1) / 6
        self.add(np.stack([mean, slope, 0 * mean, 0 * mean], axis=2))

    def add_between(self, distances: Array, first: Array, last: Array) -> None:
        """Add a load that runs from `first` to `last` (3, samples) between two of the breaks of the group's member."""
        near, far = distances
        share = (self.beams.along_member(self.edges) * norm(self.beams.chord)[:, None] - near) / (far - near)
        middle = (share[:, 1:] + share[:, :-1]) / 2
        self.add_linear(first + (last - first) * share[:, :, None], (middle > 0) & (middle < 1))

    def cantilever_forces(self, tau: tuple[float, ...]) -> list[Array]:
        """Section forces in each element as a cantilever, six arrays of (elements, spans, points, samples)."""
        beams, distances = self.beams, self.edges * self.beams.length[:, None]
        forces = [np.zeros((1, 1, 1, 1))] * 6
        if self.line is not None:
            if beams.axes.shape[-1] == 1:
                local = beams.axes[:, None, None, :, :, 0] @ self.line
            else:
                local = np.einsum("eijs,enkjs->enkis", beams.axes, self.line)
            if self.torque is not None:
                couples = () if self.couples is None else np.moveaxis(self.couples, 3, 0)
                parts = np.broadcast_arrays(*np.moveaxis(local, 3, 0), self.torque, *couples)
                local = np.stack(parts, axis=3)
            forces = cantilever_forces(local, distances, tau)
        for distance, wrench in self.points:
            xi = beams.fraction_at(distance[None])[:, :, None]
            pieces = np.rint(1 / np.diff(beams.fraction))
            holder = np.clip(np.ceil(distance / norm(beams.chord) * pieces), 1, pieces)
            carried = (holder == np.rint(beams.fraction[:, 1:] * pieces))[:, None, None] & (
                self.edges[:, 1:, None] <= xi
            )
            own = [carried * row[:, None, None] for half in (wrench[:3], wrench[3:])
                     for row in apply(beams.axes, half[None]).swapaxes(0, 1)]  # fmt: skip
            here = within(self.edges, tau)
            lever = (xi - here.reshape(len(here), -1, len(tau), here.shape[-1])) * beams.length[:, None, None]
            for deflection, rotation, sign in PLANES:
                own[rotation] = own[rotation] + sign * lever * own[deflection]
            forces = [force + extra for force, extra in zip(forces, own, strict=True)]
        return forces

    def cantilever_ends(self) -> tuple[Array, Array]:
        """The intact cantilever's tip motion, and its section forces at the root: each (elements, 6, samples)."""
        beams = self.beams
        if self.line is not None and beams.uniform and beams.breaks is None and self.torque is None:
            count, spans = len(self.line), self.line.shape[1]
            load = (powers(spans) @ self.line.reshape(count, 4 * spans, -1)).reshape(count, 4, 3, -1)
            return uniform_cantilever(product(load, transpose(beams.axes)), beams.length, beams.middle_compliances)
        xi, weight = beams.quadrature(self.edges)
        shape = (len(beams), self.edges.shape[1] - 1, 5)
        forces = [np.broadcast_to(force, (*shape, force.shape[-1])) for force in self.cantilever_forces((0.0, *GAUSS))]
        strains = [
            force[:, :, 1:].reshape(len(beams), -1, force.shape[-1]) * (weight * compliance)
            for force, compliance in zip(forces, beams.compliances(xi), strict=True)
        ]
        sag = [strain.sum(axis=1) for strain in strains]
        lever = (1 - xi) * beams.length[:, None]
        for deflection, rotation, sign in PLANES:
            sag[deflection] = sag[deflection] + sign * (lever * strains[rotation]).sum(axis=1)
        root = [force[:, 0, 0] for force in forces]
        return np.stack(np.broadcast_arrays(*sag), axis=1), np.stack(np.broadcast_arrays(*root), axis=1)

    def held_forces(self, sag: Array, root: Array) -> Array:
        """Basic forces with both nodes held."""
        stiffness, joints = self.beams.stiffness.rigidity, self.beams.joints
        return -apply(stiffness, sag) if joints is None else joints.held_forces(stiffness, sag, root)

    def local_nodal_loads(self) -> Array:
        """The equivalent loads on the elements' ends in local axes: (elements, 12, samples)."""
        sag, root = self.cantilever_ends()
        loads = -apply(transpose(self.beams.deformation), self.held_forces(sag, root))
        loads[:, :6] += root
        return loads

    def nodal_loads(self) -> Array:
        """The equivalent loads on the elements' degrees of freedom: (elements, 12, samples)."""
        beams, line = self.beams, self.line
        if line is None or line.shape[-1] < 32 or self.torque is not None or (unit := self.unit_response()) is None:
            return apply(transpose(beams.to_local), self.local_nodal_loads())
        return unit @ line.reshape(len(line), unit.shape[2], -1)

    def unit_response(self) -> Array | None:
        """`nodal_loads` for each unit moment, (elements, 12, spans × 12), if it is the same in every sample."""
        beams, size = self.beams, 12 * (self.edges.shape[1] - 1)
        if beams.varies or beams.breaks is not None:
            return None
        if beams not in _unit_responses:
            unit = MemberLoads(beams, self.edges, np.eye(size).reshape(1, -1, 4, 3, size))
            _unit_responses[beams] = apply(transpose(beams.to_local), unit.local_nodal_loads())
        return _unit_responses[beams]
