"""The crest of a wave, and its force on a deck at any phase."""

from collections.abc import Callable

import numpy as np

from ...common.samples import Array, Value, stack
from ..water.sea import Sea
from ..waves.irregular import Irregular, NewWave
from .worst_phase import worst_phase

_POINTS = 9
"""Where the surface of a sum of waves is looked at, from the deck's front to its back."""
_APPROACH = 30.0
"""Degrees of phase before a crest reaches the deck, and after it leaves, in which the worst phase is looked for."""
_SCANNED = 12
_ZERO_CROSSING = 0.78
"""Tz over Tp, which only counts the waves of an irregular sea."""


def crest_level(sea: Sea) -> Value:
    """z of the highest crest, m. That of an irregular sea is the most probable one in its duration."""
    wave = sea.wave
    if wave is None:
        return sea.level
    if isinstance(wave, NewWave):
        return sea.level + wave.crest
    if isinstance(wave, Irregular):
        waves = np.maximum(wave.duration / (_ZERO_CROSSING * wave.peak_period), np.e)
        return sea.level + wave.significant_height * np.sqrt(np.log(waves) / 8)
    train = sea.train()
    height = (train.elevation if train.harmonic else np.abs(train.elevation)).sum(axis=0)
    return sea.level + (height if len(height) > 1 else float(height[0]))


class WaveInDeck:
    """A sea with a wave and a deck, whose middle in plan is `centre` (2, samples or 1)."""

    def __init__(self, sea: Sea, centre: Array) -> None:
        assert sea.deck and sea.wave
        self.sea, self.deck, self.wave, self.centre, self.train = sea, sea.deck, sea.wave, centre, sea.train()
        self.heading = self.wave.heading
        self.along = stack([np.cos(np.radians(self.heading)), np.sin(np.radians(self.heading))])
        self.half = self.deck._extent(self.heading) / 2
        self.reached = np.atleast_1d(sea.level + self.train.reach > self.deck.bottom)

    def crest_phases(self) -> Array:
        """When the crest is at the deck's front, its middle and its back: (3, samples or 1) degrees."""
        train, middle = self.train, (self.centre * self.along).sum(axis=0)
        if train.harmonic:
            rate = train.wave_number[0]
        else:
            energy = train.elevation**2
            rate = (energy * train.wave_number).sum(axis=0) / (energy * train.pace).sum(axis=0)
        focus = 360 * self.wave.focus_time / self.wave.cycle if isinstance(self.wave, NewWave) else 0.0
        return focus + np.degrees(rate * (middle + np.array([[-1.0], [0.0], [1.0]]) * self.half))

    def _angles(self, distance: Value, phase: Value) -> Array:
        """Of each term, at a `distance` along the wave from the deck's middle."""
        train, (x, y) = self.train, self.centre + distance * self.along
        reached = train.wave_number * (x * np.cos(train.heading) + y * np.sin(train.heading))
        return reached + train.offset - train.pace * np.radians(phase)

    def _highest(self, phase: Value) -> Value:
        """The distance from the deck's middle to the highest point of the surface under it."""
        train = self.train
        if train.harmonic:
            ahead = np.pi - (self._angles(0.0, phase)[0] + np.pi) % (2 * np.pi)
            return np.clip(ahead / train.wave_number[0], -self.half, self.half)
        shares = np.linspace(-1, 1, _POINTS)
        surface = np.array([(train.elevation * np.cos(self._angles(s * self.half, phase))).sum(axis=0) for s in shares])
        top = np.clip(surface.argmax(axis=0), 1, _POINTS - 2)
        before, here, after = np.take_along_axis(surface, top + np.array([[-1], [0], [1]]), 0)
        shift = (after - before) / (2 * np.maximum(2 * here - before - after, 1e-12))
        return np.clip(shares[top] + shift * (shares[1] - shares[0]), -1, 1) * self.half

    def force(self, phase: Value) -> tuple[Array, Array]:
        """The force in x and y, (2, samples or 1), and the z at which it acts."""
        sea, deck, train = self.sea, self.deck, self.train
        cosine = np.cos(self._angles(self._highest(phase), phase))
        surface = (train.elevation * cosine).sum(axis=0)
        wetted = np.clip(sea.level + surface, deck.bottom, deck.top) - deck.bottom
        z = 0.0 if hasattr(self.wave, "stretching") else surface  # stretching lifts still water's motion to the surface
        decay = np.exp(train.wave_number * z) + np.exp(-train.wave_number * (z + 2 * sea.water_depth))
        forward = np.cos(train.heading - np.radians(self.heading))
        speed = sea.kinematics_factor * (train.velocity * decay * cosine * forward).sum(axis=0)
        if current := sea.current:
            share = current._factor(0.0, sea.water_depth) if current.profile else 1.0
            speed = speed + current.blockage * current.speed * share * np.cos(
                np.radians(current.heading - self.heading)
            )
        size = sea.density / 2 * deck._drag_width(self.heading) * wetted * speed * np.abs(speed)
        return size * self.along, deck.bottom + wetted / 2

    def worse_phase(self, shear: Callable[[Value], Array], found: Array) -> Array:
        """`found`, or a phase of larger `shear` while the crest passes, which a scan of the wave can step over."""
        front, middle, back = self.crest_phases()
        scale = np.where(self.reached, ((back - front) / 2 + _APPROACH) / 180, np.nan)

        def passing(turn: Value) -> Array:
            return shear(middle + scale * turn)

        turn = worst_phase(rough=passing, exact=passing, count=_SCANNED, jumps=np.zeros((0, 1)), periodic=False)
        phase = middle + scale * turn
        phase = (phase + 180) % 360 - 180 if self.train.harmonic else phase
        return np.where(self.reached & (shear(phase) > shear(found)), phase, found)
