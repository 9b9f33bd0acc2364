"""All the joints of a structure, followed one crack at a time, each in the light of the others' evidence."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...common.errors import located, warn
from ...common.samples import Array
from .chain import Chain, Joint, Tally, failure_chain
from .detection import InspectionMethod
from .redrawing import about_measurement
from .sharing import Sharing

Schedules = Mapping[str, Sequence[int]]
_HALVINGS = 5


class Evidence(NamedTuple):
    """Factors (samples, years) on a joint's samples, or None where nothing is shared.

    `start` is the others' evidence at the start of each year. In `in_turn`, the joints before this one have also come
    through that year, so that a year in which two joints fail is counted once.
    """

    start: Array | None = None
    in_turn: Array | None = None


class System:
    """The `joints`, with cracks that resolve their findings and the `shared` variables."""

    def __init__(
        self, joints: Mapping[str, Joint], inspection: InspectionMethod | None, shared: Collection[str] | None
    ) -> None:
        self.inspection = inspection
        if shared is None and len(joints) > 1 and any(joint.findings for joint in joints.values()):
            warn(
                "There are findings, but no variable is `shared`, so a finding at one joint says nothing about the "
                "others. After a crack is found, that can make their pf ten times too low. List the variables that "
                "have one value for all joints, such as the error of the stress; an empty list silences this."
            )
        self._sharing = Sharing(joints, shared) if shared else None
        self.joints = dict(self._sharing.joints) if self._sharing else {}
        for name, joint in joints.items() if self._sharing is None else ():
            with located(f"joint {name!r}"):
                self.joints[name] = about_measurement(joint)

    def chain(self, name: str, kind: Callable[..., Chain] = failure_chain, **options: int) -> Chain:
        with located(f"joint {name!r}"):
            return kind(self.joints[name], self.inspection, **options)

    def _logarithms(self, kind: Callable[..., Chain], schedules: Schedules) -> dict[str, Array]:
        """Each joint's evidence at the start and at the end of each year: (2, samples, years)."""
        found = {}
        for name, anchors in self._sharing.anchors.items() if self._sharing else ():
            with located(f"joint {name!r}"):
                chain = kind(anchors.joint, self.inspection, groups=anchors.count)
            standing, event, _ = chain.run(schedules.get(name, ()))
            found[name] = np.array([anchors.logarithm(mass) for mass in (standing, standing - event)], dtype=np.float32)
        return found

    def evidence(self, kind: Callable[..., Chain], schedules: Schedules) -> Iterator[Evidence]:
        """For each joint in turn."""
        logarithms = self._logarithms(kind, schedules)
        start = in_turn = sum((own[0].astype(float) for own in logarithms.values()), np.zeros(()))
        for name in self.joints:
            own = logarithms.get(name, np.zeros(2))
            if logarithms.keys() - {name}:
                yield Evidence(self._factors(start - own[0]), self._factors(in_turn - own[0]))
            else:
                yield Evidence()
            in_turn = in_turn - own[0] + own[1]

    def _factors(self, logarithm: Array) -> Array:
        assert self._sharing
        factors = np.exp(logarithm - logarithm.max(axis=0))
        return factors / (self._sharing.weights @ factors)

    def tallies(self, schedules: Schedules) -> list[Tally]:
        """Each joint's failures."""
        evidence = zip(self.joints, self.evidence(failure_chain, schedules), strict=True)
        return [self.chain(name).run(schedules.get(name, ()), others.in_turn) for name, others in evidence]

    def informed_chains(self, age: int) -> list[Chain]:
        """Chains that know the others' evidence up to `age`, and none that is still to come."""
        evidence = zip(self.joints, self.evidence(failure_chain, {}), strict=True)
        return [self.chain(name).informed(others.start, age) for name, others in evidence]

    def blocks(self, year: int) -> tuple[dict[str, Array], Array]:
        """Each joint's samples in rows that are alike in the shared values, and the rows' chances after a `year`."""
        if self._sharing is None:
            return {name: np.arange(joint.cracks.weights.size)[None] for name, joint in self.joints.items()}, np.ones(1)
        blocks, weights = self._sharing.blocks(_HALVINGS), self._sharing.weights
        if logarithms := self._logarithms(failure_chain, {}):
            weights = weights * self._factors(np.sum([own[0, :, year] for own in logarithms.values()], 0, dtype=float))
        return dict.fromkeys(self.joints, blocks), weights[blocks].sum(axis=1) / weights.sum()


def any_of(probabilities: Array) -> Array:
    """The probability of at least one of the independent events along the first axis."""
    with np.errstate(divide="ignore"):
        return 0.0 - np.expm1(np.log1p(-probabilities).sum(axis=0))
