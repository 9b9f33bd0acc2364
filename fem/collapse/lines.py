"""The members in line that share one bow, since nothing holds them in between, however a file cuts them up."""

from dataclasses import dataclass

import numpy as np

from ...common.constants import COMPONENTS
from ...common.samples import Array
from ..joints.connections import IN_LINE, typical
from ..joints.real_members import RealMember, real_members
from ..model.model import Model


@dataclass(frozen=True, eq=False)
class Line:
    """The places of several `members` in the model, in order, and whether each runs `forward`.

    `held` is a direction in which a support or a spring holds it between its ends, if there is one.
    """

    members: Array
    forward: Array
    held: Array | None


@dataclass(frozen=True, eq=False)
class Bows:
    """Each is (members, 2, samples). The bows are in m, along a member's y and z.

    The `whole` half sine is over the member's line, of which the member takes the `stretch` between two fractions.
    Its `own` is over the member alone.
    """

    whole: Array
    stretch: Array
    own: Array

    @classmethod
    def none(cls, members: int) -> "Bows":
        return cls(*np.zeros((3, members, 2, 1)))

    def along_line(self, member: Array, places: Array) -> Array:
        """Fractions (elements, points, samples) of each element's `member`, as fractions of its line."""
        first, last = self.stretch[member, :1], self.stretch[member, 1:]
        return first + (last - first) * places

    def at(self, member: Array, places: Array) -> Array:
        """The offsets there from the straight line: (elements, points, 2, samples)."""
        whole, own = np.sin(np.pi * self.along_line(member, places)), np.sin(np.pi * places)
        return whole[:, :, None] * self.whole[member, None] + own[:, :, None] * self.own[member, None]


def lines_of(model: Model) -> list[Line]:
    """A pile has none, and nor has an arch or a ring, whose shape is its nodes'."""
    place, found = {name: index for index, name in enumerate(model.members)}, []
    for real in {id(real): real for real in real_members(model).values()}.values():
        if len(real.members) == 1 or real.kind == "pile":
            continue
        ends = np.array(
            [[[*map(typical, model.nodes[node])] for node in model.members[name].nodes] for name in real.members]
        )
        forward = np.array(real.forward)
        chords = (ends[:, 1] - ends[:, 0]) * np.where(forward, 1, -1)[:, None]
        chords = chords / np.linalg.norm(chords, axis=1, keepdims=True)
        if (chords @ chords[0]).min() > IN_LINE:
            members = np.array([place[name] for name in real.members])
            found.append(Line(members, forward, _held(model, real, chords[0])))
    return found


def _held(model: Model, real: RealMember, along: Array) -> Array | None:
    inner = {node for name in real.members for node in model.members[name].nodes} - set(real.nodes)
    for axis in np.argsort(np.abs(along)):
        supported = any(COMPONENTS[axis] in model.supports.get(node, ()) for node in inner)
        sprung = any(spring.node in inner and typical(spring.matrix[axis][axis]) > 0 for spring in model.springs)
        if (supported or sprung) and abs(along[axis]) < IN_LINE:
            return np.eye(3)[axis]
    return None
