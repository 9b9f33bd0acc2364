"""Records as they come: out of order, with gaps, duplicates, fill codes and changes of interval."""

import numpy as np
import pytest
from pytest import approx

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability.site import JointModel, SeaRecord, Site, StormPeaks, read_record


def part(record, rows, **changes):
    keys = {"height": record.height[rows], "zero_crossing_period": record.period[rows]} | changes
    return SeaRecord(record.times[rows], **keys)


def test_order_and_duplicates_change_nothing(stormy):
    whole = stormy(1, years=3)
    rows = np.concatenate([np.arange(len(whole))[::-1], np.arange(500)])
    with pytest.warns(SeaframeWarning, match="500 rows are duplicates"):
        record = part(whole, rows)
    assert (record.height == whole.height).all() and record.years == whole.years
    with pytest.warns(SeaframeWarning, match="500 have another Hs"):
        record = part(whole, rows, height=whole.height[rows] * np.where(np.arange(len(rows)) < len(whole), 1, 0.5))
    assert (record.height == whole.height).all()


def test_a_gap_covers_no_time_and_a_missing_season_is_named(stormy):
    whole = stormy(1)
    kept = whole.times.astype("datetime64[Y]").astype(int) % 2 == 0
    record = part(whole, kept)
    assert record.years == approx(kept.sum() * 3 / 8766)
    storms = StormPeaks(record, threshold=4)
    assert storms.rate == approx(storms.count / 5, rel=0.01)
    with pytest.warns(SeaframeWarning, match="gaps every January, February"):
        Site(part(whole, whole.monthly_hours()[0] > 1))


def test_gaps_in_the_stormy_season_bias_the_rate(stormy):
    whole = stormy(1, years=20)
    winter = whole.monthly_hours()[0] < 4
    height = np.where(winter, whole.height, np.minimum(whole.height, 3))
    kept = ~winter | (whole.times < np.datetime64("2010"))
    with pytest.warns(SeaframeWarning, match="rate of storms is about 40% too low"):
        Site(part(whole, kept, height=height[kept]), threshold=4)


def test_a_change_of_interval_does_not_change_the_weights(stormy):
    whole = stormy(2)
    early = np.arange(len(whole)) < len(whole) / 3
    height = whole.height * np.where(early, 0.6, 1)
    repeats = np.where(early, 3, 1)
    times = np.repeat(whole.times, repeats)
    times[: 3 * early.sum()] += np.tile([0, 3600, 7200], early.sum())
    with pytest.warns(SeaframeWarning, match="sampling interval changes: it is 3 h, but 1 h for 33%"):
        mixed = SeaRecord(times, np.repeat(height, repeats), zero_crossing_period=np.repeat(whole.period, repeats))
    even = part(whole, slice(None), height=height)
    assert mixed.years == approx(even.years, rel=1e-3)
    assert JointModel(mixed).contour(20).height == approx(JointModel(even).contour(20).height, rel=5e-3)


def test_uneven_times_within_the_hour():
    times = np.datetime64("2020-01-01T00:00") + np.cumsum(np.tile([10, 50], 500))
    assert SeaRecord(times, np.ones(1000), peak_period=np.full(1000, 8.0)).years == approx(500 / 8766)


def test_codes_zeros_spikes_and_units(stormy, written):
    whole = stormy(1, years=2)
    folder = written(whole)
    lines = (folder / "buoy.csv").read_text().split("\n")
    for row, value in ((5, "-999"), (9, "99.00"), (12, "0"), (15, "19.5")):
        lines[row] = ",".join([lines[row].split(",")[0], value, "9"])
    (folder / "buoy.csv").write_text("\n".join(lines))
    with pytest.warns(SeaframeWarning) as caught:
        record = read_record(folder / "buoy.csv", missing=[-999, 99])
    assert len(record) == len(whole) - 3
    assert "zero or negative in 1" in str(caught[0].message) and "19.5 m on 2000-01-02T18" in str(caught[1].message)
    with pytest.raises(InputError, match=r"above 25 m .* missing = \[99\]"):
        read_record(folder / "buoy.csv", missing=[-999])


@pytest.mark.parametrize(
    "heading, period",
    [("swh,pp1d,mwd", "Tp"), ("VHM0,VTM02,VMDR", "Tz"), ("Sig. wave height (m),Peak period (s),Wave direction", "Tp")],
)
def test_columns_are_found_by_their_headings(tmp_path, heading, period):
    rows = [f"2020-01-01 0{hour}:00,7,1.{hour},8,270" for hour in range(5)]
    (path := tmp_path / "a.csv").write_text("\n".join([f"time,wind direction,{heading}", *rows]))
    record = read_record(path)
    assert (record.period_name, record.height[2], record.heading[0]) == (period, 1.2, 0)
    assert read_record(path, x_bearing=0).heading[0] == 270  # with x north, y is west
    assert read_record(path, direction_is="towards").heading[0] == 180
    path.write_text("\n".join(["time,a,Hs,period,b", *rows]))
    with pytest.raises(InputError, match="no heading is known as Tz or Tp"):
        read_record(path)


def test_a_record_too_short_for_what_is_asked(stormy, third_party):
    with pytest.warns(SeaframeWarning, match="too short to fix return periods above 20 years"):
        Site(stormy(1, years=5)).significant_height(100)
    with pytest.raises(InputError, match="only .* storms pass the threshold of 7 m"):
        Site(stormy(1), threshold=7)
    month = read_record(third_party("metocean/46097h201908qc.txt"))
    assert (len(month), month.state_hours) == (744, 1)
    with pytest.raises(InputError, match="too short for extremes: it covers 31 days"):
        Site(month)


def test_the_scatter_diagram_keeps_the_damage(stormy):
    record = stormy(1, directions=True)
    states = record.scatter(sectors=4)
    for power in (3, 4, 5):
        assert states["probability"] @ states["significant_height"] ** power == approx(
            np.mean(record.height**power), rel=0.03
        )
    assert states["headings"][states["heading_shares"].argmax()] == 0
