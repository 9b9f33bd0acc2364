"""Keeping the answers that are finished when another fails."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from ...common.errors import ConvergenceError

Item = TypeVar("Item")


def try_each(items: Iterable[Item], work: Callable[[Item], object], finished: Callable[[], object]) -> None:
    """Do the work on every item, also after one that does not converge, and then raise the first such error.

    Any other error ends the work at once. Either has `finished()` as its attribute `partial`.
    """
    failures: list[ConvergenceError] = []
    try:
        for item in items:
            try:
                work(item)
            except ConvergenceError as failure:
                failures.append(failure)
        if len(failures) > 1:
            others = ", ".join(str(failure).partition(": ")[0] for failure in failures[1:])
            failures[0].args = (f"{failures[0]}. There is no answer either for: {others:.300}",)
        if failures:
            raise failures[0]
    except Exception as error:
        vars(error)["partial"] = finished()
        raise


@contextmanager
def keeping(keep: Callable[[Any], object]) -> Iterator[None]:
    """Hand the `partial` of an error to `keep`, whose result takes its place."""
    try:
        yield
    except Exception as error:
        if (partial := vars(error).pop("partial", None)) is not None:
            vars(error)["partial"] = keep(partial)
        raise
