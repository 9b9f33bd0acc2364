"""A group of like beam elements, frozen into arrays with samples last, and its matrices."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...common.samples import TABLE, Array, Value, Vector, assign, map_samples, stack
from ...elements import Section, beam
from ...elements.algebra import apply, gram, product
from ...elements.beam_ends import Joints, turned
from ...elements.crack import fitted_compliance, hinge_compliance
from ...elements.span_loads import gauss
from ..model import wall_loss
from ..model.geometry import local_axes, norm, rigid_motion
from ..model.records import Crack, EndFlexibility
from .assembly import Part
from .caching import cached

WHOLE = np.array([[[0.0], [1.0]]])
"""The edges of one span that covers each element."""
_SAME_EDGE = 1e-12
"""Edges nearer than this fraction of an element are one."""


@dataclass(frozen=True, eq=False)
class CrackSite:
    """A compliance on end 0 or 1 of an element of a group: a crack in the tube there, or else a joint's flexibility."""

    element: int = field(metadata=TABLE)
    end: int = field(metadata=TABLE)
    crack: Crack | None
    tube: Section
    joint: EndFlexibility | None = None


def unchecked(kind: type, values: dict[str, Any]) -> Any:
    """A section or a material whose fields are arrays of any shape."""
    item: Any = object.__new__(kind)
    assign(item, **values)
    return item


@dataclass(frozen=True, eq=False)
class Beams:
    """Elements that share a kind of section, releases and a way of varying between samples.

    `origin`, `chord`, `up` (elements, 3, samples) and the sections, whose fields are (elements, 1, samples), are
    those of the whole member; an element covers `fraction` (elements, 2) of it. `dofs` belong to the nodes that
    carry the element's ends, through rigid `arms` (elements, 2, 3, samples) if any. Results along an element are
    given on `spans` equal spans, cut further at the distances `breaks` (loads, samples) along the member, and
    twice for each of the `bands` that thin the wall, whose fields are (elements, 1, samples).
    """

    member: Array = field(metadata=TABLE)
    nodes: Array = field(metadata=TABLE)
    dofs: Array = field(metadata=TABLE)
    fraction: Array = field(metadata=TABLE)
    shears: Array = field(metadata=TABLE)
    rotary: Array = field(metadata=TABLE)
    flooded: Array = field(metadata=TABLE)
    releases: tuple[int, ...] = field(metadata=TABLE)
    spans: int = field(metadata=TABLE)
    varies: bool = field(metadata=TABLE)
    embedded: bool = field(metadata=TABLE)
    origin: Array
    chord: Array
    up: Array
    arms: Array | None
    section: Section
    end_section: Section | None
    cracks: tuple[CrackSite, ...]
    breaks: Array | None
    bands: tuple[wall_loss.Band, ...] = ()

    def __len__(self) -> int:
        return len(self.member)

    def only(self, elements: Array) -> "Beams":
        """Some of the elements, in rising order."""
        whole = replace(self, cracks=(), breaks=None)
        tables = ("member", "nodes", "dofs", "fraction", "shears", "rotary", "flooded")
        cracks = [site for site in self.cracks if site.element in elements]
        return replace(
            map_samples(whole, lambda array: array[elements]),
            cracks=tuple(replace(site, element=int(np.searchsorted(elements, site.element))) for site in cracks),
            breaks=self.breaks,
            **{name: getattr(self, name)[elements] for name in tables},
        )

    @cached
    def length(self) -> Array:
        return norm(self.chord) * np.diff(self.fraction)

    @cached
    def axes(self) -> Array:
        return local_axes(self.chord, self.up)

    def along_member(self, xi: Array) -> Array:
        """Fractions of the elements (elements, points, samples) as fractions of their members."""
        return self.fraction[:, :1, None] + np.diff(self.fraction)[:, :, None] * xi

    def points(self, xi: Array) -> Array:
        """Coordinates (elements, points, 3, samples) at fractions of the elements."""
        return self.origin[:, None] + self.chord[:, None] * self.along_member(xi)[:, :, None]

    def section_at(self, xi: Array) -> Section:
        """The section at fractions of the elements. Its fields broadcast to (elements, points, samples)."""
        if self.uniform:
            return self.section
        return wall_loss.section_along(self.section, self.end_section, self.bands, self.along_member(xi))

    @property
    def uniform(self) -> bool:
        """Whether each element has one section all along."""
        return self.end_section is None and not self.bands

    @cached
    def weakest_section(self) -> Section:
        """Each element's section of least area. Its fields are (elements, 1, samples)."""
        first, last = self.fraction[:, :1, None], self.fraction[:, 1:, None]
        return wall_loss.weakest_section(self.section, self.end_section, self.bands, first, last)

    def compliances(self, xi: Array) -> list[Array]:
        if self.uniform:
            return [entry[:, None] for entry in self.middle_compliances]
        return beam.compliances(self.section_at(xi), self.shears[:, None, None])

    @cached
    def middle_compliances(self) -> list[Array]:
        """Each (elements, samples)."""
        return [
            entry[:, 0]
            for entry in beam.compliances(self.section_at(np.full((1, 1, 1), 0.5)), self.shears[:, None, None])
        ]

    @property
    def bending_compliance(self) -> Array:
        """1 / EI in the weaker plane: (elements, samples)."""
        return np.maximum(*self.middle_compliances[4:])

    def fraction_at(self, distance: Array) -> Array:
        """Distances (points, samples) along the member as fractions of each element, clipped to it."""
        reach = distance / norm(self.chord)[:, None] - self.fraction[:, :1, None]
        return np.clip(reach / np.diff(self.fraction)[:, :, None], 0, 1)

    def edges(self, fine: bool) -> Array:
        """The spans' ends as fractions (elements or 1, spans + 1, samples). A solve needs one span if uniform."""
        count = self.spans if fine or self.end_section is not None else 1
        even = (np.arange(count + 1) / count)[None, :, None]
        edges = self._with_steps(even)
        return edges if self.breaks is None else _cut(edges, self.fraction_at(self.breaks))

    @cached
    def steps(self) -> Array:
        """The edges of the fewest spans that have no step in the wall."""
        return self._with_steps(WHOLE)

    def _with_steps(self, edges: Array) -> Array:
        """A step that is outside an element, or on an edge, halves the longest span instead, so that none is empty."""
        for step in (edge for band in self.bands for edge in band.edges()):
            cut = np.clip((step - self.fraction[:, :1, None]) / np.diff(self.fraction)[:, :, None], 0, 1)
            sizes = np.diff(edges, axis=1)
            longest = sizes.round(9).argmax(axis=1, keepdims=True)
            middle = np.take_along_axis(edges[:, :-1] + sizes / 2, longest, axis=1)
            edges = _cut(edges, np.where(np.abs(edges - cut).min(axis=1, keepdims=True) > _SAME_EDGE, cut, middle))
        return edges

    def span_diameters(self, edges: Array) -> Array:
        """The diameter at both ends of each span: (elements, spans, 2, samples)."""
        inside = wall_loss.INSIDE if self.bands else 0.0
        diameter = self.section_at(within(edges, (inside, 1 - inside))).diameter
        shape = (len(self), 2 * (edges.shape[1] - 1), diameter.shape[-1])
        return np.broadcast_to(diameter, shape).reshape(len(self), -1, 2, shape[-1])

    def quadrature(self, edges: Array, count: int = 4) -> tuple[Array, Array]:
        """Gauss points of all spans as fractions, and their weights in m: (elements, spans × count, samples)."""
        points, weights = gauss(count)
        weight = np.diff(edges, axis=1)[:, :, None] * weights[:, None] * self.length[:, None, None]
        return within(edges, points), weight.reshape(len(self), -1, weight.shape[-1])

    @cached
    def flexibility(self) -> Array:
        """That of the intact cantilever."""
        return beam.as_matrix(self._flexibility_terms())

    def _flexibility_terms(self) -> beam.Terms:
        xi, weight = self.quadrature(WHOLE, 2) if self.uniform else self.quadrature(self.edges(False))
        return beam.flexibility(self.compliances(xi), (1 - xi) * self.length[:, None], weight)

    def angle_to(self, site: CrackSite, direction: Vector, degrees: Value) -> Array:
        """From local y at a site to a direction that is then turned about x, in radians: (samples,)."""
        _, y, z = apply(self.axes[site.element][None], stack(direction)[None])[0]
        return np.arctan2(z, y) + np.radians(degrees)

    def crack_compliance(self, site: CrackSite) -> Array:
        """One site's compliance in the member's axes: (6, 6, samples)."""
        crack, joint = site.crack, site.joint
        if crack is None:
            assert joint is not None
            terms = stack([joint.axial, 0.0, 0.0, 0.0, joint.in_plane, joint.out_of_plane])
            return self._turned(np.eye(6)[:, :, None] * terms, site, joint.normal, 0.0)
        if crack.stiffness is not None:
            matrix = hinge_compliance(1 / crack.stiffness[0], 1 / crack.stiffness[1], crack.eccentricity)
        else:
            assert crack.half_angle is not None
            matrix = fitted_compliance(site.tube, crack.half_angle, crack.restraint, crack.compliance)
        return self._turned(matrix, site, crack.direction, crack.orientation)

    def _turned(self, matrix: Array, site: CrackSite, direction: Vector, degrees: Value) -> Array:
        """A compliance whose y is towards `direction`, and then turned about x, in the member's axes."""
        angle = self.angle_to(site, direction, degrees)
        return turned(matrix.reshape(6, 6, -1), np.cos(angle), np.sin(angle), at_end=site.end == 1)

    @cached
    def joints(self) -> Joints | None:
        if not self.cracks:
            return Joints(self.length, self.flexibility, None, self.releases) if self.releases else None
        matrices = [self.crack_compliance(site) for site in self.cracks]
        cracks = np.zeros((len(self), 2, 6, 6, max(matrix.shape[-1] for matrix in matrices)))
        for site, matrix in zip(self.cracks, matrices, strict=True):
            cracks[site.element, site.end] += matrix
        return Joints(self.length, self.flexibility, cracks, self.releases)

    @cached
    def to_local(self) -> Array:
        """End motions in local axes per unit of `dofs`: (elements, 12, 12, samples)."""
        samples = max(self.axes.shape[-1], 1 if self.arms is None else self.arms.shape[-1])
        matrix = np.zeros((len(self), 12, 12, samples))
        for first in (0, 3, 6, 9):
            matrix[:, first : first + 3, first : first + 3] = self.axes
        if self.arms is not None:
            for end, first in enumerate((0, 6)):
                swing = rigid_motion(self.arms[:, end])[:, :3, 3:]
                matrix[:, first : first + 3, first + 3 : first + 6] = product(self.axes, swing)
        return matrix

    @cached
    def deformation(self) -> Array:
        return beam.deformation(self.length)

    @cached
    def stiffness(self) -> Part:
        joints = self.joints
        rigidity = joints.stiffness() if joints else beam.as_matrix(beam.intact_stiffness(self._flexibility_terms()))
        return Part(self.dofs, product(self.deformation, self.to_local), rigidity)

    @cached
    def to_inner(self) -> Array:
        """Motions of the intact beam's ends, inside cracks and releases, per unit of local end motion."""
        identity = np.eye(12)[None, :, :, None]
        if self.joints is None:
            return identity
        return identity + self.joints.slip(self.deformation, product(self.stiffness.rigidity, self.deformation))

    def shapes(self, xi: Array, *, slopes: bool = False) -> Array:
        """Local motion at fractions `xi` per unit of local end motion: (elements, points, 6, 12, samples)."""
        middle, length = [entry[:, None] for entry in self.middle_compliances], self.length[:, None]
        ratio = [12 * middle[deflection] / (middle[rotation] * length**2) for deflection, rotation, _ in beam.PLANES]
        inner = beam.shapes(length, ratio, xi, slopes=slopes)
        if self.joints is None:
            return inner
        outer = product(inner.reshape(len(self), -1, 12, inner.shape[-1]), self.to_inner)
        return outer.reshape(*inner.shape[:-1], -1)

    def geometric(self, edges: Array, axial: Array) -> Part:
        """The stiffness that an axial force adds, given at the Gauss points of the spans."""
        xi, weight = self.quadrature(edges)
        return Part(self.dofs, self.to_local, gram(self.shapes(xi, slopes=True), (axial * weight)[:, :, None]))

    def between(self, edges: Array, bottom: Any, top: Any) -> tuple[Array, Array]:
        """The part of each span between two heights, as fractions (elements, spans, samples) of the span."""
        height = self.origin[:, None, 2] + self.chord[:, None, 2] * self.along_member(edges)
        low, rise = height[:, :-1], np.diff(height, axis=1)
        level = np.abs(rise) < 1e-9
        slope = np.where(level, 1.0, rise)
        first, second = np.clip((bottom - low) / slope, 0, 1), np.clip((np.maximum(top, bottom) - low) / slope, 0, 1)
        inside = (low >= bottom - 1e-9) & (low < top - 1e-9)
        return np.where(level, 0, np.minimum(first, second)), np.where(level, inside, np.maximum(first, second))


def _cut(edges: Array, cuts: Array) -> Array:
    """Edges with more among them, in rising order."""
    samples = max(edges.shape[-1], cuts.shape[-1])
    parts = [np.broadcast_to(part, (len(cuts), part.shape[1], samples)) for part in (edges, cuts)]
    return np.sort(np.concatenate(parts, axis=1), axis=1)


def within(edges: Array, tau: Any) -> Array:
    """Fractions `tau` of each span as fractions of the element: (elements or 1, spans × points, samples)."""
    xi = edges[:, :-1, None] + np.diff(edges, axis=1)[:, :, None] * np.asarray(tau)[:, None]
    return xi.reshape(len(xi), -1, xi.shape[-1])
