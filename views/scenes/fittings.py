"""Symbols for what a model holds besides members: supports, springs, masses, releases, links, cracks and local axes."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...common.samples import Array
from ...fem.model.records import Crack
from ...fem.model.supports import acting_supports
from ..style import BLUE, GREEN, INK, RED, amount
from .drawing import Label
from .skeleton import Pose, Skeleton
from .solids import CONE, CYLINDER, Solid, Surface, arrows, joined, revolve, spheres, wire

_UP = np.array([0.0, 0.0, 1.0])
_MOST_LABELS = 4
_CRACK = "#e0119d"


def _symbol(skeleton: Skeleton, node: str) -> float:
    """The half-width of a symbol at a node."""
    return max(1.35 * skeleton.radius[skeleton.index[node]], 0.016 * skeleton.size)


def _outward(skeleton: Skeleton, node: str) -> Array:
    """Where a clamp goes: below a node, or behind members that leave it level or downwards."""
    members, ends = np.nonzero(skeleton.ends == skeleton.index[node])
    away = (skeleton.axes[members, 0] * (2 * ends - 1)[:, None]).sum(axis=0)
    if away[2] < -0.3 * np.linalg.norm(away) or np.linalg.norm(away) < 0.1:
        return -_UP
    return np.eye(3)[np.abs(away).argmax()] * np.sign(away[np.abs(away).argmax()])


def _supports(skeleton: Skeleton, pose: Pose) -> Iterator[Solid]:
    kinds: dict[tuple[str, str, str], list[Surface]] = {}
    for node, held in acting_supports(skeleton.model).items():
        at, size = skeleton.node(node, pose), _symbol(skeleton, node)
        if len(held) == 6:
            kind = ("fixed", "#3d4852", "s")
            half = 0.3 * size * _outward(skeleton, node)
            surface = revolve(at - half, at + half, size, CYLINDER, square=True)
        else:
            kind = ("pinned", "#3d4852", "^") if held == ("x", "y", "z") else ("partly held", GREEN, "^")
            surface = revolve(at - 2 * size * _UP, at, size, CONE, square=True)
        kinds.setdefault(kind, []).append(surface)
    for (name, colour, key), surfaces in kinds.items():
        yield Solid(name, joined(surfaces), colour, key=key)


def _coil(at: Array, size: float) -> Surface:
    turn = np.linspace(0, 1, 65)
    path = np.column_stack([0.7 * np.cos(8 * np.pi * turn), 0.7 * np.sin(8 * np.pi * turn), -2.4 * turn])
    plate = revolve(at - 2.7 * size * _UP, at - 2.4 * size * _UP, size, CYLINDER, square=True)
    return joined([wire(at + size * path, _UP, 0.13 * size), plate])


def _grounds(skeleton: Skeleton, pose: Pose) -> Iterator[Solid]:
    model = skeleton.model
    if nodes := dict.fromkeys(spring.node for spring in model.springs if np.any(spring.matrix)):
        coils = [_coil(skeleton.node(node, pose), _symbol(skeleton, node)) for node in nodes]
        yield Solid("spring", joined(coils), GREEN, key="s")
    if nodes := dict.fromkeys(dashpot.node for dashpot in model.dashpots if np.any(dashpot.matrix)):
        at = np.array([skeleton.node(node, pose) for node in nodes])
        sizes = np.array([_symbol(skeleton, node) for node in nodes])
        pot = ((0, 0), (0, 1), (0, 1), (0.6, 1), (0.6, 1), (0.6, 0.3), (0.6, 0.3), (1, 0.3))
        yield Solid("dashpot", revolve(at - 2.4 * sizes[:, None] * _UP, at, 0.5 * sizes, pot), "#8c6242", key="s")


def _masses(skeleton: Skeleton, pose: Pose) -> Iterator[Solid | Label]:
    masses = sorted(skeleton.model.masses, key=lambda body: -body.mass)
    if not masses:
        return
    centres = np.array([skeleton.node(body.node, pose) + body.offset for body in masses])
    shares = np.array([body.mass for body in masses]) / (masses[0].mass or 1)
    radii = np.maximum([_symbol(skeleton, body.node) for body in masses], 0.026 * skeleton.size * np.cbrt(shares))
    yield Solid("mass", spheres(centres, radii), "#7a5ba6", key="o")
    words = [amount(body.mass, "kg") for body in masses]
    if len(kinds := Counter(words)) <= _MOST_LABELS:
        yield from (Label(centres[words.index(text)], f"{n} × " * (n > 1) + text) for text, n in kinds.items())


def _hinges(skeleton: Skeleton, pose: Pose) -> Iterator[Solid]:
    ends = [(name, end) for name, item in skeleton.model.members.items() for end in {c // 6 for c in item.releases}]
    if ends:
        centres = [skeleton.near_end(name, end, pose) for name, end in ends]
        radii = [1.35 * skeleton.half[skeleton.member_index[name], end].max() for name, end in ends]
        yield Solid("release", spheres(centres, np.maximum(radii, 0.007 * skeleton.size)), "#cfd6dc", key="o")


def _links(skeleton: Skeleton, pose: Pose) -> Iterator[Solid]:
    model = skeleton.model
    ends = [[skeleton.node(node, pose) for node in link] for link in model.rigid_links]
    ends += [[(at := skeleton.node(body.node, pose)), at + body.offset] for body in model.masses if any(body.offset)]
    names = list(model.members)
    for member, end in np.argwhere(skeleton.offset).tolist():
        node = model.members[names[member]].nodes[end]
        ends.append([skeleton.node(node, pose), skeleton.on_member(names[member], end, pose)])
    if ends:
        first, second = np.swapaxes(ends, 0, 1)
        bars = revolve(first, second, 0.003 * skeleton.size, CYLINDER, sides=8)
        yield Solid("rigid link", bars, INK, key="_")


def _arc(skeleton: Skeleton, crack: Crack, pose: Pose, half_angle: float) -> Array:
    """Points on the tube's surface, to each side of the crack's centre."""
    member = skeleton.member_index[crack.member]
    end = skeleton.model.members[crack.member].nodes.index(crack.node)
    _, y, z = skeleton.axes[member]
    centre = np.arctan2(z @ crack.direction, y @ crack.direction) + np.radians(crack.orientation)
    angle = centre + np.radians(half_angle) * np.linspace(-1, 1, 25)
    around = skeleton.half[member, end].max() * (np.cos(angle)[:, None] * y + np.sin(angle)[:, None] * z)
    return skeleton.near_end(crack.member, end, pose) + around


def _cracks(skeleton: Skeleton, pose: Pose) -> Iterator[Solid | Label]:
    cracks = [crack for crack in skeleton.model.cracks if crack.half_angle != 0]
    surfaces, rings = [], []  # A thin ring shows where a crack on the far side is.
    for crack in cracks:
        arc, axis = (
            _arc(skeleton, crack, pose, crack.half_angle or 30),
            skeleton.axes[skeleton.member_index[crack.member], 0],
        )
        surfaces.append(wire(arc, axis, 0.0075 * skeleton.size))
        rings.append(wire(_arc(skeleton, crack, pose, 195), axis, 0.002 * skeleton.size))
        if len(cracks) <= _MOST_LABELS:
            size = "" if crack.half_angle is None else f"\nhalf-angle {crack.half_angle:.3g}°"
            yield Label(arc[len(arc) // 2], f"crack in {crack.member}{size}")
    if surfaces:
        yield Solid("crack", joined(surfaces), _CRACK, key="o")
        yield Solid("cracked section", joined(rings), _CRACK)


def fittings(skeleton: Skeleton, pose: Pose) -> Iterator[Solid | Label]:
    for draw in (_supports, _grounds, _masses, _hinges, _links, _cracks):
        yield from draw(skeleton, pose)
    if (bare := skeleton.radius == 0).any():
        yield Solid("nodes", spheres((skeleton.nodes + pose.nodes)[bare], 0.006 * skeleton.size, sides=8), INK)


def member_axes(skeleton: Skeleton, pose: Pose) -> Iterator[Solid]:
    """Three arrows at the middle of each member. That of local x runs beside the member."""
    if not skeleton.model.members:
        return
    middles = np.array([skeleton.on_member(name, 0.5, pose) for name in skeleton.model.members])
    clear, reach = skeleton.half.max(axis=(1, 2))[:, None], 0.05 * skeleton.size
    for index, (letter, colour) in enumerate(zip("xyz", (RED, GREEN, BLUE), strict=True)):
        tails = middles + (clear + 0.08 * reach) * skeleton.axes[:, 2] * (index == 0)
        heads = tails + (reach + clear * (index > 0)) * skeleton.axes[:, index]
        yield Solid(f"local {letter}", arrows(tails, heads, 0.11 * reach, sides=8), colour, key=">")


def names(skeleton: Skeleton, pose: Pose) -> Iterator[Label]:
    yield from (Label(skeleton.node(name, pose), name, "node") for name in skeleton.model.nodes)
    yield from (Label(skeleton.on_member(name, 0.5, pose), name, "member") for name in skeleton.model.members)
