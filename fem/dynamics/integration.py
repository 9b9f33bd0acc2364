"""Marching a block of samples through time, and reducing its responses on the way."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...common.compiled.simd import work_array
from ...common.errors import ConvergenceError, InputError, warn
from ...common.samples import Array
from ..frame.assembly import forces
from ..model.responses import Response
from ..solvers.batched import packed, unpacked
from .equations import Dynamics
from .newmark_kernel import Motion, Scheme, march
from .recorders import ENERGIES, Recorder

_AT_REST = 1e-12
"""The least scale of convergence, as a share of the starting balance's energy. At rest, a step holds only rounding."""


@dataclass(frozen=True)
class Newmark:
    """The time step in s, how many are taken, and the method's parameters."""

    step: float
    steps: int
    beta: float
    gamma: float
    alpha: float

    def schemes(self) -> tuple[Scheme, Scheme]:
        """That of the start, and that of the steps."""
        step, carry = self.step, 1 - 0.5 / self.beta
        kick, rate = step * (1 - self.gamma + self.gamma * carry), self.gamma / (self.beta * step)
        start = Scheme(0.0, 0.0, 0.0, 1e-30, (1e-3 * step) ** -2, 0.0)
        return start, Scheme(step, kick, carry, rate, 1 / (self.beta * step**2), self.alpha)


class _Reduction:
    """One response over time, fed a block of times (times, samples) after another."""

    def __init__(self, kind: str) -> None:
        self.kind, self.seen = kind, 0
        self.kept: list[Array] = []

    def feed(self, values: Array) -> None:
        kind, kept = self.kind, self.kept
        if kind == "history":
            kept.append(values.copy())
        elif kind == "final":
            self.kept = [values[-1].copy()]
        elif kind in ("mean", "std"):
            origin, first, second = kept or (values[0].copy(), 0.0, 0.0)
            self.kept = [origin, first + (values - origin).sum(axis=0), second + ((values - origin) ** 2).sum(axis=0)]
        else:
            extreme = np.min if kind == "min" else np.max
            self.kept = [extreme([*kept, extreme(np.abs(values) if kind == "max_abs" else values, axis=0)], axis=0)]
        self.seen += len(values)

    def value(self) -> Array:
        if self.kind not in ("mean", "std"):
            return np.concatenate(self.kept)
        origin, mean, square = self.kept[0], self.kept[1] / self.seen, self.kept[2] / self.seen
        return origin + mean if self.kind == "mean" else np.sqrt(np.maximum(square - mean**2, 0))


class Integrator:
    """The packs of a block, from their first state to their last."""

    def __init__(self, dynamics: Dynamics, newmark: Newmark, displacement: Array, velocity: Array) -> None:
        self.dynamics, self.newmark, self.count = dynamics, newmark, dynamics.frame.count
        springs, system, count = dynamics.system, dynamics.system.system, self.count
        size, vectors, imposed = len(system.dofs), list(dynamics.patterns.vectors), dynamics.imposed
        if imposed is not None:
            vectors[0] = vectors[0] - forces(dynamics.stiffness, imposed)
        stiffness, mass = system.matrices(dynamics.stiffness, count), system.matrices(dynamics.mass, count)
        damping = system.matrices(dynamics.damping(), count)
        loads = packed(np.array(np.broadcast_arrays(*vectors))[:, system.dofs], count)
        state = work_array(len(mass), 3 * size + len(vectors) + 2 * len(springs.dofs))
        state[:, :size] = packed((dynamics.start.motion + displacement)[system.dofs], count)
        state[:, size : 2 * size] = packed(velocity[system.dofs], count)
        self.totals, offsets = work_array(len(mass), 4), springs.offsets(imposed)
        self.totals[:, 0] = -1
        self.totals[:, 1] = packed(_AT_REST * dynamics.energy_at_rest(), count)
        self.state, self.packs = state, []
        for pack in range(len(mass)):
            work = springs.work(work_array(mass.shape[1]))
            work = work._replace(force=state[pack, 3 * size + len(vectors) :].reshape(work.force.shape))
            matrices = (stiffness[pack], damping[pack], mass[pack], loads[pack], offsets[pack])
            motion = Motion(
                *matrices, state[pack], work_array(6, size), work_array(len(springs.dofs), 2), self.totals[pack]
            )
            self.packs.append((springs.springs(pack), work, motion))
        self._check_stability()

    def _check_stability(self) -> None:
        """Below β = γ/2 the method is stable only while M - (γ/2 - β)·step²·K is positive definite."""
        dynamics, newmark = self.dynamics, self.newmark
        if (excess := newmark.gamma / 2 - newmark.beta) <= 1e-12:
            return
        stiff = dynamics.stiffness + [springs.initial() for springs in dynamics.soil]
        parts = dynamics.mass + [part.scaled(-excess * newmark.step**2) for part in stiff]
        if np.isnan(dynamics.system.system.solve(parts, np.ones((dynamics.frame.layout.size, 1)), self.count)).any():
            raise InputError(
                f"Newmark's method with beta = {newmark.beta:g} and gamma = {newmark.gamma:g} is unstable at a step of "
                f"{newmark.step:g} s for this model; shorten the step, or make beta at least gamma / 2"
            )

    def _motion_now(self) -> Array:
        dynamics, dofs = self.dynamics, self.dynamics.system.system.dofs
        motion = np.zeros((dynamics.frame.layout.size, self.count))
        motion[dofs] = unpacked(self.state[:, : len(dofs)], self.count)
        return motion if dynamics.imposed is None else motion + dynamics.imposed

    def run(
        self, responses: Mapping[str, Response], frames: Array, kind: type[Recorder] = Recorder
    ) -> tuple[dict[str, Array], list[Array]]:
        """The responses, and the whole motion at the steps `frames`."""
        dynamics, recorder = self.dynamics, kind(self.dynamics)
        formulas = {name: recorder.formula(response) for name, response in responses.items()}
        reductions = {name: _Reduction(response.over_time) for name, response in responses.items()}
        rows = recorder.count + len(ENERGIES) * any(response.quantity in ENERGIES for response in responses.values())
        probes, pattern, schemes = recorder.probes(), dynamics.system.system.pattern, self.newmark.schemes()
        wet = sum(len(springs.elements) for springs in dynamics.water.spring_sets)
        size = int(np.clip(min(400_000 // (len(self.packs) * 8 * rows + 1), 100_000 // (wet + 1)), 4, 512))
        shapes, first = [], 0
        for block in dynamics.water.blocks(size):
            factors, water = packed(dynamics.patterns.factors(first, len(block)), self.count), packed(block, self.count)
            out = work_array(len(self.packs), len(block), rows)
            stops = np.concatenate([[1], frames + 1]) - first
            cuts = np.unique([0, len(block), *stops[(stops > 0) & (stops < len(block))]]).tolist()
            for begin, end in zip(cuts, cuts[1:], strict=False):
                scheme = schemes[first + begin > 0]
                for pack, (springs, work, motion) in enumerate(self.packs):
                    if first + begin < 2:
                        inertial = scheme.to_acceleration / (1 + scheme.alpha) * motion.mass
                        work.matrix[:] = motion.stiffness + scheme.to_velocity * motion.damping + inertial
                    steps = (array[pack, begin:end] for array in (factors, water, out))
                    march(pattern, springs, work, motion, scheme, probes[pack], first + begin, *steps)
                if first + end - 1 in frames:
                    shapes.append(self._motion_now())
            values = np.ascontiguousarray(unpacked(out, self.count).swapaxes(0, 1))
            for name, formula in formulas.items():
                reductions[name].feed(formula(values))
            first += len(block)
        return {name: reduction.value() for name, reduction in reductions.items()}, shapes

    def failures(self, single: bool, known: Array) -> Array:
        """The samples in which a step did not converge, beside those `known` to have no answer."""
        steps = unpacked(self.totals, self.count)[0]
        if single and steps[0] >= 0:
            time = steps[0] * self.newmark.step
            raise ConvergenceError(f"the step to t = {time:g} s did not converge; shorten the step, or lower the loads")
        if lost := np.count_nonzero((steps >= 0) & ~known):
            warn("a time step did not converge, so there is no answer.", int(lost))
        return (steps >= 0) | known
