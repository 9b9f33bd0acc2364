"""The standard normal probability of unions and intersections of half-spaces, alpha . u >= beta.

The integrals have a bounded relative error however small the probability, and use fixed points, so they repeat.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from ...common.samples import Array
from ..distributions.standard_points import standard_points

_POINTS = 2**14


def _in_own_span(alphas: Array) -> Array:
    """The normals in a basis of their span in which the k-th has only its first k components."""
    return np.linalg.qr(alphas.T).R.T


def _beyond(beta: float | Array, u: Array) -> Array:
    """Standard normal values `u`, mapped to the tail above `beta`."""
    return -special.ndtri_exp(special.log_ndtr(-beta) + special.log_ndtr(u))


def union(alphas: Array, betas: Array) -> float:
    """Each half-space is sampled in turn, and a point counts for one over the number of half-spaces that hold it."""
    alone = special.ndtr(-betas)
    if len(betas) == 1:
        return float(alone[0])
    normals = _in_own_span(alphas)
    u = standard_points(_POINTS, normals.shape[1], method="sobol", seed=0)
    total = 0.0
    for normal, beta, probability in zip(normals, betas, alone, strict=True):
        if probability > 0:
            along = u @ normal
            inside = (u + np.outer(_beyond(beta, along) - along, normal)) @ normals.T >= betas
            total += probability * np.mean(1 / np.maximum(inside.sum(axis=1), 1))
    return float(np.clip(total, alone.max(), 1))


def _inside(alphas: Array, betas: Array, dimension: int) -> tuple[Array, Array]:
    """Weighted points of an intersection, by separation of variables, in the basis of `_in_own_span`."""
    normals = _in_own_span(alphas)
    normals = np.pad(normals, [(0, 0), (0, len(betas) - normals.shape[1])])
    u = standard_points(4 * _POINTS, max(len(betas), dimension), method="sobol", seed=0)
    weights = np.ones(len(u))
    for k, (normal, beta) in enumerate(zip(normals, betas, strict=True)):
        threshold = np.clip((beta - u[:, :k] @ normal[:k]) / max(abs(normal[k]), 1e-12), -40, 40)
        weights *= special.ndtr(-threshold)
        u[:, k] = np.copysign(1, normal[k]) * _beyond(threshold, u[:, k])
    return u, weights / len(u)


def intersection(alphas: Array, betas: Array) -> float:
    """The least likely half-space is taken first."""
    order = np.argsort(-betas)
    return float(_inside(alphas[order], betas[order], 0)[1].sum())


def union_of_intersections(regions: Sequence[tuple[Array, Array]]) -> float:
    """As `union`, for regions that are each the intersection of the half-spaces (alphas, betas)."""
    alphas, betas = (np.concatenate(each) for each in zip(*regions, strict=True))
    if len(betas) == len(regions):
        return union(alphas, betas)
    if len(regions) == 1:
        return intersection(alphas, betas)
    normals, total = _in_own_span(alphas), 0.0
    rows = np.split(np.arange(len(betas)), np.cumsum([len(each) for _, each in regions])[:-1])
    for own in rows:
        order = own[np.argsort(-betas[own])]
        u, weights = _inside(normals[order], betas[order], normals.shape[1])
        basis = np.linalg.qr(normals[order].T, mode="complete").Q
        beyond = u[:, : len(basis)] @ (normals @ basis).T >= betas
        others = sum(beyond[:, other].all(axis=1) for other in rows if other is not own)
        total += float(np.sum(weights / (1 + others)))
    return min(total, 1.0)
