"""What a pushover refuses before it starts."""

from dataclasses import replace
from typing import Any

import numpy as np

from ... import loads as kinds
from ...common.errors import InputError, located, one_of, warn
from ...common.samples import Value, stack
from ...elements import Material, Tube
from ...elements.plastic.fibres import Bending, has_plastic_moduli
from ..joints.connections import typical
from ..model.model import Model
from ..storms.headings import load_cases
from ..storms.weight import warn_of_weight_in_storms
from .options import Options

_SHEAR_RELEASES = {1, 2, 7, 8}
_IN_MEGA, _IN_PASCALS = 1e4, 1e9
"""A strength or a toughness below the first is a slip of unit, beside a Young's modulus above the second."""
_USUAL_LIMIT = 0.05
"""The default displacement limit, over the model's largest extent along an axis."""


def checked_options(model: Model, **given: Any) -> Options:
    """The arguments of `pushover`, once they and the model are known to make sense together."""
    if not isinstance(model, Model):
        raise InputError(f"expected a Model, not {model!r:.80}")
    options = Options(**given).for_model(model)
    _check_model(model, options)
    if options.displacement_limit is not None:
        return options
    places = stack([value for node in model.nodes.values() for value in node]).reshape(len(model.nodes), 3, -1)
    limit = _USUAL_LIMIT * np.ptp(places, axis=0).max(axis=0)
    return replace(options, displacement_limit=limit if len(limit) > 1 else float(limit[0]))


def _check_model(model: Model, options: Options) -> None:
    if not model.members:
        raise InputError("a pushover needs members; add some")
    _check_loads(model, options)
    for name, member in model.members.items():
        with located(f"member {name!r}"):
            if member.section.material.yield_strength is None and name not in options.yield_strengths:
                raise InputError("its material has no yield_strength; add one, in Pa")
            _check_units(member.section.material, options.yield_strengths.get(name), options.toughness)
            if not isinstance(member.section, Tube):
                Bending.of(member.section)
            if _SHEAR_RELEASES.intersection(member.releases):
                raise InputError("a pushover takes no release in y or z; let a short, slender member stand for it")
    if lacking := [name for name, member in model.members.items() if not has_plastic_moduli(member.section)]:
        others = f" and {len(lacking) - 1:,} more" * (len(lacking) > 1)
        warn(
            f"The general section of member {lacking[0]!r}{others} has no plastic moduli, so it takes its elastic ones."
        )
    seen = set()
    for crack in model.cracks:
        with located(f"crack in {crack.member!r} at {crack.node!r}"):
            if crack.half_angle is None:
                raise InputError("a pushover needs its size for its strength; give half_angle or length, not stiffness")
            if (crack.member, crack.node) in seen:
                raise InputError("a pushover takes one crack at an end; give one that spans both")
            seen.add((crack.member, crack.node))


def _check_units(material: Material, own_strength: Value | None, toughness: Value | None) -> None:
    strength = material.yield_strength if own_strength is None else own_strength
    for name, value, unit in (("yield strength", strength, "Pa"), ("toughness", toughness, "Pa·√m")):
        if value is not None and typical(value) < _IN_MEGA and typical(material.young) > _IN_PASCALS:
            raise InputError(f"a {name} of {typical(value):g} looks like M{unit}; give it in {unit}")


def _check_loads(model: Model, options: Options) -> None:
    cases = load_cases(model)
    for table in ("hold", "push"):
        with located(table):
            for case in getattr(options, table):
                one_of("load case", case, cases)
    stormy = any(case in model.storms for case in options.push)
    for case in options.hold:
        if case in model.storms:
            raise InputError(f"hold: the storm {case!r} can only be pushed; move it to push")
        if stormy and (case == "sea" or (case == "wind" and any(storm.wind for storm in model.storms.values()))):
            raise InputError(f"hold: the storm that is pushed takes the place of the case {case!r}; leave that out")
    for load in model.loads:
        if isinstance(load, kinds.ImposedDisplacement) and load.case in options.push:
            raise InputError(f"push: the displacement imposed on {load.node!r} cannot grow; put it in a case of hold")
    warn_of_weight_in_storms(model, options.push, "which grows with the push, so the collapse factor is not an RSR")
    acting = {*options.hold, *options.push}
    if any(load.time is not None and load.case in acting for load in model.loads):
        warn("A pushover takes a load that has a `time` at its full size.")
    if not options.hold and any(isinstance(load, kinds.Gravity) and load.case not in acting for load in model.loads):
        warn("The pushover holds no load, so the structure's weight is left out. Name its case in `hold`.")
