"""A block of samples of a linear structure, made ready for many loads: factored, with its response to unit loads."""

from collections.abc import Callable

import numpy as np

from ...common.compiled.numpy_names import packed_columns
from ...common.compiled.simd import WIDTH, work_array
from ...common.samples import Array
from ...elements.algebra import apply, product, transpose
from ..frame.assembly import scatter
from ..frame.beams import Beams
from ..frame.caching import cached
from ..frame.frame import Frame
from ..frame.loading import Loading
from ..frame.member_loads import MemberLoads
from ..solvers.batched import System, contiguous
from ..solvers.strategy import Condensed
from . import state_kernel
from .state_kernel import POINTS


def _end_loads(loads: MemberLoads) -> Array:
    """The nodal loads, then the basic forces with both nodes held: (elements, 18, samples)."""
    beams, (sag, root) = loads.beams, loads.cantilever_ends()
    held = loads.held_forces(sag, root)
    local = -apply(transpose(beams.deformation), held)
    local[:, :6] += root
    nodal = apply(transpose(beams.to_local), local)
    return np.concatenate([nodal, np.broadcast_to(held, (len(held), 6, nodal.shape[-1]))], axis=1)


def _unit_end_loads(beams: Beams, edges: Array) -> Array | None:
    """`_end_loads` for each unit moment, or None where that is more work than the states themselves."""
    size = 12 * (edges.shape[1] - 1)
    units = np.eye(size).reshape(1, -1, 4, 3, size)
    if not beams.varies and edges.shape[-1] == 1:
        return contiguous(_end_loads(MemberLoads(beams, edges, units))[..., None])
    if size > 12:
        return None
    return contiguous(np.stack([_end_loads(MemberLoads(beams, edges, units[..., [k]])) for k in range(size)], axis=2))


class Structure:
    """`shared` is the factor of a stiffness that no sample changes. `fine` cuts elements into their spans.

    What it works out for the steady loads of one heading is `kept` for the others.
    """

    def __init__(self, frame: Frame, shared: Condensed | None, fine: bool) -> None:
        self.frame, self.shared, self.fine = frame, shared, fine
        self.edges = [beams.edges(fine) for beams in frame.groups]
        counts = [
            len(b) * (edges.shape[1] - 1) * len(POINTS) for b, edges in zip(frame.groups, self.edges, strict=True)
        ]
        self.first_stations = np.cumsum([0, *counts])
        self.kept: dict[object, object] = {}
        self._units: dict[int, Array | None] = {}

    @cached
    def _factors(self) -> tuple[System, Array]:
        parts, layout = self.frame.stiffness(), self.frame.layout
        system = System.of(parts, layout.free, layout.size)
        matrices = system.matrices(parts, self.frame.count)
        factors = work_array(len(matrices), len(system.factor_space()))
        state_kernel.factor_each(system.pattern, matrices, factors, work_array(len(system.dofs)))
        return system, factors

    def motion(self, loads: Array, columns: Array) -> Array:
        """Under `loads` (dofs, states), where each state is of the sample in `columns`."""
        if self.shared is not None:
            return self.shared.motion(loads, np.zeros((0, 1)))
        system, factors = self._factors
        solved = contiguous(np.broadcast_to(loads, (len(loads), len(columns)))[system.dofs])
        work = system.factor_space(), work_array(len(system.dofs))
        state_kernel.solve_states(system.pattern, factors, packed_columns(columns), solved, *work)
        motion = np.zeros((len(loads), len(columns)))
        motion[system.dofs] = solved
        return motion

    def end_loads(self, loading: Loading, columns: Array, highest: float) -> tuple[Array, list[Array]]:
        """The load vector of some states' line loads, and each group's held forces. No load is above `highest`."""
        frame, packs, count = self.frame, packed_columns(columns), len(columns)
        total = contiguous(np.broadcast_to(loading.frame.on_masters(loading.on_nodes()), (frame.layout.size, count)))
        held = []
        for index, (beams, loads) in enumerate(zip(frame.groups, loading.members, strict=True)):
            lowest = np.minimum(beams.origin[:, 2], beams.origin[:, 2] + beams.chord[:, 2]).min(axis=-1)
            if loads.line is None or not (wet := np.flatnonzero(lowest <= highest)).size:
                held.append(np.zeros((len(beams), 6, 1)))
                continue
            if index not in self._units:
                self._units[index] = _unit_end_loads(beams, self.edges[index])
            if (unit := self._units[index]) is None:
                ends = _end_loads(loads)
                total += scatter(beams.dofs, ends[:, :12], len(total))
                held.append(contiguous(ends[:, 12:]))
                continue
            held.append(np.zeros((len(beams), 6, count)))
            line = contiguous(loads.line).reshape(len(beams), unit.shape[2], -1)
            state_kernel.add_end_loads(unit, line, beams.dofs, wet, packs, (total, held[-1]), work_array(2, 18))
        return total, held

    @cached
    def _groups(self) -> list[tuple[Array, Array, Array, Array]]:
        return [
            (
                beams.dofs,
                contiguous(product(beams.stiffness.rigidity, beams.stiffness.strain)),
                contiguous(beams.axes),
                contiguous(np.diff(edges, axis=1) * beams.length[:, None]),
            )
            for beams, edges in zip(self.frame.groups, self.edges, strict=True)
        ]

    def writer(
        self, wave: list[tuple[Array, Array, Array]], steady: tuple[Array, Array], packs: Array, members: Array | None
    ) -> Callable[[slice, Array], None]:
        """What writes the section forces of some packs of states, in some `members` (a mask) or in all.

        For each group, `wave` has the motion, the held forces and the line load.
        """
        work, groups = work_array(4, 6, 4), self.frame.groups
        elements = [np.arange(len(b)) if members is None else np.flatnonzero(members[b.member]) for b in groups]

        def write(part: slice, out: Array) -> None:
            for group, own, some, station in zip(self._groups, wave, elements, self.first_stations, strict=False):
                offsets = int(station), part.start * WIDTH
                state_kernel.station_forces(group, own, steady, some, packs[part], offsets, out, work)

        return write


def in_packs(forces: Array, columns: Array, out: Array) -> None:
    """Write some columns of `forces` (stations, 6, samples) as the kernels do."""
    chosen = np.minimum(columns[:, :WIDTH], forces.shape[-1] - 1)
    out[: len(columns)] = np.moveaxis(forces[..., chosen], 2, 0)
