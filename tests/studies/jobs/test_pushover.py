import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError
from seaframe.studies import Study
from seaframe.studies.report.scenes import default_scene, scene_of
from seaframe.studies.study import plan_of
from seaframe.views import plot_pushover

CASES = Path(__file__).parents[2] / "cases" / "collapse"
TIES = """
[variables]
fy = { distribution = "lognormal", mean = 390e6, cov = 0.07 }
pull = { distribution = "lognormal", mean = 2.2e7, cov = 0.2 }

[materials]
steel = { young = 210e9, poisson = 0.3, density = 7850, yield_strength = "fy" }

[sections]
tube = { shape = "tube", diameter = 0.8, thickness = 0.02, material = "steel" }

[nodes]
foot = [0, 0, -10]
middle = [0, 0, 0]
other = [0, 0, -12]

[members]
short = { nodes = ["foot", "middle"], section = "tube" }
long = { nodes = ["other", "middle"], section = "tube" }

[supports]
foot = "fixed"
other = "fixed"
middle = ["x", "y", "rx", "ry", "rz"]

[[loads]]
type = "nodal"
node = "middle"
force = [0, 0, "pull"]

[pushover]
push = { default = 1 }
displacement_limit = 0.1

[responses]
rsr = { quantity = "collapse_factor" }
yields = { quantity = "first_yield_factor" }

[limit_states]
collapse = "rsr - 1"
"""
AREA = np.pi * 0.78 * 0.02


def index(ties):
    """The reliability index of so many ties, from the two lognormal variables."""
    strength, load = np.log(1 + 0.07**2), np.log(1 + 0.2**2)
    return (np.log(ties * AREA * 390e6 / 2.2e7) + (load - strength) / 2) / np.sqrt(strength + load)


def ties(**tables):
    return tomllib.loads(TIES) | tables


def test_auto_finds_the_probability_of_collapse():
    found = Study(ties(reliability={"seed": 1, "target_cov": 0.15})).run().limit_states["collapse"]
    assert found.pf == pytest.approx(stats.norm.sf(index(2)), rel=3 * 0.15)


def test_form_steps_over_the_ripple_of_a_buckling_frame():
    """Its factor is in proportion to the load, so the index of a lognormal load is known from one pushover."""
    source = tomllib.loads((CASES / "braced_bay.toml").read_text(encoding="utf-8"))
    source["loads"][2]["force"][0] = "1e6 * first * second"
    variable = {"distribution": "lognormal", "mean": 1.0, "cov": 0.15}
    source |= {"variables": {"first": variable, "second": variable}, "limit_states": {"fall": "collapse - 1"}}
    result, spread = (
        Study(source | {"reliability": {"method": "form"}}).run(),
        np.log(1 + 0.15**2),
    )
    expected = (np.log(result.responses["collapse"]) + spread) / np.sqrt(2 * spread)
    assert result.limit_states["fall"].beta == pytest.approx(expected, abs=0.01)


def test_a_design_and_inverse_form_reach_the_factor_that_their_target_needs():
    source = tomllib.loads((CASES / "braced_bay.toml").read_text(encoding="utf-8"))
    source["loads"][2]["force"][0] = "size * load"
    source["variables"] = {"load": {"distribution": "lognormal", "mean": 1.0, "cov": 0.2}}
    source["limit_states"], spread = {"fall": "collapse - 1"}, np.log(1 + 0.2**2)
    needed = np.exp(3 * np.sqrt(spread) - spread / 2)
    inverse = {"limit_state": "fall", "target_beta": 3, "solve_for": "size"}
    found = Study(
        source | {"parameters": {"size": 1e6}, "inverse_form": inverse, "reliability": {"method": "form"}}
    ).run()
    assert found.inverse_form.value == pytest.approx(1e6 * found.responses["collapse"] / needed, rel=2e-3)
    source["sections"]["brace"]["thickness"] = "wall"
    design = {
        "minimize": "wall",
        "target_beta": 3,
        "check": "form",
        "variables": {"wall": {"lower": 0.004, "upper": 0.02}},
    }
    found = Study(source | {"parameters": {"size": 1e6}, "design": design}).run()
    assert found.responses["collapse"] == pytest.approx(needed, rel=2e-3)


def test_the_collapse_factor_is_the_consequence_of_a_crack():
    """A crack that parts the short tie within the first year leaves the long one to carry the load."""
    life = {
        "years": 3,
        "severed": "analysed",
        "redistribution": False,
        "joints": {"root": {"member": "short", "node": "foot"}},
        "ranges": {"type": "weibull", "shape": 1, "cycles": 5e8, "scale": 3e7},
        "growth": {"initial_depth": 3e-4, "coefficient": 1e-11},
    }
    found = Study(ties(life=life, reliability={"method": "form", "starts": 1, "seed": 1})).run().life
    assert found.annual_pf[1:] == pytest.approx(stats.norm.sf(index(1)), rel=0.02)


def test_the_table_gives_the_curve_the_events_and_the_residual_strength(tmp_path):
    source = ties(variables={}, parameters={"fy": 390e6, "pull": 2.2e7})
    source["pushover"] |= {"residual": True}
    result, one = Study(source).run(), AREA * 390e6 / 2.2e7
    part = json.loads(result.to_json())["pushover"]
    assert part["collapse_factor"] == result.responses["rsr"] == pytest.approx(2 * one, rel=2e-3)
    assert part["first_yield"] == result.responses["yields"] < (1 + 10 / 12) * one
    assert [(event["member"], event["kind"]) for event in part["events"]] == [("short", "yields"), ("long", "yields")]
    assert part["residual"] == pytest.approx({"short": one, "long": one}, rel=2e-3)
    assert part["curve"]["displacement"][-1] == pytest.approx(0.1)
    assert "Collapse factor 1.73" in str(result) and "Of the intact" in str(result)
    result.write(tmp_path)
    assert {"pushover_curve.csv", "pushover_events.csv", "pushover_residual.csv"} <= {
        p.name for p in tmp_path.iterdir()
    }
    assert "The load-displacement curve" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_mechanism_and_the_curve_are_drawn():
    plan = plan_of(Study((CASES / "braced_bay.toml").read_text(encoding="utf-8")))
    assert default_scene(plan)[0] == "collapse"
    scene = scene_of(plan, "collapse", frames=5)
    assert scene.frames == 5 and scene.title.startswith("Collapse at a factor of 2.0")
    (axes,) = plot_pushover(plan.solver().pushover(), node="B", component="x").axes
    assert axes.lines[0].get_ydata().max() == pytest.approx(2.05, rel=0.02)
    assert any(line.get_label() == "buckles; the first is DB" for line in axes.lines)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (None, "responses.rsr: collapse_factor needs a .pushover. table"),
        ({"push": {"storm": 1}}, "pushover: push: unknown load case 'storm'"),
        ({"push": {"default": 1}, "residual": ["shrot"]}, "pushover: residual: unknown member 'shrot'"),
        ({"push": {"default": 1}, "strain_limit": 5}, "pushover: strain_limit must be .* at most 1"),
    ],
)
def test_faults_are_found_before_any_sampling(table, message):
    source = {key: value for key, value in ties(pushover=table).items() if value is not None}
    with pytest.raises(InputError, match=message):
        Study(source).run()
