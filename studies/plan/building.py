"""From a study's tables to a `Model`, for one chunk of samples."""

from collections.abc import Iterator
from typing import Any

from ...common.errors import InputError, WarningLog, collect_warnings, located, one_of
from ...elements import Material, Section
from ...fem import Model, with_flexible_joints
from ..schema.base import Scope, names_in, resolve
from ..schema.root import FRAME, Tables
from ..schema.structure import chosen_by


class Builder:
    """Builds a study's model. The bare frame is kept for as long as the numbers that it uses stay the same."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._frame_names = sorted(names_in(tables.given(*FRAME)))
        self._kept: tuple[list[Any], Model, WarningLog] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Builder, (self._tables,)

    def build(self, scope: Scope) -> Model:
        tables, model = self._tables, self._frame(scope)
        for place, link in _entries("rigid_links", tables.rigid_links):
            with located(place):
                if len(link.nodes) == len(model.nodes_of(link.nodes[0])) == 1:
                    raise InputError("a rigid link needs two nodes, or a group of several")
                for other in link.nodes[1:] or link.nodes:
                    model.add_rigid_link(link.nodes[0], other)
        for place, band in _entries("corrosion", tables.corrosion):
            with located(place):
                model.add_corrosion(**band.arguments(scope))
        for place, harm in _entries("damage", tables.damage):
            with located(place):
                if (sizes := harm.arguments(scope, "member", "removed")) or harm.removed is None:
                    model.add_damage(harm.member, **sizes)
        for place, spring in _entries("springs", tables.springs):
            with located(place):
                model.add_spring(spring.node, **spring.stiffnesses(scope))
        for place, dashpot in _entries("dashpots", tables.dashpots):
            with located(place):
                model.add_dashpot(dashpot.node, **dashpot.arguments(scope, "node"))
        for place, mass in _entries("masses", tables.masses):
            with located(place):
                model.add_mass(mass.node, **mass.arguments(scope, "node"))
        for place, crack in _entries("cracks", tables.cracks):
            with located(place):
                model.add_crack(crack.member, **crack.arguments(scope, "member"))
        for key, table in tables.given("soil", "sea", "wind").items():
            with located(key):
                setattr(model, key, table.build(scope))
        for name, storm in tables.storms.items():
            with located(f"storms.{name}"):
                model.storms.pop(name, None)  # It replaces a file's.
                model.add_storm(name, storm.build(scope))
        for place, load in _entries("loads", tables.loads):
            with located(place):
                model.add_load(load.build(scope))
        for place, harm in _entries("damage", tables.damage):
            with located(place):
                if harm.removed:
                    model.remove_member(harm.member)
        if tables.analysis and tables.analysis.joint_flexibility:
            chords = getattr(tables.others.get("checks"), "chords", None) or ()
            with located("analysis.joint_flexibility"):
                model = with_flexible_joints(model, tables.analysis.joint_flexibility, chords=chords)
        return model

    def _frame(self, scope: Scope) -> Model:
        numbers = [scope[name] for name in self._frame_names]
        if not all(isinstance(number, float) for number in numbers):
            return _build_frame(self._tables, scope)
        kept = self._kept
        if kept is None or kept[0] != numbers:
            with collect_warnings() as log:
                kept = self._kept = (numbers, _build_frame(self._tables, scope), log)
        kept[2].replay()
        return kept[1].copy()


def _entries(key: str, tables: list[Any]) -> Iterator[tuple[str, Any]]:
    return ((f"{key}[{count}]", table) for count, table in enumerate(tables, 1))


def _add_groups(model: Model, groups: dict[str, list[str]]) -> None:
    for name, nodes in groups.items():
        with located(f"groups.{name}"):
            model.add_group(name, nodes)


def build_sections(tables: Tables, scope: Scope) -> tuple[dict[str, Section], dict[str, Material]]:
    materials, sections = {}, {}
    for name, material in tables.materials.items():
        with located(f"materials.{name}"):
            materials[name] = material.build(scope)
    for name, section in tables.sections.items():
        with located(f"sections.{name}"):
            sections[name] = section.section(scope, materials)
    return sections, materials


def _build_frame(tables: Tables, scope: Scope) -> Model:
    sections, materials = build_sections(tables, scope)
    with located("mesh"):
        model = tables.mesh.build(scope, sections, materials, tables.member_groups) if tables.mesh else Model()
    for name, position in tables.nodes.items():
        with located(f"nodes.{name}"):
            model.add_node(name, resolve(position, scope))
    early = {name: nodes for name, nodes in tables.groups.items() if model.nodes.keys() >= set(nodes)}
    _add_groups(model, early)  # A tower may stand on one of these.
    for key, generator in tables.given("tripod", "jacket", "tower").items():
        with located(key):
            model = generator.build(scope, sections, materials, model)
    _add_groups(model, {name: nodes for name, nodes in tables.groups.items() if name not in early})
    for name, member in tables.members.items():
        with located(f"members.{name}"):
            options = member.arguments(scope, "nodes", "section")
            if member.end_section is not None:
                options["end_section"] = sections[one_of("section", member.end_section, sections)]
            start, end = member.nodes
            model.add_member(name, start, end, sections[one_of("section", member.section, sections)], **options)
    for name, group in tables.member_groups.items():
        with located(f"member_groups.{name}"):
            members, conditions = chosen_by(group, scope)
            if conditions or members is not None:
                model.add_member_group(
                    name, model.select_members(members, **conditions) if conditions else members or ()
                )
            if not isinstance(group, list):
                given = group.buckling(scope)
                for item in model.members_of(name):
                    own = tables.members[item].given if item in tables.members else ()
                    model.set_buckling(item, **{key: value for key, value in given.items() if key not in own})
    for name, components in tables.supports.items():
        with located(f"supports.{name}"):
            model.fix(name, components)
    return model
