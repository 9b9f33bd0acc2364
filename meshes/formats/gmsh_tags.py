"""The numbers and groups of a Gmsh text file.

meshio drops the nodes' numbers, keeps one physical group of an entity unless they are named, confuses a point group
and a curve group of the same name, and fails when some entities have no group. So it is given the file without them.
"""

import re
from typing import NamedTuple

from ...common.errors import InputError

MAX_NODE_NUMBER = 50_000_000
_NODES_OF_TYPE = {15: 1, 1: 2, 8: 3, 26: 4}


class GmshTags(NamedTuple):
    nodes: list[str]
    names: dict[tuple[int, int], str]
    """By dimension and physical number."""
    entities: dict[tuple[int, int], list[int]] | None
    """In format 4.1, the physical numbers by dimension and entity."""

    def groups(self, dimension: int, tag: int) -> list[str]:
        """The groups of an entity (format 4.1), or the group of a physical number. One with no name is "curve_3"."""
        numbers = [tag] if self.entities is None else self.entities.get((dimension, tag), [])
        kind = "curve" if dimension else "point"
        return [self.names.get((dimension, abs(number)), f"{kind}_{abs(number)}") for number in numbers if number]


def split_gmsh(text: str) -> tuple[str, GmshTags]:
    """The nodes and elements of a file in format 2 or 4.1, as a file for meshio, and the rest."""
    blocks: dict[str, list[str]] = {}
    current = None
    for line in filter(None, map(str.strip, text.split("\n"))):
        if current is not None and line == f"$End{current}":
            current = None
        elif current is not None:
            blocks[current].append(line)
        elif line.startswith("$"):
            current = line[1:]
            if current in blocks and current in ("Nodes", "Elements"):
                raise InputError(f"it has two ${current} sections; save it from Gmsh as one mesh")
            blocks[current] = []
    if current is not None:
        raise InputError(f"${current:.40} is not closed; the file is cut short")
    if "PartitionedEntities" in blocks:
        raise InputError("it is a partitioned mesh; save it without partitions")
    kept = ("MeshFormat", "Nodes", "Elements")
    if missing := [name for name in kept if not blocks.get(name)]:
        raise InputError(f"it has no ${missing[0]} section")
    try:
        modern = blocks["MeshFormat"][0].startswith("4")
        nodes = _node_numbers(blocks["Nodes"]) if modern else [line.split()[0] for line in blocks["Nodes"][1:]]
        head = [int(word) for word in blocks["Elements"][0].split()]
        counts = (int(blocks["Nodes"][0].split()[modern]), head[0] + head[1] if modern else head[0])
        if counts != (len(nodes), len(blocks["Elements"]) - 1):
            raise InputError("the counts of its nodes or elements differ from the lines that follow them")
        if not all(0 < int(node) <= MAX_NODE_NUMBER for node in nodes):
            raise InputError(f"its nodes must be numbered from 1 to {MAX_NODE_NUMBER:,}; renumber them")
        _check_widths(blocks, modern)
        names = {}
        for line in blocks.get("PhysicalNames", [])[1:]:
            dimension, number, name = re.split(r"\s+", line, maxsplit=2)
            names[int(dimension), int(number)] = name.strip('"')
        tags = GmshTags(nodes, names, _entities(blocks.get("Entities", ["0 0"])) if modern else None)
    except InputError:
        raise
    except (ValueError, IndexError):
        raise InputError("its nodes, entities or physical names are not laid out as Gmsh writes them") from None
    return "".join(f"${name}\n" + "\n".join(blocks[name]) + f"\n$End{name}\n" for name in kept), tags


def _check_widths(blocks: dict[str, list[str]], modern: bool) -> None:
    """meshio takes the last numbers of a line for its nodes, so a line with one too few would join the wrong ones."""
    faulty = [line for line in blocks["Nodes"][1:] if len(line.split()) != 4 and not modern]
    kind, left = 0, 0
    for line in blocks["Elements"][1:]:
        row = [int(word) for word in line.split()]
        if modern and not left:
            kind, left = row[2:]
            continue
        kind, left, before = (kind, left - 1, 1) if modern else (row[1], 0, 3 + row[2])
        if kind in _NODES_OF_TYPE and len(row) != before + _NODES_OF_TYPE[kind]:
            faulty.append(line)
    if faulty:
        raise InputError(f"the line {faulty[0]!r:.80} has too many numbers or too few")


def _node_numbers(lines: list[str]) -> list[str]:
    numbers: list[str] = []
    at = 1
    while at < len(lines):
        count = abs(int(lines[at].split()[3]))
        numbers += lines[at + 1 : at + 1 + count]
        at += 1 + 2 * count
    return numbers


def _entities(lines: list[str]) -> dict[tuple[int, int], list[int]]:
    points, curves = (int(word) for word in lines[0].split()[:2])
    entities = {}
    for at, line in enumerate(lines[1 : 1 + points + curves]):
        words, dimension = line.split(), int(at >= points)
        first = 8 if dimension else 5  # after the tag, a point or a box, and the count
        entities[dimension, int(words[0])] = [int(word) for word in words[first : first + int(words[first - 1])]]
    return entities
