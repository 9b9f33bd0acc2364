"""The soil's springs on one pack of elements. Each resists the resultant of two motions, along its `Curve`.

`response` holds for each spring its two forces, the upper half of its tangent, and its secant.
"""

from ...common.compiled.kernels import inline
from ...common.compiled.simd import Simd, add_to, get, maximum, put, spread, sqrt, where
from ...common.compiled.stages import piece
from ...common.samples import Array
from ...elements.plastic.vectors import store, triple
from ...elements.soil.kernel import shape
from .arrays import FACING, FORCE, PEAK, REACH, RESIDUAL_SHARE


@inline
def _stretch(rows: Array, motion: Array) -> tuple[Simd, Simd]:
    first = second = spread(0.0)
    for column in range(12):
        first += get(rows, (0, column)) * get(motion, column)
        second += get(rows, (1, column)) * get(motion, column)
    return first, second


@piece
def respond(kinds: Array, rows: Array, curves: Array, knots: Array, motion: Array, response: Array) -> None:
    for spring in range(len(kinds)):
        curve, (y, z) = curves[spring], _stretch(rows[spring], motion)
        square, reach = maximum(y * y + z * z, 1e-200), get(curve, REACH)
        peak, residual = get(curve, PEAK), get(curve, RESIDUAL_SHARE)
        secant, tangent = shape(
            kinds[spring, 0], sqrt(square) / reach, peak, residual, knots[spring], 0, kinds[spring, 1]
        )
        size, leader = where(get(curve, FACING) * y >= 0.0, get(curve, FORCE) / reach, 0.0), spring - kinds[spring, 2]
        if leader < spring:  # The tangent leaves this out, to stay symmetric.
            led_y, led_z, _ = triple(response[leader], 0)
            size *= sqrt(led_y * led_y + led_z * led_z)
        softening = where(size > 0.0, (tangent - secant) * size / square, 0.0)
        secant = where(size > 0.0, secant * size, 0.0)
        store(response[spring], 0, (secant * y, secant * z, secant + softening * y * y))
        store(response[spring], 3, (softening * y * z, secant + softening * z * z, secant))


@piece
def project(rows: Array, response: Array, change: Array, out: Array) -> None:
    """Add to the rows of `out` what `section_kernel.project` gives for sections. Softening counts as no stiffness."""
    for spring in range(len(rows)):
        y, z = _stretch(rows[spring], change)
        (along_y, along_z, yy), (yz, zz, secant) = triple(response[spring], 0), triple(response[spring], 3)
        add_to(out, 0, along_y * y + along_z * z)
        add_to(out, 1, maximum(yy * y * y + 2.0 * yz * y * z + zz * z * z, 0.0))
        add_to(out, 3, secant * (y * y + z * z))
        add_to(out, 2, (along_y * along_y + along_z * along_z) / maximum(secant, 1e-200))


@piece
def add_springs(rows: Array, response: Array, damping: float, matrix: Array) -> None:
    """Add their stiffness to the upper half of the elements' matrix, and their forces to its last column."""
    for spring in range(len(rows)):
        own = rows[spring]
        (along_y, along_z, yy), (yz, zz, secant) = triple(response[spring], 0), triple(response[spring], 3)
        for row in range(12):
            y, z = get(own, (0, row)), get(own, (1, row))
            first, second = (yy + damping * secant) * y + yz * z, yz * y + (zz + damping * secant) * z
            add_to(matrix, (row, 13), along_y * y + along_z * z)
            for column in range(row, 12):
                total = get(matrix, (row, column)) + first * get(own, (0, column))
                put(matrix, (row, column), total + second * get(own, (1, column)))
