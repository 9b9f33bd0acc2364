"""One Gaussian process with a polynomial trend, after Rasmussen and Williams (2006), equations 2.25, 2.26 and 5.9.

Active learning fits hundreds of small ones and asks them about millions of points. scikit-learn's regressor spends most
of that time on composing its kernels, so it serves only as the check in the tests.
"""

import math

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

from ...common.errors import ConvergenceError
from ...common.samples import Array

KERNELS = {"gaussian": np.inf, "matern52": 2.5, "matern32": 1.5, "exponential": 0.5}
"""Each kernel as the order of the Matern kernel that it is."""
TRENDS = {"constant": 0, "linear": 1, "quadratic": 2}

_NUGGET = 1e-11
_TREND_VARIANCE = 10.0
_LENGTHS = (0.02, 300.0)
_VARIANCES = (1e-8, 1e8)
_BLOCK = 2**14
"""The covariances worked out at a time: few enough to stay in the cache."""
_FADED = 200.0
"""Beyond this exponent a correlation is nothing, and smaller numbers would only slow the arithmetic."""


def _correlation(order: float, squares: Array) -> Array:
    """At these squared distances, in units of the lengths."""
    if order == np.inf:
        return np.exp(-np.minimum(squares / 2, _FADED))
    reach = np.minimum(np.sqrt(2 * order * squares), _FADED)
    decay = np.exp(-reach)
    return decay if order == 0.5 else decay * (1 + reach * (1 if order == 1.5 else 1 + reach / 3))


def _fall(order: float, squares: Array) -> Array:
    """Twice the rate at which the correlation falls with the squared distance."""
    if order == np.inf:
        return _correlation(order, squares)
    reach = np.minimum(np.sqrt(2 * order * squares), _FADED)
    if order == 0.5:
        return np.exp(-reach) / np.where(reach > 0, reach, np.inf)
    return np.exp(-reach) * (3 if order == 1.5 else 5 / 3 * (1 + reach))


class Process:
    """A process through `values` (n, columns) at `points` (n, dimension), which are of order one.

    The trend's coefficients have a prior much wider than the process, so that their uncertainty is part of the
    predicted deviation, as in universal kriging. `parameters` holds the logarithms of the variance and of the
    lengths. They are those of largest likelihood found from `starts`, or the first start if `tune` is off.
    """

    def __init__(
        self,
        points: Array,
        values: Array,
        *,
        kernel: str,
        trend: str,
        starts: list[Array] | None = None,
        tune: bool = True,
    ) -> None:
        self._points, self._order, self._degree = points, KERNELS[kernel], TRENDS[trend]
        self._offset = values.mean(axis=0)
        self._scale = float(np.sqrt(np.mean((values - self._offset) ** 2)))
        self._values = (values - self._offset) / (self._scale or 1.0)
        starts = starts or default_starts(points.shape[1])
        parameters = starts[0]
        if tune and self._scale:
            bounds = np.log([_VARIANCES] + [_LENGTHS] * points.shape[1])
            options = {"maxiter": 60, "maxls": 10, "ftol": 1e-6}
            found = [
                optimize.minimize(self._misfit, start, jac=True, bounds=bounds, method="L-BFGS-B", options=options)
                for start in starts
            ]
            parameters = min(found, key=lambda result: result.fun).x
        try:
            self._condition(parameters)
        except linalg.LinAlgError:
            raise ConvergenceError("the kriging matrix is singular; try the kernel 'matern32'") from None

    def _squares(self, first: Array, second: Array) -> Array:
        lengths = np.exp(self.parameters[1:])
        return cdist(first / lengths, second / lengths, "sqeuclidean")

    def _prior(self, first: Array, second: Array) -> Array:
        """The covariance between two sets of points, over the variance."""
        prior = _correlation(self._order, self._squares(first, second))
        prior += _TREND_VARIANCE * (1 + first @ second.T) ** self._degree if self._degree else _TREND_VARIANCE
        return prior

    def _condition(self, parameters: Array) -> None:
        self.parameters: Array = np.array(parameters, dtype=float)
        self._variance = math.exp(parameters[0])
        matrix = self._prior(self._points, self._points) + _NUGGET * np.eye(len(self._points))
        self._factor = np.asfortranarray(linalg.cholesky(matrix, lower=True, check_finite=False))
        self._weights = linalg.cho_solve((self._factor, True), self._values, check_finite=False)
        self._energy = float(np.vdot(self._values, self._weights)) / self._variance
        volume = 2 * np.log(np.diag(self._factor)).mean() + math.log(2 * math.pi * self._variance)
        self.likelihood: float = -(self._energy + self._values.size * volume) / 2

    def _inverse(self) -> Array:
        lower = np.tril(linalg.lapack.dpotri(self._factor, lower=True)[0])
        return lower + np.tril(lower, -1).T

    def _misfit(self, parameters: Array) -> tuple[float, Array]:
        """Minus the likelihood and its gradient, for each value. So the optimiser's first step stays near its start."""
        try:
            self._condition(parameters)
        except linalg.LinAlgError:
            return 1e10, np.zeros(len(parameters))
        size, columns = self._values.size, self._values.shape[1]
        pull = self._weights @ self._weights.T / self._variance - columns * self._inverse()
        pull *= _fall(self._order, self._squares(self._points, self._points))
        by_length = [np.vdot(pull, (x[:, None] - x) ** 2) for x in (self._points / np.exp(parameters[1:])).T]
        return -self.likelihood / size, -np.array([self._energy - size, *by_length]) / (2 * size)

    def left_out(self) -> Array:
        """How far each value lies above what the others predict of it, in deviations: (n, columns)."""
        return self._weights / np.sqrt(self._variance * np.diag(self._inverse()))[:, None]

    def mean(self, points: Array) -> Array:
        """The prediction, (n, columns)."""
        return self._offset + self._scale * (self._prior(points, self._points) @ self._weights)

    def mean_and_std(self, points: Array) -> tuple[Array, Array]:
        """The prediction, (n, columns), and its deviation, (n,), which the columns share."""
        mean = np.empty((len(points), self._values.shape[1]))
        share = 1 + _NUGGET + _TREND_VARIANCE * (1 + np.sum(points**2, axis=1)) ** self._degree
        rows = max(_BLOCK // len(self._points), 128)
        for block in (slice(start, start + rows) for start in range(0, len(points), rows)):
            cross = self._prior(points[block], self._points)
            mean[block] = cross @ self._weights
            explained = self._explained(cross)
            share[block] -= np.einsum("ij,ij->j", explained, explained)
        return self._offset + self._scale * mean, self._scale * np.sqrt(self._variance * np.maximum(share, 0))

    def _explained(self, cross: Array) -> Array:
        return linalg.blas.dtrsm(1.0, self._factor, cross.T, lower=True, overwrite_b=True)

    def covariance(self, points: Array) -> Array:
        """The covariance, (n, n), of the errors of a single column's prediction."""
        explained = self._explained(self._prior(points, self._points))
        prior = self._prior(points, points) + _NUGGET * np.eye(len(points))
        return self._scale**2 * self._variance * (prior - explained.T @ explained)


def default_starts(dimension: int) -> list[Array]:
    """A smooth and a rough guess at the parameters."""
    return [np.log([variance] + [length * dimension**0.5] * dimension) for variance, length in ((4, 1.5), (1, 0.3))]
