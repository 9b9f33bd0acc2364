"""What a pushover is asked to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...common.errors import InputError, located
from ...common.samples import Value, Vector, assign, number, require, vector
from ..model.model import Model

USUAL_BOW, LARGEST_BOW = 0.0015, 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class Options:
    """The arguments of `pushover`, checked. Once `for_model` has run, the tables by member name no groups."""

    push: Mapping[str, Value]
    hold: Mapping[str, Value] = field(default_factory=dict)
    imperfection: Value = USUAL_BOW
    bow: Vector | None = None
    displacement_limit: Value | None = None
    local_buckling: bool = True
    joint_strength: bool = False
    strain_limit: Value | None = None
    toughness: Value | None = None
    imperfections: Mapping[str, Value] = field(default_factory=dict)
    yield_strengths: Mapping[str, Value] = field(default_factory=dict)
    step: float = 1.0

    def __post_init__(self) -> None:
        for name in ("push", "hold", "imperfections", "yield_strengths"):
            if not isinstance(getattr(self, name), Mapping):
                raise InputError(f"{name} must be a table of names and numbers, not {getattr(self, name)!r:.80}")
            assign(self, **{name: dict(getattr(self, name))})
        if not self.push:
            raise InputError("push names no load case; give the factor of each case that grows, such as sea = 1")
        assign(self, imperfection=_bow("imperfection", self.imperfection))
        for name, most in (("displacement_limit", None), ("strain_limit", 1.0), ("toughness", None)):
            if getattr(self, name) is not None:
                assign(self, **{name: number(name, getattr(self, name), above=0, at_most=most)})
        if self.bow is not None:
            x, y, z = vector("bow", self.bow)
            assign(
                self, bow=(require(x * x + y * y + z * z != 0, x, "bow must be a direction; it has no length"), y, z)
            )
        if not isinstance(number("step", self.step, at_least=0.05, at_most=2), float):
            raise InputError("step must be one number for all samples")

    def for_model(self, model: Model) -> "Options":
        bows: dict[str, Value] = {}
        strengths: dict[str, Value] = {}
        for name, value in self.imperfections.items():
            with located("imperfections"):
                bows |= dict.fromkeys(model.members_of(name), _bow(name, value))
        for name, value in self.yield_strengths.items():
            with located("yield_strengths"):
                strengths |= dict.fromkeys(model.members_of(name), number(name, value, above=0))
        return replace(self, imperfections=bows, yield_strengths=strengths)


def _bow(name: str, value: Value) -> Value:
    """A negative bow goes the other way, so that a bow can be normally distributed."""
    return number(name, value, at_least=-LARGEST_BOW, at_most=LARGEST_BOW)
