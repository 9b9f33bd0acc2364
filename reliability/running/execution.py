"""How and where models are evaluated. None of it changes a result."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.samples import number, whole
from .checkpoint import Checkpoint, journal
from .cluster import connect
from .progress import terminal_progress

Progress = Callable[[str, int, int | None], None]
"""Called with the task at hand, the samples done and their total if it is known."""

OPTIONS = ("chunk", "memory", "concurrent", "cluster", "checkpoint", "resume", "fingerprint", "progress")


@dataclass(frozen=True)
class Execution:
    chunk: int | None = None
    memory: float | None = None
    concurrent: bool = False
    client: Any = None
    checkpoint: Checkpoint | None = None
    progress: Progress | None = None
    progress_chosen: bool = False
    rehearsing: bool = False
    notes: Path | None = None
    """The checkpoint's folder, for `RunNotes`. It alone reaches into the model."""


class Rehearsed(BaseException):
    """Ends a rehearsal. It is no `Exception`, so that no analysis takes it for a fault of the model."""


_current: ContextVar[Execution | None] = ContextVar("seaframe_execution", default=None)


def current() -> Execution:
    return _current.get() or Execution()


@contextmanager
def _using(settings: Execution) -> Iterator[None]:
    token = _current.set(settings)
    try:
        yield
    finally:
        _current.reset(token)


def inside_model(notes: Path | None = None) -> Any:
    """A context for the model itself: an analysis nested in it is local, silent and not checkpointed."""
    return _using(Execution(progress_chosen=True, notes=notes or current().notes))


@contextmanager
def rehearsal() -> Iterator[None]:
    """Leave the block when an analysis first calls its model. By then it has refused what it can without solving."""
    with _using(Execution(progress_chosen=True, rehearsing=True)), suppress(Rehearsed):
        yield


@contextmanager
def execution(
    *,
    chunk: int | None = None,
    memory: float | None = None,
    concurrent: bool | None = None,
    cluster: Any = None,
    checkpoint: str | PathLike[str] | None = None,
    resume: bool = False,
    fingerprint: str = "",
    progress: bool | Progress | None = None,
) -> Iterator[None]:
    """Set how every analysis inside the `with` block evaluates its model. What is not given is inherited.

    chunk: samples in one call of the model. By default it grows to 16,384, to about a second's work, or to `memory`.
    memory: the bytes that all the chunks under way on one machine may take. By default 256 MB for each, and at most
        a quarter of the machine's memory in all.
    concurrent: the model is thread-safe, so evaluate several chunks at once, one on each core.
    cluster: a dask.distributed client, a scheduler's address, or "local" for one process on each core.
    checkpoint: a folder in which the model's answers are saved as they come. It is emptied when the block ends well.
    resume: take the saved answers instead of computing them again.
    fingerprint: text that identifies the model, such as a hash of its input. Resuming with another is refused.
    progress: False, True, or a function of (task, done, total). By default long runs show a bar on a terminal.
    """
    settings = current()
    if chunk is not None:
        settings = replace(settings, chunk=whole("chunk", chunk))
    if memory is not None:
        settings = replace(settings, memory=float(number("memory", memory, at_least=1e6)))
    if concurrent is not None:
        settings = replace(settings, concurrent=concurrent)
    if resume and checkpoint is None:
        raise InputError("resume needs the checkpoint folder of the run to be resumed")
    with ExitStack() as stack:
        if cluster is not None:
            settings = replace(settings, client=stack.enter_context(connect(cluster)))
        if checkpoint is not None:
            settings = replace(settings, checkpoint=stack.enter_context(journal(checkpoint, fingerprint, resume)))
            settings = replace(settings, notes=Path(checkpoint).absolute())
        if progress is not None or not settings.progress_chosen:
            report = progress if callable(progress) else stack.enter_context(terminal_progress(progress))
            settings = replace(settings, progress=report, progress_chosen=True)
        with _using(settings):
            yield


def choose_seed(seed: int | None) -> int:
    """The seed given, else a fresh one. A resumed run gets the fresh seeds of the run that it continues."""
    if seed is not None:
        return whole("seed", seed, at_least=0)
    checkpoint = current().checkpoint
    return checkpoint.next_seed() if checkpoint else secrets.randbits(32)
