"""Sections as fibres that have their squash load, their plastic moments and their bending stiffness.

A pattern is (elements, fibres, 3, samples): each fibre's y and z, and its share of the area. The mean of |y| and of
|z| is 1, so a plastic moment is the squash load times the lever that a station multiplies them by.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array
from ..sections import GeneralSection, Rectangle, Section, Tube

RING = 24
"""Fibres round a tube. Its plastic moment is exact about two axes, and at most 0.9 % low about others."""
_AROUND = (np.arange(RING)[:, None] + 0.5) / RING
RING_RADIUS = 1 / np.abs(np.cos(2 * np.pi * _AROUND)).mean()

_LAYERS = 5
"""Layers of fibres on each side of an axis of any other section."""


def _layers() -> tuple[Array, Array]:
    """The layers' distances from an axis, for shapes from an I's weak plane to two flanges, and Z / √(A I).

    Each shape is a solid strip, with the rest of its area on the axis or at the edges, as in an I or a box.
    """
    lumped = np.linspace(-0.79, 0.999, 600)[:, None]
    share = (np.arange(100 * _LAYERS) + 0.5) / (100 * _LAYERS)
    distance = np.clip((share + np.minimum(lumped, 0)) / (1 - np.abs(lumped)), 0, 1)
    levels = distance.reshape(len(lumped), _LAYERS, -1).mean(axis=2)
    levels /= levels.mean(axis=1, keepdims=True)
    return levels.T, 1 / np.sqrt((levels**2).mean(axis=1))


_LEVELS, _FULLNESS = _layers()


def has_plastic_moduli(section: Section) -> bool:
    """A general section that lacks them is given its elastic moduli, which are safe."""
    return not isinstance(section, GeneralSection) or not (
        section.plastic_modulus_y is None or section.plastic_modulus_z is None
    )


@dataclass(frozen=True, eq=False)
class Bending:
    """A section in the plane of its y deflection, then in that of z: I, Z, and the distance to the outer fibre."""

    inertia: tuple[Any, Any]
    modulus: tuple[Any, Any]
    outer: tuple[Any, Any]

    @staticmethod
    def of(section: Section) -> "Bending":
        inertia = section.inertia_z, section.inertia_y
        if isinstance(section, Tube):
            modulus = (section.diameter**3 - (section.diameter - 2 * section.thickness) ** 3) / 6
            return Bending(inertia, (modulus, modulus), (section.diameter / 2, section.diameter / 2))
        if isinstance(section, Rectangle):
            moduli = section.area * section.width / 4, section.area * section.height / 4
        elif has_plastic_moduli(section):
            moduli = section.plastic_modulus_z, section.plastic_modulus_y
        elif section.width is None:
            raise InputError("its general section has no plastic_modulus_y and plastic_modulus_z; add both, in m³")
        else:
            moduli = 2 * inertia[0] / section.width, 2 * inertia[1] / section.height
        if section.width is None:  # as far out as in the rectangle of the same I and Z
            return Bending(inertia, moduli, (1.5 * inertia[0] / moduli[0], 1.5 * inertia[1] / moduli[1]))
        return Bending(inertia, moduli, (section.width / 2, section.height / 2))


def _pattern(y: Array, z: Array) -> Array:
    return np.stack(np.broadcast_arrays(y, z, 1 / y.shape[1]), axis=2)


def ring(angle: Array, half_angle: Any = 0.0) -> Array:
    """A tube's wall, but for a crack of `half_angle` about the `angle` from y: (elements, 1, samples) in rad."""
    around = angle + half_angle + 2 * (np.pi - half_angle) * _AROUND
    return _pattern(RING_RADIUS * np.cos(around), RING_RADIUS * np.sin(around))


def grid(section: Section) -> Array:
    """Layers in both directions, spaced to give a section's I and Z. Its fields are (elements, 1, samples)."""
    bending, levels = Bending.of(section), []
    for inertia, modulus in zip(bending.inertia, bending.modulus, strict=True):
        fullness = modulus / np.sqrt(section.area * inertia)
        half = np.concatenate([np.interp(fullness, _FULLNESS, level) for level in _LEVELS], axis=1)
        levels.append(np.concatenate([half, -half], axis=1))
    return _pattern(np.repeat(levels[0], 2 * _LAYERS, axis=1), np.tile(levels[1], (1, 2 * _LAYERS, 1)))


def joint(angle: Array, in_plane: Array, out_of_plane: Array) -> Array:
    """A tubular joint by its two levers in m, with its plane at `angle` from y. All are (elements, 1, samples).

    It is two solid strips, so with the axial force it follows the codes' P + Mi² = 1 and P + Mo = 1.
    """
    along = np.tile(4 * (_AROUND[::2] + _AROUND[0]) - 2, (2, 1)) * in_plane
    across = np.repeat([[1.0], [-1.0]], RING // 2, axis=0) * out_of_plane
    return _pattern(along * np.cos(angle) - across * np.sin(angle), along * np.sin(angle) + across * np.cos(angle))


def moments(pattern: Array) -> list[Array]:
    """The means of y, z, y², yz and z², each (elements, 1, samples)."""
    y, z = pattern[:, :, 0], pattern[:, :, 1]
    return [term.mean(axis=1, keepdims=True) for term in (y, z, y * y, y * z, z * z)]
