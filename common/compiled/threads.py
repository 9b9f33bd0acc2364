"""Work shared between threads.

Kernels release the interpreter's lock and run on plain threads that live for one call. numba's own thread pools
are not used: they abort when called from two threads, or after a fork.
"""

import functools
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

from ..samples import whole

T = TypeVar("T")
R = TypeVar("R")

_cap: int | None = None
_nested: ContextVar[bool] = ContextVar("seaframe_nested", default=False)
_lock, _pools = threading.Lock(), 0
_restore: Any = None


def set_threads(count: int | None) -> None:
    """Cap the cores that seaframe and its linear algebra use. None gives back all that the process may use."""
    from threadpoolctl import threadpool_limits

    global _cap
    _cap = None if count is None else whole("threads", count)
    threadpool_limits(thread_count())


def thread_count() -> int:
    """The threads that a piece of work may use: one if it already runs on one of ours."""
    if _nested.get():
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _cap or cores)


@functools.lru_cache(maxsize=1)
def _libraries(with_scipy: bool) -> Any:
    """The linear algebra libraries that are loaded. SciPy brings one of its own."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def worker_pool(workers: int) -> Iterator[ThreadPoolExecutor]:
    """Threads for one piece of work. Meanwhile BLAS starts none of its own, which would spin on the same cores.

    BLAS's setting belongs to the process, and threadpoolctl lets only one thread change it: this one, not a worker.
    """
    global _pools, _restore
    with _lock:
        if not _pools:
            _restore = _libraries("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas")
        _pools += 1
    pool = ThreadPoolExecutor(workers)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        with _lock:
            _pools -= 1
            if not _pools:
                _restore.restore_original_limits()


@contextmanager
def on_one_core() -> Iterator[None]:
    """Run as one of several workers: what is called inside starts no more of our threads."""
    token = _nested.set(True)
    try:
        yield
    finally:
        _nested.reset(token)


def in_parallel(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`[work(item) for item in items]`, on as many threads as are allowed."""
    items = list(items)
    workers = min(thread_count(), len(items))
    if workers <= 1:
        return [work(item) for item in items]

    def nested(item: T) -> R:
        with on_one_core():
            return work(item)

    with worker_pool(workers) as pool:
        futures = [pool.submit(copy_context().run, nested, item) for item in items]
        return [future.result() for future in futures]
