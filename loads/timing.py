"""How a load varies in time: a factor on it."""

import functools
from dataclasses import dataclass, field

import numpy as np

from ..common.errors import InputError
from ..common.samples import TABLE, Array, Value, assign, number

_SLOW = 4
"""A straight piece of this many time steps or more keeps its impulse to 1 % when it is read at the steps."""
_LOST = 0.05
"""The share of a history's range by which a peak may stand out from what the steps carry."""


class Timing:
    """A factor on a load in a transient analysis. Static analyses take the load whole."""

    def at(self, times: Array) -> Array:
        """The factor at times in s, of shape (times, samples), or (times, 1) without samples."""
        raise NotImplementedError

    def carried(self, times: Array, step: float) -> Array:
        """The factor that time steps take at their `times`. What changes within a step is averaged, for its impulse."""
        return self.at(times)


def _around(times: Array, step: float) -> tuple[Array, Array]:
    """The start and the end of the stretch of time that each step stands for."""
    return np.maximum(times - step / 2, 0), times + step / 2


@dataclass(frozen=True, eq=False, kw_only=True)
class Step(Timing):
    """Nothing before `start` (s), and the whole load from then on."""

    start: Value = 0.0

    def __post_init__(self) -> None:
        assign(self, start=number("start", self.start, at_least=0))

    def at(self, times: Array) -> Array:
        return (times[:, None] >= self.start * (1 - 1e-12)).astype(float)

    def carried(self, times: Array, step: float) -> Array:
        early, late = _around(times[:, None], step)
        return np.clip((late - self.start) / (late - early), 0, 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class Sine(Timing):
    """sin(2π · `frequency` · t + `phase`), in Hz and degrees."""

    frequency: Value
    phase: Value = 0.0

    def __post_init__(self) -> None:
        assign(self, frequency=number("frequency", self.frequency, above=0), phase=number("phase", self.phase))

    def at(self, times: Array) -> Array:
        return np.sin(2 * np.pi * self.frequency * times[:, None] + np.radians(self.phase))


@dataclass(frozen=True, eq=False, kw_only=True)
class Ramp(Timing):
    """A straight rise from nothing at `start` to the whole load `duration` later, both in s."""

    duration: Value
    start: Value = 0.0

    def __post_init__(self) -> None:
        assign(self, duration=number("duration", self.duration, above=0), start=number("start", self.start, at_least=0))

    def at(self, times: Array) -> Array:
        return np.clip((times[:, None] - self.start) / self.duration, 0, 1)

    def carried(self, times: Array, step: float) -> Array:
        early, late = _around(times[:, None], step)
        first, last = (np.clip(time - self.start, 0, self.duration) for time in (early, late))
        held = np.clip(late - self.start - self.duration, 0, late - early)
        mean = ((last - first) * (last + first) / (2 * self.duration) + held) / (late - early)
        brief = np.clip(2 - 2 * self.duration / (_SLOW * step), 0, 1)  # Gradual, so that the answer has no jump.
        return brief * mean + (1 - brief) * self.at(times)


@dataclass(frozen=True, eq=False, kw_only=True)
class History(Timing):
    """A table of `factor` against rising `time` (s): straight between rows, and level beyond both ends."""

    time: Array = field(metadata=TABLE)
    factor: Array = field(metadata=TABLE)

    def __post_init__(self) -> None:
        try:
            time, factor = np.array(self.time, dtype=float), np.array(self.factor, dtype=float)
        except (TypeError, ValueError):
            raise InputError("a history's time and factor must be lists of numbers") from None
        if time.ndim != 1 or time.shape != factor.shape or time.size < 2:
            raise InputError("a history's time and factor must be two lists of one length, with at least two rows")
        if not (finite := np.isfinite(time) & np.isfinite(factor)).all():
            raise InputError(f"row {finite.argmin() + 1} of the history is not a finite number; fill it or remove it")
        if not (rising := np.diff(time) > 0).all():
            raise InputError(f"a history's time must rise, but row {rising.argmin() + 2} does not")
        assign(self, time=time, factor=factor)

    def at(self, times: Array) -> Array:
        return np.interp(times, self.time, self.factor)[:, None]

    def carried(self, times: Array, step: float) -> Array:
        if _fits(self, step):
            return self.at(times)
        early, late = _around(times, step)
        inside = self.time[np.searchsorted(self.time, early[0]) : np.searchsorted(self.time, late[-1])]
        cuts = np.concatenate([early, late[-1:]])
        points = np.union1d(cuts, inside)
        values = np.interp(points, self.time, self.factor)
        impulses = np.add.reduceat(np.diff(points) * (values[1:] + values[:-1]) / 2, np.searchsorted(points, early))
        return (impulses / np.diff(cuts))[:, None]

    def lost_peak(self, step: float, steps: int) -> float | None:
        """The time of the peak that stands out most from what the steps carry, if any does."""
        during = (self.time >= 0) & (self.time <= steps * step)
        if _fits(self, step) or not during.any():
            return None
        time, factor = self.time[during], self.factor[during]
        carried = self.carried(np.arange(steps + 2) * step, step)[:, 0]
        near = carried[np.clip((time / step).astype(int) + np.arange(-1, 3)[:, None], 0, steps + 1)]
        excess = np.maximum(factor - near.max(axis=0), near.min(axis=0) - factor)
        spread = np.ptp(np.append(factor, carried))
        return float(time[excess.argmax()]) if excess.max() > _LOST * spread + 1e-9 * np.abs(factor).max() else None


@functools.lru_cache(maxsize=16)
def _fits(history: History, step: float) -> bool:
    """Whether reading a table at the steps loses nothing: its rows are on them, or far apart."""
    places = history.time[history.time > 0] / step
    return bool((np.abs(places - places.round()) < 1e-6).all() or (np.diff(places, prepend=0) >= _SLOW).all())
