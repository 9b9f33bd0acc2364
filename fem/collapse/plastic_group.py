"""A group of a frame's beams as plastic beams. Arrays have the elements first and the samples last."""

from dataclasses import dataclass

import numpy as np

from ...codes.local_buckling import local_buckling_shares
from ...common.samples import Array, Value
from ...elements import Rectangle, Tube
from ...elements.algebra import apply, invert, product, transpose
from ...elements.beam_ends import crack_axes
from ...elements.plastic import fibres
from ...elements.plastic import stations as fields
from ...elements.plastic.fibres import Bending
from ...elements.plastic.stations import FORCES, INNER, PLACES, SECTIONS, WEIGHTS
from ...elements.stress_intensity import compliance_slope
from ..frame.beams import WHOLE
from ..model import wall_loss
from ..model.geometry import cross, norm
from .basic_system import BasicSystem, SpanLoads, joined
from .lines import Bows
from .options import Options

_AT_END = (np.arange(SECTIONS) >= INNER)[:, None]
_UPPER = ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2))
_NO_CRACK = 1e-9
"""A half-angle in degrees that stands for none, where the compliance has no slope to take."""
_UNBREAKABLE = 1e3
"""The strength of a joint at an end that has none, over the member's."""


@dataclass(frozen=True, eq=False)
class JointHinges:
    """The joints at the members' ends. Each array is (members, 2, samples), and NaN at an end that has none.

    `angle` is from the member's y axis to the joint's plane. The strengths are in N and N·m.
    """

    angle: Array
    tension: Array
    compression: Array
    in_plane: Array
    out_of_plane: Array


@dataclass(frozen=True, eq=False)
class PlasticArrays:
    """Those of `arrays.Structure`, element by element. `stations` is a list of its fields, which vary apart."""

    geometry: Array
    stations: list[Array]
    fibres: Array
    flexibility: Array
    loads: Array


class PlasticGroup:
    """The beams under their held and pushed loads. `strength` (elements, 1, samples) is the yield strength."""

    def __init__(self, basic: BasicSystem, loads: list[SpanLoads], strength: Array, options: Options) -> None:
        self.basic, self.beams, self.loads, self.strength, self.options = basic, basic.beams, loads, strength, options
        beams = self.beams
        first, last = beams.along_member(basic.first), beams.along_member(basic.last)
        self.section = wall_loss.weakest_section(beams.section, beams.end_section, beams.bands, first, last)
        self.round = isinstance(self.section, Tube)
        self.bending = Bending.of(self.section)
        self.spans = WEIGHTS[:, None] * beams.length[:, None]
        self.sites = [(site, site.crack) for site in beams.cracks if site.crack is not None]
        self._half_angles = self._crack_angles = np.zeros((len(beams), 2, 1))
        for site, crack in self.sites:
            here = (np.arange(len(beams)) == site.element)[:, None, None] & (np.arange(2) == site.end)[:, None]
            assert crack.half_angle is not None
            angle = beams.angle_to(site, crack.direction, crack.orientation)
            self._half_angles = np.where(here, np.radians(crack.half_angle), self._half_angles)
            self._crack_angles = np.where(here, angle, self._crack_angles)

    def arrays(self, bows: Bows, directions: Array, hinges: JointHinges | None, cracked: bool) -> PlasticArrays:
        """With the members' `bows`, and the `directions` of these.

        If the model is `cracked`, the ends have their own fibres.
        """
        beams, member = self.beams, self.beams.member
        middle = beams.section_at(np.full((1, 1, 1), 0.5))
        body = fibres.ring(directions[member, None]) if self.round else fibres.grid(middle)
        patterns = [body]
        if cracked or hinges:
            for end in (0, 1):
                half, angle = self._half_angles[:, end, None], self._crack_angles[:, end, None]
                patterns.append(np.where(half[:, None] > 0, fibres.ring(angle, half), body) if self.sites else body)
        stations = self._sections(body, patterns[1:] if self.sites else [])
        stations[fields.BOW], stations[fields.BOW + 1], geometry = self._bowed(bows)
        if hinges:
            more, shapes = self._joints(hinges, body.shape[1])
            every = np.zeros((1, SECTIONS, 1))
            stations = [
                joined([own + every, extra + np.zeros((1, 2, 1))], 1) for own, extra in zip(stations, more, strict=True)
            ]
            patterns += shapes
        flexibility, loads = self._beyond_stations(stations)
        return PlasticArrays(geometry, stations, joined([p[:, None] for p in patterns], 1), flexibility, loads)

    def _sections(self, body: Array, ends: list[Array]) -> list[Array]:
        """The fields of the stations. The fibres' modulus is that which gives their levers the bending stiffness."""
        section, bending, strength, young = self.section, self.bending, self.strength, self.section.material.young
        in_compression = in_bending = np.ones((1, 1, 1))
        if self.round and self.options.local_buckling:
            in_compression, in_bending = local_buckling_shares(section.diameter / section.thickness, strength / young)
        # A ring whose two sides differ in strength has this share of its plastic moment.
        lopsided = (1 + in_compression) / 2 * np.sin(np.pi / (1 + in_compression))
        y, z = (modulus / section.area * in_bending / lopsided for modulus in bending.modulus)
        means = fibres.moments(body[..., :1] if self.round else body)
        rigidity = young * np.minimum(bending.inertia[0] / (y * y * means[2]), bending.inertia[1] / (z * z * means[4]))
        extent = np.abs(body[:, :, :2, :1] if self.round else body[:, :, :2]).max(axis=1, keepdims=True)
        radius = fibres.RING_RADIUS * y if self.round else np.hypot(extent[:, :, 0] * y, extent[:, :, 1] * z)
        yield_strain, left = strength * section.area / rigidity, np.ones((1, 1, 1))
        if ends:
            each = zip(means, *(fibres.moments(pattern) for pattern in ends), strict=True)
            means = [joined([np.repeat(inner, INNER, axis=1), first, last], 1) for inner, first, last in each]
            left = joined([np.ones((1, INNER, 1)), 1 - self._half_angles / np.pi], 1)
        out = [np.zeros((1, 1, 1))] * fields.FIELDS
        out[fields.PLACE], out[fields.SPAN], out[fields.ROUND] = self.basic.places, self.spans, out[0] + self.round
        out[fields.ELASTIC : fields.ELASTIC + 6] = _stiffness(rigidity * left, means, y, z)
        out[fields.TENSION], out[fields.COMPRESSION] = yield_strain, yield_strain * in_compression
        out[fields.RADIUS], out[fields.LEVERS], out[fields.LEVERS + 1] = radius, y, z
        out[fields.STRESSING] = 1 / (section.area * strength * in_compression)
        for plane, (outer, inertia) in enumerate(zip(bending.outer, bending.inertia, strict=True), 1):
            out[fields.STRESSING + plane] = outer / (inertia * strength * in_bending)
        if (limit := self.options.strain_limit) is not None:
            # A hinge at an end has no length of its own, so its strain is the mean over one diameter.
            smeared = np.where(_AT_END, np.minimum(self.spans / (2 * np.maximum(*bending.outer)), 1), 1) / limit
            out[fields.STRETCHING : fields.STRETCHING + 3] = [smeared * part for part in (left < 1, *bending.outer)]
            out[fields.MEAN_STRETCH] = WEIGHTS[None, :, None] / limit
        return out

    def _bowed(self, bows: Bows) -> tuple[Array, Array, Array]:
        """The bow at the stations, from each element's own chord, and the geometry of that chord."""
        beams, places = self.beams, PLACES[None, :, None]
        first, last = bows.at(beams.member, beams.fraction[:, :, None]).swapaxes(0, 1)
        rise = last - first
        own = bows.at(beams.member, beams.along_member(places)) - first[:, None] - rise[:, None] * places[:, :, None]
        chord, y, z = beams.axes[:, 0] * beams.length[:, None], beams.axes[:, 1], beams.axes[:, 2]
        if np.diff(beams.fraction).min() < 1 or np.diff(bows.stretch, axis=1).min() < 1:
            chord = chord + rise[:, :1] * y + rise[:, 1:] * z
            z = cross(*np.broadcast_arrays(chord, y))
            z = z / norm(z)[:, None]
            y = cross(z, chord) / norm(chord)[:, None]
        arms = np.zeros((1, 6, 1)) if beams.arms is None else beams.arms.reshape(len(beams), 6, -1)
        geometry = joined([chord, y, z, arms, norm(chord)[:, None], np.ones((1, 1, 1))], 1)
        return own[:, :, 0], own[:, :, 1], geometry

    def _joints(self, hinges: JointHinges, count: int) -> tuple[list[Array], list[Array]]:
        """The fields and the patterns of the two stations that stand for joints, each of `count` fibres."""
        beams, section = self.beams, self.beams.weakest_section
        there = (beams.fraction == [0, 1])[:, :, None] & np.isfinite(hinges.tension[beams.member])
        stout, gyration = _UNBREAKABLE * self.strength * section.area, np.sqrt(section.inertia_y / section.area)
        angle, pull, push, in_plane, out_of_plane = (
            np.where(there, values[beams.member], otherwise)
            for values, otherwise in zip(
                vars(hinges).values(), (0.0, stout, stout, stout * gyration, stout * gyration), strict=True
            )
        )
        # With no axial force, a solid strip bends about the line that balances its two strengths. Two flanges cannot.
        levers = in_plane * (pull + push) / (2 * pull * push), out_of_plane / np.minimum(pull, push)
        patterns = [fibres.joint(*(part[:, end, None] for part in (angle, *levers))) for end in (0, 1)]
        means = [joined(list(pair), 1) for pair in zip(*map(fibres.moments, patterns), strict=True)]
        rigidity = section.material.young * np.maximum(section.area, section.inertia_y / np.minimum(*levers) ** 2)
        out = [np.zeros((1, 1, 1))] * fields.FIELDS
        out[fields.PLACE], out[fields.SPAN] = PLACES[None, INNER:, None], self.spans[:, INNER:]
        out[fields.ELASTIC : fields.ELASTIC + 6] = _stiffness(rigidity, means, 1.0, 1.0)
        out[fields.TENSION], out[fields.COMPRESSION] = pull / rigidity, push / rigidity
        out[fields.RADIUS], out[fields.LEVERS] = np.hypot(2 * levers[0], levers[1]), np.ones((1, 1, 1))
        out[fields.LEVERS + 1] = out[fields.LEVERS]
        return out, [np.pad(pattern, ((0, 0), (0, count - fibres.RING), (0, 0), (0, 0))) for pattern in patterns]

    def _beyond_stations(self, stations: list[Array]) -> tuple[Array, Array]:
        """The flexibility and the loads of the elements: the elastic beam's, less what the stations give of them."""
        count, places = len(self.beams), stations[fields.PLACE]
        upper = np.broadcast_arrays(*stations[fields.ELASTIC : fields.ELASTIC + 6], places, np.zeros((count, 1, 1)))
        size, samples = upper[0].shape[1:]
        stiffness = np.empty((count * size, 3, 3, samples))
        for (i, j), term in zip(_UPPER, upper, strict=False):
            stiffness[:, i, j] = stiffness[:, j, i] = term.reshape(-1, samples)
        shares = np.zeros((count, size, 3, 6, places.shape[-1]))
        shares[:, :, 0, 0] = 1
        for plane in (1, 2):
            shares[:, :, plane, 1 + plane], shares[:, :, plane, 3 + plane] = 1 - places, places
        strains = product(invert(stiffness), shares.reshape(count * size, 3, 6, -1)).reshape(count, size, 3, 6, -1)
        strains = (strains * stations[fields.SPAN][:, :, None, None]).reshape(count, 3 * size, 6, -1)
        flexibility = self.basic.flexibility - product(transpose(shares.reshape(count, 3 * size, 6, -1)), strains)
        rows = []
        for loads in self.loads:
            forces = joined([loads.sections, loads.sections[:, INNER:]], 1).reshape(count, FORCES, -1)
            rows.append(
                joined([forces, loads.deformation - apply(transpose(strains), forces[:, : 3 * size])], 1)[:, None]
            )
        return flexibility, joined(rows, 1)

    def shear_share(self, forces: Array) -> Array:
        """The share of its plastic strength that shear and torsion take at each end, of section forces there.

        Any other section is taken to shear on half its area. Nothing is known of a general one's strength in torsion.
        """
        section = self.beams.section_at(WHOLE)
        if isinstance(section, Tube):
            shearing, twisting = 2 / np.pi * section.area, np.pi / 2 * Bending.of(section).modulus[0]
        elif isinstance(section, Rectangle):
            short = np.minimum(section.width, section.height)
            shearing, twisting = section.area, short * (section.area - short**2 / 3) / 2
        else:
            shearing, twisting = section.area / 2, getattr(section, "plastic_torsion_modulus", np.inf)
        share = np.hypot(forces[:, :, 1], forces[:, :, 2]) / shearing + np.abs(forces[:, :, 3]) / twisting
        return share * np.sqrt(3) / (self.strength * (1 - self._half_angles / np.pi))

    def fracture(self, toughness: Value) -> Array:
        """The `cracks` of `arrays.Structure`."""
        forces = joined([self.basic.ends, *(loads.ends[:, :, :, None] for loads in self.loads)], 3)
        found = {}
        for site, crack in self.sites:
            assert crack.half_angle is not None and isinstance(site.tube, Tube)
            place, half_angle = (site.element, site.end), np.maximum(crack.half_angle, _NO_CRACK)
            slope = compliance_slope(site.tube, half_angle, crack.restraint).reshape(6, 6, -1) / toughness**2
            axes = crack_axes(np.cos(self._crack_angles[place]), np.sin(self._crack_angles[place]), site.end == 1)
            found[place] = joined([product(axes, forces[place][None])[0], np.pad(slope, ((0, 0), (0, 2), (0, 0)))], 0)
        out = np.zeros((len(self.beams), 2, 12, 8, max((item.shape[-1] for item in found.values()), default=1)))
        for place, item in found.items():
            out[place] = item
        return out


def _stiffness(rigidity: Array, means: list[Array], y: Array | float, z: Array | float) -> list[Array]:
    return [
        rigidity * term
        for term in (1.0, means[0] * y, means[1] * z, means[2] * y * y, means[3] * y * z, means[4] * z * z)
    ]
