"""How far a probability of failure rests on fits to few data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ...common.errors import ConvergenceError, InputError, collect_warnings, warn
from ..display import as_printed
from ..distributions.tabulated import Predictive
from ..distributions.variables import Variables, as_variables
from ..methods.results import leading_bound
from ..running.execution import choose_seed
from .analysis import analyse

_ENDS = (0.025, 0.975)


@dataclass(frozen=True, eq=False)
class FitUncertainty:
    """By limit state: `pf` with the uncertainty of the fits, and `best_fit_pf` without it.

    `intervals` has, by limit state and then by variable, the pf at the two ends of that variable's 95 % band.
    """

    pf: dict[str, float]
    best_fit_pf: dict[str, float]
    intervals: dict[str, dict[str, tuple[float, float]]]

    def __str__(self) -> str:
        lines = []
        for name, pf in self.pf.items():
            lines.append(
                f"{name}: pf is {pf:.2e} with the uncertainty of the fits, {self.best_fit_pf[name]:.2e} without."
            )
            for variable, (low, high) in self.intervals[name].items():
                lines.append(f"  The data of {variable} leave it between {low:.2e} and {high:.2e} (95 %).")
        return "\n".join(lines)

    _repr_pretty_ = as_printed


def fit_uncertainty(
    function: Callable[..., Any], variables: Variables | Mapping[str, Any], **options: Any
) -> FitUncertainty:
    """pf with and without the uncertainty of the `Predictive` variables, and the range that each leaves it.

    It takes two analyses, and two more for each such variable. The arguments are those of `analyse`.
    """
    options |= {"seed": choose_seed(options.get("seed"))}
    found = analyse(function, variables, **options)
    return around({name: state.pf for name, state in found.limit_states.items()}, function, variables, options)


def around(
    pf: dict[str, float], function: Callable[..., Any], given: Variables | Mapping[str, Any], options: Mapping[str, Any]
) -> FitUncertainty:
    """The rest of `fit_uncertainty`, once the pf of the predictive distributions is known."""
    variables = as_variables(given)
    fitted = {name: law for name, law in variables.laws.items() if isinstance(law, Predictive)}
    if not fitted:
        raise InputError("no variable has the uncertainty of a fit; give one as `fit.predictive`")
    best = variables.replace(**{name: law.best_fit for name, law in fitted.items()})
    doubts: list[str] = []

    def probabilities(**laws: Any) -> dict[str, float]:
        with collect_warnings():
            try:
                found = analyse(function, best.replace(**laws), **{**options, "keep": 0})
            except ConvergenceError:  # At the end of its band a variable may never reach failure, which FORM needs.
                kept = {key: options[key] for key in ("limit_states", "seed", "max_calls") if key in options}
                found = analyse(function, best.replace(**laws), keep=0, **kept)
        bounds = {name: leading_bound(state) for name, state in found.limit_states.items()}
        doubts.extend(name for name, bound in bounds.items() if bound is not None)
        return {name: bounds[name] or state.pf for name, state in found.limit_states.items()}

    ends = {name: [probabilities(**{name: law.bound(end)}) for end in _ENDS] for name, law in fitted.items()}
    intervals = {
        state: {name: (min(a[state], b[state]), max(a[state], b[state])) for name, (a, b) in ends.items()}
        for state in pf
    }
    result = FitUncertainty(pf, probabilities(), intervals)
    for name in dict.fromkeys(doubts):
        warn(f"In the range of pf that the fits leave for {name!r}, samples with no answer count as failures.")
    return result
