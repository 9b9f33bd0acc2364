import numpy as np
import pytest
from pytest import approx
from scipy import stats

from seaframe.common import InputError
from seaframe.reliability import Costs, Inspection, Normal, roc_curve

DIVER = Inspection(pod=0.8, pfa=0.1, prior=0.1)
COSTS = Costs(inspection=50, repair=100, failure=10_000)


def test_events_and_costs_by_counting_a_hundred_joints():
    """Ten are cracked, and 8 of those are found. Of the 90 sound ones, 9 raise a false alarm."""
    assert DIVER.risk(0.02, COSTS).to_dict() == approx(
        {
            "no_crack_given_no_detection": 81 / 83,
            "no_crack_given_detection": 9 / 17,
            "crack_given_no_detection": 2 / 83,
            "crack_given_detection": 8 / 17,
            "overcost_if_detected": 150 * 9 / 17,
            "cost_if_undetected": 50 + 200 * 2 / 83,
            "expected_cost": (100 * 50 + 17 * 100 + 2 * 200) / 100,
            "cost_without_inspection": 10 * 200 / 100,
        }
    )


def test_an_outcome_that_cannot_occur_has_no_probability():
    sound = Inspection(pod=0.8, pfa=0, prior=0)
    risk = sound.risk(0.5, COSTS)
    assert risk.to_dict()["no_crack_given_detection"] is None and "undefined" in str(risk)
    assert (risk.cost_if_undetected, risk.expected_cost) == (50, 50)
    with pytest.raises(InputError, match="outcome 2 is impossible"):
        sound.after([False, True])
    with pytest.raises(InputError, match="pod"):
        Inspection(pod=80, pfa=0.1, prior=0.1)


def test_repeated_inspections():
    odds = (0.1 / 0.9) * (0.2 / 0.9) ** 2 * (0.8 / 0.1)
    assert DIVER.after([False, True, False]).prior == approx(odds / (1 + odds))
    pods = [DIVER.repeated(3, rule=rule).pod for rule in ("any", "majority", "all")]
    assert pods == approx([1 - 0.2**3, 0.8**3 + 3 * 0.8**2 * 0.2, 0.8**3])
    assert DIVER.repeated(3).crack_given_no_detection == approx(DIVER.after([False] * 3).prior)


def test_the_roc_curve_of_two_normal_laws():
    curve = roc_curve(Normal(mean=3, std=1), stats.norm(1, 1))
    assert curve.pod == approx(stats.norm.cdf(stats.norm.ppf(curve.pfa) + 2), abs=1e-9)
    assert curve.area == approx(stats.norm.cdf(2 / 2**0.5), abs=1e-4)
    assert curve.threshold[curve.best] == approx(2, abs=0.025)
    along = Inspection(pod=curve.pod, pfa=curve.pfa, prior=0.5).crack_given_detection
    assert along[curve.best] == approx(stats.norm.cdf(1), abs=0.01)


def test_contours_are_in_repair_costs():
    contours = DIVER.risk_contours(0.02, inspection_ratio=[0, 0.5, 1], repair_ratio=[0.01, 0.1])
    assert contours.cost_if_undetected == approx(np.add.outer([2 * 2 / 83, 0.2 * 2 / 83], [0, 0.5, 1]))
    assert contours.overcost_if_detected[0, 1] == approx(1.5 * 9 / 17)
