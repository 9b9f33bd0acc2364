"""The second-order reliability method: a paraboloid at each design point."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, one_of, warn
from ...common.samples import Array
from .design_point_search import DEFAULT, Precision
from .form import STARTS, combined, find_design_points, first_order, misfit, tangents_at
from .limit_state import LimitState, Settings
from .results import DesignPoint, FailureProbability, reliability_index

FORMULAS = ("tvedt", "hohenbichler", "breitung")
_STEP = 0.05


def curvatures(state: LimitState, point: DesignPoint) -> tuple[Array, Array]:
    """The principal directions and curvatures, positive where they shrink failure, from d(d - 1) + 1 calls."""
    size = state.dimension - 1
    tangents = tangents_at(point)
    i, j = np.triu_indices(size)
    offsets = _STEP * (tangents[i] + tangents[j]) / 2
    values = state(point.standard + np.vstack([offsets, -offsets, np.zeros(state.dimension)]))
    if not np.isfinite(values).all():
        raise ConvergenceError("the margin has no answer next to the design point, so no curvature; try method auto")
    along = np.zeros((size, size))
    along[i, j] = along[j, i] = (values[: len(i)] + values[len(i) : -1] - 2 * values[-1]) / _STEP**2
    hessian = 2 * along - (np.diag(along)[:, None] + np.diag(along)) / 2
    kappa, directions = np.linalg.eigh(hessian / np.linalg.norm(point.gradient))
    return directions.T @ tangents, kappa


def beyond_paraboloid(beta: float, kappa: Array) -> dict[str, float]:
    """pf by each formula, NaN where it does not apply. For beta < 0 they are applied to the safe side."""
    if beta < 0:
        return {name: 1 - value for name, value in beyond_paraboloid(-beta, -kappa).items()}

    def factor(distance: complex) -> float:
        terms = 1 + distance * kappa
        return float(np.prod(terms**-0.5).real) if (terms.real > 0).all() else math.nan

    tail = float(special.ndtr(-beta))
    hazard = math.sqrt(2 / math.pi) / special.erfcx(beta / math.sqrt(2))
    correction = factor(beta) - factor(beta + 1) + (beta + 1) * (factor(beta) - factor(beta + 1j))
    values = {
        "tvedt": tail * (factor(beta) + (beta - hazard) * correction),
        "hohenbichler": tail * factor(hazard),
        "breitung": tail * factor(beta),
    }
    return {name: float(value) if 0 < value <= 1 or not tail else math.nan for name, value in values.items()}


def sorm(
    state: LimitState,
    settings: Settings,
    *,
    formula: str = "tvedt",
    starts: int = STARTS,
    step: float = DEFAULT.step,
    tolerance: float = DEFAULT.tolerance,
    max_iterations: int = DEFAULT.max_iterations,
) -> FailureProbability:
    """Correct FORM for curvature. Every formula's value is in `estimates`."""
    one_of("formula", formula, FORMULAS)
    state.limit = settings.max_calls
    points = find_design_points(state, starts, Precision(step, tolerance, max_iterations))
    directions, kappas = zip(*(curvatures(state, point) for point in points), strict=True)
    error = misfit(state, points[0], directions[0], kappas[0])
    each = [beyond_paraboloid(point.beta, kappa) for point, kappa in zip(points, kappas, strict=True)]
    first = first_order(state, points)
    estimates = {"form": first.pf}
    for name in FORMULAS:
        betas = np.array([reliability_index(values[name]) for values in each])
        if not np.isnan(betas).any():
            estimates[name] = combined(points, betas)
    if formula not in estimates:
        raise ConvergenceError(
            f"the limit state is too curved at its design point for {formula.title()}'s formula (curvatures from "
            f"{min(map(min, kappas)):.3g} to {max(map(max, kappas)):.3g}); use method auto"
        )
    pf, others = estimates[formula], [estimates[name] for name in FORMULAS if name in estimates]
    if max(others) > 1.5 * min(others) or error > 1.3:
        warn("The limit state is too far from a gentle paraboloid to trust SORM. Check pf with method auto.")
    beta = reliability_index(pf) if 0 < pf < 1 else first.beta
    return replace(first, method="sorm", pf=pf, beta=beta, curvatures=tuple(kappas[0].tolist()), estimates=estimates)
