"""Hot-spot stresses by load path, the chord's own stress, and girth welds."""

import numpy as np
import pytest

from seaframe.codes import girth_weld_factors, k_joint_factors, x_joint_factors
from seaframe.common import InputError, SeaframeWarning
from seaframe.elements import Material, Tube, efthymiou_factors
from seaframe.fem import ButtWeld, Model, Weld, find_girth_welds, find_welds, static, wave_stress_ranges
from seaframe.loads import LineLoad, NodalLoad, PointLoad, Sea

STEEL = Material(young=210e9, poisson=0.3, density=7850)
CHORD, BRACE = (Tube(diameter=d, thickness=t, material=STEEL) for d, t in ((1.0, 0.025), (0.5, 0.015)))
TIPS = {"up": (3, 0, 3), "down": (3, 0, -3), "across": (-3, 0, -3)}
SIZES = {"chord_length": 16}
GAP = 1 - 0.5 * 2**0.5


def joint(braces, loads, chord=CHORD):
    """A chord of 16 m along z, pinned at its ends and with stubs at its middle, and braces at 45°."""
    model, heights = Model(), {"foot": -8, "below": -0.6, "joint": 0, "above": 0.6, "head": 8}
    for name, z in heights.items():
        model.add_node(name, (0, 0, z))
    for start, end in zip(heights, list(heights)[1:], strict=False):
        model.add_member(f"{start}-{end}", start, end, chord)
    for name in braces:
        model.add_node(name, TIPS[name])
        model.add_member(name, *(("joint", name) if name == "up" else (name, "joint")), BRACE)
    model.fix("foot", ["x", "y", "z", "rz"])
    model.fix("head", ["x", "y"])
    for node, force in loads.items():
        model.add_load(NodalLoad(node=node, force=force))
    return model


def pull(name, size=1.0):
    """The force that gives a brace this nominal stress."""
    return tuple(np.multiply.outer(np.array(TIPS[name]) / 18**0.5, size * BRACE.area))


def stress(model, **options):
    return Weld("up", "joint", chord="joint-above", **options).stress(static(model)).reshape(-1, 2, 8).squeeze()


def test_a_k_joint_goes_from_y_to_k_with_the_share_that_is_balanced():
    share = np.array([0.0, 0.4, 1.0, 1.5])
    found = stress(joint(["up", "down"], {"up": pull("up"), "down": pull("down", -share)}))
    k = k_joint_factors(CHORD, [BRACE, BRACE], angles=[45, 45], gaps=[GAP], **SIZES)[0]
    y, share = efthymiou_factors(CHORD, BRACE, angle=45, **SIZES), np.minimum(share, 1)
    for side in (0, 1):
        assert found[:, side, 2] == pytest.approx(share * k[side].saddle + (1 - share) * y[side].saddle)


def test_a_load_that_passes_through_the_chord_is_an_x():
    model = joint(["up", "across"], {"up": pull("up"), "across": pull("across")})
    x = x_joint_factors(CHORD, BRACE, angle=45, **SIZES)
    assert stress(model)[:, [0, 2]] == pytest.approx(np.array([[side.crown, side.saddle] for side in x]))


@pytest.mark.parametrize("other", ["down", "across"])
def test_out_of_plane_bending_carries_over_between_braces(other):
    side_load = BRACE.inertia_y / 0.25 / 18**0.5
    for balanced in (False, True):
        model = joint(["up", other], {"up": (0, side_load, 0), other: (0, side_load * balanced, 0)})
        options = {**SIZES, "balanced": balanced}
        if other == "down":
            expected = k_joint_factors(CHORD, [BRACE, BRACE], angles=[45, 45], gaps=[GAP], **options)[0]
        else:
            expected = x_joint_factors(CHORD, BRACE, angle=45, **options)
        assert np.abs(stress(model)[:, 2]) == pytest.approx([side.out_of_plane for side in expected])


def test_the_chords_own_stress_acts_at_the_crowns():
    bent = 4 * CHORD.inertia_y / 0.5 / 16
    model = joint(["up"], {"head": (0, 0, 2 * CHORD.area), "joint": (bent, 0, 0)})
    assert stress(model)[:, [0, 2, 4]] == pytest.approx(3 * 1.27 * np.outer([1, 0.4], [1, 0, 1]), abs=1e-6)
    assert stress(model, chord_stress=0) == pytest.approx(np.zeros((2, 8)), abs=1e-6)


def test_the_frames_bending_of_the_chord_is_efthymious_beam_term():
    """With pinned ends, his term in α is the moment PL/4 of a thin tube."""
    model = joint(["up"], {"up": pull("up"), "joint": (0, 0, -pull("up")[2])})
    pinned = efthymiou_factors(CHORD, BRACE, angle=45, fixity=1, **SIZES).chord.crown
    assert stress(model, chord_stress=1, fixity=1)[0, 0] == pytest.approx(pinned, rel=0.04)
    assert stress(model, fixity=1, **SIZES)[0, 0] == pytest.approx(pinned)


def test_a_warning_of_range_names_the_weld_and_the_value():
    model = joint(["up"], {}, Tube(diameter=1.0, thickness=0.0125, material=STEEL))
    with pytest.warns(SeaframeWarning) as caught:
        find_welds(model)["up at joint"].hot_spots(model)
    assert any("8 to 32: it is 40 at 'up at joint'" in str(item.message) for item in caught)


def tower():
    model = Model()
    for name, z in {"bed": -20, "step": -8, "top": 10}.items():
        model.add_node(name, (0, 0, z))
    thick, thin, head = (Tube(diameter=d, thickness=t, material=STEEL) for d, t in ((6, 0.08), (6, 0.06), (5, 0.04)))
    model.add_member("lower", "bed", "step", thick)
    model.add_member("upper", "top", "step", head, end_section=thin)
    model.fix("bed")
    return model, thin


def test_a_thickness_step_acts_on_the_thinner_wall_from_either_side():
    (model, thin), butt = tower(), ButtWeld(misalignment=0.004, built_in=0.003)
    model.add_load(NodalLoad(node="top", force=(1e6, 0, 0)))
    for member in ("lower", "upper"):
        weld = Weld(member, "step", butt=butt)
        assert weld.stress(static(model)).max() == pytest.approx(1.3782 * 18e6 * 3 / thin.inertia_y, rel=1e-4)
        assert weld.hot_spots(model)[0].thickness == 0.06


def test_welds_along_a_tube_are_those_of_a_model_with_nodes_there():
    model, _ = tower()
    model.add_load(LineLoad("upper", (3e4, 0, 0), end_force=(1e4, 0, 0)))
    model.add_load(PointLoad("upper", 4.0, (2e5, 0, 0)))
    welds = find_girth_welds(model, spacing=6, butt=ButtWeld(misalignment=0.002))
    assert [name for name in welds if "girth" in name] == ["lower at bed, girth", "upper at step, girth"]
    weld, tube = welds["upper, 12 m from top"], Tube(diameter=5 + 2 / 3, thickness=0.04 + 0.04 / 3, material=STEEL)
    raised = girth_weld_factors(diameter=tube.diameter, thickness=tube.thickness, misalignment=0.002)[0]
    moment = 2e5 * 8 + 3e4 * 12**2 / 2 - 2e4 / 18 * 12**3 / 6
    assert weld.stress(static(model)).max() == pytest.approx(raised * moment * tube.diameter / 2 / tube.inertia_y, 1e-3)
    split = static(weld.cracked(model, half_angle=0.0))
    assert split.displacement("top", "x") == pytest.approx(static(model).displacement("top", "x"), rel=1e-6)

    model.loads, model.sea = [], Sea(depth=20, drag=0, inertia=2)
    ranges = wave_stress_ranges(model, welds, height=0.01, period=200)["lower, 6 m from bed"].max()
    tube, push = model.members["lower"].section, 2 * 1025 * np.pi / 4 * 0.01 * 2 * np.pi / 200 * (9.80665 / 20) ** 0.5
    z = np.linspace(-14, 0, 1401)
    moment = push * np.trapezoid(np.minimum(6, 6 - (z + 8) / 18) ** 2 * (z + 14), z)
    assert ranges == pytest.approx((1 + 3 * 0.002 / 0.08) * moment * 3 / tube.inertia_y, rel=2e-3)


def test_a_weld_beyond_its_member_is_refused():
    with pytest.raises(InputError, match="member 'lower' is 12 m long"):
        Weld("lower", "bed", distance=13).hot_spots(tower()[0])
