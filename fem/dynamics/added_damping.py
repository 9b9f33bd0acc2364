"""The damping of the soil and of a producing rotor. What is given as a ratio is sized on the first sway mode."""

from collections.abc import Callable, Sequence

import numpy as np

from ... import loads as kinds
from ...common.errors import warn
from ...common.samples import Array, Value
from ...elements.algebra import product
from ...elements.soil.curves import LINEAR, Curve
from ...loads.interface import RecordedPart
from ..frame.assembly import Part, forces, quadratic
from ..frame.beams import WHOLE
from ..frame.caching import cached
from ..frame.frame import Frame
from ..frame.inertia import strip
from ..frame.soil_springs import LATERAL, point_springs

_ITERATIONS = 6
"""Of inverse iteration. The next mode is at least three times as fast, so each takes nine tenths of it away."""


def rotors_of(frame: Frame) -> "list[kinds.Rotor]":
    return [load for load in frame.loads if isinstance(load, kinds.Rotor)]


def hub_height(frame: Frame, rotor: "kinds.Rotor") -> Array:
    """Above still water, from which the wind's heights count: (samples or 1,)."""
    return frame.coordinates[frame.layout.node(rotor.node), 2] - (0.0 if frame.sea is None else frame.sea.level)


def warn_of_records(frame: Frame, duration: float) -> None:
    """Of interface loads that end too soon, or that hold what a rotor adds again."""
    ends = [getattr(load.time, "time", [np.inf])[-1] for load in frame.loads if isinstance(load, RecordedPart)]
    if ends and rotors_of(frame):
        warn("Interface loads hold the rotor's thrust, inertia and damping, so the model's rotor counts them twice.")
    if min(ends, default=np.inf) < duration * (1 - 1e-6):
        warn(f"An interface load's record ends at t = {min(ends):g} s, and its last values are held from then on.")


def soil_dashpots(frame: Frame) -> list[Part]:
    soil, parts = frame.soil, []
    if soil is None:
        return []
    for group, beams in enumerate(frame.groups):
        for layer in (layer for layer in soil.layers if beams.embedded and np.any(layer.dashpot)):
            top = np.maximum(layer.top, soil.scour)
            place = strip(beams, WHOLE, 4, (soil.surface - layer.bottom, soil.surface - top))
            if (chosen := (place.weight > 0).any(axis=-1)).any():
                curve = Curve(LINEAR, layer.dashpot * place.weight)
                parts.append(point_springs(group, beams, place.xi, chosen, LATERAL, curve).initial())
    return parts


def beyond_sway(hub: Array, pair: Array) -> Array:
    """The hub's three rotations, less those that go with its sway in the first `pair` of modes (..., dofs, 2).

    `hub` (..., 6, dofs) is its motion. Dashpots on these rows leave those modes with the damping that was asked for.
    """
    moved = hub @ pair
    return (
        hub[..., 3:, :] - moved[..., 3:, :] @ np.linalg.pinv(np.nan_to_num(moved[..., :2, :]), 1e-6) @ hub[..., :2, :]
    )


class AddedDamping:
    """`solve` gives the motion (dofs, samples) under loads."""

    def __init__(self, frame: Frame, masses: Sequence[Part], solve: Callable[[Array], Array]) -> None:
        self._frame, self._masses, self._solve = frame, masses, solve

    @cached
    def _mode(self) -> tuple[Array, Array]:
        """The first mode along the wind, of unit stiffness, and its circular frequency."""
        return self._mode_towards(*((1.0, 1.0) if self._frame.wind is None else self._frame.wind.direction[:2]))

    def _mode_towards(self, x: Value, y: Value) -> tuple[Array, Array]:
        frame, origin = self._frame, np.zeros((3, 1))
        shape = (frame.rigid_mode(0, origin) * x + frame.rigid_mode(1, origin) * y) * np.ones(frame.count)
        for _ in range(_ITERATIONS):
            loads = forces(self._masses, shape)
            shape = np.nan_to_num(self._solve(loads))
            shape = shape / np.sqrt(np.maximum((shape * loads).sum(axis=0), 1e-300))
        return shape, np.maximum(quadratic(self._masses, shape), 1e-100) ** -0.5

    def of_soil(self) -> Value:
        """The factor on the mass, in 1/s, that gives the first mode the soil's ratio."""
        soil = self._frame.soil
        return 2 * soil.damping * self._mode[1] if soil is not None and np.any(soil.damping) else 0.0

    def of_rotors(self) -> list[Part]:
        frame, parts = self._frame, []
        for rotor in rotors_of(frame) if frame.wind is not None else ():
            assert frame.wind is not None
            dofs, rows = frame.node_motion(frame.layout.node(rotor.node))
            along = product(frame.wind.direction[None, None], rows[None, :3])
            shape, omega = self._mode
            critical = 2 / omega / np.maximum((along[0, 0] * shape[dofs]).sum(axis=0) ** 2, 1e-100)
            speed, (x, y, _) = frame.wind.mean_speed(hub_height(frame, rotor)), frame.wind.direction
            parts.append(Part(dofs[None], along, np.reshape(rotor.dashpot_at(speed, critical), (1, 1, 1, -1))))
            pair = np.stack([shape[dofs], self._mode_towards(-y, x)[0][dofs]]).T
            turns = np.moveaxis(beyond_sway(np.moveaxis(rows, -1, 0), pair), 0, -1)
            strain = np.array([x * turns[1] - y * turns[0], turns[2]])
            dashpot = rotor.turning_dashpot(speed, frame.wind.density) * np.eye(2)[:, :, None]
            parts.append(Part(dofs[None], strain[None], dashpot[None]))
        return parts
