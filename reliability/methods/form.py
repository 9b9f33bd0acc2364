"""The first-order reliability method, from several starts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, InputError, collect_warnings, warn
from ...common.samples import Array, whole
from ..distributions.families import Law, ScipyLaw
from ..distributions.variables import Variables
from . import planes
from .design_point_search import DEFAULT, Precision, Search, nearest_points
from .limit_state import LimitState, Settings
from .results import DesignPoint, FailureProbability

STARTS = 12
_PARAMETERS = ("mean", "std", "cov", "lower", "upper", "location", "scale", "shape")


def probe_directions(dimension: int) -> Array:
    """Unit vectors along the axes and spread between them: always the same ones, so that FORM needs no seed."""
    spread = np.random.default_rng(0).standard_normal((min(8 * (dimension - 1), 24), dimension))
    if dimension == 2:
        angles = np.pi * np.array([1, 2, 3, 5, 6, 7]) / 8
        spread = np.column_stack([np.cos(angles), np.sin(angles)])
    half = np.vstack([np.eye(dimension), spread / np.linalg.norm(spread, axis=1, keepdims=True)])
    return np.vstack([half, -half])


def spread_out(points: Array, count: int) -> Array:
    """Up to `count` of the points, in their order, skipping those within 35 degrees of an earlier one."""
    units = points / _lengths(points)[:, None]
    chosen: list[int] = []
    for index, unit in enumerate(units):
        if len(chosen) < count and not (units[chosen] @ unit > 0.82).any():
            chosen.append(index)
    return points[chosen]


def as_design_points(state: LimitState, ends: Sequence[Search], side: float) -> list[DesignPoint]:
    """The distinct local minima of distance among the ends of searches, nearest first. `side` is beta's sign."""
    kept: list[Search] = []
    for end in sorted((end for end in ends if end.converged), key=lambda end: float(end.u @ end.u)):
        facing = side * (end.u @ end.gradient) <= 1e-6 * np.linalg.norm(end.gradient)  # else a region's far side
        if facing and all(
            np.linalg.norm(end.u - other.u) > 0.1 * max(1, float(np.linalg.norm(end.u))) for other in kept
        ):
            kept.append(end)
    if len(kept) > 1 and kept[0].u.any():
        # A saddle is told by turning it a little towards the nearest point, at the same distance: that crosses over.
        others = np.array([end.u for end in kept[1:]])
        turned = others + 0.1 * kept[0].u
        turned *= (1 - 1e-4) * (np.linalg.norm(others, axis=1) / np.linalg.norm(turned, axis=1))[:, None]
        kept = [kept[0], *(end for end, margin in zip(kept[1:], state(turned), strict=True) if not side * margin < 0)]
    return [design_point_at(state, end, side) for end in kept]


def design_point_at(state: LimitState, end: Search, side: float) -> DesignPoint:
    variables = state.variables
    return DesignPoint(
        beta=side * float(np.linalg.norm(end.u)) + 0.0,
        values={name: value for name, value in variables.from_standard(end.u).items() if name in variables.laws},
        importance=variables._importance(end.gradient),
        standard=end.u,
        gradient=end.gradient,
    )


def find_design_points(state: LimitState, starts: int = STARTS, precision: Precision = DEFAULT) -> list[DesignPoint]:
    """Search from the origin, then from probes that fail although no design point found so far explains it."""
    left = whole("starts", starts) - 1
    origin = np.zeros((1, state.dimension))
    with collect_warnings() as log:  # Trial points may lie far outside the model's range.
        central = state(origin)[0]
        side = -1.0 if central < 0 else 1.0
        ends = nearest_points(lambda u, _: state(u), origin, precision)
        points = as_design_points(state, ends, side)
        radii = [abs(points[0].beta) + 1] if points else [1.5, 3.0, 5.0, 8.0]
        directions = probe_directions(state.dimension)
        if points:
            mirrored = points[0].alpha * (1 - 2 * np.eye(state.dimension))[points[0].alpha ** 2 > 0.05]
            directions = np.vstack([directions, -side * points[0].alpha, side * mirrored])
        probes = np.concatenate([radius * directions for radius in radii])
        values = side * state(probes) if left else np.empty(0)
        order = np.lexsort((values, np.linalg.norm(probes[: len(values)], axis=1).round(6)))
        crossed = probes[order[values[order] <= 0]]
        if not points and not len(crossed):
            crossed = probes[np.argsort(values)[: min(left, 4)]]
        stuck = 0
        while left > 0:
            for point in points:
                crossed = crossed[side * (crossed @ point.alpha - point.beta) < 0]
            chosen = spread_out(crossed, min(left, 4))
            if not len(chosen):
                break
            crossed = crossed[(crossed @ chosen.T < 0.9 * np.outer(*map(_lengths, (crossed, chosen)))).all(axis=1)]
            new = nearest_points(lambda u, _: state(u), chosen, precision)
            ends, left, stuck = ends + new, left - len(chosen), stuck + sum(not end.converged for end in new)
            points = as_design_points(state, ends, side)
    if not points:
        log.replay()
        raise ConvergenceError(
            f"no design point was found from {len(ends)} start{'s' * (len(ends) > 1)} in {state.calls:,} calls: the "
            "margin may never reach zero, or have a corner, a jump or no answer there. Try method auto"
        )
    state(np.array([point.standard for point in points]))  # for the model's warnings at the answer
    if stuck:
        warn("Failure also lies where the search for a design point did not converge. Check pf with method auto.")
    elif starts > 1 and not left and len(crossed):
        warn(f"All {starts} starts were used, and more design points may exist. Raise starts, or use method auto.")
    if np.isnan(values).any():
        warn("The margin has no answer at some points nearly as likely as the design point. Check with method auto.")
    return points


def _lengths(points: Array) -> Array:
    return np.linalg.norm(points, axis=1)


def misfit(state: LimitState, point: DesignPoint, tangents: Array, kappa: Array) -> float:
    """Roughly the factor by which pf is off, judged one standard deviation to either side of the design point.

    The approximation is the paraboloid of curvatures `kappa` along the unit `tangents`.
    """
    sign, rate = (-1 if point.beta < 0 else 1), max(abs(point.beta), 0.8)
    reach = np.minimum(np.maximum(1 + sign * rate * kappa, 1e-9) ** -0.5, 2)
    on_surface = point.standard + np.outer(kappa * reach**2 / 2, point.alpha)
    with collect_warnings():
        values = state(np.vstack([on_surface + side * reach[:, None] * tangents for side in (1, -1)]))
    gaps = np.nan_to_num(values).reshape(2, -1).mean(axis=0) / np.linalg.norm(point.gradient)
    return float(np.exp(min(50, abs(np.log(np.maximum(1 + 2 * sign * rate * gaps, 0.1)).sum() / 2))))


def tangents_at(point: DesignPoint) -> Array:
    """An orthonormal basis of the tangent plane, shape (dimension - 1, dimension)."""
    return np.linalg.svd(point.alpha[None])[2][1:]


def combined(points: Sequence[DesignPoint], betas: Array) -> float:
    """pf for planes at these distances: of their union, or of all but the union of safe sides if the origin fails."""
    alphas = np.array([point.alpha for point in points])
    if points[0].beta < 0 and len(points) > 1:
        return 1 - planes.union(-alphas, -betas)
    return planes.union(alphas, betas)


def beta_sensitivities(variables: Variables, point: DesignPoint) -> dict[str, dict[str, float]]:
    """d(beta)/d(parameter) = alpha . du/d(parameter) with the physical point held, which costs no call of the model."""
    result: dict[str, dict[str, float]] = {}
    for name, law in variables.laws.items():
        if not isinstance(law, Law) or isinstance(law, ScipyLaw):
            continue
        result[name] = {}
        for parameter in (
            key for key in _PARAMETERS if vars(law).get(key) is not None and key in law.__dataclass_fields__
        ):
            value = getattr(law, parameter)
            sizes = {"cov": value, "scale": value, "shape": 1.0, "location": getattr(law, "scale", None)}
            step = 1e-5 * (sizes.get(parameter) or law.moments()[1])
            try:
                with collect_warnings():  # The distribution itself has given them.
                    laws = [replace(law, **{parameter: value + change}) for change in (step, -step)]
                up, down = (variables.replace(**{name: new}).to_standard(point.values) for new in laws)
            except InputError:
                continue
            with np.errstate(invalid="ignore"):
                result[name][parameter] = float(point.alpha @ (up - down) / (2 * step))
    return result


def first_order(state: LimitState, points: Sequence[DesignPoint]) -> FailureProbability:
    """FORM's result for these design points."""
    nearest, betas = points[0], np.array([point.beta for point in points])
    if len(points) > 1:
        warn(
            f"Found {'two' if len(points) == 2 else len(points)} design points, at beta = "
            f"{', '.join(f'{beta:.3f}' for beta in betas)}. pf covers them all; design_point is the nearest."
        )
    return FailureProbability(
        method="form",
        pf=combined(points, betas),
        beta=nearest.beta,
        calls=state.calls,
        importance=nearest.importance,
        design_points=tuple(points),
        sensitivities=beta_sensitivities(state.variables, nearest),
        estimates={"nearest_point": float(special.ndtr(-nearest.beta))} if len(points) > 1 else {},
    )


def form(
    state: LimitState,
    settings: Settings,
    *,
    starts: int = STARTS,
    step: float = DEFAULT.step,
    tolerance: float = DEFAULT.tolerance,
    max_iterations: int = DEFAULT.max_iterations,
) -> FailureProbability:
    """Replace the limit state by its tangent plane at each design point. `starts` is the most searches to make."""
    state.limit = settings.max_calls
    points = find_design_points(state, starts, Precision(step, tolerance, max_iterations))
    if starts > 1 and misfit(state, points[0], tangents_at(points[0]), np.zeros(state.dimension - 1)) > 1.5:
        warn("The limit state is far from plane, so FORM's pf may be off by half or more. Check it with method auto.")
    return first_order(state, points)
