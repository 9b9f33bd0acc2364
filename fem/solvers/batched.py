"""Many samples' matrices on one ordering and one sparsity pattern, in packs of eight for the kernels."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...common.compiled.simd import WIDTH, work_array
from ...common.samples import Array
from ..frame.assembly import Part
from . import sparse_kernel


def contiguous(array: Array) -> Array:
    """The one type of array that kernels are compiled for."""
    return np.require(array, float, ["C", "W", "A"])


def packed(array: Array, count: int) -> Array:
    """An array (..., samples or 1) as (packs, ..., WIDTH). The last pack is filled up with the last sample."""
    packs = -(-count // WIDTH)
    out = work_array(packs, *array.shape[:-1])
    index = np.minimum(np.arange(packs * WIDTH), array.shape[-1] - 1).reshape(packs, WIDTH)
    out[...] = np.moveaxis(array[..., index], -2, 0)
    return out


def unpacked(array: Array, count: int) -> Array:
    return np.moveaxis(array, 0, -2).reshape(*array.shape[1:-1], len(array) * WIDTH)[..., :count]


def _coupling(part: Part) -> Array:
    """Which entries of each item's matrix can be other than zero."""
    strain, rigidity = ((factor != 0).any(axis=-1).astype(np.float32) for factor in (part.strain, part.rigidity))
    coupled = strain.swapaxes(1, 2) @ rigidity @ strain > 0
    return coupled | coupled.swapaxes(1, 2)


@dataclass(frozen=True, eq=False)
class System:
    """Equations in a fill-reducing order: the `dofs` of each, and the `equation` of each dof, or -1."""

    dofs: Array
    equation: Array
    keys: Array
    pattern: sparse_kernel.Pattern

    @staticmethod
    def of(parts: Sequence[Part], dofs: Array, size: int) -> "System":
        """The system that holds every sum of these parts, on the degrees of freedom `dofs`."""
        entries = [dofs * (size + 1)]
        for part in parts:
            entries.append((part.dofs[:, :, None] * size + part.dofs[:, None])[_coupling(part)])
        return _analyse(np.concatenate(entries).astype(np.int64).tobytes(), len(dofs), size)

    def slots(self, dofs: Array) -> Array:
        """Where each entry of items' matrices is stored, or -1: (items, m, m)."""
        equations = self.equation[dofs].astype(np.int64)
        row, column = equations[:, :, None], equations[:, None]
        keys = column * len(self.dofs) + row
        places = np.searchsorted(self.keys, keys)
        return np.where((row >= 0) & (row <= column) & (np.append(self.keys, -1)[places] == keys), places, -1).astype(
            np.int32
        )

    def _assembled(self, parts: Sequence[Part], count: int, packs: int) -> Iterator[tuple[int, Array]]:
        """The sum of the parts, some packs at a time in one array that is used again, and their first sample."""
        shared, matrices, varying = work_array(1, len(self.keys)), work_array(packs, len(self.keys)), []
        for part in parts:
            arrays = contiguous(part.strain), contiguous(part.rigidity), self.slots(part.dofs)
            work = work_array(2, *part.strain.shape[1:3])
            if part.varies:
                varying.append((arrays, work))
            else:
                sparse_kernel.add_part(*arrays, 0, shared, work)
        for start in range(0, count, packs * WIDTH):
            used = matrices[: -(-(count - start) // WIDTH)]
            used[:] = shared
            for arrays, work in varying:
                sparse_kernel.add_part(*arrays, start, used, work)
            yield start, used

    def matrices(self, parts: Sequence[Part], count: int) -> Array:
        """The sum of the parts for `count` samples: (packs, entries, WIDTH)."""
        return next(self._assembled(parts, count, -(-count // WIDTH)))[1]

    def factor_space(self) -> Array:
        return work_array(len(self.pattern.l_rows) + len(self.dofs))

    def solve(self, parts: Sequence[Part], loads: Array, count: int) -> Array:
        """Motions (dofs, samples) under loads (dofs, samples). They are NaN where a matrix is not positive definite."""
        out, motion = np.empty((len(self.dofs), count)), np.zeros((len(self.equation), count))
        work, forces = (self.factor_space(), work_array(2, len(self.dofs))), contiguous(loads[self.dofs])
        for start, matrices in self._assembled(parts, count, 1 + 4000 // (len(self.keys) + 1)):
            sparse_kernel.solve_each(self.pattern, matrices, start, forces, out, *work)
        motion[self.dofs] = out
        return motion


@functools.lru_cache(maxsize=8)
def _analyse(entries: bytes, count: int, size: int) -> System:
    """The first `count` entries are the diagonal. Chunks of one run share their pattern, so the last few are kept."""
    rows, columns = np.divmod(np.frombuffer(entries, dtype=np.int64), size)
    dofs, equation = rows[:count], np.full(size, -1, dtype=np.int32)
    equation[dofs] = np.arange(count)
    kept = (equation[rows] >= 0) & (equation[columns] >= 0)
    rows, columns = rows[kept], columns[kept]
    if count:
        dominant = np.where(rows == columns, float(len(rows)), -1.0)
        graph = sparse.csc_array((dominant, (equation[rows], equation[columns])), shape=(count, count))
        order = splu(graph, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}).perm_c
        dofs = dofs[np.argsort(order)]
        equation[dofs] = np.arange(count)
    i, j = equation[rows].astype(np.int64), equation[columns].astype(np.int64)
    keys = np.unique((j * count + i)[i <= j])
    starts = np.searchsorted(keys, np.arange(count + 1) * count).astype(np.int32)
    upper = (keys % max(count, 1)).astype(np.int32)
    row_starts, scratch = np.zeros(count + 1, dtype=np.int32), np.zeros((2, count), dtype=np.int32)
    sparse_kernel.row_patterns(starts, upper, row_starts, row_starts[:0], *scratch)
    row_columns = np.zeros(row_starts[-1], dtype=np.int32)
    sparse_kernel.row_patterns(starts, upper, row_starts, row_columns, *scratch)
    owners = np.repeat(np.arange(count, dtype=np.int32), np.diff(row_starts))
    row_columns = row_columns[np.lexsort((row_columns, owners))]
    by_column = np.argsort(row_columns, kind="stable")
    l_starts = np.searchsorted(row_columns[by_column], np.arange(count + 1)).astype(np.int32)
    places = np.argsort(by_column).astype(np.int32)
    pattern = sparse_kernel.Pattern(starts, upper, l_starts, owners[by_column], row_starts, row_columns, places)
    return System(dofs, equation, keys, pattern)
