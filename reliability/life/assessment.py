"""The structure through the years, from the chains of its joints.

Each joint adds its own failures to those of the intact structure, and then what the joints do to one another is added.
"""

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from ...common.errors import InputError, collect_warnings, one_of, warn
from ...common.samples import Array, whole
from .chain import Joint, Tally, failure_chain, through_chain
from .costs import ExpectedCost, PlanCosts
from .detection import InspectionMethod, single
from .lines import REPLICATES, STUDENT
from .plan_search import PlanSearch
from .redistribution import Correction, Interaction, Redistribution
from .results import Campaign, JointRisk, LifeResult
from .system import Schedules, System, any_of

_OVERLAP = 0.01
_MOST_SEARCHES = 4
_SPARE = 1.03
"""On what interaction adds, so that the next search does not end just above the target again."""


def assess_life(
    joints: Mapping[str, Joint],
    *,
    inspection: InspectionMethod | None = None,
    plan: Mapping[int, Collection[str]] | Iterable[tuple[int, Collection[str]]] = (),
    costs: PlanCosts | None = None,
    target_pf: float | None = None,
    age: int | None = None,
    shared: Collection[str] | None = None,
    redistribution: Redistribution | None = None,
) -> LifeResult:
    """The structure's probability of failure by year under a given `plan`, `{year: joints inspected at its end}`.

    `age` is the years that the structure has already stood, by default the year of the last finding. The `shared`
    variables have one value for all joints, and each of the others is drawn anew for each joint. `redistribution`
    says what a severed member does to the others.
    """
    years, age, _ = _check(joints, age, target_pf)
    schedules = _schedules(plan, joints, age, years)
    if inspection is None and any(schedules.values()):
        raise InputError("a plan needs an inspection, with its probability of detection")
    return _Assessment(joints, inspection, shared, redistribution, age).result(schedules, costs, target_pf)


def plan_inspections(
    joints: Mapping[str, Joint],
    *,
    inspection: InspectionMethod,
    costs: PlanCosts,
    target_pf: float | None = None,
    age: int | None = None,
    shared: Collection[str] | None = None,
    redistribution: Redistribution | None = None,
) -> LifeResult:
    """Search for the plan of least expected cost that keeps every annual pf to come at or under `target_pf`.

    The search is local. If not even a yearly inspection of every joint meets the target, it warns and returns the
    cheapest plan that it finds with no target. The other arguments are those of `assess_life`.
    """
    years, age, intact = _check(joints, age, target_pf)
    if not isinstance(inspection, InspectionMethod) or not isinstance(costs, PlanCosts):
        raise InputError("the search for a plan needs an InspectionMethod and PlanCosts")
    assessment = _Assessment(joints, inspection, shared, redistribution, age)
    chains, factors = assessment.system.informed_chains(age), np.ones(years)
    search = PlanSearch(chains, intact, costs, target_pf, age)
    for count in range(_MOST_SEARCHES):
        with collect_warnings() as log:
            schedules = dict(zip(joints, search.best(), strict=True))
        if assessment.interaction is None or log.counts:
            break
        added = assessment.corrected(assessment.system.tallies(schedules), schedules)[0]
        alone = any_of(np.array([chain.run(own).rate for chain, own in zip(chains, schedules.values(), strict=True)]))
        needed = np.divide(added, alone, out=np.ones(years), where=alone > 0)
        met = target_pf is None or (intact + (1 - intact) * added[age:] <= target_pf).all()
        if met and (count or np.average(needed[age:], weights=alone[age:] + 1e-300) < _SPARE**3):
            break
        search.allow_for(factors := np.maximum(factors, _SPARE ** (count + 1) * needed))
    log.replay()
    return assessment.result(schedules, costs, target_pf)


class _Assessment:
    def __init__(
        self,
        joints: Mapping[str, Joint],
        inspection: InspectionMethod | None,
        shared: Collection[str] | None,
        redistribution: Redistribution | None,
        age: int,
    ) -> None:
        if not isinstance(redistribution, Redistribution | None):
            raise InputError(f"redistribution must be a Redistribution, not {redistribution!r:.60}")
        for name, joint in joints.items():
            if unusable := int(np.count_nonzero(np.isnan(joint.cracks.half_angle[:, -1]))):
                warn(f"The crack at joint {name!r} has no answer. Such samples count as failures each year.", unusable)
        self.system, self._age, first = System(joints, inspection, shared), age, next(iter(joints.values()))
        self._years, self._fragility = first.cracks.years, first.fragility
        self._outlasting = len(joints) > 1 and any(
            item.fragility and item.fragility.severed < 1 for item in joints.values()
        )
        self.interaction = Interaction(self.system, redistribution) if redistribution and self._outlasting else None
        self._corrections: dict[tuple[tuple[int, ...], ...], Correction] = {}

    def _correction(self, schedules: Schedules) -> Correction:
        count = len(self.system.joints)
        if self.interaction is None:
            return Correction(*(np.zeros((rows, self._years)) for rows in (REPLICATES, count, count + 1)))
        if (key := tuple(tuple(schedules.get(name, ())) for name in self.system.joints)) not in self._corrections:
            self._corrections[key] = self.interaction.correction(schedules)
        return self._corrections[key]

    def corrected(self, tallies: list[Tally], schedules: Schedules) -> tuple[Array, Array]:
        """What the cracks add to each year's pf, and the half-width of its 95 % interval."""
        rate = any_of(np.array([tally.rate for tally in tallies]))
        # Joints sampled from one seed err together, so their errors are added within each replicate.
        variance = np.var(np.sum([tally.scatter for tally in tallies], axis=0), axis=0, ddof=1)
        if self.interaction:
            event, since = self._correction(schedules).event, rate * (np.arange(self._years) >= self.interaction.start)
            alone, added = np.cumprod(np.append(1.0, 1 - since[:-1])), event.mean(axis=0)
            standing = np.maximum(alone - np.cumsum(added) + added, 1e-3 * alone + 1e-300)
            rate = np.clip((alone * rate + added) / standing, 0.0, 1.0)
            variance = variance + np.var(event, axis=0, ddof=1) / np.maximum(standing, 1e-100) ** 2
        return rate, STUDENT * np.sqrt(variance / REPLICATES)

    def _failures(self, schedules: Schedules) -> tuple[list[Tally], list[list[Tally]]]:
        """Each joint's, and the same at the two ends of the fragilities' intervals."""
        system, central = self.system, []
        ends: list[list[Tally]] = [[], []]
        for name, others in zip(system.joints, system.evidence(failure_chain, schedules), strict=True):
            chain = system.chain(name)
            if chain.informed(others.start, self._age).few_agree():
                warn(f"Few sampled cracks agree with the findings at joint {name!r}; raise samples.")
            central.append(chain.run(schedules[name], others.in_turn))
            for bound, tallies in enumerate(ends):
                tallies.append(system.chain(name, bound=bound).run(schedules[name], others.in_turn))
        return central, ends

    def _risks(self, schedules: Schedules) -> tuple[dict[str, JointRisk], Array]:
        """Each joint's, and the chance of a through crack at any."""
        system, age, risks, in_turn = self.system, self._age, {}, []
        left, planned = self._correction({}), self._correction(schedules)
        each = zip(system.joints, system.informed_chains(age), system.evidence(through_chain, schedules), strict=True)
        for row, (name, failure, others) in enumerate(each):
            through = system.chain(name, through_chain)
            risk = float(np.clip(any_of(failure.run().rate[age:]) + left.caused[row, age:].sum(), 0.0, 1.0))
            cracking = float(np.clip(through.run((), others.start).rate[-1] + left.through[row, -1], risk, 1.0))
            by_year = np.clip(through.run(schedules[name], others.start).rate + planned.through[row], 0.0, 1.0)
            risks[name] = JointRisk(risk, cracking, risk / cracking if risk else 0.0, by_year)
            in_turn.append(through.run(schedules[name], others.in_turn).rate)
        return risks, np.clip(any_of(np.array(in_turn)) + planned.through[-1], 0.0, 1.0)

    def result(self, schedules: Schedules, costs: PlanCosts | None, target_pf: float | None) -> LifeResult:
        age, curve, names = self._age, self._fragility, list(self.system.joints)
        intact, low, high = (curve.intact, curve._bound(0).intact, curve._bound(1).intact) if curve else (0.0, 0.0, 0.0)

        def annual(tallies: list[Tally], base: float, visits: Schedules = schedules) -> tuple[Array, Array]:
            added, error = self.corrected(tallies, visits)
            return base + (1 - base) * added, error

        planned, ends = self._failures(schedules)
        unplanned = self.system.tallies({}) if any(schedules.values()) else planned
        risks, through_pf = self._risks(schedules)
        if self._outlasting and self.interaction is None:
            _check_overlap(np.array([risk.through_pf[age:] for risk in risks.values()]))
        pf = annual(planned, intact)[0]
        lowest, highest = np.maximum(np.subtract(*annual(ends[0], low)), low), np.add(*annual(ends[1], high))
        inspected = np.bincount([year for own in schedules.values() for year in own], minlength=self._years + 1)
        repairs = np.sum([tally.repairs for tally in planned], axis=0)
        numbers = np.arange(1, self._years + 1)
        return LifeResult(
            years=numbers,
            annual_pf=pf,
            annual_interval=np.column_stack([np.minimum(lowest, pf), np.clip(highest, pf, 1.0)]),
            uninspected_pf=annual(unplanned, intact, {})[0],
            cumulative_pf=np.array([any_of(pf[age:year]) for year in numbers]),
            through_pf=through_pf,
            intact_pf=intact,
            age=age,
            target_pf=target_pf,
            plan=tuple(
                Campaign(year, tuple(name for name in names if year in schedules[name]))
                for year in np.flatnonzero(inspected).tolist()
            ),
            cost=ExpectedCost(*map(float, costs._expected(pf, inspected, repairs, age))) if costs else None,
            joints=dict(sorted(risks.items(), key=lambda item: -item[1].risk)),
        )


def _check_overlap(through: Array) -> None:
    """Warn if through cracks are likely at several joints at once. `through` is by joint and year."""
    none, one = np.ones(through.shape[1]), np.zeros(through.shape[1])
    for chance in through:
        none, one = none * (1 - chance), one * (1 - chance) + none * chance
    if (several := (1 - none - one).max()) > _OVERLAP:
        warn(
            f"The chance of through cracks at two joints at once reaches {several:.0%}. Cracks are analysed one at a "
            "time, so the annual pf is too low if such joints stand in for one another. Give a `redistribution`."
        )


def _check(joints: Mapping[str, Joint], age: int | None, target_pf: float | None) -> tuple[int, int, float]:
    """The years, the age and the intact structure's annual pf, on which the joints must agree."""
    if not isinstance(joints, Mapping) or not joints or not all(isinstance(item, Joint) for item in joints.values()):
        raise InputError("joints must be a dict of at least one Joint, by name")
    spans = {joint.cracks.years for joint in joints.values()}
    if len(spans) > 1:
        raise InputError(f"the joints must all be sampled over the same years, not over {sorted(spans)}")
    intact = {joint.fragility.intact if joint.fragility else 0.0 for joint in joints.values()}
    if len(intact) > 1:
        raise InputError(f"the joints' fragilities must agree on the intact pf, but they have {sorted(intact)}")
    if target_pf is not None:
        single("target_pf", target_pf, above=0, below=1)
    last = max((finding.year for joint in joints.values() for finding in joint.findings), default=0)
    years, age = spans.pop(), last if age is None else whole("age", age, at_least=0)
    if age < last:
        raise InputError(f"there is a finding in year {last}, after the structure's age of {age}")
    if age >= years:
        raise InputError(f"the structure is {age} years old, so years must be more than that, not {years}")
    return years, age, intact.pop()


def _schedules(
    plan: Mapping[int, Collection[str]] | Iterable[tuple[int, Collection[str]]],
    joints: Mapping[str, Joint],
    age: int,
    years: int,
) -> dict[str, list[int]]:
    """The rising years in which each joint is inspected."""
    visits: dict[str, set[int]] = {name: set() for name in joints}
    for year, names in plan.items() if isinstance(plan, Mapping) else plan:
        year = whole("the year of a planned inspection", year, at_least=max(age, 1), at_most=years)
        for name in [names] if isinstance(names, str) else names:
            visits[one_of("joint", name, joints)].add(year)
    return {name: sorted(visited) for name, visited in visits.items()}
