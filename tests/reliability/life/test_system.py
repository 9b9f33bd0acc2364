"""Joints that share variables and shed load, against plain simulation."""

import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability import LogNormal, Variables
from seaframe.reliability.life import (
    Finding,
    Fragility,
    InspectionMethod,
    Joint,
    PlanCosts,
    PodCurve,
    Redistribution,
    assess_life,
    grow_crack,
    plan_inspections,
    sample_cracks,
    weibull_ranges,
)

EDDY = InspectionMethod(pod=PodCurve(median=1.5e-3, slope=1.5), pfa=0.01, sizing_error=5e-4)
LAWS = {
    "error": LogNormal(mean=1, cov=0.2),
    "flaw": LogNormal(mean=3e-4, cov=0.5),
    "coefficient": LogNormal(mean=1e-11, cov=0.5),
}


def growing(weld, scale):
    def growth(error, flaw, coefficient):
        ranges = weibull_ranges(shape=1, cycles=5e6, scale=scale).scaled(error)
        return grow_crack(ranges, weld.toe, initial_depth=flaw, coefficient=coefficient)

    return growth


def draws(count, joints, shared, seed=1):
    """The variables of each joint."""
    each, order = [Variables(LAWS).sample(count, method="sobol", seed=seed)], np.random.default_rng(seed)
    for _ in range(joints - 1):
        each.append({name: own if name in shared else order.permutation(own) for name, own in each[0].items()})
    return each


def depths(weld, scale, values, years):
    return weld(scale).depth(values["flaw"], values["coefficient"] * values["error"] ** 3, np.reshape(years, (-1, 1)))


@pytest.mark.parametrize("shared", [["error", "coefficient"], ["error", "flaw"], list(LAWS)])
def test_a_crack_found_at_one_weld_warns_of_its_sisters(weld, shared):
    scales, years = (13e6, 10e6, 9e6), np.arange(8, 21)
    values = draws(2**19, 3, shared)
    found, missed = (depths(weld, scales[index], values[index], 8)[0] for index in (0, 2))
    chance = EDDY.pod(found) * stats.norm.pdf(found, 3e-3, 5e-4) * (1 - EDDY.pod(missed))
    ages = (years - 8, years, years)
    whole = [depths(weld, *own) < weld.wall * (1 - 1e-9) for own in zip(scales, values, ages, strict=True)]
    standing = np.all(whole, axis=0) @ chance

    findings = [[Finding(year=8, inspection=EDDY, size=3e-3, repaired=True)], [], [Finding(year=8, inspection=EDDY)]]
    joints = {
        str(index): Joint(sample_cracks(growing(weld, scale), LAWS, years=20, samples=1024), findings=own)
        for index, (scale, own) in enumerate(zip(scales, findings, strict=True))
    }
    result = assess_life(joints, shared=shared)
    assert result.cumulative_pf[[13, 15, 19]] == pytest.approx(1 - standing[[6, 8, 12]] / standing[0], rel=0.08)


def test_joints_that_share_everything_fail_as_one(weld):
    joint = Joint(sample_cracks(growing(weld, 8e6), LAWS, years=20))
    one, three = assess_life({"a": joint}), assess_life(dict.fromkeys("abc", joint), shared=LAWS)
    assert three.cumulative_pf[9:] == pytest.approx(one.cumulative_pf[9:], rel=0.04)
    assert three.through_pf[9:] == pytest.approx(one.through_pf[9:], rel=0.04)
    assert len({item.risk for item in three.joints.values()}) == 1


def test_findings_with_nothing_shared_are_warned_of(weld):
    cracks = weld().cracks(10, samples=256)
    joints = {"a": Joint(cracks, findings=[Finding(year=3, inspection=EDDY)]), "b": Joint(cracks)}
    with pytest.warns(SeaframeWarning, match="no variable is `shared`"):
        assess_life(joints)
    with pytest.raises(InputError, match="shared: unknown variable.*Did you mean 'flaw'"):
        assess_life(joints, shared=["flaws"])


@pytest.mark.parametrize("shared", [None, ["error"]])
def test_a_measured_crack_scatters_little_with_the_default_samples(weld, shared):
    """The flaw and the depth in year 10 fix the whole life, so the exact answer is an integral over those two."""
    flaws, sizes = np.geomspace(5e-6, 2e-3, 700)[:, None], np.linspace(5e-4, 8e-3, 1500)
    variances = {name: np.log1p(cov**2) for name, cov in {"error": 0.2, "others": 0.5}.items()}
    of_flaw = stats.norm.pdf(np.log(flaws / 3e-4), -variances["others"] / 2, variances["others"] ** 0.5)
    spent = np.maximum(flaws**-0.5 - sizes**-0.5, 1e-9)
    drive = 2 * spent / (10 * 3e7 * np.pi**1.5 * 9**3 * 1e-11)
    middle, variance = -(variances["others"] + 3 * variances["error"]) / 2, variances["others"] + 9 * variances["error"]
    of_size = stats.norm.pdf(np.log(drive), middle, variance**0.5) * sizes**-1.5 / spent
    chance = of_flaw * of_size * EDDY.pod(sizes) * stats.norm.pdf(sizes, 3e-3, 5e-4)
    life = 10 * (flaws**-0.5 - weld.wall**-0.5) / spent
    standing = np.array([chance[life > year].sum() for year in range(10, 16)])

    finding = Finding(year=10, inspection=EDDY, size=3e-3)
    joints = (
        Joint(sample_cracks(growing(weld, 9e6), LAWS, years=15, seed=seed), findings=[finding]) for seed in range(4)
    )
    found = np.array([assess_life({"a": joint}, shared=shared).annual_pf[10:] for joint in joints])
    assert (found.std(axis=0, ddof=1) < 0.1 * found.mean(axis=0)).all()
    assert found.mean(axis=0) == pytest.approx(1 - standing[1:] / standing[:-1], rel=0.06)


STORM = Fragility(half_angles=[0, 120], pf=[1e-5, 1e-5], severed=2e-3)
BOTH = 0.2
SHED = {"a": {"b": 1.8}, "b": {"a": 1.5}}


def simulated(weld, scales, shared, visits, years):
    """The annual pf of two joints that shed load on to each other, from lives that are followed in steps of 0.1."""
    count, luck = 2**20, np.random.default_rng(3)
    values = draws(count, 2, shared)
    around = growing(weld, 1e6)(1.0, weld.wall, 1.0).severed_time
    efforts = [2 * (own["flaw"] ** -0.5 - weld.wall**-0.5) / (3e7 * np.pi**1.5) + around for own in values]
    rates = [own["coefficient"] * (own["error"] * scale / 1e6) ** 3 for scale, own in zip(scales, values, strict=True)]
    parted = np.divide(efforts, rates)
    kept = parted.min(axis=0) < years
    values, parted = [{name: own[kept] for name, own in item.items()} for item in values], parted[:, kept]
    ages, standing, rest, annual = np.zeros(parted.shape), np.ones(kept.sum()), count - kept.sum(), []
    for year in range(1, years + 1):
        for _ in range(10):
            ages += 0.1 * np.where((ages + 0.05 >= parted)[::-1], [[1.5**3], [1.8**3]], 1)
        pf = np.array([1e-5, 2e-3, BOTH])[(ages >= parted).sum(axis=0)]
        annual.append((standing @ pf + 1e-5 * rest) / (standing.sum() + rest))
        standing *= 1 - pf
        for index in (0, 1) if year in visits else ():
            own = values[index]
            depth = weld(scales[index]).depth(own["flaw"], own["coefficient"] * own["error"] ** 3, ages[index])
            ages[index] *= luck.random(depth.size) > EDDY.pod(depth)
    return np.array(annual)


@pytest.mark.parametrize(("shared", "visits"), [([], ()), (["error"], (8, 14))])
def test_two_cracks_agree_with_a_brute_force_simulation(weld, shared, visits):
    scales = (10e6, 9e6)
    cracks = [sample_cracks(growing(weld, scale), LAWS, years=20) for scale in scales]
    joints = {name: Joint(own, STORM) for name, own in zip("ab", cracks, strict=True)}
    options = {"inspection": EDDY, "plan": dict.fromkeys(visits, ("a", "b")), "shared": shared}
    result = assess_life(joints, **options, redistribution=Redistribution(stress_factors=SHED, storm=lambda _: BOTH))
    expected = simulated(weld, scales, shared, visits, 20)
    assert result.annual_pf[[13, 19]] == pytest.approx(expected[[13, 19]], rel=0.12)
    assert result.cumulative_pf[-1] == pytest.approx(1 - np.prod(1 - expected), rel=0.08)
    assert assess_life(joints, **options, redistribution=Redistribution()).cumulative_pf[-1] < expected.sum() / 4


def test_a_plan_meets_its_target_with_both_cracks(weld):
    joints = {name: Joint(sample_cracks(growing(weld, 10e6), LAWS, years=15, samples=512), STORM) for name in "ab"}
    options = {"inspection": EDDY, "costs": PlanCosts(inspection=1, repair=3, failure=10), "target_pf": 3e-5}
    both = Redistribution(stress_factors=SHED, storm=lambda _: BOTH)
    alone = plan_inspections(joints, **options)
    assert not assess_life(joints, **options, plan=alone.plan, redistribution=both).meets_target
    assert plan_inspections(joints, **options, redistribution=both).meets_target
