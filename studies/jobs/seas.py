"""What the tables that sample a study's sea have in common."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from ...common.errors import InputError, located
from ...common.samples import Array, Value
from ..plan.plan import Plan
from ..schema.base import Number, Table, names_in, resolve
from .job import Run

if TYPE_CHECKING:
    from ...loads import Sea

_SAMPLES = 2000
_MOST_VALUES = 10_000_000
"""Points times samples."""
_Coordinates = Annotated[list[Number], Field(min_length=1, max_length=1000)]


class SampledSeaTable(Table):
    """Points in the sea, and the samples of the study's variables to draw."""

    z: _Coordinates
    """The points' levels, m."""
    distances: _Coordinates | None = None
    """From the origin along the wave's heading, m; [0] by default."""
    samples: Annotated[int, Field(ge=2, le=1_000_000)] | None = None
    """Of a Latin hypercube; 2,000 by default."""


def sampled_sea(run: Run, table: SampledSeaTable, *, trial: bool = False) -> "tuple[Sea, Array, dict[str, Value]]":
    """The sea of all samples, the points as (levels, distances, 3), and the samples' scope. A `trial` draws two."""
    plan = run.plan
    if not (plan.tables.sea and plan.tables.sea.wave):
        raise InputError("it needs a [sea] with a wave")
    if random := plan.names.variables_behind(names_in([table.z, table.distances])):
        raise InputError(f"the points cannot depend on the variable {random[0]!r}")
    count = table.samples or _SAMPLES
    if count * len(table.z) * len(table.distances or [0]) > _MOST_VALUES and plan.tables.variables:
        raise InputError(f"points times samples is above the limit of {_MOST_VALUES:,}; use fewer of either")
    drawn = {}
    if plan.tables.variables:
        drawn = plan.variables().sample(2 if trial else count, method="latin_hypercube", seed=run.seed)
    scope = plan.scope(**drawn)
    with located("sea"):
        sea = plan.tables.sea.build(scope)
    return sea, _points(plan, resolve(table.z, scope), resolve(table.distances or [0.0], scope)), scope


def _points(plan: Plan, levels: Sequence[float], distances: Sequence[float]) -> Array:
    """They lie along the heading that the wave has with every variable at its mean."""
    assert plan.tables.sea and plan.tables.sea.wave
    heading = np.radians(resolve(plan.tables.sea.wave.given.get("heading", 0.0), plan.scope()))
    along, z = np.meshgrid(distances, levels)
    return np.stack([along * np.cos(heading), along * np.sin(heading), z], axis=-1)
