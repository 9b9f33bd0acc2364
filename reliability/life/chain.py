"""One joint through the years: growth, failure, detection and repair, summed exactly for each sampled crack.

Nothing but the crack is sampled. Storms and inspections enter by their probabilities, so a rare failure needs no
rare draw. A repair sets the crack back to its initial flaw and keeps the sample's stress and steel: a joint that
cracked early will do so again. The samples last repaired in one year form a cohort.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array, assign
from .detection import Finding, InspectionMethod
from .fragility import Fragility
from .sampling import REPLICATES, CrackSamples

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
    """

    def __init__(
        self,
        joint: Joint,
        inspection: InspectionMethod | None,
        chance: Array,
        *,
        final: bool = True,
        hopeful: bool = False,
    ) -> None:
        cracks = joint.cracks
        self.years = cracks.years
        self._pfa = inspection.pfa if inspection else 0.0
        usable = ~np.isnan(cracks.half_angle[:, -1])
        self._unusable = _by_replicate(cracks.weights * ~usable * (not hopeful)).sum(axis=-1, keepdims=True)

        def sizes(method: InspectionMethod) -> tuple[Array, Array]:
            size = getattr(cracks, method.measure)
            return np.where(usable[:, None], size, np.nanmax(size, initial=1e-9)), cracks.half_angle > 0

        chance = _by_replicate(np.where(usable[:, None], chance, 0.0))[:, 1:]
        self._surviving = np.ones((REPLICATES, self.years + 1, chance.shape[-1]))
        if final:
            np.cumprod(1 - chance, axis=1, out=self._surviving[:, 1:])
        self._event = self._surviving[:, :-1] * chance
        if inspection:
            self._detection = _by_replicate(inspection._detection(*sizes(inspection)))

        self._standing, self._past = np.zeros((2, REPLICATES, self.years))
        self._birth, self._now, self._mass = 0, 0, _by_replicate(cracks.weights * usable)
        for finding in joint.findings:
            self._pass(self._standing, self._past, [(self._birth, self._mass)], self._now, finding.year)
            age, self._now = finding.year - self._birth, finding.year
            size, through = sizes(finding.inspection)
            self._mass = self._mass * _by_replicate(finding._likelihood(size[:, age], through[:, age]))
            if finding.repaired:
                self._birth, self._mass = finding.year, self._mass * self._surviving[:, age]
            if usable.any() and not np.any(self._mass * self._surviving[:, finding.year - self._birth] > 1e-200):
                raise InputError(
                    f"no sampled crack agrees with the finding of year {finding.year} on a structure that still "
                    "stands; check its size (m), and the distributions of the crack's growth"
                )

    def check_samples(self, name: str) -> None:
        """Warn if the findings leave too few samples to stand for the crack."""
        mass = self._mass / max(self._mass.max(), 1e-300)
        if self._now and mass.shape[1] > 1 and mass.sum() ** 2 < _FEWEST_EFFECTIVE * np.sum(mass**2):
            warn(f"Few sampled cracks agree with the findings at joint {name!r}; raise samples.")

    def run(self, schedule: Sequence[int] = ()) -> Tally:
        """Inspect at the end of each year of the rising `schedule`, and repair what is found."""
        standing, event, repairs = self._standing.copy(), self._past.copy(), np.zeros(self.years + 1)
        cohorts, now = [(self._birth, self._mass)], self._now
        for year in schedule:
            left = self._pass(standing, event, cohorts, now, year)
            renewed, missed = np.zeros_like(self._mass), []
            for birth, mass in cohorts:
                found = mass * self._detection[:, year - birth]
                renewed += found * self._surviving[:, year - birth]
                missed.append((birth, mass - found))
            share = renewed.sum() / left if left > 0 else 0.0
            repairs[year] = share + (1 - share) * self._pfa
            cohorts, now = [*missed, (year, renewed)], year
        self._pass(standing, event, cohorts, now, self.years)
        return Tally(standing + self._unusable, event + self._unusable, repairs)

    def _pass(self, standing: Array, event: Array, cohorts: list[tuple[int, Array]], start: int, end: int) -> float:
        """Tally the years after `start` up to `end`. Return the mass that then still stands."""
        left = 0.0
        for birth, mass in cohorts:
            column = mass[:, :, None]
            surviving = (self._surviving[:, start - birth : end - birth + 1] @ column)[..., 0]
            standing[:, start:end] += surviving[:, :-1]
            event[:, start:end] += (self._event[:, start - birth : end - birth] @ column)[..., 0]
            left += surviving[:, -1].sum()
        return left


def _by_replicate(values: Array) -> Array:
    """(samples, ...) as (replicates, ..., samples of a replicate)."""
    return np.ascontiguousarray(np.moveaxis(values.reshape(REPLICATES, -1, *values.shape[1:]), 1, -1))


def failure_chain(joint: Joint, inspection: InspectionMethod | None, bound: int | None = None) -> Chain:
    """The chain of the failures that the crack adds to those of the intact structure.

    `bound` 0 or 1 takes the lower or the upper end of the fragility's interval.
    """
    angle = joint.cracks.half_angle
    if joint.fragility is None:
        return Chain(joint, inspection, angle > 0, hopeful=bound == 0)
    curve = joint.fragility if bound is None else joint.fragility._bound(bound)
    added = (curve(angle) - curve.intact) / (1 - curve.intact) if curve.intact < 1 else np.zeros(angle.shape)
    return Chain(joint, inspection, np.where(angle == 0, 0.0, np.maximum(added, 0.0)), hopeful=bound == 0)


def through_chain(joint: Joint, inspection: InspectionMethod | None) -> Chain:
    """The chain of a through crack being there, whatever the storms have done."""
    return Chain(joint, inspection, joint.cracks.half_angle > 0, final=False)
