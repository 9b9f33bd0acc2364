"""LDLᵀ of one sample's matrix in 6 × 6 blocks, each row of which is a `Simd` value."""

from ...common.compiled.kernels import routine
from ...common.compiled.simd import get, put, spread, where
from ...common.compiled.stages import piece
from ...common.samples import Array
from .arrays import Blocks


@routine
def _invert(block: Array, work: Array) -> int:
    """Gauss-Jordan in place. Return the count of negative pivots."""
    negative = 0
    for pivot in range(6):
        inverse, own = 1.0 / block[pivot, pivot], abs(get(work, 6) - pivot) < 0.5
        negative += not inverse > 0.0
        lead = where(own, 1.0, get(block, pivot)) * inverse
        for row in range(6):
            put(block, row, where(own, 0.0, get(block, row)) - block[row, pivot] * lead)
        put(block, pivot, lead)
    return negative


@piece
def factorise(plan: Blocks, matrix: Array, work: Array) -> int:
    """Eliminate every node, which leaves the loads' own block. Return the count of negative pivots."""
    starts, targets = plan.starts, plan.targets
    negative = done = 0
    for lane in range(work.shape[1]):
        work[6, lane] = lane
    for pivot in range(len(starts) - 1):
        first, last = starts[pivot], starts[pivot + 1]
        inverse = matrix[first]
        negative += _invert(inverse, work)
        for entry in range(first + 1, last):
            block = matrix[entry]
            for row in range(6):
                total = spread(0.0)
                for inner in range(6):
                    total += inverse[row, inner] * get(block, inner)
                put(work, row, total)
            for other in range(entry, last):
                a, b, c = get(matrix, (other, 0)), get(matrix, (other, 1)), get(matrix, (other, 2))
                d, e, f = get(matrix, (other, 3)), get(matrix, (other, 4)), get(matrix, (other, 5))
                target = targets[done]
                for row in range(6):
                    total = get(matrix, (target, row)) - work[0, row] * a - work[1, row] * b - work[2, row] * c
                    put(matrix, (target, row), total - work[3, row] * d - work[4, row] * e - work[5, row] * f)
                done += 1
            for row in range(6):
                put(block, row, get(work, row))
    return negative


@piece
def substitute(plan: Blocks, matrix: Array, nodes: Array, work: Array) -> None:
    """Each node's motion, from the multipliers of the two loads in the last row of `nodes`."""
    starts, rows = plan.starts, plan.rows
    for pivot in range(len(starts) - 2, -1, -1):
        first = starts[pivot]
        for row in range(6):
            total = spread(0.0)
            for entry in range(first + 1, starts[pivot + 1]):
                total -= get(matrix, (entry, row)) * get(nodes, rows[entry])
            put(work, row, total)
        for row in range(6):
            own = work[row]
            nodes[rows[first], row] = (own[0] + own[1]) + (own[2] + own[3]) + (own[4] + own[5])
