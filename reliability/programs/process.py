"""Starting one run of a command in its folder, and telling how it ended."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ...common.errors import InputError
from . import keeper

_SHELL_SCRIPTS = (".bat", ".cmd")
"""Windows hands these to its shell, whatever the caller asks."""


def find_executable(name: str) -> str:
    """The full path of a program that is given by its name or by its full path."""
    if (found := shutil.which(name)) is None:
        hint = "; give each argument as its own entry of the list" * (" " in name and not os.path.isabs(name))
        hint = hint or "; give its full path, or list it under files and write './NAME'"
        raise InputError(f"there is no program {name!r:.200} that may be run{hint}")
    return os.path.abspath(found)


class Process:
    """A command under way, watched by a keeper. `close` ends it with all that it started."""

    def __init__(self, command: Sequence[str], folder: Path, time_limit: float) -> None:
        if sys.platform == "win32" and command[0].rstrip(". ").lower().endswith(_SHELL_SCRIPTS):
            raise InputError(f"{command[0]} would run through a shell; name the program that it starts")
        self._name, self._limit = command[0], time_limit
        self._keeper = subprocess.Popen(
            [sys.executable, "-I", "-S", keeper.__file__, repr(time_limit), *command],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # A signal to seaframe's group must leave it time to end the command.
        )

    @property
    def ended(self) -> bool:
        return self._keeper.poll() is not None

    def close(self) -> bytes:
        return self._keeper.communicate()[0]

    def fault(self) -> str | None:
        """What went wrong with a run that has ended, as the rest of a sentence, or None."""
        verdict = None
        with suppress(ValueError):
            verdict = json.loads(self.close())
        if verdict is None:
            return "was killed"
        if "error" in verdict:
            raise InputError(f"cannot start {self._name}: {verdict['error']}")
        if (status := verdict["status"]) is None:
            return f"passed its time limit of {self._limit:g} s"
        return f"was killed by signal {-status}" if status < 0 else f"ended with status {status}" if status else None
