"""Nonlinear springs packed for the kernels, and static balance on them."""

from collections.abc import Sequence

import numpy as np

from ...common.compiled.simd import WIDTH, work_array
from ...common.samples import Array, Value, stack
from ...elements.algebra import apply
from ..frame.assembly import Part
from ..frame.frame import Frame
from ..frame.soil_springs import PointSprings
from .batched import System, packed, unpacked
from .newton_kernel import Springs, Work, push


def _joined(arrays: Sequence[Array], *shape: int) -> Array:
    """Arrays of shape (items, *shape, samples or 1) as one."""
    samples = max((array.shape[-1] for array in arrays), default=1)
    spread = [np.broadcast_to(array, (len(array), *shape, samples)) for array in arrays]
    return np.concatenate([np.zeros((0, *shape, samples)), *spread])


class SpringSystem:
    """The equations of a block of samples, with room for the `parts` and for the `spring_sets`' tangents."""

    def __init__(self, frame: Frame, parts: Sequence[Part], spring_sets: Sequence[PointSprings]) -> None:
        self.count = frame.count
        self.strain = _joined([item.strain() for item in spring_sets], 2, 12)
        self.dofs = np.concatenate([np.zeros((0, 12), dtype=int), *(item.dofs for item in spring_sets)])
        room = Part(self.dofs, self.strain, np.ones((len(self.dofs), 2, 2, 1)))
        self.system = system = System.of([*parts, room], frame.layout.free, frame.layout.size)
        used = (self.strain != 0).any(axis=(1, 3)) & (system.equation[self.dofs] >= 0)
        kinds, curves = [np.zeros((0, 5), dtype=int)], []
        knots: list[tuple[Value, Value]] = []
        firsts = np.cumsum([0, *(len(item.elements) for item in spring_sets)])
        for item in spring_sets:
            curve = item.curve
            kind = (curve.kind, len(knots), len(knots) + len(curve.knots), item.facing, -1)
            kinds.append(np.tile(np.array(kind, dtype=int), (len(item.elements), 1)))
            if item.leader is not None:
                kinds[-1][:, 4] = firsts[spring_sets.index(item.leader)] + np.arange(len(item.elements))
            knots += curve.knots
            terms = (curve.force / curve.reach, 1 / curve.reach, curve.peak, curve.residual, 0.0, 0.0)
            curves.append(np.stack(np.broadcast_arrays(*terms), axis=1))
        values = stack([value for knot in knots for value in knot])
        self._shared = (
            np.concatenate([[0], np.cumsum(used.sum(axis=1))]).astype(np.int32),
            system.equation[self.dofs][used],
            system.slots(self.dofs)[used[:, :, None] & used[:, None]],
            np.concatenate(kinds).astype(np.int32),
        )
        varying = (self.strain.swapaxes(1, 2)[used], _joined(curves, 6), values.reshape(-1, 2, values.shape[-1]))
        self._packs = [packed(array, self.count) for array in varying]

    def springs(self, pack: int) -> Springs:
        rows, curves, knots = (array[pack] for array in self._packs)
        return Springs(*self._shared, rows, curves, knots)

    def work(self, matrix: Array) -> Work:
        equations, springs = len(self.system.dofs), len(self.dofs)
        vectors = [work_array(equations) for _ in range(3)] + [work_array(springs, size) for size in (2, 2, 2, 2, 3, 3)]
        return Work(matrix, work_array(len(matrix)), self.system.factor_space(), *vectors)

    def offsets(self, imposed: Array | None) -> Array:
        """The springs' motion under imposed displacements alone, in packs."""
        motion = np.zeros((len(self.dofs), 2, 1)) if imposed is None else apply(self.strain, imposed[self.dofs])
        return packed(motion, self.count)

    def balance(self, parts: Sequence[Part], loads: Array, imposed: Array | None) -> tuple[Array, Array]:
        """The free motion (dofs, samples) under the loads, and the share of them that each sample could carry."""
        system = self.system
        matrices, offsets = system.matrices(parts, self.count), self.offsets(imposed)
        forces = packed(loads[system.dofs], self.count)
        motions, reached = work_array(len(matrices), 2, len(system.dofs)), np.zeros((len(matrices), 1, WIDTH))
        for pack, matrix in enumerate(matrices):
            push(
                system.pattern,
                self.springs(pack),
                self.work(matrix),
                forces[pack],
                offsets[pack],
                motions[pack],
                reached[pack],
            )
        motion = np.zeros((len(loads), self.count))
        motion[system.dofs] = unpacked(motions[:, 0], self.count)
        return motion, unpacked(reached, self.count)[0]
