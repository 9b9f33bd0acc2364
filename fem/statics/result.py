"""The result of a static analysis. Each response is worked out when it is asked for, block by block."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, warn
from ...common.samples import Array, Value, Vector, stack, take, vector
from ...elements.algebra import apply, transpose
from ...loads.applied import ImposedDisplacement
from ...loads.waves.theory import UnchosenPhase
from ..frame import blocks
from ..frame.assembly import forces, quadratic, scatter
from ..frame.beams import within
from ..frame.blocks import block_size
from ..frame.caching import cached
from ..frame.frame import Batch, Frame, Index, Layout, Members, columns
from ..frame.loading import Loading
from ..frame.soil_springs import soil_springs
from ..model.geometry import cross
from ..model.model import Model, warn_of_bows
from ..model.responses import Response, components_of, resultant, section_force
from ..solvers.strategy import Condensed, Direct
from .member_results import MemberResult, by_member, end_of, places, station_count, to_global
from .stress_recovery import STATIONS, Recovery, SectionForces


@dataclass(frozen=True, eq=False)
class Solution:
    """Every sample's load vector and wave phase, and as much of its motion as the strategy needs to give the rest."""

    batch: Batch
    factors: dict[str, Value]
    second_order: bool
    strategy: Condensed | Direct
    phases: Array
    loads: Array
    reduced: Array

    def motion(self, frame: Frame, index: Index, dofs: Array | None = None) -> Array:
        """The motion of a block: (dofs, samples)."""
        loads, imposed = self.loads[:, index], None
        moves = [load for load in frame.loads if isinstance(load, ImposedDisplacement) and load.case in self.factors]
        if moves:
            loading, factors = Loading(frame), take(self.factors, index)
            loading.add([(load, factors[load.case]) for load in moves])
            imposed = loading.imposed()
            assert imposed is not None
            loads = loads - forces(frame.stiffness(), imposed)
        if dofs is None:
            return self.strategy.motion(loads, self.reduced[:, index]) + (0 if imposed is None else imposed)
        return self.strategy.rows(dofs, loads, self.reduced[:, index]) + (0 if imposed is None else imposed[dofs])

    def state(self, frame: Frame, index: Index, member: Members = None, fine: bool = True) -> Recovery:
        """A block's members under their loads: all of them, or at least `member`."""
        if self.batch.frame.count == 1 and fine:
            return self._single
        return self._state(frame if member is None else frame.only(member), self.motion(frame, index), index, fine)

    def _state(self, frame: Frame, motion: Array, index: Index, fine: bool) -> Recovery:
        phase = None if np.isnan(self.phases[index]).all() else self.phases[index]
        loading = Loading.combined(frame, take(self.factors, index), phase, fine)
        return Recovery(loading, soil_springs(frame), motion, self.second_order)

    @cached
    def _single(self) -> Recovery:
        return self._state(self.batch.frame, self.motion(self.batch.frame, slice(0, 1)), slice(0, 1), True)


class StaticResult:
    """Displacements, reactions, forces, stresses and energies, in SI units.

    Each is a float or an array, with a leading sample axis if the model has one. A sample with no answer is NaN.
    """

    def __init__(self, solution: Solution) -> None:
        self._solution, self._batch, self._layout = solution, solution.batch, solution.batch.frame.layout

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._layout.model.copy()

    @property
    def factors(self) -> dict[str, Value]:
        """The factor on each load case that took part."""
        return dict(self._solution.factors)

    @property
    def usable(self) -> Any:
        """Whether each sample has an answer."""
        return self._batch.public(self._batch.usable)

    @property
    def phase(self) -> Any:
        """The phase at which the wave acted, in degrees, or None without a wave."""
        sea = self._batch.frame.sea
        return (
            self._batch.public(self._solution.phases) if sea and sea.wave and "sea" in self._solution.factors else None
        )

    def _point_to_envelope(self) -> None:
        sea = self._batch.frame.sea
        if sea and sea.wave and isinstance(sea.wave.phase, UnchosenPhase) and "sea" in self._solution.factors:
            warn(
                "Stresses and member forces are those at the phase of largest base shear, at which a brace can be far "
                'from its worst. For that, ask for an envelope, with phase = "envelope"; or choose phase = "worst".'
            )

    def _ask(self, work: Callable[[Frame, Index], Array], numbers: int, *shape: int) -> Any:
        return self._batch.public(self._batch.collect(work, block_size(numbers, most=blocks.RESPONSE_BLOCK), shape))

    def _ask_members(self, work: Callable[[Recovery], Array], member: Members, *shape: int) -> Array:
        spans = sum(beams.spans * len(own) for _, beams, own in self._batch.frame.holding(member))
        cost = blocks.SECOND_ORDER_SPAN if self._solution.second_order else blocks.LOADED_ELEMENT
        size = block_size(int(spans) * cost + self._layout.size)
        return self._batch.collect(lambda frame, index: work(self._solution.state(frame, index, member)), size, shape)

    @property
    def displacements(self) -> Array:
        """x, y, z (m) and rx, ry, rz (rad) of every node, in the order of `model.nodes`: (nodes, 6)."""
        count = len(self._layout.node_index)
        motion = self._solution.motion
        return self._ask(lambda frame, i: frame.node_motions(motion(frame, i))[:count], self._layout.size, count, 6)

    def displacement(self, node: str, component: str) -> Value:
        """A global component of a node's motion, or its "horizontal" resultant, "magnitude" or "tilt"."""
        place, components = self._layout.node(node), list(components_of(component))

        def work(frame: Frame, index: Index) -> Array:
            dofs, rows = frame.node_motion(place)
            used = rows[components].any(axis=(0, 2))
            motion = self._solution.motion(frame, index, dofs[used])
            return resultant(apply(rows[None, components][:, :, used], motion[None])[0])

        return self._ask(work, 0)

    def _reactions(self, frame: Frame, index: Index) -> Array:
        solution, layout = self._solution, self._layout
        motion, parts = solution.motion(frame, index), frame.stiffness()
        if solution.second_order:
            parts += solution.state(frame, index, fine=False).geometric()
        held = np.zeros((layout.size, 1), dtype=bool)
        held[layout.fixed] = True
        parts = [part.only(items) for part in parts if (items := np.flatnonzero(held[part.dofs].any(axis=(1, 2)))).size]
        total = forces(parts, motion) - solution.loads[:, index]
        for springs in soil_springs(frame):
            pushes = springs.forces(motion)[:, springs.directions]
            rows = transpose(springs.strain()[:, : len(springs.directions)])
            total -= scatter(springs.dofs, apply(rows, pushes), layout.size)
        total = np.where(held, total, 0.0)
        for attached in frame.springs:
            force = apply(attached.part.rigidity, apply(attached.part.strain, motion[attached.part.dofs]))
            total -= scatter(6 * attached.nodes[:, None] + np.arange(6), force, layout.size)
        return total.reshape(-1, 6, frame.count)[: len(layout.node_index)]

    @property
    def _reaction_work(self) -> int:
        heavy = self._solution.second_order or self._batch.frame.soil is not None
        light = blocks.SOLVED_DOF if isinstance(self._solution.strategy, Direct) else blocks.CONDENSED_DOF
        return self._layout.size * (blocks.RECOVERED_DOF if heavy else light)

    @property
    def reactions(self) -> Array:
        """The force (N) and moment (N·m) that supports and springs apply at every node: (nodes, 6)."""
        return self._ask(self._reactions, self._reaction_work, len(self._layout.node_index), 6)

    def reaction(self, component: str, node: str | None = None, about: Vector | None = None) -> Value:
        """What supports and springs apply at a node or a group, or without one, what they and the soil apply in all.

        Moments are about the point `about`; by default a single node itself, and otherwise the origin.
        """
        components, layout = list(components_of(component)), self._layout
        nodes = [] if node is None else reacting_nodes(layout.model, node)
        point = stack(vector("about", (0.0, 0.0, 0.0) if about is None else about))
        if point.shape[-1] > 1 and self._batch.samples is None:
            wrench = np.array([[self.reaction(name, node, about=(0, 0, 0))] for name in COMPONENTS])
            moment = wrench[3:] - cross(point, wrench[:3])
            return resultant(np.concatenate(np.broadcast_arrays(wrench[:3], moment))[components])
        if point.shape[-1] not in (1, self._batch.frame.count):
            raise InputError(f"`about` has {point.shape[-1]} samples, and the model has {self._batch.samples}")

        def at_nodes(frame: Frame, index: Index) -> Array:
            at = [layout.node_index[name] for name in nodes]
            found = self._reactions(frame, index)[at]
            if about is not None or len(at) > 1:
                found[:, 3:] += cross(frame.coordinates[at] - columns(point, index), found[:, :3])
            return resultant(found.sum(axis=0)[components])

        def in_all(frame: Frame, index: Index) -> Array:
            loads = self._solution.loads[:, index]
            if self._solution.second_order:
                state = self._solution.state(frame, index, fine=False)
                loads = loads - forces(state.geometric(), state.motion)
            modes = [frame.rigid_mode(which, columns(point, index)) for which in components]
            return resultant(np.array([-(mode * loads).sum(axis=0) for mode in modes]))

        return self._ask(at_nodes if nodes else in_all, self._reaction_work)

    def stress(self, member: str | None = None) -> Value:
        """The largest von Mises stress in a member, a group or all, in Pa. No crack or joint concentrates it."""
        chosen = self._layout.members(member)
        if not self._layout.member_index:
            raise InputError("the model has no members, so it has no stress")
        self._point_to_envelope()
        warn_of_bows(self._layout.model, member)

        def work(state: Recovery) -> Array:
            peaks = [item.peak_stress()[own].max(axis=0) for item, own in _parts_of(state, chosen)]
            return np.max(np.broadcast_arrays(*peaks), axis=0)

        return self._batch.public(self._ask_members(work, chosen))

    def strain_energy(self, member: str | None = None) -> Value:
        """The energy in members, cracks and springs, in J, or that of a member or a group without cracks."""
        chosen = self._layout.members(member)

        def work(state: Recovery) -> Array:
            total: Any = sum(item.energy()[own].sum(axis=0) for item, own in _parts_of(state, chosen))
            if chosen is not None:
                return total
            total = total + sum(item.crack_energy(site) for item in state.members for site in item.beams.cracks)
            return total + quadratic([springs.part for springs in state.frame.springs], state.motion) / 2

        return self._batch.public(self._ask_members(work, chosen))

    def crack_energy(self, member: str, node: str) -> Value:
        """The energy in the crack at one end of a member, in J."""
        chosen, end = self._layout.member(member), cracked_end(self._layout, member, node)

        def work(state: Recovery) -> Any:
            sites = [(item, site) for item in state.members for site in item.beams.cracks]
            return sum(
                item.crack_energy(s) for item, s in sites if s.crack and (s.crack.member, s.end) == (member, end)
            )

        return self._batch.public(self._ask_members(work, chosen))

    def member_force(self, member: str, node: str, component: str) -> Value:
        """A section force at one end of a member, in local axes: "N" (tension), "Vy", "Vz", "T", "My" or "Mz".

        The local components "x" to "rz" name the same six.
        """
        chosen, end = self._layout.member(member), end_of(self._layout, member, node)
        self._point_to_envelope()
        which = section_force(component)

        def work(state: Recovery) -> Array:
            ends = ((item, e) for item, own in _parts_of(state, chosen) for e in own)
            item, element = next((item, e) for item, e in ends if item.beams.fraction[e, end] == end)
            return item.end_forces(element, end)[which]

        return self._batch.public(self._ask_members(work, chosen))

    @cached
    def _single_tables(self) -> dict[int, Array]:
        return _tables(self._solution.state(self._batch.frame, slice(0, 1)))

    def along(self, member: str) -> MemberResult:
        """Displacement, section forces, stress and soil reaction at stations along a member."""
        chosen, batch = self._layout.member(member), self._batch
        if batch.samples is None:
            table = self._single_tables[chosen]
        else:
            count = station_count(batch.frame, chosen, repeats=True)
            table = self._ask_members(lambda state: _tables(state)[chosen], chosen, count, 26)
        parts = (table[:, 0], table[:, 1:4], table[:, 4:7], table[:, 7:13], table[:, 13], table[:, 14:17])
        distance, coordinates, displacement, forces, stress, reaction = map(batch.public, parts)
        first = int(batch.usable.argmax())
        soil = take(batch.frame.soil, first)
        curves = tuple("" if soil is None else soil.curve_at(soil.surface - z) for z in table[:, 3, first])
        pisa = map(batch.public, (table[:, 17:20], table[:, 20:23].sum(axis=0), table[:, 23:].sum(axis=0)))
        return MemberResult(distance, coordinates, displacement, forces, stress, reaction, curves, *pisa)

    def response(self, response: Response) -> Value:
        """The value of any static `Response`."""
        keys = {key: getattr(response, key) for key in ("node", "component", "member", "about")}
        if not hasattr(self, response.quantity):
            raise InputError(f"{response.quantity} is a response in time; run a transient analysis")
        return getattr(self, response.quantity)(**{key: value for key, value in keys.items() if value is not None})

    def __repr__(self) -> str:
        kind = "second-order" if self._solution.second_order else "first-order"
        return f"<StaticResult, {kind}, {self._batch.summary()}>"


def _tables(state: Recovery) -> dict[int, Array]:
    """For each member, the columns of a `MemberResult`."""
    pieces = []
    for item in state.members:
        beams, xi = item.beams, within(item.edges, STATIONS)
        forces = np.moveaxis(item.station_forces.reshape(6, len(beams), xi.shape[1], -1), 0, 2)
        bare = getattr(beams.section, "width", 0) is None
        stress = forces[:, :, :1] * np.nan if bare else item.stress.reshape(*forces.shape[:2], 1, -1)
        reactions = (state.soil_reaction(item), state.toe_reaction(item))
        soil = [to_global(beams, half) for reaction in reactions for half in np.split(reaction, 2, axis=2)]
        pieces.append((beams, [*places(beams, xi), to_global(beams, item.motion), forces, stress, *soil]))
    return by_member(pieces, state.frame.count, repeats=True)


def _parts_of(state: Recovery, member: Members) -> list[tuple[SectionForces, Array]]:
    """The groups that hold a member, or all, and the elements concerned."""
    return [(state.members[place], own) for place, _, own in state.frame.holding(member)]


def reacting_nodes(model: Model, name: str) -> tuple[str, ...]:
    nodes = model.nodes_of(name)
    if not {*model.supports, *(item.node for item in model.springs + model.dashpots)} & set(nodes):
        raise InputError(f"{name!r} has no support or spring, so it has no reaction; name a supported node, or none")
    return nodes


def cracked_end(layout: Layout, member: str, node: str) -> int:
    end, model = end_of(layout, member, node), layout.model
    if not any((crack.member, crack.node) == (member, model.node_named(node)) for crack in model.cracks):
        raise InputError(f"member {member!r} has no crack at node {node!r}")
    return end
