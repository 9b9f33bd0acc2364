"""Named arrays to matrices and back: the form in which surrogates take inputs and give outputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ...common.errors import InputError, one_of, warn
from ...common.samples import Array
from ..running.evaluation import MARGIN

Outputs: TypeAlias = Array | Mapping[str, Array]


def numbers(name: str, value: Any) -> Array:
    """`value` as an array of floats."""
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers, not {value!r:.80}") from None


def input_matrix(inputs: Mapping[str, Any], names: Sequence[str]) -> Array:
    """The named inputs, each a float or a 1-D array, as the columns of a matrix."""
    if missing := [name for name in names if name not in inputs]:
        raise InputError(f"the surrogate needs the inputs {', '.join(names)}, but {missing[0]!r} was not given")
    columns = [numbers(f"input {name!r}", inputs[name]) for name in names]
    shapes = {column.shape for column in columns} - {()}
    if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
        raise InputError(f"inputs must be numbers or 1-D arrays of one length, but they have shapes {sorted(shapes)}")
    return np.column_stack(np.broadcast_arrays(*columns))


@dataclass(frozen=True, eq=False)
class Runs:
    """Runs of a model: `points` (runs, inputs), and for each output (runs,) or, for a history, (runs, times)."""

    names: tuple[str, ...]
    points: Array
    outputs: dict[str, Array]

    @classmethod
    def of(cls, inputs: Mapping[str, Any], outputs: Outputs) -> "Runs":
        """Check a user's runs, and leave out with a warning those that have no answer."""
        if not isinstance(inputs, Mapping) or not inputs:
            raise InputError(f"inputs must be a dict of arrays by name, not {inputs!r:.80}")
        points = input_matrix(inputs, list(inputs))
        named = outputs if isinstance(outputs, Mapping) else {MARGIN: outputs}
        if not named:
            raise InputError("there is no output to fit")
        arrays = {name: numbers(f"output {name!r}", value) for name, value in named.items()}
        usable: Any = np.isfinite(points).all(axis=1)
        for name, array in arrays.items():
            if array.ndim not in (1, 2) or len(array) != len(points) or not array.size:
                raise InputError(
                    f"{describe(name)} must have one row for each of the {len(points)} runs, "
                    f"but its shape is {array.shape}"
                )
            usable &= np.isfinite(array.reshape(len(points), -1)).all(axis=1)
        if not usable.any():
            raise InputError(f"none of the {len(points)} runs has an answer; check the model and the inputs' range")
        if not usable.all():
            warn(
                "A run has no answer and is left out. The surrogate still gives a number there, which means nothing.",
                int(np.count_nonzero(~usable)),
            )
        return cls(tuple(inputs), points, arrays).take(usable)

    def __len__(self) -> int:
        return len(self.points)

    def take(self, rows: Array) -> "Runs":
        return Runs(self.names, self.points[rows], {name: array[rows] for name, array in self.outputs.items()})

    def matrix(self, output: str) -> Array:
        """One output with shape (runs, columns)."""
        return self.outputs[output].reshape(len(self), -1)

    def shaped(self, output: str, columns: Array) -> Any:
        """`columns` (..., columns) without its last axis if the output is a single number."""
        return columns if self.outputs[output].ndim == 2 else columns[..., 0][()]

    def packed(self, values: dict[str, Any]) -> Any:
        """Values by output as the model gave them: a dict, or the bare value."""
        return values[MARGIN] if list(self.outputs) == [MARGIN] else values

    def output(self, name: str | None) -> str:
        """The output meant by `name`, which may be left out if there is only one."""
        if name is None and len(self.outputs) == 1:
            return next(iter(self.outputs))
        return one_of("output", name, self.outputs)


def describe(output: str) -> str:
    """An output, as a message names it."""
    return f"output {output!r}" if output != MARGIN else "the output"


class UnitBox:
    """The map that takes the runs' range of each input to [-1, 1] and drops the inputs that did not vary."""

    def __init__(self, points: Array) -> None:
        self.lower, self.upper = points.min(axis=0), points.max(axis=0)
        self.varies = self.upper > self.lower
        if not self.varies.any():
            raise InputError("no input varies between the runs; a surrogate needs runs at different points")

    def __call__(self, points: Array) -> Array:
        lower, upper = self.lower[self.varies], self.upper[self.varies]
        return (2 * points[:, self.varies] - (lower + upper)) / (upper - lower)
