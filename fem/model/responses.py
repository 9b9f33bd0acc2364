"""The quantities that analyses can be asked for by name."""

from dataclasses import dataclass

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, one_of
from ...common.samples import Array, Vector, assign, vector

RESULTANTS = {"horizontal": (0, 1), "magnitude": (0, 1, 2), "tilt": (3, 4)}
SECTION_FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
OVER_TIME = ("max_abs", "max", "min", "final", "mean", "std", "history")

# For each quantity, the keys that it needs and those that it may have.
_KEYS = {
    "displacement": ({"node", "component"}, set()),
    "velocity": ({"node", "component"}, set()),
    "acceleration": ({"node", "component"}, set()),
    "reaction": ({"component"}, {"node", "about"}),
    "member_force": ({"member", "node", "component"}, set()),
    "stress": (set(), {"member"}),
    "strain_energy": (set(), {"member"}),
    "crack_energy": ({"member", "node"}, set()),
    "kinetic_energy": (set(), set()),
    "soil_energy": (set(), set()),
    "damping_energy": (set(), set()),
    "work": (set(), set()),
}


@dataclass(frozen=True, eq=False)
class Response:
    """A quantity to report, in SI units.

    | `quantity` | Keys |
    |---|---|
    | "displacement", "velocity", "acceleration" | `node`, `component` |
    | "reaction" | `component`; optional `node` and `about` |
    | "member_force" | `member`, `node` (one of its ends), `component` ("N", "Vy", "Vz", "T", "My" or "Mz") |
    | "stress", "strain_energy" | optional `member` |
    | "crack_energy" | `member`, `node` |
    | "kinetic_energy", "soil_energy", "damping_energy", "work" | none; in time only |

    In time, `over_time` reduces it to "max_abs", "max", "min", "final", "mean" or "std", or keeps its "history".
    """

    quantity: str
    node: str | None = None
    component: str | None = None
    member: str | None = None
    about: Vector | None = None
    over_time: str = "max_abs"

    def __post_init__(self) -> None:
        needed, optional = _KEYS[one_of("quantity", self.quantity, _KEYS)]
        for key in ("node", "component", "member", "about"):
            if getattr(self, key) is None and key in needed:
                raise InputError(f"a {self.quantity} response needs `{key}`")
            if getattr(self, key) is not None and key not in needed | optional:
                raise InputError(f"a {self.quantity} response takes no `{key}`; remove it")
        if self.quantity == "member_force":
            assign(self, component=COMPONENTS[section_force(self.component)])
        elif self.component is not None:
            components_of(self.component)
        if self.about is not None:
            assign(self, about=vector("about", self.about))
        one_of("over_time", self.over_time, OVER_TIME)


def components_of(name: str | None, resultants: bool = True) -> tuple[int, ...]:
    """The components that a name stands for: one, or those of a resultant."""
    known = {component: (index,) for index, component in enumerate(COMPONENTS)} | (RESULTANTS if resultants else {})
    return known[one_of("component", name, known)]


def section_force(name: str | None) -> int:
    """The place of a member force among the six, by its own name or by that of its local component."""
    names = SECTION_FORCES + tuple(COMPONENTS)
    return names.index(one_of("component", name, names)) % len(SECTION_FORCES)


def resultant(values: Array) -> Array:
    """A single component as it is, or the length of several, along the first axis."""
    return values[0] if len(values) == 1 else np.sqrt((values**2).sum(axis=0))
