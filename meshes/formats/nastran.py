"""The frame in a Nastran deck: beams and rods, constraints, rigid elements, springs to the ground and masses.

meshio 5.3 is not used here. It loses cards in large fields or in lower case, and every continuation.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, located, warn
from ...common.samples import Array
from ..mesh import Line
from .lines import COINCIDENT, Lines, Units, name_lone_members, six_terms
from .nastran_grids import Grids
from .nastran_sections import PROPERTIES, Property, read_property
from .nastran_text import ROW, Card, Deck, read_deck

_BEAMS, _RODS = ("CBAR", "CBEAM"), ("CROD", "CTUBE", "CONROD")
_REFUSED = ("CBUSH1D", "CGAP", "CBEND", "CBEAM3")
_CELLS = re.compile(r"C(QUAD|TRIA|SHEAR|HEXA|PENTA|TETRA|PYRA).*")
_HARMLESS = re.compile(r"EIG[RBC]L?|NLPARM|NLSTEP|TSTEP.*|FREQ[0-9]?|PLOTEL|MDLPRM|SET[13]|CBARAO|PSHELL|PSOLID|PCOMP")
_DAMPING = ("G", "ALPHA1", "ALPHA2")
_NO_DAMPING = "damping is not read, so give it to any analysis in time"
_HINGE = ["ry", "rz"]
_MOST_NAMED = 5


def read_nastran(path: Path, units: Units, numbers: bool) -> Lines:
    """With `numbers`, nodes and members have the deck's own. Otherwise they are named as in any line mesh."""
    return _Reader(path, read_deck(path), units, numbers).read()


class _Reader:
    def __init__(self, path: Path, deck: Deck, units: Units, numbers: bool) -> None:
        self.path, self.deck, self.numbers = path, deck, numbers
        self.grids, self.lines = Grids(deck), Lines()
        self.names = {grid: str(grid if numbers else count) for count, grid in enumerate(self.grids.cards, 1)}
        self.left_out: dict[str, list[str]] = defaultdict(list)
        self.held: dict[int, set[int]] = defaultdict(set)
        self.units = replace(units, mass_factor=self._mass_factor())
        self.materials, self.property_cards = deck.by_number("MAT1"), deck.by_number(*PROPERTIES)
        self.properties: dict[int, Property | None] = {}
        self.spring_cards = deck.by_number("PBUSH")
        self.stiffnesses = {card.word(at): (card, at + 1) for card in deck.take("PELAS") for at in (0, 4)}
        self.defaults = {kind: deck.take(name) for kind, name in zip(_BEAMS, ("BAROR", "BEAMOR"), strict=True)}
        self.on_beams: set[str] = set()
        self.elements: set[int] = set()
        self.repeats: Counter[str] = Counter()

    def read(self) -> Lines:
        deck, lines = self.deck, self.lines
        for card in deck.take(*_REFUSED)[:1]:
            raise InputError(f"{card}: seaframe does not model this element; make it of beams, or take it out")
        lines.nodes = {name: tuple(self.grids.point(grid).tolist()) for grid, name in self.names.items()}
        self._each(deck.take("RBE2", "RBAR", "RBAR1"), self._add_rigid)
        self._each(deck.take(*_BEAMS), self._add_beam)
        self.on_beams = self._joined()
        self._each(deck.take(*_RODS), self._add_rod)
        self._add_constraints()
        self._each(deck.take("CELAS1", "CELAS2", "CBUSH"), self._add_spring)
        self._each(deck.take("CONM2"), self._add_mass)
        self._name_groups()
        self._each(self.materials.values(), self._note_damping)
        lines.others.update({name: len(deck.take(name)) for name in list(deck.cards) if _CELLS.fullmatch(name)})
        for reason, items in self.left_out.items():
            more = f" and {len(items) - _MOST_NAMED:,} more" * (len(items) > _MOST_NAMED)
            warn(f"{self.path}: {reason}: {', '.join(items[:_MOST_NAMED])}{more}.")
        if unread := [name for name in deck.cards if not _HARMLESS.fullmatch(name)]:
            warn(f"{self.path}: these cards are not read. Give what they hold in the model: {', '.join(unread)}.")
        return lines

    def _each(self, cards: Iterable[Card], add: Callable[[Card], None]) -> None:
        for card in cards:
            with located(str(card)):
                add(card)

    def _note(self, reason: str, card: Card) -> None:
        self.left_out[reason].append(f"{card.name} {card.word(0)}")

    def _note_damping(self, material: Card) -> None:
        if material.real(7):
            self._note(_NO_DAMPING, material)

    def _joined(self) -> set[str]:
        ends = [(line.start, line.end) for line in self.lines.members.values()]
        return {node for pair in ends + self.lines.rigid_links for node in pair}

    def _mass_factor(self) -> float:
        """PARAM WTMASS, which turns weights into masses. It may stand in the case control, which comes first."""
        given = self.deck.take("PARAM")
        for line in self.deck.control:
            if (words := re.split(r"[\s,=]+", line.strip()))[0] == "PARAM":
                given.append(Card("PARAM", "the case control", words[1:]))
        factor = 1.0
        for card in given:
            with located(str(card)):
                factor = card.real(1, 1.0) if card.word(0) == "WTMASS" else factor
                if card.word(0) == "INREL" and card.real(1):
                    self._note("inertia relief is not read", card)
                if card.word(0) in _DAMPING and card.real(1):
                    self._note(_NO_DAMPING, card)
        return factor

    def _convertible(self, card: Card) -> bool:
        if not self.units.known:
            self._note("with `scale`, give `mass_scale` too (kg in the deck's unit of mass), or lose these", card)
        return self.units.known

    def _property(self, card: Card) -> Property | None:
        if not self._convertible(card):
            return None
        try:
            return read_property(card, self.materials, self.units)
        except InputError as error:
            reason = "these properties are not read, so their members need `sections`"
            self.left_out[reason].append(f"{card.name} {card.word(0)} ({error})")
            return None

    def _add_member(self, card: Card, line: Line) -> None:
        """Each element counts, and joins the group of its property."""
        name = str(card.whole(0)) if self.numbers else f"{line.start}-{line.end}"
        if card.whole(0) in self.elements:
            if self.numbers:
                raise InputError("its number is used twice")
            self._note("these have the number of another element, which Nastran refuses. Both are read", card)
        self.elements.add(card.whole(0))
        self.repeats[name] += 1
        if self.repeats[name] > 1:
            name = f"{name}.{self.repeats[name]}"
        if card.name == "CONROD":
            found = self._property(card)
        else:
            number = card.whole(1, card.whole(0))
            self.lines.member_groups.setdefault(f"ref_{number}", []).append(name)
            if number not in self.properties:
                given = self.property_cards.get(number)
                self.properties[number] = None if given is None else self._property(given)
            found = self.properties[number]
        self.lines.members[name] = replace(line, **found._asdict()) if found else line

    def _add_beam(self, card: Card) -> None:
        for given in self.defaults[card.name]:
            places = (1, 7) if any(map(card.word, (4, 5, 6))) else (1, 4, 5, 6, 7)
            card.fields = [word or given.word(at) * (at in places) for at, word in enumerate(card.fields + [""] * ROW)]
        ends = [self.grids.known(card, at) for at in (2, 3)]
        start, end = map(self.grids.point, ends)
        code = card.word(7) if card.word(7).isalpha() else "GGG"
        if not re.fullmatch("[GB][GOE]{2}", code):
            raise InputError(f"OFFT must be like GGG or BOO, not {code!r:.20}")
        if card.is_whole(4) and card.whole(4) > 0 and not card.word(5) and not card.word(6):
            across = self.grids.point(self.grids.known(card, 4)) - start
        else:
            across = card.reals(4) @ (self.grids.directions(ends[0]) if code[0] == "G" else np.eye(3))
        arms = np.reshape(card.reals(ROW + 2, 6), (2, 3))
        for side in np.flatnonzero(arms.any(axis=1)):
            axes = self.grids.directions(ends[side]) if code[1 + side] == "G" else _axes(end - start, across)
            if axes is None:
                raise InputError("offsets in its own axes need an orientation vector that is not along it")
            arms[side] = arms[side] @ axes
        axes = _axes(end + arms[1] - start - arms[0], across)
        pins = {side: [COMPONENTS[k] for k in card.components(ROW + at)] for at, side in enumerate(("start", "end"))}
        if axes is None and (across.any() or any(pins.values())):
            self._note("these have no orientation across their axis, and take seaframe's local axes", card)
        if any(card.word(2 * ROW + at) for at in (0, 1)):
            self._note("warping is not read", card)
        if card.word(7) and not card.word(7).isalpha() and card.real(7):
            self._note("built-in twist and preload are not read", card)
        line = Line(
            self.names[ends[0]],
            self.names[ends[1]],
            up=None if axes is None else axes[2].tolist(),
            releases=pins if any(pins.values()) else None,
            offsets=dict(zip(pins, (arms * self.units.length).tolist(), strict=True)) if arms.any() else None,
        )
        self._add_member(card, line)

    def _add_rod(self, card: Card) -> None:
        """A rod is hinged at both ends. Where rods alone meet, the node's rotations are held, as AUTOSPC does."""
        at = 1 if card.name == "CONROD" else 2
        start, end = (self.names[self.grids.known(card, at + step)] for step in (0, 1))
        bare = [node for node in (start, end) if node not in self.on_beams]
        self.lines.supports |= {node: list(COMPONENTS[3:]) for node in bare}
        own = card if card.name == "CONROD" else self.property_cards.get(card.whole(1, card.whole(0)))
        if not bare and own and own.name != "PTUBE" and own.real(5 if own is card else 3):
            self._note("the torsion of rods is not read", own)
        twists = card.name == "CTUBE" and not bare
        self._add_member(card, Line(start, end, releases={"start": _HINGE, "end": _HINGE + ["rx"] * (not twists)}))

    def _add_rigid(self, card: Card) -> None:
        leader = self.grids.known(card, 1)
        if card.name == "RBE2":
            whole, followers = len(card.components(2)) == 6, card.listed(3, list(self.names))
        elif card.name == "RBAR1":
            whole, followers = len(card.components(3)) in (0, 6), [card.whole(2)]
        else:
            kept, tied = (len(card.components(at)) + len(card.components(at + 1)) for at in (3, 5))
            whole, followers = kept in (0, 6) and tied in (0, 6), [card.whole(2)]
        if missing := [grid for grid in followers if grid not in self.names]:
            raise InputError(f"there is no GRID {missing[0]}")
        if whole:
            self.lines.rigid_links += [(self.names[leader], self.names[grid]) for grid in followers]
        else:
            self._note("rigid elements that tie only some components are left out, so their nodes are not tied", card)

    def _add_constraints(self) -> None:
        """Those of the GRID cards, and the set that the case control selects, or else the only one."""
        sets: dict[int, list[Card]] = defaultdict(list)
        for card in self.deck.take("SPC", "SPC1", "SPCADD"):
            with located(str(card)):
                sets[card.whole(0)].append(card)
        parts = {number: self._parts(cards, list(sets)) for number, cards in sets.items()}
        asked = self.deck.requested("SPC")
        chosen = asked or [number for number in sets if not any(number in items for items in parts.values())]
        if len(chosen) > 1:
            taken = f"set {chosen[0]} is read" if asked else "none is read; select one with SPC = n before BEGIN BULK"
            warn(f"{self.path}: of the sets of constraints {', '.join(map(str, chosen))}, {taken}.")
        elif chosen and not asked and any(line.strip() == "CEND" for line in self.deck.control):
            warn(f"{self.path}: the case control selects no constraints, but their only set, {chosen[0]}, is read.")
        for number in chosen[:1] if asked or len(chosen) == 1 else ():
            for part in (number, *parts.get(number, ())):
                if part not in sets:
                    warn(f"{self.path}: the constraints of set {part} are asked for, and no card gives them.")
                self._each((card for card in sets.get(part, ()) if card.name != "SPCADD"), self._hold)
        for grid, card in self.grids.cards.items():
            with located(str(card)):
                if held := self.held[grid] | set(card.components(6)):
                    self.held[grid], name = held, self.names[grid]
                    found = _global_components(held, self.grids.directions(grid))
                    self.lines.supports[name] = found + self.lines.supports.get(name, [])

    def _parts(self, cards: list[Card], known: list[int]) -> list[int]:
        with located(str(cards[0])):
            return [part for card in cards if card.name == "SPCADD" for part in card.listed(1, known)]

    def _hold(self, card: Card) -> None:
        if card.name == "SPC1":
            pairs = [(grid, card.components(1)) for grid in card.listed(2, list(self.names))]
        else:
            pairs = [(card.whole(at), card.components(at + 1)) for at in (1, 4) if card.word(at)]
            if card.real(3) or card.real(6):
                self._note("enforced displacements are not read, so these hold their nodes in place", card)
        for grid, components in pairs:
            if grid not in self.names:
                raise InputError(f"there is no GRID {grid}")
            self.held[grid].update(components)

    def _add_spring(self, card: Card) -> None:
        """A spring to the ground: its other end is blank, or a held grid point that no element joins."""
        bush = card.name == "CBUSH"
        ends = [(self.grids.known(card, at), at) for at in ((2, 3) if bush else (2, 4)) if card.whole(at, 0)]
        live = [(grid, at) for grid, at in ends if not self._is_ground(grid, None if bush else card.components(at + 1))]
        if bush:
            apart = len(ends) == 2 and np.ptp([self.grids.point(grid) for grid, _ in ends], axis=0).max() > COINCIDENT
            if len(live) != 1 or apart or not card.word(7) or card.whole(ROW + 1, -1) >= 0:
                raise InputError("a CBUSH is read only from a node to the ground at the same place, and with a CID")
        elif len(live) != 1 or len(card.components(live[0][1] + 1)) != 1:
            self._note("springs that do not join a node to the ground are left out", card)
            return
        if not self._convertible(card):
            return
        (grid, at), terms = live[0], np.zeros(6)
        if bush:
            terms[:], axes = self._bush(card), self.grids.system(card.whole(7)).directions(self.grids.point(grid))
        else:
            if card.name == "CELAS1" and card.word(1) not in self.stiffnesses:
                raise InputError(f"there is no PELAS {card.word(1)}")
            source, place = self.stiffnesses[card.word(1)] if card.name == "CELAS1" else (card, 1)
            terms[card.components(at + 1)], axes = source.real(place), self.grids.directions(grid)
        terms *= self.units.mass * np.repeat([1, self.units.length**2], 3)
        turn = np.kron(np.eye(2), axes)
        self.lines.springs.append((self.names[grid], turn.T @ np.diag(terms) @ turn))

    def _is_ground(self, grid: int, components: list[int] | None) -> bool:
        held = self.held[grid] >= set(range(6) if components is None else components)
        return held and self.names[grid] not in self.on_beams

    def _bush(self, card: Card) -> list[float]:
        if (given := self.spring_cards.get(card.whole(1, card.whole(0)))) is None:
            raise InputError(f"there is no PBUSH {card.word(1)}")
        rows = {given.word(at): at + 1 for at in range(1, len(given.fields), ROW)}
        if rows.keys() - {"", "K", "RCV"}:
            self._note("only the stiffness of these is read", given)
        return given.reals(rows["K"], 6) if "K" in rows else [0.0] * 6

    def _add_mass(self, card: Card) -> None:
        """CONM2 gives products of inertia, which are the tensor's terms with the other sign."""
        if not self._convertible(card):
            return
        grid, system = self.grids.known(card, 1), card.whole(2, 0)
        point = self.grids.point(grid)
        axes = self.grids.system(max(system, 0)).directions(point)
        arm = card.reals(4) - point if system == -1 else card.reals(4) @ axes
        xx, xy, yy, xz, yz, zz = card.reals(ROW, 6)
        tensor = axes.T @ np.array([[xx, -xy, -xz], [-xy, yy, -yz], [-xz, -yz, zz]]) @ axes
        self.lines.masses.append(
            {
                "node": self.names[grid],
                "mass": card.real(3) * self.units.inert(0),
                "inertia": six_terms(tensor * self.units.inert(2)),
                "offset": (arm * self.units.length).tolist(),
            }
        )

    def _name_groups(self) -> None:
        """A grid point also answers to its own number, where that is not the name of another node."""
        lines, joined = self.lines, self._joined()
        if systems := ", ".join(map(str, list(self.grids.undefined)[:_MOST_NAMED])):
            warn(f"{self.path}: no card defines the coordinate systems {systems}, so their points are taken as basic.")
        for grid, card in self.grids.cards.items():
            if card.whole(1, 0) in self.grids.undefined:
                lines.groups.setdefault(f"ref_{card.whole(1)}", []).append(self.names[grid])
        if self.numbers:
            return
        name_lone_members(lines)
        renamed = {str(grid): name for grid, name in self.names.items() if name in joined and name != str(grid)}
        lines.groups |= {grid: [name] for grid, name in renamed.items() if grid not in joined}
        for own in [grid for grid in renamed if grid in joined][:1]:
            warn(
                f"{self.path}: nodes are named by their order in the file, so GRID {own} is node {renamed[own]}, and "
                f"node {own} is another. Set `numbers` to true to use the deck's own numbers."
            )


def _axes(along: Array, across: Array) -> Array | None:
    """An element's axes as rows, with y in the plane of its orientation vector. None if that is along it."""
    z = np.cross(along, across)
    if np.linalg.norm(z) <= 1e-6 * np.linalg.norm(along) * np.linalg.norm(across):
        return None
    axes = np.array([along, np.cross(z, along), z])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def _global_components(held: set[int], directions: Array) -> list[str]:
    """The global components that are the same as some of a grid point's own."""
    shares = np.kron(np.eye(2), directions**2)[sorted(held)].sum(axis=0)
    if not np.allclose(shares, shares.round(), atol=1e-6):
        raise InputError("it is held in a direction that is not a global axis; hold it by a spring's matrix instead")
    return [name for name, share in zip(COMPONENTS, shares.round(), strict=True) if share]
