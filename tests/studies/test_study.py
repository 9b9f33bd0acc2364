"""Each key of a study reaches the physics: closed forms, through the Python API."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

from seaframe.common import GRAVITY, ConvergenceError, InputError
from seaframe.studies import Study, load_study

AREA = math.pi / 4 * (1 - 0.96**2)
EI = 2.1e11 * math.pi / 64 * (1 - 0.96**4)
STIFFNESS = 3 * EI / 20**3
PUSH = '[[loads]]\ntype = "nodal"\nnode = "top"\nforce = [1e4, 0, 0]\n'
SWAY = '[responses]\nsway = { quantity = "displacement", node = "top", component = "x" }\n'
MOMENT = '[responses]\nmoment = { quantity = "reaction", component = "ry" }\n'


def only(text):
    (value,) = Study(text).run().responses.values()
    return value


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (PUSH + SWAY, 1e4 / STIFFNESS),
        (PUSH + '[[springs]]\nnode = "top"\nx = 1e6\n' + SWAY, 1e4 / (STIFFNESS + 1e6)),
        (
            PUSH + f'[[springs]]\nnode = "top"\nmatrix = {np.diag([1e6, 0, 0, 0, 0, 0]).tolist()}\n' + SWAY,
            1e4 / (STIFFNESS + 1e6),
        ),
        (
            '[[loads]]\ntype = "point"\nmember = "shaft"\ndistance = 5\nforce = [1e4, 0, 0]\n' + SWAY,
            1e4 * 25 * 55 / 6 / EI,
        ),
        (
            '[[loads]]\ntype = "line"\nmember = "shaft"\nforce = [100, 0, 0]\nend_force = [0, 0, 0]\n' + SWAY,
            100 * 20**4 / 30 / EI,
        ),
        ('[[loads]]\ntype = "imposed_displacement"\nnode = "base"\nx = 0.01\n' + SWAY, 0.01),
        ('[[loads]]\ntype = "imposed_displacement"\nnode = "base"\nry = 0.001\n' + SWAY, 0.02),
        (
            '[[masses]]\nnode = "top"\nmass = 5e4\noffset = [2, 0, 0]\n[[loads]]\ntype = "gravity"\n' + MOMENT,
            -1e5 * GRAVITY,
        ),
        ('[groups]\nhead = ["top"]\n' + PUSH.replace("top", "head") + SWAY.replace("top", "head"), 1e4 / STIFFNESS),
        (PUSH + '[responses]\nm = { quantity = "reaction", component = "ry", about = [0, 0, 5] }', -1.5e5),
        (PUSH + '[responses]\ns = { quantity = "stress", member = "shaft" }', 2e5 * 0.5 * 2.1e11 / EI),
        (PUSH + '[responses]\nu = { quantity = "strain_energy" }', 1e8 / STIFFNESS / 2),
        (
            PUSH.replace("1e4, 0, 0", "0, 0, 1e4")
            + '[responses]\nn = { quantity = "member_force", member = "shaft", node = "base", component = "x" }',
            1e4,
        ),
        ('[responses]\nv = { quantity = "volume" }', 20 * AREA),
    ],
)
def test_statics(cantilever, tables, expected):
    assert only(cantilever + tables) == pytest.approx(expected, rel=1e-3 if "stress" in tables else 1e-9)


def test_a_rigid_arm_turns_a_force_into_a_moment(cantilever):
    text = cantilever.replace("[members]", "arm = [3, 0, 20]\n[members]") + '[[rigid_links]]\nnodes = ["top", "arm"]\n'
    load = '[[loads]]\ntype = "nodal"\nnode = "arm"\nforce = [0, 0, -1e4]\n'
    assert only(text + load + SWAY) == pytest.approx(3e4 * 20**2 / 2 / EI)


def test_flemings_springs_are_the_published_ones(cantilever):
    springs = '[[springs]]\nnode = "base"\nfleming = { bending_stiffness = 146e9, modulus = 233e6 }\n'
    sway = only(cantilever.replace('"fixed"', '["z", "rz"]') + springs + PUSH + SWAY)
    assert sway - 1e4 / STIFFNESS == pytest.approx(1e4 / 825e6 + 1e4 * 20**2 / 20.66e9, rel=2e-3)


def test_a_cracks_own_springs_hold_their_energy(cantilever):
    crack = '[[cracks]]\nmember = "shaft"\nnode = "base"\ndirection = [1, 0, 0]\nstiffness = [1e12, 1e9]\n'
    energy = '[responses]\nu = { quantity = "crack_energy", member = "shaft", node = "base" }'
    assert only(cantilever + crack + PUSH + energy) == pytest.approx(2e5**2 / 2e9)


def test_combinations_factor_their_cases(cantilever):
    cases = PUSH + PUSH.replace("1e4", "3e3") + 'case = "live"\n'
    combination = '[parameters]\ngamma = 1.5\n[combinations]\nuls = { default = 1.1, live = "gamma" }\n'
    factored = 'factored = { quantity = "reaction", component = "ry", combination = "uls" }'
    responses = Study(cantilever + cases + combination + MOMENT + factored).run().responses
    assert responses == pytest.approx({"moment": -20 * 13e3, "factored": -20 * (11e3 + 4.5e3)})


def test_a_soil_curve_from_a_file_is_the_straight_line_that_it_holds(cantilever, study_file):
    study_file("y (m);p (N/m)\n0;0\n0,5;1e7\n", "curve.csv")
    pile = cantilever.replace('"fixed"', '["z", "rz"]').replace("theory", "divisions = 40, theory")
    soil = '[soil]\nsurface = 20\n[[soil.layers]]\ntop = 0\nbottom = 20\nmodel = "table"\nfile = "curve.csv"\n'
    sway = load_study(study_file(pile + soil + PUSH + SWAY)).evaluate()["sway"]
    assert sway == pytest.approx(2 * 1e4 * (2e7 / 4 / EI) ** 0.25 / 2e7, rel=2e-3)  # Hetényi's long beam


@pytest.fixture
def oscillator(cantilever):
    """A massless cantilever whose tip mass swings at 1 Hz."""
    mass = f'[[masses]]\nnode = "top"\nmass = {STIFFNESS / (2 * math.pi) ** 2}\n'
    return cantilever.replace("7850", "0") + mass + "[transient]\nduration = 2\nstep = 0.002\n"


def test_a_released_mass_decays_by_its_dashpot(oscillator):
    dashpot = f'[[dashpots]]\nnode = "top"\nx = {2 * 0.05 * STIFFNESS / (2 * math.pi)}\n'
    history = SWAY.replace(" }", ', over_time = "history" }')
    result = Study(oscillator + "initial_velocity = { top = { x = 0.1 } }\n" + dashpot + history).run()
    damped = 2 * math.pi * math.sqrt(1 - 0.05**2)
    expected = 0.1 / damped * np.exp(-0.05 * 2 * math.pi * result.time) * np.sin(damped * result.time)
    assert result.responses["sway"] == pytest.approx(expected, abs=1e-5)
    assert len(result.to_dict()["time"]) == len(result.to_dict()["responses"]["sway"]) == 1001


def test_a_released_mass_gives_every_response_in_time(oscillator):
    responses = SWAY + "".join(
        f'{name} = {{ quantity = "{name}", node = "top", component = "x" }}\n' for name in ("velocity", "acceleration")
    )
    responses += 'energy = { quantity = "kinetic_energy" }'
    result = Study(oscillator + "initial_displacement = { top = { x = 0.01 } }\n" + responses).run()
    expected = [0.01, 0.01 * 2 * math.pi, 0.01 * 4 * math.pi**2, STIFFNESS * 1e-4 / 2]
    assert list(result.responses.values()) == pytest.approx(expected, rel=1e-3)
    assert result.histories["sway"] == pytest.approx(0.01 * np.cos(2 * math.pi * result.time), abs=1e-5)


@pytest.mark.parametrize(
    ("time", "amplification"),
    [
        ('{ shape = "step", start = 0.5 }', 2),
        ('{ shape = "ramp", duration = 1 }', 1),
        ('{ shape = "history", time = [0, 0.5, 2], factor = [0, 1, 1] }', 1 + 2 / math.pi),
        ('{ shape = "history", file = "ramp.csv", factor = "load" }', 1 + 2 / math.pi),
    ],
)
def test_time_shapes_amplify_as_a_ramp_does(oscillator, study_file, time, amplification):
    study_file("t,other,load\n0,5,0\n0.5,5,1\n2,5,1\n", "ramp.csv")
    sway = load_study(study_file(oscillator + PUSH + f"time = {time}\n" + SWAY)).evaluate()["sway"]
    assert sway == pytest.approx(amplification * 1e4 / STIFFNESS, rel=1e-3)


def test_a_sudden_ground_acceleration(oscillator):
    quake = '[[loads]]\ntype = "ground_acceleration"\nacceleration = [1, 0, 0]\ntime = { shape = "step" }\n'
    assert only(oscillator + quake + SWAY) == pytest.approx(2 / (2 * math.pi) ** 2, rel=1e-3)


FORCE = '[variables]\nF = { distribution = "normal", mean = 1e4, std = 2e3 }\n'
RANDOM_PUSH = FORCE + '[parameters]\nscale = 1\nP = "scale * F"\n' + PUSH.replace("1e4", '"P"')


def test_only_what_depends_on_a_variable_is_an_array(cantilever):
    model = Study(cantilever + RANDOM_PUSH).model(F=np.array([1.0, 2.0]))
    assert [np.ndim(component) for component in model.loads[0].force] == [1, 0, 0]
    assert np.ndim(model.members["shaft"].section.area) == 0


def test_no_result_is_stale(cantilever):
    study = Study(cantilever.replace("0.02", '"wall"') + "[parameters]\nwall = 0.02\n" + PUSH + SWAY)
    study.model().fix("top")
    sways = [study.evaluate()["sway"], study.with_values(wall=0.03).evaluate()["sway"], study.evaluate()["sway"]]
    assert sways == pytest.approx([17.171e-3, 11.799e-3, 17.171e-3], rel=1e-4)
    assert study.evaluate(wall=[0.02, 0.03])["sway"] == pytest.approx(sways[:2])


def test_every_output_has_the_sample_axis_and_its_own_name(cantilever):
    outputs = SWAY + 'F = "F"\nmass = { quantity = "mass" }\n[limit_states]\nsway = "1 - sway"\n'
    values = Study(cantilever + RANDOM_PUSH + outputs).evaluate(F=np.array([0, STIFFNESS]))
    assert values["sway"] == pytest.approx([1, 0], abs=1e-12)
    assert values["responses.sway"] == pytest.approx([0, 1])
    assert values["mass"] == pytest.approx([20 * AREA * 7850] * 2)


def test_a_study_travels_with_its_files(oscillator, study_file):
    data = study_file("speed\n8\n10\n12\n", "data.csv"), study_file("t,f\n0,0\n1,1\n2,1\n", "ramp.csv")
    law = '[variables]\nV = { distribution = "normal", data = "data.csv" }\n'
    load = PUSH.replace("1e4", '"100 * V**2"') + 'time = { shape = "history", file = "ramp.csv" }\n'
    study = load_study(study_file(oscillator + law + load + SWAY))
    for path in data:
        path.unlink()
    assert pickle.loads(pickle.dumps(study.evaluate))()["sway"] == pytest.approx(1e4 / STIFFNESS, rel=1e-3)
    study.evaluate()
    assert pickle.loads(pickle.dumps(study)).means() == pytest.approx({"V": 10})


def test_a_law_is_conditional_through_a_parameter():
    laws = FORCE + 'G = { distribution = "normal", mean = "double", std = 1 }\n[parameters]\ndouble = "2 * F"\n'
    study = Study(laws)
    assert study.variables().from_standard(np.array([1.0, 2.0])) == pytest.approx({"F": 12e3, "G": 24_002})
    assert study._plan.scope(F=5)["G"] == pytest.approx(10)


def test_responses_are_at_the_mean_of_the_truncated_law():
    half = (
        '[variables]\nu = { distribution = "normal", mean = 0, std = 1, truncate = [0, inf] }\n[responses]\ny = "u"\n'
    )
    assert Study(half).run(samples=10).responses["y"] == pytest.approx(math.sqrt(2 / math.pi))


def test_a_law_fitted_to_block_maxima(study_file):
    study_file("h\n1\n4\n6\n2\n3\n8\n", "record.csv")
    law = '[variables]\nH = { distribution = "gumbel", data = "record.csv", block = 2, fit = "moments" }\n'
    assert load_study(study_file(law)).means() == pytest.approx({"H": 6})


TWO = """
[parameters]
limit = 2
[variables]
a = { distribution = "normal", mean = 0, std = 1 }
b = { distribution = "normal", mean = 0, std = 1 }
[responses]
y = "a + 2 * b"
[limit_states]
ga = "limit - a"
gb = "1 - b"
"""


@pytest.mark.parametrize(("method", "tolerance"), [("form", 1e-5), ("sobol", 1e-3)])
def test_systems(method, tolerance):
    systems = '[systems]\neither = { series = ["ga", "gb"] }\nboth = { parallel = ["ga", "gb"] }\n'
    states = Study(TWO + systems).run(method=method, samples=2**16, seed=1).limit_states
    pa, pb = stats.norm.sf([2, 1])
    assert [states["either"].pf, states["both"].pf] == pytest.approx([pa + pb - pa * pb, pa * pb], abs=tolerance)


@pytest.mark.parametrize("method", ["sobol", "sampling", "perturbation"])
def test_sensitivity(method):
    result = Study(TWO + f'[sensitivity]\nmethod = "{method}"\n').run(seed=1, method="form")
    shares = result.to_dict()["sensitivity"]["y"]
    assert [shares["a"]["first"], shares["b"]["first"]] == pytest.approx([0.2, 0.8], abs=0.02)
    assert "Shares of the variance" in str(result)


def test_inverse_form_finds_a_parameter_that_a_law_uses():
    text = TWO.replace("mean = 0", 'mean = "limit / 4"', 1)
    table = '[inverse_form]\nlimit_state = "ga"\ntarget_beta = 3\nsolve_for = "limit"\n'
    result = Study(text + table).run(method="form")
    assert result.to_dict()["inverse_form"]["value"] == pytest.approx(4, rel=1e-4)
    assert "must be 4" in str(result)


def test_a_sweep_shares_its_random_numbers():
    sweep = "[sweep]\nlimit = { lower = 0, upper = 2, count = 3 }\n"
    result = Study(TWO + sweep).run(method="monte_carlo", samples=10_000, seed=1)
    assert result.sweep.column("ga.pf") == pytest.approx(stats.norm.sf([0, 1, 2]), abs=4 * 0.005)
    assert set(result.sweep.column("gb.pf")) == {result.limit_states["gb"].pf}


def test_a_sweep_joins_a_system_as_the_study_does():
    tables = '[systems]\nboth = { parallel = ["ga", "gb"] }\n[sweep]\nlimit = [1, 3]\n'
    pf = Study(TWO + tables).run(method="form").sweep.column("both.pf")
    assert pf == pytest.approx(stats.norm.sf([1, 3]) * stats.norm.sf(1), rel=1e-3)


def test_a_sweep_with_nothing_random():
    result = Study('[parameters]\na = 1\nb = 1\n[responses]\ny = "a * b"\n[sweep]\na = [1, 2]\nb = [3, 5]\n').run()
    assert result.sweep.column("y").tolist() == [[3, 5], [6, 10]]
    assert result.to_dict()["sweep"]["rows"][1] == {"a": 1, "b": 5, "y": 5}


def test_the_seed_that_is_reported_repeats_the_run():
    first = Study(TWO).run(method="monte_carlo", samples=1000)
    assert Study(TWO).run(method="monte_carlo", samples=1000, seed=first.seed).to_dict() == first.to_dict()


def test_what_is_undefined_is_null_and_is_said():
    result = Study('[parameters]\na = -1\n[responses]\ny = "sqrt(a)"\n[limit_states]\ng = "y"\n').run()
    assert (result.to_dict()["responses"], result.to_dict()["margins"]) == ({"y": None}, {"g": None})
    assert "'y' is undefined" in result.warnings[0]
    assert "safe" not in str(result)


def test_a_mean_with_no_answer_stops_a_single_run_but_not_a_sampled_one(cantilever):
    pile = cantilever.replace('"fixed"', '["z", "rz"]').replace("theory", "divisions = 10, theory")
    curve = 'model = "table"\ndisplacement = [0, 0.01, 1]\nresistance = [0, 1e3, 1e3]\n'
    text = pile + "[soil]\nsurface = 20\n[[soil.layers]]\ntop = 0\nbottom = 20\n" + curve
    with pytest.raises(ConvergenceError):
        Study(text + PUSH + SWAY).run()
    result = Study(text + RANDOM_PUSH + SWAY + '[limit_states]\ng = "1 - sway"').run(method="sobol", samples=64, seed=1)
    capacity = (math.sqrt(2) - 1) * 20e3  # a rigid pile in soil of uniform strength
    assert result.limit_states["g"].unusable / 64 == pytest.approx(stats.norm.sf(capacity, 1e4, 2e3), abs=0.05)
    assert result.to_dict()["responses"] == {"sway": None}


def test_an_unknown_value_is_refused():
    with pytest.raises(InputError, match="Did you mean 'limit'"):
        Study(TWO).evaluate(limits=1)
