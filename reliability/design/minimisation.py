"""Constrained minimisation in the unit box, of a function that takes many points at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ...common.errors import ConvergenceError
from ...common.samples import Array

FEASIBLE = 1e-6
"""How far outside a constraint a point may lie, as a distance in the unit box."""
_BAD = 1e3
_RESTARTS = 30


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best point. `slack` is each constraint's distance from being violated, to first order."""

    point: Array
    slack: Array

    @property
    def feasible(self) -> bool:
        return bool(np.all(self.slack >= -FEASIBLE))


class Minimiser:
    """Minimise column 0 of `evaluate(points)` while the other columns stay at or above zero.

    Slopes are forward differences of size `step`, in one call: to `near(point, points)` if that cheaper form is given.
    Points without an answer are backed away from. `visit(point, objective)` is told of each step taken.
    """

    def __init__(
        self,
        evaluate: Callable[[Array], Array],
        step: float,
        *,
        visit: Callable[[Array, float], None],
        near: Callable[[Array, Array], Array] | None = None,
    ) -> None:
        self._evaluate, self._step, self._visit = evaluate, step, visit
        self._near = near or (lambda point, points: evaluate(points))
        self._values: dict[bytes, Array] = {}
        self._slopes: dict[bytes, Array] = {}

    def minimise(self, start: Array) -> Outcome:
        """A local optimum, or, if no feasible point is found, the point that comes closest."""
        if not self._usable(start):
            outcome = self.closest(start)
        elif (outcome := self._descend(start, np.inf)).feasible:
            return outcome
        elif not (outcome := self.outcome_at(start)).feasible:
            outcome = self.closest(start)
        return self._descend(outcome.point, 0.1) if outcome.slack.min(initial=0.0) > -1e-3 else outcome

    def closest(self, start: Array, among: Sequence[int] | None = None) -> Outcome:
        """The point that violates least the constraints `among` (default: all), from several starts."""
        from scipy.stats import qmc

        probes = np.vstack([start, qmc.Sobol(len(start), rng=0).random(32), np.ones_like(start), np.zeros_like(start)])
        values = self._evaluate(probes)
        answered = np.isfinite(values).all(axis=1)
        if not answered.any():
            raise ConvergenceError("the model has no answer at the start, nor at 34 other designs; check the bounds")
        probes, values = probes[answered], values[answered, 1:]
        scales = np.median(np.abs(values), axis=0)
        scales[scales == 0] = 1.0
        rows = np.arange(len(scales)) if among is None else np.array(among)
        scales[np.setdiff1d(np.arange(len(scales)), rows)] = np.inf
        found = []
        for probe in probes[np.argsort(np.sum(np.minimum(values / scales, 0) ** 2, axis=1), kind="stable")[:4]]:
            outcome = self.outcome_at(self._restored(probe, scales))
            if np.all(outcome.slack[rows] >= -FEASIBLE):
                return outcome
            found.append((float(np.sum(np.minimum(self._value(outcome.point)[1:] / scales, 0) ** 2)), outcome))
        return min(found, key=lambda pair: pair[0])[1]

    def _descend(self, start: Array, reach: float) -> Outcome:
        """Sequential quadratic programming within `reach` of the best point, scaled afresh until it gains nothing.

        If a run ends worse than a feasible point, the reach shrinks.
        """
        best = self.outcome_at(start)
        for attempt in range(_RESTARTS):
            scales = self._scales(best.point)
            end = self.outcome_at(self._slsqp(best.point, scales, reach))
            if not end.feasible and self._usable(end.point):
                end = self.outcome_at(self._restored(end.point, self._scales(end.point)[1:]))
            moved = np.abs(end.point - best.point).max()
            gain = (self._value(best.point)[0] - self._value(end.point)[0]) / scales[0]
            if end.feasible and (not best.feasible or gain > -1e-7):
                if moved < min(1e-3, reach / 2) or (best.feasible and gain < 1e-6):
                    return end
                best, reach = end, reach * (2 if moved > reach / 2 else 1)
            elif best.feasible:
                if (reach := min(reach, moved) / 4) < 1e-4:
                    return best
            elif attempt or not self._usable(end.point):
                return best
            else:
                best = end
        raise ConvergenceError(
            f"the search for the best design was still moving after {_RESTARTS} restarts; "
            "if the model is noisy or has steps, use a larger `step` or a surrogate"
        )

    def _restored(self, point: Array, scales: Array) -> Array:
        """A nearby point with the least sum of squared violations, each over its scale."""

        def violation(point: Array) -> Array:
            shortfall = np.minimum(np.nan_to_num(self._value(point)[1:] / scales, nan=-1e12) - 1e-8, 0)
            return np.where(np.isinf(scales), 0.0, shortfall)

        def slope(point: Array) -> Array:
            return self._slope(point)[1:] / scales[:, None] * (violation(point) < 0)[:, None]

        if not violation(point).any():
            return point
        options = {"bounds": (0, 1), "method": "dogbox", "max_nfev": 40, "gtol": 1e-14, "ftol": 1e-6}
        return optimize.least_squares(violation, point, slope, **options).x

    def outcome_at(self, point: Array) -> Outcome:
        if not self._usable(point):
            return Outcome(point, np.full(max(len(self._value(point)) - 1, 1), -np.inf))
        return Outcome(point, (self._value(point) / self._scales(point))[1:])

    def _slsqp(self, start: Array, scales: Array, reach: float) -> Array:
        origin = np.zeros_like(scales)
        origin[0] = self._value(start)[0]
        worst = np.append(_BAD, np.full(len(scales) - 1, -_BAD))

        def value(point: Array) -> Array:
            values = (self._value(point) - origin) / scales
            return values if np.isfinite(values).all() else worst

        def slope(point: Array) -> Array:
            return self._slope(point) / scales[:, None]

        def descent(point: Array) -> Array:
            self._visit(point.clip(0, 1), float(self._value(point)[0]))
            return slope(point)[0]

        constraints = {"type": "ineq", "fun": lambda z: value(z)[1:], "jac": lambda z: slope(z)[1:]}
        result = optimize.minimize(
            lambda z: value(z)[0],
            start,
            jac=descent,
            bounds=optimize.Bounds((start - reach).clip(0, 1), (start + reach).clip(0, 1)),
            constraints=[constraints] if len(scales) > 1 else [],
            method="SLSQP",
            options={"maxiter": 30 + 3 * len(start), "ftol": 1e-8},
        )
        return result.x.clip(0, 1)

    def _scales(self, point: Array) -> Array:
        """What turns each column into a distance; a flat column is measured against its own size."""
        lengths, sizes = np.linalg.norm(self._slope(point), axis=1), np.abs(self._value(point))
        return np.maximum(np.maximum(lengths, 1e-3 * sizes), 1e-300 + (lengths + sizes == 0))

    def _usable(self, point: Array) -> bool:
        return bool(np.isfinite(self._value(point)).all())

    def _value(self, point: Array) -> Array:
        point = point.clip(0, 1)
        if (key := point.tobytes()) not in self._values:
            self._values[key] = self._evaluate(point[None])[0]
        return self._values[key]

    def _slope(self, point: Array) -> Array:
        """The derivatives, (columns, dimension). A step that has no answer is taken the other way."""
        point = point.clip(0, 1)
        if (key := point.tobytes()) not in self._slopes:
            steps = np.where(point + self._step > 1, -self._step, self._step)
            values = self._near(point, np.vstack([point, point + np.diag(steps)]))
            slopes = (values[1:] - values[0]) / steps[:, None]
            again = ~np.isfinite(slopes).all(axis=1) & (np.abs(point - steps - 0.5) <= 0.5)
            if again.any():
                slopes[again] = (values[0] - self._near(point, (point - np.diag(steps))[again])) / steps[again, None]
            self._slopes[key] = np.where(np.isfinite(slopes), slopes, 0.0).T.copy()
        return self._slopes[key]
