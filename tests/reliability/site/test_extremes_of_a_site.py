"""Contours, storms and single waves against other programs, and against records of known distributions."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, signal, special

from seaframe.common import SeaframeWarning
from seaframe.reliability import GPD, Variables
from seaframe.reliability.site import Forristall, JointModel, SeaRecord, Site, StormPeaks, read_record

pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
PROFILE = 1 - np.abs(np.arange(-6, 7)) / 10


def test_the_maine_buoy_agrees_with_virocon_and_pyextremes(third_party):
    """virocon 2.4.0, and pyextremes 2.6.1 with the rate over the time covered."""
    record = read_record(third_party("metocean/ec_benchmark_A.txt"))
    for model, iform, period, isorm in (
        ("exponentiated_weibull", 9.91038, 9.41601, 12.628),
        ("weibull", 9.48023, 11.42602, 11.719),
    ):
        joint = JointModel(record, model)
        found = joint.contour(20)
        assert (found.height, found.period, joint.contour(20, "isorm").height) == approx(
            (iform, period, isorm), rel=1e-4
        )
        assert joint.contour(1).above == 4
    with pytest.warns(SeaframeWarning, match="can never pass 7.97 m"):
        storms = StormPeaks(record, threshold=4, tail="pareto")
    assert (storms.count, storms.law.shape, storms.law.scale) == approx((58, -0.3415, 1.3569), rel=1e-3)
    assert storms.return_value(20, tail="exponential").value == approx(8.825, rel=1e-3)


def test_the_count_outside_is_that_of_the_polygon(stormy):
    from matplotlib.path import Path

    record = stormy(3)
    found = JointModel(record).contour(0.05)
    inside = Path(np.column_stack([found.heights, found.periods])).contains_points(
        np.column_stack([record.height, record.period])
    )
    assert found.outside == approx(np.sum(~inside), rel=0.02) and found.outside > 100


@pytest.mark.parametrize("tail, shape", [("exponential", 0.0), ("pareto", -0.2), ("pareto", 0.1)])
def test_intervals_of_storms_hold_nine_times_in_ten(stormy, tail, shape):
    held = []
    for seed in range(60):
        storms = StormPeaks(stormy(seed, shape=shape), tail=tail)
        storms_in = {years: storms.return_value(years).interval for years in (1, 100)}
        truth = {years: GPD(shape=shape, location=4, scale=1).ppf(1 - 1 / (6 * years)) for years in storms_in}
        held.append([low < truth[years] < high for years, (low, high) in storms_in.items()])
    assert np.mean(held, axis=0).min() >= 0.9


def test_intervals_of_contours_hold_nine_times_in_ten():
    times, held = np.arange("2000", "2010", 3, dtype="datetime64[h]"), []

    def height(u):
        return 0.5 * (-np.log1p(-(special.ndtr(u) ** (1 / 3)))) ** (1 / 0.9)

    for seed in range(1000, 1040):
        rng = np.random.default_rng(seed)
        heights = height(signal.lfilter([np.sqrt(1 - 0.94**2)], [1, -0.94], rng.normal(size=len(times))))
        record = SeaRecord(times, heights, zero_crossing_period=(4 + heights**0.7) * rng.lognormal(0, 0.1, len(times)))
        low, high = JointModel(record).contour(20).interval
        held.append(low < height(-special.ndtri(3 / 8766 / 20)) < high)
    assert np.mean(held) >= 0.9


def test_forristall_agrees_with_metocean_stats():
    keys = {"significant_height": 12, "peak_period": 14, "gamma": 2.5}
    assert Forristall(**keys, crest=True, depth=100, long_crested=True).ppf(0.85) == approx(14.1943, rel=1e-4)
    crest = Forristall(**keys, crest=True, depth=100)
    assert crest.ppf(0.85) == approx(13.9811, rel=1e-4)
    assert integrate.quad(crest.pdf, 5, 14)[0] == approx(crest.cdf(14))
    assert Forristall(**keys, duration=1).sf(20) == approx(np.exp(-((4 * 20 / 12) ** 2.126) / 8.42))


@pytest.mark.parametrize("crest", [False, True])
def test_the_convolution_agrees_with_quadrature(stormy, crest):
    site = Site(stormy(4), threshold=4, depth=40)
    peaks, law = np.linspace(4, 30, 2601), site.annual_wave_crest() if crest else site.annual_wave_height()
    for level in law.ppf([0.3, 0.9, 0.999, 0.99999]):
        below = 1.0
        for share in PROFILE:
            period = 3.4 * np.sqrt(peaks * share) / 0.77770
            below = below * Forristall(significant_height=peaks * share, peak_period=period, crest=crest, depth=40).cdf(
                level
            )
        rate = site.storms.rate * integrate.simpson((1 - below) * site.storms.law.pdf(peaks), x=peaks)
        assert law.sf(level) == approx(-np.expm1(-rate), rel=0.01)
    assert law.moments()[1] == approx(law.from_standard(np.random.default_rng(0).normal(size=40_000)).std(), rel=0.03)


def test_longer_periods_and_the_uncertainty_of_the_fit(stormy):
    site = Site(stormy(4), threshold=4)
    year, fifty = site.annual_wave_height(), site.annual_wave_height(reference_period=50)
    assert (fifty.cdf(20), fifty.reference_period) == approx((year.cdf(20) ** 50, 50), rel=1e-4)
    # With gamma distributions for the rate and for 1 / scale, the mean rate of passing has a closed form.
    count, excess = site.storms.count, (site.storms.peaks - 4).sum()
    rate = (count + 0.5) / site.record.years * (1 + 10 / excess) ** -count
    assert site.annual_significant_height(fit_uncertainty=True).sf(14) == approx(rate, rel=0.03)
    band = site.annual_wave_height(fit_uncertainty=True)
    assert [band.bound(end).ppf(np.exp(-0.01)) for end in (0.025, 0.975)] == approx(
        site.design_wave(100).interval, rel=2e-3
    )
    assert band.sf(25) > 1.3 * year.sf(25) and band.moments()[1] == approx(year.moments()[1], rel=0.15)


def test_the_period_and_the_heading_of_the_highest_wave(stormy):
    site = Site(stormy(5, years=60, directions=True), threshold=4)
    rng = np.random.default_rng(0)
    south = rng.random(600_000) < 1 / 3
    peaks = 4 + rng.exponential(size=len(south)) * np.where(south, 0.5, 1)
    states = [
        Forristall(significant_height=peaks * x, peak_period=3.4 * np.sqrt(peaks * x) / 0.7777) for x in PROFILE[4:9]
    ]
    waves = np.max([state.from_standard(rng.normal(size=len(peaks))) for state in states], axis=0)
    for height in (10.0, 16.0):
        near = np.abs(waves - height) < 0.2
        assert site.wave_period(height).ppf(0.5) == approx(
            0.9 * 3.4 * np.sqrt(np.median(peaks[near])) / 0.7777, rel=0.02
        )
        heading = site.wave_heading(height)
        assert heading.cdf(112.5) - heading.cdf(67.5) == approx(south[near].mean(), abs=0.06)
    variables = Variables(site.variables("H", "T", "theta"))
    points = rng.normal(size=(50, 3))
    assert variables.to_standard(variables.from_standard(points)) == approx(points, abs=1e-6)
    east, north, edge = site.design_waves(100, [0, 90, 22.5])
    assert east.height == approx(site.design_wave(100).height) == edge.height
    assert 3 < site.design_waves(1, [180])[0].sector_height < 5  # no storms, and an Hs of up to 2.2 m
    assert north.height / east.height == approx((4 + 0.5 * np.log(200)) / (4 + np.log(400)), rel=0.1)
