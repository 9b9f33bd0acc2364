"""Several cracks at once: a severed member sheds its load on to other joints, and the storm meets them all.

Whole lives of the structure are simulated twice with the same cracks and the same luck at inspections: with the joints
acting on one another, and one crack at a time. The difference corrects the chains, which sum the second case exactly.
Each life is drawn from the joints' own samples, with one joint that is severed early and another that may follow.
Storms still enter by their probabilities.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, located, one_of
from ...common.samples import Array, assign
from .chain import Joint, added_chance
from .detection import InspectionMethod, single
from .lines import REPLICATES
from .system import Schedules, System

_LIVES = 4
"""Simulated lives for each sample of a crack."""
_MOST_LIVES, _MOST_CLOCKS = 2**18, 2**21
_PLAIN = 0.1
"""The share of lives that are drawn with no steering, which bounds the weights."""
_EARLY = 0.7
"""Steering draws a crack in proportion to its chance, over the chance of a shorter life to this power."""
_STAGE = 32
"""Steps of the tables of size, through the wall and again around the tube."""
_OPEN = 60.0
"""Beside a severed member, a crack of this half-angle counts as severed in the storm."""
_LIKELIEST, _DRAWN, _ROUND = 24, 12, 6
"""The sets of severed members that are analysed: the likeliest, a round at a time, then a sample of the rest."""
_MOST_ANALYSED = 60
"""Over all the plans that are tried. Beyond it, only the samples are taken."""
_NEGLIGIBLE = 0.02


@dataclass(frozen=True, eq=False, kw_only=True)
class Redistribution:
    """What severed members do to the rest of the structure.

    `stress_factors[severed][other]` multiplies the stress ranges at the joint `other` while the member is parted at
    the joint `severed`; it is 1 where not given. The changes from several severed members add up. `storm(names)`
    gives the structure's annual pf with the members parted at two or more joints. Without it, their effects add up.
    """

    stress_factors: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    storm: Callable[[tuple[str, ...]], float] | None = None

    def __post_init__(self) -> None:
        rows = self.stress_factors
        if not isinstance(rows, Mapping) or not all(isinstance(row, Mapping) for row in rows.values()):
            raise InputError('stress_factors must look like {"severed joint": {"other joint": 1.5}}')
        if self.storm is not None and not callable(self.storm):
            raise InputError(f"storm must be a function of the severed joints' names, not {self.storm!r:.60}")
        checked = {
            severed: {
                other: single(f"the stress factor on {other!r}", value, at_least=0) for other, value in row.items()
            }
            for severed, row in rows.items()
        }
        assign(self, stress_factors=checked)


class Correction(NamedTuple):
    """What acting on one another adds, by year.

    `event` (replicates, years) is the chance of failing then, for a structure that stood at the last finding, and
    `caused` (joints, years) is the same by the joint that was severed first. `through` (joints + 1, years) is the
    chance of a through crack at each joint, and last at any.
    """

    event: Array
    caused: Array
    through: Array


class _Pool:
    """One joint's samples, as tables over the stages of growth: 0 is new, 1 through the wall and 2 severed."""

    def __init__(self, joint: Joint, inspection: InspectionMethod | None) -> None:
        crack, count = joint.cracks._source.grown(joint.cracks._points), joint.cracks.weights.size
        self.joint, self.exponent = joint, np.nan_to_num(np.broadcast_to(crack._exponent, count), nan=3.0)
        self.through, self.severed = (
            np.minimum(np.nan_to_num(np.broadcast_to(time, count), nan=np.inf), limit)
            for time, limit in ((crack.through_time, 1e12), (crack.severed_time, 2e12))
        )
        parts = np.linspace(0, 1 - 1e-9, _STAGE + 1)[:, None]
        around = self.through * (1 + 1e-12) + parts * (self.severed - self.through)
        ages = np.vstack([parts * self.through, around, 1.001 * self.severed + 1e-9])
        self._angles = np.zeros(ages.shape, dtype=np.float32)
        self._angles[_STAGE + 1 :] = np.nan_to_num(crack._size_at("half_angle", ages[_STAGE + 1 :]))
        if inspection:
            growing = _STAGE + 2 if inspection.measure == "depth" else len(ages)
            sizes = np.nan_to_num(crack._size_at(inspection.measure, ages[:growing]), nan=1e-9)
            sizes = np.pad(sizes, ((0, len(ages) - growing), (0, 0)), mode="edge")
            self._pod = (inspection._detection(sizes, self._angles > 0) + np.zeros(ages.shape)).astype(np.float32)

    def _read(self, table: Array, samples: Array, age: Array) -> Array:
        through, severed = self.through[samples], self.severed[samples]
        around = _STAGE + 1 + _STAGE * (age - through) / np.maximum(severed - through, 1e-12)
        row = np.where(age < through, _STAGE * age / np.maximum(through, 1e-12), around)
        row = np.where(age >= severed, len(table) - 1, row)
        below = np.minimum(row.astype(int), len(table) - 2)
        return table[below, samples] + (row - below) * (table[below + 1, samples] - table[below, samples])

    def angle(self, samples: Array, age: Array) -> Array:
        return self._read(self._angles, samples, age)

    def pod(self, samples: Array, age: Array) -> Array:
        return self._read(self._pod, samples, age)


class Interaction:
    """Simulated lives of a system. It corrects the years from `start`, that of the last finding."""

    def __init__(self, system: System, redistribution: Redistribution) -> None:
        joints, self._names, self._storm = system.joints, list(system.joints), redistribution.storm
        self._shed = np.zeros((len(joints), len(joints)))
        with located("redistribution"):
            for severed, row in redistribution.stress_factors.items():
                for other, factor in row.items():
                    first, second = (self._names.index(one_of("joint", name, joints)) for name in (severed, other))
                    self._shed[first, second] = (factor - 1) * (first != second)
        first_joint = next(iter(joints.values()))
        self._years, self._seed = first_joint.cracks.years, first_joint.cracks._source.seed
        self._intact = first_joint.fragility.intact if first_joint.fragility else 0.0
        self.start = max((finding.year for joint in joints.values() for finding in joint.findings), default=0)
        self._pools = [_Pool(joint, system.inspection) for joint in joints.values()]
        self._alone = np.array([added_chance(joint.fragility, np.array([180.0]))[0] for joint in joints.values()])
        self._known: dict[tuple[int, ...], float] = {}
        self._samples, self._weights = self._draw(system)

    def _draw(self, system: System) -> tuple[Array, Array]:
        """Each life's sample at each joint (lives, joints), and the weights of the lives."""
        random, size = np.random.default_rng([self._seed, 3]), len(self._pools)
        count = _LIVES * max(4096, min(joint.cracks.weights.size for joint in system.joints.values()))
        count = min(count, _MOST_LIVES, max(_MOST_CLOCKS // size // REPLICATES, 256) * REPLICATES)
        rows, chances = system.blocks(self.start)
        tables, severing = [], np.zeros((len(chances), size))
        for column, (name, pool) in enumerate(zip(self._names, self._pools, strict=True)):
            order = np.take_along_axis(rows[name], np.argsort(pool.severed[rows[name]], axis=1), 1)
            plain = _shares(system.chain(name).posterior(self.start)[order])
            following = _shares(plain / np.maximum(np.cumsum(plain, axis=1), 1e-12) ** _EARLY)
            early = pool.severed[order] <= self._years
            leading = _shares(np.where((following * early).any(axis=1, keepdims=True), following * early, plain))
            tables.append((order, np.array([plain, leading, following])))
            severing[:, column] = (plain * early).sum(axis=1)

        drawn = _PLAIN * chances + (1 - _PLAIN) * _shares(np.sqrt(chances * np.minimum(severing.sum(axis=1), 1)))
        leaders = _shares(np.sqrt(chances @ severing) * (self._alone < 1))
        closeness = (np.sqrt(chances @ severing) + 1e-9) * (1 + np.maximum(self._shed, 0)) ** 6
        pairs = leaders[:, None] * _shares((_shares(closeness) + 0.2 / size) * (1 - np.eye(size)))
        block = random.choice(len(drawn), count, p=drawn)
        leader, follower = np.divmod(random.choice(pairs.size, count, p=pairs.ravel()), size)
        steered = random.random(count) > _PLAIN
        samples, ratios = np.zeros((count, size), dtype=int), np.zeros((2, count, size))
        for column, (order, shares) in enumerate(tables):
            row = steered * ((leader == column) + 2 * (follower == column)) * len(drawn) + block
            below = np.cumsum(shares.reshape(-1, order.shape[1]), axis=1)
            below = below / below[:, -1:] + np.arange(len(below))[:, None]
            at = np.minimum(
                np.searchsorted(below.ravel(), row + random.random(count)) - row * below.shape[1], order.shape[1] - 1
            )
            samples[:, column] = order[block, at]
            ratios[:, :, column] = shares[1:, block, at] / np.maximum(shares[0, block, at], 1e-300)
        steering = _PLAIN + (1 - _PLAIN) * np.sum((ratios[0] @ pairs) * ratios[1], axis=1)
        return samples, chances[block] / drawn[block] / steering / count

    def _of(self, name: str) -> Array:
        return np.column_stack(
            [getattr(pool, name)[own] for pool, own in zip(self._pools, self._samples.T, strict=True)]
        )

    def _ages(self, schedules: Schedules) -> Iterator[Array]:
        """At the end of each year, the ages (2, lives, joints) that the cracks have reached: alone, and together."""
        random = np.random.default_rng([self._seed, 4])
        severed, exponent = self._of("severed"), self._of("exponent")
        ages = np.zeros((2, *severed.shape))
        for year in range(1, self._years + 1):
            ages[0] += 1
            shedding = (ages[1] + 1 >= severed).any(axis=1)
            ages[1, ~shedding] += 1
            lives, left = np.flatnonzero(shedding), np.ones(np.count_nonzero(shedding))
            while lives.size:  # from one severing to the next
                age, end = ages[1, lives], severed[lives]
                pace = np.maximum(1 + (age >= end) @ self._shed, 1e-3) ** exponent[lives]
                step = np.minimum(np.where(age >= end, np.inf, (end - age) / pace).min(axis=1) + 1e-9, left)
                ages[1, lives] = age + pace * step[:, None]
                lives, left = lives[step < left], (left - step)[step < left]
            yield ages
            for column, (name, pool) in enumerate(zip(self._names, self._pools, strict=True)):
                if any(finding.repaired and finding.year == year for finding in pool.joint.findings):
                    ages[:, :, column] = 0
                if year in schedules.get(name, ()):
                    pod = pool.pod(self._samples[:, column], ages[:, :, column])
                    ages[:, :, column] *= random.random(len(severed)) >= pod

    def correction(self, schedules: Schedules) -> Correction:
        """Under the inspections of `schedules`."""
        (count, size), through_at, weights = self._samples.shape, self._of("through"), self._weights
        lasting, sets = np.zeros((2, self._years, count)), np.zeros((self._years, count), dtype=int)
        through, first = np.zeros((size + 1, self._years)), np.full(count, -1)
        causes, numbers = np.zeros(sets.shape, dtype=int), {b"": 0}
        for year, ages in enumerate(self._ages(schedules)):
            if year < self.start:
                continue
            cracked, angles, logs = ages >= through_at, np.zeros(ages.shape), np.zeros(ages.shape)
            for column, pool in enumerate(self._pools):
                case, life = np.nonzero(cracked[:, :, column])
                angles[case, life, column] = angle = pool.angle(self._samples[life, column], ages[case, life, column])
                logs[case, life, column] = _log_lasting(added_chance(pool.joint.fragility, np.maximum(angle, 1e-9)))
            either = np.concatenate([cracked, cracked.any(axis=2, keepdims=True)], axis=2)
            through[:, year] = weights @ either[1] - weights @ either[0]
            parted = angles[1] > 179
            first = np.where((first < 0) & parted.any(axis=1), (ages[1] / self._of("severed")).argmax(axis=1), first)
            causes[year] = np.maximum(first, 0)
            opened = angles[1] >= _OPEN
            several = np.flatnonzero(parted.any(axis=1) & (opened.sum(axis=1) > 1) & (self._storm is not None))
            sets[year, several] = [numbers.setdefault(row.tobytes(), len(numbers)) for row in opened[several]]
            logs[1, several] *= ~opened[several]
            lasting[:, year] = logs.sum(axis=2)

        members = np.array([np.frombuffer(key, dtype=bool) if key else np.zeros(size, dtype=bool) for key in numbers])
        lasting[1] += _log_lasting(self._chances(members, sets, lasting[1]))[sets]
        failing = _standing(lasting) * -np.expm1(lasting) * weights
        added = failing[1] - failing[0]
        caused = np.array([np.bincount(who, amounts, size) for who, amounts in zip(causes, added, strict=True)]).T
        return Correction(REPLICATES * added.reshape(self._years, REPLICATES, -1).sum(axis=2).T, caused, through)

    def _chances(self, members: Array, sets: Array, lasting: Array) -> Array:
        """What each set of severed `members` (sets, joints) adds to the annual pf. The first set is empty.

        A set that is not analysed is as bad as its worst analysed part, plus the mean excess in a sample of such sets.
        """
        keys, counted = [tuple(np.flatnonzero(row).tolist()) for row in members], members.astype(np.float32)

        def state() -> tuple[Array, Array, float]:
            """The least chance of each set, the failures that each could still add, and those counted so far."""
            least = -np.expm1(counted @ _log_lasting(self._alone))
            for key, chance in self._known.items():
                least = np.where(counted[:, key].all(axis=1), np.maximum(least, chance), least)
            unknown = np.array([bool(key) and key not in self._known for key in keys])
            least = np.where(unknown, least, [self._known.get(key, 0.0) for key in keys])
            logs = lasting + _log_lasting(least)[sets]
            standing = _standing(logs) * self._weights
            open_mass = np.bincount(sets.ravel(), (standing * np.exp(logs)).ravel(), len(keys)) * unknown
            return least, open_mass, float(np.sum(standing * -np.expm1(logs)))

        for _ in range(min(_LIKELIEST, _MOST_ANALYSED - len(self._known)) // _ROUND):
            least, open_mass, failed = state()
            if open_mass.sum() <= _NEGLIGIBLE * failed:
                return least
            for index in np.argsort(-open_mass)[: min(_ROUND, np.count_nonzero(open_mass))]:
                self._analysed(keys[index])
        least, open_mass, failed = state()
        if open_mass.sum() <= _NEGLIGIBLE * failed:
            return least
        order = np.argsort(counted.sum(axis=1), kind="stable")
        drawn = order[np.searchsorted(np.cumsum(_shares(open_mass[order])), (np.arange(_DRAWN) + 0.5) / _DRAWN)]
        excess = np.mean([max(self._analysed(keys[index]) - least[index], 0.0) / (1 - least[index]) for index in drawn])
        return least + (open_mass > 0) * (1 - least) * excess

    def _analysed(self, key: tuple[int, ...]) -> float:
        if key not in self._known:
            assert self._storm is not None
            names = tuple(self._names[index] for index in key)
            pf = single(f"the storm's pf with {', '.join(names)} severed", self._storm(names), at_least=0, at_most=1)
            added = (pf - self._intact) / (1 - self._intact) if self._intact < 1 else 0.0
            self._known[key] = max(added, self._alone[list(key)].max())
        return self._known[key]


def _shares(amounts: Array) -> Array:
    """Scaled to add up to 1 along the last axis; equal where they are all zero."""
    amounts = np.where(amounts.any(axis=-1, keepdims=True), amounts, 1.0)
    return amounts / amounts.sum(axis=-1, keepdims=True)


def _log_lasting(chance: Array) -> Array:
    return np.log1p(-np.minimum(chance, 1 - 1e-15))


def _standing(lasting: Array) -> Array:
    """The chance of standing at the start of each year, from the logarithms (..., years, lives) of lasting it."""
    return np.exp(np.cumsum(lasting, axis=-2) - lasting)
