"""The load cases and combinations of a SACS deck."""

import re
from collections import defaultdict

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError
from ...loads.applied import Buoyancy, Gravity, ImposedDisplacement, NodalLoad
from .decks import MAX_LOADS, Axes, Point, Run, scaled
from .lines import Lines
from .sacs_text import Card, Deck, each

_GLOBAL: Axes = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
_FACTORS = {"dead": (19, 25), "sea": (26, 32), "user": (33, 39), "buoyancy": (40, 46)}
"""The columns of a LOADCN line's factors on each kind of load."""
_OVERRUN = 1.01
"""Rounding may take a load this far along its member."""
_NONE: Point = (0.0, 0.0, 0.0)
_WORKING_STRESS = ("UC", "AA", "19", "16", "10", "4A", "UB", "AB", "4B", "5A", "5B")
"""The codes of an OPTIONS line that are editions of API RP 2A-WSD."""
MAX_CASES = 10_000


def read_loads(deck: Deck, lines: Lines, runs: dict[tuple[str, str], tuple[Run, Axes]], imposed: list[Card]) -> None:
    """Add the loads, the sea, the storms and the combinations to `lines`."""
    _Loads(deck, lines, runs).read(imposed)


class _Loads:
    def __init__(self, deck: Deck, lines: Lines, runs: dict[tuple[str, str], tuple[Run, Axes]]) -> None:
        self.deck, self.lines, self.units, self.notes = deck, lines, deck.units, deck.notes
        self.runs: dict[tuple[str, ...], tuple[Run, Axes, bool]] = {}
        for ends, (run, axes) in runs.items():  # Of two members between the same joints, the first takes the loads.
            self.runs.setdefault(ends, (run, axes, False))
            self.runs.setdefault(ends[::-1], (run, axes, True))
        self.names = {card.word(7, 10) for name in ("LOADCN", "LCOMB") for card in deck.cards.get(name, ())}
        self.factors: dict[str, dict[str, float]] = {}
        self.scales: dict[str, float] = {}
        self.sums: dict[str, dict[str, float]] = {}
        self.weighed: list[Card] = []

    def read(self, imposed: list[Card]) -> None:
        deck, lines = self.deck, self.lines
        each(deck.take("LCFAC", "LCSEL"), self._select)
        each(deck.take("LOADCN"), self._add_case)
        each(deck.take("LOAD"), self._add_load)
        each(imposed, self._impose)
        weights = deck.take("DEAD")
        each(weights, self._add_weight)
        given = {card.case for card in weights}
        if bare := [case for case in deck.dead_headers if case not in given]:
            self.notes.add("DEAD alone is a header, so with no `DEAD      -Z` line the weight is missing from", *bare)
        each(deck.take("LCOMB"), self._add_terms)
        extreme = self._extreme()
        if self.weighed or deck.cards.keys() & {"WAVE", "CURR"}:
            from .sacs_sea import read_sea

            read_sea(deck, lines, {case: own["sea"] for case, own in self.factors.items()}, extreme, self.weighed)
        if lines.sea is not None:
            lines.loads += [
                Buoyancy(case=case, factor=self.factors[case]["buoyancy"]) for case in map(self._case, self.weighed)
            ]
        self._keep_combinations()

    def _select(self, card: Card) -> None:
        """SACS's manual ends LCFAC's factor in column 16 in one place, and in column 20 in another."""
        cases = card.word(17, 75).split()
        if card.name == "LCFAC" and card.word(7, 8) in ("", "ST"):
            wide = card.word(17, 20) not in self.names and re.fullmatch(r"[0-9.+-]+", card.word(11, 20))
            last = 20 if wide else 16
            self.scales |= dict.fromkeys(card.word(last + 1, 75).split(), card.real(11, last, 1.0))
        elif card.name == "LCSEL" and card.word(7, 8) == "DY":
            self.notes.add("load cases are not turned into masses, so for dynamics give the masses of", *cases)

    def _add_case(self, card: Card) -> None:
        if not card.case or card.case in self.factors or len(self.factors) >= MAX_CASES:
            raise InputError(f"each of at most {MAX_CASES:,} load cases needs a name of its own in columns 7 to 10")
        if re.search("[A-Za-z]{2}", card.word(12, 46)):  # A description, where Seastate has its factors.
            card.text = card.text[:10]
        own = {kind: card.real(*columns) for kind, columns in _FACTORS.items()}
        own["buoyancy"] = own["buoyancy"] or own["dead"]
        overall = (card.real(12, 18) or 1.0) * self.scales.get(card.case, 1.0)
        self.factors[card.case] = {kind: overall * (factor or 1.0) for kind, factor in own.items()}

    def _case(self, card: Card) -> str:
        if card.case not in self.factors:
            raise InputError("it comes before any LOADCN line, so it is in no load case")
        if len(self.lines.loads) > MAX_LOADS:
            raise InputError(f"it is past the limit of {MAX_LOADS:,} loads")
        return card.case

    def _add_load(self, card: Card) -> None:
        case, kind, units = self._case(card), card.word(66, 69), self.units
        times = self.factors[case]["user"]
        if kind == "JOIN":
            if (joint := card.word(8, 11)) not in self.lines.nodes:
                raise InputError(f"there is no JOINT {joint!r}")
            moment = scaled([card.real(38, 44), *card.reals(46, 7, 2)], times * units.moment)
            self.lines.loads.append(
                NodalLoad(joint, scaled(card.reals(17, 7, 3), times * units.force), moment, case=case)
            )
        elif kind in ("UNIF", "CONC", "MOMT") and card.word(61, 64) in ("", "GLOB", "MEMB"):
            self._add_on_member(card, case, kind, times)
        else:
            self.notes.add(
                f"LOAD lines of the kind {card.word(61, 69)!r} are not read, and are missing from load cases", case
            )

    def _add_on_member(self, card: Card, case: str, kind: str, times: float) -> None:
        """Distances count from the member's end at the first joint named, which may be its joint B."""
        ends, axis, units = (card.word(8, 11), card.word(12, 15)), card.word(6) or "Z", self.units
        if ends not in self.runs:
            raise InputError(f"there is no MEMBER {'-'.join(ends)}")
        if axis not in "XYZ":
            raise InputError(f"its direction in column 6 must be X, Y or Z, not {axis!r}")
        run, axes, backwards = self.runs[ends]
        direction = scaled((axes if card.word(61, 64) == "MEMB" else _GLOBAL)["XYZ".index(axis)], times)
        near, size = card.reals(46 if kind == "MOMT" else 17, 7, 2)
        near = far = near * units.length
        if kind == "UNIF":
            far = near + card.real(31, 37) * units.length if card.real(31, 37) else max(run.length, near)
        if not 0 <= near <= far <= _OVERRUN * run.length:
            reason = (
                "what lies beyond a member's end is left out of a line load, and moved to that end for a point load"
            )
            self.notes.add(reason, f"line {card.number}")
        if backwards:
            near, far = run.length - far, run.length - near
        if kind == "UNIF":
            sizes = [scaled(direction, w * units.force / units.length) for w in (size, card.real(38, 44))]
            self.lines.loads += run.spread(near, far, sizes[backwards], sizes[not backwards], case)
        elif kind == "CONC":
            self.lines.loads.append(run.at(near, scaled(direction, size * units.force), _NONE, case))
        else:
            self.lines.loads.append(run.at(near, _NONE, scaled(direction, size * units.moment), case))

    def _impose(self, card: Card) -> None:
        """In the load case that it names, or else in all. The moved foot of a spring is a force on its joint."""
        joint, named, lines = card.word(7, 10), card.word(69, 72), self.lines
        named = "" if named == "ALL" and named not in self.factors else named
        motion = np.array(card.reals(12, 7, 6)) * np.repeat([self.units.size, 1.0], 3)
        spring = sum((matrix for node, matrix in lines.springs if node == joint), np.zeros((6, 6)))
        moved = {name: size for name, size in zip(COMPONENTS, motion.tolist(), strict=True) if size}
        held = {name: size for name, size in moved.items() if name in lines.supports.get(joint, ())}
        if loose := [name for name in moved if name not in held and not spring[COMPONENTS.index(name)].any()]:
            raise InputError(f"it moves joint {joint!r} in {loose[0]}, which is not fixed")
        if len(lines.loads) > MAX_LOADS:
            raise InputError(f"it is past the limit of {MAX_LOADS:,} loads")
        if named:
            self.factors.setdefault(named, dict.fromkeys(_FACTORS, 1.0))
        for case in [named] if named else list(self.factors) or ["default"]:
            times = self.scales.get(case, 1.0)
            if held:
                sizes = {name: times * size for name, size in held.items()}
                lines.loads.append(ImposedDisplacement(joint, **sizes, case=case))
            if (force := times * spring @ motion).any():
                lines.loads.append(NodalLoad(joint, force[:3].tolist(), force[3:].tolist(), case=case))

    def _add_weight(self, card: Card) -> None:
        case = self._case(card)
        if card.word(11, 12) not in ("", "-Z") or self.deck.water.word(15, 16) not in ("", "Z", "+Z"):
            self.notes.add("DEAD is read only along -Z with Z up, so the weight is missing from load cases", case)
            return
        self.lines.loads.append(Gravity(case=case, factor=self.factors[case]["dead"]))
        self.weighed.append(card)

    def _add_terms(self, card: Card) -> None:
        """A combination may hold earlier ones, and go on over several lines."""
        name = card.word(7, 10)
        if not name or name in self.factors or len(self.sums) > MAX_CASES:
            raise InputError(f"each of at most {MAX_CASES:,} combinations needs a name that no load case has")
        total = self.sums.setdefault(name, defaultdict(float))
        for at in range(12, 72, 10):
            if not (term := card.word(at, at + 3)):
                continue
            times = card.real(at + 4, at + 9, 1.0) * self.scales.get(name, 1.0)
            for case, factor in ({} if term == name else self.sums).get(term, {term: 1.0}).items():
                total[case] += times * factor

    def _extreme(self) -> set[str]:
        """The load cases whose allowable stresses AMOD raises, alone or in a combination.

        All count as extreme under any code but a working-stress one, where AMOD means other things.
        """
        raised: set[str] = set()

        def add(card: Card) -> None:
            for at in range(8, 78, 10):
                if card.real(at + 4, at + 9) > 1:
                    raised.update(self.sums.get(name := card.word(at, at + 3), [name]))

        each(self.deck.take("AMOD"), add)
        code = self.deck.options.word(25, 26)
        return raised if code in _WORKING_STRESS or (raised and not code) else set(self.factors)

    def _keep_combinations(self) -> None:
        lines = self.lines
        filled = {load.case for load in lines.loads} | lines.storms.keys()
        if empty := [case for case in self.factors if case not in filled]:
            self.notes.add("these load cases hold nothing that is read, and are left out of the combinations", *empty)
        for name, terms in self.sums.items():
            kept = {case: factor for case, factor in terms.items() if case in filled and factor}
            if not terms.keys() <= self.factors.keys():
                self.notes.add(
                    "these combinations hold a load case that the file does not define, and are left out", name
                )
            elif len(kept.keys() & lines.storms.keys()) > 1:
                self.notes.add("storms cannot be added to each other, so these combinations are left out", name)
            elif kept:
                lines.combinations[name] = kept
