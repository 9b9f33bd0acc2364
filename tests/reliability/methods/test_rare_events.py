import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from seaframe.common import ConvergenceError, SeaframeWarning
from seaframe.reliability import Normal, analyse, failure_probability

PROBLEMS = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "reliability_problems.py"))["PROBLEMS"]
U = Normal(mean=0, std=1)
METHODS = ["auto", "importance", "cross_entropy", "subset", "directional"]
sf = stats.norm.sf
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


def run(formula, dimension, **options):
    variables = {f"u{index}": U for index in range(dimension)}
    return failure_probability(lambda **u: formula(np.array(list(u.values()))), variables, **{"seed": 1} | options)


@pytest.mark.parametrize("name", PROBLEMS)
def test_auto_solves_the_public_problems_untuned(name):
    problem = PROBLEMS[name]
    result = failure_probability(problem.margin, problem.variables, target_cov=0.03, seed=1)
    assert result.pf == pytest.approx(problem.pf, rel=4 * 0.03)
    assert result.cov <= 0.03 and result.calls < 60_000 and result.steps


@pytest.mark.parametrize(
    ("formula", "dimension", "exact"),
    [
        (lambda u: 3 - abs(u[0]), 1, 2 * sf(3)),
        (lambda u: np.where(u[0] > 4.5, -1.0, 1.0), 3, sf(4.5)),
        (lambda u: np.ceil(4 - u.sum(axis=0) / 20**0.5), 20, sf(4)),
        (lambda u: abs(u[0] - 3.05) - 0.05, 4, sf(3) - sf(3.1)),
        (lambda u: 38 - (u**2).sum(axis=0), 5, stats.chi2(5).sf(38)),
        (lambda u: 4.2 - abs(u).max(axis=0), 30, 1 - (1 - 2 * sf(4.2)) ** 30),
        (lambda u: 7.5 - u[0], 6, sf(7.5)),
    ],
    ids=["two sides", "no slope", "stairs", "thin slab", "sphere", "sixty regions", "3e-14"],
)
def test_auto_on_harder_shapes(formula, dimension, exact):
    assert run(formula, dimension, target_cov=0.05).pf == pytest.approx(exact, rel=4 * 0.05)


@pytest.mark.parametrize("method", METHODS)
def test_intervals_hold_the_true_value(method):
    problem = PROBLEMS["Four branches"]
    results = [
        failure_probability(problem.margin, problem.variables, method=method, target_cov=0.1, seed=seed)
        for seed in range(30)
    ]
    assert sum(low <= problem.pf <= high for low, high in (result.interval for result in results)) >= 25
    assert np.mean([result.pf for result in results]) == pytest.approx(problem.pf, rel=4 * 0.1 / 30**0.5)


@pytest.mark.parametrize("method", METHODS)
def test_a_failing_mean_and_certain_failure(method):
    assert run(lambda u: u[0] - 1, 2, method=method, target_cov=0.01).pf == pytest.approx(sf(-1), rel=0.04)
    certain = run(lambda u: u[0] - 50, 1, method=method)
    assert certain.pf == pytest.approx(1) and certain.interval[1] == 1


@pytest.mark.parametrize("method", ["subset", "cross_entropy", "directional"])
def test_a_margin_that_cannot_fail_stops_the_method(method):
    with pytest.raises(ConvergenceError, match="failure was not reached"):
        run(lambda u: 1 + u[0] ** 2, 1, method=method, max_calls=100_000)


def test_auto_bounds_a_limit_state_that_cannot_fail_and_still_answers_the_others():
    result = analyse(
        lambda a: {"safe": 1 + a**2, "rare": 4 - a, "often": 1 - a, "load": 2 * a},
        {"a": U},
        limit_states=["safe", "rare", "often"],
        seed=1,
    )
    safe, rare, often = result.limit_states.values()
    assert safe.pf == 0 and 0 < safe.interval[1] < 1e-6
    assert result.warnings == (f"Limit state 'safe': {safe.warnings[0]}",) and "not reached" in safe.warnings[0]
    assert (rare.method, often.method) == ("importance", "monte_carlo")
    assert (rare.pf, often.pf) == pytest.approx((sf(4), sf(1)), rel=0.2)
    assert rare.design_point["a"] == pytest.approx(4)
    assert result.statistics["load"].std == pytest.approx(2, rel=4 / 4000**0.5)


@pytest.mark.parametrize("method", METHODS)
def test_a_region_with_no_answer_raises_the_upper_end(method):
    result = run(lambda u: np.where(u[1] > 3, np.nan, 3 - u[0]), 2, method=method, target_cov=0.03)
    assert result.pf == pytest.approx(sf(3), rel=0.25)
    assert result.interval[1] > 1.8 * sf(3) and result.unusable > 0
    assert any("no answer" in text for text in result.warnings)


def test_auto_warns_when_its_methods_disagree():
    def decoy(u):  # downhill leads to u1 = 6; the likely failure at u0 = 4 comes without notice
        return np.where(u[0] > 4, -1, 6 - u[1])

    with pytest.warns(SeaframeWarning, match="methods disagree"):
        result = run(decoy, 2)
    assert result.pf == pytest.approx(sf(4), rel=0.2)


@pytest.mark.parametrize("budget", [50, 2000, 3000, 6000])
def test_auto_keeps_to_its_budget_and_says_what_it_missed(budget):
    result = run(lambda u: 5 - u[0], 4, max_calls=budget, target_cov=0.01)
    assert result.calls <= budget + 1 and result.warnings
    assert result.interval[0] / 1.5 <= sf(5) <= 1.5 * result.interval[1]


def test_importance_from_failures_is_that_of_form_for_a_plane():
    result = run(lambda u: 4 - 0.6 * u[0] + 0.8 * u[1], 3, target_cov=0.03)
    assert result.importance == pytest.approx({"u0": 0.36, "u1": 0.64, "u2": 0}, abs=0.03)
