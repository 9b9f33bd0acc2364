"""Static analysis: linear, second-order, and on nonlinear soil."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...common.errors import ConvergenceError, InputError, merging_warnings, warn
from ...common.samples import Array, Value, take
from ..frame import blocks
from ..frame.assembly import Part, forces
from ..frame.blocks import block_size
from ..frame.frame import Batch, Frame, Index
from ..frame.freeze import freeze
from ..frame.loading import Loading, combination, warn_of_bare_sections, wave_phase
from ..frame.soil_springs import PointSprings, soil_springs, warn_about_soil, warn_if_coarse, warn_of_load_height
from ..model.model import Model
from ..solvers.strategy import Condensed, Direct, checked_factor, choose
from .result import Solution, StaticResult
from .stress_recovery import Recovery

_MANY = 64
"""From this many samples on, it pays to sum the sea's nodal loads in its kernel and keep none along the members."""


@merging_warnings()
def static(model: Model, *, second_order: bool = False, factors: Mapping[str, Value] | None = None) -> StaticResult:
    """Solve the model under its loads, its sea and its wind.

    Args:
        second_order: Whether axial forces act on the displaced members (P-delta).
        factors: A combination, as a factor for each load case that takes part. The sea and the wind are the cases
            "sea" and "wind". By default all cases act with a factor of 1.

    Raises:
        MechanismError: If the structure can move without straining.
        ConvergenceError: If the soil gives way or the structure buckles. In a batch, such a sample is NaN instead.
    """
    batch, chosen = prepare(model, factors, divide=second_order)
    if any(load.time is not None and load.case in chosen for load in model.loads):
        warn("A static analysis takes a load that has a `time` at its full size. Run a transient to see it vary.")
    if model.sea and model.sea.wave and "sea" in chosen and model.sea.wave.swept:
        warn("A static analysis takes the phase of largest base shear. For each response's own, use `envelope`.")
    solution = solve(batch, chosen, second_order)
    if model.soil is not None:
        warn_of_load_height(batch.frame, np.where(solution.batch.usable, solution.loads, 0.0), batch.samples is None)
    return StaticResult(solution)


def prepare(model: Model, factors: Mapping[str, Value] | None, divide: bool) -> tuple[Batch, dict[str, Value]]:
    """Freeze a model with a combination, whose factors may have samples too."""
    chosen = combination(model, factors) if isinstance(model, Model) else {}
    batch = freeze(model, divide=divide, others=chosen)
    warn_of_bare_sections(batch.frame)
    return batch, chosen


def solve_steady(model: Model, factors: Mapping[str, Value] | None, second_order: bool) -> Solution:
    """The state that buckling and preloaded modes start from: divided members, and the loads that have no `time`."""
    batch, chosen = prepare(model, factors, divide=True)
    steady = tuple(load for load in batch.frame.loads if load.time is None)
    if len(steady) < len(batch.frame.loads):
        warn("Loads that have a `time` are not static, so buckling and preloaded modes leave them out.")
    return solve(replace(batch, frame=replace(batch.frame, loads=steady)), chosen, second_order)


def at_rest(frame: Frame) -> list[Part]:
    """The stiffness of members, springs and unloaded soil."""
    return frame.stiffness() + [springs.initial() for springs in soil_springs(frame)]


def under_load(frame: Frame, motion: Array) -> list[Part]:
    """The stiffness of members, springs and soil against a small further motion, from a static `motion`."""
    return frame.stiffness() + [springs.tangent(motion) for springs in soil_springs(frame)]


@dataclass(frozen=True, eq=False)
class Balance:
    """A block's static motion (dofs, samples), the share of the load that the soil carried, and what buckled."""

    motion: Array
    reached: Array
    buckled: Array

    def failures(self, single: bool) -> Array:
        """The samples that have no answer. A single run raises instead."""
        yielded = (self.reached < 1) & ~self.buckled
        if single and yielded[0]:
            raise ConvergenceError(
                f"the soil gives way: the structure carries a load fraction of {self.reached[0]:.3f} "
                f"({100 * self.reached[0]:.1f} %), and no more. Lengthen or widen the piles, or lower the loads"
            )
        if single and self.buckled[0]:
            raise ConvergenceError(
                "the second-order analysis did not converge: the loads reach the buckling load. Ask for the "
                "buckling factor, and stiffen the structure or lower the loads"
            )
        for failed, cause in ((yielded, "the soil gives way"), (self.buckled, "the structure buckles")):
            if failed.any():
                warn(f"{cause} before the full load, so there is no answer.", failed.sum())
        return yielded | self.buckled


def balance(loading: Loading, loads: Array, spring_sets: list[PointSprings], second_order: bool) -> Balance:
    """Balance on nonlinear soil. In second order, repeat with the geometric stiffness until the motion settles."""
    from ..solvers.newton import SpringSystem

    frame, imposed = loading.frame, loading.imposed()

    def once(parts: list[Part]) -> tuple[Array, Array]:
        net = loads if imposed is None else loads - forces(parts, imposed)
        motion, reached = SpringSystem(frame, parts, spring_sets).balance(parts, net, imposed)
        return motion if imposed is None else motion + imposed, reached

    motion, reached = once(frame.stiffness())
    going, buckled = (reached == 1) & second_order, np.zeros(frame.count, dtype=bool)
    for _ in range(100):
        if not going.any():
            break
        moved, share = once(frame.stiffness() + Recovery(loading, spring_sets, motion, False).geometric())
        settled = np.abs(moved - motion).max(axis=0) <= 1e-9 * np.abs(moved).max(axis=0)
        motion, reached = np.where(going, moved, motion), np.where(going, share, reached)
        buckled |= going & (share == 0)
        going &= (share == 1) & ~settled
    return Balance(motion, reached, buckled | going)


def warn_if_coarse_for_buckling(state: Recovery, factor: Value) -> None:
    for member in state.members:
        beams = member.beams
        bending = beams.bending_compliance
        compression = np.maximum(-member.axial.min(axis=1), 0) * factor
        warn_if_coarse(state.frame, beams, beams.length * np.sqrt(compression * bending) / 1.7, "its buckling")


def solve(batch: Batch, factors: dict[str, Value], second_order: bool) -> Solution:
    """Find every sample's loads and motion, block by block."""
    whole, size = batch.frame, batch.frame.layout.size
    nonlinear = second_order or whole.soil is not None
    strategy: Condensed | Direct = Direct()
    if batch.usable.any() and nonlinear:
        checked_factor(batch, at_rest).warn_if_ill_conditioned()
        warn_about_soil(batch.reference())
    elif batch.usable.any():
        strategy = choose(batch)
    width = len(strategy.boundary) if isinstance(strategy, Condensed) else size
    loads, reduced = np.empty((size, whole.count)), np.empty((width, whole.count))
    phases, failed = np.full(whole.count, np.nan), np.zeros(whole.count, dtype=bool)

    many = whole.count >= _MANY and not nonlinear and isinstance(strategy, Condensed)
    many &= not (whole.sea and whole.sea.end_forces)

    def work(frame: Frame, index: Index) -> None:
        own = take(factors, index)
        phase = wave_phase(frame, own) if "sea" in factors else None
        loading = Loading.combined(frame, own, None if many else phase)
        vector = loading.vector_with_sea(phase, own["sea"]) if many and phase is not None else loading.vector()
        imposed = loading.imposed()
        loads[:, index], phases[index] = vector, np.nan if phase is None else phase
        if nonlinear:
            spring_sets = soil_springs(frame)
            found = balance(loading, vector, spring_sets, second_order)
            reduced[:, index] = found.motion if imposed is None else found.motion - imposed
            failed[index] = found.failures(batch.samples is None)
            if second_order:
                warn_if_coarse_for_buckling(Recovery(loading, spring_sets, found.motion, False), 1.0)
            return
        motion = strategy.reduce(frame, vector if imposed is None else vector - forces(frame.stiffness(), imposed))
        reduced[:, index], failed[index] = motion, np.isnan(motion).any(axis=0)
        if failed[index].any():
            warn("the structure is a mechanism, so there is no answer.", failed[index].sum())

    steady = 0 if many and whole.wind is None else blocks.LOADED_ELEMENT
    costs = (blocks.NONLINEAR_ELEMENT,) * 2 if nonlinear else (steady, blocks.VARYING_ELEMENT)
    elements = sum(len(group) * costs[group.varies] for group in whole.groups)
    numbers = elements + size * blocks.SHARED_DOF + (width if width == size else width**2)
    batch.each(work, block_size(numbers, most=blocks.STATIC_BLOCK))
    overflow = batch.usable & ~failed & ~np.isfinite(loads.sum(axis=0))
    if overflow.any() and batch.samples is None:
        raise InputError("the loads are not finite numbers; check their sizes and units")
    return Solution(batch.without(failed | overflow), factors, second_order, strategy, phases, loads, reduced)
