import numpy as np
import pytest
from pytest import approx
from scipy import stats

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability import Gumbel, block_maxima, return_period, return_value


def test_calendar_maxima_skip_gaps_and_short_blocks():
    days = np.arange("2020-01-01", "2022-01-11", dtype="datetime64[D]")
    values = np.arange(len(days), dtype=float)
    values[365] = np.nan
    with pytest.warns(SeaframeWarning, match="1 of 3 blocks"):
        assert block_maxima(values[::-1], days[::-1]).tolist() == [364, 730]
    assert block_maxima(values, days, block="month", coverage=0)[[0, 1, -1]].tolist() == [30, 59, 740]


def test_maxima_by_count():
    assert block_maxima([1, 5, 2, -3, -1, -2], block=3).tolist() == [5, -1]
    for times in (None, [2020, 2021], ["2020-01-01"]):
        with pytest.raises(InputError, match="times"):
            block_maxima([1, 2], times)


def test_return_values_follow_gumbel_s_formula():
    law, periods = Gumbel(mean=10, std=1.5), np.array([2.0, 50.0, 1e12])
    scale = 1.5 * np.sqrt(6) / np.pi
    values = 10 - scale * (np.euler_gamma + np.log(-np.log1p(-1 / (12 * periods))))
    assert return_value(law, periods, per_year=12) == approx(values)
    assert return_period(law, values, per_year=12) == approx(periods)
    assert return_value(stats.expon(), 100) == approx(np.log(100))
    with pytest.raises(InputError, match="period"):
        return_value(law, 1)


def hours(start, end, minutes=60):
    return np.arange(start, end, minutes, dtype="datetime64[m]")


def test_coverage_is_of_time_and_not_of_values():
    rates = np.concatenate([hours("2001", "2003", 360), hours("2003", "2006"), hours("2006-06", "2006-08", 10)])
    summers = np.concatenate([hours("2001", "2003"), *(hours(f"{y}-06", f"{y}-09") for y in (2003, 2004, 2005))])
    for times, kept in ((rates, 5), (summers, 2)):
        years = times.astype("datetime64[Y]").astype(float) + 1970
        with pytest.warns(SeaframeWarning, match=rf"left out \({2001 + kept}"):
            assert block_maxima(years, times).tolist() == list(range(2001, 2001 + kept))
    with pytest.warns(SeaframeWarning, match="25% of a year at most"):
        block_maxima(np.ones(92 * 24), hours("2003-06", "2003-09"))


def test_years_alone_give_no_monthly_maxima():
    years = ["2001", "2001", "2002", "2002"]
    assert block_maxima([1, 2, 4, 3], years).tolist() == [2, 4]
    with pytest.raises(InputError, match="only the year"):
        block_maxima([1, 2, 4, 3], years, block="month")
