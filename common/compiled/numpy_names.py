"""More of NumPy's names on `Simd` values, so that a code's formula serves arrays and lanes alike; and `pick`.

With this module imported, compiled code may call `np.where`, `np.minimum`, `np.exp`, `np.log` and `np.cos` on lanes.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from ..samples import Array
from . import simd
from .kernels import inline
from .simd import WIDTH, Simd, read

_LANES, _MASK = simd._lanes, simd._mask
_OPTIONS = {"jit_options": {"_nrt": False, "forceinline": True, "error_model": "numpy"}, "strict": False}


@overload(np.where, **_OPTIONS)
def _where(mask: Any, a: Any, b: Any) -> Any:
    return (lambda mask, a, b: simd.where(mask, a, b)) if mask == _MASK else None


@overload(np.minimum, **_OPTIONS)
def _minimum(a: Any, b: Any) -> Any:
    return (lambda a, b: simd.minimum(a, b)) if _LANES in (a, b) else None


@overload(np.exp, **_OPTIONS)
def _exp(x: Any) -> Any:
    return (lambda x: simd.exp(x)) if x == _LANES else None


@overload(np.log, **_OPTIONS)
def _log(x: Any) -> Any:
    return (lambda x: simd.log(x)) if x == _LANES else None


@overload(np.cos, **_OPTIONS)
def _cos(x: Any) -> Any:
    return (lambda x: simd.sincos(x)[1]) if x == _LANES else None


@intrinsic
def _gather(context: Any, array: Any, index: Any, columns: Any) -> Any:
    """`array[index][columns]`, for `WIDTH` columns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, size = simd._row(context, builder, signature, arguments)
        places = context.make_array(signature.args[2])(context, builder, arguments[2]).data
        vector = simd._DOUBLES(None)
        for lane in range(WIDTH):
            column = builder.load(builder.gep(places, [size.type(lane)]))
            vector = builder.insert_element(vector, builder.load(builder.gep(address, [column])), size.type(lane))
        return vector

    return (_LANES(array, index, columns), generate) if simd._fits(array) and columns.dtype == types.intp else None


@intrinsic
def shared(context: Any, array: Any, index: Any) -> Any:
    """`array[index][0]` of an array with one column, in every lane. It costs one load."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return simd._spread(builder, builder.load(simd._row(context, builder, signature, arguments, 1)[0]))

    return (_LANES(array, index), generate) if simd._fits(array) else None


def packed_columns(columns: Array) -> Array:
    """Columns as `pick` takes them: (packs, WIDTH + 1). The last entry is the first column if they run on, or -1."""
    packs = np.empty((-(-len(columns) // WIDTH), WIDTH + 1), dtype=np.intp)
    packs[:, :WIDTH] = np.append(columns, np.full(-len(columns) % WIDTH, columns[-1])).reshape(-1, WIDTH)
    packs[:, WIDTH] = np.where((np.diff(packs[:, :WIDTH]) == 1).all(axis=1), packs[:, 0], -1)
    return packs


@inline
def pick(array: Array, index: Any, columns: Array) -> Simd:
    """`array[index]` at one pack of `packed_columns`. An array with one column serves them all."""
    if array.shape[-1] == 1:
        return shared(array, index)
    if columns[WIDTH] >= 0:
        return read(array, index, columns[WIDTH])
    return _gather(array, index, columns)
