"""Margins that a Python function joins with NumPy's extremes, in different units, against closed forms."""

import functools

import numpy as np
import pytest
from numpy import fmin
from scipy import stats

from seaframe.reliability import Normal, analyse, failure_probability, sweep

EIGHT = dict.fromkeys("abcdefgh", Normal(mean=0, std=1))
sf = stats.norm.sf
EXACT = sf(4) + sf(5)
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


def parts(a, b, c, d, e, f, g, h):
    return np.asarray(20e6 * (4 - (a + b + c + d + e + f) / 6**0.5)), np.asarray(0.01 * (5 - (g + h) / 2**0.5))


def least(**x):
    return np.minimum(*parts(**x))


def with_a_branch(**x):
    margin = np.minimum(*parts(**x))
    return np.where(x["g"] < -3, 1.0, margin) if (x["g"] < -3).any() else margin


@pytest.mark.parametrize(
    "method", ["auto", "form", "sorm", "importance", "cross_entropy", "subset", "polynomial_chaos"]
)
def test_the_smaller_unit_hides_no_mode(method):
    assert failure_probability(least, EIGHT, method=method, seed=1).pf == pytest.approx(EXACT, rel=4 * 0.05)


@pytest.mark.parametrize(
    "margin",
    [
        lambda **x: np.min(parts(**x), axis=0),
        lambda **x: np.min(np.column_stack(parts(**x)), 1),
        lambda **x: np.minimum.reduce(parts(**x)),
        lambda **x: functools.reduce(np.minimum, [*parts(**x), 9 - x["a"]]),
        lambda **x: fmin(*parts(**x)),
        lambda **x: least(**x),
        functools.partial(least),
    ],
)
def test_other_spellings(margin):
    assert failure_probability(margin, EIGHT, method="form").pf == pytest.approx(EXACT, rel=1e-3)


def test_a_maximum_is_a_parallel_system_and_a_floor_is_none():
    def model(a, b):
        return {"both": np.maximum(1e8 * (2 - a), 1e-3 * (2.5 - b)), "floor": np.maximum(1e3 * (3 - a), -1e6)}

    found = analyse(model, {x: EIGHT[x] for x in "ab"}, method="form").limit_states
    assert list(found) == ["both", "floor"]
    assert [found["both"].pf, found["floor"].pf] == pytest.approx([sf(2) * sf(2.5), sf(3)], rel=1e-3)


def test_a_function_may_branch():
    assert failure_probability(with_a_branch, EIGHT, chunk=64, seed=1).pf == pytest.approx(EXACT, rel=4 * 0.05)


def test_in_a_sweep_every_call_is_counted():
    seen = []

    def model(beta, a, b):
        seen.append(len(a))
        return np.minimum(1e7 * (beta - a), 0.01 * (6 - b))

    found = sweep(model, {x: EIGHT[x] for x in "ab"}, {"beta": [3, 4]}, method="form")
    assert found.column("margin.pf") == pytest.approx(sf([3, 4]), rel=1e-3)
    assert sum(each.calls for each in found.analyses) == sum(seen)


def test_active_kriging_finds_an_island_that_is_a_part():
    def margin(a, b):
        return np.minimum(4.8 - a, 40 * ((a + 2) ** 2 + (b - 2.2) ** 2 - 0.04))

    found = failure_probability(margin, {x: EIGHT[x] for x in "ab"}, method="active_kriging", target_cov=0.03, seed=1)
    assert found.pf == pytest.approx(stats.ncx2.cdf(0.04, 2, 2**2 + 2.2**2) + sf(4.8), rel=0.1)


def test_the_trial_call_is_within_the_budget():
    assert failure_probability(least, EIGHT, method="polynomial_chaos", samples=60, target_cov=0.2, seed=1).calls <= 60
