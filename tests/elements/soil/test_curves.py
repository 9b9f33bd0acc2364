import numpy as np
import pytest
from pytest import approx

from seaframe.common import InputError
from seaframe.elements import ApiClay, LinearSoil, Soil, TableSoil, fleming_springs


def clay(loading):
    layer = ApiClay(top=0, bottom=40, unit_weight=8e3, undrained_strength=5e4, strain50=0.01, loading=loading)
    return Soil(surface=0, layers=[layer])


def test_matlocks_curves():
    reach, limit, transition = 0.05, 2 * (1.5e5 + 8e3 * 3 + 0.5 * 5e4 * 3 / 2), 6 * 2 / (8e3 * 2 / 5e4 + 0.5)
    found = clay("static").resistance(reach * np.array([-1, 0.05, 1, 8, 20]), depth=3, diameter=2)
    assert found / limit == approx([-0.5, 0.25 * 0.1 ** (1 / 3), 0.5, 1, 1])
    found = clay("cyclic").resistance(reach * np.array([1, 3, 9, 15, 30]), depth=3, diameter=2)
    residual = 0.72 * 3 / transition
    assert found / limit == approx([0.5, 0.72, (0.72 + residual) / 2, residual, residual])
    assert clay("cyclic").resistance(1.0, depth=30, diameter=2) == approx(0.72 * 9 * 5e4 * 2)


def test_a_table_is_straight_between_points_and_level_after():
    layer = TableSoil(top=0, bottom=5, displacement=[0, 0.01, 0.03], resistance=[0, 1e5, 1.4e5], scale=np.array([1, 2]))
    found = Soil(surface=0, layers=[layer]).resistance(np.array([[0.005], [0.02], [1]]), depth=1, diameter=1)
    assert found == approx(np.outer([5e4, 1.2e5, 1.4e5], [1, 2]))


def test_flemings_springs_of_the_thesis():
    assert fleming_springs(bending_stiffness=146e9, modulus=233e6) == approx((825e6, 20.66e9), rel=2e-3)


@pytest.mark.parametrize(("top", "words"), [(4, "must not be above"), (6, "must meet")])
def test_layers_neither_overlap_nor_leave_gaps(top, words):
    with pytest.raises(InputError, match=words):
        Soil(surface=0, layers=[LinearSoil(top=0, bottom=5, modulus=1e6), LinearSoil(top=top, bottom=9, modulus=1e6)])
