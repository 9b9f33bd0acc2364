"""Arrows for the loads on nodes and members."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...common.samples import Array
from ...loads import LineLoad, NodalLoad, PointLoad, RotorThrust, WindArea
from ..style import amount
from .drawing import Label
from .skeleton import Pose, Skeleton
from .solids import Solid, arrows, unit

_MOST_LABELS = 4
_KINDS = {
    "force": ("N", "#d4541c", 0.16, 0.013),
    "moment": ("N·m", "#a3237a", 0.14, 0.013),
    "line load": ("N/m", "#e8962e", 0.08, 0.007),
}
"""The unit, the colour, and the longest arrow and the radius of its head over the size of the model."""


def _vectors(skeleton: Skeleton, load: Any, pose: Pose) -> Iterator[tuple[str, Array, Array, float]]:
    """The kind of each arrow of a load, its points and vectors (n, 3), and how far to keep clear of the axis."""
    model = skeleton.model
    if isinstance(load, NodalLoad | WindArea | RotorThrust):
        for node in model.nodes_of(load.node):
            at, clear = skeleton.node(node, pose)[None], skeleton.radius[skeleton.index[node]]
            if isinstance(load, NodalLoad):
                yield "force", at, np.array([load.force]), clear
                yield "moment", at, np.array([load.moment]), clear
            elif model.wind:
                height = model.nodes[node][2] - (model.sea.level if model.sea else 0.0)
                yield "force", at, load.force(model.wind, np.array([height])).T, clear
    elif isinstance(load, PointLoad | LineLoad):
        member = skeleton.member_index[load.member]
        length, clear = np.linalg.norm(skeleton.chord[member]), skeleton.half[member].max()
        if isinstance(load, PointLoad):
            at = skeleton.on_member(load.member, [load.distance / length], pose)
            yield "force", at, np.array([load.force]), clear
            yield "moment", at, np.array([load.moment]), clear
        else:
            near, far = load.between or (0, length)
            shares = np.linspace(near, far, 2 + int(14 * (far - near) / skeleton.size)) / length
            force = np.linspace(np.array(load.force), np.array(load.end_force or load.force), len(shares))
            yield "line load", skeleton.on_member(load.member, shares, pose), force, clear


def load_arrows(skeleton: Skeleton, pose: Pose, factors: Mapping[str, float]) -> Iterator[Solid | Label]:
    """The loads times the `factors` of their cases. Lengths are in proportion, down to a third of the longest."""
    found: dict[str, list[tuple[Array, Array, Array]]] = {kind: [] for kind in _KINDS}
    for load in skeleton.model.loads:
        for kind, at, vectors, clear in _vectors(skeleton, load, pose):
            if (vectors := vectors * factors.get(load.case, 0)).any():
                found[kind].append((at, vectors, np.full((len(at), 1), clear)))
    middle = (skeleton.nodes.min(axis=0) + skeleton.nodes.max(axis=0)) / 2
    for kind, (symbol, colour, longest, head) in _KINDS.items():
        if not found[kind]:
            continue
        at, vectors, clearance = (np.concatenate(column) for column in zip(*found[kind], strict=True))
        sizes, along = np.linalg.norm(vectors, axis=1, keepdims=True), unit(vectors)
        reach = along * skeleton.size * longest * np.maximum(sizes / sizes.max(), 1 / 3)
        # An arrow ends at its point, unless that would put it inside the structure.
        pulls = (kind == "moment") | ((along * unit(at - middle)).sum(axis=1, keepdims=True) > 0.7)
        pulls &= kind != "line load"
        tails = np.where(pulls, at, at - along * clearance - reach)
        drawn = sizes[:, 0] > 0
        surface = arrows(tails[drawn], (tails + reach)[drawn], head * skeleton.size, points=1 + (kind == "moment"))
        yield Solid(kind, surface, colour, key=">")
        several = kind == "line load" or len(sizes) > _MOST_LABELS
        for index in [int(sizes.argmax())] if several else range(len(sizes)):
            text = "up to " * bool(several and np.ptp(sizes) > 1e-6 * sizes.max()) + amount(sizes[index, 0], symbol)
            yield Label(tails[index] + reach[index] / 2, text)


def unseen_loads(skeleton: Skeleton, factors: Mapping[str, float]) -> list[str]:
    """Words for the loads that have no arrow."""
    words = {
        "Gravity": "gravity",
        "Buoyancy": "buoyancy",
        "GroundAcceleration": "ground acceleration",
        "ImposedDisplacement": "imposed displacement",
        "BladeLoad": "wind on the blades",
    }
    kinds = dict.fromkeys(type(load).__name__ for load in skeleton.model.loads if factors.get(load.case))
    return [words[kind] for kind in kinds if kind in words]
