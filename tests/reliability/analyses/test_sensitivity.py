import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError
from seaframe.reliability import Conditional, Gumbel, Normal, Uniform, Variables, sobol_indices, sweep, variance_ratios

U = Normal(mean=0, std=1)


def test_sobol_indices_of_the_ishigami_function_far_from_zero():
    def ishigami(a, b, c):
        return 1e9 + np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)

    result = sobol_indices(ishigami, dict.fromkeys("abc", Uniform(-np.pi, np.pi)), samples=2**14, seed=1)["margin"]
    first, second, joint = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
    variance = first + second + joint
    assert result.std**2 == pytest.approx(variance, rel=0.01)
    for name, parts in {"a": (first, first + joint), "b": (second, second), "c": (0, joint)}.items():
        index = result.sobol[name]
        for (low, high), part in zip((index.first_interval, index.total_interval), parts, strict=True):
            assert low < part / variance < high < low + 0.06


def test_sobol_indices_of_a_history_with_a_conditional_variable():
    laws = {"a": U, "b": Conditional(lambda a: Normal(mean=2 * a, std=1))}
    sobol = sobol_indices(lambda a, b: {"y": np.column_stack([a, b])}, laws, seed=1)["y"].sobol
    assert sobol["a"].first == pytest.approx([1, 0.8], abs=0.01)
    assert sobol["b"].total == pytest.approx([0, 0.2], abs=0.01)
    with pytest.raises(InputError, match="uncorrelated"):
        sobol_indices(lambda a, b: a, Variables({"a": U, "b": U}, {("a", "b"): 0.5}))


@pytest.mark.parametrize(("method", "tolerance"), [("perturbation", 1e-6), ("sampling", 0.01)])
def test_variance_ratios_of_a_sum(method, tolerance):
    laws = {"a": Gumbel(mean=10, std=1), "b": Uniform(0, 12**0.5), "c": Conditional(lambda a: Normal(mean=a, std=2))}
    ratios = variance_ratios(lambda a, b, c: {"y": 2 * a + b + c}, laws, method=method, samples=8192, seed=1)
    assert ratios["y"] == pytest.approx({"a": 9 / 14, "b": 1 / 14, "c": 4 / 14}, abs=tolerance)


def test_a_sweep_uses_the_same_samples_at_every_point():
    def model(a, limit, side):
        return {"g": limit - {"up": a, "down": -a}[side], "a": a}

    limits = np.linspace(1, 1.01, 6)
    table = sweep(
        model,
        {"a": U},
        {"limit": limits, "side": ["up", "down"]},
        limit_states=["g"],
        method="monte_carlo",
        samples=5000,
    )
    a = Variables({"a": U}).sample(5000, seed=table.seed)["a"]
    assert table.column("g.pf").tolist() == [[np.mean(a >= limit), np.mean(-a >= limit)] for limit in limits]
    assert str(table).splitlines()[0].split() == [
        "limit",
        "side",
        "g.pf",
        "g.low",
        "g.high",
        "g.beta",
        "a.mean",
        "a.std",
    ]


def test_a_sweep_over_a_law():
    table = sweep(
        lambda a: 6 - a, lambda spread: {"a": Normal(mean=0, std=spread)}, {"spread": [1, 2, 3]}, method="form"
    )
    assert table.column("margin.pf") == pytest.approx(stats.norm.sf([6, 3, 2]))
    with pytest.raises(InputError, match="at spread = 0: std"):
        sweep(lambda a: a, lambda spread: {"a": Normal(mean=0, std=spread)}, {"spread": [0]})
