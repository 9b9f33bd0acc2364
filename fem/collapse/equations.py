"""The order of a pushover's equations, and where each element's terms go in their matrix."""

from collections.abc import Sequence

import numpy as np

from ...common.compiled.simd import WIDTH
from ...common.samples import Array
from ..frame.assembly import Part
from ..frame.frame import Layout
from ..solvers.batched import System
from .arrays import WIDE, Blocks

_BLOCK = 6 * WIDTH


def indices(values: Array | Sequence[int]) -> Array:
    """The one type of index that the kernels are compiled for."""
    return np.ascontiguousarray(values, dtype=np.uint32)


class Equations:
    """Those of the nodes that can move, joined by elements with these `ends` (elements, 2). The loads come last."""

    def __init__(self, layout: Layout, ends: Array) -> None:
        self.nodes = count = len(layout.master)
        links = Part(ends, np.ones((len(ends), 1, 2, 1)), np.ones((len(ends), 1, 1, 1)))
        system = System.of([links], np.unique(layout.free // 6), count)
        order, starts, below = np.append(system.dofs, count), system.pattern.l_starts, system.pattern.l_rows
        last = len(order) - 1
        columns = [np.array([k, *below[starts[k] : starts[k + 1]], last]) for k in range(last)] + [np.array([last])]
        self._rank = np.append(system.equation, last).astype(np.int64)
        self._keys = np.concatenate([k * len(order) + column for k, column in enumerate(columns)])
        self._size, self.count = len(order), len(self._keys) + 1
        pairs = [order[column[1:]][np.array(np.triu_indices(len(column) - 1))] for column in columns]
        targets = self.block(*np.concatenate(pairs, axis=1))
        firsts = np.cumsum([0, *map(len, columns[:-1])])
        self.blocks = Blocks(firsts.astype(np.int64), indices(order[np.concatenate(columns)]), indices(targets))
        self._fixed = np.zeros((count + 1, WIDTH), dtype=bool)
        self._fixed[layout.fixed // 6, layout.fixed % 6] = True
        self._owners, self._others = order[self._keys // len(order)], order[self._keys % len(order)]

    def block(self, first: Array, second: Array) -> Array:
        """The block of two nodes, or the spare one if either is fixed or the second is eliminated earlier."""
        row, column = self._rank[first], self._rank[second]
        found = np.searchsorted(self._keys, row * self._size + column)
        return np.where((row >= 0) & (row <= column), found, self.count - 1)

    def place(self, first: Array, row: Array | int, second: Array, column: Array | int) -> Array:
        """Where a component of one node meets one of another in the flat matrix."""
        return self.block(first, second) * _BLOCK + row * WIDTH + column

    def node_blocks(self) -> Array:
        nodes = np.arange(self.nodes)
        return indices(np.stack([self.block(nodes, nodes), self.block(nodes, np.array(self.nodes))], axis=1))

    def supports(self) -> tuple[Array, Array]:
        """The places of supported components: all of their rows and columns, and their diagonal."""
        rows, columns = self._fixed[self._owners][:, :6, None], self._fixed[self._others][:, None]
        diagonal = (self._owners == self._others)[:, None, None] & np.eye(6, WIDTH, dtype=bool)
        return indices(np.flatnonzero(rows | columns)), indices(np.flatnonzero(rows & diagonal))

    def scatter(self, ends: Array) -> tuple[Array, Array]:
        """For elements with these ends, pairs of a place in their pack's upper half and one in the matrix.

        Also the first pair of each pack.
        """
        nodes = np.column_stack([np.repeat(ends, 6, axis=1), np.full((len(ends), 2), self.nodes)])
        parts, (row, column) = np.arange(WIDE) % 6, np.indices((WIDE - 1, WIDE))
        target = self.place(nodes[:, row], parts[row], nodes[:, column], parts[column])
        lanes = np.arange(len(ends))[:, None, None] % WIDTH
        source = (np.minimum(row, column) * WIDE + np.maximum(row, column)) * WIDTH + lanes
        used = target < (self.count - 1) * _BLOCK
        firsts = np.append(0, np.cumsum(used.sum(axis=(1, 2))))
        return indices(np.stack([source[used], target[used]], axis=1)), np.append(firsts[:-1:WIDTH], firsts[-1])
