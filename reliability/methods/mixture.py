"""Gaussian mixtures in standard space, and their fit to points that failed.

A fit departs from the standard normal distribution only where the points show more than sampling noise. That keeps
importance weights usable in many dimensions, where a full mean and covariance would be mostly noise.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...common.samples import Array

_LEAST_VARIANCE = 0.6
"""Above one half, the weights have a finite variance whatever the failure region."""
_MOST_CLUSTERS = 16


@dataclass(frozen=True, eq=False)
class Gaussian:
    """Standard deviations `scales` along the orthonormal rows of `axes`, and `bulk` in all other directions."""

    mean: Array
    axes: Array
    scales: Array
    bulk: float

    def from_noise(self, noise: Array) -> Array:
        return self.mean + self.bulk * noise + (noise @ self.axes.T * (self.scales - self.bulk)) @ self.axes

    def log_density(self, u: Array) -> Array:
        """Without the constant that all Gaussians of this dimension share."""
        offset = u - self.mean
        squares = np.einsum("ij,ij->i", offset, offset) / self.bulk**2
        squares += (offset @ self.axes.T) ** 2 @ (self.scales**-2 - self.bulk**-2)
        return -squares / 2 - np.log(self.scales / self.bulk).sum() - len(self.mean) * math.log(self.bulk)


def round_gaussian(mean: Array, std: float = 1.0) -> Gaussian:
    return Gaussian(mean, np.empty((0, len(mean))), np.empty(0), std)


class Mixture:
    def __init__(self, parts: Sequence[Gaussian], shares: Sequence[float] | Array) -> None:
        self.parts, self.shares = list(parts), np.asarray(shares) / np.sum(shares)

    def draw(self, random: np.random.Generator, size: int) -> Array:
        which = random.choice(len(self.parts), size, p=self.shares)
        u = random.standard_normal((size, len(self.parts[0].mean)))
        for index, part in enumerate(self.parts):
            u[which == index] = part.from_noise(u[which == index])
        return u

    def weights(self, u: Array) -> Array:
        """The standard normal density over the mixture's."""
        logs = np.array([part.log_density(u) for part in self.parts]) + np.log(self.shares)[:, None]
        return np.exp(np.minimum(-np.einsum("ij,ij->i", u, u) / 2 - special.logsumexp(logs, axis=0), 300))


def blend(*terms: tuple[float, Mixture | None]) -> Mixture:
    """One mixture from (share, mixture) pairs, leaving out those that are None."""
    given = [(share, mixture) for share, mixture in terms if mixture is not None]
    parts = [part for _, mixture in given for part in mixture.parts]
    return Mixture(parts, np.concatenate([share * mixture.shares for share, mixture in given]))


def best_shares(mixtures: Sequence[Mixture], u: Array, weights: Array) -> Array:
    """The shares in which a blend of these mixtures best explains weighted points, by expectation-maximisation."""
    densities = 1 / np.maximum([mixture.weights(u) for mixture in mixtures], 1e-300)
    shares = np.full(len(mixtures), 1 / len(mixtures))
    for _ in range(20):
        shares *= densities / (shares @ densities) @ weights / weights.sum()
    return shares


def effective_size(weights: Array) -> float:
    """The number of equal weights that would tell as much."""
    return float(1 / ((weights / weights.sum()) ** 2).sum()) if weights.any() else 0.0


def tempered(weights: Array, size: float) -> Array:
    """Weights evened out to an effective `size`, or a quarter of their count, so that a few do not decide a fit."""
    while effective_size(weights) < min(size, np.count_nonzero(weights) / 4):
        weights = weights**0.8
    return weights


def _spectrum(u: Array, weights: Array) -> tuple[Array, Array, Array]:
    """The weighted mean, and the covariance's eigenvalues (rising) and eigenvectors (rows)."""
    weights = weights / weights.sum()
    mean = weights @ u
    variances, vectors = np.linalg.eigh((u - mean).T * weights @ (u - mean))
    return mean, variances, vectors.T


def _noise_band(dimension: int, count: float) -> tuple[float, float]:
    """Where the eigenvalues of a unit covariance fall when it is estimated from `count` points."""
    ratio = (math.sqrt(dimension) + 1) / math.sqrt(count)
    return max(0, 1 - ratio) ** 2, (1 + ratio) ** 2


def _fit_cluster(u: Array, weights: Array, worth: float, known: Array) -> Mixture:
    """A Gaussian broad enough to be safe, and a narrower one beside it if the points are that close together.

    The mean is expected to lie along one of the `known` directions; the rest of it is shrunk as noise allows.
    """
    count, dimension = max(1.0, worth * effective_size(weights)), u.shape[1]
    mean, variances, vectors = _spectrum(u, weights)
    if dimension > 3:
        near = known[np.argsort(-known @ mean)[:1]]
        along = near.T @ (near @ mean)
        rest = mean - along
        faint = rest**2 * count < 2 * math.log(dimension) + 2
        noise = max(0, faint.sum() - 2) / count
        rest[faint] *= max(0.0, 1 - noise / max(rest[faint] @ rest[faint], 1e-300))
        mean = along + rest
    if count < 8:
        return Mixture([round_gaussian(mean)], [1])
    low, high = _noise_band(dimension, count)
    typical = min(1.0, float(variances.mean())) if dimension > 3 else 1.0
    clear = (variances < low * typical) | (variances > high * max(1.0, float(variances.mean())))
    bulk = 1.0
    if not clear.all():
        seen, error = variances[~clear].mean() * count / (count - 1), 2 / (count * (~clear).sum())
        bulk += (seen - 1) * max(0.0, 1 - 2 * error / max((seen - 1) ** 2, 1e-300))
    floors = [_LEAST_VARIANCE, 0.01] if count >= 20 and variances[clear].min(initial=bulk) < 0.3 else [_LEAST_VARIANCE]
    spreads = np.append(variances[clear] * np.where(variances[clear] < 1, 1.3, 1), bulk)
    scales = [np.sqrt(np.maximum(spreads, floor)) for floor in floors]
    return Mixture(
        [Gaussian(mean, vectors[clear], each[:-1], float(each[-1])) for each in scales], np.ones(len(scales))
    )


def _clusters(u: Array, weights: Array, worth: float, known: Array) -> list[Array]:
    """Indices of groups of points: by the nearest known direction, then halved while wider than a standard normal."""
    labels = np.zeros(len(u), dtype=int) if not len(known) else (u @ known.T).argmax(axis=1)
    pending = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    done: list[Array] = []
    while pending:
        group = pending.pop(0)
        mean, variances, vectors = _spectrum(u[group], weights[group])
        count = worth * effective_size(weights[group])
        limit = 1.2 if u.shape[1] <= 3 else max(1.3, _noise_band(u.shape[1], count)[1] * np.median(variances))
        along = (u[group] - mean) @ vectors[-1]
        if variances[-1] <= limit or len(pending) + len(done) + 1 >= _MOST_CLUSTERS or count < u.shape[1] / 2:
            done.append(group)
            continue
        right = along > 0
        for _ in range(5):
            centres = [np.average(along[side], weights=weights[group][side]) for side in (right, ~right)]
            right = along > sum(centres) / 2
        pending += [group[right], group[~right]]
    return done


def fit_whole(u: Array, weights: Array, known: Array, worth: float = 1.0) -> Mixture:
    """A fit to all the points as one cluster. It suits a region that is spread over many directions."""
    return _fit_cluster(u, weights / weights.max(), worth, known)


def fit(u: Array, weights: Array, *, worth: float = 1.0, known: Array | None = None, evenness: float = 0.25) -> Mixture:
    """A mixture for weighted points, each `worth` that many independent ones.

    `known` holds the unit directions of design points. `evenness`, from 0 to 1, moves the parts' shares from their
    weight towards equal ones, so that a small region is still sampled well.
    """
    known = np.empty((0, u.shape[1])) if known is None else known
    useful = weights > 1e-6 * weights.max()
    u, weights = u[useful], weights[useful] / weights.max()
    groups = _clusters(u, weights, worth, known)
    return blend(*((weights[g].sum() ** (1 - evenness), _fit_cluster(u[g], weights[g], worth, known)) for g in groups))
