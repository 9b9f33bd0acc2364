"""One run at a time in a folder. The system holds the lock, so it ends with its process, even one that is killed."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from .errors import InputError

LOCK = ".seaframe.lock"
_held: ContextVar[frozenset[Path]] = ContextVar("seaframe_locks", default=frozenset())


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder and keep other runs out of it, or refuse. A block inside this one may lock it again."""
    path = Path(os.path.realpath(folder)) / LOCK
    if path in _held.get():
        yield
        return
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = _take(path)
    except OSError as error:
        raise InputError(f"cannot write in the folder {folder}: {error.strerror}; name another one") from None
    if descriptor is None:
        raise InputError(f"the folder {folder} is in use by another run; wait for it to end, or name another folder")
    token = _held.set(_held.get() | {path})
    try:
        yield
    finally:
        _held.reset(token)
        _release(path, descriptor)


def _take(path: Path) -> int | None:
    """The open, locked file, or None if another has it."""
    while True:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            _lock(descriptor)
        except OSError as error:
            if error.errno not in (errno.EAGAIN, errno.EACCES):
                return descriptor  # Some network disks have no locks, and a run must work on them.
            os.close(descriptor)
            return None
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)  # Its last holder removed it in the meantime.


if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(path: Path, descriptor: int) -> None:
        os.close(descriptor)
        with suppress(OSError):
            path.unlink()

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(path: Path, descriptor: int) -> None:
        with suppress(OSError):
            path.unlink()
        os.close(descriptor)
