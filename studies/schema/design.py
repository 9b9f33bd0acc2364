"""The table `[design]`."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from ...common.errors import located
from .base import Number, Table, checked_by, parse_number
from .expressions import Expression


def _number_or_table(value: Any, info: Any) -> Any:
    if not isinstance(value, dict):
        return parse_number(value)
    parsed = {}
    for name, entry in value.items():
        with located(name):
            parsed[name] = parse_number(entry)
    return parsed


_NumberOrTable = Annotated[
    float | Expression | dict[str, float | Expression],
    checked_by(_number_or_table, {"type": ["number", "string", "object"]}),
]


class DesignVariableTable(Table):
    """A size to be chosen."""

    lower: Number
    upper: Number
    start: Number
    """Where the search begins. Midway between the bounds by default."""

    @model_validator(mode="before")
    @classmethod
    def _start_midway(cls, data: Any) -> Any:
        if isinstance(data, dict) and {"lower", "upper"} <= data.keys():
            return {"start": f"(({data['lower']}) + ({data['upper']})) / 2"} | data
        return data


class DesignTable(Table):
    """The design of least objective whose limit states reach their targets."""

    minimize: Number
    """An expression, which may use responses. It is taken with every variable at its mean."""
    variables: Annotated[dict[str, DesignVariableTable], Field(min_length=1, max_length=200)]
    target_beta: _NumberOrTable | None = None
    """One reliability index for all limit states, or a table of them by name."""
    constraints: dict[str, Number] | None = None
    """Expressions that must be at least zero with every variable at its mean."""
    method: Literal["sora", "nested", "deterministic", "optimum_safety_factors", "hm", "rhm", "mhm"] | None = None
    safety_factors: dict[str, _NumberOrTable] | None = None
    """For the deterministic method: a factor by variable or parameter, or a table of them by limit state."""
    surrogate: Literal["kriging", "quadratic"] | None = None
    """Optimise on a fit to `samples` runs of the model."""
    samples: Annotated[int, Field(ge=3, le=3000)] | None = None
    check: str | None = None
    """The reliability method that checks the optimum."""
    target_cov: Annotated[float, Field(gt=0, lt=1)] | None = None
    """The precision of the check."""
    beta_tolerance: Number | None = None
    """How far below its target a checked beta may be before the design is flagged."""
    calibrate: bool | None = None
    """Shift the targets until it is the checked betas that meet them."""
    step: Annotated[float, Field(gt=0, le=0.1)] | None = None
    """Of finite differences, as a share of each design variable's range."""
