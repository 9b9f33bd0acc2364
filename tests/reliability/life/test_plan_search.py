from itertools import product

import numpy as np
import pytest

from seaframe.common import SeaframeWarning
from seaframe.reliability.life import (
    Fragility,
    InspectionMethod,
    Joint,
    PlanCosts,
    PodCurve,
    assess_life,
    plan_inspections,
)
from seaframe.reliability.life.chain import failure_chain

EDDY = InspectionMethod(pod=PodCurve(median=1e-3, slope=2), pfa=0.02)
STORM = Fragility(half_angles=[0], pf=[1e-5], severed=0.05)


def cheapest_of_all(joints, costs, target, years):
    """The least cost over every plan there is."""
    visits = np.array([(0, *flags, 0) for flags in product((0, 1), repeat=years - 1)])
    lasting, inspected, repairs = np.full((1, years), 1 - 1e-5), np.zeros((1, years + 1)), np.zeros((1, years + 1))
    for joint in joints.values():
        chain = failure_chain(joint, EDDY)
        tallies = [chain.run(np.flatnonzero(row)) for row in visits]
        lasting = (lasting[:, None] * [1 - tally.rate for tally in tallies]).reshape(-1, years)
        inspected = (inspected[:, None] + visits).reshape(-1, years + 1)
        repairs = (repairs[:, None] + [tally.repairs for tally in tallies]).reshape(-1, years + 1)
    allowed = (1 - lasting <= (target or 1)).all(axis=1)
    return np.sum(costs._expected(1 - lasting, inspected, repairs, 0), axis=0)[allowed].min()


@pytest.mark.parametrize(("scales", "years"), [((11e6,), 11), ((13e6, 11e6), 8), ((15e6, 13e6, 11e6), 7)])
@pytest.mark.parametrize(("target", "failure"), [(1e-4, 100), (2.5e-4, 100), (None, 2e4), (3e-4, 3e3)])
def test_the_search_finds_the_cheapest_of_all_plans(weld, scales, years, target, failure):
    joints = {str(scale): Joint(weld(scale).cracks(years, samples=512), STORM) for scale in scales}
    costs = PlanCosts(campaign=2, inspection=1, repair=3, failure=failure, discount_rate=0.04)
    result = plan_inspections(joints, inspection=EDDY, costs=costs, target_pf=target)
    assert result.plan
    assert result.meets_target is not False
    assert result.cost.total == pytest.approx(cheapest_of_all(joints, costs, target, years), rel=1e-9)


def test_a_safe_joint_is_left_alone_and_the_past_is_not_planned(weld):
    joints = {
        "hot": Joint(weld(10e6).cracks(25, samples=512), STORM),
        "cold": Joint(weld(2e6).cracks(25, samples=512), STORM),
    }
    options = {"inspection": EDDY, "costs": PlanCosts(inspection=1, repair=3, failure=10), "target_pf": 2e-4, "age": 15}
    result = plan_inspections(joints, **options)
    assert result.meets_target
    assert result.plan[0].year == 15
    assert {name for campaign in result.plan for name in campaign.joints} == {"hot"}
    assert assess_life(joints, plan=result.plan, **options).cost == result.cost


def test_a_target_out_of_reach_is_said_to_be(weld):
    joints = {"a": Joint(weld().cracks(10, samples=128), STORM)}
    with pytest.warns(SeaframeWarning, match="No plan meets the target"):
        result = plan_inspections(
            joints, inspection=EDDY, costs=PlanCosts(inspection=1, repair=3, failure=10), target_pf=5e-6
        )
    assert result.meets_target is False
