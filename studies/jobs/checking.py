"""Finding, without solving, what a run would refuse only when that table's turn came."""

from collections.abc import Callable

from ...common.errors import collect_warnings
from .job import Run


def rehearsed(work: Callable[[Run], object]) -> Callable[[Run], None]:
    """The `check` of a job that solves only through `seaframe.reliability`: the job, up to its first model call."""

    def check(run: Run) -> None:
        from ...reliability.running.execution import rehearsal

        with collect_warnings(), rehearsal():
            work(run)

    return check
