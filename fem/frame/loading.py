"""All the loads on a frame: which act, and what they put on nodes and members."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ... import loads as kinds
from ...common.constants import COMPONENTS, GRAVITY
from ...common.errors import InputError, collect_warnings, one_of, warn
from ...common.samples import Array, Value, number, stack
from ...loads.applied import Load
from ...loads.spans import Spans
from ..model.model import Model
from . import inertia
from .assembly import scatter
from .beams import Beams
from .deck_loads import check_crest, deck_centre, deck_loads
from .frame import Frame
from .member_loads import MemberLoads

_UP = np.array([0.0, 0.0, 1.0])[:, None]


def combination(model: Model, factors: Mapping[str, Value] | None) -> dict[str, Value]:
    """The factor on each load case, once the model's loads are known to make sense."""
    cases = [load.case for load in model.loads] + [name for name in ("sea", "wind") if getattr(model, name)]
    chosen: dict[str, Value] = {case: 1.0 for case in cases if case not in model.storms}
    if storms := [case for case in factors or () if case in model.storms]:
        raise InputError(f"storm {storms[0]!r} has many headings and phases; use `envelope` or `storm_loadings`")
    if model.storms and factors is None:
        warn("This analysis takes one set of loads, so it leaves the storms out. They act in envelopes and checks.")
    if factors is not None:
        chosen = {one_of("load case", case, chosen): number(f"factor on {case!r}", f) for case, f in factors.items()}
        warn_of_missing_storm(model, chosen)
    for load in model.loads:
        if isinstance(load, kinds.Buoyancy) and model.sea is None:
            raise InputError("a buoyancy load needs a sea; add one, or remove the load")
        if model.wind is None and isinstance(load, kinds.WindArea | kinds.RotorThrust | kinds.BladeLoad):
            raise InputError(f"a {type(load).__name__} load needs a wind; add one, or remove the load")
        if isinstance(load, kinds.ImposedDisplacement):
            for node in model.nodes_of(load.node):
                for name in COMPONENTS:
                    if getattr(load, name) is not None and name not in model.supports.get(node, ()):
                        raise InputError(f"a displacement is imposed on {node!r} in {name}; add a support there")
    if "sea" in chosen:
        check_crest(model)
    present = {type(load) for load in model.loads}
    if model.sea is not None and kinds.Gravity in present and kinds.Buoyancy not in present:
        warn("Gravity acts in a sea without buoyancy, so members weigh what they do in air. Add a buoyancy load.")
    return chosen


def warn_of_missing_storm(model: Model, factors: Mapping[str, Value]) -> None:
    """Of a combination that holds no storm, and whose factor on a still sea must have been meant for one."""
    if model.storms and model.sea and not (model.sea.wave or model.sea.current) and np.any(factors.get("sea", 0.0)):
        warn(
            "A combination has a factor on 'sea', which has no wave or current, so no storm acts in it. "
            f"Each storm is a load case of its own: put the factor on {next(iter(model.storms))!r}."
        )


def warn_of_bare_sections(frame: Frame) -> None:
    """General sections without an outline escape water, wind and soil."""
    names = list(frame.layout.member_index)
    for group in frame.groups:
        if getattr(group.section, "width", 0) is None and (frame.sea or frame.wind or group.embedded):
            warn(
                f"Member {names[group.member[0]]!r} has a general section without width and height, so waves, "
                "current, wind and API soil do not act on it."
            )


def spans_of(groups: Sequence[Beams], edges: Sequence[Array]) -> Spans:
    """The spans of several groups in one list."""
    pieces = []
    for group, cuts in zip(groups, edges, strict=True):
        points = group.points(cuts)
        pieces.append((points[:, :-1], points[:, 1:], group.span_diameters(cuts)))
    joined = []
    for arrays in zip(*pieces, strict=True):
        samples = max(array.shape[-1] for array in arrays)
        flat = [array.reshape(-1, *array.shape[2:]) for array in arrays]
        joined.append(np.concatenate([np.broadcast_to(array, (*array.shape[:2], samples)) for array in flat]))
    return Spans(*joined)


def wave_phase(frame: Frame, factors: Mapping[str, Value] | None = None) -> Array | None:
    """The phase at which the sea acts, in degrees, or None if the water puts no load on the frame.

    With the `factors` of a combination, the worst phase is that of the base shear of all its loads.
    """
    if frame.sea is None or not frame.groups or not (frame.sea.wave or frame.sea.current):
        return None
    from ...loads.morison.static import sea_phase

    sought = frame.sea.wave is not None and isinstance(frame.sea.wave.phase, str)
    steady = _steady_shear(frame, factors) if sought and factors else None
    return sea_phase(
        frame.sea, spans_of(frame.groups, [group.steps for group in frame.groups]), steady, deck_centre(frame)
    )


def _steady_shear(frame: Frame, factors: Mapping[str, Value]) -> Array | None:
    """The force in x and y of all loads but the sea, over the sea's factor: (2, samples or 1), or None."""
    sideways = tuple(load for load in frame.loads if not isinstance(load, kinds.Gravity | kinds.Buoyancy))
    if not sideways and frame.wind is None:
        return None
    with collect_warnings():  # They come again with the loads themselves.
        loads = Loading.combined(replace(frame, loads=sideways), factors, None).vector()
    shear, factor = loads.reshape(-1, 6, loads.shape[-1])[:, :2].sum(axis=0), factors.get("sea", 1.0)
    return shear / np.where(factor == 0, np.inf, factor) if shear.any() else None


@dataclass(eq=False)
class Loading:
    """Loads on a frame, gathered by `add`. `members` follows the frame's groups; `fine` cuts them for results."""

    frame: Frame
    fine: bool = False

    def __post_init__(self) -> None:
        self.members = [MemberLoads(group, group.edges(self.fine)) for group in self.frame.groups]
        self._on_nodes: list[tuple[list[int], Array]] = []
        self._imposed: list[tuple[int, Value]] = []

    @classmethod
    def combined(cls, frame: Frame, factors: Mapping[str, Value], phase: Array | None, fine: bool = False) -> "Loading":
        """The loads of a combination, with the wave at `phase`."""
        loading = cls(frame, fine)
        loading.add([(load, factors[load.case]) for load in frame.loads if load.case in factors])
        if frame.sea is not None and phase is not None and "sea" in factors:
            from ...loads.morison.static import sea_moments

            loading._add_everywhere(sea_moments(frame.sea, loading.spans(), phase), factors["sea"])
            loading._add_deck(phase, factors["sea"])
        if "wind" in factors:
            loading.add_wind(factors["wind"])
        return loading

    def vector_with_sea(self, phase: Array, factor: Value) -> Array:
        """`vector` with the sea added. On elements that all samples share, it goes straight to the nodes."""
        from ...loads.morison.static import summed_moments

        assert self.frame.sea is not None
        size, rows, weights, kept = self.frame.layout.size, [], [], []
        for loads in self.members:
            count = len(loads.beams) * (spans := loads.edges.shape[1] - 1)
            if (unit := loads.unit_response()) is None:
                rows.append(size + np.arange(12 * count).reshape(count, 12))
                weights.append(np.broadcast_to(np.eye(12), (count, 12, 12)))
                kept.append((loads, slice(size, size := size + 12 * count)))
            else:
                rows.append(np.repeat(loads.beams.dofs, spans, axis=0))
                weights.append(unit.reshape(-1, 12, spans, 12).swapaxes(1, 2).reshape(count, 12, 12))
        onto = np.concatenate(rows), np.concatenate(weights).reshape(-1, 12, 4, 3)
        sums = summed_moments(self.frame.sea, self.spans(), phase, *onto, size)
        if np.ndim(factor) or factor != 1:
            sums = sums * factor
        for loads, own in kept:
            loads.add(sums[own].reshape(len(loads.beams), -1, 4, 3, sums.shape[-1]))
        self._add_deck(phase, factor)
        return self.vector(sums[: self.frame.layout.size])

    def _add_deck(self, phase: Array, factor: Value) -> None:
        self._on_nodes += [(nodes, loads * factor) for nodes, loads in deck_loads(self.frame, phase)]

    def spans(self) -> Spans:
        return spans_of(self.frame.groups, [loads.edges for loads in self.members])

    @property
    def _wind_datum(self) -> Value:
        """The z from which the wind's heights count: still water, with tide and surge, or else the ground."""
        return 0.0 if self.frame.sea is None else self.frame.sea.level

    def add_wind(self, factor: Value = 1.0) -> None:
        """The wind's drag on members, but for blades, whose polar holds theirs."""
        if self.frame.wind is not None and self.members:
            from ...loads.wind.forces import wind_moments

            index = self.frame.layout.member_index
            blades = [index[load.member] for load in self.frame.loads if isinstance(load, kinds.BladeLoad)]
            plain = [np.repeat(~np.isin(m.beams.member, blades), m.edges.shape[1] - 1) for m in self.members]
            moments = wind_moments(self.frame.wind, self.spans().above(self._wind_datum))
            self._add_everywhere(moments * np.concatenate(plain)[:, None, None, None], factor)

    def _add_everywhere(self, moments: Array, factor: Value) -> None:
        if np.ndim(factor) or factor != 1:
            moments = moments * factor
        first = 0
        for loads in self.members:
            count = len(loads.beams) * (loads.edges.shape[1] - 1)
            loads.add(moments[first : first + count].reshape(len(loads.beams), -1, *moments.shape[1:]))
            first += count

    def add(self, weighted: Sequence[tuple[Load, Value]]) -> None:
        """Add loads, each with its factor."""
        lines = []
        for load, factor in weighted:
            if isinstance(load, kinds.LineLoad) and load.between is None:
                lines.append((load, factor))
            elif isinstance(load, kinds.Gravity | kinds.Buoyancy | kinds.GroundAcceleration):
                self._add_body_force(load, factor * getattr(load, "factor", 1.0))
            elif isinstance(load, kinds.PointLoad | kinds.BladeLoad | kinds.LineLoad):
                self._add_on_member(load, factor)
            else:
                self._add_on_nodes(load, factor)
        if lines:
            self._add_lines(lines)

    def _add_on_nodes(self, load: Any, factor: Value) -> None:
        layout = self.frame.layout
        nodes = [layout.node_index[name] for name in layout.model.nodes_of(load.node)]
        if isinstance(load, kinds.NodalLoad):
            self._on_nodes.append((nodes, stack([*load.force, *load.moment]) * factor))
        elif isinstance(load, kinds.ImposedDisplacement):
            given = [(index, getattr(load, name)) for index, name in enumerate(COMPONENTS)]
            self._imposed += [
                (6 * n + index, size * factor) for n in nodes for index, size in given if size is not None
            ]
        else:
            for node in nodes:
                force = load.force(self.frame.wind, self.frame.coordinates[node, 2] - self._wind_datum) * factor
                self._on_nodes.append(([node], np.concatenate([force, 0 * force])))

    def _add_body_force(self, load: Load, factor: Value) -> None:
        sea = self.frame.sea
        shaking = isinstance(load, kinds.GroundAcceleration)
        pull = factor * (-stack(load.acceleration) if isinstance(load, kinds.GroundAcceleration) else -GRAVITY * _UP)
        for loads in self.members:
            beams, edges = loads.beams, loads.edges
            if shaking:
                axis = beams.axes[:, None, None, 0]
                along = axis * (axis * pull).sum(axis=3, keepdims=True)
                for place, axial, lateral in inertia.moving(beams, sea, edges):
                    loads.add(place.moments(axial)[:, :, :, None] * along)
                    loads.add(place.moments(lateral)[:, :, :, None] * (pull - along))
            else:
                lifts = sea is not None and isinstance(load, kinds.Buoyancy)
                masses = inertia.displaced(beams, sea, edges) if sea and lifts else inertia.solids(beams, sea, edges)
                for place, mass in masses:
                    loads.add(place.moments(mass)[:, :, :, None] * (-pull if lifts else pull))
        for bodies in () if isinstance(load, kinds.Buoyancy) else self.frame.masses:
            weight = bodies.part.rigidity[:, :1, 0] * pull
            self._on_nodes.append((list(bodies.nodes), np.concatenate([weight, 0 * weight], axis=1)))

    def _add_lines(self, lines: list[tuple[kinds.LineLoad, Value]]) -> None:
        """A load that is linear along each span has only its first two moments."""
        values = stack(
            [factor * size for load, factor in lines for size in (*load.force, *(load.end_force or load.force))]
        )
        ends = np.zeros((len(self.frame.layout.member_index), 2, 3, values.shape[-1]))
        members = [self.frame.layout.member_index[load.member] for load, _ in lines]
        np.add.at(ends, members, values.reshape(len(lines), 2, 3, -1))
        for loads in self.members:
            beams = loads.beams
            if not (own := ends[beams.member]).any():
                continue
            at = own[:, :1] + (own[:, 1:] - own[:, :1]) * beams.along_member(loads.edges)[:, :, None]
            loads.add_linear(at)

    @cached_property
    def _holding(self) -> dict[int, list[MemberLoads]]:
        """For each member, the groups that hold its elements."""
        found = defaultdict(list)
        for loads in self.members:
            for member in set(loads.beams.member.tolist()):
                found[member].append(loads)
        return found

    def _add_on_member(self, load: Any, factor: Value) -> None:
        member = self.frame.layout.member_index[load.member]
        for loads in self._holding[member]:
            beams = loads.beams
            elements = np.flatnonzero(beams.member == member)
            if isinstance(load, kinds.LineLoad):
                first, last = (stack(force) * factor for force in (load.force, load.end_force or load.force))
                loads.add_between(stack(load.between or ()), first, last)
                continue
            if isinstance(load, kinds.PointLoad):
                loads.points.append((np.atleast_1d(load.distance), stack([*load.force, *load.moment]) * factor))
                continue
            count, whole = loads.edges.shape[1] - 1, spans_of([beams], [loads.edges])
            rows = (elements[:, None] * count + np.arange(count)).ravel()
            along = beams.along_member(loads.edges)[elements]
            fraction = np.stack([along[:, :-1], along[:, 1:]], axis=2).reshape(len(rows), 2, -1)
            spans = Spans(whole.start[rows], whole.end[rows], whole.diameter[rows]).above(self._wind_datum)
            moments = load.moments(self.frame.wind, spans, beams.axes[elements[0]], fraction) * factor
            loads.add(moments.reshape(len(elements), count, *moments.shape[1:]), elements)

    def on_nodes(self) -> Array:
        """The loads put directly on nodes: (nodes, 6, samples)."""
        samples = max((values.shape[-1] for _, values in self._on_nodes), default=1)
        total = np.zeros((len(self.frame.coordinates), 6, samples))
        for nodes, values in self._on_nodes:
            total[nodes] += values
        return total

    def imposed(self) -> Array | None:
        """Imposed displacements as (dofs, samples), or None."""
        if not self._imposed:
            return None
        dofs, sizes = zip(*self._imposed, strict=True)
        return scatter(np.array(dofs), stack(sizes), self.frame.layout.size)

    def vector(self, start: Array | None = None) -> Array:
        """The load on each degree of freedom, (dofs, samples), added to `start`, which it may overwrite."""
        total = self.frame.on_masters(self.on_nodes())
        if start is not None:
            total = _added(start, total) if total.any() else start
        for loads in self.members:
            if loads:
                values, dofs = loads.nodal_loads(), loads.beams.dofs
                if values.shape[-1] == total.shape[-1] and len(np.unique(dofs)) == dofs.size:
                    total[dofs] += values
                else:
                    total = _added(total, scatter(dofs, values, len(total)))
        return total


def _added(total: Array, more: Array) -> Array:
    """The sum, in the first array if it has room."""
    return np.add(total, more, out=total if total.shape[-1] >= more.shape[-1] else None)
