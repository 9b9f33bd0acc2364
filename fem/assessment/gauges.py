"""What a weld's hot-spot stresses are made of: a few sums of section forces, and the factors on them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from ...common.samples import Array

End = tuple[str, str]
"""A member and one of its nodes."""


@dataclass(frozen=True, eq=False)
class Channel:
    """A sum over members' ends of their six section forces times `weights` (..., 6). Equal `key`s are equal sums."""

    key: Hashable
    weights: dict[End, Array]

    def read(self, forces: Callable[[End], Array]) -> Array:
        """Its values (..., instants), from each end's `forces` (..., 6, instants)."""
        terms = [(weights[..., None] * forces(end)).sum(axis=-2) for end, weights in self.weights.items()]
        return sum(terms[1:], terms[0])


@dataclass(frozen=True, eq=False)
class Gauge:
    """The stress at the hot spots is `factors` (..., hot spots, channels) times the `channels`.

    The first channel is the member's axial force. The factors may depend on how the `neighbours`, the axial forces of
    the joint's other braces, go with it: `factors` takes their ratios to it, of shape (..., neighbours).
    """

    channels: tuple[Channel, ...]
    factors: Callable[[Array], Array]
    neighbours: tuple[Channel, ...] = ()

    @property
    def ends(self) -> list[End]:
        return list(dict.fromkeys(end for item in self.channels + self.neighbours for end in item.weights))

    def moved(self, end: End, to: End) -> "Gauge":
        """The same gauge, reading one end's forces from another."""

        def each(channels: tuple[Channel, ...]) -> tuple[Channel, ...]:
            return tuple(
                Channel(item.key, {to if at == end else at: row for at, row in item.weights.items()})
                for item in channels
            )

        return Gauge(each(self.channels), self.factors, each(self.neighbours))

    def stress(self, forces: Callable[[End], Array], *, varying: bool) -> Array:
        """(..., hot spots, instants). If `varying`, the load path is that of the forces' changes over the instants."""
        values = np.stack(np.broadcast_arrays(*(item.read(forces) for item in self.channels + self.neighbours)), -2)
        count = len(self.channels)
        moving = values - values.mean(axis=-1, keepdims=True) if varying else values
        products = np.sum(moving * moving[..., :1, :], axis=-1)
        return self.factors(ratios(products[..., count:], products[..., :1])) @ values[..., :count, :]


def ratios(covariance: Array, variance: Array) -> Array:
    """The least-squares slope of other forces on one that has this `variance`."""
    return covariance / np.where(variance > 0, variance, np.inf)
