"""`--out` loses nothing: neither the user's files nor the answer."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from PIL import Image

from seaframe import views
from seaframe.common import ConvergenceError, InputError, SeaframeWarning
from seaframe.common.locks import locked
from seaframe.studies import Study, load_result
from seaframe.studies.cli.pictures import check_picture_name
from seaframe.studies.jobs import sensitivity
from seaframe.studies.jobs.job import Job
from seaframe.studies.report import page
from seaframe.studies.report.ownership import LIST, OutputFolder

PLAIN = "[responses]\ny = 1"
RANDOM = """
[parameters]
spread = 15
[variables]
R = { distribution = "normal", mean = 200, std = 20 }
S = { distribution = "normal", mean = 150, std = "spread" }
[limit_states]
g = "R - S"
[reliability]
method = "monte_carlo"
samples = 100
seed = 1
"""
MINE = "load\n140\n150\n160\n155\n149\n171\n133\n"
OPTIONAL = ["samples.csv", "histories.csv", "sweep.csv", "structure.vtu", "modes.vtu"]


@pytest.fixture
def out(tmp_path, monkeypatch):
    """An empty folder, for which reports are quick."""
    monkeypatch.setattr(page, "write_report", lambda plan, result, path: path.write_text(result.title))
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def listing(folder):
    return {path.name for path in folder.iterdir()} - {LIST}


def hold_open(monkeypatch, name):
    """As on Windows, where a file that is open can be neither replaced nor removed."""

    def guarded(own):
        def call(*paths, **options):
            if Path(paths[-1]).name == name:
                raise PermissionError(13, "The file is being used by another process")
            return own(*paths, **options)

        return call

    monkeypatch.setattr(os, "replace", guarded(os.replace))
    monkeypatch.setattr(os, "unlink", guarded(os.unlink))


def test_the_users_files_outlive_every_run(seaframe, study_file, out):
    for name in (*OPTIONAL, "report.html"):
        (out / name).write_text(MINE)
    for _ in range(2):
        outcome = seaframe("run", study_file(RANDOM), "--out", out)
        assert listing(out) == {*OPTIONAL, "report.html", "result.json", "samples-2.csv", "report-2.html"}
    assert "samples-2.csv" in outcome.err and "report-2.html" in outcome.out
    assert list(load_result(out).analysis.samples) == ["R", "S"]
    seaframe("run", study_file(PLAIN), "--out", out)
    assert "samples-2.csv" not in listing(out) and load_result(out).analysis is None
    assert {(out / name).read_text() for name in (*OPTIONAL, "report.html")} == {MINE}


def test_a_file_becomes_the_users_when_it_is_edited_or_read_by_a_study(out):
    Study(RANDOM + "[sweep]\nspread = [10, 20]").run().write(out)
    (out / "sweep.csv").write_bytes((out / "sweep.csv").read_bytes() + b"my note")
    before = {name: (out / name).read_bytes() for name in ("samples.csv", "sweep.csv")}
    reading = RANDOM.replace('mean = 150, std = "spread"', 'data = "../out/samples.csv", column = "S"')
    with pytest.warns(SeaframeWarning, match="is an input of the study"):
        Study(reading, folder=out).run().write(out)
    Study(PLAIN).run().write(out)
    assert {name: (out / name).read_bytes() for name in before} == before


def test_a_strangers_result_is_refused_before_the_run(seaframe, study_file, out):
    (out / "result.json").write_text('{"format": 1}')
    status, printed, error = seaframe("run", study_file(RANDOM), "--out", out)
    assert (status, printed, os.listdir(out)) == (2, "", ["result.json"]) and "move it" in error
    with pytest.raises(InputError, match="result.json"):
        Study(PLAIN).run().write(out)


def test_any_sheet_is_owned_and_a_list_cannot_reach_outside(out):
    OutputFolder(out, []).write("members.csv", lambda path: path.write_text(MINE))
    (out.parent / "members.csv").write_text(MINE)
    listed = (out / LIST).read_text()
    Study(PLAIN).run().write(out)
    assert listing(out) == {"result.json", "report.html"}
    (out / LIST).write_text(listed.replace("members.csv", "../members.csv"))
    with pytest.warns(SeaframeWarning, match="report-2"):
        Study(PLAIN).run().write(out)
    assert (out.parent / "members.csv").exists()


def test_a_folder_of_format_1_is_ours_but_for_what_the_user_put_there(out):
    shutil.copytree(Path(__file__).parent / "folder_format_1", out, dirs_exist_ok=True)
    (out / "modes.vtu").write_text(MINE)
    (out / "sweep.csv").write_text((out / "sweep.csv").read_text() + "=SUM(A2:A3)\n")
    Study(PLAIN).run().write(out)
    assert listing(out) == {"result.json", "report.html", "study.toml", "modes.vtu", "sweep.csv"}


def test_a_report_and_meshes_are_known_without_the_list(cantilever, tmp_path):
    Study(cantilever + '[responses]\nf = { quantity = "frequency" }').run().write(tmp_path)
    (tmp_path / LIST).unlink()
    (tmp_path / "samples.csv").write_text("load\r\n140.0\r\n")
    Study(PLAIN).run().write(tmp_path)
    assert listing(tmp_path) == {"result.json", "report.html", "samples.csv"}


def test_a_sheet_that_is_held_open_is_written_beside(seaframe, study_file, out, monkeypatch):
    seaframe("run", study_file(RANDOM), "--out", out)
    with monkeypatch.context() as patch:
        hold_open(patch, "samples.csv")
        outcome = seaframe("run", study_file(RANDOM), "--out", out, "--samples", 50)
        assert outcome.status == 0 and "open in another program" in outcome.err
        assert len(load_result(out).analysis.samples["R"]) == 50
        assert "from an earlier run" in seaframe("run", study_file(PLAIN), "--out", out).err
    seaframe("run", study_file(PLAIN), "--out", out)
    assert listing(out) == {"result.json", "report.html"}


def test_a_result_that_cannot_be_replaced_is_kept_and_is_an_error(seaframe, study_file, out, monkeypatch):
    seaframe("run", study_file(PLAIN), "--out", out)
    hold_open(monkeypatch, "result.json")
    status, printed, error = seaframe("run", study_file(RANDOM), "--out", out, "--json")
    assert status == 2 and "out of date" in error
    assert json.loads(printed) == json.loads((out / "result-2.json").read_text())


def test_a_locked_folder_is_refused(out):
    with locked(out), ThreadPoolExecutor(1) as other, pytest.raises(InputError, match="in use by another run"):
        other.submit(Study(PLAIN).run().write, out).result()
    assert not os.listdir(out)


def test_the_answer_is_written_when_nobody_reads(study_file, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-P", "-c", "from seaframe.studies.cli import main; main()"]
    done = subprocess.run([*command, "run", study_file(PLAIN), "--out", tmp_path], stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 0 and load_result(tmp_path).responses == {"y": 1}


def test_finished_parts_are_kept_when_a_later_one_fails(seaframe, study_file, tmp_path, monkeypatch):
    def fail(run):
        raise ConvergenceError("no luck")

    monkeypatch.setattr(sensitivity, "JOB", Job("Shares", fail))
    text = RANDOM + '[sensitivity]\nmethod = "sobol"\n[sweep]\nspread = [10, 20]'
    status, printed, error = seaframe("run", study_file(text), "--out", tmp_path)
    kept, pf = load_result(tmp_path), Study(RANDOM).run().limit_states["g"].pf
    assert status == 3 and "sensitivity: no luck" in error and "not complete" in printed
    assert (kept.unfinished, kept.limit_states["g"].pf) == (("sensitivity", "sweep"), pf)
    assert "not complete" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "checkpoint" / "part-000000.npz").exists()
    with pytest.raises(ConvergenceError) as raised:
        Study(text).run()
    assert raised.value.partial.limit_states["g"].pf == pf


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ('[[correlations]]\nbetween = ["R", "S"]\npearson = 0.3\n[sensitivity]\nmethod = "sobol"', "uncorrelated"),
        ("[sensitivity]\nsamples = 1", "sensitivity: samples"),
        ("starts = 3", "unknown option 'starts'"),
        ("[sweep]\nspread = [10, -1]", "sweep: at spread = -1"),
        (
            '[inspection]\nlimit_state = "g"\npod = 90\npfa = 0.1\nprior = 0.1\n'
            "costs = { inspection = 1, repair = 2, failure = 9 }",
            "inspection: pod",
        ),
    ],
)
def test_what_a_late_table_would_refuse_is_found_first(seaframe, study_file, out, more, words):
    for command in (["check"], ["run", "--out", out]):
        status, printed, error = seaframe(*command, study_file(RANDOM + more))
        assert (status, printed, os.listdir(out)) == (2, "", []) and words in error


@pytest.mark.parametrize("suffix", ["png", "jpg", "pdf", "svg", "gif"])
def test_a_picture_replaces_only_a_picture_of_ours(tmp_path, suffix):
    path, blank = tmp_path / f"picture.{suffix}", Image.new("RGB", (8, 8))
    path.write_text("<svg/>") if suffix == "svg" else blank.save(path, quality=90)
    with pytest.raises(InputError, match="not a picture that seaframe drew"):
        check_picture_name(path, [])
    blank.save(path, save_all=True, loop=0) if suffix == "gif" else views.save(Figure(figsize=(1, 1)), path)
    check_picture_name(path, [])
    with pytest.raises(InputError, match="is an input"):
        check_picture_name(path, [path])


def test_fit_and_view_spare_the_users_files(seaframe, study_file, cantilever, tmp_path, monkeypatch):
    data, study = study_file(MINE, "data.svg"), study_file(cantilever)
    assert "is an input" in seaframe("fit", data, "--out", data).err
    assert seaframe("view", study, "--out", data).status == 2
    assert data.read_text() == MINE
    (tmp_path / "fit.pdf").touch()
    hold_open(monkeypatch, "fit.pdf")
    outcome = seaframe("fit", data, "--distribution", "normal", "--out", tmp_path / "fit.pdf")
    assert outcome.status == 0 and "fit-2.pdf" in outcome.out and (tmp_path / "fit-2.pdf").exists()
