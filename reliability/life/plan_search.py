"""The search for the cheapest inspection plan.

An outer search shifts, drops and adds campaigns. For each set of campaign years, an inner one chooses the joints: it
adds the visit that buys the most safety for its cost until the target is met, then makes whichever change saves
most while it stays met. Both are local, so the plan is a good one, and not proven the best.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ...common.errors import warn
from ...common.samples import Array
from .chain import Chain
from .costs import PlanCosts

Schedule: TypeAlias = tuple[int, ...]

_BUDGET = 400_000
"""Cohorts followed over an interval, after which no further campaign years are tried."""
_AGAIN = 0.125
"""The share of that which a repeated search may add. What the first has followed costs it nothing."""
_IDLE = 0.02
"""Joints that no visit would repay are left alone, if together they use less than this share of the target's room."""
_SAVING = 1 - 1e-9


class _Plan(NamedTuple):
    cost: float
    schedules: tuple[Schedule, ...]

    @property
    def years(self) -> Schedule:
        return tuple(sorted({year for schedule in self.schedules for year in schedule}))


class PlanSearch:
    """Holds the joints' chains, and remembers what each schedule does to each."""

    def __init__(
        self, chains: Sequence[Chain], intact: float, costs: PlanCosts, target: float | None, age: int
    ) -> None:
        self._chains, self._intact, self._costs, self._age = chains, intact, costs, age
        self._target = 1.0 if target is None else target * _SAVING
        self._end = chains[0].years
        self._open = range(max(age, 1), self._end)
        self._known: dict[tuple[int, Schedule], Array] = {}
        self._work = 0
        self._factors = np.ones(self._end)
        self._idle: set[int] = set()

    def allow_for(self, factors: Array) -> None:
        """Multiply what the cracks add to each year's pf, as their acting on one another does."""
        self._factors, self._work = factors, round((1 - _AGAIN) * _BUDGET)

    def best(self) -> tuple[Schedule, ...]:
        """The years in which to inspect each joint."""
        for idle in (self._not_worth_a_visit(), set()):
            self._idle = idle
            if (lowest := self._annual(self._everywhere(tuple(self._open)))[self._age :].max()) <= self._target:
                break
        if lowest > self._target:
            warn(
                f"No plan meets the target: with every joint inspected every year, the annual pf still reaches "
                f"{lowest:.2e}. The plan given is the cheapest found with no target."
            )
            self._target = 1.0
        nothing: tuple[Schedule, ...] = ((),) * len(self._chains)
        latest = self._just_in_time()
        best = self._descend(self._choose(latest, nothing))
        count, misses = max(len(latest), 1), 0
        while count <= len(self._open) and misses < 2 and self._work < _BUDGET:
            spread = tuple(self._open[(2 * index + 2) * len(self._open) // (2 * count + 2)] for index in range(count))
            plan = self._descend(self._choose(spread, nothing))
            best, misses = (plan, 0) if plan.cost < best.cost * _SAVING else (best, misses + 1)
            count += 1
        return self._choose(best.years, best.schedules, thorough=True).schedules

    def _not_worth_a_visit(self) -> set[int]:
        rates = np.array([self._effect(joint, ())[0, 1:] * self._factors for joint in range(len(self._chains))])
        rates = rates[:, self._age :]
        visit = self._costs.inspection * (1 + self._costs.discount_rate) ** -rates.shape[1]
        order = np.argsort(rates.max(axis=1))
        slight = np.cumsum(rates[order], axis=0).max(axis=1) < _IDLE * (self._target - self._intact)
        return set(order[slight & (rates[order].sum(axis=1) * self._costs.failure < visit)].tolist())

    def _effect(self, joint: int, schedule: Schedule) -> Array:
        """Rows by year from 0 that add up over joints: -log of the chance of lasting the year, visits, repairs."""
        if (joint, schedule) not in self._known:
            tally = self._chains[joint].run(schedule)
            effect = np.zeros((3, self._end + 1))
            effect[0, 1:] = -np.log1p(-np.minimum(tally.rate, 1 - 1e-15))
            effect[1, list(schedule)] = 1
            effect[2] = tally.repairs
            self._known[joint, schedule] = effect
            self._work += (len(schedule) + 1) * (len(schedule) + 2) // 2
        return self._known[joint, schedule]

    def _total(self, schedules: Sequence[Schedule]) -> Array:
        return np.sum([self._effect(joint, schedule) for joint, schedule in enumerate(schedules)], axis=0)

    def _everywhere(self, years: Schedule) -> Array:
        return self._total([() if joint in self._idle else years for joint in range(len(self._chains))])

    def _annual(self, total: Array) -> Array:
        return self._intact - (1 - self._intact) * np.expm1(-total[..., 0, 1:] * self._factors)

    def _judge(self, total: Array, booked: Sequence[int] = ()) -> tuple[Array, Array]:
        """By how much the target is missed, and the cost if the campaigns of the `booked` years are paid anyway."""
        annual, visits = self._annual(total), total[..., 1, :].copy()
        visits[..., list(booked)] += 1e-12
        excess = np.log(np.maximum(annual[..., self._age :] / self._target, 1.0)).sum(axis=-1)
        return excess, np.sum(self._costs._expected(annual, visits, total[..., 2, :], self._age), axis=0)

    def _just_in_time(self) -> Schedule:
        """Campaigns over all the joints, each as late as the target allows."""
        years: Schedule = ()
        while (over := np.flatnonzero(self._annual(self._everywhere(years))[self._age :] > self._target)).size:
            free = [year for year in self._open if year not in years]
            in_time = [year for year in free if year <= self._age + over[0]]
            years = tuple(sorted([*years, in_time[-1] if in_time else free[0]]))
        return years

    def _choose(self, years: Schedule, start: Sequence[Schedule], *, thorough: bool = False) -> _Plan:
        """The joints to visit in these campaigns. The cost is infinite if the target is out of their reach."""
        if self._judge(self._everywhere(years))[0] > 0:
            return _Plan(np.inf, tuple(() if joint in self._idle else years for joint in range(len(start))))
        schedules = list(start)

        def options(joint: int) -> tuple[list[Schedule], Array]:
            now = set(schedules[joint])
            sets = [now ^ {year} for year in years]
            if thorough:
                sets += [
                    now ^ {first, second} for first, second in pairwise(years) if (first in now) != (second in now)
                ]
            listed: list[Schedule] = [()] if joint in self._idle else [tuple(sorted(visits)) for visits in sets]
            return listed, np.array([self._effect(joint, item) for item in listed]) - self._effect(
                joint, schedules[joint]
            )

        choices = [options(joint) for joint in range(len(schedules))] if years else []
        while choices:
            total = self._total(schedules)
            moves = [(joint, schedule) for joint, (listed, _) in enumerate(choices) for schedule in listed]
            changes = np.concatenate([change for _, change in choices])
            excess, cost = self._judge(total, years)
            excesses, costs = self._judge(total + changes, years)
            if excess > 0:
                adding = changes[:, 1].sum(axis=1) > 0
                worth = (excess - excesses) / np.maximum(costs - cost, 1e-9 * cost + 1e-100)
                chosen = [int(np.argmax(np.where(adding, worth, -np.inf)))]
            else:
                chosen = _cheapest(excesses, costs, cost)
                if thorough and not chosen:
                    chosen = self._exchange(total, changes, np.array([joint for joint, _ in moves]), years)
                if not chosen:
                    break
            for joint, schedule in (moves[index] for index in chosen):
                schedules[joint] = schedule
                choices[joint] = options(joint)
        return _Plan(float(self._judge(self._total(schedules))[1]), tuple(schedules))

    def _exchange(self, total: Array, changes: Array, joints: Array, years: Schedule) -> list[int]:
        """Two changes at different joints that save together, if there are any."""
        cost = self._judge(total, years)[1]
        for first in np.flatnonzero(self._judge(total + changes, years)[1] < cost):
            excesses, costs = self._judge(total + changes[first] + changes, years)
            if second := _cheapest(excesses + (joints == joints[first]), costs, cost):
                return [int(first), *second]
        return []

    def _descend(self, plan: _Plan) -> _Plan:
        """Take the first better neighbour until there is none."""
        tried = {plan.years}
        improved = True
        while improved:
            improved = False
            for years, moved in self._neighbours(plan.years):
                if years in tried or self._work > _BUDGET:
                    continue
                tried.add(years)
                start = [tuple(sorted({moved.get(year, year) for year in old} & {*years})) for old in plan.schedules]
                if (other := self._choose(years, start)).cost < plan.cost * _SAVING:
                    plan, improved = other, True
                    break
        return plan

    def _neighbours(self, years: Schedule) -> Iterator[tuple[Schedule, dict[int, int]]]:
        """Sets of campaign years near these, each with the shifts that lead to it."""
        for dropped in years:
            yield tuple(year for year in years if year != dropped), {}
        for step in (1, -1, 2, -2):
            for index in range(len(years)):
                for run in (years[index : index + 1], years[index:], years[: index + 1]):
                    moved = {year: year + step for year in run}
                    if all(year in self._open for year in moved.values()):
                        yield tuple(sorted({moved.get(year, year) for year in years})), moved
        for before, after in zip((self._open.start - 1, *years), (*years, self._end), strict=True):
            if after - before > 1:
                yield tuple(sorted([*years, (before + after) // 2])), {}


def _cheapest(excesses: Array, costs: Array, cost: Array) -> list[int]:
    """The index of the cheapest change that meets the target, if it saves anything."""
    index = int(np.argmin(np.where(excesses > 0, np.inf, costs)))
    return [index] if excesses[index] == 0 and costs[index] < cost * _SAVING else []
