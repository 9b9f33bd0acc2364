"""Responses in time, as sparse rows over the integrator's state and a formula on their values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.samples import Array, map_samples, stack
from ...elements.algebra import apply, product, transpose
from ...elements.beam import PLANES, transport
from ...elements.soil.kernel import resistance
from ...elements.span_loads import gauss
from ..frame.assembly import Part, forces
from ..frame.beams import Beams, within
from ..frame.caching import cached
from ..frame.loading import Loading
from ..model.geometry import rigid_motion
from ..model.model import warn_of_bows
from ..model.responses import Response, components_of, resultant
from ..solvers.batched import packed
from ..statics.member_results import end_of
from ..statics.recovery_kernel import stress_in_time
from ..statics.stress_recovery import STATIONS, SectionForces, peak_between
from .equations import Dynamics
from .newmark_kernel import Probes

ENERGIES = ("kinetic_energy", "damping_energy", "work")
Formula = Callable[[Array], Array]
"""From the rows' values (rows, times, samples) to a response (times, samples)."""


@dataclass(frozen=True, eq=False)
class Term:
    """`weights` (items, rows, m, samples) on `columns` (items, m) of the state, for the rows of each of `items`."""

    items: Array
    columns: Array
    weights: Array


class Recorder:
    """Builds the rows for a block. The state's columns are u, v, a, the patterns' factors and the springs' forces."""

    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics, self.frame, self.count = dynamics, dynamics.frame, 0
        self._equation, self._size = dynamics.system.system.equation, len(dynamics.system.system.dofs)
        self._entries: list[tuple[Array, Array, Array]] = []
        self._forces = 3 * self._size + len(dynamics.patterns.loadings)
        self._first_spring = np.cumsum([0] + [len(springs.elements) for springs in dynamics.spring_sets])

    def _on_motion(self, order: int, dofs: Array, weights: Array, items: Array | None = None) -> list[Term]:
        """Terms on the displacement (0), velocity (1) or acceleration (2) of degrees of freedom."""
        items, equations = np.arange(len(dofs)) if items is None else items, self._equation[dofs]
        terms = [Term(items, np.where(equations < 0, -1, order * self._size + equations), weights)]
        if order == 0 and (imposed := self.dynamics.imposed) is not None:
            terms.append(self._on_factor(0, product(weights, imposed[dofs][:, :, None]), items))
        return terms

    def _on_factor(self, pattern: int, weights: Array, items: Array) -> Term:
        return Term(items, np.full((len(items), 1), 3 * self._size + pattern), weights)

    def _on_springs(self, index: int, weights: Array, items: Array) -> Term:
        springs = np.arange(*self._first_spring[index : index + 2])
        return Term(items, self._forces + 2 * springs[:, None] + np.arange(2), weights)

    def _add(self, terms: list[Term], items: int, rows: int) -> Array:
        """Register rows, and return their numbers (items, rows)."""
        numbers = self.count + np.arange(items * rows).reshape(items, rows)
        self.count += numbers.size
        for term in terms:
            weights = np.broadcast_to(term.weights, (len(term.items), *term.weights.shape[1:]))
            used = (weights != 0).any(axis=-1) & (term.columns >= 0)[:, None]
            item, row, column = np.nonzero(used)
            self._entries.append((numbers[term.items[item], row], term.columns[item, column], weights[used]))
        return numbers

    def probes(self) -> list[Probes]:
        """The rows for each pack of samples."""
        count, none = self.frame.count, np.zeros(0, dtype=int)
        rows, columns = (np.concatenate([none, *(entry[side] for entry in self._entries)]) for side in (0, 1))
        spread = [np.broadcast_to(weights, (len(weights), count)) for _, _, weights in self._entries]
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(self.count + 1)).astype(np.int32)
        weights = packed(np.concatenate([np.zeros((0, count)), *spread])[order], count)
        return [Probes(starts, columns[order].astype(np.int32), pack) for pack in weights]

    def formula(self, response: Response) -> Formula:
        if response.quantity in ENERGIES:
            return lambda values: values[ENERGIES.index(response.quantity) - len(ENERGIES)]
        if response.quantity in ("displacement", "velocity", "acceleration"):
            return self._motion(response)
        return getattr(self, f"_{response.quantity}")(response)

    def _motion(self, response: Response) -> Formula:
        assert response.node is not None
        dofs, rows = self.frame.node_motion(self.frame.layout.node(response.node))
        order = ("displacement", "velocity", "acceleration").index(response.quantity)
        weights = rows[list(components_of(response.component))][None]
        numbers = self._add(self._on_motion(order, dofs[None], weights), 1, weights.shape[1])[0]
        return lambda values: resultant(values[numbers])

    def _reaction(self, response: Response) -> Formula:
        numbers = np.array([self._reaction_row(response, which) for which in components_of(response.component)])
        return lambda values: resultant(values[numbers])

    def _reaction_row(self, response: Response, component: int) -> int:
        """By virtual work: on a rigid motion of the whole for the total, or of the held components for some nodes."""
        dynamics, frame, layout, one = self.dynamics, self.frame, self.frame.layout, np.zeros(1, dtype=int)
        about, terms = stack(response.about or (0.0, 0.0, 0.0)), []
        if response.node is None:
            virtual, first = frame.rigid_mode(component, about), len(dynamics.soil)
            viscous = [part.scaled(dynamics.on_mass) for part in dynamics.mass] + dynamics.rotors
            matrices = [dynamics.geometric, viscous, dynamics.mass]
        else:
            nodes = [layout.node_index[name] for name in layout.model.nodes_of(response.node)]
            about = frame.coordinates[nodes[0]] if response.about is None and len(nodes) == 1 else about
            moved = np.zeros((len(frame.coordinates), 6, max(frame.coordinates.shape[-1], about.shape[-1])))
            moved[nodes] = rigid_motion(frame.coordinates[nodes] - about)[:, :, component]
            for order, attached in enumerate((frame.springs, frame.dashpots)):
                for item in attached:
                    weights = product(-moved[item.nodes, None], product(item.part.rigidity, item.part.strain))
                    terms += self._on_motion(order, item.part.dofs, weights, 0 * item.nodes)
            virtual, first = moved.reshape(layout.size, -1) * np.isin(np.arange(layout.size), layout.fixed)[:, None], 0
            matrices = [dynamics.stiffness, dynamics.damping(), dynamics.mass]
        for order, parts in enumerate(matrices):
            terms += self._on_motion(order, np.arange(layout.size)[None], forces(parts, virtual)[None, None])
        for pattern, loads in enumerate(dynamics.patterns.vectors):
            terms.append(self._on_factor(pattern, -(virtual * loads).sum(axis=0)[None, None, None], one))
        for index, springs in list(enumerate(dynamics.spring_sets))[first:]:
            weights = transpose(product(springs.strain(), virtual[springs.dofs][:, :, None]))
            terms.append(self._on_springs(index, weights, 0 * springs.elements))
        return self._add(terms, 1, 1)[0, 0]

    @cached
    def _fine(self) -> list[Loading]:
        return self.dynamics.patterns.gathered(fine=True)

    def _end_forces(self, group: int) -> list[Term]:
        """What the nodes apply to each element, in local axes: elastic, viscous and inertial, less its loads."""
        dynamics, beams = self.dynamics, self.frame.groups[group]
        elastic = product(transpose(beams.deformation), product(beams.stiffness.rigidity, beams.stiffness.strain))
        inertial = product(dynamics.mass[group].rigidity, beams.to_local)
        viscous = elastic * dynamics.on_stiffness + inertial * dynamics.on_mass
        if dynamics.geometric:
            elastic = elastic + product(dynamics.geometric[group].rigidity, beams.to_local)
        terms = [
            t for order, w in enumerate((elastic, viscous, inertial)) for t in self._on_motion(order, beams.dofs, w)
        ]
        for index, springs in enumerate(dynamics.spring_sets):
            if springs.group == group and not springs.under_toe:
                terms.append(self._on_springs(index, transpose(springs.rows), springs.elements))
        for pattern, loading in enumerate(dynamics.patterns.loadings):
            if loads := loading.members[group]:
                terms.append(self._on_factor(pattern, -loads.local_nodal_loads()[:, :, None], np.arange(len(beams))))
        return terms

    def _sections(self, group: int, elements: Array) -> Array:
        """The rows of the section forces at some elements' stations: (6, elements, stations).

        Given loads enter exactly. Inertia, soil and water are taken as linear along the element.
        """
        beams = self.frame.groups[group]
        xi = within(beams.edges(fine=True), STATIONS)
        from_tip, from_root = _interpolation(beams, xi)
        ends = np.concatenate(np.broadcast_arrays(-from_root, from_tip), axis=2)
        terms = [Term(t.items, t.columns, product(ends[t.items], t.weights)) for t in self._end_forces(group)]
        for pattern, loading in enumerate(self._fine):
            if loads := loading.members[group]:
                shape = (len(beams), xi.shape[1] // 3, 3, self.frame.count)
                exact = np.stack([np.broadcast_to(force, shape) for force in loads.cantilever_forces(STATIONS)], axis=3)
                exact = exact.reshape(len(beams), -1, 1, self.frame.count)
                terms.append(self._on_factor(pattern, exact - product(from_root, exact[:, :6]), np.arange(len(beams))))
        place = np.full(len(beams), -1)
        place[elements] = np.arange(len(elements))
        kept = [(t, place[t.items] >= 0) for t in terms]
        terms = [Term(place[t.items[own]], t.columns[own], t.weights[own]) for t, own in kept]
        return np.moveaxis(self._add(terms, len(elements), 6 * xi.shape[1]).reshape(len(elements), -1, 6), 2, 0)

    def _chosen(self, member: str | None) -> list[tuple[int, Beams, Array]]:
        return self.frame.holding(self.frame.layout.members(member))

    def _at_end(self, response: Response) -> tuple[Beams, int, int, Array]:
        assert response.member is not None and response.node is not None
        end = end_of(self.frame.layout, response.member, response.node)
        group, beams, element = next(
            (g, b, e) for g, b, own in self._chosen(response.member) for e in own if b.fraction[e, end] == end
        )
        return beams, element, end, self._sections(group, np.array([element]))[:, 0, -end]

    def _member_force(self, response: Response) -> Formula:
        number = self._at_end(response)[3][components_of(response.component)[0]]
        return lambda values: values[number]

    def _crack_energy(self, response: Response) -> Formula:
        beams, element, end, numbers = self._at_end(response)
        sites = [site for site in beams.cracks if site.crack and (site.element, site.end) == (element, end)]
        compliance = sum(map(beams.crack_compliance, sites))
        return lambda values: np.einsum("its,ijs,jts->ts", values[numbers], compliance, values[numbers]) / 2

    def _stress(self, response: Response) -> Formula:
        warn_of_bows(self.frame.layout.model, response.member)
        found = []
        for group, beams, elements in self._chosen(response.member):
            own = beams.only(elements)
            edges = own.edges(fine=True)
            section = map_samples(own.section_at(within(edges, STATIONS)), lambda array: array[:, :, None])
            found.append((section, self._sections(group, elements), np.diff(edges, axis=1)[:, :, None] > 1e-12))

        def peak(values: Array) -> Array:
            peaks = []
            for section, numbers, real in found:
                stress = stress_in_time(section, values, numbers)
                peaks.append(
                    (peak_between(stress.reshape(len(stress), -1, 3, *stress.shape[2:])) * real).max(axis=(0, 1))
                )
            return np.max(peaks, axis=0)

        return peak

    def _strain_energy(self, response: Response) -> Formula:
        """That of the nodes' motion, and that which the given loads store in elements whose nodes are held."""
        chosen, parts = self._chosen(response.member), self.frame.stiffness()
        if response.member is not None:
            basic = [(b, product(b.stiffness.rigidity, b.stiffness.strain), own) for _, b, own in chosen]
            parts = [Part(beams.dofs, forces, beams.flexibility).only(own) for beams, forces, own in basic]
        rows = [self._add(self._on_motion(0, part.dofs, part.strain), *part.strain.shape[:2]) for part in parts]
        unit, one = np.ones((1, 1, 1, 1)), np.zeros(1, dtype=int)
        factors = [self._add([self._on_factor(pattern, unit, one)], 1, 1)[0, 0] for pattern in range(len(self._fine))]
        held, coupling = np.zeros((len(factors), len(factors), self.frame.count)), []
        for place, (group, beams, own) in enumerate(chosen):
            loads = {j: loading.members[group] for j, loading in enumerate(self._fine) if loading.members[group]}
            states = {j: SectionForces(item, np.zeros((self.frame.layout.size, 1)), False) for j, item in loads.items()}
            for j, state in states.items():
                for k, other in states.items():
                    held[j, k] += state.mutual_energy(other)[own].sum(axis=0)
                    if response.member is None:
                        held[j, k] += sum(state.crack_energy(site, other) for site in beams.cracks)
                if response.member is not None and state.cantilever is not None:  # without its cracks, not orthogonal
                    coupling.append((place, j, (apply(beams.flexibility, state.basic) + state.cantilever[0])[own]))

        def energy(values: Array) -> Any:
            total = np.einsum("jts,jks,kts->ts", values[factors], held, values[factors])
            for numbers, part in zip(rows, parts, strict=True):
                strain = values[numbers]
                total += (strain * np.einsum("eijs,ejts->eits", part.rigidity, strain)).sum(axis=(0, 1)) / 2
            for place, j, bent in coupling:
                total += values[factors[j]] * np.einsum("eits,eis->ts", values[rows[place]], bent)
            return total

        return energy

    def _soil_energy(self, response: Response) -> Formula:
        soil = self.dynamics.soil
        rows = [self._add(self._on_motion(0, item.dofs, item.strain()), len(item.elements), 2) for item in soil]

        def energy(values: Array) -> Array:
            total = np.zeros(values.shape[1:])
            sizes = {}
            for item, numbers in zip(soil, rows, strict=True):
                a, b = np.moveaxis(values[numbers.T], 2, 1)
                size = sizes[item] = np.hypot(a, b) * (item.facing * a >= 0)
                for point, weight in zip(*gauss(12), strict=True):  # squared, to crowd them where the curve bends
                    force = resistance(item.curve, point**2 * size)
                    if item.leader is not None:  # along the straight path from rest
                        force = force * resistance(item.leader.curve, point**2 * sizes[item.leader])
                    total += (2 * point * weight * size * force).sum(axis=1)
            return total

        return energy


def _interpolation(beams: Beams, xi: Array) -> tuple[Array, Array]:
    """Section forces at `xi` from those at the tip and at the root: two of (elements, points × 6, 6, samples)."""
    length = beams.length[:, None]
    size = np.broadcast_shapes(length.shape, xi.shape)
    root = np.zeros((*size[:2], 6, 6, size[2]))
    for component in range(6):
        root[:, :, component, component] = 1 - xi if component < 4 else (1 - xi) ** 2 * (1 + 2 * xi)
    for deflection, rotation, sign in PLANES:
        root[:, :, rotation, deflection] = -sign * length * xi * (1 - xi) ** 2
    root = root.reshape(size[0], -1, 6, size[2])
    lever = np.broadcast_to(length * (1 - xi), size)
    carried = transport(lever.reshape(-1, size[2])).reshape(root.shape)
    return carried - product(root, transport(beams.length)), root
