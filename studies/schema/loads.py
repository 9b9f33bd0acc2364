"""`[[loads]]`: what is applied to the structure, and how it varies in time."""

from functools import cached_property
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from ...loads import applied, timing
from .base import ComponentsTable, Name, Number, Pair, Scope, Table, Vector
from .data import CurveTable


class StepTable(Table):
    """The full load from `start` on."""

    shape: Literal["step"]
    start: Number | None = None
    """s; 0 by default."""

    def build(self, scope: Scope) -> timing.Step:
        return timing.Step(**self.arguments(scope, "shape"))


class SineTable(Table):
    """The load times sin(2π · frequency · t + phase)."""

    shape: Literal["sine"]
    frequency: Number
    """Hz."""
    phase: Number | None = None
    """Degrees."""

    def build(self, scope: Scope) -> timing.Sine:
        return timing.Sine(**self.arguments(scope, "shape"))


class RampTable(Table):
    """From zero to the full load, which then stays."""

    shape: Literal["ramp"]
    duration: Number
    """s."""
    start: Number | None = None
    """s; 0 by default."""

    def build(self, scope: Scope) -> timing.Ramp:
        return timing.Ramp(**self.arguments(scope, "shape"))


class HistoryTable(CurveTable):
    """Factors on the load at given times: two lists, or the names of two columns of `file`."""

    shape: Literal["history"]
    time: list[float] | str | None = None
    """s. In a file, its heading finds it by default."""
    factor: list[float] | str | None = None
    """In a file, its heading finds it by default."""

    @cached_property
    def history(self) -> timing.History:
        return timing.History(**self.columns("time", "factor"))

    def build(self, scope: Scope) -> timing.History:
        return self.history


class LoadTable(Table):
    """What every load has."""

    time: Annotated[StepTable | SineTable | RampTable | HistoryTable, Field(discriminator="shape")] | None = None
    """How the load varies in a transient study. Without it, the load is there from before t = 0."""
    case: str | None = None
    """The load case, for `[combinations]`; "default" by default."""


class NodalTable(LoadTable):
    """A force and a moment on a node, in global axes."""

    type: Literal["nodal"]
    node: Name
    force: Vector | None = None
    """N."""
    moment: Vector | None = None
    """N·m."""

    def build(self, scope: Scope) -> applied.NodalLoad:
        return applied.NodalLoad(**self.arguments(scope, "type"))


class PointTable(LoadTable):
    """A force and a moment at a point of a member, in global axes."""

    type: Literal["point"]
    member: Name
    distance: Number
    """m from the member's first node."""
    force: Vector | None = None
    """N."""
    moment: Vector | None = None
    """N·m."""

    def build(self, scope: Scope) -> applied.PointLoad:
        return applied.PointLoad(**self.arguments(scope, "type"))


class LineTable(LoadTable):
    """A force along a member, in global axes."""

    type: Literal["line"]
    member: Name
    force: Vector
    """N per metre of member."""
    end_force: Vector | None = None
    """N/m at the second node, for a load that varies linearly."""
    between: Pair | None = None
    """Two distances from the member's start, m, if it acts on a part only; `end_force` is then that at the second."""

    def build(self, scope: Scope) -> applied.LineLoad:
        return applied.LineLoad(**self.arguments(scope, "type"))


class GravityTable(LoadTable):
    """The weight in air of members, point masses and marine growth."""

    type: Literal["gravity"]
    factor: Number | None = None
    """Such as a contingency; 1 by default."""

    def build(self, scope: Scope) -> applied.Gravity:
        return applied.Gravity(**self.arguments(scope, "type"))


class BuoyancyTable(LoadTable):
    """The weight of the water displaced below still water."""

    type: Literal["buoyancy"]
    factor: Number | None = None
    """1 by default."""

    def build(self, scope: Scope) -> applied.Buoyancy:
        return applied.Buoyancy(**self.arguments(scope, "type"))


class ImposedTable(LoadTable, ComponentsTable):
    """A movement of a support, in m and radians."""

    type: Literal["imposed_displacement"]

    def build(self, scope: Scope) -> applied.ImposedDisplacement:
        return applied.ImposedDisplacement(**self.arguments(scope, "type"))


class GroundTable(LoadTable):
    """An acceleration of the ground. Responses are relative to the ground."""

    type: Literal["ground_acceleration"]
    acceleration: Vector
    """m/s²."""

    def build(self, scope: Scope) -> applied.GroundAcceleration:
        return applied.GroundAcceleration(**self.arguments(scope, "type"))


AppliedTable: TypeAlias = (
    NodalTable | PointTable | LineTable | GravityTable | BuoyancyTable | ImposedTable | GroundTable
)
AppliedLoads = list[Annotated[AppliedTable, Field(discriminator="type")]]
