"""Finding a model's welds from its geometry."""

from collections.abc import Collection

import numpy as np

from ...common.errors import InputError
from ...common.samples import number, whole
from ...elements import Tube
from ..joints.finding import find_joints
from ..model.model import Model
from .weld_details import ButtWeld, tube_at, tube_in_line
from .welds import Weld, length_of

_MOST_CANS = 1000


def find_welds(model: Model, *, chords: Collection[str] = ()) -> dict[str, Weld]:
    """Every weld of a brace on a chord, named "member at node".

    Where equal tubes cross, either may be the one that passes through, so all four ends are listed. `chords` names
    the members or groups that do pass through, as in `find_joints`.
    """
    joints = find_joints(model.sample(0) if model.samples else model, chords=chords).values()
    return {
        f"{brace.member} at {brace.node}": Weld(brace.member, brace.node, chord=brace.chord_member)
        for joint in joints
        for way in (joint, joint.other_way)
        for brace in (way.braces if way else ())
    }


def find_girth_welds(
    model: Model, members: Collection[str] | None = None, *, spacing: float | None = None, butt: ButtWeld | None = None
) -> dict[str, Weld]:
    """The girth welds of some tubular `members` or groups, by default all, each with the same `butt`.

    There is one at each support and wherever one tube goes on from another, on the thinner of the two. With a
    `spacing` (m), each member is also made of equal cans that are no longer than that.
    """
    model, butt = model.sample(0) if model.samples else model, butt or ButtWeld()
    if spacing is not None and np.ndim(spacing := number("spacing", spacing, above=0)):
        raise InputError("spacing must be one number")
    tubes = [name for name in model._listed(members) if members or isinstance(model.members[name].section, Tube)]
    welds, done = {}, set()
    for name in tubes:
        nodes, length = model.members[name].nodes, length_of(model, name)
        for node in nodes:
            other, wall = tube_in_line(model, name, node), tube_at(model, name, node).thickness
            left = other in tubes and ((other, node) in done or tube_at(model, other, node).thickness < wall)
            if (other or node in model.supports) and not left:
                welds[f"{name} at {node}, girth"] = Weld(name, node, butt=butt)
                done.add((name, node))
        cans = whole(
            f"the number of cans in {name!r}", int(np.ceil(length / (spacing or length) - 1e-9)), 1, _MOST_CANS
        )
        for distance in (np.arange(1, cans) * length / cans).tolist():
            welds[f"{name}, {distance:.4g} m from {nodes[0]}"] = Weld(name, nodes[0], distance=distance, butt=butt)
    return welds
