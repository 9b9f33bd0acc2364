"""Reading, fitting and contouring 25 years of hourly sea states, against virocon. An argument gives fewer years."""

import importlib.util
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import signal, special

OURS = """
from seaframe.reliability.site import Site, read_record
start = time.process_time()
site = Site(read_record(path))
height = [site.contour(years).height for years in (1, 20)][-1]
"""
VIROCON = """
import virocon
start = time.process_time()
data = virocon.read_ec_benchmark_dataset(path)
distributions, fits, _ = virocon.get_OMAE2020_Hs_Tz()
model = virocon.GlobalHierarchicalModel(distributions)
model.fit(data, fits)
height = [virocon.IFORMContour(model, 1 / (8766 * years)).coordinates[:, 0].max() for years in (1, 20)][-1]
"""


def write_record(path, years):
    rng, times = np.random.default_rng(1), np.arange("1995", str(1995 + years), dtype="datetime64[h]")
    weather = signal.lfilter([np.sqrt(1 - 0.98**2)], [1, -0.98], rng.normal(size=len(times)))
    heights = 0.21 * (-np.log1p(-(special.ndtr(weather) ** (1 / 7.8)))) ** (1 / 0.68)
    periods = (3.6 + 5.8 * np.sqrt(heights / 9.81)) * rng.lognormal(0, 0.32 / (1 + 0.4 * heights))
    rows = (f"{t:%Y-%m-%d-%H}; {h:.4f}; {p:.4f}" for t, h, p in zip(times.tolist(), heights, periods, strict=True))
    heading = "time (YYYY-MM-DD-HH); significant wave height (m); zero-up-crossing period (s)"
    path.write_text("\n".join([heading, *rows]), encoding="utf-8")


def main(years=25):
    print("| Program | Whole process (s) | CPU time after imports (s) | 20-year Hs (m) |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        write_record(path := Path(folder, "record.txt"), years)
        for name, work in (("seaframe", OURS), ("virocon", VIROCON)):
            if importlib.util.find_spec(name) is None:
                continue
            script = f"import sys, time\npath = sys.argv[1]\n{work}\nprint(time.process_time() - start, height)"
            start = time.perf_counter()
            done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True)
            own, height = map(float, done.stdout.split())
            print(f"| {name} | {time.perf_counter() - start:.2f} | {own:.2f} | {height:.3f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
