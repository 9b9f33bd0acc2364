"""One loading on a block of samples, solved for any list of states. A state is one sample at one phase."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ...common.compiled.numpy_names import packed_columns
from ...common.compiled.simd import WIDTH, work_array
from ...common.samples import Array, Value, assign, map_samples, sample_arrays, stack, take
from ..frame.assembly import forces
from ..frame.blocks import block_size
from ..frame.caching import cached
from ..frame.frame import Batch, Frame, columns
from ..frame.loading import Loading
from ..solvers.batched import contiguous
from ..solvers.strategy import Direct
from ..statics.analysis import solve
from ..statics.result import Solution
from ..statics.stress_recovery import Recovery
from .state_kernel import POINTS
from .structure import Structure, in_packs

T = TypeVar("T")

_MOST_STATES = 1000
"""At once. It is not a power of two, whose rows would compete for the same lines of the cache."""
_FORCES_IN_CACHE = 150_000
"""Floats of section forces that are written before they are checked."""


@dataclass(frozen=True, eq=False)
class _Steady:
    """The linear response to all loads but the water's: each (dofs, samples or 1)."""

    loading: Loading
    loads: Array
    motion: Array
    imposed: Array | None

    @cached
    def forces(self) -> Array:
        motion = self.motion if self.imposed is None else self.motion + self.imposed
        return _at_stations(Recovery(self.loading, [], motion, False))


def _at_stations(state: Recovery) -> Array:
    """Section forces as (stations, 6, samples or 1)."""
    found = [member.forces(POINTS) for member in state.members]
    count = max(force.shape[-1] for group in found for force in group)
    shapes = [(len(member.beams), member.edges.shape[1] - 1, len(POINTS), count) for member in state.members]
    groups = [np.stack([np.broadcast_to(f, s) for f in group], axis=3) for group, s in zip(found, shapes, strict=True)]
    return np.concatenate([group.reshape(-1, 6, count) for group in groups])


class States:
    """`frame` has the loading's sea, wind and loads. Loadings with the same `steady_key` differ only in the water's
    motion. A linear structure adds the wave's response to the steady one, and any other is solved for each state.
    """

    def __init__(
        self, structure: Structure, frame: Frame, factors: dict[str, Value], second_order: bool, steady_key: object
    ) -> None:
        self.structure, self.frame, self.factors, self.second_order = structure, frame, factors, second_order
        self.steady_key, self.linear = steady_key, not second_order and frame.soil is None
        sea = frame.sea
        self.flowing = bool(sea and (sea.wave or sea.current) and "sea" in factors and frame.groups)
        self.stations = int(structure.first_stations[-1])

    def kept(self, key: object, make: Callable[[], T]) -> T:
        """What `make` gives, once for all the loadings on this block of samples that ask by the same key."""
        kept: dict[object, Any] = self.structure.kept
        if key not in kept:
            kept[key] = make()
        return kept[key]

    def _steady(self) -> _Steady:
        loading = Loading.combined(self.frame, self.factors, None, self.structure.fine)
        loads, imposed = loading.vector(), loading.imposed()
        net = loads if imposed is None else loads - forces(self.frame.stiffness(), imposed)
        return _Steady(loading, loads, self.structure.motion(net, np.arange(self.frame.count)), imposed)

    @cached
    def _highest(self) -> float:
        assert self.frame.sea
        return float(np.nanmax(self.frame.sea.level + self.frame.sea.train().reach))

    def _frame_of(self, chosen: Array, *names: str) -> Frame:
        """A frame whose samples are states, with the named ones of its sea, wind and loads."""
        bare = self.structure.frame
        if self.kept("sampled", lambda: any(array.shape[-1] > 1 for array in sample_arrays(bare))):
            bare = map_samples(bare, lambda array: columns(array, chosen))
        return replace(bare, count=len(chosen), **{name: take(getattr(self.frame, name), chosen) for name in names})

    def _wave(self, chosen: Array, phases: Array) -> tuple[Loading, Array, list[Array], Array]:
        """The water's load with a factor of 1, its load vector, the held forces and the motion."""
        loading = Loading.combined(self._frame_of(chosen, "sea"), {"sea": 1.0}, phases, self.structure.fine)
        loads, held = self.structure.end_loads(loading, chosen, self._highest)
        return loading, loads, held, self.structure.motion(loads, chosen)

    def solution(self, chosen: Array, phases: Array, single: bool = False) -> Solution:
        """The states of the samples `chosen` at `phases`, as a batch. If `single`, one that has no answer raises."""
        frame, factors = self._frame_of(chosen, "sea", "wind", "loads"), take(self.factors, chosen)
        if not self.linear:
            if frame.sea and frame.sea.wave:
                sea, wave = copy.copy(frame.sea), copy.copy(frame.sea.wave)
                assign(wave, phase=phases)
                assign(sea, wave=wave)
                frame = replace(frame, sea=sea)
            batch = Batch(frame, None if single else len(chosen), np.ones(len(chosen), dtype=bool))
            return solve(batch, factors, self.second_order)
        steady, shape = self.kept(self.steady_key, self._steady), (frame.layout.size, len(chosen))
        loads, motion = (np.broadcast_to(columns(array, chosen), shape) for array in (steady.loads, steady.motion))
        if self.flowing:
            _, more, _, moved = self._wave(chosen, phases)
            loads, motion = loads + factors["sea"] * more, motion + factors["sea"] * moved
        batch = Batch(frame, len(chosen), np.isfinite(motion.sum(axis=0) + loads.sum(axis=0)))
        return Solution(batch, factors, False, Direct(), phases if self.flowing else phases * np.nan, loads, motion)

    def runs(self, count: int) -> list[slice]:
        """A list of states in parts that fit in memory."""
        numbers = self.stations * (2.5 if self.linear else 20) + self.frame.layout.size
        size = block_size(numbers, most=_MOST_STATES)
        return [slice(first, first + size) for first in range(0, count, size)]

    def forces(self, chosen: Array, phases: Array, members: Array | None = None) -> Iterator[tuple[int, Array, Array]]:
        """For some states at a time: the first of them, their packed columns, and their forces at all stations.

        Only those of `members` (a mask) need be right. The array is used again. A state with no answer is NaN.
        """
        step = max(_FORCES_IN_CACHE // (6 * WIDTH * self.stations), 1)
        out = self.kept("forces", lambda: work_array(step, self.stations, 6))
        for run in self.runs(len(chosen)):
            packs = packed_columns(chosen[run])
            write = self._writer(chosen[run], phases[run], packs, members)
            for pack in range(0, len(packs), step):
                write(slice(pack, pack + step), out)
                yield run.start + pack * WIDTH, packs[pack : pack + step], out

    def _writer(
        self, chosen: Array, phases: Array, packs: Array, members: Array | None
    ) -> Callable[[slice, Array], None]:
        if not self.linear:
            solution = self.solution(chosen, phases)

            def recover(frame: Frame, index: Any) -> Array:
                return _at_stations(solution.state(frame, index))

            found = solution.batch.collect(recover, len(chosen), (self.stations, 6))
            return lambda part, out: in_packs(found, packed_columns(np.arange(len(chosen)))[part], out)
        steady = self.kept(self.steady_key, self._steady).forces
        if not self.flowing:
            return lambda part, out: in_packs(steady, packs[part], out)
        loading, _, held, motion = self._wave(chosen, phases)
        lines = [contiguous(loads.line) for loads in loading.members if loads.line is not None]
        wave = [(contiguous(motion), own, line) for own, line in zip(held, lines, strict=True)]
        both = steady, contiguous(stack([self.factors["sea"]]))
        return self.structure.writer(wave, both, packs, members)
