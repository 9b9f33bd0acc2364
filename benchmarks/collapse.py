"""A pushover of a jacket for each sample, against fibre beams in OpenSeesPy, on one core.

Usage: collapse.py [SAMPLES [OPENSEES_SAMPLES]]
"""

import dataclasses
import importlib.util
import os
import sys
import time
import warnings

import numpy as np
from measure import study

from seaframe.common import set_threads
from seaframe.fem import pushover
from seaframe.fem.frame.freeze import freeze
from seaframe.fem.frame.loading import Loading, wave_phase

OPTIONS = {"hold": {"default": 1.0}, "push": {"sea": 1.0}, "displacement_limit": 0.8, "local_buckling": False}
DIVISIONS, FIBRES, STEP, BOW = 4, 16, 0.01, np.array([1.0, 0.0, 0.0])


def on_one_core(work):
    started = time.process_time()
    found = work()
    return time.process_time() - started, found


def build_in_opensees(ops, model):
    """Corotational fibre beams on the bowed members. Return seaframe's held and pushed loads, and the deck's node."""
    model.members = {name: dataclasses.replace(item, divisions=DIVISIONS) for name, item in model.members.items()}
    frame = freeze(model, divide=True).frame
    places, members = frame.coordinates[..., 0].copy(), list(model.members.values())
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Corotational", 1, 0.36, 0.48, 0.8)
    ops.uniaxialMaterial("Steel01", 1, members[0].section.material.yield_strength, 2.1e11, 1e-4)
    tubes = list({id(item.section): item.section for item in members}.values())
    for tag, tube in enumerate(tubes, 1):
        ops.section("Fiber", tag, "-GJ", 2.1e11 / 2.6 * tube.torsion)
        ops.patch("circ", 1, FIBRES, 1, 0, 0, tube.diameter / 2 - tube.thickness, tube.diameter / 2, 0, 360)
        ops.beamIntegration("Legendre", tag, tag, 3)
    elements = []
    for beams in frame.groups:
        for index, nodes, (start, _), chord in zip(
            beams.member, beams.nodes, beams.fraction, beams.chord[..., 0], strict=True
        ):
            across = BOW - chord * (BOW @ chord) / (chord @ chord)
            across = across if across @ across > 1e-12 else np.array([0.0, 0.0, 1.0])
            places[nodes[0]] += 0.0015 * np.sqrt((chord @ chord) / (across @ across)) * np.sin(np.pi * start) * across
            elements.append((*nodes.tolist(), 1, 1 + tubes.index(members[index].section)))
    used = sorted({node for element in elements for node in element[:2]})
    for node in used:
        ops.node(node, *places[node])
    for name in model.supports:
        ops.fix(frame.layout.node(name), 1, 1, 1, 1, 1, 1)
    for tag, element in enumerate(elements):
        ops.element("dispBeamColumn", tag, *element)
    vectors = [Loading.combined(frame, OPTIONS[key], wave_phase(frame)).vector() for key in ("hold", "push")]
    return [{node: vector.reshape(-1, 6)[node] for node in used} for vector in vectors], frame.layout.node("L4a")


def in_opensees(model):
    """The highest factor under displacement control of the deck, and how far that got."""
    import openseespy.opensees as ops

    (held, pushed), deck = build_in_opensees(ops, model)
    ops.logFile(os.devnull, "-noEcho")
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-5, 10)
    ops.algorithm("Newton")
    for tag, loads in enumerate((held, pushed), 1):
        ops.timeSeries("Linear", tag)
        ops.pattern("Plain", tag, tag)
        for node, load in loads.items():
            ops.load(node, *load)
        if loads is held:
            ops.integrator("LoadControl", 1.0)
            ops.analysis("Static")
            ops.analyze(1)
            ops.loadConst("-time", 0.0)
    peak, step = 0.0, STEP
    while ops.nodeDisp(deck, 1) < OPTIONS["displacement_limit"] and step > STEP / 16:
        ops.integrator("DisplacementControl", deck, 1, step)
        step = step / 4 if ops.analyze(1) else min(2 * step, STEP)
        peak = max(peak, ops.getLoadFactor(2))
    return peak, ops.nodeDisp(deck, 1)


def main(samples=10_000, rivals=5):
    warnings.simplefilter("ignore")
    set_threads(1)
    jacket = study("collapse")
    values = jacket.variables().sample(samples, seed=1)
    jacket.evaluate()

    def some(first, last):
        return {name: column[first:last] for name, column in values.items()}

    chunks = [some(first, first + 1000) for first in range(0, samples, 1000)]
    seconds, factors = on_one_core(lambda: np.concatenate([jacket.evaluate(**chunk)["rsr"] for chunk in chunks]))
    finer = pushover(jacket.model(**some(0, 200)), **OPTIONS, step=0.5).collapse_factor
    change = np.nanmax(abs(factors[:200] / finer - 1))
    print("| seaframe, a jacket of 84 members | Measured |\n|---|---|")
    print(f"| Milliseconds a sample | {1e3 * seconds / samples:.1f} |")
    print(f"| Samples with no answer | {np.isnan(factors).sum()} of {samples:,} |")
    print(f"| Largest change with half the step, in {len(finer)} samples | {100 * change:.2f} % |")
    if not rivals or importlib.util.find_spec("openseespy") is None:
        return
    models = jacket.model(**some(0, rivals))
    theirs, found = on_one_core(lambda: np.array([in_opensees(models.sample(index)) for index in range(rivals)]))
    excess = found[:, 0] / pushover(models, **OPTIONS, bow=BOW).collapse_factor - 1
    print(f"\n| OpenSeesPy, {DIVISIONS} fibre beams a member | Measured |\n|---|---|")
    print(f"| Seconds a sample | {theirs / rivals:.1f} |")
    print(f"| Times as long | {theirs / rivals / (seconds / samples):,.0f} |")
    print(f"| Its factor over seaframe's | {100 * excess.mean():+.1f} % |")
    print(f"| Paths that stalled before the end | {np.sum(found[:, 1] < OPTIONS['displacement_limit'])} of {rivals} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
