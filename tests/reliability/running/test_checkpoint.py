import errno
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from seaframe.common import InputError, SeaframeWarning
from seaframe.common.errors import warn
from seaframe.reliability import Normal, analyse, execution, failure_probability, sweep
from seaframe.reliability.running import checkpoint
from seaframe.reliability.running.evaluation import Evaluator

TWO = dict.fromkeys("ab", Normal(mean=0, std=1))
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


class Model:
    """Counts its samples, and is interrupted once they pass `stop`."""

    def __init__(self, stop=np.inf):
        self.stop, self.calls = stop, 0

    def __call__(self, a, b, limit=3.0):
        if self.calls > self.stop:
            raise KeyboardInterrupt
        self.calls += len(a)
        if count := int((b > 1).sum()):
            warn("b is large.", count)
        return limit - a + 0.1 * b**2


def interrupted(folder, stop=3000, **options):
    with pytest.raises(KeyboardInterrupt):
        failure_probability(Model(stop), TWO, checkpoint=folder, chunk=100, **options)


@pytest.mark.parametrize("method", ["monte_carlo", "latin_hypercube", "sobol", "auto", "subset", "cross_entropy"])
def test_a_run_broken_twice_gives_the_unbroken_result(tmp_path, method):
    options = {"method": method, "target_cov": 0.04, "max_calls": 30_000}
    folder, model = tmp_path / "checkpoint", Model()
    interrupted(folder, 2000, **options)
    interrupted(folder, 1000, resume=True, **options)
    resumed = failure_probability(model, TWO, checkpoint=folder, resume=True, concurrent=True, **options)
    unbroken = failure_probability(Model(), TWO, seed=resumed.seed, **options)
    assert str(resumed) == str(unbroken) and resumed.pf == unbroken.pf
    assert model.calls < unbroken.calls - 2900
    assert not folder.exists()


def test_a_sweep_resumes_in_its_second_point(tmp_path):
    options = {"grid": {"limit": [1.0, 2.0]}, "method": "sobol", "samples": 1000, "seed": 1, "chunk": 100}
    with pytest.raises(KeyboardInterrupt):
        sweep(Model(1450), TWO, checkpoint=tmp_path, **options)
    model = Model()
    assert sweep(model, TWO, checkpoint=tmp_path, resume=True, **options).rows == sweep(Model(), TWO, **options).rows
    assert model.calls < 520


KILLED = """
import os, sys, time
from seaframe.reliability import Normal, failure_probability
chunks = []
def margin(a):
    chunks.append(time.sleep(1.1 * (len(chunks) == 2)))
    if len(chunks) == 6:
        os._exit(9)
    return 1 - a
failure_probability(margin, {"a": Normal(mean=0, std=1)}, method="monte_carlo", samples=1000, seed=1, chunk=100,
                    checkpoint=sys.argv[1])
"""


def test_a_killed_process_leaves_a_usable_checkpoint(tmp_path):
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path / "saved"], cwd=tmp_path).returncode == 9
    sizes, options = [], {"method": "monte_carlo", "samples": 1000, "seed": 1}
    resumed = failure_probability(
        lambda a: sizes.append(len(a)) or 1 - a, {"a": TWO["a"]}, checkpoint=tmp_path / "saved", resume=True, **options
    )
    assert resumed.pf == failure_probability(lambda a: 1 - a, {"a": TWO["a"]}, **options).pf
    assert sum(sizes) < 710


OPTIONS = {"method": "monte_carlo", "samples": 5000, "seed": 1, "fingerprint": "first"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fingerprint": "second"}, "the study has changed"),
        ({"seed": 2}, "seed have changed"),
        ({"variables": TWO | {"b": Normal(mean=0, std=1.01)}}, "variables, the method"),
        ({"function": lambda a, b: 3.001 - a + 0.1 * b**2}, "model's output 'margin' has changed"),
    ],
)
def test_a_change_is_named_and_the_checkpoint_kept(tmp_path, change, message):
    interrupted(tmp_path, **OPTIONS)
    same = OPTIONS | {"function": Model(), "variables": TWO, "checkpoint": tmp_path, "resume": True}
    with pytest.raises(InputError, match=message):
        analyse(**same | change)
    analyse(**same)
    assert same["function"].calls < 2000


@pytest.mark.parametrize("name", ["checkpoint.json", "part-000000.npz"])
@pytest.mark.parametrize(
    "damage", [lambda data: data[:-9], lambda data: data[:50] + bytes([data[50] ^ 1]) + data[51:], None]
)
def test_damage_is_named(tmp_path, name, damage):
    interrupted(tmp_path, **OPTIONS)
    path = tmp_path / name
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    with pytest.raises(InputError, match=f"{name} is damaged or missing"):
        failure_probability(Model(), TWO, checkpoint=tmp_path, resume=True, **OPTIONS)


def test_resuming_nothing_starts_afresh_and_spares_other_files(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.warns(SeaframeWarning, match="no checkpoint"):
        failure_probability(Model(), TWO, checkpoint=tmp_path, resume=True, **OPTIONS)
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


@pytest.mark.parametrize("name", ["checkpoint.json", "part-000000.npz"])
def test_a_strangers_file_of_the_same_name_is_kept(tmp_path, name):
    (tmp_path / name).write_text('{"epoch": 3}')
    with pytest.raises(InputError, match=f"{name} is not from a checkpoint"):
        failure_probability(Model(), TWO, checkpoint=tmp_path, **OPTIONS)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: '{"epoch": 3}'}


def test_a_live_runs_checkpoint_is_locked(tmp_path):
    def second():
        return failure_probability(Model(), TWO, checkpoint=tmp_path, **OPTIONS)

    with ThreadPoolExecutor(1) as other:
        with execution(checkpoint=tmp_path):
            with pytest.raises(InputError, match="in use by another run"):
                other.submit(second).result()
            assert (tmp_path / "checkpoint.json").exists()
        assert other.submit(second).result().calls == 5000


def test_a_disk_that_fills_up_does_not_end_the_run(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(checkpoint, "_BUFFER_BYTES", 0)
    with execution(checkpoint=tmp_path):
        monkeypatch.setattr(os, "replace", full)
        result = failure_probability(Model(), TWO, **OPTIONS)
    assert result.calls == 5000 and "No space left" in str(result.warnings)


def saved_by_another_version(folder, monkeypatch, model, x):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(checkpoint, "release", lambda: "0.0.1")
        with execution(checkpoint=folder, chunk=100):
            Evaluator(model)({"x": x})
            raise KeyboardInterrupt


def test_another_versions_answers_are_checked_in_every_chunk(tmp_path, monkeypatch):
    x = np.arange(1000.0)
    saved_by_another_version(tmp_path, monkeypatch, lambda x: np.where(x == 799, 0, x), x)
    with pytest.raises(InputError, match="another version"), execution(checkpoint=tmp_path, resume=True):
        Evaluator(lambda x: x)({"x": x})


def test_where_another_version_chose_other_samples_the_run_goes_on(tmp_path, monkeypatch):
    x, seen = np.arange(1000.0), []
    saved_by_another_version(tmp_path, monkeypatch, lambda x: 2 * x, x)
    x[550:] += 0.5
    resumed = execution(checkpoint=tmp_path, resume=True)
    with pytest.warns(SeaframeWarning, match="not all of it is used"), pytest.raises(KeyboardInterrupt), resumed:
        Evaluator(lambda x: seen.extend(x) or 2 * x)({"x": x[:800]})
        raise KeyboardInterrupt
    with execution(checkpoint=tmp_path, resume=True):
        assert np.array_equal(Evaluator(lambda x: seen.extend(x) or 2 * x)({"x": x})["margin"], 2 * x)
    assert 500 < len(seen) < 600


def test_where_this_version_needs_more_outputs_the_run_goes_on(tmp_path, monkeypatch):
    x = np.arange(300.0)
    saved_by_another_version(tmp_path, monkeypatch, lambda x: {"y": x}, x)
    with execution(checkpoint=tmp_path, resume=True):
        assert np.array_equal(Evaluator(lambda x: {"y": x, "z": -x})({"x": x})["z"], -x)


def test_a_stored_checkpoint_of_format_1_is_read(tmp_path):
    """It holds y = x^2 for x = 0 to 9, and one warning."""
    folder = shutil.copytree(Path(__file__).parent / "checkpoint_format_1", tmp_path / "saved")
    seen = []
    with pytest.warns(SeaframeWarning, match="In 3 samples: stored"), execution(checkpoint=folder, resume=True):
        outputs = Evaluator(lambda x: seen.extend(x) or {"y": x**2})({"x": np.arange(12.0)})
    assert outputs["y"].tolist() == [x**2 for x in range(12)]
    assert 9 not in seen
