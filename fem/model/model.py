"""The readable description of a structure and its loads."""

import copy
import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, located, one_of, unknown, warn
from ...common.samples import TABLE, Array, Value, Vector, number, require, sample_count, stack, take, vector, whole
from ...elements import Section, Soil
from ...elements.crack import RESTRAINTS, checked_half_angle
from ...loads.applied import LineLoad, Load, PointLoad
from . import damage, selection, validation
from .geometry import local_axes, moved, steady_up
from .records import Crack, Member, PointMass, Spring, Triple

if TYPE_CHECKING:
    from ...loads import Rotor, Sea, Storm, Wind

MOST_DIVISIONS = 10_000
T = TypeVar("T")


@dataclass(eq=False, repr=False, slots=True)
class Model:
    """A frame of named nodes and members, with its supports, loads, sea, wind and soil. Units are SI.

    Any physical number may be a 1-D array of samples. Analyses never alter a model, and results keep a copy of it.
    Build it with the methods below, and set `sea`, `wind` and `soil` directly.
    """

    sea: "Sea | None" = field(default=None, kw_only=True)
    wind: "Wind | None" = field(default=None, kw_only=True)
    soil: Soil | None = field(default=None, kw_only=True)
    nodes: dict[str, Triple] = field(default_factory=dict, init=False)
    groups: dict[str, tuple[str, ...]] = field(default_factory=dict, init=False, metadata=TABLE)
    members: dict[str, Member] = field(default_factory=dict, init=False)
    member_groups: dict[str, tuple[str, ...]] = field(default_factory=dict, init=False, metadata=TABLE)
    supports: dict[str, tuple[str, ...]] = field(default_factory=dict, init=False, metadata=TABLE)
    _stand_ins: dict[tuple[str, str], str] = field(default_factory=dict, init=False, metadata=TABLE)
    rigid_links: list[tuple[str, str]] = field(default_factory=list, init=False, metadata=TABLE)
    springs: list[Spring] = field(default_factory=list, init=False)
    dashpots: list[Spring] = field(default_factory=list, init=False)
    masses: list[PointMass] = field(default_factory=list, init=False)
    cracks: list[Crack] = field(default_factory=list, init=False)
    loads: list[Load] = field(default_factory=list, init=False)
    storms: "dict[str, Storm]" = field(default_factory=dict, init=False)

    def add_node(self, name: str, position: Vector) -> None:
        """Add a node at (x, y, z) in m."""
        validation.new_name("node", name, self.nodes, self.groups)
        with located(f"node {name!r}"):
            self.nodes[name] = vector("position", position)

    def add_group(self, name: str, nodes: Iterable[str]) -> None:
        """Name several nodes. Supports, springs, masses and nodal loads on the group go on each of them."""
        validation.new_name("group", name, self.nodes, self.groups)
        with located(f"group {name!r}"):
            listed = [nodes] if isinstance(nodes, str) else nodes
            if not (names := tuple(dict.fromkeys(node for item in listed for node in self.nodes_of(item)))):
                raise InputError("a group needs at least one node")
            self.groups[name] = names

    def add_member(
        self,
        name: str,
        start: str,
        end: str,
        section: Section,
        *,
        end_section: Section | None = None,
        divisions: int = 1,
        theory: str = "timoshenko",
        up: Vector | None = None,
        releases: Mapping[str, Sequence[str]] | None = None,
        flooded: bool = False,
        rotary_inertia: bool | None = None,
        offsets: Mapping[str, Vector] | None = None,
        length_factor: Value | None = None,
        moment_factor: Value | None = None,
        unbraced_length: Value | None = None,
        ring_spacing: Value | None = None,
    ) -> None:
        """Add a beam from node `start` to node `end`.

        Its dimensions vary linearly to those of `end_section`. Linear statics is exact with one element; modes,
        buckling, soil and motion in time need `divisions`. `theory` is "timoshenko" or "euler", which has no
        rotary inertia in bending unless `rotary_inertia` asks for it. Local z is the part of `up` normal to the
        member. `releases` lists local components by "start" and "end". A `flooded` tube is full of water.
        `offsets` gives, by "start" and "end", a rigid, massless arm (global, m) from the node to the member's end.
        The last four arguments are those of `set_buckling`.
        """
        validation.new_name("member", name, self.members, self.member_groups)
        with located(f"member {name!r}"):
            ends = (self.node_named(start), self.node_named(end))
            validation.sections(section, end_section)
            one_of("theory", theory, ("timoshenko", "euler"))
            if ends[0] == ends[1]:
                raise InputError(f"both ends are node {ends[0]!r}")
            arms = validation.offsets(offsets)
            self.members[name] = Member(
                ends,
                section,
                None if end_section is section else end_section,
                None if up is None else validation.across("up", up, *self._end_points(ends, arms)),
                whole("divisions", divisions, at_most=MOST_DIVISIONS),
                theory,
                validation.releases(releases),
                bool(flooded),
                theory == "timoshenko" if rotary_inertia is None else bool(rotary_inertia),
                **validation.buckling(length_factor, moment_factor, unbraced_length, ring_spacing),
                offsets=arms,
            )

    def set_buckling(
        self,
        member: str,
        *,
        length_factor: Value | None = None,
        moment_factor: Value | None = None,
        unbraced_length: Value | None = None,
        ring_spacing: Value | None = None,
    ) -> None:
        """Give a member or a group what code checks would otherwise choose. What is left out stays as it was.

        `length_factor` is K, and `moment_factor` Cm. K multiplies `unbraced_length` (m), by default that of the real
        member between its joints. `ring_spacing` (m) is the distance between stiffening rings or flanges.
        """
        with located(f"member {member!r}"):
            given = validation.buckling(length_factor, moment_factor, unbraced_length, ring_spacing)
        for name in self.members_of(member):
            self.members[name] = dataclasses.replace(self.members[name], **given)

    def add_member_group(self, name: str, members: Iterable[str]) -> None:
        """Name several members. A line load on the group goes on each; its stress and strain energy are of all."""
        validation.new_name("group", name, self.members, self.member_groups)
        with located(f"group {name!r}"):
            if members is None or not (names := self._listed(members)):
                raise InputError("a group needs at least one member")
            self.member_groups[name] = names

    def select_members(
        self,
        members: str | Iterable[str] | None = None,
        *,
        pattern: str | None = None,
        bottom: Value | None = None,
        top: Value | None = None,
        crossing: bool = False,
    ) -> tuple[str, ...]:
        """The names of those that meet every condition, among some members and groups or among all.

        `pattern` matches a whole name, with `*`, `?` and `[12]`. A member must lie wholly between the heights
        `bottom` and `top` (z, m), or with `crossing` only in part.
        """
        ends = {name: self._heights(name) for name in self._listed(members)}
        return selection.select_some(ends, pattern, bottom, top, crossing)

    def add_corrosion(
        self,
        loss: Value,
        *,
        bottom: Value | None = None,
        top: Value | None = None,
        members: str | Iterable[str] | None = None,
    ) -> None:
        """Take `loss` (m) off the outside of the members, or of some, between the heights `bottom` and `top` (z, m).

        It acts on the members that the model has now. A band may end inside a member, and bands add up.
        """
        with located("corrosion"):
            placed = {name: (self.members[name], *self._heights(name)) for name in self._listed(members)}
            self.members.update(damage.corrode(placed, loss, bottom, top, named=members is not None))

    def add_damage(
        self, member: str, *, dent: Value | None = None, distance: Value | None = None, bow: Value | None = None
    ) -> None:
        """Dent a tube to the depth `dent` at a `distance` from its start (the middle by default), or `bow` it, in m.

        A dent is a thinner wall over two diameters, with the dented tube's squash load after NORSOK N-004 (2004).
        A bow is how far the middle is out of straight. Code checks and collapse take it; linear analyses do not.
        """
        with located(f"damage to {member!r}"):
            beam = self.member_named(member)
            if dent is None and (bow is None or distance is not None):
                raise InputError("give a dent, a bow or both; distance places a dent")
            if dent is not None:
                beam = damage.dented(member, beam, validation.distance(*self.end_points(member)), dent, distance)
            if bow is not None:
                beam = dataclasses.replace(beam, bow=beam.bow + number("bow", bow, at_least=0))
            self.members[member] = beam

    def remove_member(self, member: str) -> None:
        """Take out a member or a group, with its cracks and loads, and the nodes that nothing else then holds."""
        gone = set(self.members_of(member))
        held = {node for name, beam in self.members.items() if name not in gone for node in beam.nodes}
        loose = {node for name in gone for node in self.members[name].nodes} - held.union(*self.rigid_links)
        loaded = {node for load in self.loads if hasattr(load, "node") for node in self.nodes_of(load.node)}
        for node in sorted(loose & (loaded | {body.node for body in self.masses}))[:1]:
            raise InputError(f"without {member!r}, nothing holds the load or the mass on node {node!r}; move it first")
        loads = [load for load in self.loads if getattr(load, "member", None) not in gone]
        if len(loads) < len(self.loads):
            warn(f"The loads on {member!r} are removed with it. Put those that remain on its neighbours.")
        self.loads, self.cracks = loads, [crack for crack in self.cracks if crack.member not in gone]
        self.springs = [spring for spring in self.springs if spring.node not in loose]
        self.dashpots = [dashpot for dashpot in self.dashpots if dashpot.node not in loose]
        self.members, self.member_groups = _without(self.members, gone), _groups_without(self.member_groups, gone)
        self.nodes, self.groups = _without(self.nodes, loose), _groups_without(self.groups, loose)
        self.supports = _without(self.supports, loose)

    def fix(self, node: str, components: str | Sequence[str] = "fixed") -> None:
        """Hold a node or a group: "fixed", "pinned", or a list of global components. Calls add up."""
        with located(f"support at {node!r}"):
            if isinstance(components, str):
                kinds = {"fixed": COMPONENTS, "pinned": COMPONENTS[:3]} | {name: (name,) for name in COMPONENTS}
                components = kinds[one_of("support", components, kinds)]
            held = {one_of("component", name, COMPONENTS) for name in components}
            for name in self.nodes_of(node):
                self.supports[name] = tuple(c for c in COMPONENTS if c in held or c in self.supports.get(name, ()))
                for component in held:
                    self._stand_ins.pop((name, component), None)

    def hold_pile(self, head: str, tip: str) -> None:
        """Hold a pile's tip in z and rz, but only where neither the soil's axial curves nor a spring will."""
        self.fix(tip, ("z", "rz"))
        self._stand_ins |= {(tip, "z"): head, (tip, "rz"): head}

    def add_rigid_link(self, first: str, second: str) -> None:
        """Make two nodes move as one rigid, massless body. A group brings all its nodes into the body."""
        with located("rigid link"):
            leader, *followers = self.nodes_of(first) + self.nodes_of(second)
            self.rigid_links += [(leader, node) for node in dict.fromkeys(followers) if node != leader]

    def add_spring(self, node: str, *, matrix: Any = None, **stiffness: Value) -> None:
        """Tie a node to the ground: `x`, `y`, `z` in N/m, `rx`, `ry`, `rz` in N·m/rad, or a symmetric 6×6 `matrix`."""
        with located(f"spring at {node!r}"):
            rows = validation.ground_matrix(matrix, stiffness)
            self.springs += [Spring(name, rows) for name in self.nodes_of(node)]

    def add_dashpot(self, node: str, *, matrix: Any = None, **damping: Value) -> None:
        """Damp a node against the ground, as `add_spring` does, in N·s/m and N·m·s/rad."""
        with located(f"dashpot at {node!r}"):
            rows = validation.ground_matrix(matrix, damping)
            self.dashpots += [Spring(name, rows) for name in self.nodes_of(node)]

    def add_mass(self, node: str, mass: Value, *, inertia: Vector = (0, 0, 0), offset: Vector = (0, 0, 0)) -> None:
        """Add a rigid body of `mass` (kg) whose centre is `offset` (m) from the node.

        `inertia` (kg·m², about that centre, global axes) is (xx, yy, zz), or the tensor's (xx, yy, zz, xy, xz, yz).
        """
        with located(f"mass at {node!r}"):
            body = number("mass", mass, at_least=0), validation.inertia(inertia), vector("offset", offset)
            self.masses += [PointMass(name, *body) for name in self.nodes_of(node)]

    def add_crack(
        self,
        member: str,
        *,
        node: str,
        direction: Vector,
        half_angle: Value | None = None,
        length: Value | None = None,
        orientation: Value = 0.0,
        restraint: str = "joint",
        compliance: str = "full",
        stiffness: Vector | None = None,
        eccentricity: Value | None = None,
    ) -> None:
        """Crack a tube through its wall at the end `node`.

        Give its size by `half_angle` (degrees, up to 120) or by `length` (m along the mean circumference); see
        `crack_compliance` for `restraint` and `compliance`. Or give your own rotational `stiffness` (k_y, k_z) in
        N·m/rad about the crack's axes, with the hinge's `eccentricity` in m. `direction` points from the tube's axis
        to the crack's centre, and `orientation` turns it further about local x, in degrees.
        """
        with located(f"crack in {member!r}"):
            beam, node = self.member_named(member), self.node_named(node)
            if node not in beam.nodes:
                raise InputError(f"node {node!r} is not one of its ends, {beam.nodes[0]!r} and {beam.nodes[1]!r}")
            if (half_angle is not None) + (length is not None) + (stiffness is not None) != 1:
                raise InputError("give exactly one of half_angle, length and stiffness")
            if stiffness is None and eccentricity is not None:
                raise InputError("eccentricity goes with stiffness; a crack given by its size has its own")
            tube = beam.section_at(node)
            if length is not None:
                checked_half_angle(tube, 0.0, fitted=False)
                half_angle = np.degrees(number("length", length, at_least=0) / (tube.diameter - tube.thickness))
            self.cracks.append(
                Crack(
                    member,
                    node,
                    None if half_angle is None else checked_half_angle(tube, half_angle),
                    validation.across("direction", direction, *self.end_points(member)),
                    number("orientation", orientation),
                    one_of("restraint", restraint, RESTRAINTS),
                    one_of("compliance", compliance, ("full", "springs")),
                    None if stiffness is None else vector("stiffness", stiffness, 2, above=0),
                    0.0 if eccentricity is None else number("eccentricity", eccentricity),
                )
            )

    def add_load(self, load: Load) -> None:
        """Add a load from `seaframe.loads`."""
        if not isinstance(load, Load):
            raise InputError(f"a load comes from seaframe.loads, such as NodalLoad or Gravity, not {load!r:.80}")
        with located(type(load).__name__):
            if hasattr(load, "node"):
                self.nodes_of(load.node)
            if hasattr(load, "parts"):  # An interface load.
                self.loads += load.parts()
                return
            if hasattr(load, "rpm"):  # A rotor, which brings its mass. Its class is loaded only if one is made.
                rotor = cast("Rotor", load)
                self.add_mass(self.node_named(rotor.node), rotor.mass, inertia=rotor.inertia, offset=rotor.offset)
            if isinstance(load, LineLoad) and self.members_of(load.member) != (load.member,):
                if load.end_force is not None:
                    raise InputError(f"{load.member!r} is a group, so it takes no end_force; load its members singly")
                for name in self.members_of(load.member):
                    self.add_load(dataclasses.replace(load, member=name))
                return
            if hasattr(load, "member"):
                self.member_named(load.member)
            if isinstance(load, PointLoad):
                length = validation.distance(*self.end_points(load.member))
                rule = f"distance must be within the length of member {load.member!r}"
                inside = np.logical_not(load.distance > length * (1 + 1e-9))
                load = dataclasses.replace(load, distance=require(inside, load.distance, rule))
            if isinstance(load, LineLoad) and load.between is not None:
                load = validation.on_member(load, validation.distance(*self.end_points(load.member)))
        self.loads.append(load)

    def add_storm(self, name: str, storm: "Storm") -> None:
        """Add a storm as the load case `name`, for `envelope` and `code_check`. Loads of that case act with it."""
        from ...loads import Storm

        validation.new_name("storm", name, self.storms, ("default", "sea", "wind"))
        if not isinstance(storm, Storm):
            raise InputError(f"storm {name!r} must be a Storm, not {storm!r:.80}")
        self.storms[name] = storm

    def nodes_of(self, name: str) -> tuple[str, ...]:
        """The nodes that a name stands for: one node, or those of a group."""
        if isinstance(name, str) and (name in self.nodes or name in self.groups):
            return self.groups.get(name, (name,))
        raise unknown("node", name, [*self.groups, *self.nodes])

    def node_named(self, name: str) -> str:
        """The node that a name stands for: itself, or the only node of a group."""
        nodes = self.nodes_of(name)
        if len(nodes) > 1:
            raise InputError(f"group {name!r} has {len(nodes)} nodes; name one of them, such as {nodes[0]!r}")
        return nodes[0]

    def members_of(self, name: str) -> tuple[str, ...]:
        """The members that a name stands for: one member, or those of a group."""
        if isinstance(name, str) and (name in self.members or name in self.member_groups):
            return self.member_groups.get(name, (name,))
        raise unknown("member", name, [*self.member_groups, *self.members])

    def member_named(self, name: str) -> Member:
        """One member, which a group cannot stand for."""
        if (members := self.members_of(name)) != (name,):
            raise InputError(f"{name!r} is a group of members; name one of them, such as {members[0]!r}")
        return self.members[name]

    def end_points(self, member: str) -> tuple[Triple, Triple]:
        """Where a member starts and ends, (x, y, z) in m: at its nodes, plus its offsets."""
        beam = self.member_named(member)
        return self._end_points(beam.nodes, beam.offsets)

    def _end_points(self, nodes: tuple[str, str], offsets: tuple[Triple, Triple] | None) -> tuple[Triple, Triple]:
        start, end = self.nodes[nodes[0]], self.nodes[nodes[1]]
        if offsets is None:
            return start, end
        sample_count(start, end, offsets)
        return moved(start, offsets[0]), moved(end, offsets[1])

    def _heights(self, member: str) -> tuple[Value, Value]:
        start, end = self.end_points(member)
        return start[2], end[2]

    def _listed(self, members: str | Iterable[str] | None) -> tuple[str, ...]:
        """The members that some names stand for, each once. None stands for all."""
        listed = self.members if members is None else [members] if isinstance(members, str) else members
        return tuple(dict.fromkeys(member for item in listed for member in self.members_of(item)))

    def axes(self, member: str) -> Array:
        """A member's local x, y and z as the rows of a matrix, of shape (..., 3, 3)."""
        beam = self.member_named(member)
        start, end = (stack(point) for point in self.end_points(member))
        chord = (end - start)[None]
        axes = local_axes(chord, steady_up(chord, stack(beam.up or (0.0, 0.0, 0.0))[None]))[0]
        sampled = sample_count(beam.up, self.end_points(member))
        return np.moveaxis(axes, -1, 0) if sampled else axes[..., 0]

    @property
    def samples(self) -> int | None:
        """The number of samples, or None if every input is a float."""
        return sample_count(self)

    def sample(self, index: int) -> "Model":
        """One sample of a batch, as a model of floats."""
        return take(self, int(index)).copy()

    def copy(self) -> "Model":
        """A model that can be changed without changing this one."""
        twin = copy.copy(self)
        for item in dataclasses.fields(self):
            if not item.init:
                setattr(twin, item.name, getattr(self, item.name).copy())
        return twin

    def __repr__(self) -> str:
        names = ("nodes", "members", "supports", "springs", "masses", "cracks", "loads", "storms")
        parts = [f"{name}: {len(getattr(self, name))}" for name in names if getattr(self, name)]
        parts += [name for name in ("sea", "wind", "soil") if getattr(self, name) is not None]
        return f"<Model {', '.join(parts) or 'empty'}>"


def warn_of_bows(model: Model, member: str | None) -> None:
    """For the stress in a member, a group or all."""
    for name in model.members if member is None else model.members_of(member):
        if type(bow := model.members[name].bow) is not float or bow:
            warn(f"The stress leaves out the bow of member {name!r}. Its unity check and a pushover take it.")


def _without(items: dict[str, T], names: set[str]) -> dict[str, T]:
    return {name: item for name, item in items.items() if name not in names}


def _groups_without(groups: dict[str, tuple[str, ...]], names: set[str]) -> dict[str, tuple[str, ...]]:
    left = {group: tuple(name for name in items if name not in names) for group, items in groups.items()}
    return {group: items for group, items in left.items() if items}
