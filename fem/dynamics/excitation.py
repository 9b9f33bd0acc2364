"""What drives a block of samples in time: load patterns with their factors, and the moving water."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import loads as kinds
from ...common.samples import Array
from ...elements.algebra import apply, transpose
from ...elements.soil.curves import QUADRATIC, Curve
from ...loads.applied import Load
from ..frame.assembly import scatter
from ..frame.beams import WHOLE
from ..frame.frame import Frame
from ..frame.loading import Loading, spans_of
from ..frame.soil_springs import AXIAL, LATERAL, PointSprings, point_springs
from .added_damping import hub_height

if TYPE_CHECKING:
    from ...loads.morison.history import SeaBlock


class Patterns:
    """The loads, gathered by how they vary in time. The first pattern is constant."""

    def __init__(self, frame: Frame, step: float, steps: int) -> None:
        self.frame, self.step = frame, step
        self._gusts = None if frame.wind is None else frame.wind.pressure_factor(step, steps)
        self._loads: dict[tuple[Any, bool, Any], list[Load]] = defaultdict(list, {(None, False, None): []})
        self._wind_key = (None, self._gusts is not None, None)
        self._loads[self._wind_key] = []
        self._thrusts: dict[Load, Array] = {}
        for load in frame.loads:
            gusty = self._gusts is not None and isinstance(load, kinds.WindArea | kinds.RotorThrust | kinds.BladeLoad)
            rotor = load if isinstance(load, kinds.RotorThrust) and load.frequency is not None else None
            if gusty and isinstance(load, kinds.Rotor) and frame.wind is not None:  # It feels the gusts in its own way.
                self._thrusts[load] = load.gust_factor(frame.wind, hub_height(frame, load), step, steps)
                for moment, record in load.gust_moments(frame.wind, hub_height(frame, load), step, steps):
                    self._thrusts[moment], self._loads[load.time, False, moment] = record, [moment]
                gusty, rotor = False, load
            self._loads[load.time, gusty, rotor].append(load)
        self.loadings = self.gathered(fine=False)
        self.vectors = [loading.vector() for loading in self.loadings]

    def gathered(self, fine: bool) -> list[Loading]:
        return [self._loading({key: 1.0}, fine) for key in self._loads]

    def _loading(self, factors: dict[Any, Any], fine: bool) -> Loading:
        loading = Loading(self.frame, fine)
        loading.add([(load, factor) for key, factor in factors.items() for load in self._loads[key]])
        if self._wind_key in factors:
            loading.add_wind(factors[self._wind_key])
        return loading

    def factors(self, first: int, count: int) -> Array:
        """(times, patterns, samples) from step `first`."""
        times = (first + np.arange(count)) * self.step
        factors = np.ones((count, len(self._loads), self.frame.count))
        for index, (timing, gusty, rotor) in enumerate(self._loads):
            if timing is not None:
                factors[:, index] *= timing.carried(times, self.step)
            if gusty and self._gusts is not None:
                factors[:, index] *= self._gusts[first : first + count]
            if rotor in self._thrusts:
                factors[:, index] *= self._thrusts[rotor][first : first + count]
            elif rotor is not None:
                factors[:, index] *= rotor.harmonics(times)
        return factors

    def changes(self, first: int, count: int) -> Array:
        """The `factors`, less those of the starting balance."""
        untimed = np.array([key[0] is None for key in self._loads])[:, None]
        return self.factors(first, count) - self.factors(0, 1) * untimed

    def timed(self) -> list[tuple[Loading, Array]]:
        """The patterns that have a `time`, and their vectors."""
        patterns = zip(self._loads, self.loadings, self.vectors, strict=True)
        return [(loading, vector) for key, loading, vector in patterns if key[0] is not None]

    def before(self) -> Loading:
        """The loads that have no `time`, as they are at the start."""
        start = zip(self._loads, self.factors(0, 1)[0], strict=True)
        return self._loading({key: factor for key, factor in start if key[0] is None}, fine=False)


class Water:
    """Morison's equation at fixed points, as springs on the relative velocity with the inertia force added."""

    def __init__(self, frame: Frame, step: float, steps: int) -> None:
        self.frame, self.steps = frame, steps
        self.spring_sets: list[PointSprings] = []
        self._points: list[Array] = []
        if frame.sea is None or not frame.groups:
            return
        from ...loads.morison.history import SeaHistory

        spans = spans_of(frame.groups, [WHOLE] * len(frame.groups))
        self._history = history = SeaHistory(frame.sea, spans, step, steps)
        axial, first = history.has_axial_drag or np.any(frame.sea.axial_inertia), 0
        for group, beams in enumerate(frame.groups):
            points = np.flatnonzero((history.span >= first) & (history.span < first + len(beams)))
            counts = np.bincount(history.span[points] - first, minlength=len(beams))
            first += len(beams)
            if not points.size:
                continue
            chosen = np.arange(counts.max()) < counts[:, None]
            xi = np.zeros((*chosen.shape, history.position.shape[-1]))
            xi[chosen] = history.position[points]
            for directions in (LATERAL, AXIAL) if axial else (LATERAL,):
                self.spring_sets.append(point_springs(group, beams, xi, chosen, directions, Curve(QUADRATIC, 0.0)))
                self._points.append(points)

    def _terms(self, block: "SeaBlock") -> Array:
        """(times, springs, 5, samples): the drag coefficient, the water's velocity and its inertia force."""
        terms = np.zeros((len(block.drag), sum(map(len, self._points)), 5, self.frame.count))
        first = 0
        for springs, points in zip(self.spring_sets, self._points, strict=True):
            own, axes = terms[:, first : first + len(points)], springs.beams.axes[springs.elements]
            first += len(points)
            own[:, :, 0] = (block.drag if springs.directions == LATERAL else block.axial_drag)[:, points]
            for column, vectors in ((1, block.velocity[:, points]), (3, block.inertia[:, points])):
                for side, direction in enumerate(springs.directions):
                    own[:, :, column + side] = np.einsum("tpis,pis->tps", vectors, axes[:, direction])
        return terms

    def blocks(self, size: int) -> Iterator[Array]:
        if self.spring_sets:
            return map(self._terms, self._history.blocks(size))
        return (np.zeros((min(size, self.steps + 1 - first), 0, 5, 1)) for first in range(0, self.steps + 1, size))

    def current_loads(self) -> Array:
        """The current's drag on the structure at rest: (dofs, samples)."""
        total, first = np.zeros((self.frame.layout.size, 1)), 0
        terms = self._terms(self._history.calm())[0] if self.spring_sets else total
        for springs in self.spring_sets:
            own = terms[first : first + len(springs.elements)]
            first += len(own)
            force = (own[:, 0] * np.hypot(own[:, 1], own[:, 2]))[:, None] * own[:, 1:3]
            total = total + scatter(springs.dofs, apply(transpose(springs.strain()), force), len(total))
        return total
