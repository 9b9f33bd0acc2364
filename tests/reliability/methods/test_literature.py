"""Problems that the methods were not developed on."""

import numpy as np
import pytest
from scipy import special

from seaframe.common import SeaframeWarning
from seaframe.reliability import LogNormal, Normal, analyse, failure_probability
from seaframe.reliability.design import DesignVariable, optimise_design


def test_sora_settles_on_a_flat_optimum():
    def column(b, h, first, second, force, strength):
        bending = 4 * first / (b * h**2) + 4 * second / (b**2 * h)
        return {"area": b * h, "g": 1 - bending / strength - (force / (b * h * strength)) ** 2}

    laws = {
        "first": LogNormal(mean=250e3, cov=0.3),
        "second": LogNormal(mean=125e3, cov=0.3),
        "force": LogNormal(mean=2.5e6, cov=0.2),
        "strength": LogNormal(mean=40e6, cov=0.1),
    }
    sizes = dict.fromkeys("bh", DesignVariable(lower=0.1, upper=1, start=0.5))
    with pytest.warns(SeaframeWarning, match="misses its target"):  # The surface is concave, so FORM flatters it.
        found = optimise_design(column, sizes, laws, minimize="area", target_beta=3, seed=1)
    assert found.values["h"] / found.values["b"] == pytest.approx(2, rel=2e-3)  # By symmetry, the moments' ratio.


def test_active_kriging_resolves_smooth_ripples():
    def margin(a, b):
        return 10 - a**2 - b**2 + 5 * np.cos(np.pi * a) + 5 * np.cos(np.pi * b)

    grid = np.linspace(-6, 6, 2001)
    weights = np.exp(-(grid**2) / 2) / np.exp(-(grid**2) / 2).sum()
    laws = dict.fromkeys("ab", Normal(mean=0, std=1))
    found = failure_probability(margin, laws, method="active_kriging", batch=8, target_cov=0.01, seed=1)
    assert found.pf == pytest.approx(weights @ (margin(grid[:, None], grid) <= 0) @ weights, rel=0.03)
    assert found.calls <= 140


def test_active_kriging_takes_forty_variables():
    laws = {f"x{index}": Normal(mean=0, std=1) for index in range(40)}
    with pytest.warns(SeaframeWarning, match="had not settled"):
        found = failure_probability(
            lambda **x: 40**0.5 - sum(x.values()), laws, method="active_kriging", max_calls=46, target_cov=0.1, seed=1
        )
    assert found.interval[0] < 0.158655 < found.interval[1]


def test_auto_spends_a_count_of_samples_on_subset_simulation_if_no_mixture_fits():
    laws = {f"x{index}": Normal(mean=0, std=1) for index in range(10)}
    found = failure_probability(lambda **x: 0.7 - np.min(list(x.values()), axis=0), laws, samples=100_000, seed=1)
    assert found.method == "subset"
    assert 90_000 < found.calls <= 100_000
    assert found.interval[0] < special.ndtr(-0.7) ** 10 < found.interval[1]


def test_auto_gives_the_statistics_their_share_of_a_count_of_samples():
    laws = {"u": Normal(mean=0, std=1)}
    run = analyse(lambda u: {"y": u, "g": 4 - u}, laws, limit_states=["g"], samples=100_000, seed=1)
    assert len(run.responses["y"]) == 50_000
    assert run.statistics["y"].std == pytest.approx(1, abs=0.01)
    assert run.limit_states["g"].pf == pytest.approx(special.ndtr(-4), rel=0.04)
    assert run.calls <= 100_000


def test_the_interval_of_a_small_subset_simulation_holds_at_a_corner():
    laws = {f"x{index}": Normal(mean=0, std=1) for index in range(5)}

    def holds(seed):
        low, high = failure_probability(
            lambda **x: 1.5 - np.min(list(x.values()), axis=0), laws, method="subset", samples=1000, seed=seed
        ).interval
        return low < special.ndtr(-1.5) ** 5 < high

    assert np.mean([holds(seed) for seed in range(80)]) >= 0.85
