"""Members after corrosion and dents."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...common.errors import InputError, located, warn
from ...common.samples import Value, number, require, sample_count
from ...elements import GeneralSection, Tube
from .records import Member
from .wall_loss import INSIDE, Band, critical_fractions, thinned

FAR = 1e30
"""A height that stands for no bound."""
_LEVEL = 1e-9
"""A level member this near a band's edge, in m, is inside it."""
_DENT_DECAY = 0.08
"""A dent of depth h leaves exp(-0.08 h / t) of the squash load (NORSOK N-004, 2004, 10.6.2)."""
_DEEPEST_IN_WALLS, _DEEPEST_IN_DIAMETERS = 10, 0.3
_DENT_LENGTH = 2.0
"""In diameters."""


def heights(bottom: Value | None, top: Value | None) -> tuple[Value, Value]:
    """Checked bounds on z, of which either may be missing."""
    low, high = -FAR if bottom is None else number("bottom", bottom), FAR if top is None else number("top", top)
    sample_count(low, high)
    return low, require(np.logical_not(high < low), high, "top must not be below bottom; both are z, which is up")


def reaches(start: Value, end: Value, low: Value, high: Value) -> Value:
    """Whether some length of a member, by the heights of its ends, lies between two heights."""
    margin = INSIDE * np.abs(end - start) - _LEVEL
    return (np.maximum(start, end) - margin > low) & (np.minimum(start, end) + margin < high)


def corrode(
    placed: Mapping[str, tuple[Member, Value, Value]], loss: Value, bottom: Value | None, top: Value | None, named: bool
) -> dict[str, Member]:
    """Those that a band changes, of members given with the heights of their ends. `named` ones must all corrode."""
    loss, (low, high) = number("loss", loss, at_least=0), heights(bottom, top)
    sample_count(placed, loss, low, high)
    changed, spared = {}, []
    for name, (member, start, end) in placed.items():
        # A sample whose band is NaN must reach the model, which then gives it no answer.
        if not np.any(reaches(start, end, low, high) | np.isnan(low + high)):
            continue
        with located(f"member {name!r}"):
            if not isinstance(member.section, GeneralSection):
                changed[name] = _corroded(member, Band(start, end, low, high, loss, loss))
            elif not np.any(reaches(start, end, low, high)):
                continue
            elif named:
                raise InputError("a general section has no wall to lose; give it smaller constants instead")
            else:
                spared.append(name)
    if spared:
        warn(f"Corrosion leaves out {len(spared)} members with a general section, such as {spared[0]!r}.")
    elif not changed:
        warn("A band of corrosion reaches no member. Its bottom and top are z, which is up from still water.")
    return changed


def _corroded(member: Member, band: Band) -> Member:
    """The member with one more band. One that covers it whole only changes its sections, which keeps it uniform."""
    banded = replace(member, bands=(*member.bands, band))
    left = [banded.section_along(place) for place in critical_fractions(banded.bands, 0.0, 1.0)]
    sizes = [size for s in left for name in s.DIMENSIONS if (size := getattr(s, name)) is not None]
    gone = np.any(np.broadcast_arrays(*(size <= 0 for size in sizes)), axis=0)
    loss = require(~gone, band.wall, "loss must leave some of the wall; it is in metres")
    if all(np.all(band.covers(end, shift)) for end in (0.0, 1.0) for shift in (-_LEVEL, _LEVEL)):
        tapered = member.end_section and thinned(member.end_section, loss, loss)
        return replace(member, section=thinned(member.section, loss, loss), end_section=tapered)
    return replace(member, bands=(*member.bands, replace(band, wall=loss, radius=loss)))


def dented(name: str, member: Member, length: Value, depth: Value, distance: Value | None) -> Member:
    """The member with a thinner wall around a dent, whose area carries the dented tube's squash load."""
    if not isinstance(member.section, Tube):
        raise InputError("only a tube takes a dent; give this member a smaller section instead")
    depth = number("dent", depth, at_least=0)
    distance = length / 2 if distance is None else number("distance", distance, at_least=0)
    sample_count(member, length, depth, distance)
    distance = require(np.logical_not(distance > length), distance, "distance must be within the member's length")
    tube = member.section_along(distance / length)
    diameter, wall = tube.diameter, tube.thickness
    depth = require(np.logical_not(depth >= diameter), depth, "dent must be less than the diameter; it is in metres")
    if np.any(deep := (depth > _DEEPEST_IN_WALLS * wall) | (depth > _DEEPEST_IN_DIAMETERS * diameter)):
        warn(
            f"The dent in member {name!r} is deeper than {_DEEPEST_IN_WALLS} walls or {_DEEPEST_IN_DIAMETERS} "
            "diameters, where its reduction is not known to hold. Run the model without the member too.",
            *([int(np.sum(deep))] if np.ndim(deep) else []),
        )
    area = tube.area * np.exp(-_DENT_DECAY * depth / wall)
    left = diameter / 2 - np.sqrt(np.maximum(diameter**2 / 4 - area / np.pi, 0))
    reach = _DENT_LENGTH * diameter / 2
    band = Band(0.0, length, distance - reach, distance + reach, wall - left, 0.0)
    return replace(member, bands=(*member.bands, band))
