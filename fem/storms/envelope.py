"""Envelopes of static responses over storms, headings and the whole wave."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Array, Value, Vector, sample_count, take
from ..frame import blocks
from ..frame.frame import Frame, Index
from ..model.model import Model, warn_of_bows
from ..model.responses import Response
from ..statics.analysis import static
from ..statics.result import Solution, StaticResult
from .load_cases import LoadCases, Peak

if TYPE_CHECKING:
    from .search import Found, Measure
    from .states import States

ENVELOPES = ("max_abs", "max", "min")


def envelope(model: Model, *, factors: Mapping[str, Value] | None = None, second_order: bool = False) -> "Envelope":
    """The model under a combination, from every heading of its storms and at every whole degree of their waves.

    The sea's own wave is swept too if its phase is "envelope". The arguments are those of `static`, and a storm is a
    load case. Each response is sought when it is asked for, and finds its own worst heading and phase.
    """
    return Envelope(LoadCases(model, {None: factors}, second_order))


class Envelope:
    """Each method gives a `Peak`. `envelope` is "max_abs" for the largest magnitude, "max" or "min"."""

    def __init__(self, cases: LoadCases) -> None:
        self._cases = cases

    def _search(
        self, read: Callable[[Solution, Index, Array, Array], Array], items: int, each: bool = False
    ) -> "Found":
        def measure(states: "States", loading: int, index: Index) -> "Measure":
            def values(chosen: Array, phases: Array, wanted: Array) -> Array:
                runs = states.runs(len(chosen))
                return np.hstack([read(states.solution(chosen[r], phases[r]), index, chosen[r], wanted) for r in runs])

            return values

        return self._cases.search(measure, items, each)

    def of(self, read: Callable[[StaticResult], Value], envelope: str = "max_abs") -> Peak:
        """The peak of anything that `read` takes from a result of `static`, as an array with an entry for each sample.

        The results that it is given have states for samples, so it may not bring arrays of samples of its own.
        """
        return self._peak(lambda solution, index, chosen: read(StaticResult(solution)), envelope)

    def _peak(self, read: Callable[[Solution, Index, Array], Value], envelope: str) -> Peak:
        signs = {"max_abs": [[1.0], [-1.0]], "max": [[1.0]], "min": [[-1.0]]}[one_of("envelope", envelope, ENVELOPES)]
        peak = self._cases.peak(self._search(lambda *states: np.array(signs) * read(*states[:3]), len(signs)))
        return replace(peak, value=0.0 - peak.value) if envelope == "min" else peak

    def response(self, response: Response, envelope: str = "max_abs") -> Peak:
        """The peak of any static `Response`."""
        if response.quantity == "stress" and envelope != "min":
            one_of("envelope", envelope, ENVELOPES)
            return self.stress(response.member)
        if sample_count(response) not in (None, self._cases.batch.samples):
            raise InputError("`about` may have samples only if the model has as many")
        return self._peak(
            lambda s, index, chosen: StaticResult(s).response(take(take(response, index), chosen)), envelope
        )

    def displacement(self, node: str, component: str, envelope: str = "max_abs") -> Peak:
        """As in a result of `static`."""
        return self.response(Response("displacement", node, component), envelope)

    def reaction(
        self, component: str, node: str | None = None, about: Vector | None = None, envelope: str = "max_abs"
    ) -> Peak:
        """As in a result of `static`."""
        return self.response(Response("reaction", node, component, about=about), envelope)

    def member_force(self, member: str, node: str, component: str, envelope: str = "max_abs") -> Peak:
        """As in a result of `static`."""
        return self.response(Response("member_force", node, component, member), envelope)

    def stress(self, member: str | None = None) -> Peak:
        """The largest von Mises stress in a member, a group or all, with the member that has it."""
        found, names = self._stresses(member, each=False)
        return self._cases.peak(found, member=names)

    def stresses(self, member: str | None = None) -> dict[str, Peak]:
        """The largest von Mises stress of each member, or of each in a group."""
        found, names = self._stresses(member, each=True)
        return {name: self._cases.peak(found, item, member=names) for item, name in enumerate(names)}

    def _stresses(self, member: str | None, each: bool) -> "tuple[Found, list[str]]":
        model, layout = self._cases.model, self._cases.batch.frame.layout
        if not (names := list(model.members if member is None else model.members_of(member))):
            raise InputError("the model has no members, so it has no stress")
        warn_of_bows(model, member)
        chosen, item = layout.members(member), np.full(len(model.members), len(names))
        item[[layout.member_index[name] for name in names]] = np.arange(len(names))
        spans = sum(beams.spans * len(own) for _, beams, own in self._cases.batch.frame.holding(chosen))
        size = blocks.block_size(
            spans * (blocks.SECOND_ORDER_SPAN if self._cases.second_order else blocks.LOADED_ELEMENT)
        )

        def read(solution: Solution, _: Index, samples: Array, wanted: Array) -> Array:
            some = np.flatnonzero(np.append(wanted, False)[item])

            def work(frame: Frame, index: Index) -> Array:
                peaks = np.zeros((len(names) + 1, frame.count))
                for group in solution.state(frame, index, some).members:
                    for row, stress in zip(item[group.beams.member], group.peak_stress(), strict=True):
                        np.maximum(peaks[row], stress, out=peaks[row])
                return peaks[:-1]

            return solution.batch.collect(work, size, (len(names),))

        return self._search(read, len(names), each), names

    def at(self, peak: Peak) -> StaticResult:
        """The whole static result where a peak occurs, for a model without samples."""
        loading = self._cases.loading_at(peak)
        return static(loading.model, factors=loading.factors, second_order=self._cases.second_order)

    def __repr__(self) -> str:
        return f"<Envelope of {len(self._cases.loadings)} loadings, {self._cases.batch.summary()}>"
