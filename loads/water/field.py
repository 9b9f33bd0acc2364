"""A sea packed into arrays for the kernels."""

import functools
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...common.compiled.simd import WIDTH, work_array
from ...common.samples import Array, Value
from ..waves.theory import Train, Wave
from .current import Current

# Rows of Field.state. UNUSABLE is NaN for a sample with no answer, and else 0.
DEPTH, LEVEL, FACTOR, CURRENT_X, CURRENT_Y, EXPONENT, REACH, BEND, MEAN_SHARE, UNUSABLE = range(10)
# Rows of each of Field.terms.
NUMBER, ELEVATION, VELOCITY, INTRINSIC, PACE, COS, SIN, OFFSET, ECHO = range(9)
WHEELER, VERTICAL, UNSTRETCHED = range(3)
GAIN_STEPS = 4096


class Water(Protocol):
    """What the kernels need of a `Sea`, which calls them in its turn."""

    @property
    def water_depth(self) -> Value: ...
    @property
    def level(self) -> Value: ...
    @property
    def kinematics_factor(self) -> Value: ...
    @property
    def diffraction(self) -> bool: ...
    @property
    def current(self) -> Current | None: ...
    @property
    def wave(self) -> Wave | None: ...
    def train(self) -> Train: ...


class Field(NamedTuple):
    """A sea packed for the kernels. Arrays are (blocks of lanes, ..., WIDTH); a single block serves all."""

    state: Array
    terms: Array
    knots: Array
    gains: Array
    scratch: Array
    recurrence: bool
    approximate: bool
    stretching: int
    power_law: bool
    current_stretching: int


def pack(rows: list[Any], shape: tuple[int, ...], samples: int) -> Array:
    """Rows that broadcast to (*shape, samples), as (blocks, *shape, rows, WIDTH). Spare lanes repeat a sample."""
    blocks = -(-samples // WIDTH)
    padded = np.empty((*shape, len(rows), blocks * WIDTH))
    for index, row in enumerate(rows):
        padded[..., index, :samples] = row
    padded[..., samples:] = padded[..., samples - 1 : samples]
    packed = work_array(blocks, *shape, len(rows))
    packed[:] = np.moveaxis(padded.reshape(*shape, len(rows), blocks, WIDTH), -2, 0)
    return packed


def pack_field(sea: Water, train: Train, samples: int) -> Field:
    """The `train` in the water and current of `sea`, both with `samples` entries or one."""
    depth, k, current = sea.water_depth, train.wave_number, sea.current
    echo = np.exp(-2 * k * depth)
    terms = [k, train.elevation, train.velocity, train.intrinsic, train.pace]
    terms += [np.cos(train.heading), np.sin(train.heading), train.offset, np.where(echo > 1e-200, echo, 0.0)]
    speed = current.speed * current.blockage if current else 0.0
    heading = np.radians(current.heading) if current else 0.0
    exponent = current.exponent if current else None
    mean = getattr(sea.wave, "mean_wave_number", None)
    state: list[Value] = [depth, sea.level, sea.kinematics_factor, speed * np.cos(heading), speed * np.sin(heading)]
    state += [0.0 if exponent is None else exponent, train.reach, (np.abs(train.elevation) * k * k).sum(axis=0)]
    state.append(1.0 if mean is None else mean / k[0])
    knots = [value for pair in current.profile for value in pair] if current else []
    state.append(0 * sum(state + knots, (train.velocity + train.heading + train.offset).sum(axis=0)))
    count = len(k)
    stretching = {"wheeler": WHEELER, "vertical": VERTICAL}
    return Field(
        state=pack(state, (), samples),
        terms=pack(terms, (count,), samples),
        knots=pack(knots, (), samples),
        gains=diffraction_gains() if sea.diffraction else np.zeros((0, 2)),
        scratch=work_array(count + 1, 2),
        recurrence=train.harmonic and not sea.diffraction and mean is None,
        approximate=mean is not None,
        stretching=stretching.get(getattr(sea.wave, "stretching", ""), UNSTRETCHED),
        power_law=exponent is not None,
        current_stretching=stretching[current.stretching] if current else VERTICAL,
    )


@functools.cache
def diffraction_gains() -> Array:
    """MacCamy and Fuchs's force over Morison's with Cm = 2, as (real, imaginary), at equal steps of ka/(1 + ka)."""
    from scipy.special import h1vp

    share = np.arange(1, GAIN_STEPS) / GAIN_STEPS
    ka = share / (1 - share)
    gains = np.concatenate([[1], 2j / (np.pi * ka**2 * h1vp(1, ka)), [0, 0]])
    return np.column_stack([gains.real, gains.imag])
