"""Reading 25 years of hourly sea states: the file, its dates and two columns. An argument gives fewer years."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from seaframe.common import read_table

BUOY = "#YY MM DD hh mm WDIR WSPD GST WVHT DPD APD MWD PRES ATMP WTMP DEWP VIS TIDE"
LAYOUTS = {
    "hindcast CSV": ("time,WVHT,DPD,MWD", "{0:%Y-%m-%dT%H:%M:%S}Z,{1:.5f},{2:.5f},{3:.5f}"),
    "NDBC": (BUOY, "{0:%Y %m %d %H %M} 231 1.6 99.0 {1:.2f} {2:.2f} 99.00 {3:.0f} 1017.3 15.7 13.5 999.0 99.0 99.00"),
}


def main(years=25):
    times = np.arange("1995", str(1995 + years), dtype="datetime64[h]")
    values = np.random.default_rng(1).random((len(times), 3)) * [9, 15, 360]
    print("| Record | Rows | CPU time (s) |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.txt")
        for name, (heading, row) in LAYOUTS.items():
            rows = (row.format(moment, *state) for moment, state in zip(times.tolist(), values.tolist(), strict=True))
            path.write_text("\n".join([heading, *rows]), encoding="utf-8")
            start = time.process_time()
            table = read_table(path)
            dates, heights, periods = table.times(), table.column("WVHT"), table.column("DPD")
            spent = time.process_time() - start
            assert (dates == times).all() and np.allclose([heights, periods], values.T[:2], atol=0.006)
            print(f"| {name} | {len(table):,} | {spent:.2f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
