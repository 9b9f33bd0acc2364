"""A structure's matrices as sums of parts, and their assembly for one sample."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ...common.samples import TABLE, Array
from ...elements.algebra import apply, congruent, transpose


@dataclass(frozen=True, eq=False)
class Part:
    """Like items whose matrices are strainᵀ · rigidity · strain, on the degrees of freedom `dofs` (items, m).

    `strain` is (items, r, m, samples) and `rigidity` (items, r, r, samples). Keeping the factors apart saves work
    where only one varies, and gives forces and energies free of the rounding that rigid motion would bring.
    """

    dofs: Array = field(metadata=TABLE)
    strain: Array
    rigidity: Array

    def matrix(self) -> Array:
        return congruent(self.strain, self.rigidity)

    def scaled(self, factor: float | Array) -> "Part":
        return Part(self.dofs, self.strain, self.rigidity * factor)

    def only(self, items: Array) -> "Part":
        return Part(self.dofs[items], self.strain[items], self.rigidity[items])

    @property
    def varies(self) -> bool:
        return self.strain.shape[-1] > 1 or self.rigidity.shape[-1] > 1


def scatter(dofs: Array, values: Array, size: int) -> Array:
    """Add up `values` (*dofs.shape, samples) by degree of freedom: (size, samples)."""
    count = dofs.size
    adder = sparse.csc_array((np.ones(count), dofs.ravel(), np.arange(count + 1)), shape=(size, count))
    return adder @ values.reshape(count, -1)


def forces(parts: Iterable[Part], motion: Array) -> Array:
    """The parts' matrix times `motion` (dofs, samples)."""
    total = np.zeros((len(motion), 1))
    for part in parts:
        resisted = apply(part.rigidity, apply(part.strain, motion[part.dofs]))
        total = total + scatter(part.dofs, apply(transpose(part.strain), resisted), len(motion))
    return total


def quadratic(parts: Iterable[Part], motion: Array) -> Array:
    """motionᵀ · matrix · motion for each sample."""
    total = np.zeros(motion.shape[-1])
    for part in parts:
        strain = apply(part.strain, motion[part.dofs])
        total = total + (strain * apply(part.rigidity, strain)).sum(axis=(0, 1))
    return total


def assemble(parts: Sequence[Part], rows: Array, columns: Array, size: int) -> sparse.csc_array:
    """The matrix of parts that have one sample, between two lists of degrees of freedom."""
    row_of, column_of = np.full((2, size), -1, dtype=np.int32)
    row_of[rows], column_of[columns] = np.arange(len(rows)), np.arange(len(columns))
    entries = [(np.zeros(0), row_of[:0], row_of[:0])]
    for part in parts:
        values, i, j = np.broadcast_arrays(
            part.matrix()[..., 0], row_of[part.dofs][:, :, None], column_of[part.dofs][:, None]
        )
        kept = (values != 0) & (i >= 0) & (j >= 0)
        entries.append((values[kept], i[kept], j[kept]))
    values, i, j = (np.concatenate(column) for column in zip(*entries, strict=True))
    return sparse.csc_array((values, (i, j)), shape=(len(rows), len(columns)))
