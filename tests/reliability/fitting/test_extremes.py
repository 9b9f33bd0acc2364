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
