"""`[soil]`: layers that hold the members below their surface."""

from functools import cached_property
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Discriminator, Field, Tag

from ... import elements
from .base import Number, Scope, Table, resolve
from .data import READING_KEYS, CurveTable

Terms: TypeAlias = Annotated[
    Annotated[list[Number], Tag("table")] | Annotated[Number, Tag("other")],
    Discriminator(lambda value: "table" if isinstance(value, list) else "other"),
]
"""A number, or a list of them."""


class LayerTable(Table):
    """What every layer has."""

    top: Number
    """Depth below the surface, m."""
    bottom: Number
    """Depth below the surface, m."""
    unit_weight: Number | None = None
    """Effective, N/m³."""
    dashpot: Number | None = None
    """Against lateral motion, N·s/m for each metre of pile."""


class LinearLayerTable(LayerTable):
    """Linear springs: p = modulus · y."""

    model: Literal["linear"]
    modulus: Number
    """N/m²."""
    axial_modulus: Number | None = None
    """Along the pile, N/m²."""
    tip_stiffness: Number | None = None
    """Under the pile's tip, N/m."""

    def build(self, scope: Scope) -> elements.LinearSoil:
        return elements.LinearSoil(**self.arguments(scope, "model"))


class SandLayerTable(LayerTable):
    """The API curves for sand."""

    model: Literal["api_sand"]
    unit_weight: Number
    """Effective, N/m³."""
    friction_angle: Number
    """Degrees."""
    subgrade_modulus: Number
    """N/m³."""
    loading: Literal["static", "cyclic"] | None = None
    skin_friction: Number | None = None
    """β, on the effective stress. It adds the t-z curve."""
    skin_friction_limit: Number | None = None
    """Pa."""
    end_bearing: Number | None = None
    """Nq, on the effective stress. It adds the Q-z curve."""
    end_bearing_limit: Number | None = None
    """Pa."""

    def build(self, scope: Scope) -> elements.ApiSand:
        return elements.ApiSand(**self.arguments(scope, "model"))


class ClayLayerTable(LayerTable):
    """The API curves for soft clay."""

    model: Literal["api_clay"]
    unit_weight: Number
    """Effective, N/m³."""
    undrained_strength: Number
    """At the layer's top, Pa."""
    strain50: Number
    j: Number | None = None
    loading: Literal["static", "cyclic"] | None = None
    strength_gradient: Number | None = None
    """Pa/m."""
    axial: bool | None = None
    """Add the t-z and Q-z curves."""
    residual_friction: Number | None = None
    """The share of its peak to which the t-z curve falls."""

    def build(self, scope: Scope) -> elements.ApiClay:
        return elements.ApiClay(**self.arguments(scope, "model"))


class PisaCurveTable(Table):
    """Your own conic. Each key is a number, [a, b] for a + b·t, or [a, b, c] for a + b·exp(c·t)."""

    k: Terms | None = None
    """The initial slope."""
    n: Terms | None = None
    """The curvature, from 0 to below 1."""
    xu: Terms | None = None
    """The normalised motion from which it is level."""
    yu: Terms | None = None
    """The normalised ultimate reaction; 0 removes it."""

    def build(self, scope: Scope) -> elements.PisaCurve:
        return elements.PisaCurve(**self.arguments(scope))


class PisaLayerTable(LayerTable):
    """What PISA's sand and clay share."""

    unit_weight: Number
    """Effective, N/m³."""
    shear_modulus: Number | None = None
    """G0 at the layer's top, Pa. In sand, the Dunkirk formula gives it by default."""
    shear_modulus_gradient: Number | None = None
    """Pa/m."""
    p: PisaCurveTable | None = None
    m: PisaCurveTable | None = None
    base_shear: PisaCurveTable | None = None
    base_moment: PisaCurveTable | None = None


class PisaSandTable(PisaLayerTable):
    """PISA's four reactions in sand."""

    model: Literal["pisa_sand"]
    relative_density: Number
    """A fraction."""
    shear_modulus_factor: Number | None = None
    """Multiplies G0."""

    def build(self, scope: Scope) -> elements.PisaSand:
        return elements.PisaSand(**self.arguments(scope, "model"))


class PisaClayTable(PisaLayerTable):
    """PISA's four reactions in clay."""

    model: Literal["pisa_clay"]
    shear_modulus: Number
    """G0 at the layer's top, Pa."""
    undrained_strength: Number
    """In triaxial compression, at the layer's top, Pa."""
    strength_gradient: Number | None = None
    """Pa/m."""
    curves: Literal["cowden", "bothkennar"] | None = None
    """Stiff till, the default, or soft clay."""

    def build(self, scope: Scope) -> elements.PisaClay:
        return elements.PisaClay(**self.arguments(scope, "model"))


class CurveLayerTable(LayerTable, CurveTable):
    """Your own p-y curve: two lists, or the names of two columns of `file`."""

    model: Literal["table"]
    displacement: list[Number] | str | None = None
    """m."""
    resistance: list[Number] | str | None = None
    """N/m."""
    axial_displacement: list[Number] | None = None
    """m, for a t-z curve."""
    axial_resistance: list[Number] | None = None
    """N/m."""
    tip_displacement: list[Number] | None = None
    """m, for a Q-z curve."""
    tip_resistance: list[Number] | None = None
    """N."""
    scale: Number | None = None
    """Multiplies every resistance."""

    @cached_property
    def curve(self) -> dict[str, Any]:
        return self.columns("displacement", "resistance")

    def build(self, scope: Scope) -> elements.TableSoil:
        return elements.TableSoil(**self.arguments(scope, "model", "file", *READING_KEYS) | resolve(self.curve, scope))


class SoilTable(Table):
    """The ground around piles."""

    surface: Number
    """Its z, m."""
    scour: Number | None = None
    """The depth of soil washed away, m."""
    layers: list[
        Annotated[
            LinearLayerTable | SandLayerTable | ClayLayerTable | CurveLayerTable | PisaSandTable | PisaClayTable,
            Field(discriminator="model"),
        ]
    ]
    damping: Number | None = None
    """The ratio that the soil adds to the first sway mode."""

    def build(self, scope: Scope) -> elements.Soil:
        return elements.Soil(**self.arguments(scope))
