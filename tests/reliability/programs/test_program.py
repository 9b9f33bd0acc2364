import functools
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from seaframe.common import ConvergenceError, InputError, SeaframeWarning
from seaframe.common.compiled.threads import thread_count
from seaframe.reliability import Normal, Program, ProgramOutput, analyse, failure_probability
from seaframe.reliability.programs.outputs import read_output
from seaframe.studies import Study, load_result, load_study
from seaframe.studies.cli.commands import app

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in uses signals")
SOLVER = Path(__file__).with_name("solver.py")
Y = {"y": ProgramOutput(file="out.json", key="top.y.-1")}
STUDY = """
[variables]
load = { distribution = "normal", mean = 0, std = 1 }

[programs.solver]
command = ["{{python}}", "-S", "solver.py", "LOG"]
files = ["solver.py"]
inputs = { x = "load" }
outputs = { y = { file = "out.json", key = "top.y.1" } }
time_limit = 100

[limit_states]
high = "1 - y"

[reliability]
method = "latin_hypercube"
samples = 20
seed = 2
"""


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SOLVER, tmp_path)
    Path("study.toml").write_text(STUDY.replace("LOG", str(tmp_path / "log")))
    return tmp_path / "log"


def solver(log, **options):
    options = {"outputs": Y, "time_limit": 100, "files": [SOLVER]} | options
    return Program(["{{python}}", "-S", "solver.py", log], **options)


def script(code, outputs, *arguments, **options):
    return Program(["{{python}}", "-S", "-c", code, *arguments], outputs=outputs, time_limit=100, **options)


def runs(log):
    return [json.loads(line) for line in log.read_text().splitlines()] if log.exists() else []


def alive(log):
    found = []
    for pid in (pid for run in runs(log) for pid in run["pids"]):
        try:
            os.kill(pid, 0)
            found.append(pid)
        except ProcessLookupError:
            pass
    return found


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def command(*arguments):
    return [sys.executable, "-c", "from seaframe.studies.cli import main; main()", *arguments]


def test_a_program_is_a_model(log):
    found = failure_probability(lambda x: 6 - solver(log)(x=x)["y"], {"x": Normal(mean=1, std=1)}, method="form")
    assert found.beta == pytest.approx(2, abs=1e-6)
    launch = "import subprocess, sys; subprocess.run(sys.argv[1:])"
    assert script(launch, Y, "{{python}}", SOLVER, log)(x=1.5) == {"y": 3.0}
    assert not list(Path("runs").iterdir())


def test_every_failure_is_a_sample_with_no_answer_whose_folder_is_kept(log):
    with pytest.warns(SeaframeWarning) as caught:
        found = solver(log)(x=np.array([1, 2, 3, 4, 5, np.nan]), mode=np.array([0, 1, 3, 4, 5, 0]))
    np.testing.assert_array_equal(found["y"], [2, *[np.nan] * 5])
    said = " ".join(str(item.message) for item in caught)
    assert all(words in said for words in ("status 1", "signal 9", "no number for 'y'", "not a finite number"))
    kept = {json.loads((run / "inputs.json").read_text())["x"]: run for run in Path("runs").iterdir()}
    assert sorted(kept) == [2, 3, 4, 5]
    assert "the matrix is singular" in (kept[2] / "failure.txt").read_text()
    with pytest.raises(ConvergenceError, match="status 1: the matrix is singular. Its folder is runs"):
        solver(log)(x=2, mode=1)


def test_a_hang_is_killed_with_its_children(log):
    with pytest.raises(ConvergenceError, match="time limit of 3 s"):
        solver(log, time_limit=3)(x=0, mode=2)
    assert solver(log)(x=1, mode=6) == {"y": 2}
    assert [len(run["pids"]) for run in runs(log)] == [3, 3] and not alive(log)


def test_runs_go_side_by_side_up_to_the_limit(log):
    solver(log, parallel=1)(x=np.array([1, 2, 1]), mode=7)
    first, second = runs(log)
    assert second["time"] - first["time"] > 0.5
    meet = f"import os, time; open(f'../{{os.getpid()}}', 'w')\nwhile len(os.listdir('..')) < {2 * 2}: time.sleep(0.01)"
    if thread_count() > 1:  # Each run waits until it sees the other's file, beside their two folders.
        output = {"one": ProgramOutput(file="stdout.txt", column=1)}
        assert script(f"{meet}\nprint(1, flush=True)", output, keep=True)(x=np.arange(2))["one"].tolist() == [1, 1]


def test_a_program_that_never_works_stops_the_analysis(log, monkeypatch):
    monkeypatch.setattr("seaframe.reliability.programs.program._HOPELESS", 3)
    with pytest.raises(ConvergenceError, match="all of its first 3 runs.*singular"):
        solver(log)(x=np.arange(100), mode=1)
    assert len(runs(log)) <= 3 + thread_count()


def test_templates_arguments_and_tables():
    Path("deck").write_bytes(b"caf\xe9 {a} {{a}}|{{ b:12.4e }}|{{n:3d}}\r\n")
    code = (
        "import sys; print('1', sys.argv[1].partition('=')[2]); print('2 -999'); print('3 4.5')\n"
        "open('t.csv', 'w').write('step;sway (m)\\n1;0,25\\n2;0,5\\n'); open('seen', 'w').write(sys.argv[2])"
    )
    outputs = {row: ProgramOutput(file="stdout.txt", column=2, row=row) for row in ("first", "last", "min", "max_abs")}
    outputs["sway"] = ProgramOutput(file="t.csv", column="sway")
    program = script(code, outputs, "--a={{a}}", "$(touch x); *", templates={"in/deck.txt": "deck"}, keep=True)
    assert program(a=-0.1, b=2.1e11, n=7) == {"first": -0.1, "last": 4.5, "min": -999, "max_abs": 999, "sway": 0.5}
    (run,) = Path("runs").iterdir()
    assert (run / "in/deck.txt").read_bytes() == b"caf\xe9 {a} -0.1|  2.1000e+11|  7\r\n"
    assert (run / "seen").read_text() == "$(touch x); *" and not (run / "x").exists()
    for values, words in [
        ({"n": 1000}, "too narrow"),
        ({"n": 1.5}, "whole number"),
        ({"n": "-rf"}, "must be a number"),
    ]:
        with pytest.raises(InputError, match=words):
            program(a=1, b=1, **values)
    with pytest.raises(InputError, match="unknown input 'n'"):
        program(a=1, b=1)


@pytest.mark.parametrize(
    ("text", "row", "expected"),
    [
        ("1.5\nInfinity\n", "last", None),
        ("1.5\n-Inf\n", "min", None),
        ("1.5\n********\n", "last", None),
        ("y;t\n1,5;1\nInf;Inf\n", "max", None),
        ("y t\n1.5 1\n***** *****\n", "last", None),
        ("y t\n1.5 1\n-nan(ind) -nan(ind)\nDone\n", "last", None),
        ("1.5 1\n********2.0\n", "last", None),
        ("sway 1.5\nsway NaN\n", "last", None),
        ("sway 1.5\nsway *****\n", "last", None),
        ("1.5 1 2\n*** Done ***\n", "last", 1.5),
        ("NaN NaN\n1.5 1\n", "first", None),
        ("NaN NaN\n1.5 1\n", "last", 1.5),
        ("1.5\nInfinity\n", "first", 1.5),
        ("*********\nInf Sup\n1.5 2\n*********\n", "max", 1.5),
    ],
)
@pytest.mark.filterwarnings("ignore:.*is left out")
def test_a_row_that_diverged_is_not_taken_for_a_note(tmp_path, text, row, expected):
    (tmp_path / "out.txt").write_text(text)
    output = ProgramOutput(file="out.txt", column=2 if "sway" in text else 1, row=row)
    if expected is None:
        with pytest.raises(InputError, match="finite number"):
            read_output(output, tmp_path)
    else:
        assert read_output(output, tmp_path) == expected


def test_a_copied_file_may_be_the_program_and_a_link_cannot_lead_out(tmp_path):
    Path("elsewhere.json").write_text('{"top": {"y": [1]}}')
    Path("linker").write_text(f"#!{sys.executable} -S\nimport os; os.symlink('{tmp_path}/elsewhere.json', 'out.json')")
    with pytest.raises(ConvergenceError, match="leads out of the run's folder"):
        Program(["./linker"], files=["linker"], outputs=Y, time_limit=100)(x=1)
    with pytest.raises(InputError, match="no program 'solver input.txt'.*its own entry"):
        Program(["solver input.txt"], outputs=Y, time_limit=1)(x=1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"command": "solver input.txt"}, "list of arguments"),
        ({"command": ["{{x}}"]}, "cannot hold a value"),
        ({"command": ["../solver"]}, "list it under files"),
        *[({"command": ["solver", text]}, "option or a path") for text in ("{{x}}", "-{{x}}", "--out=../{{x}}")],
        ({"command": ["solver", "x={{x:/>9f}}"]}, "no number's format"),
        *[
            ({"templates": {name: SOLVER}}, "inside the run's")
            for name in ("../a", "/a", "a/../../b", "C:a", "..\\a", "")
        ],
        ({"templates": {"Solver.py": SOLVER}, "files": [SOLVER]}, "two files"),
        ({"templates": {"out.json": SOLVER}}, "which is an input"),
        ({"time_limit": 0}, "above 0"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        Program(**{"command": ["solver"], "outputs": Y, "time_limit": 1} | options)


def test_on_a_cluster(log):
    distributed = pytest.importorskip("distributed")
    options = {"method": "monte_carlo", "samples": 6, "seed": 1, "limit_states": ["y"]}
    with distributed.Client(processes=False, n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        found = analyse(solver(log), {"x": Normal(mean=0, std=1)}, cluster=client, checkpoint="saved", **options)
    np.testing.assert_array_equal(found.responses["y"], 2 * found.samples["x"])
    assert not Path("saved").exists()


def test_a_study_starts_nothing_without_leave(log, monkeypatch):
    monkeypatch.setattr("seaframe.views.scenes.opengl.start_trial", lambda: None)
    study = load_study("study.toml")
    study.check()
    for start in (study.run, study.evaluate, study.with_values().evaluate):
        with pytest.raises(InputError, match=r'solver: \["{{python}}".*--allow-programs'):
            start()
    with pytest.raises(InputError, match="unknown key 'allow_programs'"):
        Study(STUDY.replace("time_limit", "allow_programs = true\ntime_limit"))
    with pytest.raises(InputError, match="programs.solver: outputs.y: '../out.json' must name a file inside"):
        Study(STUDY.replace("out.json", "../out.json"))
    checked = CliRunner().invoke(app, ["check", "study.toml"])
    assert checked.exit_code == 0 and str(log) in checked.output
    for arguments in (["run"], ["view", "--what", "design_point", "--out", "view.png"]):
        refused = CliRunner().invoke(app, [*arguments, "study.toml"])
        assert refused.exit_code == 2 and "--allow-programs" in refused.output
    assert not runs(log) and not Path("runs").exists()


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_a_study_that_is_killed_leaves_nothing_running_and_resumes(log, blow):
    Path(f"{log}.hang").touch()
    run = command("run", "study.toml", "--allow-programs", "--out", "out", "--threads", "1")
    heed = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A background job inherits it as ignored.
    with subprocess.Popen(run, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=heed) as process:
        try:
            wait_for(lambda: any(item["pids"][1:] for item in runs(log)))
        finally:
            process.send_signal(blow)
    wait_for(lambda: not alive(log))
    assert len(runs(log)) > 2
    Path(f"{log}.hang").unlink()
    result = load_study("study.toml", allow_programs=True).run(checkpoint="out/checkpoint", resume=True)
    assert len(runs(log)) == 1 + 20 + 1  # The means, the samples, and the run that was cut short.
    np.testing.assert_array_equal(result.analysis.responses["y"], 2 * result.analysis.samples["load"])
    assert result.limit_states["high"].pf == np.mean(result.analysis.samples["load"] >= 0.5)
    assert not Path("out/checkpoint").exists()
    if blow == signal.SIGINT:
        result.write("out")
        assert load_result("out").responses == {"y": 0} and len(runs(log)) == 22
