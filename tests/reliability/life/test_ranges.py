from collections import Counter
from math import gamma
from types import SimpleNamespace

import numpy as np
import pytest

from seaframe.common import InputError
from seaframe.reliability.life import counted_ranges, moment_ranges, rainflow, spectral_ranges, weibull_ranges

YEAR = 365.25 * 86400
ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
"""The example of ASTM E1049, as the tests of the `rainflow` package give it."""


@pytest.mark.parametrize("history", [ASTM, np.repeat(ASTM, 3), np.interp(np.arange(33) / 4, np.arange(9), ASTM)])
def test_the_standards_example(history):
    cycles, counts = rainflow(history), Counter()
    for size, count in zip(cycles.ranges, cycles.counts, strict=True):
        counts[size] += count
    assert counts == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert cycles.means.tolist() == [-0.5, -1, 1, 1, 0.5, 0, 1]


def test_histories_over_samples():
    histories = np.array([ASTM, np.zeros(9), np.multiply(ASTM, 2), [np.nan] * 9])
    cubes = 0.5 * 27 + 1.5 * 64 + 0.5 * 216 + 512 + 0.5 * 729
    moments = counted_ranges(histories, duration=YEAR / 20, probability=0.5).moment(3)
    assert moments == pytest.approx([10 * cubes, 0, 80 * cubes, np.nan], nan_ok=True)


def test_a_counted_range_on_a_bound_is_counted_once():
    ranges = counted_ranges(ASTM, duration=YEAR)
    assert (ranges.moment(0, below=4), ranges.moment(0, above=4), ranges.moment(0, above=4, below=8)) == (0.5, 3.5, 2)


def test_weibull_moments_and_the_largest_range():
    ranges = weibull_ranges(shape=0.8, cycles=5e6, largest=200e6, years=20)
    assert 20 * ranges.moment(0, above=200e6) == pytest.approx(1)
    scale = 200e6 / np.log(1e8) ** 1.25
    assert ranges.scaled(np.array([1, 2])).moment(3) == pytest.approx(5e6 * scale**3 * gamma(4.75) * np.array([1, 8]))


def record(spectrum, seed):
    """A Gaussian record of about 50,000 cycles, and the frequencies of its spectrum."""
    count, step = 2**20, 0.2
    frequencies = np.fft.rfftfreq(count, step)
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(frequencies.size))
    history = np.fft.irfft(np.sqrt(2 * spectrum(frequencies) * frequencies[1]) * phases) * count / 2
    return counted_ranges(history, duration=count * step), frequencies


@pytest.mark.parametrize("method", ["narrow_band", "dirlik"])
def test_spectral_damage_is_rainflows_on_a_narrow_band_record(method):
    def spectrum(frequency):
        return 1e14 * (np.abs(frequency - 0.2) < 0.01)

    counted, frequencies = record(spectrum, 1)
    spectral = spectral_ranges(frequencies, spectrum(frequencies), method=method)
    assert spectral.moment(3) == pytest.approx(counted.moment(3), rel=0.02)


def test_dirlik_follows_rainflow_on_a_broad_band_where_rayleigh_is_high():
    def spectrum(frequency):
        return 1e14 * (np.abs(frequency - 0.06) < 0.02) + 1e13 * (np.abs(frequency - 0.3) < 0.05)

    counted, frequencies = record(spectrum, 2)
    dirlik, narrow = (spectral_ranges(frequencies, spectrum(frequencies), method=m) for m in ("dirlik", "narrow_band"))
    assert dirlik.moment(3) == pytest.approx(counted.moment(3), rel=0.1)
    assert narrow.moment(3) > 1.25 * counted.moment(3)


def test_dirlik_on_a_single_line_and_on_calm_water():
    frequencies, spectra = [0.1, 0.2, 0.3], [[0, 10, 0], [0, 0, 0]]
    ranges = spectral_ranges(frequencies, spectra, probability=[0.25, 0.75])
    assert ranges.moment(3) == pytest.approx(0.25 * 0.2 * YEAR * 8**1.5 * gamma(2.5))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rainflow([1, np.nan, 2]), "entry 2"),
        (lambda: weibull_ranges(shape=1, cycles=1e6), "either a scale"),
        (lambda: spectral_ranges([0.2, 0.1], [1, 1]), "rising"),
        (lambda: spectral_ranges([0.1, 0.2], [1, 1, 1]), "does not fit"),
        (lambda: spectral_ranges([0.1, 0.2], [[1, 1], [1, 1]], probability=[40, 60]), "sum is 100"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("moments", [(1.0, 0.0, 0.06, 0.008), (1.0, 3.0, 0.06, 0.008), (1.0, 0.2, 0.06, 1e-4)])
def test_moments_that_no_spectrum_has_give_no_negative_cycles(moments):
    """As rounding leaves them on a neutral axis."""
    one = np.ones(1)
    ranges = moment_ranges(SimpleNamespace(moments=np.array([moments]), probability=one, cubes=one, stretch=one))
    assert (ranges.cycles >= 0).all()
    assert 0 < ranges.moment(3) < np.inf
