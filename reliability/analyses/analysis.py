"""The entry points: `failure_probability` for one margin, `analyse` for a model with many outputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...common.errors import InputError, one_of
from ...common.samples import whole
from ..distributions.standard_points import SAMPLERS
from ..distributions.variables import Variables, as_variables
from ..methods.dispatch import SEARCHES, by_sampling, by_search, gathering
from ..methods.extremes import with_extremes
from ..methods.limit_state import Settings
from ..methods.monte_carlo import KEEP
from ..methods.results import Analysis, FailureProbability
from ..methods.system_parts import SystemEvaluator
from ..methods.unfinished import keeping
from ..running.execution import OPTIONS, choose_seed, current, execution
from .lower_waves import check_lower_waves

_SURROGATES = ("polynomial_chaos", "active_kriging")
METHODS = ("auto", *SAMPLERS, *SEARCHES, *_SURROGATES)


def analyse(
    function: Callable[..., Any],
    variables: Variables | Mapping[str, Any],
    *,
    limit_states: Sequence[str] | None = None,
    method: str = "auto",
    samples: int | None = None,
    target_cov: float | None = None,
    max_calls: int | None = None,
    seed: int | None = None,
    keep: int = KEEP,
    **options: Any,
) -> Analysis:
    """Failure probabilities and statistics of a model's outputs.

    function: called with one array for each variable, by name. It returns an array, or a dict of them, samples first.
    limit_states: the outputs that are margins, failing at or below zero. All of them by default; [] for none.
    method: one of `METHODS`.
    samples: how many to draw, or the most to draw if `target_cov` is given too. For "subset", those of each level.
    target_cov: the wanted standard error over pf. It is 0.05 if neither it nor `samples` is given.
    max_calls: the most evaluations for one limit state.
    seed: fixes the result. If None, one is drawn and reported.
    keep: the most samples to return with their responses.
    options: those of the method, and those of `execution`.

    If a limit state gets no answer, the error's attribute `partial` is the `Analysis` of those that did.
    """
    one_of("method", method, METHODS)
    names = [limit_states] if isinstance(limit_states, str) else None if limit_states is None else list(limit_states)
    variables, trials, model = as_variables(variables), 0, function
    # One plain sample needs no parts: it sees where a system fails whatever their units.
    if (split := [] if method in SAMPLERS else names) != [] and not current().rehearsing:
        function, trials = with_extremes(function, variables, names)
    evaluator = SystemEvaluator(function, split)
    how = {key: options.pop(key) for key in OPTIONS if key in options}

    def completed(result: Analysis) -> Analysis:
        own = result.limit_states.items()
        states = {name: replace(state, seed=settings.seed, reference_period=period) for name, state in own}
        return replace(
            result, limit_states=states, calls=evaluator.calls + trials, seed=settings.seed, warnings=log.sentences()
        )

    with gathering() as log, execution(**how), keeping(completed):
        period = variables.reference_period()
        settings = Settings(seed=choose_seed(seed), samples=samples, target_cov=target_cov, max_calls=max_calls)
        if trials and (limit := settings.budget(0) if method in ("auto", *_SURROGATES) else settings.max_calls):
            settings = replace(settings, max_calls=max(limit - trials, 1))
        keep = whole("keep", keep, at_least=0)
        if method in _SURROGATES:
            from ..surrogates import methods  # It loads SciPy's optimisers.

            result = getattr(methods, method)(evaluator, variables, names, settings, **options)
        elif method in SEARCHES and names != []:
            result = by_search(method, evaluator, variables, names, settings, options)
        else:
            result = by_sampling(method, evaluator, variables, names, settings, keep, options)
        if period and result.limit_states:
            spare = None if max_calls is None else max_calls * len(result.limit_states) - evaluator.calls - trials
            trials += check_lower_waves(model, variables, {k: x.pf for k, x in result.limit_states.items()}, spare)
    return completed(result)


def failure_probability(
    margin: Callable[..., Any],
    variables: Variables | Mapping[str, Any],
    *,
    method: str = "auto",
    samples: int | None = None,
    target_cov: float | None = None,
    max_calls: int | None = None,
    seed: int | None = None,
    **options: Any,
) -> FailureProbability:
    """The probability that `margin(**variables)` is at or below zero. The arguments are those of `analyse`."""
    analysis = analyse(
        margin,
        variables,
        method=method,
        samples=samples,
        target_cov=target_cov,
        max_calls=max_calls,
        seed=seed,
        **options,
    )
    if len(analysis.limit_states) != 1:
        raise InputError(f"the model has several outputs ({', '.join(analysis.limit_states)}); use analyse")
    (result,) = analysis.limit_states.values()
    return replace(result, calls=analysis.calls, warnings=analysis.warnings)
