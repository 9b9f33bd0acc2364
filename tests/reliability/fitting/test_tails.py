"""The GEV and generalised Pareto distributions, the uncertainty of fits, and reference periods."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability import GEV, GPD, Gumbel, Normal, Variables, failure_probability, fit_law, fit_uncertainty
from seaframe.reliability.surrogates.stored_distributions import describe_variables, restore_variables
from seaframe.studies import Study


def twins(kind, shape):
    other = stats.genextreme(-shape, 3, 2) if kind is GEV else stats.genpareto(shape, 3, 2)
    return kind(shape=shape, location=3, scale=2), other


@pytest.mark.parametrize("shape", [-0.4, 0.0, 0.3])
@pytest.mark.parametrize("kind", [GEV, GPD])
def test_the_distributions_agree_with_scipy(kind, shape):
    (law, other), x = twins(kind, shape), np.array([-9.0, 1, 3.5, 7, 30])
    assert (law.sf(x), law.pdf(x), law.ppf(0.9999)) == (
        approx(other.sf(x)),
        approx(other.pdf(x)),
        approx(other.ppf(0.9999)),
    )
    assert law.moments() == approx((other.mean(), other.std()))
    assert kind(shape=shape, mean=other.mean(), std=other.std()).scale == approx(2)
    assert restore_variables(describe_variables(Variables({"x": law}))).laws["x"].sf(7) == law.sf(7)
    study = Study(f"variables.x = {{ distribution = '{kind.__name__.lower()}', shape = {shape}, mean = 5, cov = 0.2 }}")
    assert study.variables().laws["x"].moments() == approx((5, 1))
    with pytest.raises(InputError, match="takes shape, with location and scale"):
        kind(shape=shape, scale=2, mean=3, std=1)


@pytest.mark.parametrize("shape", [-0.3, 0.25])
@pytest.mark.parametrize("kind", [GEV, GPD])
def test_fits(kind, shape):
    data, name = twins(kind, shape)[1].rvs(3000, random_state=1), kind.__name__.lower()
    keys = {} if kind is GEV else {"lower": 3}
    for method in ("moments", "least_squares"):
        law = fit_law(data, name, method=method, **keys).law
        assert (law.shape, law.location, law.scale) == approx((shape, 3, 2), abs=0.1)
    law, few = fit_law(data[:80], name, **keys).law, data[:80]
    other = stats.genextreme.fit(few, -shape, loc=3, scale=2) if kind is GEV else stats.genpareto.fit(few, floc=3)
    assert (abs(law.shape), law.location, law.scale) == approx((abs(other[0]), *other[1:]), abs=1e-3)


def test_gev_intervals_hold_nine_times_in_ten():
    law = twins(GEV, 0.1)[0]
    records = law.from_standard(np.random.default_rng(1).normal(size=(40, 30)))
    low, high = np.array([fit_law(data, "gev").return_interval(100) for data in records]).T
    assert np.mean((low < law.ppf(0.99)) & (law.ppf(0.99) < high)) >= 0.9


@pytest.mark.parametrize("name, there, back", [("normal", np.asarray, np.asarray), ("lognormal", np.log, np.exp)])
def test_the_predictive_distribution_is_students(name, there, back):
    data = back(np.random.default_rng(2).normal(3, 0.2, 15))
    student = stats.t(14, there(data).mean(), there(data).std(ddof=1) * np.sqrt(1 + 1 / 15))
    law = fit_law(data, name).predictive
    assert law.sf(back(student.isf([0.9, 0.1, 1e-2, 1e-3]))) == approx([0.9, 0.1, 1e-2, 1e-3], rel=0.2)
    assert there(law.moments()[0]) == approx(3, abs=0.2)


@pytest.mark.parametrize("name", ["gumbel", "weibull", "gamma", "exponential", "uniform", "beta", "gev", "gpd"])
def test_any_fit_has_a_wider_predictive_distribution(name):
    fit = fit_law(np.random.default_rng(3).beta(2, 6, 25), name)
    found = fit_uncertainty(lambda x: fit.law.ppf(0.999) - x, {"x": fit.predictive}, method="form")
    (state,) = found.pf
    low, high = found.intervals[state]["x"]
    assert (
        found.best_fit_pf[state] == approx(1e-3, rel=1e-3) and found.pf[state] > 1.3e-3 and low < found.pf[state] < high
    )


def test_pf_states_its_reference_period():
    year = Gumbel(mean=10, cov=0.1, reference_period=1)
    found = failure_probability(lambda H, R: R - H, {"H": year, "R": Normal(mean=15, std=1)}, method="form")
    assert found.reference_period == 1 and "reference period of 1 year" in str(found)
    with pytest.warns(SeaframeWarning, match="different numbers of years"):
        assert Variables({"H": year, "V": Gumbel(location=3, scale=1, reference_period=50)}).reference_period() is None
