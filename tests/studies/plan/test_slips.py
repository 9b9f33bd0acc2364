"""The slips that an engineer makes: each is refused, or warned of, by name."""

import warnings
from pathlib import Path

import pytest

from seaframe.common import InputError, SeaframeWarning
from seaframe.studies import Study

MONOPILE = """
[materials]
steel = { young = 2.1e11, poisson = 0.3, density = 7850 }
[sections]
tube = { shape = "tube", diameter = 6, thickness = 0.06, material = "steel" }
[tower]
bottom = -20
segments = [{ length = 100, section = "tube" }]
[soil]
surface = -20
layers = [
  { model = "api_sand", top = 0, bottom = 9, unit_weight = 10e3, friction_angle = 35, subgrade_modulus = 25e6 },
  { model = "api_clay", top = 9, bottom = 40, unit_weight = 8e3, undrained_strength = 90e3, strain50 = 0.005 },
]
[sea]
depth = 20
drag = 0.7
inertia = 2
marine_growth = [{ top = 0, bottom = -10, thickness = 0.1, density = 1325 }]
"""
MARGIN = """
[parameters]
capacity = 200
spare = "2 * capacity"
[variables]
R = { distribution = "normal", mean = "capacity", cov = 0.1 }
S = { distribution = "normal", mean = 150, std = 15 }
[limit_states]
g = "R - S"
"""


def warnings_of(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SeaframeWarning)
        Study(text).check()
    return [str(warning.message) for warning in caught]


def test_sound_studies_are_not_warned_of():
    assert warnings_of(MONOPILE) == []
    assert Study(MARGIN).run(method="form").warnings == ()


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("diameter = 6, thickness = 0.06", "diameter = 6000, thickness = 60", "6000 m wide"),
        ("young = 2.1e11", "young = 210000", "young = 210000"),
        ("young = 2.1e11", "young = 2.1e8", "The unit is Pa"),
        ("density = 7850", "density = 7.85", "density = 7.85"),
        ("unit_weight = 10e3", "unit_weight = 10", "Soil layer 1 has unit_weight = 10"),
        ("modulus = 25e6", "modulus = 25000", "subgrade_modulus = 25000"),
        ("strength = 90e3", "strength = 90", "Soil layer 2 has undrained_strength = 90"),
        ("thickness = 0.1,", "thickness = 100,", "100 m thick"),
        ("density = 1325", "density = 1.325", "Marine growth has density"),
        ("depth = 20", "depth = 20\ndensity = 1.025", "The sea has density"),
        ("surface = -20", "surface = 20", "seabed at z = -20"),
        ("bottom = -20", "bottom = 0", "ends at z = 0, above the seabed"),
    ],
)
def test_a_slip_of_units_or_levels(right, wrong, words):
    (message,) = warnings_of(MONOPILE.replace(right, wrong))
    assert words in message


def test_a_percentage_for_a_cov():
    (message,) = Study(MARGIN.replace("cov = 0.1", "cov = 10")).run(method="form").warnings
    assert "10 % is 0.1" in message


def test_a_margin_the_wrong_way_round():
    (message,) = Study(MARGIN.replace("R - S", "S - R")).run(method="form").warnings
    assert "'g' already fails" in message and "-50" in message


def test_a_variable_or_a_swept_parameter_that_nothing_uses():
    (message,) = warnings_of(MARGIN.replace("R - S", "R - 150") + "[sweep]\nspare = [1, 2]\ncapacity = [1, 2]")
    assert "uses 'S', 'spare'." in message
    correlated = '[[correlations]]\nbetween = ["R", "S"]\npearson = 0.5'
    assert warnings_of(MARGIN.replace("R - S", "R - 150") + correlated) == []


@pytest.mark.parametrize("path", ["my study.toml", Path("study.toml")])
def test_a_file_name_for_a_text(path):
    with pytest.raises(InputError, match="load_study reads a file"):
        Study(path)


def test_a_variable_for_a_parameter():
    with pytest.raises(InputError, match="'R' is a variable"):
        Study(MARGIN).with_values(R=3)
    assert Study(MARGIN).with_values(capacity=3).parameters == {"capacity": 3, "spare": 6}


def test_run_takes_the_stopping_rules():
    state = Study(MARGIN).run(method="monte_carlo", target_cov=0.02, seed=1).limit_states["g"]
    assert state.cov <= 0.02
    assert Study(MARGIN).run(method="monte_carlo", max_calls=300, seed=1).limit_states["g"].calls == 300


def test_a_response_that_nothing_moves_has_no_spread_and_no_shares():
    text = MARGIN + '[responses]\nfixed = "3847.2 / 7"\n[sensitivity]\nsamples = 64'
    (row,) = (line for line in str(Study(text).run(method="sobol", samples=256)).splitlines() if "fixed" in line)
    assert row.split() == ["fixed", "549.6", "549.6", "0"]


def test_a_variable_may_be_named_self():
    state = Study(MARGIN.replace("R", "self")).run(method="form").limit_states["g"]
    assert state.sensitivities["self"]["cov"] == pytest.approx(-50 * 20 * 200 / 25**3, rel=1e-4)
