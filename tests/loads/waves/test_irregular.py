import numpy as np
import pytest
from scipy.signal import welch

from seaframe.common import InputError, SeaframeWarning
from seaframe.common.samples import take
from seaframe.loads import Airy, Current, Irregular, NewWave, Sea, WaveComponents
from seaframe.loads.morison.static import sea_moments, sea_phase


def sea_of(wave, **options):
    return Sea(depth=60, drag=1, inertia=2, wave=wave, **options)


def textbook_spectrum(f, height, period, gamma):
    """DNV's form of JONSWAP, whose normalising factor is good to a per cent."""
    peak = gamma ** np.exp(-((f * period - 1) ** 2) / (2 * np.where(f * period < 1, 0.07, 0.09) ** 2))
    return (
        (1 - 0.287 * np.log(gamma)) * 5 / 16 * height**2 / period**4 / f**5 * np.exp(-1.25 / (f * period) ** 4) * peak
    )


@pytest.mark.parametrize(("spectrum", "gamma"), [("jonswap", 3.3), ("pierson_moskowitz", 1.0)])
def test_a_record_gives_back_its_height_and_spectrum(spectrum, gamma):
    wave = Irregular(significant_height=5, peak_period=10, seed=4, spectrum=spectrum, duration=3600)
    record = sea_of(wave).elevation(13.0, 2.0, np.arange(7200) / 2)
    assert 4 * record.std() == pytest.approx(5, rel=1e-9)
    f, estimate = welch(record, fs=2, window="boxcar", nperseg=len(record))
    band = (f > 0.06) & (f < 0.49)
    assert estimate[band] == pytest.approx(textbook_spectrum(f[band], 5, 10, gamma), rel=0.01)
    assert wave.density(f[band]) == pytest.approx(estimate[band], rel=1e-6)


def test_seeds_fix_the_record_of_each_sample():
    period, seed = np.linspace(7, 12, 10), np.array([1, 1, 2, 3, 4, 5, 6, 7, 8, 9.5])
    sea = sea_of(Irregular(significant_height=3, peak_period=period, seed=seed, spreading=2, duration=300))
    times = np.arange(300.0)
    records = sea.elevation(5, 9, times)
    for n in (0, 4, 9):
        assert take(sea, n).elevation(5, 9, times) == pytest.approx(records[n], abs=1e-11)
    assert np.corrcoef(records)[0, 1] > 0.7 > 0.4 > abs(np.corrcoef(records)[1, 2])


@pytest.mark.parametrize("power", [2, 8])
def test_spreading_shares_the_velocity_between_directions(power):
    wave = Irregular(
        significant_height=2, peak_period=8, seed=1, heading=90, spreading=power, directions=36, duration=3600
    )
    across, along, _ = sea_of(wave).kinematics((0, 0, -6), np.arange(3600.0)).velocity.var(axis=0)
    assert across / (across + along) == pytest.approx(1 / (power + 2), rel=0.08)  # the mean of sin² under cosⁿ


def test_new_wave_is_the_autocorrelation_of_its_sea():
    sea = sea_of(NewWave(crest=9, peak_period=12, focus_time=40))
    f, lags = np.linspace(0.5, 5, 20_000) / 12, np.array([0, 1.5, 5, -11, 30])
    spectrum = textbook_spectrum(f, 1, 12, 3.3)
    expected = 9 * np.cos(2 * np.pi * np.outer(lags, f)) @ spectrum / spectrum.sum()
    assert sea.elevation(time=40 + lags) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("stretching", ["wheeler", "vertical", "none"])
def test_one_component_is_an_airy_wave(frame, stretching):
    current = Current(speed=1, doppler=True)
    component = WaveComponents(
        amplitudes=[4], periods=[9], phases=[-30], headings=[15], heading=5, stretching=stretching
    )
    airy = Airy(height=8, period=9, heading=20, stretching=stretching)
    expected = sea_moments(sea_of(airy, current=current), frame, -30.0)
    assert sea_moments(sea_of(component, current=current), frame, 0.0) == pytest.approx(expected, abs=0.01)


def test_an_opposing_current_removes_the_waves_that_it_blocks():
    sea = sea_of(WaveComponents(amplitudes=[1, 0.5], periods=[12, 3]), current=Current(speed=-2, doppler=True))
    with pytest.warns(SeaframeWarning, match="blocks"):
        assert sea.elevation() == pytest.approx(1)


def test_warnings(frame):
    with pytest.warns(SeaframeWarning, match="one instant"):
        sea_phase(sea_of(Irregular(significant_height=3, peak_period=9, seed=1)), frame)
    with pytest.warns(SeaframeWarning, match="steepness"):
        sea_of(Irregular(significant_height=8, peak_period=6, seed=1))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"phase": "worst"}, "no worst phase"),
        ({"spectrum": "pierson_moskowitz", "gamma": 2}, "gamma"),
        ({"duration": 20}, "duration"),
        ({"duration": 1e9}, "duration"),
        ({"seed": -1}, "seed"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        Irregular(**{"significant_height": 3, "peak_period": 9, "seed": 1} | options)
