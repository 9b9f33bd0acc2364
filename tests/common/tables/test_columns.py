"""Which column is which, in curves and scatter diagrams."""

import contextlib

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from seaframe.common import InputError, SeaframeWarning, read_scatter
from seaframe.common.errors import collect_warnings
from seaframe.common.tables import curves

pytestmark = pytest.mark.filterwarnings("error")
STATES = [(0.5, 5, 20), (0.5, 7, 12), (0.5, 9, 4), (1.5, 7, 18), (1.5, 9, 8)]


def states(path, **options):
    found = read_scatter(path, **options)
    assert list(found) == ["significant_height", "peak_period", "probability"]
    return sorted(zip(*(column.tolist() for column in found.values()), strict=True))


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("peak_period,significant_height,probability", "8,3,50"),
        ("Occurrence (%),Tp (s),Hs (m)", "50,8,3"),
        ("State,Peak period Tp [s],Hm0_m,hours", "1,8,3,50"),
        (",T,H,P", "0,8,3,50"),
        ("name,Tp,Hs,part", "swell,8,3,50"),
        ("Hs,Tp,p", "2.5-3.5,7-9,50"),
        ("Hs,Tp,p", "3,8,50%"),
        ("", "3,8,50"),
    ],
)
def test_a_list_of_sea_states(saved, heading, row):
    assert states(saved(f"{heading}\n{row}\n{row}\n")) == [(3, 8, 50)] * 2


@pytest.mark.parametrize(
    ("heading", "cause"),
    [
        ("Hs,Tz,probability", "'Tz' is something else"),
        ("Hs,zero-crossing period (s),probability", "is something else"),
        ("Hs,Tp,cumulative probability", "is something else"),
        ("Hs,Hm0,probability", "'Hs' and 'Hm0' may both"),
        ("Tp,a,b", "no heading tells"),
        ("a (s),b (m),c", r"'a \(s\)' is something else"),
    ],
)
def test_a_doubt_is_refused(saved, heading, cause):
    with pytest.raises(InputError, match=cause):
        read_scatter(saved(f"{heading}\n3,8,50\n"))


def test_a_named_column_leaves_the_other_in_its_place(read):
    with pytest.warns(SeaframeWarning, match="'x' as time"):
        found = curves.read_curve(read("x,Fx,Fy\n1,2,3\n"), curves.LOAD_HISTORY, {"factor": "Fy"})
    assert found == {"time": 1, "factor": 3}


def test_a_guess_and_an_unread_column_are_warned_of(saved):
    with pytest.warns(SeaframeWarning, match="'b' as peak_period"):
        assert states(saved("a,b,c\n3,8,50\n")) == [(3, 8, 50)]
    path = saved("Hs,Tp,direction,p\n3,8,90,50\n")
    with pytest.warns(SeaframeWarning, match="not 'direction'"):
        assert states(path) == [(3, 8, 50)]
    assert states(path, significant_height="Hs", peak_period="Tp", probability="p") == [(3, 8, 50)]


@pytest.mark.parametrize(
    ("quantities", "text", "expected"),
    [
        (curves.LOAD_HISTORY, "Fx (kN),Time (ms)\n2,500", [0.5, 2000]),
        (curves.P_Y_CURVE, "p (kN/m),y (mm)\n2,500", [0.5, 2000]),
        (curves.THRUST_CURVE, "Power [kW],Cp [-],Ct [-],Wind Speed [m/s]\n40,0.2,0.8,3", [3, 0.8]),
        (curves.POLAR, "Cd,Cl,Cm,alpha (rad)\n0.01,0.6,-0.1,0.1", [5.729578, 0.6, 0.01, -0.1]),
        (curves.WAVE_COMPONENTS, "Direction,Period,Phase,Amplitude (cm)\n90,9,30,150", [1.5, 9, 30, 90]),
        (curves.WAVE_COMPONENTS, "1.5 9 30 90\n1.5 9 30 90", [1.5, 9, 30, 90]),
    ],
)
def test_curves_in_any_order_and_unit(read, quantities, text, expected):
    found = curves.read_curve(read(text, convert_units=True), quantities, {}, optional=["headings"], spare=True)
    assert [column[0] for column in found.values()] == approx(expected)


@pytest.mark.parametrize("heading", ["height,period,phase", "amplitude,frequency,phase", "amplitude,x (Hz),phase"])
def test_a_height_is_no_amplitude_nor_a_frequency_a_period(read, heading):
    with pytest.raises(InputError, match="something else"):
        curves.read_curve(read(f"{heading}\n1,2,3\n"), curves.WAVE_COMPONENTS, {}, optional=["headings"])


@pytest.mark.parametrize(
    "text",
    [
        "Hs (m),Tp 4-6,Tp 6-8,Tp 8-10\n0.5,20,12,4\n1.5,0,18,8\n",
        "Hs\\Tp,5,7,9\n0.5,20,12,4\n1.5,,18,8\n",
        "Tp/Hs,5,7,9\n1.5,-,18,8\n0.5,20,12,4\n",
        "Tp\\Hs,0.5,1.5\n5,20,\n7,12,18\n9,4,8\n",
        "Tp (s),Hs 0-1,Hs 1-2\n4-6,20,0\n6-8,12,18\n8-10,4,8\n",
        "Site 12, 2020\nHs/Tp;4 – 6;6 – 8;8 – 10;Total\n0,0-1,0;20,0;12;4;36\n1,0-2,0;;18;8;26\nTotal;20;30;12;62\n",
        ",Peak period (s),,\nHs (m),5,7,9\n0.5,20%,12%,4%\n1.5,0%,18%,8%\n",
        "Hs (m),Tp (s),,\n,5,7,9,\n0.5,20,12,4,36\n1.5,0,18,8,26\n,20,30,12,62\n",
        "Hs/Tp,<6,6-8,>8\n<1,20,12,4\n1-2,0,18,8\n",
        'Hs/Tp,"[4, 6)","[6, 8)","[8, 10)"\n"(0.0, 1.0]",20,12,4\n"(1.0, 2.0]",0,18,8\n',
        "Hs from,Hs to,Tp=5 s,Tp=7 s,Tp=9 s\n0,1,20,12,4\n1,2,0,18,8\n",
        "Hs/Tp,5,7,9\n(m),(s),(s),(s)\n0.5,20,12,4\n1.5,0,18,8\n",
        "HS (M)/TP (S),5.0E+00,7.0E+00,9.0E+00\n5.0E-01,20,12,4\n1.5E+00,0,18,8\n",
        "Hs,Tp5,Tp7,Tp9\n0.5,20,12,4\n1.5,0,18,8\n",
        "Hs \\ Tp  5  7  9\n0.5  20 12 4\n1.5  0 18 8\n",
        "# Hs down, Tp across\n     5  7  9\n0.5  20 12 4\n1.5  0 18 8\n",
    ],
)
def test_a_matrix(saved, text):
    assert states(saved(text)) == STATES


def test_a_matrix_in_a_workbook_and_in_feet(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, None, None, "Tp (s)"], [None, None, None, 5.5, 7.5], [None, "Hs (ft)", 2.5, 20, 0.25]):
        book.active.append(row)
    book.save(tmp_path / "scatter.xlsx")
    assert states(tmp_path / "scatter.xlsx", convert_units=True) == [(0.762, 5.5, 20), (0.762, 7.5, 0.25)]
    with pytest.warns(SeaframeWarning, match="in ft"):
        read_scatter(tmp_path / "scatter.xlsx")


def test_a_matrix_with_no_words(saved):
    with pytest.warns(SeaframeWarning, match="taken as Tp"):
        assert states(saved(",5,7,9\n0.5,20,12,4\n1.5,0,18,8\n")) == STATES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hs/Tz,5,7\n0.5,20,12\n1.5,0,18\n", "Tz"),
        ("Hs,Tz 4-6,Tz 6-8\n0.5,20,12\n1.5,0,18\n", "Tz"),
        ("Hs/direction,0,30\n0.5,20,12\n1.5,0,18\n", "Hs against Tp"),
        ("Hs,Tp 4-6,Tp 6-8\n,20,30\n1.5,0,18\n", "line 2.*not a class"),
        ("Tp,Hs,probability\n,2.5,5\n8,3.5,3\n", "line 2 has no value"),
        ("Hs/Tp,,7,9\n0.5,2,12,4\n1.5,3,18,8\n", "overlap"),
        ("0,5,7,9\n0.5,20,12,4\n1.5,0,18,8\n", "write Hs/Tp"),
        ("Hs/Tp,5,7\n0.5,20,12\nEast\nHs/Tp,5,7\n0.5,2,1\n", "one matrix"),
        ("Hs/Tp,5,7\n0.5,20,12\nover 1,2,1\n", "line 3.*not a class"),
        ("Hs/Tp,5,7\n0.5,20,12,3\n1.5,0,18,1\n", "has no class"),
        ("Hs/Tp 5 7 9\n0.5 20 12 4\n1.5    18 8\n", "line 3 has an empty cell"),
    ],
)
def test_a_doubtful_matrix_is_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_scatter(saved(text))


PIECES = [*",,,;  \n\n\n", "Hs", "Tp", "/", "1", "2.5", "0", "4-6", "<3", "9+", "Total", "%", "(ft)", "-", "1e99", "MM"]


@settings(max_examples=200, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.sampled_from(["", "Hs/Tp,5,7\n1,", "Hs,Tp,p\n"]), st.lists(st.sampled_from(PIECES), max_size=30))
def test_any_file_gives_sea_states_or_our_error(saved, heading, pieces):
    with collect_warnings(), contextlib.suppress(InputError):
        found = read_scatter(saved(heading + "".join(pieces)))
        assert np.isfinite(list(found.values())).all()
