"""Running `[sensitivity]`."""

import functools
from typing import Any

from ...reliability.analyses.sensitivity import sobol_indices, variance_ratios
from ...reliability.methods.results import SobolIndex
from .checking import rehearsed
from .job import Job, Run


def _shares(run: Run) -> dict[str, dict[str, SobolIndex]]:
    plan, seed, samples = run.plan, run.seed, run.samples
    table = plan.tables.sensitivity
    assert table
    names = [name for name in (*plan.tables.responses, *plan.limit_states) if name not in plan.names.histories]
    model, variables = functools.partial(plan.outputs, names), plan.variables()
    options: dict[str, Any] = {"seed": seed} | ({"samples": count} if (count := samples or table.samples) else {})
    if table.method == "sobol":
        return {name: item.sobol or {} for name, item in sobol_indices(model, variables, **options).items()}
    ratios = variance_ratios(model, variables, method=table.method, **options)
    return {name: {key: SobolIndex(share, None) for key, share in shares.items()} for name, shares in ratios.items()}


JOB = Job("Shares of the variance", _shares, check=rehearsed(_shares))
