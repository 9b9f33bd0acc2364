"""A design storm: a wave, a current, a wind and a water level from each of several headings."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.errors import InputError, located
from ..common.samples import Value, assign, number, sample_count
from .water.current import Current
from .water.sea import Sea
from .waves.irregular import NewWave
from .waves.theory import RegularWave, Wave
from .wind.profiles import Wind

MOST_HEADINGS = 360


@dataclass(frozen=True, eq=False, kw_only=True)
class Resonance:
    """A dynamic amplification factor from the first mode, taken as one damped mass that the wave drives.

    Attributes:
        damping: The share of critical damping.
        frequency: Hz. By default it is the model's first, in each sample.
    """

    damping: Value = 0.02
    frequency: Value | None = None

    def __post_init__(self) -> None:
        assign(self, damping=number("the damping ratio", self.damping, above=0, below=1))
        if self.frequency is not None:
            assign(self, frequency=number("the frequency", self.frequency, above=0))

    def factor(self, ratio: Value) -> Value:
        """1 / √((1 − r²)² + (2ζr)²) and at least 1, where r is the structure's period over the wave's."""
        return np.maximum(((1 - ratio**2) ** 2 + (2 * self.damping * ratio) ** 2) ** -0.5, 1.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Storm:
    """A load case that acts from each of its `headings` in turn, over the whole of its wave.

    `wave`, `current`, `wind`, `tide`, `surge` and `dynamic_factor` are each one for all headings, or a list with one
    for each. The `heading` of a wave, a current or a wind counts from the storm's, so 90 is a cross current.

    Attributes:
        headings: Directions of travel, degrees from +x towards +y.
        tide: Replaces the sea's, m.
        surge: Replaces the sea's, m.
        dynamic_factor: The DAF on the force of the wave and the current, or a `Resonance` that works it out.
        operating: Whether code checks take it as an operating condition, and not as an extreme one. By default they do
            if its name starts with "operating".
    """

    headings: Sequence[Value] = (0.0,)
    wave: Wave | Sequence[Wave] | None = None
    current: Current | Sequence[Current] | None = None
    wind: Wind | Sequence[Wind] | None = None
    tide: Value | Sequence[Value] | None = None
    surge: Value | Sequence[Value] | None = None
    dynamic_factor: Value | Resonance | Sequence[Value] = 1.0
    operating: bool | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.headings, Sequence | np.ndarray) or not 0 < len(self.headings) <= MOST_HEADINGS:
            raise InputError(f"headings must be a list of 1 to {MOST_HEADINGS} directions, such as [0, 45, 90]")
        assign(self, headings=tuple(number("a heading", heading) for heading in self.headings))
        for name in ("wave", "current", "wind", "tide", "surge", "dynamic_factor"):
            given = getattr(self, name)
            if not isinstance(given, list | tuple):
                assign(self, **{name: None if given is None else _checked(name, given)})
            elif len(given) == len(self.headings):
                assign(self, **{name: tuple(_checked(name, item) for item in given)})
            else:
                raise InputError(
                    f"{name} has {len(given)} entries for {len(self.headings)} headings; give one for each"
                )
        if not (self.wave or self.current or self.wind):
            raise InputError("a storm needs a wave, a current or a wind")
        if isinstance(self.dynamic_factor, Resonance) and not self.wave:
            raise InputError("a dynamic factor from the first mode needs a wave")
        sample_count(self)

    def part(self, name: str, index: int) -> Any:
        """What the storm has under `name` for the heading at `index`."""
        given = getattr(self, name)
        return given[index] if isinstance(given, tuple) else given

    def _turned(self, name: str, index: int) -> Any:
        if (item := self.part(name, index)) is None:
            return None
        return _twin(item, heading=item.heading + self.headings[index])

    def winds(self) -> list[Wind | None]:
        """The wind of each heading."""
        return [self._turned("wind", index) for index in range(len(self.headings))]

    def seas(self, sea: Sea | None) -> list[Sea | None]:
        """The water of `sea` in each heading. A wave that headings share is solved once."""
        if sea is None:
            if self.wave or self.current or self.tide is not None or self.surge is not None:
                raise InputError("its wave, current and water level need a sea, which gives the depth; add one")
            return [None] * len(self.headings)
        solved: dict[tuple[int, ...], Sea] = {}
        seas: list[Sea | None] = []
        for index, heading in enumerate(self.headings):
            parts = {name: self.part(name, index) for name in ("wave", "current", "tide", "surge")}
            if (key := tuple(map(id, parts.values()))) not in solved:
                parts |= {name: getattr(sea, name) for name in ("tide", "surge") if parts[name] is None}
                if parts["wave"] is not None:
                    parts["wave"] = _twin(parts["wave"], phase="worst")
                with located(f"heading {np.mean(heading):g}"):
                    solved[key] = dataclasses.replace(sea, **parts)
            wave = solved[key].wave
            turned = wave and _twin(wave, heading=wave.heading + heading)
            seas.append(_twin(solved[key], wave=turned, current=self._turned("current", index)))
        return seas


def _twin(item: Any, **changes: Any) -> Any:
    """A copy with changes that need no new check or solution."""
    twin = object.__new__(type(item))
    assign(twin, **{field.name: getattr(item, field.name) for field in dataclasses.fields(item)} | changes)
    return twin


def _checked(name: str, item: Any) -> Any:
    if name == "dynamic_factor":
        return item if isinstance(item, Resonance) else number("the dynamic factor", item, above=0)
    if name in ("tide", "surge"):
        return number(f"the {name}", item)
    kind = {"wave": Wave, "current": Current, "wind": Wind}[name]
    if not isinstance(item, kind):
        raise InputError(f"a storm's {name} must be a {kind.__name__}, not {item!r:.80}")
    if isinstance(item, Wave) and not isinstance(item, RegularWave | NewWave):
        raise InputError("a storm's wave must be regular or a NewWave; run an irregular sea in time")
    if isinstance(item, Wave) and not isinstance(item.phase, str):
        raise InputError("a storm acts over the whole of its wave; leave out the wave's phase")
    return item
