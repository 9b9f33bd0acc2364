"""A combination that holds storms, as a plain model and plain factors for each heading."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ... import loads as kinds
from ...common.errors import InputError, located, one_of, warn
from ...common.samples import Value, number
from ..dynamics.modal import modes
from ..frame.loading import warn_of_missing_storm
from ..model.model import Model

_NEAR_RESONANCE = 0.5
"""Above this ratio of the structure's period to the wave's, the wave's second harmonic can drive the first mode."""


@dataclass(frozen=True, eq=False)
class StormLoading:
    """One heading of one storm. `static(model, factors=factors)` solves it at the phase of largest base shear.

    Attributes:
        storm: Its name, or None in a combination that holds no storm.
        heading: Degrees, or None likewise.
        model: A model with no storms, whose sea and wind are those of this heading.
        factors: The combination, in which the storm has become the cases "sea" and "wind".
        dynamic_factor: The DAF, which the factor on "sea" includes.
        extreme: Whether it is a storm, and not an operating one.
    """

    storm: str | None
    heading: Value | None
    model: Model = field(repr=False)
    factors: dict[str, Value]
    dynamic_factor: Value = 1.0
    extreme: bool = False


def load_cases(model: Model) -> list[str]:
    """The names that a combination may hold."""
    cases = [load.case for load in model.loads] + [name for name in ("sea", "wind") if getattr(model, name)]
    return list(dict.fromkeys([*cases, *model.storms]))


def is_operating(model: Model, storm: str) -> bool:
    given = model.storms[storm].operating
    return storm.lower().startswith("operating") if given is None else given


def storm_loadings(model: Model, factors: Mapping[str, Value] | None = None) -> list[StormLoading]:
    """Every heading of every storm in a combination, or its one loading if it holds no storm.

    Storms never act together: each takes its turn with the other cases. By default all cases have a factor of 1.
    """
    if not isinstance(model, Model):
        raise InputError(f"expected a Model, not {model!r:.80}")
    cases = load_cases(model)
    chosen: dict[str, Value] = dict.fromkeys(cases, 1.0)
    if factors is not None:
        chosen = {one_of("load case", case, cases): number(f"factor on {case!r}", f) for case, f in factors.items()}
    steady = {case: factor for case, factor in chosen.items() if case not in model.storms}
    plain = model.copy()
    plain.storms = {}
    if len(steady) == len(chosen):
        warn_of_missing_storm(model, chosen)
        if model.wind is None and any(storm.wind for storm in model.storms.values()):
            plain.loads = [load for load in plain.loads if not _in_wind(load)]
        return [StormLoading(None, None, plain, _acting(plain, steady))]
    frequency = functools.cache(lambda: modes(plain, 1).frequency(1))
    loadings = []
    for name in (case for case in chosen if case in model.storms):
        with located(f"storm {name!r}"):
            _check_beside(model, name, () if factors is None else tuple(steady))
            loadings += _headings(model, name, steady | {name: chosen[name]}, frequency)
    return loadings


def _in_wind(load: "kinds.Load") -> bool:
    return isinstance(load, kinds.WindArea | kinds.RotorThrust | kinds.BladeLoad)


def _acting(model: Model, factors: dict[str, Value]) -> dict[str, Value]:
    cases = load_cases(model)
    return {case: factor for case, factor in factors.items() if case in cases}


def _check_beside(model: Model, name: str, named: tuple[str, ...]) -> None:
    storm, sea = model.storms[name], model.sea
    for case, twice in (("sea", sea and (sea.wave or sea.current)), ("wind", storm.wind)):
        if case in named and twice:
            raise InputError(f"it takes the place of the case {case!r}, so a combination holds only one of the two")
    if sea and sea.current and not storm.current:
        warn(f"Storm {name!r} has no current, and that of the sea does not act in it. Give the storm its own.")


def _headings(model: Model, name: str, factors: dict[str, Value], frequency: Callable[[], Value]) -> list[StormLoading]:
    storm, loads = model.storms[name], model.loads
    if storm.wind:  # What its wind drives is part of the storm, unless it has a case of its own.
        loads = [
            dataclasses.replace(x, case=name) if _in_wind(x) and x.case in ("default", "wind") else x for x in loads
        ]
    elif model.wind is None and any(other.wind for other in model.storms.values()):
        loads = [load for load in loads if not _in_wind(load)]
    loadings = []
    for index, (sea, wind) in enumerate(zip(storm.seas(model.sea), storm.winds(), strict=True)):
        twin = model.copy()
        twin.storms, twin.loads, twin.sea, twin.wind = {}, list(loads), sea, wind or model.wind
        amplification = storm.part("dynamic_factor", index)
        if isinstance(amplification, kinds.Resonance):
            assert sea and sea.wave
            own = frequency() if amplification.frequency is None else amplification.frequency
            ratio = 1 / (own * sea.wave.cycle)
            amplification = amplification.factor(ratio)
            if np.any(near := ratio > _NEAR_RESONANCE):
                message = "is over half that of the wave, so a DAF is a poor guide. Run the wave in time."
                warn(f"The structure's first period {message}", int(np.sum(near)) if np.ndim(near) and not index else 0)
        own_factors = factors | {"sea": factors[name] * amplification} | ({"wind": factors[name]} if wind else {})
        extreme = not is_operating(model, name)
        loadings.append(
            StormLoading(name, storm.headings[index], twin, _acting(twin, own_factors), amplification, extreme)
        )
    return loadings
