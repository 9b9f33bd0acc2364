"""Memory must follow the budget, and not the number of samples."""

import gc
import tracemalloc

import numpy as np
import pytest

from seaframe import fem
from seaframe.elements import Material, Tube
from seaframe.loads import NodalLoad
from seaframe.reliability import Normal, failure_probability

STEEL = Material(young=2.1e11, poisson=0.3, density=7850)
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


def mast(thickness, members):
    model, tube = fem.Model(), Tube(diameter=2.0, thickness=thickness, material=STEEL)
    for node in range(members + 1):
        model.add_node(str(node), (0, 0, 40 * node / members))
    for node in range(members):
        model.add_member(f"m{node}", str(node), str(node + 1), tube, divisions=1)
    model.fix("0")
    model.add_load(NodalLoad(str(members), force=(1e5, 0, -1e5)))
    return model


def test_chunks_shrink_to_fit_the_model_in_the_budget(monkeypatch):
    monkeypatch.setattr("seaframe.reliability.running.evaluation._CHUNK_SECONDS", 1e6)  # Only memory limits a chunk.

    def margin(t):
        sizes.append(len(t))
        return 0.1 - fem.static(mast(t, 100)).displacement("100", "x")

    def peak(samples, memory):
        tracemalloc.start()
        failure_probability(margin, {"t": Normal(mean=0.04, cov=0.05)}, method="sobol", samples=samples, memory=memory)
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    sizes = []
    margin(np.full(8, 0.04))
    few, many = peak(512, 4e6), peak(1536, 4e6)
    assert many < few + 2e6
    loads_and_motion = 2 * 606 * 8
    assert 1e6 < max(sizes) * loads_and_motion < 4e6


@pytest.mark.parametrize(
    "analysis",
    [
        lambda model: fem.static(model).stress(),
        lambda model: fem.static(model, second_order=True).displacement("3", "x"),
        lambda model: fem.modes(model, 2).frequency(1),
        lambda model: fem.buckling(model, 1).factor(1),
        lambda model: fem.transient(
            model, {"x": fem.Response("displacement", node="3", component="x")}, duration=0.1, step=0.01
        ),
    ],
    ids=["static", "second_order", "modes", "buckling", "transient"],
)
def test_no_reference_cycle_keeps_a_batchs_arrays(analysis):
    thickness = np.linspace(0.03, 0.05, 24)
    analysis(mast(thickness, 3))
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        analysis(mast(thickness, 3))
        gc.collect()
        assert not [item for item in gc.get_referents(*gc.garbage) if isinstance(item, np.ndarray)]
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
