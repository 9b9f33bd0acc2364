"""Surrogates where they should be worst: failure in a tail that the bulk of the runs gives no sign of."""

import numpy as np
import pytest
from scipy import stats

from seaframe.common import SeaframeWarning
from seaframe.reliability import Normal, failure_probability

PLANE = dict.fromkeys("ab", Normal(mean=0, std=1))


def resonance(a, b):
    return 7 - a - 8 / (1 + ((b + 3.7) / 0.3) ** 2)


def exact(margin):
    """The margin falls by one for each unit of a, so pf is one integral over b."""
    b = np.linspace(-9, 9, 18001)
    return np.trapezoid(stats.norm.pdf(b) * stats.norm.sf(margin(0, b)), b)


def test_active_kriging_finds_a_resonance_far_from_its_first_answer():
    found = failure_probability(resonance, PLANE, method="active_kriging", batch=4, target_cov=0.02, seed=1)
    assert found.pf == pytest.approx(exact(resonance), rel=0.1)


def test_active_kriging_says_when_it_could_not_explore():
    with pytest.warns(SeaframeWarning, match="another region"):
        failure_probability(lambda a, b: 3.5 - a, PLANE, method="active_kriging", max_calls=20, target_cov=0.1, seed=1)


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
@pytest.mark.parametrize("options", [{"samples": 60}, {"samples": 60, "degree": 2}, {"solver": "projection"}])
@pytest.mark.parametrize("margin", [resonance, lambda a, b: 5 - a - 3 * np.maximum(b - 3, 0)], ids=["peak", "kink"])
def test_the_interval_of_chaos_covers_its_error_in_the_tail(margin, options):
    found = failure_probability(margin, PLANE, method="polynomial_chaos", target_cov=0.1, seed=1, **options)
    assert found.interval[0] <= exact(margin) <= found.interval[1]
    assert found.calls <= options.get("samples", 10_000)


def test_active_kriging_follows_a_faint_dip_to_an_island():
    def margin(a, b):
        return 4.8 - a - 9 * np.exp(-((a + 2) ** 2 + (b - 2.2) ** 2) / 0.12)

    a, b = np.meshgrid(np.linspace(-2.5, -1.5, 501), np.linspace(1.7, 2.7, 501))
    island = np.sum(stats.norm.pdf(a) * stats.norm.pdf(b) * (margin(a, b) <= 0)) * 0.002**2
    found = failure_probability(margin, PLANE, method="active_kriging", batch=3, tolerance=0.1, target_cov=0.05, seed=1)
    assert found.pf == pytest.approx(island + stats.norm.sf(4.8), rel=0.2)


def test_active_kriging_warns_of_an_island_that_gives_no_sign():
    def margin(a, b):
        return np.where(np.hypot(a + 2, b - 2.2) < 0.05, -1, 4.8 - a)

    with pytest.warns(SeaframeWarning, match="narrow region of failure"):
        failure_probability(margin, PLANE, method="active_kriging", target_cov=0.1, seed=1)
