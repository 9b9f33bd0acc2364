"""A turbine's entries of `[[loads]]`: its rotor, or the loads at an interface."""

from functools import cached_property
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Discriminator, Tag

from ... import loads
from ...common.samples import Array
from .base import File, Name, Number, Pair, Scope, Vector
from .data import READING_KEYS, DataTable
from .loads import LoadTable
from .wind import ThrustCurveTable

BySpeed: TypeAlias = Annotated[
    Annotated[list[Pair], Tag("table")] | Annotated[Number, Tag("other")],
    Discriminator(lambda value: "table" if isinstance(value, list) else "other"),
]
"""A number, or rows of [wind speed, value]."""


class RotorTable(LoadTable):
    """A rotor and nacelle: their mass, the thrust, and the aerodynamic damping."""

    type: Literal["rotor"]
    node: Name
    """The hub."""
    diameter: Number
    """m."""
    curve: ThrustCurveTable
    """From cut-in to cut-out, with `parked`."""
    rpm: Pair
    """The lowest and the rated rotor speed."""
    mass: Number
    """kg."""
    inertia: list[Number] | None = None
    """About the centre of mass, kg·m²: xx, yy and zz, and optionally xy, xz and yz."""
    offset: Vector | None = None
    """From the hub to the centre of mass, m."""
    blades: int | None = None
    damping: BySpeed | None = None
    """Aerodynamic, as a ratio of the first fore-aft mode; 0.04 by default."""
    dashpot: BySpeed | None = None
    """N·s/m, in the place of `damping`."""
    gust_slope: BySpeed | None = None
    """The thrust's change for each m/s of gust, N·s/m."""
    idling: bool | None = None
    """Whether it is out of service."""

    def build(self, scope: Scope) -> "loads.Rotor":
        arguments = self.arguments(scope, "type")
        return loads.Rotor(coefficient=arguments.pop("curve"), **arguments)


class InterfaceTable(DataTable):
    """Six columns of an aeroelastic run, as one load in time."""

    type: Literal["interface"]
    node: Name
    file: File
    """OpenFAST's output, or any table."""
    channels: Literal["YawBr", "TwrBs"] | list[str] | None = None
    """The tower's top or base in OpenFAST, or the headings of Fx, Fy, Fz, Mx, My and Mz, with "" for none."""
    start: Number | None = None
    """The time of the record that becomes t = 0, s."""
    heading: Number | None = None
    """Of the record's x axis, degrees."""
    scale: Number | None = None
    case: str | None = None

    @cached_property
    def record(self) -> tuple[Array, Array]:
        from ...loads.interface import read_record

        return read_record(self.read(self.file), self.channels)

    def build(self, scope: Scope) -> "loads.InterfaceLoad":
        arguments: dict[str, Any] = self.arguments(scope, "type", "node", "file", "channels", *READING_KEYS)
        return loads.InterfaceLoad(self.node, *self.record, **arguments)
