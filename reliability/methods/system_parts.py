"""A system's structure, and how its parts travel from the model to a method.

The least or greatest of margins in different units shows only one of them almost everywhere, so a method that follows
it never sees the others. A system's margin therefore keeps hold of its parts, and they become outputs of their own.
"""

import inspect
import itertools
import json
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ...common.samples import Array, Value
from ..running.evaluation import MARGIN, Evaluator, Inputs, Outputs, ScalarModel
from .unfinished import keeping

_STRUCTURE = "structure of the systems: "
"""The start of the name of an empty output. Names pass through workers and checkpoints, so it carries JSON."""
_MOST_MODES = 64

Part: TypeAlias = "System | str"
Mode: TypeAlias = tuple[Part, ...]
"""A failure mode, or cut set: parts that fail the system when they all fail."""


def joined(kind: str, margins: Sequence[Value]) -> Array:
    """The least of the margins for "series", the greatest for "parallel"."""
    stacked = np.array(np.broadcast_arrays(*margins), dtype=float)
    # One failed part settles a series system, and one safe part a parallel one, whatever has no answer.
    known = (np.fmin if kind == "series" else np.fmax).reduce(stacked)
    settled = known <= 0 if kind == "series" else known > 0
    return np.where(settled | ~np.isnan(stacked).any(axis=0), known, np.nan)


class SystemMargin(np.ndarray):
    """A system's margin, with its `parts`. Arithmetic on it gives a plain array, and a slice of it has no parts."""

    kind = "series"
    parts: Sequence[Value] = ()

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else array.view(np.ndarray)

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))


def system_margin(kind: str, parts: Sequence[Value], margin: Value | None = None) -> Array:
    """The margin of a system of these parts. `margin` gives it if it is worked out already."""
    array = joined(kind, parts) if margin is None else np.asarray(margin)
    if array.ndim != 1:
        return array
    system = array.view(SystemMargin)
    system.kind, system.parts = kind, parts
    return system


@dataclass(frozen=True)
class System:
    """Parts in "series" or in "parallel". A part is another system, or the name of an output."""

    kind: str
    parts: tuple[Part, ...]
    name: str | None = None
    """The output that is its margin, if there is one."""

    @property
    def leaves(self) -> list[str]:
        """The outputs that it is made of."""
        nested = ([part] if isinstance(part, str) else part.leaves for part in self.parts)
        return list(dict.fromkeys(itertools.chain(*nested)))

    def margin(self, margins: Mapping[str, Array]) -> Array:
        """Its margin, from those of its leaves on any positive scales."""
        return joined(self.kind, [margin_of(part, margins) for part in self.parts])

    @property
    def modes(self) -> list[Mode]:
        """The least sets of parts that fail it. Where there would be too many, a set holds whole systems."""
        each = [[(part,)] if isinstance(part, str) else part.modes for part in self.parts]
        if self.kind == "series":
            modes = list(itertools.chain(*each))
        elif math.prod(map(len, each)) > _MOST_MODES:
            modes = [self.parts]
        else:
            modes = [tuple(dict.fromkeys(itertools.chain(*choice))) for choice in itertools.product(*each)]
        distinct = {frozenset(mode): mode for mode in modes}
        return [mode for parts, mode in distinct.items() if not any(other < parts for other in distinct)]


def margin_of(part: Part, margins: Mapping[str, Array]) -> Array:
    return margins[part] if isinstance(part, str) else part.margin(margins)


class _WithParts:
    """A model that also returns the parts of those of its outputs that are systems, and their structure."""

    def __init__(self, function: Callable[..., Any], names: Collection[str] | None) -> None:
        self.__wrapped__, self.names = function, names

    @property
    def __signature__(self) -> inspect.Signature:
        return inspect.signature(self.__wrapped__, follow_wrapped=False)

    def __call__(self, /, **values: Any) -> Any:
        result = self.__wrapped__(**values)
        outputs = dict(result) if isinstance(result, Mapping) else {MARGIN: result}
        systems = {name: value for name, value in outputs.items() if getattr(value, "parts", ())}
        systems = {name: value for name, value in systems.items() if self.names is None or name in self.names}
        if not systems:
            return result
        known = {id(value): name for name, value in outputs.items() if np.ndim(value)}
        added: dict[str, Value] = {}

        def described(part: Any, owner: str, numbers: Iterator[int], stale: Array | None) -> Any:
            if getattr(part, "parts", ()):
                return [part.kind, [described(each, owner, numbers, stale) for each in part.parts], known.get(id(part))]
            label = f"{owner}, part {next(numbers)}"
            if id(part) not in known:
                added[known.setdefault(id(part), label)] = part if stale is None else stale
            return known[id(part)]

        structure = {
            name: described(margin, name, itertools.count(1), None if _intact(margin) else np.asarray(margin))
            for name, margin in systems.items()
        }
        empty = np.empty((len(next(iter(systems.values()))), 0))
        return outputs | added | {_STRUCTURE + json.dumps([structure, list(added)]): empty}


def _intact(margin: Any) -> bool:
    """Whether a margin is still what its parts give. One that was changed in place stands in for its parts."""
    if not getattr(margin, "parts", ()):
        return True
    change = np.abs(joined(margin.kind, margin.parts) - margin)
    return not (change > 0).any() and all(map(_intact, margin.parts))


def _read(described: Any) -> Any:
    if isinstance(described, str):
        return described
    kind, parts, name = described
    return System(kind, tuple(map(_read, parts)), name)


class SystemEvaluator(Evaluator):
    """An evaluator whose outputs include the parts of the systems among `names`, or among all outputs."""

    def __init__(self, function: Callable[..., Any], names: Collection[str] | None = None) -> None:
        super().__init__(function)
        if not isinstance(function, ScalarModel) and names != []:
            self.function = _WithParts(function, names)
        self.systems: dict[str, System] = {}
        """By the name of their margin, once the model has answered."""
        self.unnamed: set[str] = set()
        """The parts that the model does not return itself."""

    def stream(self, batches: Iterable[Inputs], total: int | None = None) -> Iterator[Outputs]:
        for outputs in self._answers(batches, total):
            for key in [key for key in outputs if str(key).startswith(_STRUCTURE)]:
                del outputs[key]
                if not self.systems:
                    structure, unnamed = json.loads(key.removeprefix(_STRUCTURE))
                    self.systems, self.unnamed = {name: _read(each) for name, each in structure.items()}, set(unnamed)
            yield outputs

    def _answers(self, batches: Iterable[Inputs], total: int | None) -> Iterator[Outputs]:
        with keeping(lambda _: None):  # What an analysis inside the model had finished is no answer of this one.
            yield from super().stream(batches, total)

    def own(self, outputs: Mapping[str, Any]) -> dict[str, Any]:
        """The entries for the outputs that the model returns itself."""
        return {name: value for name, value in outputs.items() if name not in self.unnamed}

    def parts_first(self, names: Iterable[str]) -> list[str]:
        """The names, with each system after the systems and limit states that it is made of."""

        def depth(part: "Part | None") -> int:
            return 1 + max(map(depth, part.parts)) if isinstance(part, System) else 0

        return sorted(names, key=lambda name: depth(self.systems.get(name)))
