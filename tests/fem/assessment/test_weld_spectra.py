"""Spectral stress and damage against rainflow counts of the same sea in time, where each shortcut should be worst.

A record that repeats after its `duration` has the spectrum's own amplitudes, so one repeat has the right variance.
"""

import dataclasses

import numpy as np
import pytest

from seaframe.common import SeaframeWarning
from seaframe.elements import ApiSand, Material, Soil, Tube
from seaframe.fem import Model, Rayleigh, ScatterDiagram, Weld, find_welds, stress_histories, stress_spectra
from seaframe.loads import Irregular, Sea
from seaframe.meshes import jacket
from seaframe.reliability.life import counted_ranges, moment_ranges, spectral_ranges

STEEL = Material(young=210e9, poisson=0.3, density=7850)
SETTLING = 100


def tube(diameter, thickness):
    return Tube(diameter=diameter, thickness=thickness, material=STEEL)


def column(model, heights, section, divisions):
    for name, z in heights.items():
        if name not in model.nodes:
            model.add_node(name, (0, 0, z))
    for start, end in zip(heights, list(heights)[1:], strict=False):
        model.add_member(f"above {start}", start, end, section, divisions=divisions)
    return {name: Weld(f"above {name}", name) for name in list(heights)[:-1]}


def monopile():
    model = Model()
    welds = column(model, {"toe": -55, "buried": -33, "mudline": -25, "flange": 12}, tube(6, 0.06), 5)
    welds |= column(model, {"flange": 12, "hub": 100}, tube(5, 0.035), 5)
    model.add_mass("hub", 4e5)
    model.fix("toe", ["z", "rz"])
    sand = ApiSand(top=0, bottom=31, unit_weight=1e4, friction_angle=35, subgrade_modulus=2e7)
    model.soil, model.sea = Soil(surface=-25, layers=[sand]), Sea(depth=25, drag=0.7, inertia=2, diffraction=True)
    model.add_dashpot("hub", x=3e4)
    return model, {name: weld for name, weld in welds.items() if name != "toe"}


def turbine_on_jacket():
    sizes = {"bottom": -35, "top": 15, "bottom_width": 14, "top_width": 9}
    model = jacket(**sizes, leg=tube(1.4, 0.04), brace=tube(0.7, 0.02), legs=3, bays=2)
    welds = column(model, {"deck": 15, "hub": 95}, tube(5, 0.03), 4)
    model.add_mass("hub", 4e5)
    model.add_mass("deck", 3e5)
    model.sea = Sea(depth=35, drag=1.0, inertia=2)
    found = find_welds(model)
    return model, welds | {
        name: found[name] for name in ("a0-ab1 at a0", "a1-ab2 at a1", "ab2-a2 at a2", "a0-ab1 at ab1")
    }


def caisson(diameter, thickness, depth, propped):
    model = Model()
    welds = column(model, {"bed": -depth, "wet": -8, "dry": 9, "top": 13}, tube(diameter, thickness), 3)
    model.fix("bed")
    if propped:
        model.fix("top")
    else:
        model.add_mass("top", 1e4)
    model.sea = Sea(depth=depth, drag=1.05, inertia=1.5)
    return model, welds


CASES = {
    "soft monopile in soil": (monopile, 2.0, 6.0, {"duration": 600, "step": 0.1, "seeds": 2}),
    "turbine on a jacket": (turbine_on_jacket, 2.0, 6.0, {"duration": 400, "step": 0.08, "seeds": 2}),
    "stiff caisson": (lambda: caisson(0.4, 0.02, 25, True), 5.0, 10.0, {"duration": 1000, "step": 0.25, "seeds": 8}),
    "swaying caisson": (lambda: caisson(0.9, 0.04, 35, False), 5.0, 10.0, {"duration": 600, "step": 0.125, "seeds": 4}),
}


@pytest.mark.filterwarnings("ignore:The analysis outlasts", "ignore:Efthymiou")
@pytest.mark.parametrize("case", CASES)
def test_stress_and_damage_agree_with_a_transient(case):
    build, height, period, run = CASES[case]
    (model, welds), damping, duration = build(), Rayleigh(ratio=0.02, frequencies=(0.25, 2.0)), run["duration"]
    scatter = ScatterDiagram(significant_height=height, peak_period=period, probability=1, headings=[20])
    spectra = stress_spectra(model, welds, scatter, damping=damping)
    sea = {"significant_height": height, "peak_period": period, "heading": 20, "duration": duration}
    model.sea = dataclasses.replace(model.sea, wave=Irregular(**sea, seed=np.arange(run["seeds"])))
    histories = stress_histories(model, welds, duration=duration + SETTLING, step=run["step"], damping=damping)
    deviations, damages = {}, {}
    for name in welds:
        spot = spectra.moments(name).severity.argmax()
        moments, stress = spectra.moments(name)[spot], histories[name][:, spot, round(SETTLING / run["step"]) :]
        deviations[name] = moments.std[0] / np.sqrt(stress.var(axis=1).mean())
        damages[name] = moment_ranges(moments).moment(3) / counted_ranges(stress, duration=duration).moment(3).mean()
    assert deviations == pytest.approx(dict.fromkeys(welds, 1), abs=0.05)
    assert damages == pytest.approx(dict.fromkeys(welds, 1), abs=0.25)


@pytest.mark.filterwarnings("ignore:Efthymiou")
def test_the_moments_are_those_of_the_spectra_in_every_state():
    (model, welds), name = turbine_on_jacket(), "a1-ab2 at a1"
    states = {"significant_height": [0.3, 0.5], "peak_period": [5, 7], "probability": [3, 1], "headings": [0, 70]}
    spectra = stress_spectra(model, welds, ScatterDiagram(**states, spreading=4))
    powers = spectra.frequencies ** np.array([[0], [1], [2], [4]])
    assert spectra.moments(name).moments == pytest.approx(
        np.trapezoid(spectra[name][:, :, None] * powers, spectra.frequencies)
    )


def test_drag_alone_does_twice_the_damage_of_its_spectrum_which_is_warned_of():
    """For Rayleigh heights whose squares have a correlation c, the mean of (a² + b²)³ is 192(1 + c)σ⁶."""
    model, welds = caisson(0.4, 0.02, 25, True)
    model.sea = Sea(depth=25, drag=1.0, inertia=0.0)
    scatter = ScatterDiagram(significant_height=3, peak_period=9, probability=1)
    spectra = stress_spectra(model, welds, scatter, dynamic=False)
    moments = spectra.moments("bed")[6]
    with pytest.warns(SeaframeWarning, match="Drag gives weld 'bed' higher peaks"):
        gaussian = spectral_ranges(spectra.frequencies, spectra["bed"][6, 0])
    linear = 2 * 3.76 + 6 * 2 * (np.pi / 2) ** 0.5 * (1 + 0.6 / 2)
    expected = 192 * 1.6 / 3**1.5 / linear
    assert moment_ranges(moments).moment(3) / gaussian.moment(3) == pytest.approx(expected, rel=0.01)


@pytest.mark.filterwarnings("error:The waves load the soil")
def test_soil_that_the_waves_take_beyond_its_straight_start_is_warned_of():
    model, welds = monopile()
    stress_spectra(model, welds, ScatterDiagram(significant_height=1, peak_period=6, probability=1))
    weak = dataclasses.replace(model.soil.layers[0], unit_weight=300)
    model.soil = dataclasses.replace(model.soil, layers=[weak])
    with pytest.warns(SeaframeWarning, match="beyond the straight start"):
        stress_spectra(model, welds, ScatterDiagram(significant_height=5, peak_period=8, probability=1))


def test_a_slender_pile_that_sways_at_twice_the_waves_frequency_is_warned_of():
    with pytest.warns(SeaframeWarning, match="sways at about twice"):
        stress_spectra(
            *caisson(0.9, 0.04, 35, False), ScatterDiagram(significant_height=5, peak_period=10, probability=1)
        )


def test_a_member_in_the_crests_is_warned_of():
    model, welds = caisson(0.9, 0.04, 20, True)
    model.sea = Sea(depth=20, drag=1.0, inertia=2.0, tide=8.0)
    with pytest.warns(SeaframeWarning, match="Crests often cover 'above dry'"):
        stress_spectra(model, welds, ScatterDiagram(significant_height=11, peak_period=14, probability=1))
