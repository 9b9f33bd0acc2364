"""Loads along an element, carried as Legendre moments on the spans that it is cut into.

`moments[element, span, k, component, sample]` is the integral over the span of the load per metre times
P_k(2τ - 1), for k = 0 to 3 and τ from 0 to 1. Components are three forces, then up to three couples. Four moments
give the exact nodal loads of a uniform beam, and exact section forces at the spans' ends, however rough the load.
"""

import functools

import numpy as np
from numpy.polynomial import Legendre, legendre

from ..common.samples import Array
from .beam import PLANES


@functools.cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss points and weights on [0, 1]."""
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def polynomials(tau: Array) -> list[Array]:
    """P_0 to P_3 at 2τ - 1."""
    x = 2 * tau - 1
    return [np.ones_like(x), x, 1.5 * x * x - 0.5, x * (2.5 * x * x - 1.5)]


def moments_of(forces: Array, tau: Array) -> Array:
    """The moments (..., 4, samples) of forces at fractions τ of a span, both (..., points, samples)."""
    return np.stack([(forces * shape).sum(axis=-2) for shape in polynomials(tau)], axis=-2)


@functools.cache
def integrals(tau: tuple[float, ...], start: float) -> tuple[Array, Array]:
    """Matrices (points, 4) that integrate a load once and twice from τ = `start`, given its moments."""
    series = [(2 * k + 1) * Legendre.basis(k, domain=[0, 1]).integ(lbnd=start) for k in range(4)]
    once = np.array([term(np.array(tau)) for term in series]).T
    return once, np.array([term.integ(lbnd=start)(np.array(tau)) for term in series]).T


@functools.cache
def powers(spans: int) -> Array:
    """The matrix (4, spans × 4) from moments on equal spans to the integrals of the load times 1, ξ, ξ² and ξ³."""
    points, weights = gauss(4)
    xi = (np.arange(spans)[:, None] + points) / spans
    density = np.array(polynomials(points)) * weights * (2 * np.arange(4) + 1)[:, None]
    return np.array([(xi**power @ density.T).ravel() for power in range(4)])


def uniform_cantilever(load: Array, length: Array, compliance: list[Array]) -> tuple[Array, Array]:
    """Tip motion and root forces (elements, 6, samples), from a local load's `powers` (elements, 4, 3, samples)."""
    samples = max(array.shape[-1] for array in (load, length, *compliance))
    sag, root = np.zeros((2, len(load), 6, samples))
    root[:, :3], sag[:, 0] = load[:, 0], length * compliance[0] * load[:, 1, 0]
    for deflection, rotation, sign in PLANES:
        _, first, second, third = load[:, :, deflection].swapaxes(0, 1)
        bending = compliance[rotation] * (length**2 / 2)
        sag[:, deflection] = length * (bending * (second - third / 3) + compliance[deflection] * first)
        sag[:, rotation], root[:, rotation] = sign * bending * second, sign * length * first
    return sag, root


def _beyond(totals: Array) -> Array:
    """For each span, the sum of `totals` (elements, spans, samples) over the later ones."""
    later = np.zeros_like(totals)
    for span in range(totals.shape[1] - 2, -1, -1):
        np.add(later[:, span + 1], totals[:, span + 1], out=later[:, span])
    return later[:, :, None]


def cantilever_forces(moments: Array, edges: Array, tau: tuple[float, ...]) -> list[Array]:
    """The six section forces that local `moments` cause in the element as a cantilever.

    `edges` (elements, spans + 1, samples) are distances from the first node. Each force is
    (elements, spans, points, samples), at the fractions `tau` of each span.
    """
    once, twice = integrals(tau, 1.0)
    left, size = edges[:, :-1], np.diff(edges, axis=1)
    several = moments.shape[1] > 1
    forces: list[Array] = [np.zeros((1, 1, 1, 1))] * 6
    later = {}
    for component in range(moments.shape[3]):
        forces[component] = -once @ moments[:, :, :, component]
        if several:
            later[component] = _beyond(moments[:, :, 0, component])
            forces[component] += later[component]
    for deflection, rotation, sign in PLANES:
        own = moments[:, :, :, deflection]
        bending = (sign * twice @ own) * size[:, :, None]
        if several:
            place = left[:, :, None] + size[:, :, None] * np.array(tau)[:, None]
            first = (left + size / 2) * own[:, :, 0] + size / 2 * own[:, :, 1]
            bending = bending + sign * (_beyond(first) - place * later[deflection])
        forces[rotation] = bending if rotation >= moments.shape[3] else forces[rotation] + bending
    return forces
