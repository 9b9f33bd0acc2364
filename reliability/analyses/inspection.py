"""What an imperfect inspection says about a crack, and what acting on it costs.

After Schoefs's study of the risk of a cracked tripod, equations 14 to 17. A detection leads to a repair, and a crack
that is missed may lead to failure. Inputs may be arrays of any shapes that broadcast.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy import special

from ...common.errors import InputError, one_of
from ...common.samples import Array, Value, assign, number, whole
from ..display import brief
from ..distributions.families import Law, ScipyLaw


def _checked(name: str, value: Any, **bounds: float) -> Any:
    if np.ndim(value) <= 1:
        return number(name, value, **bounds)
    return number(name, np.ravel(value), **bounds).reshape(np.shape(value))


def _share(part: Any, rest: Any) -> Any:
    """part / (part + rest), which is NaN if the condition cannot occur."""
    with np.errstate(invalid="ignore"):
        return np.divide(part, part + rest)


@dataclass(frozen=True, eq=False, kw_only=True)
class Costs:
    """The costs of an inspection, a repair and a failure, in any one currency."""

    inspection: Value
    repair: Value
    failure: Value

    def __post_init__(self) -> None:
        assign(self, **{name: _checked(f"the cost of {name}", cost, at_least=0) for name, cost in vars(self).items()})


@dataclass(frozen=True, eq=False, kw_only=True)
class Risk:
    """The four Bayesian events of an inspection, and its costs. What is conditional on an impossible outcome is NaN."""

    no_crack_given_no_detection: Any
    no_crack_given_detection: Any
    crack_given_no_detection: Any
    crack_given_detection: Any
    overcost_if_detected: Any
    """What is spent needlessly on average, given a detection (equation 16)."""
    cost_if_undetected: Any
    """The inspection and the expected cost of failure, given no detection (equation 17)."""
    expected_cost: Any
    """Before the outcome is known: the inspection, a repair if it detects, and failure if it misses."""
    cost_without_inspection: Any
    """The expected cost of failure if nothing is done. Inspecting pays if `expected_cost` is lower."""

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON values, with None for what is undefined."""
        values = {item.name: np.asarray(getattr(self, item.name)) for item in fields(self)}
        return {
            name: np.where(np.isfinite(value), value.astype(object), np.array(None)).tolist()
            for name, value in values.items()
        }

    def __str__(self) -> str:
        def shown(value: Any) -> str:
            if np.ndim(value):
                return np.array2string(value, precision=4, threshold=8)
            return "undefined" if math.isnan(value) else f"{value:.6g}"

        return "\n".join(f"{name.replace('_', ' '):<29}{shown(value)}" for name, value in vars(self).items())


@dataclass(frozen=True, eq=False)
class RiskContours:
    """Costs in units of one repair, of shape (repair_ratio, inspection_ratio), ready for a contour plot."""

    inspection_ratio: Array
    """The cost of inspection over that of repair."""
    repair_ratio: Array
    """The cost of repair over that of failure."""
    cost_if_undetected: Array
    overcost_if_detected: Array
    expected_cost: Array

    __repr__ = brief


@dataclass(frozen=True, eq=False, kw_only=True)
class Inspection:
    """An inspection's probabilities of detection (`pod`) and of false alarm (`pfa`), and the `prior` one of a crack."""

    pod: Value
    pfa: Value
    prior: Value

    def __post_init__(self) -> None:
        assign(self, **{name: _checked(name, value, at_least=0, at_most=1) for name, value in vars(self).items()})

    @property
    def detection(self) -> Any:
        """The probability of a detection, true or false."""
        return self.pod * self.prior + self.pfa * (1 - self.prior)

    @property
    def no_crack_given_no_detection(self) -> Any:
        """The probability that, if nothing is found, there is no crack."""
        return _share((1 - self.pfa) * (1 - self.prior), (1 - self.pod) * self.prior)

    @property
    def no_crack_given_detection(self) -> Any:
        """The probability that, if something is found, it is a false alarm."""
        return _share(self.pfa * (1 - self.prior), self.pod * self.prior)

    @property
    def crack_given_no_detection(self) -> Any:
        """The probability that, if nothing is found, a crack was missed."""
        return _share((1 - self.pod) * self.prior, (1 - self.pfa) * (1 - self.prior))

    @property
    def crack_given_detection(self) -> Any:
        """The probability that, if something is found, it is a crack."""
        return _share(self.pod * self.prior, self.pfa * (1 - self.prior))

    def after(self, detections: Iterable[bool]) -> "Inspection":
        """The same inspection, whose prior has learnt from the outcomes of independent repeats of it."""
        inspection = self
        for count, detected in enumerate(detections, 1):
            prior = inspection.crack_given_detection if detected else inspection.crack_given_no_detection
            if np.ndim(prior) == 0 and np.isnan(prior):
                raise InputError(f"outcome {count} is impossible with this pod, pfa and prior")
            inspection = Inspection(pod=self.pod, pfa=self.pfa, prior=prior)
        return inspection

    def repeated(self, count: int, *, rule: str = "any") -> "Inspection":
        """`count` independent repeats as one inspection, which detects if "any", "all" or the "majority" of them do."""
        count = whole("count", count)
        needed = {"any": 1, "majority": count // 2 + 1, "all": count}
        least = needed[one_of("rule", rule, needed)]
        pod, pfa = (special.bdtrc(least - 1, count, chance) for chance in (self.pod, self.pfa))
        return Inspection(pod=pod, pfa=pfa, prior=self.prior)

    def risk(self, pf: Value, costs: Costs) -> Risk:
        """The events and costs, where `pf` is the probability of failure given a crack."""
        loss = costs.failure * _checked("pf", pf, at_least=0, at_most=1)
        return Risk(
            no_crack_given_no_detection=self.no_crack_given_no_detection,
            no_crack_given_detection=self.no_crack_given_detection,
            crack_given_no_detection=self.crack_given_no_detection,
            crack_given_detection=self.crack_given_detection,
            overcost_if_detected=(costs.inspection + costs.repair) * self.no_crack_given_detection,
            cost_if_undetected=costs.inspection + loss * self.crack_given_no_detection,
            expected_cost=costs.inspection + costs.repair * self.detection + loss * self.prior * (1 - self.pod),
            cost_without_inspection=loss * self.prior,
        )

    def risk_contours(self, pf: float, *, inspection_ratio: Any = None, repair_ratio: Any = None) -> RiskContours:
        """The costs over a grid of cost ratios: by default the paper's, up to 1 and up to 0.1."""
        if any(np.ndim(value) for value in (pf, self.pod, self.pfa, self.prior)):
            raise InputError("risk contours are for one pf, pod, pfa and prior, not for arrays of them")
        across = np.linspace(0, 1, 51) if inspection_ratio is None else np.ravel(inspection_ratio)
        up = np.linspace(0.001, 0.1, 100) if repair_ratio is None else np.ravel(repair_ratio)
        inspection, repair = np.meshgrid(across, number("repair_ratio", up, above=0))
        risk = self.risk(pf, Costs(inspection=inspection, repair=1.0, failure=1 / repair))
        return RiskContours(across, up, risk.cost_if_undetected, risk.overcost_if_detected, risk.expected_cost)


@dataclass(frozen=True, eq=False)
class RocCurve:
    """`pod` against `pfa`, both rising as the `threshold` of detection falls. `Inspection` takes the two arrays."""

    threshold: Array
    pfa: Array
    pod: Array

    __repr__ = brief

    @property
    def area(self) -> float:
        """The area under the curve: 0.5 for a guess, and 1 for a perfect inspection."""
        return float(np.trapezoid(np.r_[0, self.pod, 1], np.r_[0, self.pfa, 1]))

    @property
    def best(self) -> int:
        """The index of the point nearest to perfection, pod = 1 with pfa = 0."""
        return int(np.argmin(np.hypot(1 - self.pod, self.pfa)))


def roc_curve(signal: Any, noise: Any) -> RocCurve:
    """The receiver operating characteristic of a reading that follows `signal` with a crack, and `noise` without."""
    laws = [law if isinstance(law, Law) else ScipyLaw(law) for law in (signal, noise)]
    threshold = np.unique([law.from_standard(np.linspace(-5, 5, 401)) for law in laws])[::-1]
    return RocCurve(threshold, laws[1].sf(threshold), laws[0].sf(threshold))
