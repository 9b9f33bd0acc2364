import functools

import numpy as np
import pytest

from seaframe.reliability import GPD
from seaframe.reliability.site import SeaRecord

RATE, THRESHOLD, SLOT = 6.0, 4.0, 56
PROFILE = 1 - np.abs(np.arange(-6, 7)) / 10


def stormy_record(seed, years=10, shape=0.0, scale=1.0, directions=False):
    """Three-hourly states with six storms a year over 4 m, whose peaks have a known GPD, and Tz = 3.4 √Hs in them.

    With `directions`, two storms in three come from the west, and the others from the south with half the excess.
    """
    rng, slots = np.random.default_rng(seed), int(years * 2922 / SLOT)
    height = (0.2 + 2 * rng.beta(2, 4, slots * SLOT)).reshape(slots, SLOT)
    stormy = rng.random(slots) < RATE * SLOT / 2922
    excess = GPD(shape=shape, scale=scale).from_standard(rng.normal(size=slots))
    south = directions & (rng.random(slots) < 1 / 3)
    peaks = THRESHOLD + excess * np.where(south, 0.5, 1)
    height[stormy, 20:33] = np.minimum(peaks[stormy, None], 24.9) * PROFILE
    period = 3.4 * np.sqrt(height) * np.where(height < 2.2, rng.lognormal(0.3, 0.15, height.shape), 1)
    direction = np.where(stormy[:, None], np.where(south, 180.0, 270.0)[:, None], 360 * rng.random(height.shape))
    times = np.datetime64("2000-01-01T00") + 3 * np.arange(height.size)
    keys = {"direction": direction.ravel()} if directions else {}
    return SeaRecord(times, height.ravel(), zero_crossing_period=period.ravel(), **keys)


@pytest.fixture(scope="session")
def stormy():
    return functools.lru_cache(8)(stormy_record)


@pytest.fixture
def written(tmp_path):
    """Save a record as buoy.csv, and give its folder."""

    def write(record):
        columns = {"time": record.times, "Hs (m)": record.height.round(4), "Tz (s)": record.period.round(4)}
        if record.heading is not None:
            columns["MWD"] = ((270 - record.heading) % 360).round(1)
        cells = [np.datetime_as_string(record.times).tolist(), *(x.tolist() for x in list(columns.values())[1:])]
        rows = [",".join(columns), *(",".join(map(str, row)) for row in zip(*cells, strict=True))]
        (tmp_path / "buoy.csv").write_text("\n".join(rows))
        return tmp_path

    return write
