"""The hybrid methods HM, RHM and MHM of Kamel's thesis: one optimisation moves the design and its failure points.

Its equations 3.6, 3.7 and 3.11 let a failure point drift, so that its distance is no reliability index. Here each is
held to be the most probable one, u = -beta * grad G / |grad G|, with G >= 0 there. The distance is then the target, and
the thesis's product of objective and distance is least where the objective is.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, optimize

from ...common.errors import ConvergenceError
from ...common.samples import Array
from .conditions import Solution, best_design, solution_at
from .loops import REMOTE, SHORTFALL, moved, other_modes
from .problem import Condition, Problem

_ROUNDS = 60
_SETTLED = 1e-5
"""The gain of a search, as a distance in the unit box, below which it is not begun again."""
_STILL, _STILL_TURN = 1e-3, 1e-2
"""The moves of a design in the unit box, and of a direction, below which they are at rest."""
_APART = 0.5
"""Failure points of one limit state stand for two modes if they are this share of the target apart."""
_REACH = 0.25
"""How far one search may take the design in the unit box, before its functions are scaled afresh."""
_NO_ANSWER = 1e3
_OUT_OF_STEPS = 9
"""SLSQP's status when it is still under way."""
_STEEPEST_TURN = 100.0
"""How many times faster than its failure point a normal is taken to turn, at most."""


def hybrid(problem: Problem, start: Array, method: str) -> Solution:
    """Search over the design and the failure points, until inverse FORM finds nothing worse than those points.

    A limit state that is far from binding needs no point, and is held at the means. One that fails in several ways gets
    a point for each.
    """
    z, tolerance = start, max(SHORTFALL, problem.step)
    found, gaps = moved([Condition(name) for name in problem.limit_states], problem, z)
    points = [point for point, gap in zip(found, gaps, strict=True) if gap > -REMOTE]
    for _ in range(_ROUNDS):
        search = _JointSearch(problem, method, z, points)
        if ended := search.run():
            z, points, settled = ended
            solution = solution_at(problem, search.conditions(points), z) if settled else None
        if not ended or (settled and not solution):
            # With the points held, the design is brought within its limits, or the one that blocks it is named.
            solution = best_design(problem, search.conditions(points), z)
            z, settled = solution.z, bool(np.abs(solution.z - z).max() < _STILL)
        idle = [point for point in found if point.name not in {other.name for other in points}]
        held = [*points, *idle]
        found, gaps = moved(held, problem, z)
        if solution and settled and gaps.max() <= tolerance:
            found, gaps = other_modes(points, found, problem, z)
            if gaps.max() <= tolerance:
                return solution
        short = [point for point, gap in zip(found, gaps, strict=True) if gap > tolerance]
        points = _distinct(problem, [*short, *points, *search.first])
        found = list({point.name: point for point in found}.values())
    raise ConvergenceError(
        f"method {method} did not converge in {_ROUNDS} searches; if the model is noisy or has steps, use a larger "
        "`step` or a surrogate, or else method sora"
    )


def _distinct(problem: Problem, points: Sequence[Condition]) -> list[Condition]:
    """The first point of each failure mode."""
    kept: list[Condition] = []
    for point in points:
        gaps = [np.linalg.norm(np.asarray(point.u) - other.u) for other in kept if other.name == point.name]
        if min(gaps, default=np.inf) > _APART * problem.targets[point.name]:
            kept.append(point)
    return sorted(kept, key=lambda point: problem.limit_states.index(point.name))


class _AtRest(Exception):
    """Ends a search that has stopped moving. At a corner, or in a model's noise, SLSQP would go on trying."""


class _JointSearch:
    """SLSQP over the design and the direction of each failure point, which must oppose the limit state's normal.

    "rhm" adds that the objective is no higher at a failure point than at the means. The thesis holds that only for a
    failure that comes with less material, so it is left out for a point where the objective is higher from the start.
    "mhm" adds that the margin at the means is at least that at the failure point.

    No second differences are taken. A margin is level along the sphere at its most probable point, so its slope by that
    direction is left out. How fast a normal turns with its point is learnt on the way.
    """

    def __init__(self, problem: Problem, method: str, start: Array, points: Sequence[Condition]) -> None:
        self.start, self.first = start, list(points)
        self._problem, self._method, self._size = problem, method, len(start)
        self._names = [point.name for point in points]
        self._idle = [name for name in problem.limit_states if name not in self._names]
        self._betas = np.array([problem.targets[name] for name in self._names]).reshape(-1, 1)
        self._shape = (len(points), problem.space.dimension)
        self._turns = np.zeros(len(points))
        self._known: dict[bytes, Array] = {}
        self._normals: dict[bytes, Array] = {}
        self._slopes: dict[bytes, Array] = {}
        self._last: Array | None = None
        self._trials = 0

    def conditions(self, points: Sequence[Condition]) -> list[Condition]:
        return [*points, *(Condition(name) for name in self._idle)]

    def run(self) -> tuple[Array, list[Condition], bool] | None:
        """Where the search ends, and whether another from there would gain nothing. None if it breaks down."""
        directions = np.array([point.u for point in self.first]).reshape(self._shape) / self._betas
        first = np.concatenate([self.start, directions.ravel()])
        at_first = self._value(first)
        if not np.isfinite(at_first).all():
            return None
        lengths = np.linalg.norm(self._slope(first), axis=1)
        scales = np.maximum(np.maximum(lengths, 1e-3 * np.abs(at_first)), 1e-300 + (lengths + np.abs(at_first) == 0))
        rows = np.arange(1, len(scales))
        if self._method == "rhm":
            rows = rows[(rows < len(scales) - len(self.first)) | (at_first[1:] > 0)]

        def value(x: Array) -> Array:
            values = self._value(x) / scales
            values[0] -= at_first[0] / scales[0]
            return values if np.isfinite(values).all() else np.append(_NO_ANSWER, np.full(len(scales) - 1, -_NO_ANSWER))

        path: list[Array] = []

        def descent(x: Array) -> Array:
            path.append(x.copy())
            if len(path) > 2 and self._at_rest(np.ptp(path[-3:], axis=0)):
                raise _AtRest
            self._problem.visit(x[: self._size].clip(0, 1), float(self._value(x)[0]))
            return self._slope(x)[0] / scales[0]

        limits = {"fun": lambda x: value(x)[rows], "jac": lambda x: (self._slope(x) / scales[:, None])[rows]}
        most_probable = {"type": "eq", "fun": self._misalignment, "jac": self._misalignment_slope}
        free = np.full(directions.size, np.inf)
        lower, upper = (self.start - _REACH).clip(0, 1), (self.start + _REACH).clip(0, 1)
        try:
            result = optimize.minimize(
                lambda x: value(x)[0],
                first,
                jac=descent,
                bounds=optimize.Bounds(np.append(lower, -free), np.append(upper, free)),
                constraints=[limits | {"type": "ineq"}, *[most_probable] * bool(self.first)],
                method="SLSQP",
                options={"maxiter": 20 + 2 * self._size, "ftol": 1e-7},
            )
            end, sound = result.x, result.status in (0, _OUT_OF_STEPS)
        except _AtRest:
            end, sound = path[-1], True
        gain = abs(value(end)[0])
        if not sound or gain == _NO_ANSWER:
            return None
        z, standard = self._split(end)
        points = [Condition(name, u) for name, u in zip(self._names, standard, strict=True)]
        return z, points, bool(gain < max(_SETTLED, self._problem.step))

    def _at_rest(self, spread: Array) -> bool:
        return bool(spread[: self._size].max() < _STILL and spread[self._size :].max(initial=0) < _STILL_TURN)

    def _directions(self, x: Array) -> Array:
        return x[self._size :].reshape(self._shape)

    def _split(self, x: Array) -> tuple[Array, Array]:
        """The design, and the failure points at their targets' distance."""
        directions = self._directions(x)
        return x[: self._size].clip(0, 1), self._betas * directions / np.linalg.norm(directions, axis=1, keepdims=True)

    def _values(self, cases: Sequence[tuple[Array, Array]]) -> Array:
        """The objective and the limits, (cases, values), for pairs of a design and its failure points."""
        problem, width = self._problem, 1 + len(self._names)
        rows = np.vstack([problem.space.rows(z, [None, *(Condition("", u) for u in points)]) for z, points in cases])
        outputs = problem.run(rows)
        objective = problem.objective(rows, outputs).reshape(-1, width)
        at_points = [outputs[name][row::width] for row, name in enumerate(self._names, 1)]
        columns = [
            objective[:, 0],
            *at_points,
            *(outputs[name][::width] for name in (*problem.constraints, *self._idle)),
        ]
        if self._method == "rhm":
            columns += list((objective[:, :1] - objective[:, 1:]).T)
        if self._method == "mhm":
            columns += [outputs[name][::width] - margin for name, margin in zip(self._names, at_points, strict=True)]
        return np.column_stack(columns)

    def _value(self, x: Array) -> Array:
        if (key := x.tobytes()) not in self._known:
            self._known[key] = self._values([self._split(x)])[0]
        return self._known[key]

    def _slope(self, x: Array) -> Array:
        if (key := x.tobytes()) not in self._slopes:
            (z, points), values = self._split(x), self._value(x)
            steps = np.where(z + self._problem.step > 1, -self._problem.step, self._problem.step)
            by_design = (self._values([(near, points) for near in z + np.diag(steps)]) - values).T / steps
            self._slopes[key] = np.pad(np.nan_to_num(by_design, posinf=0, neginf=0), [(0, 0), (0, points.size)])
        return self._slopes[key]

    def _normal(self, x: Array) -> Array:
        """Of each limit state at its failure point, towards safety."""
        if (key := x.tobytes()) not in self._normals:
            (z, points), own = self._split(x), slice(1, 1 + self._shape[0])
            steps = min(10 * self._problem.step, 0.5) * np.eye(self._shape[1])
            nearby = [
                Condition(name, u) for name, point in zip(self._names, points, strict=True) for u in point + steps
            ]
            rises = self._problem.margins(z, nearby).reshape(self._shape) - self._value(x)[own, None]
            rises = np.nan_to_num(rises, posinf=0, neginf=0)
            lengths = np.linalg.norm(rises, axis=1, keepdims=True)
            self._normals[key] = np.divide(rises, lengths, out=-points / self._betas, where=lengths > 0)
        return self._normals[key]

    def _misalignment(self, x: Array) -> Array:
        """Normals are costly, so a step that is being cut back makes do with those of its start."""
        self._trials += 1
        near = x if self._last is None or self._trials == 1 or x.tobytes() in self._normals else self._last
        return (self._directions(x) + self._normal(near)).ravel()

    def _misalignment_slope(self, x: Array) -> Array:
        if self._last is not None:
            moves, changes = self._directions(x - self._last), self._normal(x) - self._normal(self._last)
            squares = (moves**2).sum(axis=1)
            # A turn tells of the curvature only where the point has moved more than the design.
            telling = squares > max(((x - self._last)[: self._size] ** 2).sum(), (10 * self._problem.step) ** 2)
            self._turns[telling] = ((moves * changes).sum(axis=1)[telling] / squares[telling]).clip(0, _STEEPEST_TURN)
        self._last, self._trials, same = x.copy(), 0, np.eye(self._shape[1])
        outward = self._split(x)[1] / self._betas
        blocks = [same + turn * (same - np.outer(out, out)) for turn, out in zip(self._turns, outward, strict=True)]
        return np.pad(linalg.block_diag(*blocks), [(0, 0), (self._size, 0)])
