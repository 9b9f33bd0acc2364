import subprocess
import sys

import numpy as np
import pytest
import raschii

from seaframe.common import GRAVITY, ConvergenceError, InputError, SeaframeWarning
from seaframe.common.errors import collect_warnings
from seaframe.common.samples import take
from seaframe.loads import Airy, Current, Sea, Stokes, StreamFunction


def sea_of(wave, depth=30.0, **options):
    return Sea(depth=depth, drag=1.0, inertia=2.0, wave=wave, **options)


def wet_points(sea):
    x, share = np.meshgrid(np.linspace(0, sea.wavelength, 13), [0.0, 0.4, 0.8, 0.999])
    z = -sea.depth + share * (sea.depth + sea.elevation(x))
    return np.column_stack([x.ravel(), 0 * x.ravel(), z.ravel()])


def assert_same_as_raschii(sea, theirs, tolerance):
    points, time, dt = wet_points(sea), 1e-9, 1e-4
    x, z = points[:, 0], points[:, 2] + sea.depth
    assert theirs.period == pytest.approx(sea.wave.period, rel=tolerance)
    assert sea.elevation(x) == pytest.approx(theirs.surface_elevation(x) - sea.depth, abs=tolerance * sea.wave.height)
    before, velocity, after = (theirs.velocity(x, z, time + n * dt, all_points_wet=True) for n in (-1, 0, 1))
    ours = sea.kinematics(points)
    assert ours.velocity[:, ::2] == pytest.approx(velocity, abs=tolerance * np.abs(velocity).max())
    assert ours.acceleration[:, ::2] == pytest.approx((after - before) / (2 * dt), abs=1e-6 * np.abs(velocity).max())


def test_airy_follows_its_closed_form(wave_number):
    sea = sea_of(Airy(height=6, period=9, heading=30, phase=25, stretching="vertical"))
    k, omega, point, time = wave_number(9, 30), 2 * np.pi / 9, np.array([12.0, -7, -11]), 1.3
    along = np.array([np.cos(np.pi / 6), 0.5, 0])
    angle = k * point @ along - omega * time - np.radians(25)
    even, odd = (3 * omega * f(k * 19) / np.sinh(k * 30) for f in (np.cosh, np.sinh))
    motion = sea.kinematics(point, time)
    assert sea.elevation(12, -7, time) == pytest.approx(3 * np.cos(angle))
    assert motion.velocity == pytest.approx(even * np.cos(angle) * along + [0, 0, odd * np.sin(angle)])
    assert motion.acceleration / omega == pytest.approx(even * np.sin(angle) * along - [0, 0, odd * np.cos(angle)])


def test_dispersion_from_shallow_to_very_deep():
    depth = np.geomspace(0.5, 5000, 200)
    k = sea_of(Airy(height=1e-3, period=6), depth).wave_number
    assert GRAVITY * k * np.tanh(k * depth) == pytest.approx((2 * np.pi / 6) ** 2, rel=1e-13)


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("depth", [20.0, 40.0, 100.0, 400.0])
@pytest.mark.parametrize("height", [1.0, 5.0, 9.0])
def test_stokes_against_raschii(order, depth, height):
    sea = sea_of(Stokes(height=height, period=9, order=order), depth)
    assert_same_as_raschii(sea, raschii.StokesWave(height, depth, sea.wavelength, N=order, g=GRAVITY), 1e-8)


@pytest.mark.parametrize(("height", "period", "depth"), [(9, 11, 30), (5.5, 12, 10), (10, 8, 200)])
def test_stream_function_against_raschii(height, period, depth):
    sea = sea_of(StreamFunction(height=height, period=period), depth)
    assert_same_as_raschii(sea, raschii.FentonWave(height, depth, sea.wavelength, N=16, g=GRAVITY), 1e-6)


@pytest.mark.parametrize("theory", [Airy, Stokes, StreamFunction])
def test_crest_minus_trough_is_the_height_and_the_mean_is_still_water(theory):
    height = np.array([0.0, 4.0, 12.0])
    sea = sea_of(theory(height=height, period=11), np.array([30.0, 3000.0, 35.0]), tide=1.0, surge=0.5)
    surface = sea.elevation(time=np.arange(64) / 64 * 11)
    assert surface[:, 0] - surface[:, 32] == pytest.approx(height, abs=1e-7)
    assert surface.mean(axis=1) == pytest.approx(1.5)


@pytest.mark.parametrize("theory", [Airy, Stokes, StreamFunction])
def test_a_uniform_current_carries_the_wave_unchanged(theory):
    current = Current(speed=1.5, heading=60, doppler=True)
    carried = sea_of(theory(height=7, period=10), current=current)
    intrinsic = 2 * np.pi / (2 * np.pi / 10 - carried.wave_number * 0.75)
    plain = sea_of(theory(height=7, period=intrinsic), current=Current(speed=1.5, heading=60))
    assert carried.wavelength == pytest.approx(plain.wavelength, rel=1e-7)
    points = wet_points(plain)
    assert carried.kinematics(points).velocity == pytest.approx(plain.kinematics(points).velocity, abs=1e-6)
    assert carried.kinematics(points).acceleration == pytest.approx(plain.kinematics(points).acceleration, abs=1e-6)
    assert carried.elevation(time=10) == pytest.approx(carried.elevation(time=0))


def test_a_sheared_current_carries_the_wave_at_its_weighted_speed():
    sea = sea_of(Airy(height=2, period=10), current=Current(speed=2, profile=[(0, 1), (-30, 0)], doppler=True))
    k = sea.wave_number
    drift = 2 * (1 - np.tanh(30 * k) / (60 * k))  # the closed form for a constant shear
    assert np.sqrt(GRAVITY * k * np.tanh(30 * k)) + k * drift == pytest.approx(2 * np.pi / 10, rel=1e-6)


def test_a_blocked_wave_is_refused_alone_and_marked_in_a_batch():
    with pytest.raises(ConvergenceError, match="blocks"):
        sea_of(Airy(height=1, period=4), current=Current(speed=-2.0, doppler=True))
    with pytest.warns(SeaframeWarning, match="In 1 sample: the current blocks"):
        sea = sea_of(Airy(height=0.1, period=4), current=Current(speed=np.array([-1.0, -2.0]), doppler=True))
    assert np.isnan(sea.elevation()).tolist() == [False, True]


@pytest.mark.parametrize(
    ("wave", "depth", "limit"),
    [
        (Airy(height=9, period=6), 100, "Miche"),
        (Airy(height=8.5, period=12), 10, "0.78 d"),
        (Stokes(height=3, period=14), 10, "Ursell"),
    ],
)
def test_a_wave_outside_its_theory_names_the_limit(wave, depth, limit):
    with collect_warnings() as log:
        sea_of(wave, depth)
    assert any(limit in sentence for sentence in log.sentences())


def test_a_batch_counts_its_breaking_waves_once():
    with collect_warnings() as log:
        sea = sea_of(Stokes(height=np.array([3.0, 10, 11, 4]), period=6), 100)
        take(sea, slice(1, 3)).elevation()
    assert [sentence[:29] for sentence in log.sentences()] == ["In 2 samples: The wave breaks"]


def test_a_stream_function_wave_above_breaking_is_refused():
    with pytest.raises(ConvergenceError, match="breaking limit"):
        sea_of(StreamFunction(height=9, period=10, order=8), 10)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Airy(height=-1, period=8), "height"),
        (lambda: Airy(height=1, period=0), "period"),
        (lambda: Airy(height=1, period=8, phase="best"), "'worst'"),
        (lambda: Airy(height=1, period=8, stretching="weeler"), "Did you mean 'wheeler'"),
        (lambda: Stokes(height=1, period=8, order=6), "limit of 5"),
        (lambda: sea_of(Airy(height=70, period=8)), "twice the water's depth"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_describing_a_sea_loads_no_compiler():
    code = (
        "import sys; from seaframe.loads import *; Sea(depth=9, drag=1, inertia=2, wave=Stokes(height=1, period=5)); "
        "assert not {'numba', 'scipy', 'raschii'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-P", "-c", code], check=True)
