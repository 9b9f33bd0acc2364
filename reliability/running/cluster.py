"""Sending chunks to dask.distributed workers.

Each task carries the model and its inputs, so workers share no disk and hold nothing that a lost one takes away.
"""

import functools
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from typing import Any

from ...common.compiled.threads import thread_count
from ...common.errors import ConvergenceError, InputError, SeaframeError

_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 600
"""How long a run waits while the scheduler has no worker."""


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
    except ImportError as error:
        raise InputError(
            f"a worker cannot load the model: {error}; install the same packages on every worker"
        ) from None


def _work(packed: bytes, inputs: dict[str, Any]) -> Any:
    return _unpack(packed)(inputs)


class Workers:
    """Runs one function on a client's workers."""

    def __init__(self, client: Any, work: Callable[[dict[str, Any]], Any]) -> None:
        import cloudpickle

        self.client = client
        self._counted, self._slots = -float("inf"), 0
        try:
            self._packed = cloudpickle.dumps(work)
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"the model cannot be sent to workers: {error}; open files and locks inside it") from None

    def slots(self) -> int:
        """The tasks that can run at once. Workers may come and go, so it is looked up again every second."""
        if time.monotonic() - self._counted > 1:
            self._counted, self._slots = time.monotonic(), sum(self.client.nthreads().values())
        return self._slots

    def submit(self, inputs: dict[str, Any]) -> Any:
        return self.client.submit(_work, self._packed, inputs, pure=False)

    def result(self, future: Any) -> Any:
        """Wait for a task. The scheduler runs it again if its worker is lost."""
        from distributed import KilledWorker

        staffed = time.monotonic()
        while True:
            try:
                return future.result(timeout=5)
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
