"""Joint strength against IDEA StatiCa's NORSOK scripts and the sample output of SACS Joint Can."""

import numpy as np
import pytest

from seaframe.codes import JointStrength, load_path_shares
from seaframe.elements import Material, Tube

INCH, KSI = 0.0254, 6.894757e6


def tube(diameter, wall, strength=355e6, unit=1e-3, **more):
    steel = Material(young=210e9, poisson=0.3, density=7850, yield_strength=strength, **more)
    return Tube(diameter=diameter * unit, thickness=wall * unit, material=steel)


@pytest.mark.parametrize(
    ("chord", "brace", "angle", "path", "forces", "on_chord", "strengths", "expected"),
    [
        (
            (457, 16),
            (273, 12),
            45,
            {"k": [(1, 0.257)]},
            (250, 40, 20),
            (123, 88.8, -1.8),
            (1971.57, 246.64, 135.11),
            0.3011,
        ),
        ((457, 16), (273, 12), 60, {"x": 1}, (1355, 0, 0), (0, 0, 0), (1031.98, 201.33, 110.29), 1.3130),
        ((168.3, 8), (114.3, 6.3), 60, {}, (-100, 10, -5), (25, -5, 1.3), (413.16, 20.29, 12.83), 0.8747),
    ],
)
def test_norsok_against_idea(chord, brace, angle, path, forces, on_chord, strengths, expected):
    joint = JointStrength(tube(*chord), tube(*brace), angle=angle, code="norsok_n004")
    loads = path | {"chord_forces": 1e3 * np.array(on_chord)}
    assert np.array(joint.capacities(forces[0], **loads)) / 1.15e3 == pytest.approx(strengths, rel=3e-4)
    assert joint.utilisation(1e3 * np.array(forces), **loads) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("chord", "brace", "angle", "storm", "path", "stresses", "on_chord", "allowed", "expected"),
    [
        ((42, 1.375, 50), (26, 1), 90, True, {}, (3.17, 0.40, 0.47), 0.12, (18.63, 38.23, 20.23), 0.194),
        ((42, 1.375, 50), (26, 1), 82.88, False, {}, (3.69, 0.15, 0.18), -0.72, (14.01, 28.81, 15.25), 0.275),
        ((42, 1.375, 50), (26, 1), 82.91, True, {}, (5.88, 0.36, 0.27), 0.42, (18.80, 38.57, 20.42), 0.326),
        (
            (42, 1.375, 50),
            (26, 1),
            32.31,
            True,
            {"k": [(1, 2.34 * INCH)]},
            (-2.28, 0.38, 0.19),
            0,
            (40.62, 71.62, 37.91),
            0.061,
        ),
        (
            (42, 1.375, 50),
            (20, 0.75),
            30.41,
            True,
            {"k": [(1, 28.25 * INCH)]},
            (2.62, 0, 0),
            0,
            (48.06, 94.88, 52.99),
            0.0545,
        ),
        ((24, 0.75, 36), (24, 0.75), 73.76, False, {"x": 1}, (2.16, 0.10, 0.21), 2.50, (6.10, 16.86, 10.61), 0.374),
    ],
)
def test_api_against_sacs(chord, brace, angle, storm, path, stresses, on_chord, allowed, expected):
    chord, brace = tube(*chord[:2], chord[2] * KSI, INCH), tube(*brace, 36 * KSI, INCH)
    joint = JointStrength(chord, brace, angle=angle, code="api_wsd")
    per_ksi = KSI * np.array([brace.area, *[2 * brace.inertia_y / brace.diameter] * 2])
    safety, force = 1.2 if storm else 1.6, on_chord * KSI * chord.area
    strengths = joint.capacities(stresses[0], chord_forces=(safety * force, 0, 0), **path)
    assert strengths / per_ksi / safety == pytest.approx(allowed, rel=0.007)
    found = joint.utilisation(stresses * per_ksi, chord_forces=(force, 0, 0), storm=storm, **path)
    assert found == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize(
    ("braces", "expected"),
    [
        ([(1, 45, 1400), (1, 45, -1400)], (1, 0, 0)),
        ([(1, 45, 1400), (1, 45, -700)], (0.5, 0, 0.5)),
        ([(1, 60, 1000), (-1, 60, 1000)], (0, 1, 0)),
        ([(1, 45, 1400), (1, 45, -700), (-1, 45, 700)], (0.5, 0.5, 0)),
        ([(1, 60, 1000), (-1, 60, -1000)], (0, 0, 1)),
        ([(1, 45, 1000), (1, 90, 707.1), (1, 45, -1000)], (0.5, 0, 0.5)),
        ([(1, 45, 0), (1, 45, 0)], (0, 0, 1)),
    ],
)
def test_shares_by_load_path(braces, expected):
    sides, angles, forces = zip(*braces, strict=True)
    shares = load_path_shares(forces, angles, sides)
    assert (shares.k[0].sum(), shares.x[0], shares.y[0]) == pytest.approx(expected, abs=1e-4)


def test_cans_overlaps_and_limits_by_hand():
    chord, brace, unit = tube(1000, 40), tube(500, 20), 355e6 * 0.04**2
    canned = JointStrength(chord, brace, angle=90, can_length=1.25, nominal_thickness=0.02)
    assert canned.basic("y_tension") == pytest.approx(15 * unit * (0.5 + 0.5 / 4))
    assert canned.basic("k", -0.2) == pytest.approx(31 * 0.5**1.2 * unit * (0.13 + 0.65 * 0.5 * 12.5**0.5))
    old = JointStrength(chord, brace, angle=90, code="iso19902_2007")
    squashed = (-0.5 * chord.area * 355e6, 0, 0)
    assert old.capacities(-1, chord_forces=squashed)[0] == pytest.approx(11.4 * unit * (1 - 1.05**2 * 0.75 / 4))
    assert old.utilisation((1, 0, 0), chord_forces=3 * np.array(squashed)) == np.inf
    flat = JointStrength(chord, brace, angle=20)
    assert flat.basic("y_tension") == pytest.approx(30 * unit) and list(flat.outside()) == ["the angle is below 30°"]
    brittle = JointStrength(tube(1000, 40, tensile_strength=400e6), brace, angle=90)
    assert brittle.basic("y_tension") == pytest.approx(15 * unit * 320 / 355)
    assert JointStrength(chord, brace, angle=90, mean=True).basic("x_compression") == pytest.approx(1.17 * 9.425 * unit)
