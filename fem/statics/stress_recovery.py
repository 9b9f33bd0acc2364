"""What a static motion implies inside the members: section forces, displacements, energy and geometric stiffness."""

from collections.abc import Sequence

import numpy as np

from ...common.samples import Array
from ...elements import Tube
from ...elements.algebra import apply, transpose
from ...elements.beam import PLANES, transport
from ...elements.span_loads import cantilever_forces, gauss, integrals, moments_of, polynomials
from ..frame.assembly import Part, scatter
from ..frame.beams import CrackSite, within
from ..frame.caching import cached
from ..frame.loading import Loading
from ..frame.member_loads import GAUSS, MemberLoads
from ..frame.soil_springs import PointSprings, soil_reaction

STATIONS = (0.0, 0.5, 1.0)


def peak_between(values: Array) -> Array:
    """The peak on each span of values (elements, spans, 3, ...). A parabola finds one between the stations."""
    start, middle, end = np.moveaxis(values, 2, 0)
    slope, bow = (end - start) / 2, 2 * middle - start - end
    return np.maximum(np.maximum(start, end), middle + slope**2 / (2 * np.where(np.abs(slope) < bow, bow, np.inf)))


class SectionForces:
    """One group under its loads. Arrays along it are (elements, spans, points, samples), in local axes."""

    def __init__(self, loads: MemberLoads, motion: Array, second_order: bool) -> None:
        self.loads, self.beams, self.edges, self.second_order = loads, loads.beams, loads.edges, second_order
        self.end_motion = apply(self.beams.to_local, motion[self.beams.dofs])
        self.deformation = apply(self.beams.deformation, self.end_motion)
        self.cantilever = loads.cantilever_ends() if loads else None
        self.basic = apply(self.beams.stiffness.rigidity, self.deformation)
        if self.cantilever is not None:
            self.basic = self.basic + loads.held_forces(*self.cantilever)

    def _by_span(self, values: Array) -> Array:
        """(elements, spans × points, samples) with the spans apart. A value that all points share stays one."""
        spans = self.edges.shape[1] - 1 if values.shape[1] > 1 else 1
        return values.reshape(len(values), spans, -1, values.shape[-1])

    def _equilibrium(self, basic: Array, tau: tuple[float, ...]) -> list[Array]:
        lever = self._by_span((1 - within(self.edges, tau)) * self.beams.length[:, None])
        forces = [basic[:, None, None, component] for component in range(6)]
        for deflection, rotation, sign in PLANES:
            forces[rotation] = forces[rotation] + sign * lever * forces[deflection]
        if self.loads:
            forces = [own + extra for own, extra in zip(forces, self.loads.cantilever_forces(tau), strict=True)]
        return forces

    @cached
    def axial(self) -> Array:
        """The axial force at the spans' Gauss points: (elements, spans × 4, samples)."""
        force = self._equilibrium(self.basic, GAUSS)[0]
        shape = (len(force), self.edges.shape[1] - 1, 4, force.shape[-1])
        return np.broadcast_to(force, shape).reshape(len(force), -1, shape[-1])

    @cached
    def geometric(self) -> Part:
        return self.beams.geometric(self.edges, self.axial)

    def forces(self, tau: tuple[float, ...]) -> list[Array]:
        """N, Vy, Vz, T, My and Mz. In second order, the moments include the axial force's about the bent axis."""
        if not self.second_order:
            return self._equilibrium(self.basic, tau)
        forces = self._equilibrium(self.basic + apply(self.geometric.rigidity, self.end_motion)[:, 6:], tau)
        xi, weight = self.beams.quadrature(self.edges)
        slopes = (self.beams.shapes(xi, slopes=True) * self.end_motion[:, None, None]).sum(axis=3)
        couples = np.zeros((len(slopes), self.edges.shape[1] - 1, 4, 6, slopes.shape[-1]))
        for deflection, rotation, sign in PLANES:
            turning = self._by_span(-sign * weight * self.axial * slopes[:, :, deflection - 1])
            couples[:, :, :, rotation] = moments_of(turning, np.array(GAUSS)[:, None])
        extra = cantilever_forces(couples, self.edges * self.beams.length[:, None], tau)
        return [own + more for own, more in zip(forces, extra, strict=True)]

    @cached
    def station_forces(self) -> Array:
        """(6, elements, spans, 3, samples): at the ends and the middle of each span."""
        forces = self.forces(STATIONS)
        shape = (len(self.beams), self.edges.shape[1] - 1, 3, max(force.shape[-1] for force in forces))
        return np.array([np.broadcast_to(force, shape) for force in forces])

    @cached
    def stress(self) -> Array:
        """Von Mises stress at the stations. Spans of no length, beside a load on a node, have none."""
        forces = self.station_forces
        section = self.beams.section_at(within(self.edges, STATIONS))
        stress = section.von_mises(forces.reshape(6, len(self.beams), -1, forces.shape[-1]))
        return self._by_span(stress) * (np.diff(self.edges, axis=1) > 1e-12)[:, :, None]

    def peak_stress(self) -> Array:
        """Each element's largest stress: (elements, samples)."""
        section = self.beams.section_at(within(self.edges, STATIONS))
        if self._plain and isinstance(section, Tube):
            return self._recover(section.stress_factors(), STATIONS, None)
        return peak_between(self.stress).max(axis=1)

    @property
    def _plain(self) -> bool:
        """Whether the compiled stress recovery applies, and there are enough samples to be worth loading it."""
        simple = not self.second_order and self.beams.breaks is None and self.loads.torque is None
        return simple and not self.beams.bands and self.basic.shape[-1] >= 8

    def _recover(self, section: list[Array], tau: tuple[float, ...], weights: Array | None) -> Array:
        from .recovery_kernel import recover

        beams, line = self.beams, self.loads.line
        spans = self.edges.shape[1] - 1
        line = np.zeros((len(beams), spans, 4, 3, 1)) if line is None else line
        return recover(
            (line, beams.axes, beams.length / spans, self.basic), section, tau, weights, self.basic.shape[-1]
        )

    def _strains(self) -> tuple[list[Array], list[Array], Array]:
        xi, weight = self.beams.quadrature(self.edges)
        forces = self.forces(GAUSS)
        compliances = (self._by_span(entry) for entry in self.beams.compliances(xi))
        return forces, [force * entry for force, entry in zip(forces, compliances, strict=True)], self._by_span(weight)

    def energy(self) -> Array:
        """Each element's strain energy, without its cracks': (elements, samples)."""
        if self._plain:
            return self._recover(self.beams.compliances(within(self.edges, GAUSS)), GAUSS, gauss(4)[1])
        return self.mutual_energy(self)

    def mutual_energy(self, other: "SectionForces") -> Array:
        """Half the work of another state's forces on this one's strains."""
        forces, strains, weight = self._strains()
        pairs = zip(forces if other is self else other.forces(GAUSS), strains, strict=True)
        return (weight * sum(force * strain for force, strain in pairs)).sum(axis=(1, 2)) / 2

    def end_forces(self, element: int, end: int) -> Array:
        """Section forces (6, samples) at the start (0) or the end (1) of an element."""
        if self.second_order or self.loads.points:
            return self.station_forces[:, element, -end, -end]
        if end:
            return self.basic[element]
        root = apply(transport(self.beams.length[[element]]), self.basic[[element]])[0]
        return root if self.cantilever is None else root + self.cantilever[1][element]

    def crack_energy(self, site: CrackSite, other: "SectionForces | None" = None) -> Array:
        jump = apply(self.beams.crack_compliance(site)[None], self.end_forces(site.element, site.end)[None])[0]
        return ((other or self).end_forces(site.element, site.end) * jump).sum(axis=0) / 2

    @property
    def motion(self) -> Array:
        """The displacement at the stations: (elements, spans × 3, 3, samples)."""
        return self.motion_and_rotation[:, :, :3]

    @cached
    def motion_and_rotation(self) -> Array:
        """The same with the sections' three rotations, by integrating the strains."""
        start = self.end_motion[:, :6]
        if (joints := self.beams.joints) is not None:
            start = start + joints.slip(self.deformation[:, :, None], self.basic[:, :, None], self.cantilever)[:, :6, 0]
        _, strains, weight = self._strains()
        to_moments = np.array(polynomials(gauss(4)[0]))
        once, twice = (matrix @ to_moments for matrix in integrals(STATIONS, 0.0))
        size = (np.diff(self.edges, axis=1) * self.beams.length[:, None])[:, :, None]

        def accumulated(first: Array, gains: Array) -> Array:
            return first[:, None, None] + gains + np.cumsum(gains[:, :, -1:], axis=1) - gains[:, :, -1:]

        gains = [once @ (weight * strain) for strain in strains]
        for deflection, rotation, sign in PLANES:
            turn = accumulated(start[:, rotation], gains[rotation])[:, :, :1] * np.array(STATIONS)[:, None]
            gains[deflection] = gains[deflection] + sign * size * (turn + twice @ (weight * strains[rotation]))
        motion = np.stack(np.broadcast_arrays(*(accumulated(start[:, i], gains[i]) for i in range(6))), axis=3)
        return motion.reshape(len(motion), -1, 6, motion.shape[-1])


class Recovery:
    """A frame at a static `motion` (dofs, samples) under a loading, to which it adds the soil's forces."""

    def __init__(
        self, loading: Loading, spring_sets: Sequence[PointSprings], motion: Array, second_order: bool
    ) -> None:
        self.frame, self.loading, self.motion = loading.frame, loading, motion
        loads = [MemberLoads(m.beams, m.edges, m.line, m.torque, m.points) for m in loading.members]
        for springs in spring_sets:
            springs.add_to(loads[springs.group], motion)
        self._under_toes = [springs for springs in spring_sets if springs.under_toe]
        self.members = [SectionForces(item, motion, second_order) for item in loads]

    def soil_reaction(self, member: SectionForces) -> Array:
        return soil_reaction(self.frame, member.beams, within(member.edges, STATIONS), member.motion_and_rotation)

    def toe_reaction(self, member: SectionForces) -> Array:
        """The soil's shear and moment under a toe, at its element's second station, laid out as `soil_reaction`."""
        total = np.zeros((*member.motion.shape[:2], 6, self.frame.count))
        for springs in self._under_toes:
            if springs.beams is member.beams:
                total[springs.elements, 1] += springs.forces(self.motion)
        return total

    def geometric(self) -> list[Part]:
        """The stiffness that axial forces add: the members', in the order of their groups, then the rigid arms'."""
        frame, parts = self.frame, [member.geometric for member in self.members]
        nodes, masters, arms = frame.followers
        if not nodes.size:
            return parts
        pull = self.loading.on_nodes()[:, :3]
        for member in self.members:
            start = member.basic[:, :3] + (0 if member.cantilever is None else member.cantilever[1][:, :3])
            for end, force in enumerate((start, -member.basic[:, :3])):
                pull = pull + self._on_nodes(member.beams.nodes[:, end], apply(transpose(member.beams.axes), force))
        for springs in frame.springs:
            force = apply(springs.part.rigidity, apply(springs.part.strain, self.motion[springs.part.dofs]))
            pull = pull - self._on_nodes(springs.nodes, force[:, :3])
        outer = pull[nodes][:, :, None] * arms[:, None]
        turning = np.einsum("eiis->es", outer)[:, None, None] * np.eye(3)[:, :, None] - (outer + transpose(outer)) / 2
        identity = np.broadcast_to(np.eye(3)[:, :, None], (len(nodes), 3, 3, 1))
        return [*parts, Part(6 * masters[:, None] + np.arange(3, 6), identity, turning)]

    def _on_nodes(self, nodes: Array, forces: Array) -> Array:
        count = len(self.frame.coordinates)
        return scatter(3 * nodes[:, None] + np.arange(3), forces, 3 * count).reshape(count, 3, -1)
