"""The records that a model is made of. `Model` checks and creates them."""

from dataclasses import dataclass, field

from ...common.samples import TABLE, Value
from ...elements import Section
from . import wall_loss

Triple = tuple[Value, Value, Value]


@dataclass(frozen=True, eq=False)
class EndFlexibility:
    """What a chord's wall adds at a brace's end, in m/N and rad/(N·m). In-plane bending is about `normal`."""

    axial: Value
    in_plane: Value
    out_of_plane: Value
    normal: Triple


@dataclass(frozen=True, eq=False)
class Member:
    """A straight beam between two nodes. `releases` counts local components 0 to 5 at the start, 6 to 11 at the end.

    `offsets` lead from the nodes to its ends, which `Model.end_points` gives. `bands` thin parts of its wall, so ask
    the methods below for a section. `bow` is how far its middle is out of straight, in m.
    """

    nodes: tuple[str, str] = field(metadata=TABLE)
    section: Section
    end_section: Section | None
    up: Triple | None
    divisions: int = field(metadata=TABLE)
    theory: str = field(metadata=TABLE)
    releases: tuple[int, ...] = field(metadata=TABLE)
    flooded: bool = field(metadata=TABLE)
    rotary_inertia: bool = field(metadata=TABLE)
    length_factor: Value | None = None
    moment_factor: Value | None = None
    unbraced_length: Value | None = None
    ring_spacing: Value | None = None
    offsets: tuple[Triple, Triple] | None = None
    bands: tuple[wall_loss.Band, ...] = ()
    bow: Value = 0.0
    flexibility: tuple[EndFlexibility | None, EndFlexibility | None] = (None, None)
    loose_node: str | None = field(default=None, metadata=TABLE)
    """The node at which it has been severed, if any. It then only hangs from the structure."""

    def section_at(self, node: str) -> Section:
        """The section at one of the member's two nodes."""
        if self.bands:
            return self.section_along(float(node == self.nodes[1]))
        return self.end_section if node == self.nodes[1] and self.end_section else self.section

    def section_along(self, fraction: Value) -> Section:
        """The section at a fraction of the length. At a step in the wall, it is that of the thinner side."""
        return wall_loss.section_along(self.section, self.end_section, self.bands, fraction)

    def weakest_section(self, first: Value = 0.0, last: Value = 1.0) -> Section:
        """The section of least area between two fractions of the length."""
        return wall_loss.weakest_section(self.section, self.end_section, self.bands, first, last)


@dataclass(frozen=True, eq=False)
class Spring:
    """A spring or a dashpot from a node to the ground: a symmetric 6×6 matrix in global components, by rows."""

    node: str
    matrix: tuple[tuple[Value, ...], ...]


@dataclass(frozen=True, eq=False)
class PointMass:
    """A rigid body on a node. `inertia` is (xx, yy, zz, xy, xz, yz) of the tensor about its own centre."""

    node: str
    mass: Value
    inertia: tuple[Value, ...]
    offset: Triple


@dataclass(frozen=True, eq=False)
class Crack:
    """A through-wall crack at one end of a tube. `half_angle` is None where `stiffness` alone describes it."""

    member: str
    node: str
    half_angle: Value | None
    direction: Triple
    orientation: Value
    restraint: str
    compliance: str
    stiffness: tuple[Value, ...] | None
    eccentricity: Value
