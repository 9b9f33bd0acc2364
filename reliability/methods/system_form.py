"""FORM and SORM for a system. Its own margin has corners, so each part is solved alone and their planes are joined."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, WarningLog, collect_warnings, located, warn
from ...common.samples import Array
from ..running.evaluation import Outputs
from . import planes
from .design_point_search import Precision
from .failure_modes import corner, distinct
from .form import beta_sensitivities
from .limit_state import LimitState, OutOfCalls
from .results import DesignPoint, FailureProbability, reliability_index
from .system_parts import Mode, Part, System, margin_of

_FAR = 2.0
"""A part whose beta is this much above the system's adds too little to pf to be reported or warned of."""


class _Watched(LimitState):
    """A part, which notes how near the origin it was seen to fail or to have no answer."""

    def __init__(self, state: LimitState, part: Part) -> None:
        super().__init__(state.evaluator, state.variables)
        self._whole, self._part, self.nearest = state, part, np.inf

    def __call__(self, u: Array) -> Array:
        outputs: Outputs = self._whole.outputs(u) if len(u) else {}
        margins = margin_of(self._part, outputs) if len(u) else np.empty(0)
        self.calls += len(u)
        self.nearest = min(self.nearest, np.linalg.norm(u[~(margins > 0)], axis=1).min(initial=np.inf))
        return margins


class SystemPlanes:
    """The tangent planes of a system's modes. `solve` is FORM or SORM, for the parts that `solved` does not hold."""

    def __init__(
        self,
        state: LimitState,
        system: System,
        solve: Callable[[LimitState], FailureProbability],
        solved: Mapping[str, FailureProbability],
        precision: Precision,
    ) -> None:
        self.state, self.system, self._precision = state, system, precision
        modes = system.modes
        parts = dict.fromkeys(part for mode in modes for part in mode)
        self._results: dict[Part, FailureProbability] = {name: each for name, each in solved.items() if name in parts}
        self._borrowed = sum(result.calls for result in self._results.values())
        logs: dict[Part, WarningLog] = {}
        self._errors: dict[Part, tuple[float, ConvergenceError]] = {}
        for part in [part for part in parts if part not in self._results]:
            watched = _Watched(state, part)
            try:
                with located(_label(part)), collect_warnings() as logs[part]:
                    self._results[part] = solve(watched)
            except OutOfCalls:
                raise
            except ConvergenceError as error:
                self._errors[part] = watched.nearest, error
        self.regions: list[tuple[Array, Array]] = []
        """The normals and distances of planes. The system fails beyond all the planes of any one region."""
        self.points: list[DesignPoint] = []
        for mode in modes:
            self._add(mode)
        reach = max(min((point.beta for point in self.points), default=np.inf), 0) + _FAR
        for part, (nearest, failure) in self._errors.items():
            if not self.regions or ((part,) in modes and nearest < reach):
                raise failure
        self.points = distinct([point for point in self.points if point.beta < reach])
        for part, log in logs.items():
            if part in self._results and self._results[part].beta < reach:
                log.replay()

    def _add(self, mode: Mode) -> None:
        results = [self._results[part] for part in mode if part in self._results]
        if len(mode) == 1:
            for result in results:
                self.regions += _regions(result)
                self.points += result.design_points
            return
        starts = [point.standard for result in results for point in result.design_points]
        corners: dict[DesignPoint, tuple[Array, Array]] = {}
        with collect_warnings():
            for start in starts or [np.zeros(self.state.dimension)]:
                if found := corner(self.state, mode, start, self._precision):
                    corners[found[0]] = found[1:]
        points = distinct(list(corners))
        self.points += points
        self.regions += [corners[point] for point in points]
        if not points and len(results) == len(mode):
            alphas, betas = zip(*(_regions(result)[0] for result in results), strict=True)
            self.regions.append((np.vstack(alphas), np.concatenate(betas)))
        if not points and not any(self._errors[part][0] == np.inf for part in mode if part in self._errors):
            warn("No point was found at which all parts of a parallel system fail. Check pf with method auto.")

    def result(self, method: str) -> FailureProbability:
        pf = planes.union_of_intersections(self.regions)
        result = FailureProbability(
            method=method if all(len(mode) == 1 for mode in self.system.modes) else "form",
            pf=pf,
            beta=reliability_index(pf),
            calls=self.state.calls + self._borrowed,
            design_points=tuple(self.points),
            steps=(f"The tangent planes of {len(self._results)} parts were joined.",),
        )
        if not self.points:
            return result
        nearest = self.points[0]
        if method == "form" and not self._borrowed and all(len(betas) == 1 for _, betas in self.regions):
            result = replace(result, beta=nearest.beta, estimates={"nearest_point": float(special.ndtr(-nearest.beta))})
            if len(self.points) > 1:
                warn(f"The parts have {len(self.points)} design points. pf covers them all; beta is the nearest one's.")
        curvatures = [each.curvatures for each in self._results.values() if nearest in each.design_points[:1]]
        return replace(
            result,
            importance=nearest.importance,
            sensitivities=beta_sensitivities(self.state.variables, nearest),
            curvatures=curvatures[0] if curvatures else None,
        )


def _label(part: Part) -> str:
    return part if isinstance(part, str) else part.name or f"a {part.kind} system in it"


def _regions(result: FailureProbability) -> list[tuple[Array, Array]]:
    """A part's planes. A single one lies at the distance that gives the part's pf, so SORM's correction is kept."""
    points = result.design_points
    alphas, betas = np.array([point.alpha for point in points]), np.array([point.beta for point in points])
    if len(points) == 1:
        return [(alphas, np.array([result.beta]))]
    if betas[0] < 0:
        return [(alphas, betas)]
    if result.method == "sorm" and 0 < result.pf < 1:
        betas = betas + reliability_index(result.pf) - reliability_index(result.estimates["form"])
    return [(alpha[None], beta[None]) for alpha, beta in zip(alphas, betas, strict=True)]
