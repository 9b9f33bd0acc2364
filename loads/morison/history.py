"""The travelling wave at fixed load points, a block of time steps after another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...common.compiled.kernels import inline, kernel
from ...common.compiled.simd import WIDTH, Simd, get, maximum, minimum, put, spread, where, work_array
from ...common.errors import warn
from ...common.samples import Array, sample_count, take
from ..spans import Spans
from ..water.field import Field, pack, pack_field
from ..water.flow import AX, POINT_ROWS, QUEUE, UX, flow, put_point, surface
from ..water.sea import Sea
from ..waves.irregular import NewWave, SpectralWave
from .load_points import (
    AXIAL_DRAG,
    AXIAL_INERTIA,
    AXIS,
    CELL,
    DRAG,
    INERTIA,
    PLACE,
    POSITION,
    RADIUS,
    SPLASHED,
    load_points,
)
from .modulation import Envelopes

_STEPS_AT_ONCE = 256
_WET = POINT_ROWS


@dataclass(frozen=True, eq=False)
class SeaBlock:
    """Morison's terms at some times and all load points. Arrays are (times, points, [3,] samples or 1).

    Attributes:
        velocity: Of the wave and the current, m/s.
        drag: c in the force c·|w|·w, for the normal part w of the relative velocity. It is 0 out of the water.
        axial_drag: The same for the axial part.
        inertia: The force of the water's acceleration, N.
    """

    velocity: Array
    drag: Array
    axial_drag: Array
    inertia: Array


@inline
def _queue_point(field: Field, b: int, phase: Simd, point: Array, queue: Array, n: int) -> None:
    """Queue a point with the wet share of its cell. Where the surface cuts the cell, read the wet part's middle."""
    x, y, z = spread(point[POSITION]), spread(point[POSITION + 1]), spread(point[POSITION + 2])
    wet = spread(1.0)
    if point[SPLASHED]:
        dx, dy, dz = spread(point[CELL]), spread(point[CELL + 1]), spread(point[CELL + 2])
        height, slope = surface(field, b, x, y, dx, dy, phase)
        gap, slope = height - z, slope - dz
        flat = abs(slope) < 1e-9
        edge = minimum(maximum(point[PLACE] - gap / where(flat, 1.0, slope), 0.0), 1.0)
        wet = where(flat, where(gap > 1e-9, 1.0, 0.0), where(slope < 0.0, edge, 1.0 - edge))
        shift = where(slope < 0.0, -0.5, 0.5) * (1.0 - wet)
        x, y, z = x + shift * dx, y + shift * dy, z + shift * dz
    put_point(queue, n, x, y, z, phase, spread(point[RADIUS]))
    put(queue, (n, _WET), wet)


@kernel
def _fill(
    field: Field,
    phase: Array,
    points: Array,
    rows: Array,
    sample: int,
    scratch: tuple[Array, Array],
    out: tuple[Array, Array, Array, Array],
) -> None:
    """Write one sample of a block, for a field whose lanes are times."""
    velocity, drag, axial_drag, inertia = out
    queue, tags = scratch
    for b in range(len(phase)):
        for first in range(0, len(points), len(queue)):
            count = min(len(queue), len(points) - first)
            for n in range(count):
                tags[n, 0] = b
                _queue_point(field, b, get(phase, (b, 0)), points[first + n], queue, n)
            flow(field, queue, tags, count)
            for n in range(count):
                point, row = points[first + n], rows[first + n]
                along = spread(0.0)
                for axis in range(3):
                    along += get(queue, (n, AX + axis)) * point[AXIS + axis]
                along *= point[AXIAL_INERTIA] - point[INERTIA]
                for axis in range(3):
                    force = point[INERTIA] * get(queue, (n, AX + axis)) + along * point[AXIS + axis]
                    put(queue, (n, AX + axis), force * get(queue, (n, _WET)))
                for lane in range(min(WIDTH, len(drag) - b * WIDTH)):
                    time = b * WIDTH + lane
                    for axis in range(3):
                        velocity[time, row, axis, sample] = queue[n, UX + axis, lane]
                        inertia[time, row, axis, sample] = queue[n, AX + axis, lane]
                    drag[time, row, sample] = queue[n, _WET, lane] * point[DRAG]
                    axial_drag[time, row, sample] = queue[n, _WET, lane] * point[AXIAL_DRAG]


class _Record:
    """One sample's points and wave."""

    def __init__(self, sea: Sea, spans: Spans, step: float, steps: int) -> None:
        self.sea, self.step, self.train, wave = sea, step, sea.train(), sea.wave
        self.span, self.position, self.points = load_points(sea, self.train, spans)
        self.cycle = wave.cycle if wave else np.inf
        self.phase = np.radians(wave.start_phase) if wave else 0.0
        self.ramp = self.cycle if sea.ramp is None else sea.ramp
        self.envelopes = None
        if not self.train.harmonic and len(self.points):
            plan = self.points[:, POSITION : POSITION + 2]
            centre = (plan.min(axis=0) + plan.max(axis=0)) / 2
            plan -= centre
            radius = (np.linalg.norm(plan, axis=1) + self.points[:, RADIUS]).max()
            self.envelopes = Envelopes(sea, self.train, centre, radius, float(self.phase), step)
        if isinstance(wave, SpectralWave) and step * steps > wave.duration * (1 + 1e-9):
            warn("The analysis outlasts the wave's `duration`, after which its record repeats. Lengthen that duration.")
        if isinstance(wave, NewWave):
            arrival = wave.focus_time - self.phase / (2 * np.pi) * self.cycle
            if not self.ramp <= arrival <= step * steps:
                warn("The NewWave crest arrives during the ramp or outside the analysis. Set its `focus_time`.")

    def fill(self, first: int, rows: Array, sample: int, out: tuple[Array, ...], calm: bool) -> None:
        count = len(out[0])
        time = (first + np.arange(count)) * self.step
        rise = np.sin(np.pi / 2 * np.minimum(time / self.ramp, 1)) ** 2 if self.ramp else np.ones(count)
        rise *= not calm
        train = self.envelopes.train(first, count) if self.envelopes else self.train
        field = pack_field(
            self.sea, replace(train, elevation=train.elevation * rise, velocity=train.velocity * rise), count
        )
        phase = pack([self.phase + 2 * np.pi * (time / self.cycle % 1)], (), count)
        scratch = (work_array(QUEUE, _WET + 1), np.zeros((QUEUE, 3), np.intp))
        _fill(field, phase, self.points, rows, sample, scratch, out)


class SeaHistory:
    """The sea on some spans at the times 0, step, ..., steps·step, for a few samples.

    The wave rises from nothing over the sea's `ramp`, as the square of a sine.

    Attributes:
        span: The span of each load point, (points,).
        position: t along that span, (points, samples or 1). A sample that needs fewer points has some with no load.
    """

    def __init__(self, sea: Sea, spans: Spans, step: float, steps: int) -> None:
        if sea.end_forces and sea.wave:
            warn("The forces on ends and tapers are static ones, so a transient leaves them out. Use axial_inertia.")
        samples = max(sample_count(sea) or 1, spans.samples)
        self.steps = steps
        self.has_axial_drag = bool(np.any(sea.axial_drag))
        self._records = [_Record(take(sea, n), spans.part(slice(n, n + 1)), step, steps) for n in range(samples)]
        counts = np.array([np.bincount(record.span, minlength=len(spans)) for record in self._records])
        most = counts.max(axis=0)
        self.span = np.repeat(np.arange(len(spans)), most)
        self.position = np.full((len(self.span), samples), 0.5)
        self._rows = []
        for sample, (record, own) in enumerate(zip(self._records, counts, strict=True)):
            padding = np.cumsum(most - own) - (most - own)
            self._rows.append(np.arange(len(record.span)) + padding[record.span])
            self.position[self._rows[-1], sample] = record.position

    def blocks(self, size: int) -> Iterator[SeaBlock]:
        """Consecutive blocks of at most `size` times."""
        for first in range(0, self.steps + 1, size):
            yield self._block(first, min(size, self.steps + 1 - first))

    def calm(self) -> SeaBlock:
        """One time, with the current alone."""
        return self._block(0, 1, calm=True)

    def _block(self, first: int, count: int, calm: bool = False) -> SeaBlock:
        points, samples = self.position.shape
        vectors, scalars = (count, points, 3, samples), (count, points, samples)
        arrays = (np.zeros(vectors), np.zeros(scalars), np.zeros(scalars), np.zeros(vectors))
        for sample, (record, rows) in enumerate(zip(self._records, self._rows, strict=True)):
            for done in range(0, count if len(rows) else 0, _STEPS_AT_ONCE):
                part = tuple(array[done : done + _STEPS_AT_ONCE] for array in arrays)
                record.fill(first + done, rows, sample, part, calm)
        return SeaBlock(*arrays)
