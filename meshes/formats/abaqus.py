"""The lines of an Abaqus input file.

meshio 5.3 is not used here. It takes B33 for a three-node cell and runs its rows together, keeps only the last *NODE
block, puts sets in the wrong block, stops at a comment among the data, and ignores where an instance is placed.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...common.errors import InputError, located, warn
from ...common.text import read_text
from ..mesh import MAX_MEMBERS
from .lines import Lines

MAX_INCLUDES = 100

_LINE = re.compile(r"(?:B[23]([123])|PIPE[23]([12])|ELBOW3([12])|FRAME[23]D|T[23]D([23]))[A-Z]*")
_GENERATING = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "IMPORT", "PARAMETER"}
_HARMLESS = re.compile(r"HEADING|PREPRINT|RESTART|ASSEMBLY|END.*|.*(OUTPUT|PRINT|FILE)")


@dataclass
class _Block:
    place: str
    keyword: str
    options: dict[str, str]
    rows: list[list[str]] = field(default_factory=list)


def read_abaqus(path: Path) -> Lines:
    """Nodes and members keep their numbers, after "INSTANCE." if there are several instances.

    The halves of quadratic element 7 are "7a" and "7b".
    """
    blocks = _blocks(path)
    several = sum(block.keyword == "INSTANCE" for block in blocks) > 1
    whole = target = Lines()
    parts: dict[str, Lines] = {}
    skipped: dict[str, None] = {}
    instance = None
    for block in blocks:
        with located(f"{block.place}, *{block.keyword:.40}"):
            try:
                if block.keyword == "PART":
                    target = parts[block.options["NAME"].upper()] = Lines()
                elif block.keyword == "INSTANCE":
                    instance, target = block, Lines()
                    _place(parts[block.options["PART"].upper()], target, "", [])
                elif block.keyword == "ENDINSTANCE" and instance is not None:
                    _place(target, whole, f"{instance.options['NAME']}." if several else "", instance.rows)
                    instance, target = None, whole
                elif block.keyword == "ENDPART":
                    target = whole
                elif block.keyword in ("NODE", "ELEMENT", "NSET", "ELSET"):
                    # The assembly's own reference points may reuse the numbers of its only instance.
                    own = "assembly." if parts and target is whole and not several else ""
                    prefix = f"{block.options['INSTANCE']}." * several if "INSTANCE" in block.options else own
                    _add(block, target, prefix, several)
                elif block.keyword in _GENERATING:
                    raise InputError("this keyword makes or moves nodes, and is not read; write the nodes out in full")
                elif not _HARMLESS.fullmatch(block.keyword):
                    skipped[f"*{block.keyword:.40}"] = None
            except KeyError as error:
                raise InputError(f"{error.args[0]} is missing or not defined") from None
    if skipped:
        warn(
            f"{path}: only nodes, elements and sets are read. Give these in the model: {', '.join(list(skipped)[:30])}."
        )
    if not whole.nodes and len(parts) == 1:
        return next(iter(parts.values()))
    return whole


def _text_lines(path: Path, included: list[Path]) -> Iterator[tuple[str, str]]:
    """The place and text of each line that is not a comment, through included files."""
    included.append(path)
    if len(included) > MAX_INCLUDES:
        raise InputError(f"it includes itself, or more than {MAX_INCLUDES} files")
    for count, line in enumerate(map(str.strip, read_text(path).split("\n")), 1):
        if not line or line.startswith("**"):
            continue
        place = f"line {count}" + (f" of {path.name}" if path != included[0] else "")
        source = re.search(r',\s*INPUT\s*=\s*"?([^,"]+)', line, re.IGNORECASE) if line[0] == "*" else None
        if not line.upper().startswith("*INCLUDE"):
            yield place, line
        if source:
            yield from _text_lines(path.parent / source[1].strip().replace("\\", "/"), included)


def _blocks(path: Path) -> list[_Block]:
    blocks: list[_Block] = []
    continued = False
    for place, line in _text_lines(path, []):
        words = [word.strip() for word in line.split(",")]
        if line[0] == "*":
            blocks.append(_Block(place, "".join(words.pop(0)[1:].upper().split()), {}))
        elif not blocks:
            continue
        if line[0] == "*" or (continued and not blocks[-1].rows and "=" in line):
            pairs = (word.partition("=") for word in words)
            blocks[-1].options |= {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
        elif continued and blocks[-1].rows and blocks[-1].keyword == "ELEMENT" and len(blocks[-1].rows[-1]) > 8:
            blocks[-1].rows[-1] += words
        else:
            blocks[-1].rows.append(words[:-1] if line[-1] == "," else words)
        continued = line[-1] == ","
    return blocks


def _floats(words: list[str]) -> list[float]:
    try:
        return [float(word.upper().replace("D", "E") or 0) for word in words]
    except ValueError:
        raise InputError(f"expected numbers, not {', '.join(words)!r:.80}") from None


def _label(word: str) -> str:
    if not re.fullmatch("[0-9]{1,10}", word):
        raise InputError(f"expected the number of a node or an element, not {word!r:.40}")
    return str(int(word))


def _group(groups: dict[str, list[str]], name: str) -> list[str]:
    """Abaqus ignores the case of names."""
    return groups.setdefault(next((known for known in groups if known.upper() == name.upper()), name), [])


def _add(block: _Block, lines: Lines, prefix: str, several: bool) -> None:
    if block.keyword == "NODE":
        if block.options.get("SYSTEM", "R").upper() != "R":
            raise InputError("only rectangular coordinates are read")
        added = [prefix + _label(row[0]) for row in block.rows]
        for name, row in zip(added, block.rows, strict=True):
            lines.nodes[name] = (*_floats(row[1:4]), 0.0, 0.0, 0.0)[:3]
    elif block.keyword == "ELEMENT":
        added = _add_elements(block, lines, prefix)
    else:
        added = _set_entries(block, lines, prefix, several)
    of_nodes = block.keyword in ("NODE", "NSET")
    if label := block.options.get("NSET" if of_nodes else "ELSET"):
        group = _group(lines.groups if of_nodes else lines.member_groups, label)
        group[:] = dict.fromkeys(group + added)


def _add_elements(block: _Block, lines: Lines, prefix: str) -> list[str]:
    kind = block.options["TYPE"].upper()
    match = _LINE.fullmatch(kind)
    if not match:
        lines.others[kind] += len(block.rows)
        return []
    if kind.startswith("T"):
        warn(f"The truss elements ({kind}) of an Abaqus file are read as beams, with rigid joints.")
    count = 3 if "2" in match.groups()[:3] or match[4] == "3" else 2
    added = []
    for row in block.rows:
        if not count < len(row) <= count + 2:  # one more node may give the section's direction
            raise InputError(f"element {row[0]:.40} has {len(row) - 1} nodes, and a {kind} has {count}")
        name, *nodes = (prefix + _label(word) for word in row[: count + 1])
        if _members(lines, name):
            raise InputError(f"element {name} is defined twice")
        for half, ends in zip(("a", "b") if count == 3 else ("",), pairwise(nodes), strict=True):
            lines.members[name + half] = ends
            added.append(name + half)
    return added


def _members(lines: Lines, element: str) -> list[str]:
    return [name for name in (element, f"{element}a", f"{element}b") if name in lines.members]


def _set_entries(block: _Block, lines: Lines, prefix: str, several: bool) -> list[str]:
    of_nodes = block.keyword == "NSET"
    if of_nodes and "ELSET" in block.options:
        return [
            node for member in _known(lines.member_groups, block.options["ELSET"]) for node in lines.members[member]
        ]
    entries: list[str] = []
    for row in block.rows:
        if "GENERATE" in block.options:
            first, last, step = (int(_label(word)) for word in [*row, "1", "1"][:3])
            if step < 1 or len(entries) + (last - first) // step > 10 * MAX_MEMBERS:
                raise InputError(f"the range {', '.join(row):.60} is too long")
            row = [str(number) for number in range(first, last + 1, step)]
        for word in filter(None, row):
            owner, _, last_part = word.strip('"').rpartition(".")
            if last_part.isdigit():
                name = (f"{owner}." * several if owner else prefix) + _label(last_part)
                entries += [name] if of_nodes else _members(lines, name)
            else:
                entries += _known(lines.groups if of_nodes else lines.member_groups, last_part)
    return entries


def _known(groups: dict[str, list[str]], name: str) -> list[str]:
    return {known.upper(): group for known, group in groups.items()}[name.upper()]


def _place(part: Lines, whole: Lines, prefix: str, rows: list[list[str]]) -> None:
    """Add a part to the whole: moved by the first row, then turned by the second (two points and degrees)."""
    from scipy.spatial.transform import Rotation

    if len(whole.nodes) + len(part.nodes) > 10 * MAX_MEMBERS:
        raise InputError(f"the instances have more than {10 * MAX_MEMBERS:,} nodes, which is the limit")
    points = np.array(list(part.nodes.values())).reshape(-1, 3)
    for row in map(_floats, rows):
        if len(row) <= 3:
            points = points + [*row, 0.0, 0.0][:3]
        elif len(row) == 7 and 0 < (length := np.linalg.norm(axis := np.subtract(row[3:6], row[:3]))) < np.inf:
            points = (points - row[:3]) @ Rotation.from_rotvec(
                axis / length * row[6], degrees=True
            ).as_matrix().T + row[:3]
        else:
            raise InputError("an instance takes a translation, then two points on an axis and an angle")
    whole.nodes |= {prefix + name: tuple(point) for name, point in zip(part.nodes, points.tolist(), strict=True)}
    whole.members |= {prefix + name: (prefix + a, prefix + b) for name, (a, b) in part.members.items()}
    whole.others += part.others
    for source, target in ((part.groups, whole.groups), (part.member_groups, whole.member_groups)):
        for name, group in source.items():
            for spelling in dict.fromkeys([name, prefix + name]):
                _group(target, spelling).extend(prefix + entry for entry in group)
