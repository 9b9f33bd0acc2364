"""The rotor, soil damping, interface loads and the frequency window."""

from dataclasses import replace

import numpy as np
import pytest

from seaframe.common import InputError, SeaframeWarning, read_table
from seaframe.elements import LinearSoil, Material, PisaSand, Soil, Tube
from seaframe.fem import Model, Response, frequency_window, mass, modes, static, transient
from seaframe.loads import InterfaceLoad, PowerWind
from seaframe.loads.wind import rotor_gusts
from seaframe.loads.wind.rotor_gusts import felt_spectrum, kaimal
from seaframe.views import plot_frequency_window

pytestmark = pytest.mark.filterwarnings("ignore:.*PISA's calibration")


def decay(model, component="x", node="hub"):
    """The damping ratio, by the logarithmic decrement of the ranges between peaks and troughs."""
    asked = {"sway": Response("displacement", node=node, component=component, over_time="history")}
    sways = transient(model, asked, duration=40, step=0.05, alpha=-0.1, initial_displacement={node: {component: 1e-3}})
    ratios = []
    for sway in np.atleast_2d(sways["sway"]):
        time = sways.time
        first, second = np.gradient(sway, time), np.gradient(np.gradient(sway, time), time)
        kernel = np.hanning(61)  # It takes the higher modes away, and leaves a decaying sine as it is.
        smooth = [np.convolve(item, kernel, "valid")[40:-5] for item in (second, first, sway - sway.mean())]
        (friction, spring, _), *_ = np.linalg.lstsq(np.column_stack([*smooth[1:], 1 + 0 * smooth[0]]), -smooth[0])
        ratios.append(friction / (2 * np.sqrt(spring)))
    return np.array(ratios)


def in_wind(model, speed, heading=0.0):
    model.wind = PowerWind(speed=speed, exponent=0.0, heading=heading)
    return model


def test_iea_15_mw_clamped_and_dry(iea):
    model = iea.clamped()
    assert modes(model, 2).frequencies == pytest.approx(0.176, rel=0.03)
    assert mass(model) == pytest.approx(945_914 + 853_463 + 1_309_948 - 45 * 1.7290 * 7800 * 1.07, rel=2e-3)


def test_thrust_follows_the_curve_and_idles_outside_it(iea):
    speeds = np.array([2.0, 10.658, 30.0])
    expected = 1.225 / 2 * np.pi * 120**2 * speeds**2 * [0.03, 0.7724, 0.03]
    assert -static(in_wind(iea.clamped(), speeds)).reaction("x") == pytest.approx(expected)
    assert -static(in_wind(iea.clamped(idling=True), 10.658)).reaction("x") == pytest.approx(
        expected[1] * 0.03 / 0.7724
    )


def test_a_decay_gives_back_the_rotors_damping(iea):
    model = in_wind(iea.clamped(damping=[(6, 0.05), (16, 0.09)]), np.array([6, 11, 24, 30.0]))
    assert decay(model) == pytest.approx([0.05, 0.07, 0.09, 0], abs=1e-3)
    assert decay(model, "y") == pytest.approx(0, abs=1e-3)
    assert decay(in_wind(iea.clamped(), 16.0, heading=90), "y") == pytest.approx(0.04, abs=1e-3)


def test_a_dashpot_gives_the_ratio_of_a_separate_beam_model(iea):
    assert decay(in_wind(iea.clamped(dashpot=257.3e3), 10.0)) == pytest.approx(0.1064, rel=0.04)


def test_a_decay_gives_back_the_soils_damping(iea):
    model = iea.offshore(soil_damping=np.array([0.005, 0.02, 0.01]), damping=0.03)
    model.sea, model.wind = replace(model.sea, drag=0.0), replace(model.wind, speed=np.array([0.1, 0.1, 10]))
    assert decay(model) == pytest.approx([0.005, 0.02, 0.04], rel=0.04)


def test_dashpots_of_a_layer_on_a_rigid_pile():
    model, tube = Model(), Tube(diameter=2, thickness=0.05, material=Material(young=2e13, poisson=0.3, density=7850))
    model.add_node("toe", (0, 0, -4))
    model.add_node("head", (0, 0, 0))
    model.add_member("pile", "toe", "head", tube)
    model.fix("head", ("z", "rx", "ry", "rz"))
    model.soil = Soil(surface=0, layers=[LinearSoil(top=0, bottom=5, modulus=3e3, dashpot=200.0)])
    assert decay(model, node="head") == pytest.approx(100 / np.sqrt(3e3 * 7850 * tube.area), rel=0.02)


def test_what_the_blades_feel_against_a_direct_sum_of_correlations(monkeypatch):
    """The variance of the mean and of the moment over three blades does not depend on how fast they turn."""
    monkeypatch.setattr(rotor_gusts, "_HARMONICS", 10)  # With those above 9P, which reach no mode.
    monkeypatch.setattr(rotor_gusts, "_log_shares", rotor_gusts._log_shares.__wrapped__)
    hertz, speed, radius = np.append(0, np.geomspace(1e-5, 5, 4000)), 10.0, 120.0
    rings = (np.arange(60) + 0.5) / 60
    points = (rings * np.exp(2j * np.pi * np.arange(3)[:, None] / 3)).ravel() * radius
    weights, few = np.abs(points) / np.abs(points).sum(), hertz[::20]
    decays = 12 * np.hypot(few / speed, 0.12 / 340.2)
    coherence = np.exp(-decays[:, None, None] * np.abs(points[:, None] - points))
    sums = [coherence @ w @ w for w in (weights, weights * points.real, weights * points.imag)]
    expected = [np.trapezoid(item * kaimal(few, speed, 340.2), few) for item in (sums[0], (sums[1] + sums[2]) / 2)]
    found = np.trapezoid(felt_spectrum(hertz, speed, 340.2, radius, 3, 0.12), hertz)
    assert found == pytest.approx(expected, rel=0.05)


def test_the_window_of_the_iea_turbine(iea):
    window = frequency_window(iea.clamped())
    assert window.window == pytest.approx((1.1 * 0.126, 0.9 * 0.25))
    assert window.margin == pytest.approx(0.175 - 1.1 * 0.126, abs=1e-3)
    assert frequency_window(iea.clamped(), design="stiff_stiff").margin < 0
    sand = PisaSand(top=0, bottom=60, unit_weight=1e4, relative_density=0.6)
    model = iea.offshore([sand], scour=np.array([0.0, 24.0]))
    scoured = frequency_window(model)
    assert scoured.lower_margin == pytest.approx(modes(model, 1).frequency(1) - 1.1 * 0.126)
    assert scoured.margin[0] > 0 > scoured.margin[1]
    assert plot_frequency_window(scoured).axes[0].get_title("left").startswith("50 %")


def test_tilt_is_the_resultant_rotation(iea):
    result = static(in_wind(iea.offshore(), 10.0, heading=40))
    turns = [result.displacement("mudline", name) for name in ("rx", "ry")]
    assert result.displacement("mudline", "tilt") == pytest.approx(np.hypot(*turns))


def post(load):
    model = Model()
    model.add_node("foot", (0, 0, 0))
    model.add_node("top", (0, 0, 10))
    model.add_member(
        "post", "foot", "top", Tube(diameter=6, thickness=0.1, material=Material(young=2e11, poisson=0.3, density=0))
    )
    model.fix("foot")
    model.add_load(load)
    return model


def reactions(model, duration, step):
    asked = {
        name: Response("reaction", component=name, over_time="history") for name in ("x", "y", "z", "rx", "ry", "rz")
    }
    return -np.column_stack(list(transient(model, asked, duration=duration, step=step).values()))


def test_six_columns_make_one_load(tmp_path):
    path = tmp_path / "run.csv"
    path.write_text(
        "Time (s),Mx (kN m),My (kN m),Mz (kN m),Fx (kN),Fy (kN),Fz (kN)\n"
        "0,0,0,0,0,0,0\n1,4,5,6,9,2,-3\n2,1,1,1,1,-7,-3\n"
    )
    model = post(InterfaceLoad.read("top", path, start=1, heading=90, scale=2, convert_units=True))
    expected = 2e3 * np.array([[-2, 9, -3, -5 - 90, 4 - 20, 6], [7, 1, -3, -1 - 10, 1 + 70, 1]])
    assert reactions(model, 1, 1) == pytest.approx(expected)
    with pytest.warns(SeaframeWarning, match="record ends at t = 1 s"):
        reactions(model, 2, 1)
    with pytest.warns(SeaframeWarning, match="full size"):
        result = static(model)
    assert (result.reaction("x"), result.reaction("y")) == pytest.approx((-14e3, -18e3))
    with pytest.raises(InputError, match="no such interface loads"):
        InterfaceLoad.read("top", path, channels="YawBr")


def test_openfasts_tower_top_loads(third_party):
    path = third_party("openfast/5MW_OC3Mnpl_DLL_WTurb_WavesIrr.outb")
    found = reactions(post(InterfaceLoad.read("top", path, channels="YawBr", convert_units=True)), 60, 0.05)
    shear, moment = (1e3 * read_table(path).column(name) for name in ("YawBrFxp", "YawBrMyp"))
    assert found[:, 0].max() == pytest.approx(1198.93275e3, rel=1e-5)  # By openfast-io 5.0.0.
    assert found[:, 4] == pytest.approx(moment + 10 * shear, abs=10)
