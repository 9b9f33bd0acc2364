"""Run all the benchmarks, or those named, one after another. Each prints Markdown tables."""

import subprocess
import sys
from pathlib import Path

NAMES = [
    "solver",
    "scale",
    "storms",
    "waves",
    "collapse",
    "sampling",
    "reliability",
    "reliability_solver",
    "surrogates",
    "design",
    "fatigue",
    "life",
    "turbine",
    "tables",
    "metocean",
    "decks",
]

failed = []
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n", flush=True)
    if subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py")]).returncode:
        failed.append(name)
sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
