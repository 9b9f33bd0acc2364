"""The turbulence that a turning rotor feels: averaged over its disc, and sampled by its blades.

The wind has Kaimal's spectrum and the exponential coherence of IEC 61400-1, both from memory. A blade's thrust per
metre is taken to grow with the radius. The coherence around the disc is a Fourier series in the angle between two
points: its mean passes the gusts as they are, and each multiple of the blade count moves them to that multiple of the
rotor's speed. The harmonics on either side of those tilt and yaw the rotor.
"""

import functools
from typing import Any

import numpy as np

from ...common.samples import Array

_DECAY, _FLOOR = 12.0, 0.12
"""The coherence at a distance r is exp(−12·r·√((f/V)² + (0.12/L)²))."""
_HARMONICS = 3
"""Multiples of the blade-passing frequency that are kept."""
_DECAYS = np.geomspace(1e-2, 3e2, 64)
_RINGS, _ANGLES = 24, 96


def kaimal(frequency: Any, speed: Any, length_scale: Any) -> Any:
    """The spectrum of unit variance, per Hz."""
    return 4 * length_scale / speed * (1 + 6 * frequency * length_scale / speed) ** (-5 / 3)


@functools.cache
def _log_shares(blades: int, moment: bool) -> Array:
    """The logarithm of each harmonic's share (harmonics + 1, decays), against the decay over one radius."""
    points, weights = np.polynomial.legendre.leggauss(_RINGS)
    radius, turn = (points + 1) / 2, (np.arange(_ANGLES) + 0.5) / _ANGLES
    weights = weights * radius ** (1 + moment) / (weights @ radius)
    angle, widths = np.pi * turn**2, 2 * turn / _ANGLES  # crowded where two points meet
    one, other = radius[:, None, None], radius[:, None]
    distance = np.sqrt((one - other) ** 2 + 4 * one * other * np.sin(angle / 2) ** 2).reshape(-1, _ANGLES)
    pairs, waves = np.outer(weights, weights).ravel(), np.cos(blades * np.arange(_HARMONICS + 1)[:, None] * angle)
    waves = waves * np.cos(angle) / 2 if moment else waves
    shares = [(waves * widths) @ (pairs @ np.expm1(-decay * distance)) for decay in _DECAYS]
    return np.log(np.maximum(np.array(shares).T + np.eye(_HARMONICS + 1, 1) * (not moment), 1e-12))


def felt_spectrum(frequency: Array, speed: Any, length_scale: Any, radius: Any, blades: int, turns: Any) -> Array:
    """For a unit variance at a point, with `turns` in Hz: (2, ...).

    The first is that of the weighted mean of the wind on all blades. The second is that of its moment about a diameter.
    """
    shares, total = (_log_shares(blades, False), _log_shares(blades, True)), np.zeros(())
    for harmonic in range(-_HARMONICS, _HARMONICS + 1):
        source = np.abs(frequency - harmonic * blades * turns)
        decay = _DECAY * radius * np.sqrt((source / speed) ** 2 + (_FLOOR / length_scale) ** 2)
        place = np.log(decay)
        share = np.exp([np.interp(place, np.log(_DECAYS), table[abs(harmonic)]) for table in shares])
        total = total + share * kaimal(source, speed, length_scale)
    return np.array([total[0], total[1] * radius**2])
