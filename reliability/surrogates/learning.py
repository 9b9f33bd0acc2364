"""Active learning of where a margin changes sign, in standard normal space."""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...common.errors import ConvergenceError
from ...common.samples import Array
from ..methods.system_parts import System
from .dips import climb
from .experiments import unit_hypercube
from .population import Population
from .process import Process, default_starts

_POPULATION = 8000
_CANDIDATES = 300
_SMOOTH_FROM = 80
"""With this many runs the likelihood can tell whether a margin is smooth enough for the Gaussian kernel."""
_ALWAYS_TUNED = 60
"""With more runs than this, one more hardly moves the lengths."""
_SURE = 3.0
"""The deviations beyond which a prediction counts as sure."""
_SHORTFALL = 0.75
"""A margin below this share of its prediction is well on the way to the other sign."""
_FAINTEST = 1e-4
"""A smaller share of a margin may be the model's noise."""
_MOST_DIPS = 3
_RECENT = 10
_BAND = 1.96
REACH = 4.0
"""The radius within which the first runs lie."""
NEGLIGIBLE = 1e-15
"""A probability below this is not looked for."""
_NARROWED_FROM, _FINALISTS = 140, 3
"""With this many runs a fit is costly, so only the likeliest forms are tried again, from where they were."""

_Form = tuple[Callable[[Array], Array], float, str]
"""A view, the size above which margins are compressed by an inverse hyperbolic sine, and a kernel."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """What a process says of the failure probability.

    `doubt` is the probability that it expects to have put on the wrong side, and `error` the standard error of the
    sampling of the process, once that is known. `unanswered` is the probability nearest to runs with no answer.
    """

    pf: float
    lower: float
    upper: float
    doubt: float
    unanswered: float
    error: float = np.nan

    @property
    def smaller_side(self) -> float:
        return max(min(self.pf, 1 - self.pf) + self.unanswered, NEGLIGIBLE)


def first_points(dimension: int, rng: np.random.Generator) -> Array:
    """The origin, and points spread through the ball in which failures are likely to lie."""
    cube = 2 * unit_hypercube(max(12, dimension + 4), dimension, rng) - 1
    radii = max(REACH, dimension**0.5 + 1) * np.abs(cube).max(axis=1)
    return np.vstack([np.zeros(dimension), cube * (radii / np.linalg.norm(cube, axis=1))[:, None]])


class MarginFit:
    """Kriging of one margin.

    `views` map standard points to the coordinates in which the process may be built; the likeliest is used.
    """

    _process: Process
    _form: _Form

    def __init__(self, views: list[Callable[[Array], Array]]) -> None:
        self._views, self._compared_at, self._tuned_at = views, 0, 0
        self._ranked: dict[_Form, list[Array]] = {}

    def fit(self, points: Array, margins: Array, tune: bool) -> None:
        """Take in all the runs so far. Without `tune`, the lengths are kept until the runs have grown by a third."""
        points, margins = points[~np.isnan(margins)], margins[~np.isnan(margins)]
        finite = np.isfinite(margins)
        largest = np.abs(margins[finite]).max(initial=0.0) or 1.0
        margins = margins.clip(-largest, largest)
        self._runs = points, margins
        forms = {self._form: [self._process.parameters]} if self._compared_at else {}
        if len(points) >= 1.3 * self._compared_at:
            self._compared_at, tune = len(points), True
            forms = self._rivals(points.shape[1], len(points), float(np.median(np.abs(margins))) or largest)
        else:
            tune = tune and (len(points) < _ALWAYS_TUNED or len(points) >= 1.1 * self._tuned_at)
        self._tuned_at, fitted = len(points) if tune else self._tuned_at, []
        for (view, warp, kernel), starts in forms.items():
            values = np.arcsinh(margins / warp)
            process = Process(view(points), values[:, None], kernel=kernel, trend="constant", starts=starts, tune=tune)
            likelihood = process.likelihood - np.sum(np.log(np.hypot(warp, margins) * (values.std() or 1.0)))
            fitted.append((likelihood, (view, warp, kernel), process))
        fitted.sort(key=lambda each: -each[0])
        _, self._form, self._process = fitted[0]
        if len(fitted) > 1:
            self._ranked = {form: [process.parameters] for _, form, process in fitted}

    def _rivals(self, dimension: int, runs: int, size: float) -> dict[_Form, list[Array]]:
        """The forms to compare, each with the parameters to start from."""
        if runs >= _NARROWED_FROM and self._ranked:
            return dict(list(self._ranked.items())[:_FINALISTS])
        kernels = ("matern52", "gaussian") if runs >= _SMOOTH_FROM else ("matern52",)
        return dict.fromkeys(itertools.product(self._views, (1e6 * size, size), kernels), default_starts(dimension))

    def predict(self, points: Array) -> tuple[Array, Array]:
        """The compressed margin and its deviation. Both are NaN where the variables have no values."""
        coordinates = self._form[0](points)
        lawless = ~np.isfinite(coordinates).all(axis=1)
        coordinates[lawless] = 0
        mean, std = self._process.mean_and_std(coordinates)
        mean = np.where(lawless, np.nan, mean[:, 0])
        return mean, np.maximum(std, 1e-9 * np.abs(mean) + 1e-300)

    def dip(self, radius: float, followed: Array) -> tuple[Array, float, Callable[[Array, Array], Array]] | None:
        """The run within `radius` that falls most oddly short of the others, if one does, away from those `followed`.

        With it come its shortfall, and a function of points and margins that gives theirs.
        """
        (points, margins), (view, _, kernel) = self._runs, self._form
        side = np.sign(np.median(margins[:_ALWAYS_TUNED]))
        odd = -side * self._process.left_out()[:, 0] * (side * margins > 0) * (np.linalg.norm(points, axis=1) < radius)
        odd *= (np.linalg.norm(points[:, None] - followed, axis=2) > 1).all(axis=1)
        if not odd[index := int(odd.argmax())] > _SURE:
            return None
        others, warp = np.arange(len(points)) != index, self._form[1]
        starts = [self._process.parameters, *default_starts(points.shape[1])]
        values = self.compressed(margins[others])[:, None]
        usual = Process(view(points[others]), values, kernel=kernel, trend="constant", starts=starts)

        def shortfall(at: Array, found: Array) -> Array:
            return 1 - np.arcsinh(found / warp) / usual.mean(np.nan_to_num(view(at)))[:, 0]

        depth = float(shortfall(points[[index]], margins[[index]])[0])
        return (points[index], depth, shortfall) if _FAINTEST < depth < 1 else None

    def compressed(self, margins: Array) -> Array:
        return np.arcsinh(margins / self._form[1])

    def covariance(self, points: Array) -> Array:
        return self._process.covariance(self._form[0](points))


class Learner:
    """Kriging of each part of a system, and the points that it would like the model to be run at next.

    A single margin is a system of one part. Parts are compared in their own deviations, so their units do not matter.
    """

    def __init__(
        self, system: System, dimension: int, views: list[Callable[[Array], Array]], rng: np.random.Generator
    ) -> None:
        self._system, self._rng = system, rng
        self._fits = {leaf: MarginFit(views) for leaf in system.leaves}
        self._in_doubt = set(self._fits)
        self._centres = self._followed = np.empty((0, dimension))
        self._errors: dict[str, list[float]] = {leaf: [] for leaf in self._fits}

    def fit(self, points: Array, outputs: Mapping[str, Array]) -> None:
        """Take in all the runs so far."""
        self._points, self._answered = points, ~np.isnan(self._system.margin(outputs))
        for leaf, fit in self._fits.items():
            if np.count_nonzero(~np.isnan(outputs[leaf])) < 3:
                raise ConvergenceError(f"the margin is NaN at nearly all of the first {len(points)} runs")
            fit.fit(points, outputs[leaf], leaf in self._in_doubt)

    def test(self, points: Array, outputs: Mapping[str, Array]) -> int:
        """Compare runs with what was predicted of them, before they are fitted. Return how many were a surprise.

        A surprise is a margin far outside its deviation, and well on the way to the other sign.
        """
        moved, surprised = {}, np.zeros(len(points), dtype=bool)
        for leaf, fit in self._fits.items():
            (mean, std), true = fit.predict(points), fit.compressed(outputs[leaf])
            errors = (true - mean) / std
            near = np.isfinite(errors) & (np.abs(mean) < _SURE * std)
            self._errors[leaf] += errors[near].tolist()
            odd = (np.abs(errors) > _SURE) & (np.abs(mean) > _SURE * std) & (true * mean < _SHORTFALL * mean**2)
            moved[leaf], surprised = np.where(odd, -mean, mean), surprised | odd
            if odd.any():
                self._in_doubt.add(leaf)
        expected = self._system.margin({leaf: fit.predict(points)[0] for leaf, fit in self._fits.items()})
        return int((surprised & (self._system.margin(moved) * expected < 0)).sum())

    def estimate(self, count: int = _POPULATION) -> Estimate:
        """Sample the process, with points that move to where it puts, or may put, the rarer outcome."""
        for _ in range(1 if len(self._centres) else 3):
            self._population = population = Population.around(self._centres, count, self._rng)
            self._score, self._clearance = self._classify(population.points)
            weights = population.weights
            side = 1.0 if weights[self._score <= 0].sum() < 0.5 else -1.0
            self._side = side
            log_chance = special.log_ndtr(-np.minimum(side * self._score / 2, self._clearance))
            self._centres = population.centres(log_chance, self._rng)
        blank = self._clearance <= 0

        def probability(region: Array) -> float:
            return float(np.clip(weights[region].sum() if side > 0 else 1 - weights[~region].sum(), 0, 1))

        return Estimate(
            pf=probability((self._score <= 0) & ~blank),
            lower=probability((self._score <= -_BAND) & ~blank),
            upper=probability((self._score <= _BAND) | (self._clearance <= 1.96)),
            doubt=float(weights @ np.exp(self._log_doubt())),
            unanswered=float(weights[blank].sum()),
        )

    def propose(self, count: int, caution: float = 1.0) -> Array:
        """The points whose runs would remove most doubt, each chosen as if those before it had been run."""
        log_doubt = self._log_doubt(caution)
        drawn, repeats = np.unique(self._population.draw(log_doubt, _CANDIDATES, self._rng), return_counts=True)
        candidates = self._population.points[drawn]
        scores = self._scores(candidates)
        deciding = np.abs(np.nan_to_num(np.array(list(scores.values())) - self._score[drawn], nan=np.inf)).argmin(
            axis=0
        )
        covariance = np.zeros((len(candidates), len(candidates)))
        for index, fit in enumerate(self._fits.values()):
            if len(own := np.flatnonzero(deciding == index)):
                block = fit.covariance(candidates[own])
                covariance[np.ix_(own, own)] = block / max(np.diag(block).max(), 1e-300)
        first = np.maximum(np.diag(covariance), 1e-300)
        chosen: list[int] = []
        for _ in range(min(count, len(candidates))):
            variance = np.maximum(np.diag(covariance), 1e-6 * first)
            gain = (covariance**2 / variance[:, None] / first) @ repeats
            gain[chosen] = -1
            chosen.append(best := int(gain.argmax()))
            covariance = covariance - np.outer(covariance[best], covariance[best]) / variance[best]
        self._in_doubt = {leaf for index, leaf in enumerate(self._fits) if index in deciding[chosen]}
        return candidates[chosen]

    def explore(self, count: int, beta: float) -> Array:
        """Points of the ball in which a missed region could outweigh pf, where the fit expects none.

        Half go to the widest gaps between the runs. Half go where the fit is least sure, away from runs and from known
        failure, since a margin that sags there may fall much further nearby.
        """
        from scipy.spatial.distance import cdist

        dimension = self._points.shape[1]
        rays = self._rng.standard_normal((_POPULATION // 4, dimension))
        radii = math.hypot(beta, math.sqrt(dimension - 1) / 2) * self._rng.random(len(rays)) ** (1 / dimension)
        candidates = rays * (radii / np.linalg.norm(rays, axis=1))[:, None]
        score, clearance = self._classify(candidates)
        common = score * self._side > 0
        if (usable := common & (clearance > 0)).sum() > count:
            candidates, score = candidates[usable], score[usable]
        gaps, chosen = cdist(candidates, self._points).min(axis=1), []
        unsure = 1 / np.maximum(np.abs(np.nan_to_num(score, nan=np.inf)), _SURE)
        for turn in range(count):
            chosen.append(best := int((gaps * unsure if (turn + len(self._points)) % 2 else gaps).argmax()))
            gaps = np.minimum(gaps, np.linalg.norm(candidates - candidates[best], axis=1))
        return candidates[chosen]

    def follow_dip(self, beta: float, run: Callable[[Array], Mapping[str, Array]]) -> bool:
        """Follow a narrow dip of some part to its bottom, with `run`. Return whether there was one to follow."""
        for leaf, fit in self._fits.items():
            if len(self._followed) < _MOST_DIPS and (dip := fit.dip(beta + 1, self._followed)):
                start, depth, shortfall = dip
                self._followed = np.vstack([self._followed, start])
                self._in_doubt.add(leaf)
                climb(start, depth, lambda at, leaf=leaf, share=shortfall: share(at, run(at)[leaf]))  # type: ignore[misc]
                return True
        return False

    def _log_doubt(self, caution: float = 1.0) -> Array:
        """The logarithm of each point's chance of being misjudged. The edge of the answers counts for a tenth."""
        sign = np.where(self._clearance <= 0, -np.inf, special.log_ndtr(-np.abs(self._score) / caution))
        return np.logaddexp(sign, special.log_ndtr(-np.abs(self._clearance)) + np.log(0.1))

    def _scores(self, points: Array) -> dict[str, Array]:
        """Each part's predicted margin in deviations. These are widened if its last runs fell outside them."""
        scores = {}
        for leaf, fit in self._fits.items():
            mean, std = fit.predict(points)
            recent = np.clip(self._errors[leaf][-_RECENT:] or [1.0], -2 * _SURE, 2 * _SURE)
            scores[leaf] = mean / std / max(1.0, float(np.sqrt(np.mean(recent**2))))
        return scores

    def _classify(self, points: Array) -> tuple[Array, Array]:
        """The predicted margin in deviations, and a like score that is negative nearer to a run with no answer."""
        score = self._system.margin(self._scores(points))
        lawless = np.isnan(score)
        clearance = np.full(len(points), np.inf)
        if not self._answered.all():
            from scipy.spatial import KDTree

            good, bad = (KDTree(self._points[runs]).query(points)[0] for runs in (self._answered, ~self._answered))
            clearance = 6 * (bad - good) / (bad + good)
        clearance[lawless] = -np.inf
        return np.where(lawless, 0.0, score), clearance
