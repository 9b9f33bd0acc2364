"""A sea of thousands of components as a few dozen terms whose amplitudes and phases vary in time.

Within a structure, the motion that a component causes is a smooth function of its frequency. It is interpolated from
a few Chebyshev frequencies for each heading, so each of those carries a weighted sum of all components. That sum is
one Fourier transform, shared by every point.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.samples import Array
from ..synthesis import series_in_time
from ..water.sea import Sea
from ..waves.irregular import SpectralWave, linear_train
from ..waves.theory import Train

_TOLERANCE = 1e-4
_CHUNK = 2048


class Envelopes:
    """The wave of one sample, for points within `radius` of the plan position `centre`.

    The terms that it gives measure x and y from that centre.
    """

    def __init__(self, sea: Sea, train: Train, centre: Array, radius: float, phase: float, step: float) -> None:
        assert sea.wave
        self.sea, self.step, self.reach, self.cycle = sea, step, train.reach, sea.wave.cycle
        columns = (train.elevation, train.wave_number, train.pace, train.heading, train.offset)
        amplitude, k, pace, heading, offset = (column[:, 0] for column in np.broadcast_arrays(*columns))
        self.frequency = 2 * np.pi * pace / self.cycle
        shift = k * (centre[0] * np.cos(heading) + centre[1] * np.sin(heading))
        complex_amplitude = amplitude * np.exp(1j * (offset + shift - pace * phase))
        self.groups, frequencies, headings = [], [], []
        used = (amplitude > 0) | (np.arange(len(k)) == amplitude.argmax())
        for direction in np.unique(heading[used]):
            members = np.flatnonzero(used & (heading == direction))
            nodes, weights = self._interpolation(members, amplitude[members], direction, radius)
            self.groups.append((members, weights, complex_amplitude[members]))
            frequencies.append(nodes)
            headings.append(np.full(len(nodes), direction))
        self.unit = self._unit_waves(np.concatenate(frequencies), np.concatenate(headings)[:, None])
        self.transform: Callable[[Array, float], Array] | None = None
        self.first, self.kept = 0, np.zeros((len(self.unit.wave_number), 0), complex)

    def _unit_waves(self, frequency: Array, heading: Any) -> Train:
        depth, ones = self.sea.water_depth, np.ones((len(frequency), 1))
        return linear_train(ones, frequency[:, None], heading, 0 * ones, 0.0, depth, self.sea.drift, self.reach)

    def _interpolation(self, members: Array, amplitude: Array, heading: float, radius: float) -> tuple[Array, Any]:
        """The frequencies that stand for these components, and the weights (nodes, components), or None for all."""
        frequency, depth = self.frequency[members], self.sea.water_depth
        z = -depth * np.array([0, 0.003, 0.02, 0.1, 0.4])

        def motion(frequencies: Array) -> Array:
            """The surface and accelerations at the edge of the structure, and at its centre."""
            unit = self._unit_waves(frequencies, heading)
            k = unit.wave_number
            profile = unit.velocity * unit.intrinsic * (np.exp(k * z) + np.exp(-k * (z + 2 * depth)))
            both = np.hstack([unit.elevation, profile])
            return np.hstack([both, both * np.exp(1j * k * radius)])

        low, high = frequency.min(), frequency.max()
        exact = amplitude[:, None] * motion(frequency)
        size = np.linalg.norm(exact, axis=0)
        count = 12
        while count < min(len(members), 400) and high > low:
            nodes = np.polynomial.chebyshev.chebpts1(count)
            at_nodes, at_members = (
                np.polynomial.chebyshev.chebvander(x, count - 1)
                for x in (nodes, (2 * frequency - low - high) / (high - low))
            )
            weights = np.linalg.solve(at_nodes.T, at_members.T)
            nodes = (low + high + nodes * (high - low)) / 2
            error = np.linalg.norm(amplitude[:, None] * (weights.T @ motion(nodes)) - exact, axis=0)
            if np.all(error <= _TOLERANCE * np.maximum(size, 0.1 * size[1])):
                return nodes, weights
            count += count // 4
        return frequency, None

    def _sums(self, first: int, count: int) -> Array:
        """The terms' complex amplitudes, (terms, at least `count`), from step `first` on."""
        wave, start, rows = self.sea.wave, first * self.step, []
        transformed = isinstance(wave, SpectralWave) and any(weights is not None for _, weights, _ in self.groups)
        length = _CHUNK if transformed else count
        for members, weights, amplitude in self.groups:
            if weights is None or not isinstance(wave, SpectralWave):
                turn = np.empty((len(members), length), complex)
                turn[:, 0] = amplitude * np.exp(-1j * self.frequency[members] * start)
                turn[:, 1:] = np.exp(-1j * self.frequency[members] * self.step)[:, None]
                np.cumprod(turn, axis=1, out=turn)
                rows.append(turn if weights is None else (weights @ turn.view(float)).view(complex))
                continue
            multiples = np.rint(self.frequency * wave.duration / (2 * np.pi)).astype(int)
            self.transform = self.transform or series_in_time(
                multiples[-1] + 1, float(wave.duration), self.step, _CHUNK
            )
            coefficients = np.zeros((len(weights), multiples[-1] + 1), complex)
            coefficients[:, multiples[members]] = weights * amplitude
            rows.append(self.transform(coefficients, start))
        return np.concatenate(rows)

    def train(self, first: int, count: int) -> Train:
        """The terms at `count` steps from step `first`, with time in the place of samples; at most 2048 steps."""
        if first < self.first or first + count > self.first + self.kept.shape[1]:
            self.first, self.kept = first, self._sums(first, count)
        sums = self.kept[:, first - self.first : first - self.first + count]
        size = np.abs(sums)
        unit = self.unit
        return replace(unit, elevation=unit.elevation * size, velocity=unit.velocity * size, offset=np.angle(sums))
