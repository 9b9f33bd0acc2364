"""The sections and member groups of a SACS deck. Its local axes are ours: depth is along z."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from ...common.errors import InputError, located
from ...elements import Box, GeneralSection, ISection, Material, Rectangle, Section, Tube
from . import shapes
from .decks import FOOT, POUND, isotropic, matched
from .sacs_text import SYSTEMS, Card, Deck, each

_CONSTANTS = {"area": (19, 24, 2), "torsion": (25, 32, 4), "inertia_y": (33, 40, 4), "inertia_z": (41, 48, 4)}
"""The columns of each constant that a SECT line may override, and its power of length."""
_SIZES = ((50, 55), (56, 60), (61, 66), (67, 71), (72, 76))
_ENGLISH = SYSTEMS["EN"]
_STEEL = [size * _ENGLISH.stress for size in (29_000, 11_200, 36)]
"""SACS's default E, G and yield strength."""
_STEEL_DENSITY, _GROUT_DENSITY = 490 * _ENGLISH.density, 150 * _ENGLISH.density
_TUBE_SHEAR = 0.5
_ROUNDING = 0.02
"""A tube whose given constants are within this of those of its dimensions is still that tube."""
_ROLLED = re.compile(r"(?:W|M|S|HP|C|MC|WT|MT|ST)([0-9.]+)X([0-9]+\.?[0-9]*)")
_DEEPEST_IN_INCHES = 50
MOST_SEGMENTS = 20


@dataclass(frozen=True)
class Segment:
    """A stretch of a group's members. One whose section is not read has only that section's `label`."""

    card: Card
    label: str
    section: Section | None
    end_section: Section | None = None
    extra_mass: float = 0.0
    length: float = 0.0
    cone: bool = False


def library_mass(label: str) -> float | None:
    """The kg/m that a rolled section's name gives: W24X162 weighs 162 lb/ft, and W610X241 241 kg/m."""
    if not (match := _ROLLED.fullmatch(label)) or match[1].count(".") > 1 or match[1] == ".":
        return None
    return float(match[2]) * (POUND / FOOT if float(match[1]) < _DEEPEST_IN_INCHES else 1.0)


def read_groups(deck: Deck) -> dict[str, list[Segment]]:
    """The segments of each group that a member uses, from joint A."""
    return _Groups(deck).read()


class _Groups:
    def __init__(self, deck: Deck) -> None:
        self.deck, self.units, self.notes = deck, deck.units, deck.notes
        self.shapes = {card.word(6, 12): card for card in reversed(deck.take("SECT"))}
        self.used = {card.word(17, 19) for card in deck.cards.get("MEMBER", ())}
        self.elastic = list(_STEEL)
        self.groups: dict[str, list[Segment]] = defaultdict(list)

    def read(self) -> dict[str, list[Segment]]:
        each(self.deck.take("GRUP"), self._add)
        joined = {}
        for name, segments in self.groups.items():
            with located(f"GRUP {name}"):
                if len(segments) > MOST_SEGMENTS:
                    raise InputError(f"it has {len(segments)} lines, above the limit of {MOST_SEGMENTS}")
                joined[name] = _turn_cones(_tapered(segments))
        return joined

    def _add(self, card: Card) -> None:
        """A blank E, G or yield strength is the last that was given."""
        units, name, label = self.units, card.word(6, 8), card.word(10, 16)
        given = zip(card.reals(31, 5, 3), (1e3, 1e3, 1.0), self.elastic, strict=True)
        self.elastic = [size * times * units.stress or last for size, times, last in given]
        if name not in self.used:
            return
        usual = self.deck.water.real(25, 32) * units.density or _STEEL_DENSITY
        density = card.real(71, 76) * units.density if card.word(71, 76) else usual
        material = isotropic(self.elastic[0], self.elastic[1], density, self.elastic[2], self.notes, f"GRUP {name}")
        segment = Segment(card, label, None, length=card.real(77, 80))
        if segment.length < 0:
            raise InputError("a segment's length must be above 0")
        if not label:
            diameter, wall = (size * units.size for size in card.reals(18, 6, 2))
            segment = replace(segment, section=_tube(diameter, wall, material))
        elif label in self.shapes:
            with located(f"SECT {label} on line {self.shapes[label].number}"):
                segment = self._shaped(segment, self.shapes[label], material)
        self.groups[name].append(segment)

    def _shaped(self, segment: Segment, card: Card, material: Material) -> Segment:
        kind, unit = card.word(16, 18), self.units.size
        a, b, c, d, e = (card.real(*columns) * unit for columns in _SIZES)
        stated = {key: card.real(first, last) * unit**power for key, (first, last, power) in _CONSTANTS.items()}
        given: dict[str, Any] = {key: size for key, size in stated.items() if size}
        section: Section | None = None
        if kind in ("TUB", "CON"):
            return self._round(segment, kind, (a, b, c, d), given, material)
        if kind in ("WF", "WFC", "PLG"):
            section = matched(ISection(width=a, flange=b, height=c, web=d, material=material), given)
            if kind == "PLG" and 0 < (web := segment.card.real(24, 29) * self.units.stress) < self.elastic[2]:
                section = replace(section, material=replace(material, yield_strength=web))
        elif kind == "BOX":
            section = matched(Box(height=a, web=b, width=c, flange=d, material=material), given)
        elif kind == "PRI":
            outline: dict[str, Any] = {"height": a, "width": c} if a and c else {}
            own = {} if len(given) == len(_CONSTANTS) else _constants(Rectangle(height=a, width=c, material=material))
            shear: dict[str, Any] = {"shear_area_y": d * unit or None, "shear_area_z": e * unit or None}
            section = GeneralSection(**own | given | outline | shear, material=material)
        elif kind in ("TEE", "CHL", "ANG"):
            section = replace(shapes.open_shape(kind, a, b, c, c if kind == "ANG" else d, material), **given)
            self.notes.add(
                "these bend about their local axes without twisting, as if they were symmetric", segment.label
            )
        return replace(segment, section=section)

    def _round(
        self, segment: Segment, kind: str, sizes: tuple[float, ...], given: dict[str, float], material: Material
    ) -> Segment:
        diameter, wall, other, inner_wall = sizes
        first = last = _tube(diameter, wall, material)
        own, grout = _constants(first), 0.0
        if kind == "CON":
            last = _tube(other, wall, material)
        elif other:
            pile = _tube(other, inner_wall, material)
            if other > diameter - 2 * wall:
                raise InputError("its inner tube does not fit inside the outer one")
            own = {key: size + getattr(pile, key) for key, size in own.items()}
            grout = _GROUT_DENSITY * math.pi / 4 * ((diameter - 2 * wall) ** 2 - other**2)
        ends = {key: sorted(getattr(tube, key) for tube in (first, last)) for key in given}
        if (kind == "CON" or not other) and all(
            low * (1 - _ROUNDING) <= given[key] <= high * (1 + _ROUNDING) for key, (low, high) in ends.items()
        ):
            return replace(segment, section=first, end_section=None if last is first else last, cone=kind == "CON")
        self.notes.add(
            "these are grouted, or have other constants than their dimensions give. They become general sections, "
            "which are flooded and have no checks of tubes or joints; to have a tube instead, give it in `sections`",
            segment.label,
        )
        own |= given
        width, shear = (first.diameter + last.diameter) / 2, _TUBE_SHEAR * own["area"]
        general = GeneralSection(
            **own, shear_area_y=shear, shear_area_z=shear, width=width, height=width, material=material
        )
        return replace(segment, section=general, extra_mass=grout)


def _tube(diameter: float, wall: float, material: Material) -> Tube:
    return Tube(diameter=diameter, thickness=wall, material=material, shear_factor=_TUBE_SHEAR)


def _constants(section: Section) -> dict[str, Any]:
    return {key: getattr(section, key) for key in _CONSTANTS}


def _tapered(lines: list[Segment]) -> list[Segment]:
    """A B line tapers to the next line's section, and an E line from the last one's. Side by side, they are one."""
    marks, segments = ["", *(line.card.word(9) for line in lines), ""], []
    for index, line in enumerate(lines):
        before, mark, after = marks[index : index + 3]
        if (mark, index) in (("B", len(lines) - 1), ("E", 0)):
            raise InputError(f"{line.card} has {mark} in column 9, and no line for the other end of its taper")
        if mark == "B":
            length = line.length + lines[index + 1].length * (after == "E")
            segments.append(_taper(replace(line, length=length), line, lines[index + 1]))
        elif mark != "E":
            segments.append(line)
        elif before != "B":
            segments.append(_taper(line, lines[index - 1], line))
    return segments


def _taper(own: Segment, first: Segment, last: Segment) -> Segment:
    if own.section is None or first.section is None or last.section is None:
        return replace(own, section=None, label=first.label if first.section is None else last.label)
    if type(first.section) is not type(last.section):
        raise InputError(f"{own.card} tapers between sections of two kinds")
    start, end = (replace(side.section, material=own.section.material) for side in (first, last))  # type: ignore[type-var]
    return replace(own, section=start, end_section=end, cone=False)


def _turn_cones(segments: list[Segment]) -> list[Segment]:
    """Among other segments, a cone lies the way that best matches their diameters."""
    for index, cone in enumerate(segments):
        if cone.cone and cone.section and cone.end_section:
            wanted = [(0, s.end_section or s.section) for s in segments[:index][-1:]]
            wanted += [(1, s.section) for s in segments[index + 1 :][:1] if not s.cone]
            ends = (cone.section.diameter, cone.end_section.diameter)
            kept, turned = (sum(abs(way[end] - s.diameter) for end, s in wanted if s) for way in (ends, ends[::-1]))
            if turned < kept:
                segments[index] = replace(cone, section=cone.end_section, end_section=cone.section)
    return segments


def segment_lengths(segments: list[Segment], length: float, unit: float) -> list[float]:
    """One blank takes the rest of the member. With none, they are fractions of it, or lengths that add up to it."""
    if len(segments) == 1:
        return [length]
    given = [segment.length for segment in segments]
    total, blanks = sum(given), given.count(0.0)
    if blanks == 1 and total * unit < length * (1 - 1e-6):
        return [size * unit or length - total * unit for size in given]
    if not blanks and (abs(total - 1) < _ROUNDING or abs(total * unit / length - 1) < _ROUNDING):
        return [size / total * length for size in given]
    raise InputError(
        f"it is {length:.4g} m long, and the segments of its group add up to {total * unit:.4g} m with {blanks} left "
        "blank. Leave one length blank in columns 77 to 80 of GRUP, and room for it"
    )
