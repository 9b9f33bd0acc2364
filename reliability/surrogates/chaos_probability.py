"""The failure probability of a chaos expansion, with an interval that covers the expansion's own error.

The leave-one-out error speaks for the bulk of the distributions, where the runs are. A small pf lies in a tail, so the
model is also run there: where the expansion fails, and all round at the same distance.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, collect_warnings, warn
from ...common.samples import Array
from ..distributions.standard_points import standard_points
from ..distributions.variables import Variables
from ..methods.dispatch import by_sampling, gathering
from ..methods.failure_modes import spread
from ..methods.limit_state import LimitState, Settings, pick
from ..methods.monte_carlo import binomial_interval
from ..methods.results import FailureProbability, Statistics, reliability_index
from ..methods.subset import descend
from ..methods.system_parts import Part, System, SystemEvaluator, system_margin
from ..running.evaluation import Outputs
from ..running.execution import execution, inside_model
from .chaos import PolynomialChaos
from .columns import input_matrix

CHECKS = 32
"""The most runs that check one limit state's tail."""
_FEWEST_CHECKS = 4
_CROSSINGS = 10
"""With fewer runs than this on one side of a limit state, it lies in a tail."""
_FARTHEST = 6.0
_RADII = (1.0, 0.85, 0.7)
_SAFETY = 1.5
"""The interval allows for errors this many times the largest that the checks met."""
_TELLING = 0.25
"""Away from the limit state, an error counts once it is this share of the margin."""
_WIDE = 3.0
"""An interval that reaches this factor above pf is worth a warning."""


def is_tail(margins: Array) -> bool:
    return bool(min((margins <= 0).sum(), (margins > 0).sum()) < _CROSSINGS)


class ExpandedMargin:
    """One limit state, from the expansions of its parts. A single margin is a system of one part."""

    def __init__(
        self, chaos: PolynomialChaos, name: str, evaluator: SystemEvaluator, variables: Variables, settings: Settings
    ) -> None:
        self._chaos, self._variables, self._settings = chaos, variables, settings
        self._model, self._at_runs = LimitState(evaluator, variables), pick(chaos.runs.outputs, name)
        self._system = evaluator.systems.get(name, System("series", (name,)))

    def statistics(self) -> Statistics:
        u = standard_points(2**14, self._variables.dimension, method="sobol", seed=0)
        margins = self._system.margin(self._predicted(self._variables.from_standard(u)))
        return Statistics(float(np.nanmean(margins)), float(np.nanstd(margins)))

    def probability(self, checks: int, fitted: int, lost: int) -> FailureProbability:
        """Sample the expansions, and again with each margin moved either way by its error.

        Up to `checks` more runs may be made. Of the `fitted` ones, `lost` had no answer.
        """
        errors = {leaf: self._bulk_error(leaf) for leaf in self._system.leaves}
        result = self._sampled(dict.fromkeys(errors, 0.0), self._settings.target_cov or 0.01)
        runs, failures = len(self._at_runs), int((self._at_runs <= 0).sum())
        inexact = any(error > 1e-6 * np.std(self._chaos.runs.outputs[leaf]) for leaf, error in errors.items())
        if inexact and failures in (0, runs):
            warn("No run crossed the limit state, so pf rests on the expansion's tail; check it with active_kriging.")
        ends, doubt, blank = [*(result.interval or ()), result.pf], None, 0
        # Gauss points reach far into the tails, so their crossings do not show that failure is frequent.
        tail = is_tail(self._at_runs) or runs * min(result.pf, 1 - result.pf) < _CROSSINGS / 4
        if tail and checks >= _FEWEST_CHECKS:
            errors, missed, blank = self._checked(errors, result.pf, checks)
            if missed:
                doubt = "The model fails, or has no answer, in a region where the expansion is safe, or the reverse."
        elif tail:
            doubt = "No run was left to check the expansion in the region of failure; allow more."
        if any(error > 1e-6 * np.std(self._chaos.runs.outputs[leaf]) for leaf, error in errors.items()):
            for side in (1, -1):
                try:
                    moved = self._sampled({leaf: side * error for leaf, error in errors.items()}, 0.02)
                    ends += moved.interval or (moved.pf,)
                except ConvergenceError:
                    ends.append(float(side < 0))
        if doubt:
            warn(f"{doubt} The interval is widened to what the runs alone show.")
            ends += map(float, binomial_interval(failures, 0, runs))
        elif max(ends) > _WIDE * result.pf > 0:
            warn(f"The expansion is poor in the region of failure: pf may be {max(ends):.1e}. Use active_kriging.")
        return FailureProbability(
            method="polynomial_chaos",
            pf=result.pf,
            beta=result.beta,
            calls=fitted + self._model.calls,
            interval=(min(ends), min(1.0, max(ends) + lost / fitted)),
            unusable=lost + blank,
            no_answer=lost / fitted if lost else None,
            importance=result.importance,
        )

    def _bulk_error(self, leaf: str) -> float:
        """Twice the fit's root-mean-square error."""
        runs, expansion = self._chaos.runs, self._chaos._expansions[leaf]
        if np.isnan(expansion.error):
            return 2 * float(np.std(runs.outputs[leaf] - self._chaos._predict(leaf, runs.points)[:, 0]))
        return 2 * float(np.sqrt(expansion.error * expansion.variance[0]))

    def _predicted(self, values: Mapping[str, Any]) -> Outputs:
        points = input_matrix(values, self._chaos.runs.names)
        return {leaf: self._chaos._predict(leaf, points)[:, 0] for leaf in self._system.leaves}

    def _sampled(self, offsets: Mapping[str, float], target_cov: float) -> FailureProbability:
        def margin(**values: Any) -> Array:
            leaves = {leaf: each + offsets[leaf] for leaf, each in self._predicted(values).items()}

            def built(part: Part) -> Array:
                if isinstance(part, str):
                    return leaves[part]
                return system_margin(part.kind, [*map(built, part.parts)]) if part.parts[1:] else built(part.parts[0])

            return built(self._system)

        own = replace(self._settings, samples=None, max_calls=None, target_cov=target_cov)
        with inside_model(), collect_warnings() as log, gathering(), execution():
            found = by_sampling("auto", SystemEvaluator(margin), self._variables, None, own, 0, {})
        if not any(offsets.values()):
            log.replay()
        return next(iter(found.limit_states.values()))

    def _checked(self, errors: Mapping[str, float], pf: float, count: int) -> tuple[dict[str, float], bool, int]:
        """The errors that runs in the tail show; whether one lies in a missed region; and how many had no answer."""
        side, random = (1.0 if pf < 0.5 else -1.0), self._settings.random(4)
        beta = min(abs(reliability_index(pf)), _FARTHEST)
        with collect_warnings():  # These runs lie far out, and only test the expansion.
            near = self._on_limit_state(side, random, count // 2, beta)
            u = np.vstack([near, _around(near, beta, count - len(near), random)])
            true, predicted = self._model.outputs(u), self._predicted(self._variables.from_standard(u))
        widened = {}
        for leaf, error in errors.items():
            misses, margins = np.abs(true[leaf] - predicted[leaf]), np.abs(predicted[leaf])
            # Round about, a margin that is merely larger than expected says nothing against pf.
            telling = (misses > _TELLING * margins) & (true[leaf] * predicted[leaf] < margins**2)
            telling[: len(near)] = (misses > _TELLING * margins)[: len(near)]
            telling[: len(near)] |= margins[: len(near)] < spread(self._chaos.runs.outputs[leaf])
            widened[leaf] = max(error, _SAFETY * misses[telling & np.isfinite(misses)].max(initial=0))
        actual, expected = (side * self._system.margin(each)[len(near) :] for each in (true, predicted))
        blank = int(np.isnan(self._system.margin(true)).sum())
        return widened, bool(blank or ((actual <= 0) & (expected > 0)).any()), blank

    def _on_limit_state(self, side: float, random: np.random.Generator, count: int, beta: float) -> Array:
        """Likely points just beyond the limit state of the expansions, for each mode that matters."""
        scales = {leaf: spread(self._chaos.runs.outputs[leaf]) for leaf in self._system.leaves}
        modes = [System("parallel", mode) for mode in self._system.modes] if side > 0 else [self._system]
        found = [np.empty((0, self._variables.dimension))]
        for mode in modes:

            def margin(mode: System = mode, /, **values: Any) -> Array:
                return side * mode.margin({leaf: each / scales[leaf] for leaf, each in self._predicted(values).items()})

            with inside_model():
                descent = descend(LimitState(SystemEvaluator(margin), self._variables), random, 500)
            if descent.pf and reliability_index(descent.pf) < beta + 1.5:
                found.append(descent.u[descent.margins <= 0])
        return _farthest_apart(np.vstack(found), found[0], count)


def _around(near: Array, beta: float, count: int, random: np.random.Generator) -> Array:
    """Points all round the origin, away from those `near` the limit state, and at least as likely."""
    dimension = near.shape[1]
    rays = np.vstack([np.eye(dimension), -np.eye(dimension), random.standard_normal((20 * count, dimension))])
    sphere = rays / np.linalg.norm(rays, axis=1, keepdims=True) * math.hypot(beta, math.sqrt(dimension - 1) / 2)
    return np.resize(_farthest_apart(sphere, near, count), (count, dimension)) * np.resize(_RADII, (count, 1))


def _farthest_apart(candidates: Array, taken: Array, count: int) -> Array:
    """Up to `count` candidates, each the farthest from those `taken` and those before it."""
    gaps = np.full(len(candidates), np.inf)
    chosen: list[int] = []
    for point in taken:
        gaps = np.minimum(gaps, np.linalg.norm(candidates - point, axis=1))
    while len(chosen) < count and gaps.any():
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(candidates - candidates[chosen[-1]], axis=1))
    return candidates[chosen]
