"""What `optimise_design` returns."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...common.samples import Array
from ..display import as_printed, brief
from ..methods.results import FailureProbability, reliability_index
from ..running.evaluation import Evaluator
from .problem import Space


def checked_beta(result: FailureProbability) -> float:
    """The beta that a check vouches for. Samples without an answer fail, and seeing no failure is only a bound."""
    if result.interval and (result.unusable or not result.pf):
        return reliability_index(result.interval[1])
    return result.beta


class Trail:
    """The designs that an optimisation went through."""

    def __init__(self, space: Space, evaluator: Evaluator) -> None:
        self._space, self._evaluator = space, evaluator
        self._rows: list[list[float]] = []

    def visit(self, z: Array, objective: float) -> None:
        row = [self._evaluator.calls, objective, *self._space.values(z).values()]
        if not self._rows or row[1:] != self._rows[-1][1:]:
            self._rows.append(row)

    def columns(self) -> dict[str, Any]:
        calls, objective, *values = np.transpose(self._rows)
        return {"calls": calls, "objective": objective, "values": dict(zip(self._space.names, values, strict=True))}


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    """An optimum, with the check of its reliability."""

    method: str
    values: dict[str, float]
    objective: float
    """With every random variable at its mean, as are `constraints` and `margins`."""
    constraints: dict[str, float]
    margins: dict[str, float]
    active: tuple[str, ...]
    """The limit states and constraints that bind the optimum."""
    target_beta: dict[str, float]
    limit_states: dict[str, FailureProbability] = field(repr=False)
    """The independent check, on the model itself."""
    missed: tuple[str, ...]
    """The limits that the check found unmet, or could not confirm."""
    safety_factors: dict[str, dict[str, float]] = field(repr=False)
    """For each binding limit state, the value of each variable that the design was sized for, over its mean."""
    history: dict[str, Any] = field(repr=False)
    """Arrays with one entry for each step: "calls", "objective", and "values" by design variable."""
    calls: int
    """Samples that the model evaluated to find the optimum."""
    check_calls: int
    seed: int
    warnings: tuple[str, ...] = ()

    __repr__ = brief
    _repr_pretty_ = as_printed

    @property
    def meets_target(self) -> bool:
        """Whether every limit state and constraint is met, so that nothing is `missed`."""
        return not self.missed

    def to_dict(self) -> dict[str, Any]:
        """The optimum as plain values, without the checks themselves."""
        left_out = ("limit_states", "margins", "seed", "warnings")
        plain = {key: value for key, value in vars(self).items() if key not in left_out}
        return plain | {"active": list(self.active), "missed": list(self.missed), "meets_target": self.meets_target}

    def __str__(self) -> str:
        verdict = f"MISSES {', '.join(self.missed)}" if self.missed else "meets its limits"
        lines = [f"Design by {self.method}: objective {self.objective:.6g}, {verdict}"]
        lines.append(", ".join(f"{name} = {value:.6g}" for name, value in self.values.items()))
        for name, margin in (self.margins | self.constraints).items():
            text = f"{margin:.4g} at the means"
            if check := self.limit_states.get(name):
                beta = checked_beta(check)
                text = f"beta {'' if beta == check.beta else 'at least '}{beta:.2f} by {check.method}"
                text = text if math.isfinite(beta) or beta < 0 else "cannot fail"
            target = f", target {self.target_beta[name]:g}" if name in self.target_beta else ""
            lines.append(f"{name}: {text}{target}{', binding' * (name in self.active)}")
        lines.append(f"{self.calls:,} calls, and {self.check_calls:,} for the check")
        return "\n  ".join(lines)
