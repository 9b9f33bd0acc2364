import json
import tomllib
from math import gamma

import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError
from seaframe.elements import Material, Tube, WeldToe
from seaframe.fem import ScatterDiagram
from seaframe.reliability.life import grow_crack, weibull_ranges
from seaframe.studies import Study

STRUCTURE = """
[variables]
paris = { distribution = "lognormal", mean = 1e-11, cov = 0.7 }
shift = { distribution = "normal", mean = 0.4, std = 0.2 }
push = { distribution = "normal", mean = 1e6, std = 1e5 }

[materials]
steel = { young = 210e9, poisson = 0.3, density = 7850 }

[sections]
tube = { shape = "tube", diameter = 0.8, thickness = 0.02, material = "steel" }

[nodes]
foot = [0, 0, -10]
middle = [0, 0, 0]
head = [0, 0, 10]

[members]
lower = { nodes = ["foot", "middle"], section = "tube" }
upper = { nodes = ["middle", "head"], section = "tube" }

[supports]
foot = "fixed"

[reliability]
seed = 1

[life]
years = 20
joints = { root = { member = "lower", node = "foot" } }
ranges = { type = "weibull", shape = 1, cycles = 5e6, scale = 10e6 }
growth = { initial_depth = 3e-4, coefficient = "paris", geometry_factor = 1 }
"""
TUBE = Tube(diameter=0.8, thickness=0.02, material=Material(young=210e9, poisson=0.3, density=7850))
EFFORT = 2 * (3e-4**-0.5 - 0.02**-0.5) / np.pi**1.5
"""The coefficient times the yearly sum of cubed ranges (MPa) times the years to a through crack."""
PARIS = stats.lognorm(np.log(1.49) ** 0.5, scale=1e-11 / 1.49**0.5)
YEARS = np.arange(1, 21)
THROUGH = PARIS.sf(EFFORT / (5e6 * gamma(4) * 1e3 * YEARS))
INSPECTION = {"pod": {"median": 1e-3, "slope": 2}, "pfa": 0.01, "sizing_error": 3e-4}


def run(tables=None, folder=".", **life):
    source = tomllib.loads(STRUCTURE) | (tables or {})
    source["life"] |= life
    return json.loads(Study(source, folder=folder).run().to_json())


def test_with_no_limit_state_a_through_crack_is_the_failure():
    life = run(sn={"curve": "D", "environment": "free_corrosion", "shift": "shift"}, samples=32768)["life"]
    assert (life["years"], life["plan"]) == (YEARS.tolist(), [])
    assert life["cumulative_pf"][4:] == pytest.approx(THROUGH[4:], rel=0.05)
    root, median = life["joints"]["root"], 10**12.087 / (5e6 * 6e3)
    assert root["fatigue_life"] == pytest.approx(median)
    assert root["sn_pf"][4:] == pytest.approx(stats.norm.cdf(np.log10(YEARS / median) / 0.2)[4:], rel=0.05)
    assert (root["member"], root["node"], root["position"]) == ("lower", "foot", [0, 0, -9.2])


def pulled(limit, supports):
    return {
        "supports": supports,
        "loads": [{"type": "nodal", "node": "middle", "force": [0, 0, "push"]}],
        "responses": {"rise": {"quantity": "displacement", "node": "middle", "component": "z"}},
        "limit_states": {"rise": f"{limit * 10 / (210e9 * TUBE.area)} - rise"},
        "reliability": {"method": "form", "seed": 1},
    }


def test_a_severed_member_is_analysed_only_when_asked():
    held = pulled(1.2e6, {"foot": "fixed", "head": "fixed"})
    fails, analysed = (run(held, severed=severed)["life"] for severed in ("fails", "analysed"))
    assert fails["joints"]["root"]["consequence"] > 0.5
    # Parted, the lower tube leaves the whole force to the upper one: the index is 2. A crack is severed for
    # fewer years than it is through.
    upper = np.cumsum(THROUGH) * stats.norm.sf(2)
    assert 0.5 * upper[-1] < analysed["cumulative_pf"][-1] < upper[-1]


def test_the_intact_structure_sets_the_floor_and_a_mechanism_fails():
    alone = pulled(1.4e6, {"foot": "fixed"})
    fails, analysed = (run(alone, severed=severed)["life"] for severed in ("fails", "analysed"))
    assert fails["annual_pf"][0] == pytest.approx(stats.norm.sf(4), rel=1e-3)
    assert analysed["annual_pf"] == fails["annual_pf"]
    assert THROUGH[-4] < fails["cumulative_pf"][-1] < THROUGH[-1]  # Severing comes a little after a through crack.


def test_a_storm_with_nothing_random_fails_the_structure_from_some_size_of_crack():
    tables = pulled(1.02e6, {"foot": "fixed"}) | {"loads": [{"type": "nodal", "node": "middle", "force": [0, 0, 1e6]}]}
    life = run(tables | {"reliability": {"method": "monte_carlo", "samples": 10, "seed": 1}})["life"]
    assert life["intact_pf"] == 0
    assert THROUGH[-3] < life["cumulative_pf"][-1] < THROUGH[-1]


def test_a_plan_is_searched_for_and_can_be_given_back():
    keys = {"inspection": INSPECTION, "target_pf": 1e-3, "costs": {"inspection": 1, "repair": 5, "failure": 100}}
    found = run(**keys)["life"]
    assert found["plan"]
    assert max(found["annual_pf"]) <= 1e-3 < max(found["uninspected_pf"])
    assert run(plan=found["plan"], **keys)["life"] == found
    assert run(plan=[], **keys)["life"]["meets_target"] is False


def test_findings_move_the_forecast_each_way():
    def last(**finding):
        return run(inspection=INSPECTION, findings=[{"year": 8, **finding}])["life"]["cumulative_pf"][-1]

    coefficients = PARIS.ppf((np.arange(200_000) + 0.5) / 200_000)
    shrunk = 3e-4**-0.5 - coefficients * 5e6 * 6e3 * np.pi**1.5 / 2 * np.array([[8], [20]])
    then, later = shrunk > 0.02**-0.5
    missed = then / (1 + (shrunk[0] ** -2 / 1e-3) ** 2)
    assert last() == pytest.approx(missed @ ~later / missed.sum(), rel=0.03)
    assert last(size=4e-3) > 0.99


def test_a_record_from_a_file_and_a_joints_own_keys(tmp_path):
    (tmp_path / "gauge.csv").write_text("time,stress\n" + "".join(f"{i},{(-1) ** i * 20}\n" for i in range(101)))
    record = {"type": "history", "file": "gauge.csv", "column": "stress", "duration": 500, "probability": 0.5}
    joints = {
        "root": {"member": "lower", "node": "foot"},
        "gauged": {"member": "upper", "node": "middle", "ranges": record, "stress_factor": 1e6},
    }
    found = run(folder=tmp_path, joints=joints)["life"]["joints"]
    assert found["gauged"]["through_time"] == pytest.approx(EFFORT / (1e-11 * 0.05 * 365.25 * 86400 * 40**3))
    assert found["root"]["through_time"] == pytest.approx(EFFORT / (1e-11 * 5e6 * 6e3))


def test_the_studys_own_transient_gives_the_ranges():
    tables = {
        "loads": [{"type": "nodal", "node": "head", "force": [0, 0, 1e6], "time": {"shape": "sine", "frequency": 0.1}}],
        "transient": {"duration": 102.5, "step": 0.25},
    }
    life = run(tables, ranges={"type": "transient", "start": 2.5})["life"]
    cubes = 0.1 * 365.25 * 86400 * (2 / TUBE.area) ** 3
    assert life["joints"]["root"]["through_time"] == pytest.approx(EFFORT / (1e-11 * cubes), rel=0.01)


def test_waves_load_the_hot_spot_that_faces_them():
    sea = {"sea": {"depth": 10, "drag": 0, "inertia": 2}}
    scatter = {"type": "scatter", "significant_height": [0.5], "peak_period": [5], "probability": [1], "headings": [90]}
    weibull = {"type": "weibull", "shape": 1, "cycles": 5e6, "wave": {"height": 2, "period": 6}}
    assert run(sea, ranges=scatter)["life"]["joints"]["root"]["hot_spot"] in ("weld 0°", "weld 180°")
    assert run(sea, ranges=weibull)["life"]["joints"]["root"]["hot_spot"] in ("weld 90°", "weld 270°")


def test_a_variable_shared_with_the_storm_is_warned_of():
    warnings = run(pulled(1.4e6, {"foot": "fixed"}), stress_factor="push / 1e6")["warnings"]
    assert any("both depend on push" in text for text in warnings)


@pytest.mark.parametrize(
    ("life", "message"),
    [
        ({"target_pf": "paris"}, "target_pf cannot depend on the variable 'paris'"),
        ({"joints": {"a": {"member": "lower", "node": "foot", "factors": {"crown": "shift"}}}}, "stress_factor"),
        ({"joints": {"a": {"member": "lower", "node": "foot", "factors": {"crown": 2}}}}, "hot-spot stresses already"),
        ({"joints": {"a": {"member": "lowr", "node": "foot"}}}, "joints.a.*Did you mean 'lower'"),
        ({"plan": [{"year": 5}]}, "need the key 'inspection'"),
        ({"inspection": {"pod": 0.9}}, "not used"),
        ({"inspection": {"pod": 0.9}, "plan": [{"year": 5, "joints": ["rot"]}]}, "Did you mean 'root'"),
        ({"inspection": {"pod": 0.9}, "findings": [{"year": 5, "size": 1e-3}]}, "sizing_error"),
        ({"sn": {"curve": "T"}}, "curve and environment"),
        ({"ranges": {"type": "transient"}}, r"\[transient\]"),
        ({"limit_states": ["sway"]}, "unknown limit state"),
    ],
)
def test_bad_input(life, message):
    with pytest.raises(InputError, match=message):
        run(**life)


def without_growth(tables=None, **life):
    source = tomllib.loads(STRUCTURE) | (tables or {})
    source["life"] = {key: value for key, value in (source["life"] | life).items() if key != "growth" and value}
    return Study(source).run()


def test_sn_lives_alone_with_a_design_factor_at_every_can():
    sn = {"log_a": 12, "slope": 3, "design_factor": 3}
    result = without_growth(joints=None, girth_welds=[{"spacing": 4, "sn": sn}])
    joints = json.loads(result.to_json())["life"]["joints"]
    assert len(joints) == 2 + 2 * 2
    assert joints["upper, 3.333 m from middle"]["position"] == pytest.approx([0, 0, 10 / 3])
    assert joints["lower at foot, girth"]["utilisation"] == pytest.approx(3 * 20 * 5e6 * 6e3 / 1e12)
    assert "6 of 6 welds above 1" in str(result.life)
    with pytest.raises(InputError, match="'target_pf' needs cracks that grow"):
        without_growth(sn=sn, target_pf=1e-4)


def test_a_pod_curve_by_name_is_its_median_and_slope():
    def last(**inspection):
        return run(inspection=inspection, plan=[{"year": 10}])["life"]["annual_pf"][-1]

    assert last(pod="visual_easy") == pytest.approx(last(pod={"median": 0.01578, "slope": 1.079}, measure="length"))
    assert last(pod="mpi_underwater") == pytest.approx(last(pod={"median": 0.00116, "slope": 0.9}))


def test_there_is_one_intact_pf():
    tables = pulled(1.3e6, {"foot": "fixed"}) | {"reliability": {"method": "importance", "samples": 500, "seed": 1}}
    result = run(tables)
    assert result["life"]["intact_pf"] == result["limit_states"]["rise"]["pf"]


def test_a_through_crack_in_a_thin_can_is_a_severed_member():
    thin = {"sections": {"tube": {"shape": "tube", "diameter": 6, "thickness": 0.02, "material": "steel"}}}
    result = run(pulled(1.4e6, {"foot": "fixed"}) | thin | {"limit_states": {"rise": "3.6e-4 / 2 - rise"}})
    assert any("too thin" in text for text in result["warnings"])
    assert result["life"]["joints"]["root"]["risk"] == pytest.approx(THROUGH[-1], rel=0.05)


def test_a_severed_member_doubles_the_stress_in_its_twin():
    """Two tubes share a pull, and nothing but the loss of both fails them. The second then cracks 8 times as fast."""
    twins = {"root": {"member": "lower", "node": "foot"}, "twin": {"member": "upper", "node": "head"}}
    keys = {"joints": twins, "severed": "analysed", "stress_factor": 1.2}
    tables = pulled(1e9, {"foot": "fixed", "head": "fixed"}) | {
        "loads": [{"type": "nodal", "node": "middle", "force": [0, 0, 1e6]}]
    }
    tables["reliability"] = {"method": "monte_carlo", "samples": 10, "seed": 1}
    life = run(tables, **keys)["life"]
    growth = {"initial_depth": 3e-4, "coefficient": 1e-11}
    effort = grow_crack(weibull_ranges(shape=1, cycles=5e6, scale=12e6), WeldToe(TUBE, geometry_factor=1), **growth)
    first, second = np.sort(effort.severed_time * 1e-11 / PARIS.rvs((2, 400_000), random_state=1), axis=0)
    assert life["cumulative_pf"][-1] == pytest.approx(np.mean(first + (second - first) / 8 < 20), rel=0.06)
    assert run(tables, **keys, redistribution=False)["life"]["cumulative_pf"][-1] < 1e-15


def test_the_frequency_domain_from_a_study(tmp_path):
    source = {
        key: value for key, value in tomllib.loads(STRUCTURE).items() if key not in ("life", "variables", "reliability")
    }
    source["sea"] = {"depth": 10, "drag": 0, "inertia": 2}
    states = {"significant_height": [0.5, 1], "peak_period": [25, 25], "probability": [1, 1], "dynamic": False}
    source["frequency_domain"] = states | {"responses": {"shear": {"quantity": "reaction", "component": "x"}}}
    found = json.loads(Study(source).run().to_json())["frequency_domain"]
    hertz = np.linspace(0.025, 0.4, 2000)
    depths = np.linspace(1e-3, 8, 4000)  # The force on a pile is Cm·ρ·A·g·tanh(kd) for each metre of amplitude.
    force = (
        2
        * 1025
        * np.pi
        * 0.16
        * 9.80665
        * np.tanh(np.interp(hertz, (0.980665 * depths * np.tanh(depths)) ** 0.5 / 2 / np.pi, depths))
    )
    variance = np.trapezoid(
        force**2 * ScatterDiagram(significant_height=1, peak_period=25, probability=1).density(hertz)[0], hertz
    )
    assert found["responses"]["shear"]["std"] == pytest.approx([variance**0.5 / 2, variance**0.5], rel=3e-3)


def test_a_brace_that_is_listed_without_its_chord_is_warned_of():
    source = tomllib.loads(STRUCTURE)
    source["nodes"]["tip"] = [5, 0, 5]
    source["sections"]["thin"] = source["sections"]["tube"] | {"diameter": 0.4}
    source["members"]["brace"] = {"nodes": ["middle", "tip"], "section": "thin"}
    source["sea"] = {"depth": 10, "drag": 1.0, "inertia": 2.0}
    ranges = {"type": "weibull", "shape": 1, "cycles": 5e6, "wave": {"height": 3, "period": 8}}
    for keys, warned in (({}, True), ({"chord": "lower"}, False)):
        source["life"] |= {"ranges": ranges, "joints": {"toe": {"member": "brace", "node": "middle"} | keys}}
        assert any("SCFs are 1" in text for text in json.loads(Study(source).run().to_json())["warnings"]) == warned
