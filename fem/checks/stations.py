"""Where the stations of section forces lie in a frame's members, and what every kind of check shares."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import warn
from ...common.samples import Array, Value, stack
from ..frame.frame import Frame, Index
from ..storms.load_cases import LoadCases

if TYPE_CHECKING:
    from ..storms.search import Found, Measure
    from ..storms.states import States

_NAMED = 8
"""A warning names so many, and the tables have them all."""


def rows_of(values: Sequence[Value], index: Index) -> Array:
    """Floats and arrays as (len(values), some samples or 1)."""
    return stack([value[index] if isinstance(value, np.ndarray) and value.ndim else float(value) for value in values])


def joined(arrays: Sequence[Any], axis: int = 0) -> Array:
    """Arrays end to end, of which some may have one sample for all."""
    count = max(array.shape[-1] for array in arrays)
    return np.concatenate([np.broadcast_to(array, (*array.shape[:-1], count)) for array in arrays], axis)


def side_by_side(terms: Sequence[Any], rows: int) -> Array:
    """Terms that broadcast to (rows, samples or 1), as (rows, terms, samples or 1)."""
    out = np.empty((rows, len(terms), max(np.shape(term)[-1] if np.ndim(term) else 1 for term in terms)))
    for place, term in enumerate(terms):
        out[:, place] = term
    return out


def member_ends(states: "States") -> tuple[Array, Array]:
    """For each member, the stations at its two ends (members, 2) and its axes (members, 3, 3, samples or 1)."""

    def make() -> tuple[Array, Array]:
        frame: Frame = states.frame
        firsts, count = states.structure.first_stations, len(frame.layout.member_index)
        ends = np.zeros((count, 2), dtype=np.intp)
        axes = np.zeros((count, 3, 3, max(beams.axes.shape[-1] for beams in frame.groups)))
        for beams, first, last in zip(frame.groups, firsts, firsts[1:], strict=False):
            stations = np.arange(first, last).reshape(len(beams), -1)
            for end in (0, 1):
                at = beams.fraction[:, end] == end
                ends[beams.member[at], end] = stations[at, -end]
            axes[beams.member] = beams.axes
        return ends, axes

    return states.kept("member ends", make)


def warn_of(sentence: str, concerned: Mapping[str, Any]) -> None:
    """Warn of named things, each with whether it is concerned or in which samples. `sentence` has {} for the names."""
    if names := [name for name, where in concerned.items() if np.any(where)]:
        listed = ", ".join(map(repr, names[:_NAMED])) + f" and {len(names) - _NAMED} more" * (len(names) > _NAMED)
        anywhere = np.any(np.broadcast_arrays(*concerned.values()), axis=0)
        warn(sentence.replace("{}", listed), int(anywhere.sum()) if anywhere.ndim else 0)


class Check(ABC):
    """One kind of check, on some items. `labels` name each item, by the field of a `Peak`."""

    cases: LoadCases
    labels: dict[str, list[str]]

    def __len__(self) -> int:
        return len(self.labels["member"])

    @abstractmethod
    def measure(self, states: "States", loading: int, index: Index) -> "Measure":
        """The items' utilisations under one loading, on the block of samples `index`."""

    @abstractmethod
    def describe(
        self, states: "States", loading: int, phases: Array, at: Mapping[int, int]
    ) -> Iterator[dict[str, Any]]:
        """For a model without samples, the columns of a table for some items, each `at` one of the `phases`."""

    def search(self, each: bool) -> "Found":
        return self.cases.search(self.measure, len(self), each)

    def rows(self, found: "Found") -> list[dict[str, Any]]:
        """For a model without samples, a row for each target of a search."""
        rows: list[dict[str, Any]] = [{} for _ in found.value]
        for loading, states in enumerate(self.cases.states(self.cases.batch.frame, slice(0, 1))):
            if (targets := np.flatnonzero(found.loading[:, 0] == loading)).size:
                phases, state = np.unique(found.phase[targets, 0], return_inverse=True)
                at = dict(zip(found.item[targets, 0].tolist(), state.tolist(), strict=True))
                for target, more in zip(targets, self.describe(states, loading, phases, at), strict=True):
                    peak = self.cases.peak(found, int(target), **self.labels)
                    head = {key: getattr(peak, key) for key in self.labels} | {"utilisation": peak.value}
                    place = {key: getattr(peak, key) for key in ("combination", "storm", "heading", "phase")}
                    rows[target] = head | {"equation": more["equation"]} | place | more
        return rows
