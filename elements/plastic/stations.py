"""The plastic beam's stations and unknowns, and the layout of its arrays.

The element is a simply supported beam on its chord. Its unknowns are the strain and the two curvatures at each
station, and six basic forces: the axial force, the torque, and the section's two moments at each end. A moment is
named for the deflection that it bends, so (my, mz) are (Mz, -My). Equilibrium holds at each station in the deflected
shape, which the curvatures give, so one element buckles and forms hinges. With ℓ a station's length, its energy is

    Σ ℓ (W(strains) - load forces · strains) + q · (deformation - load deformation - ∫ strains) - q · F q / 2,

where F is the elastic flexibility that the stations do not hold: shear, torsion, cracks and releases.
"""

import functools
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre

from ...common.samples import Array

INNER = 7
"""Stations between the ends come first. Then come the two ends, and a joint at each end if the model has any."""
SECTIONS, STATIONS = INNER + 2, INNER + 4

# Rows of an element's state: three strains a station, the basic forces, two gauges that are 1 at their event,
# and the largest tension and compression so far.
FORCES = 3 * STATIONS
YIELDING, PARTING, EXTREMES, ROWS = FORCES + 6, FORCES + 7, FORCES + 8, FORCES + 10
# The element's equations go on with its six deformations, the load factor and the residual.
DEFORMATIONS, FACTOR, RESIDUAL = FORCES + 6, FORCES + 12, FORCES + 13

# Fields of `geometry`: the chord, local y and z, the rigid arms, and 0 in the lanes that only fill up a pack.
CHORD, AXES, ARMS, LENGTH, COUNTED, GEOMETRY = 0, 3, 9, 15, 16, 17

# Fields of `stations`.
PLACE, SPAN, BOW = 0, 1, 2
"""The fraction of the element at which it stands, the length that it stands for, and the bow there (2)."""
ELASTIC = 4
"""The upper half of its elastic stiffness (6), which starts with the fibres' EA."""
TENSION, COMPRESSION, RADIUS = 10, 11, 12
"""The fibres' yield strains, and the distance to the farthest fibre."""
STRESSING, ROUND = 13, 16
"""The outer fibre's stress over the yield strength per unit of each force (3), and 1 if its moments add as vectors."""
STRETCHING, MEAN_STRETCH = 17, 20
"""Tensile strain over its limit per unit of each strain (3), and its share of the element's mean strain."""
LEVERS, FIELDS = 21, 23
"""What the fibres' y and z are multiplied by (2), so that the stations of a taper share their fibres."""


def _lobatto() -> tuple[Array, Array]:
    last = Legendre.basis(SECTIONS - 1)
    roots = np.sort(last.deriv().roots().real)
    points = np.concatenate([(roots - roots[::-1]) / 2, [-1.0, 1.0]])
    return (points + 1) / 2, 1 / (SECTIONS * (SECTIONS - 1) * last(points) ** 2)


PLACES, WEIGHTS = _lobatto()


def _influence() -> Array:
    """Each station's curvature is a kink. The diagonal then makes a uniform curvature exact."""
    xi = PLACES[:INNER]
    kinks = np.minimum.outer(xi, xi) * (1 - np.maximum.outer(xi, xi)) * WEIGHTS[:INNER]
    return kinks + np.diag(xi * (1 - xi) / 2 - kinks.sum(axis=1))


INFLUENCE = _influence()
"""The deflection at the inner stations is -L² times this, times their curvatures."""


class Elimination(NamedTuple):
    """How to condense an element's sparse, symmetric equations onto its deformations, three unknowns at a time.

    Pivot k has the entries `starts[k]` to `starts[k + 1]`: the upper half of its own 3 × 3 block, then three for each
    later unknown that it is coupled to. `rows` gives the unknown of each of these, and of the pivot's own first three.
    `targets` lists, in order, the entries that the products update. `slots[i, j]` is the entry of two unknowns.
    """

    starts: Array
    rows: Array
    targets: Array
    slots: Array


@functools.cache
def elimination(stations: int) -> Elimination:
    """The plan for an element with `SECTIONS` or `STATIONS` stations."""
    outer = [FORCES, *range(FORCES + 2, DEFORMATIONS), FACTOR, RESIDUAL]
    pivots = [(3 * station, outer) for station in range(INNER, stations)]
    for station in range(INNER):
        pivots.append((3 * station, [row for row in range(3 * station + 3, 3 * INNER) if row % 3] + outer))
    pivots.append((FORCES, [*range(FORCES + 3, DEFORMATIONS + 3), FACTOR, RESIDUAL]))
    pivots.append((FORCES + 3, list(range(DEFORMATIONS, RESIDUAL + 1))))
    pairs: list[tuple[int, int]] = []
    starts = [0]
    for first, later in pivots:
        own = range(first, first + 3)
        pairs += [*combinations_with_replacement(own, 2), *((row, other) for other in later for row in own)]
        starts.append(len(pairs))
    pairs += combinations_with_replacement(range(DEFORMATIONS, RESIDUAL + 1), 2)
    slots, (left, right) = np.zeros((RESIDUAL + 1, RESIDUAL + 1), dtype=np.uint32), np.array(pairs).T
    slots[left, right] = slots[right, left] = np.arange(len(pairs))
    targets = [slots[pair] for _, later in pivots for pair in combinations_with_replacement(later, 2)]
    return Elimination(np.array(starts, np.uint32), np.array(right, np.uint32), np.array(targets, np.uint32), slots)
