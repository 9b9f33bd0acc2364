"""Dates, headings and missing values of buoy, hindcast and logger records."""

import gzip

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from seaframe.common import InputError, SeaframeWarning

NAN = np.nan
MOMENT = np.datetime64("2001-03-14T15:00")
pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "spelling",
    """2001-03-14T16:00:00+01:00|2001-03-14T10:00-05|2001-03-14 20:30:00.000 +0530|2001-03-14 16:00 CET|2001-03-14-15
    2001/3/14 15:00 UTC|2001-03-14_15:00:00|03/14/2001 03:00:00 PM|3/14/01 3 pm|14/03/2001 15h00|14.03.2001 15.00
    14-Mar-2001 15:00:00|14 March 2001 15:00|14-MAR-01 15:00|14MAR2001:15:00:00|14 mars 2001 15:00|2001-Mar-14 15:00
    "Mar 14, 2001 3:00 PM"|"Wed, 14 Mar 2001 15:00:00 GMT"|2001031415|200103141500|20010314150000|20010314 1500
    20010314T150000Z|Wed Mar 14 15:00:00 2001|15:00 14/03/2001|2001年3月14日 15:00""".replace("\n    ", "|").split("|"),
)
@pytest.mark.parametrize("separator", ",;\t")
def test_spellings_of_a_date(read, spelling, separator):
    table = read(f"time{separator}hs\n" + f"{spelling}{separator}1.5\n" * 2)
    assert_array_equal(table.times(), [MOMENT] * 2)
    assert_array_equal(table.column("hs"), [1.5] * 2)


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Year,Month,Day,Hour,hs", "2001,3,14,15,1.5"),
        ("hs,day,month,year,hour,minute", "1.5,14,3,2001,15,0"),
        ("Année;Mois;Jour;Heure;hs", "2001;mars;14;15:00;1,5"),
        ("YEAR M D H hs", "2001 3 14 15 1.5"),
        ("YY,MM,DD,HH,MM,hs", "01,03,14,15,00,1.5"),
        ("year,month,day,time,hs", "2001,Mar,14,1500,1.5"),
        ("year,doy,hour,hs", "2001,73,15,1.5"),
        ("Date,Time (UTC),hs", "2001-03-14,15:00,1.5"),
        ("Date Time hs", "14/03/2001 15:00:00 1.5"),
        ("time hs", "2001-03-14 15:00:00 1.5"),
        ("Date Time hs", "03/14/2001 03:00 PM 1.5"),
        ("date,time,hs", "20010314,150000,1.5"),
        ("station,obs_year,obs_month,obs_day,obs_hour,hs", "200107,2001,3,14,15,1.5"),
        ("timestamp,hs", "984582000,1.5"),
        ("date,hour,hs", "20010314,15,1.5"),
        ("date,hs", "36964.625,1.5"),
        ("unix time,hs", "984582000,1.5"),
        ("time,hs\nhours since 2001-03-01 00:00:00,m", "327,1.5"),
    ],
)
def test_a_date_in_several_columns_or_as_a_count(read, heading, row):
    table = read(f"{heading}\n{row}\n{row}\n")
    assert_array_equal(table.times(), [MOMENT] * 2)
    assert_array_equal(table.column("hs"), [1.5] * 2)


def test_columns_that_only_look_like_parts_of_a_date(read):
    assert read("year,month,day,H,min\n2001,3,14,2.5,1\n").times()[0] == np.datetime64("2001-03-14")
    assert read("year,hs,m\n2001,2.5,3\n").times()[0] == np.datetime64("2001")


def test_a_record_that_begins_with_a_gap(read):
    table = read("time,hs,tp\n2001-03-14,,\n2001-03-15,MM,MM\n2001-03-16,1.5,7\n2001-03-17,2.5,8\n")
    assert_array_equal(table.column("hs"), [NAN, NAN, 1.5, 2.5])


def test_noon_and_midnight(read):
    times = read("t,v\n3/14/2001 12:30 AM,1\n3/14/2001 12:30 PM,2\n3/14/2001 24:00,3\n").times()
    assert_array_equal(times, np.array(["2001-03-14T00:30", "2001-03-14T12:30", "2001-03-15"], "datetime64[s]"))


def test_what_settles_the_order_of_day_and_month(read):
    february, january = np.datetime64("2024-02-01"), np.datetime64("2024-01-02")
    assert read("d,v\n01/02/2024,1\n", day_first=True).times()[0] == february
    assert read("d,v\n01/02/2024,1\n", day_first=False).times()[0] == january
    assert read("Date (dd/mm/yyyy),v\n01/02/2024,1\n").times()[0] == february
    assert read("d,v\n01.02.2024,1\n").times()[0] == february
    with pytest.raises(InputError, match="line 3: 'soon' is not a date"):
        read("d,v\n2024-01-31,1\nsoon,2\n").times()


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("time,latitude,longitude,hs\nUTC,degrees_north,degrees_east,m", "hs", "m"),
        ("time,flag,count,hs\nUTC,1,1,m", "hs", "m"),
        ("time,a,b,hs\nDate,Flag,Count,Height\nUTC,-,-,m", "hs", "m"),
        ("time,flag,source,hs\nUTC,code,id,feet", "hs", "feet"),
        ("time,u,v,speed\n,m s-1,m s-1,meters per second", "speed", "meters per second"),
        (
            'TOA5,mast,CR1000,1234\n"TIMESTAMP","RECORD","T","WS"\n"TS","RN","degC","m/s"\n"","","Avg","Max"',
            "WS",
            "m/s",
        ),
        ("time,Wind (kts),,Wave (ft)\n,mean,max,max", "Wave max", "ft"),
        ("time,tp,tz,hs\nDate,Peak period,Zero crossing,Significant height (m)", "hs", "m"),
    ],
)
def test_headings_of_two_rows(read, heading, name, unit):
    table = read(f"{heading}\n2001-03-14T15:00:00Z,56,3,1.5\n2001-03-14T16:00:00Z,56,3,2.5\n")
    assert_array_equal(table.column(name), [1.5, 2.5])
    assert table.unit(table.place(name)) == unit and table.times()[0] == MOMENT


def test_ndbc_years_of_every_layout_joined_end_to_end(read):
    text = (
        "YY MM DD hh WD WSPD WVHT BAR VIS\n98 01 02 03 120 5.0 1.10 1010.0 99.0\n"
        "YYYY MM DD hh WD WSPD WVHT BARO VIS TIDE\n2000 01 02 03 999 99.0 1.20 9999.0 99.0\n"
        "2000 08 02 03 99 6.0 99.00 999.0 99.0 1.50\n"
        "#YY MM DD hh mm WDIR WSPD WVHT PRES VIS PTDY TIDE\n#yr mo dy hr mn degT m/s m hPa nmi hPa ft\n"
        "2014 01 02 03 50 MM MM 1.4 MM MM MM MM\n"
    )
    for table in (read(text), read(gzip.compress(text.encode()))):
        dates = ["1998-01-02T03", "2000-01-02T03", "2000-08-02T03", "2014-01-02T03:50"]
        assert_array_equal(table.times(), np.array(dates, "datetime64[s]"))
        assert_array_equal(
            [table.column(name) for name in ("WVHT", "WDIR", "PRES", "TIDE")],
            [[1.1, 1.2, NAN, 1.4], [120, NAN, 99, NAN], [1010, NAN, 999, NAN], [NAN, NAN, 1.5, NAN]],
        )


@pytest.mark.parametrize(
    ("names", "column", "rows"),
    [
        ("#YY MM DD hh mm DEP01 DIR01 SPD01 DEP02 DIR02 SPD02", "SPD01", ["00 2 99 1.5", "00 2 99 999.0 4 80 3"]),
        ("#YY MM DD hh mm WVHT SwH SwD STEEPNESS APD", "SwH", ["00 2 1.5 SSW SWELL 5", "00 2 MM MM N/A 5"]),
        ("YYYY MM DD hh .030 .040", ".040", [".00 1.5", "999.00 999.00"]),
        ("YYYY MM DD hh mm DIR SPD GDR GSP GMN", "SPD", ["00 120 1.5 999 99.0 99", "00 999 99.0 999 99.0 99"]),
    ],
)
def test_other_ndbc_records(read, names, column, rows):
    table = read(names + "".join(f"\n2001 03 14 15 {row}" for row in rows))
    assert_array_equal(table.column(column), [1.5, NAN])
    assert table.times()[0] == MOMENT


def test_an_ndbc_row_that_lost_a_cell_is_refused(read):
    with pytest.raises(InputError, match="line 3 has 5 cells"):
        read("YYYY MM DD hh WSPD WVHT\n2001 03 14 15 5.0 1.5\n2001 03 14 16 1.5\n")


@pytest.mark.parametrize("code", [99.0, 99.99, 999, -999, -99.9, 9999, -32767, 9.96921e36])
def test_a_fill_code_is_left_out_and_named(read, code):
    text = f"hs\n1.5\n{code}\n2.5\n4.0\n"
    with pytest.warns(SeaframeWarning, match="1 of 4 rows, first on line 3.*left out"):
        assert_array_equal(read(text).column(), [1.5, NAN, 2.5, 4])
    assert_array_equal(read(text, missing=[code]).column(), [1.5, NAN, 2.5, 4])
    assert read(text, missing=[]).column()[1] == code


def test_nines_that_may_be_measurements_are_kept(read):
    assert read("direction\n10\n99\n99\n200\n350\n").column()[1] == 99
    assert read("n\n" + "\n".join(map(str, range(100)))).column()[-1] == 99
    with pytest.warns(SeaframeWarning, match="but is kept"):
        assert read("gust\n10\n99\n99\n40\n70\n").column()[1] == 99
    with pytest.warns(SeaframeWarning, match="but is kept"):
        assert read("y\n0\n1\n2\n9999\n").complete("y")[0][-1] == 9999


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("time, hs ,note", "{0:%Y-%m-%d %H:%M}, {1} ,"),
        ("n;date;hs", "  7;{0:%d.%m.%Y %H:%M};{1}"),
        ("#YY MM DD hh hs", " {0:%Y %m\t%d  %H} {1} "),
    ],
)
@pytest.mark.parametrize("note", ["", "# the buoy was moved\n"])
def test_a_long_record_whether_regular_or_not(read, heading, row, note):
    times = np.datetime64("2001-01-01T00:00:00") + 3600 * np.arange(4500)
    heights = np.arange(4500) % 90 / 8
    lines = [row.format(moment, height) + "\n" for moment, height in zip(times.tolist(), heights, strict=True)]
    lines[4000], heights[4000] = note + row.format(times[4000].item(), "NaN") + "\n", NAN
    table = read(f"{heading}\n{''.join(lines)}")
    assert_array_equal(table.times(), times)
    assert_array_equal(table.column("hs"), heights)
    lines[3000] = row.format(times[3000].item(), "calm") + "\n"
    with pytest.raises(InputError, match="line 3002, column 'hs'"):
        read(f"{heading}\n{''.join(lines)}").column("hs")


def test_rows_of_a_long_record_that_trade_a_cell_are_refused(read):
    for separator in " ,":
        with pytest.raises(InputError, match="line 4502 has 3 cells"):
            read(("t v\n" + "1 2.5\n" * 4500 + "1 2.5 3\n4\n").replace(" ", separator))
