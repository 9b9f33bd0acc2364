"""Doing without the parts of a file that are not read, or refusing to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ..common.errors import InputError, MechanismError, collect_warnings, warn
from ..fem import Model, static
from ..fem.model.validation import distance

_MOST_NAMED = 8


def some(names: Iterable[str]) -> str:
    """The first few of some names, each once."""
    listed = list(dict.fromkeys(names))
    return ", ".join(listed[:_MOST_NAMED]) + f" and {len(listed) - _MOST_NAMED:,} more" * (len(listed) > _MOST_NAMED)


def counted(count: int, thing: str, mass: float | None = None) -> str:
    """Such as "12 plates (3,400 kg)"."""
    return f"{count:,} {thing}{'s' * (count != 1)}" + (f" ({mass:,.0f} kg)" if mass else "")


def remove_lacking(model: Model, source: str, lacking: Mapping[str, str], masses: Mapping[str, float]) -> str:
    """Take out members whose sections are not read, given with those sections' names, and say how to keep them.

    `masses` has the kg/m of those sections that tell it.
    """
    lengths = defaultdict(list)
    for member, label in lacking.items():
        lengths[label].append(float(distance(*model.end_points(member))))
    parts = some(
        f"{counted(len(own), 'member', sum(own) * masses.get(label, 0.0))} of {label}" for label, own in lengths.items()
    )
    remedy = f'give each such section in `sections`, as {{ "{next(iter(lengths))}" = "my_section" }}'
    held = {node for name, beam in model.members.items() if name not in lacking for node in beam.nodes}
    held = held.union(*model.rigid_links)
    burdened = [
        f"node {item.node}"
        for item in (*model.masses, *model.loads)
        if getattr(item, "node", None) not in held and hasattr(item, "node")
    ]
    burdened += [f"member {name}" for load in model.loads if (name := getattr(load, "member", None)) in lacking]
    if burdened or len(lacking) == len(model.members):
        why = f"the load or mass on {burdened[0]} needs them" if burdened else "there is no other member"
        raise InputError(
            f"these have a section that the file does not define, or that is not read: {parts}. As {why}, {remedy}"
        )
    model.member_groups[""] = tuple(lacking)
    model.remove_member("")
    warn(
        f"{source}: these are left out, with their stiffness and mass, for want of a section: {parts}. "
        f"To keep them, {remedy}."
    )
    return f"{parts}; {remedy}"


def require_standing(model: Model, wanting: Iterable[str]) -> None:
    """Refuse a supported model that is a mechanism. `wanting` says what is left out of it, and how to replace that."""
    bare = model.copy() if model.samples is None else model.sample(0)
    bare.loads, bare.storms, bare.sea = [], {}, None
    try:
        with collect_warnings():
            static(bare)
    except MechanismError as error:
        raise InputError(
            f"the structure does not stand without what is not read: {'. And '.join(wanting)}. If the study adds what "
            f"it needs, set `incomplete` to true. As it is, {error}"
        ) from None
