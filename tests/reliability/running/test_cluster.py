import os
import socket
import subprocess
import sys
import time

import numpy as np
import pytest

from seaframe.common import InputError
from seaframe.common.errors import warn
from seaframe.common.release import release
from seaframe.reliability import Normal, ScalarModel, analyse, execution, failure_probability, sweep
from seaframe.reliability.running import cluster

distributed = pytest.importorskip("distributed")
TWO = dict.fromkeys("ab", Normal(mean=0, std=1))
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}


def worker_command(scheduler):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address, "--nthreads=1"]
    return command + ["--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]


@pytest.fixture
def two_workers(tmp_path):
    """A scheduler on loopback, and two worker processes that cannot import this file."""
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as scheduler, distributed.Client(scheduler) as client:
        workers = [
            subprocess.Popen(worker_command(scheduler), cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)
        ]
        try:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_workers_give_the_local_result_even_when_one_is_killed(two_workers):
    client, workers = two_workers

    def model(a, b, limit=2.0):
        if count := int(np.sum(b > 2)):
            warn("b is large.", count)
        return {"g": limit - a + 0.1 * b**2, "process": a * 0 + os.getpid()}

    def slow(a, b):
        time.sleep(0.005)
        return model(a, b)

    options = {"limit_states": ["g"], "seed": 1}
    spread = analyse(ScalarModel(slow), TWO, method="sobol", samples=200, cluster=client, **options)
    assert set(spread.responses["process"]) == {worker.pid for worker in workers}
    assert spread.responses["g"] == pytest.approx(model(**spread.samples)["g"])

    with execution(cluster=client.scheduler.address):
        remote = sweep(model, TWO, {"limit": [1.0, 3.0]}, target_cov=0.1, **options)
        with pytest.raises(InputError, match="std must be"):
            analyse(lambda a, b: Normal(mean=0, std=-1), TWO)
    local = sweep(model, TWO, {"limit": [1.0, 3.0]}, target_cov=0.1, **options)
    assert remote.column("g.pf").tolist() == local.column("g.pf").tolist()

    def kill_one(task, done, total):
        if done == 5000:
            workers[0].kill()

    options |= {"method": "monte_carlo", "samples": 30_000}
    broken = analyse(model, TWO, cluster=client, chunk=1000, progress=kill_one, **options)
    whole = analyse(model, TWO, **options)
    assert workers[0].wait(10) != 0
    assert np.array_equal(broken.responses["g"], whole.responses["g"])
    assert (broken.limit_states["g"].pf, broken.warnings) == (whole.limit_states["g"].pf, whole.warnings)


@pytest.mark.parametrize(
    ("package", "words"),
    [
        ("raise ModuleNotFoundError('seaframe')", "cannot import seaframe"),
        ("__version__ = '0.0.7'", "has seaframe 0.0.7"),
    ],
)
def test_a_worker_without_this_seaframe_is_named_and_lives_on(tmp_path, package, words):
    (tmp_path / "seaframe.py").write_text(package)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as scheduler:
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        worker = subprocess.Popen(worker_command(scheduler), cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL)
        try:
            for named in ("worker", "the worker at tcp://127.0.0.1"):  # It joins during one run, and before the next.
                with pytest.raises(InputError, match=f"{named}.* {words}.*install the same"):
                    failure_probability(lambda a, b: a, TWO, method="monte_carlo", samples=16, cluster=scheduler)
            assert worker.poll() is None
        finally:
            worker.kill()
            worker.wait()


def test_another_build_of_the_same_version_is_unfit():
    assert cluster._guarded(release())() is None
    assert "another build" in cluster._guarded(release().partition("+")[0] + "+0")()


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a dask scheduler at '{address}'"):
            failure_probability(lambda a, b: a, TWO, cluster=address)
