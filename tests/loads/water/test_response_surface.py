from dataclasses import replace

import numpy as np
import pytest

from seaframe.common import GRAVITY, InputError
from seaframe.loads import Airy, Current, Sea, Stokes, kinematic_surface
from seaframe.loads.morison.static import sea_moments

POINTS = np.array([(15.0, 4, -10), (-20, 0, -45), (30, -8, -90)])


def sea_of(wave, **options):
    return Sea(depth=100, drag=1, inertia=2, wave=wave, **options)


@pytest.mark.parametrize("theory", [Airy, Stokes])
def test_it_is_exact_at_the_mean_wave_number(theory):
    exact = sea_of(theory(height=20, period=14, heading=20), current=Current(speed=1))
    surface = replace(exact, wave=replace(exact.wave, mean_wave_number=exact.wave_number))
    assert surface.kinematics(POINTS, 2.0).acceleration == pytest.approx(exact.kinematics(POINTS, 2.0).acceleration)
    assert kinematic_surface(exact, POINTS, phase=-25).error == pytest.approx(0, abs=1e-12)


def test_airy_follows_the_papers_formulas():
    k, mean, phase = np.array([[0.016], [0.025]]), 0.02, 0.4
    omega = np.sqrt(GRAVITY * k * np.tanh(100 * k))
    wave = Airy(height=10, period=2 * np.pi / omega[:, 0], stretching="vertical", mean_wave_number=mean)
    surface = kinematic_surface(sea_of(wave), POINTS, phase=np.degrees(phase))
    x, above = POINTS[:, 0], POINTS[:, 2] + 100

    def angle(k):
        return np.arctan(np.tanh(k * above) * np.tan(k * x - phase))

    def factor(k):
        return np.sqrt(1 - np.sin(k * x - phase) ** 2 / np.cosh(k * above) ** 2)

    mu = (k - mean) * (angle(mean + 1e-8) - angle(mean - 1e-8)) / 2e-8
    profile = 5 * omega * np.cosh(k * above) / np.sinh(100 * k)
    a, turn = profile * factor(mean) / np.hypot(1, mu), angle(k) - angle(mean)
    assert surface.direction[0] == pytest.approx(np.column_stack([np.cos(angle(mean)), 0 * x, np.sin(angle(mean))]))
    assert surface.a == pytest.approx(a)
    assert surface.b == pytest.approx(mu * a)
    assert surface.cosine == pytest.approx((np.cos(turn) + mu * np.sin(turn)) / np.hypot(1, mu))
    assert surface.factor == pytest.approx(factor(k))
    assert surface.profiles[..., 0] == pytest.approx(profile)


def test_the_error_of_direction_is_of_second_order():
    mean = sea_of(Airy(height=5, period=14)).wave_number
    sea = sea_of(Airy(height=5, period=14 + np.array([0.005, 0.01]), mean_wave_number=mean))
    surface = kinematic_surface(sea, POINTS[1])
    sines = np.linalg.norm(np.cross(surface.velocity, surface.exact), axis=-1)
    assert np.log2(sines[1] / sines[0]) == pytest.approx(2, abs=0.05)


def test_morison_loads_use_it(frame, dense_moments):
    exact = sea_of(Stokes(height=20, period=12.5))
    surface = replace(exact, wave=replace(exact.wave, mean_wave_number=0.02))
    expected = dense_moments(surface, frame, -10.0)
    gaps = [np.abs(sea_moments(sea, frame, -10.0)[..., 0] - expected).max() for sea in (surface, exact)]
    assert gaps[0] < 2e-4 * np.abs(expected).max() < gaps[1] / 10


def test_it_needs_a_regular_wave():
    with pytest.raises(InputError, match="regular wave"):
        kinematic_surface(sea_of(None), POINTS)
