"""Calling a model on chunks of samples: here, on threads or on a cluster, and through a checkpoint."""

import functools
import inspect
import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from contextvars import copy_context
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...common.compiled.threads import on_one_core, thread_count, worker_pool
from ...common.errors import ConvergenceError, InputError, collect_warnings, warn
from ...common.memory import machine_memory, measuring_footprint
from ...common.samples import Array
from .checkpoint import Record, checksum
from .cluster import Workers
from .execution import Rehearsed, current, inside_model
from .spot_checks import changed_output, telling_rows

MARGIN = "margin"
"""The name of the output of a model that returns a bare array."""

_LARGEST_CHUNK = 16_384
_CHUNK_VALUES = 2**22
_CHUNK_BYTES = 256e6
_MEMORY_SHARE = 0.25
"""Of the machine's memory, for all the chunks under way."""
_FIRST_CHECKS = 4
"""The saved answers that are computed again to see that the model is the same."""
_CHUNK_SECONDS = 1.0
_WORTH_SHARING = 0.04
"""Seconds of work below which a batch is not split between threads or workers."""

Inputs = dict[str, Any]
Outputs = dict[str, Array]


class Answer(NamedTuple):
    """What one chunk gave, and what it cost."""

    outputs: Outputs
    warnings: dict[str, int]
    seconds: float = math.nan
    bytes_each: int = 0


class ScalarModel:
    """Make a model of a function that takes floats and returns a float, or a dict of them.

    A sample at which it raises one of the exceptions in `no_answer` gets NaN, with a warning.
    """

    def __init__(self, function: Callable[..., Any], no_answer: Any = ConvergenceError) -> None:
        self.__wrapped__, self.no_answer = function, no_answer

    def __call__(self, /, **inputs: Any) -> Any:
        rows, samples = [], _size(inputs)
        for values in zip(*(np.broadcast_to(value, samples).tolist() for value in inputs.values()), strict=True):
            with collect_warnings() as log:
                try:
                    rows.append(self.__wrapped__(**dict(zip(inputs, values, strict=True))))
                    if rows[-1] is None:
                        raise InputError("the model returned None; it must return a number or a dict of numbers")
                except self.no_answer as error:
                    rows.append(None)
                    warn(f"The model raised {type(error).__name__}. Such samples have no answer.")
            for message in log.counts:
                warn(message, 1)
        first = next((row for row in rows if row is not None), None)
        if first is None:
            return {}
        if isinstance(first, Mapping):
            return {name: _column([row and row[name] for row in rows], first[name]) for name in first}
        return _column(rows, first)


def _column(rows: list[Any], like: Any) -> Array:
    return np.array([np.full(np.shape(like), np.nan) if row is None else row for row in rows])


def _size(inputs: Inputs) -> int:
    return max((len(value) for value in inputs.values() if np.ndim(value)), default=1)


def _rows(inputs: Inputs, rows: slice | Array) -> Inputs:
    return {name: np.asarray(value)[rows] if np.ndim(value) else value for name, value in inputs.items()}


def _checked(name: str, value: Any, samples: int) -> Array:
    array = np.ma.filled(value.astype(float), np.nan) if np.ma.isMaskedArray(value) else np.asarray(value)
    if array.dtype.kind not in "fiu":
        hint = "; return a margin that is at or below zero in failure" if array.dtype.kind == "b" else ""
        raise InputError(f"the model's output {name!r} must be real numbers, not {value!r:.60}{hint}")
    if array.ndim == 0:
        return np.full(samples, float(array))
    if len(array) != samples:
        raise InputError(f"the model's output {name!r} has shape {array.shape} for {samples} samples")
    return array.astype(float)


def _answer(function: Callable[..., Any], one_core: bool, inputs: Inputs) -> Answer:
    """Evaluate one chunk."""
    if one_core:
        with on_one_core():
            return _answer(function, False, inputs)
    started, samples = time.perf_counter(), _size(inputs)
    with inside_model(), collect_warnings() as log, measuring_footprint() as footprint, np.errstate(all="ignore"):
        try:  # The model gets copies, so it may work in place.
            result = function(**{name: np.array(value) if np.ndim(value) else value for name, value in inputs.items()})
        except (TypeError, ValueError) as error:
            if any(sign in str(error) for sign in ("converted to Python scalars", "truth value of an array")):
                raise InputError(f"the model must accept arrays ({error}); or wrap it in ScalarModel") from error
            raise
    named = result if isinstance(result, Mapping) else {MARGIN: result}
    outputs = {name: _checked(name, value, samples) for name, value in named.items()}
    if samples > 1 and not any(np.ndim(value) for value in named.values()) and any(map(np.ndim, inputs.values())):
        log.add("The model returned one number for many samples: it ignores the variables, or mixes samples up.")
    return Answer(outputs, log.counts, time.perf_counter() - started, footprint.bytes_each)


def _on_worker(function: Callable[..., Any], notes: Path | None, inputs: Inputs) -> Answer:
    with inside_model(notes):
        return _answer(function, True, inputs)


class _Pace:
    """The chunk size: it grows until a call takes about a second, and further only while that saves time."""

    def __init__(self, first: int) -> None:
        self.size, self.seconds_each, self.bytes_each = first, math.inf, 1

    def observe(self, samples: int, seconds: float, values_each: int) -> None:
        each = max(seconds, 1e-9) / samples
        if seconds < _CHUNK_SECONDS:
            self.size = max(self.size, int(min(64 * samples, _CHUNK_SECONDS / each)))
        elif samples > 1 and each < 0.75 * self.seconds_each:
            self.size = max(self.size, 2 * samples)
        self.size = max(1, min(self.size, _LARGEST_CHUNK, _CHUNK_VALUES // max(values_each, 1)))
        self.seconds_each = min(each, self.seconds_each)

    def fitting(self, at_once: int) -> int:
        """The most samples that memory allows in each of so many chunks on this machine."""
        total = current().memory or min(_CHUNK_BYTES * at_once, _MEMORY_SHARE * machine_memory())
        return max(1, int(total / at_once / self.bytes_each))


@dataclass(eq=False)
class _Chunk:
    inputs: Inputs
    last: bool
    wait: Callable[[], Answer]
    future: Any = None
    replayed: bool = False


class Evaluator:
    """Evaluates `function(**inputs)` as the enclosing `execution` says, and counts the samples in `calls`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        if not callable(function):
            raise InputError(f"the model must be a function of the variables, not {function!r:.80}")
        self.function, self.calls = function, 0
        self.task = "Evaluating"
        self.shapes: dict[str, tuple[int, ...]] = {}
        """Each output's shape for one sample, once the model has answered."""
        self._pace = _Pace(1 if isinstance(function, ScalarModel) else 16)
        self._workers: Workers | None = None
        self._verified = False

    def __call__(self, inputs: Inputs) -> Outputs:
        """The outputs by name, samples first, for inputs that are floats or arrays of one length."""
        return list(self.stream([inputs]))[0]

    def stream(self, batches: Iterable[Inputs], total: int | None = None) -> Iterator[Outputs]:
        """The outputs of each batch in turn. Later batches are under way meanwhile. `total` scales the progress bar."""
        settings, first = current(), self.calls
        if settings.rehearsing:
            raise Rehearsed
        if settings.client is None:
            self._workers = None
        elif self._workers is None or self._workers.client is not settings.client:
            self._workers = Workers(settings.client, functools.partial(_on_worker, self.function, settings.notes))
        cores = thread_count() if settings.concurrent else 1
        closing = ExitStack()
        pool = closing.enter_context(worker_pool(cores)) if cores > 1 and not self._workers else None
        under_way: deque[_Chunk] = deque()
        chunks = self._chunks(batches, pool, cores)
        parts: list[tuple[int, Outputs]] = []
        try:
            while True:
                workers = self._workers.slots() if self._workers else cores
                ahead = 2 * workers if self._workers or pool else 1
                while len(under_way) < max(ahead, 1) and (chunk := next(chunks, None)):
                    under_way.append(chunk)
                if not under_way:
                    return
                chunk = under_way.popleft()
                parts.append((_size(chunk.inputs), self._receive(chunk)))
                if settings.progress:
                    settings.progress(self.task, self.calls - first * (total is not None), total)
                if chunk.last:
                    yield self._joined(parts)
                    parts = []
        finally:
            for chunk in under_way:
                if chunk.future is not None:
                    chunk.future.cancel()
            closing.close()

    def _chunks(self, batches: Iterable[Inputs], pool: ThreadPoolExecutor | None, cores: int) -> Iterator[_Chunk]:
        settings = current()
        for batch in batches:
            if not self.calls:
                _check_arguments(self.function, batch)
            start, samples = 0, _size(batch)
            while start < samples:
                record = self._saved(batch, start)
                workers = max(1, self._workers.slots() if self._workers else cores)
                size = record.samples if record else settings.chunk or self._chunk_size(samples, workers)
                inputs, start = _rows(batch, slice(start, start + size)), start + size
                if record:
                    yield _Chunk(
                        inputs, start >= samples, functools.partial(Answer, record.outputs, record.warnings), None, True
                    )
                elif self._workers:
                    future = self._workers.submit(inputs)
                    yield _Chunk(inputs, start >= samples, functools.partial(self._workers.result, future), future)
                elif pool and size < samples:
                    future = pool.submit(copy_context().run, _answer, self.function, True, inputs)
                    yield _Chunk(inputs, start >= samples, future.result, future)
                else:
                    yield _Chunk(inputs, start >= samples, functools.partial(_answer, self.function, False, inputs))

    def _chunk_size(self, samples: int, workers: int) -> int:
        """Equal chunks, no larger than the pace allows, and as many for each lane if the work is worth sharing."""
        fitting = self._pace.fitting(thread_count() if self._workers else workers)
        count = math.ceil(samples / min(self._pace.size, fitting))
        if samples * self._pace.seconds_each > _WORTH_SHARING and (self._workers or samples >= 256):
            count = workers * math.ceil(count / workers) if samples <= _LARGEST_CHUNK else count
        size = math.ceil(samples / count)
        # The solvers take eight samples at a time.
        return size if size < 16 or isinstance(self.function, ScalarModel) else 8 * math.ceil(size / 8)

    def _saved(self, batch: Inputs, start: int) -> Record | None:
        """The checkpoint's next record, once it is known to be for these inputs and, from some samples, this model."""
        checkpoint = current().checkpoint
        if checkpoint is None or (record := checkpoint.replay()) is None:
            return None
        inputs = _rows(batch, slice(start, start + record.samples))
        if record.samples != _size(inputs) or record.inputs != checksum(inputs):
            checkpoint.other_inputs()
            return None
        first = not self._verified and bool(record.outputs)
        rows = telling_rows(inputs, record.outputs, record.samples, checkpoint.checks_due(record.samples))
        rows = np.union1d(rows, np.arange(min(_FIRST_CHECKS * first, record.samples)))
        if rows.size:
            self._verified |= first
            few, workers = _rows(inputs, rows), self._workers
            fresh = workers.result(workers.submit(few)) if workers else _answer(self.function, False, few)
            if checkpoint.inherited and record.outputs and fresh.outputs.keys() > record.outputs.keys():
                shared = {name: fresh.outputs[name] for name in record.outputs}
                if changed_output(shared, record.outputs, rows) is None:
                    checkpoint.leave_rest()
                    return None
            if (name := changed_output(fresh.outputs, record.outputs, rows)) is not None:
                raise checkpoint.other_answers(name)
            if checkpoint.inherited:  # This version may warn of more.
                record = replace(record, warnings=dict.fromkeys(fresh.warnings, 0) | record.warnings)
        checkpoint.accept(record.samples, rows.size)
        return record

    def _receive(self, chunk: _Chunk) -> Outputs:
        outputs, warnings, seconds, bytes_each = chunk.wait()
        samples, checkpoint = _size(chunk.inputs), current().checkpoint
        shapes = {name: array.shape[1:] for name, array in outputs.items()}
        if shapes and self.shapes and shapes != self.shapes:
            raise InputError(f"the model's outputs changed from one call to the next: {self.shapes}, then {shapes}")
        self.shapes = self.shapes or shapes
        self.calls += samples
        if not chunk.replayed:
            self._pace.observe(samples, seconds, sum(math.prod(shape) for shape in shapes.values()))
            self._pace.bytes_each = max(self._pace.bytes_each, bytes_each)
            if checkpoint:
                checkpoint.add(Record(samples, checksum(chunk.inputs), outputs, warnings))
        for message, count in warnings.items():
            warn(message, count)
        return outputs

    def _joined(self, parts: list[tuple[int, Outputs]]) -> Outputs:
        if not self.shapes:
            raise ConvergenceError(f"the model gave no output for any of its first {self.calls:,} samples")
        return {
            name: np.concatenate([part[name] if part else np.full((size, *shape), np.nan) for size, part in parts])
            for name, shape in self.shapes.items()
        }


def _check_arguments(function: Callable[..., Any], inputs: Inputs) -> None:
    try:
        signature = inspect.signature(function, follow_wrapped=isinstance(function, ScalarModel))
    except (TypeError, ValueError):
        return
    try:
        signature.bind(**inputs)
    except TypeError as error:
        raise InputError(f"the model's arguments must be the variables ({', '.join(inputs):.200}): {error}") from None
