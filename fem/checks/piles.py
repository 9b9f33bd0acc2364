"""The axial capacity of piles in the soil."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...codes.actions import pile_factor
from ...common.compiled.simd import WIDTH
from ...common.samples import Array
from ...elements.soil.curves import LINEAR, POLYLINE, Curve
from ...elements.soil.kernel import resistance
from ..frame.frame import Frame, Index
from ..frame.soil_springs import AXIAL, soil_springs
from ..joints.connections import typical
from ..model.model import Model
from ..storms.load_cases import LoadCases
from ..storms.search import Measure
from ..storms.states import States
from .stations import Check

_NO_PULL = 1e-9
"""The share of its capacity in compression that a pile with no shaft friction is given in tension, for rounding."""


def find_piles(model: Model) -> dict[str, tuple[str, ...]]:
    """The members in the soil that hang together below its surface, by the name of the highest."""
    if model.soil is None:
        return {}
    buried = {name for name, place in model.nodes.items() if typical(model.soil.surface - place[2]) > 1e-9}
    piles: list[tuple[set[str], list[str]]] = []
    for name, member in model.members.items():
        if nodes := buried.intersection(member.nodes):
            met = [pile for pile in piles if pile[0] & nodes]
            piles = [pile for pile in piles if pile not in met]
            piles.append((nodes.union(*(pile[0] for pile in met)), [*(n for pile in met for n in pile[1]), name]))
    height = {name: max(typical(model.nodes[n][2]) for n in model.members[name].nodes) for _, m in piles for name in m}
    return {max(members, key=height.__getitem__): tuple(members) for _, members in piles}


def _ultimate(curve: Curve) -> Array:
    if curve.kind == LINEAR:
        return np.where(curve.force > 0, np.inf, 0.0)
    if curve.kind == POLYLINE:
        return curve.force * np.max(np.broadcast_arrays(*(height for _, height in curve.knots)), axis=0)
    return np.maximum(resistance(curve, 3 * curve.reach), resistance(curve, 1e3 * curve.reach))


def capacities(frame: Frame, piles: Sequence[Sequence[str]]) -> Array:
    """The peaks of the shaft's t-z curves, and those with the tip's added: (piles, 2, samples), in N."""
    pile_of = np.full(len(frame.layout.member_index), len(piles))
    for index, members in enumerate(piles):
        pile_of[[frame.layout.member_index[name] for name in members]] = index
    total = np.zeros((len(piles) + 1, 2, frame.count))
    for springs in soil_springs(frame):
        if springs.directions == AXIAL:
            for sense in (1,) if springs.facing else (0, 1):
                np.add.at(total[:, sense], pile_of[springs.beams.member[springs.elements]], _ultimate(springs.curve))
    return total[:-1]


class PileCheck(Check):
    """The largest axial force along each pile, over its capacity with the code's factor."""

    def __init__(self, cases: LoadCases, code: str, piles: Mapping[str, Sequence[str]]) -> None:
        self.cases, self.code, self.labels, self.piles = cases, code, {"member": list(piles)}, list(piles.values())

    def _axial(self, states: States, chosen: Array, phases: Array) -> Array:
        """The largest tension and compression: (piles, 2, states)."""
        counts = np.diff(states.structure.first_stations)
        member = np.concatenate(
            [np.repeat(b.member, n // len(b)) for b, n in zip(states.frame.groups, counts, strict=True)]
        )
        index = states.frame.layout.member_index
        stations = [np.isin(member, [index[name] for name in members]) for members in self.piles]
        out = np.empty((len(self), 2, len(chosen) + WIDTH))
        for first, packs, forces in states.forces(chosen, phases):
            for pile, own in enumerate(stations):
                axial = forces[: len(packs), own, 0]
                out[pile, :, first : first + WIDTH * len(packs)] = axial.max(axis=1).ravel(), -axial.min(axis=1).ravel()
        return np.maximum(out[..., : len(chosen)], 0.0)

    def _allowed(self, states: States, loading: int) -> tuple[Array, float]:
        found = states.kept("capacities", lambda: capacities(states.frame, self.piles))
        return np.maximum(found, _NO_PULL * found[:, 1:]), pile_factor(self.code, self.cases.loadings[loading].extreme)

    def measure(self, states: States, loading: int, index: Index) -> Measure:
        capacity, factor = self._allowed(states, loading)
        return lambda chosen, phases, _: (
            factor * (self._axial(states, chosen, phases) / capacity[..., chosen]).max(axis=1)
        )

    def describe(self, states: States, loading: int, phases: Array, at: Mapping[int, int]) -> Iterator[dict[str, Any]]:
        capacity, factor = self._allowed(states, loading)
        axial = self._axial(states, np.zeros(len(phases), dtype=np.intp), phases)
        for item, state in at.items():
            sense = int((axial[item, :, state] / capacity[item, :, 0]).argmax())
            yield {
                "equation": ("pile in tension", "pile in compression")[sense],
                "axial_force": float((1 - 2 * sense) * axial[item, sense, state]),
                "tension_capacity": float(capacity[item, 0, 0]),
                "compression_capacity": float(capacity[item, 1, 0]),
                "resistance_factor": factor,
                "notes": "",
            }
