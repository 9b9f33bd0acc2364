"""Natural modes and linear buckling."""

from collections.abc import Mapping

import numpy as np

from ...common.errors import InputError, MechanismError, collect_warnings, merging_warnings, warn
from ...common.samples import Array, Value, whole
from ..frame import blocks
from ..frame.assembly import Part, assemble, forces, quadratic
from ..frame.blocks import block_size
from ..frame.caching import cached
from ..frame.frame import Batch, Frame, Index
from ..frame.freeze import freeze
from ..frame.inertia import mass_parts
from ..frame.loading import warn_of_bare_sections
from ..frame.soil_springs import AXIAL, LATERAL, soil_springs, warn_about_soil, warn_if_coarse
from ..model.model import Model
from ..solvers import eigen, strategy
from ..statics.analysis import at_rest, solve_steady, under_load, warn_if_coarse_for_buckling
from ..statics.member_results import MemberShape, Shape
from ..statics.result import Solution

MOST_MODES = 1000
_SOFTENED = 0.95
"""Below this share of its stiffness at rest, the soil counts as nonlinear."""


class _Modes:
    """Eigenvalues and shapes. The shapes of a large batch are found only if they are asked for."""

    def __init__(self, batch: Batch, problem: eigen.Problem, count: int, shift: float) -> None:
        self._problem = (batch, problem, count, shift)
        small = batch.frame.layout.size * count * batch.frame.count <= 4_000_000 or batch.frame.count == 1
        self._values, self._found = eigen.lowest(*self._problem, shapes=small)
        self._batch = batch.without(np.isnan(self._values).any(axis=0))

    @cached
    def _vectors(self) -> Array:
        """(dofs, modes, samples), with the largest translation positive."""
        with collect_warnings():
            vectors = eigen.lowest(*self._problem, shapes=True)[1] if self._found is None else self._found
        assert vectors is not None
        vectors = vectors[:, : len(self._values)]
        weighed = vectors * np.where(np.arange(len(vectors)) % 6 < 3, 1, 1e-6)[:, None, None]
        place = np.nan_to_num(np.abs(weighed) * (1 - 1e-9 * np.arange(len(vectors)))[:, None, None]).argmax(axis=0)
        return self._scaled(vectors, np.take_along_axis(vectors, place[None], 0))

    def _scaled(self, vectors: Array, largest: Array) -> Array:
        return vectors * np.sign(largest)

    def _place(self, mode: int) -> int:
        if whole("mode", mode) > len(self._values):
            raise InputError(f"there is no mode {mode}: {len(self._values)} were found, and modes count from 1")
        return mode - 1

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._batch.frame.layout.model.copy()

    @property
    def usable(self) -> Array:
        """Whether each sample has an answer."""
        return self._batch.public(self._batch.usable)

    @property
    def shapes(self) -> Array:
        """The motion of every node in each mode, in the order of `model.nodes`: (modes, nodes, 6)."""
        frame = self._batch.frame
        shapes = [frame.node_motions(vector)[: len(frame.layout.node_index)] for vector in self._vectors.swapaxes(0, 1)]
        return self._batch.public(np.array(shapes))

    def along(self, member: str, mode: int) -> MemberShape:
        """A member's shape in a mode, counted from 1."""
        return self._curves[self._place(mode)].along(member)

    @cached
    def _curves(self) -> list[Shape]:
        return [Shape(self._batch, vector) for vector in self._vectors.swapaxes(0, 1)]

    def _describe(self, values: Array, unit: str) -> str:
        listed = (
            ", ".join(f"{value:.4g}" for value in values[:6]) + unit if values.ndim == 1 else f"{values.shape[1]} modes"
        )
        return f"<{type(self).__name__}, {listed}, {self._batch.summary()}>"


class ModalResult(_Modes):
    """Natural frequencies, rising, with repeated ones counted each. Shapes have unit modal mass.

    Arrays have a leading sample axis if the model has one. A sample with no answer is NaN.
    """

    def __init__(self, batch: Batch, problem: eigen.Problem, count: int, shift: float) -> None:
        super().__init__(batch, problem, count, shift)
        if self._batch.usable.any():
            self._values = self._values[np.isfinite(self._values).any(axis=1)]

    @property
    def frequencies(self) -> Array:
        """In Hz, (modes,). A structure with few masses may have fewer modes than were asked for."""
        return self._batch.public(np.sqrt(self._values) / (2 * np.pi))

    def frequency(self, mode: int) -> Value:
        """The frequency of a mode, counted from 1, in Hz."""
        return self._batch.public(np.sqrt(self._values[self._place(mode)]) / (2 * np.pi))

    @cached
    def participation(self) -> Array:
        """φᵀ·M·r for unit motions r of the ground in x, y, z and about the origin's axes: (modes, 6)."""
        vectors, problem = self._vectors, self._problem[1]

        def work(frame: Frame, index: Index) -> Array:
            masses = problem(frame, index)[1]
            inertias = [forces(masses, frame.rigid_mode(which, np.zeros((3, 1)))) for which in range(6)]
            return np.stack([(vectors[..., index] * inertia[:, None]).sum(axis=0) for inertia in inertias], axis=1)

        return self._batch.public(
            self._batch.collect(work, block_size(blocks.MATRIX_DOF * len(vectors)), (len(self._values), 6))
        )

    @property
    def effective_mass(self) -> Array:
        """The square of `participation`, in kg and kg·m²: (modes, 6)."""
        return self.participation**2

    def __repr__(self) -> str:
        return self._describe(self.frequencies, " Hz")


class BucklingResult(_Modes):
    """The positive factors on the loads at which the structure buckles, rising. They are infinite if there is none.

    Shapes have a largest translation of 1. Arrays have a leading sample axis if the model has one.
    """

    def _scaled(self, vectors: Array, largest: Array) -> Array:
        return vectors / np.where(largest == 0, 1, largest)

    @property
    def factors(self) -> Array:
        """(modes,)."""
        return self._batch.public(np.where(self._values > 1e12, np.inf, self._values))

    def factor(self, mode: int = 1) -> Value:
        """The factor of a mode, counted from 1."""
        return self.factors[..., self._place(mode)][()]

    def __repr__(self) -> str:
        return self._describe(self.factors, "")


@merging_warnings()
def modes(model: Model, count: int = 6, *, lumped: bool = False, preload: bool = False) -> ModalResult:
    """The lowest natural modes, with added and enclosed water, growth, cracks and the soil's initial stiffness.

    A structure that is free to move has modes of zero frequency.

    Args:
        lumped: Whether each element's mass goes to its ends, in place of the consistent mass.
        preload: Whether the axial forces under the static loads stiffen or soften the members, and the soil has its
            tangent stiffness under them.
    """
    count = whole("count", count, at_most=MOST_MODES)
    if preload:
        solution = solve_steady(model, None, second_order=True)
        batch = solution.batch
    else:
        batch = freeze(model, divide=True)
        warn_of_bare_sections(batch.frame)

    def problem(frame: Frame, index: Index) -> tuple[list[Part], list[Part]]:
        if not preload:
            return at_rest(frame), mass_parts(frame, lumped)
        state = solution.state(frame, index, fine=False)
        return under_load(frame, state.motion) + state.geometric(), mass_parts(frame, lumped)

    if not batch.usable.any():
        return ModalResult(batch, problem, count, 0.0)
    first, layout = batch.reference(), batch.frame.layout
    warn_about_soil(first)
    masses = mass_parts(first, lumped)
    if not any(part.rigidity.any() for part in masses) or not layout.free.size:
        raise InputError("nothing with mass can move, so there are no modes; add a density, a mass or divisions")
    try:
        if batch.frame.count > 1:
            strategy.checked_factor(batch, at_rest)
        result = ModalResult(batch, problem, count, 0.0)
    except MechanismError:
        moving = layout.free[layout.free % 6 < 3] if (layout.free % 6 < 3).any() else layout.free
        stiffness, inertia = (
            assemble(parts, moving, moving, layout.size).trace() for parts in (at_rest(first), masses)
        )
        result = ModalResult(batch, problem, count, 1e-8 * stiffness / inertia if stiffness and inertia else 1.0)
        if (result._values == 0).any():
            warn("The structure can move without straining, so its first modes have no frequency. Check its supports.")
    if not len(result._values):
        raise InputError("nothing with mass can move, so there are no modes; add a density, a mass or divisions")
    highest = np.nan_to_num(result._values[:, batch.usable.argmax()], posinf=0).max()
    warn_if_coarse_for_mode(first, masses, highest, "the highest mode asked for")
    return result


def warn_if_coarse_for_mode(frame: Frame, masses: list[Part], omega_squared: float, what: str) -> None:
    for beams, part in zip(frame.groups, masses, strict=False):
        per_metre = part.rigidity[:, [1, 1, 7, 7], [1, 7, 1, 7]].sum(axis=1) / beams.length
        wave_number = (omega_squared * per_metre * beams.bending_compliance) ** 0.25
        warn_if_coarse(frame, beams, beams.length * wave_number / 2.0, what)


@merging_warnings()
def buckling(model: Model, count: int = 1, *, factors: Mapping[str, Value] | None = None) -> BucklingResult:
    """The lowest positive factors on all static loads at which the structure buckles, from its axial forces.

    Loads that have a `time` are left out. Soil has its tangent stiffness under the loads. `factors` chooses a
    combination, as in `static`.
    """
    count = whole("count", count, at_most=MOST_MODES)
    solution = solve_steady(model, factors, second_order=False)

    def problem(frame: Frame, index: Index) -> tuple[list[Part], list[Part]]:
        state = solution.state(frame, index, fine=False)
        return under_load(frame, state.motion), [part.scaled(-1.0) for part in state.geometric()]

    result = BucklingResult(solution.batch, problem, count, 0.0)
    found = np.atleast_2d(result.factors)
    if stable := int(np.isinf(found[:, 0]).sum()):
        message = "there is no positive buckling factor: the loads compress nothing that can buckle."
        warn(
            message.capitalize() if solution.batch.samples is None else message,
            stable * (solution.batch.samples is not None),
        )
    if solution.batch.usable.any():
        first = np.flatnonzero(solution.batch.usable)[:1]
        state = solution.state(solution.batch.frame.take(first), first, fine=False)
        highest = found[first[0]]
        warn_if_coarse_for_buckling(state, highest[np.isfinite(highest)].max(initial=0) or 1e6)
    if solution.batch.frame.soil is not None:
        _warn_if_soil_softens(solution, np.nan_to_num(found[:, 0], posinf=0))
    return result


def _warn_if_soil_softens(solution: Solution, factors: Array) -> None:
    """An eigenvalue holds the soil's stiffness fixed. Warn where it falls on the way to `factors` times the loads."""

    def work(frame: Frame, index: Index) -> Array:
        motion, softens = solution.motion(frame, index), np.zeros(frame.count, dtype=bool)
        for directions in (LATERAL, AXIAL):
            sets = [springs for springs in soil_springs(frame) if springs.directions == directions]
            at_first, later = (
                quadratic([springs.tangent(motion * factor) for springs in sets], motion)
                for factor in (1e-9, factors[index])
            )
            softens |= later < _SOFTENED * at_first - 1e-9 * quadratic(frame.stiffness(), motion)
        return softens

    batch = solution.batch
    if count := int(np.nansum(batch.collect(work, block_size(blocks.MATRIX_DOF * batch.frame.layout.size)))):
        message = (
            "the soil softens as the loads grow, so the buckling factor, which keeps its tangent stiffness under the "
            "given loads, is too high. Raise the loads in a second-order analysis to find what the structure carries."
        )
        warn(message.capitalize() if batch.samples is None else message, count * (batch.samples is not None))
