import numpy as np
import pytest

from seaframe.common import InputError, SeaframeWarning
from seaframe.loads import EurocodeWind, PowerWind, Rnv99Wind, StructuralFactor, cylinder_pressures
from seaframe.loads.wind.structural_factor import gust_response


def structure(height, width, frequency, decrement, **options):
    return StructuralFactor(height=height, width=width, frequency=frequency, damping=decrement / 2 / np.pi, **options)


CHIMNEY = structure(60, 3, 0.7, 0.05)


def test_the_600_m_tower_of_pentek():
    """From the course StructuralWindEngineering, exercise 4. Its German annex has 1 + 6·Iv below the line."""
    wind = {"mean_speed": 47.023, "intensity": 0.14675, "length_scale": 326.246}
    found = gust_response(structure(600, 60, 46 / 600, 0.09425), "en1991_annex_b", **wind)
    assert (found.background, found.resonance, found.peak_factor) == pytest.approx((0.416, 1.275, 3), abs=5e-4)
    assert found.factor * (1 + 7 * 0.14675) / (1 + 6 * 0.14675) == pytest.approx(1.141, abs=5e-4)


def test_a_steel_chimney_by_hand_and_over_samples():
    speeds = np.array([26.0, 0.0, 40.0])
    wind = EurocodeWind(speed=speeds, terrain="II", dynamic_factor=CHIMNEY)
    found = wind.gust_response(CHIMNEY)
    assert (found.length_scale, found.resonance[0], found.peak_factor[0]) == pytest.approx(
        (122.94, 0.8778, 3.574), 2e-4
    )
    plain = EurocodeWind(speed=speeds, terrain="II")
    assert wind.pressure(30.0)[:2] == pytest.approx([1.130545 * plain.pressure(30.0)[0], 0], rel=1e-6)
    assert wind.structural_factor[2] > wind.structural_factor[0]


def test_topography_and_the_least_height():
    tall = EurocodeWind(speed=24, terrain="II", topography=1.554).gust_response(structure(178.9, 52.2, 0.25713, 0.1))
    assert (tall.mean_speed, tall.intensity, tall.length_scale) == pytest.approx((54.364, 0.084, 217.032), abs=5e-4)
    low = EurocodeWind(speed=24, terrain="IV").gust_response(structure(5, 5, 9, 0.1))
    assert low.length_scale == pytest.approx(300 * (10 / 200) ** 0.67)


def test_the_form_behind_rnv99_is_marked_as_unchecked():
    """Sellam and Haddad read 0.95 from the chart for this tower."""
    with pytest.warns(SeaframeWarning, match="unchecked"):
        wind = Rnv99Wind(zone="II", terrain="II", dynamic_factor=structure(30, 12.6, np.array([2, 9.8]), 0.03))
    assert wind.structural_factor == pytest.approx([0.9797, 0.9259], abs=1e-4)
    chosen = structure(60, 3, 0.7, 0.05, procedure="en1991_annex_b")
    assert Rnv99Wind(speed=26, terrain="II", dynamic_factor=chosen).structural_factor == pytest.approx(1.130545)
    with pytest.raises(InputError, match="peak"):
        EurocodeWind(speed=26, terrain="II", dynamic_factor=CHIMNEY, peak=False)


def test_pressures_pass_through_the_table_and_imply_its_drag():
    wind, diameters = PowerWind(speed=15, exponent=0), np.array([0.5001, 2, 10])
    found = cylinder_pressures(wind, height=10, diameter=diameters)
    assert found.reynolds == pytest.approx(diameters * 1e6)
    for row, (peak, suction, rear) in zip(
        found.coefficient, [(85, -2.2, -0.4), (80, -1.9, -0.7), (75, -1.5, -0.8)], strict=True
    ):
        assert row[[0, peak // 5, 36, -1 - peak // 5]] == pytest.approx([1, suction, rear, suction], abs=1e-3)
    drag = (found.coefficient * np.cos(np.radians(found.angle)))[:, 1:].mean(axis=1) * np.pi
    assert drag == pytest.approx([0.390, 0.611, 0.766], abs=1e-3)
    assert found.pressure[:, 0] == pytest.approx(0.5 * 1.225 * 15**2)


def test_the_ends_ease_only_the_rear_and_the_dynamic_factor_is_left_out():
    wind = EurocodeWind(speed=26, terrain="II", dynamic_factor=CHIMNEY)
    found = cylinder_pressures(wind, height=30, diameter=12.6, slenderness=10, angles=[0, -75, 90, 180])
    assert found.coefficient == pytest.approx([1, -1.5, -1.15 * (0.7 + 0.3 * 0.5**0.5), -0.8 * 0.7])
    assert found.pressure[0] == pytest.approx(EurocodeWind(speed=26, terrain="II").pressure(30))
    with pytest.warns(SeaframeWarning, match="below 5e5"):
        cylinder_pressures(wind, height=30, diameter=0.05)
