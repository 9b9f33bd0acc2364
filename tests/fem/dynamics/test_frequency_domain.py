"""Transfer functions against closed forms and against the same waves in time."""

import dataclasses

import numpy as np
import pytest

from seaframe.common import InputError, SeaframeWarning
from seaframe.elements import Material, Tube
from seaframe.fem import Model, Rayleigh, Response, ScatterDiagram, frequency_response, transient
from seaframe.loads import Airy, MarineGrowth, Sea

STEEL = Material(young=210e9, poisson=0.3, density=7850)
SWAY = {"sway": Response("displacement", node="top", component="x")}


def states(height=2.0, period=6.0, probability=1.0, **options):
    return ScatterDiagram(significant_height=height, peak_period=period, probability=probability, **options)


def pile(diameter=5.0, mass=6e5, material=STEEL, **sea):
    model, tube = Model(), Tube(diameter=diameter, thickness=diameter / 100, material=material)
    for name, z in {"bed": -20, "middle": -5, "top": 50}.items():
        model.add_node(name, (0, 0, z))
    model.add_member("lower", "bed", "middle", tube, divisions=3, theory="euler")
    model.add_member("upper", "middle", "top", tube, divisions=6, theory="euler")
    model.fix("bed")
    model.add_mass("top", mass)
    model.sea = Sea(**{"depth": 20, "drag": 0.0, "inertia": 2.0} | sea)
    return model


@pytest.mark.parametrize("dashpot", [1e5, 3e7])
def test_amplitudes_and_phases_are_those_of_a_regular_wave_in_time(dashpot):
    """The second dashpot all but pins the top, which the lowest modes alone cannot follow."""
    growth = MarineGrowth(top=-2, bottom=-12, thickness=0.1, density=1300, inertia=1.7)
    model = pile(diffraction=True, marine_growth=[growth], tide=1.0, kinematics_factor=0.9)
    model.add_dashpot("top", x=dashpot, y=dashpot)
    damping = Rayleigh(ratio=0.05, frequencies=(0.3, 3.0))
    responses = {
        "rate": Response("velocity", node="top", component="y"),
        "shaking": Response("acceleration", node="middle", component="x"),
        "moment": Response("member_force", member="upper", node="middle", component="rz"),
        "shear": Response("member_force", member="lower", node="middle", component="y"),
        "base": Response("reaction", component="ry", about=(0, 0, -20)),
        "foot": Response("reaction", node="bed", component="x"),
        "damper": Response("reaction", node="top", component="x"),
    }
    found = frequency_response(model, responses, states(headings=[30]), damping=damping)
    index = np.abs(found.frequencies - 0.27).argmin()
    period = 1 / found.frequencies[index]
    model.sea = dataclasses.replace(model.sea, wave=Airy(height=0.002, period=period, heading=30, phase=0))
    whole = {name: dataclasses.replace(item, over_time="history") for name, item in responses.items()}
    run = transient(model, whole, duration=20 * period, step=period / 128, damping=damping)
    for name in responses:
        amplitude = np.mean(run[name][-128:] * np.exp(-2j * np.pi * run.time[-128:] / period)) * 2 / 0.001
        assert found.transfer(name)[0, index] == pytest.approx(amplitude, rel=0.025), name


@pytest.mark.parametrize("damping", [0.002, 0.02])
def test_the_grid_resolves_a_resonance_wherever_it_lies(damping):
    """A mass on a weightless pile that takes no added mass is one oscillator."""
    weightless, masses = Material(young=210e9, poisson=0.3, density=0), np.linspace(2e6, 2.1e6, 4)
    model = pile(mass=masses, material=weightless, inertia=1.0)
    moving, still = (frequency_response(model, SWAY, states(), damping=damping, dynamic=on) for on in (True, False))
    natural = np.sqrt(3 * 210e9 * model.members["upper"].section.inertia_y / 70**3 / masses) / (2 * np.pi)
    fine = np.linspace(0.05, 1, 40_000)
    force = np.interp(fine, still.frequencies, np.abs(still.transfer("sway")[0, 0]) ** 2) * states().density(fine)[0]
    ratio = fine / natural[:, None]
    variance = np.trapezoid(force / ((1 - ratio**2) ** 2 + (2 * damping * ratio) ** 2), fine)
    assert moving.std("sway")[:, 0] == pytest.approx(np.sqrt(variance), rel=2e-3)


def test_drag_has_the_variance_of_the_squared_velocity_in_each_state():
    """In shallow water the flow is uniform, and the mean of u⁴ is 3σ⁴."""
    heights = np.linspace(0.05, 0.4, 8)
    model, shear = pile(0.3, depth=1.0, tide=0.0, drag=1.0, inertia=0.0), {"shear": Response("reaction", component="x")}
    found = frequency_response(model, shear, states(heights, [20] * 8, [1] * 8), dynamic=False)
    variance = (heights / 4) ** 2 * 9.80665
    assert found.std("shear") == pytest.approx(1025 / 2 * 0.3 * 3**0.5 * variance, rel=0.02)


def test_a_state_of_no_probability_changes_nothing():
    model, heights, periods = pile(2.0, 2e4, drag=1.0), [1, 2, 3, 4, 5, 2], [5, 6, 7, 8, 9, 9]
    without = frequency_response(model, SWAY, states(heights, periods, [1] * 6))
    beside = frequency_response(model, SWAY, states([*heights, 9], [*periods, 14], [1] * 6 + [0]))
    assert beside.std("sway")[:6] == pytest.approx(without.std("sway"), rel=1e-12)
    alone = frequency_response(model, SWAY, states(4, 8))
    assert without.std("sway")[3] == pytest.approx(alone.std("sway")[0], rel=2e-3)


def test_a_cosine_squared_spread_puts_a_quarter_of_the_variance_across():
    both = SWAY | {"across": Response("displacement", node="top", component="y")}
    spread, long = (frequency_response(pile(), both, states(spreading=power)) for power in (2, None))
    assert np.array([spread.std(name) for name in both]).ravel() ** 2 / long.std("sway") ** 2 == pytest.approx(
        [0.75, 0.25]
    )


def test_a_codes_coefficients_follow_each_state():
    coded, plain = pile(drag=0.0, inertia=None, coefficients="dnv"), pile()
    assert frequency_response(coded, SWAY, states()).std("sway") == pytest.approx(
        frequency_response(plain, SWAY, states()).std("sway")
    )


def test_a_batch_gives_each_samples_own_answer_and_nan_for_none():
    with pytest.warns(SeaframeWarning):
        model = pile(np.array([5.0, 4.0, -1.0]), drag=np.array([0.5, 1.0, 1.0]))
    found = frequency_response(model, SWAY, states(), damping=np.array([0.03, 0.05, 0.03]))
    assert found.usable.tolist() == [True, True, False]
    assert np.isnan(found.std("sway")[2]).all()
    assert found.std("sway")[1] == pytest.approx(
        frequency_response(pile(4.0, drag=1.0), SWAY, states(), damping=0.05).std("sway")
    )


@pytest.mark.parametrize(
    ("responses", "options", "message"),
    [
        ({"s": Response("stress")}, {}, "response 's': the frequency domain gives one component"),
        ({"s": Response("displacement", node="top", component="horizontal")}, {}, "one component"),
        ({"s": Response("displacement", node="tip", component="x")}, {}, "Did you mean 'top'"),
        (SWAY, {"damping": 2}, "0.02 for 2 %"),
    ],
)
def test_bad_input(responses, options, message):
    with pytest.raises(InputError, match=message):
        frequency_response(pile(), responses, states(), **options)


def test_end_forces_are_not_left_out_in_silence():
    with pytest.warns(SeaframeWarning, match="ends and tapers"):
        frequency_response(pile(end_forces=True), SWAY, states())


def test_a_state_among_many_responds_as_it_does_alone():
    responses = SWAY | {"moment": Response("reaction", component="ry", about=(0, 0, -20))}
    heights, model = np.linspace(1, 6, 20), pile(drag=1.0)
    many = frequency_response(model, responses, states(heights, 4 + heights, np.ones(20)))
    alone = frequency_response(model, responses, states(6.0, 10.0))
    for name in responses:
        assert many.std(name)[-1] == pytest.approx(alone.std(name)[0], rel=1e-3)
