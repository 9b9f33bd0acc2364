"""One sample's steady motion in the sea states of one heading, and its outputs as independent sources.

A source is a spectrum with a complex amplitude for each output. The spectra of independent sources add up: those of
each direction of a spread sea, and that of drag's third harmonic.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common.errors import ConvergenceError
from ...common.samples import Array
from ...loads.morison.linear import LEFT_OUT, linear_drag, tripled_drag, tripled_spectrum
from .linear_outputs import WetPoints
from .modal_system import Influence, ModalSystem
from .sea_states import States, directions

_SETTLED, _MOST_ROUNDS = 0.01, 30
"""The change in the linear drag at which the structure's own motion is taken as allowed for."""
_DROPPED = 2e-3
"""What the few patterns that stand for all states' drag may leave out of any one of them."""
_FEW = 4
"""So many states are each their own pattern."""
_MANY = 16
"""Over so many states, outputs are summed in single precision, which takes half the time."""
_TINY = 1e-18
"""Its square is still a normal number in single precision."""
_AT_ONCE = 2_000_000
"""Complex amplitudes that are made in one product."""


class Source(NamedTuple):
    """In one `state`: a `density` (frequencies,), and complex amplitudes (outputs, frequencies) for a unit of it.

    A wave's amplitudes come in two parts, of which the second is that of `drag`.
    """

    state: int
    density: Array
    amplitude: Array
    drag: Array | None = None

    def spectra(self, weights: Array) -> Array:
        """The spectra of the sums of outputs that the rows of `weights` give."""
        amplitude, drag = weights @ self.amplitude, 0.0 if self.drag is None else weights @ self.drag
        return (np.abs(amplitude + drag) ** 2 + LEFT_OUT * np.abs(drag) ** 2) * self.density


def bands(frequencies: Array) -> Array:
    """The width that the trapezoidal rule gives each frequency."""
    steps = np.diff(frequencies) / 2
    return np.append(steps, 0.0) + np.append(0.0, steps)


def times(real: Array, amplitudes: Array) -> Array:
    """A real matrix times a complex one, at half the cost of NumPy's product."""
    return (real @ np.ascontiguousarray(amplitudes).view(float)).view(complex)


def _single(values: Array) -> Array:
    """In single precision, with a complex value's parts side by side. Tiny values would slow a product, so they go."""
    real = np.ascontiguousarray(values).view(float)
    return np.where(np.abs(real) < _TINY, 0.0, real).astype(np.float32)


def _double(values: Array) -> Array:
    return np.ascontiguousarray(values).view(float)


class RandomSeas:
    """Drag is made linear in each state, on the velocity relative to the structure, so it also damps the motion.

    `damping` (states, modes, modes) is any that differs from state to state, beside the water's.
    """

    def __init__(
        self,
        system: ModalSystem,
        points: WetPoints,
        states: States,
        spreading: float | None,
        damping: Array | float = 0.0,
    ) -> None:
        self._system, self._water, self._states = system, points.water, states
        angles, self._shares = directions(spreading)
        self._headings = states.heading[0] + angles
        frequencies = system.omega / (2 * np.pi)
        self._variance = states.density * bands(frequencies)
        drag, inertia = self._water.coefficients(self._variance, states.peak_period)
        self._size = drag.shape[1:]
        self._shapes = system.at(points.motion).reshape(*self._size, len(system.inverses))
        self._has_drag = bool(drag.any())
        masses = inertia[..., None] * np.eye(self._size[1])
        velocities = [self._water.velocity(heading) for heading in self._headings]
        pushed = [self._modal(self._on_modes(masses), self._water.acceleration(item)) for item in velocities]
        self._inertia, count = _patterns(masses), len(velocities)
        if not self._has_drag:
            self._motion = system.solve(np.zeros((len(states), 1, 1)) + damping, np.stack(pushed, axis=1))
            return

        own = self._flow_covariance(velocities)
        slopes = linear_drag(drag, own)
        self._tripled, self._tripled_density = self._third_harmonic(drag, own, slopes, velocities, frequencies)
        flat = self._shapes.reshape(slopes[0, ..., 0].size, -1)
        tripled = (self._tripled @ flat)[:, :, None] * np.ones(len(frequencies))
        for _ in range(_MOST_ROUNDS):
            on_modes = self._on_modes(slopes)
            loads = [*pushed, *(self._modal(on_modes, velocity) for velocity in velocities), tripled]
            self._motion = system.solve(on_modes @ flat + damping, np.stack(loads, axis=1))
            better = linear_drag(drag, own + self._added_by_motion(velocities, count))
            change, size = (np.abs(part).sum(axis=(1, 2, 3)) for part in (better - slopes, slopes))
            if not (unsettled := change > _SETTLED * size).any():
                break
            slopes = np.where(unsettled[:, None, None, None], 0.75 * better + 0.25 * slopes, slopes)
        else:
            raise ConvergenceError("the linear drag did not settle on the structure's motion; run the sea in time")
        self._drag = _patterns(slopes)

    def _on_modes(self, matrices: Array) -> Array:
        """The modes' loads (states, modes, points × directions) for the `matrices` of each state and point."""
        loads = (matrices @ self._shapes).reshape(len(matrices), np.prod(self._size), self._shapes.shape[-1])
        return np.ascontiguousarray(loads.swapaxes(1, 2))

    def _modal(self, on_modes: Array, flow: Array) -> Array:
        states, modes, width = on_modes.shape
        count = flow.shape[-1]
        return times(on_modes.reshape(states * modes, width), flow.reshape(width, count)).reshape(states, modes, count)

    def _flow_covariance(self, velocities: list[Array]) -> Array:
        products = sum(
            share * (flow[:, :, None].real * flow[:, None].real + flow[:, :, None].imag * flow[:, None].imag)
            for share, flow in zip(self._shares, velocities, strict=True)
        )
        return np.tensordot(self._variance, products, (1, 3))

    def _added_by_motion(self, velocities: list[Array], count: int) -> Array:
        """The covariance of the relative velocity, less that of the water's."""
        states, modes = len(self._variance), self._shapes.shape[-1]
        speeds = 1j * self._system.omega * (self._motion[:, :count] + self._motion[:, count : 2 * count])
        own, crossed = np.zeros((states, modes, modes)), np.zeros((states * modes, np.prod(self._size)))
        for share, speed, flow in zip(self._shares, speeds.swapaxes(0, 1), velocities, strict=True):
            weighted = (speed * (share * self._variance[:, None])).view(float)
            own += weighted @ np.ascontiguousarray(speed).view(float).swapaxes(1, 2)
            crossed += weighted.reshape(-1, weighted.shape[-1]) @ flow.reshape(crossed.shape[1], -1).view(float).T
        moved = own @ self._shapes.reshape(crossed.shape[1], modes).T / 2 - crossed.reshape(
            states, modes, crossed.shape[1]
        )
        half = self._shapes @ moved.reshape(states, modes, *self._size).transpose(0, 2, 1, 3)
        return half + half.swapaxes(2, 3)

    def _third_harmonic(
        self, drag: Array, covariance: Array, slopes: Array, velocities: list[Array], frequencies: Array
    ) -> tuple[Array, Array]:
        """Its shape follows the wave at the mean frequency of the flow, where that flow makes most drag."""
        flow = velocities[len(velocities) // 2]
        felt = np.einsum("spii->sp", slopes) @ np.sum(flow.real**2 + flow.imag**2, axis=1) * self._variance
        mean = felt @ frequencies / np.maximum(felt.sum(axis=1), 1e-200)
        typical = np.moveaxis(flow[:, :, np.searchsorted(frequencies, mean).clip(max=len(frequencies) - 1)], 2, 0)
        return tripled_drag(drag, covariance, typical).reshape(len(drag), -1), tripled_spectrum(frequencies, felt)

    def typical_motion(self, state: int) -> Array:
        """The modes' main pattern of motion in a state, at one standard deviation: (modes,)."""
        count = len(self._headings)
        motion = self._motion[state, :count] + (self._motion[state, count:-1] if self._has_drag else 0.0)
        covariance = np.einsum("d,dif,djf,f->ij", self._shares, motion, motion.conj(), self._variance[state]).real
        variances, patterns = np.linalg.eigh(covariance)
        return patterns[:, -1] * np.sqrt(max(variances[-1], 0.0))

    def sources(self, influence: Influence, mean_only: bool = False) -> Iterator[Source]:
        """Every source of every state, or only the waves of the mean direction."""
        count, states = len(self._headings), len(self._variance)
        for index in [count // 2] if mean_only else range(count):
            flow = self._water.velocity(self._headings[index])
            pushed = self._amplitudes(influence, self._inertia, self._water.acceleration(flow), index)
            dragged = self._amplitudes(influence, self._drag, flow, count + index) if self._has_drag else None
            for state in range(states):
                density = self._shares[index] * self._states.density[state]
                yield Source(state, density, next(pushed), next(dragged) if dragged else None)
        if self._has_drag and not mean_only:
            static = times(influence.static, self._tripled.T)
            parts = np.array([[1], [1j]]) * np.ones(len(self._system.omega))
            used = influence.modal.any(axis=0)
            for state, density in enumerate(self._tripled_density):
                rows = np.column_stack([influence.modal[:, used], static[:, state].real, static[:, state].imag])
                amplitude = times(rows, np.vstack([self._system.rates(self._motion[state, -1])[used], parts]))
                yield Source(state, density, self._derived(influence, amplitude))

    def _amplitudes(
        self, influence: Influence, patterns: tuple[Array, Array], flow: Array, case: int
    ) -> Iterator[Array]:
        """For each state in turn, the outputs under forces that are its matrices times `flow`."""
        (weights, matrices), static = patterns, influence.static
        outputs, width, count = *static.shape, flow.shape[-1]
        real = _single if len(self._variance) > _MANY else _double
        static, weights = real(static), real(weights)
        parts = np.empty((len(matrices), outputs, 2 * count), dtype=static.dtype)
        for part, matrix in zip(parts, matrices, strict=True):
            np.matmul(static, real(times(matrix, flow).reshape(width, count)), out=part)
        step, used = max(_AT_ONCE // (outputs * count), 1), influence.modal.any(axis=0)
        modal = real(influence.modal[:, used])
        for first in range(0, len(weights), step):
            for state, still in enumerate(weights[first : first + step] @ parts.reshape(len(parts), -1), first):
                amplitude = modal @ real(self._system.rates(self._motion[state, case])[used])
                amplitude += still.reshape(amplitude.shape)
                yield self._derived(influence, amplitude.astype(float, copy=False).view(complex))

    def _derived(self, influence: Influence, amplitude: Array) -> Array:
        return amplitude * (1j * self._system.omega) ** influence.order[:, None] if influence.order.any() else amplitude


def _patterns(matrices: Array) -> tuple[Array, Array]:
    """The states' `matrices` as `weights` (states, patterns) on a few patterns, which saves most of the work."""
    count = len(matrices)
    if (matrices == matrices[:1]).all():
        return np.ones((count, 1)), matrices[:1]
    if count <= _FEW:
        return np.eye(count), matrices
    rows = matrices.reshape(count, -1)
    sizes = np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-200)
    unit = rows / sizes
    values, axes = np.linalg.eigh(unit @ unit.T)
    dropped = np.cumsum(axes**2 * np.maximum(values, 0.0), axis=1).max(axis=0) < _DROPPED**2
    kept = axes[:, ~dropped]
    return sizes * kept, (kept.T @ unit).reshape(-1, *matrices.shape[1:])
