"""`[wind]`, and the entries of `[[loads]]` that the wind drives."""

import dataclasses
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from ... import loads
from ...common.errors import InputError
from ...loads.wind.tables import FRICTIONS, SITES, SURFACES
from .analysis import table_or_other
from .base import Name, Number, Scope, Table, number_or
from .data import READING_KEYS, CurveTable
from .expressions import Expression
from .loads import LoadTable

_PROFILES = {"log": "LogWind", "power": "PowerWind", "rnv99": "Rnv99Wind", "eurocode": "EurocodeWind"}


class TurbulenceTable(Table):
    """Kaimal turbulence, in a transient study."""

    intensity: Number
    """The speed's standard deviation over its mean."""
    seed: Number
    """Fixes the record. A random variable gives each sample its own."""
    height: Number | None = None
    """Where the spectrum's mean speed is taken, m; 10 by default."""
    length_scale: Number | None = None
    """m; 340.2 by default."""
    duration: Number | None = None
    """The time after which the record repeats, s; 3600 by default."""

    def build(self, scope: Scope) -> "loads.Turbulence":
        return loads.Turbulence(**self.arguments(scope))


class CylinderTable(Table):
    """The codes' force coefficient of circular members."""

    roughness: Annotated[float | Expression | str, number_or(*SURFACES)]
    """m, or the name of a surface."""
    slenderness: Number | None = None
    """The effective length over the diameter."""

    def build(self, scope: Scope) -> "loads.CylinderDrag":
        return loads.CylinderDrag(**self.arguments(scope))


class StructuralFactorTable(Table):
    """The structural factor cs·cd of an upright structure, computed."""

    height: Number
    """m."""
    width: Number
    """Across the wind, m."""
    frequency: Number
    """Of the first mode along the wind, Hz."""
    damping: Number
    """The share of critical damping: the logarithmic decrement over 2π."""
    procedure: Literal["en1991_annex_b", "env1991"] | None = None
    """By default annex B in a Eurocode wind, and in RNV 99's the unchecked "env1991"."""

    def build(self, scope: Scope) -> "loads.StructuralFactor":
        return loads.StructuralFactor(**self.arguments(scope))


_FactorOrTable = Annotated[
    Annotated[StructuralFactorTable, Tag("table")] | Annotated[Number, Tag("other")], Discriminator(table_or_other)
]


class WindTable(Table):
    """The wind above z = 0."""

    profile: Literal["log", "power", "rnv99", "eurocode"]
    speed: Number | None = None
    """The reference speed, m/s."""
    heading: Number | None = None
    """The direction of travel, degrees from +x towards +y."""
    drag: Number | None = None
    """The force coefficient of members; 0 by default."""
    cylinder: CylinderTable | None = None
    """In the place of `drag`."""
    density: Number | None = None
    """kg/m³."""
    turbulence: TurbulenceTable | None = None
    height: Number | None = None
    """For "log" and "power": where the speed is `speed`, m; 10 by default."""
    roughness: Number | None = None
    """For "log": the roughness length, m."""
    exponent: Number | None = None
    """For "power"."""
    zone: Literal["I", "II", "III"] | None = None
    """For "rnv99", in the place of `speed`."""
    terrain: Name | None = None
    """For the codes: "I" to "IV", and "0" in the Eurocode."""
    topography: Annotated[float | Expression | str, number_or(*SITES)] | None = None
    """For the codes: the factor on the mean speed, or for "rnv99" the name of a site."""
    dynamic_factor: _FactorOrTable | None = None
    """For the codes: the structure's own factor on every pressure, or a table that computes it."""
    peak: bool | None = None
    """For the codes: false gives the mean pressure."""

    def build(self, scope: Scope) -> "loads.Wind":
        kind, arguments = getattr(loads, _PROFILES[self.profile]), self.arguments(scope, "profile")
        if self.cylinder:
            if self.drag is not None:
                raise InputError("the wind takes drag or cylinder: give one of them")
            arguments["drag"] = arguments.pop("cylinder")
        keys = {field.name: field.default is dataclasses.MISSING for field in dataclasses.fields(kind)}
        if foreign := [key for key in arguments if key not in keys]:
            raise InputError(f"the {self.profile!r} profile does not take {foreign[0]!r}; it takes {', '.join(keys)}")
        if missing := [key for key, needed in keys.items() if needed and key not in arguments]:
            raise InputError(f"the {self.profile!r} profile needs the key {missing[0]!r}")
        return kind(**arguments)


class WindAreaTable(LoadTable):
    """The wind's pressure at the height of a node, on an area."""

    type: Literal["wind_area"]
    node: Name
    area: Number
    """Facing the wind, m²."""
    coefficient: Number
    """The force coefficient."""
    friction_area: Number | None = None
    """The surface that the wind runs along, m²."""
    friction: Annotated[float | Expression | str, number_or(*FRICTIONS)] | None = None
    """Its coefficient, or "smooth" (the default), "rough" or "very_rough"."""

    def build(self, scope: Scope) -> "loads.WindArea":
        return loads.WindArea(**self.arguments(scope, "type"))


class ThrustCurveTable(CurveTable):
    """The thrust coefficient against the wind at the hub: two lists, or the names of two columns of `file`."""

    speed: list[float] | str | None = None
    """m/s. In a file, its heading finds it by default."""
    coefficient: list[float] | str | None = None
    parked: Number | None = None
    """The coefficient outside the curve."""

    @cached_property
    def rows(self) -> dict[str, Any]:
        return self.columns("speed", "coefficient", spare=True)

    def build(self, scope: Scope) -> "loads.ThrustCurve":
        return loads.ThrustCurve(**self.rows, **self.arguments(scope, *self.rows, "file", *READING_KEYS))


class RotorThrustTable(LoadTable):
    """A rotor's thrust, along the wind."""

    type: Literal["rotor_thrust"]
    node: Name
    diameter: Number
    """m."""
    coefficient: Number | None = None
    """Ct."""
    curve: ThrustCurveTable | None = None
    """In the place of `coefficient`."""
    frequency: Number | None = None
    """The rotor's turns a second, Hz."""
    one_p: Number | None = None
    """The amplitude at that frequency, as a share of the thrust."""
    three_p: Number | None = None
    """The same at three times that frequency."""

    def build(self, scope: Scope) -> "loads.RotorThrust":
        if (self.coefficient is None) == (self.curve is None):
            raise InputError("a rotor's thrust takes a coefficient or a curve: give one of them")
        arguments = self.arguments(scope, "type")
        if self.curve:
            arguments["coefficient"] = arguments.pop("curve")
        return loads.RotorThrust(**arguments)


class PolarTable(CurveTable):
    """An aerofoil's coefficients: lists, or columns of `file`, which may be an AeroDyn file."""

    angle: list[float] | str | None = None
    """Of attack, degrees. In a file, the columns are known by their headings unless named."""
    lift: list[float] | str | None = None
    drag: list[float] | str | None = None
    moment: list[float] | str | None = None
    """About the quarter chord, nose up."""

    @cached_property
    def polar(self) -> "loads.Polar":
        return loads.Polar(**self.columns("angle", "lift", "drag", "moment", optional=["moment"], spare=True))

    def build(self, scope: Scope) -> "loads.Polar":
        return self.polar


class BladeTable(LoadTable):
    """Lift, drag and moment on a member that is a parked blade."""

    type: Literal["blade"]
    member: Name
    polar: PolarTable
    chord: Number
    """m."""
    twist: Number | None = None
    """The turn of the chord from local y, about local x, degrees."""
    end_chord: Number | None = None
    """At the second node."""
    end_twist: Number | None = None
    """At the second node."""

    def build(self, scope: Scope) -> "loads.BladeLoad":
        return loads.BladeLoad(**self.arguments(scope, "type"))
