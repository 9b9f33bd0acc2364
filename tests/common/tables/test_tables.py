import contextlib
import datetime
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from seaframe.common import InputError, SeaframeWarning
from seaframe.common.errors import collect_warnings
from seaframe.common.tables.reading import read_table

NAN = np.nan
SEEDED = settings(
    max_examples=300, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


@pytest.mark.parametrize(
    "text",
    [
        "t,v\n0,1.5\n1,-2500\n2,3\n",
        "t, v\n0, 1.5\n1, -2.5e3\n2, 3.\n",
        "t;v\n0;1,5\n1;-2 500\n2;3\n",
        "t;v;\n0;1,50;\n1;-2.500,00;\n2;3,00;\n;;\n",
        "sep=|\nt|v\n0|1.5\n1|\u22122'500\n2|+3\n",
        't,v\n0,"1,5"\n1,"-2500,0"\n2,3\n',
        't,v\n0,1.5\n1,"-2,500"\n2,3\n',
        "t\tv\n0\t1,5\n1\t-2500\n2\t3\n",
        "t  v\n0\t\t1.5\n1\t-2500\n2 \t3\n",
        "  t    v\n  0  1,5\n  1 -2,5D+03\n  2  3,0\n",
        "t (s)  v (m/s)\n-----  -----\n0  1.5\n1  -2500\n2  3\n",
        "# made on 2024-01-31\n# t v\n0 1.5\n# a gap\n1 -2500\n2 3 # last\n",
        "Wind at mast 12, 2024\n\nt,v\ns,m/s\n\n0,1.5\n1,-2500\n\n2,3\n",
        "Wind at mast 12 in 2024\nt v\n(s) (kN)\n0 1.5\n1 -2500\n2 3\n",
        "Station;12\nHeight;10,5\n\nt;v\n0;1,5\n1;-2500\n2;3\n",
        "t,v\n0,1.5\n1,-2500\nt,v\n2,3\n",
        ",t,v\n0,0,1.5\n1,1,-2500\n2,2,3\n",
        'note,t,v\n"a, b",0,1.5\n"two\nlines",1,-2500\nc,2,3\n',
        "date,v\n2024-01-31 00:00,1.5\n2024-01-31 01:00,-2500\n2024-01-31 02:00,3\n",
        "v,note\n1.5,\n-2500,gust\n3\n",
        "v\n1,5\n-2500\n3\n",
        "Title\n\nv (kN)\n1,5\n-2 500\n3\n",
        "V\nm/s\n1.5\n-2500\n3\n",
        "t;v\n0;１．５\n1;-2500\n2;'3\n",
    ],
)
def test_layouts_that_people_save(read, text):
    assert_array_equal(read(text).column("v"), [1.5, -2500, 3])


def test_columns_by_place_by_loose_name_or_alone(read):
    assert_array_equal(read("0 1\n2 3\n").complete(0, "2"), [[0, 2], [1, 3]])
    table = read("N°;Vitesse élevée\n;m/s\n1;39\n2;37\n3;20\n")
    assert table.units == ("", "m/s")
    for name in (None, "vitesse_elevee", "Vitesse élevée (m/s)"):
        assert_array_equal(table.column(name), [39, 37, 20])


def test_missing_values_keep_their_rows(read):
    table = read("t,v\n0,\n1,n/a\n2,5\n3,#N/A\n4,6\n")
    assert_array_equal(table.column("v"), [NAN, NAN, 5, NAN, 6])
    with pytest.raises(InputError, match="line 2 has no value for 'v'"):
        table.complete("t", "v")


def test_a_row_taken_for_a_comment_is_reported(read):
    with pytest.warns(SeaframeWarning, match="line 3"):
        assert_array_equal(read("cube,v\na,1\n#2,5\nb,3\n").column("v"), [1, 3])


@pytest.mark.parametrize("footer", ["Total;3", "Moyenne :;1,5", "Source: the harbour office"])
def test_a_total_or_note_is_not_a_measurement(read, footer):
    with pytest.warns(SeaframeWarning, match="line 4"):
        assert_array_equal(read(f"site;v\na;1\nb;2\n{footer}\n").column("v"), [1, 2])


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("v\n1,250\n2,500\n", "v", "line 2.*decimals or thousands"),
        ("t;v\n0;1.250\n1;900\n", "v", "line 2.*decimals or thousands"),
        ("1,5\n2,5\n", 0, "decimal comma, or two"),
        ("Speed, m/s\n1,5\n2,5\n", 0, "decimal comma, or two"),
        ("t;v\n0;1.5\n1;2,5\n", "v", "line 3.*decimal mark"),
        ("t,v\n0,1,5\n1,2,5\n", "v", "line 2 has 3 cells"),
        ("t v w\n0 1 2\n1 2\n2 3 4\n", "v", "line 3 has 2 cells"),
        ("v\n1\ncalm\n3\n", "v", "line 3.*'calm'"),
        ("v\nabout 1.5\n2\n3\n", None, "line 2.*about"),
        ("v\n<0.5\n2\n3\n", None, "line 2"),
        ("t,v\nstart,calm\n1,2\n2,3\n", "v", "line 2|unknown column"),
        ("t,v\n0,1e999\n", "v", "line 2.*finite"),
        ('t,v,note\n0,1,"open\n1,2,x\n2,3,y\n', "v", "line 2 opens a quotation"),
        ("v,v\n1,2\n", "v", "both named"),
        ("t,speed\n1,2\n", "sped", "Did you mean 'speed'"),
        ("t,v\n5,2\n", None, "say which column"),
        ("t,v\n", "v", "no column of numbers"),
        ("a," * 3000 + "\n" + "1.5," * 3000, 0, "limit"),
        ("\n" * 2_000_001, 0, "limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_ambiguous_or_wrong_names_its_cause(read, text, column, cause):
    with pytest.raises(InputError, match=cause):
        read(text).column(column)


def test_the_decimal_option_settles_a_doubt(read):
    assert_array_equal(read("v\n1,250\n2,500\n", decimal=",").column(), [1.25, 2.5])
    assert_array_equal(read("v\n1,250\n2,500\n", decimal=".").column(), [1250, 2500])
    assert_array_equal(read("1,5\n2,5\n", decimal=",").column(), [1.5, 2.5])
    assert_array_equal(read("1,5\n2,5\n", decimal=".").column(1), [5, 5])


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "data.xlsx"
    book.active.append(["Notes only"])
    sheet = book.create_sheet("wind")
    for row in (["Mast 12"], [], ["when", "v"], [None, "m/s"], [datetime.datetime(2024, 1, 31, 6), 1.234]):
        sheet.append(row)
    sheet.append([datetime.date(2024, 2, 1), "2,5"])
    book.save(path)
    table = read_table(path)
    assert_array_equal(table.column("v"), [1.234, 2.5])
    assert_array_equal(table.times(), np.array(["2024-01-31T06", "2024-02-01"], "datetime64[s]"))
    book.create_sheet("waves").append([4])
    book.save(path)
    with pytest.raises(InputError, match="'wind', 'waves'.*`sheet`"):
        read_table(path)
    assert_array_equal(read_table(path, sheet="waves").column(), [4])
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a", "b")
    with pytest.raises(InputError, match="not a workbook"):
        read_table(path)


def test_a_stray_far_cell_does_not_fill_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = 1, 2
    book.save(tmp_path / "data.xlsx")
    with pytest.raises(InputError, match="limit"):
        read_table(tmp_path / "data.xlsx")


def test_ndbc_codes_depend_on_the_column(read):
    table = read(
        "#YY  MM DD hh mm WDIR WVHT   PRES\n#yr  mo dy hr mn degT    m    hPa\n"
        "2019 08 01 00 10   99 99.00  999.0\n2019 08 01 01 10  999  1.07 9999.0\n2019 08 01 02 10   MM    MM     MM\n"
    )
    assert_array_equal(
        [table.column(name) for name in ("WDIR", "WVHT", "PRES")], [[99, NAN, NAN], [NAN, 1.07, NAN], [999, NAN, NAN]]
    )
    assert table.times()[1] == np.datetime64("2019-08-01T01:10")
    assert read("YY MM DD hh WD WVHT\n96 02 03 04 120 2.5\n").times()[0] == np.datetime64("1996-02-03T04")


def test_dates_are_not_guessed(read):
    assert read("d;v\n01/02/2024;1\n13/02/2024;2\n").times()[0] == np.datetime64("2024-02-01")
    assert read("d;v\n01/02/2024;1\n01/13/2024;2\n").times()[0] == np.datetime64("2024-01-02")
    for text, cause in (("01/02/2024", "day or the month"), ("2023-02-29", "line 2 has an impossible date")):
        with pytest.raises(InputError, match=cause):
            read(f"d;v\n{text};1\n").times()


def test_an_airfoil_file_gives_its_coefficients(read):
    text = "! S809\n1 NumTabs ! tables\n0.75 Re\n-0.38 alpha0\n2 NumAlf ! rows\n"
    text += "! Alpha Cl Cd\n! (deg) (-) (-)\n0\t0.1\t0.01\n5 0.6 0.02\n"
    assert_array_equal(read(text).complete("alpha", "cl", "cd"), [[0, 5], [0.1, 0.6], [0.01, 0.02]])
    with pytest.raises(InputError, match="2 airfoil tables"):
        read(text * 2)


@pytest.mark.parametrize(
    ("name", "column", "rows", "present", "first"),
    [
        ("metocean/46097h201908qc.txt", "WVHT", 4464, 744, 1.07),
        ("metocean/ec-benchmark_dataset_A_1year.txt", "significant wave height", 8616, 8616, 0.2845),
        ("aero/Mod_S809_Outboard_AD15.dat", "Cd", 63, 63, 0.1748),
        ("aero/NREL_Reference_5MW_126.csv", "Thrust [kN]", 50, 50, 77.66),
        ("water_tower/djelfa_wind_excel_fr.csv", "Vitesse (m/s)", 180, 180, 39),
    ],
)
def test_real_files(third_party, name, column, rows, present, first):
    values = read_table(third_party(name)).column(column)
    assert (len(values), np.isfinite(values).sum(), values[np.isfinite(values)][0]) == (rows, present, first)


@SEEDED
@given(
    values=st.integers(1, 4).flatmap(
        lambda width: st.lists(
            st.lists(st.integers(-(10**7), 10**7), min_size=width, max_size=width), min_size=1, max_size=6
        )
    ),
    spelling=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    title=st.sampled_from(["", "Mast 12\n", "Readings of 2024, checked\n\n", "# logger 7\n"]),
    units=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n"]),
)
def test_any_saved_table_reads_back(read, values, spelling, title, units, encoding, end):
    numbers, (separator, mark) = np.array(values) / 100, spelling
    names = ["durée", "Hs", "x2", "load"][: numbers.shape[1]]
    rows = [names] + [["m/s"] * len(names)] * units + [[f"{v:.2f}".replace(".", mark) for v in row] for row in numbers]
    table = read((title + "\n".join(map(separator.join, rows))).replace("\n", end).encode(encoding), missing=[])
    assert_array_equal(np.transpose(table.complete(*names)), numbers)


PIECES = [
    *',;\t |"\n\n\n#!.-',
    "1",
    "25",
    "1,250",
    "3.5",
    "e9",
    "v",
    "(m)",
    "NA",
    "Total",
    "2024-01-31",
    "1 NumAlf",
    "sep=",
    "\x00",
]


@SEEDED
@given(st.one_of(st.lists(st.sampled_from(PIECES), max_size=40).map("".join), st.text(), st.binary()))
def test_any_file_gives_numbers_or_our_error(read, content):
    with collect_warnings(), contextlib.suppress(InputError):
        table = read(content)
        for place in range(len(table.columns)):
            with contextlib.suppress(InputError):
                values = table.column(place)
                assert values.shape == (len(table),) and not np.isinf(values).any()
        table.times()
