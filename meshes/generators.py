"""A tripod, a jacket and a tower from their main dimensions, each of which may be an array of samples."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from ..common.errors import InputError, one_of, unknown
from ..common.samples import Value, assign, number, require, whole
from ..elements import Section
from ..fem import Model

Support: TypeAlias = str | Sequence[str] | None

PILE_DIVISIONS = 20
MAX_BAYS = 200


@dataclass(frozen=True, eq=False)
class Segment:
    """An upright length (m) of tower or pile. `section` is at a tower segment's bottom, and at a pile's head."""

    _: KW_ONLY
    length: Value
    section: Section
    end_section: Section | None = None
    divisions: int | None = None

    def __post_init__(self) -> None:
        assign(self, length=number("length", self.length, above=0))


def tripod(
    *,
    bottom: Value,
    top: Value,
    radius: Value,
    column: Section,
    leg: Section,
    brace: Section,
    sleeve: Section | None = None,
    apex: Value | None = None,
    sleeve_length: Value = 2.0,
    heading: Value = 0.0,
    pile: Segment | None = None,
    support: Support = None,
    divisions: int = 1,
    theory: str = "timoshenko",
    model: Model | None = None,
) -> Model:
    """A tripod of 14 tubes on the z axis, from z = `bottom` (the seabed) to z = `top`.

    Three feet lie on a circle of `radius`, the first at `heading` degrees from +x. For i = 1, 2, 3:

    - "sleeve{i}" rises by `sleeve_length` from node "foot{i}" to "corner{i}". Its section is the leg's by default.
    - "ring{i}" runs from "corner{i}" to the next corner, and "spoke{i}" to "hub", on the axis. Both are braces.
    - "leg{i}" runs from "corner{i}" to "apex", on the axis at z = `apex` (by default 60 % of the way up).

    "column" runs from "hub" to "apex", and "mast" on to "deck". Groups: "feet" and "corners".
    The feet are fixed unless `support` says otherwise ("pinned", components, or "free"). With a `pile` under each foot,
    `support` holds the group "tips" instead, by default in rz, and in z unless the soil has axial curves. The tripod
    is added to `model`, if given.
    """
    model = Model() if model is None else model
    bottom, top = _span(bottom, top)
    radius, heading = number("radius", radius, above=0), number("heading", heading)
    frame = bottom + number("sleeve_length", sleeve_length, above=0)
    apex = bottom + 0.6 * (top - bottom) if apex is None else number("apex", apex)
    apex = require((frame < apex) & (apex < top), apex, "apex must be a z between the top of the sleeves and top")
    options: dict[str, Any] = {"divisions": divisions, "theory": theory}
    for i, (x, y) in enumerate(_polygon(3, heading), 1):
        model.add_node(f"foot{i}", (radius * x, radius * y, bottom))
        model.add_node(f"corner{i}", (radius * x, radius * y, frame))
    for name, z in (("hub", frame), ("apex", apex), ("deck", top)):
        model.add_node(name, (0.0, 0.0, z))
    for i in (1, 2, 3):
        model.add_member(f"sleeve{i}", f"foot{i}", f"corner{i}", sleeve or leg, **options)
        model.add_member(f"ring{i}", f"corner{i}", f"corner{i % 3 + 1}", brace, **options)
        model.add_member(f"spoke{i}", f"corner{i}", "hub", brace, **options)
        model.add_member(f"leg{i}", f"corner{i}", "apex", leg, **options)
    model.add_member("column", "hub", "apex", column, **options)
    model.add_member("mast", "apex", "deck", column, **options)
    model.add_group("corners", ["corner1", "corner2", "corner3"])
    _found(model, {"1": "foot1", "2": "foot2", "3": "foot3"}, pile, support, theory)
    return model


def jacket(
    *,
    bottom: Value,
    top: Value,
    bottom_width: Value,
    top_width: Value,
    leg: Section,
    brace: Section,
    horizontal: Section | None = None,
    legs: int = 4,
    bays: int | None = None,
    levels: Sequence[Value] | None = None,
    bracing: str = "x",
    deck: bool = True,
    heading: Value = 0.0,
    flooded_legs: bool = False,
    pile: Segment | None = None,
    support: Support = None,
    divisions: int = 1,
    theory: str = "timoshenko",
    model: Model | None = None,
) -> Model:
    """A jacket with 3 or 4 straight legs around the z axis, from z = `bottom` to z = `top`.

    Widths are between neighbouring legs. The face of legs a and b looks towards `heading` degrees from +x. There are
    `bays` of equal height (4 by default), or `levels` gives the z at which each bay meets the next.

    Nodes are named by leg and level, from "a0" at the bottom. A member is named by its nodes: "a0-a1". `bracing` is
    "x" (crossing at "ab1" in the first bay), "k" (up to "ab1", the middle of a horizontal) or "diagonal" (zigzag).
    Each level above the bottom has horizontals, if their section is given or the bracing is not "x".
    With `deck`, a node "deck" on the axis is tied rigidly to the heads. Groups: "feet", "heads" and "level{n}".
    For `pile`, `support` and `model`, see `tripod`.
    """
    model = Model() if model is None else model
    letters = "abcd"[: whole("legs", legs, at_least=3, at_most=4)]
    one_of("bracing", bracing, ("x", "k", "diagonal"))
    heights = _levels(*_span(bottom, top), bays, levels)
    low, high = number("bottom_width", bottom_width, above=0), number("top_width", top_width, above=0)
    widths = [low + (high - low) * (z - heights[0]) / (heights[-1] - heights[0]) for z in heights]
    corners = _polygon(legs, number("heading", heading) - 180 / legs)
    for level, (z, width) in enumerate(zip(heights, widths, strict=True)):
        radius = width / (2 * math.sin(math.pi / legs))
        for letter, (x, y) in zip(letters, corners, strict=True):
            model.add_node(f"{letter}{level}", (radius * x, radius * y, z))
        model.add_group(f"level{level}", [f"{letter}{level}" for letter in letters])

    def join(start: str, end: str, section: Section, flooded: bool = False) -> None:
        model.add_member(f"{start}-{end}", start, end, section, divisions=divisions, theory=theory, flooded=flooded)

    def add_between(name: str, start: str, end: str, fraction: Value) -> None:
        ends = zip(model.nodes[start], model.nodes[end], strict=True)
        model.add_node(name, tuple(a + fraction * (b - a) for a, b in ends))

    for bay in range(1, len(heights)):
        for a, b in pairwise(letters + "a"):
            low_a, low_b, high_a, high_b, middle = (
                f"{a}{bay - 1}",
                f"{b}{bay - 1}",
                f"{a}{bay}",
                f"{b}{bay}",
                f"{a}{b}{bay}",
            )
            join(low_a, high_a, leg, flooded_legs)
            braces, horizontals = [(low_a, middle), (low_b, middle)], [(high_a, high_b)]
            if bracing == "x":
                add_between(middle, low_a, high_b, widths[bay - 1] / (widths[bay - 1] + widths[bay]))
                braces += [(middle, high_a), (middle, high_b)]
                horizontals = horizontals if horizontal else []
            elif bracing == "k":
                add_between(middle, high_a, high_b, 0.5)
                horizontals = [(high_a, middle), (middle, high_b)]
            else:
                braces = [(low_a, high_b) if bay % 2 else (low_b, high_a)]
            for start, end in braces:
                join(start, end, brace)
            for start, end in horizontals:
                join(start, end, horizontal or brace)
    heads = [f"{letter}{len(heights) - 1}" for letter in letters]
    model.add_group("heads", heads)
    if deck:
        _tie(model, "deck", (0.0, 0.0, heights[-1]), heads)
    _found(model, {f"_{letter}": f"{letter}0" for letter in letters}, pile, support, theory)
    return model


def tower(
    *,
    segments: Sequence[Segment],
    bottom: Value | None = None,
    on: str | None = None,
    pile: Segment | None = None,
    support: Support = None,
    divisions: int = 1,
    theory: str = "timoshenko",
    model: Model | None = None,
) -> Model:
    """A tower of `segments` from the bottom up: members "segment1"..., between nodes "base", "joint1"... and "top".

    It starts on the z axis at z = `bottom` (0 by default), with `pile` and `support` as for `tripod`. Or it stands
    `on` a node of `model`, or on a group: "base" is then tied rigidly to the group, over its centre, at z = `bottom` or
    at its highest node.
    """
    model = Model() if model is None else model
    if not segments or not all(isinstance(segment, Segment) for segment in segments):
        raise InputError("segments must be a list of one Segment or more")
    if on is None:
        below = "base"
        model.add_node(below, (0.0, 0.0, number("bottom", 0.0 if bottom is None else bottom)))
    elif pile is not None or support is not None:
        raise InputError(f"a tower that stands on {on!r} takes no pile or support")
    else:
        below = _seat(model, on, bottom)
    x, y, z = model.nodes[below]
    for count, segment in enumerate(segments, 1):
        above, z = "top" if count == len(segments) else f"joint{count}", z + segment.length
        model.add_node(above, (x, y, z))
        _add_segment(model, f"segment{count}", below, above, segment, divisions, theory)
        below = above
    if on is None:
        _found(model, {"": "base"}, pile, support, theory)
    return model


def _span(bottom: Value, top: Value) -> tuple[Any, Any]:
    bottom, top = number("bottom", bottom), number("top", top)
    return bottom, require(top > bottom, top, "top must be above bottom; both are z, which points up")


def _levels(bottom: Value, top: Value, bays: int | None, levels: Sequence[Value] | None) -> list[Any]:
    if levels is None:
        bays = whole("bays", 4 if bays is None else bays, at_most=MAX_BAYS)
        return [bottom + (top - bottom) * (level / bays) for level in range(bays)] + [top]
    if bays is not None:
        raise InputError("give bays or levels, not both")
    whole("the number of bays", len(levels) + 1, at_most=MAX_BAYS)
    heights = [bottom]
    for level in levels:
        z = number("levels", level)
        heights.append(require((z > heights[-1]) & (z < top), z, "each of levels must be above the last and below top"))
    return [*heights, top]


def _polygon(count: int, first: Value) -> list[tuple[Any, Any]]:
    angles = [np.radians(first + 360 * corner / count) for corner in range(count)]
    return [(np.cos(angle), np.sin(angle)) for angle in angles]


def _tie(model: Model, name: str, point: tuple[Value, ...], nodes: Sequence[str]) -> None:
    model.add_node(name, point)
    for node in nodes:
        model.add_rigid_link(name, node)


def _seat(model: Model, on: str, bottom: Value | None) -> str:
    """The node on which a tower starts."""
    if on not in model.nodes and on not in model.groups:
        raise unknown("node or group", on, [*model.groups, *model.nodes])
    nodes = [on] if on in model.nodes else model.groups[on]
    if len(nodes) == 1 and bottom is None:
        return nodes[0]
    xs, ys, zs = zip(*(model.nodes[node] for node in nodes), strict=True)
    z = np.max(np.broadcast_arrays(*zs), axis=0) if bottom is None else number("bottom", bottom)
    _tie(model, "base", (sum(xs) / len(xs), sum(ys) / len(ys), z), nodes)
    return "base"


def _add_segment(model: Model, name: str, start: str, end: str, segment: Segment, divisions: int, theory: str) -> None:
    count = divisions if segment.divisions is None else segment.divisions
    model.add_member(name, start, end, segment.section, end_section=segment.end_section, divisions=count, theory=theory)


def _found(model: Model, feet: dict[str, str], pile: Segment | None, support: Support, theory: str) -> None:
    """Hold the feet, or drive a pile under each and hold its tip. `feet` are by the suffix of a pile's name."""
    model.add_group("feet", list(feet.values()))
    if pile is not None:
        for suffix, foot in feet.items():
            x, y, z = model.nodes[foot]
            model.add_node(f"tip{suffix}", (x, y, z - pile.length))
            _add_segment(model, f"pile{suffix}", foot, f"tip{suffix}", pile, PILE_DIVISIONS, theory)
        model.add_group("tips", [f"tip{suffix}" for suffix in feet])
    if support is None and pile is not None:
        for suffix, foot in feet.items():
            model.hold_pile(foot, f"tip{suffix}")
    elif support != "free":
        model.fix("feet" if pile is None else "tips", "fixed" if support is None else support)
