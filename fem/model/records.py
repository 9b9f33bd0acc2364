"""The records that a model is made of. `Model` checks and creates them."""

from dataclasses import dataclass, field

from ...common.samples import TABLE, Value
from ...elements import Section

Triple = tuple[Value, Value, Value]


@dataclass(frozen=True, eq=False)
class Member:
    """A straight beam between two nodes. `releases` counts local components 0 to 5 at the start, 6 to 11 at the end."""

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

    def section_at(self, node: str) -> Section:
        """The section at one of the member's two nodes."""
        return self.end_section if node == self.nodes[1] and self.end_section else self.section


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
