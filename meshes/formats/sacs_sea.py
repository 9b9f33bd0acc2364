"""The water of a SACS deck: LDOPT, CDM and MGROV become a sea, and each load case's WAVE and CURR a storm."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ... import loads
from ...common.errors import InputError, located
from .decks import FOOT, INCH
from .lines import Lines
from .sacs_text import SYSTEMS, Card, Deck, each

_KNOT = 1852 / 3600
_SEA_WATER = 64.2 * SYSTEMS["EN"].density
_DEFAULT_TABLE = (
    (12, 0.610, 1.39),
    (24, 0.665, 1.40),
    (48, 0.720, 1.45),
    (72, 0.756, 1.67),
    (96, 0.781, 1.67),
    (120, 0.799, 1.71),
)
"""Seastate's Cd and Cm by the diameter in inches, for a deck with no CDM lines."""
_API = [0.65, 1.6, 1.05, 1.2]
"""Cd and Cm when clean, then when fouled."""
_STEPS = 8
"""Growth that varies with depth becomes this many bands."""
_MOST_ROWS = 20
_SAME_LEVEL = 1e-3


class _Ambiguous(InputError):
    """A load case's wave or current has no twin here."""


def read_sea(deck: Deck, lines: Lines, factors: dict[str, float], extreme: set[str], weighed: list[Card]) -> None:
    """`factors` multiply each load case's wave and current. `weighed` are the DEAD lines, which bring buoyancy."""
    with located(str(deck.water)):
        water = _Water(deck, lines)
    if water.depth <= 0 or deck.water.word(15, 16) not in ("", "Z", "+Z"):
        return
    cases: dict[str, list[Card]] = defaultdict(list)
    for card in deck.take("WAVE", "CURR"):
        if card.case not in factors:
            raise InputError(f"{card}: it comes before any LOADCN line, so it is in no load case")
        cases[card.case].append(card)
    for case, cards in cases.items():
        try:
            with located(f"load case {case}"):
                storm = water.storm(cards, factors[case])
            lines.storms[case] = replace(storm, operating=case not in extreme)
        except _Ambiguous as error:
            reason = str(error).partition(": ")[2]
            deck.notes.add(f"WAVE and CURR are not read where {reason}, so give a storm for load cases", case)
    each(weighed, water.check_buoyancy)
    lines.sea = water.sea()


class _Water:
    def __init__(self, deck: Deck, lines: Lines) -> None:
        self.deck, self.lines, self.units, self.notes = deck, lines, deck.units, deck.notes
        self.mudline, self.depth = (size * self.units.length for size in deck.water.reals(33, 8, 2))
        self.density = deck.water.real(17, 24) * self.units.density or _SEA_WATER
        self.lowest = min((point[2] for point in lines.nodes.values()), default=0.0)
        self.spreading: set[float] = set()
        self.seabed = self.mudline if self.mudline < 0 else -self.depth
        """Its z in the model. A sea's bed is below z = 0, so a deck whose mudline is not is lowered."""

    def _differs(self, card: Card, first: int, last: int, usual: float) -> bool:
        return bool(card.real(first, last)) and abs(card.real(first, last) * self.units.length - usual) > _SAME_LEVEL

    def storm(self, cards: list[Card], factor: float) -> "loads.Storm":
        waves, rows = ([card for card in cards if card.name == name] for name in ("WAVE", "CURR"))
        if len(waves) > 1 or len(rows) > _MOST_ROWS or factor <= 0:
            raise _Ambiguous("a case has several waves, too long a profile, or a factor below 0")
        if any(self._differs(w, 45, 50, self.mudline) for w in waves) or any(
            self._differs(row, 33, 40, self.mudline) for row in rows[:1]
        ):
            raise _Ambiguous("they move the mudline")
        card = waves[0] if waves else Card("WAVE", 0, "")
        depth = card.real(19, 24) * self.units.length or self.depth
        heading = card.real(39, 44) if waves else rows[0].real(25, 32)
        wave = self._wave(card) if waves else None
        current = self._current(rows, depth, heading, card.word(9, 12) == "STRE") if rows else None
        if wave is None and current is None:
            raise _Ambiguous("the water is still")
        if waves:
            self.spreading.add(card.real(5, 8) or 1.0)
        tide = self.seabed + depth if self._differs(card, 19, 24, self.depth) else None
        return loads.Storm(headings=[heading], wave=wave, current=current, tide=tide, dynamic_factor=factor)

    def _wave(self, card: Card) -> Any:
        theory, height, period = card.word(9, 12), card.real(13, 18) * self.units.length, card.real(25, 30)
        if card.real(31, 38) or not (period and height):
            raise _Ambiguous("a wave is not given by its height and period")
        if theory in ("AIRY", "AIRC"):
            return loads.Airy(height=height, period=period, stretching="vertical" if theory == "AIRY" else "none")
        if theory not in ("STOK", "STRE", "STRN"):
            raise _Ambiguous(f"the theory is {theory!r}")
        return (loads.Stokes if theory == "STOK" else loads.StreamFunction)(height=height, period=period)

    def _current(self, rows: list[Card], depth: float, heading: float, carries: bool) -> Any:
        first, english = rows[0], self.units is SYSTEMS["EN"]
        unit = {"": _KNOT if english else 1.0, "FPS": FOOT if english else None}.get(first.word(63, 65))
        towards = first.real(25, 32)
        if unit is None or first.real(5, 8):
            raise _Ambiguous("the current has an unknown unit, or a least speed in line with the wave")
        if any(row.real(25, 32, towards) != towards for row in rows):
            raise _Ambiguous("the current turns with depth")
        height = depth / 100 if first.word(67, 69) == "WDP" else self.units.length
        levels, speeds = [row.real(9, 16) * height - depth for row in rows], [row.real(17, 24) * unit for row in rows]
        if any(upper <= lower for lower, upper in pairwise(levels)):
            raise _Ambiguous("the current's levels do not rise")
        points = [(z, float(np.interp(z, levels, speeds))) for z in (*(z for z in levels if z < -_SAME_LEVEL), 0.0)]
        if not (speed := max((size for _, size in points), key=abs)):
            return None
        if first.word(57, 58) == "BC":
            self.notes.add("the current's blockage is not worked out, and is taken as 1 in load cases", str(first.case))
        return loads.Current(
            speed=speed,
            heading=towards - heading,
            profile=() if len(set(speeds)) == 1 else [(z, size / speed) for z, size in points],
            stretching="wheeler" if first.word(60, 61) in ("LN", "NL") else "vertical",
            blockage=1.0 if first.word(57, 58) == "BC" else first.real(41, 48) or 1.0,
            doppler=carries or first.word(71, 73) == "AWP",
        )

    def check_buoyancy(self, card: Card) -> None:
        case, storm = str(card.case), self.lines.storms.get(str(card.case))
        depth = self.depth if storm is None or storm.tide is None else storm.part("tide", 0) - self.seabed
        if self._differs(card, 21, 28, depth) or card.word(13, 20) or card.word(29, 44):
            self.notes.add("DEAD's own water level, density and flooding are not read in load cases", case)
        if card.word(45) not in ("", "M"):
            self.notes.add("buoyancy is by the marine method, and not by the rational one, in load cases", case)
        if card.word(47, 49) != "BML" and self.lowest < self.mudline - 1:
            self.notes.add("members below the mudline are buoyant, unlike in SACS, in load cases", case)

    def _rows(self, name: str) -> list[Card]:
        cards = self.deck.take(name)
        if local := [card.case for card in cards if card.case]:
            self.notes.add(f"the sea is the same in all load cases, so {name} is not read in", *local)
        if len(rows := [card for card in cards if not card.case]) > _MOST_ROWS:
            raise InputError(f"it has {len(rows)} {name} lines, above the limit of {_MOST_ROWS}")
        return rows

    def sea(self) -> "loads.Sea":
        if drop := self.mudline - self.seabed:
            self.lines.nodes = {name: (x, y, z - drop) for name, (x, y, z) in self.lines.nodes.items()}
            self.notes.add(f"the structure is lowered by {drop:g} m, so that still water is at z = 0")
        if len(self.spreading) > 1:
            self.notes.add(f"a sea has one kinematics factor, so all waves take the largest, {max(self.spreading):g}")
        rows = self._rows("CDM")
        by_roughness = any(card.word(5, 6) == "WE" for card in rows)
        drag, inertia, *fouled = [None] * 4 if by_roughness else self._coefficients(rows)
        bands = [
            band if by_roughness else replace(band, drag=fouled[0], inertia=fouled[1], roughness=None)
            for band in self._growth()
        ]
        return loads.Sea(
            depth=-self.seabed,
            tide=self.seabed + self.depth,
            density=self.density,
            drag=drag,
            inertia=inertia,
            coefficients="api" if by_roughness else None,
            marine_growth=bands,
            kinematics_factor=max(self.spreading, default=1.0),
        )

    def _coefficients(self, rows: list[Card]) -> list[Any]:
        """Clean and fouled Cd and Cm: the largest that the table gives to a member in the water."""
        if any(card.word(5, 6) == "AP" for card in rows):
            return _API
        table: list[list[float]] = []

        def add(card: Card) -> None:
            diameter, *values = card.reals(7, 6, 9)
            clean, fouled = values[0:4:2], values[4::2]
            table.append([diameter * self.units.size, *clean, *(a or b for a, b in zip(fouled, clean, strict=True))])
            if any(values[1::2]):
                self.notes.add("CDM's tangential coefficients are not read; give `axial_drag` in a sea of your own")

        each(rows, add)
        diameters, *columns = np.transpose(sorted(table) or [[d * INCH, *both, *both] for d, *both in _DEFAULT_TABLE])
        nodes, level = self.lines.nodes, self.seabed + self.depth
        wet = [m for m in self.lines.members.values() if min(nodes[m.start][2], nodes[m.end][2]) < level]
        sizes = [s.diameter for m in wet for s in (m.section, m.end_section) if s] or diameters
        found = [np.interp(sizes, diameters, column) for column in columns]
        largest = [float(values.max()) for values in found]
        if self.lines.storms and any(np.ptp(values) > 0.01 * values.max() for values in found):
            self.notes.add(
                "Cd and Cm vary with the diameter, and a sea has one of each. All members take the largest, "
                "{:.3g} and {:.3g} when clean and {:.3g} and {:.3g} when fouled".format(*largest)
            )
        return largest

    def _growth(self) -> list["loads.MarineGrowth"]:
        """A line with no top starts or ends a stretch over which the thickness varies."""
        units, rows, bands = self.units, self._rows("MGROV"), []
        for card, above in zip(rows, [*rows[1:], None], strict=False):
            with located(str(card)):
                foot = self.seabed + (card.real(33, 40) * units.length - self.mudline if card.real(33, 40) else 0.0)
                bottom, top, first = card.reals(9, 8, 3)
                last = first
                if not card.word(17, 24):
                    top, last = (above.real(9, 16), above.real(25, 32)) if above else (bottom, first)
                    if len(rows) == 1:
                        raise InputError("it has no top in columns 17 to 24")
                count = 1 if first == last else _STEPS
                levels = np.linspace(bottom, top, count + 1) * units.length + foot
                for step, (low, high) in enumerate(pairwise(levels.tolist())):
                    if low != high and (thickness := (first + (last - first) * (step + 0.5) / count) * units.size):
                        density = card.real(49, 56) * units.density or self.density
                        rough = card.real(41, 48) * units.size
                        bands.append(
                            loads.MarineGrowth(
                                bottom=low, top=high, thickness=thickness, density=density, roughness=rough
                            )
                        )
        return bands
