"""The tables that describe a structure."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Discriminator, Field, Tag

from ... import elements
from ...common.errors import InputError, one_of
from .analysis import table_or_other
from .base import Component, ComponentsTable, Name, Number, Pair, Scope, Table, Vector, resolve

Six: TypeAlias = Annotated[list[Number], Field(min_length=6, max_length=6)]
NamePair: TypeAlias = Annotated[list[Name], Field(min_length=2, max_length=2)]
SHAPES: dict[str, Any] = {
    "tube": elements.Tube,
    "i": elements.ISection,
    "box": elements.Box,
    "rectangle": elements.Rectangle,
    "general": elements.GeneralSection,
}
BUCKLING_KEYS = ("length_factor", "moment_factor", "unbraced_length", "ring_spacing")


class MaterialTable(Table):
    """A linear elastic, isotropic material."""

    young: Number
    """Pa."""
    poisson: Number
    density: Number
    """kg/m³; it may be 0."""
    yield_strength: Number | None = None
    """Pa: for code checks and collapse."""
    tensile_strength: Number | None = None
    """Pa: joint checks cap the yield strength at 0.8 of it."""

    def build(self, scope: Scope) -> elements.Material:
        return elements.Material(**self.arguments(scope))


class SectionTable(Table):
    """What every section has."""

    shape: str
    material: str

    def section(self, scope: Scope, materials: dict[str, elements.Material]) -> Any:
        material = materials[one_of("material", self.material, materials)]
        return SHAPES[self.shape](**self.arguments(scope, "shape", "material"), material=material)


class TubeTable(SectionTable):
    """A circular tube."""

    shape: Literal["tube"]
    diameter: Number
    """Outer, m."""
    thickness: Number
    """m; half the diameter makes a solid bar."""
    shear_factor: Number | None = None
    """The shear area over the area; Cowper's by default."""


class PlatedTable(SectionTable):
    """An I with equal flanges, or a hollow rectangle. Webs lie along local z."""

    shape: Literal["i", "box"]
    height: Number
    """Overall, along local z, m."""
    width: Number
    """Overall, along local y, m."""
    web: Number
    """The thickness of each web, m."""
    flange: Number
    """The thickness of each flange, m."""
    area_factor: Number | None = None
    """On the area of the plates, to match a table or another program. The other factors act likewise."""
    inertia_y_factor: Number | None = None
    inertia_z_factor: Number | None = None
    torsion_factor: Number | None = None
    shear_y_factor: Number | None = None
    shear_z_factor: Number | None = None


class RectangleTable(SectionTable):
    """A solid rectangle."""

    shape: Literal["rectangle"]
    width: Number
    """Along local y, m."""
    height: Number
    """Along local z, m."""


class GeneralTable(SectionTable):
    """A section given by its properties."""

    shape: Literal["general"]
    area: Number
    """m²."""
    inertia_y: Number
    """Second moment about local y, m⁴."""
    inertia_z: Number
    """Second moment about local z, m⁴."""
    torsion: Number
    """Saint-Venant's constant, m⁴."""
    shear_area_y: Number | None = None
    """m²."""
    shear_area_z: Number | None = None
    """m²."""
    width: Number | None = None
    """Along local y, m: for stresses and fluid loads."""
    height: Number | None = None
    """Along local z, m."""
    polar_inertia: Number | None = None
    """m⁴, for the mass in torsion; the sum of the two second moments by default."""
    plastic_modulus_y: Number | None = None
    """About local y, m³: for a pushover."""
    plastic_modulus_z: Number | None = None
    """About local z, m³."""


class ReleasesTable(Table):
    """The components, in local axes, that each end does not transmit."""

    start: list[Component] | None = None
    end: list[Component] | None = None


class OffsetsTable(Table):
    """Rigid arms from the nodes to the member's ends: global vectors, m."""

    start: Vector | None = None
    end: Vector | None = None


class MemberTable(Table):
    """A straight beam between two nodes."""

    nodes: NamePair
    section: str
    end_section: str | None = None
    """The section at the second node; dimensions vary linearly."""
    divisions: int | None = None
    """The number of elements; 1 by default."""
    theory: Literal["timoshenko", "euler"] | None = None
    up: Vector | None = None
    """Local z is the part of this vector normal to the member."""
    releases: ReleasesTable | None = None
    flooded: bool | None = None
    rotary_inertia: bool | None = None
    """By default Timoshenko members have it and Euler members do not."""
    length_factor: Number | None = None
    """K of the code checks; by default the code's for this kind of member."""
    moment_factor: Number | None = None
    """Cm of the code checks; by default from the member's moments and loads."""
    unbraced_length: Number | None = None
    """m, which K multiplies; by default that of the real member between its joints."""
    ring_spacing: Number | None = None
    """m between stiffening rings or flanges."""
    offsets: OffsetsTable | None = None


class MemberGroupTable(Table):
    """A group of members, and what code checks take for them. A member's own keys come before its groups'."""

    members: list[Name] | None = None
    """Members and groups. Leave it out to choose among all, or for a group that exists already."""
    pattern: str | None = None
    """Keeps the members whose whole name matches, with `*`, `?` and `[12]`."""
    bottom: Number | None = None
    """Keeps the members that lie above this z, m."""
    top: Number | None = None
    """Keeps the members that lie below this z, m."""
    crossing: bool | None = None
    """true also keeps the members that lie only in part between `bottom` and `top`."""
    length_factor: Number | None = None
    """K of the code checks; by default the code's for this kind of member."""
    moment_factor: Number | None = None
    """Cm of the code checks; by default from the member's moments and loads."""
    unbraced_length: Number | None = None
    """m, which K multiplies; by default that of the real member between its joints."""
    ring_spacing: Number | None = None
    """m between stiffening rings or flanges."""

    def buckling(self, scope: Scope) -> dict[str, Any]:
        """The arguments of `Model.set_buckling`."""
        return {key: resolve(value, scope) for key, value in self.given.items() if key in BUCKLING_KEYS}


def chosen_by(group: MemberGroupTable | list[str], scope: Scope) -> tuple[list[str] | None, dict[str, Any]]:
    """The members that a group lists, and its other arguments of `Model.select_members`."""
    if isinstance(group, list):
        return group, {}
    return group.members, group.arguments(scope, "members", *BUCKLING_KEYS)


class RigidLinkTable(Table):
    """Nodes and groups of nodes that move as one rigid body."""

    nodes: Annotated[list[Name], Field(min_length=1)]


class DashpotTable(ComponentsTable):
    """Viscous damping to the ground, in N·s/m and N·m·s/rad."""

    matrix: Annotated[list[Six], Field(min_length=6, max_length=6)] | None = None
    """Six rows of six, in global axes."""


class FlemingTable(Table):
    """Fleming's two springs at the head of a long vertical pile."""

    bending_stiffness: Number
    """The pile's EI, N·m²."""
    modulus: Number
    """The soil's modulus of subgrade reaction, N/m²."""


class SpringTable(DashpotTable):
    """Stiffness to the ground, in N/m and N·m/rad."""

    fleming: FlemingTable | None = None
    """Gives x, y, rx and ry."""

    def stiffnesses(self, scope: Scope) -> dict[str, Any]:
        arguments = self.arguments(scope, "node")
        if pile := arguments.pop("fleming", None):
            lateral, rotational = elements.fleming_springs(**pile)
            springs = {"x": lateral, "y": lateral, "rx": rotational, "ry": rotational}
            if twice := [component for component in springs if component in arguments]:
                raise InputError(f"fleming gives the stiffness {twice[0]} already; leave out one of the two")
            arguments |= springs
        return arguments


class MassTable(Table):
    """A point mass."""

    node: Name
    mass: Number
    """kg."""
    inertia: Annotated[list[Number], Field(min_length=3, max_length=6)] | None = None
    """[xx, yy, zz] or [xx, yy, zz, xy, xz, yz] about its centre, kg·m²."""
    offset: Vector | None = None
    """From the node to its centre, m."""


class CrackTable(Table):
    """A through-wall crack at one end of a tube."""

    member: Name
    node: Name
    """The end that it is at."""
    half_angle: Number | None = None
    """Degrees."""
    length: Number | None = None
    """Along the mean circumference, m; instead of `half_angle`."""
    direction: Vector
    """A global vector from the tube's axis towards the crack's centre."""
    orientation: Number | None = None
    """A further right-handed turn about local x, degrees."""
    restraint: Literal["joint", "free"] | None = None
    compliance: Literal["full", "springs"] | None = None
    """The full 6x6 compliance, or two rotational springs with an eccentricity."""
    stiffness: Pair | None = None
    """Your own two rotational springs, N·m/rad."""
    eccentricity: Number | None = None
    """m, with `stiffness`."""


class CorrosionTable(Table):
    """Wall lost from the outside of members, between two heights. Bands add up."""

    bottom: Number | None = None
    """z, m."""
    top: Number | None = None
    """z, m."""
    loss: Number
    """Of wall thickness, m."""
    members: list[Name] | Name | None = None
    """Members and groups; all by default."""


class DamageTable(Table):
    """A dent or a bow in one member, or the loss of a member or a group."""

    member: Name
    dent: Number | None = None
    """Its depth, m."""
    distance: Number | None = None
    """From the member's start to the dent, m; half its length by default."""
    bow: Number | None = None
    """How far the middle is out of straight, m."""
    removed: bool | None = None
    """true takes the member out of the model."""


Materials = dict[str, MaterialTable]
Sections = dict[str, Annotated[TubeTable | PlatedTable | RectangleTable | GeneralTable, Field(discriminator="shape")]]
Nodes = dict[str, Vector]
Groups = dict[str, list[Name]]
MemberGroups = dict[
    str,
    Annotated[
        Annotated[MemberGroupTable, Tag("table")] | Annotated[list[Name], Tag("other")], Discriminator(table_or_other)
    ],
]
Members = dict[str, MemberTable]
Supports = dict[str, Literal["fixed", "pinned"] | list[Component]]
RigidLinks = list[RigidLinkTable]
Springs = list[SpringTable]
Dashpots = list[DashpotTable]
Masses = list[MassTable]
Cracks = list[CrackTable]
Corrosion = list[CorrosionTable]
Damage = list[DamageTable]
