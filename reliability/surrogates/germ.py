"""The independent standard variables in which a chaos expansion is a polynomial."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.samples import Array
from ..distributions.families import Beta, Exponential, Gamma, Law, Normal, Uniform
from ..distributions.variables import Variables
from .polynomials import Family


@dataclass(frozen=True)
class _Axis:
    """A family and its weight distribution. `moments` are the variable's if the two differ by scale."""

    family: Family
    law: Law
    moments: tuple[float, float] | None = None


_HERMITE = _Axis(Family("hermite"), Normal(mean=0.0, std=1.0))


def _axis(law: Law) -> _Axis:
    """The distribution's own family, if any. Others are transformed: to a like beta if bounded, else to a normal."""
    mean, std = law.moments()
    own = None if law.truncate else (mean, std)
    if own and isinstance(law, Normal):
        return _Axis(_HERMITE.family, _HERMITE.law, own)
    if own and isinstance(law, Uniform):
        return _Axis(Family("legendre"), Uniform(-1.0, 1.0), own)
    if own and isinstance(law, Gamma | Exponential):
        shape = ((mean - law.lower) / std) ** 2
        return _Axis(Family("laguerre", (shape - 1,)), Gamma(mean=shape, std=shape**0.5), own)
    low, high = law.from_standard(-np.inf), law.from_standard(np.inf)
    if np.isfinite(high - low) and std**2 < 0.99 * (mean - low) * (high - mean):
        beta = Beta(mean=2 * (mean - low) / (high - low) - 1, std=2 * std / (high - low), lower=-1.0, upper=1.0)
        a, b = beta.shapes
        return _Axis(Family("jacobi", (b - 1, a - 1)), beta, own if isinstance(law, Beta) else None)
    return _HERMITE


class Germ:
    """The map between `variables` and their germs, arrays of shape (n, dimension)."""

    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        correlated = {name for pair, pearson in variables.correlations.items() if pearson for name in pair}
        self._axes = [
            _axis(law) if isinstance(law, Law) and name not in correlated else _HERMITE
            for name, law in variables.laws.items()
        ]
        self.families = [axis.family for axis in self._axes]
        self.dependent = bool(correlated) or any(
            not isinstance(law, Law) and set(law.given) & set(variables.names) for law in variables.laws.values()
        )

    def of(self, values: Mapping[str, Array]) -> Array:
        """The germs of physical values."""
        scaled = all(axis.moments for axis in self._axes)
        standard = None if scaled else self.variables.to_standard(values)
        columns = []
        for column, (name, axis) in enumerate(zip(self.variables.names, self._axes, strict=True)):
            if axis.moments:
                mean, std = axis.law.moments()
                columns.append(mean + std * (values[name] - axis.moments[0]) / axis.moments[1])
            elif standard is not None:
                columns.append(axis.law.from_standard(standard[:, column]))
        return np.column_stack(columns)

    def from_standard(self, u: Array) -> Array:
        """The germs of standard normal points."""
        return np.column_stack([axis.law.from_standard(column) for axis, column in zip(self._axes, u.T, strict=True)])

    def values(self, germs: Array) -> dict[str, Any]:
        """The physical values of germs."""
        columns = [axis.law.to_standard(column) for axis, column in zip(self._axes, germs.T, strict=True)]
        return self.variables.from_standard(np.column_stack(columns))
