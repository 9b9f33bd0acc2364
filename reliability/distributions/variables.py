"""Named random variables, their dependence, and the map to independent standard normal space."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from numbers import Real
from typing import Any

import numpy as np

from ...common.errors import InputError, collect_warnings, located, unknown, warn
from ...common.samples import Array, number
from .families import Law, ScipyLaw
from .nataf import correlation_factor
from .standard_points import standard_points


class Conditional:
    """A distribution that depends on other variables: `Conditional(lambda H: LogNormal(mean=3 * H**0.5, cov=0.1))`.

    `law` is called with arrays of the variables that its arguments name, or of those in `given`.
    """

    def __init__(self, law: Callable[..., Any], given: Sequence[str] | None = None) -> None:
        if not callable(law):
            raise InputError(f"Conditional needs a function that returns a distribution, not {law!r:.80}")
        if given is None:
            given = [name for name, item in inspect.signature(law).parameters.items() if item.default is item.empty]
        self.law = law
        self.given = (given,) if isinstance(given, str) else tuple(given)

    def __repr__(self) -> str:
        return f"Conditional(given={self.given})"

    def _at(self, values: Mapping[str, Any]) -> Law:
        """The distribution for these values of the variables that it depends on."""
        law = self.law(**{name: values[name] for name in self.given})
        return law if isinstance(law, Law) else ScipyLaw(law)


class Variables:
    """Random variables by name. Each is a distribution, ours or scipy.stats's, a `Conditional`, a `Fit` or a constant.

    `correlations` maps pairs of names to Pearson coefficients in physical space, met by Nataf's model.
    `names` lists the random variables in the order of the columns of standard space; constants have no column.
    """

    def __init__(self, laws: Mapping[str, Any], correlations: Mapping[tuple[str, str], float] | None = None) -> None:
        if not isinstance(laws, Mapping):
            raise InputError(f"variables must be a dict of distributions by name, not {laws!r:.80}")
        self.laws: dict[str, Law | Conditional] = {}
        self.constants: dict[str, Any] = {}
        for name, law in laws.items():
            if not isinstance(name, str):
                raise InputError(f"a variable's name must be text, not {name!r:.80}")
            with located(f"variable {name!r}"):
                if isinstance(law, Real):
                    self.constants[name] = number("a constant", law)
                else:
                    law = law.law if isinstance(getattr(law, "law", None), Law) else law
                    self.laws[name] = law if isinstance(law, Law | Conditional) else ScipyLaw(law)
        self.names = tuple(self.laws)
        self.dimension = len(self.names)
        self.correlations = dict(correlations or {})
        self._order = self._dependency_order()
        self._factor = correlation_factor(self.laws, self.correlations) if self.correlations else None

    def __repr__(self) -> str:
        correlations = f", correlations={self.correlations}" if self.correlations else ""
        return f"Variables({self.laws | self.constants}{correlations})"

    def _dependency_order(self) -> list[tuple[int, str]]:
        needs = {name: law.given if isinstance(law, Conditional) else () for name, law in self.laws.items()}
        for name, given in needs.items():
            for parent in given:
                if parent not in self.laws and parent not in self.constants:
                    with located(f"variable {name!r}"):
                        raise unknown("variable", parent, [*self.laws, *self.constants])
        columns = {name: column for column, name in enumerate(self.names)}
        try:
            return [(columns[name], name) for name in TopologicalSorter(needs).static_order() if name in columns]
        except CycleError as error:
            raise InputError(f"conditional distributions form a cycle: {' -> '.join(error.args[1])}") from None

    def _law(self, name: str, values: Mapping[str, Any]) -> Law:
        """The distribution of one variable, given the `values` of those that it depends on."""
        law = self.laws[name]
        if isinstance(law, Law):
            return law
        with located(f"variable {name!r}"):
            return law._at({**self.constants, **values})

    def reference_period(self) -> float | None:
        """The years of which the variables are extremes, and so those of a pf. None if none says, or if they differ."""
        medians: dict[str, Any] = {}
        periods: dict[float, str] = {}
        with collect_warnings():
            for _, name in self._order:
                law = self._law(name, medians)
                medians[name] = np.atleast_1d(law.from_standard(0.0))
                periods |= {law.reference_period: name} if law.reference_period else {}
        if len(periods) > 1:
            listed = ", ".join(f"{name!r} of {years:.3g}" for years, name in periods.items())
            warn(f"The variables are extremes of different numbers of years ({listed}), so pf has no reference period.")
        return next(iter(periods)) if len(periods) == 1 else None

    def replace(self, /, **laws: Any) -> "Variables":
        """A copy in which some distributions or constants are changed or added."""
        return Variables({**self.laws, **self.constants, **laws}, self.correlations)

    def _correlated(self, u: Array) -> Array:
        """Each variable's own normal score, shape (n, dimension), for independent standard points `u`."""
        if self._factor is None:
            return u
        scores = np.array(u, dtype=float)
        for row in np.flatnonzero(np.diag(self._factor) < 1):  # not a matrix product, whose rounding depends on n
            scores[..., row] = sum(self._factor[row, k] * u[..., k] for k in np.flatnonzero(self._factor[row]))
        return scores

    def _importance(self, direction: Array) -> dict[str, float]:
        """Each variable's share of a direction of standard space, whatever the order of correlated variables."""
        if self._factor is not None:
            direction = np.linalg.solve(self._factor.T, direction)
        return dict(zip(self.names, (direction**2 / (direction @ direction)).tolist(), strict=True))

    def from_standard(self, u: Array) -> dict[str, Any]:
        """Values by name for points `u` of shape (n, dimension), or (dimension,) for one. Constants stay floats."""
        u = np.asarray(u, dtype=float)
        if u.ndim not in (1, 2) or u.shape[-1] != self.dimension:
            raise InputError(f"points in standard space must have shape (n, {self.dimension}), not {u.shape}")
        scores = np.ascontiguousarray(self._correlated(u).T)
        values: dict[str, Any] = {}
        for column, name in self._order:
            value = self._law(name, values).from_standard(scores[column])
            values[name] = value if np.ndim(value) else float(value)
        return {name: values[name] for name in self.names} | self.constants

    def to_standard(self, values: Mapping[str, Any]) -> Array:
        """The inverse of `from_standard`."""
        if missing := [name for name in self.names if name not in values]:
            raise InputError(f"no value is given for the variable {missing[0]!r}")
        given = {name: np.asarray(values[name], dtype=float)[()] for name in self.names}
        scores = np.array(np.broadcast_arrays(*(self._law(name, given).to_standard(given[name]) for name in given)))
        return (scores if self._factor is None else np.linalg.solve(self._factor, scores)).T

    def means(self) -> dict[str, Any]:
        """Every variable at its mean, after truncation. A conditional one takes its mean given the others' means."""
        values: dict[str, Any] = {}
        for _, name in self._order:
            mean = self._law(name, values).moments()[0]
            values[name] = mean if np.ndim(mean) else float(mean)
        return {name: values[name] for name in self.names} | self.constants

    def sample(self, samples: int, *, method: str = "monte_carlo", seed: int | None = None) -> dict[str, Any]:
        """Draw values by name: the ones that `analyse` evaluates for this sampling `method`, count and `seed`."""
        return self.from_standard(standard_points(samples, self.dimension, method=method, seed=seed))


def as_variables(variables: Variables | Mapping[str, Any]) -> Variables:
    """Accept a plain dict wherever `Variables` are expected. At least one variable must be random."""
    variables = variables if isinstance(variables, Variables) else Variables(variables)
    if not variables.dimension:
        raise InputError("no variable is random; give at least one of them a distribution")
    return variables
