"""Linear statics by the least work that is exact, chosen by what varies between samples."""

from collections.abc import Callable, Sequence

import numpy as np

from ...common.errors import MechanismError
from ...common.samples import Array
from ..frame.assembly import Part, assemble, forces
from ..frame.frame import Batch, Frame
from .factor import Factor

FEW = 36
"""The most degrees of freedom that varying elements may touch for the rest to be condensed onto them."""


def checked_factor(batch: Batch, parts_of: Callable[[Frame], Sequence[Part]]) -> Factor:
    """The factor of a sample that is sound. The structure is a mechanism if the first, middle and last all are."""
    layout, last = batch.frame.layout, int(batch.usable.sum()) - 1
    trials = sorted({0, last // 2, last})
    for which in trials[:-1]:
        try:
            return Factor(parts_of(batch.reference(which)), layout.free, layout)
        except MechanismError:
            continue
    return Factor(parts_of(batch.reference(last)), layout.free, layout)


class Condensed:
    """Loads only, or a few elements: the fixed stiffness is factored once and condensed onto the varying elements.

    Each sample then needs one small solve on that boundary, a low-rank update. A few displacements come from their
    adjoints, as dot products with the loads.
    """

    def __init__(self, batch: Batch, steady: list[bool], boundary: Array) -> None:
        layout, self.steady, self.boundary = batch.frame.layout, steady, boundary
        parts = [part for part, same in zip(batch.reference().stiffness(), steady, strict=True) if same]
        self.inside = np.setdiff1d(layout.free, boundary)
        self.factor = Factor(parts, self.inside, layout)
        coupling = assemble(parts, self.inside, boundary, layout.size)
        # The motion of the whole when one boundary degree of freedom moves and the others are held.
        self.spread = self.factor.expand(-self.factor.solve(coupling.toarray()))
        self.spread[boundary, np.arange(len(boundary))] = 1
        self.schur = (
            self.spread.T @ forces(parts, self.spread) if boundary.size and parts else 0 * np.eye(len(boundary))
        )
        self._inverse: Array | None = None

    def reduce(self, frame: Frame, loads: Array) -> Array:
        """The boundary's motion, from which the rest follows."""
        size = len(self.boundary)
        if not size:
            return np.zeros((0, frame.count))
        place = np.full(len(loads), size)
        place[self.boundary] = np.arange(size)
        matrix = np.zeros((size + 1, size + 1, frame.count))
        matrix[:size, :size] = self.schur[:, :, None]
        for part, same in zip(frame.stiffness(), self.steady, strict=True):
            for item, places in enumerate(() if same else place[part.dofs]):
                used = np.flatnonzero(places < size)
                own = Part(places[None, used], part.strain[None, item][:, :, used], part.rigidity[None, item]).matrix()
                if len(set(places[used])) == len(used):
                    matrix[np.ix_(places[used], places[used])] += own[0]
                else:
                    np.add.at(matrix, np.ix_(places[used], places[used]), own[0])
        return _solve_small(matrix[:size, :size], self.spread.T @ loads)

    def motion(self, loads: Array, reduced: Array) -> Array:
        inside = len(self.inside)
        if inside <= 1000 and loads.shape[-1] > inside / 2:
            if self._inverse is None:
                self._inverse = self._adjoints(np.arange(len(loads)))
            held = self._inverse @ loads
        else:
            held = self.factor.expand(self.factor.solve(loads[self.inside]))
        return held + self.spread @ reduced

    def _adjoints(self, dofs: Array) -> Array:
        return self.factor.expand(self.factor.solve((self.inside[:, None] == dofs).astype(float))).T

    def rows(self, dofs: Array, loads: Array, reduced: Array) -> Array:
        """`motion(...)[dofs]`."""
        if loads.shape[-1] <= len(dofs):
            return self.motion(loads, reduced)[dofs]
        return self._adjoints(dofs) @ loads + self.spread[dofs] @ reduced


def _solve_small(matrix: Array, loads: Array) -> Array:
    """Dense positive definite systems (n, n, samples), by elimination in place. One that is singular gives NaN."""
    size, diagonal = len(matrix), np.einsum("iis->is", matrix).copy()
    motion = np.array(np.broadcast_to(loads, diagonal.shape))
    for k in range(size):
        matrix[k, k] = np.where(matrix[k, k] > 1e-13 * diagonal[k], matrix[k, k], np.nan)
        multipliers = matrix[k, k + 1 :] / matrix[k, k]
        motion[k + 1 :] -= multipliers * motion[k]
        for row in range(k + 1, size):
            matrix[row, row:] -= multipliers[row - k - 1] * matrix[k, row:]
    for k in reversed(range(size)):
        motion[k] /= matrix[k, k]
        motion[:k] -= matrix[:k, k] * motion[k]
    return motion


class Direct:
    """Most of the stiffness varies, or it is not linear: each sample's whole motion is found and kept."""

    def reduce(self, frame: Frame, loads: Array) -> Array:
        from .batched import System

        parts = frame.stiffness()
        return System.of(parts, frame.layout.free, frame.layout.size).solve(parts, loads, frame.count)

    def motion(self, loads: Array, reduced: Array) -> Array:
        return reduced

    def rows(self, dofs: Array, loads: Array, reduced: Array) -> Array:
        return reduced[dofs]


def choose(batch: Batch) -> Condensed | Direct:
    frame = batch.frame
    steady = [not group.varies for group in frame.groups] + [not springs.part.varies for springs in frame.springs]
    dofs = [group.dofs for group in frame.groups] + [springs.part.dofs for springs in frame.springs]
    touched = [item.ravel() for item, same in zip(dofs, steady, strict=True) if not same]
    if not touched:
        return Condensed(batch, steady, frame.layout.free[:0])
    checked_factor(batch, Frame.stiffness).warn_if_ill_conditioned()
    boundary = np.intersect1d(np.concatenate(touched), frame.layout.free)
    return Condensed(batch, steady, boundary) if len(boundary) <= FEW else Direct()
