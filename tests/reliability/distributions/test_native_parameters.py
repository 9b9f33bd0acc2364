import numpy as np
import pytest
from pytest import approx
from scipy import stats

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability import Weibull, failure_probability, fit_law
from seaframe.reliability.distributions.families import FAMILIES
from seaframe.studies import Study

LEVELS = np.array([1e-9, 0.3, 1 - 1e-9])


@pytest.mark.parametrize(
    ("name", "keys", "reference"),
    [
        ("normal", {"location": 3, "scale": 2}, stats.norm(3, 2)),
        ("lognormal", {"log_mean": -1, "log_std": 1.5}, stats.lognorm(1.5, scale=np.exp(-1))),
        ("lognormal", {"median": 4, "log_std": 0.3}, stats.lognorm(0.3, scale=4)),
        ("gumbel", {"location": -2, "scale": 3}, stats.gumbel_r(-2, 3)),
        ("weibull", {"shape": 2, "scale": 9}, stats.weibull_min(2, scale=9)),
        ("weibull", {"shape": 0.1, "scale": 9, "lower": -1}, stats.weibull_min(0.1, -1, 9)),
        ("weibull", {"shape": 200, "scale": 9, "location": 1}, stats.weibull_min(200, 1, 9)),
        ("gamma", {"shape": 2.5, "scale": 3}, stats.gamma(2.5, scale=3)),
        ("gamma", {"shape": 2.5, "rate": 4, "lower": 1}, stats.gamma(2.5, 1, 0.25)),
        ("exponential", {"rate": 4}, stats.expon(scale=0.25)),
        ("exponential", {"scale": 4, "lower": -4}, stats.expon(-4, 4)),
        ("beta", {"shapes": [2, 5], "lower": 1, "upper": 4}, stats.beta(2, 5, 1, 3)),
    ],
)
def test_against_scipy_in_python_and_in_a_study(name, keys, reference):
    study = Study({"variables": {"x": {"distribution": name, **keys}}})
    for law in (FAMILIES[name](**keys), study.variables().laws["x"]):
        assert law.ppf(LEVELS) == approx(reference.ppf(LEVELS), rel=1e-7)


def test_samples_truncation_and_form():
    with pytest.warns(SeaframeWarning, match="shape"):
        law = Weibull(shape=np.array([1.0, 2, -1]), scale=9)
    assert law.sf(18) == approx([np.exp(-2), np.exp(-4), np.nan], nan_ok=True)
    assert Weibull(shape=1, scale=9, truncate=(9, np.inf)).sf(18) == approx(np.exp(-1))
    found = failure_probability(lambda x: 27 - x, {"x": Weibull(shape=2, scale=9)}, method="form")
    assert found.pf == approx(np.exp(-9), rel=1e-4)


@pytest.mark.parametrize("name", ["lognormal", "gumbel", "weibull", "gamma"])
def test_a_fit_s_parameters_give_it_back(name):
    fit = fit_law([1.0, 2.5, 3, 4.5, 7], name)
    own = {key: value for key, value in fit.parameters.items() if key not in ("mean", "std")}
    assert FAMILIES[name](**own).moments() == approx(fit.law.moments())


@pytest.mark.parametrize("keys", [{"shape": 2}, {"shape": 2, "mean": 8}, {"shape": 2, "scale": 9, "cov": 0.1}])
def test_a_mixture_of_the_two_ways_is_refused(keys):
    with pytest.raises(InputError, match="mean with std or cov; or shape and scale"):
        Weibull(**keys)
    with pytest.raises(InputError, match="variables.x.*or shape and scale"):
        Study({"variables": {"x": {"distribution": "weibull", **keys}}})
