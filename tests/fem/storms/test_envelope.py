"""Envelopes against a plain static analysis at every degree of the wave."""

from dataclasses import replace

import numpy as np
import pytest

from seaframe.common import ConvergenceError, SeaframeWarning
from seaframe.common.errors import collect_warnings
from seaframe.elements import ApiSand, Material, PisaSand, Soil, Tube
from seaframe.fem import Model, envelope, static
from seaframe.loads import Airy, Current, ImposedDisplacement, NewWave, NodalLoad, PointLoad, Sea, Stokes, Storm

DEGREES = np.arange(-180.0, 180.0)
FACTORS = {"default": 1.1, "extreme": 1.35}


def scanned(model, wave, heading, current=None, phases=DEGREES, **options):
    twin = model.copy()
    twin.storms = {}
    current = current and replace(current, heading=heading + current.heading)
    twin.sea = replace(model.sea, wave=replace(wave, heading=heading, phase=phases), current=current)
    return static(twin, factors={"default": 1.1, "sea": 1.35}, **options)


def test_every_members_stress_with_level_braces_in_the_splash_zone(splashed_jacket):
    model, wave, current = splashed_jacket(), Stokes(height=12.5, period=10), Current(speed=1.2, heading=90)
    model.add_storm("extreme", Storm(headings=[0, 130], wave=wave, current=current))
    scans = [scanned(model, wave, heading, current) for heading in (0, 130)]
    found, highest = envelope(model, factors=FACTORS), 0
    for name, peak in found.stresses().items():
        stress = np.array([scan.stress(name) for scan in scans])
        highest = max(highest, stress.max())
        assert peak.value == pytest.approx(stress.max(), rel=1e-6), name
        assert stress[int(peak.heading > 0), int(peak.phase) + 180] == pytest.approx(peak.value, rel=1e-6)
    worst = found.stress()
    assert found.at(worst).stress(worst.member) == pytest.approx(highest, rel=1e-6)
    force = np.array([scan.member_force("level a3", "a3", "My") for scan in scans])
    for kind, expected in (("max", force.max()), ("min", force.min()), ("max_abs", np.abs(force).max())):
        assert found.member_force("level a3", "a3", "My", kind).value == pytest.approx(expected, rel=1e-6)


def test_each_sample_finds_its_own_peak_whatever_varies(splashed_jacket):
    rng = np.random.default_rng(2)
    model = splashed_jacket(wall=rng.uniform(0.01, 0.02, 11), top=rng.uniform(4, 6, 11))
    model.add_crack("diagonal a1", node="a0", half_angle=rng.uniform(10, 60, 11), direction=(0, 0, 1))
    model.add_load(PointLoad("level b2", rng.uniform(1, 4, 11), force=(0, 0, -5e4)))
    model.add_load(ImposedDisplacement("b0", z=-0.002))
    wave = Airy(height=rng.uniform(8, 15, 11), period=11)
    model.add_storm("extreme", Storm(headings=[20], wave=wave))
    found = envelope(model, factors=FACTORS)
    sway, lift = found.displacement("a4", "horizontal"), found.reaction("z", "a0", envelope="min")
    for index in (0, 10):
        one = model.sample(index)
        scan = scanned(one, one.storms["extreme"].wave, 20)
        assert sway.value[index] == pytest.approx(scan.displacement("a4", "horizontal").max(), rel=1e-6)
        assert lift.value[index] == pytest.approx(scan.reaction("z", "a0").min(), rel=1e-6)
        assert lift.phase[index] == DEGREES[scan.reaction("z", "a0").argmin()]


def monopile(push=1e5, **sea):
    sand = ApiSand(top=0, bottom=30, unit_weight=1e4, friction_angle=35, subgrade_modulus=2e7)
    model = Model(sea=Sea(depth=15, drag=1.0, inertia=2.0, **sea), soil=Soil(surface=-15, layers=[sand]))
    tube = Tube(diameter=2.5, thickness=0.04, material=Material(young=210e9, poisson=0.3, density=7850))
    for name, z in (("tip", -33), ("top", 12)):
        model.add_node(name, (0, 0, z))
    model.add_member("pile", "tip", "top", tube, divisions=15)
    model.fix("tip", ["z", "rz"])
    model.add_load(NodalLoad("top", force=(push, 0, -3e6)))
    return model


def test_soil_and_second_order_are_solved_at_each_phase():
    model, wave = monopile(), Stokes(height=7, period=8)
    model.add_storm("extreme", Storm(headings=[30], wave=wave))
    peak = envelope(model, factors=FACTORS, second_order=True).displacement("top", "x")
    scan = scanned(model, wave, 30, phases=np.arange(-70.0, 0.0), second_order=True).displacement("top", "x")
    assert (peak.value, peak.phase) == pytest.approx((scan.max(), scan.argmax() - 70), rel=1e-6)


def test_a_phase_with_no_answer_leaves_the_envelope_none():
    wave = Airy(height=6, period=8, phase="envelope")
    with pytest.warns(SeaframeWarning, match="In 1 sample: the structure gives way"):
        found = envelope(monopile(np.array([1e5, 1e8]), wave=wave)).displacement("top", "x")
    assert np.isnan(found.value).tolist() == np.isnan(found.phase).tolist() == [False, True]
    with pytest.raises(ConvergenceError, match="phase .*: the soil gives way"):
        envelope(monopile(1e8, wave=wave)).displacement("top", "x")


def test_a_new_wave_is_swept_about_its_focus(splashed_jacket):
    model, wave = splashed_jacket(), NewWave(crest=7, peak_period=11, focus_time=30, duration=120)
    model.add_storm("extreme", Storm(wave=wave))
    scan = scanned(model, wave, 0, phases=360 * 30 / 11 + DEGREES[120:240]).reaction("x")
    assert envelope(model, factors=FACTORS).reaction("x").value == pytest.approx(-scan.min(), rel=1e-6)


def test_forces_under_the_default_phase_point_to_the_envelope(splashed_jacket, recwarn):
    model = splashed_jacket()
    model.sea = replace(model.sea, wave=Airy(height=8, period=10, phase="worst"))
    static(model).stress()
    model.sea = replace(model.sea, wave=Airy(height=8, period=10))
    static(model).displacement("a4", "x")
    assert not recwarn
    with pytest.warns(SeaframeWarning, match="ask for an envelope"):
        static(model).stress()


def test_pisas_load_height_is_judged_where_the_response_peaks():
    def sway(force):
        model = Model(sea=Sea(depth=20, drag=1, inertia=2))
        steel = Material(young=210e9, poisson=0.3, density=7850)
        for name, z in (("toe", -50), ("ground", -20), ("head", 60)):
            model.add_node(name, (0, 0, z))
        model.add_member("pile", "toe", "ground", Tube(diameter=8, thickness=0.08, material=steel), divisions=20)
        model.add_member("tower", "ground", "head", model.members["pile"].section)
        model.fix("toe", ("z", "rz"))
        model.soil = Soil(surface=-20, layers=[PisaSand(top=0, bottom=40, unit_weight=1e4, relative_density=0.75)])
        model.add_load(NodalLoad("head", force=(force, 0, 0)))
        model.add_storm("extreme", Storm(wave=Airy(height=3, period=9)))
        return envelope(model).displacement("head", "x")

    with collect_warnings() as log:
        sway(3e6)  # It acts at 10 diameters, and the wave at less than 2.
    assert not any("5 to 15" in message for message in log.counts)
    with pytest.warns(SeaframeWarning, match="5 to 15 diameters"):
        sway(0.0)
    with pytest.warns(SeaframeWarning, match="2 samples.*5 to 15 diameters"):
        sway(np.array([0.0, 3e6, 1e4]))
