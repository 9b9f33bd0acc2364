"""Results at a prompt, and what users hand from one function to the next."""

from types import SimpleNamespace

import numpy as np
import pytest

from seaframe.common import InputError, SeaframeWarning, read_table
from seaframe.loads import Airy, DragTests, Sea, flow_numbers, kinematic_surface
from seaframe.reliability import Inspection, Normal, analyse, failure_probability, fit_law, rank_laws, roc_curve, sweep
from seaframe.reliability.life import life_probability
from seaframe.reliability.methods.running_sums import warn_missed_target
from seaframe.studies import Study

FAMILIES = {"x": Normal(mean=3, std=1)}


def test_no_repr_dumps_an_array():
    histories = analyse(lambda x: {"y": np.outer(x, np.arange(500))}, FAMILIES, limit_states=[], samples=100, seed=1)
    for result in (
        histories,
        roc_curve(FAMILIES["x"], Normal(mean=1, std=1)),
        Inspection(pod=0.8, pfa=0.1, prior=0.1).risk_contours(0.02),
        life_probability(lambda x: 30 * np.exp(x - 3), FAMILIES, years=30, samples=256),
    ):
        assert "<array (" in repr(result) and len(repr(result)) < 250
    assert repr(failure_probability(lambda x: x, FAMILIES, method="form")).startswith(
        "FailureProbability(method='form', pf=0.0013499, beta=3, calls="
    )


def test_the_seas_results_give_their_shape():
    sea = Sea(depth=50, drag=1, inertia=2, wave=Airy(height=np.linspace(6, 9, 200), period=10))
    points = [(0, 0, -5), (0, 0, -9)]
    assert repr(flow_numbers(sea, points, diameter=1.0)) == "<FlowNumbers of shape (200, 2): z, reynolds, kc>"
    assert repr(kinematic_surface(sea, points)) == "<KinematicSurface of shape (200, 2)>"
    assert "mean 1.5, std 0.5" in repr(DragTests(bins=[0, 9], series=[[1.0], [2.0]]).law([5.0]))


def test_a_notebook_shows_what_print_does():
    for result in (
        failure_probability(lambda x: x, FAMILIES, method="form"),
        sweep(lambda x, a: x - a, FAMILIES, {"a": [0, 1]}, method="form"),
        rank_laws([1, 2, 4, 7], "normal"),
        Study('[responses]\na = "1 + 1"').run(),
    ):
        shown = []
        result._repr_pretty_(SimpleNamespace(text=shown.append), False)
        assert shown == [str(result)] != [repr(result)]


def test_a_fit_serves_as_a_variable():
    fit = fit_law([2, 3, 4], "normal", method="moments")
    assert failure_probability(lambda x: x, {"x": fit}, method="form").beta == pytest.approx(3)


def test_a_file_or_a_table_for_a_column(tmp_path):
    (tmp_path / "a.csv").write_text("h\n1\n2\n4\n")
    for data in (tmp_path / "a.csv", "a.csv", read_table(tmp_path / "a.csv")):
        with pytest.raises(InputError, match=r"read_table\(path\).column"):
            fit_law(data, "normal")


def test_a_missed_target_never_reads_as_met():
    with pytest.warns(SeaframeWarning, match="0.1004 after 9 calls, above the target of 0.1"):
        warn_missed_target(0.10041, 0.1, "9 calls")
