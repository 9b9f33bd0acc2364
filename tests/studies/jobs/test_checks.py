"""Storms, envelopes and `[checks]` in a study: its answers, its files and its refusals."""

import csv

import numpy as np
import pytest

from seaframe.common import InputError
from seaframe.fem import buckling, code_check, storm_loadings
from seaframe.studies import Study, load_result, load_study

JACKET = """
[parameters]
H = 12
fy = 355e6
[materials]
steel = { young = 2.1e11, poisson = 0.3, density = 7850, yield_strength = "fy" }
[sections]
leg = { shape = "tube", diameter = 1.2, thickness = 0.04, material = "steel" }
brace = { shape = "tube", diameter = 0.5, thickness = 0.016, material = "steel" }
[jacket]
bottom = -25
top = 12
bottom_width = 16
top_width = 10
legs = 3
bays = 2
leg = "leg"
brace = "brace"
[[loads]]
type = "gravity"
[[loads]]
type = "buoyancy"
[sea]
depth = 25
drag = 1.05
inertia = 1.2
[storms."=extreme"]
headings = [0, 100]
wave = { theory = "airy", height = ["0.5 * H", "H"], period = 10 }
[checks]
code = "iso19902_2020"
combinations = ["code"]
[responses]
u = { quantity = "utilisation" }
joint = { quantity = "joint_utilisation", combination = "extreme" }
sway = { quantity = "displacement", node = "deck", component = "y", combination = "extreme" }
"""


def test_the_summary_the_files_and_the_report_lead_with_the_governing_case(tmp_path):
    study = Study(JACKET)
    result = study.run()
    result.write(tmp_path)
    expected = code_check(study.model(), "iso19902_2020", combinations=["gravity", "extreme", "extreme_opposing"])
    assert result.responses["u"] == pytest.approx(expected.member().value)
    assert result.governing["sway"]["heading"] == 100 and load_result(tmp_path).governing == result.governing
    for name, key in (("members", "u"), ("joints", "joint")):
        with open(tmp_path / f"{name}.csv", encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        values = [float(row["utilisation"]) for row in rows]
        assert np.all(np.diff(values) < 1e-8) and values[0] >= result.responses[key] * (1 - 1e-9)
        assert (rows[0]["storm"], rows[0]["heading (degrees)"]) == ("'=extreme", "100.0") and rows[0]["equation"]
    worst = result.to_dict()["checks"]["governing"]
    assert f"{worst['member']}" in str(result).splitlines()[3] and "governs" in str(result).splitlines()[3]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index(f"{worst['utilisation']:.3f}") < page.index('id="structure"') and "Utilisation." in page


@pytest.mark.filterwarnings("ignore:Member .* is cut too coarsely")
def test_a_utilisation_is_a_response_over_samples_and_buckling_takes_the_worst_heading():
    study = Study(JACKET + 'factor = { quantity = "buckling_factor", combination = "extreme" }')
    heights, strengths = np.array([8.0, 12.0, 12.0]), np.array([355e6, 355e6, 300e6])
    found = study.outputs(["u"], H=heights, fy=strengths)["u"]
    assert found[0] < found[1] < found[2] and found[1] == pytest.approx(study.outputs(["u"])["u"], rel=1e-9)
    loadings = storm_loadings(study.model(), {"default": 1.1, "=extreme": 1.35})
    factors = [buckling(item.model, 1, factors=item.factors).factor(1) for item in loadings]
    assert study.outputs(["factor"])["factor"] == pytest.approx(min(factors))


@pytest.mark.filterwarnings("ignore:Outside the range")
def test_a_joints_unity_check_sizes_a_brace_and_a_sample_with_no_answer_has_none():
    text = JACKET.replace("thickness = 0.016", 'thickness = "t"').replace('["code"]', '["extreme"]')
    design = '[design]\nminimize = "t"\nconstraints = { joints = "1 - joint" }\n'
    design += "variables = { t = { lower = 0.004, upper = 0.03, start = 0.012 } }"
    result = Study(text + design).run()
    assert result.responses["joint"] == pytest.approx(1, abs=2e-3) and 0.004 < result.design.values["t"] < 0.012
    with pytest.warns(UserWarning, match="no answer"):
        found = result.study.outputs(["u", "joint"], t=np.array([-1, 0.01]))
    assert [np.isnan(found[name]).tolist() for name in ("u", "joint")] == [[True, False]] * 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('["code"]', '["uls"]', "checks: unknown combination 'uls'"),
        ('["code"]', '["operating"]', "takes a storm whose name starts with 'operating'"),
        (', yield_strength = "fy"', "", "yield_strength"),
        ('"utilisation"', '"shell_utilisation"', "needs `shells`"),
        ('"utilisation"', '"pile_utilisation"', "there is no pile"),
        ("period = 10", "period = 10, phase = 30", "leave out the wave's phase"),
        ('[checks]\ncode = "iso19902_2020"\ncombinations = ["code"]', "", r"needs a \[checks\] table"),
    ],
)
def test_slips_are_refused_with_the_remedy(old, new, message):
    with pytest.raises(InputError, match=message):
        Study(JACKET.replace(old, new)).run()


OC4 = """
[materials]
steel = {{ young = 2.1e11, poisson = 0.3, density = 7850, yield_strength = 355e6 }}
[mesh]
file = "{}"
material = "steel"
[[masses]]
node = "24"
mass = 1e6
[[loads]]
type = "gravity"
[[loads]]
type = "buoyancy"
[sea]
depth = 50
drag = 1.0
inertia = 2.0
[storms.extreme]
headings = [0, 45, 90, 135, 180, 225, 270, 315]
wave = {{ theory = "stokes", height = 17.5, period = 12 }}
[checks]
code = "iso19902_2020"
combinations = ["extreme"]
"""


def test_the_oc4_jacket_has_the_joints_and_lengths_of_its_drawing(third_party, study_file):
    """Four bays of X-braces on four faces, and four mud braces: 16 × (4 + 4) + 8 ends, with each X taken both ways."""
    checks = load_study(study_file(OC4.format(third_party("subdyn/oc4_jacket_v5.dat").as_posix()))).run().checks
    kinds = [row["kind"] for row in checks.members]
    assert (len(checks.joints), len(kinds), kinds.count("x_brace"), kinds.count("brace")) == (136, 112, 64, 4)
