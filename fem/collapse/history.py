"""From the recorded states of one sample to its path: what happens along it, and its shapes."""

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.samples import Array
from ...elements.plastic import stations as fields
from ...elements.plastic.stations import FORCES, INFLUENCE, INNER, PARTING, PLACES, ROWS, SECTIONS, YIELDING
from ..model.geometry import norm
from ..model.model import Model
from .arrays import ARM
from .basic_system import joined
from .packing import by_member
from .path import KINDS, CollapseEvent, CollapsePath
from .paths import Paths, Pusher

ENDINGS = (
    "the displacement limit is reached",
    "a member has folded up",
    "nothing holds the structure any more",
    "the structure does not carry the held loads",
)
_SHED, _STRUT = 0.97, 0.3
"""A member has buckled once its compression has fallen to the first share of its highest, while it shortens.
That highest must be the second share of its squash load or its Euler load."""
_JOINT_SPENT = 3.0
"""A joint's strain over that of its first yield, at which it carries 96 % of its strength in bending."""


def traced(pusher: Pusher, paths: Paths, model: Model, storm: str | None, heading: float | None) -> CollapsePath:
    """From the recorded path of a block of one sample."""
    packing, states = pusher.packing, paths.history
    if not len(states):
        states = np.zeros_like(paths.states)
    rows, curve = packing.unpacked(states), paths.curves[0] if len(paths.history) else np.zeros((1, 2))
    motion = states[:, packing.packs * ROWS : -1, :6][:, packing.frame.layout.master]
    arms = np.broadcast_to(packing.points[:, ARM : ARM + 3, 0], motion[..., :3].shape).reshape(-1, 3).copy()
    motion[..., :3] += (Rotation.from_rotvec(motion[..., 3:].reshape(-1, 3)).apply(arms) - arms).reshape(
        len(states), -1, 3
    )
    nodes = np.moveaxis(motion, 0, -1)
    factors = float(paths.factor[0]), float(paths.first_yield[0])
    events, lines = _events(pusher, paths, rows, nodes, curve), _lines(pusher, rows, nodes)
    return CollapsePath(
        model, storm, heading, *factors, ENDINGS[paths.ending[0]], curve[:, 1], curve[:, 0], events, nodes, lines
    )


def _lines(pusher: Pusher, rows: Array, nodes: Array) -> dict[str, tuple[Array, Array]]:
    """Each element's ends move with their nodes, and its deflection is about the chord between them."""
    packing, order = pusher.packing, np.argsort(PLACES)
    fractions, moved = [], []
    for group, first in zip(packing.groups, packing.firsts, strict=False):
        beams, places = group.beams, PLACES[None, :, None]
        start, end = nodes[beams.nodes[:, 0], :3], nodes[beams.nodes[:, 1], :3]
        chord = beams.axes[:, 0] * beams.length[:, None] + end - start
        chord /= norm(chord)[:, None]
        curvature = rows[first : first + len(beams), : 3 * INNER].reshape(len(beams), INNER, 3, -1)[:, :, 1:]
        across = -np.einsum(
            "ij,ejpn,epk,e->eikn", INFLUENCE, curvature, beams.axes[:, 1:, :, 0], beams.length[:, 0] ** 2
        )
        across -= chord[:, None] * (across * chord[:, None]).sum(axis=2, keepdims=True)
        line = start[:, None] + (end - start)[:, None] * places[..., None]
        line[:, :INNER] += across
        fractions.append(beams.along_member(places)[:, order, 0])
        moved.append(line[:, order])
    along, lines, out = np.concatenate(fractions), np.concatenate(moved), {}
    for name, index in packing.frame.layout.member_index.items():
        own = packing.member == index
        places, kept = np.unique(along[own].round(12), return_index=True)
        out[name] = places, lines[own].reshape(-1, *lines.shape[2:])[kept]
    return out


def _events(pusher: Pusher, paths: Paths, rows: Array, nodes: Array, curve: Array) -> tuple[CollapseEvent, ...]:
    packing, stations = pusher.packing, paths.stations
    frame, groups, count = packing.frame, packing.groups, stations.shape[1]
    strains = rows[:, : 3 * count].reshape(len(rows), count, 3, -1)
    curvature = np.hypot(strains[:, :, 1], strains[:, :, 2])
    outer = curvature * stations[:, :, fields.RADIUS, None]
    limits = stations[:, :, [fields.TENSION, fields.COMPRESSION], None]
    spent = np.maximum((outer + strains[:, :, 0]) / limits[:, :, 0], (outer - strains[:, :, 0]) / limits[:, :, 1])
    gauges = {
        "yields": rows[:, YIELDING],
        "joint gives way": spent[:, SECTIONS:].max(axis=1, initial=0.0) / _JOINT_SPENT,
        "parts": rows[:, PARTING],
    }
    squash = joined([g.strength * g.beams.weakest_section.area for g in groups], 0)[:, 0, 0]
    euler = by_member(frame, [np.pi**2 / (b.bending_compliance * norm(b.chord) ** 2) for b in frame.groups])[:, 0]
    moved = [b.axes[:, 0] * b.length[:, None] + np.diff(nodes[b.nodes, :3], axis=1)[:, 0] for b in frame.groups]
    chords, found = np.concatenate(moved), []
    for name, index in frame.layout.member_index.items():
        own = packing.member == index
        times = {kind: _crossing(gauge[own].max(axis=0)) for kind, gauge in gauges.items()}
        least = _STRUT * min(squash[own].min(), euler[index])
        times["buckles"] = _buckling(-rows[own, FORCES].mean(axis=0), -norm(chords[own].sum(axis=0)), least)
        found += [(time, KINDS.index(kind), name) for kind, time in times.items() if time is not None]
    points = np.arange(len(curve))

    def event(time: float, kind: int, name: str) -> CollapseEvent:
        time = np.ceil(time) if KINDS[kind] == "parts" else time  # the curve has a point at each fracture
        moved, factor = (float(np.interp(time, points, column)) for column in curve.T)
        return CollapseEvent(name, KINDS[kind], factor, moved, int(np.ceil(time)))

    return tuple(event(*item) for item in sorted(found))


def _crossing(gauge: Array) -> float | None:
    """When a gauge first reaches 1, in points."""
    if not (gauge >= 1).any():
        return None
    after = int((gauge >= 1).argmax())
    return after - float((gauge[after] - 1) / (gauge[after] - gauge[after - 1])) if after else 0.0


def _buckling(compression: Array, shortening: Array, least: float) -> float | None:
    """The point from which a member sheds its compression while it goes on shortening."""
    start = 0
    for point in range(1, len(compression)):
        if compression[point] > compression[point - 1] or shortening[point] < shortening[point - 1]:
            start = point
        elif compression[start] > least and compression[point] < _SHED * compression[start]:
            return float(start)
    return None
