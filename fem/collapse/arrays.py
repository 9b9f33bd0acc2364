"""The arrays that the pushover's kernels work on. Elements lie in packs of eight, along the last axis.

A state is one array of rows of eight: `ROWS` for each pack, one for each node with its displacement and the sum of
its spins, and a last one with the factors on the loads.
"""

from typing import NamedTuple

from ...common.samples import Array
from ...elements.plastic.stations import Elimination

PUSHED, UNIT, HELD = range(3)
"""The last row of a state. In a change of state, `UNIT` multiplies the residual."""

ARM, WATCHED, HELD_LOAD, PUSHED_LOAD, POINT_FIELDS = 0, 3, 4, 10, 16
"""Fields of a point: its arm from its node, 1 if the displacement limit applies to it, and its loads."""

FORCE, REACH, PEAK, RESIDUAL_SHARE, FACING, CURVE_FIELDS = range(6)
"""Fields of a soil spring's curve."""

NODE_FIELDS = 15
"""A node's displacement, the rows of its rotation, and the sum of its spins."""

WIDE = 14
"""An element's matrix has its twelve motions, the pushed load and the residual."""


class Structure(NamedTuple):
    """The numbers of one sample.

    The first five are those of `elements.plastic`, pack by pack. `points` carry all loads on nodes. `cracks` is
    (packs or 0, 2, 12, 8): at each end, six section forces per unit of the basic forces and the two load factors,
    then the matrix of (K / toughness)². `soil_rows` (springs, 2, 12) give each spring's motion.
    """

    geometry: Array
    stations: Array
    fibres: Array
    flexibility: Array
    loads: Array
    cracks: Array
    points: Array
    imposed: Array
    springs: Array
    soil_rows: Array
    soil_curves: Array
    soil_knots: Array


class Blocks(NamedTuple):
    """The matrix in blocks of a node by a node, in the form of an `Elimination`.

    The loads are a last node, whose first two columns are the pushed load and the residual. Its diagonal block comes
    after the pivots' entries. One more block takes what belongs to fully fixed nodes.
    """

    starts: Array
    rows: Array
    targets: Array


class Topology(NamedTuple):
    """What all samples share. A place is an index into the flat matrix.

    `ends` is (packs, 2, 8). `scatter` pairs a place in an element's matrix with one in the structure's, pack by pack
    from `starts[0]`; `starts[1]` does the same for the soil's springs, which have a kind, a count of knots, and how
    many springs back their leader is, or 0.
    `node_blocks` are each node's diagonal block and its loads' block. A spring's entry has its place, its
    residual's place, and the place of its motion in the state. `cleared` and `ones` are the places of supports.
    """

    plan: Elimination
    blocks: Blocks
    fibre_counts: Array
    ends: Array
    starts: Array
    scatter: Array
    soil_kinds: Array
    point_nodes: Array
    node_blocks: Array
    spring_places: Array
    cleared: Array
    ones: Array


class Work(NamedTuple):
    """What the kernels write. `states` holds the trial state, the last one kept, a change, and two predictors."""

    states: Array
    plastic: Array
    whole: Array
    kept_nodes: Array
    nodes: Array
    response: Array
    soil_response: Array
    entries: Array
    gradients: Array
    matrix: Array
    flat_matrix: Array
    ends: Array
    narrow: Array
    wide: Array
    flat_wide: Array
    rows: Array
    report: Array


TRIAL, KEPT, CHANGE, TANGENT, KEPT_TANGENT, STATES = range(6)
"""The `states`."""

SLOPE, MOVED, FOLDED, YIELDED, PARTED, MOVING, TURNING, STRAINING, ITERATIONS, REPORTS = range(10)
"""The `report` of a state in balance.

The tangent is per unit of the pushed loads' work: it changes the factor by `SLOPE`, a node's place by at most
`MOVING`, a node's or a station's angle by `TURNING`, and a strain by `STRAINING` times the yield strain.
"""

LIMIT, TOTAL, STEP = range(3)
"""The one row of `settings`: the displacement limit, the pushed loads' total size, and the option `step`."""

AT_LIMIT, FOLDED_UP, FELL, FELL_UNDER_HOLD, STALLED, UNLOADED = range(6)
"""How a path ends. The last two are no answer."""
