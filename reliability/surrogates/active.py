"""The failure probability by active-learning kriging: run the model where the sign of the margin is in doubt."""

import math
from collections.abc import Callable, Collection
from dataclasses import astuple, replace

import numpy as np

from ...common.errors import InputError, collect_warnings, warn
from ...common.samples import Array
from ..distributions.variables import Variables
from ..methods.limit_state import Settings, pick
from ..methods.results import FailureProbability, reliability_index
from ..methods.system_parts import System, SystemEvaluator
from ..running.evaluation import Outputs
from .dips import most_runs
from .learning import NEGLIGIBLE, REACH, Estimate, Learner, first_points

_MOST_VARIABLES = 50
_SETTLED_STEPS = 3
_FARTHEST = 6.0
"""The radius beyond which missed regions are not looked for."""
_EASILY_OUTWEIGHED = 1e-4
"""An island of a seventh of a deviation in radius, three from the origin, holds this. Tens of runs cannot hit it."""
_DIPS_MATTER = 3.0
"""Below this beta, a region that outweighs pf is wide enough for exploring to find."""
_MOST_EXPLORING = 36
_EXPLORING_BATCH = 6
_FINAL_POINTS = 2**15
_FINAL_ROUNDS = 24
_FINAL_COV = 0.005
_FINAL_WORK = 1200
"""Rounds times runs."""
_DWARFED = 0.1


class SharedRuns:
    """The runs of the model so far. Every limit state learns from all of them."""

    def __init__(self, evaluator: SystemEvaluator, variables: Variables, settings: Settings) -> None:
        if variables.dimension > _MOST_VARIABLES:
            raise InputError(
                f"active kriging takes up to {_MOST_VARIABLES} variables, not {variables.dimension}; use method auto"
            )
        self.evaluator, self.variables = evaluator, variables
        self.points = first_points(variables.dimension, settings.random())
        self.budget = settings.budget(600 if variables.dimension <= 4 else 300)  # Steps are quick in few variables.
        if self.budget <= len(self.points):
            raise InputError(f"active kriging starts with {len(self.points)} runs here; allow more than {self.budget}")
        self.outputs: Outputs = evaluator(variables.from_standard(self.points))

    def add(self, points: Array) -> Outputs:
        outputs = self.evaluator(self.variables.from_standard(points))
        self.points = np.vstack([self.points, points])
        self.outputs = {name: np.concatenate([old, outputs[name]]) for name, old in self.outputs.items()}
        return outputs


def learn(
    runs: SharedRuns, name: str, settings: Settings, solved: Collection[str], tolerance: float, batch: int
) -> FailureProbability:
    """Add runs until the probability in doubt stays below `tolerance` times pf, and exploring brings no surprise.

    Each limit state has a budget of its own, beyond the runs made for those that are `solved`.
    """
    budget, dimension = len(runs.points) * bool(solved) + runs.budget, runs.variables.dimension
    system = runs.evaluator.systems.get(name, System("series", (name,)))
    learner = Learner(system, dimension, _views(runs.variables), settings.random(2))
    searched = all(len(mode) == 1 and mode[0] in solved for mode in system.modes)  # Each part has had its exploring.
    history, settled, calm, explored = [], 0, 0, 0
    while True:
        margins = pick(runs.outputs, name)
        learner.fit(runs.points, runs.outputs)
        estimate = learner.estimate()
        history.append((len(margins), estimate.pf, estimate.lower, estimate.upper))
        crossed = bool(np.any(margins <= 0) and np.any(margins > 0))
        sure = estimate.doubt <= tolerance * estimate.smaller_side
        settled = settled + 1 if sure else 0
        beta = min(reliability_index(min(estimate.smaller_side, 0.5)), _FARTHEST)
        lacking = 0 if searched else _exploring_runs(beta, dimension) - calm
        if (room := budget - len(margins)) <= 0:
            break
        if settled >= _SETTLED_STEPS * (1 if crossed else 3) and lacking <= 0:
            if searched or beta < _DIPS_MATTER or room < most_runs(dimension) or not learner.follow_dip(beta, runs.add):
                break
            explored += len(runs.points) - len(margins)
            continue
        if exploring := sure and lacking > 0:
            points = learner.explore(min(max(batch, min(lacking, _EXPLORING_BATCH)), room), beta)
            settled = min(settled, 1)
        else:  # Once it feels sure, it looks where it would be wrong if its deviations were too small.
            points = learner.propose(min(max(batch, len(margins) // 40), room), caution=1.0 + 2 * min(settled, 2))
        surprises = learner.test(points, runs.add(points))
        explored += exploring * len(points)
        calm = 0 if surprises else calm + exploring * len(points)

    final = _final_estimate(learner, settings.target_cov, len(margins))
    low, high = max(final.lower - 1.96 * final.error, 0.0), min(final.upper + 1.96 * final.error, 1.0)
    if not crossed:
        outcome = "failed" if np.any(margins > 0) else "was safe"
        warn(f"None of the {len(margins)} runs {outcome}, so pf rests on the surrogate's extrapolation alone.")
        high = max(high, NEGLIGIBLE)
    if not sure:
        warn(
            f"Learning had not settled after {len(margins)} runs, so pf may lie outside its interval; raise max_calls."
        )
    if lacking > 0 and (sure or not crossed):
        warn(f"The {len(margins)} runs were too few to rule out another region of failure; raise max_calls.")
    elif sure and crossed and final.pf < _EASILY_OUTWEIGHED and not searched:
        warn(
            "At so small a pf, a narrow region of failure between the runs of active kriging could outweigh it, and "
            "the interval does not allow for one. If the margin may have a resonance or a jump, check with method auto."
        )
    if unusable := int(np.isnan(margins).sum()):
        warn("The margin has no answer. The interval's upper end counts the region of such runs as failing.", unusable)
    step = (
        f"{explored} of the runs looked for other regions of failure. So few cannot find an island that the margin "
        "around it gives no sign of; method auto looks with thousands."
    )
    return FailureProbability(
        method="active_kriging",
        pf=final.pf,
        beta=reliability_index(final.pf),
        calls=len(margins),
        interval=(low, high),
        cov=float(np.hypot(final.error, final.doubt)) / final.pf if final.pf else np.inf,
        unusable=unusable,
        no_answer=final.unanswered if unusable else None,
        steps=(step,) * bool(explored),
        convergence=np.array([*history[:-1], (len(margins), final.pf, low, high)]),
    )


def _exploring_runs(beta: float, dimension: int) -> int:
    """The exploring runs in a row that must bring no surprise. The space to search grows with beta."""
    return min(math.ceil(beta**2 * dimension**0.5), _MOST_EXPLORING)


def _final_estimate(learner: Learner, target_cov: float | None, runs: int) -> Estimate:
    """The mean of independent samplings of the surrogate, with the error that their scatter shows.

    Without a target, sampling also ends once that error is small beside the surrogate's own, and a fit of many `runs`,
    which is slow to ask, is sampled less.
    """
    rounds: list[Estimate] = []
    most = _FINAL_ROUNDS if target_cov else np.clip(_FINAL_WORK // runs, 6, _FINAL_ROUNDS)
    while len(rounds) < most:
        rounds.append(learner.estimate(_FINAL_POINTS))
        error = float(np.std([e.pf for e in rounds])) / max(len(rounds) - 1, 1) ** 0.5
        mean = replace(Estimate(*np.mean([astuple(e) for e in rounds], axis=0).tolist()), error=error)
        dwarfed = not target_cov and error <= _DWARFED * (mean.upper - mean.lower)
        if len(rounds) >= 4 and (dwarfed or error <= (target_cov or _FINAL_COV) * mean.smaller_side):
            break
    return mean


def _views(variables: Variables) -> list[Callable[[Array], Array]]:
    """Standard space, and the physical variables too if they are not merely that space rescaled."""

    def physical(u: Array) -> Array:
        with collect_warnings():
            values = variables.from_standard(u)
        return np.column_stack([values[name] for name in variables.names])

    probes = np.random.default_rng(0).standard_normal((256, variables.dimension))
    values = physical(probes)
    centre, spread = np.nanmean(values, axis=0), np.nanstd(values, axis=0)
    spread[spread == 0] = 1.0
    views = [lambda u: u / REACH]
    if not np.allclose((values - centre) / spread, (probes - probes.mean(axis=0)) / probes.std(axis=0), atol=1e-3):
        views.append(lambda u: (physical(u) - centre) / (REACH * spread))
    return views
