import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError
from seaframe.reliability import Conditional, Gumbel, LogNormal, Normal, Uniform, Variables

U = Normal(mean=0, std=1)


def test_conditional_laws_follow_their_parents_in_any_order():
    variables = Variables(
        {
            "period": Conditional(lambda height, factor: LogNormal(mean=factor * height**0.5, cov=0.1)),
            "height": Gumbel(mean=16, cov=0.08),
            "factor": 3,
            "gust": Conditional(lambda height: stats.norm(height, 2)),
        }
    )
    assert variables.means() == pytest.approx({"period": 12, "height": 16, "gust": 16, "factor": 3})
    values = variables.sample(2**14, method="sobol", seed=1)
    ratio = values["period"] / values["height"] ** 0.5
    assert (ratio.mean(), ratio.std()) == pytest.approx((3, 0.3), rel=2e-3)
    u = np.random.default_rng(1).standard_normal((5, 3))
    assert variables.to_standard(variables.from_standard(u)) == pytest.approx(u)


@pytest.mark.parametrize(
    ("laws", "normal"),
    [
        ((LogNormal(mean=1, cov=0.5), LogNormal(mean=9, cov=1)), np.log(1.3) / np.sqrt(np.log(1.25) * np.log(2))),
        ((Uniform(0, 1), Uniform(2, 7)), 2 * np.sin(np.pi * 0.6 / 6)),
        ((U, U), 0.6),
    ],
)
def test_nataf_matches_closed_forms(laws, normal):
    variables = Variables(dict(zip("ab", laws, strict=True)), {("b", "a"): 0.6})
    u = np.array([1.0, 0.0])
    assert variables._correlated(u) == pytest.approx([1, normal], rel=1e-7)
    assert variables.to_standard(variables.from_standard(u)) == pytest.approx(u)


def test_three_correlated_variables_show_their_coefficients():
    wanted = {("a", "b"): 0.7, ("b", "c"): -0.4, ("a", "c"): -0.1}
    laws = {"a": Gumbel(mean=5, cov=0.3, truncate=(3, 9)), "b": stats.weibull_min(2), "c": Uniform(0, 1)}
    values = Variables(laws, wanted).sample(2**15, method="sobol", seed=1)
    for (first, second), pearson in wanted.items():
        assert np.corrcoef(values[first], values[second])[0, 1] == pytest.approx(pearson, abs=3e-3)


@pytest.mark.parametrize(
    ("laws", "correlations", "message"),
    [
        ({"a": Conditional(lambda b: U), "b": Conditional(lambda a: U)}, {}, "cycle"),
        ({"height": U, "b": Conditional(lambda heigth: U)}, {}, "Did you mean 'height'"),
        ({"a": "normal"}, {}, "variable 'a'"),
        ({"a": U, "b": U}, {("a", "c"): 0.5}, "unknown random variable 'c'"),
        ({"a": U, "b": U}, {("a", "b"): 1.0}, "pearson"),
        ({"a": U, "b": U}, {("a", "b"): 0.1, ("b", "a"): 0.2}, "twice"),
        ({"a": U, "b": Conditional(lambda a: U)}, {("a", "b"): 0.1}, "conditional"),
        (dict.fromkeys("abc", U), {("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9}, "contradict"),
        (dict.fromkeys("ab", LogNormal(mean=1.6487, std=2.1612)), {("a", "b"): -0.5}, "between -0.368 and 1"),
    ],
)
def test_impossible_variables_are_refused(laws, correlations, message):
    with pytest.raises(InputError, match=message):
        Variables(laws, correlations)
