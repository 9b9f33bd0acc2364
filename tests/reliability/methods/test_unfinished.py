"""A limit state or a point of a sweep that gets no answer costs none of the others."""

import json

import pytest

from seaframe.common import ConvergenceError, InputError
from seaframe.reliability import Normal, analyse, sweep
from seaframe.studies import Study, load_result

ONE = {"a": Normal(mean=0, std=1)}
STUDY = """
[parameters]
slope = 1
[variables]
a = { distribution = "normal", mean = 0, std = 1 }
[reliability]
method = "form"
[limit_states]
sound = "2 - a"
"""
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


def test_the_limit_states_before_and_after_are_kept():
    with pytest.raises(ConvergenceError, match="'flat'.*either for: limit state 'level'") as raised:
        analyse(lambda a: {"first": 2 - a, "flat": 1 + 0 * a, "level": 2 + 0 * a, "last": 3 - a}, ONE, method="form")
    found = raised.value.partial.limit_states
    assert {name: state.beta for name, state in found.items()} == pytest.approx({"first": 2, "last": 3})


def test_any_other_error_ends_a_sweep_but_keeps_its_points():
    def margin(a, limit):
        if limit == 3:
            raise InputError("no such limit")
        return limit - a

    with pytest.raises(InputError, match="at limit = 3") as raised:
        sweep(margin, ONE, {"limit": [2, 3, 4]}, method="form")
    assert [row.get("margin.beta") for row in raised.value.partial.rows] == [pytest.approx(2), None, None]


def test_a_study_keeps_its_other_limit_states(tmp_path):
    with pytest.raises(ConvergenceError) as raised:
        Study(STUDY + 'flat = "1 + 0 * a"').run()
    raised.value.partial.write(tmp_path)
    kept = load_result(tmp_path)
    assert kept.limit_states["sound"].beta == pytest.approx(2)
    assert list(kept.unfinished) == ["reliability"]
    assert "some of [reliability]" in kept.warnings[0]


def test_a_study_keeps_the_rest_of_its_sweep(tmp_path):
    with pytest.raises(ConvergenceError, match="slope = 0") as raised:
        Study(STUDY + 'g = "3 - slope * a"\n[sweep]\nslope = [1, 0, 2]').run()
    raised.value.partial.write(tmp_path)
    rows = json.loads((tmp_path / "result.json").read_text())["sweep"]["rows"]
    assert [row.get("g.beta") for row in rows] == [pytest.approx(3), None, pytest.approx(1.5)]
    assert [row["sound.beta"] for row in rows] == pytest.approx([2, 2, 2])
    assert (tmp_path / "sweep.csv").exists()
    assert "Sweep" in str(raised.value.partial)
