"""`[flow_numbers]`, `[wave_surface]` and `[wind_pressures]`."""

import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError
from seaframe.studies import Study, load_result

SEA = """
[variables]
H = { distribution = "uniform", lower = 4, upper = 8 }
T = { distribution = "normal", mean = 8, cov = 0.05 }
[sea]
depth = 400
drag = 1
inertia = 2
wave = { theory = "airy", height = "H", period = "T", phase = 0, heading = 90, stretching = "none" }
marine_growth = [{ top = 0, bottom = -10, thickness = 0.05, density = 1325 }]
[reliability]
seed = 1
"""
NUMBERS = """
[flow_numbers]
diameter = 0.9
z = [-0.001, -30]
drag_tests = { bins = [10, 18.85, 30], series = [[2.2, 1.8], [2.0, 1.6]], weights = [3, 1], bottom = -10 }
"""
SURFACE = "[wave_surface]\nz = [-20, -30]\ndistances = [0, 10]\n"
WIND = """
[wind]
profile = "eurocode"
terrain = "II"
speed = 26
[wind_pressures]
height = 30
diameter = 12.6
"""


def test_the_three_tables_reach_the_result_and_the_report(tmp_path):
    result = Study(SEA + NUMBERS + SURFACE + WIND).run()
    found = result.to_dict()
    top = found["flow_numbers"]["slices"][0]["kc"]  # In deep water, KC = πH/D at the surface.
    assert (top["mean"], top["std"], top["skewness"]) == pytest.approx((6 * np.pi, 4 * np.pi / 12**0.5, 0), abs=0.01)
    assert found["flow_numbers"]["drag"]["probabilities"] == pytest.approx([1 / 8, 3 / 8, 1 / 8, 3 / 8], abs=2e-3)

    k = (2 * np.pi / stats.norm(8, 0.4).ppf((np.arange(2000) + 0.5) / 2000)) ** 2 / 9.81
    surface = found["wave_surface"]
    assert (surface["mean_wave_number"], surface["wave_number_cov"]) == pytest.approx(
        (k.mean(), k.std() / k.mean()), 0.01
    )
    turn = 10 * (
        k - k.mean()
    )  # At 10 m the exact velocity has turned by this, and the surface's points along (1, turn).
    error = turn - np.arctan(turn)
    assert surface["levels"][0]["rms_error"] == pytest.approx(np.sqrt(np.mean(error**2) / 2), rel=0.02)

    logarithm = np.log(30 / 0.05)
    peak = 0.625 * 26**2 * 0.19**2 * logarithm * (logarithm + 7)
    assert min(found["wind_pressures"]["pressure"]) == pytest.approx(-1.5 * peak)

    result.write(tmp_path)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("Gumbel fit has location", "least cosine", "without the dynamic factor"):
        assert words in report and words in " ".join(str(result).split())
    assert report.count("<img") == 3 and (tmp_path / "wind_pressures.csv").exists()
    assert load_result(tmp_path).flow_numbers.drag == found["flow_numbers"]["drag"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (NUMBERS, "flow_numbers: it needs a .sea. with a wave"),
        (SEA + NUMBERS.replace("-30", '"-H"'), "cannot depend on the variable 'H'"),
        (SEA + NUMBERS.replace("bottom = -10 }", "bottom = 5 }"), "drag_tests: no point lies between"),
        (SEA.replace('"T"', "8") + SURFACE, "make its period a variable"),
        (WIND[WIND.index("[wind_p") :], "needs a .wind."),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        Study(text).check()
