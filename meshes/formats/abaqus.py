"""The lines of an Abaqus input file.

meshio 5.3 is not used here. It takes B33 for a three-node cell and runs its rows together, keeps only the last *NODE
block, puts sets in the wrong block, stops at a comment among the data, and ignores where an instance is placed.
"""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...common.errors import InputError, located, warn
from ..mesh import MAX_MEMBERS, Line
from .abaqus_text import Block, floats, label, read_blocks
from .lines import Lines

_LINE = re.compile(r"(?:B[23]([123])|PIPE[23]([12])|ELBOW3([12])|FRAME[23]D|T[23]D([23]))[A-Z]*")
_PLANE = re.compile(r"(B|PIPE|FRAME|T)2.*")
_GENERATING = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "IMPORT", "PARAMETER"}
_HARMLESS = re.compile(r"HEADING|PREPRINT|RESTART|END.*|.*(OUTPUT|PRINT|FILE)")
_KINDS = ("NSET", "ELSET")

Sets = dict[str, tuple[str, list[str]]]
"""By its name in capitals, since Abaqus ignores their case: a set's first spelling, and its entries."""


@dataclass
class _Scope:
    """A part, an instance or the assembly. Each has its own numbers and names of sets.

    `elements` hold their nodes in order, and `pointers` the node that gives the direction of an element's section.
    """

    name: str = ""
    part: str = ""
    prefix: str = ""
    nodes: dict[str, tuple[float, ...]] = field(default_factory=dict)
    elements: dict[str, list[str]] = field(default_factory=dict)
    pointers: dict[str, str] = field(default_factory=dict)
    sets: dict[str, Sets] = field(default_factory=lambda: {kind: {} for kind in _KINDS})
    others: Counter[str] = field(default_factory=Counter)

    def extend(self, kind: str, name: str, entries: list[str]) -> None:
        spelling, known = self.sets[kind].get(name.upper(), (name, []))
        self.sets[kind][name.upper()] = spelling, list(dict.fromkeys(known + entries))

    def placed(self, name: str, prefix: str) -> "_Scope":
        """An instance of this part, with `prefix` before every number."""
        instance = _Scope(name, self.name, prefix, others=Counter(self.others))
        instance.nodes = {prefix + node: point for node, point in self.nodes.items()}
        instance.elements = {prefix + key: [prefix + node for node in nodes] for key, nodes in self.elements.items()}
        instance.pointers = {prefix + key: prefix + node for key, node in self.pointers.items()}
        for kind, sets in self.sets.items():
            for spelling, entries in sets.values():
                instance.extend(kind, spelling, [prefix + entry for entry in entries])
        return instance


def read_abaqus(path: Path) -> Lines:
    """Nodes and members keep their numbers, after "INSTANCE." if there are several instances.

    The halves of quadratic element 7 are "7a" and "7b".
    """
    blocks = read_blocks(path)
    reader = _Reader(path, sum(block.keyword == "INSTANCE" for block in blocks))
    for block in blocks:
        with located(f"{block.place}, *{block.keyword:.40}"):
            try:
                reader.add(block)
            except KeyError as error:
                raise InputError(f"{error.args[0]} is missing or not defined") from None
    return reader.finish()


class _Reader:
    def __init__(self, path: Path, instances: int) -> None:
        self.path, self.several = path, instances > 1
        # The assembly's own reference points may reuse the numbers of its only instance.
        self.scope = self.assembly = _Scope(prefix="assembly." * (instances == 1))
        self.parts: dict[str, _Scope] = {}
        self.instances: dict[str, _Scope] = {}
        self.placing: list[list[str]] = []
        self.skipped: dict[str, None] = {}

    def add(self, block: Block) -> None:
        keyword = block.keyword
        if keyword in ("PART", "INSTANCE"):
            self._open(block)
        elif keyword in ("ENDPART", "ENDINSTANCE"):
            _move(self.scope, self.placing)
            self.scope, self.placing = self.assembly, []
        elif keyword == "ASSEMBLY":
            self.assembly.name = block.options.get("NAME", "")
        elif keyword in ("NODE", "ELEMENT", *_KINDS):
            kind = "NSET" if keyword in ("NODE", "NSET") else "ELSET"
            add = {"NODE": self._add_nodes, "ELEMENT": self._add_elements}.get(keyword, self._set_entries)
            added = add(block)
            if block.options.get(kind):
                self.scope.extend(kind, block.options[kind], added)
        elif keyword in _GENERATING:
            if keyword != "SYSTEM" or any(any(floats(row)) for row in block.rows):
                raise InputError("this keyword makes or moves nodes, and is not read; write the nodes out in full")
        elif not _HARMLESS.fullmatch(keyword):
            self.skipped[f"*{keyword:.40}"] = None

    def _open(self, block: Block) -> None:
        name, known = block.options["NAME"], self.parts if block.keyword == "PART" else self.instances
        if self.scope is not self.assembly:
            raise InputError(f"{self.scope.name} has not ended; add its *END line")
        if name.upper() in known:
            raise InputError(f"{name} is defined twice")
        if block.keyword == "PART":
            self.scope = known[name.upper()] = _Scope(name)
            return
        part = self.parts[block.options["PART"].upper()]
        if len(part.nodes) + sum(len(item.nodes) for item in known.values()) > 10 * MAX_MEMBERS:
            raise InputError(f"the instances have more than {10 * MAX_MEMBERS:,} nodes, which is the limit")
        self.scope = known[name.upper()] = part.placed(name, f"{name}." * self.several)
        self.placing = block.rows

    def _owner(self, word: str, home: _Scope) -> tuple[_Scope, str]:
        """The scope that a number or a set's name belongs to, and the name there: "Left.3", or "Rig.Left.Head"."""
        word = word.replace('"', "")
        if self.scope is self.assembly and word.upper().startswith(f"{self.assembly.name.upper()}."):
            word = word[len(self.assembly.name) + 1 :]
        owner, dot, rest = word.partition(".")
        if dot and self.scope is self.assembly and owner.upper() in self.instances:
            return self.instances[owner.upper()], rest
        return home, word

    def _number(self, word: str) -> str:
        owner, number = self._owner(word, self.scope)
        return owner.prefix + label(number)

    def _add_nodes(self, block: Block) -> list[str]:
        if block.options.get("SYSTEM", "R").upper() != "R":
            raise InputError("only rectangular coordinates are read")
        added = [self.scope.prefix + label(row[0]) for row in block.rows]
        for name, row in zip(added, block.rows, strict=True):
            self.scope.nodes[name] = (*floats(row[1:4]), 0.0, 0.0, 0.0)[:3]
            if any(floats(row[4:])):
                self.skipped["the normals of *NODE"] = None
        return added

    def _add_elements(self, block: Block) -> list[str]:
        kind, scope = block.options["TYPE"].upper(), self.scope
        match = _LINE.fullmatch(kind)
        if not match:
            scope.others[kind] += len(block.rows)
            return []
        if kind.startswith("T"):
            warn(f"The truss elements ({kind}) of an Abaqus file are read as beams, with rigid joints.")
        elif kind.startswith("ELBOW"):
            warn(f"The elbow elements ({kind}) of an Abaqus file are read as straight beams, which do not ovalise.")
        if _PLANE.fullmatch(kind):
            warn(f"The plane elements ({kind}) of an Abaqus file lie level, as z is up, and can leave their plane.")
        count = 3 if "2" in match.groups()[:3] or match[4] == "3" else 2
        added = []
        for row in block.rows:
            if not count < len(row) <= count + 2:  # one more node may give the section's direction
                raise InputError(f"element {row[0]:.40} has {len(row) - 1} nodes, and a {kind} has {count}")
            if (name := scope.prefix + label(row[0])) in scope.elements:
                raise InputError(f"element {name} is defined twice")
            scope.elements[name] = [self._number(word) for word in row[1 : count + 1]]
            if len(row) > count + 1 and row[-1] not in ("", "0"):
                scope.pointers[name] = self._number(row[-1])
            added.append(name)
        return added

    def _set_entries(self, block: Block) -> list[str]:
        home = self.scope
        if "INSTANCE" in block.options:
            home = self.instances[block.options["INSTANCE"].upper()]
        if block.keyword == "NSET" and "ELSET" in block.options:
            elements = {key: nodes for scope in self._scopes(self.scope) for key, nodes in scope.elements.items()}
            return [node for key in self._set("ELSET", block.options["ELSET"], home) for node in elements.get(key, ())]
        entries: list[str] = []
        for row in block.rows:
            if "GENERATE" in block.options:
                first, last, step = (int(label(word)) for word in [*filter(None, row), "1", "1"][:3])
                if step < 1 or len(entries) + (last - first) // step > 10 * MAX_MEMBERS:
                    raise InputError(f"the range {', '.join(row):.60} is too long")
                row = [str(number) for number in range(first, last + 1, step)]
            for word in filter(None, row):
                owner, rest = self._owner(word, home)
                entries += [owner.prefix + label(rest)] if rest.isdigit() else self._set(block.keyword, word, home)
        return entries

    def _set(self, kind: str, word: str, home: _Scope) -> list[str]:
        """The entries of a set. A plain name that the assembly lacks may be that of its only instance's set."""
        owner, name = self._owner(word, home)
        if name.upper() not in owner.sets[kind] and owner is self.assembly and len(self.instances) == 1:
            (owner,) = self.instances.values()
        return owner.sets[kind][name.upper()][1]

    def _scopes(self, own: _Scope) -> list[_Scope]:
        return [*self.instances.values(), own] if own is self.assembly else [own]

    def finish(self) -> Lines:
        if self.scope is not self.assembly and self.instances:
            raise InputError(f"{self.scope.name} has no *END line; the file is cut short")
        if self.skipped:
            unread = ", ".join(self.skipped)
            warn(f"{self.path}: only nodes, elements and sets are read. Give these in the model: {unread:.2000}.")
        top = self.assembly
        if not self.instances and not top.nodes and len(self.parts) == 1:
            (top,) = self.parts.values()
        elif not self.instances and self.parts:
            warn(f"{self.path}: no *INSTANCE places its parts, so they are left out: {', '.join(self.parts):.500}.")
        lines, halves = Lines(), {}
        for scope in self._scopes(top):
            lines.nodes |= scope.nodes
            lines.others += scope.others
        for scope in self._scopes(top):
            for element, nodes in scope.elements.items():
                halves[element] = [element + half for half in (("a", "b") if len(nodes) == 3 else ("",))]
                for name, ends in zip(halves[element], pairwise(nodes), strict=True):
                    lines.members[name] = _line(lines, name, *ends, scope.pointers.get(element))
        lines.groups = self._named_sets("NSET", top)
        for name, elements in self._named_sets("ELSET", top).items():
            lines.member_groups[name] = [half for element in elements for half in halves.get(element, ())]
        return lines

    def _named_sets(self, kind: str, top: _Scope) -> dict[str, list[str]]:
        """An instance's set is "INSTANCE.NAME". The plain name is the assembly's set, or else every instance's."""
        shared, found = _Scope(), {}
        parts: dict[str, set[str]] = {}
        taken = top.sets["ELSET"].keys() | top.sets[kind].keys()
        for instance in self.instances.values():
            for key, (spelling, entries) in instance.sets[kind].items():
                found[f"{instance.name}.{spelling}"] = entries
                if key not in taken:
                    shared.extend(kind, spelling, entries)
                    parts.setdefault(key, set()).add(instance.part)
        for key in [key for key, owners in parts.items() if len(owners) > 1 and not key.startswith("_")]:
            name = shared.sets[kind][key][0]
            warn(
                f"{self.path}: several parts have a set {name!r}, which holds them all. One alone is 'INSTANCE.{name}'."
            )
        return dict(shared.sets[kind].values()) | dict(top.sets[kind].values()) | found


def _line(lines: Lines, name: str, start: str, end: str, pointer: str | None) -> Line:
    """The first axis of the section, our local y, points towards the node `pointer`."""
    line = Line(start, end)
    if pointer is None or not {start, end} <= lines.nodes.keys():
        return line
    if pointer not in lines.nodes:
        raise InputError(f"member {name} takes its direction from node {pointer}, which is not defined")
    along, across = np.subtract([lines.nodes[end], lines.nodes[pointer]], lines.nodes[start])
    with np.errstate(all="ignore"):
        up = np.cross(along, across)
        usable = np.linalg.norm(up) > 1e-6 * np.linalg.norm(along) * np.linalg.norm(across)
    return replace(line, up=up.tolist()) if usable else line


def _move(instance: _Scope, rows: list[list[str]]) -> None:
    """Move an instance by the first row, then turn it by the second (two points and degrees)."""
    from scipy.spatial.transform import Rotation

    points = np.array(list(instance.nodes.values())).reshape(-1, 3)
    for row in map(floats, rows):
        if len(row) <= 3:
            points = points + [*row, 0.0, 0.0][:3]
        elif len(row) == 7 and 0 < (length := np.linalg.norm(axis := np.subtract(row[3:6], row[:3]))) < np.inf:
            points = (points - row[:3]) @ Rotation.from_rotvec(
                axis / length * row[6], degrees=True
            ).as_matrix().T + row[:3]
        else:
            raise InputError("an instance takes a translation, then two points on an axis and an angle")
    instance.nodes = dict(zip(instance.nodes, map(tuple, points.tolist()), strict=True))
