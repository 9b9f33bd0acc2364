"""What a reader finds in a file, and its tidying: coincident nodes, loose nodes, and what is left out."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array
from ...loads.applied import Load
from ..mesh import MAX_MEMBERS, Line, Mesh
from ..unread import some

if TYPE_CHECKING:
    from ...loads import Sea, Storm

COINCIDENT = 1e-6
"""Nodes closer than this (m) are at the same place."""
MAX_INCLUDES = 100


@dataclass(frozen=True)
class Units:
    """The metres and the kilograms in a file's consistent units, whose time is the second.

    The unit of mass is not `known` if only that of length is given. `mass_factor` is the file's own, on its masses.
    """

    length: float = 1.0
    mass: float = 1.0
    known: bool = True
    mass_factor: float = 1.0

    @property
    def stress(self) -> float:
        return self.mass / self.length

    def inert(self, power: int) -> float:
        """The unit of a mass times a length to some power."""
        return self.mass * self.mass_factor * self.length**power


@dataclass
class Lines:
    """What a reader found, as for a `Mesh`. The nodes are in the file's unit, and all else is in SI.

    `others` counts the cells that are not lines, by kind. `section_masses` has the kg/m of sections that are not read.
    """

    nodes: dict[str, tuple[float, ...]] = field(default_factory=dict)
    members: dict[str, Line] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)
    member_groups: dict[str, list[str]] = field(default_factory=dict)
    others: Counter[str] = field(default_factory=Counter)
    supports: dict[str, list[str]] = field(default_factory=dict)
    springs: list[tuple[str, Array]] = field(default_factory=list)
    masses: list[dict[str, Any]] = field(default_factory=list)
    rigid_links: list[tuple[str, str]] = field(default_factory=list)
    theory: str = "timoshenko"
    loads: list[Load] = field(default_factory=list)
    combinations: dict[str, dict[str, float]] = field(default_factory=dict)
    sea: "Sea | None" = None
    storms: "dict[str, Storm]" = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    section_masses: dict[str, float] = field(default_factory=dict)

    def leave_out(self, parts: list[str], note: Callable[..., None]) -> None:
        """Record, and note, the counts of elements that the structure may need to stand."""
        self.left_out += parts
        if parts:
            note("these are left out, with their stiffness, their mass and the loads on them", *parts)


def six_terms(tensor: Array) -> list[float]:
    """xx, yy, zz, xy, xz and yz."""
    return tensor[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]].tolist()


def name_lone_members(lines: Lines) -> None:
    """A member that is alone in a group takes the group's name."""
    names = {
        group[0]: name
        for name, group in reversed(lines.member_groups.items())
        if len(set(group)) == 1 and name not in lines.members
    }
    lines.members = {names.get(name, name): line for name, line in lines.members.items()}
    lines.member_groups = {
        name: [names.get(member, member) for member in group] for name, group in lines.member_groups.items()
    }


def tidy(lines: Lines, source: str, *, merge: float | None, scale: float) -> Mesh:
    """The mesh of the nodes that lines join, in metres, with those closer than `merge` made one."""
    others = ", ".join(f"{count:,} {kind}" for kind, count in lines.others.items())
    if not lines.members:
        raise InputError(
            f"it holds no line cells{f', only {others}' if others else ''}; mesh the members' axes as lines"
        )
    if len(lines.members) > MAX_MEMBERS:
        raise InputError(f"it has {len(lines.members):,} lines, above the limit of {MAX_MEMBERS:,}")
    if others:
        warn(f"{source}: cells that are not lines are left out, with their stiffness and mass: {others}.")
    nodes = {name: tuple(scale * value for value in (*point, 0.0, 0.0)[:3]) for name, point in lines.nodes.items()}
    for name, point in nodes.items():
        if not all(abs(value) < 1e12 for value in point):
            raise InputError(f"node {name} is at {point}")
    for name, line in lines.members.items():
        if missing := [node for node in (line.start, line.end) if node not in nodes]:
            raise InputError(f"member {name} uses node {missing[0]}, which is not defined")
    bodies = _rigid_bodies(lines.rigid_links)
    joined = _reached(lines.members, bodies)
    loose = {node for group in lines.groups.values() for node in group} - joined
    order = [name for name in nodes if name in joined] + [name for name in nodes if name in loose]
    twins = _coincident(order, nodes, COINCIDENT if merge is None else merge)
    if merge is None:
        apart = [(kept, name) for name, kept in twins.items() if name in joined and kept not in bodies.get(name, ())]
        if apart:  # A member with offsets may join two nodes at one place, as a pile's guide in a leg does.
            tied = {frozenset((line.start, line.end)) for line in lines.members.values() if line.offsets}
            apart = [pair for pair in apart if frozenset(pair) not in tied]
        if apart:
            warn(
                f"{source}: {len(apart)} nodes lie on another, such as {apart[0][1]} on {apart[0][0]}, and are not "
                "joined to it. Set `merge` to join them."
            )
        twins = {name: kept for name, kept in twins.items() if name not in joined}
    members = _merged_members(lines.members, twins, source)
    links = [(twins.get(a, a), twins.get(b, b)) for a, b in lines.rigid_links if a in joined]
    used = _reached(members, _rigid_bodies(links))
    member_groups = _filled({name: [m for m in group if m in members] for name, group in lines.member_groups.items()})
    groups = {
        name: [node for m in group for node in (members[m].start, members[m].end)]
        for name, group in member_groups.items()
    }
    for name, group in lines.groups.items():
        groups[name] = list(dict.fromkeys(twins.get(node, node) for node in group))
        lost = [node for node in groups[name] if node not in used and node in nodes]
        groups[name] = [node for node in groups[name] if node in used]
        if not groups[name]:
            warn(f"{source}: group {name!r} is left out, because no line reaches its nodes.")
        elif lost and lines.others:
            warn(f"{source}: group {name!r} loses {len(lost):,} nodes that no line reaches, such as {lost[0]}.")
    groups = {f"group{name}" if name in used else name: group for name, group in _filled(groups).items()}
    mesh = Mesh(source, {name: nodes[name] for name in order if name in used}, members, groups, member_groups)
    mesh = replace(mesh, theory=lines.theory, sea=lines.sea, storms=lines.storms, left_out=lines.left_out)
    mesh = replace(mesh, _section_masses=lines.section_masses, _supported=bool(lines.supports or lines.springs))
    mesh.rigid_links.extend((a, b) for a, b in links if a != b and a in used)
    kept = {name: twins.get(name, name) for name in joined if twins.get(name, name) in used}
    _attach(mesh, lines, kept)
    _attach_loads(mesh, lines, kept)
    return mesh


def _rigid_bodies(links: list[tuple[str, str]]) -> dict[str, set[str]]:
    """For each linked node, all those of its body."""
    bodies: dict[str, set[str]] = {}
    for link in links:
        small, large = sorted((bodies.setdefault(node, {node}) for node in link), key=len)
        if small is not large:
            large |= small
            bodies.update(dict.fromkeys(small, large))
    return bodies


def _reached(members: dict[str, Line], bodies: dict[str, set[str]]) -> set[str]:
    """The members' nodes, and those that rigid links tie to them."""
    reached = {node for line in members.values() for node in (line.start, line.end)}
    return reached.union(*{id(bodies[node]): bodies[node] for node in reached & bodies.keys()}.values())


def _merged_members(given: dict[str, Line], twins: dict[str, str], source: str) -> dict[str, Line]:
    members = {
        name: replace(line, start=twins.get(line.start, line.start), end=twins.get(line.end, line.end))
        if twins
        else line
        for name, line in given.items()
    }
    if collapsed := [name for name, line in members.items() if line.start == line.end]:
        warn(f"{source}: {len(collapsed)} members of no length are left out, such as {collapsed[0]}.")
        members = {name: line for name, line in members.items() if line.start != line.end}
    pairs_of_ends = Counter(frozenset((line.start, line.end)) for line in members.values())
    if doubled := [ends for ends, count in pairs_of_ends.items() if count > 1]:
        warn(f"{source}: several members join nodes {' and '.join(sorted(doubled[0]))}, and each of them counts.")
    return members


def _attach(mesh: Mesh, lines: Lines, kept: dict[str, str]) -> None:
    """Put supports, springs and masses on the nodes that are `kept`, by their old names."""
    for node, components in lines.supports.items():
        if node in kept:
            mesh.supports[kept[node]] = list(dict.fromkeys(mesh.supports.get(kept[node], []) + components))
    for node, matrix in lines.springs:
        if node in kept:
            mesh.springs[kept[node]] = (matrix + mesh.springs.get(kept[node], 0.0)).tolist()
    mesh.masses.extend(body | {"node": kept[body["node"]]} for body in lines.masses if body["node"] in kept)
    if lost := [body for body in lines.masses if body["node"] not in kept]:
        warn(
            f"{mesh.source}: masses of {sum(body['mass'] for body in lost):,.0f} kg are left out, because no line or "
            f"rigid link reaches their nodes, such as {lost[0]['node']}. Give them in the model."
        )
    if loose := [node for node, _ in lines.springs if node not in kept]:
        warn(f"{mesh.source}: springs are left out where no line or rigid link reaches, such as on node {loose[0]}.")


def _attach_loads(mesh: Mesh, lines: Lines, kept: dict[str, str]) -> None:
    """Keep the loads whose node or member is kept, and the combinations of the cases that then remain."""
    lost: dict[str, Any] = {}
    for load in lines.loads:
        node, member = getattr(load, "node", None), getattr(load, "member", None)
        if (node is not None and node not in kept) or (member is not None and member not in mesh.members):
            lost[load.case] = lost.get(load.case, 0.0) + np.array(getattr(load, "force", 0.0)) * (member is None)
        else:
            mesh.loads.append(load if node is None or kept[node] == node else replace(load, node=kept[node]))  # type: ignore[call-arg]
    if lost:
        sizes = some(f"{case} ({np.linalg.norm(force):,.0f} N)" for case, force in lost.items())
        warn(
            f"{mesh.source}: loads are left out where no member reaches, so give them in the study, in cases: {sizes}."
        )
    cases = {load.case for load in mesh.loads} | mesh.storms.keys()
    for name, factors in lines.combinations.items():
        if acting := {case: factor for case, factor in factors.items() if case in cases}:
            mesh.combinations[name] = acting


def _filled(groups: dict[str, list[str]]) -> dict[str, list[str]]:
    return {name: list(dict.fromkeys(group)) for name, group in groups.items() if group}


def _coincident(names: list[str], nodes: dict[str, tuple[float, ...]], distance: float) -> dict[str, str]:
    """For each node within `distance` of an earlier one that is kept, that one."""
    from scipy.spatial import KDTree

    points = np.array([nodes[name] for name in names])
    tree = KDTree(points)
    twins: dict[str, str] = {}
    for index in np.flatnonzero(tree.query(points, k=2)[0][:, 1] <= distance):
        if names[index] not in twins:
            for near in tree.query_ball_point(points[index], distance):
                if near > index:
                    twins.setdefault(names[near], names[index])
    return twins
