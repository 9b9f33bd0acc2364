"""The standard normal probability of unions and intersections of half-spaces, alpha . u >= beta.

Both integrals have a bounded relative error however small the probability, and use fixed points, so they repeat.
"""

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


def intersection(alphas: Array, betas: Array) -> float:
    """By separation of variables, the least likely half-space first."""
    order = np.argsort(-betas)
    normals, betas = _in_own_span(alphas[order]), betas[order]
    normals = np.pad(normals, [(0, 0), (0, len(betas) - normals.shape[1])])
    u = standard_points(4 * _POINTS, len(betas), method="sobol", seed=0)
    weights = np.ones(len(u))
    for k, (normal, beta) in enumerate(zip(normals, betas, strict=True)):
        threshold = np.clip((beta - u[:, :k] @ normal[:k]) / max(abs(normal[k]), 1e-12), -40, 40)
        weights *= special.ndtr(-threshold)
        u[:, k] = np.copysign(1, normal[k]) * _beyond(threshold, u[:, k])
    return float(weights.mean())
