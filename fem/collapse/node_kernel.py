"""The nodes of a pushover: where they have moved and turned, and the loads and ground springs on them."""

import math

from ...common.compiled.kernels import inline
from ...common.compiled.stages import for_any_constant, piece
from ...common.samples import Array
from .arrays import ARM, HELD, HELD_LOAD, PUSHED, PUSHED_LOAD, WATCHED

_NEXT, _LAST = (1, 2, 0), (2, 0, 1)


@for_any_constant
@inline
def _turned(node: Array, point: Array, row: int) -> float:
    first = 3 + 3 * row
    return node[first] * point[ARM] + node[first + 1] * point[ARM + 1] + node[first + 2] * point[ARM + 2]


@piece
def place(motion: Array, earlier: Array, points: Array, point_nodes: Array, nodes: Array) -> float:
    """Fill `nodes` from `motion`. Return the farthest that a watched point has moved.

    A row of `nodes` has a displacement, a rotation and the sum of spins. The spin since the `earlier` nodes, which
    may be the same array, turns their rotation by Cayley's formula.
    """
    for index in range(len(nodes)):
        node, before = nodes[index], earlier[index]
        spin = motion[index, 3] - before[12], motion[index, 4] - before[13], motion[index, 5] - before[14]
        square = spin[0] * spin[0] + spin[1] * spin[1] + spin[2] * spin[2]
        share = 4.0 / (4.0 + square)
        for column in range(3):
            node[column], node[12 + column] = motion[index, column], motion[index, 3 + column]
            axis = before[3 + column], before[6 + column], before[9 + column]
            along = spin[0] * axis[0] + spin[1] * axis[1] + spin[2] * axis[2]
            for row in range(3):
                j, k, own = _NEXT[row], _LAST[row], axis[row]
                across = spin[j] * axis[k] - spin[k] * axis[j]
                node[3 + 3 * row + column] = own + share * (across + 0.5 * (along * spin[row] - square * own))
    farthest = 0.0
    for index in range(len(points)):
        node, point, square = nodes[point_nodes[index]], points[index], 0.0
        for row in range(3):
            moved = node[row] + _turned(node, point, row) - point[ARM + row]
            square += moved * moved
        farthest = max(farthest, square * point[WATCHED])
    return math.sqrt(farthest)


@piece
def add_loads(points: Array, point_nodes: Array, blocks: Array, nodes: Array, factors: Array, matrix: Array) -> None:
    """Loads keep their direction, and move with their rigid arms."""
    held, pushed = factors[HELD], factors[PUSHED]
    for index in range(len(points)):
        point, node = points[index], point_nodes[index]
        diagonal, loads = matrix[blocks[node, 0]], matrix[blocks[node, 1]]
        arm = _turned(nodes[node], point, 0), _turned(nodes[node], point, 1), _turned(nodes[node], point, 2)
        for first, column, factor in ((PUSHED_LOAD, 0, 1.0), (PUSHED_LOAD, 1, pushed), (HELD_LOAD, 1, held)):
            for i in range(3):
                j, k, force = _NEXT[i], _LAST[i], factor * point[first + i]
                moment = point[first + 3 + i] + arm[j] * point[first + k] - arm[k] * point[first + j]
                loads[i, column] -= force
                loads[3 + i, column] -= factor * moment
                for other in range(3 * column):
                    diagonal[3 + i, 3 + other] -= 0.5 * force * arm[other]
                    diagonal[3 + other, 3 + i] -= 0.5 * force * arm[other]
                    diagonal[3 + other, 3 + other] += force * arm[i]


@piece
def add_springs(springs: Array, places: Array, motion: Array, flat_matrix: Array) -> None:
    for entry in range(len(springs)):
        flat_matrix[places[entry, 0]] += springs[entry]
        flat_matrix[places[entry, 1]] += springs[entry] * motion[places[entry, 2], places[entry, 3]]


@piece
def gather(values: Array, ends: Array, count: int, out: Array) -> None:
    """The first `count` values of the nodes at each end of a pack, as rows of `out`."""
    for end in range(2):
        for lane in range(ends.shape[1]):
            node = ends[end, lane]
            for row in range(count):
                out[count * end + row, lane] = values[node, row]
