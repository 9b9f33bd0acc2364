"""The tables of a study's uncertainty: distributions, correlations, systems, and what to compute from them."""

import dataclasses
import functools
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationInfo, model_validator

from ...common.errors import InputError
from ...common.samples import Value
from . import bounds
from .analysis import table_or_other
from .base import Bound, File, Number, Pair, Scope, Table, resolve
from .data import READING_KEYS, DataTable

if TYPE_CHECKING:
    from ...reliability import Fit, Law


def _as_count(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Count: TypeAlias = Annotated[int, Field(ge=1, le=bounds.SAMPLES), BeforeValidator(_as_count)]
"""A number of samples, which may be written as 1e6."""
_SITE_EXTREMES = ("annual_wave_height", "annual_wave_crest", "annual_significant_height")
_GIVEN_HEIGHT = {"annual_wave_period": "wave_period", "annual_wave_heading": "wave_heading"}
_FIT_KEYS = ("column", "fit", "block", "coverage", *READING_KEYS)


class LawTable(DataTable):
    """The distribution of a random variable. If its numbers use other variables, it is conditional on them."""

    distribution: Literal[
        "normal",
        "lognormal",
        "gumbel",
        "weibull",
        "gamma",
        "beta",
        "exponential",
        "uniform",
        "gev",
        "gpd",
        "annual_wave_height",
        "annual_wave_crest",
        "annual_significant_height",
        "annual_wave_period",
        "annual_wave_heading",
    ]
    mean: Number | None = None
    std: Number | None = None
    cov: Number | None = None
    """The standard deviation over the mean; instead of `std`."""
    lower: Number | None = None
    """The lower end of a uniform, beta, Weibull or gamma distribution, or the threshold of a GPD that is fitted."""
    upper: Number | None = None
    """The upper end of a uniform or beta distribution."""
    truncate: Annotated[list[Bound], Field(min_length=2, max_length=2)] | None = None
    """Cuts the distribution that the other keys define. An end may be inf."""
    data: File | None = None
    """Measurements to fit the distribution to."""
    column: str | None = None
    fit: Literal["likelihood", "moments", "least_squares"] | None = None
    block: Literal["year", "month", "week", "day"] | Annotated[int, Field(ge=1)] | None = None
    """Fit the maxima of blocks: of the calendar, or of this many rows."""
    coverage: Annotated[float, Field(ge=0, le=1)] | None = None
    """The share of a block that the record must cover; 0.5 by default, and 0 for a list of storms."""
    shape: Number | None = None
    """ξ of a GEV or GPD. Or, with `scale`, a Weibull or gamma distribution's, in the place of `mean` and `std`."""
    scale: Number | None = None
    location: Number | None = None
    """A Gumbel or GEV distribution's location, or where a Weibull or gamma distribution or a GPD starts."""
    rate: Number | None = None
    """Of an exponential or gamma distribution: 1 / scale."""
    log_mean: Number | None = None
    """The mean of a lognormal variable's natural logarithm."""
    log_std: Number | None = None
    """The standard deviation of that logarithm."""
    median: Number | None = None
    """Of a lognormal distribution; with `log_std`."""
    shapes: Pair | None = None
    """The exponents a and b of a beta distribution."""
    reference_period: Annotated[float, Field(gt=0)] | None = None
    """The years of which the variable is the extreme, which pf then states. A calendar `block` gives it."""
    height: Number | None = None
    """For the period or the heading of the site's highest wave: its height, such as "H"."""

    @property
    def from_site(self) -> bool:
        return self.distribution in (*_SITE_EXTREMES, *_GIVEN_HEIGHT)

    @property
    def has_fit(self) -> bool:
        """Whether it has a fit, whose uncertainty can be carried into pf."""
        return self.data is not None or self.distribution in _SITE_EXTREMES

    def _take_site(self, site: Any) -> None:
        if site is None:
            raise InputError(f"{self.distribution} comes from a record of sea states; add a [site] table")
        allowed = ("truncate", "reference_period" if self.has_fit else "height")
        if wrong := self.given.keys() - {"distribution", *allowed}:
            raise InputError(f"{self.distribution} takes {' and '.join(allowed)}, but not {min(wrong)}")
        if not self.has_fit and self.height is None:
            raise InputError(f'{self.distribution} needs the wave\'s height; name that variable, as in height = "H"')
        vars(self)["_site"] = site.site

    @model_validator(mode="after")
    def _keys_suit_the_law(self, info: ValidationInfo) -> "LawTable":
        if self.from_site:
            self._take_site((info.context or {}).get("site"))
            return self
        from ...reliability.distributions.base import SHARED_KEYS
        from ...reliability.distributions.families import FAMILIES
        from ...reliability.distributions.native_parameters import native_form, native_names

        takes = {field.name: field.default for field in dataclasses.fields(FAMILIES[self.distribution])}
        takes |= dict.fromkeys(("mean", "std", "cov") if self.distribution in ("gev", "gpd") else ())
        own = [key for key in native_names(self.distribution) if key not in takes]
        allowed = ["data", *_FIT_KEYS, "lower", "upper", *SHARED_KEYS] if self.data else [*sorted(takes), *own]
        for key in self.given:
            if key not in (*allowed, "distribution"):
                law = (
                    "a distribution fitted to data" if self.data else f"a {self.distribution} distribution without data"
                )
                raise InputError(f"{law} takes {', '.join(allowed)}, but not {key}")
        if 0 in (self.std, self.cov):
            raise InputError("std or cov must be above 0; a number that is certain belongs in [parameters]")
        if self.reference_period is not None and isinstance(self.block, str):
            raise InputError(f"the maxima are those of each {self.block}; leave out reference_period")
        if self.coverage is not None and self.block is None:
            raise InputError("coverage is that of a block; give block too")
        if not self.data and self.given.keys() & own:
            native_form(self.distribution, self.given.keys() - {"distribution"})
            return self
        for key, default in takes.items():
            if default is dataclasses.MISSING and not self.data and key not in self.given:
                raise InputError(f"the key {key!r} is missing")
        return self

    @functools.cached_property
    def fitted(self) -> "Fit | None":
        """The `Fit` to the data, or None."""
        if self.data is None:
            return None
        from ...reliability.fitting.fits import fit_law

        values = self.measurements(self.data, self.column, self.block, self.coverage)
        ends = {key: resolve(self.given[key], {}) for key in ("lower", "upper") if key in self.given}
        return fit_law(values, self.distribution, method=self.fit or "likelihood", **ends)

    @functools.cached_property
    def from_data(self) -> "Law | None":
        """The distribution that the data or the site's storms give, before any truncation, or None."""
        uncertain = vars(self).get("_uncertain", False)
        if self.distribution in _SITE_EXTREMES:
            annual = getattr(vars(self)["_site"], self.distribution)
            return annual(reference_period=self.reference_period or 1.0, fit_uncertainty=uncertain)
        if self.fitted is None:
            return None
        from ...reliability.fitting.extremes import BLOCKS_PER_YEAR

        years = 1 / BLOCKS_PER_YEAR[self.block] if isinstance(self.block, str) else self.reference_period
        return dataclasses.replace(self.fitted.predictive if uncertain else self.fitted.law, reference_period=years)

    def law(self, scope: Scope) -> "Law":
        from ...reliability.distributions.families import FAMILIES

        law = self.from_data
        if self.distribution in _GIVEN_HEIGHT:
            law = getattr(vars(self)["_site"], _GIVEN_HEIGHT[self.distribution])(resolve(self.height, scope))
        if law is None:
            return FAMILIES[self.distribution](**self.arguments(scope, "distribution"))
        if self.truncate is None:
            return law
        (low, high), own = resolve(self.truncate, scope), law.truncate
        return dataclasses.replace(law, truncate=(low if own is None else np.maximum(low, own[0]), high))


class FitUncertaintyTable(Table):
    """Carries the uncertainty of fits into every pf of the study, and shows how much it matters."""

    variables: Annotated[list[str], Field(min_length=1)] | None = None
    """By default, all that are fitted to data or to the site's storms."""

    def mark(self, variables: dict[str, LawTable]) -> None:
        for name in self.variables or variables:
            if name in variables:
                vars(variables[name])["_uncertain"] = True


class CorrelationTable(Table):
    """The correlation of two variables."""

    between: Annotated[list[str], Field(min_length=2, max_length=2)]
    pearson: Number
    """In physical space, met by Nataf's model."""


class SystemTable(Table):
    """A limit state made of others."""

    series: Annotated[list[str], Field(min_length=1)] | None = None
    """It fails when any of these does."""
    parallel: Annotated[list[str], Field(min_length=1)] | None = None
    """It fails when all of these do."""

    @model_validator(mode="after")
    def _one_kind(self) -> "SystemTable":
        if len(self.given) != 1:
            raise InputError("give either series or parallel; a system may list other systems")
        return self

    @property
    def parts(self) -> list[str]:
        return self.series or self.parallel or []

    def margin(self, margins: Scope) -> Value:
        from ...reliability.methods.systems import parallel, series

        margin = (series if self.series else parallel)(lambda: {part: margins[part] for part in self.parts})()
        return margin if np.ndim(margin) else float(margin)


class ReliabilityTable(Table):
    """How failure probabilities and statistics are computed."""

    method: (
        Literal[
            "auto",
            "monte_carlo",
            "latin_hypercube",
            "sobol",
            "form",
            "sorm",
            "importance",
            "cross_entropy",
            "subset",
            "directional",
            "polynomial_chaos",
            "active_kriging",
        ]
        | None
    ) = None
    samples: Count | None = None
    """How many to draw, or the most to draw if `target_cov` is given too."""
    target_cov: Annotated[float, Field(gt=0, lt=1)] | None = None
    """The wanted standard error over pf."""
    max_calls: Count | None = None
    """The most evaluations for one limit state."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    keep: Annotated[int, Field(ge=0, le=bounds.KEPT_SAMPLES)] | None = None
    """The most samples to keep for the report and the CSV file."""
    centred: bool | None = None
    """Latin hypercube: take the centres of the intervals."""
    starts: Annotated[int, Field(ge=1, le=1000)] | None = None
    """FORM, SORM and importance sampling: the searches for design points."""
    max_iterations: Annotated[int, Field(ge=1, le=100_000)] | None = None
    tolerance: Annotated[float, Field(gt=0)] | None = None
    step: Annotated[float, Field(gt=0)] | None = None
    """Of finite differences, in standard deviations."""
    formula: Literal["tvedt", "hohenbichler", "breitung"] | None = None
    """SORM's."""
    level_probability: Annotated[float, Field(gt=0, lt=1)] | None = None
    """Subset simulation: the share of samples that seeds the next level."""
    solver: Literal["lars", "regression", "projection"] | None = None
    """Polynomial chaos: how its coefficients are found."""
    degree: Annotated[int, Field(ge=1, le=20)] | None = None
    """Polynomial chaos; chosen from the data by default."""
    threshold: Annotated[float, Field(gt=0, lt=1)] | None = None
    """Polynomial chaos: for the rule that chooses the degree."""
    batch: Annotated[int, Field(ge=1, le=1000)] | None = None
    """Active kriging: the points added at each step."""


class InverseFormTable(Table):
    """What a limit state's margin, or a parameter, must be for a given reliability index."""

    limit_state: str
    target_beta: Number
    solve_for: str | None = None
    """The parameter to find. Its value in `[parameters]` is the first guess."""


class SensitivityTable(Table):
    """The share of each response's and margin's variance that is due to each variable."""

    method: Literal["sobol", "sampling", "perturbation"] = "sobol"
    """Sobol's indices, or variance ratios with one variable random at a time."""
    samples: Count | None = None


class RangeTable(Table):
    """Evenly spaced values, both ends included."""

    lower: float
    upper: float
    count: Annotated[int, Field(ge=2, le=bounds.SWEEP_POINTS)]

    def build(self, scope: Scope) -> list[float]:
        return np.linspace(self.lower, self.upper, self.count).tolist()


class CostsTable(Table):
    """Costs, in any one currency."""

    inspection: Number
    repair: Number
    failure: Number


class InspectionTable(Table):
    """What the result of an inspection says about a crack, and what acting on it costs."""

    limit_state: str
    """Failure, given a crack."""
    pod: Number
    """The probability of detection."""
    pfa: Number
    """The probability of a false alarm."""
    prior: Number
    """The probability of a crack before the inspection."""
    costs: CostsTable


Variables = dict[str, LawTable]
Correlations = list[CorrelationTable]
Systems = dict[str, SystemTable]
Sweep = dict[
    str,
    Annotated[
        Annotated[RangeTable, Tag("table")] | Annotated[list[float], Field(min_length=1), Tag("other")],
        Discriminator(table_or_other),
    ],
]
