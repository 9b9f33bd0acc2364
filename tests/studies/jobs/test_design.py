import pytest

from seaframe.common import InputError
from seaframe.reliability.design import InfeasibleError
from seaframe.studies import Study

BEAM = """
[parameters]
strength = 235e6
[design]
minimize = "steel"
method = "deterministic"
safety_factors = { strength = "235 / 150" }
variables = { b = { lower = 0.01, upper = 0.05, start = 0.02 }, h = { lower = 0.01, upper = 0.05, start = 0.02 } }
[materials]
steel = { young = 210e9, poisson = 0.3, density = 7850 }
[sections]
bar = { shape = "rectangle", width = "b", height = "h", material = "steel" }
[nodes]
left = [0, 0, 0]
load = [0.25, 0, 0]
right = [1, 0, 0]
[members]
short = { nodes = ["left", "load"], section = "bar" }
long = { nodes = ["load", "right"], section = "bar" }
[supports]
left = ["x", "y", "z", "rx"]
right = ["y", "z"]
[[loads]]
type = "nodal"
node = "load"
force = [0, 0, -2000]
[responses]
steel = { quantity = "volume" }
stress = { quantity = "stress" }
[limit_states]
yielding = "strength - stress"
"""

MEANS = """
[parameters]
nominal = "2 * d"
[variables]
r = { distribution = "normal", mean = "nominal", std = 0.3 }
s = { distribution = "normal", mean = 5, std = 0.4 }
[limit_states]
g = "r - s"
[design]
minimize = "d + e"
target_beta = { g = 3 }
constraints = { wide = "e - d / 2" }
variables = { d = { lower = 1, upper = 9 }, e = { lower = 0, upper = 9 } }
"""


def test_the_beam_of_the_thesis_through_the_solver():
    result = Study(BEAM).run().to_dict()
    assert result["design"]["values"] == pytest.approx({"b": 0.010, "h": 0.03873}, rel=1e-4)
    assert result["responses"] == pytest.approx({"steel": 3.873e-4, "stress": 150e6}, rel=1e-4)


def test_a_mean_that_follows_the_design_through_a_parameter():
    result = Study(MEANS).run(seed=1).to_dict()
    assert result["design"]["values"] == pytest.approx({"d": 3.25, "e": 1.625}, rel=1e-4)
    assert result["design"]["meets_target"]
    assert result["limit_states"]["g"]["beta"] == pytest.approx(3, abs=0.06)


def test_an_infeasible_study():
    with pytest.raises(InfeasibleError, match=r"infeasible.*'g' at beta 3.*d = 3 \(its upper bound\)"):
        Study(MEANS.replace("lower = 1, upper = 9", "lower = 1, upper = 3")).run()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("e - d / 2", "e >= d / 2", "at least zero"),
        ("lower = 0,", 'lower = "d",', "only parameters"),
        ("{ g = 3 }", "{ gg = 3 }", "Did you mean 'g'"),
        ("wide =", "g =", "both a constraint and a limit state"),
        ("lower = 1,", "lower = 1, start = 10,", "variables.d: start"),
    ],
)
def test_refusals(old, new, words):
    with pytest.raises(InputError, match=words):
        Study(MEANS.replace(old, new)).run()
