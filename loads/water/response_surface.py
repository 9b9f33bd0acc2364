"""The kinematic response surface of Schoefs and Labeyrie, beside the exact field.

With a random height and wave number k, the wave's velocity at a point is a·A + b·B. A is its direction at the mean k,
B is normal to that, and only a and b are random. Each harmonic's direction is expanded to first order in k, and its
intensity is an exact depth profile times a factor taken at the mean k.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.errors import InputError, collect_warnings
from ...common.samples import Array, Value, sample_count
from ..waves.theory import RegularWave
from .sea import Sea


@dataclass(frozen=True, eq=False)
class KinematicSurface:
    """The surface at some points. Arrays start with the sample axis, if there is one, then the shape of the points.

    Attributes:
        mean_wave_number: rad/m.
        direction: A, (..., 3).
        normal: B, (..., 3).
        a: m/s.
        b: m/s.
        exact: The wave's exact velocity, (..., 3). Like a and b, it is zero out of the water.
        factor: The first harmonic's exact intensity over its depth profile.
        profiles: Each harmonic's depth profile, its speed under the crest, (..., harmonics).
    """

    mean_wave_number: Value
    direction: Array
    normal: Array
    a: Array
    b: Array
    exact: Array
    factor: Array
    profiles: Array

    def __repr__(self) -> str:
        return f"<KinematicSurface of shape {np.shape(self.a)}>"

    @property
    def velocity(self) -> Array:
        """a·A + b·B."""
        return self.a[..., None] * self.direction + self.b[..., None] * self.normal

    @property
    def error(self) -> Array:
        """The distance from the exact velocity over its size; NaN where the water is still or absent."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.linalg.norm(self.velocity - self.exact, axis=-1) / np.linalg.norm(self.exact, axis=-1)

    @property
    def cosine(self) -> Array:
        """Of the angle to the exact velocity; NaN where the water is still or absent."""
        with np.errstate(invalid="ignore", divide="ignore"):
            sizes = np.hypot(self.a, self.b) * np.linalg.norm(self.exact, axis=-1)
            return (self.velocity * self.exact).sum(axis=-1) / sizes


def kinematic_surface(sea: Sea, points: Any, *, phase: Value | None = None) -> KinematicSurface:
    """The response surface of the sea's regular wave at `points` (..., 3), without the current.

    It is taken about the wave's `mean_wave_number`, or else about the mean over its samples. `phase` is that of
    `Sea.elevation`.
    """
    wave = sea.wave
    if not isinstance(wave, RegularWave):
        raise InputError("a kinematic response surface needs a sea with a regular wave")
    mean = float(np.nanmean(sea.wave_number)) if wave.mean_wave_number is None else wave.mean_wave_number
    still = sea.current and replace(sea.current, blockage=0.0)  # it keeps its Doppler shift
    with collect_warnings():  # the sea has given them already
        seas = [
            replace(sea, wave=replace(wave, mean_wave_number=k), current=still, diffraction=False) for k in (None, mean)
        ]
    exact, surface = (one.kinematics(points, phase=phase).velocity for one in seas)
    x, y, z = (coordinate[..., None] for coordinate in np.moveaxis(np.asarray(points, float), -1, 0))
    heading, depth, train = np.radians(wave.heading), sea.water_depth, sea.train()
    along, z = x * np.cos(heading) + y * np.sin(heading), np.clip(z - sea.level, -depth, train.reach)
    angle = np.radians(wave.start_phase if phase is None else phase)

    def first_harmonic(k: Value) -> tuple[Array, Array]:
        return np.cos(k * along - angle), np.tanh(k * (z + depth)) * np.sin(k * along - angle)

    def in_plane(horizontal: Array, vertical: Array) -> Array:
        vector = np.broadcast_arrays(horizontal * np.cos(heading), horizontal * np.sin(heading), vertical)
        return samples_first(np.stack(vector, axis=-2))

    def samples_first(array: Array) -> Array:
        samples = sample_count(sea, phase)
        return np.moveaxis(np.broadcast_to(array, (*array.shape[:-1], samples)), -1, 0) if samples else array[..., 0]

    slope = np.arctan2(*first_harmonic(mean)[::-1])
    direction, normal = in_plane(np.cos(slope), np.sin(slope)), in_plane(-np.sin(slope), np.cos(slope))
    k, height = train.wave_number, z[..., None, :]
    return KinematicSurface(
        mean_wave_number=mean,
        direction=direction,
        normal=normal,
        a=(surface * direction).sum(axis=-1),
        b=(surface * normal).sum(axis=-1),
        exact=exact,
        factor=samples_first(np.hypot(*first_harmonic(sea.wave_number))),
        profiles=samples_first(train.velocity * (np.exp(k * height) + np.exp(-k * (height + 2 * depth)))),
    )
