"""Static loads of the sea on spans."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...common.compiled.simd import work_array
from ...common.errors import warn
from ...common.samples import Array, Value, sample_count, take
from ..spans import Spans
from ..water.field import UNUSABLE, pack, pack_field
from ..water.flow import QUEUE
from ..water.sea import Sea
from ..waves.irregular import Irregular, NewWave
from .end_forces import end_moments
from .kernel import QUEUE_ROWS, TILE, Work, integrate_spans
from .layers import cut_layers, gauss_rules
from .wave_in_deck import WaveInDeck
from .wet_stretches import SPAN_ROWS
from .worst_phase import wetting_phases, worst_phase

# A rule of n points serves up to entry n, in units of the layer's rate times half the length.
_FOR_MOMENTS = np.array([-1, -1, 0.1, 0.5, 1.1, 1.7, 2.3])
_FOR_SHEAR = np.array([-1, -1, 0.5, 1.2, 1.9, 2.6, 3.2])
_FOR_SCAN = np.array([-1, 0.45, 1.5, 2.6, 3.6, 4.6, 5.6])
_TIE = 1e-5
"""Of two base shears within this share of each other, the one along the wave's heading is the worse."""
_NOWHERE = np.zeros((0, 12), np.intp), np.zeros((0, 12, 4, 3))


class _Loading:
    """A sea and spans, packed once for any number of phases."""

    def __init__(self, sea: Sea, spans: Spans) -> None:
        count = sample_count(sea) or 1
        self.train = train = sea.train()
        layers = cut_layers(sea, train, spans)
        self.samples = max(count, spans.samples)
        self.field = pack_field(sea, train, count)
        axial = [sea.axial_drag * sea.density / 2, sea.axial_inertia * sea.density * np.pi / 4]
        rows = [layers.bottom - sea.level, layers.top - sea.level, layers.rate, layers.growth, *axial]
        packed = pack(rows, (len(layers.top),), count)
        self.field.state[:, UNUSABLE] += 0 * packed.sum(axis=(1, 2))
        factors = [row for ends in (layers.drag, layers.inertia) for row in (ends[:, 0], ends[:, -1] - ends[:, 0])]
        shape = np.broadcast_shapes(layers.drag[:, 0].shape, layers.inertia[:, 0].shape)
        self.layers, self.factors = packed, pack(factors, shape[:2], shape[2])
        self.axial = bool(np.any(axial[0] + axial[1]))
        self.geometry, self.plan = (spans.start, spans.end, spans.diameter), _plan(spans)
        self.scratch = (work_array(QUEUE, QUEUE_ROWS), np.zeros((QUEUE, 3), np.intp))
        self.unusable = np.isnan(sum(array.sum(axis=(0, 1)) for array in self.geometry))

    def integrate(self, phase: Value, limits: Array, out: Array, onto: tuple[Array, Array] = _NOWHERE) -> Array:
        angles = np.where(self.unusable, np.nan, np.radians(phase, dtype=float)).reshape(1, -1)
        span, sums = work_array(TILE, SPAN_ROWS), work_array(TILE, 4 if len(onto[0]) else out.shape[1], 3)
        projection = (*onto, work_array(TILE, out.shape[2]))
        work = Work(
            self.layers, self.factors, gauss_rules(), limits, span, sums, *self.scratch, self.axial, *projection
        )
        integrate_spans(self.field, work, self.geometry, self.plan, angles, out)
        return out

    def shear(self, phase: Value, heading: Value, limits: Array, steady: Array) -> Array:
        """The resultant base shear, with a `steady` force (2, samples or 1) added."""
        x, y, _ = self.integrate(phase, limits, np.zeros((1, 1, 3, max(self.samples, steady.shape[-1]))))[0, 0]
        along = x * np.cos(np.radians(heading)) + y * np.sin(np.radians(heading))
        return np.hypot(x + steady[0], y + steady[1]) + _TIE * along


def _plan(spans: Spans) -> tuple[float, float, float]:
    """The centre and radius of a circle in plan around all spans of all samples."""
    both = (spans.start[:, :2], spans.end[:, :2])
    low = np.minimum(*(np.fmin.reduce(ends, axis=(0, 2), initial=1e30) for ends in both))
    high = np.maximum(*(np.fmax.reduce(ends, axis=(0, 2), initial=-1e30) for ends in both))
    return float(low[0] + high[0]) / 2, float(low[1] + high[1]) / 2, float(np.hypot(*(high - low))) / 2


def _aligned(*shape: int) -> Array:
    """An empty array that starts on a cache line."""
    raw = np.empty(math.prod(shape) + 8)
    return raw[-raw.ctypes.data % 64 // 8 :][: math.prod(shape)].reshape(shape)


def _parts(sea: Sea, spans: Spans, samples: int) -> Iterator[tuple[slice, Sea, Spans]]:
    """The samples in parts, so that the terms of many irregular seas never fill the memory."""
    size = getattr(sea.wave, "samples_at_once", samples) if sample_count(sea) else samples
    if size >= samples:
        yield slice(None), sea, spans
        return
    for first in range(0, samples, size):
        part = slice(first, first + size)
        yield part, take(sea, part), spans.part(part)


def sea_moments(sea: Sea, spans: Spans, phase: Any) -> Array:
    """The moments of Morison's force on each span at `phase` (degrees), as (spans, 4, 3, samples or 1)."""
    moments = _integrated(sea, spans, phase, (len(spans), 4, 3), _NOWHERE)
    return moments + end_moments(sea, spans, np.atleast_1d(phase)) if sea.end_forces and sea.wave else moments


def summed_moments(sea: Sea, spans: Spans, phase: Any, rows: Array, weights: Array, size: int) -> Array:
    """`sea_moments` times `weights` (spans, 12, 4, 3), added up into `rows` (spans, 12) of (size, samples or 1).

    The moments are never stored, which for nodal loads saves as much time as their integration takes.
    """
    onto = np.array(rows, np.intp, order="C"), np.array(weights, float, order="C")
    return _integrated(sea, spans, phase, (1, 1, size), onto)[0, 0]


def _integrated(sea: Sea, spans: Spans, phase: Any, shape: tuple[int, ...], onto: tuple[Array, Array]) -> Array:
    phase = np.atleast_1d(phase)
    samples = max(sample_count(sea) or 1, spans.samples, len(phase))
    blocks = []
    for part, some_sea, some_spans in _parts(sea, spans, samples):
        moments = _aligned(*shape, len(range(samples)[part]))
        angles = phase[part] if len(phase) > 1 else phase
        blocks.append(_Loading(some_sea, some_spans).integrate(angles, _FOR_MOMENTS, moments, onto))
    return blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=-1)


def sea_phase(sea: Sea, spans: Spans, steady: Array | None = None, deck: Array | None = None) -> Array:
    """The wave's phase in degrees, (samples or 1,): the one given, or that of largest resultant base shear.

    That shear is the water's on the spans, with the `steady` force (2, samples or 1) of other loads in x and y.
    It includes wave in deck if `deck` gives the deck's middle in plan, in the same shape.
    """
    if sea.wave is None:
        return np.zeros(1)
    if isinstance(sea.wave, Irregular):
        warn("A static analysis sees one instant of an irregular sea. For its extremes, run it in time or use NewWave.")
    if not isinstance(sea.wave.phase, str):
        return np.atleast_1d(sea.wave.phase)
    steady = np.zeros((2, 1)) if steady is None else steady
    samples = max(sample_count(sea) or 1, spans.samples, steady.shape[-1], 1 if deck is None else deck.shape[-1])
    steady = np.broadcast_to(steady, (2, samples))
    phases = []
    for part, water, wet in _parts(sea, spans, samples):
        struck = None if deck is None else WaveInDeck(water, np.broadcast_to(deck, steady.shape)[:, part])
        phases.append(_search(water, wet, steady[:, part], struck if struck and struck.reached.any() else None))
    return np.concatenate(phases)


def _search(sea: Sea, spans: Spans, steady: Array, deck: WaveInDeck | None) -> Array:
    assert sea.wave
    loading, heading = _Loading(sea, spans), sea.wave.heading
    centre = 360 * sea.wave.focus_time / sea.wave.cycle if isinstance(sea.wave, NewWave) else 0.0

    def shear(phase: Value, limits: Array = _FOR_SHEAR) -> Array:
        others = steady if deck is None else steady + deck.force(phase)[0]
        if sea.end_forces:
            others = others + end_moments(sea, spans, np.atleast_1d(phase))[:, 0, :2].sum(axis=0)
        return loading.shear(phase, heading, limits, others)

    found = centre + worst_phase(
        rough=lambda phase: shear(centre + phase, _FOR_SCAN),
        exact=lambda phase: shear(centre + phase),
        count=sea.wave.scanned_phases,
        jumps=wetting_phases(loading.train, spans, sea.level),
        periodic=loading.train.harmonic,
    )
    return found if deck is None else deck.worse_phase(shear, found)
