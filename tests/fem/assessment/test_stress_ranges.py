import numpy as np
import pytest
from scipy.optimize import brentq

from seaframe.common import InputError, MechanismError
from seaframe.elements import ConcentrationFactors, Material, Tube, efthymiou_factors
from seaframe.fem import (
    Model,
    ScatterDiagram,
    Weld,
    find_welds,
    static,
    stress_spectra,
    wave_stress_ranges,
)
from seaframe.loads import Current, NodalLoad, Sea
from seaframe.meshes import jacket
from seaframe.reliability.life import spectral_ranges

STEEL = Material(young=210e9, poisson=0.3, density=7850)
CHORD, BRACE, PILE = (
    Tube(diameter=d, thickness=t, material=STEEL) for d, t in ((1.6, 0.05), (0.8, 0.025), (3.0, 0.04))
)
FOOT = {"foot": Weld("pile", "foot")}


def y_joint(force, *, reverse=False, up=None):
    """A vertical chord with a brace of 5 m at 53° to it, in the x-z plane."""
    model = Model()
    for name, position in {"low": (0, 0, -12), "joint": (0, 0, 0), "tip": (4, 0, 3)}.items():
        model.add_node(name, position)
    model.add_member("chord", "low", "joint", CHORD)
    model.add_member("brace", *(("tip", "joint") if reverse else ("joint", "tip")), BRACE, up=up)
    model.fix("low")
    model.add_load(NodalLoad(node="tip", force=force))
    return model


def pile(*, mass=0.0, tube=PILE, **sea):
    model = Model()
    model.add_node("foot", (0, 0, -30))
    model.add_node("top", (0, 0, 15))
    model.add_member("pile", "foot", "top", tube, divisions=6)
    model.fix("foot")
    model.add_mass("top", mass)
    model.sea = Sea(depth=30, **{"drag": 0.0, "inertia": 2.0} | sea)
    return model


def inertia_stress(period):
    """The amplitude at the foot for each metre of wave amplitude, from Morison's inertia term."""
    omega = 2 * np.pi / period
    k = brentq(lambda k: 9.80665 * k * np.tanh(30 * k) - omega**2, 1e-4, 20)
    moment = 2 * 1025 * np.pi * 1.5**2 * omega**2 / k**2 * (30 * k - np.tanh(15 * k))
    return moment * 1.5 / PILE.inertia_y


@pytest.mark.parametrize("options", [{}, {"reverse": True}, {"up": (0.3, 1, 0.5)}])
def test_a_y_joint_takes_each_factor_whatever_the_braces_axes(options):
    factors = efthymiou_factors(CHORD, BRACE, angle=np.degrees(np.arctan2(4, 3)), chord_length=12)
    weld, bending = Weld("brace", "joint", chord="chord"), 5e3 * 0.4 / BRACE.inertia_y
    pulled, bent, swung = (
        weld.stress(static(y_joint(force, **options))).reshape(2, 8)
        for force in ((800, 0, 600), (-600, 0, 800), (0, 1e3, 0))
    )
    for side, own in enumerate(factors):
        assert pulled[side, [0, 2]] == pytest.approx(np.array([own.crown, own.saddle]) * 1e3 / BRACE.area)
        # The first hot spot faces along the chord, which is up: bending the brace that way compresses it.
        assert bent[side, [0, 2, 4]] == pytest.approx(own.in_plane * bending * np.array([-1, 0, 1]), abs=1)
        assert np.abs(swung[side, [0, 2]]) == pytest.approx([0, own.out_of_plane * bending], abs=1)


def test_own_factors_over_samples():
    weld = Weld("brace", "joint", factors=ConcentrationFactors(crown=np.array([2.0, 3.0]), saddle=1))
    stress = weld.stress(static(y_joint((800 * np.array([1, 2]), 0, 600 * np.array([1, 2])))))
    assert stress.shape == (2, 24)
    assert stress.max(axis=1) == pytest.approx(np.array([2, 6]) * 1e3 / BRACE.area)


def test_the_crack_lies_at_its_hot_spot():
    model, weld = y_joint((-600, 0, 800), up=(0.3, 1, 0.5)), Weld("brace", "joint", chord="chord")
    angle = weld.hot_spots(model)[0].angle
    placed = static(weld.cracked(model, half_angle=60, angle=angle)).displacements
    model.add_crack("brace", node="joint", half_angle=60, direction=(0, 0, 1))
    assert placed == pytest.approx(static(model).displacements, abs=1e-12)


def test_a_severed_member_carries_nothing_across():
    model = y_joint((0, 0, 1e3))
    with pytest.raises(MechanismError):
        static(Weld("brace", "joint").cracked(model, half_angle=180))
    model.add_node("wall", (4, 0, 8))
    model.add_member("tie", "tip", "wall", BRACE)
    model.fix("wall")
    result = static(Weld("brace", "joint").cracked(model, half_angle=180))
    assert result.displacement("tip", "z") == pytest.approx(1e3 * 5 / (210e9 * BRACE.area))


def test_the_welds_of_a_jacket_are_those_on_its_legs_and_at_its_crossings():
    model = jacket(bottom=-40, top=10, bottom_width=20, top_width=12, leg=CHORD, brace=BRACE, bays=2)
    welds = find_welds(model)
    assert len(welds) == 2 * 4 * (4 + 4)
    assert len(find_welds(model, chords=["a0-ab1"])) == len(welds) - 2
    assert welds["a0-ab1 at a0"].chord == "a0-a1"
    assert len({tuple(weld.position(model)) for weld in welds.values()}) == len(welds)


def test_the_range_under_a_wave_is_morisons_with_no_current():
    periods = np.array([5.0, 9.0])
    model = pile(drag=np.array([0.0, 1.0]), inertia=np.array([2.0, 1.0]), current=Current(speed=2.0))
    ranges = wave_stress_ranges(model, FOOT, height=0.01, period=periods, heading=30)["foot"]
    assert ranges.shape == (2, 24, 2)
    assert ranges.max(axis=1) == pytest.approx(np.outer([0.01, 0.005], [inertia_stress(p) for p in periods]), rel=1e-3)


def test_the_quasi_static_transfer_function_is_morisons():
    model, scatter = pile(mass=4e5), ScatterDiagram(significant_height=[0.02], peak_period=[8], probability=[7])
    still = stress_spectra(model, FOOT, scatter, dynamic=False)
    expected = [inertia_stress(1 / frequency) for frequency in still.frequencies]
    assert still.transfer["foot"].max(axis=0)[0] == pytest.approx(expected, rel=3e-3)
    assert np.trapezoid(scatter.density(still.frequencies), still.frequencies) == pytest.approx(0.02**2 / 16, rel=3e-3)


def test_headings_share_the_damage():
    def cubes(**headings):
        scatter = ScatterDiagram(significant_height=[1, 2], peak_period=[6, 8], probability=[3, 1], **headings)
        spectra = stress_spectra(pile(), FOOT, scatter, dynamic=False)
        return spectral_ranges(spectra.frequencies, spectra["foot"], probability=spectra.probability).moment(3)

    one, two = cubes(), cubes(headings=[0, 90], heading_shares=[80, 20])
    assert two == pytest.approx(0.8 * one + 0.2 * np.roll(one, 6))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Weld("brace", "low").hot_spots(y_joint((0, 0, 1))), "not one of its ends"),
        (lambda: Weld("brace", "joint", chord="brace").hot_spots(y_joint((0, 0, 1))), "in line with its chord"),
        (lambda: Weld("brace", "joint", chord_length=3), "need a chord"),
        (lambda: wave_stress_ranges(y_joint((0, 0, 1)), {}, height=1, period=8), "have a sea"),
        (lambda: ScatterDiagram(significant_height=[1, 2], peak_period=[6], probability=[1, 1]), "list of 2"),
        (lambda: ScatterDiagram(significant_height=[1], peak_period=[6], probability=[-1]), "negative"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
