"""Wave in deck, the air gap, and the warning of a crest that comes too high."""

import dataclasses

import numpy as np
import pytest
from pytest import approx

from seaframe.common import InputError, SeaframeWarning
from seaframe.elements import Material, Tube
from seaframe.fem import Model, Response, air_gap, envelope, static, transient
from seaframe.loads import Airy, Current, Deck, NewWave, Sea, Stokes, Storm
from seaframe.studies import Study

TUBE = Tube(diameter=3.0, thickness=0.06, material=Material(young=210e9, poisson=0.3, density=7850))
DECK = Deck(node="tops", bottom=9.0, top=20.0, length=30.0, width=20.0)
CORNERS = [(-8, -6), (8, -6), (8, 6), (-8, 6)]


def platform(wave, deck=DECK, legs=((0, 0),), top=22.0, **sea):
    model = Model()
    for leg, (x, y) in enumerate(legs):
        model.add_node(f"foot{leg}", (x, y, -60))
        model.add_node(f"top{leg}", (x, y, top))
        model.add_member(f"leg{leg}", f"foot{leg}", f"top{leg}", TUBE)
        model.fix(f"foot{leg}")
    model.add_group("tops", [f"top{leg}" for leg in range(len(legs))])
    model.sea = Sea(**{"depth": 60, "drag": 0.0, "inertia": 0.0, "wave": wave, "deck": deck} | sea)
    return model


def silhouette(sea, drag_width):
    """The force and its z, from the water's own speed just under the crest."""
    crest = sea.elevation(phase=0.0)
    speed = np.hypot(*sea.kinematics([0, 0, crest - 1e-9], phase=0.0).velocity[:2])
    wetted = min(crest, sea.deck.top) - sea.deck.bottom
    return 1025 / 2 * drag_width * wetted * speed**2, sea.deck.bottom + wetted / 2


@pytest.mark.parametrize("legs", [[(0, 0)], CORNERS[::2], CORNERS])
@pytest.mark.parametrize("heading, drag_width", [(0, 2.5 * 20), (90, 2.5 * 30), (225, 1.9 * 50 / 2**0.5)])
def test_the_force_and_its_moment_are_those_of_the_silhouette(legs, heading, drag_width):
    current = Current(speed=1.2, heading=heading, blockage=0.8)
    wave = Stokes(height=20, period=13, heading=heading)
    model = platform(wave, legs=legs, current=current, kinematics_factor=0.9, tide=1.0)
    force, z = silhouette(model.sea, drag_width)
    result, (c, s) = static(model), (np.cos(np.radians(heading)), np.sin(np.radians(heading)))
    found = [result.reaction(component=name) for name in ("x", "y", "z", "rx", "ry", "rz")]
    assert found == approx(-force * np.array([c, s, 0, -z * s, z * c, 0]), rel=1e-6, abs=1e-6 * force)


def test_a_new_wave_and_a_deck_that_goes_under():
    model = platform(NewWave(crest=12, peak_period=14), dataclasses.replace(DECK, top=11.0, drag=2.0))
    assert static(model).reaction(component="x") == approx(-silhouette(model.sea, 2.0 * 20)[0], rel=2e-3)
    assert air_gap(model) == approx(-3)


def test_a_brief_wetting_far_from_the_peak_of_inertia_is_found():
    deck = Deck(node="tops", bottom=11.3, top=20.0, length=2.0, width=200.0, centre=(37.0, 0.0))
    wave = Stokes(height=20, period=13)
    scanned = platform(dataclasses.replace(wave, phase=np.arange(-180, 180, 0.1)), deck, inertia=2.0)
    most = np.abs(static(scanned).reaction(component="x")).max()
    assert most > 1.5 * abs(static(platform(wave, None, inertia=2.0)).reaction(component="x"))
    assert abs(static(platform(wave, deck, inertia=2.0)).reaction(component="x")) == approx(most, rel=1e-3)


def test_an_envelope_finds_a_brief_wetting():
    deck = Deck(node="tops", bottom=11.3, top=20.0, length=2.0, width=200.0, centre=(37.0, 0.0))
    wave = Stokes(height=20, period=13)
    model = platform(None, deck, inertia=2.0)
    model.add_storm("extreme", Storm(headings=[0], wave=wave))
    found = envelope(model).response(Response("reaction", component="x"))
    assert found.value == approx(abs(static(platform(wave, deck, inertia=2.0)).reaction(component="x")), rel=0.01)


def test_samples_wet_and_dry_answer_as_they_do_alone():
    heights, headings = np.linspace(12, 22, 70), np.linspace(0, 300, 70)

    def shear(height, heading):
        model = platform(Stokes(height=height, period=13, heading=heading), legs=CORNERS, drag=1.0, inertia=2.0)
        return static(model, factors={"sea": 1.35}).reaction(component="horizontal")

    assert shear(heights, headings)[::23] == approx(list(map(shear, heights[::23], headings[::23])), rel=1e-5)


def test_the_air_gap_is_the_least_under_the_storms():
    model = platform(None, tide=0.5)
    model.add_storm("low", Storm(wave=Stokes(height=8, period=9)))
    model.add_storm("high", Storm(headings=[0, 90], wave=[Stokes(height=h, period=12) for h in (10, 12)], surge=1.0))
    crests = [
        Sea(depth=60, drag=1, inertia=2, tide=level, wave=Stokes(height=h, period=t)).elevation()
        for h, t, level in ((8, 9, 0.5), (12, 12, 1.5))
    ]
    assert air_gap(model) == approx(9 - crests[1])
    assert air_gap(model, node="top0", factors={"low": 1.0}) == approx(22 - crests[0])
    with pytest.raises(InputError, match="needs a wave"):
        air_gap(platform(None))


def test_what_is_left_out_is_warned_of():
    with pytest.warns(SeaframeWarning, match="crest reaches the top of the model"):
        static(platform(Stokes(height=20, period=13), None, top=10.0))
    with pytest.warns(SeaframeWarning, match="Airy wave's crest is too low"):
        air_gap(platform(Airy(height=16, period=13)))
    with pytest.warns(SeaframeWarning) as caught:
        sway = {"sway": Response("displacement", node="top0", component="x")}
        transient(platform(Stokes(height=20, period=13)), sway, duration=0.2, step=0.1)
    assert any("transient leaves wave in deck out" in str(item.message) for item in caught)
    with pytest.raises(InputError, match="deck: unknown node 'top'"):
        static(platform(Stokes(height=20, period=13), dataclasses.replace(DECK, node="top")))


def test_a_study_has_the_deck_and_the_gap():
    found = Study("""
        materials.steel = { young = 210e9, poisson = 0.3, density = 7850 }
        sections.pile = { shape = "tube", diameter = 3.0, thickness = 0.06, material = "steel" }
        nodes = { foot = [0, 0, -60], top = [0, 0, 22] }
        members.pile = { nodes = ["foot", "top"], section = "pile" }
        supports.foot = "fixed"
        responses.gap = { quantity = "air_gap" }
        responses.shear = { quantity = "reaction", component = "horizontal" }
        [sea]
        depth = 60
        drag = 0
        inertia = 0
        wave = { theory = "stokes", height = 20, period = 13 }
        deck = { node = "top", bottom = 9, top = 20, length = 30, width = 20, equipment = "bare" }
    """).run()
    sea = platform(Stokes(height=20, period=13)).sea
    assert found.responses == approx({"gap": 9 - sea.elevation(), "shear": silhouette(sea, 1.6 * 20)[0]})
