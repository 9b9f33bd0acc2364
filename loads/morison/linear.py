"""Morison's force made linear, for the frequency domain. A complex amplitude A stands for Re(A·exp(iωt)).

Drag is replaced by its mean slope in a Gaussian flow, which is the least-squares fit. In one direction that is
Borgman's √(8/π)·σ. What the fit leaves out is 15 % of the force's variance, nearly all of it in the cubic term of a
Hermite series: three quarters of that term lie at the waves' own frequencies, and a quarter at three times them.
"""

import dataclasses
import functools
from typing import Any

import numpy as np

from ...common.samples import Array
from ..spans import Spans
from ..water.coefficients import drag_coefficient, inertia_coefficient
from ..water.sea import Sea
from ..waves.dispersion import linear_wave_number
from ..waves.irregular import linear_train
from .load_points import AXIAL_DRAG, AXIAL_INERTIA, POSITION, RADIUS, load_points

LEFT_OUT = 1 / 8
"""The variance that linear drag leaves out at the waves' frequencies, over the variance that it keeps."""
_TRIPLED = np.sqrt(8 / np.pi / 24)
"""The deviation of u·|u| about three times the waves' frequencies, for a unit deviation of u."""


class LinearWater:
    """One sample's load points below still water, and the flow there under waves of unit amplitude.

    Vectors are in each span's own `axes` (spans, 3, 3), in the order of `directions`: its local y and z, then its
    local x if the sea has axial coefficients. The sea's own wave and current are left out.

    Attributes:
        span: The span of each point, (points,).
        position: t along that span, (points,).
    """

    def __init__(self, sea: Sea, spans: Spans, axes: Array, frequencies: Array) -> None:
        self.omega = 2 * np.pi * frequencies
        self._sea = sea = dataclasses.replace(sea, wave=None, current=None)
        self.directions = [1, 2, 0] if sea.axial_drag or sea.axial_inertia else [1, 2]
        # With unit axial coefficients, the table's axial columns give each point's area and volume.
        measuring = dataclasses.replace(sea, axial_drag=1.0, axial_inertia=1.0)
        omega = np.geomspace(self.omega[0], self.omega[-1], 16)[:, None]
        train = linear_train(omega**-2, omega, 0.0, 0.0, 1.0, sea.water_depth, None, 0.0)
        self.span, self.position, table = load_points(measuring, train, spans)
        self._axes, self._place = axes[self.span][:, self.directions], table[:, POSITION : POSITION + 3]
        self._radius, self._area, self._mass = table[:, RADIUS], table[:, AXIAL_DRAG], table[:, AXIAL_INERTIA]

        self._k = k = linear_wave_number(self.omega, sea.water_depth)
        depth, z = sea.water_depth, np.minimum(self._place[:, 2:], 0.0)
        near, far = np.exp(np.maximum(k * z, -40.0)), np.exp(np.maximum(-k * (2 * depth + z), -40.0))
        speed = self.omega / -np.expm1(-2 * k * depth)
        self._along, self._up = sea.kinematics_factor * speed * (near + far), speed * (near - far)
        self._at_surface = sea.kinematics_factor * self.omega / np.tanh(k * depth)
        self._to_acceleration = 1j * self.omega * (self._diffracted() if sea.diffraction else np.ones((1, 1)))

    def _diffracted(self) -> Array:
        from ..water.field import GAIN_STEPS, diffraction_gains  # It loads numba.

        ka, gains = self._k * self._radius[:, None], diffraction_gains()
        return np.interp(ka / (1 + ka) * GAIN_STEPS, np.arange(len(gains)), gains[:, 0] - 1j * gains[:, 1])

    @property
    def widest_at_surface(self) -> float:
        """The largest diameter in the top metre of water, m."""
        return 2 * float(self._radius[self._place[:, 2] > -1].max(initial=0.0))

    def velocity(self, heading: float) -> Array:
        """(points, directions, frequencies), for a crest at the origin that travels towards `heading` (degrees)."""
        towards = np.array([np.cos(np.radians(heading)), np.sin(np.radians(heading)), 0.0])
        phase = np.exp(-1j * self._k * (self._place @ towards)[:, None])
        along, up = (self._along * phase)[:, None], (1j * self._up * phase)[:, None]
        return (self._axes @ towards)[:, :, None] * along + self._axes[:, :, 2:] * up

    def acceleration(self, velocity: Array) -> Array:
        """That which gives the inertia force, with diffraction if the sea has it."""
        return velocity * self._to_acceleration[:, None]

    def coefficients(self, variance: Array, period: Array) -> tuple[Array, Array]:
        """c in the drag c·|u|·u, and the mass on the water's acceleration: each (states, points, directions).

        `variance` (states, frequencies) is the surface's in each band. With a code's curves, a state's
        Keulegan-Carpenter number is that of its significant speed and its peak `period`, as it is in time.
        """
        sea = self._sea
        drag, inertia = self._by_band("drag", sea.drag), self._by_band("inertia", sea.inertia)
        if sea.coefficients:
            diameter = np.maximum(2 * self._radius, 1e-9)
            roughness = self._by_band("roughness", sea.roughness) / diameter
            kc = (2 * np.sqrt(variance @ self._at_surface**2) * period)[:, None] / diameter
            drag = np.where(np.isnan(drag), drag_coefficient(roughness, kc), drag)
            inertia = np.where(np.isnan(inertia), inertia_coefficient(roughness, kc, code=sea.coefficients), inertia)

        def spread(across: Array, along: Any, size: Array) -> Array:
            across = np.broadcast_to(across, (len(variance), len(size)))
            return np.stack([across, across, 0 * across + along][: len(self.directions)], axis=-1) * size[:, None]

        return spread(drag, sea.axial_drag, self._area), spread(inertia, sea.axial_inertia, self._mass)

    def _by_band(self, name: str, outside: Any) -> Array:
        """A property of the marine growth at each point. NaN leaves a coefficient to the code's curves."""
        z, values = self._place[:, 2] + self._sea.level + 1e-9, np.nan if outside is None else outside
        for band in self._sea.marine_growth:
            if getattr(band, name) is not None:
                values = np.where((band.bottom <= z) & (z < band.top), getattr(band, name), values)
        return values + np.zeros_like(z)


@functools.cache
def _slopes() -> tuple[Array, Array, Array]:
    """Against the lesser deviation over the greater: the mean slope of |w|·w along each principal axis."""
    angle = (np.arange(256) + 0.5) * np.pi / 512
    ratio = np.linspace(0, 1, 65)
    size = np.hypot(np.cos(angle), ratio[:, None] * np.sin(angle))
    mean, first = (np.sqrt(np.pi / 2) * part.mean(axis=1) for part in (size, np.cos(angle) ** 2 / size))
    return ratio, mean + first, 2 * mean - first


def linear_drag(drag: Array, covariance: Array) -> Array:
    """The matrices (..., directions, directions) that turn a relative velocity of this `covariance` into drag."""
    yy, zz, yz = covariance[..., 0, 0], covariance[..., 1, 1], covariance[..., 0, 1]
    middle, radius = (yy + zz) / 2, np.hypot((yy - zz) / 2, yz)
    greater = np.sqrt(np.maximum(middle + radius, 1e-200))
    ratio = np.sqrt(np.maximum(middle - radius, 0.0)) / greater
    ratios, *slopes = _slopes()
    along, across = (drag[..., 0] * greater * np.interp(ratio, ratios, slope) for slope in slopes)
    skew = (along - across) / 2 / np.maximum(radius, 1e-200)
    matrix = np.zeros(covariance.shape)
    matrix[..., 0, 0] = (along + across + skew * (yy - zz)) / 2
    matrix[..., 1, 1] = (along + across - skew * (yy - zz)) / 2
    matrix[..., 0, 1] = matrix[..., 1, 0] = skew * yz
    if covariance.shape[-1] == 3:
        matrix[..., 2, 2] = drag[..., 2] * np.sqrt(8 / np.pi * np.maximum(covariance[..., 2, 2], 0.0))
    return matrix


def tripled_drag(drag: Array, covariance: Array, orbit: Array) -> Array:
    """The shape (..., directions) of drag's third harmonic, whose spectrum has unit variance.

    `orbit` is the complex velocity under a typical wave, of any size. A circular one has no harmonic.
    """
    shape = np.zeros(orbit.shape, dtype=complex)
    for own in (slice(0, 2), slice(2, 3)):
        part = orbit[..., own]
        unit = part / np.sqrt(np.sum(np.abs(part) ** 2, axis=-1, keepdims=True) + 1e-200)
        variance = np.trace(covariance[..., own, own], axis1=-2, axis2=-1)[..., None]
        shape[..., own] = _TRIPLED * drag[..., own] * variance * np.sum(unit**2, axis=-1, keepdims=True) * unit
    return shape


def tripled_spectrum(frequencies: Array, variance: Array) -> Array:
    """The density (states, frequencies) of the sum of three frequencies, each drawn in proportion to `variance`."""
    count = 512
    step, total = frequencies[-1] / count, np.cumsum(variance, axis=1) - variance / 2
    edges = (np.arange(count + 1) - 0.5) * step
    shares = np.array([np.diff(np.interp(edges, frequencies, row / max(row[-1], 1e-200))) for row in total])
    summed = np.maximum(np.fft.irfft(np.fft.rfft(shares, 3 * count) ** 3, 3 * count), 0.0) / step
    return np.array([np.interp(frequencies, np.arange(3 * count) * step, row) for row in summed])
