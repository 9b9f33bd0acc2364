"""The largest value of some items over loadings and whole degrees of phase, without trying them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...common.samples import Array
from ..frame.loading import wave_phase
from ..solvers.batched import contiguous
from . import search_kernel
from .scan import DEGREES, scan
from .states import States

Measure = Callable[[Array, Array, Array], Array]
"""From the samples and phases of states, and a mask of the items that are still wanted, to (items, states)."""


@dataclass(frozen=True, eq=False)
class Found:
    """Each (targets, samples): the largest value, and the loading, phase and item that give it.

    There is one target for all items, or one for each. The phase is NaN without a wave.
    """

    value: Array
    loading: Array
    phase: Array
    item: Array


class _Sweep:
    """What has been tried of one loading's wave."""

    def __init__(self, states: States, items: int) -> None:
        self.scan, count = scan(states.frame), states.frame.count
        self.wanted = np.ascontiguousarray(self.scan.first.T)
        self.rows = np.full((count, DEGREES), -1, dtype=np.int32)
        self.values, self.used = np.empty((0, items)), 0
        self.alive = np.ones((count, items), dtype=bool)

    def room(self, samples: Array, degrees: Array) -> Array:
        """The rows for the values of new states."""
        first, self.used = self.used, self.used + len(samples)
        if self.used > len(self.values):
            old, self.values = self.values, np.empty((2 * self.used, self.values.shape[1]))
            self.values[:first] = old[:first]
        self.rows[samples, degrees] = np.arange(first, self.used)
        return self.values[first : self.used]


def search(loadings: Sequence[tuple[States, Measure, bool]], items: int, each: bool) -> Found:
    """For loadings on one block of samples, each with its measure and with whether its wave is swept."""
    count = loadings[0][0].frame.count
    best = np.full((items if each else 1, count), -np.inf)
    where = np.zeros((3, *best.shape))
    sweeps = {index: _Sweep(states, items) for index, (states, _, swept) in enumerate(loadings) if swept}

    def attempt(index: int, samples: Array, phases: Array, alive: Array, kept: Array) -> None:
        values = contiguous(loadings[index][1](samples, phases, np.asarray(alive.any(axis=0))))
        search_kernel.record(values, (samples, contiguous(phases)), index, alive, best, where, kept)

    for index, (states, _, swept) in enumerate(loadings):
        if not swept:
            phase = wave_phase(states.frame, states.factors) if states.flowing else None
            phases, everything = np.zeros(count) + (0 if phase is None else phase), np.ones((count, items), dtype=bool)
            attempt(index, np.arange(count), phases, everything, np.empty((count, items)))
    work, turn = np.empty((3, DEGREES), dtype=np.intp), 0
    while sweeps:
        for index, sweep in sweeps.items():
            # From phase 0 on, which thereby stands for a value that is the same at every phase.
            degrees, samples = map(np.ascontiguousarray, np.nonzero(np.roll(sweep.wanted, DEGREES // 2, axis=0)))
            degrees = (degrees + DEGREES // 2) % DEGREES
            if samples.size:
                tried = sweep.scan.centre[samples] + degrees - DEGREES // 2
                attempt(index, samples, tried, sweep.alive, sweep.room(samples, degrees))
        for sweep in sweeps.values():
            sweep.wanted[:] = False
            search_kernel.plan(sweep.values, sweep.rows, sweep.scan.second, best, sweep.alive, turn, sweep.wanted, work)
        sweeps, turn = {index: sweep for index, sweep in sweeps.items() if sweep.alive.any()}, turn + 1
    return Found(best, where[0].astype(int), where[1], where[2].astype(int))
