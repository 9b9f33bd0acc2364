"""A script that runs one command, and sees that nothing which the command started outlives it.

Its arguments are the time limit in seconds, then the command. It prints how the command ended, as JSON. When its
standard input closes, as it does however seaframe ends, it ends the command. It imports nothing of seaframe, so that it
starts quickly.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable

STDOUT, STDERR = "stdout.txt", "stderr.txt"
_ADOPT_ORPHANS = 36
"""Linux's PR_SET_CHILD_SUBREAPER."""
_PATIENCE = 10.0
"""Seconds to wait for killed processes to go."""


def _adopted() -> list[int]:
    """The children of this process, which on Linux include every orphan among its descendants."""
    found = []
    for entry in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError, IndexError), open(f"/proc/{entry}/stat", "rb") as file:
            if int(file.read().rpartition(b")")[2].split()[1]) == os.getpid():
                found.append(int(entry))
    return found


def _end_all(child: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        if child.poll() is None:
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(child.pid)], capture_output=True, check=False)
        return
    with contextlib.suppress(OSError):
        os.killpg(child.pid, signal.SIGKILL)
    deadline = time.monotonic() + _PATIENCE
    while sys.platform == "linux" and time.monotonic() < deadline:  # Those that left the group, as MPI's ranks do.
        try:
            if os.waitpid(-1, os.WNOHANG)[0]:
                continue
        except ChildProcessError:
            return
        for pid in _adopted():
            with contextlib.suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        time.sleep(0.005)


def _run(limit: float, command: list[str]) -> dict[str, object]:
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_ADOPT_ORPHANS, 1, 0, 0, 0)
    over = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    try:
        with open(STDOUT, "wb") as out, open(STDERR, "wb") as err:
            child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, start_new_session=True)
    except OSError as error:
        return {"error": error.strerror or str(error)}

    def watch(wait: Callable[[], object]) -> None:
        wait()
        over.set()

    try:
        for wait in (child.wait, lambda: os.read(0, 1)):
            threading.Thread(target=watch, args=[wait], daemon=True).start()
        over.wait(min(limit, threading.TIMEOUT_MAX))
        return {"status": child.returncode}
    finally:
        _end_all(child)


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):
        os.write(1, json.dumps(_run(float(sys.argv[1]), sys.argv[2:])).encode())
