"""seaframe's exceptions, and warnings that add up over the chunks of a run."""

import difflib
import sys
import threading
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .repeats import merged, sentence


class SeaframeError(Exception):
    """Base of every error that seaframe raises on purpose."""


class InputError(SeaframeError, ValueError):
    """A fault in the input. The command line exits with status 2."""


class MechanismError(InputError):
    """The structure can move without straining."""


class ConvergenceError(SeaframeError, RuntimeError):
    """An analysis that reached no answer. The command line exits with status 3."""


class SeaframeWarning(UserWarning):
    """An answer that needs a second look."""


_TRADE_NAMES = {"fx": "x", "fy": "y", "fz": "z", "mx": "rx", "my": "ry", "mz": "rz", "vy": "y", "vz": "z"}
"""Forces and moments as engineers write them. By its spelling alone, the nearest name to "My" is "y", a force."""


def unknown(kind: str, name: object, known: Collection[str]) -> InputError:
    """The error for a name that is not among the known ones, with the nearest of them."""
    names = [str(item) for item in known]
    given = str(name)[:100]
    near = [item for item in names if item.lower() == given.lower()]
    near = near or [item for item in names if item == _TRADE_NAMES.get(given.lower()) and "rx" in names]
    near = near or [item for item in names if (given, item) == ("loc", "location")]  # SciPy's name for it.
    near = near or difflib.get_close_matches(given, names[:5000], n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    listed = ", ".join(names[:12]) + (f" and {len(names) - 12} more" if len(names) > 12 else "")
    return InputError(f"unknown {kind} {name!r}.{hint} " + (f"Known: {listed}." if names else "None is defined."))


def one_of(kind: str, name: object, known: Collection[str]) -> str:
    """Return `name` if it is a known one, else raise."""
    if not isinstance(name, str) or name not in known:
        raise unknown(kind, name, known)
    return name


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any seaframe error raised inside."""
    try:
        yield
    except SeaframeError as error:
        error.args = (f"{place}: {error}",)
        raise


class WarningLog:
    """Distinct warnings in order of arrival, each with the number of samples that it concerns."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}
        self._lock = threading.Lock()

    def add(self, message: str, samples: int = 0) -> None:
        with self._lock:
            self.counts[message] = self.counts.get(message, 0) + samples

    def sentences(self) -> tuple[str, ...]:
        """The warnings as users read them, those of one kind merged."""
        return merged(self.counts)

    def replay(self) -> None:
        """Pass the warnings on to the enclosing log, or to Python's `warnings`."""
        passed = self.counts if _log.get() is not None else dict.fromkeys(self.sentences(), 0)
        for message, samples in passed.items():
            warn(message, samples)


_log: ContextVar[WarningLog | None] = ContextVar("seaframe_warnings", default=None)


def _depth_of_caller() -> int:
    """The stack level of the user's own line, as `warn` sees it."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("seaframe.", "contextlib")):
        frame, level = frame.f_back, level + 1
    return level


def warn(message: str, samples: int = 0) -> None:
    """Warn about a single run, or about a number of samples of a batch.

    Equal messages are merged and their samples added, so a message about a batch holds no sampled value.
    """
    log = _log.get()
    if log is None:
        warnings.warn(sentence(message, int(samples)), SeaframeWarning, stacklevel=_depth_of_caller())
    else:
        log.add(message, int(samples))


@contextmanager
def collect_warnings() -> Iterator[WarningLog]:
    """Gather the warnings raised inside, those of seaframe's own threads included, instead of showing them."""
    log = WarningLog()
    token = _log.set(log)
    try:
        yield log
    finally:
        _log.reset(token)


@contextmanager
def merging_warnings() -> Iterator[None]:
    """Hold back the warnings raised inside until the end, so that those of one kind read as one. It decorates too."""
    log = WarningLog()
    try:
        with collect_warnings() as log:
            yield
    finally:
        log.replay()
