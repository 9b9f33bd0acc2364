"""A PISA pile against an API one, and the IEA 15 MW turbine's fatigue table. Pass --small for a quick run."""

import sys
import time
import warnings

import iea15
import numpy as np

from seaframe.elements import ApiSand, PisaSand
from seaframe.fem import Response, modes, static, transient, turbine_spectra
from seaframe.loads import NodalLoad, Sea, Sine
from seaframe.reliability.life import dnv_curve, section_fatigue

SCALE = 8 if "--small" in sys.argv else 64


def each(work, samples):
    """The time and the processor time for each sample, ms."""
    work(8)
    start, cpu = time.perf_counter(), time.process_time()
    work(samples)
    return 1e3 * (time.perf_counter() - start) / samples, 1e3 * (time.process_time() - cpu) / samples


def sand(samples, pisa=True):
    spread, layer = np.linspace(0, 1, samples), {"top": 0, "bottom": 60, "unit_weight": 1e4}
    if pisa:
        return iea15.offshore([PisaSand(**layer, relative_density=0.6 + 0.25 * spread)], 5 * spread)
    return iea15.offshore([ApiSand(**layer, friction_angle=34 + 5 * spread, subgrade_modulus=3e7)], 5 * spread)


def in_time(model):
    model.sea = None
    model.add_load(NodalLoad("hub", force=(1e6, 0, 0), time=Sine(frequency=0.1)))
    transient(model, {"sway": Response("displacement", node="hub", component="x")}, duration=100, step=0.05)


def clamped(samples):
    model = iea15.clamped(mass=iea15.MASS * np.linspace(0.95, 1.05, samples))
    model.sea = Sea(depth=30, drag=1.0, inertia=2.0, diffraction=True)
    return model


def fatigue(model):
    section_fatigue(turbine_spectra(model, iea15.table(misalignment=30)), dnv_curve("D", "air"))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("| Analysis | API (ms a sample) | PISA (ms a sample) | Ratio, at most 3 |\n|---|---|---|---|")
    for name, run, count in (("Statics", static, 16), ("Modes", lambda m: modes(m, 2), 8), ("2,000 steps", in_time, 1)):
        api, pisa = (each(lambda n, run=run, kind=kind: run(sand(n, kind)), count * SCALE)[1] for kind in (False, True))
        print(f"| {name} | {api:.2f} | {pisa:.2f} | {pisa / api:.2f} |", flush=True)
    print("\n| Fatigue table, 26 states | Time (ms a sample), at most 50 | Processor time (ms) |\n|---|---|---|")
    for name, build in (("Clamped at the seabed", clamped), ("On PISA sand", sand)):
        print(
            "| {} | {:.0f} | {:.0f} |".format(name, *each(lambda n, build=build: fatigue(build(n)), SCALE)), flush=True
        )
