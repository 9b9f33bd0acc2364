"""What `--out` writes, and loading it back."""

import csv
import json
from pathlib import Path

import meshio
import numpy as np
import pytest

from seaframe.common import InputError
from seaframe.studies import Study, load_result, load_study
from seaframe.studies.formatting.spreadsheet import read_columns, write_columns

RANDOM = """
[variables]
F = { distribution = "normal", mean = 1e4, std = 2e3 }
[[loads]]
type = "nodal"
node = "top"
force = ["F", 0, 0]
[responses]
sway = { quantity = "displacement", node = "top", component = "x" }
"=1+1" = "2 * F"
F = "F"
f1 = { quantity = "frequency", mode = 1 }
[limit_states]
sway = "0.02 - sway"
never = "1 + sway**2"
[reliability]
method = "monte_carlo"
samples = 200
seed = 1
"""


def test_a_run_is_written_and_loads_back(seaframe, study_file, cantilever, tmp_path):
    out = tmp_path / "deep" / "out"
    outcome = seaframe("run", study_file(cantilever + RANDOM), "--json", "--out", out)
    names = {".seaframe.json", "result.json", "report.html", "samples.csv", "structure.vtu", "modes.vtu"}
    assert {path.name for path in out.iterdir()} == names
    assert str(out / "report.html") in outcome.err
    loaded = load_result(out)
    assert loaded.to_dict() == outcome.json()
    assert loaded.limit_states["never"].beta == np.inf
    samples, responses = loaded.analysis.samples, loaded.analysis.responses
    assert (list(samples), len(samples["F"])) == (["F"], 200)
    assert responses["responses.sway"] == pytest.approx(samples["F"] * 17.171e-7, rel=1e-4)
    assert responses["=1+1"].tolist() == (2 * samples["F"]).tolist()
    assert np.mean(responses["sway"] <= 0) == loaded.limit_states["sway"].pf
    assert "'=1+1" in next(csv.reader((out / "samples.csv").read_text().splitlines()))
    assert meshio.read(out / "structure.vtu").point_data["displacement"].max() == pytest.approx(17.171e-3, rel=1e-4)

    seaframe("run", study_file("[responses]\ny = 1"), "--out", out)
    assert {path.name for path in out.iterdir()} == {".seaframe.json", "result.json", "report.html"}


def test_histories_are_written_with_their_band(cantilever, tmp_path):
    text = RANDOM.replace("0, 0]", '0, 0]\ntime = { shape = "step" }').replace(
        "f1 =", 'motion = { quantity = "displacement", node = "top", component = "x", over_time = "history" }\nf1 ='
    )
    result = Study(cantilever + text + "[transient]\nduration = 0.2\nstep = 0.01").run(samples=20)
    result.write(tmp_path)
    columns, loaded = read_columns(tmp_path / "histories.csv"), load_result(tmp_path)
    assert loaded.time == pytest.approx(np.arange(21) / 100)
    assert np.abs(loaded.histories["sway"]).max() == result.responses["sway"]
    assert columns["motion (mean)"] == pytest.approx(columns["motion"] * result.analysis.samples["F"].mean() / 1e4)
    assert loaded.to_dict() == result.to_dict()
    assert "peak" in str(loaded)


def test_no_name_is_a_formula_and_every_name_comes_back(tmp_path):
    names = ["=a", "+b", "-c", "@d", "'e", " =f", 'g,"h"', "i;=j", "σ"]
    write_columns(tmp_path / "t.csv", dict.fromkeys(names, [0.1, np.nan, -np.inf]))
    header = next(csv.reader((tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert not any(name.strip().startswith(tuple("=+-@")) for name in header)
    columns = read_columns(tmp_path / "t.csv")
    assert list(columns) == names
    np.testing.assert_array_equal(columns["σ"], [0.1, np.nan, -np.inf])


def test_a_result_of_format_1_still_loads():
    result = load_result(Path(__file__).parent / "result_format_1.json")
    assert result.limit_states["g"].design_point == pytest.approx({"R": 168, "S": 168})
    assert result.limit_states["g"].beta == pytest.approx(2)
    assert result.inspection.overcost_if_detected == pytest.approx(150 * 9 / 17)
    assert "2.28e-02" in str(result)


def key_paths(item, path=""):
    if isinstance(item, dict):
        return {path}.union(*(key_paths(entry, f"{path}.{key}") for key, entry in item.items()))
    return {path}.union(*(key_paths(entry, path) for entry in item)) if isinstance(item, list) else {path}


def test_a_folder_of_format_1_still_loads_and_a_new_run_has_all_its_keys(tmp_path):
    stored = Path(__file__).parent / "folder_format_1"
    content, result = json.loads((stored / "result.json").read_text(encoding="utf-8")), load_result(stored)
    assert result.to_dict() == content
    assert result.design.values["limit"] == content["design"]["values"]["limit"]
    assert result.analysis.responses["g"] == pytest.approx(
        result.design.values["limit"] - result.analysis.samples["push"]
    )
    assert result.histories["sway"] == pytest.approx(result.responses["sway"])

    load_study(stored / "study.toml").run().write(tmp_path)
    assert key_paths(content) <= key_paths(json.loads((tmp_path / "result.json").read_text(encoding="utf-8")))
    for name in ("samples.csv", "histories.csv", "sweep.csv"):
        assert read_columns(stored / name).keys() <= read_columns(tmp_path / name).keys()


@pytest.mark.parametrize("text", ['{"format": 2}', '{"format": 1}', "[1]", '{"format": 1, "se', "[" * 100_000])
def test_what_is_not_a_result_is_refused(study_file, text):
    with pytest.raises(InputError, match="result.json"):
        load_result(study_file(text, "result.json"))
