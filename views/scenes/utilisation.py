"""A structure coloured by its unity checks."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...fem import CodeCheck, Model
from .drawing import ColourScale, Frame, Label
from .scene import Scene
from .skeleton import Skeleton
from .solids import Solid, spheres
from .structure import _checked, _one, _scene, _structure
from .surroundings import Site

Row = Mapping[str, Any]
_LABELS, _HIGHEST_COLOUR = 3, 2.0
_BALL = 0.011
"""The least radius of a joint's ball, over the structure's size."""


def view_utilisation(check: CodeCheck, *, names: bool = False, axes: bool = False) -> Scene:
    """Members coloured by their largest member, shell or pile check, and joints as balls. What is unchecked is grey."""
    _checked("view_utilisation", check, CodeCheck, "the result of `code_check`")
    tables = {"members": check.members(), "joints": check.joints(), "piles": check.piles()}
    tables |= {"shells": check.shells()} if check.shell_code else {}
    rows = {
        kind: [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
        for kind, table in tables.items()
    }
    return utilisation_scene(check.model, rows, names=names, axes=axes)


def _words(row: Row) -> str:
    return f"{row['member']} at {row['node']}" if "node" in row else row["member"]


def utilisation_scene(
    model: Model, tables: Mapping[str, Sequence[Row]], names: bool = False, axes: bool = False
) -> Scene:
    """The same from the rows of each kind of check."""
    rows = [row for own in tables.values() for row in own if row["utilisation"] is not None]
    if not rows:
        raise InputError("no check has an answer, so there is no utilisation to show")
    rows.sort(key=lambda row: -round(row["utilisation"], 9))
    members: dict[str, Row] = {}
    joints: dict[str, Row] = {}
    for row in rows:
        (joints if "node" in row else members).setdefault(row.get("node", row["member"]), row)
    skeleton, high = Skeleton(_one(model, None)), float(np.clip(rows[0]["utilisation"], 1.0, _HIGHEST_COLOUR))
    values = np.minimum([members[name]["utilisation"] if name in members else np.nan for name in model.members], high)[
        skeleton.owner
    ]
    site = Site(skeleton)
    items = [
        item
        for item in _structure(skeleton, skeleton.at_rest, names, axes, values)
        if getattr(item, "kind", "") != "note"
    ]
    items += [item for item in (*site.ground(), *site.water(share=0)) if isinstance(item, Solid)]
    if joints:
        widest = dict.fromkeys(joints, 0.0)
        for member in model.members.values():
            for node in widest.keys() & set(member.nodes):
                widest[node] = max(widest[node], member.section_at(node).diameter)
        radii = np.maximum(0.75 * np.array(list(widest.values())), _BALL * skeleton.size)
        balls = spheres(np.array([model.nodes[node] for node in joints]), radii)
        shown = np.repeat(
            np.minimum([row["utilisation"] for row in joints.values()], high), len(balls.points) // len(joints)
        )
        items.append(Solid("joints", balls, "#c3cad1", shown))
    for firsts in (members, joints):
        for row in list(firsts.values())[:_LABELS]:
            point = model.nodes[row["node"]] if "node" in row else np.array(model.end_points(row["member"])).mean(0)
            items.append(Label(np.array(point), f"{_words(row)}\n{row['utilisation']:.2f}"))
    worst, frame = rows[0], Frame.of(items)
    place = [f"{key} {worst[key]}" for key in ("combination", "storm") if worst[key]]
    place += [f"{key} {worst[key]:z.4g}°" for key in ("heading", "phase") if worst[key] is not None]
    subtitle = f"{_words(worst)} governs at {worst['utilisation']:.2f}: {', '.join([worst['equation'], *place])}."
    subtitle += " Balls are joints." * bool(joints) + " Grey members are not checked." * bool(np.isnan(values).any())
    colours = ColourScale("unity check", "", 0.0, high)
    return _scene(skeleton, title="Utilisation", subtitle=subtitle, _scale=colours, _draw=lambda _: frame)
