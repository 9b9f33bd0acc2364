"""A tubular joint: its chord, its braces and their geometry. Any number may be an array of samples."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...codes.load_path import Shares, load_path_shares
from ...codes.simple_joints import JointStrength
from ...common.errors import located, unknown
from ...common.samples import Value
from ...elements import Tube
from ..model.records import Triple


@dataclass(frozen=True, eq=False)
class Brace:
    """The end `node` of a `member`, welded on a chord. Lengths are in m and angles in degrees.

    Attributes:
        tube: Its own section there.
        chord: The chord's section under it: the thinner one, if it straddles two.
        chord_member: The member that has this section.
        angle: To the chord, at most 90.
        plane: Braces with the same number lie in one plane with the chord.
        side: 1 or -1, the side of the chord within that plane.
        radial: A unit vector normal to the chord, towards the brace.
        normal: A unit vector normal to its plane: the chord's axis × `radial`. In-plane moments are about it.
        position: Along the chord's axis from the joint's node, where the two axes meet.
        lean: How far the brace advances along the chord's axis for each metre from it.
        to_wall: From the member's end to the chord's wall, along the brace. It is 0 for an end that is offset to there.
        can_length: The effective length of the can, or None where the chord does not get thinner nearby.
        nominal_thickness: The chord's wall beyond the can.
    """

    member: str
    node: str
    tube: Tube = field(repr=False)
    chord: Tube = field(repr=False)
    chord_member: str
    angle: Value
    plane: int
    side: int
    radial: Triple = field(repr=False)
    normal: Triple = field(repr=False)
    position: Value = field(repr=False)
    lean: Value = field(repr=False)
    to_wall: Value = field(repr=False)
    can_length: Value | None = None
    nominal_thickness: Value | None = None

    @property
    def footprint(self) -> tuple[Value, Value]:
        """From where to where it covers the chord's wall, along the chord's axis from the joint's node."""
        centre = self.position + self.lean * self.chord.diameter / 2
        half = self.tube.diameter / 2 * (1 + self.lean**2) ** 0.5
        return centre - half, centre + half

    def beside(self, other: "Brace") -> bool:
        """Whether another brace is in the same plane and on the same side, so that the two can act as a K."""
        return other is not self and (other.plane, other.side) == (self.plane, self.side)

    def gap(self, other: "Brace") -> Value:
        """Between the toes of two braces that are `beside` each other. An overlap is negative."""
        (low, high), (other_low, other_high) = self.footprint, other.footprint
        return np.maximum(other_low - high, low - other_high)

    def eccentricity(self, other: "Brace") -> Value:
        """From the chord's axis to where two braces' axes meet, positive away from them. NaN if they are parallel."""
        closing = self.lean - other.lean
        return (self.position - other.position) / np.where(np.abs(closing) > 1e-6, closing, np.nan)[()]

    def strength(self, code: str = "iso19902_2020", *, mean: bool = False) -> JointStrength:
        """Its characteristic strength on the chord after a code, or its `mean` strength."""
        can = {"can_length": self.can_length, "nominal_thickness": self.nominal_thickness}
        with located(f"member {self.chord_member!r}"):
            return JointStrength(self.chord, self.tube, angle=self.angle, code=code, mean=mean, **can)


@dataclass(frozen=True, eq=False)
class TubularJoint:
    """Braces on a chord at `node`, or at several nodes within a chord's diameter of each other.

    Attributes:
        chords: The (member, node) at which the chord leaves the joint on each side; only one where it ends here.
        axis: A unit vector along the chord, towards the first of `chords`.
        chord_lengths: For each of `chords`, the distance to the next joint or to the chord's end, m.
        other_way: At a crossing of equal tubes, the same joint with the other tube as its chord.
        tied: Whether it is one of the two ways of such a crossing.
        stands: Whether this chord is at least as stout as that of the other way, for each sample.
    """

    node: str
    chords: tuple[tuple[str, str], ...]
    braces: tuple[Brace, ...]
    axis: Triple = field(repr=False)
    chord_lengths: tuple[Value, ...] = field(repr=False)
    other_way: "TubularJoint | None" = field(default=None, repr=False)
    tied: bool = field(default=False, repr=False)
    stands: Any = field(default=True, repr=False)

    def brace(self, member: str) -> Brace:
        """The brace that a member is."""
        for brace in self.braces:
            if brace.member == member:
                return brace
        raise unknown(f"brace at {self.node!r}", member, [brace.member for brace in self.braces])

    def shares(self, axial: Sequence[Value]) -> Shares:
        """The K, X and Y shares of all braces, each within its plane, under their axial forces (N, tension > 0)."""
        forces = np.array(np.broadcast_arrays(*axial, *(brace.angle for brace in self.braces)))[: len(self.braces)]
        k, x, y = np.zeros((len(forces), *forces.shape)), np.zeros(forces.shape), np.zeros(forces.shape)
        for plane in {brace.plane for brace in self.braces}:
            own = [index for index, brace in enumerate(self.braces) if brace.plane == plane]
            angles, sides = [self.braces[i].angle for i in own], [self.braces[i].side for i in own]
            found = load_path_shares(list(forces[own]), angles, sides)
            k[np.ix_(own, own)], x[own], y[own] = found.k, found.x, found.y
        return Shares(k, x, y)

    def load_path(self, index: int, shares: Shares) -> dict[str, Any]:
        """The arguments `k` and `x` that `JointStrength` takes for the brace at `index`."""
        brace = self.braces[index]
        k = [(shares.k[index, j], brace.gap(other)) for j, other in enumerate(self.braces) if brace.beside(other)]
        return {"k": k, "x": shares.x[index]}
