"""Weighted points of standard normal space that follow a surrogate's failure regions, however rare."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...common.samples import Array

_SPREADS = np.array([1.0, 1.6, 2.6])
_CENTRED_SHARES = np.array([0.2, 0.15, 0.15])
_CLUSTERS = 12


@dataclass(frozen=True, eq=False)
class Population:
    """`points` (n, dimension). The probability of a region is the sum of the `weights` of the points in it."""

    points: Array
    log_weights: Array

    @property
    def weights(self) -> Array:
        return np.exp(self.log_weights)

    @classmethod
    def around(cls, centres: Array, count: int, rng: np.random.Generator) -> "Population":
        """Quasi-random points from unit normals at `centres`, and from wider ones at the origin as a guard."""
        from scipy.stats import qmc

        dimension = centres.shape[1]
        means = np.vstack([np.zeros((len(_SPREADS), dimension)), centres])
        spreads = np.append(_SPREADS, np.ones(len(centres)))
        shares = np.append(_CENTRED_SHARES, np.full(len(centres), 1 / max(len(centres), 1)))
        counts = np.ceil(count * shares / shares.sum()).astype(int)
        uniform = qmc.Sobol(dimension, rng=rng).random_base2(math.ceil(math.log2(counts.sum())))[: counts.sum()]
        normal = special.ndtri(uniform.clip(1e-12, 1 - 1e-12))
        points = np.repeat(means, counts, axis=0) + np.repeat(spreads, counts)[:, None] * normal
        squares = np.sum(points**2, axis=1)
        distances = squares[:, None] - 2 * points @ means.T + np.sum(means**2, axis=1)
        log_ratio = (squares[:, None] - distances / spreads**2) / 2 + np.log(counts) - dimension * np.log(spreads)
        largest = log_ratio.max(axis=1)
        return cls(points, -largest - np.log(np.exp(log_ratio - largest[:, None]).sum(axis=1)))

    def draw(self, log_chance: Array, count: int, rng: np.random.Generator) -> Array:
        """Indices of `count` points, each as likely as its weight times its chance."""
        log_mass = self.log_weights + log_chance
        cumulative = np.cumsum(np.exp(log_mass - log_mass.max()))
        return np.searchsorted(cumulative, (np.arange(count) + rng.random()) / count * cumulative[-1])

    def centres(self, log_chance: Array, rng: np.random.Generator) -> Array:
        """The centres of clusters of the probability that `log_chance` picks out."""
        from scipy.cluster.vq import kmeans

        drawn = self.points[self.draw(log_chance, 600, rng)]
        distinct = np.unique(drawn, axis=0)
        return kmeans(drawn, rng.permutation(distinct)[:_CLUSTERS], thresh=1e-2)[0]
