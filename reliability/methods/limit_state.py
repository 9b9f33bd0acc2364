"""What every method is given: a margin over standard space, and the settings of the run."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...common.errors import ConvergenceError, InputError, unknown
from ...common.samples import Array, assign, number, whole
from ..distributions.variables import Variables
from ..running.evaluation import Evaluator, Outputs

DEFAULT_COV = 0.05


class OutOfCalls(ConvergenceError):
    """A method used up its budget of calls."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options that all methods share. See `analyse`."""

    seed: int
    samples: int | None = None
    target_cov: float | None = None
    max_calls: int | None = None

    def __post_init__(self) -> None:
        for name in ("samples", "max_calls"):
            value = getattr(self, name)
            if value is not None:
                assign(
                    self, **{name: whole(name, int(value) if isinstance(value, float) and value % 1 == 0 else value)}
                )
        if self.target_cov is not None:
            assign(self, target_cov=number("target_cov", self.target_cov, above=0, below=1))

    @property
    def target(self) -> float | None:
        """The cov to reach, or None if only a count of samples was asked for."""
        return self.target_cov or (None if self.samples else DEFAULT_COV)

    def budget(self, default: int) -> int:
        """The most calls allowed."""
        return min((limit for limit in (self.samples, self.max_calls) if limit), default=default)

    def random(self, stream: int = 1) -> np.random.Generator:
        """A generator of its own for each `stream`, all independent of plain sampling's."""
        return np.random.default_rng([self.seed, stream])


def pick(outputs: Outputs, name: str | None) -> Array:
    """One margin among a model's outputs; the only output if `name` is None."""
    if name is None:
        if len(outputs) > 1:
            raise InputError(f"the model has several outputs ({', '.join(outputs)}); return one, or use analyse")
        name = next(iter(outputs))
    if name not in outputs:
        raise unknown("limit state", name, outputs)
    if outputs[name].ndim != 1:
        raise InputError(f"the margin {name!r} must be one number a sample, not of shape {outputs[name].shape[1:]}")
    return outputs[name]


@dataclass
class _Account:
    calls: int = 0
    limit: int | None = None


class LimitState:
    """One output of a model, as a function of points of standard space, shape (n, dimension). It counts its `calls`."""

    def __init__(self, evaluator: Evaluator, variables: Variables, name: str | None = None) -> None:
        self.evaluator, self.variables, self.name = evaluator, variables, name
        self.dimension = variables.dimension
        self._margin: Callable[[Outputs], Array] = lambda outputs: pick(outputs, name)
        self._account = _Account()

    @property
    def calls(self) -> int:
        return self._account.calls

    @calls.setter
    def calls(self, calls: int) -> None:
        self._account.calls = calls

    @property
    def limit(self) -> int | None:
        """The most calls allowed. A search that would pass it raises `OutOfCalls`."""
        return self._account.limit

    @limit.setter
    def limit(self, limit: int | None) -> None:
        self._account.limit = limit

    def view(self, margin: Callable[[Outputs], Array]) -> "LimitState":
        """Another margin of the same model's outputs, which shares this one's calls and their limit."""
        other = LimitState(self.evaluator, self.variables, self.name)
        other._margin, other._account = margin, self._account
        return other

    def __call__(self, u: Array) -> Array:
        return self._margin(self.outputs(u)) if len(u) else np.empty(0)

    def outputs(self, u: Array) -> Outputs:
        """All the model's outputs at one or more points."""
        if self.limit is not None and self.calls + len(u) > self.limit:
            raise OutOfCalls(f"the limit of {self.limit:,} calls was reached before an answer; raise max_calls")
        outputs = self.evaluator(self.variables.from_standard(u))
        self.calls += len(u)
        return outputs

    def stream(self, blocks: Iterable[Array], total: int | None = None) -> Iterator[Array]:
        """The margins of each block in turn."""
        for outputs in self.evaluator.stream(map(self.variables.from_standard, blocks), total):
            self.calls += len(next(iter(outputs.values())))
            yield self._margin(outputs)
