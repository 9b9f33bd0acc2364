"""Unity checks over eight headings and the whole wave, on one core. `--quick` takes few samples."""

import sys
import time
import tomllib
import warnings
from pathlib import Path

import numpy as np

from seaframe.common import set_threads
from seaframe.studies import Study

SAMPLES = 64 if "--quick" in sys.argv else 1008
CASES = {
    "Every member": ("utilisation", False),
    "Every joint": ("joint_utilisation", False),
    "Every member, with a random wall": ("utilisation", True),
}

set_threads(1)
warnings.simplefilter("ignore")
print("| Check | For each sample |\n|---|---|")
for name, (quantity, random_wall) in CASES.items():
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
    tables["responses"]["u"]["quantity"] = quantity
    if random_wall:
        tables["variables"]["wall"] = {"distribution": "lognormal", "mean": 0.012, "cov": 0.05}
        tables["sections"]["brace"]["thickness"] = "wall"
    study, rng = Study(tables), np.random.default_rng(1)
    values = {key: mean * rng.uniform(0.88, 1.12, SAMPLES) for key, mean in study.means().items()}
    study.evaluate(**{key: value[:8] for key, value in values.items()})
    start = time.process_time()
    study.evaluate(**values)
    print(f"| {name} | {1e3 * (time.process_time() - start) / SAMPLES:.2g} ms |")
