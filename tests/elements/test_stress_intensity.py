import numpy as np
import pytest
from scipy.integrate import quad

from seaframe.common import InputError
from seaframe.elements import Material, Tube, WeldToe, crack_compliance, stress_intensity

STEEL = Material(young=210e9, poisson=0.3, density=7850)
TUBE = Tube(diameter=1.025, thickness=0.025, material=STEEL)


def test_a_small_through_crack_is_the_flat_plates():
    assert WeldToe(TUBE, restraint="free").through_factor(2.5) == pytest.approx(1.0, abs=0.03)


@pytest.mark.parametrize("restraint", ["joint", "free"])
def test_the_released_energy_is_that_stored_in_the_compliance(restraint):
    forces = np.array([1e6, 2e4, -3e4, 5e4, 1e5, -2e5])

    def release(angle):
        intensity = stress_intensity(TUBE, forces, half_angle=angle, restraint=restraint)
        return intensity**2 / 210e9 * 2 * 0.5 * 0.025 * np.pi / 180

    stored = forces @ crack_compliance(TUBE, half_angle=80, restraint=restraint) @ forces / 2
    assert quad(release, 0, 80)[0] == pytest.approx(stored, rel=1e-6)


def test_axial_force_drives_a_through_crack_harder_than_bending():
    angles = np.linspace(5, 120, 24)
    axial = stress_intensity(TUBE, [TUBE.area, 0, 0, 0, 0, 0], half_angle=angles)
    bending = stress_intensity(TUBE, [0, 0, 0, 0, 0, -TUBE.inertia_y / 0.5125], half_angle=angles)
    assert WeldToe(TUBE).through_factor(angles) == pytest.approx(axial / np.sqrt(np.pi * 0.5 * np.radians(angles)))
    assert (axial > bending).all()


def test_shallow_surface_cracks_have_the_half_space_limits():
    assert WeldToe(TUBE, aspect_ratio=1e-6, weld_length=0).surface_factor(1e-6) == pytest.approx(1.1215, rel=0.01)
    assert WeldToe(TUBE, aspect_ratio=1, weld_length=0).surface_factor(1e-6) == pytest.approx(
        1.04 * 2 / np.pi, rel=0.01
    )


def test_the_weld_raises_a_shallow_crack_and_wall_bending_relieves_a_deep_one():
    plain = WeldToe(TUBE, weld_length=0)
    assert WeldToe(TUBE).surface_factor(2.5e-4) / plain.surface_factor(2.5e-4) == pytest.approx(0.51 * 100**0.31)
    relief = 1 - 1.244 * 0.5 + 0.2780 * 0.25
    assert WeldToe(TUBE, bending=0.6).surface_factor(0.0125) / plain.surface_factor(0.0125) == pytest.approx(
        0.4 + 0.6 * relief, rel=1e-3
    )


def test_outside_the_compliances_range_is_refused():
    with pytest.raises(InputError, match="half_angle"):
        stress_intensity(TUBE, np.ones(6), half_angle=130)
    with pytest.raises(InputError, match="from 5 to 80"):
        stress_intensity(Tube(diameter=6, thickness=0.02, material=STEEL), np.ones(6), half_angle=30)


@pytest.mark.parametrize("slenderness", [79.9, 150, 400])
def test_a_short_crack_in_a_thin_can_follows_shallow_shell_theory(slenderness):
    """Folias's factor for a circumferential crack, √(1 + 0.3225 λ²) up to λ = 1 (Tada, Paris and Irwin)."""
    can = Tube(diameter=0.02 * (2 * slenderness + 1), thickness=0.02, material=STEEL)
    length = np.array([0.5, 1.0])
    factors = WeldToe(can, restraint="free").through_factor(np.degrees(length / slenderness**0.5))
    assert factors == pytest.approx(np.sqrt(1 + 0.3225 * length**2), rel=0.06)
