"""Which variables a response's variance comes from."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, InputError, one_of, warn
from ...common.samples import Array, whole
from ..distributions.standard_points import Sampler, block_size
from ..distributions.variables import Variables, as_variables
from ..methods.dispatch import gathering
from ..methods.results import SobolIndex, Statistics
from ..methods.running_sums import Moments
from ..running.evaluation import Evaluator
from ..running.execution import choose_seed, execution

_STEP = 1e-2


def _plain(value: Any) -> Any:
    return value if np.ndim(value) else float(value)


def _one_swapped(sampler: Sampler, samples: int, variables: Variables, base: Array | None) -> Iterator[dict[str, Any]]:
    """Batches of d + 2 designs: A, B, then A with each column in turn from B. A is all `base` if that is given."""
    size = variables.dimension
    rows = max(1, block_size(size) // (size + 2))
    for block in sampler.draw(samples):
        for start in range(0, len(block), rows):
            a, b = np.hsplit(block[start : start + rows], 2)
            a = a if base is None else np.broadcast_to(base, a.shape)
            swapped = np.where(np.eye(size, dtype=bool)[:, None], b, a)
            yield variables.from_standard(np.vstack([a, b, *swapped]))


class _SobolSums:
    """Running sums for Saltelli's first-order and Jansen's total estimators."""

    def __init__(self) -> None:
        self.moments = Moments()
        self.rows = self.lost = 0
        self._centre: Any = None
        self._sums: Any = 0.0

    def add(self, values: Array) -> None:
        """`values` has shape (d + 2, n, ...)."""
        usable = np.isfinite(values).all(axis=(0, *range(2, values.ndim)))
        self.rows, self.lost = self.rows + int(usable.sum()), self.lost + int((~usable).sum())
        if not usable.any():
            return
        values = values[:, usable]
        self.moments.add(np.concatenate(values[:2]))
        self._centre = self.moments.mean if self._centre is None else self._centre
        a, b, mixed = values[0] - self._centre, values[1] - self._centre, values[2:] - self._centre
        terms = np.array([b * (mixed - a), (mixed - a) ** 2 / 2])
        spread = np.broadcast_to((a**2 + b**2) / 2, terms.shape)
        self._sums += np.array([part.sum(axis=2) for part in (terms, terms**2, terms * spread, spread**2)])

    def statistics(self, name: str, variables: tuple[str, ...]) -> Statistics:
        if self.rows < 2:
            raise ConvergenceError(f"{name} has no answer in nearly all samples, so it has no Sobol indices")
        if self.lost:
            warn(f"{name} has no finite value. Its Sobol indices leave such samples out.", self.lost)
        whole_sample = self.moments.statistics()
        terms, squares, products, spreads = self._sums / self.rows
        variance = np.where(whole_sample.std > 1e-14 * np.abs(whole_sample.mean), whole_sample.std**2, np.nan)
        index = terms / variance
        half = 1.96 * np.sqrt(np.maximum(squares - 2 * index * products + index**2 * spreads, 0) / self.rows) / variance
        sobol = {}
        for column, variable in enumerate(variables):
            first, total = index[:, column]
            ends = [
                (float(v - h), float(v + h))
                for v, h in zip(index[:, column], half[:, column], strict=True)
                if not v.ndim
            ]
            sobol[variable] = SobolIndex(_plain(first), _plain(total), *ends)
        return Statistics(whole_sample.mean, whole_sample.std, sobol)


def sobol_indices(
    function: Callable[..., Any],
    variables: Variables | Mapping[str, Any],
    *,
    samples: int = 4096,
    seed: int | None = None,
    **options: Any,
) -> dict[str, Statistics]:
    """Each output's statistics with its Sobol indices, from `samples` * (dimension + 2) calls.

    A conditional variable's index is that of its own scatter; what it inherits counts for the variables that it
    depends on. The 95 % intervals are those of independent samples, so wider than the Sobol points need.
    `options` are those of `execution`.
    """
    variables, evaluator, samples = as_variables(variables), Evaluator(function), whole("samples", samples, 2)
    if any(variables.correlations.values()):
        raise InputError("Sobol indices need uncorrelated variables; state the dependence with Conditional instead")
    sums: dict[str, _SobolSums] = {}
    designs, evaluator.task = variables.dimension + 2, "Sobol indices"
    with gathering(), execution(**options):
        sampler = Sampler("sobol", 2 * variables.dimension, choose_seed(seed))
        for outputs in evaluator.stream(_one_swapped(sampler, samples, variables, None), samples * designs):
            for name, values in outputs.items():
                sums.setdefault(name, _SobolSums()).add(values.reshape(designs, -1, *values.shape[1:]))
        return {name: each.statistics(name, variables.names) for name, each in sums.items()}


def variance_ratios(
    function: Callable[..., Any],
    variables: Variables | Mapping[str, Any],
    *,
    method: str = "perturbation",
    samples: int = 2048,
    seed: int | None = None,
    **options: Any,
) -> dict[str, dict[str, Any]]:
    """By output and variable: the variance when that variable alone varies, over the variance when all do.

    The others stay at their means, and conditional variables follow those that they depend on. "perturbation" takes
    (slope * std)^2 at the mean point, in 2 * dimension calls, and its ratios sum to 1. With "sampling" their sum
    departs from 1 by the interactions. `options` are those of `execution`.
    """
    one_of("method", method, ("perturbation", "sampling"))
    variables, evaluator = as_variables(variables), Evaluator(function)
    evaluator.task = "Variance ratios"
    with gathering(), execution(**options):
        if any(variables.correlations.values()):
            warn("The variance ratios leave out the correlations between variables.")
            variables = Variables(variables.laws | variables.constants)
        if method == "perturbation":
            variances = _by_perturbation(evaluator, variables)
        else:
            variances = _by_sampling(evaluator, variables, whole("samples", samples, 2), choose_seed(seed))
        for name, (total, *_) in variances.items():
            if not np.ndim(total) and not total > 0:
                warn(f"{name} does not vary, or has no answer, so its variance ratios are undefined.")
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            name: {variable: _plain(part / total) for variable, part in zip(variables.names, parts, strict=True)}
            for name, (total, *parts) in variances.items()
        }


def _by_perturbation(evaluator: Evaluator, variables: Variables) -> dict[str, Array]:
    """For each output, the whole variance and then each variable's."""
    means, size = variables.means(), variables.dimension
    values = variables.from_standard(variables.to_standard(means) + _STEP * np.vstack([np.eye(size), -np.eye(size)]))
    scales = [
        variables._law(name, means).moments()[1] / (values[name][column] - values[name][column + size])
        for column, name in enumerate(variables.names)
    ]
    parts = {name: ((y[:size] - y[size:]).T * scales).T ** 2 for name, y in evaluator(values).items()}
    return {name: np.array([part.sum(axis=0), *part]) for name, part in parts.items()}


def _by_sampling(evaluator: Evaluator, variables: Variables, samples: int, seed: int) -> dict[str, Array]:
    moments: dict[str, Moments] = {}
    designs, centre = variables.dimension + 2, variables.to_standard(variables.means())
    batches = _one_swapped(Sampler("sobol", 2 * variables.dimension, seed), samples, variables, centre)
    for outputs in evaluator.stream(batches, samples * designs):
        for name, values in outputs.items():
            moments.setdefault(name, Moments()).add(values.reshape(designs, -1, *values.shape[1:])[1:].swapaxes(0, 1))
    for name, each in moments.items():
        if lost := samples - int(each.count.min()):
            warn(f"{name} has no finite value. Its variance ratios leave such samples out.", lost)
    return {name: each.statistics().std ** 2 for name, each in moments.items()}
