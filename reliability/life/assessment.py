"""The structure through the years, from the chains of its joints.

Each joint adds its own failures to those of the intact structure. Two cracks at once are not analysed together.
"""

import math
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from ...common.errors import InputError, located, one_of, warn
from ...common.samples import Array, whole
from .chain import Joint, Tally, failure_chain, through_chain
from .costs import ExpectedCost, PlanCosts
from .detection import InspectionMethod, single
from .plan_search import PlanSearch
from .results import Campaign, JointRisk, LifeResult
from .sampling import REPLICATES, STUDENT

_OVERLAP = 0.01


def assess_life(
    joints: Mapping[str, Joint],
    *,
    inspection: InspectionMethod | None = None,
    plan: Mapping[int, Collection[str]] | Iterable[tuple[int, Collection[str]]] = (),
    costs: PlanCosts | None = None,
    target_pf: float | None = None,
    age: int | None = None,
) -> LifeResult:
    """The structure's probability of failure by year under a given `plan`, `{year: joints inspected at its end}`.

    `age` is the years that the structure has already stood, by default the year of the last finding.
    """
    years, age, intact = _check(joints, age, target_pf)
    schedules = _schedules(plan, joints, age, years)
    if inspection is None and any(schedules.values()):
        raise InputError("a plan needs an inspection, with its probability of detection")

    planned, unplanned, risks = [], [], {}
    ends: tuple[list[Tally], ...] = ([], [])
    for name, joint in joints.items():
        if unusable := np.count_nonzero(np.isnan(joint.cracks.half_angle[:, -1])):
            warn(f"The crack at joint {name!r} has no answer. Such samples count as failures each year.", int(unusable))
        with located(f"joint {name!r}"):
            failure, through = failure_chain(joint, inspection), through_chain(joint, inspection)
            for bound, tallies in enumerate(ends):
                tallies.append(failure_chain(joint, inspection, bound).run(schedules[name]))
        failure.check_samples(name)
        planned.append(failure.run(schedules[name]))
        unplanned.append(failure.run())
        risk = float(_any(unplanned[-1].rate[age:]))
        cracking = max(float(through.run().rate[-1]), risk)
        risks[name] = JointRisk(risk, cracking, risk / cracking if risk else 0.0, through.run(schedules[name]).rate)

    def annual(tallies: list[Tally], base: float) -> Array:
        return _any(np.array([np.full(years, base), *(tally.rate for tally in tallies)]))

    def error(tallies: list[Tally]) -> Array:
        """Joints sampled from one seed err together, so their errors are added within each replicate."""
        return (
            STUDENT
            * np.std(np.sum([tally.scatter for tally in tallies], axis=0), axis=0, ddof=1)
            / math.sqrt(REPLICATES)
        )

    if any(joint.fragility and joint.fragility.severed < 1 for joint in joints.values()):
        _check_overlap(np.array([risk.through_pf[age:] for risk in risks.values()]))
    pf = annual(planned, intact)
    first = next(iter(joints.values())).fragility
    low, high = (first._bound(bound).intact if first else 0.0 for bound in (0, 1))
    lowest = np.maximum(annual(ends[0], low) - error(ends[0]), low)
    highest = np.minimum(annual(ends[1], high) + error(ends[1]), 1.0)
    inspected = np.bincount([year for schedule in schedules.values() for year in schedule], minlength=years + 1)
    repairs = np.sum([tally.repairs for tally in planned], axis=0)
    numbers = np.arange(1, years + 1)
    return LifeResult(
        years=numbers,
        annual_pf=pf,
        annual_interval=np.column_stack([np.minimum(lowest, pf), np.maximum(highest, pf)]),
        uninspected_pf=annual(unplanned, intact),
        cumulative_pf=np.array([_any(pf[age:year]) for year in numbers]),
        through_pf=_any(np.array([risk.through_pf for risk in risks.values()])),
        intact_pf=intact,
        age=age,
        target_pf=target_pf,
        plan=tuple(
            Campaign(year, tuple(name for name in joints if year in schedules[name]))
            for year in np.flatnonzero(inspected).tolist()
        ),
        cost=ExpectedCost(*map(float, costs._expected(pf, inspected, repairs, age))) if costs else None,
        joints=dict(sorted(risks.items(), key=lambda item: -item[1].risk)),
    )


def plan_inspections(
    joints: Mapping[str, Joint],
    *,
    inspection: InspectionMethod,
    costs: PlanCosts,
    target_pf: float | None = None,
    age: int | None = None,
) -> LifeResult:
    """Search for the plan of least expected cost that keeps every annual pf to come at or under `target_pf`.

    The search is local. If not even a yearly inspection of every joint meets the target, it warns and returns the
    cheapest plan that it finds with no target.
    """
    _, age, intact = _check(joints, age, target_pf)
    if not isinstance(inspection, InspectionMethod) or not isinstance(costs, PlanCosts):
        raise InputError("the search for a plan needs an InspectionMethod and PlanCosts")
    chains = []
    for name, joint in joints.items():
        with located(f"joint {name!r}"):
            chains.append(failure_chain(joint, inspection))
    plan: dict[int, list[str]] = {}
    for name, schedule in zip(joints, PlanSearch(chains, intact, costs, target_pf, age).best(), strict=True):
        for year in schedule:
            plan.setdefault(year, []).append(name)
    return assess_life(joints, inspection=inspection, plan=plan, costs=costs, target_pf=target_pf, age=age)


def _any(probabilities: Array) -> Array:
    """The probability of at least one of the independent events along the first axis."""
    with np.errstate(divide="ignore"):
        return 0.0 - np.expm1(np.log1p(-probabilities).sum(axis=0))


def _check_overlap(through: Array) -> None:
    """Warn if through cracks are likely at several joints at once. `through` is by joint and year."""
    none, one = np.ones(through.shape[1]), np.zeros(through.shape[1])
    for chance in through:
        none, one = none * (1 - chance), one * (1 - chance) + none * chance
    if (several := (1 - none - one).max()) > _OVERLAP:
        warn(
            f"The chance of through cracks at two joints at once reaches {several:.0%}. Cracks are analysed one at a "
            "time, so the annual pf is too low if such joints stand in for one another."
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
