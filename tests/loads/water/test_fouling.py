import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError, SeaframeWarning
from seaframe.loads import (
    Airy,
    DragLaw,
    DragTests,
    MarineGrowth,
    Sea,
    drag_coefficient,
    flow_numbers,
    inertia_coefficient,
    mussel_drag,
)

TESTS = DragTests(bins=[10, 15, 22, 35], series=[[2.2, 1.9, 1.7], [2.0, 1.7, 1.8]], weights=[3, 1])


def test_the_codes_values_for_slender_members():
    assert drag_coefficient(np.array([0, 1e-3, 0.05])) == pytest.approx([0.65, 0.85, 1.05])
    for code in ("api", "dnv"):
        assert inertia_coefficient(np.array([0, 0.05]), 40, code=code) == pytest.approx([1.6, 1.2])
        assert inertia_coefficient(0.05, 2, code=code) == 2


def test_the_wake_factor_follows_dnv_below_a_kc_of_12_and_has_no_jump():
    peak = 1.5 - 0.024 * (12 / 1.05 - 10)
    assert drag_coefficient(0.05, np.array([0.5, 1, 6, 12])) / 1.05 == pytest.approx(peak - np.array([0.5, 1, 0.6, 0]))
    assert inertia_coefficient(0.05, 13) == pytest.approx(1.56)
    assert np.abs(np.diff(drag_coefficient(1e-3, np.linspace(0, 80, 8001)))).max() < 0.02


def test_mussel_cover():
    assert mussel_drag(np.array([0, 0.25, 1])) == pytest.approx([0.78, 1.05, 1.2])


def test_flow_numbers_and_their_slices(wave_number):
    height, growth = np.array([4.0, 6, 13]), np.array([0.02, 0.05, 0.08])
    band = MarineGrowth(top=0, bottom=-10, thickness=growth, density=1300)
    sea = Sea(depth=50, drag=1, inertia=2, wave=Airy(height=height, period=12, stretching="none"), marine_growth=[band])
    z, k = np.array([3.0, -2, -8, -15]), wave_number(12, 50)
    numbers = flow_numbers(sea, [(0, 0, level) for level in z], diameter=0.9, viscosity=1e-6)
    speed = np.outer(height / 2, 2 * np.pi / 12 * np.cosh(k * (z + 50)) / np.sinh(k * 50))
    diameter = 0.9 + 2 * np.outer(growth, [0, 1, 1, 0])
    assert numbers.reynolds[:, 1:] == pytest.approx((speed * diameter * 1e6)[:, 1:])
    assert np.isnan(numbers.kc[:, 0]).all()
    upper, lower = numbers.by_slice(10)
    kc = (speed * 12 / diameter)[:, 1:3].ravel()
    assert (upper.top, upper.bottom, lower.bottom) == (0, -10, -20)
    assert (upper.kc.mean, upper.kc.std, upper.kc.skewness) == pytest.approx((kc.mean(), kc.std(), stats.skew(kc)))
    along_wave = flow_numbers(sea, (0, 0, -15), diameter=0.9, axis=(1, 0, 0), phase=90)
    assert along_wave.kc == pytest.approx(speed[:, 3] * np.tanh(35 * k) * 12 / 0.9)


def test_series_mix_by_weight_and_by_the_share_of_each_bin():
    law = TESTS.law([12, 18, 20, 30, np.nan])
    assert law.values.tolist() == [1.7, 1.8, 1.9, 2.0, 2.2]
    assert law.probabilities == pytest.approx(np.array([3 + 2, 1, 6, 1, 3]) / 16)
    given = TESTS.law(12)
    assert (given.mean, given.std) == pytest.approx((2.15, 0.2 * np.sqrt(3) / 4))
    with pytest.warns(SeaframeWarning, match="outside the bins"):
        assert TESTS.law(80).values.tolist() == [1.7, 1.8]


def test_drawn_coefficients_follow_the_law_given_kc():
    quantile = (np.arange(400) + 0.5) / 400
    for kc in (12.0, 30.0):
        values, counts = np.unique(TESTS.drag(kc=np.full(400, kc), quantile=quantile), return_counts=True)
        assert values == pytest.approx(TESTS.law(kc).values)
        assert counts / 400 == pytest.approx(TESTS.law(kc).probabilities)
    assert TESTS.drag(kc=18, quantile=1) == 1.9


def test_the_fit_gives_back_the_papers_gumbel_law():
    values = stats.gumbel_r(1.79, 0.16).ppf((np.arange(200) + 0.5) / 200)
    fit = DragLaw(values, np.full(200, 1 / 200)).gumbel
    assert fit.args == pytest.approx((1.79, 0.16), abs=5e-4)
    assert fit.mean() == pytest.approx(1.88, abs=0.005)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"bins": [10, 9]}, "rising"), ({"series": [[1, 2]]}, "each bin"), ({"weights": [0]}, "weights")],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        DragTests(**{"bins": [10, 20], "series": [[1.5]]} | options)
