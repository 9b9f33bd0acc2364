"""A block of samples as the arrays of the pushover's kernels, which take one sample at a time."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...common.compiled.simd import WIDTH, work_array
from ...common.samples import Array
from ...elements.plastic.corotation import MOTIONS
from ...elements.plastic.stations import COUNTED, FIELDS, RESIDUAL, ROWS, SECTIONS, STATIONS, elimination
from ..frame.assembly import scatter
from ..frame.frame import Frame
from ..frame.loading import Loading
from ..frame.soil_springs import PointSprings, soil_springs
from .arrays import CURVE_FIELDS, NODE_FIELDS, REACH, REPORTS, STATES, WIDE, Structure, Topology, Work
from .basic_system import joined
from .equations import Equations, indices
from .lines import Bows
from .plastic_group import JointHinges, PlasticGroup

_SCRATCH = RESIDUAL + 1
_AT_REST = np.pad(np.eye(3).ravel(), 3)


def _first(array: Array) -> Array:
    """Samples first, in the kernels' one type of array."""
    return np.array(np.moveaxis(array, -1, 0), dtype=float, order="C")


def by_member(frame: Frame, parts: list[Array]) -> Array:
    """From each group's (elements or 1, ..., samples), the value of one element of each member."""
    parts = [np.broadcast_to(p, (len(beams), *p.shape[1:])) for p, beams in zip(parts, frame.groups, strict=True)]
    return joined(parts, 0)[np.unique(np.concatenate([beams.member for beams in frame.groups]), return_index=True)[1]]


class Packing:
    """The frame's plastic groups under their held and their pushed `loadings`."""

    def __init__(self, frame: Frame, groups: list[PlasticGroup], loadings: Sequence[Loading]) -> None:
        self.frame, self.groups = frame, groups
        self.firsts = np.cumsum([0, *(len(group.beams) for group in groups)])
        self.count, layout = int(self.firsts[-1]), frame.layout
        self.packs = -(-self.count // WIDTH)
        self.member = np.concatenate([group.beams.member for group in groups])
        self._ends = np.concatenate([layout.master[group.beams.nodes] for group in groups])
        self._equations = Equations(layout, self._ends)
        self._cracked = any(group.sites for group in groups)
        self.points = self._points(loadings)
        imposed = loadings[0].imposed()
        imposed = np.zeros((layout.size, 1)) if imposed is None else imposed
        self._imposed = _first(np.pad(imposed.reshape(len(layout.master), 6, -1), ((0, 0), (0, WIDTH - 6), (0, 0))))
        self._springs, self._spring_places = self._ground_springs()
        self._soil, self._soil_kinds, self._soil_starts = self._soil_springs(soil_springs(frame))
        self._cracks = work_array(1, 0, 2, 12, 8)
        if self._cracked and (toughness := groups[0].options.toughness) is not None:
            self._cracks = self._packed([group.fracture(toughness) for group in groups])

    def _packed(self, parts: list[Array], out: Array | None = None) -> Array:
        """The groups' arrays (elements or 1, ..., samples) as (samples, packs, ..., WIDTH). The last one fills up."""
        parts = [np.broadcast_to(p, (len(g.beams), *p.shape[1:])) for p, g in zip(parts, self.groups, strict=True)]
        whole = joined([*parts, np.repeat(parts[-1][-1:], -self.count % WIDTH, axis=0)], 0)
        whole = np.moveaxis(whole.reshape(self.packs, WIDTH, *whole.shape[1:]), (1, -1), (-1, 0))
        out = work_array(*whole.shape[:-1]) if out is None else out
        out[...] = whole
        return out

    def unpacked(self, states: Array) -> Array:
        """The elements' rows of states (n, rows, WIDTH), as (elements, ROWS, n)."""
        rows = states[:, : self.packs * ROWS].reshape(len(states), self.packs, ROWS, WIDTH)
        return rows.transpose(1, 3, 2, 0).reshape(self.packs * WIDTH, ROWS, -1)[: self.count]

    def _points(self, loadings: Sequence[Loading]) -> Array:
        """Every node is a point: (nodes, POINT_FIELDS, samples)."""
        frame, layout, loads = self.frame, self.frame.layout, []
        for case, loading in enumerate(loadings):
            total = loading.on_nodes()
            for group in self.groups:
                dofs = 6 * group.beams.nodes[:, :, None] + np.arange(6)
                total = total + scatter(dofs, group.loads[case].on_nodes, layout.size).reshape(len(total), 6, -1)
            loads.append(total)
        watched = (np.arange(len(layout.master)) < len(layout.node_index))[:, None, None]
        watched[[layout.node_index[m.loose_node] for m in layout.model.members.values() if m.loose_node]] = False
        return joined([frame.coordinates - frame.coordinates[layout.master], watched, *loads], 1)

    def _ground_springs(self) -> tuple[Array, Array]:
        equations, values, places = self._equations, [np.zeros((0, 1))], [np.zeros((0, 4))]
        for springs in self.frame.springs:
            matrix = springs.part.matrix()
            item, row, column = np.nonzero(matrix.any(axis=-1))
            node = springs.part.dofs[item, 0] // 6
            residual = equations.place(node, row, np.array(equations.nodes), 1)
            values.append(matrix[item, row, column])
            places.append(np.stack([equations.place(node, row, node, column), residual, node, column], axis=1))
        return _first(joined(values, 0)), indices(np.concatenate(places))

    def _soil_springs(self, spring_sets: list[PointSprings]) -> tuple[list[Array], Array, Array]:
        """A spring lies in its element's lane, beside others of its set. Return its rows, curve and knots."""
        slots, keys = [], [np.zeros((0, 3), dtype=int)]
        for number, springs in enumerate(spring_sets):
            element = self.firsts[springs.group] + springs.elements
            turn = np.tril(element[:, None] == element, -1).sum(axis=1)
            slots.append(element % WIDTH)
            keys.append(np.stack([element // WIDTH, np.full(len(element), number), turn], axis=1))
        distinct, places = np.unique(np.concatenate(keys), axis=0, return_inverse=True)
        most = max((len(springs.curve.knots) for springs in spring_sets), default=0)
        found = []
        for springs in spring_sets:
            curve, each = springs.curve, np.zeros((len(springs.elements), 1))
            sizes = np.broadcast_arrays(curve.force, curve.reach, curve.peak, curve.residual, springs.facing, each)
            points = [value for knot in curve.knots for value in knot] + [0.0] * (2 * (most - len(curve.knots)))
            knots = np.stack(np.broadcast_arrays(*points, each), axis=1)[:, :-1]
            found.append(
                (springs.strain(), np.stack(sizes[:-1], axis=1), knots.reshape(len(each), most, 2, knots.shape[-1]))
            )
        arrays = []
        for which, shape in enumerate(((2, 12), (CURVE_FIELDS,), (most, 2))):
            values = joined([np.zeros((0, *shape, 1)), *(item[which] for item in found)], 0)
            out = work_array(values.shape[-1], len(distinct), *shape)
            if which == 1:
                out[:, :, REACH] = 1
            elif which == 2:
                out += np.arange(1, most + 1)[:, None, None]
            np.moveaxis(out, (0, -1), (-1, 1))[places.ravel(), np.concatenate([*slots, []]).astype(int)] = values
            arrays.append(out)
        kinds = np.array([(s.curve.kind, len(s.curve.knots)) for s in spring_sets], dtype=np.int64).reshape(-1, 2)
        leaders = [spring_sets.index(springs.leader or springs) for springs in spring_sets]
        order = {key: place for place, key in enumerate(map(tuple, distinct.tolist()))}
        back = [place - order[pack, leaders[number], turn] for (pack, number, turn), place in order.items()]
        kinds = np.column_stack([kinds[distinct[:, 1]], np.array(back, dtype=np.int64)])
        return arrays, kinds, np.searchsorted(distinct[:, 0], np.arange(self.packs + 1))

    def structures(
        self, bows: Bows, directions: Array, hinges: JointHinges | None
    ) -> tuple[Topology, Iterator[Structure]]:
        """Each sample with these bows and joints; see `PlasticGroup.arrays`."""
        parts = [group.arrays(bows, directions, hinges, self._cracked) for group in self.groups]
        counts = np.repeat([part.fibres.shape[2] for part in parts], np.diff(self.firsts))
        counts = np.maximum.reduceat(counts, np.arange(0, self.count, WIDTH))
        geometry = self._packed([part.geometry for part in parts])
        geometry[:, -1, COUNTED, self.count - (self.packs - 1) * WIDTH :] = 0
        samples = max(field.shape[-1] for part in parts for field in part.stations)
        stations = work_array(samples, self.packs, STATIONS if hinges else SECTIONS, FIELDS)
        for field in range(FIELDS):
            self._packed([part.stations[field] for part in parts], stations[:, :, :, field])
        pads = [((0, 0), (0, 0), (0, counts.max() - part.fibres.shape[2]), (0, 0), (0, 0)) for part in parts]
        fibres = self._packed([np.pad(part.fibres, pad) for part, pad in zip(parts, pads, strict=True)])
        flexibility, loads = self._packed([p.flexibility for p in parts]), self._packed([p.loads for p in parts])
        arrays = [geometry, stations, fibres, flexibility, loads, self._cracks, _first(self.points), self._imposed]
        arrays += [self._springs, *self._soil]
        each = (Structure(*(array[sample % len(array)] for array in arrays)) for sample in range(self.frame.count))
        return self._topology(counts, stations.shape[2]), each

    def _topology(self, fibre_counts: Array, stations: int) -> Topology:
        equations = self._equations
        pairs, firsts = equations.scatter(self._ends)
        ends = self._ends[np.minimum(np.arange(self.packs * WIDTH), self.count - 1)].reshape(self.packs, WIDTH, 2)
        return Topology(
            elimination(stations),
            equations.blocks,
            fibre_counts.astype(np.int64),
            indices(ends.swapaxes(1, 2)),
            np.array([firsts, self._soil_starts], dtype=np.int64),
            pairs,
            self._soil_kinds,
            indices(self.frame.layout.master),
            equations.node_blocks(),
            self._spring_places,
            *equations.supports(),
        )

    def work(self, topology: Topology, jointed: bool) -> Work:
        """Room for one sample. `reset` it before each."""
        packs, nodes, stations = self.packs, self._equations.nodes, STATIONS if jointed else SECTIONS
        matrix, wide = work_array(self._equations.count, 6), work_array(WIDE, WIDE)
        return Work(
            states=work_array(STATES, packs * ROWS + nodes + 1),
            plastic=work_array(packs, stations, 1 + topology.fibre_counts.max()),
            whole=work_array(packs),
            kept_nodes=np.zeros((nodes, NODE_FIELDS)),
            nodes=np.zeros((nodes, NODE_FIELDS)),
            response=work_array(packs, stations, 9),
            soil_response=work_array(len(self._soil_kinds), 6),
            entries=work_array(packs, len(topology.plan.rows)),
            gradients=work_array(packs, 6, MOTIONS),
            matrix=matrix,
            flat_matrix=matrix.reshape(-1),
            ends=work_array(24),
            narrow=work_array(MOTIONS + 2, MOTIONS + 2),
            wide=wide,
            flat_wide=wide.reshape(-1),
            rows=work_array(_SCRATCH),
            report=np.zeros(REPORTS),
        )


def reset(work: Work) -> Work:
    """The structure at rest, and whole."""
    work.states[...], work.plastic[...], work.whole[...], work.report[...] = 0.0, 0.0, 1.0, 0.0
    work.kept_nodes[...] = _AT_REST
    work.rows[...] = 0.0
    return work
