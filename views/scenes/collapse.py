"""The mechanism of a pushover, and how it forms."""

import numpy as np

from ...common.samples import Array, whole
from ...fem import PushoverResult
from .drawing import ColourScale, Frame, Label
from .scene import Scene
from .skeleton import Pose, Skeleton
from .structure import _checked, _magnification, _motion_words, _scene, _structure
from .surroundings import Site

_LEVELS = {"yields": 0.4, "joint gives way": 0.75, "buckles": 0.75, "parts": 1.0}
_NAMED = 4


def view_collapse(
    result: PushoverResult,
    *,
    heading: int | None = None,
    frames: int = 30,
    scale: float | None = None,
    sample: int | None = None,
    names: bool = False,
    axes: bool = False,
) -> Scene:
    """The structure as it is pushed, with its members coloured by what has happened to them. Its picture is the end.

    `heading` and `sample` are those of `PushoverResult.path`.
    """
    _checked("view_collapse", result, PushoverResult, "the result of `pushover`")
    path, frames = result.path(sample=sample, heading=heading), whole("frames", frames, at_most=1000)
    model, count = path.model, len(path.factor)
    skeleton = Skeleton(model, [path.shape(member)[0] for member in model.members])
    nodes = np.array([[path.node_displacement(node, axis) for axis in "xyz"] for node in model.nodes])

    def pose(point: int) -> Pose:
        return Pose(nodes[..., point], np.concatenate([path.shape(member, point)[1] for member in model.members]))

    def damage(point: int) -> Array:
        levels = np.zeros(len(model.members))
        for event in path.events:
            if event.point <= point:
                index = skeleton.member_index[event.member]
                levels[index] = max(levels[index], _LEVELS[event.kind])
        return levels[skeleton.owner]

    points, last = np.linspace(count - 1, 0, min(frames, count)).round().astype(int)[::-1], pose(count - 1)
    factor, site = _magnification(skeleton, last.largest, scale), Site(skeleton)
    still = [*site.ground(), *site.water(share=0)]
    failures = [event for event in path.events if event.kind != "yields"] or path.events

    def draw(frame: int) -> Frame:
        point = int(points[frame])
        now = pose(point).times(factor)
        labels = [
            Label(
                skeleton.on_member(event.member, 0.5, now),
                f"{rank}. {'member ' * event.member.isdigit()}{event.member}\n{event.kind}",
            )
            for rank, event in enumerate(failures[:_NAMED], 1)
            if event.point <= point
        ]
        items = [*_structure(skeleton, now, names, axes, damage(point)), *still, *labels]
        return Frame.of(items, f"factor {path.factor[point]:.3g}")

    under = "" if path.storm is None else f", under {path.storm} at {path.heading:g}°"
    colours = ColourScale("elastic 0, yielded 0.4, buckled 0.75, parted 1", "", 0.0, 1.0)
    return _scene(
        skeleton,
        last.nodes,
        title=f"Collapse at a factor of {path.collapse_factor:.3g}{under}",
        subtitle=f"The path ends when {path.ending}. {_motion_words(last.largest, factor)}",
        _scale=colours,
        _draw=draw,
        frames=len(points),
        _still=len(points) - 1,
    )
