"""The other ways in which a structure gives: thin walls, damage, cracks, strain, joints and soil."""

import numpy as np
import pytest

from seaframe.common import SeaframeWarning
from seaframe.elements import GeneralSection, ISection, PisaSand, Soil, TableSoil, Tube, stress_intensity
from seaframe.fem import Model, find_joints, static
from seaframe.loads import ImposedDisplacement, NodalLoad

pytestmark = pytest.mark.filterwarnings("ignore:.*still rising")


def test_a_thin_wall_has_the_strengths_of_iso_19902(works):
    ratio = np.array([25.0, 50.0, 80.0, 115.0])
    tube, x = Tube(diameter=2.0, thickness=2.0 / ratio, material=works.steel), ratio * works.strength / works.young
    plastic = works.strength * (8 - (2 - 4 / ratio) ** 3) / 6
    bending = np.select([x <= 0.0517, x <= 0.1034], [1.0, 1.13 - 2.58 * x], 0.94 - 0.76 * x)
    bent = works.bar((2, 0, 0), tube, force=(0, 0, 0), moment=(0, 1, 0))
    assert works.limit_load(bent, 0.1) == pytest.approx(bending * plastic, rel=5e-3)
    assert works.limit_load(bent, 0.1, local_buckling=False) == pytest.approx(plastic, rel=2e-3)
    compression = np.where(x / 0.6 <= 0.17, 1.0, 1.047 - 0.274 * x / 0.6)
    assert works.limit_load(works.column(2, tube), 0.01) == pytest.approx(
        compression * works.strength * tube.area, rel=2e-3
    )
    tie = works.bar((2, 0, 0), tube, force=(1, 0, 0))
    assert works.limit_load(tie, 0.01) == pytest.approx(works.strength * tube.area, rel=2e-3)
    with pytest.warns(SeaframeWarning, match="'bar' has a diameter over 120 walls"):
        works.push(works.column(2, Tube(diameter=2.0, thickness=0.01, material=works.steel)), 0.01)


def test_a_hinge_forms_at_the_edge_of_a_corroded_band(works):
    bottom = np.array([1.0, 2.3, 3.1])
    model = works.bar((0, 0, 10), works.rigid_tube(), force=(1, 0, 0))
    model.add_corrosion(0.01, bottom=bottom, top=6.0)
    assert works.limit_load(model) == pytest.approx(works.strength * (0.58**3 - 0.56**3) / 6 / (10 - bottom), rel=2e-3)


def test_a_short_dent_is_not_missed(works):
    model = works.bar((40, 0, 0), works.rigid_tube(), force=(1, 0, 0))
    model.add_damage("bar", dent=0.06, distance=np.array([4.1, 13.9, 20.0]))
    assert works.limit_load(model) == pytest.approx(works.squash * np.exp(-0.08 * 3), rel=2e-3)


def test_a_measured_bow_takes_the_place_of_a_smaller_imperfection(works):
    bowed = works.column(15.0)
    bowed.add_damage("bar", bow=np.array([0.01, 0.15]))
    expected = works.push(works.column(15.0), 0.1, imperfection=np.array([0.0015, 0.01])).collapse_factor
    assert works.push(bowed, 0.1).collapse_factor == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("reverse", [False, True])
def test_a_cracked_section_has_its_net_section_strength(works, reverse):
    """Kanninen's limit moment of a thin tube with a through crack: 4 R² t fy (cos(θ/2) - sin(θ)/2)."""
    angle, model = np.array([0.0, 20.0, 60.0, 100.0]), Model()
    model.add_node("base", (0, 0, 0))
    model.add_node("tip", (0, 0, 10))
    model.add_member("bar", *("base", "tip")[:: -1 if reverse else 1], works.rigid_tube())
    model.fix("base")
    model.add_load(NodalLoad("tip", force=(0.6, 0.8, 0), case="live"))
    model.add_crack("bar", node="base", half_angle=angle, direction=(-0.6, -0.8, 0))
    net = np.cos(np.radians(angle) / 2) - np.sin(np.radians(angle)) / 2
    assert works.limit_load(model) == pytest.approx(net * works.plastic / 10, rel=0.012)


@pytest.mark.parametrize("node", ["base", "tip"])
def test_a_crack_that_opens_parts_at_its_toughness(works, node):
    model, toughness = works.bar((0, 0, 2), force=(0, 0, 0), moment=(0, 1, 0)), np.array([40e6, 80e6])
    model.add_crack("bar", node=node, half_angle=30, direction=(-1, 0, 0))
    opened = works.push(model, 0.05, toughness=toughness)
    unit = stress_intensity(works.tube, [0, 0, 0, 0, 0, -1], half_angle=30)
    assert opened.collapse_factor == pytest.approx(toughness / unit, rel=2e-3)
    assert opened.path(sample=0).events[-1].kind == "parts"
    shut = works.push(model, 0.05, push={"live": -1.0}, toughness=toughness).collapse_factor
    assert shut == pytest.approx(works.push(model, 0.05, push={"live": -1.0}).collapse_factor)


def two_ties(works):
    """A short tie, and a longer one of thrice its area, pull on one node."""
    model = works.bar((1, 0, 0), force=(1, 0, 0), end=["y", "z", "rx", "ry", "rz"])
    model.add_node("far", (-39, 0, 0))
    model.add_member("long", "far", "tip", Tube(diameter=1.2, thickness=0.03, material=works.steel))
    model.fix("far")
    return model, works.young * np.pi * 1.17 * 0.03 / 40


def test_a_tie_parts_at_its_strain_limit_and_the_path_goes_on_to_a_later_peak(works):
    model, stiffness = two_ties(works)
    path = works.push(model, 0.2, strain_limit=0.02, imperfection=0.0).path()
    assert [(event.member, event.kind) for event in path.events] == [
        ("bar", "yields"),
        ("bar", "parts"),
        ("long", "yields"),
    ]
    assert path.events[1].displacement == pytest.approx(0.02, rel=0.01)
    assert path.events[1].factor == pytest.approx(works.squash + 0.02 * stiffness, rel=5e-3)
    assert path.factor[path.events[1].point + 1] == pytest.approx(0.02 * stiffness, rel=0.02)
    assert path.collapse_factor == pytest.approx(works.strength * np.pi * 1.17 * 0.03, rel=2e-3)


def test_a_held_settlement_uses_up_strain(works):
    model, _ = two_ties(works)
    model.add_load(ImposedDisplacement("base", x=-0.008, case="settlement"))
    path = works.push(model, 0.2, hold={"settlement": 1.0}, strain_limit=0.02, imperfection=0.0).path()
    assert [event.displacement for event in path.events if event.kind == "parts"] == pytest.approx([0.012], rel=0.01)


def t_joint(works, force, moment=(0, 0, 0), chord_force=0.0):
    model = Model()
    for name, place in {"left": (-1, 0, 0), "joint": (0, 0, 0), "right": (1, 0, 0), "tip": (0, 0, 2)}.items():
        model.add_node(name, place)
    chord = Tube(diameter=1.2, thickness=0.02, material=works.steel)
    model.add_member("first", "left", "joint", chord)
    model.add_member("second", "joint", "right", chord)
    model.add_member("brace", "joint", "tip", works.tube, up=(1, 2, 0))
    model.fix("left", ["x", "y", "z", "rx"])
    model.fix("joint", ["y", "z", "rx", "ry", "rz"])
    model.add_load(NodalLoad("tip", force=force, moment=moment, case="live"))
    model.add_load(NodalLoad("right", force=(chord_force, 0, 0), case="live"))
    return model


def test_a_joint_gives_way_at_its_mean_strength(works):
    """API RP 2A's basic strengths at β = 0.5 and γ = 30, times their biases."""
    unit, ways = works.strength * 0.02**2, np.eye(4)
    model = t_joint(works, (0, 0, ways[0] - ways[1]), (ways[3], ways[2], 0))
    expected = [
        15 * 2.56,
        (2.8 + 36 * 0.5**1.6) * 1.18,
        26 * 0.5**1.2 * 0.6 * 1.32,
        (2.5 + 10.5 * 0.5**2.6) * 0.6 * 1.2,
    ]
    result = works.push(model, 0.1, joint_strength=True, imperfection=0.0)
    assert result.collapse_factor == pytest.approx(unit * np.array(expected), rel=0.015)
    with pytest.warns(SeaframeWarning, match="giving way too early"):
        events = result.path(sample=2).events
    assert ("brace", "joint gives way") in [(event.member, event.kind) for event in events]
    with pytest.warns(SeaframeWarning, match="The joint of 'brace' at 'joint' passes its mean strength"):
        assert works.limit_load(model.sample(1), 0.1) == pytest.approx(works.squash, rel=5e-3)


def test_a_joint_takes_its_chords_own_yield_strength(works):
    model, strength = t_joint(works, (0, 0, 1)), np.array([250e6, 450e6])
    chord = {name: strength for name in model.members if name != "brace"}
    found = works.limit_load(model, 0.1, joint_strength=True, yield_strengths=chord)
    assert found == pytest.approx(strength * 0.02**2 * 15 * 2.56, rel=0.015)


def test_a_joint_is_weakened_by_its_chord_at_the_collapse_load(works):
    model = t_joint(works, (0, 0, -1), chord_force=-8.0)
    load = works.limit_load(model, 0.05, joint_strength=True, local_buckling=False)
    strength = find_joints(model)["joint"].brace("brace").strength(mean=True)
    assert load < 0.75 * strength.capacities(-1.0)[0]
    assert load == pytest.approx(strength.capacities(-1.0, chord_forces=(-8 * load, 0, 0))[0], rel=0.01)


def pile(works, length, force, section, scale):
    model = works.bar((0, 0, -length), section, ["rz"], divisions=20)
    curves = {"displacement": [1e-3], "resistance": [2e5], "tip_displacement": [0.01], "tip_resistance": [5e5]}
    curves |= {"axial_displacement": [0.005, 0.02], "axial_resistance": [1e5, 7e4]}
    model.soil = Soil(surface=0.0, layers=[TableSoil(top=0.0, bottom=40.0, scale=scale, **curves)])
    model.add_load(NodalLoad("base", force=force, case="live"))
    return model


def test_a_pile_pulls_out_and_punches_in(works):
    scale = np.array([1.0, 1.5, 1.0])
    result = works.push(pile(works, 10, (0, 0, np.array([1, 1, -1])), works.rigid_tube(), scale), 0.05)
    assert result.collapse_factor == pytest.approx([1e6, 1.5e6, 0.9e6 + 5e5], rel=3e-3)
    assert result.path(sample=0).factor[-1] == pytest.approx(7e5, rel=3e-3)


@pytest.mark.filterwarnings("ignore:.*too coarsely")
def test_a_pile_ploughs_or_forms_a_hinge_as_broms_has_it(works):
    short = works.limit_load(pile(works, 5, (0.6, 0.8, 0), works.rigid_tube(), 1.0), 0.05)
    assert short == pytest.approx((2**0.5 - 1) * 2e5 * 5, rel=0.01)
    long = works.limit_load(pile(works, 20, (1, 0, 0), works.rigid_tube(), 1.0), 0.1)
    assert long == pytest.approx(np.sqrt(2 * 2e5 * works.plastic), rel=0.01)


@pytest.mark.filterwarnings("ignore:.*PISA")
def test_all_four_of_pisas_reactions_act_as_in_statics(works):
    model = works.bar((0, 0, -30), Tube(diameter=8.0, thickness=0.2, material=works.steel), ["z", "rz"], divisions=10)
    model.soil = Soil(surface=0.0, layers=[PisaSand(top=0.0, bottom=40.0, unit_weight=1e4, relative_density=0.75)])
    model.add_load(NodalLoad("base", force=(1e6, 0, 0), moment=(0, 5e7, 0), case="live"))
    path = works.push(model, 0.1, imperfection=0.0).path()
    moved = static(model, factors={"live": path.factor[1:]}).displacement("base", "x")
    assert path.displacement[1:] == pytest.approx(moved, rel=0.01)


def test_plated_and_general_sections_say_what_is_not_known_of_them(works):
    beam = ISection(height=1.0, width=0.5, web=0.008, flange=0.02, material=works.stiff())
    with pytest.warns(SeaframeWarning, match="'bar' has plates too thin"):
        found = works.limit_load(works.bar((10, 0, 0), beam, force=(0, 0, 0), moment=(0, 1, 0)))
    assert found == pytest.approx(works.strength * (0.5 * 0.02 * 0.98 + 0.008 * 0.96**2 / 4), rel=2e-3)
    sizes = {"area": 0.02, "inertia_y": 3e-4, "inertia_z": 1e-4, "torsion": 2e-4, "width": 0.2, "height": 0.3}
    with pytest.warns(SeaframeWarning, match="member 'bar' has no plastic moduli"):
        found = works.limit_load(
            works.bar((10, 0, 0), GeneralSection(**sizes, material=works.stiff()), force=(0, 0, 1))
        )
    assert found == pytest.approx(works.strength * 3e-4 / 0.15 / 10, rel=2e-3)
