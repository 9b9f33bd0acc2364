"""Fitting distributions to measurements, and choosing among them."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import InputError, SeaframeError, collect_warnings, one_of, warn
from ...common.samples import Array, Value, number
from ..display import as_printed
from ..distributions.families import FAMILIES, Law
from ..distributions.tabulated import SCORES, Predictive, predictive, weighted_quantiles
from . import goodness
from .extremes import observations, return_value
from .goodness import GoodnessOfFit
from .parameter_estimators import ESTIMATORS, Family, by_moments
from .shape_estimators import WIDEST_SHAPE, plausible_parameters

RANKED = ("normal", "lognormal", "gumbel", "weibull", "gamma", "exponential")
"""The distributions that `rank_laws` tries by default."""

_RESAMPLES = {"likelihood": 999, "moments": 999, "least_squares": 199}
_LARGEST_RESAMPLE = 300
_SCALES: dict[str, tuple[Any, Any]] = {
    **dict.fromkeys(("normal", "gumbel", "uniform"), (np.asarray, np.asarray)),
    "weibull": (np.log, np.exp),
    "beta": (special.logit, special.expit),
}
"""The scale on which the errors of a fit add, and the way back. Other positive distributions take Weibull's."""
_NATIVE = {
    "lognormal": ("log_mean", "log_std"),
    "gumbel": ("location", "scale"),
    "weibull": ("shape", "scale"),
    "gamma": ("shape", "scale"),
    "uniform": ("lower", "upper"),
    "gev": ("shape", "location", "scale"),
    "gpd": ("shape", "location", "scale"),
}


@dataclass(frozen=True, eq=False)
class Fit:
    """A distribution fitted to `data` (sorted, without the `missing` values). Use `law` as a variable."""

    law: Law
    method: str
    data: Array = field(repr=False)
    missing: int
    weights: Array | None = field(repr=False)
    _family: Family = field(repr=False)

    @property
    def distribution(self) -> str:
        """The distribution's name in a study file."""
        return self._family.distribution

    @property
    def parameters(self) -> dict[str, float]:
        """`mean` and `std`, then the distribution's usual parameters."""
        mean, std = self.law.moments()
        native = {name: float(getattr(self.law, name)) for name in _NATIVE.get(self.distribution, ())}
        return {"mean": float(mean), "std": float(std)} | native

    @cached_property
    def log_likelihood(self) -> float:
        """The sum over the data of the logarithm of the distribution's density."""
        return len(self.data) * float(np.average(self.law.logpdf(self.data), weights=self.weights))

    @property
    def aic(self) -> float:
        """Akaike's criterion. The lower the better, and a gap below 2 does not tell two distributions apart."""
        return 2 * self._family.parameters - 2 * self.log_likelihood

    def _check_sample(self) -> None:
        if self.weights is not None:
            raise InputError("weighted data are a distribution, not a sample, so they have no sampling interval")

    @cached_property
    def _plausible(self) -> tuple[Law, Array]:
        self._check_sample()
        return plausible_parameters(self._family.threshold, self.data)

    @cached_property
    def predictive(self) -> Predictive:
        """The distribution with the uncertainty of its fit. Use it as a variable to carry that into pf."""
        if self._family.shaped:
            drawn, weights = self._plausible
            return predictive(self.law, drawn.from_standard(SCORES[:, None]).T, weights)
        # Each refit's error, in units of its own spread, is turned round. That is exact on a scale where the family
        # is one of location and scale: the variable's own, or its logarithm's.
        family, refits = self._family, self._resamples[0]
        there, back = _SCALES.get(self.distribution, _SCALES["weibull"])
        origin, unit = family.lower, family.upper - family.lower if self.distribution == "beta" else 1.0
        with np.errstate(all="ignore"):
            own, others = (there((law.from_standard(SCORES[:, None]) - origin) / unit) for law in (self.law, refits))
            low, high = np.searchsorted(SCORES, [-1, 1])
            ratio = (own[high] - own[low]) / (others[high] - others[low])
            curves = back(own - np.nan_to_num(others - own, posinf=0, neginf=0) * ratio * self._shrinkage)
        return predictive(self.law, origin + unit * curves.T, np.ones(curves.shape[1]))

    @cached_property
    def _resamples(self) -> tuple[Law, Array]:
        """Data sets drawn from the distribution, as columns, and the fit to each (a parametric bootstrap)."""
        self._check_sample()
        count = min(len(self.data), _LARGEST_RESAMPLE)
        u = np.random.default_rng(0).standard_normal((count, _RESAMPLES[self.method]))
        inside = np.nextafter(self.law.from_standard(np.array([-np.inf, np.inf])), [np.inf, -np.inf])
        drawn = np.clip(self.law.from_standard(np.sort(u, axis=0)), *inside)
        with collect_warnings():
            return ESTIMATORS[self.method](self._family, drawn, np.full(count, 1 / count)), drawn

    @cached_property
    def tests(self) -> dict[str, GoodnessOfFit]:
        """By name: "chi_squared" (from 20 values), "kolmogorov_smirnov", "anderson_darling". Empty with weights.

        The tables of the last two do not hold for a distribution fitted to the same data, so their p-values come from
        refitting it to 999 simulated samples (199 for least squares). All three take the data as independent.
        """
        if self.weights is not None:
            return {}
        tests = {}
        if len(edges := goodness.equal_classes(self.law, self.data)) > self._family.parameters:
            tests["chi_squared"] = self.chi_squared(edges)
        simulated = goodness.distances(*self._resamples)
        simulated["kolmogorov_smirnov"] *= self._shrinkage
        for name, statistic in goodness.distances(self.law, goodness.spread_ties(self.data)).items():
            null = simulated[name][~np.isnan(simulated[name])]
            tests[name] = GoodnessOfFit(float(statistic), float((1 + np.sum(null >= statistic)) / (1 + len(null))))
        return tests

    @property
    def _shrinkage(self) -> float:
        """Sampling errors go as 1 / sqrt(n), so short resamples serve for a long record."""
        return math.sqrt(len(self._resamples[1]) / len(self.data))

    def chi_squared(self, edges: Sequence[float] | Array) -> GoodnessOfFit:
        """Pearson's test on your own classes, given by their inner edges. A class includes its upper edge."""
        if self.weights is not None:
            raise InputError("a chi-squared test needs counts, so data without weights")
        return goodness.chi_squared(self.law, self.data, observations(edges), self._family.parameters)

    def return_value(self, period: Value, *, per_year: float = 1.0) -> Any:
        """The value exceeded once in `period` years on average, if the data come `per_year` to a year."""
        return return_value(self.law, period, per_year=per_year)

    def return_interval(self, period: float, *, per_year: float = 1.0) -> tuple[float, float]:
        """The 95 % interval of a return value that the data's number leaves, if the distribution is the right one.

        It is a bootstrap-t interval, which is exact for the normal and Gumbel distributions up to 300 values. That
        of a GEV or generalised Pareto distribution follows the likelihood, whatever the method of the fit.
        """
        if self._family.shaped:
            drawn, weights = self._plausible
            values = return_value(drawn, float(period), per_year=per_year)
            low, high = weighted_quantiles(values, weights, [0.025, 0.975])
            return float(low), float(high)
        best, refits = self.return_value(float(period), per_year=per_year), self._resamples[0]
        errors = (return_value(refits, float(period), per_year=per_year) - best) / refits.moments()[1]
        low, high = best - np.nanquantile(errors, [0.975, 0.025]) * self.law.moments()[1] * self._shrinkage
        return float(low), float(high)

    def to_dict(self) -> dict[str, Any]:
        """The fit as strict JSON values."""
        scores = {
            name: value if math.isfinite(value := getattr(self, name)) else None for name in ("log_likelihood", "aic")
        }
        tests = {name: {k: v for k, v in asdict(test).items() if v is not None} for name, test in self.tests.items()}
        return {
            "distribution": self.distribution,
            "method": self.method,
            "parameters": self.parameters,
            **scores,
            "tests": tests,
        }

    def __str__(self) -> str:
        return str(Ranking([self]))

    _repr_pretty_ = as_printed


class Ranking(tuple[Fit, ...]):
    """Fits to the same data, from the lowest AIC up."""

    def to_dict(self) -> dict[str, Any]:
        """What `seaframe fit --json` prints of the ranking."""
        return {"count": len(self[0].data), "missing": self[0].missing, "fits": [fit.to_dict() for fit in self]}

    def __str__(self) -> str:
        missing = f" ({self[0].missing:,} missing)" if self[0].missing else ""
        lines = [
            f"{len(self[0].data):,} values{missing}, fitted by {self[0].method.replace('_', ' ')}",
            f"{'law':<12}{'mean':>11}{'std':>11}{'AIC':>11}{'p chi2':>8}{'p KS':>8}{'p AD':>8}",
        ]
        for fit in self:
            tests = [fit.tests.get(name) for name in ("chi_squared", "kolmogorov_smirnov", "anderson_darling")]
            values = "".join(f"{fit.parameters[name]:>11.5g}" for name in ("mean", "std"))
            chances = "".join(f"{test.p_value:>8.3f}" if test else f"{'-':>8}" for test in tests)
            lines.append(f"{fit.distribution:<12}{values}{fit.aic:>11.1f}{chances}")
        return "\n".join(lines)

    _repr_pretty_ = as_printed


def fit_law(
    data: Any,
    distribution: str,
    *,
    method: str = "likelihood",
    weights: Any = None,
    lower: float | None = None,
    upper: float | None = None,
) -> Fit:
    """Fit a distribution of the study format to a column of data, in which NaN is a missing value.

    `method` is "likelihood", "moments" or "least_squares" (on the CDF). `weights` make the data a discrete
    distribution. `lower` (0) is the known bound of a Weibull, gamma, exponential or beta distribution, or the
    threshold of a generalised Pareto one. `upper` (1) is the bound of a beta distribution.
    """
    one_of("method", method, ESTIMATORS)
    one_of("distribution", distribution, FAMILIES)
    values, shares, missing = _clean(data, weights)
    family = _family(distribution, values, lower, upper)
    if weights is not None and method == "moments":
        law = by_moments(family, values, shares, sample=False)
    else:
        law = ESTIMATORS[method](family, values, shares)
    if family.shaped and abs(shape := vars(law)["shape"]) > WIDEST_SHAPE - 1e-3:
        warn(
            f"The shape of the {distribution} distribution ran to its limit of {shape:.2f}, so these {len(values):,} "
            "values do not fix it. Use a Gumbel or an exponential distribution, or more data."
        )
    return Fit(law, method, values, missing, None if weights is None else shares, family)


def rank_laws(data: Any, distributions: Sequence[str] | None = None, *, method: str = "likelihood") -> Ranking:
    """Fit several distributions and rank them by AIC. One that cannot hold the data is left out, with a warning."""
    one_of("method", method, ESTIMATORS)
    _clean(data, None)
    names = [distributions] if isinstance(distributions, str) else distributions or RANKED
    fits, reasons = [], []
    for name in dict.fromkeys([one_of("distribution", name, FAMILIES) for name in names]):
        try:
            fits.append(fit_law(data, name, method=method))
        except SeaframeError as error:
            reasons.append(f"{name} is not ranked: {error}.")
    if not fits:
        raise InputError(reasons[0])
    for reason in reasons:
        warn(reason)
    return Ranking(sorted(fits, key=lambda fit: fit.aic))


def _clean(data: Any, weights: Any) -> tuple[Array, Array, int]:
    """The values in order, their shares of the total weight, and the number missing."""
    values = observations(data)
    shares = np.ones(len(values)) if weights is None else observations(weights)
    if shares.shape != values.shape or not (shares >= 0).all():
        raise InputError("weights must be one number, 0 or more, for each value")
    missing = np.isnan(values)
    kept = ~missing & (shares > 0)
    order = np.argsort(values[kept])
    values, shares = values[kept][order], shares[kept][order]
    if len(values) < 3:
        raise InputError(f"a fit needs 3 values or more, but there are {len(values)}")
    if not 1e-100 < (size := np.abs(values).max()) < 1e100 or values[-1] - values[0] <= 1e-12 * size:
        raise InputError(
            f"the values run from {values[0]:g} to {values[-1]:g}, which no distribution fits; use a constant"
        )
    values.flags.writeable = False
    return values, shares / shares.sum(), int(missing.sum())


def _family(distribution: str, values: Array, lower: float | None, upper: float | None) -> Family:
    if lower is not None and distribution not in ("weibull", "gamma", "exponential", "beta", "gpd"):
        raise InputError(f"a fitted {distribution} distribution takes no lower; leave it out")
    if upper is not None and distribution != "beta":
        raise InputError(f"a fitted {distribution} distribution takes no upper; leave it out")
    family = Family(distribution, number("lower", lower or 0.0), number("upper", 1.0 if upper is None else upper))
    below = values[0] < family.lower if distribution in ("exponential", "gpd") else values[0] <= family.lower
    if below and distribution not in ("normal", "gumbel", "uniform", "gev"):
        raise InputError(
            f"a {distribution} distribution lies above {family.lower:g}, but the least value is {values[0]:g}"
        )
    if distribution == "beta" and values[-1] >= family.upper:
        raise InputError(
            f"a beta distribution lies below upper ({family.upper:g}), but the greatest value is {values[-1]:g}"
        )
    return family
