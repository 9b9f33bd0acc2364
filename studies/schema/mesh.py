"""The [mesh] table."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from ...common.errors import InputError, located, one_of
from ...elements import Material, Section
from ...fem import Model
from ...fem.model.selection import select
from ...meshes import Mesh, read_mesh
from .base import File, Name, Scope, Table, Vector
from .structure import MemberGroups, chosen_by

_READING = ("merge", "scale", "mass_scale", "numbers", "water_depth")


class MeshTable(Table):
    """A structure read from a SACS, Sesam, windIO, SubDyn or Nastran file, or a line mesh. Other tables add to it."""

    file: File
    sections: dict[str, Name] | None = None
    """The section of each group of members, of single members, or of "all". A group inside another overrides it."""
    material: Name | None = None
    """Replaces the material of the file's own sections."""
    theory: Literal["timoshenko", "euler"] | None = None
    divisions: int | None = None
    """Elements in each member."""
    up: dict[str, Vector] | None = None
    """By group of members, the direction of local z."""
    flooded: list[Name] | None = None
    """The groups of members that are full of water."""
    fixed: bool | None = None
    """false leaves out the file's supports and soil springs."""
    merge: bool | float = False
    """Join the nodes within this distance (m); true is a micrometre."""
    scale: float = 1.0
    """Metres in one unit of the file's coordinates."""
    mass_scale: float | None = None
    """Kilograms in a Nastran or Sesam file's unit of mass: 1000 with millimetres and newtons."""
    numbers: bool | None = None
    """true names a Nastran deck's nodes and members by its numbers, and not by their order."""
    water_depth: float | None = None
    """m: places the node `mudline` of a windIO monopile."""
    loads: bool | None = None
    """false leaves out the file's load cases, combinations, sea and storms."""
    incomplete: bool | None = None
    """true accepts a structure that does not stand without what is not read, because the study adds what it needs."""

    @cached_property
    def mesh(self) -> Mesh:
        return read_mesh(self.file, **{key: value for key, value in self.given.items() if key in _READING})

    @property
    def combinations(self) -> dict[str, dict[str, float]]:
        """The file's own."""
        return {} if self.loads is False else self.mesh.combinations

    def build(
        self, scope: Scope, sections: dict[str, Section], materials: dict[str, Material], groups: MemberGroups
    ) -> Model:
        chosen = {group: sections[one_of("section", name, sections)] for group, name in (self.sections or {}).items()}
        material = None if self.material is None else materials[one_of("material", self.material, materials)]
        options = self.arguments(scope, "file", "sections", "material", *_READING)
        own = self._own_groups(scope, groups)
        model = self.mesh.model(chosen, material=material, member_groups=own, **options)
        for name in own:  # The study adds them once it has all its members.
            del model.member_groups[name]
        return model

    def _own_groups(self, scope: Scope, groups: MemberGroups) -> dict[str, tuple[str, ...]]:
        """The file's members in those of the study's groups that this table names."""
        mesh, named = self.mesh, {*(self.sections or ()), *(self.up or ()), *(self.flooded or ())}
        known: dict[str, Sequence[str]] = {name: [name] for name in mesh.members}
        known |= mesh.member_groups
        own: dict[str, tuple[str, ...]] = {}
        for name, group in groups.items() if named & groups.keys() else ():
            with located(f"member_groups.{name}"):
                members, conditions = chosen_by(group, scope)
                if name in known or (members is None and not conditions):
                    continue
                pool = mesh.members if members is None else [m for item in members for m in known.get(item, ())]
                known[name] = own[name] = select({member: mesh.heights(member) for member in pool}, **conditions)
                if name in named and not own[name]:
                    raise InputError("it holds none of the file's members, and [mesh] names it; check its keys")
        return {name: members for name, members in own.items() if name in named}
