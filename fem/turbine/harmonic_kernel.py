"""The steady motion of a few coupled modes in many states, at eight frequencies at once."""

from ...common.compiled import simd
from ...common.compiled.kernels import inline, kernel
from ...common.compiled.simd import WIDTH, Simd, get, put, read, spread
from ...common.samples import Array


@inline
def _less_product(
    real: Simd, imaginary: Simd, one: Array, at: tuple[int, int], other: Array, place: tuple[int, int]
) -> tuple[Simd, Simd]:
    a, b = get(one, (at[0], at[1], 0)), get(one, (at[0], at[1], 1))
    c, d = get(other, (place[0], place[1], 0)), get(other, (place[0], place[1], 1))
    return real - a * c + b * d, imaginary - a * d - b * c


@kernel
def solve(stiffness: Array, damping: Array, masses: Array, omega: Array, x: Array, factor: Array, y: Array) -> None:
    """Turn the loads `x` (states, cases, modes, 2, frequencies), as real and imaginary parts, into motions.

    The matrices are (states, modes, modes), and `masses` is a diagonal. Damping keeps every pivot from zero, so
    L·D·Lᵀ needs no exchanges. `factor` (modes, modes, 2) holds L below its diagonal, 1/D on it and D·Lᵀ above.
    """
    size = len(masses)
    for state in range(len(x)):
        for first in range(0, omega.shape[1], WIDTH):
            rate = read(omega, 0, first)
            for i in range(size):
                for j in range(i + 1):
                    real, imaginary = spread(stiffness[state, i, j]), rate * damping[state, i, j]
                    for k in range(j):
                        real, imaginary = _less_product(real, imaginary, factor, (j, k), factor, (k, i))
                    if j < i:
                        put(factor, (j, i, 0), real)
                        put(factor, (j, i, 1), imaginary)
                        real, imaginary = -real, -imaginary
                        a, b = get(factor, (j, j, 0)), get(factor, (j, j, 1))
                        put(factor, (i, j, 0), imaginary * b - real * a)
                        put(factor, (i, j, 1), -real * b - imaginary * a)
                    else:
                        real -= rate * rate * masses[i]
                        inverse = 1.0 / (real * real + imaginary * imaginary)
                        put(factor, (i, i, 0), real * inverse)
                        put(factor, (i, i, 1), -imaginary * inverse)
            for case in range(x.shape[1]):
                for i in range(size):
                    real, imaginary = read(x, (state, case, i, 0), first), read(x, (state, case, i, 1), first)
                    for k in range(i):
                        real, imaginary = _less_product(real, imaginary, factor, (i, k), y, (0, k))
                    put(y, (0, i, 0), real)
                    put(y, (0, i, 1), imaginary)
                for i in range(size - 1, -1, -1):
                    real, imaginary = _less_product(spread(0.0), spread(0.0), factor, (i, i), y, (0, i))
                    real, imaginary = -real, -imaginary
                    for k in range(i + 1, size):
                        real, imaginary = _less_product(real, imaginary, factor, (k, i), y, (0, k))
                    put(y, (0, i, 0), real)
                    put(y, (0, i, 1), imaginary)
                    simd.write(x, (state, case, i, 0), first, real)
                    simd.write(x, (state, case, i, 1), first, imaginary)
