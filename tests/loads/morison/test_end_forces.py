"""The wave's pressure on ends and tapers, against linear theory and Euler's equation."""

import numpy as np
import pytest
from scipy.integrate import quad

from seaframe.elements import Material, Tube
from seaframe.fem import Model, static
from seaframe.loads import Airy, Sea, Stokes

STEEL = Material(young=210e9, poisson=0.3, density=7850)


def member(start, end, diameters, wave, **sea):
    model = Model(sea=Sea(depth=30, drag=0, inertia=0, wave=wave, **{"end_forces": True} | sea))
    model.add_node("start", start)
    model.add_node("end", end)
    first, last = (Tube(diameter=diameter, thickness=0.05, material=STEEL) for diameter in diameters)
    model.add_member("tube", "start", "end", first, end_section=last)
    model.fix("end")
    return model


def test_a_hanging_tube_a_cone_and_a_pile_on_the_seabed():
    phases = np.linspace(0, 350, 70)
    wave = Airy(height=6, period=9, phase=phases, stretching="none")
    k = Sea(depth=30, drag=0, inertia=0, wave=wave).wave_number

    def pressure(z):
        return 1025 * 9.80665 * 3 * np.cosh(k * (z + 30)) / np.cosh(30 * k)

    def lift(bottom, top, diameters):
        return -static(member((0, 0, bottom), (0, 0, top), diameters, wave)).reaction("z")

    cycle = np.cos(np.radians(phases))
    assert lift(-12, 8, (4, 4)) == pytest.approx(4 * np.pi * pressure(-12) * cycle, rel=1e-3, abs=1)
    assert lift(-30, 8, (4, 4)) == pytest.approx(0, abs=1e-3)
    down = quad(lambda z: pressure(z) * np.pi / 2 * (8 - (z + 30) / 10) / 10, -30, 0)[0]
    assert lift(-30, 10, (8, 4)) == pytest.approx(-down * cycle, rel=1e-3, abs=1)


def test_under_a_steep_wave_the_ends_of_a_level_tube_feel_the_waters_whole_acceleration():
    model = member((-0.5, 0, -4), (0.5, 0, -4), (1, 1), Stokes(height=7, period=10, phase=-40.0))
    points = np.array([[0, 0, -4], [1e-3, 0, -4], [-1e-3, 0, -4], [0, 0, -3.999], [0, 0, -4.001]])
    flow = model.sea.kinematics(points)
    (u, _, w), speeds = flow.velocity[0], flow.velocity[:, 0]
    whole = flow.acceleration[0, 0] + (u * (speeds[1] - speeds[2]) + w * (speeds[3] - speeds[4])) / 2e-3
    assert -static(model).reaction("x") == pytest.approx(1025 * np.pi / 4 * whole, rel=5e-3)


def test_the_worst_phase_counts_the_forces_on_ends():
    def shear(phase):
        model = member((-6, 0, -6), (6, 0, -6), (2, 2), Airy(height=6, period=9, phase=phase))
        return static(model).reaction("horizontal")

    assert shear("worst") == pytest.approx(shear(np.arange(360.0)).max(), rel=1e-3)
