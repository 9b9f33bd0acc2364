"""Pushing a block of samples, one after another."""

from dataclasses import dataclass

import numpy as np

from ...common.compiled.simd import WIDTH
from ...common.compiled.stages import link
from ...common.samples import Array, Value, stack
from ...elements.algebra import apply
from ...elements.plastic.stations import EXTREMES, FORCES, YIELDING
from ..frame.frame import Frame
from ..frame.loading import Loading
from ..model.geometry import norm
from .arrays import FELL, HELD, ITERATIONS, PUSHED, PUSHED_LOAD
from .basic_system import BasicSystem
from .bows import member_bows
from .lines import Line
from .options import Options
from .packing import Packing, reset
from .path_kernel import follow
from .plastic_group import JointHinges, PlasticGroup

MOST_POINTS = 3000
"""Of a path with steps of the usual length. One that needs more has stalled."""
_LAST_STRETCH, _STILL_RISING = 0.9, 1.005
"""A path is still rising if it ends at its highest factor, which grew by the second since the first share of it."""


@dataclass(frozen=True, eq=False)
class Paths:
    """What `follow` gives for each sample. `curves` holds its points, and `states` that at its peak.

    `history` has the state at every point of the last sample, if it was recorded, and `stations` that sample's fields.
    """

    ending: Array
    factor: Array
    first_yield: Array
    iterations: Array
    curves: list[Array]
    states: Array
    history: Array
    stations: Array

    @property
    def rising(self) -> Array:
        found = np.zeros(len(self.curves))
        for sample, curve in enumerate(self.curves):
            if self.ending[sample] < FELL and (last := curve[-1, 1]) >= self.factor[sample]:
                moved = np.maximum.accumulate(curve[:, 0])
                found[sample] = last > _STILL_RISING * np.interp(_LAST_STRETCH * moved[-1], moved, curve[:, 1])
        return found


class Pusher:
    """A block under its held and pushed `loadings`, with its members' yield `strength` and measured `bows` in m."""

    def __init__(
        self, frame: Frame, loadings: list[Loading], options: Options, strength: Array, bows: Array, lines: list[Line]
    ) -> None:
        self.frame, self.options, groups = frame, options, []
        for place, beams in enumerate(frame.groups):
            basic = BasicSystem(beams)
            loads = [basic.carry(loading.members[place]) for loading in loadings]
            groups.append(PlasticGroup(basic, loads, strength[beams.member, None], options))
        self.packing = Packing(frame, groups, loadings)
        self._bows, self._directions = member_bows(self.packing, options, lines, bows, strength)

    def push(self, hinges: JointHinges | None, record: bool = False) -> Paths:
        topology, structures = self.packing.structures(self._bows, self._directions, hinges)
        work, count = self.packing.work(topology, hinges is not None), self.frame.count
        curve = np.zeros((int(MOST_POINTS / self.options.step), 2))
        history = np.zeros((1 + record * len(curve), work.states.shape[1], WIDTH))
        found, curves, states, points = np.zeros((4, count)), [], np.zeros((count, *history.shape[1:])), 0
        for sample, (structure, settings) in enumerate(zip(structures, self._settings(), strict=True)):
            history[0] = 0.0
            link(structure, topology, work)
            ending, points, factor, first_yield = follow(structure, topology, reset(work), settings, curve, history)
            first_yield = np.inf if first_yield < 0 else first_yield
            found[:, sample], states[sample] = (ending, factor, first_yield, work.report[ITERATIONS]), history[0]
            curves.append(curve[:points].copy())
        stations = np.moveaxis(structure.stations, -1, 1).reshape(-1, *structure.stations.shape[1:3])
        kept = history[1 : points + 1].copy(), stations[: self.packing.count]
        return Paths(found[0].astype(int), found[1], found[2], found[3], curves, states, *kept)

    def _settings(self) -> Array:
        limit: Value | None = self.options.displacement_limit
        assert limit is not None
        pushed = self.packing.points[:, PUSHED_LOAD:]
        total = norm(pushed[:, :3]).sum(axis=0) + norm(pushed[:, 3:]).sum(axis=0) / limit
        total = np.where(total > 0, total, np.inf) + np.zeros(self.frame.count)
        return np.array(stack([limit, total, self.options.step]).T[:, None], order="C")

    def at_ends(self, states: Array) -> tuple[Array, Array, Array]:
        """In one state for each sample: the arrays of `EndForces`, and the largest share of a strength in shear."""
        packing, members, count = self.packing, len(self.frame.layout.member_index), len(states)
        forces, extremes, shear = np.zeros((members, 2, 6, count)), np.zeros((members, 2, count)), np.zeros(count)
        for group, rows in zip(packing.groups, np.split(packing.unpacked(states), packing.firsts[1:-1]), strict=True):
            beams, (held, pushed) = group.beams, group.loads
            own = apply(group.basic.ends.reshape(len(beams), 12, 6, -1), rows[:, FORCES : FORCES + 6])
            own = (
                own.reshape(len(beams), 2, 6, -1)
                + held.ends * states[:, -1, HELD]
                + pushed.ends * states[:, -1, PUSHED]
            )
            elements, ends = np.nonzero(beams.fraction == [0, 1])
            forces[beams.member[elements], ends] = own[elements, ends]
            np.maximum.at(extremes, beams.member, rows[:, EXTREMES : EXTREMES + 2])
            share = group.shear_share(own).max(axis=1)
            shear = np.maximum(shear, np.where((rows[:, YIELDING] >= 1) | (share > 1), share, 0.0).max(axis=0))
        return forces, extremes, shear
