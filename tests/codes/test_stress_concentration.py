"""SCFs against those that the oswdesigntools project gives, and against the SACS Fatigue manual's T and Y joints."""

import numpy as np
import pytest

from seaframe.codes import girth_weld_factors, k_joint_factors, x_joint_factors
from seaframe.common import InputError, SeaframeWarning
from seaframe.elements import Material, Tube, efthymiou_factors

STEEL = Material(young=210e9, poisson=0.3, density=7850)


def tube(diameter, thickness):
    return Tube(diameter=diameter, thickness=thickness, material=STEEL)


CHORD, A, B, C = tube(1.0, 0.025), tube(0.5, 0.015), tube(0.4, 0.0125), tube(0.6, 0.0175)


def near(*values):
    return pytest.approx(values, abs=1e-4)


def test_an_x_joint():
    chord, brace = x_joint_factors(CHORD, A, angle=45, chord_length=10)
    assert (chord.saddle, chord.crown, brace.saddle, brace.crown) == near(10.4709, 2.3812, 6.1876, 2.0530)
    assert (chord.in_plane, brace.in_plane) == near(2.6613, 3.1595)
    assert (chord.out_of_plane, brace.out_of_plane) == near(5.0873, 4.3858)
    alone, y = x_joint_factors(CHORD, A, angle=45, chord_length=10, balanced=False), efthymiou_factors
    assert alone.chord.saddle == pytest.approx(y(CHORD, A, angle=45, chord_length=10).chord.saddle * (1 - 0.26 / 8))


def test_a_k_joint():
    joint = {"angles": [45, 50], "gaps": [0.1], "chord_length": 10}
    chord, brace = k_joint_factors(CHORD, [A, C], **joint)[0]
    assert (chord.saddle, chord.crown, brace.saddle) == near(4.0931, 4.0931, 3.2414)
    assert (chord.out_of_plane, brace.out_of_plane) == near(7.4186, 6.3956)
    chord, brace = k_joint_factors(CHORD, [A, C], **joint, balanced=False)[0]
    assert (chord.out_of_plane, brace.out_of_plane) == near(4.8049, 4.1423)


def test_a_kt_joint_over_samples():
    found = k_joint_factors(CHORD, [A, B, C], angles=[45, 90, 50], gaps=[np.array([0.1, 0.3]), 0.15], chord_length=10)
    assert tuple(item.chord.saddle[0] for item in found) == near(5.4075, 5.8497, 6.6611)
    assert tuple(item.brace.saddle[0] for item in found) == near(3.9612, 5.6501, 4.4178)
    assert tuple(item.chord.out_of_plane[0] for item in found) == near(7.7355, 8.0447, 9.6551)


def test_an_overlap_raises_in_plane_bending():
    gapped, lapped = (
        k_joint_factors(CHORD, [A, C], angles=[45, 50], gaps=[g], chord_length=10)[0] for g in (0.1, -0.3)
    )
    assert lapped.chord.in_plane / gapped.chord.in_plane == pytest.approx(1.2)
    assert lapped.brace.in_plane / gapped.brace.in_plane == pytest.approx(0.9 + 0.4 * 0.5)


def test_out_of_range_the_larger_factor_stands_and_the_value_is_named():
    with pytest.warns(SeaframeWarning, match="α.* outside 4 to 40: it is 55.9"):
        chord, brace = efthymiou_factors(tube(42, 1.375), tube(26, 1), angle=90, chord_length=97.75 * 12)
    assert (chord.crown, chord.saddle, brace.crown, brace.saddle) == pytest.approx(
        (10.78, 11.63, 5.17, 9.79), abs=0.006
    )
    with pytest.warns(SeaframeWarning, match="it is 2"):
        short = x_joint_factors(CHORD, A, angle=45, chord_length=1)
    assert short.chord.saddle == x_joint_factors(CHORD, A, angle=45, chord_length=2).chord.saddle


def test_girth_welds():
    can = {"diameter": 6, "thickness": 0.06, "built_in": 0.003}
    assert girth_weld_factors(**can, other_thickness=0.08, misalignment=0.004) == near(1.37820, 0.69056)
    assert girth_weld_factors(**can, misalignment=0.006, length=0.03)[:1] == near(1.14333)


def test_a_row_of_braces_needs_its_gaps():
    with pytest.raises(InputError, match="two braces with one gap"):
        k_joint_factors(CHORD, [A, B, C], angles=[45, 90, 50], gaps=[0.1], chord_length=10)
