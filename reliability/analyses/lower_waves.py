"""Whether a pf from the year's highest wave misses failures under lower waves from a weaker direction.

Storms arrive as a Poisson process. If those that break the structure come at a rate f, pf is 1 - exp(-f). The highest
wave alone counts each only in the years that have no higher one from a direction that the structure survives. Both are
worked out from the height that fails at each heading, along the line on which the other variables weaken it most.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError, InputError, collect_warnings, warn
from ...common.samples import Array
from ..distributions.base import Law
from ..distributions.variables import Conditional, Variables
from ..running.evaluation import Evaluator

_TOLERANCE = 1.05
_RARE = 0.04
"""A wave that is passed at a lower rate than this is nearly always the highest."""
_NEGLIGIBLE, _LEAST_PF = 0.01, 1e-6
"""The share of pf that may lie beyond the points that are tried, and the least pf that sets their range."""
_HALVINGS, _STRENGTHS, _HEADINGS = 7, 7, 8
_LOWEST_SCORE, _STRONGEST, _STEP = -6.0, -2.0, 0.5
_REMEDY = (
    "Run each weak heading with its own design wave, or take the highest wave from the weakest heading for an upper "
    "bound."
)


def _wave_of(variables: Variables) -> tuple[str, str, int] | None:
    """The names of a highest wave's height and heading, and the number of sectors, if the variables have them."""
    for name, law in variables.laws.items():
        given = law.given if isinstance(law, Conditional) else ()
        for height in given:
            if getattr(variables.laws.get(height), "reference_period", None):
                from ..site.annual_waves import Sectors

                own = variables._law(name, variables.from_standard(np.zeros((1, variables.dimension))))
                if isinstance(own, Sectors) and own.truncate is None:
                    return height, name, len(own.shares)
    return None


class _Probe:
    """One margin at chosen heights and headings. `others` are the standard values of the remaining variables."""

    def __init__(self, model: Evaluator, state: str, variables: Variables, wave: tuple[str, str, int]) -> None:
        self.model, self.state, self.variables = model, state, variables
        self.height, self.heading, sectors = wave
        self.columns = [variables.names.index(name) for name in wave[:2]]
        self.medians = variables.from_standard(np.zeros(variables.dimension))
        count = sectors * -(-_HEADINGS // sectors)
        self.edges = self.headings_at(np.zeros(1)).start + 360 * np.arange(count + 1) / count  # type: ignore[attr-defined]
        self.middles = (self.edges[1:] + self.edges[:-1]) / 2

    def headings_at(self, scores: Array) -> Law:
        law = self.variables._law(self.height, {})
        return self.variables._law(self.heading, self.medians | {self.height: law.from_standard(scores)})

    def margins(self, scores: Array, headings: Array, others: Array) -> Array:
        """A point with no answer counts as failed."""
        factor, (height, heading) = self.variables._factor, self.columns
        points = np.array(np.broadcast_to(others, (len(scores), self.variables.dimension)))
        if factor is None:
            points[:, height] = scores
        else:
            points = np.linalg.solve(factor, (points + np.outer(scores, factor @ factor[height])).T).T
        points[:, heading] = self.headings_at(scores).to_standard(headings)
        return np.nan_to_num(self.model(self.variables.from_standard(points))[self.state], nan=-1.0)

    def shortfall(self, pf: float) -> tuple[float, float, float]:
        """The pf of the highest wave and that of all waves, and the heading that adds most. Zeros if they agree."""
        size, far = self.variables.dimension, -special.ndtri(_NEGLIGIBLE * max(pf, _LEAST_PF))
        rare = np.full(len(self.middles), special.ndtri_exp(-_RARE))
        usual, weakening = self.margins(rare, self.middles, np.zeros(size)), np.zeros(size)
        if rest := [column for column in range(size) if column not in self.columns]:
            at = np.full(len(rest), usual.argmin())
            weakening[rest] = usual.min() - self.margins(rare[at], self.middles[at], _STEP * np.eye(size)[rest])
        strengths = np.zeros(1)
        if (length := np.linalg.norm(weakening)) > 0:
            weakening, strengths = weakening / length, np.linspace(_STRONGEST, far, _STRENGTHS)
            usual = np.minimum(usual, self.margins(rare, self.middles, far * weakening))
        if (usual > 0).all():
            return 0.0, 0.0, 0.0
        scores = np.linspace(_LOWEST_SCORE, far, 2**_HALVINGS)
        headings, others = np.tile(self.middles, len(strengths)), np.outer(strengths.repeat(len(rare)), weakening)
        safe = np.zeros(len(headings), dtype=int)
        for step in 2 ** np.arange(_HALVINGS)[::-1]:
            safe += step * (self.margins(scores[safe + step], headings, others) > 0)
        fails = np.arange(len(scores) - 1) >= safe.reshape(len(strengths), -1, 1)
        below = self.headings_at((scores[1:] + scores[:-1]) / 2).cdf(self.edges[:, None])
        shares = fails * np.diff(below, axis=0)
        highest, rates = shares @ np.diff(special.ndtr(scores)), shares @ np.diff(special.log_ndtr(scores))
        weights = special.softmax(-(strengths**2) / 2)
        worst = self.middles[(weights @ (-np.expm1(-rates) - highest)).argmax()]
        return weights @ highest.sum(axis=1), weights @ -np.expm1(-rates.sum(axis=1)), worst % 360


def check_lower_waves(
    function: Callable[..., Any], variables: Variables, pf: Mapping[str, float], spare: int | None
) -> int:
    """Warn of each pf that is too low for this reason, within `spare` calls of the model. Returns the calls made."""
    with collect_warnings():
        wave = _wave_of(variables)
    if wave is None:
        return 0
    model = Evaluator(function)
    for state, own in pf.items():
        probe, found = _Probe(model, state, variables, wave), None
        most = len(probe.middles) * (2 + _HALVINGS * _STRENGTHS) + variables.dimension
        with collect_warnings():
            try:
                found = probe.shortfall(own) if spare is None or model.calls + most <= spare else None
            except (ConvergenceError, InputError):
                found = None
        if found is None:
            warn(
                f"The pf of {state!r} tries only the highest wave, and lower waves from other directions could not be "
                "checked. It is too low if one direction is far weaker than the rest."
            )
        elif found[1] > _TOLERANCE * found[0]:
            highest, every, heading = found
            whole = min(own * every / highest if own > highest / 2 > 0 else own + every - highest, 1)
            warn(
                f"The pf of {state!r} is too low: it tries only the highest wave, and lower ones also cause failure, "
                f"above all at a heading of {heading:.0f}°. With them it is about {whole:.2g}, not {own:.2g}. {_REMEDY}"
            )
    return model.calls
