"""Local joint flexibility: braces that start at the chord's wall, on that wall's own compliance."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from ...codes.joint_flexibility import fessler_flexibility, outside_fessler
from ...common.errors import one_of, warn
from ...common.samples import Value
from ...loads.applied import LineLoad, Load, PointLoad
from ..model.geometry import moved
from ..model.model import Model
from ..model.records import EndFlexibility, Triple
from ..model.validation import distance
from .finding import find_joints
from .tubular import Brace, TubularJoint

_MOST_CUT = 0.95
"""The share of a member that may go into its chords, so that a short stub keeps some length."""
_NEAR_WALL = 0.9
"""A brace that starts at this share of the way to the wall is near enough to it."""
_MOST_NAMED = 4

Ways = list[tuple[Value, Brace]]
"""A member's end as a brace, with 1 in the samples where it is that one and 0 in the others."""


def with_flexible_joints(model: Model, formula: str = "fessler", *, chords: Collection[str] = ()) -> Model:
    """A copy of the model in which the chord's wall gives way under each brace of its tubular joints.

    A brace then starts at the wall, which is tied rigidly to the chord's axis, and has the wall's compliance along it
    and in both planes of bending. `chords` is that of `find_joints`.
    """
    one_of("joint flexibility", formula, ("fessler",))
    found: dict[str, tuple[Ways, Ways]] = defaultdict(lambda: ([], []))
    outside: dict[str, dict[str, None]] = defaultdict(dict)
    for joint in find_joints(model, chords=chords).values():
        for share, brace in _braces(joint):
            found[brace.member][model.members[brace.member].nodes.index(brace.node)].append((share, brace))
            for limit in outside_fessler(brace.chord, brace.tube, brace.angle):
                outside[limit][joint.node] = None
    twin, stubs = model.copy(), []
    for name, ends in found.items():
        length = distance(*model.end_points(name))
        first, last = (sum(share * brace.to_wall for share, brace in ways) for ways in ends)
        fits = _MOST_CUT * length / np.maximum(first + last, _MOST_CUT * length)
        if np.any(fits < _NEAR_WALL):
            stubs.append(name)
        _shorten(twin, name, fits * first / length, fits * last / length)
        twin.members[name] = replace(twin.members[name], flexibility=(_flexibility(ends[0]), _flexibility(ends[1])))
    for limit, nodes in outside.items():
        warn(f"Fessler's joint flexibility is fitted for {limit}, and is used beyond that at {_some(nodes)}.")
    if stubs:
        warn(
            f"These braces end inside their chords, so their joint flexibility acts short of the wall: {_some(stubs)}. "
            "Join each to the next member along the brace."
        )
    if not found:
        warn("Joint flexibility is asked for, but no tube meets another at an angle, so it changes nothing.")
    return twin


def _some(names: Collection[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    return ", ".join(map(repr, list(names)[:_MOST_NAMED])) + more


def _braces(joint: TubularJoint) -> Iterator[tuple[Value, Brace]]:
    """Where equal tubes cross, the one with the thicker wall in each sample is the chord."""
    ways: list[tuple[Value, TubularJoint]] = [(1.0, joint)]
    if (other := joint.other_way) is not None:
        swapped = 1.0 * (other.braces[0].chord.thickness > joint.braces[0].chord.thickness)
        ways = [(1 - swapped, joint), (swapped, other)]
    for share, way in ways:
        if np.any(share):
            yield from ((1.0 if np.all(share) else share, brace) for brace in way.braces)


def _flexibility(ways: Ways) -> EndFlexibility | None:
    if not ways:
        return None
    rows = [
        [share * term for term in (*fessler_flexibility(brace.chord, brace.tube, brace.angle), *brace.normal)]
        for share, brace in ways
    ]
    axial, in_plane, out_of_plane, x, y, z = map(sum, zip(*rows, strict=True))
    return EndFlexibility(axial, in_plane, out_of_plane, (x, y, z))


def _shorten(model: Model, name: str, first: Value, last: Value) -> None:
    """Turn a share of the member at each end into rigid arms. Its taper, bands and loads stay where they are."""
    member, (start, end) = model.members[name], model.end_points(name)
    length = distance(start, end)

    def arm(share: Value) -> Triple:
        return share * (end[0] - start[0]), share * (end[1] - start[1]), share * (end[2] - start[2])

    def kept(near: Value, far: Value) -> tuple[Value, Value]:
        return near + first * (far - near), far - last * (far - near)

    def shifted(load: Load) -> Load:
        if isinstance(load, PointLoad) and load.member == name:
            return replace(load, distance=np.clip(load.distance - first * length, 0, (1 - first - last) * length))
        if isinstance(load, LineLoad) and load.member == name and load.between is not None:
            near, far = load.between  # It keeps its whole force, and slides clear of the arms.
            left = (1 - first - last) * length
            size = np.minimum(far - near, left)
            begin, denser = np.clip(near - first * length, 0, left - size), (far - near) / size
            force, end_force = (tuple(denser * f for f in v) for v in (load.force, load.end_force or load.force))
            return replace(load, force=force, end_force=end_force, between=(begin, begin + size))
        if isinstance(load, LineLoad) and load.member == name and load.end_force is not None:
            force, end_force = zip(*map(kept, load.force, load.end_force), strict=True)
            return replace(load, force=force, end_force=end_force)
        return load

    before, after = member.offsets or ((0.0, 0.0, 0.0),) * 2
    spans = [kept(band.start, band.end) for band in member.bands]
    bands = tuple(replace(band, start=near, end=far) for band, (near, far) in zip(member.bands, spans, strict=True))
    if member.end_section is not None:
        intact = replace(member, bands=())
        member = replace(member, section=intact.section_along(first), end_section=intact.section_along(1 - last))
    model.members[name] = replace(member, offsets=(moved(before, arm(first)), moved(after, arm(-last))), bands=bands)
    model.loads = [shifted(load) for load in model.loads]
