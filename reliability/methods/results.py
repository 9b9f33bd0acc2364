"""What a reliability analysis returns."""

from dataclasses import dataclass, field
from typing import Any

from scipy import special

from ...common.samples import Array
from ..display import as_printed, brief, years_in_words


def reliability_index(pf: float) -> float:
    """The signed index beta for which pf = Phi(-beta)."""
    return 0.0 - float(special.ndtri(pf))


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A locally most likely point of the limit state."""

    beta: float
    """Its distance from the origin of standard space, negative if the origin fails."""
    values: dict[str, float]
    importance: dict[str, float]
    standard: Array = field(repr=False)
    """Its coordinates in standard space, shape (dimension,)."""
    gradient: Array = field(repr=False)
    """The margin's gradient there, in standard space."""

    __repr__ = brief

    @property
    def alpha(self) -> Array:
        """The unit normal that points into failure."""
        return -self.gradient / (self.gradient @ self.gradient) ** 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class FailureProbability:
    """The probability that a margin is at or below zero. What a method does not give is None or empty."""

    method: str
    pf: float
    beta: float
    """-Phi^-1(pf). From FORM, the signed distance to the nearest design point."""
    calls: int
    """Samples that the model evaluated."""
    interval: tuple[float, float] | None = None
    """95 % confidence. Samples with no answer count as failures in the upper end."""
    cov: float | None = None
    """The estimate's standard error over the estimate."""
    unusable: int | None = None
    """Samples with no answer."""
    no_answer: float | None = field(default=None, repr=False)
    """The probability that they stand for, if there are any."""
    importance: dict[str, float] | None = None
    """Each variable's share, summing to 1: from the design point, or from the samples that failed."""
    design_points: tuple[DesignPoint, ...] = field(default=(), repr=False)
    """Every design point found, the nearest first."""
    sensitivities: dict[str, dict[str, float]] | None = field(default=None, repr=False)
    """From FORM and SORM: the derivative of the nearest point's beta by each parameter of each distribution."""
    curvatures: tuple[float, ...] | None = field(default=None, repr=False)
    """From SORM: the principal curvatures at the nearest point. A positive one lowers pf."""
    estimates: dict[str, float] = field(default_factory=dict, repr=False)
    """Other values of pf met on the way, by method or formula."""
    convergence: Array | None = field(default=None, repr=False)
    """Rows of (calls, pf, low, high) as the samples came in."""
    steps: tuple[str, ...] = field(default=(), repr=False)
    """What the method did, in sentences."""
    seed: int | None = None
    reference_period: float | None = None
    """The years that pf is for, if the variables say of how many they are the extremes."""
    warnings: tuple[str, ...] = ()

    __repr__ = brief
    _repr_pretty_ = as_printed

    @property
    def design_point(self) -> dict[str, float] | None:
        """The variables at the nearest design point."""
        return self.design_points[0].values if self.design_points else None

    def __str__(self) -> str:
        interval = f" (95 %: {self.interval[0]:.3e} to {self.interval[1]:.3e})" if self.interval else ""
        lines = [f"pf = {self.pf:.3e}{interval}, beta = {self.beta:.3f}, by {self.method} in {self.calls:,} calls"]
        if (bound := leading_bound(self)) is not None:
            lines = [
                f"pf is below {bound:.3e}, beta at least {reliability_index(bound):.3f}: "
                "samples with no answer outweigh the failures",
                f"without them, {lines[0]}",
            ]
        if self.reference_period:
            lines[0] += f", for a reference period of {years_in_words(self.reference_period)}"
        if self.importance:
            ranked = sorted(self.importance.items(), key=lambda item: -item[1])[:6]
            lines.append("driven by " + ", ".join(f"{name} {share:.0%}" for name, share in ranked if share >= 0.005))
        return "\n  ".join([*lines, *self.steps, *(f"Warning: {text}" for text in self.warnings)])


def leading_bound(result: FailureProbability) -> float | None:
    """The top of the interval, if samples with no answer outweigh the failures, so that pf would mislead."""
    if not (result.unusable and result.interval):
        return None
    # A stored result may not say what they stand for. The interval then bounds it.
    lost = result.interval[1] - result.pf if result.no_answer is None else result.no_answer
    return result.interval[1] if lost > result.pf else None


@dataclass(frozen=True, eq=False)
class SobolIndex:
    """The share of a response's variance due to a variable alone, and with all its interactions."""

    first: Any
    total: Any
    first_interval: tuple[float, float] | None = None
    total_interval: tuple[float, float] | None = None

    __repr__ = brief


@dataclass(frozen=True, eq=False)
class Statistics:
    """A response's mean and standard deviation over the samples that have an answer; arrays for a history."""

    mean: Any
    std: Any
    sobol: dict[str, SobolIndex] | None = None

    __repr__ = brief


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    """The outcome of `analyse`."""

    limit_states: dict[str, FailureProbability]
    statistics: dict[str, Statistics] = field(default_factory=dict)
    """Of every output. Empty for a method that draws no sample from the variables' own distributions."""
    samples: dict[str, Array] = field(default_factory=dict, repr=False)
    """The random variables in the first samples that `statistics` describe."""
    responses: dict[str, Array] = field(default_factory=dict, repr=False)
    """The model's outputs for those samples."""
    calls: int = 0
    seed: int | None = None
    warnings: tuple[str, ...] = ()

    __repr__ = brief
    _repr_pretty_ = as_printed

    def __str__(self) -> str:
        lines = [f"{name}: {result}" for name, result in self.limit_states.items()]
        lines += [
            f"{name}: mean {item.mean:.6g}, std {item.std:.6g}"
            for name, item in self.statistics.items()
            if isinstance(item.mean, float) and name not in self.limit_states
        ]
        shown = {text for result in self.limit_states.values() for text in result.warnings}
        return "\n".join(lines + [f"Warning: {text}" for text in self.warnings if not text.endswith(tuple(shown))])
