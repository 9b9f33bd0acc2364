"""The reliability of a water tower in wind, after Sellam and Haddad (2017), chapter 3.

The measurements are those of that study's annexes: 121 concrete strengths from ECE Makoudi, and 180 wind speeds from
the Djelfa station. `hand_method.py` prints its deterministic tables, and `frame.py` checks them by finite elements.
"""

import argparse
import warnings
from pathlib import Path

import frame
import hand_method as hand
import numpy as np
from matplotlib.figure import Figure

from seaframe.common import SeaframeWarning, read_table
from seaframe.loads import Rnv99Wind, StructuralFactor, cylinder_pressures
from seaframe.reliability import Gumbel, Normal, analyse, failure_probability, rank_laws
from seaframe.views import plot_convergence, plot_cylinder_pressures, plot_fit, save

HERE = Path(__file__).parent
ZONES = {"I": 25.0, "II": 28.0, "III": 31.0}  # m/s, taken as the mean speed
SITES = {"flat": 1.0, "plateau or hills": 1.15, "funnelling valley": 1.3, "mountains": 1.5}
WIND_COV = 0.27  # of the Djelfa record
STRENGTH = Normal(mean=22.82, std=2.67)  # MPa


def fit(name):
    values = read_table(HERE / f"{name}.csv").column()
    return rank_laws(values, ["normal", "lognormal", "gumbel"], method="moments")


def variables(zone, topography=1.0, law=Normal):
    return {"speed": law(mean=ZONES[zone], cov=WIND_COV), "strength": STRENGTH, "topography": topography}


def probability(mode, laws, **options):
    return failure_probability(lambda **values: hand.margins(**values)[mode], laws, **{"method": "form"} | options)


def print_row(label, values, style=".2e"):
    print(f"  {label:<40}" + "".join(f"{value:>11{style}}" for value in values))


def on_the_tank():
    """The dynamic factor, which the study reads from a chart, and the pressures around the tank."""
    wind = Rnv99Wind(zone="II", terrain="II")
    print("Dynamic factor at a damping ratio of 0.5 %; the study reads 0.95")
    frequencies = np.array([1.0, 2.0, 9.8])
    print_row("first frequency, Hz", frequencies, "g")
    for procedure, label in {"en1991_annex_b": "EN 1991-1-4, annex B", "env1991": "ENV 1991-2-4, unchecked"}.items():
        sizes = {"height": hand.HEIGHT, "width": hand.DIAMETER}
        tower = StructuralFactor(**sizes, frequency=frequencies, damping=0.005, procedure=procedure)
        print_row(label, wind.gust_response(tower).factor, ".3f")
    pressures = cylinder_pressures(wind, height=25.5, diameter=hand.DIAMETER, slenderness=2.3)
    save(plot_cylinder_pressures(pressures), "out/water_tower_pressures.png")
    print("Pressures around the tank: out/water_tower_pressures.png\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="draw the study's 30,000 samples, not 3 million")
    samples = 30_000 if parser.parse_args().quick else 3_000_000

    fits = {"Concrete strength (MPa)": fit("concrete_strength"), "Wind speed (m/s)": fit("djelfa_wind")}
    for title, ranking in fits.items():
        print(f"{title}: {ranking}\n")

    on_the_tank()
    print_row("Zone", ZONES, "")
    print("Reliability index of each failure mode, by FORM")
    for mode in hand.margins(28, 25):
        # A wind from the opposite side gives FORM a second design point, far beyond the first.
        with warnings.catch_warnings(action="ignore", category=SeaframeWarning):
            print_row(mode.replace("_", " "), [probability(mode, variables(zone)).beta for zone in ZONES], ".2f")

    print("Probability of tension in a column")
    by_site = {
        site: [probability("tension", variables(zone, factor)).pf for zone in ZONES] for site, factor in SITES.items()
    }
    runs = [probability("tension", variables(zone), method="monte_carlo", samples=samples, seed=1) for zone in ZONES]
    print_row("printed, from 30,000 draws", [0, 3e-4, 1.6e-3])
    print_row(f"Monte Carlo, {samples:,} draws", [run.pf for run in runs])
    for site, values in by_site.items():
        print_row(f"FORM, {site}", values)
    print_row(
        "FORM, flat, with a Gumbel wind", [probability("tension", variables(zone, law=Gumbel)).pf for zone in ZONES]
    )
    frames = [analyse(frame.margins, {"speed": variables(zone)["speed"]}, method="form") for zone in ZONES]
    print_row("the frame, flat, axial stress", [run.limit_states["tension"].pf for run in frames])
    print_row("the frame, flat, at the column's face", [run.limit_states["tension_at_face"].pf for run in frames])

    print("What drives failure in zone II")
    for mode in ("tension", "compression"):
        importance = probability(mode, variables("II")).importance
        print(f"  {mode}: " + ", ".join(f"{name} {share:.0%}" for name, share in importance.items()))

    print(f"Figure: {draw(fits, runs[-1], by_site)}")


def draw(fits, run, by_site):
    figure = Figure(figsize=(9, 10.5), layout="constrained")
    *upper, lower = figure.subfigures(3)
    for part, (title, ranking) in zip(upper, fits.items(), strict=True):
        plot_fit(ranking, label=title, figure=part)
    left, right = lower.subfigures(1, 2)
    plot_convergence(run, figure=left)
    left.suptitle("Tension in zone III, by Monte Carlo", size="medium")
    axes = right.subplots()
    for site, values in by_site.items():
        axes.semilogy(list(ZONES), values, "o-", label=site)
    axes.set(xlabel="wind zone", ylabel="probability of tension")
    axes.legend(frameon=False, fontsize="small")
    save(figure, "out/water_tower.png")
    return "out/water_tower.png"


if __name__ == "__main__":
    main()
