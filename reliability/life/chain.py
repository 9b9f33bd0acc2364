"""One joint through the years: growth, failure, detection and repair, summed exactly for each sampled crack.

Nothing but the crack is sampled. Storms and inspections enter by their probabilities, so a rare failure needs no
rare draw. A repair sets the crack back to its initial flaw and keeps the sample's stress and steel: a joint that
cracked early will do so again. The samples last repaired in one year form a cohort.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array, assign
from .detection import Finding, InspectionMethod
from .fragility import Fragility
from .lines import REPLICATES
from .sampling import CrackSamples

_FEWEST_EFFECTIVE = 50


@dataclass(frozen=True, eq=False)
class Joint:
    """A joint's `cracks`, what they do to the structure, and what past inspections found there.

    With no `fragility`, a through crack is itself the failure.
    """

    cracks: CrackSamples
    fragility: Fragility | None = None
    findings: Sequence[Finding] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.cracks, CrackSamples):
            raise InputError(f"a joint's cracks must come from sample_cracks, not be {self.cracks!r:.60}")
        if not isinstance(self.fragility, Fragility | None):
            raise InputError(f"a joint's fragility must be a Fragility, not {self.fragility!r:.60}")
        if not all(isinstance(finding, Finding) for finding in self.findings):
            raise InputError("a joint's findings must be a list of Finding")
        assign(self, findings=tuple(sorted(self.findings, key=lambda finding: finding.year)))


class Tally(NamedTuple):
    """Probability masses by replicate and year: `standing` at the year's start, and of the `event` in that year.

    `repairs` is by year from 0: the probability of paying for a repair, given that the structure stands.
    """

    standing: Array
    event: Array
    repairs: Array

    @property
    def rate(self) -> Array:
        """The probability of the event in each year, given that the structure stands. Where it cannot stand, 1."""
        standing = self.standing.sum(axis=0)
        return np.divide(self.event.sum(axis=0), standing, out=np.ones_like(standing), where=standing > 0).clip(0, 1)

    @property
    def scatter(self) -> Array:
        """Each replicate's share of the sampling error of `rate`."""
        return (self.event - self.rate * self.standing) / np.maximum(self.standing.mean(axis=0), 1e-300)


class Chain:
    """Follows an event of one joint under any schedule of inspections.

    `chance` (samples, ages) is the probability of the event in a year that ends with the crack at that age.
    A `final` event happens once at most. Samples with no answer suffer it in every year, unless `hopeful`.
    The samples are tallied in equal `groups`, which by default are their replicates.
    """

    def __init__(
        self,
        joint: Joint,
        inspection: InspectionMethod | None,
        chance: Array,
        *,
        final: bool = True,
        hopeful: bool = False,
        groups: int = REPLICATES,
    ) -> None:
        cracks = joint.cracks
        self.years, self._groups = cracks.years, groups
        self._pfa = inspection.pfa if inspection else 0.0
        usable = ~np.isnan(cracks.half_angle[:, -1])
        self._unusable = self._grouped(cracks.weights * ~usable * (not hopeful)).sum(axis=-1, keepdims=True)

        def sizes(method: InspectionMethod) -> tuple[Array, Array]:
            size = getattr(cracks, method.measure)
            return np.where(usable[:, None], size, np.nanmax(size, initial=1e-9)), cracks.half_angle > 0

        chance = self._grouped(np.where(usable[:, None], chance, 0.0))[:, 1:]
        self._surviving = np.ones((groups, self.years + 1, chance.shape[-1]))
        if final:
            np.cumprod(1 - chance, axis=1, out=self._surviving[:, 1:])
        self._event = self._surviving[:, :-1] * chance
        if inspection:
            self._detection = self._grouped(inspection._detection(*sizes(inspection)))

        self._before: list[tuple[int, Array, int, int]] = []
        self._birth, self._now, self._mass = 0, 0, self._grouped(cracks.weights * usable)
        for finding in joint.findings:
            self._before.append((self._birth, self._mass, self._now, finding.year))
            age, self._now = finding.year - self._birth, finding.year
            size, through = sizes(finding.inspection)
            self._mass = self._mass * self._grouped(finding._likelihood(size[:, age], through[:, age]))
            if finding.repaired:
                self._birth, self._mass = finding.year, self._mass * self._surviving[:, age]
            if usable.any() and not np.any(self._mass * self._surviving[:, finding.year - self._birth] > 1e-200):
                raise InputError(
                    f"no sampled crack agrees with the finding of year {finding.year} on a structure that still "
                    "stands; check its size (m), and the distributions of the crack's growth"
                )
        self._past = self._tallied_past(None)

    def _tallied_past(self, others: Array | None) -> Array:
        past = np.zeros((2, self._groups, self.years))
        for birth, mass, start, end in self._before:
            self._pass(past, [(birth, mass)], start, end, others)
        return past

    def posterior(self, year: int) -> Array:
        """Each sample's mass at the end of a `year` that follows the findings, with no other inspection."""
        return (self._mass * self._surviving[:, year - self._birth]).ravel()

    def informed(self, others: Array | None, year: int) -> "Chain":
        """The chain of the years to come, with the factors that `others` (samples, years) have after this `year`."""
        twin = copy.copy(self)
        if others is not None:
            twin._mass = self._mass * self._grouped(others[:, year])
        return twin

    def few_agree(self) -> bool:
        """Whether the findings leave too few samples to stand for the crack."""
        mass = self._mass / max(self._mass.max(), 1e-300)
        return bool(self._now and mass.shape[1] > 1 and mass.sum() ** 2 < _FEWEST_EFFECTIVE * np.sum(mass**2))

    def run(self, schedule: Sequence[int] = (), others: Array | None = None) -> Tally:
        """Inspect at the end of each year of the rising `schedule`, and repair what is found.

        `others` (samples, years) are factors on the samples, for what is known from other joints.
        """
        others = None if others is None else self._grouped(others)
        tally, repairs = self._past.copy() if others is None else self._tallied_past(others), np.zeros(self.years + 1)
        cohorts, now = [(self._birth, self._mass)], self._now
        for year in schedule:
            self._pass(tally, cohorts, now, year, others)
            known = 1.0 if others is None else others[:, min(year, self.years - 1)]
            renewed, missed, left = np.zeros_like(self._mass), [], 0.0
            for birth, mass in cohorts:
                found, surviving = mass * self._detection[:, year - birth], self._surviving[:, year - birth]
                renewed += found * surviving
                left += np.vdot(mass if others is None else mass * known, surviving)
                missed.append((birth, mass - found))
            share = np.sum(renewed * known) / left if left > 0 else 0.0
            repairs[year] = share + (1 - share) * self._pfa
            cohorts, now = [*missed, (year, renewed)], year
        self._pass(tally, cohorts, now, self.years, others)
        return Tally(tally[0] + self._unusable, tally[1] + self._unusable, repairs)

    def _pass(self, tally: Array, cohorts: list[tuple[int, Array]], start: int, end: int, others: Array | None) -> None:
        """Tally what stands and the event, in the years after `start` up to `end`."""
        for birth, mass in cohorts:
            for total, chances in zip(tally, (self._surviving, self._event), strict=True):
                own = chances[:, start - birth : end - birth]
                total[:, start:end] += ((own if others is None else own * others[:, start:end]) @ mass[:, :, None])[
                    ..., 0
                ]

    def _grouped(self, values: Array) -> Array:
        """(samples, ...) as (groups, ..., samples of a group)."""
        return np.ascontiguousarray(np.moveaxis(values.reshape(self._groups, -1, *values.shape[1:]), 1, -1))


def added_chance(fragility: Fragility | None, half_angle: Array) -> Array:
    """The chance that a crack fails a structure which would have stood the year without it."""
    if fragility is None:
        return 1.0 * (half_angle > 0)
    if fragility.intact == 1:
        return np.zeros(half_angle.shape)
    added = (fragility(half_angle) - fragility.intact) / (1 - fragility.intact)
    return np.where(half_angle == 0, 0.0, np.maximum(added, 0.0))


def failure_chain(
    joint: Joint, inspection: InspectionMethod | None, bound: int | None = None, groups: int = REPLICATES
) -> Chain:
    """The chain of the failures that the crack adds to those of the intact structure.

    `bound` 0 or 1 takes the lower or the upper end of the fragility's interval.
    """
    curve = joint.fragility if joint.fragility is None or bound is None else joint.fragility._bound(bound)
    return Chain(joint, inspection, added_chance(curve, joint.cracks.half_angle), hopeful=bound == 0, groups=groups)


def through_chain(joint: Joint, inspection: InspectionMethod | None, groups: int = REPLICATES) -> Chain:
    """The chain of a through crack being there, whatever the storms have done."""
    return Chain(joint, inspection, joint.cracks.half_angle > 0, final=False, groups=groups)
