"""Loads given by their size. Forces are in N, moments in N·m, and all components are global."""

from dataclasses import dataclass

from ..common.constants import COMPONENTS
from ..common.errors import InputError
from ..common.samples import Value, Vector, assign, number, require, vector
from .timing import Timing

_NONE = (0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Load:
    """What all loads share: `time` shapes the load in a transient analysis, and `case` names its load case."""

    time: Timing | None = None
    case: str = "default"

    def __post_init__(self) -> None:
        if self.time is not None and not isinstance(self.time, Timing):
            raise InputError(f"time must be a Step, Sine, Ramp or History, not {self.time!r:.80}")
        if not isinstance(self.case, str):
            raise InputError(f"case must be a name, not {self.case!r:.80}")


@dataclass(frozen=True, eq=False)
class NodalLoad(Load):
    """A force and a moment on a node, or on each node of a group."""

    node: str
    force: Vector = _NONE
    moment: Vector = _NONE

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, force=vector("force", self.force), moment=vector("moment", self.moment))


@dataclass(frozen=True, eq=False)
class PointLoad(Load):
    """A force and a moment on a member, at `distance` (m) from its first node."""

    member: str
    distance: Value
    force: Vector = _NONE
    moment: Vector = _NONE

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, force=vector("force", self.force), moment=vector("moment", self.moment))
        assign(self, distance=number("distance", self.distance, at_least=0))


@dataclass(frozen=True, eq=False)
class LineLoad(Load):
    """A force per metre of member (N/m). With `end_force` it varies linearly to that at the second node.

    With `between`, two distances (m) from the member's start, it acts and varies only from the one to the other.
    """

    member: str
    force: Vector
    end_force: Vector | None = None
    between: Vector | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, force=vector("force", self.force))
        if self.end_force is not None:
            assign(self, end_force=vector("end_force", self.end_force))
        if self.between is not None:
            near, far = vector("between", self.between, 2, at_least=0)
            assign(self, between=(near, require(far > near, far, "between must hold two rising distances")))


@dataclass(frozen=True, eq=False, kw_only=True)
class _Weight(Load):
    factor: Value = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, factor=number("factor", self.factor))


@dataclass(frozen=True, eq=False)
class Gravity(_Weight):
    """The weight in air of members, point masses and marine growth, times `factor`."""


@dataclass(frozen=True, eq=False)
class Buoyancy(_Weight):
    """The weight of the water that members and growth displace below still water, upwards, times `factor`."""


@dataclass(frozen=True, eq=False)
class ImposedDisplacement(Load):
    """A motion (m, rad) of supported components of a node, such as a settlement. It cannot vary in time."""

    node: str
    x: Value | None = None
    y: Value | None = None
    z: Value | None = None
    rx: Value | None = None
    ry: Value | None = None
    rz: Value | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.time is not None:
            raise InputError("an imposed displacement cannot vary in time; shake the supports by a ground acceleration")
        given = {name: number(name, getattr(self, name)) for name in COMPONENTS if getattr(self, name) is not None}
        if not given:
            raise InputError(f"an imposed displacement needs one of {', '.join(COMPONENTS)}")
        assign(self, **given)


@dataclass(frozen=True, eq=False)
class GroundAcceleration(Load):
    """An acceleration (m/s²) of all supports and the soil. Motions then come out relative to the ground."""

    acceleration: Vector

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, acceleration=vector("acceleration", self.acceleration))
