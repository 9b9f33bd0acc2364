"""What a structure's file holds, and how it becomes a model."""

import dataclasses
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from ..common.errors import InputError, located, unknown
from ..common.samples import Value, Vector
from ..elements import Material, Section, Tube
from ..fem import Model
from ..fem.model import selection
from ..fem.model.validation import new_name
from ..loads.applied import Load
from .unread import remove_lacking, require_standing, some

if TYPE_CHECKING:
    from ..loads import Sea, Storm

T = TypeVar("T")

MAX_MEMBERS = 200_000
_STAND_IN = Tube(diameter=1.0, thickness=0.5, material=Material(young=1.0, poisson=0.0, density=0.0))
"""The section of a member that lacks one, until that member is taken out."""


@dataclass(frozen=True)
class Line:
    """A member as a file gives it, with the arguments of `Model.add_member`.

    `extra_mass` (kg/m) is carried whatever its section. `buckling` holds arguments of `Model.set_buckling`.
    `theory` and `divisions` come before the mesh's. `lacks` names a section that the file refers to, and is not read.
    """

    start: str
    end: str
    section: Section | None = None
    end_section: Section | None = None
    up: Vector | None = None
    releases: Mapping[str, Sequence[str]] | None = None
    offsets: Mapping[str, Vector] | None = None
    flooded: bool = False
    extra_mass: float = 0.0
    buckling: Mapping[str, float] | None = None
    theory: str | None = None
    divisions: int | None = None
    lacks: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """A structure as read from a file. Read it once, and call `model` for each chunk of samples.

    `groups` hold nodes and `member_groups` members. A line mesh leaves the fields after those empty.
    Each of `combinations` is the `factors` of an analysis. `left_out` counts the elements that are not read.
    """

    source: str
    nodes: dict[str, tuple[float, ...]]
    members: dict[str, Line]
    groups: dict[str, list[str]]
    member_groups: dict[str, list[str]]
    supports: dict[str, list[str]] = field(default_factory=dict)
    springs: dict[str, list[list[float]]] = field(default_factory=dict)
    masses: list[dict[str, Any]] = field(default_factory=list)
    rigid_links: list[tuple[str, str]] = field(default_factory=list)
    theory: str = "timoshenko"
    divisions: int = 1
    rotary_inertia: bool | None = None
    loads: list[Load] = field(default_factory=list)
    combinations: dict[str, dict[str, float]] = field(default_factory=dict)
    sea: "Sea | None" = None
    storms: "dict[str, Storm]" = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    _section_masses: dict[str, float] = field(default_factory=dict)
    _supported: bool = False
    _standing: set[frozenset[str]] = field(default_factory=set)
    """The sets of members without which the structure has been seen to stand."""

    def __repr__(self) -> str:
        return (
            f"Mesh({self.source!r}, {len(self.nodes)} nodes, {len(self.members)} members, "
            f"groups={list(self.groups)[:20]}, member_groups={list(self.member_groups)[:20]})"
        )

    def model(
        self,
        sections: Mapping[str, Section] | None = None,
        *,
        material: Material | None = None,
        theory: str | None = None,
        divisions: int | None = None,
        up: Mapping[str, Vector] | None = None,
        flooded: Collection[str] = (),
        fixed: bool = True,
        member_groups: Mapping[str, Iterable[str]] | None = None,
        loads: bool = True,
        incomplete: bool = False,
    ) -> Model:
        """A new model of the structure.

        `sections`, `up` and `flooded` name groups of members, single members, or "all". A group inside another
        overrides it. `material` replaces that of the sections that come from the file, and `theory` and `divisions` the
        file's own. `fixed=False` leaves out the file's supports and soil springs, for a foundation of your own.
        `member_groups` are more groups, such as those of `select_members`, which the other arguments may name.
        `loads=False` leaves out the file's load cases, sea and storms. A structure that does not stand without what is
        not read is refused, unless it is `incomplete`: you will add what it needs.
        """
        if member_groups:
            keys: Any = {"material": material, "theory": theory, "divisions": divisions, "up": up, "flooded": flooded}
            return self._with_groups(member_groups).model(
                sections, fixed=fixed, loads=loads, incomplete=incomplete, **keys
            )
        with located(self.source):
            chosen, ups = self._by_member("sections", sections or {}), self._by_member("up", up or {})
            wet = set(self._listed(flooded))
            self._require_sections(chosen, material)
            lacking = {name: line.lacks for name, line in self.members.items() if line.lacks and name not in chosen}
            chosen |= dict.fromkeys(lacking, _STAND_IN)
            own: dict[int, Any] = {
                id(s): s for line in self.members.values() for s in (line.section, line.end_section) if s is not None
            }
            if material is not None:
                own = {key: dataclasses.replace(section, material=material) for key, section in own.items()}
            model = Model()
            for name, point in self.nodes.items():
                model.add_node(name, point)
            for name, nodes in self.groups.items():
                model.add_group(name, nodes)
            for name, line in self.members.items():
                ends = [chosen[name]] if name in chosen else [own[id(s)] for s in (line.section, line.end_section) if s]
                section, *tapered = _carrying(ends, line.extra_mass)
                model.add_member(
                    name,
                    line.start,
                    line.end,
                    section,
                    end_section=tapered[0] if tapered else None,
                    divisions=(line.divisions or self.divisions) if divisions is None else divisions,
                    theory=theory or line.theory or self.theory,
                    up=ups.get(name, line.up),
                    releases=line.releases,
                    offsets=line.offsets,
                    flooded=line.flooded or name in wet,
                    rotary_inertia=self.rotary_inertia,
                    **line.buckling or {},
                )
            for name, members in self.member_groups.items():
                if name not in self.members:
                    model.add_member_group(name, members)
            for leader, follower in self.rigid_links:
                model.add_rigid_link(leader, follower)
            for mass in self.masses:
                model.add_mass(**mass)
            if loads:
                model.sea, model.storms = self.sea, dict(self.storms)
                for load in self.loads:
                    model.add_load(load)
            if fixed:
                for node, components in self.supports.items():
                    model.fix(node, components)
                for node, matrix in self.springs.items():
                    model.add_spring(node, matrix=matrix)
            self._do_without(model, lacking, check=fixed and self._supported and not incomplete)
        return model

    def _do_without(self, model: Model, lacking: dict[str, str], check: bool) -> None:
        wanting = [f"{some(self.left_out)}; put members or rigid links in their place"] if self.left_out else []
        if lacking:
            wanting.append(remove_lacking(model, self.source, lacking, self._section_masses))
        if wanting and check and frozenset(lacking) not in self._standing:
            require_standing(model, wanting)
            self._standing.add(frozenset(lacking))

    def select_members(
        self,
        members: str | Iterable[str] | None = None,
        *,
        pattern: str | None = None,
        bottom: Value | None = None,
        top: Value | None = None,
        crossing: bool = False,
    ) -> tuple[str, ...]:
        """As `Model.select_members`, before there is a model."""
        ends = {name: self.heights(name) for name in self._listed("all" if members is None else members)}
        return selection.select_some(ends, pattern, bottom, top, crossing)

    def heights(self, member: str) -> tuple[Value, Value]:
        """The z of a member's ends."""
        line = self.members[member]
        start, end = ((line.offsets or {}).get(side, (0.0, 0.0, 0.0))[2] for side in ("start", "end"))
        return self.nodes[line.start][2] + start, self.nodes[line.end][2] + end

    def _listed(self, groups: str | Iterable[str]) -> list[str]:
        listed = [groups] if isinstance(groups, str) else groups
        return list(dict.fromkeys(member for group in listed for member in self._of(group)))

    def _with_groups(self, groups: Mapping[str, Iterable[str]]) -> "Mesh":
        mesh = dataclasses.replace(self, member_groups=dict(self.member_groups))
        for name, members in groups.items():
            with located(f"group {name!r}"):
                new_name("group", name, mesh.members, mesh.member_groups)
                mesh.member_groups[name] = mesh._listed(members)
        return mesh

    def _of(self, group: str) -> Collection[str]:
        if group in self.member_groups:
            return self.member_groups[group]
        if group == "all":
            return self.members
        if group in self.members:
            return [group]
        raise unknown("group of members", group, [*self.member_groups, "all"])

    def _by_member(self, key: str, values: Mapping[str, T]) -> dict[str, T]:
        members = {group: set(self._of(str(group))) for group in values}
        owners: dict[str, str] = {}
        for group in sorted(values, key=lambda group: -len(members[group])):
            for other in {owners[member] for member in members[group] if member in owners}:
                if not members[group] < members[other] and values[other] is not values[group]:
                    shared = min(members[group] & members[other])
                    raise InputError(f"{key}: member {shared!r} is in both {other!r} and {group!r}; keep one of them")
            owners.update(dict.fromkeys(members[group], group))
        return {member: values[group] for member, group in owners.items()}

    def _require_sections(self, chosen: Collection[str], material: Material | None) -> None:
        bare = [name for name, line in self.members.items() if not (line.section or line.lacks or name in chosen)]
        if bare:
            groups = [group for group, members in self.member_groups.items() if bare[0] in members]
            raise InputError(
                f"{len(bare)} of {len(self.members)} members have no section, such as {bare[0]!r}; "
                f"in `sections`, give one to {' or '.join(map(repr, dict.fromkeys([*groups[:5], 'all'])))}"
            )
        if material is not None and len(chosen) == len(self.members):
            raise InputError("`material` is for the file's own sections, and none is used; leave it out")


def _carrying(ends: list[Any], extra_mass: float) -> list[Any]:
    """A member's one or two sections, with a mass per metre added to their density."""
    if not extra_mass:
        return ends
    material = ends[0].material
    mean_area = sum(section.area for section in ends) / len(ends)
    heavier = dataclasses.replace(material, density=material.density + extra_mass / mean_area)
    return [dataclasses.replace(section, material=heavier) for section in ends]
