"""A progress bar on standard error, for runs long enough to need one."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_PATIENCE = 0.7
"""Seconds before the bar appears, unless it was asked for."""


class _Bar:
    def __init__(self, forced: bool) -> None:
        self._due = time.monotonic() + (0 if forced else _PATIENCE)
        self._display: Any = None
        self._shown: tuple[str, int | None] | None = None

    def __call__(self, task: str, done: int, total: int | None) -> None:
        if self._display is None:
            if time.monotonic() < self._due:
                return
            self._open()
        if self._shown != (task, total):
            self._shown = (task, total)
            for old in self._display.task_ids:
                self._display.remove_task(old)
            self._display.add_task(task, total=total, completed=done)
        self._display.update(self._display.task_ids[0], completed=done)

    def _open(self) -> None:
        from rich import progress
        from rich.console import Console

        self._display = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TextColumn("{task.completed:,.0f} samples"),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
        )
        self._display.start()

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()


@contextmanager
def terminal_progress(wanted: bool | None) -> Iterator[Callable[[str, int, int | None], None] | None]:
    """A function that draws the bar, or None if none is wanted. By default one is wanted on a terminal."""
    if wanted is False or (wanted is None and not (sys.stderr and sys.stderr.isatty())):
        yield None
        return
    bar = _Bar(forced=bool(wanted))
    try:
        yield bar
    finally:
        bar.close()
