"""Orthonormal polynomials of the Askey scheme, and products of them in several variables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from ...common.errors import one_of
from ...common.samples import Array

_FAMILIES = ("hermite", "legendre", "laguerre", "jacobi")


@dataclass(frozen=True)
class Family:
    """Polynomials orthonormal under a standard distribution.

    The densities go as exp(-x²/2) for "hermite", 1 on [-1, 1] for "legendre", xᵃ·exp(-x) for "laguerre" with `shape`
    (a,), and (1 - x)ᵃ·(1 + x)ᵇ for "jacobi" with `shape` (a, b).
    """

    name: str
    shape: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        one_of("family of polynomials", self.name, _FAMILIES)

    def values(self, x: Array, degree: int) -> Array:
        """The polynomials of degrees 0 to `degree` at `x`, shape (degree + 1, len(x))."""
        centre, width = _recurrence(self, degree + 1)
        table = np.ones((degree + 1, len(x)))
        for n in range(degree):
            table[n + 1] = (x - centre[n]) * table[n]
            if n:
                table[n + 1] -= width[n - 1] * table[n - 1]
            table[n + 1] /= width[n]
        return table

    def gauss(self, count: int) -> tuple[Array, Array]:
        """The points and weights, which add up to one, of Gauss's rule."""
        centre, width = _recurrence(self, count)
        points = np.linalg.eigvalsh(np.diag(centre) + np.diag(width[:-1], -1))
        return points, 1 / np.sum(self.values(points, count - 1) ** 2, axis=0)


@cache
def _recurrence(family: Family, count: int) -> tuple[Array, Array]:
    """The terms of x·p[n] = width[n]·p[n + 1] + centre[n]·p[n] + width[n - 1]·p[n - 1], for n below `count`.

    SciPy's rules and polynomials overflow for the shapes of narrow gamma and beta distributions, which this form does
    not.
    """
    n = np.arange(count, dtype=float)
    m = n + 1
    if family.name == "hermite":
        return 0 * n, np.sqrt(m)
    if family.name == "laguerre":
        (a,) = family.shape
        return 2 * n + a + 1, np.sqrt(m * (m + a))
    a, b = family.shape or (0.0, 0.0)
    s = 2 * m + a + b
    # The first term of each has a factor that cancels, and that is zero for some shapes.
    centre = np.append((b - a) / (a + b + 2), (b * b - a * a) / (s * (s + 2))[:-1])
    ratio = np.append(1.0, (m + a + b)[1:] / (s - 1)[1:])
    return centre, np.sqrt(4 * m * (m + a) * (m + b) * ratio / (s * s * (s + 1)))


def terms_up_to(dimension: int, degree: int, *, norm: float = 1.0, limit: int | None = None) -> Array:
    """The degrees, (terms, dimension), of all products whose `norm`-norm is at most `degree`, or `limit` of them.

    A norm of 1 is the total degree. A smaller one drops the products of many variables first. The constant leads.
    """

    def extend(first: int, budget: float) -> Iterator[tuple[tuple[int, int], ...]]:
        yield ()
        if budget < 1:
            return
        for variable in range(first, dimension):
            for power in range(1, degree + 1):
                if power**norm > budget:
                    break
                for rest in extend(variable + 1, budget - power**norm):
                    yield ((variable, power), *rest)

    found = list(islice(extend(0, degree**norm + 1e-9), limit))
    terms = np.zeros((len(found), dimension), dtype=int)
    for row, term in zip(terms, found, strict=True):
        for variable, power in term:
            row[variable] = power
    return terms[np.argsort(terms.sum(axis=1), kind="stable")]


def basis(families: Sequence[Family], terms: Array, points: Array) -> Array:
    """The products of polynomials at `points` (n, dimension), shape (n, terms)."""
    products = np.ones((len(terms), len(points)))
    for family, degrees, x in zip(families, terms.T, points.T, strict=True):
        if degrees.any():
            used = np.flatnonzero(degrees)
            products[used] *= family.values(x, int(degrees.max()))[degrees[used]]
    return products.T
