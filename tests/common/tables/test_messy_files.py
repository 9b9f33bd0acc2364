"""Spellings and codes that are easily taken for something else."""

import numpy as np
import pytest

from seaframe.common import SeaframeWarning, read_scatter, read_table

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return tmp_path / "data.csv"

    return save


@pytest.mark.parametrize("code", [9.99, -1, -888, 888])
def test_an_unusual_fill_code_is_named(saved, code):
    heights = np.round(2 * np.random.default_rng(0).weibull(1.6, 400), 2)
    heights[::9] = code
    with pytest.warns(SeaframeWarning, match=f"has {code} in 45 of 400 rows"):
        read_table(saved("\n".join(["Hs", *map(str, heights)]))).column("Hs")


@pytest.mark.parametrize(
    "text", ["yr,mo,da,hr,Hs\n2020,1,5,3,1\n2020,2,5,3,2\n", "date,Hs\n20200105 0300,1\n20200205 0300,2\n"]
)
def test_no_part_of_a_date_is_dropped(saved, text):
    table = read_table(saved(text))
    assert table.times().astype(str).tolist() == ["2020-01-05T03:00:00", "2020-02-05T03:00:00"]
    assert table.column("Hs").tolist() == [1, 2]


def test_a_subscript_is_no_unit(saved):
    states = read_scatter(saved("T_p,H_s,N\n5,1,50\n6,2,50\n"), convert_units=True)
    assert states["significant_height"].tolist() == [1, 2]


def test_classes_with_spaces_around_the_dash(saved):
    states = read_scatter(saved("Hs \\ Tp,<4,4 \u2013 6,6 \u2013 8,>8\n0.0 - 0.5,1,-,2,0\n0.5 - 1.0,-,3,4,1\n"))
    assert states["significant_height"].tolist() == [0.25, 0.25, 0.75, 0.75, 0.75]
    assert states["peak_period"].tolist() == [3, 7, 5, 7, 9]
