"""One sample reduced to its lowest modes, with a static correction for all the others.

Shapes Φ have unit stiffness, so the equations are (1 + iω·C − ω²·μ)·q = Φᵀ·f, where μ is each mode's 1/ω². The motion
is Φ·q plus what the modes leave out of the static answer, (K⁻¹ − Φ·Φᵀ)·f. Damping need not be proportional.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from ...common.errors import warn
from ...common.samples import Array
from ..frame.assembly import Part, assemble
from ..frame.frame import Frame
from ..frame.inertia import mass_parts
from ..frame.soil_springs import soil_springs
from ..solvers import eigen
from ..solvers.factor import Factor
from ..statics.analysis import at_rest
from .added_damping import soil_dashpots
from .equations import Rayleigh
from .linear_outputs import Outputs
from .modal import warn_if_coarse_for_mode

_FEWEST_MODES, _MOST_MODES = 8, 128
_REACH = 2.5
"""Modes are kept up to this many times the highest frequency that is solved."""
_MATRICES_AT_ONCE = 2_000_000
"""Complex numbers in the matrices of one call of the solver."""


@dataclass(frozen=True, eq=False)
class Influence:
    """Outputs in terms of the reduced system: `static` on the forces at the points, `modal` on q, q̇ and q̈."""

    static: Array
    modal: Array
    order: Array

    def only(self, rows: Array) -> "Influence":
        return Influence(self.static[rows], self.modal[rows], self.order[rows])


class ModalSystem:
    """The `shapes` (free dofs, modes) and the matrices of a frame of one sample, at some `frequencies` (Hz).

    `damping` is the ratio of every mode, or a `Rayleigh`. None leaves out inertia and damping altogether.
    """

    def __init__(self, frame: Frame, frequencies: Array, damping: float | Rayleigh | None) -> None:
        self.frame, self.omega, self._free = frame, 2 * np.pi * frequencies, frame.layout.free
        self.soil, self.masses, stiffness = soil_springs(frame), mass_parts(frame), at_rest(frame)
        self._factor = Factor(stiffness, self._free, frame.layout)
        self.shapes, self.inverses = np.zeros((len(self._free), 0)), np.zeros(0)
        dashpots = [item.part for item in frame.dashpots] + soil_dashpots(frame)
        if damping is not None and self._free.size:
            self._find_modes(stiffness)
        self.natural = 1 / (2 * np.pi * np.sqrt(self.inverses))
        if dashpots and self.inverses.size:
            self.add_shapes(self._matrix(dashpots) @ self.shapes)
        self.damping = self.projected(dashpots)
        if frame.soil is not None and self.natural.size:
            self.damping += 4 * np.pi * frame.soil.damping * self.natural[0] * np.diag(self.inverses)
        if isinstance(damping, Rayleigh):
            on_mass, on_stiffness = damping.coefficients
            members = self.projected([beams.stiffness for beams in frame.groups])
            self.damping += on_mass * np.diag(self.inverses) + on_stiffness * members
        elif damping is not None:
            self.damping += np.diag(2 * damping * np.sqrt(self.inverses))

    def _find_modes(self, stiffness: list[Part]) -> None:
        count, least = _FEWEST_MODES, (_REACH * self.omega[-1]) ** -2.0
        while True:
            inverses, shapes = eigen.single(stiffness, self.masses, self.frame.layout, count)
            if inverses[-1] < least or count >= _MOST_MODES:
                break
            count *= 2
        if inverses[-1] > self.omega[-1] ** -2.0:
            warn(f"Only the lowest {count} modes move in the frequency domain, yet the waves reach more of them.")
        kept = inverses > 1.01 * inverses[-1]  # The last mode may have a twin that was not found.
        self.shapes, self.inverses = shapes[self._free][:, kept], inverses[kept]
        if (reached := self.inverses[self.inverses > self.omega[-1] ** -2.0]).size:
            warn_if_coarse_for_mode(self.frame, self.masses, 1 / reached[-1], "the modes that the waves reach")

    def add_shapes(self, loads: Array) -> None:
        """Add what the modes lack of the static shapes under `loads` (free dofs, cases), as further modes.

        A dashpot's force depends on the motion, so it cannot be left to the static correction.
        """
        stiffness, whole = self._factor.matrix, self._factor.solve(loads)
        whole = whole / np.sqrt(max(np.sum(whole * loads, axis=0).max(), 1e-300))
        rest = whole - self.shapes @ (self.shapes.T @ (stiffness @ whole))
        energies, axes = linalg.eigh(rest.T @ (stiffness @ rest))
        rest = rest @ axes[:, energies > 1e-8] / np.sqrt(energies[energies > 1e-8])
        if rest.size:
            inverses, axes = linalg.eigh(rest.T @ (self._matrix(self.masses) @ rest))
            self.shapes = np.hstack([self.shapes, rest @ axes])
            self.inverses = np.concatenate([self.inverses, np.maximum(inverses, 0.0)])

    def _matrix(self, parts: list[Part]) -> sparse.csc_array:
        return assemble(parts, self._free, self._free, self.frame.layout.size)

    def projected(self, parts: list[Part]) -> Array:
        """The parts' matrix between the shapes."""
        return self.shapes.T @ (self._matrix(parts) @ self.shapes)

    def at(self, motion: sparse.csr_array) -> Array:
        """The rows of `motion` in each shape: (rows, modes)."""
        return motion[:, self._free] @ self.shapes

    def influence(self, outputs: Outputs, motion: sparse.csr_array) -> Influence:
        """For forces at points that move by the rows of `motion`. It takes one static solve for each output."""
        modal = [self.at(rows) for rows in outputs.on_motion]
        adjoint = self._factor.solve(outputs.on_motion[0][:, self._free].T.toarray()) - self.shapes @ modal[0].T
        static = (motion[:, self._free] @ adjoint).T + outputs.on_points.toarray()
        return Influence(np.ascontiguousarray(static), np.hstack(modal), outputs.order)

    def solve(self, damping: Array, loads: Array) -> Array:
        """q for `loads` (states, cases, modes, frequencies) and further `damping` (states, modes, modes)."""
        motion, omega = np.zeros(loads.shape, dtype=complex), self.omega[:, None, None]
        if not self.inverses.size:
            return motion
        base = np.eye(len(self.inverses)) - omega**2 * np.diag(self.inverses) + 1j * omega * self.damping
        if not damping.any():
            stacked = loads.transpose(3, 2, 0, 1).reshape(*base.shape[:2], -1)
            solved = np.linalg.solve(base, stacked).reshape(*base.shape[:2], *loads.shape[:2])
            return np.ascontiguousarray(solved.transpose(2, 3, 1, 0))
        step = max(_MATRICES_AT_ONCE // base.size, 1)
        for first in range(0, len(loads), step):
            own = slice(first, first + step)
            matrices = base + 1j * omega * damping[own, None]
            motion[own] = np.linalg.solve(matrices, loads[own].transpose(0, 3, 2, 1)).transpose(0, 3, 2, 1)
        return motion

    def rates(self, motion: Array) -> Array:
        """q, q̇ and q̈ from q (..., modes, frequencies), one after another as `Influence.modal` takes them."""
        return np.concatenate([motion, 1j * self.omega * motion, -(self.omega**2) * motion], axis=-2)
