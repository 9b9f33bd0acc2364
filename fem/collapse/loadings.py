"""A pushover under one set of loads, such as one heading of a storm, for every sample of a model."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import loads as kinds
from ...common.errors import ConvergenceError, InputError
from ...common.memory import keeps_per_sample
from ...common.samples import Array, stack, take
from ..frame import blocks
from ..frame.frame import Batch, Frame, Index, columns
from ..frame.freeze import freeze
from ..frame.loading import Loading, combination, warn_of_bare_sections, wave_phase
from ..frame.soil_springs import warn_about_soil
from ..model.model import Model
from ..solvers.strategy import checked_factor
from ..statics.analysis import at_rest
from ..storms.headings import StormLoading
from . import cautions
from .arrays import FELL_UNDER_HOLD, STALLED, UNLOADED
from .cautions import warn_samples
from .history import traced
from .joint_strengths import EndForces, JointStrengths
from .lines import lines_of
from .options import Options
from .path import CollapsePath
from .paths import Pusher
from .plastic_group import JointHinges

_FINER = 4
"""The least elements of a member whose section or axial force varies along it, or that has a load of its own."""
_JOINT_PASSES, _JOINTS_SETTLED, _JOINTS_UNSETTLED, _LEAST_RELAXATION = 8, 2e-3, 0.02, 0.1
"""Joints' strengths follow the forces at the peak, pass by pass, until the factor changes by less than the second."""
_KEPT_MEMBER = 60
"""The floats that a member keeps for each sample: its end forces at the peak, in a few copies, and its joints."""
_HANGING = 100.0
"""A severed member is made this many times as strong, since its own folding is no collapse of the structure."""
_MUCH_SHEAR = 0.35
"""The share of its strength in shear and torsion at which a section has lost 6 % of that in bending."""


def _divided(model: Model) -> Model:
    """The model with more elements where the stations of one would be too far apart."""
    twin, ends = model.copy(), [node for member in model.members.values() for node in member.nodes]
    tips = {node for node, count in zip(*np.unique(ends, return_counts=True), strict=True) if count == 1}
    tips -= {*model.supports, *(member.loose_node for member in model.members.values())}
    weighed = any(isinstance(load, kinds.Gravity | kinds.GroundAcceleration) for load in model.loads)
    loaded = {load.member for load in model.loads if isinstance(load, kinds.PointLoad | kinds.LineLoad)}
    for name, member in model.members.items():
        standing = (weighed or model.sea or model.wind) and tips.intersection(member.nodes)
        if member.divisions < _FINER and (standing or name in loaded or member.bands or member.end_section):
            twin.members[name] = replace(member, divisions=_FINER)
    return twin


@dataclass(frozen=True, eq=False)
class Outcome:
    """The `Paths` of every sample of a batch: NaN in those that were not pushed."""

    peak: EndForces
    ending: Array
    factor: Array
    first_yield: Array
    rising: Array
    shear: Array


class LoadedModel:
    """A model with no storms, and options whose `hold` and `push` are its plain load cases."""

    def __init__(self, model: Model, options: Options) -> None:
        self.options = replace(options, hold=combination(model, options.hold), push=combination(model, options.push))
        self.batch = freeze(_divided(model), divide=True, others=self.options)
        members = model.members.items()
        strengths: list[Any] = [
            options.yield_strengths.get(name, m.section.material.yield_strength) for name, m in members
        ]
        hanging = np.array([[member.loose_node is not None] for _, member in members])
        self._strength, self._bows = (
            stack(strengths) * np.where(hanging, _HANGING, 1.0),
            stack([member.bow for _, member in members]),
        )
        self._lines = lines_of(model)
        keeps_per_sample(_KEPT_MEMBER * len(members))
        self.joints = JointStrengths(self.batch.frame, options.yield_strengths)
        if self.batch.usable.any():
            checked_factor(self.batch, at_rest)

    def pusher(self, frame: Frame, index: Index) -> Pusher:
        options = take(self.options, index)
        cases = options.push if "sea" in options.push else options.hold
        phase = wave_phase(frame, cases) if "sea" in cases else None
        loadings = [Loading.combined(frame, factors, phase) for factors in (options.hold, options.push)]
        return Pusher(frame, loadings, options, columns(self._strength, index), columns(self._bows, index), self._lines)

    def _push(self, batch: Batch, hinges: JointHinges | None) -> Outcome:
        count, members = batch.frame.count, len(self._strength)
        peak = EndForces(np.full((members, 2, 6, count), np.nan), np.full((members, 2, count), np.nan))
        out = Outcome(peak, *np.full((5, count), np.nan))

        def work(frame: Frame, index: Index) -> None:
            pusher = self.pusher(frame, index)
            paths = pusher.push(hinges and JointHinges(*(part[..., index] for part in vars(hinges).values())))
            for name in ("ending", "factor", "first_yield", "rising"):
                getattr(out, name)[index] = getattr(paths, name)
            peak.forces[..., index], peak.extremes[..., index], out.shear[index] = pusher.at_ends(paths.states)

        elements = sum(map(len, batch.frame.groups))
        batch.each(work, blocks.block_size(elements * blocks.NONLINEAR_ELEMENT, most=blocks.PUSHOVER_BLOCK))
        return out

    def solve(self) -> tuple[Outcome, JointHinges | None]:
        """Every sample's outcome, and the joints that gave it."""
        outcome = self._push(self.batch, None)
        if not (self.options.joint_strength and self.joints):
            return outcome, None
        forces, going = np.nan_to_num(outcome.peak.forces), self.batch.usable.copy()
        kept = hinges = self.joints.hinges(forces, loaded=False)
        assumed, gap, share = np.zeros(len(going)), np.zeros(len(going)), np.ones(len(going))
        for turn in range(_JOINT_PASSES):
            new, last = self._push(self.batch.without(~going), hinges), turn == _JOINT_PASSES - 1
            better = going & ~(last & (new.factor > outcome.factor))
            outcome, kept = _chosen(better, new, outcome), _chosen(better, hinges, kept)
            before, gap = gap, np.where(going, new.factor - assumed, 0.0)
            going &= np.abs(gap) > _JOINTS_SETTLED * new.factor
            if last or not going.any():
                break
            if turn:  # Aitken's relaxation of the factor that the chords' forces belong to
                share = np.clip(share * before / np.where(before == gap, np.inf, before - gap), _LEAST_RELAXATION, 1)
            assumed = assumed + share * gap
            forces = np.where(going, forces + share * (new.peak.forces - forces), forces)
            hinges = self.joints.hinges(forces)
        message = "The joints' strengths do not settle with their chords' forces, so the lower of two factors is given."
        warn_samples(self.batch, going & (np.abs(gap) > _JOINTS_UNSETTLED * outcome.factor), message)
        return outcome, kept

    def path(self, loading: StormLoading) -> CollapsePath:
        """Of a model of floats, which is that of this `loading`."""
        pusher = self.pusher(self.batch.frame, slice(0, 1))
        paths = pusher.push(self.solve()[1] if self.options.joint_strength else None, record=True)
        return traced(
            pusher, paths, loading.model, loading.storm, None if loading.heading is None else float(loading.heading)
        )

    def factors(self) -> tuple[Array, Array]:
        """The collapse factor and that of first yield, NaN where there is no answer. It warns of what bears on them."""
        batch, options, (outcome, _) = self.batch, self.options, self.solve()
        if batch.samples is None and outcome.ending[0] == UNLOADED:
            raise InputError("push: its loads do not act on anything that can move; check their cases and places")
        if batch.samples is None and outcome.ending[0] == STALLED:
            raise ConvergenceError(
                f"the pushover stalled after a factor of {outcome.factor[0]:.4g}, which is not its collapse load. "
                "Try a smaller step, or a displacement_limit that ends it sooner"
            )
        warn_samples(batch, outcome.ending == STALLED, "The pushover stalled, so there is no answer.")
        warn_samples(batch, outcome.ending == UNLOADED, "The pushed loads move nothing, so there is no answer.")
        answered = batch.without(~(outcome.ending < STALLED))
        if answered.usable.any():
            warn_of_bare_sections(batch.frame)
            warn_about_soil(answered.reference())
            for which, message in (
                (outcome.ending == FELL_UNDER_HOLD, _FELL),
                (outcome.rising > 0, _RISING),
                (outcome.shear > _MUCH_SHEAR, _SHEARED),
            ):
                warn_samples(answered, which, message)
            if options.local_buckling:
                cautions.warn_of_thin_walls(answered)
                cautions.warn_of_thin_plates(answered, self._strength)
            if not options.joint_strength:
                cautions.warn_of_joints(answered, self.joints, outcome.peak)
        return np.where(answered.usable, outcome.factor, np.nan), np.where(answered.usable, outcome.first_yield, np.nan)


_FELL = "The structure collapses, or passes the displacement limit, under the held loads. Its collapse factor is 0."
_RISING = "The load is still rising when the pushover ends, so the collapse factor depends on displacement_limit."
_SHEARED = (
    "Shear and torsion take over 35 % of a section's strength at the collapse load. The pushover keeps them elastic, "
    "so the collapse factor may be too high."
)


def _chosen(which: Array, new: Any, old: Any) -> Any:
    """Of two dataclasses of arrays with samples last, the first in some samples and the second in the others."""
    if isinstance(new, np.ndarray):
        return np.where(which, new, old)
    return type(new)(*(_chosen(which, getattr(new, name), getattr(old, name)) for name in vars(new)))
