"""The sections of Nastran's property cards. Its element axes are our local axes: I1 is about z, and I2 about y."""

import math
from typing import NamedTuple

from ...common.errors import InputError
from ...elements import GeneralSection, Material, Rectangle, Section, Tube
from . import shapes
from .lines import Units
from .nastran_text import ROW, Card

PROPERTIES = ("PBAR", "PBARL", "PBEAM", "PBEAML", "PROD", "PTUBE")
_DIMENSIONS = {"ROD": 1, "TUBE": 2, "TUBE2": 2, "BAR": 2, "BOX": 4, "I": 6}
_STATION = ("YES", "YESA", "NO")


class Property(NamedTuple):
    """The sections at an element's ends, of which the second is None if alike, and its other mass in kg/m."""

    section: Section
    end_section: Section | None = None
    extra_mass: float = 0.0


def material(card: Card, units: Units) -> Material:
    """Of E, G and NU, two give the third. G comes before NU, which no beam of Nastran's uses."""
    young, shear, poisson = card.reals(1)
    if sum(bool(card.word(at)) for at in (1, 2, 3)) < 2:
        raise InputError(f"MAT1 {card.word(0)} needs two of E, G and NU")
    young = young or 2 * shear * (1 + poisson)
    poisson = young / (2 * shear) - 1 if shear else poisson
    return Material(young=young * units.stress, poisson=poisson, density=card.real(4) * units.inert(-3))


def read_property(card: Card, materials: dict[int, Card], units: Units) -> Property:
    """The property of a card of `PROPERTIES`, or of a CONROD. What seaframe has no section for is an error."""
    at = 3 if card.name == "CONROD" else 1
    if card.whole(at) not in materials:
        raise InputError(f"there is no MAT1 {card.word(at)}")
    stuff = material(materials[card.whole(at)], units)
    if card.name in ("PBARL", "PBEAML"):
        return _by_dimensions(card, stuff, units)
    if card.name in ("PBAR", "PBEAM"):
        return _by_constants(card, stuff, units)
    if card.name == "PTUBE":
        wall = card.real(3) or card.real(2) / 2
        first, last = (
            Tube(diameter=diameter * units.length, thickness=wall * units.length, material=stuff) if diameter else None
            for diameter in (card.real(2), card.real(5))
        )
        if first is None:
            raise InputError("it has no diameter")
        return Property(first, last, card.real(4) * units.inert(-1))
    # A rod has no bending, so any inertia serves between its hinges: that of a round bar gives it an outline too.
    diameter = (4 / math.pi * max(card.real(at + 1), 0)) ** 0.5 * units.length
    bar = Tube(diameter=diameter, thickness=diameter / 2, material=stuff)
    return Property(bar, None, card.real(at + 4) * units.inert(-1))


def _by_dimensions(card: Card, stuff: Material, units: Units) -> Property:
    if (kind := card.word(3)) not in _DIMENSIONS or card.word(2) not in ("", "MSCBML0", "MSCBMLO"):
        raise InputError(f"its shape {kind:.16} is none of {', '.join(_DIMENSIONS)}")
    count = _DIMENSIONS[kind] + 1
    first = last = card.reals(ROW, count)
    for at in range(ROW + count, len(card.fields) if card.name == "PBEAML" else 0, count + 2):
        if card.real(at + 1, 1.0) == 1:
            last = [card.real(at + 2 + step, size) for step, size in enumerate(last)]
        elif any(card.reals(at + 2, count)):
            raise InputError("it changes at a station between its ends")
    start, end = (_shape(kind, [size * units.length for size in sizes[:-1]], stuff) for sizes in (first, last))
    return Property(start, None if first[:-1] == last[:-1] else end, (first[-1] + last[-1]) / 2 * units.inert(-1))


def _shape(kind: str, sizes: list[float], stuff: Material) -> Section:
    """DIM1 of a bar or a box lies along z, and that of an I along y."""
    if kind == "BAR":
        return Rectangle(width=sizes[1], height=sizes[0], material=stuff)
    if kind == "BOX":
        return shapes.box(sizes[1], sizes[0], sizes[2], sizes[3], stuff)
    if kind == "I":
        if (sizes[1], sizes[4]) != (sizes[2], sizes[5]):
            raise InputError("its flanges differ")
        return shapes.girder(sizes[0], sizes[1], sizes[3], sizes[4], stuff)
    wall = sizes[0] - sizes[1] if kind == "TUBE" else sizes[-1]
    return Tube(diameter=2 * sizes[0], thickness=wall, material=stuff)


def _by_constants(card: Card, stuff: Material, units: Units) -> Property:
    """The points at which Nastran recovers stress give the outline."""
    if card.name == "PBAR":
        area, first_inertia, second_inertia, torsion, other = card.reals(2, 5)
        first = last = [area, first_inertia, second_inertia, card.real(2 * ROW + 2), torsion, other]
        points, shear = [card.reals(ROW, ROW)] * 2, card.reals(2 * ROW, 2)
    else:
        first, last, points, at = _beam_stations(card)
        shear = [card.real(at + step, 1.0) for step in (0, 1)]
        if any(card.reals(at + 2, 2 * ROW - 2)):
            raise InputError("it has shear relief, warping, or a neutral axis or a mass off its axis")
    if first[3] or last[3]:
        raise InputError("its axes are not principal")
    outlines = [[2 * max(map(abs, row[axis::2])) * units.length for axis in (0, 1)] for row in points]
    bounded, square = all(map(all, outlines)), units.length**2
    start, end = (
        GeneralSection(
            area=sizes[0] * square,
            inertia_z=sizes[1] * square**2,
            inertia_y=sizes[2] * square**2,
            torsion=sizes[4] * square**2,
            shear_area_y=shear[0] * sizes[0] * square or None,
            shear_area_z=shear[1] * sizes[0] * square or None,
            width=width if bounded else None,
            height=height if bounded else None,
            material=stuff,
        )
        for sizes, (width, height) in zip((first, last), outlines, strict=True)
    )
    return Property(start, None if first[:5] == last[:5] else end, (first[5] + last[5]) / 2 * units.inert(-1))


def _beam_stations(card: Card) -> tuple[list[float], list[float], list[list[float]], int]:
    """A PBEAM's constants at both ends, its stress points there, and the field of its shear factors."""
    first = last = card.reals(2, 6)
    at, points = ROW, [[0.0] * ROW] * 2
    if card.word(at) not in _STATION:
        at, points = at + ROW, [card.reals(at, ROW)] * 2
    while card.word(at) in _STATION:
        own_points = card.word(at) == "YES" and card.word(at + ROW) not in _STATION
        if card.real(at + 1, 1.0) == 1:
            last = [card.real(at + 2 + step, size) for step, size in enumerate(first)]
            if own_points and any(row := card.reals(at + ROW, ROW)):
                points = [points[0], row]
        elif any(card.reals(at + 2, 6)) and card.reals(at + 2, 6) != first:
            raise InputError("it changes at a station between its ends")
        at += ROW * (1 + own_points)
    return first, last, points, at
