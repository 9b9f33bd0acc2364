"""Straight pieces of members, as a fluid sees them."""

from dataclasses import dataclass

import numpy as np

from ..common.samples import Array, Value, assign


@dataclass(frozen=True, eq=False)
class Spans:
    """Straight pieces of any length. The last axis of each array holds the samples, or one entry that all share.

    A line load q on a span is handed over as its *moments*: the integrals of q·Pk(2t − 1) over its length, for the
    Legendre polynomials P0 to P3, with t running from 0 to 1. They give exact nodal loads for cubic beams.

    Attributes:
        start: Coordinates, (spans, 3, samples).
        end: Coordinates, (spans, 3, samples).
        diameter: At the start and the end, without marine growth, (spans, 2, samples).
    """

    start: Array
    end: Array
    diameter: Array

    def __post_init__(self) -> None:
        assign(self, **{name: np.array(array, float, order="C") for name, array in vars(self).items()})

    def __len__(self) -> int:
        return len(self.start)

    @property
    def samples(self) -> int:
        return max(self.start.shape[-1], self.end.shape[-1], self.diameter.shape[-1])

    def part(self, samples: slice) -> "Spans":
        """The same spans for some of the samples."""
        arrays = (self.start, self.end, self.diameter)
        return Spans(*(array[..., samples] if array.shape[-1] > 1 else array for array in arrays))

    def above(self, datum: Value) -> "Spans":
        """The same spans with z counted from `datum`."""
        if not np.any(datum):
            return self
        shift = np.array([[0.0], [0.0], [1.0]]) * datum
        return Spans(self.start - shift, self.end - shift, self.diameter)

    def between(self, bottom: Array, top: Array) -> tuple[Array, Array]:
        """Where each span enters and leaves each layer (layers, samples or 1): two t, (spans, layers, samples or 1).

        The two are equal for a span that misses a layer. A level span on an edge belongs to the layer above.
        """
        z, dz = self.start[:, None, 2], (self.end - self.start)[:, None, 2]
        level, middle = np.abs(dz) < 1e-9, z + dz / 2 + 1e-9
        one, other = (np.clip((edge - z) / np.where(level, 1.0, dz), 0, 1) for edge in (bottom, top))
        inside = (middle >= bottom) & (middle < top)
        return np.where(level, 0.0, np.minimum(one, other)), np.where(level, inside, np.maximum(one, other))
