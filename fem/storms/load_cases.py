"""A model under all the loadings of some combinations, and the search for a peak over them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import loads as kinds
from ...common.errors import ConvergenceError, InputError, collect_warnings, located, warn
from ...common.samples import Array, Value, stack, take
from ...loads.waves.theory import RegularWave
from ..frame.frame import Frame, Index
from ..frame.freeze import freeze
from ..frame.loading import combination, warn_of_bare_sections
from ..frame.soil_springs import warn_of_load_height
from ..model.model import Model
from ..model.piles import has_pisa
from ..solvers.strategy import Condensed, checked_factor
from .headings import StormLoading, storm_loadings

if TYPE_CHECKING:  # These load numba.
    from .search import Found, Measure
    from .states import States

_MOST_SAMPLES, _MOST_NUMBERS = 504, 18_000_000
"""In a block. A search makes some fifty calls for each block, so blocks are long: 150 MB at most."""
_TRIED_PHASES, _VARYING_SPAN = 40, 500
"""Floats that a sample keeps: for each item and loading, and for each span whose stiffness varies."""
_FEW_ELEMENTS = 24
"""A model with no more elements is cheap enough to keep all its spans."""


@dataclass(frozen=True, eq=False)
class Peak:
    """The extreme of a response, and where it occurs. With samples, each field that applies has one entry for each.

    Attributes:
        combination: Its name, in a code check.
        storm: Its name, or None if no storm acts.
        heading: The storm's, or else the wave's, in degrees.
        phase: Of the wave in degrees, or None without one.
        member: That has the stress or the utilisation.
        node: Of a joint.
        equation: The check that governs, for a model without samples.
    """

    value: Value
    combination: Any = None
    storm: Any = None
    heading: Any = None
    phase: Any = None
    member: Any = None
    node: Any = None
    equation: str | None = None


def _identity(item: Any) -> Any:
    return item if isinstance(item, float | int | None) else id(item)


def _steady_key(loading: StormLoading) -> tuple[Any, ...]:
    model = loading.model
    factors = {
        case: f for case, f in loading.factors.items() if case != "sea" or any(x.case == case for x in model.loads)
    }
    level = () if model.sea is None else (model.sea.tide, model.sea.surge)
    return "steady", *factors, *map(_identity, (*factors.values(), *level, model.wind, *model.loads))


class LoadCases:
    """`combinations` are factors by name. With `stations`, states can give the forces along all members.

    An element that the frame clamps then has one span, whose four moments leave its end forces exact.
    """

    def __init__(
        self,
        model: Model,
        combinations: Mapping[str | None, Mapping[str, Value] | None],
        second_order: bool,
        stations: bool = False,
    ) -> None:
        self.second_order, self.stations = second_order, stations
        self.names: list[str | None] = []
        self.loadings: list[StormLoading] = []
        with collect_warnings() as log:
            for name, factors in combinations.items():
                try:
                    found = storm_loadings(model, factors)
                except InputError as error:
                    raise error if name is None else InputError(f"combination {name!r}: {error}") from None
                self.names += [name] * len(found)
                self.loadings += found
            for loading in self.loadings:
                combination(loading.model, loading.factors)
            batch = freeze(model, divide=second_order, others=[(x.factors, x.model.sea) for x in self.loadings])
            for loading in self.loadings:
                warn_of_bare_sections(replace(batch.frame, wind=loading.model.wind))
        frame = replace(batch.frame, sea=None, wind=None, loads=())
        if stations and sum(map(len, frame.groups)) > _FEW_ELEMENTS:
            plain = [beams.end_section is None and not beams.releases for beams in frame.groups]
            groups = tuple(replace(b, spans=1) if own else b for b, own in zip(frame.groups, plain, strict=True))
            frame = replace(frame, groups=groups)
        self.batch, self.model = replace(batch, frame=frame), frame.layout.model
        self._replay(log.counts)
        self.swept = [self._swept(loading) for loading in self.loadings]
        self._shared: Condensed | None = None
        if not second_order and model.soil is None and self.batch.usable.any():
            if any(beams.varies for beams in frame.groups) or any(springs.part.varies for springs in frame.springs):
                checked_factor(self.batch, Frame.stiffness).warn_if_ill_conditioned()
            else:
                self._shared = Condensed(self.batch, [True] * len(frame.stiffness()), frame.layout.free[:0])

    @staticmethod
    def _swept(loading: StormLoading) -> bool:
        wave = loading.model.sea and loading.model.sea.wave
        if not wave or "sea" not in loading.factors or not loading.model.members or not isinstance(wave.phase, str):
            return False
        if wave.swept and not isinstance(wave, RegularWave | kinds.NewWave):
            raise InputError("an envelope over phase needs a regular wave or a NewWave; run an irregular sea in time")
        return loading.storm is not None or wave.swept

    def _replay(self, warnings: Mapping[str, int]) -> None:
        """Headings and phases repeat a warning, so its count of samples is capped."""
        for message, count in warnings.items():
            warn(message, min(count, self.batch.samples or 0))

    def states(self, frame: Frame, index: Index) -> "list[States]":
        """Every loading on a block of samples."""
        from .states import States
        from .structure import Structure

        structure, found = Structure(frame, self._shared, self.stations), []
        for loading in self.loadings:
            model = loading.model
            sea, wind, loads, factors = take((model.sea, model.wind, tuple(model.loads), loading.factors), index)
            own = replace(frame, sea=sea, wind=wind, loads=loads)
            found.append(States(structure, own, factors, self.second_order, _steady_key(loading)))
        return found

    def search(self, measure: "Callable[[States, int, Index], Measure]", items: int, each: bool = False) -> "Found":
        """`measure(states, loading, samples)` gives what to maximise. Samples that have no answer are NaN."""
        from .search import Found, search

        def work(frame: Frame, index: Index) -> Array:
            states = self.states(frame, index)
            found = search(
                [(own, measure(own, place, index), self.swept[place]) for place, own in enumerate(states)], items, each
            )
            if has_pisa(self.model):
                self._warn_of_load_height(states, found)
            return np.array([found.value, found.loading, found.phase, found.item])

        groups = self.batch.frame.groups
        spans = [len(beams) * beams.spans * (_VARYING_SPAN if beams.varies else 20) * self.stations for beams in groups]
        numbers = len(self.loadings) * (_TRIED_PHASES * items + 500) + sum(spans) + 100 * self.batch.frame.layout.size
        with collect_warnings() as log:
            size = int(np.clip(_MOST_NUMBERS // numbers // 8 * 8, 8, _MOST_SAMPLES))
            value, loading, phase, item = self.batch.collect(work, size, (4, items if each else 1))
        found = Found(value, np.nan_to_num(loading).astype(int), phase, np.nan_to_num(item).astype(int))
        failed = self.batch.usable & np.isnan(value).any(axis=0)
        if failed.any() and self.batch.samples is None:
            self._explain(found, int(np.isnan(value[:, 0]).argmax()))
        self._replay({message: count for message, count in log.counts.items() if "no answer" not in message})
        if failed.any():
            warn(
                "the structure gives way, buckles or is a mechanism at some phase, so there is no answer.", failed.sum()
            )
        return found

    def _warn_of_load_height(self, states: "list[States]", found: "Found") -> None:
        """In the state that governs each sample. At other phases the shear passes through zero, which is no fault."""
        samples = np.flatnonzero(~np.isnan(found.value).any(axis=0))
        worst = found.value[:, samples].argmax(axis=0), samples
        loadings, phases = found.loading[worst].astype(int), np.nan_to_num(found.phase[worst])
        for loading in np.unique(loadings):
            with collect_warnings():  # The search has given those of the solve.
                solution = states[loading].solution(samples[loadings == loading], phases[loadings == loading])
            warn_of_load_height(solution.batch.frame, solution.loads, self.batch.samples is None)

    def _explain(self, found: "Found", target: int) -> None:
        """Raise the error of a single run that has no answer, with the place."""
        index, phase = int(found.loading[target, 0]), found.phase[target]
        name, loading = self.names[index], self.loadings[index]
        places = [f"combination {name!r}"] * (name is not None)
        places += [f"storm {loading.storm!r}, heading {loading.heading:g}°"] if loading.storm else []
        with located(", ".join(places + [f"phase {phase[0]:g}°"] * self.swept[index]) or "the loads"):
            self.states(self.batch.frame, slice(0, 1))[index].solution(np.zeros(1, dtype=int), phase, single=True)
            raise ConvergenceError("the response is not a finite number; check the sizes and units of the loads")

    def peak(self, found: "Found", target: int = 0, **names: Sequence[str]) -> Peak:
        """One target of a search as users get it. `names` are those of the items, by the field that they go in."""
        index, value = found.loading[target], found.value[target]
        waves = [x.model.sea.wave if x.model.sea and "sea" in x.factors else None for x in self.loadings]
        headings = [
            (w.heading if w else np.nan) if x.heading is None else x.heading
            for x, w in zip(self.loadings, waves, strict=True)
        ]
        table = np.broadcast_to(stack(headings), (len(headings), len(index)))
        numbers: dict[str, Any] = {
            "heading": table[index, np.arange(len(index))],
            "phase": np.where(np.array([wave is not None for wave in waves])[index], found.phase[target], np.nan),
        }
        words = {"combination": (self.names, index), "storm": ([x.storm for x in self.loadings], index)}
        words |= {key: (list(known), found.item[target]) for key, known in names.items()}
        fields: dict[str, Any] = {
            key: np.where(np.isnan(value), None, np.array(known, object)[at]) for key, (known, at) in words.items()
        }
        if self.batch.samples is None:
            single: dict[str, Any] = {
                key: None if np.isnan(array[0]) else float(array[0]) for key, array in numbers.items()
            }
            return Peak(float(value[0]), **single, **{key: array[0] for key, array in fields.items()})
        fields = {key: array for key, array in fields.items() if any(words[key][0])}
        numbers = {key: array + 0 * np.sign(value) for key, array in numbers.items() if not np.isnan(array).all()}
        return Peak(value, **numbers, **fields)

    def loading_at(self, peak: Peak) -> StormLoading:
        """The loading of a peak of a model without samples, with its wave held at that phase."""
        if self.batch.samples is not None:
            raise InputError("samples peak at different places; take one with `model.sample(index)`")
        for name, loading in zip(self.names, self.loadings, strict=True):
            if (name, loading.storm) == (peak.combination, peak.storm) and loading.heading in (None, peak.heading):
                model = loading.model.copy()
                if model.sea and model.sea.wave and peak.phase is not None:
                    model.sea = replace(model.sea, wave=replace(model.sea.wave, phase=peak.phase))
                return replace(loading, model=model)
        raise InputError("the peak is not one of this analysis")
