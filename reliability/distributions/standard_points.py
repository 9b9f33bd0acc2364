"""Streams of points in standard normal space. Memory does not grow with their length."""

import warnings
from collections.abc import Iterator

import numpy as np
from scipy import special

from ...common.errors import one_of
from ...common.samples import Array, whole
from ..running.execution import choose_seed

SAMPLERS = ("monte_carlo", "latin_hypercube", "sobol")
_EDGE = 2.0**-54


def block_size(dimension: int) -> int:
    """The points handled at a time. It depends on nothing else, so that sums always round alike."""
    return max(256, min(2**15, 2**21 >> (dimension - 1).bit_length()))


def block_sizes(samples: int, dimension: int) -> list[int]:
    """`samples` split into blocks."""
    full, rest = divmod(samples, block_size(dimension))
    return [block_size(dimension)] * full + [rest] * (rest > 0)


def _shuffled(index: Array, size: int, keys: Array) -> Array:
    """Entries of a random permutation of range(size) that is never stored: a Feistel network with cycle walking."""
    bits = max(6, (size - 1).bit_length())
    result, pending = index.astype(np.uint64), np.arange(len(index))
    while len(pending):
        high_bits, low_bits = bits // 2, bits - bits // 2
        high, low = result[pending] >> low_bits, result[pending] & ((1 << low_bits) - 1)
        for key in keys:
            mixed = (low + key) * 0x9E3779B97F4A7C15
            mixed = (mixed ^ (mixed >> 32)) * 0xBF58476D1CE4E5B9
            high, low, high_bits, low_bits = low, high ^ (mixed >> (64 - high_bits)), low_bits, high_bits
        result[pending] = (high << low_bits) | low
        pending = pending[result[pending] >= size]
    return result


class Sampler:
    """Draws from one seed. Each `draw` continues the sequence, or makes one more whole Latin hypercube."""

    def __init__(self, method: str, dimension: int, seed: int, centred: bool = False) -> None:
        self.method = one_of("sampling method", method, SAMPLERS)
        self.dimension, self.centred = dimension, centred
        self._random = np.random.default_rng(seed)
        if method == "sobol":
            from scipy.stats import qmc

            self._sobol = qmc.Sobol(dimension, bits=52, rng=self._random)

    def draw(self, samples: int) -> Iterator[Array]:
        """Blocks of shape (n, dimension) that hold `samples` points in all."""
        latin = self.method == "latin_hypercube"
        keys = self._random.integers(2**63, size=(self.dimension * latin, 6), dtype=np.uint64)
        start = 0
        for size in block_sizes(samples, self.dimension):
            if self.method == "monte_carlo":
                yield self._random.standard_normal((size, self.dimension))
                continue
            if latin:
                strata = np.column_stack([_shuffled(np.arange(start, start + size), samples, key) for key in keys])
                uniform = (strata + (0.5 if self.centred else self._random.random(strata.shape))) / samples
            else:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "The balance properties")
                    uniform = self._sobol.random(size)
            start += size
            yield special.ndtri(np.clip(uniform, _EDGE, 1 - 2 * _EDGE))


def standard_points(
    samples: int, dimension: int, *, method: str = "monte_carlo", seed: int | None = None, centred: bool = False
) -> Array:
    """Points in standard space, shape (samples, dimension)."""
    return np.concatenate(list(Sampler(method, dimension, choose_seed(seed), centred).draw(whole("samples", samples))))
