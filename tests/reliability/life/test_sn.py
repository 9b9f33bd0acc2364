from math import gamma

import numpy as np
import pytest
from scipy import integrate, stats

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability import LogNormal, Normal
from seaframe.reliability.life import SnCurve, dnv_curve, life_probability, spectral_ranges, weibull_ranges

RANGES = weibull_ranges(shape=0.9, cycles=5e6, scale=9e6)


def test_weibull_damage_is_the_gamma_function():
    damage = SnCurve(log_a=12.164, slope=3).damage(RANGES)
    assert damage == pytest.approx(5e6 * 9**3 * gamma(1 + 3 / 0.9) / 10**12.164, rel=1e-12)


def test_two_slopes_against_quadrature():
    curve = dnv_curve("T", "cathodic_protection")

    def density(mpa):
        return 5e6 * stats.weibull_min.pdf(mpa, 0.9, scale=9) / curve.cycles(mpa * 1e6, thickness=0.04)

    expected = integrate.quad(density, 0, 1000, points=[10, 10**1.975 / 2.5**0.25, 200], epsabs=0)[0]
    assert curve.damage(RANGES, thickness=0.04) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "environment", "stress", "cycles"),
    [
        ("D", "air", 52.63, 1e7),
        ("D", "air", 90, 2e6),
        ("D", "cathodic_protection", 83.41, 1e6),
        ("D", "free_corrosion", 78.64, 1e6),
        ("T", "air", 67.09, 1e7),
        ("T", "cathodic_protection", 67.09, 1e7),
        ("T", "cathodic_protection", 94.4, 1.8e6),
        ("T", "free_corrosion", 67.09, 1e7 / 10**0.45),
    ],
)
def test_tabulated_points_of_the_dnv_curves(name, environment, stress, cycles):
    assert dnv_curve(name, environment).cycles(stress * 1e6, thickness=0.01) == pytest.approx(cycles, rel=0.01)


@pytest.mark.parametrize(("name", "reference", "exponent"), [("T", 0.016, 0.25), ("D", 0.025, 0.2)])
def test_the_thickness_effect(name, reference, exponent):
    lives = dnv_curve(name, "free_corrosion").life(RANGES, thickness=reference * np.array([0.5, 1, 2]))
    assert lives / lives[1] == pytest.approx([1, 1, 2 ** (-3 * exponent)])
    with pytest.raises(InputError, match="thickness"):
        dnv_curve(name, "air").damage(RANGES)


def test_the_lognormal_closed_form_down_to_one_in_a_hundred_million():
    def life(shift, stress, capacity):
        return SnCurve(log_a=12.164, slope=3, shift=shift).life(RANGES.scaled(stress), capacity=capacity)

    laws = {
        "shift": Normal(mean=0.4, std=0.2),
        "stress": LogNormal(mean=1, cov=0.2),
        "capacity": LogNormal(mean=1, cov=0.3),
    }
    result = life_probability(life, laws, years=40, samples=16384)
    stress, capacity = np.log(1.04), np.log(1.09)
    median = np.log(10**12.564 / (5e6 * 9**3 * gamma(1 + 3 / 0.9))) + 1.5 * stress - capacity / 2
    exact = stats.norm.cdf(np.log(result.years), median, np.sqrt(9 * stress + capacity + (0.2 * np.log(10)) ** 2))
    assert exact[0] < 2e-8
    assert result.pf == pytest.approx(exact, rel=0.15, abs=0)
    assert (np.abs(result.pf - exact) < np.diff(result.interval)[:, 0]).all()


def test_a_life_with_no_answer_has_ended():
    with pytest.warns(SeaframeWarning, match="count as failures"):
        result = life_probability(lambda u: np.where(u > 1, np.nan, 100.0), {"u": Normal(mean=0, std=1)}, years=2)
    assert result.pf == pytest.approx(stats.norm.sf(1), rel=0.02)


def test_each_dnv_curve_reaches_ten_million_cycles_at_its_published_range():
    """The ranges are those of the fatpack library's tests."""
    names = ["B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3"]
    limits = [106.97, 93.59, 73.10, 65.50, 58.48, 52.63, 46.78, 41.52, 36.84, 32.75, 29.24, 26.32, 23.39, 21.05]
    for name, limit in zip(names, limits, strict=True):
        for environment in ("air", "cathodic_protection"):
            assert dnv_curve(name, environment).cycles(limit * 1e6, thickness=0.02) == pytest.approx(1e7, rel=3e-3)
        knee = dnv_curve(name, "cathodic_protection")
        assert knee.log_a - knee.slope * (knee.second_log_a - 6) / 5 == pytest.approx(6, abs=3e-3)


def test_the_unity_check_holds_the_design_fatigue_factor():
    ranges = weibull_ranges(shape=1, cycles=5e6, scale=8e6)
    found = SnCurve(log_a=12, slope=3).utilisation(ranges, years=25, design_factor=3)
    assert found == pytest.approx(3 * 25 * 5e6 * 6 * 8**3 / 1e12)


def test_many_factors_on_many_states_give_what_each_gives_alone():
    hertz = np.linspace(0.05, 0.5, 50)
    spectra = np.geomspace(1e12, 1e15, 12)[:, None] * np.exp(-(((hertz - 0.15) / 0.08) ** 2))
    ranges = spectral_ranges(hertz, spectra, probability=np.geomspace(0.3, 1e-3, 12))
    curve, factors = dnv_curve("D", "air"), np.append(np.geomspace(0.05, 8, 200), 0)
    each = [curve.damage(ranges.scaled(factor), thickness=0.03) for factor in factors[::10]]
    assert curve.damage(ranges.scaled(factors), thickness=0.03)[::10] == pytest.approx(each, rel=1e-4, abs=0)
