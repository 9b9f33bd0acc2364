"""Polynomial chaos: a surrogate whose coefficients give the moments and the Sobol indices."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, Self

import numpy as np

from ...common.errors import ConvergenceError, InputError, one_of, warn
from ...common.samples import Array, number, whole
from ..distributions.families import Law
from ..distributions.standard_points import standard_points
from ..distributions.variables import Variables, as_variables
from ..methods.results import SobolIndex
from ..running.evaluation import Evaluator
from .base import Surrogate
from .columns import Outputs, Runs, input_matrix
from .expansion import MAX_DEGREE, Expansion, regress
from .germ import Germ
from .polynomials import basis, terms_up_to
from .stored_distributions import describe_variables


class PolynomialChaos(Surrogate):
    """Each output as a sum of polynomials that are orthonormal under the variables' distributions.

    Normal, uniform, gamma or exponential, and beta variables get Hermite, Legendre, Laguerre and Jacobi polynomials.
    Other, correlated and conditional ones are transformed first.
    """

    kind = "polynomial_chaos"

    def __init__(self, runs: Runs, germ: Germ, expansions: dict[str, Expansion], options: dict[str, Any]) -> None:
        super().__init__(runs)
        self._germ, self._expansions, self._options = germ, expansions, options

    @classmethod
    def fit(
        cls,
        inputs: Mapping[str, Any],
        outputs: Outputs,
        *,
        variables: Variables | Mapping[str, Any],
        solver: str = "lars",
        degree: int | None = None,
        threshold: float | None = None,
    ) -> Self:
        """Fit to runs of a model: 1-D arrays of `inputs` drawn from `variables`, and the `outputs` that it returned.

        solver: "lars" keeps only the terms that matter, and may have fewer runs than terms; "regression" keeps all.
        degree: by default the one with the least leave-one-out error.
        threshold: stop instead at the first degree that changes the output by less than this share of its deviation.
        """
        germ, runs = Germ(as_variables(variables)), Runs.of(inputs, outputs)
        given = dict(zip(runs.names, runs.points.T, strict=True))
        for name, column in given.items():
            if name not in germ.variables.names and np.ptp(column):
                raise InputError(
                    f"the input {name!r} varies between the runs, but it has no distribution in `variables`"
                )
        runs = Runs(germ.variables.names, input_matrix(given, germ.variables.names), runs.outputs)
        options = {"solver": one_of("solver", solver, ("lars", "regression")), **_degree_options(degree, threshold)}
        return cls._regressed(runs, germ, options)

    @classmethod
    def project(
        cls,
        function: Callable[..., Any],
        variables: Variables | Mapping[str, Any],
        *,
        degree: int | None = None,
        threshold: float | None = None,
        max_calls: int = 10_000,
    ) -> Self:
        """Run `function` on the Gauss grid of (degree + 1)^dimension points, and project it on the polynomials.

        Without a `degree` it rises until the last step changed every output by less than `threshold` (0.01) times
        its deviation, or until the next grid would take the calls beyond `max_calls`.
        """
        germ, options = Germ(as_variables(variables)), _degree_options(degree, threshold)
        evaluator = function if isinstance(function, Evaluator) else Evaluator(function)
        dimension, left = germ.variables.dimension, whole("max_calls", max_calls)
        chaos = None
        for trial in [degree] if degree else range(1, MAX_DEGREE + 1):
            if (left := left - (trial + 1) ** dimension) < 0:
                break
            runs, expansions = _projected(evaluator, germ, trial)
            if chaos is not None:
                expansions = {
                    name: Expansion(new.terms, new.coefficients, new.change_from(chaos._expansions[name]))
                    for name, new in expansions.items()
                }
            chaos = cls(runs, germ, expansions, {"solver": "projection", "degree": trial, "threshold": None})
            if degree or all(new.error <= (options["threshold"] or 0.01) ** 2 for new in expansions.values()):
                return chaos
        if chaos is None:
            raise InputError(
                f"projection at degree {degree or 1} in {dimension} variables takes {(trial + 1) ** dimension:,} "
                f"runs, above the limit of {max_calls:,}; use the solver 'lars'"
            )
        warn(f"The expansion had not settled at degree {chaos._options['degree']}, the highest that the calls allow.")
        return chaos

    @classmethod
    def _regressed(cls, runs: Runs, germ: Germ, options: dict[str, Any]) -> Self:
        germs = germ.of(dict(zip(runs.names, runs.points.T, strict=True)))
        if not np.isfinite(germs).all():
            name = runs.names[np.argmin(np.isfinite(germs).all(axis=0))]
            raise InputError(
                f"a run has {name!r} outside the range of its distribution; draw the runs from the same variables"
            )
        expansions = {name: regress(germ.families, germs, runs.matrix(name), **options) for name in runs.outputs}
        return cls(runs, germ, expansions, options)

    @property
    def mean(self) -> Any:
        """The mean of each output."""
        return self._each(lambda name, expansion: self.runs.shaped(name, expansion.coefficients[0].copy()))

    @property
    def std(self) -> Any:
        """The standard deviation of each output."""
        return self._each(lambda name, expansion: self.runs.shaped(name, expansion.variance**0.5))

    @property
    def degree(self) -> Any:
        """The highest total degree among each output's terms."""
        return self._each(lambda _, expansion: int(expansion.terms.sum(axis=1).max()))

    @property
    def error(self) -> Any:
        """Each output's mean square error over its variance, by leave-one-out.

        After a projection it is the change from the degree below, or NaN if the degree was given.
        """
        return self._each(lambda _, expansion: expansion.error)

    def sobol(self, output: str | None = None) -> dict[str, SobolIndex]:
        """Each variable's share of an output's variance: alone (`first`) and with its interactions (`total`)."""
        name = self.runs.output(output)
        expansion = self._expansions[name]
        if self._germ.dependent:
            warn(
                "The variables are dependent, so each Sobol index is that of the part of a variable which those "
                "listed before it, or those that it is conditional on, leave open."
            )
        variance, present = expansion.variance, expansion.terms > 0
        shares = expansion.coefficients**2 / np.where(variance > 0, variance, np.inf)
        alone = present & (present.sum(axis=1) == 1)[:, None]
        indices = {
            variable: SobolIndex(self.runs.shaped(name, first), self.runs.shaped(name, total))
            for variable, first, total in zip(self.runs.names, alone.T @ shares, present.T @ shares, strict=True)
        }
        nothing = self.runs.shaped(name, np.zeros_like(variance))
        return indices | dict.fromkeys(self._germ.variables.constants, SobolIndex(nothing, nothing))

    def band(self, output: str | None = None, *, probability: float = 0.95) -> tuple[Any, Any]:
        """The lower and upper quantiles between which an output lies with this `probability`."""
        name, tail = self.runs.output(output), (1 - number("probability", probability, above=0, below=1)) / 2
        expansion, count = self._expansions[name], int(np.clip(400 / tail, 2**14, 2**18))
        germs = self._germ.from_standard(standard_points(count, len(self.runs.names), method="sobol", seed=0))
        matrix, width = basis(self._germ.families, expansion.terms, germs), 2**22 // count
        parts = [
            np.quantile(expansion.coefficients[:, start : start + width].T @ matrix.T, [tail, 1 - tail], axis=1)
            for start in range(0, expansion.coefficients.shape[1], width)
        ]
        lower, upper = np.hstack(parts)
        return self.runs.shaped(name, lower), self.runs.shaped(name, upper)

    def predict(self, inputs: Mapping[str, Any]) -> Any:
        for name, value in self._germ.variables.constants.items():
            if name in inputs and np.any(inputs[name] != value):
                raise InputError(
                    f"the expansion was fitted with {name} fixed at {value:g}; give it a distribution to vary it"
                )
        return super().predict(inputs)

    def _each(self, value: Callable[[str, Expansion], Any]) -> Any:
        return self.runs.packed({name: value(name, expansion) for name, expansion in self._expansions.items()})

    def _far(self, points: Array) -> Array:
        # An expansion answers for the distributions, whose tails reach beyond any runs.
        laws = self._germ.variables.laws.values()
        ends = [law.from_standard(np.array([-8, 8])) if isinstance(law, Law) else (-np.inf, np.inf) for law in laws]
        lower, upper = np.transpose(ends)
        return ((points < lower - 1e-6 * (upper - lower)) | (points > upper + 1e-6 * (upper - lower))).any(axis=1)

    def _predict(self, output: str, points: Array) -> Array:
        expansion, germs = self._expansions[output], self._germ.of(dict(zip(self.runs.names, points.T, strict=True)))
        germs[~np.isfinite(germs)] = np.nan
        return basis(self._germ.families, expansion.terms, germs) @ expansion.coefficients

    def _refit(self, runs: Runs) -> Self:
        return self._regressed(runs, self._germ, self._options)

    def _state(self) -> dict[str, Any]:
        expansions = {
            name: {"terms": e.terms, "coefficients": e.coefficients, "error": e.error if np.isfinite(e.error) else None}
            for name, e in self._expansions.items()
        }
        germs = self._germ.of(dict(zip(self.runs.names, self.runs.points[:8].T, strict=True)))
        variables = describe_variables(self._germ.variables)
        return {"options": self._options, "variables": variables, "first_germs": germs, "expansions": expansions}


def _degree_options(degree: int | None, threshold: float | None) -> dict[str, Any]:
    if degree is not None and threshold is not None:
        raise InputError("give a degree, or a threshold by which to choose it, not both")
    return {
        "degree": None if degree is None else whole("degree", degree, at_most=MAX_DEGREE),
        "threshold": None if threshold is None else number("threshold", threshold, above=0, below=1),
    }


def _projected(evaluator: Evaluator, germ: Germ, degree: int) -> tuple[Runs, dict[str, Expansion]]:
    nodes, weights = zip(*(family.gauss(degree + 1) for family in germ.families), strict=True)
    germs = np.column_stack([grid.ravel() for grid in np.meshgrid(*nodes, indexing="ij")])
    inputs = germ.values(germs)
    outputs = evaluator(inputs)
    if lost := max(np.count_nonzero(~np.isfinite(y.reshape(len(y), -1)).all(axis=1)) for y in outputs.values()):
        raise ConvergenceError(
            f"projection at degree {degree} needs all its {len(germs)} runs, but {lost} have no answer; "
            "lower the degree, truncate the distributions or use the solver 'lars'"
        )
    runs = Runs.of({name: inputs[name] for name in germ.variables.names}, outputs)
    terms = terms_up_to(len(nodes), degree)
    weighted = basis(germ.families, terms, germs).T * functools.reduce(np.multiply.outer, weights).ravel()
    expansions = {}
    for name in runs.outputs:
        # Measured from one run, so that an output that does not vary has no variance at all.
        offset = runs.matrix(name)[len(runs) // 2]
        coefficients = weighted @ (runs.matrix(name) - offset)
        coefficients[0] += offset
        expansions[name] = Expansion(terms, coefficients, np.nan)
    return runs, expansions
