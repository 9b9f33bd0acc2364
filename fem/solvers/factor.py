"""One sample's stiffness, factored by SuperLU, with the test for mechanisms."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...common.errors import InputError, MechanismError, warn
from ...common.samples import Array
from ..frame.assembly import Part, assemble, forces, quadratic, scatter
from ..frame.frame import Layout

# The softest mode's stiffness, relative to that of the degrees of freedom that it moves.
_MECHANISM, _ILL_CONDITIONED = 1e-15, 1e-11


class Factor:
    """Solves with the parts' matrix on the degrees of freedom `dofs`. A mechanism is refused.

    Pivots cannot tell a mechanism from a finely cut cantilever. The softest mode's energy can, when it is taken
    from the elements' deformations, where rigid motion cancels before it is squared.
    """

    def __init__(self, parts: Sequence[Part], dofs: Array, layout: Layout) -> None:
        self.parts, self.dofs, self.size = parts, dofs, layout.size
        self.matrix = assemble(parts, dofs, dofs, self.size)
        self.softness = 1.0
        if not dofs.size:
            return
        self._scale = self._reference_diagonal()[:, None] ** -0.5
        scaled = self.matrix.copy()
        scaled.data *= self._scale[scaled.indices, 0] * np.repeat(self._scale[:, 0], np.diff(scaled.indptr))
        if not np.isfinite(scaled.data).all():
            place = layout.describe(dofs[scaled.indices[np.isfinite(scaled.data).argmin()]])
            raise InputError(f"the stiffness at {place} is not a finite number; check the sizes and units around it")
        options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
        try:
            self._lu, singular = splu(scaled, **options), False
        except RuntimeError:
            self._lu, singular = splu(scaled + 1e-13 * sparse.eye_array(len(dofs), format="csc"), **options), True
        mode = np.cos(np.arange(len(dofs))[:, None] ** 2 * 0.7)
        for _ in range(3):
            mode = self._lu.solve(mode)
            mode /= np.abs(mode).max()
        self.softness = float(quadratic(parts, self.expand(mode * self._scale))[0] / (mode**2).sum())
        if singular or not self.softness > _MECHANISM:
            raise _mechanism(layout, dofs, np.abs(mode * self._scale)[:, 0] * (np.abs(mode[:, 0]) > 1e-3))

    def _reference_diagonal(self) -> Array:
        """The matrix's diagonal as it would be if no terms cancelled, and not far below its node's others."""
        diagonal = np.zeros((self.size, 1))
        for part in self.parts:
            strain = np.abs(part.strain[..., 0])
            terms = (strain * (np.abs(part.rigidity[..., 0]) @ strain)).sum(axis=1)
            diagonal += scatter(part.dofs, terms, self.size)
        blocks = diagonal.reshape(-1, 3)
        diagonal = np.maximum(blocks, 1e-16 * blocks.max(axis=1, keepdims=True)).ravel()[self.dofs]
        return np.where(diagonal > 0, diagonal, 1.0)

    def expand(self, values: Array) -> Array:
        """Values on `dofs` as values on all degrees of freedom."""
        full = np.zeros((self.size, values.shape[1]))
        full[self.dofs] = values
        return full

    def solve(self, loads: Array) -> Array:
        """Motions for loads of shape (dofs, cases), refined against the elements' own forces if digits were lost."""
        if not loads.size:
            return np.zeros(loads.shape)
        motion = self._scale * self._lu.solve(self._scale * loads)
        for _ in range(20 if self.softness < _ILL_CONDITIONED else 0):
            residual = loads - forces(self.parts, self.expand(motion))[self.dofs]
            correction = self._scale * self._lu.solve(self._scale * residual)
            motion += correction
            if (np.abs(correction).max(axis=0) <= 1e-9 * np.abs(motion).max(axis=0)).all():
                break
        return motion

    def warn_if_ill_conditioned(self) -> None:
        """For the solvers that do not refine."""
        if self.softness < 1e-13:
            warn(
                "The stiffness is badly conditioned, so rounding may reach the third digit. Use fewer divisions, or "
                "rigid links in place of very stiff members."
            )


def _mechanism(layout: Layout, dofs: Array, motion: Array) -> MechanismError:
    sliding = motion * (dofs % 6 < 3)
    loose = layout.describe(dofs[(sliding if sliding.any() else motion).argmax()])
    if sliding.any():
        remedy = (
            "Add a support, a spring or a member, or remove a release. If it is held, its stiffnesses differ too "
            "much to solve; use fewer elements, or rigid links for very stiff members"
        )
    else:
        remedy = "It only turns: support that rotation, as a truss's pins, a lone mass and a pile's twist all need"
    return MechanismError(f"the structure is a mechanism: nothing holds {loose}. {remedy}")
