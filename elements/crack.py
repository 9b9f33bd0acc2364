"""The extra compliance of a tube with a circumferential through-wall crack.

Crack axes: x along the tube, y from its axis through the crack's centre. Section forces (N, Vy, Vz, T, My, Mz)
cause a jump in (ux, uy, uz, rx, ry, rz) across the crack; N > 0 and Mz < 0 open it. The formulas are a fit to
solid finite-element models with ν = 0.3, and positive semi-definite by construction. docs/structures.md gives
their accuracy.
"""

from typing import Any

import numpy as np

from ..common.errors import InputError, one_of
from ..common.samples import Array, Value, number, require
from .sections import Section, Tube

LARGEST_HALF_ANGLE = 120.0
RESTRAINTS = ("joint", "free")

THICKEST, THINNEST = 5.0, 80.0
"""The mean radii over thickness between which the compliance is fitted."""

# Logarithms of the corrections to the flat-plate limits. Rows: bending Mz, torsion, bending My, shear Vy.
_FIT = {
    "free": np.array([
        [-0.010, 0.442, 0.015, -0.0002, -0.0003, 0.249, -0.383, 0.209, 0.015, -0.190, 0.477],
        [0.002, 0.143, 0.707, -0.1391, 0.0102, 0.341, 0.124, 0.024, -0.117, -0.394, -0.270],
        [-0.017, -0.008, 0.170, -0.0287, 0.0017, 0.126, -0.396, 0.112, 0.041, -0.130, 0.422],
        [-0.029, 0.295, 0.050, 0.0725, -0.0096, 0.221, 0.206, -0.038, -0.141, 0.072, -1.698],
    ]),
    "joint": np.array([
        [-0.741, 0.222, 0.072, -0.0089, 0.0005, 0.034, -0.099, 0.172, -0.050, -0.122, 0.357],
        [-0.760, -0.152, 0.883, -0.1705, 0.0124, 0.416, 0.265, 0.003, -0.205, -0.335, -0.923],
        [-0.790, -0.053, 0.073, 0.0288, -0.0028, 0.948, 0.115, 0.105, -0.531, -1.155, -2.526],
        [0.216, -1.210, 0.874, -0.1403, 0.0075, -0.800, -0.094, -0.044, 0.369, 0.057, 0.723],
    ]),
}  # fmt: skip


def checked_half_angle(tube: Section, half_angle: Value, fitted: bool = True) -> Value:
    """The half-angle in degrees. A crack outside the fitted range is refused, or NaN in a batch."""
    if not isinstance(tube, Tube):
        raise InputError(f"only a tube can be cracked, and this section is a {type(tube).__name__}")
    half_angle = number("half_angle", half_angle, at_least=0, at_most=LARGEST_HALF_ANGLE)
    if not fitted:
        return half_angle
    slenderness = (tube.diameter - tube.thickness) / (2 * tube.thickness)
    rule = "a cracked tube's mean radius over its thickness must be from 5 to 80; otherwise give the crack's stiffness"
    unfitted = (slenderness < THICKEST - 1e-9) | (slenderness > THINNEST + 1e-9)
    return half_angle + 0 * require(np.logical_not(unfitted), slenderness, rule)


def hinge_compliance(about_y: Value, about_z: Value, eccentricity: Value) -> Array:
    """Two rotational springs, by their compliances, at `eccentricity` on the ligament's side: (6, 6, ...)."""
    matrix = np.zeros((6, 6, *np.broadcast(about_y, about_z, eccentricity).shape))
    matrix[4, 4], matrix[5, 5] = about_y, about_z
    matrix[0, 5] = matrix[5, 0] = -eccentricity * about_z
    matrix[0, 0] = eccentricity**2 * about_z
    return matrix


def fitted_compliance(tube: Section, half_angle: Value, restraint: str, compliance: str = "full") -> Array:
    """The compliance as (6, 6, ...), for a tube on the crack's +x side. Nothing is checked."""
    radius = (tube.diameter - tube.thickness) / 2
    membrane = tube.material.young * tube.thickness
    angle, wall, _ = np.broadcast_arrays(np.radians(half_angle), tube.thickness / radius, membrane)
    joint = float(restraint == "joint")
    square, root = angle * angle, np.sqrt(wall)
    cube, shell = square * angle, np.log1p(square / (3 * wall))
    shell2 = shell * shell
    terms = [np.ones_like(angle), shell, shell2, shell2 * shell, shell2 * shell2, angle, square, cube]
    corrections = np.exp(np.tensordot(_FIT[restraint], np.array([*terms, shell * angle, wall, shell * wall]), 1))
    corrections *= square / (np.pi * membrane)
    opening, tearing = 2 * corrections[0], corrections[1] / 2
    across, sliding = corrections[2] * square / 4, corrections[3] * (square + 3 * wall * joint) / 4
    eccentricity = 0.4965 + 0.0577 * square + 0.036 * wall + (0.013 + 0.005 * joint) * square * root
    if joint:
        lever = 1.988 - 0.114 * square - 1.085 * wall + 0.2 * square * wall
    else:
        lever = 2.011 - 0.182 * square + 0.030 * cube - 0.2 * wall - 0.037 * square * wall
    # Two mechanisms of rank one carry nearly all of it: opening by N, Vy and Mz, and tearing by Vz, T and My.
    opens = {0: -eccentricity, 1: joint * (0.125 * root - 0.1 * angle), 5: 1 / radius}
    tears = {
        2: lever,
        3: 1 / radius,
        4: joint * (root * (0.616 + 0.138 * angle - 0.086 * square) - 0.39 * wall) / radius,
    }
    matrix = np.zeros((6, 6, *np.shape(opening)))
    _add_outer(matrix, opening, opens)
    _add_outer(matrix, tearing, tears)
    matrix[0, 0] += (0.0009 + 0.0003 * joint) * cube * opening
    matrix[1, 1] += sliding
    matrix[2, 2] += (0.002 * cube + 0.25 * wall * root) * tearing
    matrix[4, 4] += across / radius**2
    if compliance == "springs":
        return hinge_compliance(matrix[4, 4], matrix[5, 5], eccentricity * radius)
    return matrix


def _add_outer(matrix: Array, size: Any, shape: dict[int, Any]) -> None:
    for row, left in shape.items():
        scaled = size * left
        for column, right in shape.items():
            matrix[row, column] += scaled * right


def crack_compliance(tube: Tube, *, half_angle: Value, restraint: str = "joint", compliance: str = "full") -> Array:
    """The compliance that a crack adds to a tube, in crack axes and SI units, of shape (..., 6, 6).

    `half_angle` is in degrees, up to 120; the tube's mean radius is 5 to 80 times its wall. `restraint` is "joint"
    (the ligament is welded to a rigid wall, and the tube lies on the +x side) or "free" (a long tube on both sides).
    `compliance` is "full", or "springs" for the two springs and eccentricity of Rouhan and Wielgosz.
    """
    one_of("restraint", restraint, RESTRAINTS)
    one_of("compliance", compliance, ("full", "springs"))
    matrix = fitted_compliance(tube, checked_half_angle(tube, half_angle), restraint, compliance)
    return np.moveaxis(matrix, (0, 1), (-2, -1))
