"""PISA soil against the published design piles, a second program, and balance."""

import warnings

import numpy as np
import pytest
from scipy.integrate import trapezoid

from seaframe.common import ConvergenceError, InputError, SeaframeWarning
from seaframe.elements import GeneralSection, Material, PisaClay, PisaCurve, PisaSand, Soil, Tube
from seaframe.elements.soil.curves import CONIC, Curve
from seaframe.elements.soil.kernel import resistance
from seaframe.fem import Model, Response, modes, static, transient
from seaframe.loads import NodalLoad, Ramp

STEEL = Material(young=200e9, poisson=0.3, density=7850)


def sand(density=0.75, top=0, bottom=70, **more):
    return PisaSand(top=top, bottom=bottom, unit_weight=10090, relative_density=density, **more)


def clay(**more):
    return PisaClay(top=0, bottom=70, unit_weight=9e3, undrained_strength=1e5, shear_modulus=8e7, **more)


def pile(layers, force, length=20, diameter=10, wall=0.091, height=50, scour=0.0, section=None, time=None):
    model, section = Model(), section or Tube(diameter=diameter, thickness=wall, material=STEEL)
    for name, z in (("toe", -length), ("ground", 0), ("head", height)):
        model.add_node(name, (0, 0, z))
    model.add_member("pile", "toe", "ground", section, divisions=40)
    model.add_member("riser", "ground", "head", section, divisions=4)
    model.fix("toe", ("z", "rz"))
    model.soil = Soil(surface=0, layers=layers, scour=scour)
    model.add_load(NodalLoad("head", force=(0.6 * force, 0.8 * force, 0), time=time))
    return model


def load_ratio(layers, loads, sways, **pile_options):
    """The loads that give `sways` at the ground, over the published `loads`."""
    factors = np.linspace(0.94, 1.04, 8)
    model = pile(layers, np.outer(loads, factors).ravel() * 1e6, **pile_options)
    found = static(model).displacement("ground", "horizontal").reshape(len(loads), -1)
    return np.array([np.interp(sway, row, factors, 0, 9) for sway, row in zip(sways, found, strict=True)])


def test_conic_points_and_its_second_form():
    def conic(k, n, xu, yu, x):
        return resistance(Curve(CONIC, yu, yu / k, n, yu / k / xu), np.array(x, dtype=float))

    assert conic(8, 0.9, 80, 15, [1, 10, 80, 500, -1]) == pytest.approx([2.831134, 8.848604, 15, 15, -2.831134], 1e-6)
    assert conic(8, 0, 80, 16, [1, 2, 3]) == pytest.approx([8, 16, 16])
    r = np.linspace(0.01, 0.99, 99)  # Here c changes sign, where the usual form of the root is 0/0.
    y = conic(2, 0.9, 1, 1, r)
    assert -0.9 * (y - r) ** 2 + 0.1 * (y - 2 * r) * (y - 1) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("length", "loads"), [(20, (0.5384, 25.5510)), (60, (0.7556, 174.3406))])
def test_sand_table_of_burd_2020(length, loads):
    assert load_ratio([sand()], loads, (1e-3, 1), length=length) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(("length", "loads"), [(20, (0.7395, 12.9636)), (60, (0.9105, 104.0325))])
def test_clay_table_of_byrne_2020(length, loads):
    """The profile was read from the paper's figures by a third party, so it is good to 5 %."""
    z = np.array([0, 1.25, 2.5, 3.75, 5, 5.5, 9, 13, 16.5, 20, 30, 40, 50, 70])
    su = 1e3 * np.interp(z, [0, 3.75, 5.5, 50, 70], [50, 155, 105, 250, 315.17])
    at_rest = np.interp(z, [0, 5, 13, 20, 30, 40, 50], [1.5, 1.5, 0.98, 0.84, 0.75, 0.7, 0.67])
    modulus = 1100 * 11380 * z * (1 + 2 * at_rest) / 3
    layers = [
        PisaClay(
            top=z[i],
            bottom=z[i + 1],
            unit_weight=11380,
            undrained_strength=su[i],
            strength_gradient=(np.diff(su) / np.diff(z))[i],
            shear_modulus=modulus[i],
            shear_modulus_gradient=(np.diff(modulus) / np.diff(z))[i],
        )
        for i in range(len(z) - 1)
    ]
    assert load_ratio(layers, loads, (1e-3, 1), length=length) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("diameter", "length", "height", "strata", "loads"),
    [
        (8.75, 35, 87.5, [(0.5, 0.45), (1, 0.9)], (0.3926, 38.48)),
        (8.75, 35, 87.5, [(0.25, 0.45), (0.875, 0.75), (1, 0.9)], (0.401, 44.7)),
        (8.75, 35, 87.5, [(0.25, 0.55), (0.875, 0.7), (1, 0.85)], (0.4092, 43.81)),
        (10, 20, 50, [(0.25, 0.45), (0.875, 0.75), (1, 0.9)], (0.554, 24.78)),
    ],
)
def test_layered_sands_of_burd_2020(diameter, length, height, strata, loads):
    tops = [0, *(bottom for bottom, _ in strata)]
    layers = [sand(dense, top * length, bottom * length) for top, (bottom, dense) in zip(tops, strata, strict=False)]
    area, inertia = np.pi * diameter * 0.15, np.pi * diameter**3 * 0.15 / 8
    thin_wall = GeneralSection(
        area=area,
        inertia_y=inertia,
        inertia_z=inertia,
        torsion=2 * inertia,
        shear_area_y=area / 2,
        shear_area_z=area / 2,
        width=diameter,
        height=diameter,
        material=STEEL,
    )
    sways = (diameter / 1e4, diameter / 10)
    small, large = load_ratio(layers, loads, sways, length=length, height=height, section=thin_wall)
    assert small == pytest.approx(1, abs=0.028) and large == pytest.approx(1, abs=0.009)


def test_own_parameters_with_p_alone():
    """A separate model gives 0.6015 and 0.6405 of the short sand pile's loads."""
    off = dict.fromkeys(("m", "base_shear", "base_moment"), PisaCurve(yu=0))
    loads = (0.6015 * 0.5384, 0.6405 * 25.551)
    assert load_ratio([sand(**off)], loads, (1e-3, 1)) == pytest.approx(1, abs=0.01)


def test_soft_clay_is_its_published_terms():
    own = {
        "p": PisaCurve(k=[12.05, -1.547], n=[0.7204, -0.002679], xu=173.8, yu=[7.743, -3.945, -0.8456]),
        "m": PisaCurve(k=[1.698, -0.1576], yu=[0.4862, -0.05674]),
        "base_shear": PisaCurve(k=3.008 - 0.5402, n=0.3113 + 0.08526, xu=291.5, yu=0.5279 + 0.13728),
        "base_moment": PisaCurve(k=[0.3409, -0.01995], n=[0.699, -0.1155], xu=187, yu=[0.8756, -0.09195]),
    }
    sways = [static(pile([layer], 6e6)).displacement("head", "y") for layer in (clay(curves="bothkennar"), clay(**own))]
    assert sways[0] == pytest.approx(sways[1], rel=1e-9)
    limit = Soil(surface=0, layers=[clay(curves="bothkennar")]).resistance(5.0, depth=10, diameter=10)
    assert limit == pytest.approx(1e6 * (7.743 - 3.945 * np.exp(-0.8456)))


@pytest.mark.parametrize("layer", [sand(), clay()])
def test_the_four_reactions_balance_the_load(layer):
    result = static(pile([layer], 5e6))
    along = result.along("pile")
    z, p, m = along.coordinates[:, 2], along.soil_reaction[:, 1], along.soil_moment[:, 0]
    shear, moment = along.base_shear[1], along.base_moment[0]
    assert trapezoid(p, z) + shear == pytest.approx(-4e6, rel=0.02)
    assert trapezoid(m - z * p, z) + 20 * shear + moment == pytest.approx(4e6 * 50, rel=0.005)
    assert min(trapezoid(m, z), 20 * shear, moment) > 0
    assert np.hypot(*along.forces[0, 1:3]) == pytest.approx(np.linalg.norm(along.base_shear))
    assert np.hypot(*along.forces[0, 4:]) == pytest.approx(np.linalg.norm(along.base_moment))
    assert np.hypot(*along.forces[-1, 4:]) == pytest.approx(5e6 * 50)
    assert along.displacement[-1, 1] == pytest.approx(result.displacement("ground", "y"))


def test_scour_is_a_shorter_pile_and_samples_stand_alone():
    scoured = static(pile([sand(np.array([0.5, 0.8]))], 5e6, length=30, height=60, scour=np.array([0, 6.0])))
    shorter = static(pile([sand(0.8)], 5e6, length=24, height=66))
    assert scoured.displacement("head", "x")[1] == pytest.approx(shorter.displacement("head", "x"), rel=1e-3)
    alone = static(pile([sand(0.5)], 5e6, length=30, height=60))
    assert scoured.along("pile").base_moment[0] == pytest.approx(alone.along("pile").base_moment, rel=1e-7, abs=1e-3)


def test_a_pile_of_two_members_has_its_whole_length():
    model, whole = pile([sand()], 5e6, length=10), pile([sand()], 5e6, length=30)
    model.supports.clear()
    model.add_node("tip", (0, 0, -30))
    model.add_member("can", "toe", "tip", model.members["pile"].section, divisions=20)
    model.fix("tip", ("z", "rz"))
    assert static(model).displacement("head", "x") == pytest.approx(static(whole).displacement("head", "x"), rel=1e-3)


@pytest.mark.parametrize("layer", [sand(), clay()])
def test_modes_and_time_agree_with_statics(layer):
    model = pile([layer], 1.0)
    model.add_mass("head", 1e10)
    stiffness = 1 / static(model).displacement("head", "horizontal")
    assert modes(model, 1).frequency(1) == pytest.approx(np.sqrt(stiffness / 1e10) / (2 * np.pi), rel=1e-3)
    responses = {name: Response(name, over_time="final") for name in ("work", "soil_energy", "strain_energy")}
    responses["sway"] = Response("displacement", node="head", component="x", over_time="final")
    responses["toe"] = Response("member_force", member="pile", node="toe", component="My", over_time="final")
    slow = transient(pile([layer], 6e6, time=Ramp(duration=400)), responses, duration=400, step=4, alpha=-0.3)
    still = static(pile([layer], 6e6))
    assert slow["sway"] == pytest.approx(still.displacement("head", "x"), rel=2e-3)
    assert slow["toe"] == pytest.approx(still.member_force("pile", "toe", "My"), rel=5e-3)
    assert slow["work"] == pytest.approx(slow["soil_energy"] + slow["strain_energy"], rel=0.01)


@pytest.mark.parametrize("load", [3e6, 15e6])
def test_modes_about_the_loaded_state_have_the_slope_of_the_pushed_pile(load):
    sways = static(pile([sand()], load * np.array([0.999, 1.001]))).displacement("head", "horizontal")
    model = pile([sand()], load)
    model.add_mass("head", 1e10)
    expected = np.sqrt(0.002 * load / np.diff(sways)[0] / 1e10) / (2 * np.pi)
    assert modes(model, 1, preload=True).frequency(1) == pytest.approx(expected, rel=0.01)


def test_past_its_capacity_there_is_no_answer():
    with pytest.raises(ConvergenceError, match="soil gives way"):
        static(pile([sand()], 60e6))


@pytest.mark.parametrize(
    ("layers", "options", "words"),
    [
        ([sand()], {"diameter": 4, "height": 40}, "diameter from 5 to 10"),
        ([sand()], {"scour": np.array([0, 1.0, 2.0]), "height": 60}, "2 samples.*2 to 6 diameters"),
        ([clay()], {"length": 68}, "2 to 6 diameters"),
        ([sand(0.3)], {}, "relative density"),
        ([sand()], {"height": 20}, "5 to 15 diameters"),
        ([clay(p=PisaCurve(n=[0.9, 0.1]))], {}, "`p` of soil layer 1"),
    ],
)
def test_warns_outside_its_calibration(layers, options, words):
    with pytest.warns(SeaframeWarning, match=words):
        static(pile(layers, 1e6, **options))


def test_is_quiet_on_the_edge_of_its_calibration_and_refuses_percentages():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        static(pile([sand(0.9)], 1e6))
    with pytest.raises(InputError, match="not a percentage"):
        sand(75)
