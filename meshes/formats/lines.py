"""Tidying the nodes and lines of any mesh file: coincident nodes, loose nodes, and what is left out."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ...common.errors import InputError, warn
from ..mesh import MAX_MEMBERS, Line, Mesh

COINCIDENT = 1e-6
"""Nodes closer than this (m) are at the same place."""


@dataclass
class Lines:
    """What a reader found. `others` counts the cells that are not lines, by kind."""

    nodes: dict[str, tuple[float, ...]] = field(default_factory=dict)
    members: dict[str, tuple[str, str]] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)
    member_groups: dict[str, list[str]] = field(default_factory=dict)
    others: Counter[str] = field(default_factory=Counter)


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
    joined = {node for ends in lines.members.values() for node in ends}
    for name, ends in lines.members.items():
        if not nodes.keys() >= set(ends):
            raise InputError(f"member {name} uses node {min(set(ends) - nodes.keys())}, which is not defined")
    loose = {node for group in lines.groups.values() for node in group} - joined
    order = [name for name in nodes if name in joined] + [name for name in nodes if name in loose]
    twins = _coincident(order, nodes, COINCIDENT if merge is None else merge)
    if merge is None:
        if pairs := [(kept, name) for name, kept in twins.items() if name in joined]:
            warn(
                f"{source}: {len(pairs)} nodes lie on another, such as {pairs[0][1]} on {pairs[0][0]}, and are not "
                "joined to it. Set `merge` to join them."
            )
        twins = {name: kept for name, kept in twins.items() if name not in joined}
    members = {name: Line(twins.get(a, a), twins.get(b, b)) for name, (a, b) in lines.members.items()}
    if collapsed := [name for name, line in members.items() if line.start == line.end]:
        warn(f"{source}: {len(collapsed)} members of no length are left out, such as {collapsed[0]}.")
        members = {name: line for name, line in members.items() if line.start != line.end}
    pairs_of_ends = Counter(frozenset((line.start, line.end)) for line in members.values())
    if doubled := [ends for ends, count in pairs_of_ends.items() if count > 1]:
        warn(f"{source}: several members join nodes {' and '.join(sorted(doubled[0]))}, and each of them counts.")
    used = set().union(*pairs_of_ends)
    member_groups = _filled({name: [m for m in group if m in members] for name, group in lines.member_groups.items()})
    groups = {
        name: [node for m in group for node in (members[m].start, members[m].end)]
        for name, group in member_groups.items()
    }
    for name, group in lines.groups.items():
        groups[name] = [twins.get(node, node) for node in group if twins.get(node, node) in used]
        if not groups[name]:
            warn(f"{source}: group {name!r} is left out, because no line reaches its nodes.")
    groups = {f"group{name}" if name in used else name: group for name, group in _filled(groups).items()}
    return Mesh(source, {name: nodes[name] for name in order if name in used}, members, groups, member_groups)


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
