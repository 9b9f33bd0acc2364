"""What a model gets when it leaves a choice open: pile tips, local axes, the wave's phase, the wind's datum."""

import warnings

import numpy as np
import pytest

from seaframe.common import InputError, SeaframeWarning
from seaframe.common.errors import collect_warnings
from seaframe.elements import ApiClay, ApiSand, LinearSoil, Rectangle, Soil, TableSoil
from seaframe.fem import Response, buckling, modes, static, transient
from seaframe.loads import (
    Airy,
    BladeLoad,
    Current,
    EurocodeWind,
    Gravity,
    ImposedDisplacement,
    LineLoad,
    LogWind,
    NodalLoad,
    Polar,
    PowerWind,
    Rnv99Wind,
    RotorThrust,
    Sea,
    WindArea,
)
from seaframe.meshes import Segment, jacket, tower, tripod
from seaframe.studies import Study


def generated(parts, kind, **options):
    tube = parts.tube
    options["pile"] = Segment(length=30, section=tube)
    if kind == "tower":
        return tower(segments=[Segment(length=20, section=tube)], **options), "top", 1
    if kind == "tripod":
        return tripod(bottom=0, top=30, radius=10, column=tube, leg=tube, brace=tube, **options), "deck", 3
    return jacket(bottom=0, top=30, bottom_width=12, top_width=12, leg=tube, brace=tube, bays=2, **options), "deck", 4


def settlement(model, top, piles, **layer):
    model.soil = Soil(surface=0, layers=[LinearSoil(top=0, bottom=40, modulus=5e6, **layer)])
    model.add_load(NodalLoad(top, force=(0, 0, -1e6 * piles)))
    return -static(model).displacement(model.groups["feet"][0], "z") / 1e6


@pytest.mark.parametrize("kind", ["tower", "tripod", "jacket"])
def test_a_generated_pile_settles_on_the_soils_axial_curves(parts, kind):
    axial, shaft = parts.young * parts.area, np.array([5e6, 2e7])
    rate = np.sqrt(shaft / axial)
    found = settlement(*generated(parts, kind), axial_modulus=shaft)
    assert found == pytest.approx(1 / (axial * rate * np.tanh(30 * rate)), rel=1e-3)
    assert settlement(*generated(parts, kind), tip_stiffness=1e8) == pytest.approx(30 / axial + 1e-8, rel=1e-6)
    assert settlement(*generated(parts, kind)) == pytest.approx(30 / axial, rel=1e-6)


def test_a_tip_is_held_only_by_what_the_user_gives_it(parts):
    bar = 30 / (parts.young * parts.area)
    sprung, fixed, moved, deep = (generated(parts, "tower") for _ in range(4))
    sprung[0].add_spring("tips", z=1e8)
    assert settlement(*sprung) == pytest.approx(bar + 1e-8)
    fixed[0].fix("tips", "z")
    with pytest.warns(SeaframeWarning, match="'tip' is held in z"):
        assert settlement(*fixed, tip_stiffness=1e8) == pytest.approx(bar)
    moved[0].add_load(ImposedDisplacement("tip", z=-0.01))
    with collect_warnings():
        assert settlement(*moved, tip_stiffness=1e8) == pytest.approx(bar + 1e-8)
    layers = [LinearSoil(top=0, bottom=35, modulus=5e6), LinearSoil(top=35, bottom=50, modulus=5e6, axial_modulus=1e7)]
    deep[0].soil = Soil(surface=0, layers=layers)
    assert static(deep[0]).model.supports["tip"] == ("z", "rz")


def post(parts, x, y, **options):
    model = parts.cantilever(tip=(x, y, 6), section=Rectangle(width=0.1, height=0.3, material=parts.steel), **options)
    model.add_load(NodalLoad("tip", force=(1e4, 0, 0)))
    return model


@pytest.mark.parametrize("scatter", [0.01, 0.05, 0.15])
@pytest.mark.parametrize("reverse", [False, True])
def test_being_out_of_plumb_turns_no_section(parts, scatter, reverse):
    x, y = np.random.default_rng(1).normal(0, scatter, (2, 200))
    with collect_warnings() as log:
        model = post(parts, x, y, reverse=reverse)
        result = static(model)
    assert result.displacement("tip", "x") == pytest.approx(
        1e4 * 6**3 / (3 * parts.young * 0.1 * 0.3**3 / 12), rel=0.03
    )
    assert np.ptp(result.member_force("beam", "base", "My")) < 0.01 * 6e4
    assert (model.axes("beam")[:, 2, 0] > 0.99).all()
    assert any("in doubt" in message for message in log.counts) == (scatter > 0.1)


def test_a_battered_member_keeps_its_axes_and_a_slight_lean_is_named(parts):
    with collect_warnings() as log:
        assert post(parts, 0, np.array([0.1, 0.5, 0.6])).axes("beam")[:, 2, 1] == pytest.approx(-1, abs=0.01)
        for model in (post(parts, 0, 0.5), post(parts, -0.1, 0), post(parts, 0, 0.1, up=(1, 0, 0))):
            static(model)
    assert not log.counts
    with pytest.warns(SeaframeWarning, match="counts as upright"):
        static(post(parts, 0, 0.1))


@pytest.mark.parametrize("factor", [1.0, 1.35, -1.0])
def test_the_worst_phase_counts_the_other_loads(parts, factor):
    def shear(phase, force):
        model = parts.cantilever(base=(0, 0, -20), tip=(0, 0, 10))
        wave = Airy(height=4, period=8, phase=phase)
        model.sea = Sea(depth=20, drag=0.7, inertia=2, wave=wave, current=Current(speed=0.2))
        model.wind = PowerWind(speed=20, exponent=0.1, heading=150, drag=1)
        model.add_load(NodalLoad("tip", force=(force, 0, 0)))
        return static(model, factors={"sea": factor, "wind": 1, "default": 1}).reaction("horizontal")

    forces = np.array([-5e4, -5e3, 0, 5e4])
    assert shear("worst", forces) == pytest.approx([shear(np.arange(360.0), f).max() for f in forces], rel=2e-4)


@pytest.mark.parametrize(
    "wind",
    [
        PowerWind(speed=30, exponent=0.14, drag=1),
        LogWind(speed=30, roughness=0.002, drag=1),
        EurocodeWind(speed=30, terrain="0", drag=1),
        Rnv99Wind(speed=30, terrain="I", drag=1),
    ],
    ids=lambda wind: type(wind).__name__,
)
def test_every_wind_load_starts_at_still_water(parts, wind):
    def shear(foot, top, sea, in_time=False):
        model = parts.cantilever(base=(0, 0, foot), tip=(0, 0, top), divisions=3)
        model.add_node("end", (0, 10, top))
        model.add_member("blade", "tip", "end", parts.tube)
        model.add_load(BladeLoad("blade", Polar(angle=[-180, 180], lift=[0, 0], drag=[1, 1]), chord=2))
        model.add_load(WindArea("tip", area=10, coefficient=1))
        model.add_load(RotorThrust("tip", diameter=10, coefficient=0.1))
        model.sea, model.wind = sea, wind
        if in_time:
            return transient(model, {"x": Response("reaction", component="x")}, duration=0.1, step=0.1)["x"]
        return -static(model).reaction("x")

    tide = np.array([-2.0, 0.0, 3.0])
    sea, on_land = Sea(depth=20, drag=1, inertia=2, tide=tide, surge=0.5), shear(0, 11.5 - tide, None)
    assert shear(-20, 12, sea) == pytest.approx(on_land, rel=1e-4)
    assert shear(-20, 12, sea, in_time=True) == pytest.approx(on_land, rel=1e-4)


def test_an_area_under_the_tide_has_no_wind(parts):
    model = parts.cantilever(base=(0, 0, -20), tip=(0, 0, 2))
    model.sea, model.wind = Sea(depth=20, drag=1, inertia=2, tide=3), PowerWind(speed=30, exponent=0, drag=1)
    model.add_load(WindArea("tip", area=10, coefficient=1))
    with pytest.warns(SeaframeWarning, match="below still water"):
        assert static(model).reaction("x") == 0


def test_each_code_has_its_own_strouhal_number():
    for wind, strouhal in ((EurocodeWind(speed=25, terrain="II"), 0.18), (Rnv99Wind(speed=25, terrain="II"), 0.2)):
        assert wind.vortex_shedding(height=30, diameter=2, frequency=1).critical_speed == pytest.approx(2 / strouhal)


@pytest.mark.parametrize(("depth", "share"), [(5, 1 / 3), (10, 2 / 3), (20, 1)])
def test_cyclic_clay_reduces_its_resistance_to_at_least_two_and_a_half_diameters(depth, share):
    clay = ApiClay(top=0, bottom=40, unit_weight=7e3, undrained_strength=15e3, strain50=0.01, loading="cyclic")
    ultimate = min((3 * 15e3 + 7e3 * depth) * 6 + 0.5 * 15e3 * depth, 9 * 15e3 * 6)
    assert Soil(surface=0, layers=[clay]).resistance(3, depth=depth, diameter=6) == pytest.approx(
        0.72 * ultimate * share
    )


def test_soil_with_no_weight_over_soil_that_needs_it_is_named():
    sand = ApiSand(top=5, bottom=30, unit_weight=9e3, friction_angle=33, subgrade_modulus=16e6)
    bare, table = LinearSoil(top=0, bottom=5, modulus=1e6), TableSoil(top=0, bottom=5, displacement=[1], resistance=[1])
    for above in ([bare], [table], []):
        with pytest.warns(SeaframeWarning, match="overburden"):
            Soil(surface=0, layers=[*above, sand])
    with collect_warnings() as log:
        Soil(surface=0, layers=[bare, sand], scour=5)
        Soil(surface=0, layers=[sand, LinearSoil(top=30, bottom=40, modulus=1e6)], scour=5)
    assert not log.counts


def pile(parts, layer, side, axial=0.0):
    """A pile that lies wholly in the soil, under an even side load that moves it without bending it."""
    model = parts.cantilever(base=(0, 0, -20), tip=(0, 0, 0), support=["z", "rz"], divisions=16)
    model.soil = Soil(surface=0, layers=[layer])
    model.add_load(LineLoad("beam", force=(side, 0, 0)))
    model.add_load(NodalLoad("tip", force=(0, 0, -axial)))
    return model


BILINEAR = TableSoil(top=0, bottom=20, displacement=[0.01, 1.01], resistance=[1e4, 1.1e5])


def test_buckling_and_preloaded_modes_take_the_soils_tangent(parts):
    soft = LinearSoil(top=0, bottom=20, modulus=1e5)
    with collect_warnings() as log:
        expected = buckling(pile(parts, soft, 2e4, 1e6)).factor()
    assert not log.counts
    with pytest.warns(SeaframeWarning, match="In 2 samples: the soil softens"):
        found = buckling(pile(parts, BILINEAR, np.array([0, 5e3, 2e4]), 1e6)).factor()
    assert found[2] == pytest.approx(expected, rel=1e-4) and found[0] > 5 * expected
    frequency = np.sqrt(1e5 / (parts.density * parts.area)) / (2 * np.pi)
    assert modes(pile(parts, BILINEAR, 2e4), 1, preload=True).frequency(1) == pytest.approx(frequency, rel=1e-3)


@pytest.mark.parametrize("second_order", [False, True])
def test_an_initial_displacement_is_the_balance_under_a_pull(parts, second_order):
    def model(pull):
        model = parts.cantilever(base=(0, 0, -20), tip=(0, 0, 5), support=["z", "rz"], divisions=16)
        model.soil = Soil(
            surface=0, layers=[ApiClay(top=0, bottom=20, unit_weight=7e3, undrained_strength=3e4, strain50=0.01)]
        )
        model.add_load(NodalLoad("tip", force=(5e4 + pull, pull / 2, -5e5)))
        model.add_mass("tip", 1e4)
        return model

    with collect_warnings():
        before, pulled = (static(model(pull), second_order=second_order) for pull in (0, np.array([1e3, 1e5, 3e5])))
        given = {name: pulled.displacement("tip", name) - before.displacement("tip", name) for name in "xy"}
        toe = {"toe": Response("displacement", node="base", component="x", over_time="history")}
        found = transient(
            model(0), toe, duration=0.01, step=0.01, second_order=second_order, initial_displacement={"tip": given}
        )
    assert found["toe"][:, 0] == pytest.approx(pulled.displacement("base", "x"), rel=1e-4)


@pytest.mark.parametrize("alpha", [0, -0.1])
@pytest.mark.parametrize("soil", [True, False])
def test_a_pile_at_rest_in_a_current_stays_at_rest(parts, alpha, soil):
    model = parts.cantilever(base=(0, 0, -40), tip=(0, 0, 5), support=["z", "rz"] if soil else "fixed", divisions=24)
    current = Current(speed=np.linspace(0, 2, 16), heading=40, exponent=1 / 7)
    model.sea = Sea(depth=20, drag=1, inertia=2, current=current)
    if soil:
        sand = ApiSand(top=0, bottom=25, unit_weight=1e4, friction_angle=35, subgrade_modulus=2e7)
        model.soil = Soil(surface=-20, layers=[sand])
    model.add_load(Gravity())
    sway = {name: Response("displacement", node="tip", component="x", over_time=name) for name in ("mean", "std")}
    with collect_warnings():
        found, still = transient(model, sway, duration=5, step=0.05, alpha=alpha), static(model)
    assert found["mean"] == pytest.approx(still.displacement("tip", "x"), rel=0.01, abs=1e-12)
    assert (found["std"] < 1e-9).all()


def test_member_forces_answer_to_their_own_names(parts):
    model = parts.cantilever(tip=(4, 0, 0))
    model.add_load(NodalLoad("tip", force=(1, 2, 3), moment=(4, 0, 0)))
    expected = {"N": 1, "Vy": 2, "Vz": 3, "T": 4, "My": -12, "Mz": 8}
    asked = {name: Response("member_force", "base", name, "beam", over_time="final") for name in expected}
    assert {name: static(model).response(item) for name, item in asked.items()} == pytest.approx(expected)
    assert dict(transient(model, asked, duration=0.1, step=0.1)) == pytest.approx(expected)
    for name, hint in (("my", "My"), ("Mx", "rx")):
        with pytest.raises(InputError, match=f"Did you mean '{hint}'"):
            static(model).member_force("beam", "base", name)
    with pytest.raises(InputError, match="Did you mean 'ry'"):
        static(model).reaction("My")


def test_a_study_gives_member_forces_their_units():
    study = Study("""
        materials.steel = { young = 2.1e11, poisson = 0.3, density = 7850 }
        sections.tube = { shape = "tube", diameter = 1, thickness = 0.02, material = "steel" }
        nodes = { a = [0, 0, 0], b = [4, 0, 0] }
        members.beam = { nodes = ["a", "b"], section = "tube" }
        supports.a = "fixed"
        loads = [{ type = "nodal", node = "b", force = [0, 0, 3] }]
        responses.shear = { quantity = "member_force", member = "beam", node = "a", component = "Vz" }
        responses.moment = { quantity = "member_force", member = "beam", node = "a", component = "My" }
    """)
    result = study.run()
    assert result.to_dict()["responses"] == pytest.approx({"shear": 3, "moment": -12})
    assert result.units == {"shear": "N", "moment": "N m"}


def test_one_warning_speaks_for_many_members(parts):
    model = generated(parts, "jacket")[0]
    model.soil = Soil(surface=0, layers=[LinearSoil(top=0, bottom=25, modulus=5e6)])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        modes(model, 1)
    (said,) = [str(item.message) for item in caught if "last soil layer" in str(item.message)]
    assert said.startswith("Member 'pile_a' goes") and said.endswith("Likewise for 'pile_b', 'pile_c' and 'pile_d'.")
