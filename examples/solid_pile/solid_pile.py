"""A 5 MW turbine on a pile in solid soil, which another program solves, after chapter 4 of Kamel's thesis.

It runs a design of experiments, fits quadratic and kriging surrogates, designs by MHM on kriging, checks the optimum on
the solid model, and shows the same pile on p-y and PISA curves. It needs the extra `solid`, which is OpenSeesPy.

From the thesis: a hub 90 m above 20 m of water under 350 t, a pile with a wall of 50 mm driven 20 m down, its soil, the
loads and limits of its chapter 3, three sizes, the base being the pile's too, and 100 runs to fit and 100 to test.

What it leaves open or what differs, and what is assumed here:
- The loads are static. The tower is a beam of seaframe, on the motion and the stiffness that the solid gives its foot.
- The soil's "modulus of elasticity" of 170 MPa is taken as its bulk modulus: beside G = 100 MPa, it cannot be Young's.
- The sway limit is 1.25 % of the tower's 110 m. The sizes keep to `SIZES`: most of the thesis's box would collapse.
- The spreads, in `laws`. The thesis makes only the sizes random; the soil's modulus is random here too.
- The curves know no cohesion. API's have k = 22 MN/m³, and PISA's a relative density of 0.75 with the solid's G.
"""

import argparse
import functools
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from seaframe.common.errors import collect_warnings
from seaframe.elements import ApiSand, Material, PisaSand, Soil, Tube
from seaframe.fem import Model, modes, static
from seaframe.loads import NodalLoad, PointLoad, Sea
from seaframe.reliability import LogNormal, Normal, Program, ProgramOutput, analyse, execution
from seaframe.reliability.design import DesignVariable, optimise_design
from seaframe.reliability.surrogates import Kriging, QuadraticSurface, latin_hypercube, run_experiment

HUB, WATER, EMBEDDED = 110.0, 20.0, 20.0
FORCES = {110.0: 322.9e3, 86.9: 49.95e3, 57.2: 19.86e3, 29.0: 1474.8e3}  # N, by height above the seabed
FORCE, MOMENT = sum(FORCES.values()), sum(height * force for height, force in FORCES.items())
MODULUS, PROBE = 1e8, 1e3
SIZES = {"base": (4.5, 5.6), "top": (2.5, 5.0), "wall": (0.02, 0.045)}
BOX = {"base": (4.2, 6.0), "top": (2.3, 5.3), "wall": (0.017, 0.05), "modulus": (0.5e8, 1.7e8)}  # With their scatter
UNITS = {"sway": "m", "stress": "MPa", "frequency": "Hz"}
HEAD = ("displacement", "rotation", "lateral", "rocking")
OUT = Path("out/solid_pile")

tube = functools.partial(Tube, material=Material(young=2e11, poisson=0.3, density=7850))


def in_solid(script, fineness):
    """The pile's head under the loads, and its stiffnesses under a small force at the hub, by the outside program."""
    program = Program(
        ["{{python}}", script.name],
        files=[script],
        outputs={name: ProgramOutput(file="head.json", key=name) for name in HEAD},
        time_limit=1800,
        folder=OUT / "runs",
    )
    return functools.partial(program, force=FORCE, moment=MOMENT, hub=HUB, fineness=fineness)


def on_curves(kind, diameter, modulus):
    """The same, for a beam on soil reaction curves."""
    ground = {"top": 0, "bottom": EMBEDDED + 10, "unit_weight": 7.6e3}
    if kind == "p-y":
        sand = ApiSand(**ground, friction_angle=35.5, subgrade_modulus=22e6)
    else:
        sand = PisaSand(**ground, relative_density=0.75, shear_modulus=modulus)

    def motion(force, moment):
        model = Model()
        model.add_node("tip", (0, 0, -EMBEDDED))
        model.add_node("head", (0, 0, 0))
        model.add_member("pile", "tip", "head", tube(diameter=diameter, thickness=0.05), divisions=10)
        model.fix("tip", ["z", "rz"])
        model.soil = Soil(surface=0, layers=[sand])
        model.add_load(NodalLoad("head", force=(force, 0, 0), moment=(0, moment, 0)))
        result = static(model)
        return result.displacement("head", "x"), result.displacement("head", "ry")

    sway, turn = motion(PROBE, PROBE * HUB)
    return dict(zip(HEAD, (*motion(FORCE, MOMENT), PROBE / sway, PROBE * HUB / turn), strict=True))


def tower(base, top, wall):
    model = Model()
    model.add_node("foot", (0, 0, -WATER))
    model.add_node("hub", (0, 0, HUB - WATER))
    foot, head = tube(diameter=base, thickness=wall), tube(diameter=top, thickness=wall)
    model.add_member("tower", "foot", "hub", foot, end_section=head, divisions=5, flooded=True)
    model.add_mass("hub", 350e3, inertia=(2.6e6, 2.6e6, 2.6e6))
    return model


def clamped(base, top, wall):
    model = tower(base, top, wall)
    model.fix("foot")
    model.add_load(NodalLoad("hub", force=(0, 0, -350e3 * 9.81)))
    for height, force in FORCES.items():
        model.add_load(PointLoad("tower", distance=height, force=(force, 0, 0)))
    result = static(model)
    return {"sway": result.displacement("hub", "x"), "stress": result.stress() / 1e6}


def turbine(foundation, /, base, top, wall, modulus):
    head, bent, model = foundation(diameter=base, modulus=modulus), clamped(base, top, wall), tower(base, top, wall)
    model.fix("foot", ["z", "rz"])
    model.add_spring("foot", x=head["lateral"], y=head["lateral"], rx=head["rocking"], ry=head["rocking"])
    model.sea = Sea(depth=WATER, drag=1.0, inertia=2.0)
    sway = bent["sway"] + head["displacement"] + HUB * head["rotation"]
    return {"sway": sway, "stress": bent["stress"], "frequency": modes(model, 1).frequency(1)}


def laws(**sizes):
    built = {f"{name}_built": Normal(mean=size, cov=0.05 if name == "wall" else 0.02) for name, size in sizes.items()}
    return built | {"modulus": LogNormal(mean=MODULUS, cov=0.15)}


def margins(model, /, base_built, top_built, wall_built, modulus, **designed):
    found = model(base=base_built, top=top_built, wall=wall_built, modulus=modulus)
    return {
        "sway": 0.0125 * HUB - found["sway"],
        "stress": 235 - found["stress"],
        "above_1p": found["frequency"] - 0.17,
        "below_3p": 0.51 - found["frequency"],
    }


def stress_margin(base_built, top_built, wall_built, **others):
    """The tower's stress does not depend on the soil, so its check needs no run of the solid."""
    return {"stress": 235 - clamped(base_built, top_built, wall_built)["stress"]}


def fit_surrogates(model, runs, tests):
    fitted, held_out = latin_hypercube(BOX, runs, seed=1), latin_hypercube(BOX, tests, seed=2)
    answers, truth = run_experiment(model, fitted), run_experiment(model, held_out)
    surrogates = {"quadratic": QuadraticSurface.fit(fitted, answers), "kriging": Kriging.fit(fitted, answers)}
    print(f"Surrogates from {runs} runs, tested on {tests} others\n")
    print("| Output | Surrogate | Largest error | Mean relative | RMS | RMS by cross-validation |\n" + "|---" * 6 + "|")
    figure = Figure(figsize=(10, 3.5), layout="constrained")
    panels = dict(zip(UNITS, figure.subplots(1, 3), strict=True))
    for kind, surrogate in surrogates.items():
        crossed, predicted = surrogate.cross_validate(5), surrogate(**held_out)
        for name, errors in surrogate.errors(held_out, truth).items():
            cells = [
                errors.maximum,
                100 * errors.mean_relative,
                errors.root_mean_square,
                crossed[name].root_mean_square,
            ]
            print(f"| {name}, {UNITS[name]} | {kind} | " + "{:.2g} | {:.2g} % | {:.2g} | {:.2g} |".format(*cells))
            panels[name].plot(truth[name], 100 * (predicted[name] / truth[name] - 1), "o", label=kind)
            panels[name].set(xlabel=f"{name} of the solid model ({UNITS[name]})", ylabel="error (%)")
    panels["sway"].legend()
    surrogates["kriging"].save(OUT / "kriging.json")
    figure.savefig(OUT / "errors.png", dpi=130)
    return surrogates["kriging"]


def design_on(surrogate):
    return optimise_design(
        functools.partial(margins, surrogate),
        {name: DesignVariable(lower=lower, upper=upper) for name, (lower, upper) in SIZES.items()},
        laws,
        minimize=lambda base, top, wall: np.pi * wall * ((base + top) / 2 - wall) * HUB,
        target_beta=dict.fromkeys(["sway", "stress", "above_1p"], 3),
        constraints=["below_3p"],
        method="mhm",
        seed=1,
    )


def check_on(model, design):
    """FORM on the model itself, from one start, since each of its steps is three runs of the solid."""
    print("\nThe optimum's reliability index\n")
    print("| Limit state | On kriging | On the solid model, by FORM | Verdict |\n" + "|---" * 4 + "|")
    for name, target in design.target_beta.items():
        margin = stress_margin if name == "stress" else functools.partial(margins, model)
        found = analyse(margin, laws(**design.values), limit_states=[name], method="form", starts=1, step=1e-3)
        beta = found.limit_states[name].beta
        verdict = "met" if beta >= target - 0.1 else "MISSED: fit the surrogate to more runs"
        print(f"| {name} | {design.limit_states[name].beta:.2f} | {beta:.2f} | {verdict} |")


def compare(solid, sizes):
    print("\nThe optimum at its means, on each model of the soil\n")
    print("| Soil | Pile head, mm | Its rotation, mrad | Hub's sway, m | Frequency, Hz |\n" + "|---" * 5 + "|")
    foundations = {"solid": solid} | {kind: functools.partial(on_curves, kind) for kind in ("p-y", "PISA")}
    for kind, foundation in foundations.items():
        head = foundation(diameter=sizes["base"], modulus=MODULUS)
        found = turbine(foundation, **sizes, modulus=MODULUS)
        cells = [1e3 * head["displacement"], 1e3 * head["rotation"], found["sway"], found["frequency"]]
        print(f"| {kind} | " + "{:.1f} | {:.2f} | {:.3f} | {:.4f} |".format(*cells))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a coarse mesh, 30 runs to fit and 10 to test")
    parser.add_argument("--resume", action="store_true", help="go on from a run that was stopped")
    parser.add_argument("--cluster", help="a dask scheduler's address")
    parser.add_argument("--solver", type=Path, default=Path(__file__).with_name("solid_model.py"), help="its script")
    given = parser.parse_args()
    solid = in_solid(given.solver, fineness=1 if given.quick else 2)
    model = functools.partial(turbine, solid)
    how = {"checkpoint": OUT / "checkpoint", "resume": given.resume, "cluster": given.cluster}
    with execution(**how), collect_warnings() as log:
        solid(diameter=5.0, modulus=MODULUS)  # A program that cannot run says so at once.
        design = design_on(fit_surrogates(model, *(30, 10) if given.quick else (100, 100)))
        print(f"\nOn kriging:\n{design}")
        check_on(model, design)
        compare(solid, design.values)
    print("", *(f"Warning: {sentence}" for sentence in log.sentences()), f"Figure: {OUT / 'errors.png'}", sep="\n")


if __name__ == "__main__":
    main()
