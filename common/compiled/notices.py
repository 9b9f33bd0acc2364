"""Telling the user that kernels are being compiled, without importing the compiler to listen."""

from collections.abc import Callable

_listeners: list[Callable[[], None]] = []


def on_first_compile(listener: Callable[[], None]) -> None:
    """Call `listener` once, when a kernel is first missing from the cache."""
    _listeners.append(listener)


def announce_compiling() -> None:
    while _listeners:
        _listeners.pop()()
