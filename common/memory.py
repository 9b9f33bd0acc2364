"""How much memory a sample takes, and how much there is. Solvers report the first, and chunks are sized by both."""

import functools
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

_FLOAT_BYTES = 8
_ASSUMED_BYTES = 2**33
"""The memory of a machine that does not tell."""
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class Footprint:
    """The most bytes that any one analysis kept for each sample."""

    bytes_each = 0


_footprint: ContextVar[Footprint | None] = ContextVar("seaframe_footprint", default=None)


def keeps_per_sample(floats: float) -> None:
    """Report that an analysis holds this many numbers for every sample of its batch at once."""
    if footprint := _footprint.get():
        footprint.bytes_each = max(footprint.bytes_each, int(_FLOAT_BYTES * floats))


@contextmanager
def measuring_footprint() -> Iterator[Footprint]:
    """Gather what the analyses inside report."""
    token = _footprint.set(footprint := Footprint())
    try:
        yield footprint
    finally:
        _footprint.reset(token)


@functools.cache
def machine_memory() -> int:
    """The bytes that this process may use: the least of the machine's, its container's and its own limits."""
    limits = []
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for file in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(file).read_bytes()))
    if sys.platform != "win32":
        import resource

        limits += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_BYTES)
