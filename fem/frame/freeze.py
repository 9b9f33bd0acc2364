"""From a readable model to a frame of arrays."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, warn
from ...common.memory import keeps_per_sample
from ...common.samples import Array, sample_arrays, sample_count, stack
from ...elements import Material, Section, Soil, Tube
from ...loads.applied import LineLoad, PointLoad
from ..model.geometry import norm, out_of_plumb, rigid_motion, steady_up, straddling
from ..model.model import Model
from ..model.records import Crack, Member
from ..model.supports import acting_supports
from ..model.unit_slips import check_units
from ..model.validation import layout as section_layout
from ..model.wall_loss import Band
from .assembly import Part
from .beams import Beams, CrackSite, unchecked
from .blocks import KEPT_DOF
from .frame import Attached, Batch, Frame, Layout

MOST_ELEMENTS = 500_000
_ELASTIC = ("young", "poisson", "density")
"""What a frame keeps of a material. Strengths stay in the model, so that sampling them shares the stiffness."""


def freeze(model: Model, *, divide: bool, others: Any = None) -> Batch:
    """Freeze a copy of the model. Without `divide`, only members in soil are cut into their divisions.

    `others` are the analysis's own inputs, which may have samples too.
    """
    if not isinstance(model, Model):
        raise InputError(f"expected a Model, not {model!r:.80}")
    if not model.nodes:
        raise InputError("the model has no nodes; add some")
    _check_surroundings(model)
    check_units(model)
    model = model.copy()
    model.supports = acting_supports(model)
    arrays = list(sample_arrays((model, others)))
    samples = sample_count(arrays)
    usable = np.ones(samples or 1, dtype=bool)
    for array in arrays:
        usable &= ~np.isnan(array)
    freezer = _Freezer(model, divide, samples or 1)
    frame = freezer.frame()
    own = sum(array.size for array in sample_arrays(frame.groups) if array.shape[-1] > 1) / frame.count
    keeps_per_sample(own + KEPT_DOF * frame.layout.size)
    return Batch(frame, samples, usable & freezer.check_lengths())


def _check_surroundings(model: Model) -> None:
    from ...loads import Sea, Wind

    for name, kind in (("sea", Sea), ("wind", Wind), ("soil", Soil)):
        if not isinstance(getattr(model, name), kind | None):
            raise InputError(f"model.{name} must be a {kind.__name__} or None, not {getattr(model, name)!r:.80}")


def _warn_of_doubtful_axes(names: list[str], chord: Array, up: Array) -> None:
    """For members whose stiffness depends on their local axes."""
    for element in np.flatnonzero(straddling(chord, up)):
        warn(
            f"Member {names[element]!r} is upright in some samples and inclined in others, so its default local axes "
            "are in doubt. They follow most samples; give `up` to settle them."
        )
    for element in np.flatnonzero(out_of_plumb(chord, up)):
        warn(
            f"Member {names[element]!r} leans by less than 2.5°, so it counts as upright: its local z is along +x, "
            "not up its slope. Give `up` to say which is meant."
        )


def _sampled(*items: Any) -> bool:
    return next(sample_arrays(items), None) is not None


def _vectors(vectors: Sequence[Sequence[Any]]) -> Array:
    values = stack([value for vector in vectors for value in vector])
    return values.reshape(-1, 3, values.shape[-1])


def _stacked(sections: list[Section]) -> Section:
    """One section whose fields are (sections, 1, samples)."""
    distinct = {id(section): section for section in sections}
    place = {key: index for index, key in enumerate(distinct)}
    index = [place[id(section)] for section in sections]

    def fields(items: list[Any], names: Sequence[str]) -> dict[str, Any]:
        columns = {name: [getattr(item, name) for item in items] for name in names}
        return {name: None if column[0] is None else stack(column)[index, None] for name, column in columns.items()}

    material = fields([section.material for section in distinct.values()], _ELASTIC)
    dimensions = fields(list(distinct.values()), sections[0].DIMENSIONS)
    return unchecked(type(sections[0]), dimensions | {"material": unchecked(Material, material)})


def _stacked_bands(members: list[Member]) -> tuple[Band, ...]:
    """The members' first bands as one whose fields are (members, 1, samples), then their second, and so on."""
    return tuple(
        Band(*(stack(column)[:, None] for column in zip(*(vars(band).values() for band in bands), strict=True)))
        for bands in zip(*(member.bands for member in members), strict=True)
    )


class _Freezer:
    def __init__(self, model: Model, divide: bool, count: int) -> None:
        self.model, self.count = model, count
        self.index = {name: index for index, name in enumerate(model.nodes)}
        self.members, self.names = list(model.members.values()), list(model.members)
        self.ends = np.array([[self.index[n] for n in m.nodes] for m in self.members], dtype=int).reshape(-1, 2)
        self.joints = _vectors(list(model.nodes.values()))
        offsets = [
            (place, end, arm)
            for place, member in enumerate(self.members)
            for end, arm in enumerate(member.offsets or ())
            if _sampled(arm) or any(arm)
        ]
        offset = tuple(np.array([item[:2] for item in offsets], dtype=int).reshape(-1, 2).T)
        self.roots = self.ends[offset]
        self.tips = self.joints[self.roots] + _vectors([arm for *_, arm in offsets])
        self.points = np.array(np.broadcast_to(self.joints[self.ends], (len(self.ends), 2, 3, self.tips.shape[-1])))
        self.points[offset] = self.tips
        self.embedded: Array = np.zeros(len(self.members), dtype=bool)
        if model.soil is not None:
            self.embedded = np.asarray((self.points[:, :, 2] < model.soil.surface - 1e-9).any(axis=(1, 2)))
        self.pieces = np.where(self.embedded | divide, [member.divisions for member in self.members], 1).astype(int)
        if self.pieces.sum() > MOST_ELEMENTS:
            raise InputError(f"the model has {self.pieces.sum():,} elements, above the limit of {MOST_ELEMENTS:,}")
        self.first_inner = len(self.index) + np.cumsum(self.pieces - 1) - (self.pieces - 1)
        self.first_tip = len(self.index) + int((self.pieces - 1).sum())
        self.first_mass = self.first_tip + len(offsets)
        self.free_ends = np.bincount(self.ends.ravel(), minlength=self.first_mass + len(model.masses)) == 1
        self.ends[offset] = tips = np.arange(self.first_tip, self.first_mass)
        self.free_ends[tips] = self.free_ends[self.roots]
        self.moving = np.zeros(self.first_mass + len(model.masses), dtype=bool)
        if self.joints.shape[-1] > 1:
            self.moving[: len(self.index)] = [_sampled(position) for position in model.nodes.values()]
        self.moving[tips] = self.moving[self.roots] | np.array([_sampled(arm) for *_, arm in offsets], dtype=bool)
        self.master = self._masters()
        self.owner = np.full(len(self.master), -1)
        self.owner[len(self.index) : self.first_tip] = np.repeat(np.arange(len(self.members)), self.pieces - 1)
        self.coordinates = self._coordinates()
        self.moving |= self.moving[self.master]
        self.cracks: dict[str, list[Crack]] = defaultdict(list)
        for crack in model.cracks:
            self.cracks[crack.member].append(crack)
        self.breaks = defaultdict(list)
        for load in model.loads:
            if isinstance(load, PointLoad):
                self.breaks[load.member].append(load.distance)
            elif isinstance(load, LineLoad) and load.between is not None:
                self.breaks[load.member] += load.between

    def check_lengths(self) -> Array:
        size = np.nanmax(np.abs(self.joints), initial=1.0)
        short = norm(self.points[:, 1] - self.points[:, 0]) < 1e-12 * size
        for member in np.flatnonzero(short.any(axis=1)):
            message = f"member {self.names[member]!r} has no length; move one of its nodes, or use a rigid link"
            if short[member].all():
                raise InputError(message)
            warn(f"{message}. Such samples have no answer.", short[member].sum())
        return ~short.any(axis=0)

    def _masters(self) -> Array:
        """For each node, the one that stands for its rigid body: a supported node if the body has one."""
        master, names = np.arange(len(self.moving)), list(self.index)
        held = {self.index[name] for name, components in self.model.supports.items() if components}
        for link in self.model.rigid_links:
            keep, drop = (master[self.index[name]] for name in link)
            if keep != drop and keep in held and drop in held:
                pair = f"{names[keep]!r} and {names[drop]!r}"
                raise InputError(f"rigid links join the supported nodes {pair}; support only one of them")
            keep, drop = (drop, keep) if drop in held else (keep, drop)
            master[master == drop] = keep
        master[self.first_tip : self.first_mass] = master[self.roots]
        master[self.first_mass :] = [master[self.index[mass.node]] for mass in self.model.masses]
        return master

    def _coordinates(self) -> Array:
        members = self.owner[len(self.index) : self.first_tip]
        along = (np.arange(len(self.index), self.first_tip) - self.first_inner[members] + 1) / self.pieces[members]
        start, end = self.points[members, 0], self.points[members, 1]
        masses = self.model.masses
        centres = self.joints[[self.index[mass.node] for mass in masses]] + _vectors([mass.offset for mass in masses])
        self.moving[self.first_mass :] = [_sampled(mass.offset, self.model.nodes[mass.node]) for mass in masses]
        parts = [self.joints, start + (end - start) * along[:, None, None], self.tips, centres]
        samples = max(part.shape[-1] for part in parts)
        return np.concatenate([np.broadcast_to(part, (len(part), 3, samples)) for part in parts])

    def _positions(self, nodes: Array, moving: bool) -> Array:
        return self.coordinates[nodes] if moving else self.coordinates[..., :1][nodes]

    def _arms(self, nodes: Array) -> Array:
        moving = bool(self.moving[nodes][self.master[nodes] != nodes].any())
        arms = self._positions(nodes, moving) - self._positions(self.master[nodes], moving)
        return np.where((self.master[nodes] == nodes)[..., None, None], 0.0, arms)

    def _dofs(self, nodes: Array) -> Array:
        return (6 * self.master[nodes][..., None] + np.arange(6)).reshape(len(nodes), -1)

    def _groups(self) -> tuple[Beams, ...]:
        """Sort elements into groups, so that a few that vary or are jointed do not slow the others."""
        kinds: dict[int, tuple[Any, ...]] = {id(None): (None, False, False)}
        sampled = _sampled if self.count > 1 else lambda _: False
        chosen: dict[tuple[Any, ...], list[tuple[int, int, int]]] = defaultdict(list)
        moving, pieces = self.moving[self.ends].any(axis=1).tolist(), self.pieces.tolist()
        for index, (name, member) in enumerate(self.model.members.items()):
            for section in (member.section, member.end_section):
                if section is not None and id(section) not in kinds:
                    elastic = [getattr(section, key) for key in section.DIMENSIONS]
                    elastic += [section.material.young, section.material.poisson]
                    kinds[id(section)] = section_layout(section), sampled(elastic), sampled(section.material.density)
            count, start, end = pieces[index], kinds[id(member.section)], kinds[id(member.end_section)]
            placed = moving[index] or (member.up is not None and sampled(member.up))
            spans = max(8 if member.end_section is None else 16, min(member.divisions, 64))
            spans = 1 if self.embedded[index] else -(-spans // count)
            loaded = name if name in self.breaks else None
            shared = (start, end, len(member.bands), placed, spans, bool(self.embedded[index]), loaded)
            varies = placed or start[1] or end[1] or bool(member.bands and sampled(member.bands))
            cracks = self.cracks.get(name, ())
            if not cracks and not member.releases and not any(member.flexibility):
                chosen[*shared, (), False, varies].append((index, 0, count))
                continue
            for first, last in sorted({(0, 1), (1, count - 1), (count - 1, count)}):
                if first < last:
                    at = (first == 0, last == count)
                    here: list[object] = [crack for crack in cracks if at[member.nodes.index(crack.node)]]
                    here += [joint for joint, own in zip(member.flexibility, at, strict=True) if joint and own]
                    released = tuple(item for item in member.releases if at[item // 6])
                    chosen[*shared, released, bool(here), varies or sampled(here)].append((index, first, last))
        return tuple(self._group(np.array(runs), *key[3:]) for key, runs in chosen.items())

    def _group(self, runs: Array, placed: bool, spans: int, embedded: bool, loaded: str | None, *joints: Any) -> Beams:
        released, cracked, varies = joints
        counts = runs[:, 2] - runs[:, 1]
        member = np.repeat(runs[:, 0], counts)
        place = np.arange(len(member)) - np.repeat(np.cumsum(counts) - runs[:, 2], counts)
        steps, total = place[:, None] + [0, 1], self.pieces[member, None]
        nodes = np.where((steps == 0) | (steps == total), self.ends[member], self.first_inner[member, None] + steps - 1)
        items: list[Member] = [self.members[index] for index in member]
        ends = self._positions(self.ends[member], placed)
        chord, up = ends[:, 1] - ends[:, 0], _vectors([item.up or (0.0, 0.0, 0.0) for item in items])
        if released or not isinstance(items[0].section, Tube):
            _warn_of_doubtful_axes([self.names[index] for index in member], chord, up)
        sites = [
            CrackSite(element, end, crack, item.section_at(crack.node))
            for element, item in enumerate(items if cracked else [])
            for crack in self.cracks[self.names[member[element]]]
            for end in (0, 1)
            if item.nodes[end] == crack.node and nodes[element, end] == self.ends[member[element], end]
        ]
        sites += [
            CrackSite(element, end, None, item.section, joint)
            for element, item in enumerate(items if cracked else [])
            for end, joint in enumerate(item.flexibility)
            if joint and nodes[element, end] == self.ends[member[element], end]
        ]
        return Beams(
            member=member,
            nodes=nodes,
            dofs=self._dofs(nodes),
            fraction=steps / total,
            shears=np.array([item.theory == "timoshenko" for item in items], dtype=float),
            rotary=np.array([item.rotary_inertia for item in items], dtype=float),
            flooded=np.array([item.flooded for item in items], dtype=float),
            releases=released,
            spans=spans,
            varies=varies and self.count > 1,
            embedded=embedded,
            origin=ends[:, 0],
            chord=chord,
            up=steady_up(chord, up),
            arms=self._arms(nodes) if (self.master[nodes] != nodes).any() else None,
            section=_stacked([item.section for item in items]),
            end_section=items[0].end_section and _stacked([item.end_section or item.section for item in items]),
            cracks=tuple(sites),
            breaks=None if loaded is None else stack(self.breaks[loaded]),
            bands=_stacked_bands(items),
        )

    def _attached(self, nodes: Sequence[int], matrices: Sequence[Any]) -> tuple[Attached, ...]:
        """Items on nodes, those that vary apart from those that do not."""
        sets = defaultdict(list)
        for node, matrix in zip(nodes, matrices, strict=True):
            sets[_sampled(matrix), bool(self.moving[node] and self.master[node] != node)].append((node, matrix))
        attached = []
        for items in sets.values():
            at = np.array([node for node, _ in items])
            values = stack([value for _, matrix in items for row in matrix for value in row]).reshape(len(at), 6, 6, -1)
            attached.append(Attached(at, Part(self._dofs(at), rigid_motion(self._arms(at)), values)))
        return tuple(attached)

    def frame(self) -> Frame:
        model = self.model
        fixed = np.zeros((len(self.master), 6), dtype=bool)
        for name, components in model.supports.items():
            fixed[self.index[name]] = [component in components for component in COMPONENTS]
        free = np.flatnonzero(~fixed & (self.master == np.arange(len(self.master)))[:, None])
        members = {name: index for index, name in enumerate(self.names)}
        bodies = []
        for mass in model.masses:
            xx, yy, zz, xy, xz, yz = mass.inertia
            moving = [[mass.mass if row == column else 0.0 for column in range(6)] for row in range(3)]
            bodies.append(moving + [[0.0, 0.0, 0.0, *row] for row in ((xx, xy, xz), (xy, yy, yz), (xz, yz, zz))])
        springs, dashpots = (
            self._attached([self.index[item.node] for item in items], [item.matrix for item in items])
            for items in (model.springs, model.dashpots)
        )
        return Frame(
            layout=Layout(
                model, self.index, members, self.owner, self.master, np.flatnonzero(fixed), free, self.free_ends
            ),
            count=self.count,
            coordinates=self.coordinates,
            groups=self._groups(),
            springs=springs,
            dashpots=dashpots,
            masses=self._attached(range(self.first_mass, len(self.master)), bodies),
            loads=tuple(model.loads),
            sea=model.sea,
            wind=model.wind,
            soil=model.soil,
        )
