"""The functions of fatigue and inspection name a number that looks like millimetres or MPa."""

import numpy as np
import pytest

from seaframe.common import SeaframeWarning
from seaframe.elements import Material, Tube, WeldToe
from seaframe.reliability import life

TOE = WeldToe(Tube(diameter=1, thickness=0.04, material=Material(young=210e9, poisson=0.3, density=7850)))
RANGES = life.weibull_ranges(shape=1, cycles=5e6, scale=10e6)
DIVER = life.InspectionMethod(pod=0.9, sizing_error=5e-4)
CALLS = {
    "scale": (lambda x: life.weibull_ranges(shape=1, cycles=5e6, scale=x * np.ones(3)), 10e6, 10),
    "largest": (lambda x: life.weibull_ranges(shape=1, cycles=5e6, largest=x), 200e6, 200),
    "history": (lambda x: life.counted_ranges([0, x, -x, x], duration=10), 20e6, 20),
    "spectrum": (lambda x: life.spectral_ranges([0.1, 0.2], [x, x]), 1e15, 1e3),
    "stress_range": (life.SnCurve(log_a=12, slope=3).cycles, 100e6, 100),
    "thickness": (lambda x: life.dnv_curve("D", "air").life(RANGES, thickness=x), 0.04, 40),
    "log_a": (lambda x: life.SnCurve(log_a=x, slope=3), 12, 30),
    "initial_depth": (lambda x: life.grow_crack(RANGES, TOE, initial_depth=x, coefficient=5e-12), 1e-4, 0.1),
    "coefficient": (lambda x: life.grow_crack(RANGES, TOE, initial_depth=1e-4, coefficient=x), 1.65e-11, 5.21e-13),
    "median": (lambda x: life.PodCurve(median=x, slope=1.5), 1.5e-3, 1.5),
    "sizing_error": (lambda x: life.InspectionMethod(pod=0.9, sizing_error=x), 5e-4, 0.5),
    "size": (lambda x: life.Finding(year=5, inspection=DIVER, size=x), 3e-3, 3),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CALLS)
def test_only_the_slip_is_named(name):
    call, right, slip = CALLS[name]
    call(right)
    with pytest.warns(SeaframeWarning, match=f"{name}.* very (low|high)"):
        call(slip)
