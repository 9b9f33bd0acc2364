"""The failure probability by active-learning kriging: run the model where the sign of the margin is in doubt."""

from collections.abc import Callable
from dataclasses import astuple, replace

import numpy as np

from ...common.errors import ConvergenceError, InputError, collect_warnings, warn
from ...common.samples import Array
from ..distributions.variables import Variables
from ..methods.limit_state import Settings, pick
from ..methods.results import FailureProbability, reliability_index
from ..running.evaluation import Evaluator, Outputs
from .learning import NEGLIGIBLE, REACH, Estimate, Learner, first_points

_MOST_VARIABLES = 50
_SETTLED_STEPS = 3
_FINAL_POINTS = 2**15
_FINAL_ROUNDS = 24


class SharedRuns:
    """The runs of the model so far. Every limit state learns from all of them."""

    def __init__(self, evaluator: Evaluator, variables: Variables, settings: Settings) -> None:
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

    def add(self, points: Array) -> None:
        outputs = self.evaluator(self.variables.from_standard(points))
        self.points = np.vstack([self.points, points])
        self.outputs = {name: np.concatenate([old, outputs[name]]) for name, old in self.outputs.items()}


def learn(
    runs: SharedRuns, name: str, settings: Settings, earlier: int, tolerance: float, batch: int
) -> FailureProbability:
    """Add runs until, for three steps running, the probability in doubt is below `tolerance` times pf."""
    budget = earlier + runs.budget
    learner = Learner(runs.variables.dimension, _views(runs.variables), settings.random(2))
    history, settled = [], 0
    while True:
        margins = pick(runs.outputs, name)
        if np.count_nonzero(~np.isnan(margins)) < 3:
            raise ConvergenceError(f"the margin is NaN at nearly all of the first {len(margins)} runs")
        learner.fit(runs.points, margins)
        estimate = learner.estimate()
        history.append((len(margins), estimate.pf, estimate.lower, estimate.upper))
        crossed = bool(np.any(margins <= 0) and np.any(margins > 0))
        sure = estimate.doubt <= tolerance * estimate.smaller_side
        settled = settled + 1 if sure else 0
        if settled >= _SETTLED_STEPS * (1 if crossed else 3) or len(margins) >= budget:
            break
        # Once it feels sure, it looks where it would be wrong if its deviations were too small.
        count = min(max(batch, len(margins) // 40), budget - len(margins))
        runs.add(learner.propose(count, caution=1.0 + 2 * min(settled, 2)))

    final = _final_estimate(learner, settings.target_cov or 0.005)
    low, high = max(final.lower - 1.96 * final.error, 0.0), min(final.upper + 1.96 * final.error, 1.0)
    if not crossed:
        outcome = "failed" if np.any(margins > 0) else "was safe"
        warn(f"None of the {len(margins)} runs {outcome}, so pf rests on the surrogate's extrapolation alone.")
        high = max(high, NEGLIGIBLE)
    if not sure:
        warn(
            f"Learning had not settled after {len(margins)} runs, so pf may lie outside its interval; raise max_calls."
        )
    if unusable := int(np.isnan(margins).sum()):
        warn("The margin has no answer. The interval's upper end counts the region of such runs as failing.", unusable)
    return FailureProbability(
        method="active_kriging",
        pf=final.pf,
        beta=reliability_index(final.pf),
        calls=len(margins),
        interval=(low, high),
        cov=float(np.hypot(final.error, final.doubt)) / final.pf if final.pf else np.inf,
        unusable=unusable,
        convergence=np.array([*history[:-1], (len(margins), final.pf, low, high)]),
    )


def _final_estimate(learner: Learner, target_cov: float) -> Estimate:
    """The mean of independent samplings of the surrogate, with the error that their scatter shows."""
    rounds: list[Estimate] = []
    while len(rounds) < _FINAL_ROUNDS:
        rounds.append(learner.estimate(_FINAL_POINTS))
        error = float(np.std([e.pf for e in rounds])) / max(len(rounds) - 1, 1) ** 0.5
        mean = replace(Estimate(*np.mean([astuple(e) for e in rounds], axis=0).tolist()), error=error)
        if len(rounds) >= 4 and error <= target_cov * mean.smaller_side:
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
