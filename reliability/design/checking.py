"""The independent check of an optimum. It takes nothing from the optimisation but the design."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ...common.errors import ConvergenceError, collect_warnings, warn
from ...common.samples import Array
from ..analyses.analysis import analyse
from ..methods.results import FailureProbability
from .conditions import Solution
from .problem import Condition, Problem
from .result import checked_beta

_FAR = 2.0
"""A limit state whose beta by FORM is this much above its target is not worth importance sampling."""
_SCREENING_SAMPLES = 2000


class Check:
    """Reliability analyses of one design on the model itself. `results` lacks a limit state that defied them."""

    def __init__(
        self,
        problem: Problem,
        models: Mapping[str, Callable[..., Any]],
        solution: Solution,
        method: str,
        **options: Any,
    ) -> None:
        self.results: dict[str, FailureProbability] = {}
        self.calls = 0
        if not (problem.space.dimension and problem.limit_states):
            return
        self._models, self._seed = models, options.pop("seed")
        self._variables = problem.space.laws(solution.z)[0].replace(**problem.space.values(solution.z))
        if method == "auto":
            self._screen({name: beta for name, beta in problem.targets.items() if name not in solution.active})
        groups = self._by_model([name for name in problem.limit_states if name not in self.results])
        while groups:
            names = groups.pop(0)
            try:
                self.results |= self._run(names, method=method, **options)
            except ConvergenceError as error:
                if len(names) > 1:
                    groups += [[name] for name in names]
                else:
                    warn(f"The check of the optimum reached no answer: {error}")
        self.results = {name: self.results[name] for name in problem.limit_states if name in self.results}

    def _by_model(self, names: list[str]) -> list[list[str]]:
        groups: dict[int, list[str]] = {}
        for name in names:
            groups.setdefault(id(self._models[name]), []).append(name)
        return list(groups.values())

    def _run(self, names: list[str], **options: Any) -> dict[str, FailureProbability]:
        model = self._models[names[0]]
        analysis = analyse(model, self._variables, limit_states=names, keep=0, seed=self._seed, **options)
        self.calls += analysis.calls
        return analysis.limit_states

    def _screen(self, targets: dict[str, float]) -> None:
        """Accept FORM for the limit states that it puts far beyond their targets, if a plain sample agrees."""
        far = {}
        with collect_warnings():
            for name, target in targets.items():
                with suppress(ConvergenceError):
                    if (found := self._run([name], method="form", starts=1)[name]).beta > target + _FAR:
                        far[name] = found
            for names in self._by_model(list(far)):
                with suppress(ConvergenceError):
                    sampled = self._run(names, method="monte_carlo", samples=_SCREENING_SAMPLES)
                    self.results |= {name: far[name] for name, x in sampled.items() if not (x.pf or x.unusable)}


def missed_limits(problem: Problem, z: Array, checks: dict[str, FailureProbability], tolerance: float) -> list[str]:
    """The limits that a design does not meet, or is not known to meet, with a warning for each."""
    missed = []
    for name, target in problem.targets.items():
        if name not in checks:
            missed.append(name)
        elif not (beta := checked_beta(checks[name])) >= target - tolerance:
            missed.append(name)
            warn(f"The design misses its target for {name!r}: the check gives beta {beta:.2f}, against {target:g}.")

    # The others may fail by no more than a move of a thousandth of the ranges would make up.
    plain = [Condition(name) for name in problem.limit_states if name not in problem.targets]
    names = [*problem.constraints, *(condition.name for condition in plain)]
    if not names or np.all((values := problem.table(z[None], plain)[0, 1:]) >= 0):
        return missed
    with collect_warnings():
        nearby = problem.table(z + np.diag(np.where(z > 0.5, -1e-3, 1e-3)), plain)[:, 1:]
    for name, value, slack in zip(names, values, np.sqrt(np.nansum((nearby - values) ** 2, axis=0)), strict=True):
        if not value >= -slack:
            missed.append(name)
            warn(f"The design does not meet {name!r} on the model itself: it is {value:.4g} at the means.")
    return missed
