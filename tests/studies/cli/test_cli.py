import json
import os
import subprocess
import sys

import pytest

from seaframe.studies.cli.shipped import example_files

MAIN = [sys.executable, "-P", "-c", "from seaframe.studies.cli import main; main()"]
PUSHED = """
[parameters]
push = 1e4
[[loads]]
type = "nodal"
node = "top"
force = ["push", 0, 0]
[responses]
sway = { quantity = "displacement", node = "top", component = "x" }
[limit_states]
drift = "0.02 - sway"
"""
RANDOM = """# Two normal laws.
[variables]
R = { distribution = "normal", mean = 200, std = 20 }
S = { distribution = "normal", mean = 150, std = 15 }
[limit_states]
g = "R - S"
[reliability]
method = "monte_carlo"
samples = 1e4
seed = 1
"""


def test_the_summary_gives_values_units_and_verdicts(seaframe, study_file, cantilever):
    lines = [line.split() for line in seaframe("run", study_file(cantilever + PUSHED)).out.splitlines()]
    assert ["sway", "m", "0.017171"] in lines
    assert [line[-1] for line in lines if line[:1] == ["drift"]] == ["safe"]


def test_json_alone_is_printed_and_no_file_is_written(seaframe, study_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = seaframe("run", study_file(RANDOM), "--json")
    result = outcome.json()
    assert (result["format"], result["seed"], result["limit_states"]["g"]["calls"]) == (1, 1, 10_000)
    assert (outcome.err, os.listdir()) == ("", ["study.toml"])


def test_options_replace_the_files(seaframe, study_file, cantilever):
    path = study_file(RANDOM)
    result = seaframe("run", path, "--json", "--samples", 500, "--seed", 0).json()
    assert (result["seed"], result["limit_states"]["g"]["calls"]) == (0, 500)
    assert seaframe("run", path, "--json", "--method", "form").json()["limit_states"]["g"]["beta"] == pytest.approx(2)
    result = seaframe("run", study_file(cantilever + PUSHED), "--json", "--set", "push=2*1e4").json()
    assert result["responses"]["sway"] == pytest.approx(2 * 17.171e-3, rel=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--samples", "0"], "samples"),
        (["--samples", "9" * 30], "samples"),
        (["--seed", "-1"], "seed"),
        (["--threads", "0"], "threads"),
        (["--method", "from"], "'form'"),
        (["--set", "R=1"], "'R' is a variable"),
        (["--set", "R"], "NAME=VALUE"),
        (["--resume"], "--out"),
        (["--out", "study.toml/out"], "cannot write"),
    ],
)
def test_a_bad_option_is_exit_2(seaframe, study_file, tmp_path, monkeypatch, options, words):
    monkeypatch.chdir(tmp_path)
    status, out, err = seaframe("run", study_file(RANDOM), "--json", *options)
    assert (status, out) == (2, "")
    assert words in err


def test_a_missing_file_and_a_folder_are_exit_2(seaframe, tmp_path):
    for path in (tmp_path / "absent.toml", tmp_path):
        status, _, err = seaframe("run", path)
        assert status == 2
        assert err.count(str(path)) == 1


def test_a_name_cannot_steer_the_terminal(seaframe, study_file):
    assert "a\\x1b[2J" in seaframe("run", study_file('[responses]\n"a\\u001b[2J" = 1')).out


def test_check_describes_without_solving(seaframe, study_file, cantilever):
    outcome = seaframe("check", study_file(cantilever.replace('"fixed"', '"pinned"') + PUSHED))
    assert outcome.status == 0
    assert "9,667" in outcome.out.replace("9667", "9,667")  # kg: 20 m of 0.061575 m² at 7850 kg/m³
    assert "statics: sway" in outcome.out
    assert seaframe("check", study_file(cantilever + PUSHED.replace('"top", c', '"tip", c'))).status == 2


def test_every_example_is_listed_and_copied(seaframe, tmp_path):
    listing = seaframe("example").out
    for name, files in example_files().items():
        assert name in listing
        assert seaframe("example", name, tmp_path).status == 0
        assert all(any(tmp_path.rglob(file.name)) for file in files)
    assert seaframe("check", tmp_path / "cracked_tripod.toml").status == 0


def test_an_example_never_replaces_the_users_work(seaframe, tmp_path):
    (tmp_path / "monopile.toml").write_text("mine")
    assert seaframe("example", "monopile", tmp_path).status == 2
    assert (tmp_path / "monopile.toml").read_text() == "mine"
    assert "Did you mean 'monopile'" in seaframe("example", "monopole", tmp_path).err


def test_fit_gives_return_values_a_plot_and_a_line_for_a_study(seaframe, study_file, tmp_path):
    data = study_file("h\n" + "\n".join(f"{value}\n0" for value in (8, 9, 10, 11, 12)), "waves.csv")
    options = ["--distribution", "normal", "--block", 2, "--period", 2]
    (fit,) = seaframe("fit", data, "--json", *options).json()["fits"]
    assert fit["return_values"][0]["value"] == pytest.approx(10)
    line = seaframe("fit", data, "--out", tmp_path / "fit.png", *options).out.splitlines()[-1]
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    result = seaframe("run", study_file(f'[variables]\n{line}\n[responses]\ny = "X"'), "--json").json()
    assert result["responses"]["y"] == pytest.approx(10)


def loaded_by(*arguments):
    code = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr)); " + MAIN[-1]
    run = subprocess.run([*MAIN[:-1], code, *map(str, arguments)], capture_output=True, text=True, check=True)
    return set(run.stderr.split())


def test_help_loads_nothing_heavy():
    assert not loaded_by("--help") & {"numpy", "pydantic", "rich"}


def test_a_small_static_study_loads_only_what_it_needs(study_file, cantilever):
    heavy = {"numba", "scipy.stats", "scipy.optimize", "matplotlib", "pyvista", "meshio", "sklearn", "rich", "jinja2"}
    assert not loaded_by("run", study_file(cantilever + PUSHED)) & heavy


@pytest.mark.skipif(sys.platform != "linux", reason="caps the memory of a process")
@pytest.mark.parametrize(
    "text",
    [
        '[parameters]\na = "9**9**9**9"',
        f'[parameters]\na = "{"(" * 9000}1{")" * 9000}"',
        "a" + ".a" * 4_000_000 + " = 1",
        RANDOM.replace("1e4", "1e18"),
    ],
    ids=["powers", "brackets", "dots", "samples"],
)
def test_past_a_limit_the_refusal_needs_little_time_and_memory(study_file, text):
    caps = "import resource as r; r.setrlimit(r.RLIMIT_DATA, (2**30,) * 2); r.setrlimit(r.RLIMIT_CPU, (20,) * 2); "
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(
        [*MAIN[:-1], caps + MAIN[-1], "run", study_file(text)], capture_output=True, text=True, env=environment
    )
    assert run.returncode == 2
    assert len(run.stderr) < 400
    assert "memory" not in run.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_then_resume_gives_the_unbroken_result(seaframe, study_file, tmp_path):
    path, out = (
        study_file(RANDOM.replace("1e4", "4e6").replace("[reliability]", "[reliability]\nkeep = 100")),
        tmp_path / "out",
    )
    # The run interrupts itself in its 20th chunk, so that the test does not depend on the machine's speed.
    code = (
        "import itertools, signal; from seaframe.studies.plan.plan import Plan; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); calls, own = itertools.count(), Plan.evaluate; "
        "Plan.evaluate = lambda s, **x: (next(calls) == 20 and signal.raise_signal(signal.SIGINT)) or own(s, **x); "
    )
    run = subprocess.run([*MAIN[:-1], code + MAIN[-1], "run", path, "--out", out], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (130, "")
    assert "--resume" in run.stderr
    assert "Traceback" not in run.stderr
    assert "changed" in seaframe("run", path, "--out", out, "--resume", "--samples", 10).err
    path.write_text("# Another comment.\n" + path.read_text())
    resumed = seaframe("run", path, "--json", "--out", out, "--resume").json()
    assert resumed == seaframe("run", path, "--json").json() == json.loads((out / "result.json").read_text())
    assert not (out / "checkpoint").exists()
