"""The S-N life of every weld of a jacket of OC4's size, over 100 sea states and 8 headings.

`python benchmarks/fatigue.py 12 2` takes 12 states and 2 headings instead.
"""

import resource
import sys
import time

import numpy as np

from seaframe.studies import Study


def study(states, headings):
    """A turbine on a jacket with OC4's depth, widths, bays and tubes."""
    heights = 0.5 + 0.6 * (np.arange(states) // 10)
    periods = 3.6 * np.sqrt(heights) + 1.5 + 0.7 * (np.arange(states) % 10)
    sizes = {"leg": (1.2, 0.04), "brace": (0.8, 0.02), "foot": (5.6, 0.032), "head": (4.0, 0.03)}
    return Study(
        {
            "materials": {"steel": {"young": 210e9, "poisson": 0.3, "density": 7850}},
            "sections": {
                name: {"shape": "tube", "diameter": diameter, "thickness": wall, "material": "steel"}
                for name, (diameter, wall) in sizes.items()
            },
            "jacket": {"bottom": -50, "top": 16, "bottom_width": 12, "top_width": 8, "bays": 4, "divisions": 2}
            | {"leg": "leg", "brace": "brace", "horizontal": "brace"},
            "nodes": {"hub": [0, 0, 90]},
            "members": {"tower": {"nodes": ["deck", "hub"], "section": "foot", "end_section": "head", "divisions": 6}},
            "masses": [{"node": "deck", "mass": 666e3}, {"node": "hub", "mass": 350e3}],
            "sea": {"depth": 50, "drag": 1.0, "inertia": 2.0}
            | {"marine_growth": [{"top": -2, "bottom": -40, "thickness": 0.1, "density": 1100}]},
            "life": {
                "years": 25,
                "sn": {"curve": "T", "environment": "cathodic_protection", "design_factor": 3},
                "ranges": {
                    "type": "scatter",
                    "significant_height": heights.tolist(),
                    "peak_period": periods.tolist(),
                    "probability": np.exp(-heights).tolist(),
                    "headings": (np.arange(headings) * 45.0).tolist(),
                },
            },
        }
    )


if __name__ == "__main__":
    states, headings = map(int, sys.argv[1:3] or (100, 8))
    study(1, 1).run()  # compiles the kernels
    start, cpu = time.perf_counter(), time.process_time()
    lives = study(states, headings).run().life.details
    wall, cpu = time.perf_counter() - start, time.process_time() - cpu
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print("| Work | Time (s) | Processor time (s) | Memory (MB) | Shortest life (years) |\n|---|---|---|---|---|")
    print(
        f"| {len(lives)} welds, {states} sea states, {headings} headings | {wall:.1f} | {cpu:.1f} | {memory:.0f} "
        f"| {min(item['fatigue_life'] for item in lives.values()):.3g} |"
    )
