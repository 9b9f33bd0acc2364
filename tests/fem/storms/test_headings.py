"""Storms as load cases: each heading is the model that one would have built by hand."""

import numpy as np
import pytest

from seaframe.common import InputError, SeaframeWarning
from seaframe.elements import Material, Tube
from seaframe.fem import Model, modes, static, storm_loadings
from seaframe.loads import Airy, Current, NodalLoad, PowerWind, Resonance, Sea, Stokes, Storm, WindArea
from seaframe.studies import Study

WATER = {"depth": 30, "drag": 1.0, "inertia": 2.0}


def pile(**sea):
    model = Model(sea=Sea(**WATER, **sea))
    model.add_node("foot", (0, 0, -30))
    model.add_node("deck", (1, 2, 15))
    steel = Material(young=210e9, poisson=0.3, density=7850)
    model.add_member("pile", "foot", "deck", Tube(diameter=2, thickness=0.04, material=steel), divisions=4)
    model.fix("foot")
    return model


def test_a_heading_has_its_own_wave_current_wind_and_level():
    model, waves = pile(tide=0.5), [Stokes(height=height, period=10) for height in (8, np.array([9.0, 10.0]))]
    air = {"speed": 30, "exponent": 0.1, "drag": 0.7}
    model.add_load(WindArea("deck", 50, 1.2))
    model.add_load(NodalLoad("deck", force=(0, 0, -1e6), case="deck"))
    current = Current(speed=1, heading=90, doppler=True)
    storm = Storm(
        headings=[0, 30], wave=waves, current=current, wind=PowerWind(**air), surge=[0, 1], dynamic_factor=1.1
    )
    model.add_storm("extreme", storm)
    found = storm_loadings(model, {"deck": 0.9, "extreme": 1.35})[1]
    wave = Stokes(height=np.array([9.0, 10.0]), period=10, heading=30)
    by_hand = pile(tide=0.5, surge=1, wave=wave, current=Current(speed=1, heading=120, doppler=True))
    by_hand.wind, by_hand.loads = PowerWind(**air, heading=30), model.loads
    expected = static(by_hand, factors={"deck": 0.9, "default": 1.35, "wind": 1.35, "sea": 1.35 * 1.1})
    assert (found.storm, found.heading) == ("extreme", 30)
    assert static(found.model, factors=found.factors).displacements == pytest.approx(expected.displacements, rel=1e-9)


def test_storms_take_turns_and_a_static_analysis_does_not_drop_them_in_silence():
    model = pile()
    model.add_storm("operating", Storm(headings=[0, 90], wave=Airy(height=5, period=9)))
    model.add_storm("extreme", Storm(wave=Airy(height=9, period=11), dynamic_factor=Resonance(damping=0.05)))
    loadings = storm_loadings(model)
    assert [(item.storm, item.extreme) for item in loadings] == [("operating", False)] * 2 + [("extreme", True)]
    ratio = 1 / (11 * modes(model, 1).frequency(1))
    assert loadings[2].factors["sea"] == pytest.approx(1 / np.hypot(1 - ratio**2, 0.1 * ratio))
    with pytest.raises(InputError, match="many headings"):
        static(model, factors={"extreme": 1})
    with pytest.warns(SeaframeWarning, match="leaves the storms out"):
        static(model)


def test_a_list_in_a_study_has_a_value_for_each_heading():
    wave = {"theory": "airy", "height": [8, "H"], "period": 10}
    storm = {"headings": [0, 45], "wave": wave, "current": {"speed": [1, 2]}, "tide": [0, "H / 9"]}
    tables = {"parameters": {"H": 9}, "nodes": {"a": [0, 0, -30]}, "sea": WATER, "storms": {"extreme": storm}}
    sea = storm_loadings(Study(tables).model())[1].model.sea
    assert (sea.wave.height, sea.wave.heading, sea.current.speed, sea.current.heading, sea.tide) == (9, 45, 2, 45, 1)
    storm["headings"] = [0, 45, 90]
    with pytest.raises(InputError, match="storms.extreme: wave: height has 2 values for 3 headings"):
        Study(tables).model()


@pytest.mark.parametrize("analysis", [static, storm_loadings])
def test_a_factor_on_a_still_sea_is_not_taken_for_the_storms(analysis):
    model = pile()
    model.add_storm("extreme", Storm(wave=Airy(height=8, period=10)))
    with pytest.warns(SeaframeWarning, match="put the factor on 'extreme'"):
        analysis(model, factors={"sea": 1.35})
