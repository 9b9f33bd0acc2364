"""The frame in a SACS deck: joints, supports and members, after the SACS 2024 and Seastate manuals."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from ...common.constants import COMPONENTS, GRAVITY
from ...common.errors import InputError
from ...elements import Section, Tube
from ..mesh import MAX_MEMBERS, Line
from ..unread import counted, some
from .decks import Axes, Notes, Point, Run, area_of, axes_of, between, plus, released, scaled
from .lines import Lines
from .sacs_loads import read_loads
from .sacs_sections import Segment, library_mass, read_groups, segment_lengths
from .sacs_text import Card, Deck, each

_FIXITIES = {"FIXED": "111111", "PILEHD": "111111", "PINNED": "111000"}
_HARMLESS = re.compile(r"TITLE|LOADLB|UCPART|CODE|PCODE|REDES.*|RFLRFD|HYDRO|SPAN|SLVOPT|REP.*|PSTIF|S..GRP|.* .*")
"""Cards of reports and of SACS's own checks, and those that only describe plates, shells and solids."""
_WEIGHTS = ("WGTJT", "WGTFP", "WGTNS")
_TIES = ("RETAIN", "MASTER")
"""Cards that make joints move together, which a structure may need to stand."""
_VERTICAL = 1e-4
"""The lean under which a member's local z is along +Y."""
_LEANING = 0.05
"""Above this lean, SACS's default axes are ours."""


def read_sacs(source: str, text: str) -> Lines:
    """Nodes are the joints, and members are named by theirs, as "101-201". All is in SI."""
    notes = Notes(source)
    lines = _Reader(Deck(text, notes)).read()
    notes.give()
    return lines


def _axes(along: Point, towards: Point | None = None, roll: float = 0.0) -> Axes:
    upright = math.hypot(along[0], along[1]) < _VERTICAL * abs(along[2])
    x, y, z = axes_of(along, towards or ((0.0, 1.0, 0.0) if upright else (0.0, 0.0, 1.0)))
    if not roll:
        return x, y, z
    cos, sin = math.cos(math.radians(roll)), math.sin(math.radians(roll))
    return x, plus(scaled(y, cos), z, sin), plus(scaled(z, cos), y, -sin)


def _flagged(card: Card, first: int) -> list[str]:
    flags = card.text[first - 1 : first + 5]
    if not flags.strip(" 0"):
        return []
    if flags.strip(" 01"):
        raise InputError(f"its releases in columns {first} to {first + 5} must be 0 or 1, not {flags!r}")
    return [name for name, flag in zip(COMPONENTS, flags, strict=False) if flag == "1"]


class _Reader:
    def __init__(self, deck: Deck) -> None:
        self.deck, self.units, self.notes = deck, deck.units, deck.notes
        self.lines = Lines(theory="timoshenko" if deck.options.word(23, 24) == "SD" else "euler")
        self.hinged = deck.options.word(21, 22) != "FX"
        self.joints: dict[str, Point] = {}
        self.runs: dict[tuple[str, str], tuple[Run, Axes]] = {}
        self.offsets: dict[int, Card] = {}
        self.overrides: dict[tuple[str, ...], Card] = {}
        self.denser: dict[tuple[int, float], Section] = {}
        self.groups = read_groups(deck)
        self.buckling: dict[tuple[int, str], dict[str, float] | None] = {}

    def read(self) -> Lines:
        deck, lines, cards = self.deck, self.lines, defaultdict(list)
        for card in deck.take("JOINT"):
            cards[kind if (kind := card.word(55, 60)) in ("ELASTI", "PERSET") else "JOINT"].append(card)
        each(cards["JOINT"], self._add_joint)
        each(cards["ELASTI"], self._add_spring)
        lines.nodes.update(self.joints)
        each(deck.take("GRPOV", "MEMOV"), self._add_override)
        members = deck.take("MEMBER", "MEMBER OFFSETS")
        for before, card in pairwise([Card("", 0, ""), *members]):
            if card.name != "MEMBER":
                if before.name != "MEMBER":
                    raise InputError(f"{card}: it does not follow a MEMBER line")
                self.offsets[before.number] = card
        each((card for card in members if card.name == "MEMBER"), self._add_member)
        if not lines.members:
            raise InputError("it has no MEMBER lines. Name the model's file; a separate Seastate file is not read")
        read_loads(deck, lines, self.runs, cards["PERSET"])
        self._note_options()
        self._count_elements()
        self._count_the_rest()
        return lines

    def _joint(self, name: str) -> Point:
        if name not in self.joints:
            raise InputError(f"there is no JOINT {name!r}")
        return self.joints[name]

    def _add_joint(self, card: Card) -> None:
        name, fixity = card.word(7, 10), card.word(55, 60)
        point = plus(scaled(card.reals(12, 7, 3), self.units.length), card.reals(33, 7, 3), self.units.size)
        if not name or self.joints.setdefault(name, point) != point:
            raise InputError(f"joint {name!r} is defined twice" if name else "it has no name in columns 7 to 10")
        flags = _FIXITIES.get(fixity, card.text[54:60])
        if flags.strip(" 012F"):
            raise InputError(f"its fixity must be six of 0, 1 and 2, or one of {', '.join(_FIXITIES)}, not {fixity!r}")
        if held := [component for component, flag in zip(COMPONENTS, flags, strict=False) if flag in "1F"]:
            self.lines.supports[name] = held
        if fixity == "PILEHD":
            self.lines.groups.setdefault("pile_heads", []).append(name)
            self.notes.add(
                "pile heads are fixed, as in SACS without PSI; with `fixed` false, give them piles or springs", name
            )

    def _add_spring(self, card: Card) -> None:
        """A spring takes the place of a support. Two more joints may give its axes."""
        name = card.word(7, 10)
        here, rates = self._joint(name), np.array(card.reals(12, 7, 6))
        if (rates < 0).any():
            raise InputError("a spring's rate must be at least 0")
        along, towards = (plus(self._joint(j), here, -1) if j else None for j in (card.word(73, 76), card.word(77, 80)))
        turn = np.kron(np.eye(2), _axes(along, towards) if along else np.eye(3))
        matrix = turn.T @ np.diag(rates * np.repeat([self.units.spring, self.units.turning_spring], 3)) @ turn
        self.lines.springs.append((name, (matrix + matrix.T) / 2))
        held = self.lines.supports.pop(name, [])
        if held := [component for component in held if not rates[COMPONENTS.index(component)]]:
            self.lines.supports[name] = held

    def _add_override(self, card: Card) -> None:
        """Of Seastate's overrides, flooding and density are read where they hold for all load cases and segments."""
        keys: list[tuple[str, ...]] = [(card.word(8, 11), card.word(12, 15))]
        if card.name == "GRPOV":
            keys = [(name,) for name in card.word(8, 18).split() if name in self.groups]
        for key in keys:
            first = card if card.case else self.overrides.setdefault(key, card)
            if card.case or card.word(19) in ("N", "B") or card.word(27, 76) or first.text[19:26] != card.text[19:26]:
                reason = "GRPOV and MEMOV are read only for flooding and density, so these keep their own size, area, "
                self.notes.add(f"{reason}growth and coefficients", "-".join(key))

    def _add_member(self, card: Card) -> None:
        ends, group = (card.word(8, 11), card.word(12, 15)), card.word(17, 19)
        if group not in self.groups:
            raise InputError(f"there is no GRUP {group!r}")
        if ends in self.runs or ends[0] == ends[1]:
            raise InputError(f"member {'-'.join(ends)} {'is defined twice' if ends in self.runs else 'has one joint'}")
        name, segments, lines = "-".join(ends), self.groups[group], self.lines
        arms = self._arms(card, *map(self._joint, ends))
        start, end = (plus(self.joints[joint], arm) for joint, arm in zip(ends, arms, strict=True))
        axes, length = self._oriented(card, start, end), math.dist(start, end)
        usual = not card.word(36, 45) and math.hypot(*axes[0][:2]) > _LEANING
        places = [0.0, *accumulate(segment_lengths(segments, length, self.units.length))]
        names = [name] if len(segments) == 1 else [f"{name}.{count}" for count in range(1, len(segments) + 1)]
        if len(lines.members) > MAX_MEMBERS or any(piece in lines.members for piece in names):
            raise InputError(f"member {name} has the name of another, or is past the limit of {MAX_MEMBERS:,}")
        lines.nodes.update({n: between(start, end, at / length) for n, at in zip(names[:-1], places[1:], strict=False)})
        nodes = [ends[0], *names[:-1], ends[1]]
        hinges = (released(_flagged(card, 23), _flagged(card, 29)) if self.hinged else None) or {}
        overrides = [self.overrides[key] for key in (ends, ends[::-1], (group,)) if key in self.overrides]
        for index, (piece, segment) in enumerate(zip(names, segments, strict=True)):
            sides = [side for side, last in (("start", 0), ("end", len(names) - 1)) if index == last]
            floods = [*(o.word(20) for o in overrides), card.word(46), segment.card.word(70), self.deck.water.word(13)]
            densities = [*(o.real(21, 26) for o in overrides), card.real(65, 70)]
            density = next(filter(None, densities), 0.0) * self.units.density
            if (alike := (id(segment), card.text[46:59])) not in self.buckling:
                self.buckling[alike] = self._buckling(card, segment)
            lines.members[piece] = Line(
                nodes[index],
                nodes[index + 1],
                self._with_density(segment.section, density),
                self._with_density(segment.end_section, density),
                up=None if usual else axes[2],
                releases={side: hinges[side] for side in sides if hinges.get(side)} or None,
                offsets={side: arm for side in sides if any(arm := arms[side == "end"])} or None,
                flooded=next(filter(None, floods), "N") == "F",
                extra_mass=segment.extra_mass,
                buckling=self.buckling[alike],
                lacks=None if segment.section else segment.label,
            )
            if segment.label and segment.label not in self.groups:
                lines.member_groups.setdefault(segment.label, []).append(piece)
            if segment.section is None and (mass := library_mass(segment.label)):
                lines.section_masses[segment.label] = mass
        for label in (group, name)[: len(names)]:
            lines.member_groups.setdefault(label, []).extend(names)
        if card.word(22) or segments[0].card.word(30):
            self.notes.add("gap members carry both tension and compression, as in SACS's linear analysis", name)
        self.runs[ends] = Run(list(zip(names, places, places[1:], strict=False))), axes

    def _oriented(self, card: Card, start: Point, end: Point) -> Axes:
        towards = plus(self._joint(joint), start, -1) if (joint := card.word(42, 45)) else None
        return _axes(plus(end, start, -1), towards, card.real(36, 41))

    def _arms(self, card: Card, start: Point, end: Point) -> list[Point]:
        """Local offsets are in the axes of the line between the joints."""
        kind, given = card.word(7), self.offsets.get(card.number)
        if (kind in ("1", "2")) != (given is not None):
            raise InputError("1 or 2 in column 7 and a MEMBER OFFSETS line go together, and it has only one of the two")
        if given is None:
            return [(0.0, 0.0, 0.0)] * 2
        arms = [scaled(given.reals(first, 6, 3), self.units.size) for first in (36, 54)]
        if kind == "2":
            x, y, z = self._oriented(card, start, end)
            arms = [plus(plus(scaled(x, a), y, b), z, c) for a, b, c in arms]
        return arms

    def _with_density(self, section: Section | None, density: float) -> Section | None:
        if section is None or not density:
            return section
        if (key := (id(section), density)) not in self.denser:
            self.denser[key] = replace(section, material=replace(section.material, density=density))  # type: ignore[type-var]
        return self.denser[key]

    def _buckling(self, card: Card, segment: Segment) -> dict[str, float] | None:
        """A member has one K and one length here, so they are those of the axis with the longer buckling length."""
        own, factors = card.reals(52, 4, 2), segment.card.reals(52, 4, 2)
        if card.word(47) == "L" and all(own):
            factor, length = max(zip((k or 1.0 for k in factors), own, strict=True), key=math.prod)
            keys = {"length_factor": factor, "unbraced_length": length * self.units.length}
        else:
            factors = factors if card.word(47) == "L" else [a or b for a, b in zip(own, factors, strict=True)]
            keys = {"length_factor": max(k or 1.0 for k in factors)} if any(factors) else {}
            if card.word(47) == "L" and any(own):
                self.notes.add("a buckling length about one axis only is not read, as on", f"line {card.number}")
        if isinstance(segment.section, Tube) and (spacing := segment.card.real(60, 64)):
            keys["ring_spacing"] = spacing * self.units.length
        return keys or None

    def _note_options(self) -> None:
        """Those that change SACS's answers, and that a study asks for in its own way."""
        if self.deck.options.word(17, 18) in ("PD", "P2", "PF"):
            self.notes.add("OPTIONS asks for P-delta, which an analysis has only if you set its `second_order`")
        if self.deck.options.word(69, 70) in ("JF", "MF", "BF"):
            self.notes.add("OPTIONS asks for flexible joints, which are rigid unless you give them a flexibility")

    def _count_elements(self) -> None:
        groups, masses = {card.word(7, 9): card for card in reversed(self.deck.take("PGRUP"))}, []

        def weigh(card: Card) -> None:
            group = groups.get(card.word(28, 30), Card("", 0, ""))
            corners = [self._joint(name) for at in (12, 16, 20, 24) if (name := card.word(at, at + 3))]
            thickness = (card.real(33, 38) or group.real(11, 16)) * self.units.size
            density = (card.real(70, 74) or group.real(73, 80)) * self.units.density or 7849.0
            masses.append(area_of(corners) * thickness * density)

        each(self.deck.take("PLATE"), weigh)
        parts = [counted(len(masses), "plate", sum(masses))] if masses else []
        parts += [counted(len(cards), name.lower()) for name in ("SHELL", "SOLID") if (cards := self.deck.take(name))]
        parts += [counted(len(cards), f"{name} line") for name in _TIES if (cards := self.deck.take(name))]
        if self.deck.options.word(9) == "I":
            parts.append("the superelement that OPTIONS brings in")
        self.lines.leave_out(parts, self.notes.add)

    def _count_the_rest(self) -> None:
        parts = []
        for name, cards in self.deck.cards.items():
            if not _HARMLESS.fullmatch(name):
                weighed = [card for card in cards if name in _WEIGHTS and card.word(6) != "2"]
                weights: list[float] = []
                each(weighed, lambda card, found=weights: found.append(card.real(11, 17)))  # type: ignore[misc]
                cases = some(card.case for card in cards if card.case)
                part = counted(len(cards), f"{name} line", sum(weights) * self.units.force / GRAVITY)
                parts.append(part + (f" in load cases {cases}" if cases else f" from line {cards[0].number}"))
        if parts:
            self.notes.add(f"these are not read, so give what they hold in the study: {'; '.join(parts[:50])}")
