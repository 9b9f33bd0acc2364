"""Millimetres and MPa in `[life]`, in a data file, and in a model built in Python."""

import json

import numpy as np
import pytest
from pytest import approx

from seaframe.common import SeaframeWarning
from seaframe.common.errors import collect_warnings
from seaframe.elements import Material, Tube
from seaframe.fem import Model, static
from seaframe.studies import Study

WELD = """
[variables]
flaw = { distribution = "lognormal", mean = 0.15e-3, cov = 0.66 }
[materials]
steel = { young = 2.1e11, poisson = 0.3, density = 7850 }
[sections]
tube = { shape = "tube", diameter = 2.0, thickness = 0.025, material = "steel" }
[nodes]
foot = [0, 0, 0]
top = [0, 0, 10]
[members]
pile = { nodes = ["foot", "top"], section = "tube" }
[supports]
foot = "fixed"
[life]
years = 5
samples = 256
limit_states = []
joints = { weld = { member = "pile", node = "foot" } }
sn = { log_a = 12, slope = 3, reference_thickness = 0.025 }
growth = { initial_depth = "flaw", coefficient = 5e-12 }
inspection = { pod = { median = 0.002, slope = 2 }, sizing_error = 0.0005 }
findings = [{ year = 1, size = 0.001 }]
ranges = { type = "weibull", shape = 1, cycles = 5e6, scale = 12e6 }
"""
RANGES = 'type = "weibull", shape = 1, cycles = 5e6, scale = 12e6'


def warnings_of(text, folder="."):
    with collect_warnings() as log:
        Study(text, folder=folder).check()
    return log.sentences()


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("scale = 12e6", "scale = 12", "life.ranges.scale is 12"),
        ("scale = 12e6", "largest = 250e3", "life.ranges.largest"),
        ("mean = 0.15e-3", "mean = 0.15", "life.growth.initial_depth is 0.15"),
        ("5e-12", "5.21e-13", "very low for steel"),
        ("5e-12", "5e-9", "very high for steel"),
        ("log_a = 12", "log_a = 30", "ranges in MPa"),
        ("reference_thickness = 0.025", "reference_thickness = 25", "reference_thickness is 25"),
        ("median = 0.002", "median = 2", "life.inspection.pod.median is 2"),
        ("error = 0.0005", "error = 0.5", "sizing_error is 0.5"),
        ("size = 0.001", "size = 1", "life.findings[1].size is 1"),
    ],
)
def test_a_slip_in_life(right, wrong, words):
    assert warnings_of(WELD) == ()
    (message,) = warnings_of(WELD.replace(right, wrong))
    assert words in message


def test_a_record_in_mpa(tmp_path):
    rows = "".join(f"{4 * step},{20 * (-1) ** step}\n" for step in range(101))
    text = WELD.replace(RANGES, 'type = "history", file = "gauge.csv", duration = 400').replace(
        "findings", "plan = []#"
    )
    (tmp_path / "gauge.csv").write_text("time,stress\n" + rows)
    assert "largest range is 40" in warnings_of(text, tmp_path)[0]
    (tmp_path / "gauge.csv").write_text("time (s),stress (MPa)\n" + rows)
    assert "is in MPa" in warnings_of(text, tmp_path)[0]
    result = Study(text.replace("duration", "convert_units = true, duration"), folder=tmp_path).run().to_dict()
    cycles = 50 / 400 * 365.25 * 86400
    assert result["life"]["joints"]["weld"]["fatigue_life"] == approx(1e12 / 40**3 / cycles, rel=1e-3)


def test_the_fit_command_takes_the_same_options(seaframe, tmp_path):
    (tmp_path / "waves.csv").write_text("Hs (ft)\n10\n-1\n20\n30\n")
    command = ("fit", tmp_path / "waves.csv", "--distribution", "normal", "--missing", "-1")
    assert "in ft" in seaframe(*command, "--json").json()["warnings"][0]
    found = seaframe(*command, "--convert-units", "--json").json()
    assert (found["fits"][0]["parameters"]["mean"], found["warnings"]) == (approx(6.096), [])
    assert f"convert_units = true, missing = {json.dumps([-1.0])}" in seaframe(*command, "--convert-units").out


@pytest.mark.parametrize(
    ("young", "scale", "words"),
    [(210e3, 1, "young = 210000"), (np.array([200e3, 210e3]), 1, "young = under"), (2.1e11, 1000, "2000 m wide")],
)
def test_a_model_built_in_python(young, scale, words):
    model, steel = Model(), Material(young=young, poisson=0.3, density=7850)
    model.add_node("foot", (0, 0, 0))
    model.add_node("top", (0, 0, 10 * scale))
    model.add_member("pile", "foot", "top", Tube(diameter=2 * scale, thickness=0.04 * scale, material=steel))
    model.fix("foot")
    with pytest.warns(SeaframeWarning, match=words):
        static(model)
