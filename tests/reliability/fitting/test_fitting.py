import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability import Gumbel, fit_law, rank_laws

FAMILIES = {
    "normal": (stats.norm(30, 8), {}),
    "lognormal": (stats.lognorm(0.4, scale=3), {"floc": 0}),
    "gumbel": (stats.gumbel_r(27, 6), {}),
    "weibull": (stats.weibull_min(1.7, scale=9), {"floc": 0}),
    "gamma": (stats.gamma(0.8, scale=2), {"floc": 0}),
    "exponential": (stats.expon(scale=2), {"floc": 0}),
    "beta": (stats.beta(2, 5), {"floc": 0, "fscale": 1}),
    "uniform": (stats.uniform(3, 2), {}),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_likelihood_agrees_with_scipy(name):
    law, fixed = FAMILIES[name]
    data = law.rvs(200, random_state=1)
    other, fit = law.dist(*law.dist.fit(data, **fixed)), fit_law(data, name)
    assert fit.law.moments() == approx((other.mean(), other.std()), rel=1e-4)
    assert fit.aic == approx(2 * (1 if name == "exponential" else 2) - 2 * other.logpdf(data).sum(), abs=1e-4)
    assert fit.tests["kolmogorov_smirnov"].statistic == approx(stats.kstest(data, other.cdf).statistic, abs=1e-4)


@pytest.mark.parametrize("name", FAMILIES)
def test_least_squares_recovers_a_law_from_its_quantiles(name):
    law = FAMILIES[name][0]
    fit = fit_law(law.ppf((np.arange(40) + 0.5) / 40), name, method="least_squares")
    assert fit.law.moments() == approx((law.mean(), law.std()), rel=1e-5)


@pytest.mark.parametrize("method", ["likelihood", "least_squares"])
@pytest.mark.parametrize("name", ["gumbel", "weibull", "gamma"])
def test_units_and_weights_change_nothing(name, method):
    values, counts = np.array([1.2, 1.5, 1.7, 1.9, 2.6]), np.array([1, 4, 6, 3, 1])
    mean, std = fit_law(np.repeat(values, counts), name, method=method).law.moments()
    for unit in (1e-13, 1e11):
        fit = fit_law(values * unit, name, method=method, weights=counts / 7)
        assert np.divide(fit.law.moments(), unit) == approx((mean, std), rel=1e-6) and not fit.tests


def test_moments_bounds_and_missing_values():
    fit = fit_law([11, np.nan, 12, 16], "weibull", method="moments", lower=10)
    assert (*fit.law.moments(), fit.law.lower, fit.missing) == approx((13, 7**0.5, 10, 1))
    assert fit_law([11, 12, 16], "exponential", lower=10).law.moments() == approx((13, 3))


def test_p_values_allow_for_the_fitted_parameters():
    """SciPy's own simulation is the second opinion."""
    data = stats.t(9).rvs(150, random_state=4)
    tests = fit_law(data, "normal", method="moments").tests
    reference = stats.goodness_of_fit(stats.norm, data, statistic="ad", n_mc_samples=4999, rng=0)
    assert tests["anderson_darling"].statistic == approx(reference.statistic)
    assert tests["anderson_darling"].p_value == approx(reference.pvalue, abs=3 * 0.5 * (1 / 999 + 1 / 4999) ** 0.5)


@pytest.mark.parametrize(("count", "step"), [(60, 1e-9), (900, 1e-9), (200, 2.0)])
def test_a_true_law_is_rejected_at_the_stated_rate_even_if_rounded(count, step):
    draws = np.round(stats.gumbel_r(27, 6).rvs((40, count), random_state=2) / step) * step
    chances = np.array([[test.p_value for test in fit_law(data, "gumbel").tests.values()] for data in draws])
    assert (chances < 0.25).mean(axis=0) == approx([0.25] * 3, abs=3 * (0.25 * 0.75 / 40) ** 0.5)


def test_chi_squared_on_given_classes():
    data, edges = stats.norm(30, 8).rvs(180, random_state=3), [22, 30, 36, 42]
    fit = fit_law(data, "normal")
    expected = 180 * np.diff(stats.norm(data.mean(), data.std()).cdf([-np.inf, *edges, np.inf]))
    reference = stats.chisquare(np.histogram(data, [-99, *edges, 99])[0], expected, ddof=2)
    test = fit.chi_squared(edges)
    assert (test.statistic, test.p_value, test.degrees_of_freedom) == approx((*reference, 2))


def test_the_return_interval_of_a_normal_law_is_the_noncentral_t_s():
    data = stats.norm(30, 8).rvs(25, random_state=5)
    factors = stats.nct(24, stats.norm.isf(0.01) * 5).ppf([0.025, 0.975]) / 5
    # A 97.5 % quantile of 999 resamples has a standard error of about 0.07 deviations here.
    assert fit_law(data, "normal").return_interval(100) == approx(
        data.mean() + factors * data.std(ddof=1), abs=3 * 0.07 * 8
    )


def test_ranking_finds_the_law_and_says_what_it_left_out():
    data = Gumbel(mean=1, std=2).from_standard(np.random.default_rng(1).standard_normal(400))
    with pytest.warns(SeaframeWarning, match="lognormal is not ranked"):
        ranking = rank_laws(data, ["normal", "lognormal", "gumbel"])
    assert [fit.distribution for fit in ranking] == ["gumbel", "normal"]
    assert (
        json.loads(json.dumps(ranking.to_dict(), allow_nan=False))["fits"][1]["tests"]["anderson_darling"]["p_value"]
        < 0.01
    )
    assert str(ranking).splitlines()[2].startswith("gumbel")


@pytest.mark.parametrize(
    ("data", "name", "keys", "cause"),
    [
        ([1, 2], "normal", {}, "3 values"),
        ([2, 2, 2], "normal", {}, "constant"),
        ([1, 2, np.inf], "normal", {}, "finite"),
        ([0, 1, 2], "weibull", {}, "least value is 0"),
        ([0.5, 1, 2], "beta", {}, "upper"),
        ([1, 2, 3], "gumble", {}, "Did you mean 'gumbel'"),
        ([1, 2, 3], "normal", {"lower": 0}, "no lower"),
        ([1, 2, 3], "normal", {"weights": [1, -1, 1]}, "weights"),
    ],
)
def test_bad_data_are_refused(data, name, keys, cause):
    with pytest.raises(InputError, match=cause):
        fit_law(data, name, **keys)
