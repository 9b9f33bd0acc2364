"""Nodes put inside a member, which becomes a group of its pieces."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil

import numpy as np

from ...common.errors import InputError
from ...common.samples import Value
from ...loads.applied import LineLoad, Load, PointLoad
from . import validation, wall_loss
from .model import Model


def _between(start: Sequence[Value], end: Sequence[Value], fraction: Value) -> tuple[Value, Value, Value]:
    x, y, z = (first + (last - first) * fraction for first, last in zip(start, end, strict=True))
    return x, y, z


def split_member(model: Model, name: str, cuts: dict[str, Value]) -> list[str]:
    """Give the model new nodes at rising fractions of a member, by name. Return the names of its pieces."""
    member, (start, end) = model.member_named(name), model.end_points(name)
    for node, fraction in cuts.items():
        model.add_node(node, _between(start, end, fraction))
    nodes, spans = [member.nodes[0], *cuts, member.nodes[1]], list(pairwise([0.0, *cuts.values(), 1.0]))
    pieces, none = {}, (0.0, 0.0, 0.0)
    for index, (first, last) in enumerate(spans):
        kept = (index == 0, index == len(cuts))
        sections = [wall_loss.section_along(member.section, member.end_section, (), at) for at in (first, last)]
        rises = [(band, band.end - band.start) for band in member.bands]
        pieces[f"{name} ({index + 1})"] = replace(
            member,
            nodes=(nodes[index], nodes[index + 1]),
            section=sections[0],
            end_section=member.end_section and sections[1],
            divisions=max(ceil(member.divisions * float(np.nanmean(last - first)) - 1e-6), 1),
            releases=tuple(item for item in member.releases if kept[item // 6]),
            offsets=member.offsets and (member.offsets[0] if kept[0] else none, member.offsets[1] if kept[1] else none),
            bands=tuple(replace(b, start=b.start + rise * first, end=b.start + rise * last) for b, rise in rises),
            flexibility=(member.flexibility[0] if kept[0] else None, member.flexibility[1] if kept[1] else None),
        )
    names, length = list(pieces), validation.distance(start, end)
    for piece in names:
        validation.new_name("member", piece, model.members, model.member_groups)

    def moved(load: Load) -> Iterator[Load]:
        if getattr(load, "member", None) != name:
            yield load
        elif isinstance(load, LineLoad):
            for piece, span in zip(names, spans, strict=True):
                force, end_force = (_between(load.force, load.end_force or load.force, at) for at in span)
                yield replace(load, member=piece, force=force, end_force=end_force)
        elif isinstance(load, PointLoad):
            place = sum(1 * (load.distance > fraction * length) for fraction in cuts.values())
            for index in np.unique(place).tolist():
                (first, last), here = spans[index], 1.0 * (place == index)
                force, moment = (tuple(here * value for value in part) for part in (load.force, load.moment))
                distance = np.clip(load.distance - first * length, 0.0, (last - first) * length)
                yield replace(load, member=names[index], distance=distance, force=force, moment=moment)
        else:
            raise InputError(f"member {name!r} carries a {type(load).__name__}, so give it a node where the weld is")

    model.loads = [part for load in model.loads for part in moved(load)]
    at_ends = dict(zip(member.nodes, (names[0], names[-1]), strict=True))
    model.cracks = [replace(item, member=at_ends[item.node]) if item.member == name else item for item in model.cracks]
    model.members = {key: item for key, item in model.members.items() if key != name} | pieces
    model.member_groups = {
        key: tuple(part for item in group for part in (names if item == name else [item]))
        for key, group in model.member_groups.items()
    } | {name: tuple(names)}
    return names
