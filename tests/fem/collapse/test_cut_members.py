"""A column that a file cuts into several members is as strong as the one member, which the column curve checks."""

import numpy as np
import pytest

from seaframe.elements import Rectangle
from seaframe.fem import Model
from seaframe.loads import NodalLoad


def cut(works, heights, section=None, held=None):
    """Pinned at both ends. Every second piece runs downwards, and they are listed from the top."""
    model, last = Model(), len(heights) - 1
    for index, height in enumerate(heights):
        model.add_node(f"n{index}", (0, 0, height))
        if held and 0 < index < last:
            model.fix(f"n{index}", [held])
    for index in reversed(range(last)):
        ends = (f"n{index}", f"n{index + 1}")
        model.add_member(f"m{index}", *(ends[::-1] if index % 2 else ends), section or works.tube)
    model.fix("n0", ["x", "y", "z", "rz"])
    model.fix(f"n{last}", ["x", "y"])
    model.add_load(NodalLoad(f"n{last}", force=(0, 0, -1), case="live"))
    return model


def perry(works, length, bow):
    euler = np.pi**2 * works.young * works.inertia / length**2
    middle = (works.squash + (1 + bow * works.squash / works.elastic) * euler) / 2
    return middle - np.sqrt(middle**2 - works.squash * euler)


@pytest.mark.parametrize("heights", [(0, 8, 16), (0, 1, 6, 9, 14.5, 16)])
@pytest.mark.parametrize("bow", [None, (1, 2, 0)])
def test_members_in_line_share_one_bow(works, heights, bow):
    result = works.push(cut(works, heights), 0.2, bow=bow)
    assert result.first_yield == pytest.approx(perry(works, 16, 0.0015 * 16), rel=0.005)
    assert result.collapse_factor == pytest.approx(works.push(works.column(16), 0.2).collapse_factor, rel=0.01)


def test_a_bow_that_is_given_to_one_piece_is_the_whole_lines(works):
    length = np.array([12.0, 16.0, 20.0])
    model = cut(works, (0, 3, 8, length))
    found = works.push(model, 0.3, imperfections={"m0": np.array([0.0005, -0.004, 0.002])}).first_yield
    assert found == pytest.approx(perry(works, length, np.array([0.0005, 0.004, 0.002]) * length), rel=0.005)
    model.add_damage("m1", bow=0.1)
    assert works.push(model, 0.3).first_yield == pytest.approx(perry(works, length, 0.1), rel=0.005)


@pytest.mark.parametrize("held", ["x", "y"])
def test_a_line_that_is_held_one_way_bows_the_other_way(works, held):
    found = works.push(cut(works, (0, 4, 8, 12, 16), held=held), 0.2).collapse_factor
    assert found == pytest.approx(works.push(works.column(16), 0.2).collapse_factor, rel=0.015)


def test_a_plank_buckles_in_its_weak_plane_over_the_length_that_is_free(works):
    plank = Rectangle(width=0.05, height=0.2, material=works.steel)
    found = sorted(works.push(cut(works, (0, 1.2, 2.4), plank, held), 0.1).collapse_factor for held in "xy")
    assert found == pytest.approx(
        [works.push(works.column(n, plank), 0.1).collapse_factor for n in (2.4, 1.2)], rel=0.03
    )
