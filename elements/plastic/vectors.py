"""Vectors of three `Simd` values, for the plastic beam's kernels."""

from ...common.compiled.kernels import inline
from ...common.compiled.simd import Simd, get, put
from ...common.compiled.stages import for_any_constant
from ...common.samples import Array

Triple = tuple[Simd, Simd, Simd]


@for_any_constant
@inline
def triple(array: Array, first: int) -> Triple:
    return get(array, first), get(array, first + 1), get(array, first + 2)


@for_any_constant
@inline
def store(array: Array, first: int, vector: Triple) -> None:
    put(array, first, vector[0])
    put(array, first + 1, vector[1])
    put(array, first + 2, vector[2])


@inline
def dot(a: Triple, b: Triple) -> Simd:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def scaled(a: Triple, factor: Simd) -> Triple:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inline
def plus(a: Triple, b: Triple, factor: Simd) -> Triple:
    """a + factor · b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]
