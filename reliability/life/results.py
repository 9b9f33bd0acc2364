"""The result of a through-life assessment."""

import dataclasses
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...common.samples import Array
from ..display import brief
from .costs import ExpectedCost


class Campaign(NamedTuple):
    """The joints to inspect at the end of a year."""

    year: int
    joints: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class JointRisk:
    """What a joint would bring if it were never inspected again.

    `cracking` is the probability of a through crack by the last year. `risk` is the probability that the structure
    fails because of it, and `consequence` their ratio. `through_pf` is by year, under the plan.
    """

    risk: float
    cracking: float
    consequence: float
    through_pf: Array

    __repr__ = brief


@dataclass(frozen=True, eq=False, repr=False)
class LifeResult:
    """Probabilities for each of `years`, from 1.

    `annual_pf` is that of the structure failing in the year if it stands at its start, under the `plan` and knowing
    the findings of earlier years. `annual_interval` (years, 2) is its 95 % interval, and `uninspected_pf` the same
    probability with no plan. `cumulative_pf` counts from `age`. `through_pf` is that of a through crack at one joint
    or more. `joints` are in order of falling risk.
    """

    years: Array
    annual_pf: Array
    annual_interval: Array
    uninspected_pf: Array
    cumulative_pf: Array
    through_pf: Array
    intact_pf: float
    age: int
    target_pf: float | None
    plan: tuple[Campaign, ...]
    cost: ExpectedCost | None
    joints: dict[str, JointRisk]

    @property
    def annual_beta(self) -> Array:
        """The reliability index that goes with `annual_pf`."""
        from scipy.special import ndtri

        return -ndtri(self.annual_pf)

    @property
    def meets_target(self) -> bool | None:
        """Whether the estimate of `annual_pf` stays at or under the target in every year to come."""
        return None if self.target_pf is None else bool((self.annual_pf[self.age :] <= self.target_pf).all())

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON: what is infinite is None."""
        content = {field.name: plain(getattr(self, field.name)) for field in dataclasses.fields(self)}
        content["plan"] = [{"year": year, "joints": list(joints)} for year, joints in self.plan]
        if self.cost:
            content["cost"]["total"] = self.cost.total
        return content | {"annual_beta": plain(self.annual_beta), "meets_target": self.meets_target}

    def __str__(self) -> str:
        worst = self.age + int(np.argmax(self.annual_pf[self.age :]))
        low, high = self.annual_interval[worst]
        lines = [
            f"Years {self.age + 1} to {self.years[-1]}: probability of failure {self.cumulative_pf[-1]:.2e}",
            f"  highest annual pf  {self.annual_pf[worst]:.2e} in year {worst + 1} (95 %: {low:.2e} to {high:.2e})",
            f"  never inspected    {self.uninspected_pf[self.age :].max():.2e}",
            f"  with no crack      {self.intact_pf:.2e}",
        ]
        if self.target_pf is not None:
            lines.append(f"  target             {self.target_pf:.2e}, {'met' if self.meets_target else 'NOT MET'}")
        if cost := self.cost:
            lines.append(
                f"  expected cost      {cost.total:.4g} (inspection {cost.inspection:.3g}, repair {cost.repair:.3g}, "
                f"failure {cost.failure:.3g})"
            )
        lines.append("Plan" if self.plan else "Plan: no inspection")
        lines += [f"  end of year {year}: {', '.join(joints)}" for year, joints in self.plan]
        shown = list(self.joints.items())[:10]
        width = max(len(name) for name, _ in shown) + 2
        lines.append("Joints by risk" + (f" ({len(shown)} of {len(self.joints)})" * (len(shown) < len(self.joints))))
        lines.append(f"{'':{width}}  cracking  consequence      risk")
        lines += [
            f"  {name:{width - 2}}  {joint.cracking:8.2e}  {joint.consequence:11.2e}  {joint.risk:8.2e}"
            for name, joint in shown
        ]
        return "\n".join(lines)

    __repr__ = __str__


def plain(item: Any) -> Any:
    """Arrays and dataclasses as strict JSON."""
    if dataclasses.is_dataclass(item):
        item = vars(item)
    if isinstance(item, dict):
        return {key: plain(entry) for key, entry in item.items()}
    if isinstance(item, np.ndarray):
        return [plain(entry) for entry in item.tolist()] if item.ndim == 1 else [plain(row) for row in item]
    if isinstance(item, float):
        return float(item) if np.isfinite(item) else None
    return item
