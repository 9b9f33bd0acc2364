"""One sample of a turbine in a few shapes, whose stiffness and damping may differ from state to state."""

import copy

import numpy as np
from scipy import linalg, sparse

from ...common.samples import Array
from ..dynamics.added_damping import soil_dashpots
from ..dynamics.linear_outputs import Outputs, WetPoints
from ..dynamics.modal_system import Influence, ModalSystem
from ..frame.assembly import Part
from ..frame.frame import Frame
from ..frame.inertia import mass_parts
from ..frame.loading import Loading
from ..frame.soil_springs import soil_springs
from ..solvers.factor import Factor
from ..statics.stress_recovery import Recovery
from .stations import Stations

_SUBSPACE, _SPARE, _MOST_ROUNDS, _SETTLED = 16, 4, 12, 1e-5
_REACH = 2.0
"""Modes are kept up to this many times the highest frequency that is solved."""
_LOWEST, _WIDEST_STEP, _STEP_PER_DAMPING, _GROWTH = 0.025, 0.03, 0.8, 0.15
"""Steps in log frequency: fine over a resonance, and growing with the distance from it."""
_SOFTENING = 0.06
"""How far below a mode at rest the fine steps go on, for soil that softens under load."""
_PACK = 4


class ReducedTurbine(ModalSystem):
    """`stiffness` (states, shapes, shapes) is the identity, until the soil softens."""

    def __init__(self, frame: Frame, steady: Loading, second_order: bool, highest: float) -> None:
        self.frame, self._free, self.omega = frame, frame.layout.free, np.array([2 * np.pi * highest])
        self.soil, self.masses = soil_springs(frame), mass_parts(frame)
        parts = frame.stiffness() + [springs.initial() for springs in self.soil]
        self._factor, self._mass = Factor(parts, self._free, frame.layout), super()._matrix(self.masses)
        self.geometric: list[Part] = []
        if second_order:
            self.geometric = Recovery(steady, self.soil, self.static(steady.vector()), False).geometric()
            self._factor = Factor(parts := parts + self.geometric, self._free, frame.layout)
        if not self._iterate():
            self._find_modes(parts)
        self.natural = 1 / (2 * np.pi * np.sqrt(self.inverses))
        self.stiffness = np.zeros((0, 0, 0))

    def _matrix(self, parts: list[Part]) -> sparse.csc_array:
        return self._mass if parts is self.masses else super()._matrix(parts)

    def static(self, loads: Array) -> Array:
        """The motion (dofs, cases) under loads."""
        return self._factor.expand(self._factor.solve(loads[self._free]))

    def _iterate(self) -> bool:
        """Find the modes by subspace iteration, which is quickest when they are few. Return whether they were."""
        least, before = (_REACH * self.omega[-1]) ** -2.0, np.zeros(_SUBSPACE)
        if np.count_nonzero(self._mass.diagonal()) < 4 * _SUBSPACE:
            return False
        shapes = np.cos(0.7 * np.arange(len(self._free) * _SUBSPACE) ** 2).reshape(-1, _SUBSPACE)
        for _ in range(_MOST_ROUNDS):
            shapes = self._factor.solve(loads := self._mass @ shapes)
            try:
                inverses, axes = linalg.eigh(shapes.T @ (self._mass @ shapes), shapes.T @ loads, check_finite=False)
            except linalg.LinAlgError:
                return False
            shapes, inverses = shapes @ axes[:, ::-1], inverses[::-1]
            kept = max(np.count_nonzero(inverses > least), 2)
            if np.abs(before / inverses - 1)[:kept].max() < _SETTLED:
                self.shapes, self.inverses = shapes[:, :kept], inverses[:kept]
                return bool(inverses[-_SPARE] < least)
            before = inverses
        return False

    def complete(self, loads: Array, ratio: float) -> None:
        """Add the static shapes of `loads` (dofs, cases) and of the dashpots, then the damping and the frequencies."""
        frame, modes = self.frame, len(self.inverses)
        dashpots = [item.part for item in frame.dashpots] + soil_dashpots(frame)
        cases = np.hstack([loads[self._free], *([self._matrix(dashpots) @ self.shapes[:, :2]] if dashpots else [])])
        sizes = np.sqrt(np.abs(np.sum(self._factor.solve(cases) * cases, axis=0)))
        self.add_shapes(cases[:, sizes > 0] / sizes[sizes > 0])
        ratios = np.full(len(self.inverses), ratio)
        if frame.soil is not None:
            ratios += frame.soil.damping * np.sqrt(self.inverses / self.inverses[0])
        self.damping = np.diag(2 * ratios * np.sqrt(self.inverses)) + (self.projected(dashpots) if dashpots else 0.0)
        self.omega = 2 * np.pi * self._frequencies(ratios[:modes])

    def _frequencies(self, ratios: Array) -> Array:
        ends = np.log([min(_LOWEST, self.natural[0] / 2), self.omega[-1] / (2 * np.pi)])
        fine = np.linspace(ends[0], ends[1], int(np.ptp(ends) / min(ratios.min(), _WIDEST_STEP) * 4))
        above = fine - np.log(self.natural)[:, None]
        distance = np.maximum(above, -above - _SOFTENING * bool(self.soil)).clip(min=0)
        step = np.hypot(_STEP_PER_DAMPING * ratios[:, None], _GROWTH * distance).min(axis=0).clip(max=_WIDEST_STEP)
        count = np.concatenate([[0], np.cumsum(np.diff(fine) * 2 / (step[1:] + step[:-1]))])
        return np.exp(np.interp(np.linspace(0, count[-1], _PACK * int(count[-1] / _PACK + 2)), count, fine))

    def on_shapes(self, loads: Array) -> Array:
        """Loads (dofs, cases) as those of the shapes: (cases, shapes)."""
        return loads[self._free].T @ self.shapes

    def whole_shapes(self) -> Array:
        """(dofs, shapes)."""
        return self._factor.expand(self.shapes)

    def only(self, states: Array) -> "ReducedTurbine":
        twin = copy.copy(self)
        twin.stiffness = self.stiffness[states]
        return twin

    def solve(self, damping: Array, loads: Array, omega: Array | None = None) -> Array:
        from ...common.compiled.simd import work_array
        from .harmonic_kernel import solve

        size, parts = len(self.inverses), np.stack([loads.real, loads.imag], axis=-2)
        matrices = np.ascontiguousarray(self.stiffness), np.ascontiguousarray(self.damping + damping)
        rates = np.ascontiguousarray((self.omega if omega is None else omega)[None])
        solve(
            *matrices,
            np.ascontiguousarray(self.inverses),
            rates,
            parts,
            work_array(size, size, 2),
            work_array(1, size, 2),
        )
        motion = np.empty(loads.shape, dtype=complex)
        motion.real, motion.imag = parts[..., 0, :], parts[..., 1, :]
        return motion

    def influence(self, outputs: Outputs, motion: sparse.csr_array) -> Influence:
        """Section forces do not depend on the velocity, so this and `rates` leave it out."""
        whole = super().influence(outputs, motion)
        elastic, _, inertial = np.split(whole.modal, 3, axis=1)
        return Influence(whole.static, np.hstack([elastic, inertial]), whole.order)

    def rates(self, motion: Array) -> Array:
        return np.concatenate([motion, -(self.omega**2) * motion], axis=-2)

    def outputs(self, stations: Stations, points: WetPoints | None) -> Outputs:
        """N, My and Mz at each station: elastic, inertial and the soil's, less the water's loads on its element."""
        frame, width = self.frame, 0 if points is None else points.motion.shape[0]
        on_motion, dofs, on_points = [], [], []
        for group, elements, rows, signs in stations.rows():
            beams = frame.groups[group]
            to_local, stiffness = beams.to_local[..., 0], beams.stiffness
            local = np.zeros((len(beams), 12, 12)) + (self.geometric[group].rigidity[..., 0] if self.geometric else 0.0)
            for springs in self.soil:
                if springs.group == group and not springs.under_toe and springs.leader is None:
                    own = springs.rows[..., 0]
                    np.add.at(local, springs.elements, springs.curve.stiffness[:, :, None] * own.swapaxes(1, 2) @ own)
            elastic = beams.deformation[..., 0].swapaxes(1, 2) @ stiffness.rigidity[..., 0] @ stiffness.strain[..., 0]
            both = np.array([elastic + local @ to_local, self.masses[group].rigidity[..., 0] @ to_local])
            on_motion.append(both[:, elements[:, None], rows] * signs[:, None, None])
            dofs.append(beams.dofs[elements])
            for element, own, sign in zip(elements, rows, signs, strict=True):
                on_points.append(np.zeros((len(own), width)))
                if points is not None:
                    columns, loads = points.on_ends(group, element)
                    on_points[-1][:, columns] = -sign * loads[own]
        count, order = 3 * len(stations), stations.order
        places = np.repeat(np.concatenate(dofs)[order], 3, axis=0).ravel(), 12 * np.arange(count + 1)
        elastic, inertial = (
            sparse.csr_array((values.ravel(), *places), shape=(count, frame.layout.size))
            for values in np.concatenate(on_motion, axis=1)[:, order]
        )
        water = sparse.csr_array(np.array(on_points)[order].reshape(count, width))
        return Outputs((elastic, sparse.csr_array(elastic.shape), inertial), water, np.zeros(count, dtype=int))
