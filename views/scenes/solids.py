"""Surfaces of quadrilaterals, from which every scene is made. Lengths are in m."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.samples import Array

Profile = Sequence[tuple[float, float]]
"""The outline of a solid of revolution: pairs of a fraction of its length and a fraction of its radius."""

CYLINDER: Profile = ((0, 0), (0, 1), (0, 1), (1, 1), (1, 1), (1, 0))
CONE: Profile = ((0, 0), (0, 1), (0, 1), (1, 0))
SPHERE: Profile = tuple((0.5 - np.cos(angle) / 2, np.sin(angle)) for angle in np.linspace(0, np.pi, 11))


@dataclass(frozen=True, eq=False)
class Surface:
    """`points` and their unit `normals` (n, 3), and `faces` (m, 4) that turn anticlockwise seen from outside."""

    points: Array
    normals: Array
    faces: Array


@dataclass(frozen=True, eq=False)
class Solid:
    """A surface of a scene, in one `colour` or coloured by `values` (n,) on the scene's scale.

    A `backdrop` is not shaded, and only its faces that look towards the viewer are drawn. Parts with a `key` are
    named in the legend, by that marker.
    """

    name: str
    surface: Surface
    colour: str
    values: Array | None = None
    opacity: float = 1.0
    backdrop: bool = False
    key: str = ""


def unit(vectors: Any) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def joined(surfaces: Sequence[Surface]) -> Surface:
    starts = np.cumsum([0] + [len(surface.points) for surface in surfaces])
    return Surface(
        np.concatenate([surface.points for surface in surfaces]),
        np.concatenate([surface.normals for surface in surfaces]),
        np.concatenate([surface.faces + start for surface, start in zip(surfaces, starts, strict=False)]),
    )


def sweep(centres: Array, y: Array, z: Array, half: Array, linked: Array, square: Any, sides: int) -> Surface:
    """Rings of `sides` points, a multiple of 4 from 8, each joined to the next where `linked` (n − 1,) says so.

    A ring lies in the plane of the unit vectors `y` and `z` (n, 3), with the half-widths `half` (n, 2). It is an
    ellipse, or a rectangle where `square`.
    """
    angle = 2 * np.pi * np.arange(sides) / sides
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    outward = np.repeat([[1.0, 0], [0, 1], [-1, 0], [0, -1]], sides // 4, axis=0)
    box = outward + np.tile(np.linspace(-1, 1, sides // 4), 4)[:, None] * outward[:, ::-1] * [-1, 1]
    square, plane = np.reshape(square, (-1, 1, 1)), np.stack([y, z], axis=1)
    points = centres[:, None] + (np.where(square, box, circle) * half[:, None]) @ plane
    # The normals lean with the outline's slope, taken over the links on both sides of a ring.
    axis, radius = np.cross(y, z), half.mean(axis=1)
    run, rise = (np.diff(centres, axis=0) * axis[1:]).sum(axis=1), np.diff(radius)
    slope = unit(np.column_stack([run, rise])) * linked[:, None]
    slope = np.pad(slope, ((1, 0), (0, 0))) + np.pad(slope, ((0, 1), (0, 0)))
    normals = slope[:, :1, None] * (np.where(square, outward, circle) @ plane) - (slope[:, 1:] * axis)[:, None]
    ring, here = sides * np.flatnonzero(linked)[:, None], np.arange(sides)
    ahead = np.roll(here, -1)
    faces = np.stack([ring + here, ring + ahead, ring + sides + ahead, ring + sides + here], axis=-1)
    return Surface(points.reshape(-1, 3), unit(normals).reshape(-1, 3), faces.reshape(-1, 4))


def _across(axis: Array) -> tuple[Array, Array]:
    y = unit(np.cross(np.where(np.abs(axis[:, 2:]) > 0.99, [1.0, 0, 0], [0, 0, 1.0]), axis))
    return y, np.cross(axis, y)


def revolve(start: Any, end: Any, radius: Any, profile: Profile, *, square: bool = False, sides: int = 16) -> Surface:
    """One solid from each `start` to its `end` (n, 3), round or `square`."""
    start, end = np.broadcast_arrays(np.reshape(start, (-1, 3)), np.reshape(end, (-1, 3)))
    fraction, share = np.array(profile, dtype=float).T
    centres = start[:, None] + fraction[:, None] * (end - start)[:, None]
    y, z = (np.repeat(vector, len(profile), axis=0) for vector in _across(unit(end - start)))
    half = np.outer(np.broadcast_to(radius, len(start)), share).reshape(-1, 1).repeat(2, axis=1)
    linked = np.arange(1, len(half)) % len(profile) != 0
    return sweep(centres.reshape(-1, 3), y, z, half, linked, square, 8 if square else sides)


def spheres(centres: Any, radius: Any, sides: int = 16) -> Surface:
    reach = np.reshape(radius, (-1, 1)) * [0, 0, 1]
    return revolve(np.asarray(centres) - reach, np.asarray(centres) + reach, radius, SPHERE, sides=sides)


def arrows(tails: Array, heads: Array, radius: float, *, points: int = 1, sides: int = 12) -> Surface:
    """Arrows whose heads have this `radius`. A moment's has two `points`."""
    along = heads - tails
    step = unit(along) * np.minimum(3 * radius, np.linalg.norm(along, axis=1, keepdims=True) / (points + 1))
    tips = [revolve(heads - (n + 1) * step, heads - n * step, radius, CONE, sides=sides) for n in range(points)]
    return joined([revolve(tails, heads - step, 0.35 * radius, CYLINDER, sides=sides), *tips])


def wire(path: Array, normal: Array, radius: float) -> Surface:
    """A round bar along a curved `path` (n, 3), whose tangent is nowhere parallel to `normal`."""
    tangent = unit(np.gradient(path, axis=0))
    y = unit(np.cross(normal, tangent))
    half = np.full((len(path), 2), radius)
    half[[0, -1]] = 0
    return sweep(path, y, np.cross(tangent, y), half, np.ones(len(path) - 1, dtype=bool), False, 8)


def sheet(grid: Array) -> Surface:
    """The surface through a grid of points (rows, columns, 3). It faces along rows × columns."""
    index = np.arange(grid.shape[0] * grid.shape[1]).reshape(grid.shape[:2])
    faces = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1)
    normals = unit(np.cross(np.gradient(grid, axis=0), np.gradient(grid, axis=1)))
    return Surface(grid.reshape(-1, 3), normals.reshape(-1, 3), faces.reshape(-1, 4))
