"""How drag spreads the peaks of a response beyond Rayleigh's distribution.

Drag grows as the square of a wave's height, so a sea's larger waves do more damage than a Gaussian stress of the same
deviation would: twice as much on a slope of 3, if drag acts alone. Each half wave
gives an inertia term in proportion to its height and a drag term in proportion to its square, and its peak is
found by a scan of phases. With the two in quadrature this is Borgman's distribution. A range is the sum of two such
peaks, whose heights are correlated Rayleigh variables.

A little drag in quadrature adds variance and no height, which would lower the damage. No credit is taken for that, as
the structure's own motion upsets the phases on which it rests.
"""

import functools

import numpy as np

from ...common.samples import Array

_STEPS = 32
_SLOPES = (3, 5)
_ALIKE = 0.6
"""The correlation of the squared heights of a range's two ends. Rainflow counts in JONSWAP seas give about 0.4; swell
is more regular, and a higher value is the safer."""


@functools.cache
def _tables() -> Array:
    """The two results, by the angle whose tangent is drag over inertia, and by the phase between the two."""
    from scipy.special import gamma, i0

    height = np.arange(0.1, 7.5, 0.2)
    chance = 0.2 * height * np.exp(-(height**2) / 2)
    one, other = height[:, None] / np.sqrt(1 - _ALIKE), height / np.sqrt(1 - _ALIKE)
    both = one * other * np.exp(-(one**2 + other**2) / 2) * i0(np.sqrt(_ALIKE) * one * other)
    phase = np.linspace(0, np.pi, 48, endpoint=False)
    angle = np.linspace(0, np.pi / 2, _STEPS + 1)[:, None, None]
    drag = np.sin(angle) * height[:, None] ** 2 * np.cos(phase) * np.abs(np.cos(phase)) / np.sqrt(8 / np.pi)
    stretches = np.linspace(0.5, 3, 251)
    widths = np.log(gamma(1 + stretches * 5 / 2)) / 5 - np.log(gamma(1 + stretches * 3 / 2)) / 3
    tables = np.empty((2, _STEPS + 1, _STEPS + 1))
    for column, lag in enumerate(np.linspace(0, np.pi, _STEPS + 1)):
        stress = drag + np.cos(angle) * height[:, None] * np.cos(phase - lag)
        variance = np.mean(stress**2, axis=2) @ chance
        peak = np.abs(stress).max(axis=2)
        cube, fifth = (
            np.tensordot((peak[:, :, None] + peak[:, None]) ** slope, both) / both.sum() for slope in _SLOPES
        )
        width = np.log(fifth) / 5 - np.log(cube) / 3
        tables[0, :, column] = cube / cube[0] * (variance[0] / variance) ** 1.5
        tables[1, :, column] = np.interp(width - width[0] + np.interp(1.0, stretches, widths), widths, stretches)
    return np.maximum(tables, 1.0)


def drag_peaks(drag: Array, inertia: Array, covariance: Array) -> tuple[Array, Array]:
    """The mean cubed range over a Gaussian one's, and the power of a Rayleigh variable that has the ranges' spread.

    `drag` and `inertia` are the variances of those parts of the linear response, and `covariance` is theirs.
    """
    from scipy.ndimage import map_coordinates

    drag, inertia = np.sqrt(np.maximum(drag, 0.0)), np.sqrt(np.maximum(inertia, 0.0))
    lag = np.arccos(np.clip(covariance / np.maximum(drag * inertia, 1e-200), -1, 1))
    places = np.nan_to_num(np.array([2 * np.arctan2(drag, inertia), lag])) * (_STEPS / np.pi)
    cubes, stretch = (map_coordinates(table, places, order=1, mode="nearest") for table in _tables())
    return cubes, stretch
