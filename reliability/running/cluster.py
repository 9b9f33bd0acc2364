"""Sending chunks to dask.distributed workers.

Each task carries the model and its inputs, so workers share no disk and hold nothing that a lost one takes away.
A worker first shows that it has this very seaframe, through code that needs no seaframe to arrive.
"""

import functools
import logging
import pickle
import sys
import time
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from typing import Any

from ...common.compiled.threads import thread_count
from ...common.errors import ConvergenceError, InputError, SeaframeError
from ...common.release import release

_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 600
"""How long a run waits while the scheduler has no worker."""
_vetted: "weakref.WeakKeyDictionary[Any, set[str]]" = weakref.WeakKeyDictionary()
"""For each client, the addresses of the workers that were found fit."""


@contextmanager
def connect(cluster: Any) -> Iterator[Any]:
    """A client for "local", a scheduler's address or a dask cluster. A client passes through, and stays open."""
    if hasattr(cluster, "submit"):
        yield cluster
        return
    try:
        import distributed
    except ImportError:
        raise InputError("running on a cluster needs dask; install seaframe[cluster]") from None
    if not hasattr(cluster, "scheduler_address") and not (isinstance(cluster, str) and cluster.strip()):
        raise InputError(f'cluster must be a dask client, a scheduler\'s address or "local", not {cluster!r:.80}')
    with ExitStack() as stack:
        if cluster == "local":
            cluster = distributed.LocalCluster(
                n_workers=thread_count(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
        try:
            client = distributed.Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a dask scheduler at {cluster!r}: {error}") from None
        stack.callback(client.close)
        yield client


@functools.lru_cache(maxsize=4)
def _unpack(packed: bytes) -> Any:
    try:
        return pickle.loads(packed)
    except (ImportError, AttributeError) as error:
        raise InputError(
            f"a worker cannot load the model: {error}; install the same packages on every worker"
        ) from None


def _guarded(expected: str) -> Callable[..., Any]:
    """The function that workers run: it gives a chunk's answer, or as text what is wrong with the worker.

    Being nested, it travels whole. One that travelled by name would shut down a worker that cannot import it.
    """
    module, package = __name__, __name__.partition(".")[0]

    def work(packed: bytes | None = None, inputs: Any = None) -> Any:
        from importlib import import_module

        try:
            version = getattr(import_module(package), "__version__", "of an unknown version")
        except Exception as error:
            return f"cannot import seaframe ({error!s:.200})"
        if version != expected.partition("+")[0]:
            return f"has seaframe {version}"
        try:
            own = import_module(module)
            found = own.release()
        except Exception as error:
            return f"has another build of seaframe {version}, or a broken one ({error!s:.200})"
        if found != expected:
            return f"has another build of seaframe, {found}"
        return None if packed is None else own._unpack(packed)(inputs)

    return work


def _unfit(worker: str, fault: str) -> InputError:
    return InputError(
        f"{worker} {fault}, but this machine has seaframe {release()}; install the same one on every worker"
    )


class Workers:
    """Runs one function on a client's workers."""

    def __init__(self, client: Any, work: Callable[[dict[str, Any]], Any]) -> None:
        import cloudpickle

        self.client, self._work = client, _guarded(release())
        self._counted, self._slots = -float("inf"), 0
        try:
            self._packed = cloudpickle.dumps(work)
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"the model cannot be sent to workers: {error}; open files and locks inside it") from None

    def slots(self) -> int:
        """The tasks that can run at once. Workers may come and go, so it is looked up again every second."""
        if time.monotonic() - self._counted > 1:
            threads = self.client.nthreads()
            self._vet(sorted(threads.keys() - _vetted.setdefault(self.client, set())))
            self._counted, self._slots = time.monotonic(), sum(threads.values())
        return self._slots

    def _vet(self, addresses: list[str]) -> None:
        """Refuse a new worker that has another Python, or another seaframe or none."""
        if not addresses:
            return
        python = "{}.{}.".format(*sys.version_info)
        for address, versions in self.client.get_versions()["workers"].items():
            if not (found := versions.get("host", {}).get("python", python)).startswith(python):
                raise InputError(
                    f"the worker at {address} has Python {found}; install Python {python}x on every worker"
                )
        for address, fault in self.client.run(self._work, workers=addresses, on_error="ignore").items():
            if fault:
                raise _unfit(f"the worker at {address}", fault)
            _vetted[self.client].add(address)

    def submit(self, inputs: dict[str, Any]) -> Any:
        return self.client.submit(self._work, self._packed, inputs, pure=False)

    def result(self, future: Any) -> Any:
        """Wait for a task. The scheduler runs it again if its worker is lost."""
        from distributed import KilledWorker

        staffed = time.monotonic()
        while True:
            try:
                if isinstance(answer := future.result(timeout=5), str):
                    raise _unfit("a worker", answer)
                return answer
            except KilledWorker:
                raise ConvergenceError(
                    "one chunk killed every worker that tried it; lower chunk, or add memory"
                ) from None
            except CancelledError:
                raise SeaframeError("the connection to the dask scheduler was lost") from None
            except TimeoutError:
                if future.status == "error":
                    raise
            if self.slots():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > _WORKERLESS_SECONDS:
                raise InputError(f"the dask scheduler has had no worker for {_WORKERLESS_SECONDS} s; start some")
