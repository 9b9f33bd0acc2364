"""Joints and real members, on geometries whose answers follow from a sketch."""

import numpy as np
import pytest

from seaframe.elements import Material, Tube
from seaframe.fem import Model, find_joints, real_members

STEEL = Material(young=210e9, poisson=0.3, density=7850, yield_strength=355e6)
LEG, CAN, BRACE = (Tube(diameter=d, thickness=t, material=STEEL) for d, t in ((1, 0.02), (1, 0.04), (0.5, 0.016)))


def frame(nodes, members, fixed=()):
    model = Model()
    for name, position in nodes.items():
        model.add_node(name, position)
    for name, section in members.items():
        model.add_member(name, *name.split("-"), section)
    for node in fixed:
        model.fix(node)
    return model


@pytest.mark.parametrize("apart", [0.0, 0.4])
def test_a_k_joint_on_a_can_whether_its_braces_share_a_node_or_not(apart):
    nodes = {"a": (-9, 0, 0), "b": (-1.2, 0, 0), "j": (0, 0, 0), "c": (2, 0, 0), "d": (9, 0, 0)}
    nodes |= {"left": (-5, 0, 5), "right": (5 + apart, 0, 5), "side": (0, 4, 0), "under": (0, 0.5, -4)}
    members = {"a-b": LEG, "j-b": CAN, "c-d": LEG, "left-j": BRACE, "j-side": BRACE, "j-under": BRACE}
    if apart:
        nodes["k"] = (apart, 0, 0)
    members |= {"j-k": CAN, "k-c": CAN, "k-right": BRACE} if apart else {"j-c": CAN, "j-right": BRACE}
    (joint,) = find_joints(frame(nodes, members)).values()
    left, side, under, right = (joint.brace(name) for name in ("left-j", "j-side", "j-under", list(members)[-1]))
    assert {member for member, _ in joint.chords} == {"j-b", "k-c" if apart else "j-c"}
    assert (left.angle, side.angle) == pytest.approx((45, 90)) and left.chord is CAN
    assert left.beside(right) and under.plane == left.plane != side.plane and under.side == -left.side
    assert left.gap(right) == pytest.approx(1 + apart - 0.5 * 2**0.5)
    assert left.eccentricity(right) == pytest.approx(apart / 2)
    assert (side.can_length, side.nominal_thickness, left.to_wall) == pytest.approx((2.4, 0.02, 0.5**0.5))
    shares = joint.shares([{left: -2.0, right: 1.0, under: -(0.5**0.5), side: 9.0}[brace] for brace in joint.braces])
    index = joint.braces.index(left)
    assert (shares.k[index].sum(), shares.x[index]) == pytest.approx((0.5, 0.5))


def braced_bay(other=BRACE):
    nodes = {"a": (0, 0, 0), "b": (12, 0, 0), "c": (0, 0, 16), "d": (12, 0, 16), "x": (6, 0, 8), "m": (3, 0, 4)}
    nodes |= {"e": (0, 0, 7), "anode": (0, 1, 7), "top": (0, 0, 19), "tip": (0, 0, 26)}
    members = dict.fromkeys(["a-e", "c-e", "b-d", "c-top", "top-tip"], LEG) | dict.fromkeys(["b-x", "x-c"], other)
    return frame(nodes, members | dict.fromkeys(["a-m", "x-m", "x-d", "c-d", "e-anode"], BRACE), "ab")


def test_real_members_do_not_depend_on_how_they_are_cut():
    found = {name: (real.kind, real.unbraced_length) for name, real in real_members(braced_bay()).items()}
    expected = dict.fromkeys(["a-e", "c-e", "b-d"], ("leg", 16)) | {"c-d": ("brace", 12), "e-anode": ("cantilever", 1)}
    expected |= dict.fromkeys(["a-m", "x-m", "x-d", "b-x", "x-c"], ("x_brace", 10))
    assert found == expected | dict.fromkeys(["c-top", "top-tip"], ("cantilever", 10))


def test_legs_with_no_diagonal_sway_and_a_k_brace_does_not_hold_a_beam_out_of_its_plane():
    nodes = {"a": (0, 0, 0), "b": (12, 0, 0), "c": (0, 0, 8), "d": (12, 0, 8), "m": (6, 0, 8)}
    members = {"a-c": LEG, "b-d": LEG, "c-m": BRACE, "m-d": BRACE}
    assert real_members(frame(nodes, members, "ab"))["a-c"].kind == "portal"
    braced = real_members(frame(nodes, members | {"a-m": BRACE, "b-m": BRACE}, "ab"))
    assert [(braced[n].kind, braced[n].unbraced_length) for n in ("a-c", "c-m", "a-m")] == [
        ("leg", 8),
        ("brace", 12),
        ("brace", 10),
    ]


def test_a_crossing_of_equal_tubes_is_taken_both_ways_until_its_chord_is_named():
    crossing = find_joints(braced_bay())["x"]
    assert {brace.member for way in (crossing, crossing.other_way) for brace in way.braces} == {
        "b-x",
        "x-c",
        "x-m",
        "x-d",
    }
    named = find_joints(braced_bay(), chords=["x-d"])["x"]
    assert named.other_way is None and [brace.member for brace in named.braces] == ["b-x", "x-c"]
    sampled = find_joints(braced_bay(Tube(diameter=0.5, thickness=np.array([0.012, 0.02, 0.02]), material=STEEL)))["x"]
    assert (sampled.stands.tolist(), sampled.other_way.stands.tolist()) == ([False, True, True], [True, False, False])
