"""The equations of motion of a block of samples: its matrices, its springs and where it starts."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, InputError, warn
from ...common.samples import Array, Value, Vector, assign, number, stack, vector
from ...elements.soil.curves import LINEAR
from ..frame.assembly import Part, forces, quadratic
from ..frame.frame import Frame
from ..frame.inertia import mass_parts
from ..frame.soil_springs import soil_springs
from ..model.responses import components_of
from ..statics.analysis import balance
from ..statics.stress_recovery import Recovery
from .added_damping import AddedDamping, soil_dashpots, warn_of_records
from .excitation import Patterns, Water

Initial = Mapping[str, Mapping[str, Value]]
_JACK, _JACKINGS = 1e4, 3
"""A jack is this many times as stiff as what it pulls, and is set again so often for what it stretches."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Rayleigh:
    """Damping of `ratio` (0.02 is 2 %) at two `frequencies` in Hz.

    It is proportional to all the mass and to the members' initial stiffness, but not to springs or soil.
    """

    ratio: Value
    frequencies: Vector

    def __post_init__(self) -> None:
        ratio = number("the damping ratio (0.02 for 2 %)", self.ratio, at_least=0, below=1)
        assign(self, ratio=ratio, frequencies=vector("the damping's frequencies", self.frequencies, 2, above=0))

    @property
    def coefficients(self) -> tuple[Value, Value]:
        """The factors on the mass (1/s) and on the stiffness (s)."""
        low, high = (2 * np.pi * frequency for frequency in self.frequencies)
        return 2 * self.ratio * low * high / (low + high), 2 * self.ratio / (low + high)


class Dynamics:
    """Matrices as lists of parts that start with the members', in the order of their groups."""

    def __init__(self, frame: Frame, step: float, steps: int, damping: Rayleigh | None, second_order: bool) -> None:
        from ..solvers.batched import System
        from ..solvers.newton import SpringSystem

        self.frame, self.soil = frame, soil_springs(frame)
        self.patterns, self.water = Patterns(frame, step, steps), Water(frame, step, steps)
        self.spring_sets = self.soil + self.water.spring_sets
        before = self.patterns.before()
        self.imposed = self.patterns.loadings[0].imposed()
        self._steady = before.vector() + self.water.current_loads()
        self.start = balance(before, self._steady, self.soil, second_order)
        loaded = Recovery(before, self.soil, self.start.motion, False) if second_order else None
        self.geometric = loaded.geometric() if loaded else []
        self.stiffness, self.mass = frame.stiffness() + self.geometric, mass_parts(frame)
        self.on_mass, self.on_stiffness = (0.0, 0.0) if damping is None else damping.coefficients
        tangent = functools.cache(self._tangent)

        def solve(loads: Array) -> Array:
            return System.of(tangent(), frame.layout.free, frame.layout.size).solve(tangent(), loads, frame.count)

        added = AddedDamping(frame, self.mass, solve)
        self.rotors, self.on_mass = added.of_rotors(), self.on_mass + added.of_soil()
        self.dashpots = [item.part for item in frame.dashpots] + soil_dashpots(frame) + self.rotors
        self.system = SpringSystem(frame, self.stiffness + self.mass + self.dashpots, self.spring_sets)
        warn_of_records(frame, step * steps)
        if loaded and self._axial_forces_vary(loaded):
            warn(
                "In time, P-delta keeps the axial forces of the start, but a load with a `time` changes them. Check "
                "its peak in a second-order static analysis, or give it no `time`."
            )

    def _axial_forces_vary(self, start: Recovery) -> bool:
        """Whether a timed load, whole, changes an axial force by a twentieth of the largest at the start."""

        def largest(state: Recovery) -> Any:
            return max((np.abs(member.axial).max() for member in state.members), default=0.0)

        parts = self._tangent()
        for loading, loads in self.patterns.timed():
            motion = self.system.system.solve(parts, loads, self.frame.count)
            if largest(Recovery(loading, [], motion, False)) > 0.05 * largest(start) + 1e-6 * np.abs(loads).max():
                return True
        return False

    def _tangent(self) -> list[Part]:
        return self.stiffness + [springs.tangent(self.start.motion) for springs in self.soil]

    def energy_at_rest(self) -> Array:
        """Of the order of the work that the starting balance took, for each sample."""
        motion = self.start.motion
        return np.abs((motion * self._steady).sum(axis=0)) + np.abs(quadratic(self.frame.stiffness(), motion))

    def damping(self) -> list[Part]:
        members = [group.stiffness.scaled(self.on_stiffness) for group in self.frame.groups]
        return members + [part.scaled(self.on_mass) for part in self.mass] + self.dashpots

    def _pulls(self, given: Initial) -> tuple[Array, Array, Array, Array]:
        """Unit pulls on the given components and their shapes, each (pulls, dofs, samples).

        Then the flexibility between them (samples, pulls, pulls), and the given motions (pulls, samples).
        """
        frame, pulls, targets = self.frame, [], []
        for node, components in given.items():
            dofs, rows = frame.node_motion(frame.layout.node(node))
            for name, value in components.items():
                pulls.append(np.zeros((frame.layout.size, frame.count)))
                pulls[-1][dofs] = rows[components_of(name, resultants=False)[0]]
                targets.append(value)
        parts = self._tangent()
        shapes = np.array([self.system.system.solve(parts, pull, frame.count) for pull in pulls])
        flexibility = np.einsum("ids,jds->sij", np.array(pulls), shapes)
        flexibility = np.where(np.isnan(flexibility), np.eye(len(pulls)), flexibility)
        scale = np.sqrt(np.einsum("sii->si", flexibility))
        if not scale.all() or np.linalg.cond(flexibility / scale[:, None] / scale[:, :, None]).max() > 1e13:
            raise InputError("an initial condition is on a supported component, or twice on one rigid body; remove it")
        return np.array(pulls), shapes, flexibility, np.broadcast_to(stack(targets), scale.T.shape)

    def pulled(self, given: Initial) -> Array:
        """The shape (dofs, samples) in which some nodes have the given motions, on the soil's tangent at the start."""
        if not any(given.values()):
            return np.zeros((self.frame.layout.size, 1))
        _, shapes, flexibility, targets = self._pulls(given)
        return np.einsum("ids,si->ds", shapes, np.linalg.solve(flexibility, targets.T[:, :, None])[:, :, 0])

    def displaced(self, given: Initial, failed: Array, single: bool) -> tuple[Array, Array]:
        """The motion from the starting balance to that with some nodes pulled, and the samples that have `failed`.

        Stiff jacks pull the nodes, so the balance on nonlinear soil is found even where the soil has given way.
        """
        from ..solvers.newton import SpringSystem

        if not any(given.values()) or all(springs.curve.kind == LINEAR and not springs.facing for springs in self.soil):
            return self.pulled(given), failed
        pulls, _, flexibility, targets = self._pulls(given)
        dofs, rigidity = np.flatnonzero(pulls.any(axis=(0, 2))), _JACK * np.linalg.inv(flexibility).transpose(1, 2, 0)
        parts = [*self.stiffness, Part(dofs[None], pulls[None, :, dofs], rigidity[None])]
        system, imposed = SpringSystem(self.frame, parts, self.soil), self.imposed
        steady = self._steady if imposed is None else self._steady - forces(parts, imposed)
        setting = wanted = targets + np.einsum("ids,ds->is", pulls, self.start.motion)
        for _ in range(_JACKINGS):
            motion, reached = system.balance(
                parts, steady + np.einsum("ids,ijs,js->ds", pulls, rigidity, setting), imposed
            )
            motion = motion if imposed is None else motion + imposed
            setting = setting + wanted - np.einsum("ids,ds->is", pulls, motion)
        if (lost := (reached < 1) & ~failed).any():
            message = "no balance is found at the initial displacement"
            if single:
                raise ConvergenceError(f"{message}: the soil gives way or the structure buckles; pull it less far")
            warn(f"{message}, so there is no answer.", int(lost.sum()))
        return motion - self.start.motion, failed | lost
